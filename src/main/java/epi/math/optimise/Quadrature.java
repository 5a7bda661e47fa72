package epi.math.optimise;

import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/** Adaptive Gauss-Kronrod integration with Wynn's extrapolation, after Piessens et al. (1983). */
public final class Quadrature {
    private static final double EPSILON = Math.ulp(1.0);
    private static final Rule FINITE = new Rule(
            new double[] {
                0.9956571630258081,
                0.9739065285171717,
                0.9301574913557082,
                0.8650633666889845,
                0.7808177265864169,
                0.6794095682990244,
                0.5627571346686047,
                0.4333953941292472,
                0.2943928627014602,
                0.14887433898163122,
                0
            },
            new double[] {
                0.011694638867371874, 0.032558162307964725, 0.054755896574351995, 0.07503967481091996,
                        0.0931254545836976,
                0.10938715880229764, 0.12349197626206584, 0.13470921731147334, 0.14277593857706009, 0.14773910490133849,
                0.1494455540029169
            },
            new double[] {
                0,
                0.06667134430868814,
                0,
                0.1494513491505806,
                0,
                0.21908636251598204,
                0,
                0.26926671930999635,
                0,
                0.29552422471475287,
                0
            });
    private static final Rule INFINITE = new Rule(
            new double[] {
                0.9914553711208126,
                0.9491079123427585,
                0.8648644233597691,
                0.7415311855993945,
                0.5860872354676911,
                0.4058451513773972,
                0.20778495500789848,
                0
            },
            new double[] {
                0.022935322010529224,
                0.06309209262997856,
                0.10479001032225019,
                0.14065325971552592,
                0.1690047266392679,
                0.19035057806478542,
                0.20443294007529889,
                0.20948214108472782
            },
            new double[] {0, 0.1294849661688697, 0, 0.27970539148927664, 0, 0.3818300505051189, 0, 0.4179591836734694});

    private Quadrature() {}

    /** The integral, a bound on its error, and the number of pieces used. */
    public record Integral(double value, double error, int pieces, Outcome outcome) {}

    /** How the integration ended. */
    public enum Outcome {
        CONVERGED,
        TOO_MANY_PIECES,
        DIVERGENT
    }

    private record Piece(double from, double to, double value, double error, int depth) {}

    /** The non-negative nodes of a Kronrod rule, its weights, and those of the embedded Gauss rule. */
    private static final class Rule {
        private final double[] nodes;
        private final double[] kronrod;
        private final double[] gauss;

        Rule(double[] nodes, double[] kronrod, double[] gauss) {
            this.nodes = nodes;
            this.kronrod = kronrod;
            this.gauss = gauss;
        }

        Piece apply(UnaryOperator<double[]> f, double from, double to, int depth) {
            double half = (to - from) / 2;
            double[] x = new double[2 * nodes.length - 1];
            for (int i = 0; i < x.length; i++) x[i] = (from + to) / 2 + (i % 2 == 0 ? half : -half) * nodes[i / 2];
            double[] y = f.apply(x);
            double fine = 0;
            double coarse = 0;
            for (int i = 0; i < x.length; i++) {
                fine += kronrod[i / 2] * y[i];
                coarse += gauss[i / 2] * y[i];
            }
            double size = 0;
            double spread = 0;
            for (int i = 0; i < x.length; i++) {
                size += kronrod[i / 2] * Math.abs(y[i] * half);
                spread += kronrod[i / 2] * Math.abs((y[i] - fine / 2) * half);
            }
            double error = Math.abs((fine - coarse) * half);
            if (spread != 0) error = spread * Math.min(1, Math.pow(200 * error / spread, 1.5));
            return new Piece(from, to, fine * half, Math.max(error, 50 * EPSILON * size), depth);
        }
    }

    /** Integrates a vectorised function; either limit may be infinite. */
    public static Integral integrate(
            UnaryOperator<double[]> f, double lower, double upper, double absolute, double relative, int limit) {
        DoubleUnaryOperator allowed = value -> Math.max(absolute, relative * Math.abs(value));
        if (Double.isFinite(lower) && Double.isFinite(upper)) return adapt(FINITE, f, lower, upper, allowed, limit);
        double origin = Double.isFinite(lower) ? lower : Double.isFinite(upper) ? upper : 0;
        double[] signs = Arrays.stream(new double[] {upper, lower})
                .filter(Double::isInfinite)
                .map(Math::signum)
                .toArray();
        double orientation = Double.compare(upper, lower);
        UnaryOperator<double[]> folded = t -> {
            double[] sum = new double[t.length];
            for (double sign : signs) {
                double[] y = f.apply(Vectors.map(t, u -> origin + sign * (1 - u) / u));
                for (int i = 0; i < t.length; i++) sum[i] += orientation * y[i] / t[i] / t[i];
            }
            return sum;
        };
        return adapt(INFINITE, folded, 0, 1, allowed, limit);
    }

    private static Integral adapt(
            Rule rule, UnaryOperator<double[]> f, double from, double to, DoubleUnaryOperator allowed, int limit) {
        List<Piece> pieces = new ArrayList<>(List.of(rule.apply(f, from, to, 0)));
        Extrapolation limits = new Extrapolation();
        int level = 0;
        while (true) {
            double value = 0;
            double error = 0;
            double coarseError = 0;
            Piece worst = pieces.get(0);
            Piece worstCoarse = null;
            for (Piece piece : pieces) {
                value += piece.value;
                error += piece.error;
                if (piece.error > worst.error) worst = piece;
                if (piece.depth >= level) continue;
                coarseError += piece.error;
                if (worstCoarse == null || piece.error > worstCoarse.error) worstCoarse = piece;
            }
            double tolerance = allowed.applyAsDouble(value);
            if (error <= tolerance) return new Integral(value, error, pieces.size(), Outcome.CONVERGED);
            if (pieces.size() >= limit) return new Integral(value, error, pieces.size(), Outcome.TOO_MANY_PIECES);
            // The sums extrapolate well only once all the error lies in the finest pieces.
            if (worst.depth >= level && worstCoarse != null && coarseError > tolerance) {
                worst = worstCoarse;
            } else if (worst.depth >= level) {
                limits.add(value);
                level++;
                if (limits.error <= allowed.applyAsDouble(limits.estimate)) {
                    double ratio = limits.estimate / value;
                    boolean plausible =
                            (ratio >= 0.01 && ratio <= 100 && error <= Math.abs(value)) || Math.abs(value) < tolerance;
                    return new Integral(
                            limits.estimate,
                            limits.error,
                            pieces.size(),
                            plausible ? Outcome.CONVERGED : Outcome.DIVERGENT);
                }
            }
            double middle = (worst.from + worst.to) / 2;
            pieces.set(pieces.indexOf(worst), rule.apply(f, worst.from, middle, worst.depth + 1));
            pieces.add(rule.apply(f, middle, worst.to, worst.depth + 1));
        }
    }

    /** Wynn's epsilon algorithm, which finds the limit of a geometrically converging sequence. */
    private static final class Extrapolation {
        private final List<Double> sums = new ArrayList<>();
        private final List<Double> estimates = new ArrayList<>();
        double estimate;
        double error = Double.POSITIVE_INFINITY;

        void add(double sum) {
            sums.add(sum);
            if (sums.size() < 3) return;
            double[] before = new double[sums.size() + 1];
            double[] column = sums.stream().mapToDouble(Double::doubleValue).toArray();
            estimate = sum;
            double least = Double.POSITIVE_INFINITY;
            for (int order = 1; column.length > 1; order++) {
                double[] next = new double[column.length - 1];
                for (int i = 0; i < next.length; i++) next[i] = before[i + 1] + 1 / (column[i + 1] - column[i]);
                if (order % 2 == 0) {
                    int last = next.length - 1;
                    double change =
                            Math.abs(before[last + 2] - before[last + 1]) + Math.abs(before[last + 1] - before[last]);
                    change += Math.abs(next[last] - before[last + 2]);
                    if (!(Math.abs(before[last + 1] / (next[last] - before[last + 1])) > 1e-4)) break;
                    if (change <= least) {
                        least = change;
                        estimate = next[last];
                    }
                }
                before = column;
                column = next;
            }
            int n = estimates.size();
            if (n >= 3) {
                double drift = 0;
                for (double earlier : estimates.subList(n - 3, n)) drift += Math.abs(estimate - earlier);
                error = Math.max(drift, 5 * EPSILON * Math.abs(estimate));
            }
            estimates.add(estimate);
        }
    }
}
