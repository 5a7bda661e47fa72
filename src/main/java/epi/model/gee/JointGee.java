package epi.model.gee;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.Glm;

/** Yan and Fine's three sets of estimating equations, for the coefficients, the scale and the correlation, with their joint sandwich. */
public final class JointGee {
    /** The pattern of the working correlation. */
    public enum Structure {
        INDEPENDENCE,
        EXCHANGEABLE,
        AR1,
        UNSTRUCTURED
    }

    /** The estimates, each with its robust covariance. */
    public record Fit(
            double[] coefficients,
            Means means,
            EstimatingEquations equations,
            double scale,
            double scaleVariance,
            double[] alpha,
            Matrix alphaCovariance,
            boolean converged) {}

    private final Glm model;
    private final Matrix x;
    private final Clusters clusters;
    private final Structure structure;
    private final int occasions;
    private final double[] weights;
    private final double[] alpha;

    public JointGee(Glm model, Clusters clusters, Structure structure) {
        this.model = model;
        this.x = model.x().toMatrix();
        this.clusters = clusters;
        this.structure = structure;
        occasions = clusters.occasions();
        weights = model.response().weights();
        alpha = new double
                [switch (structure) {
                    case INDEPENDENCE -> 0;
                    case EXCHANGEABLE, AR1 -> 1;
                    case UNSTRUCTURED -> occasions * (occasions - 1) / 2;
                }];
    }

    /** As in geepack, a fixed scale is the mean squared Pearson residual at the start, without the weights. */
    public Fit fit(double[] start, boolean fixScale, double epsilon, int maxIterations) {
        double[] beta = start.clone();
        Means means = Means.at(model, beta);
        double scale = fixScale ? Vectors.dot(means.pearson(), means.pearson()) / weights.length : scale(means);
        double change = Double.POSITIVE_INFINITY;
        for (int iteration = 0; iteration < maxIterations && change > epsilon; iteration++) {
            double[] step = equations(means).step();
            for (int j = 0; j < beta.length; j++) beta[j] += step[j];
            means = Means.at(model, beta);
            double next = fixScale ? scale : scale(means);
            change = Math.max(
                    Math.max(Vectors.maxAbs(step), Math.abs(next - scale)), updateAlpha(means.pearson(), next));
            scale = next;
        }
        EstimatingEquations equations = equations(means);
        Matrix onBeta = equations.influence();
        double[] onScale = fixScale ? new double[clusters.count()] : scaleInfluence(means, scale, onBeta);
        Matrix onAlpha = alphaInfluence(means, scale, onBeta, onScale).transpose();
        return new Fit(
                beta,
                means,
                equations,
                scale,
                Vectors.dot(onScale, onScale),
                alpha,
                onAlpha.cross(onAlpha),
                change <= epsilon);
    }

    private EstimatingEquations equations(Means means) {
        return EstimatingEquations.at(
                model, x, clusters, means, structure == Structure.INDEPENDENCE ? null : this::correlation);
    }

    private double scale(Means means) {
        return Vectors.sum(weights.length, i -> weights[i] * means.pearson()[i] * means.pearson()[i])
                / Vectors.sum(weights);
    }

    private int parameter(int first, int second) {
        int low = Math.min(first, second);
        return structure == Structure.UNSTRUCTURED
                ? low * (2 * occasions - low - 1) / 2 + Math.abs(second - first) - 1
                : 0;
    }

    private double correlation(int first, int second) {
        return structure == Structure.AR1
                ? Math.pow(alpha[0], Math.abs(first - second))
                : alpha[parameter(first, second)];
    }

    /** Told of a pair of rows, the parameter that governs it, and that parameter's weighted derivative and misfit. */
    @FunctionalInterface
    private interface Term {
        void add(int cluster, int first, int second, int parameter, double weight, double misfit);
    }

    /** Visits every pair, and returns the information on each parameter. */
    private double[] overPairs(double[] r, double scale, Term term) {
        double[] information = new double[alpha.length];
        if (alpha.length == 0) return information;
        clusters.forEachPair((c, j, k) -> {
            int first = clusters.waves()[j];
            int second = clusters.waves()[k];
            int lag = Math.abs(first - second);
            if (lag == 0 && structure != Structure.EXCHANGEABLE) {
                throw new IllegalArgumentException("a cluster has two observations at the same wave");
            }
            double derivative = structure == Structure.AR1 ? lag * Math.pow(alpha[0], lag - 1) : 1;
            double weight = weights[j] * weights[k] * derivative;
            information[parameter(first, second)] += weight * derivative;
            term.add(c, j, k, parameter(first, second), weight, r[j] * r[k] / scale - correlation(first, second));
        });
        return information;
    }

    private double updateAlpha(double[] r, double scale) {
        double[] step = new double[alpha.length];
        double[] information = overPairs(r, scale, (c, j, k, a, weight, misfit) -> step[a] += weight * misfit);
        for (int a = 0; a < alpha.length; a++) {
            step[a] = information[a] == 0 ? 0 : step[a] / information[a];
            alpha[a] += step[a];
        }
        return Vectors.maxAbs(step);
    }

    /** The derivative of each Pearson residual by its linear predictor. */
    private double[] residualSlopes(Means means) {
        Errors errors = model.family().errors();
        return Vectors.of(weights.length, i -> {
            double mu = means.mu()[i];
            double h = 1e-4 * Math.max(Math.abs(mu), 1e-4);
            double varianceSlope = (errors.variance(mu + h) - errors.variance(mu - h)) / (2 * h);
            return -means.scaledSlope()[i]
                    * (1 + means.pearson()[i] * varianceSlope / (2 * Math.sqrt(errors.variance(mu))));
        });
    }

    private double[] scaleInfluence(Means means, double scale, Matrix onBeta) {
        double[] r = means.pearson();
        double[] slopes = residualSlopes(means);
        // geepack's standard errors show a further division by the standard deviation, which the exact derivative does
        // not have.
        double[] byBeta = model.x()
                .cross(Vectors.of(
                        r.length,
                        i -> 2
                                * weights[i]
                                * r[i]
                                * slopes[i]
                                / Math.sqrt(model.family().errors().variance(means.mu()[i]))));
        double total = Vectors.sum(weights);
        return Vectors.of(clusters.count(), c -> {
            int first = clusters.starts()[c];
            double own = Vectors.sum(clusters.size(c), j -> weights[first + j] * (r[first + j] * r[first + j] - scale));
            return (own + Vectors.dot(byBeta, onBeta.column(c))) / total;
        });
    }

    private Matrix alphaInfluence(Means means, double scale, Matrix onBeta, double[] onScale) {
        double[] r = means.pearson();
        double[] slopes = residualSlopes(means);
        Matrix own = Matrix.zeros(alpha.length, clusters.count());
        Matrix byBeta = Matrix.zeros(alpha.length, x.cols());
        double[] byScale = new double[alpha.length];
        double[] information = overPairs(r, scale, (c, j, k, a, weight, misfit) -> {
            own.add(a, c, weight * misfit);
            byScale[a] -= weight * r[j] * r[k] / (scale * scale);
            // As geepack's standard errors show, the slope of each mean goes with that row's own residual rather than
            // its partner's.
            double first = slopes[j] * r[k] + means.scaledSlope()[j] * (r[k] - r[j]);
            double second = slopes[k] * r[j] + means.scaledSlope()[k] * (r[j] - r[k]);
            for (int b = 0; b < x.cols(); b++) {
                byBeta.add(a, b, weight * (first * x.get(j, b) + second * x.get(k, b)) / scale);
            }
        });
        Matrix throughBeta = byBeta.times(onBeta);
        return Matrix.of(
                alpha.length,
                clusters.count(),
                (a, c) -> (own.get(a, c) + throughBeta.get(a, c) + byScale[a] * onScale[c]) / information[a]);
    }
}
