package epi.model.mixed;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Basin;
import epi.math.optimise.Brent;
import epi.math.optimise.Objective;
import epi.model.inference.Wald;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Profile-likelihood limits for the parameters of a mixed model that was fitted by maximum likelihood. */
public final class MixedProfile {
    private final MixedModel model;
    private final MixedPoint best;
    private final Matrix covariance;
    private final double cutoff;
    private final int scales;
    private final double least;

    /** The parameters, from the value of the one that is held and the other variables. */
    private interface Holding {
        MixedPoint at(double held, double[] x);
    }

    public MixedProfile(MixedModel model, MixedFit fit, double level) {
        this.model = model;
        best = fit.point();
        covariance = fit.covariance();
        cutoff = Wald.critical(level);
        scales = model instanceof LinearMixed ? 1 : 0;
        least = model.along(x -> best).value(new double[0]);
    }

    private LocalChart chart() {
        return new LocalChart(model, best, Cholesky.of(covariance).upper().transpose());
    }

    public double[] coefficient(int j) {
        int p = best.beta().length;
        int[] order = firstThenRest(p, j, j);
        Matrix root =
                Cholesky.of(covariance.select(order, order)).upper().transpose().selectRows(undo(order));
        LocalChart others = new LocalChart(model, best, root.selectColumns(Vectors.range(1, p)));
        double error = root.get(j, 0);
        Holding holding = (held, x) -> {
            MixedPoint point = others.at(x);
            double[] beta = Vectors.along(point.beta(), root.column(0), (held - best.beta()[j]) / error);
            return new MixedPoint(point.factors(), beta, point.sigma());
        };
        return limits(
                holding,
                others.size() + scales,
                best.beta()[j],
                error,
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY);
    }

    public double[] sigma() {
        LocalChart chart = chart();
        Holding holding = (held, x) -> {
            MixedPoint point = chart.at(x);
            return new MixedPoint(point.factors(), point.beta(), held);
        };
        double error =
                best.sigma() / Math.sqrt(2.0 * model.random().terms().get(0).groups().length);
        return limits(holding, chart.size(), best.sigma(), error, 1e-6 * best.sigma(), Double.POSITIVE_INFINITY);
    }

    /**
     * Of the standard deviation of a term's column, or of the correlation of two. With those columns first, the one is the corner of the
     * triangular factor and the other is the direction of its second row.
     */
    public double[] variation(int term, int first, int second) {
        RandomTerm own = model.random().terms().get(term);
        int k = own.width();
        int[] order = firstThenRest(k, first, second);
        Matrix rows = best.factors().get(term).selectRows(order);
        double noise = own.levels() / model.information();
        double[] errors = Vectors.of(
                k,
                a -> Math.sqrt((Vectors.dot(rows.row(a), rows.row(a)) + noise * Math.pow(own.unit(order[a]), 2))
                        / (2 * own.levels())));
        // A little is added so that no search starts on the ridge where a variance is zero.
        Matrix lifted =
                rows.times(rows.transpose()).plus(Matrix.of(k, k, (a, b) -> a == b ? 0.01 * errors[a] * errors[a] : 0));
        Matrix centre = Cholesky.of(lifted).upper().transpose();
        LocalChart chart = chart();
        int[] widths = best.factors().stream().mapToInt(Matrix::rows).toArray();
        Holding holding = (held, x) -> {
            MixedPoint point = chart.at(x);
            Matrix moves = MixedPoint.triangles(widths, x).get(term);
            Matrix factor = Matrix.of(k, k, (a, b) -> centre.get(a, b) + errors[a] * moves.get(a, b));
            if (first == second) {
                factor.set(0, 0, held / point.sigma());
            } else {
                double length = Math.abs(Math.sqrt(lifted.get(1, 1)) + errors[1] * moves.get(1, 1));
                factor.set(0, 0, Math.abs(factor.get(0, 0)));
                factor.set(1, 0, held * length);
                factor.set(1, 1, Math.sqrt(1 - held * held) * length);
            }
            return point.with(term, factor.selectRows(undo(order)));
        };
        Matrix sigma = best.covariance(term);
        int size = chart.size() + scales;
        if (first == second) {
            return limits(
                    holding,
                    size,
                    Math.sqrt(sigma.get(first, first)),
                    errors[0] * best.sigma(),
                    0,
                    Double.POSITIVE_INFINITY);
        }
        double correlation = sigma.get(first, second) / Math.sqrt(sigma.get(first, first) * sigma.get(second, second));
        return Double.isNaN(correlation)
                ? new double[] {-1, 1}
                : limits(holding, size, Math.max(-1, Math.min(1, correlation)), 1 / Math.sqrt(own.levels()), -1, 1);
    }

    private static int[] firstThenRest(int count, int first, int second) {
        return IntStream.concat(IntStream.of(first, second), IntStream.range(0, count))
                .distinct()
                .toArray();
    }

    private static int[] undo(int[] order) {
        int[] inverse = new int[order.length];
        for (int k = 0; k < order.length; k++) inverse[order[k]] = k;
        return inverse;
    }

    private double[] limits(Holding holding, int size, double estimate, double error, double lowest, double highest) {
        return new double[] {
            limit(holding, size, estimate, -error, lowest), limit(holding, size, estimate, error, highest)
        };
    }

    /** The bound if the profile does not reach the cutoff before it, and NaN if the profile cannot be followed. */
    private double limit(Holding holding, int size, double estimate, double step, double bound) {
        Basin[] warm = {Basin.origin(size)};
        DoubleUnaryOperator excess = held -> {
            Objective f = model.along(x -> holding.at(held, x));
            // The nudge takes the search off any ridge on which the last one ended.
            Basin found = new Basin(Vectors.map(warm[0].x(), x -> x + 0.02), 0, warm[0].inverse(), false).descend(f);
            if (found.converged()) warm[0] = found;
            return Math.sqrt(Math.max(0, found.value() - least)) - cutoff;
        };
        Brent.Point inner = new Brent.Point(estimate, -cutoff);
        for (double reach = cutoff; reach < 1e4; reach *= 1.6) {
            double held =
                    step < 0 ? Math.max(bound, estimate + reach * step) : Math.min(bound, estimate + reach * step);
            Brent.Point outer = new Brent.Point(held, excess.applyAsDouble(held));
            if (Double.isNaN(outer.y())) return Double.NaN;
            if (outer.y() > 0) {
                return Brent.root(excess, step < 0 ? outer : inner, step < 0 ? inner : outer, 1e-6 * Math.abs(step), 60)
                        .x();
            }
            if (held == bound) break;
            inner = outer;
        }
        return bound;
    }
}
