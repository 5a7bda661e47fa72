package epi.model.inference;

import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;

/**
 * The scores of a linear or generalised linear model, which are its design times a factor for each row.
 *
 * @param weights those of the last least-squares step
 */
public record RegressionScores(Design x, double[] weights, double[] factors) {
    public Matrix toMatrix() {
        Matrix design = x.toMatrix();
        return design.scaleRows(factors);
    }

    /** The inner factor of a sandwich, from the variance of each row's factor. */
    public Matrix meat(double[] variances) {
        return x.gram(variances).scale(1.0 / variances.length);
    }

    /** Of the type "const" or "HC0" to "HC5": White (1980), MacKinnon and White (1985), Cribari-Neto (2004). */
    public double[] variances(String type, double[] hat) {
        int n = factors.length;
        int used = Vectors.count(n, i -> weights[i] > 0);
        double df = used - x.cols();
        if (type.equals("const")) return Vectors.filled(n, Vectors.dot(factors, factors) / df);
        double cap = Math.max(4, 0.7 * n * Vectors.maxAbs(hat) / x.cols());
        return Vectors.of(n, i -> {
            double relative = n * hat[i] / x.cols();
            double power =
                    switch (type) {
                        case "HC2" -> 1;
                        case "HC3" -> 2;
                        case "HC4" -> Math.min(4, relative);
                        case "HC4m" -> Math.min(1, relative) + Math.min(1.5, relative);
                        case "HC5" -> Math.min(relative, cap) / 2;
                        default -> 0;
                    };
            return factors[i] * factors[i] / Math.pow(1 - hat[i], power) * (type.equals("HC1") ? used / df : 1);
        });
    }

    /**
     * The total scores of clusters after their weighted residuals are multiplied by a negative power of I - H, as in Bell and McCaffrey (2002).
     * The power is taken in the space of the coefficients, so a large cluster costs little.
     */
    public Matrix totalsWithoutLeverage(int[][] members, double power) {
        Matrix design = x.toMatrix();
        Matrix totals = ClusteredScores.totals(toMatrix(), members);
        Matrix scaled = design.sameShape((i, j) -> Math.sqrt(weights[i]) * design.get(i, j));
        Matrix toOrthogonal = Qr.of(scaled).triangle().invertUpper();
        double[][] adjusted = new double[members.length][];
        for (int g = 0; g < members.length; g++) {
            int[] rows = members[g];
            Matrix own = design.selectRows(rows);
            Matrix turned = own.times(toOrthogonal);
            Matrix orthogonal = scaled.selectRows(rows).times(toOrthogonal);
            Matrix excess = Eigen.ofSymmetric(orthogonal.cross(orthogonal))
                    .apply(hat ->
                            hat > 1 - 1e-10 ? -1 : hat < 1e-10 ? power : Math.expm1(-power * Math.log1p(-hat)) / hat);
            Matrix added = own.cross(turned)
                    .times(excess)
                    .times(turned.cross(Matrix.of(rows.length, 1, (i, j) -> weights[rows[i]] * factors[rows[i]])));
            adjusted[g] = added.plus(Matrix.ofColumn(totals.row(g))).data();
        }
        return Matrix.ofRows(adjusted).scale(Math.sqrt(1 - 1.0 / members.length));
    }
}
