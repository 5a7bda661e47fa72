package epi.model.describe;

import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import java.util.function.DoubleUnaryOperator;

/** The reliability of ratings, from the mean squares of subjects by raters: Shrout and Fleiss (1979), Psychological Bulletin 86, 420-428. */
public record IntraclassCorrelations(int subjects, int raters, double between, double ofRaters, double residual) {
    public record Row(Interval single, double f, double df1, double df2) {}

    /** If restricted, a variance that would be negative is pooled with the residual one, as REML does. */
    public static IntraclassCorrelations of(Matrix x, boolean restricted) {
        int n = x.rows();
        int k = x.cols();
        double[] squares = {
            k * Vectors.squaresAboutMean(Vectors.of(n, i -> Vectors.mean(x.row(i)))),
            n * Vectors.squaresAboutMean(Vectors.of(k, j -> Vectors.mean(x.column(j))))
        };
        double[] df = {n - 1, k - 1};
        double left = Vectors.squaresAboutMean(x.data()) - Vectors.sum(squares);
        double leftDf = df[0] * df[1];
        for (int source : squares[0] / df[0] < squares[1] / df[1] ? new int[] {0, 1} : new int[] {1, 0}) {
            if (!restricted || squares[source] / df[source] >= left / leftDf) continue;
            left += squares[source];
            leftDf += df[source];
        }
        double floor = restricted ? left / leftDf : 0;
        return new IntraclassCorrelations(
                n, k, Math.max(floor, squares[0] / df[0]), Math.max(floor, squares[1] / df[1]), left / leftDf);
    }

    private Row byRatio(double f, double df2, double level) {
        double df1 = subjects - 1;
        Interval ratio = new Interval(
                f,
                f / new FisherF(df1, df2).quantile((1 + level) / 2),
                f * new FisherF(df2, df1).quantile((1 + level) / 2));
        return new Row(ratio.map(v -> (v - 1) / (v + raters - 1)), f, df1, df2);
    }

    public Row oneWay(double level) {
        return byRatio(between * subjects / (ofRaters + (subjects - 1) * residual), subjects * (raters - 1.0), level);
    }

    public Row fixedRaters(double level) {
        return byRatio(between / residual, (subjects - 1.0) * (raters - 1), level);
    }

    public Row randomRaters(double level) {
        double n = subjects;
        double k = raters;
        DoubleUnaryOperator estimate =
                mean -> n * (mean - residual) / (k * ofRaters + (k * n - k - n) * residual + n * mean);
        double r = estimate.applyAsDouble(between);
        double a = k * r * ofRaters / residual;
        double b = n * (1 + (k - 1) * r) - k * r;
        double df = (k - 1) * (n - 1) * (a + b) * (a + b) / ((n - 1) * a * a + b * b);
        Interval means = new Interval(
                between,
                between / new FisherF(n - 1, df).quantile((1 + level) / 2),
                between * new FisherF(df, n - 1).quantile((1 + level) / 2));
        return new Row(means.map(estimate), between / residual, n - 1, (n - 1) * (k - 1));
    }

    /** The reliability of the raters' mean, by the formula of Spearman and Brown. */
    public Interval averaged(Interval single) {
        return single.map(r -> raters * r / (1 + (raters - 1) * r));
    }
}
