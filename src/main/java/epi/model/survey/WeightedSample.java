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
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Descriptive statistics of a sample with weights, by linearisation or from replicates. */
public record WeightedSample(Variation design, double[] weights) {
    /** Statistics with their covariance. */
    public record Statistic(double[] values, Matrix covariance) {
        public Wald first(double df) {
            return new Wald(values[0], Math.sqrt(covariance.get(0, 0)), df);
        }
    }

    public int size() {
        return Vectors.count(weights.length, i -> weights[i] != 0);
    }

    private Statistic statistic(
            UnaryOperator<double[]> estimator, java.util.function.Function<double[], Matrix> influence) {
        double[] values = estimator.apply(weights);
        return new Statistic(values, design.covariance(values, () -> influence.apply(values), estimator));
    }

    private static double[] totals(Matrix x, double[] weights) {
        return Matrix.ofColumn(weights).cross(x).data();
    }

    private static double[] means(Matrix x, double[] weights) {
        double sum = Vectors.sum(weights);
        return Vectors.map(totals(x, weights), total -> total / sum);
    }

    private Matrix aboutMeans(Matrix x, double[] means) {
        double sum = Vectors.sum(weights);
        return x.sameShape((i, j) -> weights[i] * (x.get(i, j) - means[j]) / sum);
    }

    public Statistic total(Matrix x) {
        return statistic(w -> totals(x, w), totals -> x.scaleRows(weights));
    }

    public Statistic mean(Matrix x) {
        return statistic(w -> means(x, w), means -> aboutMeans(x, means));
    }

    /** The population's covariance matrix, by columns; or only its diagonal. */
    public Statistic spread(Matrix x, boolean whole) {
        return statistic(w -> means(products(x, whole, w), w), means -> aboutMeans(products(x, whole, weights), means));
    }

    private Matrix products(Matrix x, boolean whole, double[] by) {
        double[] means = means(x, by);
        int p = x.cols();
        double correction = size() / (size() - 1.0);
        return Matrix.of(x.rows(), whole ? p * p : p, (i, k) -> {
            int other = whole ? k / p : k;
            return correction * (x.get(i, k % p) - means[k % p]) * (x.get(i, other) - means[other]);
        });
    }

    /** The variances that means would have in a simple random sample of this size. */
    public double[] simpleVariances(Matrix x, boolean replaced) {
        double left = replaced ? 1 : 1 - size() / Vectors.sum(weights);
        return Vectors.map(spread(x, false).values, variance -> left > 1e-12 ? variance * left / size() : Double.NaN);
    }

    /** Of each numerator to each denominator, the numerators changing fastest. */
    public Statistic ratios(Matrix above, Matrix below) {
        double[] bottom = totals(below, weights);
        int p = above.cols();
        return statistic(
                w -> {
                    double[] top = totals(above, w);
                    double[] own = totals(below, w);
                    return Vectors.of(p * own.length, k -> top[k % p] / own[k / p]);
                },
                ratios -> Matrix.of(
                        weights.length,
                        ratios.length,
                        (i, k) ->
                                weights[i] * (above.get(i, k % p) - ratios[k] * below.get(i, k / p)) / bottom[k / p]));
    }

    private Wald logit(Matrix y, double df) {
        double[] share = means(y, weights);
        return statistic(
                        w -> Vectors.map(means(y, w), p -> Math.log(p / (1 - p))),
                        logit -> aboutMeans(y, share).scale(1 / (share[0] * (1 - share[0]))))
                .first(df);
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
                        (method.equals("logit")
                                        ? logit(Matrix.ofColumn(y), df)
                                        : new Wald(Math.log(p / (1 - p)), mean.error() / unit, df))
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
        int count = domains.size();
        UnaryOperator<double[]> estimator = w -> {
            Matrix all = Matrix.zeros(x.cols(), count);
            for (int d = 0; d < count; d++) {
                Matrix part = x.selectRows(domains.get(d));
                double[] own = Vectors.select(w, domains.get(d));
                all.setColumn(d, totals ? totals(part, own) : means(part, own));
            }
            return all.transpose().data();
        };
        return statistic(estimator, values -> {
                    Matrix influence = Matrix.zeros(x.rows(), values.length);
                    for (int k = 0; k < values.length; k++) {
                        int[] rows = domains.get(k % count);
                        double size = totals ? 1 : Vectors.sum(Vectors.select(weights, rows));
                        for (int i : rows)
                            influence.set(i, k, weights[i] * (x.get(i, k / count) - (totals ? 0 : values[k])) / size);
                    }
                    return influence;
                })
                .covariance;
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
