package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.support.Prose;
import epi.print.Deparser;
import epi.value.Attributes;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Log-likelihoods and information criteria. */
final class Likelihoods {
    private Likelihoods() {}

    @Builtin(name = "logLik.lm", args = "object, REML = FALSE, ~...", help = "The log-likelihood of a linear model.")
    static Value ofLm(LinearFit fit, boolean restricted) {
        double n = restricted ? fit.residualDf() : fit.observations();
        LogLikelihood full = LogLikelihood.normal(fit.deviance(), fit.weights(), fit.rank(), n);
        double logDeterminant = restricted
                ? Arrays.stream(fit.solution().triangle().diagonal())
                        .map(r -> Math.log(Math.abs(r)))
                        .sum()
                : 0;
        Value result = new LogLikelihood(full.value() - logDeterminant, full.df(), n).toValue();
        return result.withAttributes(
                Attributes.NONE.with("nall", Int.of(fit.observations())).plus(result.attributes()));
    }

    @Builtin(
            name = "print.logLik",
            args = "x, digits, ~...",
            help = "Prints a log-likelihood with its degrees of freedom.")
    static void print(Context context, Vector x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        context.out("'log Lik.' "
                + String.join(", ", prose.format(digits != null ? digits : context.digits(), x.doubles())) + " (df="
                + String.join(
                        "", prose.format(context.digits(), x.attrOrNull("df").doubles())) + ")\n");
    }

    @Builtin(
            name = "AIC",
            args = "object, ..., k = 2",
            generic = true,
            help = "Akaike's information criterion of one or more models.")
    static Value aic(Context context, Value object, Dots dots, double k) {
        return criterion(context, Dots.of(object).and(dots), n -> k);
    }

    @Builtin(
            name = "BIC",
            args = "object, ...",
            generic = true,
            help = "The Bayesian information criterion of one or more models.")
    static Value bic(Context context, Value object, Dots dots) {
        return criterion(context, Dots.of(object).and(dots), Math::log);
    }

    private static Value criterion(Context context, Dots fits, DoubleUnaryOperator penalty) {
        int count = fits.size();
        double[] df = new double[count];
        double[] sizes = new double[count];
        double[] values = new double[count];
        for (int m = 0; m < count; m++) {
            LogLikelihood likelihood = Fitted.of(context, fits.get(m)).likelihood();
            df[m] = likelihood.df();
            sizes[m] = likelihood.observations();
            values[m] = likelihood.criterion(penalty.applyAsDouble(sizes[m]));
        }
        if (count == 1) return Dbl.of(values);
        if (Arrays.stream(sizes).filter(Double::isFinite).distinct().count() > 1) {
            context.warn("models are not all fitted to the same number of observations");
        }
        String[] labels = Str.array(count, m -> Deparser.label(m == 0 ? context.expr("object") : fits.expr(m)));
        return Frames.of(
                Lst.builder().add("df", df).add(context.name(), values).build(), Str.of(Names.unique(labels, ".")));
    }

    @Builtin(
            name = "extractAIC.lm",
            args = "fit, scale = 0, k = 2, ~...",
            help = "The degrees of freedom and AIC by which step() compares models.")
    static double[] extract(LinearFit fit, double scale, double k) {
        int df = fit.rows() - fit.residualDf();
        return new double[] {
            df, fit.isGlm() ? fit.number("aic") + (k - 2) * df : gaussianFit(fit.deviance(), fit.rows(), scale) + k * df
        };
    }

    /** Minus twice the normal log-likelihood, but for a constant; a positive scale is the known variance. */
    static double gaussianFit(double squares, int n, double scale) {
        return scale > 0 ? squares / scale - n : n * Math.log(squares / n);
    }

    @Builtin(name = "str.logLik", args = "object, digits, ~...", help = "Describes a log-likelihood in one line.")
    static void describe(Context context, Vector object, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        context.out("Class 'logLik' : "
                + prose.number(object.doubles()[0], digits != null ? digits : prose.digits(null, 2) - 1) + " (df="
                + object.attrOrNull("df").strings()[0] + ")\n");
    }
}
