package epi.library.tidy.readr;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Rows;
import epi.library.base.files.TextFiles;
import epi.library.support.Named;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.print.Text;
import epi.value.Call;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Names a file's columns, gives them types, and says what did not fit. */
final class TypedTable {
    private static final int USUAL_SAMPLE = 1000;

    private final Context context;
    private final Named options;
    private final CellParser parser;
    private final Lst spec;

    TypedTable(Context context, Named options, ReadingLocale locale) {
        this.context = context;
        this.options = options;
        this.parser = new CellParser(locale);
        this.spec = ColumnTypes.specification(options.or("col_types", Null.VALUE));
    }

    private String[] names(CellGrid grid) {
        String[] given = grid.header() != null
                ? TextFiles.unguarded(context, grid.header())
                : options.get("col_names") instanceof Str names ? names.data() : new String[0];
        int count = grid.rows() == 0
                ? Math.max(given.length, grid.columns().size())
                : grid.columns().size();
        // Too few names are those of the columns that are not skipped.
        Lst types = grid.header() == null
                        && given.length < count
                        && spec.list("cols").names() == null
                ? spec.list("cols")
                : Lst.EMPTY;
        int[] named = Positions.where(
                count,
                j -> j >= types.length() || !ColumnTypes.kindOf(types.get(j)).equals("skip"));
        String[] all = Str.array(count, j -> "X" + (j + 1));
        for (int k = 0; k < Math.min(given.length, named.length); k++) all[named[k]] = given[k];
        return all;
    }

    /** The columns that are left to guessing and whose first cells are plain numbers. */
    boolean[] numeric(CellGrid sample) {
        boolean guessed = spec.get("cols").length() == 0
                && ColumnTypes.kindOf(spec.get("default")).equals("guess")
                && !options.has("guess_max");
        boolean[] numeric = new boolean[sample.columns().size()];
        for (int j = 0; j < numeric.length; j++)
            numeric[j] = guessed
                    && parser.guess(sample.columns().get(j).strings(), false).equals("double");
        return numeric;
    }

    Lst of(CellGrid grid, String file, @Nullable Lazy selection) {
        String[] names = NameRepair.of(context, names(grid), options.or("name_repair", Str.of("unique")));
        List<Lst> collectors = new ArrayList<>(ColumnTypes.forColumns(context, spec, names));
        Lst heading = Lst.named(names, j -> Null.VALUE);
        Quosure wanted = Quosure.optional(context, selection);
        if (wanted != null
                && wanted.expr() instanceof Call list
                && list.functionName().equals("list")) wanted = wanted.with(list.withFunction(Symbol.of("c")));
        Selection chosen = wanted == null
                ? new Selection(Positions.range(0, names.length), names)
                : Selection.of(context, heading, wanted);
        List<CellParser.Problem> problems = new ArrayList<>();
        List<Integer> places = new ArrayList<>();
        grid.ragged().forEach((row, count) -> {
            problems.add(new CellParser.Problem(row, names.length + " columns", count + " columns"));
            places.add(count);
        });
        Lst.Builder columns = Lst.builder();
        for (int k = 0; k < chosen.size(); k++) {
            int j = chosen.positions()[k];
            if (ColumnTypes.kindOf(collectors.get(j)).equals("skip")) continue;
            Vector cells = j < grid.columns().size() ? grid.columns().get(j) : Str.of();
            if (ColumnTypes.kindOf(collectors.get(j)).equals("guess"))
                collectors.set(j, ColumnTypes.of(guess(names[j], cells)));
            columns.add(
                    chosen.names()[k],
                    cells instanceof Str text
                            ? parser.parse(collectors.get(j), TextFiles.unguarded(context, text.data()), problems)
                            : cells.as(Type.DOUBLE));
            while (places.size() < problems.size()) places.add(j + 1);
        }
        Lst table = Frames.of(columns.build(), Int.range(1, grid.rows()));
        if (options.flag(
                "show_col_types", !options.has("col_types") && context.options().flag("readr.show_col_types", true)))
            describe(table);
        Lst used = ColumnTypes.specification(
                Lst.named(names, j -> chosen.contains(j) ? collectors.get(j) : ColumnTypes.of("skip")),
                spec.get("default"));
        Lst result = table.withAttr("spec", used)
                .withAttr(
                        "problems",
                        Lst.of(report(problems, places, grid.header() != null, file))
                                .withClass("readr_problems"));
        return wanted == null
                ? result.withClass("spec_tbl_df", "tbl_df", "tbl", "data.frame")
                : result.withAttr("problems", problems.isEmpty() ? null : result.attr("problems"))
                        .withClass("tbl_df", "tbl", "data.frame");
    }

    /** R guesses from a sample, and makes NA of any later cell that does not fit. Unless asked to, epi loses none. */
    private String guess(String name, Vector cells) {
        if (!(cells instanceof Str text)) return "double";
        if (text.length() == 0) return "character";
        int most = Math.max(1, options.integer("guess_max", USUAL_SAMPLE));
        int step = text.length() / most;
        String sampled = step == 0
                ? ""
                : parser.guess(Str.array(most, k -> text.get(k == most - 1 ? text.length() - 1 : k * step)), false);
        String kind = step > 0 && options.has("guess_max") ? sampled : parser.guess(text.data(), false);
        if (step > 0 && !kind.equals(sampled)) {
            context.note("`" + name + "` was read as " + kind + ". R looks at only " + most
                    + " rows, and may read it as " + sampled + " and lose values.");
        }
        List<String> present = kind.equals("number") || kind.equals("logical")
                ? Stream.of(text.data()).filter(Objects::nonNull).distinct().toList()
                : List.of();
        if (kind.equals("logical") && present.size() == 1 && present.get(0).matches("[FfTt]")) {
            context.note("`" + name + "` holds only " + present.get(0)
                    + ", and was read as logical. If it is a code, give col_types = cols(" + Text.backticked(name)
                    + " = \"c\").");
        }
        present.stream()
                .filter(cell -> kind.equals("number") && parser.hasStrayMark(cell))
                .findFirst()
                .ifPresent(cell -> context.note("in `" + name + "`, " + cell + " was read as "
                        + parser.parse(ColumnTypes.of(kind), new String[] {cell}, new ArrayList<>())
                                .strings()[0]
                        + ". If that mark is a decimal mark, give locale = locale(decimal_mark = \""
                        + (cell.contains(",") ? "," : ".") + "\")."));
        return kind;
    }

    private Lst report(List<CellParser.Problem> problems, List<Integer> places, boolean hasHeader, String file) {
        Lst table = Parsing.table(problems, Int.tabulate(places.size(), places::get), hasHeader ? 2 : 1);
        Lst sorted = Rows.ofFrame(
                Tibbles.of(table.with("file", Str.of(file).recycled(problems.size()))),
                Ordering.order(table.vector("row"), table.vector("col")));
        if (!problems.isEmpty()) {
            context.warn(
                    "One or more parsing issues, call `problems()` on your data frame for details\nThe first is in row "
                            + sorted.vector("row").ints()[0] + ", column "
                            + sorted.vector("col").ints()[0] + ": '"
                            + sorted.text("actual") + "' where "
                            + sorted.text("expected") + " was expected");
        }
        return sorted;
    }

    private void describe(Lst table) {
        Map<String, List<String>> byType = new TreeMap<>();
        for (int j = 0; j < table.length(); j++)
            byType.computeIfAbsent(table.get(j).classes()[0], type -> new ArrayList<>())
                    .add(table.name(j));
        StringBuilder text = new StringBuilder("Rows: " + table.nrow() + " Columns: " + table.length());
        byType.forEach((type, names) -> text.append("\n")
                .append(type)
                .append(" (")
                .append(names.size())
                .append("): ")
                .append(String.join(", ", names.subList(0, Math.min(8, names.size()))))
                .append(names.size() > 8 ? ", ..." : ""));
        context.message(text.toString());
    }
}
