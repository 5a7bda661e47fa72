package epi.model.survey;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Brent;
import epi.model.glm.StandardErrors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Descriptive statistics of a sample with weights, by linearisation. */
public record WeightedSample(SampleDesign design, double[] weights) {
    /** Statistics with their covariance. */
    public record Statistic(double[] values, Matrix covariance) {
        public Wald first(double df) {
            return new Wald(values[0], Math.sqrt(covariance.get(0, 0)), df);
        }
    }

    public int size() {
        return Vectors.count(weights.length, i -> weights[i] != 0);
    }

    public Statistic total(Matrix x) {
        return new Statistic(
                x.transpose().times(weights), design.covariance(x.sameShape((i, j) -> weights[i] * x.get(i, j))));
    }

    private double[] means(Matrix x) {
        double sum = Vectors.sum(weights);
        return Vectors.map(x.transpose().times(weights), total -> total / sum);
    }

    public Statistic mean(Matrix x) {
        double sum = Vectors.sum(weights);
        double[] means = means(x);
        return new Statistic(
                means, design.covariance(x.sameShape((i, j) -> weights[i] * (x.get(i, j) - means[j]) / sum)));
    }

    /** The population's covariance matrix, by columns; or only its diagonal. */
    public Statistic spread(Matrix x, boolean whole) {
        double[] means = means(x);
        int p = x.cols();
        double correction = size() / (size() - 1.0);
        return mean(Matrix.of(x.rows(), whole ? p * p : p, (i, k) -> {
            int other = whole ? k / p : k;
            return correction * (x.get(i, k % p) - means[k % p]) * (x.get(i, other) - means[other]);
        }));
    }

    /** The variances that means would have in a simple random sample of this size. */
    public double[] simpleVariances(Matrix x, boolean replaced) {
        double left = replaced ? 1 : 1 - size() / Vectors.sum(weights);
        return Vectors.map(spread(x, false).values, variance -> left > 1e-12 ? variance * left / size() : Double.NaN);
    }

    /** Of each numerator to each denominator, the numerators changing fastest. */
    public Statistic ratios(Matrix above, Matrix below) {
        double[] top = above.transpose().times(weights);
        double[] bottom = below.transpose().times(weights);
        int p = top.length;
        double[] ratios = Vectors.of(p * bottom.length, k -> top[k % p] / bottom[k / p]);
        return new Statistic(
                ratios,
                design.covariance(Matrix.of(
                        weights.length,
                        ratios.length,
                        (i, k) ->
                                weights[i] * (above.get(i, k % p) - ratios[k] * below.get(i, k / p)) / bottom[k / p])));
    }

    /** By the method "mean", "asin", "beta" (Korn and Graubard 1998), "likelihood", or else on the logit scale. */
    public Interval proportion(double[] y, String method, double level, double df) {
        Wald mean = mean(Matrix.ofColumn(y)).first(df);
        double p = mean.estimate();
        double unit = p * (1 - p);
        double effective = unit / Math.pow(mean.error(), 2);
        double critical = Wald.critical(level, df);
        return (switch (method) {
                    case "mean" -> mean.interval(level);
                    case "asin" ->
                        new Wald(Math.asin(Math.sqrt(p)), mean.error() / (2 * Math.sqrt(unit)), df)
                                .interval(level)
                                .map(angle -> Math.pow(Math.sin(Math.max(0, Math.min(Math.PI / 2, angle))), 2));
                    case "beta" -> {
                        double n = effective * Math.pow(Wald.critical(level, size() - 1) / critical, 2);
                        yield Double.isFinite(n) ? Interval.binomial(n * p, n, level) : Interval.UNKNOWN;
                    }
                    case "likelihood" -> {
                        DoubleUnaryOperator excess = q -> 1
                                - level
                                - RaoScott.upperTail(
                                        effective * StandardErrors.BINOMIAL.deviance(p, q), new double[] {1}, df);
                        yield Double.isFinite(effective)
                                ? new Interval(
                                        p,
                                        Brent.root(excess, 1e-300, p, 1e-12).x(),
                                        Brent.root(excess, p, 1 - 1e-16, 1e-12).x())
                                : Interval.UNKNOWN;
                    }
                    default ->
                        new Wald(Math.log(p / (1 - p)), mean.error() / unit, df)
                                .interval(level)
                                .map(logit -> 1 / (1 + Math.exp(-logit)));
                })
                .about(p);
    }

    /** For each row, the share of the population before it and half its own. Rows that tie share the mean of theirs. */
    public double[] midranks(double[] x) {
        TreeMap<Double, List<Integer>> ties = new TreeMap<>();
        for (int i = 0; i < x.length; i++)
            ties.computeIfAbsent(x[i] + 0.0, key -> new ArrayList<>()).add(i);
        double total = Vectors.sum(weights);
        double[] ranks = new double[x.length];
        double below = 0;
        for (List<Integer> rows : ties.values()) {
            double sum = 0;
            for (int i : rows) {
                sum += below + weights[i] / 2;
                below += weights[i];
            }
            for (int i : rows) ranks[i] = sum / rows.size() / total;
        }
        return ranks;
    }

    /** The covariance of each column's mean or total in each of several domains, the domains changing fastest. */
    public Matrix acrossDomains(Matrix x, List<int[]> domains, boolean totals) {
        Matrix influence = Matrix.zeros(x.rows(), x.cols() * domains.size());
        for (int d = 0; d < domains.size(); d++) {
            int[] rows = domains.get(d);
            WeightedSample part = new WeightedSample(design, Vectors.select(weights, rows));
            double[] centres = totals ? new double[x.cols()] : part.means(x.selectRows(rows));
            double size = totals ? 1 : Vectors.sum(part.weights);
            for (int j = 0; j < x.cols(); j++) {
                for (int i : rows)
                    influence.set(i, j * domains.size() + d, weights[i] * (x.get(i, j) - centres[j]) / size);
            }
        }
        return design.covariance(influence);
    }

    /** The least value at which the distribution function reaches p; where it equals p, optionally the midpoint of the gap to the next. */
    public DoubleUnaryOperator quantiles(double[] x, boolean midpoint) {
        int[] order = IntStream.range(0, x.length)
                .filter(i -> weights[i] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> x[i]))
                .mapToInt(i -> i)
                .toArray();
        double total = Vectors.sum(weights);
        return p -> {
            if (!(p >= 0 && p <= 1) || Vectors.anyNaN(x)) return Double.NaN;
            double below = 0;
            for (int k = 0; k < order.length; k++) {
                below += weights[order[k]];
                double gap = below / total - p;
                if (k == order.length - 1 || gap > 1e-12) return x[order[k]];
                if (gap > -1e-12) return midpoint ? (x[order[k]] + x[order[k + 1]]) / 2 : x[order[k]];
            }
            return Double.NaN;
        };
    }
}
