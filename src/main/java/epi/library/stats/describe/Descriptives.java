package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.base.vectors.Totals;
import epi.library.base.vectors.Types;
import epi.math.CompensatedSum;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Measures of location and spread, and correlation. */
public final class Descriptives {
    private Descriptives() {}

    private static double[] sorted(Vector x) {
        double[] numbers = Totals.present(x).doubles().clone();
        Arrays.sort(numbers);
        return numbers;
    }

    private static Vector numeric(Vector x) {
        if (x.isFactor() || x instanceof Lst || x instanceof Str) {
            throw new EpiError("need numeric data\nThis is " + x.describe());
        }
        return x;
    }

    /** Dates and time differences keep their class. */
    private static Attributes units(Value x) {
        return Types.isNumeric(x) ? Attributes.NONE : x.attributes().only("class", "units", "tzone");
    }

    @Builtin(name = "median", args = "x, na.rm = FALSE, ~...", generic = true, help = "The middle value.")
    static Value median(Context context, Vector x, boolean naRm) {
        Vector present = Totals.present(x instanceof Str ? x : numeric(x));
        int n = present.length();
        if (n == 0 || (n < x.length() && !naRm)) return x.type().missing(1).withAttributes(units(x));
        if (x instanceof Str) {
            return n % 2 == 1 ? present.select(new int[] {Ordering.order(present)[n / 2]}) : context.invoke("mean", x);
        }
        double[] numbers = sorted(present);
        return (n % 2 == 1 ? Dbl.of(numbers[n / 2]).as(x.type()) : Dbl.of((numbers[n / 2 - 1] + numbers[n / 2]) / 2))
                .withAttributes(units(x));
    }

    @Builtin(
            name = "quantile",
            args = "x, probs = seq(0, 1, 0.25), na.rm = FALSE, names = TRUE, type = 7, digits = 7, fuzz, ~...",
            generic = true,
            help = "The values below which given shares of the data lie.")
    static Vector quantiles(
            Vector given,
            double[] probs,
            boolean naRm,
            boolean names,
            int type,
            int digits,
            @Nullable Double fuzzGiven) {
        double fuzz = Objects.requireNonNullElse(fuzzGiven, type == 7 ? 0 : Quantiles.FUZZ);
        Vector x = given.isFrame() ? Combining.flatten((Lst) given, true, false) : given;
        boolean ranks = x.inherits("ordered") && (type == 1 || type == 3);
        if (x.isFactor() && !ranks) throw new EpiError("(unordered) factors are not allowed");
        if (x.anyNa() && !naRm) throw new EpiError("missing values and NaN's not allowed if 'na.rm' is FALSE");
        if (Vectors.any(probs, p -> p < -25 * Quantiles.FUZZ || p > 1 + 25 * Quantiles.FUZZ)) {
            throw new EpiError("'probs' outside [0,1]\nA percentile is given as a fraction, such as 0.95");
        }
        double[] numbers = sorted(ranks ? x : numeric(x));
        Vector result = Dbl.tabulate(
                probs.length,
                k -> numbers.length == 0 || Double.isNaN(probs[k])
                        ? Na.DOUBLE
                        : Quantiles.ofSorted(numbers, Math.max(0, Math.min(1, probs[k])), type, fuzz));
        result = ranks
                ? result.as(Type.INTEGER).withAttributes(x.attributes().withoutShape())
                : result.withAttributes(units(x));
        return result.withNames(
                names
                        ? Str.array(
                                probs.length,
                                k -> Double.isNaN(probs[k]) ? "" : Digits.text(100 * probs[k], digits, 100) + "%")
                        : null);
    }

    @Builtin(name = "IQR", args = "x, na.rm = FALSE, type = 7", help = "The distance between the quartiles.")
    public static double interquartileRange(Vector x, boolean naRm, int type) {
        double[] quartiles = quantiles(x, new double[] {0.25, 0.75}, naRm, false, type, 7, null)
                .doubles();
        return quartiles[1] - quartiles[0];
    }

    @Builtin(
            name = "mad",
            args = "x, center, constant = 1.4826, na.rm = FALSE, low = FALSE, high = FALSE",
            help = "The median distance from the median, scaled to estimate a standard deviation.")
    static double medianDeviation(
            Context context,
            Vector x,
            @KeepsNull double @Nullable [] center,
            double constant,
            boolean naRm,
            boolean low,
            boolean high) {
        if ((x.anyNa() && !naRm)
                || x.length() == 0
                || (center != null && (center.length == 0 || Vectors.anyNaN(center)))) return Na.DOUBLE;
        double[] middle = center != null ? center : median(context, x, true).doubles();
        double[] values = Vectors.present(numeric(x).doubles());
        double[] distances = IntStream.range(0, values.length)
                .mapToDouble(i -> Math.abs(values[i] - middle[i % middle.length]))
                .sorted()
                .toArray();
        return constant
                * (low
                        ? distances[(distances.length - 1) / 2]
                        : high ? distances[distances.length / 2] : Quantiles.ofSorted(distances, 0.5, 7));
    }

    @Builtin(
            name = "fivenum",
            args = "x, na.rm = TRUE",
            help = "Tukey's five numbers: the extremes, the hinges and the median.")
    static Value fiveNumbers(Vector x, boolean naRm) {
        double[] numbers = sorted(numeric(x));
        int n = numbers.length;
        if (n == 0 || (n < x.length() && !naRm)) return Type.DOUBLE.missing(5);
        double hinge = Math.floor((n + 3) / 2.0) / 2;
        double[] depths = {1, hinge, (n + 1) / 2.0, n + 1 - hinge, n};
        Str names = x.namesVector();
        return Dbl.tabulate(
                        5,
                        k -> 0.5 * (numbers[(int) Math.floor(depths[k]) - 1] + numbers[(int) Math.ceil(depths[k]) - 1]))
                .withAttr(
                        "names",
                        names == null
                                ? null
                                : names.select(Positions.pick(
                                        Ordering.order(x), Positions.of(5, k -> (int) depths[k] - 1))));
    }

    @Builtin(
            name = "weighted.mean",
            args = "x, w, ~..., na.rm = FALSE",
            generic = true,
            help = "The mean of x with weights w.")
    static Value weightedMean(Vector x, @KeepsNull double @Nullable [] w, boolean naRm) {
        if (w != null && w.length != x.length())
            throw new EpiError("'x' and 'w' must have the same length"
                    + (w.length == 0 ? "\nThe weights are empty or NULL: is their name misspelt?" : ""));
        double[] numbers = numeric(x).doubles();
        CompensatedSum total = new CompensatedSum();
        CompensatedSum weights = new CompensatedSum();
        for (int i = 0; i < numbers.length; i++) {
            double weight = w == null ? 1 : w[i];
            if (weight != 0 && !(naRm && Double.isNaN(numbers[i]))) {
                total.add(weight * numbers[i]);
                weights.add(weight);
            }
        }
        return Dbl.of(total.value() / weights.value()).withAttributes(units(x));
    }
}
