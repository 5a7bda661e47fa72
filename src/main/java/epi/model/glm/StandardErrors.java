package epi.model.glm;

import epi.math.distribution.Binomial;
import epi.math.distribution.GammaDistribution;
import epi.math.distribution.Poisson;
import epi.math.linear.Vectors;

/** The classical exponential families. */
public enum StandardErrors implements Errors {
    GAUSSIAN {
        @Override
        public double variance(double mu) {
            return 1;
        }

        @Override
        public double deviance(double y, double mu) {
            return (y - mu) * (y - mu);
        }

        @Override
        public boolean allows(double mu) {
            return true;
        }

        @Override
        public double aic(Response r, double[] mu, double deviance) {
            int n = mu.length;
            return n * (Math.log(deviance / n * 2 * Math.PI) + 1) + 2 - Vectors.sum(n, i -> Math.log(r.weights()[i]));
        }
    },
    BINOMIAL {
        @Override
        public double variance(double mu) {
            return mu * (1 - mu);
        }

        @Override
        public double deviance(double y, double mu) {
            // One logarithm serves both binary outcomes, with no branch between them to mispredict.
            if (y * (1 - y) == 0) return -2 * Math.log(y * mu + (1 - y) * (1 - mu));
            return 2 * (y * Math.log(y / mu) + (1 - y) * Math.log((1 - y) / (1 - mu)));
        }

        /** The likelihoods of plain binary outcomes are multiplied, so that one logarithm serves many rows. */
        @Override
        public double deviance(Response response, double[] mu, int from, int to) {
            double[] y = response.y();
            double[] weights = response.weights();
            double sum = 0;
            double product = 1;
            for (int i = from; i < to; i++) {
                double likelihood = y[i] * mu[i] + (1 - y[i]) * (1 - mu[i]);
                // A likelihood near 1 would lose its digits in the product, and a tiny one could underflow it.
                if (weights[i] == 1 && y[i] * (1 - y[i]) == 0 && likelihood > 1e-100 && likelihood < 0.9999) {
                    product *= likelihood;
                    if (product > 1e-200) continue;
                    sum -= 2 * Math.log(product);
                    product = 1;
                } else {
                    sum += weights[i] * deviance(y[i], mu[i]);
                }
            }
            return sum - 2 * Math.log(product);
        }

        @Override
        public boolean allows(double mu) {
            return mu > 0 && mu < 1;
        }

        @Override
        public double aic(Response r, double[] mu, double deviance) {
            double[] y = r.y();
            double[] weights = r.weights();
            double[] trials = r.sizes() != null && Vectors.maxAbs(r.sizes()) > 1 ? r.sizes() : weights;
            if (!Vectors.any(y.length, i -> trials[i] != 1 || (y[i] != 0 && y[i] != 1))) return deviance;
            return -2
                    * Vectors.sum(
                            y.length,
                            i -> trials[i] <= 0
                                    ? 0
                                    : weights[i]
                                            / trials[i]
                                            * new Binomial(Math.rint(trials[i]), mu[i])
                                                    .density(Math.rint(trials[i] * y[i]), true));
        }
    },
    POISSON {
        @Override
        public double variance(double mu) {
            return mu;
        }

        @Override
        public double deviance(double y, double mu) {
            return 2 * (y > 0 ? y * Math.log(y / mu) - (y - mu) : mu);
        }

        @Override
        public boolean allows(double mu) {
            return mu > 0 && mu < Double.POSITIVE_INFINITY;
        }

        @Override
        public double aic(Response r, double[] mu, double deviance) {
            double[] y = r.y();
            double[] time = r.sizes();
            if (time == null) return -2 * Vectors.sum(y.length, i -> r.weights()[i] * logPoisson(y[i], mu[i]));
            return -2
                    * Vectors.sum(
                            y.length,
                            i -> time[i] <= 0
                                    ? 0
                                    : r.weights()[i]
                                            / time[i]
                                            * logPoisson(Math.rint(y[i] * time[i]), mu[i] * time[i]));
        }
    },
    GAMMA {
        @Override
        public double variance(double mu) {
            return mu * mu;
        }

        @Override
        public double deviance(double y, double mu) {
            return Math.max(0, -2 * (Math.log((y == 0 ? 1 : y) / mu) - (y - mu) / mu));
        }

        @Override
        public boolean allows(double mu) {
            return mu > 0 && mu < Double.POSITIVE_INFINITY;
        }

        @Override
        public double aic(Response r, double[] mu, double deviance) {
            double scale = deviance / Vectors.sum(r.weights());
            return 2
                    - 2
                            * Vectors.sum(
                                    mu.length,
                                    i -> r.weights()[i]
                                            * new GammaDistribution(1 / scale, mu[i] * scale).density(r.y()[i], true));
        }
    },
    INVERSE_GAUSSIAN {
        @Override
        public double variance(double mu) {
            return mu * mu * mu;
        }

        @Override
        public double deviance(double y, double mu) {
            return (y - mu) * (y - mu) / (y * mu * mu);
        }

        @Override
        public boolean allows(double mu) {
            return true;
        }

        @Override
        public double aic(Response r, double[] mu, double deviance) {
            double total = Vectors.sum(r.weights());
            return total * (1 + Math.log(deviance / total * 2 * Math.PI))
                    + 3 * Vectors.sum(mu.length, i -> Math.log(r.y()[i]) * r.weights()[i])
                    + 2;
        }
    };

    private static double logPoisson(double count, double mean) {
        return count == 0 ? -mean : new Poisson(mean).density(count, true);
    }
}
