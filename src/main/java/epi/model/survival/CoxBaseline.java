package epi.model.survival;

import epi.math.linear.Matrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The cumulative hazard that a Cox model predicts, and its variance. */
public final class CoxBaseline {
    private final PartialLikelihood likelihood;
    private final RiskSets sets;
    private final Matrix variance;

    /** Running totals within each stratum, a column for each slot: the hazard, its variance, and each mean covariate times it. */
    private final Matrix sums;

    private double @Nullable [] logFactors;

    /** The likelihood's design and predictor fix the origin from which covariates are measured. */
    public CoxBaseline(PartialLikelihood likelihood, Matrix variance) {
        this.likelihood = likelihood;
        this.sets = likelihood.sets;
        this.variance = variance;
        sums = Matrix.zeros(2 + variance.rows(), sets.slots());
        for (int s = 0; s + 1 < sets.firstOfStratum.length; s++) {
            for (int k = sets.firstOfStratum[s]; k < sets.firstOfStratum[s + 1]; k++) {
                for (int j = 0; j < sums.rows(); j++) {
                    double term = j == 0
                            ? likelihood.hazard[k]
                            : j == 1 ? likelihood.squares[0][k] : likelihood.meanHazard(j - 2, k);
                    sums.set(j, k, term + (k > sets.firstOfStratum[s] ? sums.get(j, k - 1) : 0));
                }
            }
        }
    }

    /** The first slot of a stratum that is later than a time. */
    private int slotAfter(int stratum, double time) {
        int found =
                Arrays.binarySearch(sets.times, sets.firstOfStratum[stratum], sets.firstOfStratum[stratum + 1], time);
        return found >= 0 ? found + 1 : -found - 1;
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
            int first = slotAfter(stratum, from);
            int end = slotAfter(stratum, to);
            if (end <= first) return;
            IntToDoubleFunction sum =
                    j -> sums.get(j, end - 1) - (first > sets.firstOfStratum[stratum] ? sums.get(j, first - 1) : 0);
            hazard += risk * sum.applyAsDouble(0);
            for (int j = 0; j < x.length; j++) {
                gradient[j] += risk * (x[j] * sum.applyAsDouble(0) - sum.applyAsDouble(j + 2));
            }
            if (logFactors == null) {
                ownVariance += risk * risk * sum.applyAsDouble(1);
                return;
            }
            for (int k = first; k < end; k++) {
                ownVariance += risk * risk * greenwood(k);
                logProduct += risk * logFactors[k];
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
                for (int row : dying) {
                    sum += likelihood.risk[row] / (1 - Math.pow(factor, likelihood.risk[row] / sets.data.weight(row)));
                }
                factor += sum < atRisk ? stride : -stride;
            }
            factors[k] = factor < 1e-15 ? Double.NEGATIVE_INFINITY : Math.log(factor);
        }
        logFactors = factors;
    }
}
