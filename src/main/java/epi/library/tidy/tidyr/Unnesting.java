package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Unfolding list columns into rows and columns. */
final class Unnesting {
    private Unnesting() {}

    private static boolean isList(Value column) {
        return column instanceof Lst && !column.isFrame();
    }

    /** A row for each row of the elements of the chosen list columns, which recycle against each other. */
    static Lst unchopped(Lst frame, Selection chosen, boolean keepEmpty, Value types) {
        int[] lists = Vectors.filter(chosen.positions(), j -> isList(frame.get(j)));
        int[] sizes = Positions.of(frame.nrow(), i -> {
            List<Vector> cells = new ArrayList<>();
            for (int j : lists) {
                Value cell = ((Lst) frame.get(j)).get(i);
                if (!cell.isNull() && !Rows.isColumn(cell))
                    throw new EpiError("List-column `" + frame.name(j) + "` must contain only vectors.\nRow " + (i + 1)
                            + " holds " + cell.describe());
                if (!keepEmpty || cell.asVector().nrow() > 0) cells.add(cell.asVector());
            }
            return lists.length == 0 ? 1 : Math.max(keepEmpty ? 1 : 0, Rows.commonSize(cells));
        });
        int[] rows = Tidy.repeated(sizes, frame.length(), "The unnested table");
        Lst result = Tidy.sliced(frame, rows);
        for (int j : lists) {
            Lst cells = (Lst) frame.get(j);
            List<Vector> pieces = new ArrayList<>();
            for (int i = 0; i < sizes.length; i++) {
                Vector cell = cells.get(i).asVector();
                pieces.add(
                        cell.nrow() > 0
                                ? Rows.recycled(cell, sizes[i], "In row " + (i + 1) + ", `" + frame.name(j) + "`")
                                : cell.isNull()
                                        ? (sizes[i] == 0 ? cell : Type.LOGICAL.missing(sizes[i]))
                                        : Rows.slice(cell, Positions.of(sizes[i], k -> -1)));
            }
            pieces.add(cells.attrOrNull("ptype").asVector());
            Vector all = CommonType.combined(pieces, i -> "`" + frame.name(j) + "[[" + (i + 1) + "]]`");
            result = result.with(
                    j,
                    Tidy.typed(
                            all.isNull() ? Type.LOGICAL.missing(0) : all,
                            types instanceof Lst named && named.isFrame() ? named.withClass() : types,
                            frame.name(j)));
        }
        return Tibbles.of(result, rows.length);
    }

    private static Lst unpacked(Lst frame, Selection chosen, @Nullable String separator) {
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < frame.length(); j++) {
            if (chosen.contains(j) && frame.get(j) instanceof Lst inner && inner.isFrame()) {
                for (int k = 0; k < inner.length(); k++)
                    columns.add((separator == null ? "" : frame.name(j) + separator) + inner.name(k), inner.get(k));
            } else {
                columns.add(frame.name(j), frame.get(j));
            }
        }
        return columns.build();
    }

    @Builtin(
            name = "unchop",
            args = "data, cols, !..., keep_empty = FALSE, ptype = NULL",
            help = "Gives each element of list columns a row of its own.")
    static Value unchop(Context context, Grouped data, Lazy cols, boolean keepEmpty, Value types) {
        Lst result = unchopped(data.frame, Selection.of(context, data.frame, cols), keepEmpty, types);
        return data.with(result, result.nrow());
    }

    @Builtin(
            name = "unpack",
            args = "data, cols, !..., names_sep = NULL, names_repair = \"check_unique\"",
            help = "Replaces columns that are data frames by their own columns.")
    static Value unpack(Context context, Grouped data, Lazy cols, @Nullable String separator, Value repair) {
        return Tidy.tibble(
                context,
                data,
                Tidy.repaired(
                        context, unpacked(data.frame, Selection.of(context, data.frame, cols), separator), repair),
                data.frame.nrow());
    }

    @Builtin(
            name = "unnest",
            args =
                    "data, cols, ..., keep_empty = FALSE, ptype = NULL, names_sep = NULL, names_repair = \"check_unique\", .drop, !.id, !.sep, !.preserve",
            generic = true,
            help = "Unfolds list columns of data frames or vectors into rows and columns.")
    static Value unnest(
            Context context,
            Value given,
            @Nullable Lazy cols,
            Dots dots,
            boolean keepEmpty,
            Value types,
            @Nullable String separator,
            Value repair,
            @Nullable Value drop) {
        Grouped data = Grouped.of(context, given);
        if (drop != null)
            Lifecycle.deprecated(
                    context, "The `.drop` argument of `unnest()`", "tidyr 1.0.0", "All list-columns are now preserved");
        if (cols == null || dots.size() > 0)
            context.warn("`unnest()` needs its columns in `cols`.\nWrite cols = c(...)");
        Selection chosen = cols == null && dots.size() == 0
                ? Selection.of(
                        context,
                        data.frame,
                        new Quosure(
                                Int.fromPositions(Positions.where(data.frame.length(), j -> isList(data.frame.get(j)))),
                                context.env()))
                : Selection.of(context, data.frame, (cols == null ? Dots.NONE : Dots.of(cols.promise())).and(dots));
        Lst longer = unchopped(data.frame, chosen, keepEmpty, types);
        Lst columns = Tidy.repaired(context, unpacked(longer, chosen, separator), repair);
        return Tidy.tibble(
                context, data.kind == Grouped.Kind.ROWWISE ? data.by(data.vars, true) : data, columns, longer.nrow());
    }

    /** Whether the cells of new columns become a vector, and of which type. */
    record Simplifying(Value simplify, Value ptype, Value transform) {
        /** A vector if each cell is one value or none, of a common type; otherwise the list. */
        Vector of(Context context, Lst given, String name) {
            Value function = Tidy.settingFor(transform, name);
            Lst cells = function.isNull()
                    ? given
                    : given.map(cell -> context.invoke(Lambdas.of(context, function, "transform"), cell));
            boolean single = Items.all(
                    cells.data(),
                    cell -> cell.isNull()
                            || ((cell.isAtomic() || cell.isFrame())
                                    && cell.asVector().nrow() <= 1));
            if (!single || (Tidy.settingFor(simplify, name) instanceof Lgl flag && !flag.isTrue(0))) return cells;
            List<Vector> pieces = Items.map(
                    Rows.columnsOf(cells),
                    cell -> Tidy.typed(
                            cell.nrow() == 0 ? Lgl.NA : cell.isFrame() ? cell : cell.withAttr("names", null),
                            ptype,
                            name));
            try {
                return pieces.isEmpty() ? Type.LOGICAL.missing(0) : CommonType.combined(pieces, i -> name);
            } catch (EpiError mixed) {
                return cells;
            }
        }
    }

    /** The parts of one cell: the elements of a vector or list, with their names. */
    private static Lst partsOf(Value cell) {
        if (!(cell instanceof Vector vector)) return Lst.of(cell);
        return vector instanceof Lst list
                ? Lst.of(list.data(), list.names())
                : Lst.along(vector, k -> Rows.slice(vector, new int[] {k}));
    }

    private static Lst cellsOf(Vector column) {
        return isList(column) ? (Lst) column : Lst.tabulate(column.nrow(), i -> Rows.slice(column, new int[] {i}));
    }

    @Builtin(
            name = "unnest_wider",
            args =
                    "data, col, names_sep = NULL, simplify = TRUE, ~strict, names_repair = \"check_unique\", ptype = NULL, transform = NULL",
            help = "Makes a column of each named element of a list column.")
    static Value wider(
            Context context, Grouped data, Lazy col, @Nullable String separator, Simplifying how, Value repair) {
        Selection chosen = Selection.of(context, data.frame, col);
        Lst frame = data.frame;
        for (int at : chosen.positions()) {
            if (frame.get(at).isFrame()) continue;
            Lst cells = cellsOf(frame.get(at).asVector());
            Map<String, Value[]> fields = new LinkedHashMap<>();
            for (int i = 0; i < cells.length(); i++) {
                Lst parts = partsOf(cells.get(i));
                for (int k = 0; k < parts.length(); k++) {
                    if (parts.name(k).isEmpty() && separator == null) {
                        throw new EpiError("Can't unnest elements with missing names.\nRow " + (i + 1) + " of `"
                                + frame.name(at) + "` has one. Give names_sep to number them");
                    }
                    fields.computeIfAbsent(
                                            parts.name(k).isEmpty() ? Integer.toString(k + 1) : parts.name(k),
                                            name -> Lst.tabulate(cells.length(), row -> Null.VALUE)
                                                    .data())[i] =
                            parts.get(k);
                }
            }
            Lst.Builder made = Lst.builder();
            fields.forEach((name, values) -> made.add(name, how.of(context, Lst.of(values), name)));
            frame = frame.with(at, Tibbles.of(made.build(), cells.length()));
        }
        return Tidy.tibble(
                context, data, Tidy.repaired(context, unpacked(frame, chosen, separator), repair), frame.nrow());
    }

    @Builtin(
            name = "unnest_longer",
            args =
                    "data, col, values_to = NULL, indices_to = NULL, indices_include = NULL, keep_empty = FALSE, names_repair = \"check_unique\", simplify = TRUE, ptype = NULL, transform = NULL",
            help = "Makes a row of each element of a list column.")
    static Value longer(
            Context context,
            Grouped data,
            Lazy col,
            @Nullable String valuesTo,
            @Nullable String indicesTo,
            @Nullable Boolean include,
            boolean keepEmpty,
            Value repair,
            Simplifying how) {
        Selection chosen = Selection.of(context, data.frame, col);
        Lst frame = data.frame;
        for (int at : chosen.positions()) {
            String name = frame.name(at);
            Lst cells = cellsOf(frame.get(at).asVector());
            boolean named = Items.any(
                    cells.data(), cell -> cell instanceof Vector vector && !cell.isFrame() && vector.names() != null);
            boolean indexed = include != null ? include : named || indicesTo != null;
            frame = frame.with(at, Lst.tabulate(cells.length(), i -> {
                Lst parts = cells.get(i).isFrame() ? cellsOf(cells.get(i).asVector()) : partsOf(cells.get(i));
                Lst.Builder one = Lst.builder()
                        .add(
                                Objects.requireNonNullElse(valuesTo, name).replace("{col}", name),
                                parts.withNames((String[]) null));
                if (indexed)
                    one.add(
                            Objects.requireNonNullElse(indicesTo, Objects.requireNonNullElse(valuesTo, name) + "_id")
                                    .replace("{col}", name),
                            named ? Str.of(parts.labels()) : Int.range(1, parts.length()));
                return Tibbles.of(one.build(), parts.length());
            }));
        }
        Lst longer = unchopped(frame, chosen, keepEmpty, Null.VALUE);
        for (int at : chosen.positions()) {
            if (longer.get(at) instanceof Lst made && made.isFrame())
                longer = longer.with(at, made.with(0, how.of(context, (Lst) made.get(0), made.name(0))));
        }
        return Tidy.tibble(
                context, data, Tidy.repaired(context, unpacked(longer, chosen, null), repair), longer.nrow());
    }

    @Builtin(
            name = "hoist",
            args = ".data, .col, ..., .remove = TRUE, .simplify = TRUE, .ptype = NULL, .transform = NULL",
            help = "Makes columns of chosen elements of a list column.")
    static Value hoist(
            Context context,
            Grouped data,
            Lazy col,
            Dots dots,
            boolean remove,
            Value simplify,
            Value types,
            Value transform) {
        int at = Selection.single(context, data.frame, Quosure.of(context, col));
        Lst cells = cellsOf(data.frame.get(at).asVector());
        Lst paths = DynamicDots.values(context, dots);
        Lst.Builder made = Lst.builder();
        for (int k = 0; k < paths.length(); k++) {
            Lst path = paths.get(k).asList();
            String name = paths.name(k).isEmpty() ? context.strings(paths.get(k))[0] : paths.name(k);
            made.add(
                    name,
                    new Simplifying(simplify, types, transform)
                            .of(
                                    context,
                                    Lst.of(cells.data())
                                            .map(cell -> context.invoke(
                                                    "pluck", Dots.of(cell).and(Dots.of(path.data())))),
                                    name));
        }
        for (int k = paths.length() - 1; remove && k >= 0; k--) {
            Lst path = paths.get(k).asList();
            cells = cells.map(cell -> struck(cell, path, 0));
        }
        if (Items.any(cells.data(), cell -> cell.length() > 0)) made.add(data.frame.name(at), cells);
        return Tidy.tibble(
                context,
                data,
                Tidy.repaired(context, Tidy.inserted(data.frame, at, made.build(), true), Str.of("check_unique")),
                data.frame.nrow());
    }

    /** Without the element that a path leads to. */
    private static Value struck(Value x, Lst path, int depth) {
        if (x instanceof Vector plain && x.isAtomic() && depth == path.length() - 1) {
            Value step = path.get(depth);
            return Indexing.named(
                    plain,
                    Positions.where(
                            x.length(),
                            i -> step instanceof Str name
                                    ? !plain.name(i).equals(name.text(0))
                                    : i != step.ints()[0] - 1));
        }
        if (!(x instanceof Lst list) || depth >= path.length()) return x;
        int at = path.get(depth) instanceof Str name
                ? list.indexOf(name.text(0))
                : path.get(depth).ints()[0] - 1;
        if (at < 0 || at >= list.length()) return x;
        return depth == path.length() - 1
                ? Tidy.without(list, at)
                : list.with(at, struck(list.get(at), path, depth + 1));
    }
}
