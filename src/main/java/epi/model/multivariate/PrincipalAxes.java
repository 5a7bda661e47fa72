package epi.model.multivariate;

import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;

/** The axes of greatest spread, from data, covariances or distances. */
public final class PrincipalAxes {
    private PrincipalAxes() {}

    /** From rows of data, which is more accurate than from their covariances. */
    public static Svd ofRows(Matrix centred) {
        return Svd.of(centred);
    }

    /** Each axis points so that its first loading is not negative. */
    public static Eigen ofCovariances(Matrix covariances) {
        Eigen parts = Eigen.ofSymmetric(covariances);
        Matrix v = parts.vectors();
        return new Eigen(parts.values(), v.sameShape((i, j) -> v.get(0, j) < 0 ? -v.get(i, j) : v.get(i, j)));
    }

    /** Torgerson's classical scaling, of a square matrix of distances. */
    public static Eigen ofDistances(Matrix d) {
        int n = d.rows();
        double[] means = Vectors.of(n, j -> Vectors.dot(d.column(j), d.column(j)) / n);
        double mean = Vectors.mean(means);
        return ofCovariances(Matrix.of(n, n, (i, j) -> (means[i] + means[j] - mean - d.get(i, j) * d.get(i, j)) / 2));
    }
}
