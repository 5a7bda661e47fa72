package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.strata.Agreement;
import epi.model.strata.RatingTable;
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

    /** What t.test needs: one sample, the two groups of a factor, or the second column less the first. */
    private static Dots samples(Context context, Vector data, String type) {
        if (type.equals("mean.single")) return Dots.of(data);
        Lst columns = context.invoke("as.data.frame", data).asList();
        if (columns.length() != 2) throw new EpiError("'dat' must have two columns");
        if (type.equals("mean.paired"))
            return Dots.of(columns.get(1), columns.get(0)).and("paired", true);
        Lst groups = context.invoke("split", columns.get(1), columns.get(0)).asList();
        if (groups.length() != 2) throw new EpiError("the first column of 'dat' must be a factor with two levels");
        return Dots.of(groups.data()).and("var.equal", true);
    }

    @Builtin(
            name = "epi.conf",
            args = "dat, ctype = 'mean.single', method, ~N, !design = 1, conf.level = 0.95",
            help =
                    "Intervals for a mean, or for proportions or rates from two columns of cases and their denominators.")
    static Value intervals(Context context, Vector data, Value typeGiven, @Nullable Value methodGiven, double level) {
        String type = Context.choose(
                "ctype",
                typeGiven,
                "mean.single",
                "mean.unpaired",
                "mean.paired",
                "prop.single",
                "prop.unpaired",
                "prevalence",
                "inc.risk",
                "inc.rate");
        if (type.startsWith("mean")) {
            Lst test = context.invoke("t.test", samples(context, data, type).and("conf.level", level))
                    .asList();
            double[] limits = test.numbers("conf.int");
            return withErrors(
                    List.of(new Interval(Vectors.mean(limits), limits[0], limits[1])), test.numbers("stderr"));
        }
        if (type.equals("prop.unpaired")) {
            if (data.length() != 4)
                throw new EpiError("'dat' must be one row of four counts: the positives and negatives of each group");
            double[] c = data.doubles();
            return withErrors(
                    List.of(Interval.newcombe(c[0], c[0] + c[1], c[2], c[2] + c[3], level)),
                    Math.sqrt(c[0] * c[1] / Math.pow(c[0] + c[1], 3) + c[2] * c[3] / Math.pow(c[2] + c[3], 3)));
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
                    "dat, method = c('fleiss', 'cohen', 'watson', 'altman'), alternative = c('two.sided', 'less', 'greater'), conf.level = 0.95",
            help = "Kappa, and the indices of prevalence and bias, from the square table of two raters.")
    static Value kappa(Context context, Vector data, String method, String alternative, double level) {
        Matrix counts = LabelledMatrices.of(
                data.dim() == null && !data.isFrame() && data.length() == 4
                        ? context.invoke("matrix", Dots.of(data).and("nrow", 2).and("byrow", true))
                        : context.invoke("as.matrix", data));
        if (counts.rows() != counts.cols()
                || counts.rows() < 2
                || (data.dim() != null && data.dim().length > 2)
                || !Vectors.all(counts.data(), count -> count >= 0))
            throw new EpiError("'dat' must be a square table of counts");
        RatingTable table = RatingTable.exact(counts);
        Wald kappa = method.equals("fleiss") ? table.kappa(true) : table.simpleKappa();
        Agreement raters = counts.rows() > 2
                ? null
                : new Agreement(TwoByTwoSummary.tables(data, false).get(0));
        Lst.Builder result = Lst.builder()
                .add(
                        "prop.agree",
                        Lst.builder()
                                .add("obs", table.observed())
                                .add("exp", table.byChance())
                                .frame());
        if (raters != null)
            result.add("pindex", withError(raters.prevalenceIndex(), level))
                    .add("bindex", withError(raters.biasIndex(), level));
        result.add(
                        "pabak",
                        Associations.frame(
                                List.of(Interval.binomial(Vectors.sum(counts.diagonal()), table.total(), level)
                                        .map(p -> 2 * p - 1))))
                .add("kappa", withError(kappa, level))
                .add(
                        "z",
                        Lst.builder()
                                .add("test.statistic", kappa.statistic())
                                .add("p.value", kappa.p(Htest.alternative(alternative)))
                                .frame());
        if (raters != null)
            result.add(
                    "mcnemar",
                    Lst.builder()
                            .add("test.statistic", raters.mcNemar())
                            .add("df", 1.0)
                            .add("p.value", PValues.chiSquared(raters.mcNemar(), 1))
                            .frame());
        return result.build();
    }

    private static Lst withError(Wald estimate, double level) {
        return withErrors(List.of(estimate.interval(level)), estimate.error());
    }
}
