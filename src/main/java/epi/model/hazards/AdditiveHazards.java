package epi.model.hazards;

import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Aalen's (1989) model, in which covariates add to the hazard: a least-squares step of the cumulative coefficients at each event.
 *
 * @param steps a row for each event that is used, with the intercept first
 * @param precisions for each event, the reciprocals of the diagonal of the inverse of X'WX among those at risk
 * @param influences for each distinct time that is used, a row for each cluster; empty if no clusters were given
 */
public record AdditiveHazards(
        double[] times, double[] atRisk, Matrix steps, Matrix precisions, List<Matrix> influences, int distinctTimes) {
    /**
     * The estimates stop when the weight at risk is below the least, or the covariates there are collinear.
     *
     * @param taper the weights with which the covariances of the covariates at the latest times are averaged, the current one last
     */
    public static AdditiveHazards of(
            FollowUp data, Matrix x, double least, double[] taper, double tolerance, int @Nullable [] clusters) {
        int p = x.cols();
        double[] distinct =
                RadixOrder.distinct(Vectors.select(data.stop(), Vectors.which(data.size(), i -> data.status()[i] > 0)));
        List<double[]> counts = new ArrayList<>();
        List<double[]> steps = new ArrayList<>();
        List<double[]> precisions = new ArrayList<>();
        List<Matrix> influences = new ArrayList<>();
        List<Matrix> spreads = new ArrayList<>();
        for (double time : distinct) {
            Interruption.check();
            int[] rows = Vectors.which(data.size(), i -> data.entry(i) < time && data.stop()[i] >= time);
            double[] w = Vectors.of(rows.length, r -> data.weight(rows[r]));
            double total = Vectors.sum(w);
            double[] mean = Vectors.of(p, j -> Vectors.sum(rows.length, r -> w[r] * x.get(rows[r], j)) / total);
            Matrix centred = Matrix.of(rows.length, p, (r, j) -> x.get(rows[r], j) - mean[j]);
            spreads.add(Design.of(centred).gram(w).scale(1 / total));
            Cholesky factor = Cholesky.dropping(tapered(spreads, taper).scale(total), tolerance);
            if (total < least || factor.rank() < p) {
                // Others may yet enter.
                if (data.start() == null) break;
                continue;
            }
            Matrix inverse = factor.inverse();
            Matrix slopes = centred.times(inverse);
            double[] shift = slopes.times(mean);
            Matrix effects = Matrix.of(
                    rows.length, p + 1, (r, j) -> w[r] * (j == 0 ? 1 / total - shift[r] : slopes.get(r, j - 1)));
            double[] precision = Vectors.of(
                    p + 1, j -> 1 / (j == 0 ? 1 / total + inverse.quadraticForm(mean) : inverse.get(j - 1, j - 1)));
            double[] failed =
                    Vectors.of(rows.length, r -> data.status()[rows[r]] > 0 && data.stop()[rows[r]] == time ? 1 : 0);
            for (int r : Vectors.which(rows.length, r -> failed[r] > 0)) {
                counts.add(new double[] {time, total});
                steps.add(effects.row(r));
                precisions.add(precision);
            }
            if (clusters == null) continue;
            double[] step = effects.cross(Matrix.ofColumn(failed)).data();
            double[] explained = x.selectRows(rows).times(Arrays.copyOfRange(step, 1, p + 1));
            influences.add(Design.of(effects)
                    .crossByGroup(
                            Vectors.of(rows.length, r -> failed[r] - step[0] - explained[r]),
                            Vectors.select(clusters, rows),
                            RadixOrder.groupCount(clusters)));
        }
        if (steps.isEmpty()) {
            throw new IllegalArgumentException(
                    "no event time can be used: too few are at risk, or their covariates are collinear");
        }
        Matrix both = Matrix.ofColumns(2, counts);
        return new AdditiveHazards(
                both.row(0),
                both.row(1),
                Matrix.ofRows(p + 1, steps),
                Matrix.ofRows(p + 1, precisions),
                influences,
                distinct.length);
    }

    private static Matrix tapered(List<Matrix> spreads, double[] taper) {
        Matrix sum = spreads.get(0).scale(0);
        double total = 0;
        for (int back = 0; back < Math.min(taper.length, spreads.size()); back++) {
            double weight = taper[taper.length - 1 - back];
            sum = sum.plus(spreads.get(spreads.size() - 1 - back).scale(weight));
            total += weight;
        }
        return sum.scale(1 / total);
    }

    /** One cumulative coefficient at each distinct time, and its standard error, which is robust if there are clusters. */
    public Matrix cumulative(int column) {
        List<double[]> rows = new ArrayList<>();
        double sum = 0;
        double squares = 0;
        double[] byCluster =
                new double[influences.isEmpty() ? 0 : influences.get(0).rows()];
        for (int k = 0; k < times.length; k++) {
            sum += steps.get(k, column);
            squares += steps.get(k, column) * steps.get(k, column);
            if (k + 1 < times.length && times[k + 1] == times[k]) continue;
            if (!influences.isEmpty())
                byCluster = Vectors.along(byCluster, influences.get(rows.size()).column(column), 1);
            rows.add(new double[] {sum, Math.sqrt(influences.isEmpty() ? squares : Vectors.dot(byCluster, byCluster))});
        }
        return Matrix.ofRows(2, rows);
    }

    /**
     * Weighted sums of the steps.
     *
     * @param robust their covariance over clusters; null without them
     * @param divisors what turns a sum into an average step
     * @param slopes of the weighted cumulative coefficients against time
     */
    public record Totals(
            double[] sums, Matrix variance, @Nullable Matrix robust, double[] divisors, double[] slopes) {}

    /** Over the events up to a time, weighted by their precisions or else by the numbers at risk. */
    public Totals totals(double until, boolean byPrecision) {
        int m = Vectors.count(times.length, k -> times[k] <= until);
        int p = steps.cols();
        Matrix weights = Matrix.of(m, p, (k, j) -> byPrecision ? precisions.get(k, j) : atRisk[k]);
        Matrix terms = Matrix.of(m, p, (k, j) -> weights.get(k, j) * steps.get(k, j));
        double[] sums = new double[p];
        double[] moments = new double[p];
        Matrix scores = influences.isEmpty() ? null : influences.get(0).scale(0);
        for (int k = 0, slot = 0; k < m; k++) {
            sums = Vectors.along(sums, terms.row(k), 1);
            moments = Vectors.along(moments, sums, times[k]);
            if (scores == null || (k > 0 && times[k] == times[k - 1])) continue;
            Matrix own = influences.get(slot++);
            for (int j = 0; j < p; j++)
                for (int c = 0; c < own.rows(); c++) scores.add(c, j, weights.get(k, j) * own.get(c, j));
        }
        double[] products = moments;
        return new Totals(
                sums,
                terms.cross(terms),
                scores == null ? null : scores.cross(scores),
                Vectors.of(p, j -> byPrecision ? Vectors.sum(weights.column(j)) : m),
                Vectors.of(p, j -> products[j] / Vectors.sum(m, k -> weights.get(k, j) * times[k] * times[k])));
    }
}
