package epi.library.lmtest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.LinearFit;
import epi.library.stats.Models;
import epi.library.stats.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.DurbinWatson;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tests of a linear model's residuals: for constant variance, serial correlation and curvature. */
final class ResidualTests {
    private final Context context;
    private final LinearFit fit;
    private final Matrix x;
    private final double[] residuals;
    private final int n;

    private ResidualTests(Context context, Value model, @Nullable Value data) {
        this.context = context;
        fit = new LinearFit(
                context,
                (model instanceof Lst
                                ? model
                                : context.invoke("lm", Dots.of(model).and("data", data)))
                        .asList());
        if (fit.value().has("weights")) {
            throw new EpiError(context.name() + "() in epi supports only unweighted linear models");
        }
        x = fit.matrix().design().select(fit.kept()).toMatrix();
        residuals = fit.numbers("residuals");
        n = residuals.length;
    }

    /** The sum of squares of the residuals that further columns explain. */
    private double explainedBy(int count, Matrix.Cell extra) {
        double[] fitted = Qr.of(Matrix.of(
                        n, x.cols() + count, (i, j) -> j < x.cols() ? x.get(i, j) : extra.at(i, j - x.cols())))
                .fitted(residuals);
        return Vectors.dot(fitted, fitted);
    }

    private Lst.Builder test(String method, String name, double statistic, @Nullable Value df, Value p) {
        return Lst.builder()
                .add("statistic", Dbl.of(statistic).withNames(name))
                .addIfPresent("parameter", df)
                .add("method", method)
                .add("p.value", p)
                .add("data.name", context.label("formula"));
    }

    private Value fTest(String method, String name, double explained, int count) {
        int df = fit.residualDf() - count;
        double f = explained / count / ((fit.deviance() - explained) / df);
        return test(method, name, f, Dbl.of(count, df).withNames("df1", "df2"), Dbl.of(PValues.f(f, count, df)))
                .build("htest");
    }

    @Builtin(
            name = "bptest",
            args = "formula, varformula = NULL, studentize = TRUE, data, !weights = NULL",
            help = "The Breusch-Pagan test that a linear model's variance is constant.")
    static Value breuschPagan(
            Context context, Value formula, @Nullable Call variables, boolean studentise, @Nullable Value data) {
        ResidualTests model = new ResidualTests(context, formula, data);
        Matrix against = variables == null
                ? model.x
                : Models.matrix(
                                context,
                                Models.frame(context, variables, data, null, null)
                                        .subset(model.fit.rowLabels())
                                        .build(),
                                null)
                        .design()
                        .toMatrix();
        if (against.rows() != model.n) {
            throw new EpiError("the variables of 'varformula' are missing in some rows of the model");
        }
        double variance = model.fit.deviance() / model.n;
        double[] excess = Vectors.of(model.n, i -> Math.pow(model.residuals[i], 2) - variance);
        Qr qr = Qr.of(against);
        double[] fitted = qr.fitted(excess);
        double statistic = Vectors.dot(fitted, fitted)
                / (studentise ? Vectors.dot(excess, excess) / model.n : 2 * variance * variance);
        return model.test(
                        (studentise ? "studentized " : "") + "Breusch-Pagan test",
                        "BP",
                        statistic,
                        Dbl.of(qr.rank() - 1).withNames("df"),
                        Dbl.of(PValues.chiSquared(statistic, qr.rank() - 1)).withNames("BP"))
                .build("htest");
    }

    @Builtin(
            name = "dwtest",
            args =
                    "formula, !order.by = NULL, alternative = c('greater', 'two.sided', 'less'), ~iterations, exact = NULL, ~tol, data",
            help = "The Durbin-Watson test that successive errors are uncorrelated.")
    static Value durbinWatson(
            Context context, Value formula, String alternative, @Nullable Boolean exact, @Nullable Value data) {
        ResidualTests model = new ResidualTests(context, formula, data);
        if (model.fit.residualDf() < 2) throw new EpiError("not enough observations for computing a p value");
        DurbinWatson test = new DurbinWatson(Qr.of(model.x), model.residuals);
        double tail = Objects.requireNonNullElse(exact, model.n < 100) ? test.exactTail() : test.approximateTail();
        boolean both = alternative.equals("two.sided");
        return model.test(
                        "Durbin-Watson test",
                        "DW",
                        test.statistic(),
                        null,
                        Dbl.of(both ? 2 * Math.min(tail, 1 - tail) : alternative.equals("less") ? 1 - tail : tail))
                .add("alternative", "true autocorrelation is " + (both ? "not 0" : alternative + " than 0"))
                .build("htest");
    }

    @Builtin(
            name = "bgtest",
            args = "formula, order = 1, !order.by = NULL, type = c('Chisq', 'F'), data, !fill = 0",
            help = "The Breusch-Godfrey test of serial correlation up to some lag.")
    static Value breuschGodfrey(Context context, Value formula, int order, String type, @Nullable Value data) {
        ResidualTests model = new ResidualTests(context, formula, data);
        if (order < 1 || order >= model.fit.residualDf()) {
            throw new EpiError("'order' must be positive and below the residual degrees of freedom");
        }
        double explained = model.explainedBy(order, (i, lag) -> i > lag ? model.residuals[i - lag - 1] : 0);
        String method = "Breusch-Godfrey test for serial correlation of order up to " + order;
        if (type.equals("F")) return model.fTest(method, "LM test", explained, order);
        double statistic = model.n * explained / model.fit.deviance();
        return model.test(
                        method,
                        "LM test",
                        statistic,
                        Dbl.of(order).withNames("df"),
                        Dbl.of(PValues.chiSquared(statistic, order)))
                .build("htest");
    }

    @Builtin(
            name = "resettest",
            args = "formula, power = 2:3, !type = 'fitted', data, !vcov = NULL",
            help = "Ramsey's test of whether powers of the fitted values improve a linear model.")
    static Value ramsey(Context context, Value formula, double[] powers, @Nullable Value data) {
        ResidualTests model = new ResidualTests(context, formula, data);
        double[] fitted = model.fit.numbers("fitted.values");
        return model.fTest(
                "RESET test",
                "RESET",
                model.explainedBy(powers.length, (i, j) -> Math.pow(fitted[i], powers[j])),
                powers.length);
    }
}
