package epi.model.additive;

import epi.math.distribution.ChiSquared;
import epi.math.distribution.ChiSquaredSum;
import epi.math.distribution.FisherF;
import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;

/**
 * Tests that a term of an additive model is zero.
 *
 * @param covariance the Bayesian one
 * @param information X'WX
 * @param errorDf on which the scale is estimated; infinite if it is known
 */
public record SmoothTests(double[] beta, Matrix covariance, Matrix information, double scale, double errorDf) {
    /** A statistic on the scale of chi-squared, with its reference degrees of freedom. */
    public record Outcome(double statistic, double df, double p) {}

    /** An upper triangle R with R'R = A, for a matrix that may be singular. */
    static Matrix root(Matrix a) {
        Cholesky factor = Cholesky.dropping(a, 1e-13);
        Matrix root = Matrix.zeros(a.rows(), a.rows());
        for (int j = 0; j < a.rows(); j++) {
            double[] column = factor.upper().solveUpperTransposed(Vectors.select(a.column(j), factor.kept()));
            for (int i = 0; i < column.length; i++) root.set(i, j, column[i]);
        }
        return root;
    }

    /** Of each row of a design times coefficients with this covariance. */
    public static double[] standardErrors(Design x, Matrix covariance) {
        return Vectors.map(x.squaredLengths(root(covariance).transpose()), Math::sqrt);
    }

    private double tail(double statistic, double[] weights) {
        return new ChiSquaredSum(weights, Math.max(1, Math.rint(errorDf))).upper(statistic);
    }

    private Outcome plain(double statistic, double df) {
        return new Outcome(
                statistic,
                df,
                Double.isFinite(errorDf)
                        ? new FisherF(df, errorDf).upper(statistic / df)
                        : new ChiSquared(df).upper(statistic));
    }

    /** Wald's test of columns that have no penalty. */
    public Outcome parametric(int[] columns) {
        Cholesky factor = Cholesky.dropping(covariance.select(columns, columns), 1e-12);
        double[] own = Vectors.select(beta, columns);
        return factor.rank() == 0
                ? new Outcome(Double.NaN, 0, Double.NaN)
                : plain(Vectors.dot(own, factor.solve(own)), factor.rank());
    }

    /** Wood's (2013, Biometrika 100, 221) Wald test of the fitted curve, with a pseudo-inverse of fractional rank. */
    public Outcome smooth(int[] columns, double testDf) {
        Matrix root = root(information.select(columns, columns));
        Eigen spread = Eigen.ofSymmetric(root.sandwich(covariance.select(columns, columns)));
        double[] values = spread.values();
        int available = Vectors.count(values.length, j -> values[j] > 1e-14 * values[0]);
        if (available == 0) return new Outcome(0, 0, 1);
        double rank = Math.max(1, Math.min(available, testDf + 1e-9));
        double[] curve = root.times(Vectors.select(beta, columns));
        double[] z = Vectors.of(
                available,
                j -> Math.copySign(1, spread.vectors().get(0, j))
                        * Vectors.dot(spread.vectors().column(j), curve)
                        / Math.sqrt(values[j]));
        int whole = (int) rank;
        double part = rank - whole;
        double squares = Vectors.dot(z, 0, z, 0, whole);
        if (part < 1e-8) return plain(squares, whole);
        squares += part * z[whole] * z[whole];
        double cross = Math.sqrt(2 * part * (1 - part)) * z[whole - 1] * z[whole];
        double[] weights = Vectors.filled(whole + 1, 1);
        weights[whole - 1] = (part + 1 + Math.sqrt(1 - part * part)) / 2;
        weights[whole] = part + 1 - weights[whole - 1];
        // The sign of the cross term is arbitrary. R is seen to show one statistic, and the mean of both p-values.
        return new Outcome(
                squares + cross, rank, (tail(squares + cross, weights) + tail(squares - cross, weights)) / 2);
    }

    /**
     * Wood's (2013, Biometrika 100, 1005) test of a term whose penalty can remove all of it.
     *
     * @param random the columns of the other terms that are random effects
     */
    public Outcome variance(int[] columns, int[] random) {
        Matrix unscaled = covariance.scale(1 / scale);
        Matrix shrinkage = unscaled.times(information);
        Matrix spread = shrinkage.selectRows(columns).times(unscaled.selectColumns(columns));
        Matrix metric = unscaled;
        if (random.length > 0) {
            // Their prior covariance is the inverse of their penalty S, and I - F = (X'WX + S)^-1 S.
            Matrix shrunk = Matrix.identity(random.length).minus(shrinkage.select(random, random));
            Matrix prior = Lu.of(shrunk).solve(unscaled.select(random, random));
            spread = spread.plus(shrinkage.select(columns, random).sandwich(prior));
            // R's statistic is seen to hold them fixed, and to add their share of the score's covariance to the
            // information.
            Matrix given = unscaled.minus(unscaled.selectColumns(random)
                    .sandwich(Cholesky.dropping(unscaled.select(random, random), 1e-14)
                            .inverse()));
            Matrix added = given.times(information.selectColumns(random).sandwich(prior));
            metric = Lu.of(Matrix.identity(beta.length).plus(added)).solve(given);
        }
        Cholesky factor = Cholesky.dropping(metric.select(columns, columns), 1e-14);
        double[] own = Vectors.select(beta, columns);
        double statistic = Vectors.dot(own, factor.solve(own)) / scale;
        double[] values = Eigen.ofSymmetric(
                        factor.upper().invertUpper().transpose().sandwich(spread.select(factor.kept(), factor.kept())))
                .values();
        double[] weights = Vectors.filter(values, value -> value > 1e-12 * values[0]);
        return new Outcome(statistic, weights.length, tail(statistic, weights));
    }
}
