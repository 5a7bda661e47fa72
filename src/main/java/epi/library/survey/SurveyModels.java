package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.GeneralisedFit;
import epi.library.stats.linear.GlmSummary;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.tidy.broom.CoefficientTidiers;
import epi.library.tidy.broom.Glances;
import epi.library.tidy.broom.TidyColumns;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Solution;
import epi.model.glm.Glm;
import epi.model.glm.Response;
import epi.model.glm.Start;
import epi.model.survey.DesignCriterion;
import epi.model.survey.WeightedSample;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Regression on a survey: the weighted fit, with the design-based covariance of its influence functions (Binder 1983). */
final class SurveyModels {
    private static final String WEIGHTS = ".survey.prob.weights";

    private SurveyModels() {}

    /** A fit of {@code svyglm}. */
    @ModelClass(name = "svyglm")
    static final class SurveyGlm extends GeneralisedFit {
        @Override
        public Matrix covariance() {
            return LabelledMatrices.of(value().get("cov.unscaled"));
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(LabelledMatrices.spread(covariance(), kept(), names(), Na.DOUBLE));
        }

        @Override
        public Tests tests() {
            return Tests.WALD;
        }

        @Override
        public double referenceDf() {
            return declaredDf();
        }

        @Override
        public Vector coefficients() {
            return value().vector("coefficients");
        }

        /** The residual degrees of freedom are the design's, and do not count rows. */
        @Override
        public int observations() {
            return Vectors.filter(priorWeights(), weight -> weight != 0).length;
        }

        @Override
        public double dispersion() {
            return hasFixedDispersion() ? 1 : pearsonChiSquared() / (observations() - rank());
        }

        /** Without the sampling weights. */
        @Override
        public double[] residuals(String type) {
            double[] weighted = super.residuals(type);
            if (type.equals("working") || type.equals("response")) return weighted;
            double[] sampling = frame().value().numbers("(weights)");
            double mean = Vectors.mean(sampling);
            return Vectors.of(weighted.length, i -> sampling[i] == 0 ? 0 : weighted[i] / Math.sqrt(sampling[i] / mean));
        }
    }

    static Lst weightedFit(
            Context context, String owner, String name, Value formula, Survey survey, boolean rescale, Dots others) {
        if (others.indexOf("weights") >= 0)
            throw new EpiError("epi takes the weights of a survey model only from its design");
        if (survey.rows() == 0) throw new EpiError("the design has no rows");
        double mean = rescale ? Vectors.mean(survey.weights()) : 1;
        Lst data = survey.variables().with(WEIGHTS, Vectors.map(survey.weights(), w -> w / mean));
        Call call = new Call(Call.of("::", Symbol.of(owner), Symbol.of(name)), new Value[0], null, null)
                .withArg("formula", Models.formula(context, formula))
                .withArg("data", Symbol.of(".data"))
                .withArg("weights", Symbol.of(WEIGHTS));
        for (int k = 0; k < others.size(); k++)
            call = call.withArg(others.name(k), others.name(k).equals("offset") ? others.expr(k) : others.get(k));
        return context.eval(call, Env.of(Lst.of(data).withNames(".data"), context.env()))
                .asList();
    }

    static Survey used(Survey survey, Lst fit) {
        return survey.select(
                Positions.except(survey.rows(), Vectors.map(fit.get("na.action").ints(), row -> row - 1)));
    }

    @Builtin(
            name = "svyglm",
            args =
                    "formula, design, subset = NULL, family = 'gaussian', start = NULL, rescale = TRUE, ..., !deff = FALSE, !influence = FALSE",
            help = "A generalised linear model for a survey, with design-based standard errors.")
    static Value glm(
            Context context,
            Value formula,
            Survey design,
            @Nullable Lazy subset,
            Value family,
            @Nullable Value start,
            boolean rescale,
            Dots dots) {
        return fitGlm(
                context,
                formula,
                design.where(subset),
                family,
                rescale,
                dots.without("data").and("start", start));
    }

    static Lst fitGlm(Context context, Value formula, Survey whole, Value family, boolean rescale, Dots dots) {
        Lst plain = weightedFit(context, "stats", "glm", formula, whole, rescale, dots.and("family", family));
        LinearFit fit = LinearFit.of(context, plain);
        Survey survey = used(whole, plain);
        Matrix naive = fit.solution().unscaledCovariance();
        Matrix x = fit.matrix().design().select(fit.kept()).toMatrix();
        double[] weights = plain.numbers("weights");
        double[] residuals = plain.numbers("residuals");
        Matrix scores = x.sameShape((i, j) -> weights[i] == 0 ? 0 : x.get(i, j) * weights[i] * residuals[i]);
        double[] beta = Vectors.select(plain.numbers("coefficients"), fit.kept());
        Matrix covariance = survey.sample()
                .design()
                .covariance(beta, () -> scores.times(naive), reweighted(fit, survey.weights(), beta));
        return plain.with("call", survey.isReplicated() ? withFormulaNamed(context.call()) : context.matchedCall())
                .with("naive.cov", LabelledMatrices.value(naive, fit.keptNames(), fit.keptNames()))
                .with("cov.unscaled", LabelledMatrices.value(covariance, fit.keptNames(), fit.keptNames()))
                .with("df.residual", Dbl.of(survey.df() + 1 - fit.rank()))
                .with("survey.design", survey.value())
                .withClass(
                        survey.isReplicated()
                                ? new String[] {"svrepglm", "svyglm", "glm", "lm"}
                                : new String[] {"svyglm", "glm", "lm"});
    }

    /** As R shows the call of a model on replicates. */
    private static Call withFormulaNamed(Call written) {
        String[] names = Str.array(written.size(), written::name);
        int first = List.of(names).indexOf("");
        if (first >= 0 && !List.of(names).contains("formula")) names[first] = "formula";
        return new Call(written.function(), written.args(), names, null);
    }

    /** The coefficients with other sampling weights; NaN if those leave one that cannot be estimated. */
    private static UnaryOperator<double[]> reweighted(LinearFit fit, double[] sampling, double[] start) {
        Glm model = fit.model(fit.matrix().design().select(fit.kept()));
        Response response = model.response();
        return others -> {
            double[] weights = Vectors.of(
                    others.length, i -> sampling[i] == 0 ? 0 : response.weights()[i] * others[i] / sampling[i]);
            if (Vectors.any(weights, w -> w < 0))
                throw new EpiError("a model cannot be fitted with negative replicate weights");
            Solution found = new Glm(
                            model.x(),
                            new Response(response.y(), weights, response.sizes()),
                            model.offset(),
                            model.family(),
                            model.control())
                    .fit(new Start(null, start, null))
                    .solution();
            return found.kept().length < start.length ? Vectors.filled(start.length, Double.NaN) : found.coefficients();
        };
    }

    @Builtin(
            name = "coef.svyglm",
            args = "object, ~..., na.rm = TRUE",
            help = "The coefficients that can be estimated.")
    static Value coef(Lst object, boolean estimable) {
        Vector all = object.vector("coefficients");
        return Indexing.named(all, Vectors.which(all.length(), j -> !estimable || !all.isNa(j)));
    }

    @Builtin(name = "vcov.svyglm", args = "object, ~...", help = "The design-based covariance of the coefficients.")
    static Value vcov(Lst object) {
        return object.get("cov.unscaled");
    }

    @Builtin(
            name = "confint.svyglm",
            args = "object, parm, level = 0.95, !method = 'Wald', ddf = NULL, ~...",
            help = "Wald intervals on the design's degrees of freedom.")
    static Value confint(Context context, Lst object, @Nullable Value parm, double level, @Nullable Double df) {
        Estimates all = Fitted.of(context, object).estimates();
        return ConfidenceIntervals.wald(
                context,
                all.names(),
                all.values(),
                all.standardErrors(),
                df != null ? df : object.number("df.residual"),
                parm,
                level);
    }

    @Builtin(
            name = {"print.svyglm", "summary.svycoxph"},
            args = "x, ...",
            help = "Shows the design, and then the model.")
    static Value afterDesign(Context context, Lst x, Dots options) {
        context.print(x.get("survey.design"));
        return context.passThrough(
                context.invoke(context.name().replace("svy", ""), Dots.of(x).and(options)));
    }

    @Builtin(
            name = "summary.svyglm",
            args = "object, !correlation = FALSE, df.resid = NULL, ~...",
            help = "The coefficient table of a survey model.")
    static Value summary(Context context, Lst object, @Nullable Double given) {
        LinearFit fit = LinearFit.of(context, object);
        double df = given != null ? given : object.number("df.residual");
        if (Vectors.any(object.numbers("prior.weights"), w -> w == 0))
            context.warn("observations with zero weight not used for calculating dispersion");
        Estimates all = fit.estimates().select(fit.kept());
        Survey survey = Survey.of(context, object.get("survey.design"));
        WeightedSample.Statistic spread = survey.isReplicated()
                ? new WeightedSample.Statistic(
                        new double[] {
                            Vectors.dot(object.numbers("weights"), Vectors.map(object.numbers("residuals"), r -> r * r))
                                    / fit.observations()
                        },
                        Matrix.ofColumn(Na.DOUBLE))
                : survey.sample().spread(Matrix.ofColumn(fit.residuals("pearson")), false);
        return GlmSummary.summary(context, object, 1.0, false, false)
                .with("coefficients", all.waldTable(df))
                .with(
                        "dispersion",
                        SurveyStatistics.statistic(spread.values(), spread.covariance(), new String[] {""}, "variance"))
                .with("df.residual", df)
                .with("cov.unscaled", object.get("cov.unscaled"))
                .with("cov.scaled", object.get("cov.unscaled"))
                .with(
                        "survey.design",
                        Lst.of(Models.call(object.get("survey.design"))).withNames("call"))
                .withClass("summary.svyglm", "summary.glm");
    }

    @Builtin(
            name = "print.summary.svyglm",
            args = "x, digits, ~symbolic.cor, signif.stars, ...",
            help = "Prints the summary of a survey model.")
    static void printSummary(Context context, Lst x, @Nullable Integer digits, @Nullable Boolean stars, Dots options) {
        Prose prose = new Prose(context);
        context.out("\nCall:\n" + Deparser.text(x.get("call")) + "\n\nSurvey design:\n"
                + Deparser.text(Models.call(x.get("survey.design"))) + "\n");
        GlmSummary.printCoefficients(context, x, prose.digits(digits, 3), stars, options);
        if (x.number("df.residual") <= 0) context.out("\nZero or negative residual df; p-values not defined\n");
        context.out("\n(Dispersion parameter for " + Families.name(x.list("family")) + " family taken to be "
                + prose.number(x.number("dispersion"))
                + ")\n\nNumber of Fisher Scoring iterations: " + x.text("iter") + "\n\n");
    }

    @Builtin(
            name = "predict.svyglm",
            args =
                    "object, newdata = NULL, !total = NULL, type = c('link', 'response'), se.fit = TRUE, vcov = FALSE, ~...",
            help = "Predictions with design-based standard errors.")
    static Value predict(LinearFit fit, @Nullable Value newdata, String type, boolean errors, boolean whole) {
        ModelFrame rows = newdata == null ? fit.frame() : fit.newFrame(newdata, null);
        double[] eta = fit.predictor(rows);
        noteOffset(fit.context(), rows);
        boolean link = type.equals("link");
        Vector values = Dbl.of(link ? eta : fit.family().link().inverse(eta)).withAttr("names", rows.rowLabels());
        if (!errors) return values;
        double[] slope =
                link ? Vectors.filled(eta.length, 1) : fit.family().link().slope(eta);
        Matrix x = fit.matrix(rows).design().select(fit.kept()).toMatrix();
        Matrix slopes = x.scaleRows(slope);
        Matrix covariance = fit.covariance();
        Value variance = whole
                ? LabelledMatrices.value(slopes.sandwich(covariance), values.names(), values.names())
                : Dbl.of(covariance.quadraticForms(slopes)).withNames(values.names());
        return values.withAttr("var", variance)
                .withAttr("statistic", Str.of(type))
                .withClass("svystat");
    }

    static void noteOffset(Context context, ModelFrame rows) {
        if (Vectors.any(rows.offsetOrZeros(), shift -> shift != 0))
            context.note("these predictions include the offset; R leaves it out.");
    }

    @Builtin(
            name = "tidy.svyglm",
            args = "x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ~...",
            help = "A survey model's estimates as a tibble.")
    static Value tidy(Fitted x, CoefficientTidiers.Wanted wanted) {
        return CoefficientTidiers.columns(new TidyColumns(), x, "confint", wanted)
                .build();
    }

    @Builtin(name = "glance.svyglm", args = "x, ~...", help = "A survey model in one row of a tibble.")
    static Value glance(Context context, Lst x) {
        TidyColumns table = new TidyColumns()
                .fields(x, "null.deviance", "df.null")
                .add("AIC", aic(context, x, 2).doubles()[1]);
        return Glances.measures(table, Fitted.of(context, x), "deviance", "df.residual", "nobs")
                .build();
    }

    @Builtin(
            name = "logLik.svyglm",
            args = "object, ~...",
            help = "Minus half the weighted deviance, which is no likelihood.")
    static double logLik(Context context, Lst object) {
        context.warn("svyglm not fitted by maximum likelihood.");
        return -object.number("deviance") / 2;
    }

    @Builtin(name = "AIC.svyglm", args = "object, ..., k = 2", help = "The design-based AIC of one or more models.")
    static Value criteria(Context context, Lst object, Dots others, double k) {
        Lst rows = Dots.of(object).and(others).toList().map(fit -> {
            if (!fit.inherits("svyglm"))
                throw new EpiError("the AIC of a survey model compares only with others of svyglm()");
            return aic(context, fit.asList(), k);
        });
        return rows.length() == 1 ? rows.get(0) : context.invoke("rbind", rows.data());
    }

    @Builtin(name = "extractAIC.svyglm", args = "fit, !..., k = 2", help = "The design-based AIC.")
    static Vector aic(Context context, Lst object, double k) {
        LinearFit fit = LinearFit.of(context, object);
        int[] slopes = Positions.range(fit.terms().hasIntercept() ? 1 : 0, fit.rank());
        Matrix naive = LabelledMatrices.of(object.get("naive.cov")).select(slopes, slopes);
        Matrix actual = fit.covariance().select(slopes, slopes);
        DesignCriterion criterion = Families.name(fit.familyObject()).equals("gaussian")
                ? DesignCriterion.ofNormal(fit.residuals("response"), fit.priorWeights(), naive, actual)
                : DesignCriterion.of(fit.deviance(), naive, actual);
        return Dbl.of(criterion.effective(), criterion.value(k), criterion.meanEffect())
                .withNames("eff.p", "AIC", "deltabar");
    }
}
