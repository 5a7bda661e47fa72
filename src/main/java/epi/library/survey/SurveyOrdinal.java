package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.Lazy;
import epi.library.fit.Fitted;
import epi.library.mass.OrdinalModels;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.classes.ProportionalOdds;
import epi.model.inference.CovarianceAlgebra;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** {@code svyolr}: ordinal regression on a survey. */
final class SurveyOrdinal {
    private SurveyOrdinal() {}

    /** Its coefficients include the cuts. */
    @ModelClass(name = "svyolr", methods = "vcov")
    static final class SurveyOrdinalFit extends Fitted {
        @Override
        public Vector coefficients() {
            return Combining.concat(value().vector("coefficients"), value().vector("zeta"))
                    .withNames(value().vector("var").dimnames(0));
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("var"));
        }

        @Override
        public double referenceDf() {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        public String link() {
            return value().text("method").replace("logistic", "logit");
        }

        @Override
        public int[] assignment() {
            return Arrays.copyOf(Fitted.of(context(), value().withClass("polr")).assignment(), names().length);
        }
    }

    @Builtin(
            name = "svyolr",
            args =
                    "formula, design, ~start, subset = NULL, !..., !na.action, method = c('logistic', 'probit', 'cloglog')",
            help = "A proportional odds model for a survey, with design-based standard errors.")
    static Value fit(Context context, Value formula, Survey design, @Nullable Lazy subset, String method) {
        Survey whole = design.where(subset);
        Lst plain = SurveyModels.weightedFit(
                context, "MASS", "polr", formula, whole, true, Dots.NONE.and("method", method));
        Survey survey = SurveyModels.used(whole, plain);
        Fitted fit = Fitted.of(context, plain);
        ProportionalOdds model = OrdinalModels.model(fit.frame(), fit.matrix().design(), method);
        double[] estimates = fit.parameters().doubles();
        Matrix covariance = survey.sample()
                .design()
                .covariance(
                        estimates,
                        () -> model.scores(estimates)
                                .times(CovarianceAlgebra.ofInformation(LabelledMatrices.of(plain.get("Hessian")))),
                        weights -> {
                            ProportionalOdds.Fit other =
                                    model.withWeights(weights).fit();
                            return Vectors.concat(other.coefficients(), other.cuts());
                        });
        String[] names = fit.parameters().names();
        return plain.with("call", context.call())
                .with("var", LabelledMatrices.value(covariance, names, names))
                .with("df.residual", survey.df() - plain.get("coefficients").length())
                .with("deviance", Null.VALUE)
                .withClass("svyolr");
    }

    @Builtin(
            name = "coef.svyolr",
            args = "object, intercept = TRUE, ~...",
            help = "The coefficients, and unless declined the cuts.")
    static Value coef(Context context, Lst object, boolean cuts) {
        return cuts ? Fitted.of(context, object).coefficients() : object.get("coefficients");
    }

    @Builtin(
            name = "summary.svyolr",
            args = "object, digits = NULL, !correlation = FALSE, ~...",
            help = "The coefficients and cuts of an ordinal model, with design-based standard errors.")
    static Value summary(Context context, Lst object, @Nullable Integer digits) {
        return object.with(
                        "coefficients", Fitted.of(context, object).estimates().ratioTable())
                .with("pc", Int.of(object.get("coefficients").length()))
                .with("digits", Int.of(new Prose(context).digits(digits, 3)))
                .withClass("summary.svyolr", "summary.polr");
    }

    @Builtin(
            name = {"print.svyolr", "predict.svyolr"},
            args = "x, ...",
            help = "As for polr.")
    static Value asUnweighted(Context context, Lst x, Dots options) {
        boolean printing = context.name().startsWith("print");
        Value result = context.invoke(
                context.name().replace("svyolr", "polr"),
                Dots.of((printing ? x.with("na.action", Null.VALUE) : x).withClass("polr"))
                        .and(options));
        return printing ? context.invisible(x) : result;
    }
}
