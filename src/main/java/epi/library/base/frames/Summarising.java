package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.text.Formatting;
import epi.library.base.text.PrintOptions;
import epi.library.base.vectors.Totals;
import epi.library.base.vectors.Types;
import epi.math.CompensatedSum;
import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.print.Layout;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code summary} of vectors, lists and data frames. */
final class Summarising {
    private static final String[] SIX = {"Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max.", "NA's"};

    private Summarising() {}

    @Builtin(
            name = "summary",
            args = "object, ~..., digits, quantile.type = 7",
            generic = true,
            help = "The quartiles and mean of numbers, the counts of a factor, or a fit's coefficients and tests.")
    static Value summary(Context context, Value x, @Nullable Integer digits, int type) {
        if (x instanceof Lst list) return ofList(list);
        Vector result;
        if (x instanceof Lgl flags) {
            Vector counts = context.invoke("table", Dots.of(flags).and("useNA", "ifany"))
                    .asVector();
            Str names = Str.of(Objects.requireNonNullElse(counts.names(), new String[0]));
            result = Combining.concat(Str.of("logical"), counts)
                    .withNames(Str.array(
                            names.length() + 1, i -> i == 0 ? "Mode" : names.isNa(i - 1) ? "NA's" : names.get(i - 1)));
        } else if (x.isNumeric()) {
            Vector present = Totals.present(x.asVector().bare());
            double[] sorted = present.doubles().clone();
            double mean = CompensatedSum.mean(sorted);
            Quantiles.arrange(sorted, 0, 0.25, 0.5, 0.75, 1);
            int size = present.length() < x.length() ? 7 : 6;
            result = Dbl.tabulate(size, k -> {
                        double value = k == 3
                                ? mean
                                : sorted.length == 0
                                        ? Na.DOUBLE
                                        : Quantiles.ofSorted(sorted, Math.min(1, (k < 3 ? k : k - 1) / 4.0), type);
                        return k == 6
                                ? x.length() - sorted.length
                                : digits == null ? value : Rounding.toSignificant(value, digits);
                    })
                    .withNames(Arrays.copyOf(SIX, size));
            if (!Types.isNumeric(x)) {
                return result.withAttributes(
                                result.attributes().plus(x.attributes().only("units", "tzone")))
                        .withAttr("kind", x.attr("class"))
                        .withClass("summaryDefault", "table");
            }
        } else if (x instanceof Function) {
            throw new EpiError("object of type 'closure' is not subsettable\n" + context.label("object")
                    + " is a function here: no variable of that name has been assigned");
        } else {
            result = Str.of(Integer.toString(x.length()), x.classes()[0], Types.mode(x))
                    .withNames("Length", "Class", "Mode");
        }
        return result.withClass("summaryDefault", "table");
    }

    private static Value ofList(Lst list) {
        int n = list.length();
        String[] lengths =
                Formatting.justified(Int.tabulate(n, i -> list.get(i).length()).strings(), 0, "right", true);
        Str cells = Str.tabulate(3 * n, k -> {
            if (k < n) return lengths[k];
            if (k >= 2 * n) return Types.mode(list.get(k % n));
            if (list.get(k % n).isObject()) return list.get(k % n).classes()[0];
            return "-none-";
        });
        return cells.asMatrix(n, 3, list.names(), new String[] {"Length", "Class", "Mode"})
                .withClass("summaryDefault", "table");
    }

    @Builtin(
            name = "summary.factor",
            args = "object, maxsum = 100, ~...",
            help = "The count of each level, and of the missing.")
    static Vector ofFactor(Context context, Vector x, int most) {
        Vector factor = context.factor(x);
        Vector counts = Int.of(Factors.counts(factor)).withNames(Factors.levels(factor));
        int missing = factor.length() - Totals.present(factor).length();
        int room = most - (missing > 0 ? 1 : 0);
        Lst.Builder parts = Lst.builder();
        if (counts.length() <= room) {
            parts.add("", counts);
        } else {
            int[] order = Ordering.order(List.of(counts), new boolean[] {true}, true, false);
            parts.add("", Indexing.named(counts, Arrays.copyOf(order, room - 1)))
                    .add(
                            "(Other)",
                            Arrays.stream(order)
                                    .skip(room - 1L)
                                    .map(k -> counts.ints()[k])
                                    .sum());
        }
        return Combining.flatten(
                parts.addIfPresent("NA's", missing > 0 ? Int.of(missing) : null).build(), false, true);
    }

    @Builtin(
            name = "format.summaryDefault",
            args = "x, digits = max(3L, getOption(\"digits\") - 3L), !zdigits = 4L, ~...",
            help = "A summary as text.")
    static Vector format(Context context, Vector x, int digits) {
        return formatted(context, x, digits, x.attrOrNull("kind"));
    }

    private static Vector formatted(Context context, Vector x, int digits, Value kind) {
        if (!x.isNumeric()) {
            return Str.of(Formatting.justified(x.strings(), 0, "left", true)).shapedAs(x);
        }
        boolean counted = x.length() > 0 && x.name(x.length() - 1).equals("NA's");
        double[] numbers = x.slice(0, x.length() - (counted ? 1 : 0)).doubles();
        // As in R, the count of missing values takes part in deciding what is too small to show.
        double largest = Vectors.maxAbs(Vectors.filter(x.doubles(), Double::isFinite));
        Vector shown = Dbl.tabulate(
                numbers.length,
                k -> largest == 0 || !kind.isNull()
                        ? numbers[k]
                        : Rounding.toDecimals(numbers[k], Math.max(0, digits + 4 - Math.log10(largest))));
        Value texts = context.invoke(
                "format",
                Dots.of(shown.withAttributes(
                                x.attributes().only("units", "tzone").with("class", kind)))
                        .and(
                                "digits",
                                kind instanceof Str classes && classes.indexOf("POSIXt") >= 0 ? null : Int.of(digits)));
        return Combining.concat(texts.asVector(), x.slice(numbers.length, x.length()))
                .shapedAs(x);
    }

    @Builtin(
            name = "print.summaryDefault",
            args = "x, digits = max(3L, getOption(\"digits\") - 3L), quote = FALSE, !zdigits = 4L, ~..., "
                    + PrintOptions.FORMALS,
            help = "Shows a summary.")
    static void print(Context context, Vector x, int digits, boolean quote, PrintOptions options) {
        boolean duration = x.attr("units") != null;
        if (duration) {
            context.out("Time differences in " + x.attrOrNull("units").strings()[0] + "\n");
        }
        Value kind = duration ? Null.VALUE : x.attrOrNull("kind");
        String[] texts = x.isNumeric() ? formatted(context, x, digits, kind).strings() : x.strings();
        Vector cells = Str.tabulate(
                        x.length(), i -> x.isNa(i) && kind.isNull() && x.length() != SIX.length ? "" : texts[i])
                .shapedAs(x);
        context.out(Layout.of(
                cells,
                options.on(context.style()).withQuote(quote || !kind.isNull()).withRight(x.isNumeric())));
    }

    @Builtin(
            name = {"summary.data.frame", "summary.matrix"},
            args = "object, maxsum = 7L, digits = max(3L, getOption(\"digits\") - 3L), ...",
            help = "A summary of each column, side by side.")
    static Value ofFrame(Context context, Value object, int most, int digits, Dots dots) {
        Lst frame = object.isFrame()
                ? (Lst) object
                : context.invoke("as.data.frame", object).asList();
        List<String[]> columns = new ArrayList<>();
        List<String> headings = new ArrayList<>();
        Lst variables = FrameMatrices.spread(frame);
        for (int j = 0; j < variables.length(); j++) {
            Vector own = context.invoke(
                            "summary",
                            Dots.of(variables.get(j))
                                    .and("maxsum", most)
                                    .and("digits", 12)
                                    .and(dots))
                    .asVector();
            String[] values =
                    context.invoke("format", Dots.of(own).and("digits", digits)).strings();
            String[] labels = Formatting.justified(own.labels(), 0, "left", true);
            columns.add(Str.array(labels.length, i -> labels[i] + ":" + values[i] + "  "));
            headings.add(Text.spaces((int) Math.floor(Text.widest(labels) - Text.width(variables.name(j)) / 2.0))
                    + variables.name(j));
        }
        int rows = Items.most(columns, column -> column.length, 0);
        Str cells = Str.tabulate(
                rows * columns.size(),
                k -> k % rows < columns.get(k / rows).length ? columns.get(k / rows)[k % rows] : null);
        return cells.asMatrix(
                        rows, columns.size(), Str.of("").recycled(rows).strings(), headings.toArray(new String[0]))
                .withClass("table");
    }
}
