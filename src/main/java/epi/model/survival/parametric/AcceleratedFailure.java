package epi.model.survival.parametric;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.model.design.Design;
import epi.model.survival.Cox;
import epi.model.survival.PenalisedCox;
import epi.model.survival.RadixOrder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Regression for a response known to lie between two bounds, which are equal if it was observed and may be infinite.
 * The parameters are the coefficients and then, unless the scale is fixed, the log scale of each stratum.
 *
 * @param fixedScale 0 if the scale is to be estimated
 */
public record AcceleratedFailure(
        ErrorLaw law,
        double[] lower,
        double[] upper,
        double[] weights,
        double[] offset,
        int[] strata,
        double fixedScale) {

    /** A fitted model; aliased columns have variance zero. */
    public record Fit(double[] parameters, Matrix variance, double logLikelihood, int iterations, boolean converged) {}

    public AcceleratedFailure withStrata(int[] others) {
        return new AcceleratedFailure(law, lower, upper, weights, offset, others, fixedScale);
    }

    /** One record's log-likelihood, and its derivatives in the location (m) and the log scale (s). */
    public record Share(double value, double m, double mm, double s, double ss, double ms) {}

    public int scales() {
        return fixedScale > 0 ? 0 : RadixOrder.groupCount(strata);
    }

    public Share share(int row, double location, double scale) {
        if (lower[row] == upper[row]) {
            double z = (lower[row] - location) / scale;
            double a = law.slope(z);
            double b = law.curvature(z);
            return new Share(
                    law.logDensity(z) - Math.log(scale),
                    -a / scale,
                    b / (scale * scale),
                    -z * a - 1,
                    z * (a + z * b),
                    (a + z * b) / scale);
        }
        double low = (lower[row] - location) / scale;
        double high = (upper[row] - location) / scale;
        boolean left = !(low > 0) && high != Double.POSITIVE_INFINITY;
        double near = law.logTail(left ? high : low, left);
        double value = near + Math.log1p(-Math.exp(law.logTail(left ? low : high, left) - near));
        double[] sums = new double[5];
        addBound(high, 1, value, sums);
        addBound(low, -1, value, sums);
        double m = -sums[0] / scale;
        double s = -sums[2];
        return new Share(
                value, m, sums[1] / (scale * scale) - m * m, s, sums[4] - s * (1 + s), sums[3] / scale - m * (1 + s));
    }

    private void addBound(double z, int sign, double logProbability, double[] sums) {
        if (Double.isInfinite(z)) return;
        double f = sign * Math.exp(law.logDensity(z) - logProbability);
        double slope = f * law.slope(z);
        sums[0] += f;
        sums[1] += slope;
        sums[2] += z * f;
        sums[3] += z * slope;
        sums[4] += z * z * slope;
    }

    /** A stand-in for the response: the bound that is finite, or the middle of the two. */
    public double response(int row) {
        if (Double.isInfinite(lower[row])) return upper[row];
        return Double.isInfinite(upper[row]) ? lower[row] : (lower[row] + upper[row]) / 2;
    }

    /** The location at which an interval is most probable; otherwise the response. */
    public double bestLocation(int row, double scale) {
        double width = (upper[row] - lower[row]) / scale;
        if (!law.equals(ErrorLaws.EXTREME) || width == 0 || Double.isInfinite(width)) return response(row);
        return lower[row] - scale * Math.log(width / Math.expm1(width));
    }

    /** A generous guess at the log scales, since Newton's method is safer coming down. */
    public double[] initialLogScales() {
        int n = lower.length;
        double total = Vectors.sum(weights);
        double mean = Vectors.sum(n, i -> weights[i] * response(i)) / total;
        double variance = Vectors.sum(n, i -> weights[i] * Math.pow(response(i) - mean, 2)) / total;
        return Vectors.filled(scales(), Math.log(4 * variance / law.variance()) / 2);
    }

    /** Starting parameters, by one scoring step from a perfect fit. */
    public double[] start(Design x, double[] logScales) {
        double[] w = new double[lower.length];
        double[] target = new double[lower.length];
        for (int i = 0; i < w.length; i++) {
            Share share = share(i, response(i), fixedScale > 0 ? fixedScale : Math.exp(logScales[strata[i]]));
            w[i] = -share.mm * weights[i];
            target[i] = w[i] * (response(i) - offset[i]) + weights[i] * share.m;
        }
        double[] beta = Cholesky.dropping(x.gram(w), 1e-10).solve(x.cross(target));
        return Vectors.of(beta.length + logScales.length, j -> j < beta.length ? beta[j] : logScales[j - beta.length]);
    }

    public Share[] shares(Design x, double[] parameters) {
        double[] eta = x.times(parameters);
        Share[] shares = new Share[eta.length];
        Arrays.setAll(
                shares,
                i -> share(
                        i,
                        eta[i] + offset[i],
                        fixedScale > 0 ? fixedScale : Math.exp(parameters[x.cols() + strata[i]])));
        return shares;
    }

    /** With {@code outer}, the information is the sum of squared scores, which is never indefinite. */
    private Derivatives derivatives(Design x, Share[] shares, boolean outer) {
        int n = shares.length;
        int p = x.cols();
        Matrix gram = x.gram(Vectors.of(n, i -> weights[i] * (outer ? shares[i].m * shares[i].m : -shares[i].mm)));
        Matrix mixed = x.crossByGroup(
                Vectors.of(n, i -> weights[i] * (outer ? shares[i].m * shares[i].s : -shares[i].ms)),
                strata,
                RadixOrder.groupCount(strata));
        int size = p + scales();
        Matrix information = Matrix.of(
                size,
                size,
                (i, j) -> Math.max(i, j) < p
                        ? gram.get(i, j)
                        : Math.min(i, j) < p ? mixed.get(Math.max(i, j) - p, Math.min(i, j)) : 0);
        double[] score = Arrays.copyOf(x.cross(Vectors.of(n, i -> weights[i] * shares[i].m)), size);
        for (int i = 0; i < n && size > p; i++) {
            int at = p + strata[i];
            score[at] += weights[i] * shares[i].s;
            information.add(at, at, weights[i] * (outer ? shares[i].s * shares[i].s : -shares[i].ss));
        }
        return new Derivatives(Vectors.sum(n, i -> weights[i] * shares[i].value), score, information);
    }

    /** The design with zeros, which a fit takes as aliased, for each column that adds less than this much information once standardised. */
    public Design withoutWeakColumns(Design x, double[] parameters, double least) {
        int[] columns = Vectors.range(x.cols());
        Cholesky factor = Cholesky.dropping(
                derivatives(x, shares(x, parameters), false).information().select(columns, columns), 1e-10);
        Matrix values = x.toMatrix();
        boolean[] weak = new boolean[x.cols()];
        for (int k = 0; k < factor.rank(); k++) {
            double[] column = values.column(factor.kept()[k]);
            double variance = Vectors.variance(column);
            weak[factor.kept()[k]] = Math.pow(factor.upper().get(k, k), 2) < least * variance;
        }
        return Design.of(Matrix.of(x.rows(), x.cols(), (i, j) -> weak[j] ? 0 : values.get(i, j)));
    }

    public Fit fit(Design x, double[] initial, int limit, double tolerance) {
        return fit(x, initial, limit, tolerance, null);
    }

    /** With penalties, whose weights are found by their own searches. */
    public PenalisedCox fit(Design x, double[] initial, List<PenalisedCox.Penalty> terms, int limit, double tolerance) {
        return PenalisedCox.of(
                (start, penalty) -> {
                    Fit fit = fit(x, start, limit, tolerance, penalty);
                    return new Cox.Fit(
                            fit.parameters,
                            fit.variance,
                            Double.NaN,
                            fit.logLikelihood,
                            Double.NaN,
                            fit.iterations,
                            fit.converged,
                            new int[0]);
                },
                initial,
                Double.NaN,
                terms);
    }

    private Fit fit(Design x, double[] initial, int limit, double tolerance, @Nullable Matrix penalty) {
        int rank = Cholesky.dropping(x.gram(weights), 1e-10).rank() + scales();
        Newton.Summit top = new Newton(
                trial -> derivatives(x, shares(x, trial), false).less(penalty, trial), tolerance, 1e-10) {
            @Override
            protected double[] direction(double[] parameters, Derivatives at) {
                Cholesky factor = at.factor(1e-10);
                return factor.rank() >= rank
                        ? factor.solve(at.score())
                        : derivatives(x, shares(x, parameters), true)
                                .less(penalty, parameters)
                                .step();
            }

            @Override
            protected boolean isSettled(Trial trial) {
                return trial.cuts() == 0 && Math.abs(trial.gain()) <= tolerance * Math.max(1, Math.abs(trial.after()));
            }

            @Override
            protected double[] shortened(Trial lost) {
                return inThirds(x, lost.from(), lost.step(), lost.before(), lost.cuts() == 0);
            }
        }.maximise(initial, derivatives(x, shares(x, initial), false).less(penalty, initial), limit);
        return new Fit(
                top.x(), top.at().factor(1e-10).inverse(), top.at().logLikelihood(), top.iterations(), top.converged());
    }

    /** Cuts a step to a third, up to five times, until it gains; at first no scale may fall more than threefold.
     * Thirds give the counts of iterations that R is seen to print, and halves do not. Five is our own choice:
     * in 150 fits from poor starts, limits of 4, 5, 6 and 30 matched R's count of iterations equally often. */
    private double[] inThirds(Design x, double[] from, double[] step, double toBeat, boolean first) {
        double[] shorter = step.clone();
        for (int cut = 0; cut < 5; cut++) {
            for (int j = 0; j < shorter.length; j++) {
                shorter[j] /= 3;
                if (first && cut == 0 && j >= x.cols()) shorter[j] = Math.max(shorter[j], -Math.log(3));
            }
            Share[] shares = shares(x, Vectors.along(from, shorter, 1));
            if (Vectors.sum(shares.length, i -> weights[i] * shares[i].value) >= toBeat) break;
        }
        return shorter;
    }
}
