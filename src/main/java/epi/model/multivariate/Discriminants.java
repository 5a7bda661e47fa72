package epi.model.multivariate;

import epi.math.linear.Eigen;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Normal classes with a common covariance (Fisher 1936), or with one each. The means have a row for each class. */
public record Discriminants(double[] priors, Matrix means, List<Matrix> covariances) {
    public static Discriminants fit(Matrix x, int[] classes, double[] priors, boolean pooled) {
        int k = priors.length;
        List<Matrix> parts = Vectors.each(k, c -> x.selectRows(Vectors.which(classes.length, i -> classes[i] == c)));
        Matrix means =
                Matrix.of(k, x.cols(), (c, j) -> Vectors.mean(parts.get(c).column(j)));
        List<Matrix> products = IntStream.range(0, k)
                .mapToObj(c -> Matrix.of(
                        parts.get(c).rows(), x.cols(), (i, j) -> parts.get(c).get(i, j) - means.get(c, j)))
                .map(centred -> centred.cross(centred))
                .toList();
        List<Matrix> covariances = pooled
                ? List.of(products.stream().reduce(Matrix::plus).orElseThrow().scale(1.0 / (x.rows() - k)))
                : Vectors.each(k, c -> products.get(c).scale(1.0 / (parts.get(c).rows() - 1)));
        for (Matrix covariance : covariances) {
            double[] v = covariance.diagonal();
            if (Qr.of(Matrix.of(
                                    v.length,
                                    v.length,
                                    (i, j) -> v[i] > 0 && v[j] > 0 ? covariance.get(i, j) / Math.sqrt(v[i] * v[j]) : 0))
                            .rank()
                    < v.length)
                throw new IllegalArgumentException(
                        "variables are constant or collinear within groups, or a group is too small");
        }
        return new Discriminants(priors, means, covariances);
    }

    public double[] centre() {
        return means.transpose().times(priors);
    }

    /** The directions that best part the classes, each of unit variance within them, and their ratios of between to within variance. */
    public Eigen axes() {
        Matrix whitening = Eigen.ofSymmetric(covariances.get(0)).apply(value -> 1 / Math.sqrt(value));
        double[] centre = centre();
        Matrix spread = Matrix.of(
                        means.rows(), means.cols(), (c, j) -> Math.sqrt(priors[c]) * (means.get(c, j) - centre[j]))
                .times(whitening);
        Eigen all = Eigen.ofSymmetric(spread.cross(spread));
        int count = Math.min(means.rows() - 1, means.cols());
        Matrix directions = whitening.times(all.vectors());
        double[] rise = directions.transpose().times(Vectors.along(means.row(means.rows() - 1), means.row(0), -1));
        return new Eigen(
                Arrays.copyOf(all.values(), count),
                Matrix.of(means.cols(), count, (j, a) -> rise[a] < 0 ? -directions.get(j, a) : directions.get(j, a)));
    }

    public Matrix posterior(Matrix x) {
        List<Matrix> precisions = covariances.stream().map(Matrix::inverse).toList();
        double[] sizes =
                covariances.stream().mapToDouble(c -> Lu.of(c).logModulus()).toArray();
        Matrix result = Matrix.zeros(priors.length, x.rows());
        for (int i = 0; i < x.rows(); i++) {
            double[] row = x.row(i);
            double[] logs = Vectors.of(
                    priors.length,
                    c -> Math.log(priors[c])
                            - (sizes[c % sizes.length]
                                            + precisions
                                                    .get(c % sizes.length)
                                                    .quadraticForm(Vectors.along(row, means.row(c), -1)))
                                    / 2);
            result.setColumn(i, Vectors.map(logs, own -> 1 / Vectors.sum(logs.length, c -> Math.exp(logs[c] - own))));
        }
        return result.transpose();
    }
}
