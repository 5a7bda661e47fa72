package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Families;
import epi.library.stats.linear.LinearFit;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survey.WeightedSample;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** What is read off a fitted survey model: predictive margins and the share explained. */
final class SurveyMargins {
    private static final String GROUP = ".groupfactor";

    private SurveyMargins() {}

    /** Graubard and Korn (1999): the variance has a part from the coefficients, and one from the sampling of the covariates. */
    @Builtin(
            name = "svypredmeans",
            args = "adjustmodel, groupfactor, predictat = NULL",
            help = "The mean prediction if everyone were in each group, adjusted as in a model without that group.")
    static Value margins(Context context, Lst adjusted, Value grouping, @Nullable Vector asked) {
        if (!adjusted.inherits("svyglm"))
            throw new EpiError("'adjustmodel' must be a fit of svyglm(), not " + adjusted.describe());
        Survey given = Survey.of(context, adjusted.get("survey.design"));
        Lst groups = given.variables(grouping);
        if (groups.length() != 1)
            throw new EpiError("'groupfactor' must be one variable\nCross several with ~interaction(a, b)");
        Vector group = groups.get(0).asVector();
        Value formula =
                context.invoke("update", context.invoke("formula", adjusted), Context.parse(". ~ . + " + GROUP));
        Lst model = SurveyModels.fitGlm(
                context,
                formula,
                new Survey(
                        context,
                        given.value().with("variables", given.variables().with(GROUP, group))),
                adjusted.get("family"),
                true,
                Dots.NONE);
        LinearFit fit = LinearFit.of(context, model);
        if (fit.coefficients().anyNa())
            throw new EpiError("the groups cannot be told from the variables of 'adjustmodel'\nFit that without them");
        Survey survey = Survey.of(context, model.get("survey.design"));
        SurveyModels.noteOffset(context, fit.frame());
        Vector own = survey.variables().vector(GROUP);
        Vector values =
                asked != null ? asked : Frames.rowsOf(own, Groups.of(own).firsts());
        double[] weights = survey.weights();
        double total = Vectors.sum(weights);
        Matrix predicted = Matrix.zeros(weights.length, values.length());
        Matrix slopes = Matrix.zeros(fit.rank(), values.length());
        for (int k : Vectors.range(values.length())) {
            ModelFrame rows = fit.newFrame(
                    survey.variables().with(GROUP, Frames.rowsOf(values, Positions.of(weights.length, i -> k))), null);
            double[] eta = fit.predictor(rows);
            double[] slope = fit.family().link().slope(eta);
            predicted.setColumn(k, fit.family().link().inverse(eta));
            slopes.setColumn(
                    k,
                    fit.matrix(rows)
                            .design()
                            .toMatrix()
                            .transpose()
                            .times(Vectors.of(eta.length, i -> slope[i] * weights[i] / total)));
        }
        WeightedSample.Statistic means = survey.sample().mean(predicted);
        return SurveyStatistics.statistic(
                means.values(),
                means.covariance().plus(slopes.transpose().sandwich(fit.covariance())),
                context.strings(values),
                "mean");
    }

    @Builtin(
            name = "psrsq",
            args = "object, method = c('Cox-Snell', 'Nagelkerke'), ~...",
            help = "Cox and Snell's or Nagelkerke's R squared of a glm, or Lumley's (2017) for a survey.")
    static double explained(Context context, Lst object, String method) {
        if (!object.inherits("glm"))
            throw new EpiError("psrsq() needs a fit of glm() or svyglm(), not " + object.describe());
        if (!Families.name(object.list("family")).matches("(quasi)?(binomial|poisson)"))
            throw new EpiError("psrsq() in epi needs a binomial or Poisson family");
        boolean sampled = object.inherits("svyglm");
        if (!sampled && (object.has("na.action") || object.has("offset")))
            context.note(
                    "the null model here has the rows and the offset of the fit; R's has every row and no offset.");
        double size = sampled
                ? Vectors.sum(object.numbers("prior.weights"))
                : object.get("prior.weights").length();
        double gain = object.number("null.deviance") - object.number("deviance");
        // Nagelkerke (1991) scales by the null likelihood; where there is none, by the null deviance.
        double misfit = sampled || Double.isNaN(object.number("aic"))
                ? object.number("null.deviance")
                : object.number("aic") - 2 * object.number("rank") + gain;
        return -Math.expm1(-gain / size) / (method.equals("Cox-Snell") ? 1 : -Math.expm1(-misfit / size));
    }
}
