package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.DataArguments;
import epi.library.support.Prose;
import epi.math.distribution.Normal;
import epi.math.distribution.RankSum;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.rank.Kolmogorov;
import epi.model.rank.Ranks;
import epi.model.rank.Wilcoxon;
import epi.model.table.Alternative;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Tests on ranks and on empirical distributions. */
final class RankTests {
    private RankTests() {}

    @Builtin(
            name = "wilcox.test",
            generic = true,
            args = "x, y = NULL, " + Htest.ALTERNATIVE
                    + ", mu = 0, paired = FALSE, exact = NULL, correct = TRUE, conf.int = FALSE, "
                    + "conf.level = 0.95, tol.root = 1e-04, digits.rank = Inf, ~...",
            help = "Wilcoxon's signed-rank test, or his rank-sum (Mann-Whitney) test.")
    static Value wilcoxon(
            Context context,
            Vector x,
            @Nullable Vector y,
            String alternative,
            double mu,
            boolean paired,
            @Nullable Boolean exact,
            boolean correct,
            boolean confInt,
            double level,
            double tolerance,
            double rankDigits) {
        Htest.checkLevel(level);
        if (paired && y == null) throw new EpiError("'y' is missing for paired test");
        double[] first = paired && y != null
                ? Samples.differences(Samples.numbers(x, "x"), Samples.numbers(y, "y"))
                : Vectors.present(Samples.numbers(x, "x"));
        double[] second = y == null || paired ? null : Vectors.present(Samples.numbers(y, "y"));
        if (first.length == 0 || (second != null && second.length == 0)) {
            throw new EpiError("not enough (non-missing) observations");
        }
        Wilcoxon.Statistic seen = Double.isInfinite(rankDigits)
                ? new Wilcoxon(first, second).at(mu)
                : rounded(context, first, second, mu, (int) rankDigits);
        Wilcoxon test = new Wilcoxon(second != null ? first : Vectors.filter(first, value -> value != mu), second);
        boolean wanted = exact != null ? exact : test.x().length < 50 && (second == null || second.length < 50);
        RankSum law = wanted && !seen.ties() && !seen.zeros() ? test.exactDistribution() : null;
        Alternative side = Htest.alternative(alternative);
        double p = law != null
                ? side.pValue(law.cdf(seen.value()), law.upper(seen.value() - 1))
                : side.pValue(Normal.STANDARD, seen.z(side, correct));
        Htest result = new Htest()
                .statistic(second == null ? "V" : "W", seen.value())
                .add("parameter", null)
                .p(p)
                .named("null.value", y == null ? "location" : "location shift", mu)
                .about(
                        alternative,
                        "Wilcoxon " + (second == null ? "signed rank" : "rank sum")
                                + (law != null
                                        ? " exact test"
                                        : correct ? " test with continuity correction" : " test"),
                        context.label("x") + (y == null ? "" : " and " + context.label("y")));
        if (confInt) {
            Wilcoxon.Shift shift = law != null
                    ? test.exactShift(law, level, side)
                    : test.approximateShift(level, side, correct, tolerance);
            if (shift.level() != level) context.warn("requested conf.level not achievable");
            result.interval(shift.interval(), shift.level())
                    .named("estimate", second == null ? "(pseudo)median" : "difference in location", shift.estimate());
        }
        for (String flaw : List.of("ties", "zeroes")) {
            if (!wanted || !(flaw.equals("ties") ? seen.ties() : seen.zeros())) continue;
            context.warn("cannot compute exact p-value with " + flaw);
            if (confInt) context.warn("cannot compute exact confidence interval with " + flaw);
        }
        return result.build();
    }

    @Builtin(
            name = "wilcox.test.formula",
            args = MeanTests.FORMULA + ", ...",
            help = "Wilcoxon's test of y ~ group, y ~ 1 or Pair(x, y) ~ 1.")
    static Value wilcoxonFormula(Context context, Call formula, DataArguments source, Dots options) {
        return Samples.testFrame(context, "wilcox.test", Samples.frame(context, formula, source), options);
    }

    @Builtin(
            name = "kruskal.test",
            generic = true,
            args = "x, g, ~...",
            help = "The Kruskal-Wallis test that groups have the same distribution.")
    static Value kruskal(Context context, Vector x, @Nullable Value g) {
        Samples samples = Samples.of(context, x.isFactor() ? x.bare() : x, g).requireSeveral(1);
        return Htest.chiSquared("Kruskal-Wallis chi-squared", samples.model().kruskalWallis(), samples.count() - 1)
                .counted(true)
                .about("Kruskal-Wallis rank sum test", samples.label())
                .build();
    }

    @Builtin(
            name = "fligner.test",
            generic = true,
            args = "x, g, ~...",
            help = "The Fligner-Killeen test that groups have equal spread.")
    static Value fligner(Context context, Vector x, @Nullable Value g) {
        Samples samples = Samples.of(context, x, g).requireSeveral(1);
        return Htest.chiSquared(
                        "Fligner-Killeen:med chi-squared", samples.model().flignerKilleen(), samples.count() - 1)
                .about("Fligner-Killeen test of homogeneity of variances", samples.label())
                .build();
    }

    @Builtin(
            name = "friedman.test",
            generic = true,
            args = "y, groups, blocks, ~...",
            help = "Friedman's rank test for treatments within blocks.")
    static Value friedman(Context context, Vector y, @Nullable Value groups, @Nullable Value blocks) {
        if (y.isMatrix()) {
            return friedmanOf(new Matrix(y.nrow(), y.ncol(), Samples.numbers(y, "y")), context.label("y"));
        }
        if (groups == null || blocks == null) {
            throw new EpiError("give a matrix with a row for each block, or 'groups' and 'blocks'");
        }
        return friedmanOf(
                layout(context, y, groups, blocks),
                context.label("y") + ", " + context.label("groups") + " and " + context.label("blocks"));
    }

    @Builtin(
            name = "friedman.test.formula",
            args = MeanTests.FORMULA + ", ~...",
            help = "Friedman's test of y ~ groups | blocks.")
    static Value friedmanFormula(Context context, Call formula, DataArguments source) {
        if (!(formula.arg(formula.size() - 1) instanceof Call bar
                && bar.functionName().equals("|"))) {
            throw new EpiError("'formula' must be of the form y ~ groups | blocks");
        }
        Lst frame = Samples.frame(context, formula.withArgs(formula.arg(0), Call.of("+", bar.args())), source);
        return friedmanOf(
                layout(context, frame.get(0).asVector(), frame.get(1), frame.get(2)),
                frame.name(0) + " and " + frame.name(1) + " and " + frame.name(2));
    }

    private static Matrix layout(Context context, Vector y, Value groups, Value blocks) {
        Vector counts = TableTests.crossed(context, new String[] {"blocks", "groups"}, blocks, groups);
        if (counts.length() != y.length() || Vectors.any(counts.doubles(), n -> n != 1)) {
            throw new EpiError("not an unreplicated complete block design");
        }
        double[] values =
                Vectors.select(Samples.numbers(y, "y"), Ordering.order(context.factor(groups), context.factor(blocks)));
        return new Matrix(counts.nrow(), counts.ncol(), values);
    }

    private static Value friedmanOf(Matrix y, String label) {
        int k = y.cols();
        double[] sums = new double[k];
        double spread = 0;
        for (int i = 0; i < y.rows(); i++) {
            if (Vectors.present(y.row(i)).length < k) continue;
            double[] ranks = Ranks.of(y.row(i)).values();
            for (int j = 0; j < k; j++) sums[j] += ranks[j] - (k + 1) / 2.0;
            spread += Vectors.variance(ranks);
        }
        return Htest.chiSquared("Friedman chi-squared", Vectors.dot(sums, sums) / spread, k - 1)
                .about("Friedman rank sum test", label)
                .build();
    }

    @Builtin(
            name = "ks.test",
            generic = true,
            args = "x, y, ..., " + Htest.ALTERNATIVE + ", exact = NULL, !simulate.p.value = FALSE, ~B = 2000",
            help = "The Kolmogorov-Smirnov test of a sample against a distribution function or another sample.")
    static Value kolmogorov(
            Context context, Vector x, Value y, Dots parameters, String alternative, @Nullable Boolean exact) {
        double[] first = Vectors.sorted(Vectors.present(Samples.numbers(x, "x")));
        int n = first.length;
        if (n == 0) throw new EpiError("not enough 'x' data");
        if (y.isNumeric()) {
            return smirnov(context, first, Vectors.sorted(Vectors.present(y.doubles())), alternative, exact);
        }
        double[] cdf = context.invoke(
                        context.function(y), Dots.of(Dbl.of(first)).and(parameters))
                .doubles();
        boolean ties = Ranks.of(first).hasTies();
        if (ties) context.warn("ties should not be present for the one-sample Kolmogorov-Smirnov test");
        boolean twoSided = alternative.equals("two.sided");
        double d = largestGap(Vectors.of(2 * n, k -> Math.ceil(k / 2.0) / n - cdf[k / 2]), alternative);
        boolean counted = exact != null ? exact : n < 100 && !ties;
        double p = counted ? Kolmogorov.oneSample(d, n, twoSided) : Kolmogorov.asymptotic(d * Math.sqrt(n), twoSided);
        return distanceTest(d, p, alternative, counted, "one", "the null hypothesis", context.label("x"));
    }

    private static Value smirnov(Context context, double[] x, double[] y, String alternative, @Nullable Boolean exact) {
        if (y.length == 0) throw new EpiError("not enough 'y' data");
        double[] pooled =
                DoubleStream.concat(Arrays.stream(x), Arrays.stream(y)).sorted().toArray();
        double d = largestGap(
                Vectors.of(
                        pooled.length,
                        k -> (Linear.interval(x, pooled[k]) + 1.0) / x.length
                                - (Linear.interval(y, pooled[k]) + 1.0) / y.length),
                alternative);
        double product = (double) x.length * y.length;
        boolean counted = exact != null ? exact : product < 10_000;
        boolean twoSided = alternative.equals("two.sided");
        if (!counted && Ranks.of(pooled).hasTies()) context.warn("p-value will be approximate in the presence of ties");
        double p = counted
                ? Kolmogorov.twoSample(d, alternative.equals("less") ? y.length : x.length, pooled, twoSided)
                : Kolmogorov.asymptotic(d * Math.sqrt(product / pooled.length), twoSided);
        return distanceTest(
                d, p, alternative, counted, "two", "that of y", context.label("x") + " and " + context.label("y"));
    }

    private static double largestGap(double[] gaps, String alternative) {
        return Arrays.stream(gaps)
                .map(gap -> alternative.equals("less") ? -gap : alternative.equals("greater") ? gap : Math.abs(gap))
                .reduce(0, Math::max);
    }

    private static Value distanceTest(
            double d, double p, String alternative, boolean exact, String samples, String reference, String data) {
        boolean twoSided = alternative.equals("two.sided");
        boolean above = alternative.equals("greater");
        return new Htest()
                .statistic(twoSided ? "D" : above ? "D^+" : "D^-", d)
                .p(Math.min(1, Math.max(0, p)))
                .about(
                        twoSided ? "two-sided" : "the CDF of x lies " + (above ? "above " : "below ") + reference,
                        (exact ? "Exact " : "Asymptotic ") + samples + "-sample Kolmogorov-Smirnov test",
                        data)
                .add("exact", Lgl.of(exact))
                .build();
    }

    /** With the values rounded before they are ranked, so that rounding error does not break ties. */
    private static Wilcoxon.Statistic rounded(
            Context context, double[] first, double @Nullable [] second, double mu, int digits) {
        Prose prose = new Prose(context);
        return new Wilcoxon(
                        prose.signif(digits, Vectors.of(first.length, i -> first[i] - mu)),
                        second == null ? null : prose.signif(digits, second))
                .at(0);
    }
}
