package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.stats.linear.Anovas;
import epi.library.stats.linear.FitAdvice;
import epi.library.stats.linear.GeneralisedFit;
import epi.library.stats.linear.GlmCall;
import epi.library.stats.linear.GlmFunctions;
import epi.library.stats.linear.GlmSummary;
import epi.library.stats.linear.LinearFit;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.glm.Family;
import epi.model.glm.GlmFit;
import epi.model.glm.NegativeBinomialErrors;
import epi.model.glm.NegativeBinomialFit;
import epi.model.glm.StandardErrors;
import epi.model.glm.Theta;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Negative binomial regression. */
final class NegativeBinomialModels {
    private NegativeBinomialModels() {}

    private static Lst family(Context context, double theta, Lst link) {
        Prose prose = new Prose(context);
        String name = "Negative Binomial(" + prose.rounded(theta, 4) + ")";
        return Families.object(
                context, name, "negative.binomial", new NegativeBinomialErrors(theta), Family.Kind.FULL, link);
    }

    private static Lst link(Context context, Lazy link) {
        return Families.link(context, link, "negative binomial", "log", "identity", "sqrt");
    }

    @Builtin(
            name = "negative.binomial",
            args = "theta, link = 'log'",
            help = "The negative binomial family with a known shape.")
    static Value known(Context context, double theta, Lazy link) {
        if (!(theta > 0)) throw new EpiError("'theta' must be positive");
        return family(context, theta, link(context, link));
    }

    private record Arguments(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double @Nullable [] start,
            @Nullable Lazy etastart,
            @Nullable Lazy mustart,
            @Nullable Lst control,
            boolean model,
            boolean x,
            boolean y,
            Value contrasts,
            @Nullable Double initTheta,
            Lazy link) {}

    @Builtin(name = "glm.nb", args = """
            formula, data, weights, subset, na.action, start = NULL, etastart, mustart, control, !method = 'glm.fit', model = TRUE, x = FALSE,
            y = TRUE, contrasts = NULL, ..., init.theta, link = log""", help = "Fits a negative binomial regression, estimating its shape theta.")
    static Value fit(Context context, Value formula, Arguments args, Dots dots) {
        if (dots.indexOf("offset") >= 0) {
            throw new EpiError(
                    "unused argument (offset)\nFor glm.nb the offset goes in the formula: + offset(log(time))");
        }
        Lst link = link(context, args.link());
        ModelFrame frame = Models.frame(context, formula, args.data(), args.subset(), args.naAction())
                .extra("weights", Models.expr(args.weights()))
                .extra("etastart", Models.expr(args.etastart()))
                .extra("mustart", Models.expr(args.mustart()))
                .build();
        Lst settings = GlmFunctions.settings(context, args.control(), dots);
        Lst firstFamily = args.initTheta() != null
                ? family(context, args.initTheta(), link)
                : Families.object(context, "poisson", "poisson", StandardErrors.POISSON, Family.Kind.FULL, link);
        GlmCall call = GlmCall.of(context, frame, args.contrasts(), firstFamily, GlmFunctions.control(settings));
        NegativeBinomialFit found = call.attempt(() -> NegativeBinomialFit.of(call.model(), call.start(args.start())));
        if (Vectors.any(call.model().response().y(), count -> count != Math.rint(count))) {
            context.warn("non-integer counts in a negative binomial model");
        }
        found.warnings().forEach(context::warn);
        GlmFit fit = FitAdvice.warn(context, found.fit());
        FitAdvice.explain(context, fit, call.matrix().names());
        Theta theta = found.theta();
        double fitted = ((NegativeBinomialErrors) fit.model().family().errors()).theta();
        Lst fields = new GlmCall(context, frame, call.matrix(), family(context, fitted, link), fit.model())
                .fields(fit)
                .build();
        Call shown = context.matchedCall()
                .withArg("init.theta", Dbl.of(new Prose(context).signif(10, theta.value())))
                .withArg("link", args.link().expr());
        double[] offset = call.model().offset();
        return Lst.builder()
                .addAll((args.y() ? fields : fields.with("y", Null.VALUE))
                        .with("aic", 2 * fit.solution().rank() + 2 - found.twiceLogLikelihood()))
                .addIfPresent("th.warn", theta.warning() == null ? null : Str.of(theta.warning()))
                .add("terms", frame.terms().value())
                .add("call", shown)
                .addIfPresent("model", args.model() ? frame.value() : null)
                .addIfPresent("na.action", frame.naAction())
                .addIfPresent("x", args.x() ? call.matrix().toValue(frame.rowLabels()) : null)
                .add("theta", theta.value())
                .add("SE.theta", theta.standardError())
                .add("twologlik", found.twiceLogLikelihood())
                .addIfPresent("contrasts", call.matrix().contrasts())
                .add("xlevels", frame.levels())
                .add("method", "glm.fit")
                .add("control", settings)
                .addIfPresent("offset", offset == null ? null : Dbl.of(offset))
                .build("negbin", "glm", "lm");
    }

    @Builtin(
            name = "theta.ml",
            args = "y, mu, n, weights, limit = 10, eps = 2^-13, ~trace",
            help = "The maximum-likelihood shape of a negative binomial with known means.")
    static Value theta(
            Context context,
            Vector y,
            @Nullable Vector mu,
            @Nullable Double n,
            double @Nullable [] weightsGiven,
            int limit,
            double eps) {
        LinearFit fit = Fitted.of(context, y) instanceof LinearFit given ? given : null;
        double[] counts = fit != null ? fit.y() : y.doubles();
        if (fit == null && mu == null) throw new EpiError("argument \"mu\" is missing, with no default");
        double[] means = fit != null
                ? fit.numbers("fitted.values")
                : Null.or(mu).asVector().recycled(counts.length).doubles();
        double[] weights = weightsGiven != null
                ? Dbl.of(weightsGiven).recycled(counts.length).doubles()
                : Vectors.filled(counts.length, 1);
        Theta theta = Theta.estimate(counts, means, weights, n != null ? n : Vectors.sum(weights), limit, eps);
        if (theta.warning() != null) context.warn(theta.warning());
        return Dbl.of(theta.value())
                .withAttr("warn", theta.warning() == null ? null : Str.of(theta.warning()))
                .withAttr("SE", Dbl.of(theta.standardError()));
    }

    @ModelClass(name = "negbin", methods = "logLik")
    static final class WithShape extends GeneralisedFit {
        @Override
        public boolean hasFixedDispersion() {
            return true;
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(number("twologlik") / 2, rank() + 1, rows());
        }
    }

    @Builtin(
            name = "extractAIC.negbin",
            args = "fit, ~scale, k = 2, ~...",
            help = "The degrees of freedom and AIC by which step() compares negative binomial models.")
    static double[] extractAic(LinearFit fit, double k) {
        int df = fit.rows() - fit.residualDf();
        return new double[] {df, -fit.number("twologlik") + k * df};
    }

    @Builtin(
            name = "summary.negbin",
            args = "object, dispersion = 1, correlation = FALSE, ~...",
            help = "The summary of a negative binomial regression.")
    static Value summary(Context context, Lst object, @Nullable Double dispersion, boolean correlation) {
        Lst.Builder summary = Lst.builder().addAll(GlmSummary.summary(context, object, dispersion, correlation, false));
        summary.copyPresent(object, "theta", "SE.theta", "twologlik", "th.warn");
        return summary.build("summary.negbin", "summary.glm");
    }

    @Builtin(
            name = "print.summary.negbin",
            args = "x, ...",
            help = "Prints the summary of a negative binomial regression.")
    static void printSummary(Context context, Lst x, Dots dots) {
        context.invoke("print.summary.glm", Dots.of(x).and(dots));
        double error = x.number("SE.theta");
        int decimals = Double.isFinite(error) ? (int) Math.max(2 - Math.floor(Math.log10(error)), 0) : 0;
        context.out("\n              Theta:  " + fixed(context, x, "theta", decimals, decimals)
                + " \n          Std. Err.:  " + fixed(context, x, "SE.theta", decimals, decimals) + " \n"
                + (x.has("th.warn") ? "Warning while fitting theta: " + x.text("th.warn") + " \n" : "")
                + "\n 2 x log-likelihood:  " + fixed(context, x, "twologlik", 3, decimals) + " \n");
    }

    private static String fixed(Context context, Lst x, String field, int decimals, int least) {
        Value rounded = context.invoke("round", x.get(field), Int.of(decimals));
        return context.invoke("format", Dots.of(rounded).and("nsmall", least)).strings()[0];
    }

    @Builtin(
            name = "anova.negbin",
            args = "object, ..., test = 'Chisq'",
            help = "Likelihood ratio tests of negative binomial models.")
    static Value anova(Context context, Lst object, Dots dots, Value test) {
        if (dots.size() == 0) {
            context.warn("tests made without re-estimating 'theta'");
            return Anovas.ofGlm(context, object, dots, null, test);
        }
        if (!Items.all(dots.values(), other -> other.inherits("negbin"))) {
            throw new EpiError(
                    "not all objects are of class \"negbin\"\nlrtest() compares a negative binomial model with a Poisson model");
        }
        List<LinearFit> fits = Anovas.comparable(context, object, dots).stream()
                .sorted(Comparator.comparingInt(fit -> -fit.residualDf()))
                .toList();
        Anovas.noteIfNotNested(context, fits);
        int count = fits.size();

        Lst.Builder columns = Lst.builder()
                .add(
                        "Model",
                        Str.tabulate(
                                count,
                                m -> Deparser.label(
                                        Formulas.right(fits.get(m).terms().value()))))
                .add("theta", Vectors.of(count, m -> fits.get(m).number("theta")))
                .add("Resid. df", Int.tabulate(count, m -> fits.get(m).residualDf()))
                .add("   2 x log-lik.", Vectors.of(count, m -> fits.get(m).number("twologlik")));
        OrdinalTables.addRatioTests(
                columns,
                "   df",
                true,
                Vectors.of(count, m -> fits.get(m).residualDf()),
                Vectors.of(count, m -> -fits.get(m).number("twologlik")));
        return OrdinalTables.comparison(columns, "Negative Binomial Models", fits.get(0));
    }
}
