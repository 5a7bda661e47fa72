package epi.model.smooth;

import epi.bundle.Resources;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.CubicSpline;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The approximate traces of R = (I - L)(I - L)' and RR that R gives for a local regression, from the trace of L. The figures
 * are observed in R's fits by scripts/data/observe-loess.R, which describes the tables.
 */
final class LoessDeltas {
    /** The ranges of the two arguments of the series. */
    private static final double MOST_EXCESS = 5;

    private static final double MOST_ROOM = 11;

    /** Beyond this position a fit nearly passes through every point, and none was observed. */
    private static final double LAST_POSITION = 1.5;

    private static final Matrix SHIFTS = table("loess-shifts.txt");

    private static final Map<Integer, List<CubicSpline>> LOSSES = new ConcurrentHashMap<>();

    private LoessDeltas() {}

    /** Null if the fit is outside the range of those observed. */
    static double @Nullable [] of(int n, double trace, int degree) {
        double excess = Math.log(trace / Math.max(2, degree + 1));
        double room = Math.log(n / trace);
        if (excess <= 0) return new double[] {n - trace, n - trace};
        double position = Math.log(excess / room);
        if (!(excess < MOST_EXCESS && position < LAST_POSITION)) return null;
        double shift = Vectors.dot(
                chebyshev(excess / MOST_EXCESS, SHIFTS.rows()),
                SHIFTS.times(chebyshev(Math.min(1, room / MOST_ROOM), SHIFTS.cols())));
        return LOSSES.computeIfAbsent(degree, LoessDeltas::losses).stream()
                .mapToDouble(logLoss -> n - trace * Math.exp(Math.exp(logLoss.at(position + shift))))
                .toArray();
    }

    private static double[] chebyshev(double share, int terms) {
        return Vectors.of(terms, j -> Math.cos(j * Math.acos(2 * share - 1)));
    }

    private static List<CubicSpline> losses(int degree) {
        Matrix curve = table("loess-losses-" + degree + ".txt");
        return List.of(
                CubicSpline.natural(curve.column(0), curve.column(1)),
                CubicSpline.natural(curve.column(0), curve.column(2)));
    }

    private static Matrix table(String name) {
        return Matrix.ofRows(Resources.text(LoessDeltas.class, name)
                .lines()
                .map(line -> Arrays.stream(line.split(" ", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new));
    }
}
