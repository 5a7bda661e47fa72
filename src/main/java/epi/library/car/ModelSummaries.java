package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.stats.linear.GlmSummary;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** car's own summaries of linear and generalised linear models. */
final class ModelSummaries {
    private ModelSummaries() {}

    @Builtin(
            name = "S",
            args = "object, brief = FALSE, !...",
            help =
                    "Prints the summary of a model with its AIC and BIC, and for a log or logit link the ratios with their limits.")
    static Value summarise(Context context, Value model, boolean brief) {
        Value summary = context.invoke("summary", model);
        if (!List.of("lm", "glm").contains(model.classes()[0])) return summary;
        LinearFit fit = LinearFit.of(context, model);
        Lst fields = summary.asList();
        Prose prose = new Prose(context);
        int digits = prose.digits(null, 3);
        if (!brief)
            context.out(String.join(
                            "\n",
                            Text.wrap(
                                    "Call: " + Deparser.line(Models.call(model)),
                                    context.options().integer("width", 80) - 2,
                                    0,
                                    9))
                    + "\n");
        GlmSummary.printCoefficients(context, fields, digits, null, Dots.NONE);
        double[] criteria = {
            context.invoke("AIC", model).doubles()[0],
            context.invoke("BIC", model).doubles()[0]
        };
        if (!fit.isGlm()) {
            context.out("\nResidual standard deviation: " + prose.number(fields.number("sigma"), digits) + " on "
                    + fit.residualDf() + " degrees of freedom\n");
            prose.missingnessLine(fields);
            if (fields.has("fstatistic")) {
                double[] f = fields.numbers("fstatistic");
                context.out("Multiple R-squared: " + prose.general(fields.number("r.squared"), digits)
                        + "\nF-statistic: " + prose.general(f[0], digits) + " on " + (int) f[1] + " and " + (int) f[2]
                        + " DF,  p-value: " + PValues.format(context, PValues.f(f[0], f[1], f[2]), digits) + " \n");
            }
            context.print(Dbl.named(Prose.round(criteria, 2), new String[] {"AIC", "BIC"}));
            context.out("\n");
            return context.invisible(summary);
        }
        GlmSummary.printDeviances(context, fields, digits);
        context.out("\n");
        Value likelihood = context.invoke("logLik", model);
        context.print(
                Str.of(Items.strings(
                                new double[] {
                                    likelihood.doubles()[0],
                                    likelihood.attrOrNull("df").doubles()[0],
                                    criteria[0],
                                    criteria[1]
                                },
                                v -> Double.isNaN(v)
                                        ? "NA"
                                        : v == Math.rint(v) ? Digits.fixed(v, 0) : Digits.fixed(v, 2)))
                        .withNames("logLik", "df", "AIC", "BIC"),
                Dots.NONE.and("quote", false));
        context.out("\nNumber of Fisher Scoring iterations: " + fields.text("iter") + "\n\n");
        if (fit.link().matches("log|logit")) {
            context.out("Exponentiated Coefficients and Confidence Bounds\n");
            context.print(context.invoke(
                    "exp",
                    context.invoke(
                            "cbind",
                            Dots.NONE.and("Estimate", fit.coefficients()).and(context.invoke("confint", model)))));
            context.out("\n");
        }
        return context.invisible(summary);
    }
}
