package epi.model.glm;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.CubicSpline;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The signed root of the rise in deviance as one coefficient is held at a series of values, in increasing order.
 *
 * @param coefficients all of them, in a row for each value
 */
public record Profile(int column, Matrix coefficients, double[] roots) {
    private static final int MOST_STEPS = 9;

    /**
     * Walks each way in steps that are a fifth of the reach, were the deviance quadratic, until the root passes the reach.
     *
     * @param model without aliased columns
     * @param byScore whether Rao's score statistic takes the place of the rise in deviance
     * @param fitter fits a model, given the linear predictor of its neighbour
     */
    public static Profile of(
            Glm model,
            double[] estimates,
            int column,
            double standardError,
            double deviance,
            double dispersion,
            double reach,
            boolean byScore,
            BiFunction<Glm, double[], GlmFit> fitter) {
        double[] held = model.x().column(column);
        Glm others = model.withDesign(model.x().select(Vectors.which(estimates.length, j -> j != column)));
        List<double[]> points = new ArrayList<>(List.of(estimates));
        List<Double> roots = new ArrayList<>(List.of(0.0));
        for (int sign = -1; sign <= 1; sign += 2) {
            double[] eta = model.predictor(estimates);
            double root = 0;
            for (int step = 1; step <= MOST_STEPS && root < reach; step++) {
                double value = estimates[column] + sign * step * reach / 5 * standardError;
                GlmFit fit = refit(
                        others.withOffset(Vectors.of(held.length, i -> model.offsetAt(i) + held[i] * value)),
                        eta,
                        fitter);
                if (fit == null) break;

                eta = fit.eta();
                double rise = (byScore ? score(model.x(), fit) : fit.deviance() - deviance) / dispersion;
                // Observed by bisection: R forgives a fall of up to 0.001.
                if (rise < -1e-3) {
                    throw new ArithmeticException(
                            "profiling has found a better solution, so original fit had not converged");
                }
                root = Math.sqrt(Math.max(0, rise));
                double[] rest = fit.solution().coefficients();
                points.add(
                        sign < 0 ? 0 : points.size(),
                        Vectors.of(estimates.length, j -> j == column ? value : rest[j < column ? j : j - 1]));
                roots.add(sign < 0 ? 0 : roots.size(), sign * root);
            }
        }
        return new Profile(
                column,
                Matrix.ofRows(estimates.length, points),
                roots.stream().mapToDouble(v -> v).toArray());
    }

    private static double score(Design whole, GlmFit held) {
        double[] effects = LeastSquares.once(
                        whole, held.weights(), held.workingResiduals(), Control.DEFAULT.aliasTolerance())
                .effects();
        return Vectors.dot(effects, effects);
    }

    /** Null where the held value admits no valid fit, which ends the profile on that side. */
    private static @Nullable GlmFit refit(Glm model, double[] eta, BiFunction<Glm, double[], GlmFit> fitter) {
        if (model.x().cols() == 0) {
            double[] mu = model.family().link().inverse(model.predictor(new double[0]));
            return Vectors.all(mu, model.family().errors()::allows) ? model.fit() : null;
        }
        try {
            return fitter.apply(model, eta);
        } catch (ArithmeticException infeasible) {
            if (ConstrainedFit.applies(model.family())) return null;
            throw infeasible;
        }
    }

    /** Where the root has this value: on chords of a spline through the profile. NaN if the profile does not get there. */
    public double valueAt(double root) {
        double[] values = coefficients.column(column);
        CubicSpline spline = CubicSpline.fmm(values, roots);
        int count = 3 * values.length;
        double width = (values[values.length - 1] - values[0]) / (count - 1);
        TreeMap<Double, Double> inverse = new TreeMap<>();
        for (int k = 0; k < count; k++) inverse.put(spline.at(values[0] + k * width), values[0] + k * width);
        Map.Entry<Double, Double> below = inverse.floorEntry(root);
        Map.Entry<Double, Double> above = inverse.higherEntry(root);
        if (below == null || above == null) return Double.NaN;
        return below.getValue()
                + (above.getValue() - below.getValue()) * (root - below.getKey()) / (above.getKey() - below.getKey());
    }

    /**
     * Where the signed root of a rise in deviance has a given value, found by rescaling the distance from the estimate.
     * NaN if the rise is undefined on the way, or never gets there.
     */
    public static double limit(double estimate, double standardError, double root, DoubleUnaryOperator rise) {
        double distance = root * standardError;
        for (int iteration = 0; iteration < 100 && Double.isFinite(distance); iteration++) {
            double ratio = Math.abs(root) / Math.sqrt(rise.applyAsDouble(estimate + distance));
            if (Math.abs(ratio - 1) < 1e-8) return estimate + distance;
            distance *= ratio;
        }
        return Double.NaN;
    }
}
