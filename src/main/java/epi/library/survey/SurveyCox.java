package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** {@code svycoxph}. */
final class SurveyCox {
    private SurveyCox() {}

    @Builtin(
            name = "svycoxph",
            args = "formula, design, subset = NULL, rescale = TRUE, ...",
            help = "A Cox model for a survey, with design-based standard errors.")
    static Value cox(Context context, Value formula, Survey design, @Nullable Lazy subset, boolean rescale, Dots dots) {
        Survey domain = design.where(subset);
        double[] weights = domain.weights();
        Survey whole = domain.select(Vectors.which(weights.length, i -> weights[i] > 0));
        Lst plain = SurveyModels.weightedFit(
                context,
                "survival",
                "coxph",
                formula,
                whole,
                rescale,
                dots.without("data", "model").and("model", true));
        if (!plain.has("coefficients") || plain.inherits("coxph.penal") || plain.inherits("coxphms"))
            throw new EpiError("svycoxph() in epi needs covariates, one kind of event and no penalised term");
        Survey survey = SurveyModels.used(whole, plain);
        Value influence = context.invoke(
                "residuals",
                Dots.of(plain.with("na.action", Null.VALUE))
                        .and("type", "dfbeta")
                        .and("weighted", true));
        double[] beta = Vectors.missingAs(plain.numbers("coefficients"), 0);
        Matrix covariance = survey.sample()
                .design()
                .covariance(plain.numbers("coefficients"), () -> LabelledMatrices.of(influence), others -> {
                    // Rows that are left out keep a trace of weight, as coxph takes no zeros.
                    Survey replicate = new Survey(
                            context, survey.value().with("pweights", Vectors.map(others, w -> w == 0 ? 1e-10 : w)));
                    return SurveyModels.weightedFit(
                                    context,
                                    "survival",
                                    "coxph",
                                    formula,
                                    replicate,
                                    true,
                                    dots.without("data", "robust").and("robust", false))
                            .numbers("coefficients");
                });
        return plain.with(
                        "call",
                        survey.isReplicated()
                                ? context.matchedCall().withFunction(Symbol.of("svycoxph.svyrep.design"))
                                : context.matchedCall())
                .with("inv.info", plain.get(plain.has("naive.var") ? "naive.var" : "var"))
                .with("var", LabelledMatrices.value(covariance))
                .with("wald.test", Wald.jointly(beta, covariance).statistic())
                .with("ll", plain.get("loglik"))
                .with("loglik", Dbl.of(Na.DOUBLE, Na.DOUBLE))
                .with("score", Dbl.NA)
                .with("rscore", Null.VALUE)
                .with("degf.resid", Dbl.of(survey.df() + 1 - beta.length))
                .with("survey.design", survey.value())
                .withClass("svycoxph", "coxph");
    }
}
