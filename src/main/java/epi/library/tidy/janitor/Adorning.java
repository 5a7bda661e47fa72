package epi.library.tidy.janitor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tidyselect.Selection;
import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adding totals, percentages and titles to a table whose first column labels its rows. */
final class Adorning {
    private Adorning() {}

    /** Applies a step to a table, which becomes a tabyl if it was none, or to each of a list of tables. */
    private static Value each(Context context, Value given, UnaryOperator<Lst> step) {
        if (given instanceof Lst tables && !given.isFrame()) return tables.map(table -> each(context, table, step));
        Lst table = Grouped.ungrouped(Grouped.requireFrame(context, given));
        if (table.length() < 2)
            throw new EpiError("the table must have a column of labels and at least one of numbers");
        return step.apply(table.inherits("tabyl") ? table : Tabyls.marked(table, "two_way", Null.VALUE));
    }

    /** The numeric columns that are chosen, or else all of them from one position on. */
    private static int[] numeric(Context context, Lst table, Dots chosen, int from) {
        int[] candidates = chosen.size() == 0
                ? Positions.range(from, table.length())
                : Selection.of(context, table, chosen).positions();
        int[] numeric = Vectors.filter(candidates, j -> table.get(j).isNumeric());
        if (numeric.length == 0)
            throw new EpiError("at least one targeted column must be of class numeric.\n" + context.name()
                    + "() comes before the steps that turn numbers into text");
        return numeric;
    }

    private static boolean isOneWay(Lst table) {
        return table.attr("tabyl_type") instanceof Str type && type.text(0).equals("one_way");
    }

    private static Vector sum(Context context, Vector x, boolean dropMissing) {
        return context.invoke("sum", Dots.of(x.bare()).and("na.rm", dropMissing))
                .asVector();
    }

    private static Dbl rowSums(Context context, Lst table, int[] counted, boolean dropMissing) {
        List<double[]> columns =
                Positions.each(counted.length, k -> table.get(counted[k]).doubles());
        return Dbl.tabulate(
                table.nrow(),
                i -> sum(context, Dbl.tabulate(counted.length, k -> columns.get(k)[i]), dropMissing)
                        .doubles()[0]);
    }

    @Builtin(
            name = "adorn_totals",
            args = "dat, where = \"row\", fill = \"-\", na.rm = TRUE, name = \"Total\", ...",
            help = "Adds a row of totals, a column of them, or both.")
    static Value addTotals(
            Context context, Value given, String[] where, Vector fill, boolean dropMissing, String[] names, Dots dots) {
        List<String> sides = Stream.of(where)
                .map(side -> Context.choose("where", side, "row", "col", "both"))
                .flatMap(side -> side.equals("both") ? Stream.of("row", "col") : Stream.of(side))
                .toList();
        if (names.length == 0) throw new EpiError("`name` must be one or two strings");
        return each(context, given, table -> {
            if (!Collections.disjoint(TabylCounts.totals(table), sides))
                throw new EpiError("trying to re-add a totals dimension that is already been added");
            int[] counted = numeric(context, table, dots, 1);
            Lst longer = !sides.contains("row") ? table : withRow(context, table, counted, names[0], fill, dropMissing);
            Lst result = sides.contains("col")
                    ? longer.with(names[names.length - 1], rowSums(context, longer, counted, dropMissing))
                    : longer;
            return result.withAttr("totals", Str.of(Items.concat(TabylCounts.totals(table), sides)));
        });
    }

    private static Lst withRow(
            Context context, Lst table, int[] counted, String name, Vector fill, boolean dropMissing) {
        Lst columns = Lst.tabulate(table.length(), j -> {
            Vector column = table.get(j).asVector();
            if (Vectors.any(counted, k -> k == j)) return Combining.concat(column, sum(context, column, dropMissing));
            Vector last = j == 0 ? Str.of(name) : fill;
            if (column.isFactor() && last instanceof Str)
                return CommonType.combined(List.of(column.withClass("factor"), Factors.from(last)), k -> name);
            return CommonType.combined(
                    List.of(last instanceof Str ? Str.of(context.strings(column)) : column, last), k -> name);
        });
        return columns.withAttributes(table.attributes().with("row.names", Int.range(1, table.nrow() + 1)));
    }

    @Builtin(
            name = "adorn_percentages",
            args = "dat, denominator = c(\"row\", \"col\", \"all\"), na.rm = TRUE, ...",
            help = "Turns counts into shares of their row, their column or the whole.")
    static Value shares(Context context, Value given, String denominator, boolean dropMissing, Dots dots) {
        return each(context, given, table -> {
            int[] chosen = numeric(context, table, dots, 1);
            int[] body = TabylCounts.columns(table);
            int[] counted = Vectors.filter(chosen, j -> Arrays.binarySearch(body, j) >= 0);
            int[] rows = TabylCounts.rows(context, table);
            double whole = sum(
                            context,
                            Combining.concat(Items.map(
                                    counted, j -> table.get(j).asVector().select(rows))),
                            dropMissing)
                    .doubles()[0];
            Dbl ofRow = rowSums(context, table, counted, dropMissing);
            Lst result = table;
            for (int j : chosen) {
                double[] counts = table.get(j).doubles();
                double ofColumn = sum(context, table.get(j).asVector().select(rows), dropMissing)
                        .doubles()[0];
                result = result.with(
                        j,
                        Dbl.tabulate(
                                counts.length,
                                i -> counts[i]
                                        / (denominator.equals("row")
                                                ? ofRow.get(i)
                                                : denominator.equals("col") ? ofColumn : whole)));
            }
            return result;
        });
    }

    private static double rounded(double x, int digits, String way) {
        return way.equals("half up") ? Cleaning.halfUp(x, digits) : Rounding.toDecimals(x, digits);
    }

    private static Value changed(Context context, Value given, Dots dots, UnaryOperator<Vector> change) {
        return each(context, given, table -> {
            Lst result = table;
            for (int j : numeric(
                    context, table, dots, isOneWay(table) && context.name().equals("adorn_pct_formatting") ? 2 : 1))
                result = result.with(j, change.apply(table.get(j).asVector()));
            return result;
        });
    }

    @Builtin(
            name = "adorn_pct_formatting",
            args = "dat, digits = 1, rounding = c(\"half to even\", \"half up\"), affix_sign = TRUE, ...",
            help = "Writes shares as percentages.")
    static Value percentages(Context context, Value given, int digits, String way, boolean sign, Dots dots) {
        if (digits < 0 || digits > 20) throw new EpiError("`digits` must be from 0 to 20");
        return changed(
                context,
                given,
                dots,
                column -> Str.tabulate(
                        column.length(),
                        i -> column.isNa(i)
                                ? "-"
                                : Digits.fixed(rounded(100 * column.doubles()[i], digits, way), digits)
                                        + (sign ? "%" : "")));
    }

    @Builtin(
            name = "adorn_rounding",
            args = "dat, digits = 1, rounding = c(\"half to even\", \"half up\"), ...",
            help = "Rounds the numbers.")
    static Value round(Context context, Value given, int digits, String way, Dots dots) {
        return changed(
                context,
                given,
                dots,
                column -> Dbl.tabulate(column.length(), i -> rounded(column.doubles()[i], digits, way)));
    }

    @Builtin(
            name = "adorn_ns",
            args = "dat, position = c(\"rear\", \"front\"), ns, format_func, ...",
            help = "Writes the counts beside the percentages.")
    static Value withCounts(
            Context context, Value given, String position, @Nullable Lst own, @Nullable Function format, Dots dots) {
        return each(context, given, table -> {
            Lst counts = own != null ? own : table.attrOrNull("core").asList();
            if (own == null && !TabylCounts.totals(table).isEmpty())
                counts = (Lst) addTotals(
                        context,
                        counts,
                        TabylCounts.totals(table).toArray(new String[0]),
                        Str.of("-"),
                        true,
                        new String[] {"Total"},
                        Dots.NONE);
            if (own == null) counts = TabylCounts.arranged(context, table, counts);
            if (counts.length() != table.length() || counts.nrow() != table.nrow())
                throw new EpiError(
                        "if supplying your own data.frame of Ns to append, its dimensions must match those of the data.frame in the 'dat' argument");
            Lst result = table;
            for (int j : dots.size() > 0
                    ? Selection.of(context, table, dots).positions()
                    : numeric(context, counts, dots, 1)) {
                Value written = format != null
                        ? context.invoke(format, counts.get(j))
                        : context.invoke("format", Dots.of(counts.get(j)).and("big.mark", ","));
                Str numbers = Str.of(Items.map(context.strings(written), String::strip));
                Str shown = Str.of(context.strings(table.get(j)));
                Str front = position.equals("front") ? numbers : shown;
                Str rear = position.equals("front") ? shown : numbers;
                int width = Text.widest(Str.array(rear.length(), rear::text)) + 2;
                result = result.with(
                        j,
                        Str.tabulate(
                                rear.length(),
                                i -> front.text(i) + " " + Text.padLeft("(" + rear.text(i) + ")", width)));
            }
            return result;
        });
    }

    @Builtin(
            name = "adorn_title",
            args = "dat, placement = c(\"top\", \"combined\"), row_name, col_name",
            help = "Names the variable of the columns: above them, or beside that of the rows.")
    static Value title(
            Context context, Value given, String placement, @Nullable String rowName, @Nullable String columnName) {
        return each(context, given, table -> {
            Lst known = table.attrOrNull("var_names").asList();
            if (columnName == null && !known.has("col"))
                throw new EpiError(
                        "When input is not a data.frame of class tabyl, a value must be specified for the col_name argument");
            String down = rowName != null ? rowName : table.name(0);
            String across = columnName != null ? columnName : known.text("col");
            if (placement.equals("combined"))
                return table.withNames(Str.array(table.length(), j -> j == 0 ? down + "/" + across : table.name(j)));
            return Lst.tabulate(
                            table.length(),
                            j -> Combining.concat(
                                    Str.of(j == 0 ? down : table.name(j)), Str.of(context.strings(table.get(j)))))
                    .withAttributes(table.attributes().with("row.names", Int.range(1, table.nrow() + 1)))
                    .withNames(Str.array(table.length(), j -> j == 1 ? across : ""));
        });
    }
}
