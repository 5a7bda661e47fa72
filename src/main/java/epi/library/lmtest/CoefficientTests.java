package epi.library.lmtest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFit;
import epi.math.linear.Matrix;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Equality;
import epi.value.Frames;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Wald tests and intervals for each coefficient, with any covariance matrix. */
final class CoefficientTests {
    private CoefficientTests() {}

    /** Coefficients that a given covariance leaves out are not shown. */
    private static Estimates estimates(Context context, Value fit, @Nullable Value covariance, Dots dots) {
        Fitted model = Fitted.of(context, fit);
        Value matrix = model.covarianceFrom(covariance, dots);
        // Log scales are tested, but the cuts of an ordinal model are not.
        Vector parameters = model instanceof SurvivalFit ? model.parameters() : model.coefficients();
        Estimates all = Estimates.of(
                matrix.asVector().nrow() == parameters.length() ? parameters : model.coefficients(), matrix);
        return matrix.asVector().nrow() < all.size() ? all.select(all.estimable()) : all;
    }

    /** As in lmtest, these are t tests on the residual degrees of freedom, but for survival models and those with a family. */
    private static double df(Context context, Value fit, @Nullable Double given) {
        Fitted model = Fitted.of(context, fit);
        double df = given != null
                ? given
                : model.value().has("family") || model instanceof SurvivalFit ? 0 : model.declaredDf();
        return df > 0 ? df : Double.POSITIVE_INFINITY;
    }

    @Builtin(
            name = "coeftest",
            args = "x, vcov. = NULL, df = NULL, ..., save = FALSE",
            help = "Tests each coefficient, with the model's covariance or another.")
    static Value test(
            Context context, Value x, @Nullable Value covariance, @Nullable Double dfGiven, Dots dots, boolean save) {
        Estimates estimates = estimates(context, x, covariance, dots);
        double df = df(context, x, dfGiven);
        return estimates
                .waldTable(df)
                .withClass("coeftest")
                .withAttr("method", Str.of((Double.isInfinite(df) ? "z" : "t") + " test of coefficients"))
                .withAttr("df", Dbl.of(df))
                .withAttr("nobs", context.attempt(() -> context.invoke("nobs", x)))
                .withAttr("logLik", context.attempt(() -> context.invoke("logLik", x)))
                .withAttr("object", save ? x : null);
    }

    @Builtin(name = "print.coeftest", args = "x, ...", help = "Prints tests of coefficients.")
    static void print(Context context, Vector x, Dots dots) {
        context.out(
                "\n" + (x.attr("method") instanceof Str method ? method.text(0) : "Test of coefficients") + ":\n\n");
        context.invoke("printCoefmat", Dots.of(x).and(dots));
        context.out("\n");
    }

    @Builtin(name = "coef.coeftest", args = "object, ~...", help = "The estimates in a table of tests.")
    static Value coefficients(Vector object) {
        return Frames.column(object, 0).withNames(object.dimnames(0));
    }

    @Builtin(
            name = "confint.coeftest",
            args = "object, parm = NULL, level = 0.95, ~...",
            help = "The intervals that go with a table of tests.")
    static Value intervalsOfTests(Context context, Vector object, @Nullable Value parm, double level) {
        Matrix table = LabelledMatrices.of(object);
        return ConfidenceIntervals.wald(
                context,
                LabelledMatrices.names(coefficients(object).asVector()),
                table.column(0),
                table.column(1),
                object.attrOrNull("df").doubles()[0],
                parm,
                level);
    }

    @Builtin(
            name = "coefci",
            args = "x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...",
            help = "Wald intervals for coefficients, with the model's covariance or another.")
    static Value intervals(
            Context context,
            Value x,
            @Nullable Value parm,
            double level,
            @Nullable Value covariance,
            @Nullable Double df,
            Dots dots) {
        Estimates estimates = estimates(context, x, covariance, dots);
        return ConfidenceIntervals.wald(
                context,
                estimates.names(),
                estimates.values(),
                estimates.standardErrors(),
                df(context, x, df),
                parm,
                level);
    }

    @Builtin(
            name = {"logLik.coeftest", "df.residual.coeftest"},
            args = "object, ~...",
            help = "The log-likelihood or the residual degrees of freedom of the model behind a table of tests.")
    static Value ofModel(Context context, Vector object) {
        Value found = object.attrOrNull(context.name().startsWith("logLik") ? "logLik" : "df");
        return Equality.identical(found, Dbl.of(Double.POSITIVE_INFINITY)) ? Null.VALUE : found;
    }
}
