package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.distribution.Binomial;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.Normal;
import epi.math.distribution.Poisson;
import epi.math.linear.Vectors;
import epi.model.table.Alternative;
import epi.model.table.Contingency;
import epi.model.table.Proportions;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tests and intervals for proportions and rates. */
final class ProportionTests {
    private ProportionTests() {}

    /** Successes and trials, from two vectors or from a table of successes and failures. */
    record Counts(double[] x, double[] n, String label) {
        static Counts of(Context context, Vector x, double @Nullable [] n) {
            double[] given = Samples.numbers(x, "x");
            if (x.isMatrix() || (x.inherits("table") && n == null)) {
                int groups = x.isMatrix() ? x.nrow() : 1;
                if (given.length != 2 * groups) throw new EpiError("'x' must have 2 columns: successes and failures");
                return new Counts(
                        Arrays.copyOf(given, groups),
                        Vectors.of(groups, g -> given[g] + given[groups + g]),
                        context.label("x"));
            }
            if (n == null) throw new EpiError("argument \"n\" is missing: give the numbers of trials");
            if (n.length != given.length) throw new EpiError("'x' and 'n' must have the same length");
            double[][] both = Samples.pairs(given, n);
            return new Counts(both[0], both[1], context.label("x") + " out of " + context.label("n"));
        }
    }

    @Builtin(
            name = "prop.test",
            args = "x, n, p = NULL, " + Htest.ALTERNATIVE + ", conf.level = 0.95, correct = TRUE",
            help = "The chi-squared test for one or more proportions, with an interval for one or for a difference.")
    static Value proportions(
            Context context,
            Vector successes,
            double @Nullable [] trials,
            double @Nullable [] given,
            String alternative,
            double level,
            boolean correct) {
        Htest.checkLevel(level);
        Counts counts = Counts.of(context, successes, trials);
        double[] x = counts.x;
        double[] n = counts.n;
        int k = x.length;
        check(x, n, given);
        double[] p = given == null && k == 1 ? new double[] {0.5} : given;
        String direction = k > 2 || (k == 2 && p != null) ? "two.sided" : alternative;
        Alternative side = Htest.alternative(direction);
        double[] estimate = Vectors.of(k, g -> x[g] / n[g]);
        double[] nullValue = p != null ? p : Vectors.filled(k, Vectors.sum(x) / Vectors.sum(n));
        double gap = estimate[0] - (k == 1 ? nullValue[0] : estimate[1]);
        double reciprocals = Vectors.sum(k, g -> 1 / n[g]);
        boolean hasInterval = k == 1 || (k == 2 && p == null);
        double yates;
        if (!correct || k > 2) {
            yates = 0;
        } else if (k == 1) {
            yates = Math.min(0.5, Math.abs(x[0] - n[0] * nullValue[0]));
        } else if (hasInterval) {
            yates = Math.min(0.5, Math.abs(gap) / reciprocals);
        } else {
            yates = 0.5;
        }
        double[] expected = Vectors.of(2 * k, c -> n[c % k] * (c < k ? nullValue[c] : 1 - nullValue[c - k]));
        TableTests.warnOfSmall(context, expected);
        double statistic =
                Contingency.pearson(Vectors.of(2 * k, c -> c < k ? x[c] : n[c - k] - x[c - k]), expected, yates);
        int df = p == null ? k - 1 : k;
        String[] names = Str.array(k, g -> k == 1 ? "p" : "prop " + (g + 1));
        Htest test = new Htest()
                .statistic("X-squared", statistic)
                .named("parameter", "df", df)
                .counted(k == 1 || p != null)
                .p(
                        side == Alternative.TWO_SIDED
                                ? new ChiSquared(df).upper(statistic)
                                : side.pValue(Normal.STANDARD, Math.signum(gap) * Math.sqrt(statistic)))
                .add("estimate", Dbl.named(estimate, names))
                .add("null.value", p == null ? null : Dbl.named(p, names));
        double z = -Normal.STANDARD.quantile(side.tail(level));
        double reach = z * Math.sqrt(Vectors.sum(k, g -> estimate[g] * (1 - estimate[g]) / n[g])) + yates * reciprocals;
        if (k == 1) {
            test.interval(
                    side.interval(
                            () -> Proportions.wilsonLimit(x[0], n[0], -z, yates),
                            () -> Proportions.wilsonLimit(x[0], n[0], z, yates),
                            0,
                            1),
                    level);
        } else if (hasInterval) {
            test.interval(side.interval(() -> Math.max(-1, gap - reach), () -> Math.min(1, gap + reach), -1, 1), level);
        } else {
            test.add("conf.int", null);
        }
        String method = k == 1
                ? "1-sample proportions test"
                : k + "-sample test for " + (p == null ? "equality of" : "given") + " proportions";
        String hypothesis = p == null
                ? ""
                : ", null " + (k == 1 ? "probability " : "probabilities ")
                        + (given == null ? "0.5" : context.label("p"));
        return test.about(
                        direction,
                        method + (yates > 0 ? " with" : " without") + " continuity correction",
                        counts.label + hypothesis)
                .build();
    }

    private static void check(double[] x, double[] n, double @Nullable [] p) {
        if (x.length == 0) throw new EpiError("not enough data");
        if (p != null && p.length != x.length) throw new EpiError("'p' must have the same length as 'x' and 'n'");
        for (int g = 0; g < x.length; g++) {
            if (n[g] <= 0) throw new EpiError("elements of 'n' must be positive");
            if (x[g] < 0) throw new EpiError("elements of 'x' must be nonnegative");
            if (x[g] > n[g]) throw new EpiError("elements of 'x' must not be greater than those of 'n'");
            if (p != null && !(p[g] > 0 && p[g] < 1)) throw new EpiError("elements of 'p' must be in (0,1)");
        }
    }

    private static double[] wholeCounts(double[] x, String name) {
        for (double count : x) {
            if (!(count >= 0 && Math.abs(count - Math.rint(count)) <= 1e-7)) {
                throw new EpiError("'" + name + "' must be nonnegative and integer");
            }
        }
        return Vectors.of(x.length, i -> Math.rint(x[i]));
    }

    @Builtin(
            name = "binom.test",
            args = "x, n, p = 0.5, " + Htest.ALTERNATIVE + ", conf.level = 0.95",
            help = "The exact test and Clopper-Pearson interval for a proportion.")
    static Value binomial(
            Context context, double[] given, double @Nullable [] trials, double p, String alternative, double level) {
        Htest.checkLevel(level);
        double[] x = wholeCounts(given, "x");
        if (x.length != 1 && x.length != 2) {
            throw new EpiError("incorrect length of 'x': give the successes, or successes and failures");
        }
        if (x.length == 1 && (trials == null || trials.length != 1 || trials[0] < Math.max(1, x[0]))) {
            throw new EpiError("'n' must be a positive integer >= 'x'");
        }
        if (!(p >= 0 && p <= 1)) throw new EpiError("'p' must be a single number between 0 and 1");
        double n = x.length == 1 && trials != null ? wholeCounts(trials, "n")[0] : Vectors.sum(x);
        Alternative side = Htest.alternative(alternative);
        return new Htest()
                .statistic("number of successes", x[0])
                .named("parameter", "number of trials", n)
                .p(Proportions.exactP(new Binomial(n, p), n * p, x[0], side))
                .interval(Proportions.clopperPearson(x[0], n, level, side), level)
                .estimate("probability of success", x[0] / n, p)
                .about(
                        alternative,
                        "Exact binomial test",
                        context.label("x") + (x.length == 1 ? " and " + context.label("n") : ""))
                .build();
    }

    @Builtin(
            name = "poisson.test",
            args = "x, T = 1, r = 1, " + Htest.ALTERNATIVE + ", conf.level = 0.95",
            help = "The exact test and interval for a rate, or for the ratio of two.")
    static Value poisson(Context context, Vector given, Vector bases, double r, String alternative, double level) {
        Htest.checkLevel(level);
        double[] x = wholeCounts(Samples.numbers(given, "x"), "x");
        double[] times = Samples.numbers(bases, "T");
        if (x.length == 0 || x.length > 2) {
            throw new EpiError("'x' must hold one count or two; for more, use glm with family = poisson");
        }
        if (times.length != 1 && times.length != x.length) throw new EpiError("'x' and 'T' have incompatible length");
        double t = times[0];
        double other = times[times.length - 1];
        if (!(t >= 0 && other >= 0 && r >= 0)) throw new EpiError("'T' and 'r' must be nonnegative");
        Alternative side = Htest.alternative(alternative);
        String data = context.label("x") + " time base: " + (context.has("T") ? context.label("T") : "1");
        if (x.length == 1) {
            double[] limits = Proportions.garwood(x[0], level, side);
            return new Htest()
                    .statistic("number of events", x[0])
                    .named("parameter", "time base", t)
                    .p(Proportions.exactP(new Poisson(r * t), r * t, x[0], side))
                    .interval(Vectors.of(2, i -> limits[i] / t), level)
                    .estimate("event rate", x[0] / t, r)
                    .about(alternative, "Exact Poisson test", data)
                    .build();
        }
        double n = x[0] + x[1];
        double share = r * t / (r * t + other);
        if (r != 1) {
            context.note(
                    "'expected count1' is the count on which the P-value is based; R prints another, as it applies r to the wrong group.");
        }
        double[] limits = Proportions.clopperPearson(x[0], n, level, side);
        return new Htest()
                .statistic("count1" + firstName(given), x[0])
                .named("parameter", "expected count1" + firstName(bases), n * share)
                .p(Proportions.exactP(new Binomial(n, share), n * share, x[0], side))
                .interval(Vectors.of(2, i -> limits[i] / (1 - limits[i]) * other / t), level)
                .named(
                        "estimate",
                        "rate ratio" + (firstName(given).isEmpty() ? firstName(bases) : firstName(given)),
                        (x[0] / t) / (x[1] / other))
                .named("null.value", "rate ratio", r)
                .about(alternative, "Comparison of Poisson rates", data)
                .build();
    }

    @Builtin(
            name = "prop.trend.test",
            args = "x, n, score = seq_along(x)",
            help = "The Cochran-Armitage test for a trend in proportions.")
    static Value trend(Context context, double[] x, double[] n, Vector scores) {
        double[] score = Samples.numbers(scores, "score");
        if (n.length != x.length || score.length != x.length) {
            throw new EpiError("'x', 'n' and 'score' must have the same length");
        }
        double p = Vectors.sum(x) / Vectors.sum(n);
        double mean = Vectors.dot(n, score) / Vectors.sum(n);
        double excess = Vectors.sum(x.length, g -> x[g] * (score[g] - mean));
        double variance = p * (1 - p) * Vectors.sum(x.length, g -> n[g] * Math.pow(score[g] - mean, 2));
        return Htest.chiSquared("X-squared", excess * excess / variance, 1)
                .about(
                        "Chi-squared Test for Trend in Proportions",
                        context.label("x") + " out of " + context.label("n") + " ,\n using scores: "
                                + String.join(" ", context.strings(scores)))
                .build();
    }

    /** R's labels carry the name of the first group. */
    private static String firstName(Vector values) {
        return values.name(0).isEmpty() ? "" : "." + values.name(0);
    }
}
