package epi.model.survival;

import epi.math.linear.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The cumulative hazard that a Cox model predicts, and its variance. */
public final class CoxBaseline {
    private final PartialLikelihood likelihood;
    private final RiskSets sets;
    private final Matrix variance;
    private double @Nullable [] logFactors;

    /** The likelihood's design and predictor fix the origin from which covariates are measured. */
    public CoxBaseline(PartialLikelihood likelihood, Matrix variance) {
        this.likelihood = likelihood;
        this.sets = likelihood.sets;
        this.variance = variance;
    }

    /** One person's accumulation of hazard, along a path on which the covariates may change. */
    public final class Course {
        private final double[] gradient = new double[variance.rows()];
        private double hazard;
        private double ownVariance;
        private double logProduct;

        /** Adds the events of a stratum in (from, to], for covariates x with linear predictor eta. */
        public void advance(int stratum, double from, double to, double[] x, double eta) {
            double risk = Math.exp(eta);
            int end = sets.firstOfStratum[stratum + 1];
            int found = Arrays.binarySearch(sets.times, sets.firstOfStratum[stratum], end, from);
            for (int k = found >= 0 ? found + 1 : -found - 1; k < end && sets.times[k] <= to; k++) {
                hazard += risk * likelihood.hazard[k];
                ownVariance += risk * risk * (logFactors == null ? likelihood.squares[0][k] : greenwood(k));
                for (int j = 0; j < x.length; j++)
                    gradient[j] += risk * (x[j] * likelihood.hazard[k] - likelihood.meanHazard(j, k));
                if (logFactors != null) logProduct += risk * logFactors[k];
            }
        }

        public double hazard() {
            return hazard;
        }

        public double survival() {
            return Math.exp(logFactors == null ? -hazard : logProduct);
        }

        public double standardError() {
            return Math.sqrt(ownVariance + variance.quadraticForm(gradient));
        }
    }

    private double greenwood(int slot) {
        double atRisk = likelihood.totals.atRisk().get(0, slot);
        double dying = sets.deathWeights[slot];
        return dying / (atRisk * (dying < atRisk ? atRisk - dying : atRisk));
    }

    public Course course() {
        return new Course();
    }

    /** Makes survival the product-limit estimate of Kalbfleisch and Prentice rather than exp(-hazard). */
    public void useProductLimit() {
        int[] rows = sets.eventRows();
        double[] factors = new double[sets.slots()];
        int next = 0;
        for (int k = 0; k < factors.length; k++) {
            int[] dying = Arrays.copyOfRange(rows, next, next + sets.deaths[k]);
            next += dying.length;
            double atRisk = likelihood.totals.atRisk().get(0, k);
            double factor = 0.5;
            for (double stride = 0.25; stride > 1e-16; stride /= 2) {
                double sum = 0;
                for (int row : dying)
                    sum += likelihood.risk[row] / (1 - Math.pow(factor, likelihood.risk[row] / sets.data.weight(row)));
                factor += sum < atRisk ? stride : -stride;
            }
            factors[k] = factor < 1e-15 ? Double.NEGATIVE_INFINITY : Math.log(factor);
        }
        logFactors = factors;
    }
}
