package epi.math.linear;

import org.apache.commons.math3.linear.SingularValueDecomposition;

/** The thin singular value decomposition A = U diag(d) V'. */
public record Svd(double[] d, Matrix u, Matrix v) {
    public static Svd of(Matrix a) {
        if (!Vectors.allFinite(a.data())) throw new IllegalArgumentException("infinite or missing values in 'x'");
        SingularValueDecomposition found = new SingularValueDecomposition(Eigen.toCommons(a));
        return new Svd(
                found.getSingularValues(),
                Matrix.ofRows(found.getU().getData()),
                Matrix.ofRows(found.getV().getData()));
    }

    /** The Moore-Penrose inverse, leaving out singular values below the tolerance times the largest. */
    public Matrix pseudoInverse(double tolerance) {
        return Matrix.of(v.rows(), d.length, (i, k) -> d[k] > tolerance * d[0] ? v.get(i, k) / d[k] : 0)
                .times(u.transpose());
    }
}
