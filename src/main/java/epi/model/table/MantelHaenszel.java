package epi.model.table;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The methods of Cochran, Mantel and Haenszel for a two-way table in each of several strata. */
public record MantelHaenszel(List<Contingency> strata) {
    private double sum(ToDoubleFunction<Contingency> term) {
        return Vectors.sum(strata.size(), s -> term.applyAsDouble(strata.get(s)));
    }

    /** Observed less expected in one cell, summed over the strata. */
    public double excess(int row, int column) {
        return sum(t -> t.counts().get(row, column) - t.rowSums()[row] * t.columnSums()[column] / t.total());
    }

    /** The variance of the excess in the first cell. */
    public double variance() {
        return sum(t -> t.covariance(0, 0, 0, 0));
    }

    /** A chi-squared statistic and its degrees of freedom. */
    public record Association(double statistic, int df) {}

    /** The test of general association. A row or column that never varies within a stratum adds no degrees of freedom. */
    public Association generalAssociation() {
        int rows = strata.get(0).counts().rows() - 1;
        int size = rows * (strata.get(0).counts().cols() - 1);
        Cholesky covariance = Cholesky.dropping(
                Matrix.of(size, size, (a, b) -> sum(t -> t.covariance(a % rows, a / rows, b % rows, b / rows))), 1e-10);
        double[] excess = Vectors.of(size, a -> excess(a % rows, a / rows));
        if (covariance.rank() == 0) {
            throw new ArithmeticException("no stratum has both two rows and two columns with counts");
        }
        return new Association(Vectors.dot(excess, covariance.solve(excess)), covariance.rank());
    }

    private static double diagonal(Contingency t, int first) {
        return t.counts().get(first, 0) * t.counts().get(1 - first, 1) / t.total();
    }

    public double oddsRatio() {
        return sum(t -> diagonal(t, 0)) / sum(t -> diagonal(t, 1));
    }

    /** The standard error of the log odds ratio, by Robins, Breslow and Greenland (1986). */
    public double logOddsRatioError() {
        double r = sum(t -> diagonal(t, 0));
        double s = sum(t -> diagonal(t, 1));
        return Math.sqrt(sum(t -> {
            double p = (t.counts().get(0, 0) + t.counts().get(1, 1)) / t.total();
            return (p / r + (1 - p) / s) * (diagonal(t, 0) / r + diagonal(t, 1) / s) / 2;
        }));
    }
}
