package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.CompensatedSum;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hmisc's {@code cut2}: intervals that include their left ends. */
final class QuantileGroups {
    private QuantileGroups() {}

    @Builtin(
            name = "cut2",
            args =
                    "x, cuts, m = 150, g, levels.mean = FALSE, digits, minmax = TRUE, oneval = TRUE, onlycuts = FALSE, !formatfun, !...",
            help = "Groups numbers at given cuts, into g groups of nearly equal size, or into groups of about m.")
    static Value cut(
            Context context,
            double[] x,
            double @Nullable [] given,
            double m,
            @Nullable Double groups,
            boolean byMeans,
            @Nullable Integer digits,
            boolean coverAll,
            boolean byValue,
            boolean onlyCuts) {
        double[] sorted = Vectors.sorted(Vectors.present(x));
        if (sorted.length == 0 || (groups != null && !(groups >= 1)) || !(m >= 1))
            throw new EpiError("cut2() needs some numbers, and g and m of at least 1");
        double[] cuts = given == null
                ? Quantiles.equalGroups(
                        sorted,
                        groups != null ? (int) Math.min(groups, sorted.length) : Math.max(1, (int) (sorted.length / m)))
                : DoubleStream.concat(Arrays.stream(given), coverAll ? beyond(given, sorted) : DoubleStream.empty())
                        .sorted()
                        .distinct()
                        .toArray();
        if (onlyCuts) return Dbl.of(Arrays.stream(cuts).distinct().toArray());
        int count = cuts.length - 1;
        if (count < 1) throw new EpiError("cut2() needs at least two different cuts");
        int[] codes = Positions.of(
                x.length,
                i -> x[i] >= cuts[0] && x[i] <= cuts[count]
                        ? (int) Arrays.stream(cuts, 0, count)
                                .filter(cut -> cut <= x[i])
                                .count()
                        : Na.INT);
        int[][] members = Groups.members(Factors.positions(Int.of(codes)), count);
        int shown = digits != null ? digits : byMeans ? 5 : 3;
        if (byMeans) {
            double[] means = Vectors.of(
                    count, k -> CompensatedSum.mean(Dbl.of(x).select(members[k]).data()));
            return Factors.of(codes, NumberFormat.format(means, shown, 0));
        }
        // Cuts that were given share one format; otherwise the lower ends have theirs, and the upper ends theirs.
        String[] lower = NumberFormat.format(given != null ? cuts : Arrays.copyOf(cuts, count), shown, 0);
        String[] ends = given != null
                ? lower
                : Stream.concat(
                                Stream.of(""),
                                Stream.of(NumberFormat.format(Arrays.copyOfRange(cuts, 1, count + 1), shown, 0)))
                        .toArray(String[]::new);
        return Factors.of(codes, Str.array(count, k -> {
            double[] values = Arrays.stream(Dbl.of(x).select(members[k]).data())
                    .distinct()
                    .limit(2)
                    .toArray();
            return byValue && values.length == 1 && values[0] == cuts[k]
                    ? lower[k]
                    : "[" + lower[k] + "," + ends[k + 1] + (k == count - 1 ? "]" : ")");
        }));
    }

    private static DoubleStream beyond(double[] cuts, double[] sorted) {
        DoubleSummaryStatistics span = Arrays.stream(cuts).summaryStatistics();
        return DoubleStream.of(Math.min(sorted[0], span.getMin()), Math.max(sorted[sorted.length - 1], span.getMax()));
    }
}
