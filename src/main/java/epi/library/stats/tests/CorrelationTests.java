package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.DataArguments;
import epi.math.distribution.Normal;
import epi.math.distribution.StudentT;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.rank.RankCorrelation;
import epi.model.rank.Ranks;
import epi.model.table.Alternative;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Tests of association between paired measurements. */
final class CorrelationTests {
    private CorrelationTests() {}

    @Builtin(
            name = "cor.test",
            generic = true,
            args =
                    "x, y, " + Htest.ALTERNATIVE
                            + ", method = c(\"pearson\", \"kendall\", \"spearman\"), exact = NULL, conf.level = 0.95, continuity = FALSE, ~...",
            help = "Tests Pearson's, Kendall's or Spearman's correlation.")
    static Value test(
            Context context,
            Vector x,
            Vector y,
            String alternative,
            String method,
            @Nullable Boolean exact,
            double level,
            boolean continuity) {
        Htest.checkLevel(level);
        double[][] both = Samples.pairs(Samples.numbers(x, "x"), Samples.numbers(y, "y"));
        int n = both[0].length;
        if (n < (method.equals("pearson") ? 3 : 2)) throw new EpiError("not enough finite observations");
        String data = context.label("x") + " and " + context.label("y");
        Alternative side = Htest.alternative(alternative);
        if (method.equals("pearson")) {
            double r = correlation(context, both[0], both[1]);
            double t = r * Math.sqrt((n - 2) / (1 - r * r));
            Htest result = new Htest()
                    .statistic("t", t)
                    .add("parameter", Int.of(n - 2).withNames("df"))
                    .p(Na.is(r) ? r : side.pValue(new StudentT(n - 2), t))
                    .named("estimate", "cor", r)
                    .named("null.value", "correlation", 0)
                    .about(alternative, "Pearson's product-moment correlation", data);
            if (n == 3) return result.build();
            Wald fisher = new Wald(0.5 * (Math.log1p(r) - Math.log1p(-r)), 1 / Math.sqrt(n - 3.0));
            return result.interval(Vectors.map(fisher.limits(level, side), Math::tanh), level)
                    .build();
        }
        Ranks first = Ranks.of(both[0]);
        Ranks second = Ranks.of(both[1]);
        boolean kendall = method.equals("kendall");
        boolean wanted = exact != null ? exact : !kendall || n < 50;
        boolean ties = first.hasTies() || second.hasTies();
        if (wanted && ties) context.warn("Cannot compute exact p-value with ties");
        return kendall
                ? kendall(first, second, side, wanted && !ties, continuity)
                        .about(alternative, "Kendall's rank correlation tau", data)
                        .build()
                : spearman(
                                correlation(context, first.values(), second.values()),
                                n,
                                side,
                                wanted && !ties && n <= 1290,
                                continuity)
                        .about(alternative, "Spearman's rank correlation rho", data)
                        .build();
    }

    private static double correlation(Context context, double[] x, double[] y) {
        return context.invoke("cor", Dbl.of(x), Dbl.of(y)).doubles()[0];
    }

    private static Htest spearman(double rho, int n, Alternative side, boolean exact, boolean continuity) {
        double middle = n * ((double) n * n - 1) / 6;
        double s = middle * (1 - rho);
        double r = 1 - s / (middle + (continuity ? 1 : 0));
        double p;
        if (Na.is(rho)) {
            p = rho;
        } else if (exact) {
            p = side.pValue(
                    RankCorrelation.spearmanAtLeast(Math.rint(s), n),
                    RankCorrelation.spearmanAtLeast(2 * middle - Math.rint(s), n));
        } else {
            p = side.pValue(new StudentT(n - 2), r * Math.sqrt((n - 2) / (1 - r * r)));
        }
        return new Htest().statistic("S", s).add("parameter", null).p(p).estimate("rho", rho, 0);
    }

    private static Htest kendall(Ranks x, Ranks y, Alternative side, boolean exact, boolean continuity) {
        int n = x.values().length;
        double score = RankCorrelation.kendallScore(x.values(), y.values());
        double pairs = n * (n - 1.0) / 2;
        double tau = score
                / Math.sqrt(
                        (pairs - x.sumOverRuns(t -> t * (t - 1) / 2)) * (pairs - y.sumOverRuns(t -> t * (t - 1) / 2)));
        double concordant = (pairs + score) / 2;
        double z = (score - (continuity ? Math.signum(score) : 0)) / Math.sqrt(RankCorrelation.kendallVariance(x, y));
        double p = exact
                ? side.pValue(
                        RankCorrelation.kendallAtMost(concordant, n),
                        RankCorrelation.kendallAtMost(pairs - concordant, n))
                : side.pValue(Normal.STANDARD, z);
        return new Htest()
                .statistic(exact ? "T" : "z", exact ? concordant : z)
                .add("parameter", null)
                .p(p)
                .estimate("tau", tau, 0);
    }

    @Builtin(name = "cor.test.formula", args = MeanTests.FORMULA + ", ...", help = "Tests the correlation of ~ x + y.")
    static Value formula(Context context, Call formula, DataArguments source, Dots options) {
        Lst frame = Samples.frame(context, formula, source);
        if (formula.size() != 1 || frame.length() != 2) {
            throw new EpiError("'formula' missing or invalid: it must be of the form ~ x + y");
        }
        return context.invoke("cor.test", Dots.of(frame.get(0), frame.get(1)).and(options))
                .asList()
                .with("data.name", frame.name(0) + " and " + frame.name(1));
    }
}
