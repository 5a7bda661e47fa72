package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.describe.PairwiseSummaries;
import epi.model.describe.Quantiles;
import epi.print.Deparser;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Hmisc's description of each variable: counts, quantiles, and its values or their extremes. */
final class VariableDescriptions {
    private static final double[] QUANTILES = {0.05, 0.10, 0.25, 0.50, 0.75, 0.90, 0.95};
    private static final int MOST_TABULATED = 20;

    private VariableDescriptions() {}

    @Builtin(
            name = "describe",
            args = "x, descript, exclude.missing = TRUE, digits = 4, !...",
            help =
                    "For each variable, its numbers of values, mean and quantiles, and a table of its values or their extremes.")
    static Value describe(Context context, Vector x, @Nullable String given, boolean skipEmpty, int digits) {
        String title =
                given != null ? given : String.join(" ", Deparser.lines(context.expr("x"), x.isFrame() ? 500 : 60));
        if (!x.isFrame() && !x.isMatrix()) return one(context, x, title, digits);
        Lst columns = context.invoke("as.data.frame", x).asList();
        Lst all = Lst.along(columns, j -> one(context, columns.get(j).asVector(), columns.name(j), digits));
        IntPredicate empty =
                j -> skipEmpty && all.get(j).asList().texts("counts")[0].equals("0");
        int[] left = Positions.where(all.length(), empty);
        return all.where(empty.negate())
                .withAttr("descript", Str.of(title))
                .withAttr("dimensions", Int.of(columns.nrow(), columns.length()))
                .withAttr(
                        "missing.vars",
                        left.length == 0
                                ? Null.VALUE
                                : Str.labels(columns.names()).asVector().select(left))
                .withClass("describe");
    }

    private static Lst one(Context context, Vector given, String name, int digits) {
        if (!given.isAtomic() || given.isMatrix())
            throw new EpiError("describe() takes plain columns, and " + name + " is " + given.describe());
        boolean dated = given.inherits("Date");
        boolean numeric = (given.isNumeric() || dated) && !(given instanceof Lgl);
        Vector plain = given.isFactor() ? Factors.of(given.ints(), Factors.levels(given)) : given.bare();
        Vector x = plain.select(Positions.where(
                        plain.length(),
                        i -> !plain.isNa(i)
                                && !(plain instanceof Str text && text.text(i).isBlank())))
                .withAttributes(plain.attributes());
        Vector values = context.invoke("sort", context.invoke("unique", x)).asVector();
        int[] cells = Groups.match(x.bare(), values.bare());
        int[] frequencies = new int[values.length()];
        for (int cell : cells) frequencies[cell]++;
        Lst.Builder counts = Lst.builder()
                .add("n", "" + x.length())
                .add("missing", "" + (plain.length() - x.length()))
                .add("distinct", "" + values.length());
        boolean binary = numeric && Arrays.equals(values.doubles(), new double[] {0, 1});
        Prose prose = new Prose(context);
        java.util.function.Function<double[], String[]> shown = v -> dated
                ? context.strings(Dbl.of(Vectors.map(v, Math::floor)).withClass("Date"))
                : prose.format(digits, v);
        if (numeric && x.length() > 0) {
            double[] sorted = Vectors.sorted(x.doubles());
            double n = sorted.length;
            counts.add(
                    "Info",
                    prose.number(
                            n < 2
                                    ? 0
                                    : Prose.round(
                                            (1 - Vectors.sum(frequencies.length, k -> Math.pow(frequencies[k] / n, 3)))
                                                    / (1 - 1 / (n * n)),
                                            3)));
            if (binary) counts.add("Sum", "" + frequencies[1]);
            counts.add("Mean", shown.apply(new double[] {Vectors.mean(sorted)})[0]);
            if (values.length() > 2) {
                counts.add("pMedian", prose.number(PairwiseSummaries.pseudomedian(sorted), digits))
                        .add("Gmd", prose.number(PairwiseSummaries.meanDifference(sorted), digits));
            }
            String[] quantiles = shown.apply(Vectors.map(QUANTILES, p -> Quantiles.ofSorted(sorted, p, 7)));
            for (int k = 0; values.length() >= 10 && k < QUANTILES.length; k++)
                counts.add(Printf.fixed(QUANTILES[k], 0, 2).substring(1), quantiles[k]);
        }
        Vector labelled =
                dated ? values.withClass("Date") : values.isFactor() ? Str.of(context.strings(values)) : values;
        int distinct = values.length();
        return Lst.builder()
                .add(
                        "descript",
                        name
                                + (given.attr("label") instanceof Str label && label.length() == 1
                                        ? " : " + label.text(0)
                                        : ""))
                .add("counts", Combining.flatten(counts.build(), true, true))
                .addIfPresent(
                        "values",
                        binary || distinct == 0 || distinct > MOST_TABULATED
                                ? null
                                : Lst.builder()
                                        .add("value", labelled)
                                        .add("frequency", frequencies)
                                        .build())
                .addIfPresent(
                        "extremes",
                        distinct <= MOST_TABULATED
                                ? null
                                : Frames.rowsOf(
                                        labelled,
                                        Positions.concat(
                                                Positions.range(0, 5), Positions.range(distinct - 5, distinct))))
                .build("describe");
    }

    @Builtin(name = "print.describe", args = "x, ~...", help = "Prints the description of each variable.")
    static void print(Context context, Lst x) {
        if (!(x.attr("dimensions") instanceof Int size)) {
            printOne(context, x);
            return;
        }
        String rule = "-".repeat(width(context)) + "\n";
        context.out(x.attrOrNull("descript").strings()[0] + " \n\n " + size.ints()[1] + "  Variables      "
                + size.ints()[0] + "  Observations\n" + rule);
        for (Value variable : x.data()) {
            printOne(context, variable.asList());
            context.out(rule);
        }
        if (x.attr("missing.vars") instanceof Str names) {
            context.out("\nVariables with all observations missing:\n\n");
            context.print(names.withClass("noquote"));
        }
    }

    private static int width(Context context) {
        return context.option("width").ints()[0];
    }

    private static void printOne(Context context, Lst x) {
        Prose prose = new Prose(context);
        prose.line(x.text("descript") + " ");
        context.print(x.get("counts").withClass("noquote"));
        if (x.get("values") instanceof Lst table) {
            Vector values = table.vector("value");
            double[] counts = table.numbers("frequency");
            String[][] rows = {
                values instanceof Str ? values.strings() : prose.numbers(values, context.digits()),
                table.texts("frequency"),
                prose.format(context.digits(), Vectors.map(counts, c -> Prose.round(c / Vectors.sum(counts), 3)))
            };
            int widest = Items.most(rows, Text::widest, 0);
            prose.plain(
                    Str.tabulate(3 * counts.length, k -> Text.padLeft(rows[k % 3][k / 3], widest))
                            .asMatrix(
                                    3,
                                    counts.length,
                                    new String[] {"Value", "Frequency", "Proportion"},
                                    Str.array(counts.length, k -> "")),
                    false,
                    1);
            if (values.isNumeric() && !(values instanceof Lgl) && counts.length > 2)
                prose.line("\nFor the frequency table, variable is rounded to the nearest 0");
        } else if (x.has("extremes")) {
            Vector ends = x.vector("extremes");
            String[] texts = ends instanceof Dbl && !ends.isObject()
                    ? Str.array(10, k -> prose.number(ends.doubles()[k], 6))
                    : context.strings(ends);
            boolean whole = ends.isNumeric() && Vectors.all(ends.doubles(), v -> v == Math.rint(v));
            String[] padded = Str.array(
                    10,
                    k -> whole
                            ? Text.padLeft(texts[k], Text.widest(texts))
                            : Text.padRight(texts[k], Text.widest(texts)));
            String low = "lowest : " + String.join(" ", Arrays.copyOf(padded, 5));
            String high = "highest: " + String.join(" ", Arrays.copyOfRange(padded, 5, 10));
            prose.line("\n" + low + (Text.width(low + high) + 2 > width(context) ? "\n" : ", ") + high);
        } else {
            prose.line("");
        }
    }
}
