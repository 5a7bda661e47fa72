package epi.model.additive;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Irls;
import epi.model.glm.StandardErrors;
import epi.model.glm.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A criterion as a function of the logarithms of the free smoothing parameters, with the derivatives of Wood (2011), for a model whose
 * penalties are diagonal. It is evaluated exactly, by a penalised fit, or on the quadratic approximation about one fit, which does not
 * touch the data.
 */
final class SmoothnessSurface {
    private final Glm model;
    private final SmoothnessCriterion criterion;
    private final double[] fixed;
    private final List<double[]> free;
    private final @Nullable SaturatedLikelihood saturated;
    private final int[] penalised;
    private final int rows;

    /** Data without noise would otherwise leave a deviance that is all rounding. */
    private final double leastDeviance;

    /** The deviance about some coefficients, as deviance - 2 score'd + d' information d. */
    record Quadratic(double[] beta, double deviance, double[] score, Matrix information) {}

    /**
     * The criterion in the units of a log-likelihood.
     *
     * @param drifts the derivatives of the coefficients by each parameter
     */
    record Height(
            double[] rho,
            double value,
            double[] gradient,
            double scale,
            Quadratic about,
            List<double[]> drifts,
            double edf) {}

    /** A height that comes from a fit. */
    record Exact(Height height, GlmFit fit, double[] weights) {}

    /** The penalty is the fixed diagonal plus each free one times its parameter. */
    SmoothnessSurface(Glm model, SmoothnessCriterion criterion, double[] fixed, List<double[]> free) {
        this.model = model;
        this.criterion = criterion;
        this.fixed = fixed;
        this.free = free;
        saturated = criterion.isLikelihood() ? new SaturatedLikelihood(model) : null;
        double[] any = ridge(new double[free.size()]);
        penalised = Vectors.which(any.length, j -> any[j] > 0);
        rows = model.x().rows();
        leastDeviance = isQuadratic()
                ? 1e-14 * model.deviance(Vectors.filled(rows, model.response().weightedMean()))
                : 0;
    }

    Glm model() {
        return model;
    }

    boolean isQuadratic() {
        return model.family().errors() == StandardErrors.GAUSSIAN && WeightSlopes.isCanonical(model.family());
    }

    double[] ridge(double[] rho) {
        double[] ridge = fixed;
        for (int k = 0; k < rho.length; k++) ridge = Vectors.along(ridge, free.get(k), Math.exp(rho[k]));
        return ridge;
    }

    /** Null if there is no valid fit from this start. */
    @Nullable
    Exact exact(double[] rho, Start start) {
        double[] ridge = ridge(rho);
        GlmFit fit = new Irls(model, ridge).run(start, (iteration, deviance) -> {});
        if (fit == null) return null;
        WeightSlopes weights = WeightSlopes.of(model, fit.eta(), fit.mu());
        Design x = model.x();
        Matrix expected = x.gram(weights.expected());
        Matrix observed = WeightSlopes.isCanonical(model.family()) ? expected : x.gram(weights.observed());
        // Far from the data, observed information need not be positive.
        boolean usable = factor(observed, ridge).rank() == ridge.length;
        double[] slopes = criterion.isLikelihood() && usable ? weights.observedSlope() : weights.expectedSlope();
        double[] beta = fit.solution().coefficients();
        Height height = height(
                rho,
                new Quadratic(beta, fit.deviance(), Vectors.product(ridge, beta), expected),
                usable ? observed : expected,
                null,
                isQuadratic() ? null : drift -> x.gram(Vectors.product(slopes, x.times(drift))));
        return new Exact(height, fit, weights.expected());
    }

    Height approximate(double[] rho, Quadratic about) {
        double[] ridge = ridge(rho);
        Cholesky factor = factor(about.information, ridge);
        double[] beta = factor.solve(Vectors.along(about.score, about.information.times(about.beta), 1));
        double[] move = Vectors.along(beta, about.beta, -1);
        double deviance = about.deviance - 2 * Vectors.dot(about.score, move) + about.information.quadraticForm(move);
        return height(
                rho,
                new Quadratic(beta, deviance, Vectors.product(ridge, beta), about.information),
                about.information,
                factor,
                null);
    }

    static Cholesky factor(Matrix information, double[] ridge) {
        Matrix sum = information.copy();
        for (int j = 0; j < ridge.length; j++) sum.add(j, j, ridge[j]);
        return Cholesky.dropping(sum, 1e-15);
    }

    /** The change is that of the information along a change of the coefficients; null if there is none. */
    private Height height(
            double[] rho,
            Quadratic at,
            Matrix observed,
            @Nullable Cholesky known,
            @Nullable Function<double[], Matrix> change) {
        double[] ridge = ridge(rho);
        int p = ridge.length;
        Cholesky newton = known != null ? known : factor(observed, ridge);
        Cholesky factor = criterion.isLikelihood() || Arrays.equals(observed.data(), at.information.data())
                ? newton
                : factor(at.information, ridge);
        Matrix inverse = factor.inverse();
        double edf = p - Vectors.dot(inverse.diagonal(), ridge);
        List<double[]> shares = new ArrayList<>();
        List<double[]> drifts = new ArrayList<>();
        for (int k = 0; k < rho.length; k++) {
            shares.add(Vectors.along(new double[p], free.get(k), Math.exp(rho[k])));
            drifts.add(Vectors.map(newton.solve(Vectors.product(shares.get(k), at.beta)), value -> -value));
        }
        // The derivative of a trace by a parameter, through its penalty and through the weights.
        ToDoubleBiFunction<Matrix, Integer> trace = (a, k) -> Vectors.dot(a.diagonal(), shares.get(k))
                + (change == null
                        ? 0
                        : Vectors.dot(a.data(), change.apply(drifts.get(k)).data()));
        double gamma = criterion.gamma();
        double deviance = Math.max(at.deviance, 0) + leastDeviance;
        double value;
        double scale;
        double[] gradient;
        if (saturated != null) {
            boolean restricted = criterion.kind() == SmoothnessCriterion.Kind.REML;
            Cholesky integrated = restricted
                    ? newton
                    : factor(observed.select(penalised, penalised), Vectors.select(ridge, penalised));
            Matrix spread = restricted ? inverse : Matrix.zeros(p, p).withBlock(penalised, integrated.inverse());
            double total = deviance + Vectors.dot(at.beta, at.score);
            int flat = restricted ? p - penalised.length : 0;
            double phi = criterion.knowsScale() ? criterion.scale() : saturated.bestScale(total, flat * gamma);
            scale = phi;
            value = (total / (2 * phi) - saturated.at(phi)) / gamma
                    + Vectors.sum(Vectors.map(integrated.upper().diagonal(), Math::log))
                    - Vectors.sum(penalised.length, j -> Math.log(ridge[penalised[j]])) / 2
                    - flat * Math.log(2 * Math.PI * phi / gamma) / 2;
            gradient = Vectors.of(
                    rho.length,
                    k -> (Vectors.dot(at.beta, Vectors.product(shares.get(k), at.beta)) / (phi * gamma)
                                    + trace.applyAsDouble(spread, k)
                                    - Vectors.sum(
                                            penalised.length, j -> shares.get(k)[penalised[j]] / ridge[penalised[j]]))
                            / 2);
        } else {
            Matrix shrunk = inverse.cross(Matrix.of(p, p, (i, j) -> ridge[i] * inverse.get(i, j)));
            double left = rows - gamma * edf;
            scale = criterion.knowsScale() ? criterion.scale() : deviance / rows;
            double perDf = criterion.knowsScale() ? gamma : gamma * rows / left;
            if (criterion.knowsScale()) {
                value = deviance / (2 * scale) + gamma * edf;
            } else {
                value = left > 0 ? rows * Math.log(rows * deviance / (left * left)) / 2 : Double.POSITIVE_INFINITY;
            }
            double phi = scale;
            gradient = Vectors.of(
                    rho.length,
                    k -> -Vectors.dot(at.score, drifts.get(k)) / phi
                            + perDf
                                    * (trace.applyAsDouble(shrunk, k)
                                            - Vectors.dot(inverse.diagonal(), shares.get(k))));
        }
        boolean valid = newton.rank() == p && !Double.isNaN(value) && Vectors.allFinite(gradient);
        return new Height(rho, valid ? value : Double.POSITIVE_INFINITY, gradient, scale, at, drifts, edf);
    }
}
