package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A Cox model in which each group shares a random effect, fitted as a penalised model (Therneau, Grambsch and Pankratz, 2003).
 *
 * @param effects each group's log relative hazard
 * @param theta the variance of the frailty
 * @param marginal the log-likelihood with gamma frailties integrated out; NaN for normal ones
 */
public record Frailty(
        PenalisedCox fixed,
        double[] effects,
        double[] effectVariances,
        double theta,
        double degreesOfFreedom,
        double chiSquared,
        double marginal) {
    private static final int MOST_ROUNDS = 10;

    /**
     * The kind of random effect.
     *
     * @param theta NaN if it is to be estimated
     * @param df the degrees of freedom that theta is to give, or NaN
     * @param records from which the search for those starts: as in R, they include the incomplete ones
     * @param sparse whether the information between two groups is taken as zero
     */
    public record Law(boolean gamma, double theta, double df, int records, boolean sparse, double tolerance) {}

    /** The model's last columns are the indicators of the groups, in which there were so many events. */
    public static Frailty of(Cox cox, int width, double[] events, Law law, Cox.Control control) {
        List<Frailty> tried = new ArrayList<>();
        double empty = cox.derivatives(new double[width + events.length]).logLikelihood();
        if (!Double.isNaN(law.df)) {
            SmoothingSearch search =
                    SmoothingSearch.ofVariance(law.df, law.gamma ? 0.1 : Math.sqrt(control.tolerance()), law.records);
            while (true) {
                Frailty found = new Round(cox, width, events, law, search.theta()).fit(tried, empty, control);
                tried.add(found);
                if (search.accepts(found.degreesOfFreedom) || tried.size() == MOST_ROUNDS) return found;
            }
        }
        double theta = law.gamma ? 0 : 1;
        if (!Double.isNaN(law.theta)) theta = law.theta;
        while (true) {
            Frailty found = new Round(cox, width, events, law, theta).fit(tried, empty, control);
            tried.add(found);
            if (!Double.isNaN(law.theta) || tried.size() == MOST_ROUNDS || isSettled(tried, law, control)) return found;
            theta = law.gamma ? nextGamma(tried) : nextNormal(tried);
        }
    }

    private static boolean isSettled(List<Frailty> tried, Law law, Cox.Control control) {
        Frailty last = tried.get(tried.size() - 1);
        if (tried.size() < 3) return false;
        return law.gamma
                ? Math.abs(1 - last.marginal / tried.get(tried.size() - 2).marginal) < law.tolerance
                : Math.abs(last.shortfall()) < Math.sqrt(control.tolerance());
    }

    private static List<Frailty> byTheta(List<Frailty> tried) {
        return tried.stream().sorted(Comparator.comparingDouble(Frailty::theta)).toList();
    }

    /** Brackets the largest marginal likelihood, and then follows parabolas in the standard deviation. */
    private static double nextGamma(List<Frailty> tried) {
        if (tried.size() == 1) return 1;
        if (tried.size() == 2) return tried.get(1).marginal < tried.get(0).marginal + 1 ? 0.5 : 2;
        List<Frailty> sorted = byTheta(tried);
        int best = sorted.indexOf(Collections.max(sorted, Comparator.comparingDouble(Frailty::marginal)));
        if (best == 0) return sorted.get(1).theta / 100;
        if (best == sorted.size() - 1) return 2 * sorted.get(best).theta;
        double[] x = Vectors.of(3, k -> Math.sqrt(sorted.get(best - 1 + k).theta));
        double[] slopes = Vectors.of(
                2, k -> (sorted.get(best + k).marginal - sorted.get(best - 1 + k).marginal) / (x[k + 1] - x[k]));
        return Math.pow((x[0] + x[1]) / 2 + slopes[0] * (x[2] - x[0]) / (2 * (slopes[0] - slopes[1])), 2);
    }

    /** By how much the variance that these normal effects imply exceeds theta; zero at the restricted maximum likelihood. */
    private double shortfall() {
        return Vectors.dot(effects, effects) / (effects.length - Vectors.sum(effectVariances) / theta) - theta;
    }

    /** Brackets the root of the shortfall, and then interpolates it inversely. */
    private static double nextNormal(List<Frailty> tried) {
        List<Frailty> sorted = byTheta(tried);
        int above = Vectors.count(sorted.size(), k -> sorted.get(k).shortfall() > 0);
        if (above == 0) return sorted.get(0).theta / (tried.size() == 1 ? 3 : 10);
        if (above == sorted.size()) return sorted.get(above - 1).theta * (tried.size() == 1 ? 3 : 2);
        double low = sorted.get(above - 1).theta;
        double high = sorted.get(above).theta;
        if (tried.size() < 3) return (low + high) / 2;
        List<Frailty> near = tried.subList(tried.size() - 3, tried.size());
        double[] y = Vectors.of(3, k -> near.get(k).shortfall());
        double guess = Vectors.sum(
                3,
                k -> near.get(k).theta
                        * y[(k + 1) % 3]
                        * y[(k + 2) % 3]
                        / ((y[k] - y[(k + 1) % 3]) * (y[k] - y[(k + 2) % 3])));
        return guess > low && guess < high ? guess : (low + high) / 2;
    }

    /** The fit at one value of theta. */
    private record Round(Cox cox, int width, double[] events, Law law, double theta) {
        /** The effects centred so that the frailties have mean one, or their logarithms mean zero. */
        private double[] centred(double[] all) {
            int q = events.length;
            double centre = law.gamma
                    ? Math.log(Vectors.sum(q, g -> Math.exp(all[width + g])) / q)
                    : Vectors.sum(q, g -> all[width + g]) / q;
            return Vectors.of(all.length, j -> j < width ? all[j] : all[j] - centre);
        }

        private double penalty(double[] all) {
            return theta == 0
                    ? 0
                    : Vectors.sum(events.length, g -> law.gamma ? -all[width + g] : all[width + g] * all[width + g] / 2)
                            / theta;
        }

        private double curvature(double[] all, int j) {
            if (j < width || theta == 0) return 0;
            return (law.gamma ? Math.exp(all[j]) : 1) / theta;
        }

        private Derivatives derivatives(double[] all) {
            Derivatives plain = cox.derivatives(all);
            double[] score = plain.score().clone();
            for (int j = width; j < all.length && theta > 0; j++)
                score[j] -= (law.gamma ? Math.expm1(all[j]) : all[j]) / theta;
            Matrix information = Matrix.of(all.length, all.length, (i, j) -> {
                boolean dropped =
                        theta == 0 ? Math.max(i, j) >= width : law.sparse && i != j && Math.min(i, j) >= width;
                return dropped ? 0 : plain.information().get(i, j) + (i == j ? curvature(all, j) : 0);
            });
            return new Derivatives(plain.logLikelihood() - penalty(all), score, information);
        }

        /** Starts from the earlier fit whose theta is nearest. */
        Frailty fit(List<Frailty> tried, double empty, Cox.Control control) {
            double[] start = tried.stream()
                    .min(Comparator.comparingDouble(fit -> Math.abs(fit.theta - theta)))
                    .map(fit -> Vectors.concat(fit.fixed.fit().coefficients(), fit.effects))
                    .orElse(new double[width + events.length]);
            Newton.Summit top = new Newton(this::derivatives, control.tolerance(), control.singular()) {
                @Override
                protected double[] constrained(double[] x) {
                    return centred(x);
                }
            }.maximise(start, derivatives(start), control.iterations());
            double[] all = top.x();
            Derivatives best = top.at();
            int earlier = tried.isEmpty()
                    ? 0
                    : tried.get(tried.size() - 1).fixed.fit().iterations();
            return summary(
                    all,
                    best,
                    new Cox.Fit(
                            Arrays.copyOf(all, width),
                            best.factor(control.singular()).inverse(),
                            empty,
                            best.logLikelihood() + penalty(all),
                            Double.NaN,
                            earlier + top.iterations(),
                            top.converged(),
                            new int[0]),
                    tried.size() + 1);
        }

        private Frailty summary(double[] all, Derivatives at, Cox.Fit whole, int rounds) {
            Matrix variance = whole.variance();
            int[] fixed = Vectors.range(width);
            int[] random = Vectors.range(width, all.length);
            double[] effects = Vectors.select(all, random);
            double[] variances = Vectors.select(variance.diagonal(), random);
            Matrix sandwich = Matrix.of(
                    width,
                    width,
                    (i, j) -> variance.get(i, j)
                            - Vectors.sum(
                                    all.length, k -> variance.get(i, k) * curvature(all, k) * variance.get(k, j)));
            Cox.Fit fit = new Cox.Fit(
                    whole.coefficients(),
                    variance.select(fixed, fixed),
                    whole.initialLogLikelihood(),
                    whole.logLikelihood(),
                    Double.NaN,
                    whole.iterations(),
                    whole.converged(),
                    whole.runaway());
            return new Frailty(
                    new PenalisedCox(fit, sandwich, rounds),
                    effects,
                    variances,
                    theta,
                    theta == 0 ? 0 : Vectors.sum(random.length, g -> 1 - variances[g] * curvature(all, width + g)),
                    law.sparse
                            ? Vectors.sum(random.length, g -> effects[g] * effects[g] / variances[g])
                            : Cox.quadratic(effects, variance.select(random, random)),
                    law.gamma
                            ? at.logLikelihood() + Vectors.sum(events.length, g -> integrated(events[g]))
                            : Double.NaN);
        }

        /** What turns a group's share of the penalised likelihood into the marginal one. */
        private double integrated(double count) {
            if (theta == 0) return 0;
            return count
                    - Math.log1p(count * theta) / theta
                    + Vectors.sum((int) count, k -> Math.log1p(k * theta) - Math.log1p(count * theta));
        }
    }
}
