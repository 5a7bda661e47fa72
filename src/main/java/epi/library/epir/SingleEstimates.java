package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.strata.Agreement;
import epi.model.strata.Fourfold;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Intervals for one mean, proportion or rate, and the agreement of two raters. */
final class SingleEstimates {
    private SingleEstimates() {}

    /** A proportion with its interval. As in epiR, Agresti and Coull's method also moves the estimate. */
    static Interval proportion(String method, double x, double n, double level) {
        if (!(x >= 0 && x <= n)) throw new EpiError("a count is missing, negative or above its total");
        return switch (method) {
            case "wilson" -> Interval.wilson(x, n, level);
            case "agresti" -> Interval.agrestiCoull(x, n, level);
            case "jeffreys" -> Interval.jeffreys(x, n, level);
            default -> Interval.binomial(x, n, level);
        };
    }

    private static Lst withErrors(List<Interval> rows, double... errors) {
        Lst plain = Associations.frame(rows);
        return Lst.builder()
                .add("est", plain.get("est"))
                .add("se", errors)
                .copy(plain, "lower", "upper")
                .frame();
    }

    @Builtin(
            name = "epi.conf",
            args = "dat, ctype = 'mean.single', method, !N, !design = 1, conf.level = 0.95",
            help =
                    "Intervals for a mean, or for proportions or rates from two columns of cases and their denominators.")
    static Value intervals(Context context, Vector data, Value typeGiven, @Nullable Value methodGiven, double level) {
        String type =
                Context.choose("ctype", typeGiven, "mean.single", "prop.single", "prevalence", "inc.risk", "inc.rate");
        if (type.equals("mean.single")) {
            Lst test = context.invoke("t.test", Dots.of(data).and("conf.level", level))
                    .asList();
            double[] limits = test.numbers("conf.int");
            return withErrors(
                    List.of(new Interval(test.number("estimate"), limits[0], limits[1])), test.numbers("stderr"));
        }
        if (!data.isMatrix() || data.ncol() != 2) throw new EpiError("'dat' must be a matrix of two columns");
        double[] x = LabelledMatrices.of(data).column(0);
        double[] n = LabelledMatrices.of(data).column(1);
        IntStream rows = IntStream.range(0, x.length);
        if (type.equals("prop.single")) {
            return withErrors(
                    rows.mapToObj(i -> proportion("wilson", x[i], x[i] + n[i], level))
                            .toList(),
                    Vectors.of(x.length, i -> Math.sqrt(x[i] * n[i] / Math.pow(x[i] + n[i], 3))));
        }
        if (methodGiven == null) throw new EpiError("argument \"method\" is missing, with no default");
        boolean rates = type.equals("inc.rate");
        String method = rates
                ? Context.choose("method", methodGiven, "exact", "byar")
                : Context.choose("method", methodGiven, "exact", "wilson", "agresti", "clopper-pearson", "jeffreys");
        Lst columns = Associations.frame(rows.mapToObj(i -> !rates
                        ? proportion(method, x[i], n[i], level)
                        : (method.equals("byar") ? Interval.byar(x[i], level) : Interval.poisson(x[i], level))
                                .times(1 / n[i]))
                .toList());
        String[] names = data.dimnames(0);
        return names == null ? Frames.of(columns) : Frames.of(columns, Str.of(names));
    }

    @Builtin(
            name = "epi.kappa",
            args =
                    "dat, method = c('fleiss', 'cohen'), alternative = c('two.sided', 'less', 'greater'), conf.level = 0.95",
            help = "Kappa, and the indices of prevalence and bias, from a 2 by 2 table of two raters.")
    static Value kappa(Vector data, String method, String alternative, double level) {
        List<Fourfold> tables = TwoByTwoSummary.tables(data, false);
        if (tables.size() != 1) throw new EpiError("'dat' must be a 2 by 2 table");
        Agreement raters = new Agreement(tables.get(0));
        Wald kappa = raters.kappa(method.equals("cohen"));
        double bias = raters.mcNemar();
        return Lst.builder()
                .add(
                        "prop.agree",
                        Lst.builder()
                                .add("obs", raters.observed())
                                .add("exp", raters.byChance())
                                .frame())
                .add("pindex", withError(raters.prevalenceIndex(), level))
                .add("bindex", withError(raters.biasIndex(), level))
                .add("pabak", Associations.frame(List.of(raters.adjustedKappa(level))))
                .add("kappa", withError(kappa, level))
                .add(
                        "z",
                        Lst.builder()
                                .add("test.statistic", kappa.statistic())
                                .add("p.value", kappa.p(Htest.alternative(alternative)))
                                .frame())
                .add(
                        "mcnemar",
                        Lst.builder()
                                .add("test.statistic", bias)
                                .add("df", 1.0)
                                .add("p.value", PValues.chiSquared(bias, 1))
                                .frame())
                .build();
    }

    private static Lst withError(Wald estimate, double level) {
        return withErrors(List.of(estimate.interval(level)), estimate.error());
    }
}
