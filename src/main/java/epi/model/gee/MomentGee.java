package epi.model.gee;

import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Glm;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Liang and Zeger's estimating equations, with moment estimates of the scale and the working correlation. */
public record MomentGee(
        double[] coefficients,
        Means means,
        double scale,
        Matrix correlation,
        EstimatingEquations equations,
        int iterations,
        boolean converged) {
    /** The pattern of the working correlation. */
    public enum Structure {
        INDEPENDENCE,
        FIXED,
        STATIONARY,
        NON_STATIONARY,
        EXCHANGEABLE,
        AUTOREGRESSIVE,
        UNSTRUCTURED
    }

    /** The lags count for the stationary, non-stationary and autoregressive patterns; the matrix for the fixed one. */
    public record Settings(
            Structure structure,
            int lags,
            Matrix fixed,
            @Nullable Double fixedScale,
            double tolerance,
            int maxIterations) {}

    public static MomentGee fit(Glm model, Clusters clusters, double[] start, Settings settings) {
        Matrix x = model.x().toMatrix();
        double[] beta = start.clone();
        int iterations = 0;
        boolean converged = false;
        Matrix correlation = Matrix.identity(clusters.occasions());
        while (true) {
            Means means = Means.at(model, beta);
            double[] pearson = Vectors.of(
                    x.rows(),
                    i -> means.pearson()[i] * Math.sqrt(model.response().weights()[i]));
            double scale = Vectors.dot(pearson, pearson) / (x.rows() - x.cols());
            boolean finished = converged || iterations == settings.maxIterations();
            if (!finished) correlation = correlation(clusters, pearson, scale, x.cols(), settings);
            EstimatingEquations equations = EstimatingEquations.at(
                    model,
                    x,
                    clusters,
                    means,
                    settings.structure() == Structure.INDEPENDENCE ? null : correlation::get);
            if (finished) {
                return new MomentGee(
                        beta,
                        means,
                        Objects.requireNonNullElse(settings.fixedScale(), scale),
                        correlation,
                        equations,
                        iterations,
                        converged);
            }
            double[] step = equations.step();
            converged = true;
            for (int j = 0; j < beta.length; j++) {
                beta[j] += step[j];
                converged &= Math.abs(step[j]) <= settings.tolerance() * Math.abs(beta[j]) + 1e-14;
            }
            iterations++;
        }
    }

    private static Matrix correlation(Clusters clusters, double[] r, double scale, int parameters, Settings settings) {
        int size = clusters.occasions();
        int lags = settings.lags();
        return switch (settings.structure()) {
            case INDEPENDENCE -> Matrix.identity(size);
            case FIXED -> settings.fixed();
            case EXCHANGEABLE -> {
                double[] sums = new double[2];
                clusters.forEachPair((c, j, k) -> {
                    sums[0] += r[j] * r[k];
                    sums[1]++;
                });
                yield Matrix.of(size, size, (j, k) -> j == k ? 1 : sums[0] / (sums[1] - parameters) / scale);
            }
            case STATIONARY, AUTOREGRESSIVE -> {
                double[] byLag = autocorrelations(clusters, r, lags, settings.structure() == Structure.AUTOREGRESSIVE);
                yield Matrix.of(size, size, (j, k) -> byLag[Math.abs(j - k)]);
            }
            case NON_STATIONARY, UNSTRUCTURED -> {
                Matrix products = Matrix.zeros(size, size);
                clusters.forEachPair((c, j, k) -> products.add(clusters.waves()[j], clusters.waves()[k], r[j] * r[k]));
                double squares = lagProducts(clusters, r, 0);
                int reach = settings.structure() == Structure.UNSTRUCTURED ? size : lags;
                yield Matrix.of(
                        size,
                        size,
                        (j, k) -> j == k
                                ? 1
                                : Math.abs(j - k) > reach ? 0 : products.get(Math.min(j, k), Math.max(j, k)) / squares);
            }
        };
    }

    private static double[] autocorrelations(Clusters clusters, double[] r, int lags, boolean extend) {
        if (Vectors.any(clusters.sizes(), size -> size <= lags)) {
            throw new IllegalArgumentException(
                    "with Mv = " + lags + " every cluster must have at least " + (lags + 1) + " observations");
        }
        double[] byLag = Vectors.of(
                clusters.occasions(),
                lag -> lag > lags ? 0 : lagProducts(clusters, r, lag) / lagProducts(clusters, r, 0));
        if (extend) {
            double[] yuleWalker = Lu.of(Matrix.of(lags, lags, (j, k) -> byLag[Math.abs(j - k)]))
                    .solve(Arrays.copyOfRange(byLag, 1, lags + 1));
            for (int lag = lags + 1; lag < byLag.length; lag++) {
                for (int k = 0; k < lags; k++) byLag[lag] += yuleWalker[k] * byLag[lag - 1 - k];
            }
        }
        return byLag;
    }

    /** The sum over clusters of the mean product of residuals this far apart. */
    private static double lagProducts(Clusters clusters, double[] r, int lag) {
        return Vectors.sum(
                clusters.count(),
                c -> Vectors.dot(r, clusters.starts()[c], r, clusters.starts()[c] + lag, clusters.size(c) - lag)
                        / (clusters.size(c) - lag));
    }
}
