package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.DataArguments;
import epi.math.distribution.FisherF;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.rank.SeveralSamples;
import epi.model.rank.ShapiroWilk;
import epi.model.table.Alternative;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tests of means and variances in normal samples. */
final class MeanTests {
    static final String FORMULA = "formula, data, subset, na.action";

    private MeanTests() {}

    @Builtin(
            name = "t.test",
            generic = true,
            args = "x, y = NULL, " + Htest.ALTERNATIVE
                    + ", mu = 0, paired = FALSE, var.equal = FALSE, conf.level = 0.95, ~...",
            help = "Student's or Welch's t test for one mean, paired measurements or two samples.")
    static Value tTest(
            Context context,
            Vector givenX,
            @Nullable Vector givenY,
            String alternative,
            double mu,
            boolean paired,
            boolean varEqual,
            double level) {
        Htest.checkLevel(level);
        Vector x = Samples.unframed(givenX);
        Vector y = givenY == null ? null : Samples.unframed(givenY);
        if (paired && y == null) throw new EpiError("'y' is missing for paired test");
        String data = context.label("x") + (y == null ? "" : " and " + context.label("y"));
        double[] first = paired && y != null
                ? Samples.differences(Samples.numbers(x, "x"), Samples.numbers(y, "y"))
                : Vectors.present(Samples.numbers(x, "x"));
        if (first.length < (y != null && !paired && varEqual ? 1 : 2)) {
            throw new EpiError("not enough 'x' observations");
        }
        double mean = Vectors.mean(first);
        double share = Vectors.variance(first) / first.length;
        if (y == null || paired) {
            return student(mean, Math.sqrt(share), first.length - 1, mu, alternative, level)
                    .named("estimate", paired ? "mean difference" : "mean of x", mean)
                    .named("null.value", paired ? "mean difference" : "mean", mu)
                    .add("stderr", Dbl.of(Math.sqrt(share)))
                    .about(alternative, paired ? "Paired t-test" : "One Sample t-test", data)
                    .build();
        }
        double[] second = Vectors.present(Samples.numbers(y, "y"));
        if (second.length < (varEqual && first.length > 1 ? 1 : 2)) throw new EpiError("not enough 'y' observations");
        double otherShare = Vectors.variance(second) / second.length;
        double variance = varEqual
                ? new SeveralSamples(List.of(first, second)).pooledVariance()
                        * (1.0 / first.length + 1.0 / second.length)
                : share + otherShare;
        double df = varEqual
                ? first.length + second.length - 2
                : variance
                        * variance
                        / (share * share / (first.length - 1) + otherShare * otherShare / (second.length - 1));
        return student(mean - Vectors.mean(second), Math.sqrt(variance), df, mu, alternative, level)
                .add("estimate", Dbl.of(mean, Vectors.mean(second)).withNames("mean of x", "mean of y"))
                .named("null.value", "difference in means", mu)
                .add("stderr", Dbl.of(Math.sqrt(variance)))
                .about(alternative, (varEqual ? "" : "Welch") + " Two Sample t-test", data)
                .build();
    }

    private static Htest student(
            double estimate, double error, double df, double mu, String alternative, double level) {
        if (error < 10 * Math.ulp(1.0) * Math.abs(estimate) || Double.isNaN(df)) {
            throw new EpiError("data are essentially constant");
        }
        Alternative side = Htest.alternative(alternative);
        Wald shifted = new Wald(estimate - mu, error, df);
        return new Htest()
                .statistic("t", shifted.statistic())
                .named("parameter", "df", df)
                .p(shifted.p(side))
                .interval(new Wald(estimate, error, df).limits(level, side), level);
    }

    @Builtin(
            name = "t.test.formula",
            args = FORMULA + ", ...",
            help = "The t test of y ~ group, y ~ 1 or Pair(x, y) ~ 1.")
    static Value tTestFormula(Context context, Call formula, DataArguments source, Dots options) {
        Lst frame = Samples.frame(context, formula, source);
        Lst result = Samples.testFrame(context, "t.test", frame, options);
        if (frame.length() == 1) return result;
        String[] levels = Samples.of(context, frame, " by ").levels();
        return result.with(
                        "estimate",
                        result.vector("estimate").withNames("mean in group " + levels[0], "mean in group " + levels[1]))
                .with(
                        "null.value",
                        result.vector("null.value")
                                .withNames(
                                        "difference in means between group " + levels[0] + " and group " + levels[1]));
    }

    @Builtin(name = "Pair", args = "x, y", help = "Paired measurements, for the left side of a test's formula.")
    static Value pair(Context context, Vector x, Vector y) {
        return context.invoke("cbind", Dots.NONE.and("x", x).and("y", y)).withClass("Pair");
    }

    @Builtin(
            name = "var.test",
            generic = true,
            args = "x, y, ratio = 1, " + Htest.ALTERNATIVE + ", conf.level = 0.95, ~...",
            help = "The F test for the ratio of two variances.")
    static Value varTest(Context context, Vector x, Vector y, double ratio, String alternative, double level) {
        Htest.checkLevel(level);
        double[] first = spread(context, x, "x");
        double[] second = spread(context, y, "y");
        FisherF law = new FisherF(first[1], second[1]);
        Alternative side = Htest.alternative(alternative);
        double estimate = first[0] / second[0];
        double tail = side.tail(level);
        return new Htest()
                .statistic("F", estimate / ratio)
                .add("parameter", Dbl.of(first[1], second[1]).withNames("num df", "denom df"))
                .counted(true)
                .p(side.pValue(law, estimate / ratio))
                .interval(
                        side.interval(
                                () -> estimate / law.quantile(1 - tail),
                                () -> estimate / law.quantile(tail),
                                0,
                                Double.POSITIVE_INFINITY),
                        level)
                .estimate("ratio of variances", estimate, ratio)
                .about(
                        alternative,
                        "F test to compare two variances",
                        context.label("x") + " and " + context.label("y"))
                .build();
    }

    /** The variance of a sample or of a linear model's residuals, and its degrees of freedom. */
    private static double[] spread(Context context, Vector x, String name) {
        if (x.inherits("lm")) {
            double df = x.asList().number("df.residual");
            return new double[] {context.invoke("deviance", x).doubles()[0] / df, df};
        }
        double[] sample = Vectors.present(Samples.numbers(x, name));
        if (sample.length < 2) throw new EpiError("not enough '" + name + "' observations");
        return new double[] {Vectors.variance(sample), sample.length - 1};
    }

    @Builtin(
            name = {"var.test.formula", "ks.test.formula"},
            args = FORMULA + ", ...",
            help = "The test for the two groups of y ~ group.")
    static Value twoGroups(Context context, Call formula, DataArguments source, Dots options) {
        return Samples.of(context, Samples.frame(context, formula, source), " by ")
                .test(context, context.name().replace(".formula", ""), options);
    }

    @Builtin(
            name = {"bartlett.test.formula", "kruskal.test.formula", "fligner.test.formula"},
            args = FORMULA + ", ~...",
            help = "The test for the groups of y ~ group.")
    static Value severalGroups(Context context, Call formula, DataArguments source) {
        Samples samples = Samples.of(context, Samples.frame(context, formula, source), " by ");
        Lst groups = Lst.tabulate(samples.count(), g -> Dbl.of(samples.groups().get(g)));
        return context.invoke(context.name().replace(".formula", ""), groups)
                .asList()
                .with("data.name", samples.label());
    }

    @Builtin(
            name = "bartlett.test",
            generic = true,
            args = "x, g, ~...",
            help = "Bartlett's test that groups have equal variances.")
    static Value bartlett(Context context, Vector x, @Nullable Value g) {
        Samples samples = Samples.of(context, x, g).requireSeveral(2);
        return Htest.chiSquared("Bartlett's K-squared", samples.model().bartlett(), samples.count() - 1)
                .add("data.name", Str.of(samples.label()))
                .add("method", Str.of("Bartlett test of homogeneity of variances"))
                .build();
    }

    @Builtin(
            name = "oneway.test",
            args = FORMULA + ", var.equal = FALSE",
            help = "Welch's or the classical test that several means are equal.")
    static Value oneway(Context context, Call formula, DataArguments source, boolean varEqual) {
        Lst frame = Samples.frame(context, formula, source);
        Samples samples = (frame.length() <= 2
                        ? Samples.of(context, frame, " and ")
                        : Samples.split(
                                context,
                                frame.get(0).asVector(),
                                context.invoke("interaction", frame.slice(1, frame.length())),
                                frame.name(0) + " and " + Deparser.line(formula.arg(formula.size() - 1))))
                .requireSeveral(2);
        SeveralSamples.Ratio test = samples.model().means(varEqual);
        return new Htest()
                .statistic("F", test.f())
                .add("parameter", Dbl.of(test.df1(), test.df2()).withNames("num df", "denom df"))
                .p(new FisherF(test.df1(), test.df2()).upper(test.f()))
                .about(
                        "One-way analysis of means" + (varEqual ? "" : " (not assuming equal variances)"),
                        samples.label())
                .build();
    }

    @Builtin(name = "shapiro.test", args = "x", help = "The Shapiro-Wilk test of normality.")
    static Value shapiro(Context context, Vector x) {
        double[] sample = Vectors.present(Samples.numbers(x, "x"));
        if (sample.length < 3 || sample.length > 5000) {
            throw new EpiError("sample size must be between 3 and 5000, not " + sample.length);
        }
        if (Vectors.variance(sample) == 0) throw new EpiError("all 'x' values are identical");
        ShapiroWilk test = ShapiroWilk.of(sample);
        return new Htest()
                .statistic("W", test.w())
                .p(test.pValue())
                .about("Shapiro-Wilk normality test", context.label("x"))
                .build();
    }
}
