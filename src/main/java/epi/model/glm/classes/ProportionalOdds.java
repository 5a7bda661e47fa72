package epi.model.glm.classes;

import epi.math.distribution.Normal;
import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.model.design.Design;
import epi.model.glm.Profile;
import java.util.Arrays;
import java.util.List;

/**
 * Regression for ordered classes, in which P(class ≤ k) = F(cut k − xβ), fitted by Newton's method.
 *
 * @param x of full rank, without an intercept
 * @param classes from 0 to the number of cuts, each with some weight
 */
public record ProportionalOdds(Design x, int[] classes, int cuts, double[] weights, double[] offset, Latent latent) {
    private static final int MOST_ITERATIONS = 25;
    private static final double TOLERANCE = 1e-9;

    /** The distribution F. Each has a log-concave density, so the likelihood has a single maximum. */
    public enum Latent {
        LOGISTIC,
        PROBIT,
        LOGLOG,
        CLOGLOG;

        double below(double z) {
            return switch (this) {
                case LOGISTIC -> 1 / (1 + Math.exp(-z));
                case PROBIT -> Normal.STANDARD.cdf(z);
                case LOGLOG -> Math.exp(-Math.exp(-z));
                case CLOGLOG -> -Math.expm1(-Math.exp(z));
            };
        }

        double above(double z) {
            return (this == LOGLOG ? CLOGLOG : this == CLOGLOG ? LOGLOG : this).below(-z);
        }

        double density(double z) {
            if (Double.isInfinite(z)) return 0;
            return switch (this) {
                case LOGISTIC -> below(z) * above(z);
                case PROBIT -> Normal.STANDARD.density(z);
                case LOGLOG -> Math.exp(-z - Math.exp(-z));
                case CLOGLOG -> Math.exp(z - Math.exp(z));
            };
        }

        double densitySlope(double z) {
            double density = density(z);
            return density == 0
                    ? 0
                    : density
                            * switch (this) {
                                case LOGISTIC -> -Math.tanh(z / 2);
                                case PROBIT -> -z;
                                case LOGLOG -> Math.expm1(-z);
                                case CLOGLOG -> -Math.expm1(z);
                            };
        }

        /** The probability of a class, taken from the tail in which it loses no digits. */
        public double probability(double[] cuts, int k, double eta) {
            double lower = cut(cuts, k - 1) - eta;
            double upper = cut(cuts, k) - eta;
            return lower > 0 ? above(lower) - above(upper) : below(upper) - below(lower);
        }
    }

    /** The information is over the coefficients and then the cuts. */
    public record Fit(double[] coefficients, double[] cuts, double deviance, Matrix information, boolean converged) {}

    private static double cut(double[] cuts, int k) {
        return k < 0 ? Double.NEGATIVE_INFINITY : k < cuts.length ? cuts[k] : Double.POSITIVE_INFINITY;
    }

    public double[] predictor(double[] coefficients) {
        double[] product = x.times(coefficients);
        return Vectors.of(product.length, i -> product[i] + offset[i]);
    }

    private double[] coefficientsIn(double[] parameters) {
        return Arrays.copyOf(parameters, x.cols());
    }

    private double[] cutsIn(double[] parameters) {
        return Arrays.copyOfRange(parameters, x.cols(), parameters.length);
    }

    /** NaN where the cuts are out of order. */
    private double deviance(double[] parameters) {
        double[] eta = predictor(coefficientsIn(parameters));
        double[] at = cutsIn(parameters);
        return -2
                * Vectors.sum(
                        eta.length,
                        i -> weights[i] == 0 ? 0 : weights[i] * Math.log(latent.probability(at, classes[i], eta[i])));
    }

    public ProportionalOdds withWeights(double[] others) {
        return new ProportionalOdds(x, classes, cuts, others, offset, latent);
    }

    /** What each row adds to the score of the coefficients and then the cuts. */
    public Matrix scores(double[] parameters) {
        int p = x.cols();
        double[] eta = predictor(coefficientsIn(parameters));
        double[] at = cutsIn(parameters);
        Matrix rows = x.toMatrix();
        Matrix scores = Matrix.zeros(eta.length, p + cuts);
        for (int i : Vectors.which(eta.length, row -> weights[row] > 0)) {
            int k = classes[i];
            double scale = weights[i] / latent.probability(at, k, eta[i]);
            double upper = latent.density(cut(at, k) - eta[i]) * scale;
            double lower = latent.density(cut(at, k - 1) - eta[i]) * scale;
            for (int j = 0; j < p; j++) scores.set(i, j, (lower - upper) * rows.get(i, j));
            if (k < cuts) scores.set(i, p + k, upper);
            if (k > 0) scores.set(i, p + k - 1, -lower);
        }
        return scores;
    }

    private Derivatives derivatives(double[] parameters) {
        int p = x.cols();
        double[] eta = predictor(coefficientsIn(parameters));
        double[] at = cutsIn(parameters);
        double[] score = new double[p + cuts];
        Matrix information = Matrix.zeros(p + cuts, p + cuts);
        double[] slope = new double[eta.length];
        double[] curvature = new double[eta.length];
        double[][] withCut = new double[cuts][eta.length];
        for (int i : Vectors.which(eta.length, row -> weights[row] > 0)) {
            int k = classes[i];
            double probability = latent.probability(at, k, eta[i]);
            double upper = latent.density(cut(at, k) - eta[i]) / probability;
            double lower = latent.density(cut(at, k - 1) - eta[i]) / probability;
            double ofUpper = weights[i] * (upper * upper - latent.densitySlope(cut(at, k) - eta[i]) / probability);
            double ofLower = weights[i] * (lower * lower + latent.densitySlope(cut(at, k - 1) - eta[i]) / probability);
            double ofBoth = -weights[i] * upper * lower;
            slope[i] = weights[i] * (lower - upper);
            curvature[i] = Math.max(0, ofUpper + ofLower + 2 * ofBoth);
            if (k < cuts) {
                score[p + k] += weights[i] * upper;
                information.add(p + k, p + k, ofUpper);
                withCut[k][i] = -ofUpper - ofBoth;
            }
            if (k > 0) {
                score[p + k - 1] -= weights[i] * lower;
                information.add(p + k - 1, p + k - 1, ofLower);
                withCut[k - 1][i] = -ofLower - ofBoth;
            }
            if (k > 0 && k < cuts) information.add(p + k - 1, p + k, ofBoth);
        }
        System.arraycopy(x.cross(slope), 0, score, 0, p);
        Matrix gram = x.gram(curvature);
        List<double[]> mixed = Arrays.stream(withCut).map(x::cross).toList();
        return new Derivatives(-deviance(parameters) / 2, score, Matrix.of(p + cuts, p + cuts, (row, col) -> {
            int first = Math.min(row, col);
            int last = Math.max(row, col);
            return last < p
                    ? gram.get(first, last)
                    : first < p ? mixed.get(last - p)[first] : information.get(first, last);
        }));
    }

    /** From no effects, and cuts spread evenly about the mean offset. */
    public Fit fit() {
        double centre = Vectors.sum(offset) / offset.length;
        double[] start =
                Vectors.of(x.cols() + cuts, j -> j < x.cols() ? 0 : centre + 2.0 * (j - x.cols() + 1) / (cuts + 1) - 1);
        Newton.Summit top = new Newton(this::derivatives, TOLERANCE, 0) {
            @Override
            protected double[] direction(double[] parameters, Derivatives at) {
                return Cholesky.of(at.information()).solve(at.score());
            }

            // By the step, since the likelihood also levels off on the way to an infinite coefficient.
            @Override
            protected boolean isSettled(Trial trial) {
                return trial.cuts() == 0
                        && Vectors.maxAbs(x.times(coefficientsIn(trial.step()))) + Vectors.maxAbs(cutsIn(trial.step()))
                                < TOLERANCE * (1 + Vectors.maxAbs(cutsIn(trial.from())));
            }

            @Override
            protected boolean isAcceptable(Trial trial) {
                return trial.gain() >= TOLERANCE * trial.before();
            }

            @Override
            protected double[] shortened(Trial lost) {
                double share = 0.5;
                while (share > 0x1p-60
                        && !(deviance(Vectors.along(lost.from(), lost.step(), share)) <= -2 * lost.before()))
                    share /= 2;
                return Vectors.along(new double[start.length], lost.step(), share);
            }
        }.maximise(start, derivatives(start), MOST_ITERATIONS);
        return new Fit(
                coefficientsIn(top.x()),
                cutsIn(top.x()),
                -2 * top.at().logLikelihood(),
                top.at().information(),
                top.converged());
    }

    /** Where the signed root of the rise in deviance reaches {@code root} as one coefficient is moved; NaN if nowhere. */
    public double profileLimit(Fit fit, int column, double root) {
        if (!fit.converged()) return Double.NaN;
        Design others = x.select(Vectors.which(x.cols(), j -> j != column));
        double[] held = x.column(column);
        double error = Math.sqrt(Cholesky.of(fit.information()).inverse().get(column, column));
        return Profile.limit(fit.coefficients()[column], error, root, value -> {
            double[] shifted = Vectors.of(held.length, i -> offset[i] + held[i] * value);
            Fit rest = new ProportionalOdds(others, classes, cuts, weights, shifted, latent).fit();
            return rest.converged() ? rest.deviance() - fit.deviance() : Double.NaN;
        });
    }
}
