package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Samples;
import epi.math.distribution.Normal;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Running medians, and kernel-weighted means. */
final class RunningSmoothers {
    private RunningSmoothers() {}

    @Builtin(
            name = "runmed",
            args = "x, k, endrule = c('median', 'keep', 'constant'), ~algorithm, !na.action, ~print.level",
            help = "The median of each k neighbouring values.")
    static Value medians(Context context, double[] x, int wanted, String ends) {
        if (Vectors.anyNaN(x)) throw new EpiError("runmed() in epi needs a series without missing values");
        if (wanted < 0) throw new EpiError("'k' must be positive");
        int n = x.length;
        if (wanted % 2 == 0) context.warn("'k' must be odd!  Changing 'k' to " + (wanted + 1));
        int half = Math.min(wanted / 2, Math.max(0, n - 1) / 2);
        if (half < wanted / 2) context.warn("'k' is bigger than 'n'!  Changing 'k' to " + (2 * half + 1));
        double[] kept = Vectors.of(
                n,
                i -> i >= half && i < n - half
                        ? around(x, i, half)
                        : ends.equals("constant") ? around(x, i < half ? half : n - 1 - half, half) : x[i]);
        double[] y = kept;
        if (ends.equals("median") && half > 0) {
            y = Vectors.of(n, i -> Math.min(i, n - 1 - i) < half ? around(kept, i, Math.min(i, n - 1 - i)) : kept[i]);
            // Tukey's rule: the end is held between its neighbour and a line through the two neighbours.
            y[0] = Samples.median(new double[] {y[0], y[1], 3 * y[1] - 2 * y[2]});
            y[n - 1] = Samples.median(new double[] {y[n - 1], y[n - 2], 3 * y[n - 2] - 2 * y[n - 3]});
        }
        return Dbl.of(y).withAttr("k", Int.of(2 * half + 1));
    }

    private static double around(double[] x, int centre, int half) {
        Interruption.check();
        return Samples.median(Arrays.copyOfRange(x, centre - half, centre + half + 1));
    }

    @Builtin(
            name = "ksmooth",
            args = "x, y, kernel = c('box', 'normal'), bandwidth = 0.5, range.x, n.points, x.points",
            help =
                    "The mean of y near each of some values of x. The kernel's quartiles are a quarter of the bandwidth away.")
    static Value means(
            Context context,
            double[] x,
            double[] y,
            String kernel,
            double bandwidth,
            double @Nullable [] range,
            @Nullable Integer count,
            double @Nullable [] points) {
        if (x.length != y.length || x.length == 0 || !Vectors.allFinite(x))
            throw new EpiError("'x' and 'y' must have the same length, and 'x' no missing values");
        double[] span = range != null && range.length == 2
                ? range
                : context.invoke("range", Dbl.of(x)).doubles();
        double[] at = points != null
                ? Vectors.sorted(points)
                : context.invoke(
                                "seq",
                                Dots.of(Dbl.of(span[0]), Dbl.of(span[1]))
                                        .and("length.out", count != null ? count : Math.max(100, x.length)))
                        .doubles();
        double sd = bandwidth / 4 / Normal.standardQuantile(0.75);
        boolean box = kernel.equals("box");
        return Lst.builder()
                .add("x", at)
                .add(
                        "y",
                        Vectors.missingAs(
                                Vectors.map(at, place -> {
                                    Interruption.check();
                                    // R's fits turn to NA four standard deviations from the data.
                                    int[] near = Vectors.which(
                                            x.length, i -> Math.abs(x[i] - place) <= (box ? bandwidth / 2 : 4 * sd));
                                    double[] weights = Vectors.map(
                                            Vectors.select(x, near),
                                            v -> box ? 1 : Math.exp(-Math.pow((v - place) / sd, 2) / 2));
                                    return Vectors.dot(weights, Vectors.select(y, near)) / Vectors.sum(weights);
                                }),
                                Na.DOUBLE))
                .build();
    }
}
