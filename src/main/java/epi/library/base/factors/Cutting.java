package epi.library.base.factors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Totals;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Grouping numbers into intervals. */
final class Cutting {
    private static final int MOST_LABEL_DIGITS = 12;

    private Cutting() {}

    /** How many of the sorted breaks lie below x, or at most at it. */
    private static int below(double[] breaks, double x, boolean strictly) {
        return strictly ? Vectors.countBelow(breaks, x) : Linear.interval(breaks, x) + 1;
    }

    @Builtin(
            name = "cut",
            args =
                    "x, breaks, labels = NULL, include.lowest = FALSE, right = TRUE, dig.lab = 3L, ordered_result = FALSE, ~...",
            generic = true,
            help = "A factor of the intervals that numbers fall in; by default each includes its upper end.")
    static Value cut(
            Context context,
            Vector x,
            Vector breaks,
            @Nullable Value labels,
            boolean includeLowest,
            boolean right,
            int digits,
            boolean ordered) {
        if (!x.isNumeric()) throw new EpiError("'x' must be numeric\nIt is " + x.describe());
        double[] numbers = x.doubles();
        double[] points = breaks.length() == 1
                ? evenBreaks(Totals.present(x).doubles(), breaks.doubles()[0])
                : Totals.present(breaks).doubles().clone();
        Arrays.sort(points);
        if (Groups.of(Dbl.of(points)).count() < points.length) {
            throw new EpiError(
                    "'breaks' are not unique\nThey are " + Deparser.brief(Dbl.of(points)) + ": use unique() on them");
        }
        int count = points.length - 1;
        int[] codes = new int[numbers.length];
        int outside = 0;
        for (int i = 0; i < codes.length; i++) {
            int code = includeLowest && numbers[i] == points[right ? 0 : count]
                    ? (right ? 1 : count)
                    : below(points, numbers[i], right);
            codes[i] = Double.isNaN(numbers[i]) || code < 1 || code > count ? Na.INT : code;
            outside += codes[i] == Na.INT && !Double.isNaN(numbers[i]) ? 1 : 0;
        }
        if (outside > 0 && context.call().place() != null) {
            context.note("cut() gives NA for " + outside + (outside == 1 ? " value that lies" : " values that lie")
                    + " in no interval. Widen the breaks, or see include.lowest.");
        }
        if (labels instanceof Lgl flag && flag.length() == 1 && !flag.isTrue(0)) return Int.of(codes);
        if (labels != null && labels.length() != count) {
            throw new EpiError("number of intervals and length of 'labels' differ\n" + points.length + " breaks make "
                    + count + " intervals, and there are " + labels.length() + " labels");
        }
        Vector factor = Factors.of(codes, intervals(points, includeLowest, right, digits));
        return (labels == null ? factor : FactorFunctions.setLevels(context, factor, labels.asVector()))
                .withClass(ordered ? new String[] {"ordered", "factor"} : new String[] {"factor"});
    }

    /** Equal intervals, whose outer ends are moved out by a thousandth of the range. */
    private static double[] evenBreaks(double[] numbers, double intervals) {
        if (!(intervals >= 2) || numbers.length == 0) throw new EpiError("invalid number of intervals");
        int count = (int) intervals;
        double low = Arrays.stream(numbers).min().orElseThrow();
        double high = Arrays.stream(numbers).max().orElseThrow();
        double margin = (high > low ? high - low : low == 0 ? 1 : Math.abs(low)) / 1000;
        double from = high > low ? low : low - margin;
        double step = (high > low ? high - low : 2 * margin) / count;
        return Vectors.of(count + 1, i -> i == 0 ? low - margin : i == count ? high + margin : from + i * step);
    }

    private static String[] intervals(double[] points, boolean includeLowest, boolean right, int leastDigits) {
        int count = points.length - 1;
        for (int digits = leastDigits; digits <= Math.max(leastDigits, MOST_LABEL_DIGITS); digits++) {
            int precision = digits;
            int infinite = points[0] == Double.NEGATIVE_INFINITY ? "-Inf".length() : 0;
            Str ends = Str.tabulate(
                    points.length,
                    i -> Text.padLeft(
                            Printf.general(points[i] + 0.0, precision), Double.isInfinite(points[i]) ? infinite : 0));
            if (Groups.of(ends).count() == points.length) {
                return Str.array(
                        count,
                        i -> (right && !(includeLowest && i == 0) ? "(" : "[") + ends.text(i) + "," + ends.text(i + 1)
                                + (right || (includeLowest && i == count - 1) ? "]" : ")"));
            }
        }
        return Str.array(count, i -> "Range_" + (i + 1));
    }

    @Builtin(
            name = "findInterval",
            args =
                    "x, vec, rightmost.closed = FALSE, all.inside = FALSE, left.open = FALSE, checkSorted = TRUE, ~checkNA",
            help = "For each number, how many of the sorted breaks it has reached.")
    static Value findInterval(
            double[] x,
            double[] vec,
            boolean rightmostClosed,
            boolean allInside,
            boolean leftOpen,
            boolean checkSorted) {
        for (int i = 0; checkSorted && i < vec.length; i++) {
            if (!(vec[i] >= vec[Math.max(0, i - 1)])) {
                throw new EpiError("'vec' must be sorted non-decreasingly and not contain NAs");
            }
        }
        return Int.tabulate(x.length, i -> {
            boolean atEnd = rightmostClosed && vec.length > 0 && x[i] == vec[leftOpen ? 0 : vec.length - 1];
            int reached = !atEnd ? below(vec, x[i], leftOpen) : leftOpen ? 1 : vec.length - 1;
            return Double.isNaN(x[i]) ? Na.INT : allInside ? Math.max(1, Math.min(reached, vec.length - 1)) : reached;
        });
    }

    @Builtin(name = "tabulate", args = "bin, nbins", help = "How often each of 1, 2, ... occurs.")
    static int[] tabulate(Vector bin, @Nullable Integer nbins) {
        if (!bin.isNumeric() && !bin.isFactor()) throw new EpiError("'bin' must be numeric or a factor");
        int[] counts = new int[Positions.size(nbins != null ? nbins : Math.max(1, Vectors.max(bin.ints(), 1)))];
        for (int code : bin.ints()) {
            if (code >= 1 && code <= counts.length) counts[code - 1]++;
        }
        return counts;
    }
}
