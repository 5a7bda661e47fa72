package epi.model.design;

import epi.math.distribution.ChiSquared;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.List;

/** How far the errors of some orthonormal contrasts are from having equal variances and no correlation. */
public record Sphericity(Matrix errors, double df, int responses) {
    /** The sums of products of the errors, for contrasts that need not be orthonormal. */
    public static Sphericity of(Matrix products, Matrix contrasts, double df) {
        return new Sphericity(along(products, contrasts), df, products.rows());
    }

    /** Sums of products in an orthonormal basis of the contrasts. */
    public static Matrix along(Matrix products, Matrix contrasts) {
        Qr parts = Qr.of(contrasts);
        Matrix basis = parts.q(parts.rank());
        return basis.cross(products.times(basis));
    }

    /** Contrasts for what the columns of {@code whole} have beyond those of {@code removed}. */
    public static Matrix beyond(Matrix whole, Matrix removed) {
        List<double[]> columns = new ArrayList<>();
        for (Matrix part : List.of(removed, whole)) {
            for (int j = 0; j < part.cols(); j++) columns.add(part.column(j));
        }
        Qr both = Qr.of(Matrix.ofColumns(whole.rows(), columns));
        return both.q(both.rank())
                .selectColumns(
                        Vectors.range(removed.cols() == 0 ? 0 : Qr.of(removed).rank(), both.rank()));
    }

    private int size() {
        return errors.rows();
    }

    /** Mauchly (1940). */
    public double statistic() {
        return Math.exp(Lu.of(errors).logModulus() - size() * Math.log(Vectors.mean(errors.diagonal())));
    }

    /** By Box's expansion, as in Anderson (2003), section 10.7.4. R's P-values need the number of responses in one term. */
    public double p() {
        double p = size();
        double shrunk = df - (2 * p * p + p + 2) / (6 * p);
        double second = (p + 2)
                * (p - 1)
                * (p - 2)
                * (2 * p * p * p + 6 * p * p + 3 * responses + 2)
                / (288 * Math.pow(p * shrunk, 2));
        double z = -shrunk * Math.log(statistic());
        double f = p * (p + 1) / 2 - 1;
        return (1 - second) * new ChiSquared(f).upper(z) + second * new ChiSquared(f + 4).upper(z);
    }

    public double greenhouseGeisser() {
        return Math.pow(Vectors.sum(errors.diagonal()), 2) / (size() * Vectors.dot(errors.data(), errors.data()));
    }

    /** With Lecoutre's (1991) correction for several groups. */
    public double huynhFeldt() {
        double reduced = size() * greenhouseGeisser();
        return ((df + 1) * reduced - 2) / (size() * (df - reduced));
    }
}
