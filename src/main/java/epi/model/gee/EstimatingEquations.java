package epi.model.gee;

import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Glm;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The generalised estimating equations for the coefficients, at one point and with a scale of 1.
 *
 * @param scores a column for each cluster
 */
public record EstimatingEquations(Matrix information, Matrix scores) {
    /** The correlation is by pair of occasions, or null for independence. */
    static EstimatingEquations at(
            Glm model, Matrix x, Clusters clusters, Means means, Matrix.@Nullable Cell correlation) {
        int p = x.cols();
        Matrix information = Matrix.zeros(p, p);
        Matrix scores = Matrix.zeros(p, clusters.count());
        Map<List<Integer>, Matrix> inverses = new HashMap<>();
        for (int c = 0; c < clusters.count(); c++) {
            int first = clusters.starts()[c];
            int size = clusters.size(c);
            double[] roots = Vectors.of(size, j -> Math.sqrt(model.response().weights()[first + j]));
            Matrix d = Matrix.of(size, p, (j, k) -> x.get(first + j, k) * roots[j] * means.scaledSlope()[first + j]);
            Matrix weighted = d;
            if (correlation != null && size > 1) {
                List<Integer> waves = Arrays.stream(clusters.waves(), first, first + size)
                        .boxed()
                        .toList();
                weighted = inverses.computeIfAbsent(
                                waves,
                                w -> Matrix.of(size, size, (j, k) -> j == k ? 1 : correlation.at(w.get(j), w.get(k)))
                                        .inverse())
                        .times(d);
            }
            double[] part = weighted.cross(d).data();
            for (int k = 0; k < part.length; k++) information.data()[k] += part[k];
            scores.setColumn(
                    c,
                    weighted.cross(Matrix.ofColumn(Vectors.of(size, j -> roots[j] * means.pearson()[first + j])))
                            .data());
        }
        return new EstimatingEquations(information, scores);
    }

    /** The Fisher scoring step. */
    double[] step() {
        return Lu.of(information).solve(scores.times(Vectors.filled(scores.cols(), 1)));
    }

    /** What each cluster contributes to the error of the coefficients. */
    Matrix influence() {
        return Lu.of(information).solve(scores);
    }

    public Matrix naiveCovariance(double scale) {
        return information.inverse().scale(scale);
    }

    public Matrix robustCovariance() {
        Matrix influence = influence().transpose();
        return influence.cross(influence);
    }
}
