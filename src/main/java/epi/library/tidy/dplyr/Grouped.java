package epi.library.tidy.dplyr;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.eval.arguments.View;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.ListsOf;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A data frame as a verb sees it: with its groups, and the way to make a result of the same kind. */
public final class Grouped implements View {
    /** Where the groups come from. Those of {@code .by} last for one verb, and come in order of appearance. */
    public enum Kind {
        NONE,
        GROUPS,
        ROWWISE,
        BY
    }

    private static final String[] TIBBLE = {"tbl_df", "tbl", "data.frame"};
    private static final String EMPTIED = ".emptied";

    private final Context context;
    public final Lst frame;
    public final Kind kind;
    public final List<String> vars;
    public final boolean drop;
    private @Nullable Grouping groups;

    /** The keys of groups that have lost their rows and are to stay. */
    private @Nullable Lst emptied;

    private Grouped(Context context, Lst frame, Kind kind, List<String> vars, boolean drop) {
        this.context = context;
        this.frame = frame;
        this.kind = kind;
        this.vars = vars;
        this.drop = drop;
    }

    /** Only the names of the grouping columns are trusted, since any base function may have changed the rows. */
    public static Grouped of(Context context, Value data) {
        Lst frame = requireFrame(context, data);
        Kind kind =
                frame.inherits("grouped_df") ? Kind.GROUPS : frame.inherits("rowwise_df") ? Kind.ROWWISE : Kind.NONE;
        Lst stored = kind != Kind.NONE && frame.attr("groups") instanceof Lst table ? table : Lst.EMPTY;
        List<String> vars = Items.where(namesOf(stored), name -> !name.equals(".rows") && frame.indexOf(name) >= 0);
        boolean drop = !(stored.attr(".drop") instanceof Lgl flag) || flag.isTrue(0);
        Grouped result =
                new Grouped(context, frame, kind == Kind.GROUPS && vars.isEmpty() ? Kind.NONE : kind, vars, drop);
        if (stored.attr(EMPTIED) instanceof Lst keys && namesOf(keys).equals(vars)) result.emptied = keys;
        return result;
    }

    public static Grouped of(Context context, Value data, @Nullable Lazy by) {
        Grouped own = of(context, data);
        Quosure chosen = Quosure.optional(context, by);
        if (chosen == null) return own;
        if (own.kind != Kind.NONE) {
            throw new EpiError("Can't supply `.by` when `.data` is a "
                    + (own.kind == Kind.GROUPS ? "grouped" : "rowwise") + " data frame.\nUse ungroup() first");
        }
        List<String> vars = List.of(Selection.of(context, own.frame, chosen).names());
        return new Grouped(context, own.frame, vars.isEmpty() ? Kind.NONE : Kind.BY, vars, true);
    }

    public static Lst requireFrame(Context context, Value data) {
        if (data.isFrame()) return (Lst) data;
        String advice = data instanceof Function
                ? "It is a function: has your data frame been assigned?"
                : data.inherits("ggplot")
                        ? "Layers are added to a plot with +"
                        : data.dim() != null
                                ? "Convert it with as.data.frame()"
                                : "The first argument must be a data frame: is a pipe missing before " + context.name()
                                        + "()?";
        throw new EpiError("no applicable method for '" + context.name() + "' applied to an object of class \""
                + data.classes()[0] + "\"\n" + advice);
    }

    public static List<String> namesOf(Lst columns) {
        return List.of(columns.labels());
    }

    public static Lst columns(Lst frame, List<String> names) {
        return Lst.tabulate(names.size(), j -> frame.vector(names.get(j))).withNames(names.toArray(new String[0]));
    }

    /** The same rows as one group. */
    public Grouped whole() {
        return new Grouped(context, kind == Kind.BY ? frame : ungrouped(frame), Kind.NONE, List.of(), true);
    }

    /** The same rows in sorted groups of other columns. */
    public Grouped by(List<String> others, boolean dropEmpty) {
        return new Grouped(context, frame, others.isEmpty() ? Kind.NONE : Kind.GROUPS, others, dropEmpty);
    }

    public Grouping groups() {
        if (groups == null) {
            int rows = frame.nrow();
            List<Vector> keys = Rows.columnsOf(columns(frame, vars));
            groups = switch (kind) {
                case NONE -> Grouping.whole(rows);
                case ROWWISE -> Grouping.of(Positions.range(0, rows), rows);
                case BY -> Grouping.byAppearance(keys, rows);
                case GROUPS ->
                    emptied == null
                            ? context.state(RecentGroupings.class, RecentGroupings::new)
                                    .of(keys, drop)
                            : Grouping.sortedWith(keys, Rows.columnsOf(emptied));
            };
        }
        return groups;
    }

    /** The grouping columns, with a row for each group. */
    public Lst keys() {
        Lst keys = kind == Kind.ROWWISE
                ? columns(frame, vars)
                : Lst.of(groups().keys()).withNames(vars.toArray(new String[0]));
        return Tibbles.of(keys, groups().count());
    }

    /** What {@code group_data} gives. */
    public Lst table() {
        Grouping grouping = groups();
        Lst table = Lst.builder()
                .addAll(keys())
                .lazy(
                        ".rows",
                        () -> ListsOf.of(
                                Lst.tabulate(grouping.count(), g -> Int.fromPositions(grouping.rows(g))), Int.of()))
                .build();
        return Tibbles.of(table, grouping.count())
                .withAttr(".drop", kind == Kind.GROUPS ? Lgl.of(drop) : null)
                .withAttr(EMPTIED, emptied);
    }

    /** The columns that do not make the groups. */
    public Lst others() {
        return Tibbles.of(columns(frame, Items.where(namesOf(frame), name -> !vars.contains(name))), frame.nrow());
    }

    /** A data frame, or a tibble if this is one, with nothing else of this one's. */
    public Lst plain(Lst columns, int rows) {
        return frame.inherits("tbl_df") ? Tibbles.of(columns, rows) : Frames.of(columns, Int.range(1, rows));
    }

    public static Lst ungrouped(Lst frame) {
        return frame.inherits("grouped_df") || frame.inherits("rowwise_df")
                ? frame.withAttr("groups", null).withClass(TIBBLE)
                : frame;
    }

    /** A tibble in groups, or without any if no columns are named. */
    public static Lst grouped(Context context, Lst frame, List<String> vars, boolean drop) {
        return marked(new Grouped(context, frame, vars.isEmpty() ? Kind.NONE : Kind.GROUPS, vars, drop));
    }

    public static Lst rowwise(Context context, Lst frame, List<String> vars) {
        return marked(new Grouped(context, frame, Kind.ROWWISE, vars, true));
    }

    private static Lst marked(Grouped data) {
        Lst tibble = data.frame
                .withAttr("row.names", Int.range(1, data.frame.nrow()))
                .withAttr("groups", null)
                .withClass(TIBBLE);
        if (data.kind == Kind.NONE) return tibble;
        return tibble.withAttr("groups", data.table())
                .withClass(data.kind == Kind.GROUPS ? "grouped_df" : "rowwise_df", TIBBLE[0], TIBBLE[1], TIBBLE[2]);
    }

    /** These rows, in the same kind of frame. */
    public Lst rows(int[] rows) {
        return rows(rows, false);
    }

    /** As {@link #rows(int[])}; groups that lose their rows stay if asked, or if the frame drops none. */
    public Lst rows(int[] rows, boolean preserve) {
        Lst result = Rows.ofFrame(frame, rows);
        if (kind != Kind.GROUPS || (drop && !preserve)) return regrouped(result, vars);
        boolean[] filled = new boolean[groups().count()];
        for (int row : rows) {
            if (row >= 0) filled[groups().codes()[row]] = true;
        }
        int[] empty = Positions.where(filled.length, g -> !filled[g]);
        return keeping(result, empty.length == 0 ? null : Rows.ofFrame(keys(), empty));
    }

    /** These rows in groups that are found afresh, as tidyr finds them: only a factor's levels stay empty. */
    public Lst regroupedRows(int[] rows) {
        return regrouped(Rows.ofFrame(frame, rows), vars);
    }

    private Lst keeping(Lst result, @Nullable Lst emptyKeys) {
        Grouped kept = new Grouped(context, result, kind, vars, drop);
        kept.emptied = emptyKeys;
        return marked(kept);
    }

    /** Other columns for the same rows, in the same kind of frame. */
    public Lst with(Lst columns) {
        Lst result = withoutSpec(dressed(columns, Frames.rowNames(frame)));
        boolean sameKeys = emptied != null
                && Items.all(vars, name -> result.indexOf(name) >= 0 && result.vector(name) == frame.vector(name));
        return sameKeys ? keeping(result, emptied) : regrouped(result, vars);
    }

    /** Other rows and columns, in the same kind of frame. */
    public Lst with(Lst columns, int rows) {
        return regrouped(dressed(columns, Int.range(1, rows)), vars);
    }

    /** Some of the columns under new names, which the groups follow. */
    public Lst with(Selection chosen) {
        boolean all = Arrays.equals(chosen.positions(), Positions.range(0, frame.length()));
        Lst result = dressed(chosen.from(frame), Frames.rowNames(frame));
        List<String> renamed = new ArrayList<>();
        for (String name : vars) {
            int at = Groups.match(Int.of(frame.indexOf(name)), Int.of(chosen.positions()))[0];
            if (at >= 0) renamed.add(chosen.names()[at]);
        }
        return regrouped(all ? result : withoutSpec(result), renamed);
    }

    /** Without readr's record of how the columns were read, which other columns would make untrue. */
    public static Lst withoutSpec(Lst frame) {
        return !frame.inherits("spec_tbl_df")
                ? frame
                : frame.withAttributes(frame.attributes().without("spec", "problems"))
                        .withClass(TIBBLE);
    }

    private Lst dressed(Lst columns, Vector rowNames) {
        return columns.withAttributes(frame.attributes()
                .with("names", Objects.requireNonNullElse(columns.namesVector(), Str.of()))
                .with("row.names", rowNames));
    }

    private Lst regrouped(Lst result, List<String> names) {
        List<String> left = Items.where(names, name -> result.indexOf(name) >= 0);
        return switch (kind) {
            case GROUPS -> grouped(context, result, left, drop);
            case ROWWISE -> rowwise(context, result, left);
            case NONE, BY -> result;
        };
    }

    /** The groups that were made last, since each step of a pipeline asks for those of the same columns. */
    private static final class RecentGroupings {
        private static final int MOST = 3;

        private record Entry(List<WeakReference<Vector>> keys, boolean drop, SoftReference<Grouping> groups) {}

        private final Deque<Entry> entries = new ArrayDeque<>();

        Grouping of(List<Vector> keys, boolean drop) {
            for (Entry entry : entries) {
                Grouping known = entry.groups.get();
                if (known != null && entry.drop == drop && keys.equals(Items.map(entry.keys, WeakReference::get)))
                    return known;
            }
            Grouping sorted = Grouping.sorted(keys, keys.get(0).nrow());
            Grouping groups = drop || !Items.any(keys, Value::isFactor) ? sorted : sorted.withEmptyLevels();
            entries.addFirst(new Entry(Items.map(keys, WeakReference::new), drop, new SoftReference<>(groups)));
            if (entries.size() > MOST) entries.removeLast();
            return groups;
        }
    }
}
