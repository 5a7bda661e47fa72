package epi.math.linear;

import org.apache.commons.math3.linear.SingularValueDecomposition;

/** The thin singular value decomposition A = U diag(d) V'. */
public record Svd(double[] d, Matrix u, Matrix v) {
    public static Svd of(Matrix a) {
        if (!Vectors.allFinite(a.data())) throw new IllegalArgumentException("infinite or missing values in 'x'");
        SingularValueDecomposition found = new SingularValueDecomposition(Eigen.toCommons(a));
        Matrix u = Matrix.ofRows(found.getU().getData());
        Matrix v = Matrix.ofRows(found.getV().getData());
        // Signs are arbitrary; R's first row of V is nearly always negative.
        return new Svd(
                found.getSingularValues(),
                u.sameShape((i, k) -> v.get(0, k) > 0 ? -u.get(i, k) : u.get(i, k)),
                v.sameShape((i, k) -> v.get(0, k) > 0 ? -v.get(i, k) : v.get(i, k)));
    }

    /** The Moore-Penrose inverse, leaving out singular values below the tolerance times the largest. */
    public Matrix pseudoInverse(double tolerance) {
        return Matrix.of(v.rows(), d.length, (i, k) -> d[k] > tolerance * d[0] ? v.get(i, k) / d[k] : 0)
                .times(u.transpose());
    }
}
