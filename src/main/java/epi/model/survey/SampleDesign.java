package epi.model.survey;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How a sample was drawn, for the variance of estimated totals (Lumley 2004). Other statistics are first linearised. The rows may be a domain
 * of the sample: clusters that have none of them count as totals of zero.
 */
public record SampleDesign(
        List<Stage> stages, Lonely lonely, @Nullable Calibration calibration) implements Variation {
    public SampleDesign(List<Stage> stages, Lonely lonely) {
        this(stages, lonely, null);
    }

    /** What a stratum with one cluster adds: an error, nothing, its distance from the mean of all clusters, or the mean of the other strata. */
    public enum Lonely {
        FAIL,
        REMOVE,
        ADJUST,
        AVERAGE
    }

    /**
     * For each row: its stratum and cluster, numbered from 0 across the whole sample, and the clusters drawn and to be had in its stratum.
     *
     * @param population infinite for sampling with replacement
     * @param label the name of a row's stratum
     */
    public record Stage(
            int[] strata, int[] clusters, double[] sampled, double[] population, IntFunction<String> label) {}

    @Override
    public Matrix covariance(double[] estimate, Supplier<Matrix> influence, UnaryOperator<double[]> estimator) {
        return covariance(influence.get());
    }

    /** The covariance of the column totals. Each later stage adds its share, in proportion to the fractions sampled before it. */
    public Matrix covariance(Matrix weighted) {
        Matrix values = calibration == null ? weighted : calibration.residuals(weighted);
        Matrix total = Matrix.zeros(values.cols(), values.cols());
        double[] share = Vectors.filled(values.rows(), 1);
        for (int s = 0; s < stages.size() && Vectors.maxAbs(share) > 0; s++) {
            total = total.plus(ofStage(s, values, share));
            for (int i = 0; i < share.length; i++) share[i] *= stages.get(s).sampled[i] / stages.get(s).population[i];
        }
        return total;
    }

    public double variance(double[] values) {
        return covariance(Matrix.ofColumn(values)).get(0, 0);
    }

    private static int[] firstRows(int[] groups) {
        int[] first = new int[Vectors.max(groups, -1) + 1];
        for (int i = groups.length - 1; i >= 0; i--) first[groups[i]] = i;
        return first;
    }

    private Matrix ofStage(int number, Matrix values, double[] share) {
        Stage stage = stages.get(number);
        int[] ofCluster = firstRows(stage.clusters);
        int[] ofStratum = firstRows(stage.strata);
        int clusters = ofCluster.length;
        int strata = ofStratum.length;
        double[] absent = Vectors.select(stage.sampled, ofStratum);
        double drawn = Vectors.sum(absent);
        for (int row : ofCluster) absent[stage.strata[row]]--;
        double[] scale = new double[strata];
        int alone = 0;
        for (int h = 0; h < strata; h++) {
            int row = ofStratum[h];
            double n = stage.sampled[row];
            double left = share[row] * (1 - n / stage.population[row]);
            scale[h] = left < 1e-12 ? 0 : n > 1 ? left * n / (n - 1) : lonely == Lonely.ADJUST ? left : 0;
            if (n > 1 || left < 1e-12) continue;
            alone++;
            if (lonely == Lonely.FAIL) {
                throw new IllegalArgumentException(
                        "Stratum (" + stage.label.apply(row) + ") has only one PSU at stage " + (number + 1)
                                + "\nOne cluster gives no estimate of variance. Merge the stratum with a similar one, or set options(survey.lonely.psu = ):"
                                + "\n\"adjust\" centres it on the whole sample, which is cautious; \"average\" gives it the mean variance of the others;"
                                + "\n\"certainty\" and \"remove\" let it add none. If this is part of a larger sample, use subset() on the whole design");
            }
        }
        // A row for each cluster, and one for the absent clusters of each stratum.
        Matrix gaps = Matrix.zeros(clusters + strata, values.cols());
        for (int j = 0; j < values.cols(); j++) {
            double[] centres = new double[strata];
            for (int i = 0; i < values.rows(); i++) {
                gaps.add(stage.clusters[i], j, values.get(i, j));
                centres[stage.strata[i]] += values.get(i, j);
            }
            double overall = Vectors.sum(centres) / drawn;
            for (int h = 0; h < strata; h++) {
                double n = stage.sampled[ofStratum[h]];
                centres[h] = n > 1 ? centres[h] / n : overall;
                gaps.set(clusters + h, j, Math.sqrt(scale[h] * Math.max(0, absent[h])) * centres[h]);
            }
            for (int c = 0; c < clusters; c++) {
                int h = stage.strata[ofCluster[c]];
                gaps.set(c, j, Math.sqrt(scale[h]) * (gaps.get(c, j) - centres[h]));
            }
        }
        return gaps.cross(gaps).scale(lonely == Lonely.AVERAGE && alone > 0 ? (double) strata / (strata - alone) : 1);
    }
}
