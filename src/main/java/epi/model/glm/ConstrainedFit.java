package epi.model.glm;

import epi.math.linear.Cholesky;
import epi.math.linear.Vectors;
import epi.model.design.LeastSquares;
import epi.model.design.Solution;
import epi.model.glm.GlmFit.Event;
import java.util.EnumSet;
import java.util.Set;

/**
 * The maximum of the likelihood over the coefficients that keep every fitted value valid, for links that do not see to that
 * themselves. It follows the path of a logarithmic barrier by Newton's method, so that every iterate is strictly valid.
 */
public final class ConstrainedFit {
    private static final double LAST_BARRIER = 1e-11;
    private static final int MOST_STEPS = 60;
    private static final double SOLVER_TOLERANCE = 1e-14;
    private static final double BOUNDARY = 1e-5;

    private final Glm model;
    private final StandardLink link;
    private final Errors errors;
    private final double[] y;
    private final double[] prior;
    private final int n;
    private final double low;
    private final double high;
    private int steps;

    private ConstrainedFit(Glm model, StandardLink link) {
        this.model = model;
        this.link = link;
        errors = model.family().errors();
        y = model.response().y();
        prior = model.response().weights();
        n = y.length;
        low = link == StandardLink.LOG ? Double.NEGATIVE_INFINITY : 0;
        high = errors == StandardErrors.BINOMIAL ? link.eta(1) : Double.POSITIVE_INFINITY;
    }

    /** Whether the family's valid linear predictors are an interval with an end. */
    public static boolean applies(Family family) {
        Link link = family.link();
        if (family.errors() == StandardErrors.GAUSSIAN) return false;
        if (link == StandardLink.IDENTITY || link == StandardLink.SQRT) return true;
        if (family.errors() == StandardErrors.BINOMIAL) return link == StandardLink.LOG;
        return link == StandardLink.INVERSE || link == StandardLink.INVERSE_SQUARE;
    }

    public static GlmFit of(Glm model) {
        if (!applies(model.family())) throw noValidCoefficients();
        double[] ones = Vectors.filled(model.x().rows(), 1);
        int[] kept = LeastSquares.once(model.x(), model.response().weights(), ones, 1e-9)
                .kept();
        return new ConstrainedFit(model.withDesign(model.x().select(kept)), (StandardLink)
                        model.family().link())
                .maximise(model, kept);
    }

    private static ArithmeticException noValidCoefficients() {
        return new ArithmeticException("no valid set of coefficients has been found: please supply starting values");
    }

    private GlmFit maximise(Glm whole, int[] kept) {
        double[] beta = interiorPoint();
        double[] change = new double[beta.length];
        boolean converged = false;
        for (double barrier = 0.1; barrier > LAST_BARRIER / 2; barrier /= 10) converged = centre(beta, barrier, change);
        double[] eta = model.predictor(beta);
        double[] mu = link.inverse(eta);
        double[] weights =
                Vectors.of(n, i -> prior[i] * Math.pow(link.slopeAt(eta[i], mu[i]), 2) / errors.variance(mu[i]));
        double[] working = model.x().times(beta);
        Solution information = solve(weights, working);
        Set<Event> events = EnumSet.of(Event.CONSTRAINED);
        if (!converged || information.rank() < kept.length) events.add(Event.NOT_CONVERGED);
        double scale = errors == StandardErrors.BINOMIAL ? 1 : Vectors.maxAbs(eta);
        if (Vectors.any(n, i -> Math.min(eta[i] - low, high - eta[i]) < BOUNDARY * scale && needsBarrier(i))) {
            events.add(Event.ON_BOUNDARY);
        }
        double[] coefficients = new double[whole.x().cols()];
        double[] lastStep = new double[coefficients.length];
        int[] estimated = information.kept().clone();
        for (int k = 0; k < kept.length; k++) {
            coefficients[kept[k]] = beta[k];
            lastStep[kept[k]] = change[k];
        }
        for (int k = 0; k < estimated.length; k++) estimated[k] = kept[estimated[k]];
        return new GlmFit(
                whole,
                new Solution(coefficients, estimated, information.triangle()),
                eta,
                mu,
                weights,
                working,
                model.deviance(mu),
                steps,
                lastStep,
                events);
    }

    private Solution solve(double[] weights, double[] response) {
        return LeastSquares.once(model.x(), weights, response, SOLVER_TOLERANCE);
    }

    /** Moves a constant predictor towards the column space, in the metric of the barrier, until its projection is valid. */
    private double[] interiorPoint() {
        double total = Vectors.sum(prior);
        double[] eta = Vectors.filled(n, link.eta((model.response().weightedMean() * total + 0.5) / (total + 1)));
        for (int attempt = 0; attempt < MOST_STEPS; attempt++) {
            double[] weights = Vectors.of(n, i -> Math.pow(eta[i] - low, -2) + Math.pow(high - eta[i], -2));
            double[] beta = solve(weights, Vectors.of(n, i -> eta[i] - model.offsetAt(i)))
                    .coefficients();
            double[] target = model.predictor(beta);
            double[] direction = Vectors.of(n, i -> target[i] - eta[i]);
            double room = room(eta, direction);
            if (room > 1.01) return beta;
            for (int i = 0; i < n; i++) eta[i] += 0.8 * room * direction[i];
        }
        throw noValidCoefficients();
    }

    /** The multiple of a direction at which the first row becomes invalid. */
    private double room(double[] eta, double[] direction) {
        double room = Double.POSITIVE_INFINITY;
        for (int i = 0; i < n; i++) {
            if (direction[i] != 0) room = Math.min(room, ((direction[i] > 0 ? high : low) - eta[i]) / direction[i]);
        }
        return room;
    }

    private boolean needsBarrier(int i) {
        return barsLow(i) || barsHigh(i);
    }

    /** The likelihood itself keeps a row away from an end, unless its outcome is there. */
    private boolean barsLow(int i) {
        return Double.isFinite(low)
                && (y[i] == 0 || prior[i] == 0 || link == StandardLink.INVERSE_SQUARE || link == StandardLink.INVERSE);
    }

    private boolean barsHigh(int i) {
        return Double.isFinite(high) && (y[i] == 1 || prior[i] == 0);
    }

    private double objective(double[] eta, double barrier) {
        return Vectors.sum(
                n,
                i -> prior[i] * errors.deviance(y[i], link.mean(eta[i])) / 2
                        - barrier
                                * ((barsLow(i) ? Math.log(eta[i] - low) : 0)
                                        + (barsHigh(i) ? Math.log(high - eta[i]) : 0)));
    }

    private boolean centre(double[] beta, double barrier, double[] lastStep) {
        for (int attempt = 0; attempt < MOST_STEPS; attempt++) {
            double[] eta = model.predictor(beta);
            double[] curvature = new double[n];
            double[] score = new double[n];
            for (int i = 0; i < n; i++) differentiate(i, eta[i], barrier, score, curvature);
            // Solved from the score itself: dividing it by a curvature near zero would swamp the other rows.
            Solution curved = solve(curvature, score);
            double[] step = new Cholesky(curved.triangle(), curved.kept(), beta.length)
                    .solve(model.x().cross(score));
            double[] direction = model.x().times(step);
            double gain = Vectors.sum(n, i -> curvature[i] * direction[i] * direction[i]);
            double before = objective(eta, barrier);
            double noise = 1e-13 * (1 + Math.abs(before));
            double length = Math.min(1, 0.95 * room(eta, direction));
            while (length > 1e-12
                    && !(objective(Vectors.along(eta, direction, length), barrier)
                            <= before - 1e-4 * length * gain + noise)) {
                length /= 2;
            }
            if (length <= 1e-12) return gain < 1e-6;
            double[] next = Vectors.along(beta, step, length);
            double[] reached = model.predictor(next);
            // Rounding can cross a boundary that the step only approaches.
            if (Vectors.any(n, i -> !(reached[i] > low && reached[i] < high && errors.allows(link.mean(reached[i]))))) {
                return gain < 1e-6;
            }
            for (int j = 0; j < beta.length; j++) lastStep[j] = next[j] - beta[j];
            System.arraycopy(next, 0, beta, 0, beta.length);
            steps++;
            if (gain < Math.max(0.1 * barrier, noise)) return true;
        }
        return false;
    }

    private void differentiate(int i, double eta, double barrier, double[] score, double[] curvature) {
        double mu = link.mean(eta);
        double slope = link.slopeAt(eta, mu);
        double below = barsLow(i) ? 1 / (eta - low) : 0;
        double above = barsHigh(i) ? 1 / (high - eta) : 0;
        score[i] = prior[i] * (y[i] - mu) / errors.variance(mu) * slope + barrier * (below - above);

        curvature[i] =
                Math.max(1e-14, prior[i] * information(y[i], mu, slope) + barrier * (below * below + above * above));
    }

    /** Observed where the likelihood is concave, since expected information is infinite at the boundary; otherwise expected. */
    private double information(double outcome, double mu, double slope) {
        double other = (1 - outcome) / ((1 - mu) * (1 - mu));
        if (errors == StandardErrors.BINOMIAL && link == StandardLink.LOG) return mu * other;
        if (errors == StandardErrors.BINOMIAL && link == StandardLink.IDENTITY) return outcome / (mu * mu) + other;
        if (errors == StandardErrors.POISSON && link == StandardLink.IDENTITY) return outcome / (mu * mu);
        if (errors == StandardErrors.POISSON && link == StandardLink.SQRT) return 2 + 2 * outcome / mu;
        return slope * slope / errors.variance(mu);
    }
}
