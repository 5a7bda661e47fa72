package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** The summary of a linear model. */
final class LmSummary {
    private LmSummary() {}

    @Builtin(
            name = "summary.lm",
            args = "object, correlation = FALSE, symbolic.cor = FALSE, ~...",
            help = "The coefficient table, R-squared and F test of a linear model.")
    static Value summary(Context context, Lst object, boolean correlation, boolean symbolic) {
        LinearFit fit = LinearFit.of(context, object);
        int df = fit.residualDf();
        double[] weights = fit.weights();
        double[] residuals = fit.numbers("residuals");
        double[] fitted = fit.numbers("fitted.values");
        double[] offset = fit.offset();
        double[] explained = offset == null ? fitted : Vectors.of(fitted.length, i -> fitted[i] - offset[i]);
        int constant = fit.terms().hasIntercept() ? 1 : 0;
        double centre = constant * Vectors.dot(weights, explained) / Vectors.sum(weights);
        double modelSquares =
                Vectors.sum(weights.length, i -> weights[i] * (explained[i] - centre) * (explained[i] - centre));
        double squares = fit.pearsonChiSquared();
        double variance = squares / df;
        if (variance < 1e-30 * Vectors.dot(explained, explained) / explained.length) {
            context.warn("essentially perfect fit: summary may be unreliable");
        }
        Matrix unscaled = fit.solution().unscaledCovariance();
        String[] names = fit.keptNames();
        Lst.Builder summary = Lst.builder()
                .copy(object, "call", "terms")
                .addIfPresent("weights", object.get("weights"))
                .lazy(
                        "residuals",
                        () -> fit.byRow(Vectors.of(weights.length, i -> residuals[i] * Math.sqrt(weights[i]))))
                .add(
                        "coefficients",
                        PValues.waldTable(
                                names,
                                Vectors.select(fit.numbers("coefficients"), fit.kept()),
                                LabelledMatrices.standardErrors(unscaled.scale(variance)),
                                df))
                .add("aliased", GlmSummary.aliased(fit))
                .add("sigma", Math.sqrt(variance))
                .add("df", new int[] {fit.rank(), df, fit.names().length});
        int modelDf = fit.rank() - constant;
        if (modelDf > 0) {
            double share = modelSquares / (modelSquares + squares);
            summary.add("r.squared", share)
                    .add("adj.r.squared", 1 - (1 - share) * (fit.observations() - constant) / df)
                    .add(
                            "fstatistic",
                            Dbl.of(modelSquares / modelDf / variance, modelDf, df)
                                    .withNames("value", "numdf", "dendf"));
        } else {
            summary.add("adj.r.squared", 0.0).add("r.squared", 0.0);
        }
        return summary.add("cov.unscaled", LabelledMatrices.value(unscaled, names, names))
                .addIfPresent(
                        "correlation",
                        correlation
                                ? LabelledMatrices.value(LabelledMatrices.correlation(unscaled), names, names)
                                : null)
                .addIfPresent("symbolic.cor", correlation ? Lgl.of(symbolic) : null)
                .addIfPresent("na.action", object.get("na.action"))
                .build("summary.lm");
    }

    @Builtin(name = "summary.mlm", args = "object, ...", help = "The summary for each response of a linear model.")
    static Value summaries(Context context, Lst object, Dots dots) {
        return LmFunctions.byResponse(object)
                .map(fit -> context.invoke("summary", Dots.of(fit).and(dots)))
                .withClass("listof");
    }

    @Builtin(
            name = "print.summary.lm",
            args = "x, digits, symbolic.cor, signif.stars, ...",
            help = "Prints the summary of a linear model.")
    static void print(
            Context context,
            Lst x,
            @Nullable Integer digitsGiven,
            @Nullable Boolean symbolic,
            @Nullable Boolean stars,
            Dots dots) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        int df = x.vector("df").ints()[1];
        boolean weighted = x.has("weights") && Groups.of(x.vector("weights")).count() > 1;
        context.out(
                "\nCall:\n" + Deparser.text(x.get("call")) + "\n\n" + (weighted ? "Weighted " : "") + "Residuals:\n");
        if (df > 5) {
            Vector five = prose.fiveNumbers(x.numbers("residuals"));
            prose.print(Dbl.named(prose.zap(digits + 1, five.doubles()), five.names()), digits);
        } else if (df > 0) {
            prose.print(x.get("residuals"), digits);
        } else {
            context.out("ALL " + x.text("df") + " residuals are 0: no residual degrees of freedom!\n");
        }
        GlmSummary.printCoefficients(context, x, digits, stars, dots);
        context.out("\nResidual standard error: "
                + prose.number(prose.signif(digits, x.numbers("sigma"))[0]) + " on " + df
                + " degrees of freedom\n");
        prose.missingnessLine(x);
        if (x.has("fstatistic")) {
            double[] f = x.numbers("fstatistic");
            context.out("Multiple R-squared:  "
                    + prose.general(x.number("r.squared"), digits)
                    + ",\tAdjusted R-squared:  "
                    + prose.general(x.number("adj.r.squared"), digits)
                    + " \nF-statistic: " + prose.general(f[0], digits) + " on " + (int) f[1] + " and " + df
                    + " DF,  p-value: "
                    + PValues.format(context, PValues.f(f[0], f[1], f[2]), digits) + "\n");
        }
        prose.correlations(x, digits, symbolic);
        context.out("\n");
    }
}
