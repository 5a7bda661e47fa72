package epi.model.rank;

import epi.math.distribution.Special;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;

/** P-values adjusted for the number of comparisons. */
public enum Multiplicity {
    HOLM,
    HOCHBERG,
    HOMMEL,
    BONFERRONI,
    BH,
    BY,
    NONE;

    /** Adjusts p as part of a family of n comparisons. */
    public double[] adjust(double[] p, double n) {
        if (n <= 1 || this == NONE) return p;
        int[] order = RadixOrder.of(p);
        double[] sorted = Vectors.select(p, order);
        double harmonic = this == BY ? Special.digamma(n + 1) - Special.digamma(1) : 1;
        double[] adjusted = this == HOMMEL
                ? hommel(sorted, (int) n)
                : Vectors.of(
                        p.length,
                        i -> sorted[i]
                                * switch (this) {
                                    case HOLM, HOCHBERG -> n - i;
                                    case BH, BY -> harmonic * n / (i + 1);
                                    default -> n;
                                });
        if (this == HOLM) {
            for (int i = 1; i < p.length; i++) adjusted[i] = Math.max(adjusted[i], adjusted[i - 1]);
        } else {
            for (int i = p.length - 2; i >= 0; i--) adjusted[i] = Math.min(adjusted[i], adjusted[i + 1]);
        }
        double[] result = new double[p.length];
        for (int i = 0; i < p.length; i++) result[order[i]] = Math.min(1, adjusted[i]);
        return result;
    }

    /** For each hypothesis, the largest Simes P-value of a family that holds it (Wright 1992). */
    private static double[] hommel(double[] sorted, int n) {
        double[] adjusted = sorted.clone();
        for (int size = 2; size <= n; size++) {
            double simes = 1;
            for (int k = 2; k <= size && n - size + k <= sorted.length; k++) {
                simes = Math.min(simes, size * sorted[n - size + k - 1] / k);
            }
            for (int i = 0; i < sorted.length; i++) {
                adjusted[i] = Math.max(adjusted[i], Math.min(simes, size * sorted[Math.min(i, n - size)]));
            }
        }
        return adjusted;
    }
}
