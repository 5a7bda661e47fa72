package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.model.design.BoxCox;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Box and Cox's powers of a response. */
final class PowerTransformations {

    private static final double[] ROUND_POWERS = {1, 0, -1, 0.5, 0.33, -0.5, -0.33, 2, -2};

    private PowerTransformations() {}

    private static double[] positive(double[] y) {
        if (Vectors.any(y, value -> value <= 0)) throw new EpiError("First argument must be strictly positive.");
        return y;
    }

    @Builtin(
            name = "bcPower",
            args = "U, lambda, !jacobian.adjusted = FALSE, !gamma = NULL",
            help = "The Box-Cox transformation of a vector.")
    static Value boxCox(Vector x, double power) {
        if (x.ncol() > 1) throw new EpiError("bcPower() in epi takes one variable");
        double[] y = positive(LabelledMatrices.of(x).data());
        return Dbl.tabulate(y.length, i -> BoxCox.transformed(Math.log(y[i]), power))
                .withNames(x.names());
    }

    @Builtin(
            name = "powerTransform",
            args = "object, data, !family = 'bcPower', !...",
            help = "The maximum-likelihood Box-Cox power for a variable, or for the response of a linear model.")
    static Value estimate(Context context, Value object, @Nullable Value data) {
        Value model = object.isAtomic() ? context.invoke("lm", Formulas.of(object, Dbl.of(1), context.env())) : object;
        LinearFit fit = LinearFit.of(
                context,
                (model instanceof Lst
                                ? model
                                : context.invoke("lm", Dots.of(model).and("data", data)))
                        .asList());
        if (fit.isGlm() || fit.value().has("weights") || fit.offset() != null)
            throw new EpiError("powerTransform() in epi takes a linear model without weights or an offset");
        BoxCox profile = new BoxCox(fit.matrix().design().toMatrix(), positive(fit.y()));
        double power = profile.power();
        if (Math.abs(power) > BoxCox.WIDEST_POWER - 1e-4)
            context.note("the power is at the limit of the search, which runs from -3 to 3.");
        double least = profile.misfit(power);
        double variance = profile.variance(power);
        String name = object.isAtomic() ? context.label("object") : "Y1";
        return Lst.builder()
                .add("value", least)
                .add("lambda", Dbl.of(power).withNames(name))
                .add(
                        "roundlam",
                        Dbl.of(Arrays.stream(ROUND_POWERS)
                                        .filter(round -> Math.abs(round - power) <= 1.96 * Math.sqrt(variance))
                                        .findFirst()
                                        .orElse(power))
                                .withNames(name))
                .add("invHess", Dbl.of(variance).withDim(1, 1))
                .add("ratios", Vectors.of(2, given -> 2 * (profile.misfit(given) - least)))
                .add("family", "bcPower")
                .build("powerTransform");
    }

    @Builtin(
            name = "coef.powerTransform",
            args = "object, round = FALSE, ~...",
            help = "The estimated power, or a round one within its interval.")
    static Value power(Lst object, boolean round) {
        return object.get(round ? "roundlam" : "lambda");
    }

    @Builtin(name = "print.powerTransform", args = "x, ~...", help = "Prints the estimated power.")
    static void print(Context context, Lst x) {
        context.out("Estimated transformation parameter \n");
        context.print(x.get("lambda"));
    }

    @Builtin(
            name = "summary.powerTransform",
            args = "object, ~...",
            help = "The estimated power with its interval, and tests of the logarithm and of no transformation.")
    static Value summary(Context context, Lst object) {
        Vector power = object.vector("lambda");
        double estimate = power.doubles()[0];
        double reach = 1.96 * Math.sqrt(object.number("invHess"));
        double[] ratios = object.numbers("ratios");
        Lst tests = Frames.of(
                Lst.builder()
                        .add("LRT", ratios)
                        .add("df", new int[] {1, 1})
                        .add(
                                "pval",
                                Str.tabulate(
                                        2,
                                        k -> PValues.format(
                                                context,
                                                1 - new ChiSquared(1).cdf(ratios[k]),
                                                Math.max(1, context.digits() - 2))))
                        .build(),
                Str.tabulate(2, k -> "LR test, lambda = (" + k + ")"));
        return Lst.builder()
                .add("label", "bcPower Transformation to Normality")
                .add(
                        "result",
                        Dbl.of(estimate, object.number("roundlam"), estimate - reach, estimate + reach)
                                .asMatrix(1, 4, power.names(), new String[] {
                                    "Est Power", "Rounded Pwr", "Wald Lwr Bnd", "Wald Upr Bnd"
                                }))
                .add("tests", tests)
                .build("summary.powerTransform");
    }

    @Builtin(
            name = "print.summary.powerTransform",
            args = "x, digits = 4, ~...",
            help = "Prints the summary of an estimated power.")
    static void printSummary(Context context, Lst x, int digits) {
        context.out(x.text("label") + " \n");
        context.print(Prose.round(x.vector("result"), digits));
        context.out("\nLikelihood ratio test that transformation parameter is equal to 0\n (log transformation)\n");
        context.print(Frames.rows(x.list("tests"), new int[] {0}));
        context.out("\nLikelihood ratio test that no transformation is needed\n");
        context.print(Frames.rows(x.list("tests"), new int[] {1}));
    }
}
