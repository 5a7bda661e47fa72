package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.stats.linear.GlmCall;
import epi.library.stats.linear.GlmFunctions;
import epi.library.stats.linear.GlmResponses;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.additive.AdditiveFit;
import epi.model.additive.AdditiveModel;
import epi.model.additive.SmoothnessCriterion;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.NegativeBinomialErrors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Fitting generalised additive models. */
final class GamFunctions {
    private GamFunctions() {}

    private record Arguments(
            Value family,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy offset,
            String method,
            @Nullable Lst control,
            double scale,
            boolean select,
            @Nullable Lst knots,
            double @Nullable [] sp,
            double gamma) {}

    @Builtin(
            name = "gam",
            args = """
            formula, family = gaussian(), data, weights = NULL, subset = NULL, na.action, offset = NULL, method = 'GCV.Cp', ~optimizer,
            control, scale = 0, select = FALSE, knots = NULL, sp = NULL, !min.sp = NULL, !H = NULL, gamma = 1, !fit = TRUE,
            !paraPen = NULL, !G = NULL, ~in.out, !drop.unused.levels = TRUE, !drop.intercept = NULL, !nei = NULL, ~discrete, !...""",
            help = "Fits a generalised additive model, and estimates how smooth each term is.")
    static Value gam(Context context, Value formula, Arguments args) {
        return fit(context, formula, args).build("gam", "glm", "lm");
    }

    @Builtin(name = "bam", args = """
            formula, family = gaussian(), data, weights = NULL, subset = NULL, na.action, offset = NULL, method = 'fREML', control,
            select = FALSE, scale = 0, gamma = 1, knots = NULL, sp = NULL, !min.sp = NULL, !paraPen = NULL, ~chunk.size, !rho = 0,
            !AR.start = NULL, discrete = FALSE, ~cluster, ~nthreads, ~gc.level, ~use.chol, ~samfrac, ~coef, !drop.unused.levels = TRUE,
            !G = NULL, !fit = TRUE, !drop.intercept = NULL, ~in.out, !nei = NULL, !...""", help = "The same as gam(), by REML unless another method is given.")
    static Value bam(Context context, Value formula, Arguments args, Value discrete) {
        Lst fit = fit(context, formula, args).build("bam", "gam", "glm", "lm");
        if (discrete.doubles()[0] != 0 || !Families.name(fit.list("family")).equals("gaussian")) {
            context.note(
                    "bam() gives the exact fit of gam(). R's bam() approximates it, and shows the criterion of a working model.");
        }
        return fit;
    }

    @Builtin(name = "gam.control", args = """
            ~nthreads, ~ncv.threads, !irls.reg = 0, epsilon = 1e-7, maxit = 200, ~mgcv.tol, ~mgcv.half, ~trace, ~rank.tol, ~nlm, ~optim,
            ~newton, !idLinksBases = TRUE, !scalePenalty = TRUE, ~efs.lspmax, ~efs.tol, !keepData = FALSE, !scale.est = 'fletcher',
            !edge.correct = FALSE""", help = "When the inner iterations of gam stop.")
    static Lst control(Context context, double epsilon, double maxit) {
        return context.invoke("glm.control", Dbl.of(epsilon), Dbl.of(maxit)).asList();
    }

    @Builtin(
            name = {"nb", "negbin"},
            args = "theta = NULL, link = 'log'",
            help = "The negative binomial family for gam(); nb() estimates the shape unless it is given.")
    static Value negativeBinomial(Context context, @Nullable Double theta, Lazy link) {
        boolean known = theta != null && theta > 0;
        if (!known && context.name().equals("negbin")) throw new EpiError("'theta' must be specified");
        Lst family = withShape(
                context,
                theta != null && known ? theta : 1,
                Families.link(context, link, "negative binomial", "log", "identity", "sqrt"));
        return context.name().equals("negbin")
                ? family
                : family.with("n.theta", Dbl.of(known ? 0 : 1)).withClass("extended.family", "family");
    }

    private static Lst withShape(Context context, double theta, Lst link) {
        Env scope = new Env(context.global());
        scope.set("theta", Dbl.of(theta));
        return Families.object(
                        context,
                        "Negative Binomial(" + new Prose(context).rounded(theta, 3) + ")",
                        "negative.binomial",
                        new NegativeBinomialErrors(theta),
                        Family.Kind.FULL,
                        link)
                .with(
                        "getTheta",
                        context.eval(Context.parse("function(trans = FALSE) if (trans) theta else log(theta)"), scope));
    }

    private static SmoothnessCriterion criterion(Arguments args, String method, Family family) {
        if (!(args.gamma > 0)) throw new EpiError("'gamma' must be positive");
        SmoothnessCriterion.Kind kind =
                switch (method) {
                    case "GCV.Cp" -> SmoothnessCriterion.Kind.PREDICTION;
                    case "REML", "fREML" -> SmoothnessCriterion.Kind.REML;
                    case "ML" -> SmoothnessCriterion.Kind.ML;
                    default ->
                        throw new EpiError("method = \"" + method
                                + "\" is not supported\nThe methods are \"GCV.Cp\", \"REML\" and \"ML\"");
                };
        boolean unit = AdditiveModel.hasUnitScale(family);
        double scale = args.scale > 0 ? args.scale : unit && args.scale == 0 ? 1 : Double.NaN;
        return new SmoothnessCriterion(
                kind, unit && kind != SmoothnessCriterion.Kind.PREDICTION ? 1 : scale, args.gamma);
    }

    private record Candidate(SmoothSetup setup, AdditiveModel model, AdditiveFit fit) {}

    /** A "cs" basis shrinks one of two straight lines the harder. In R rounding decides which; here the criterion does. */
    private static Candidate best(Context context, java.util.function.Function<Set<Integer>, Candidate> fitting) {
        Set<Integer> exchanged = Set.of();
        Candidate best = fitting.apply(exchanged);
        int bases = best.setup.shrunken();
        double widest = 0;
        for (int k = 0; k < bases; k++) {
            Set<Integer> trial = new HashSet<>(exchanged);
            trial.add(k);
            Candidate other = fitting.apply(trial);
            widest = Math.max(widest, Math.abs(Vectors.sum(other.fit.edf()) - Vectors.sum(best.fit.edf())));
            if (other.fit.score() < best.fit.score()) {
                best = other;
                exchanged = trial;
            }
        }
        if (widest > 0.01) {
            context.note(
                    "bs = \"cs\" has two forms, between which rounding decides in R. This one fits better, and R's curve may differ a little.");
        }
        return best;
    }

    private static Lst.Builder fit(Context context, Value given, Arguments args) {
        Lst family = Families.resolve(context, args.family);
        Call formula = Models.formula(context, given);
        GamFormula parts = GamFormula.of(context, formula, Models.data(context, args.data));
        ModelFrame frame = Models.frame(context, parts.variables(), args.data, args.subset, args.naAction)
                .extra("weights", Models.expr(args.weights))
                .extra("offset", Models.expr(args.offset))
                .build();
        Terms pterms = Terms.of(parts.parametric(), null);
        ModelMatrix matrix = ModelMatrix.of(Models.host(context), pterms, frame, Null.VALUE);
        Family resolved = Families.of(context, family);
        Lst settings = context.invoke("gam.control", args.control == null ? Dots.NONE : Dots.fromList(args.control))
                .asList();
        Glm parametric = new Glm(
                matrix.design(),
                GlmResponses.read(
                        context,
                        family,
                        resolved,
                        frame.response(),
                        frame.weights(),
                        frame.value().name(0)),
                frame.offset(),
                resolved,
                GlmFunctions.control(settings));
        String method = family.inherits("extended.family") && args.method.equals("GCV.Cp") ? "REML" : args.method;
        boolean shaped = family.has("n.theta") && family.number("n.theta") > 0;
        GlmCall call = new GlmCall(context, frame, matrix, family, parametric);
        Candidate best = best(context, exchanged -> {
            SmoothSetup setup = new SmoothSetup(
                    context,
                    frame,
                    Objects.requireNonNullElse(args.knots, Lst.EMPTY),
                    args.select,
                    matrix.names().length,
                    exchanged);
            parts.smooths().forEach(setup::add);
            AdditiveModel model = new AdditiveModel(
                    parametric, setup.terms(), setup.parameters(args.sp), criterion(args, method, resolved));
            return new Candidate(setup, model, call.attempt(shaped ? model::fitWithShape : model::fit));
        });
        AdditiveFit fit = best.fit;
        if (shaped && fit.glm().model().family().errors() instanceof NegativeBinomialErrors errors) {
            family = withShape(
                            context,
                            errors.theta(),
                            context.invoke("make.link", family.get("link")).asList())
                    .with("n.theta", Dbl.of(1))
                    .withClass(family.classes());
        }
        GamFields fields = new GamFields(best.model, fit, best.setup, matrix, method);
        fields.advise(context);
        return fields.estimates(pterms.hasIntercept())
                .add("family", family)
                .add("control", settings)
                .add("formula", formula)
                .add("model", frame.value())
                .addIfPresent("na.action", frame.naAction())
                .add("terms", frame.terms().value())
                .add("pterms", pterms.value())
                .add("assign", matrix.assign())
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .add("call", context.matchedCall());
    }
}
