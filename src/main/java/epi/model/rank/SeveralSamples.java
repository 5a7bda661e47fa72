package epi.model.rank;

import epi.math.distribution.Normal;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Tests that independent samples have the same centre, or the same spread. */
public record SeveralSamples(List<double[]> groups) {
    /** A ratio of mean squares. */
    public record Ratio(double f, double df1, double df2) {}

    public int count() {
        return groups.size();
    }

    private double[] pooled() {
        return groups.stream().flatMapToDouble(Arrays::stream).toArray();
    }

    private double sum(ToDoubleFunction<double[]> term) {
        return Vectors.sum(count(), g -> term.applyAsDouble(groups.get(g)));
    }

    public double pooledVariance() {
        return sum(g -> g.length > 1 ? (g.length - 1) * Vectors.variance(g) : 0) / sum(g -> g.length - 1);
    }

    /** The share of the variance of some scores, one for each pooled value, that lies between the groups, times n - 1. */
    private double betweenGroups(double[] scores) {
        double mean = Vectors.mean(scores);
        double between = 0;
        int from = 0;
        for (double[] group : groups) {
            between += Math.pow(Vectors.sum(scores, from, from + group.length) - group.length * mean, 2) / group.length;
            from += group.length;
        }
        return between / Vectors.variance(scores);
    }

    public double withinDf() {
        return sum(group -> group.length - 1);
    }

    /** The classical analysis of variance, or Welch's (1951) for unequal variances. */
    public Ratio means(boolean equalVariances) {
        double k = count();
        double pooled = pooledVariance();
        ToDoubleFunction<double[]> weight = group -> group.length / (equalVariances ? pooled : Vectors.variance(group));
        double total = sum(weight);
        double mean = sum(group -> weight.applyAsDouble(group) * Vectors.mean(group)) / total;
        double unevenness = equalVariances
                ? 0
                : sum(group -> Math.pow(1 - weight.applyAsDouble(group) / total, 2) / (group.length - 1)) / (k * k - 1);
        double between = sum(group -> weight.applyAsDouble(group) * Math.pow(Vectors.mean(group) - mean, 2));
        return new Ratio(
                between / ((k - 1) * (1 + 2 * (k - 2) * unevenness)),
                k - 1,
                equalVariances ? withinDf() : 1 / (3 * unevenness));
    }

    /** This and the next two are chi-squared on one degree of freedom fewer than there are groups. */
    public double bartlett() {
        double excess = withinDf() * Math.log(pooledVariance())
                - sum(group -> (group.length - 1) * Math.log(Vectors.variance(group)));
        return excess / (1 + (sum(group -> 1.0 / (group.length - 1)) - 1 / withinDf()) / (3 * (count() - 1)));
    }

    public double kruskalWallis() {
        return betweenGroups(Ranks.of(pooled()).values());
    }

    public double flignerKilleen() {
        double[] ranks = Ranks.of(distancesFrom(group -> Quantiles.ofSorted(Vectors.sorted(group), 0.5, 7))
                        .pooled())
                .values();
        return betweenGroups(Vectors.map(ranks, rank -> Normal.standardQuantile((1 + rank / (ranks.length + 1)) / 2)));
    }

    /** How far each value is from the centre of its group. Levene's test compares the means of these. */
    public SeveralSamples distancesFrom(ToDoubleFunction<double[]> centre) {
        return new SeveralSamples(groups.stream()
                .map(group -> {
                    double middle = centre.applyAsDouble(group);
                    return Vectors.map(group, value -> Math.abs(value - middle));
                })
                .toList());
    }
}
