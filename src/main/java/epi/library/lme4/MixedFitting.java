package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.design.LeastSquares;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.NegativeBinomialErrors;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import epi.model.mixed.GeneralisedMixed;
import epi.model.mixed.MixedFit;
import epi.model.mixed.MixedModel;
import epi.print.Deparser;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** {@code lmer} and {@code glmer}. */
public final class MixedFitting {
    static final String SINGULAR = "boundary (singular) fit: see help('isSingular')";
    static final String ROWS = "subset, weights, na.action, offset, contrasts = NULL, ";
    public static final String LINEAR =
            "formula, data = NULL, REML = TRUE, control, ~start, ~verbose, " + ROWS + "!devFunOnly = FALSE";

    private MixedFitting() {}

    /** The arguments that both functions take. */
    public record Shared(
            Value formula,
            @Nullable Value data,
            @Nullable Lst control,
            @Nullable Lazy subset,
            @Nullable Lazy weights,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy offset,
            @Nullable Value contrasts) {}

    @Builtin(name = "lmer", args = LINEAR, help = "Fits a linear mixed model, with random terms such as (1 | id).")
    public static Lst linear(Context context, Shared given, boolean restricted) {
        return fit(context, given, null, restricted, 1);
    }

    @Builtin(
            name = "glmer",
            args = "formula, data = NULL, family = gaussian, control, ~start, ~verbose, nAGQ = 1, " + ROWS
                    + "~mustart, ~etastart, !devFunOnly = FALSE",
            help = "Fits a logistic or Poisson mixed model, by Laplace's approximation or adaptive quadrature.")
    static Lst generalised(Context context, Shared given, @Nullable Value familyGiven, int nodes) {
        Lst family = Families.resolve(context, familyGiven == null ? Str.of("gaussian") : familyGiven);
        Family resolved = Families.of(context, family);
        if (resolved.errors() == StandardErrors.GAUSSIAN && resolved.link() == StandardLink.IDENTITY) {
            context.warn("calling glmer() with family=gaussian (identity link) as a shortcut to lmer() is deprecated;"
                    + " please call lmer() directly");
            return fit(context, given, null, true, 1);
        }
        if (resolved.kind() != Family.Kind.FULL) throw new EpiError("\"quasi\" families cannot be used in glmer");
        if (resolved.errors() != StandardErrors.BINOMIAL
                && resolved.errors() != StandardErrors.POISSON
                && !(resolved.errors() instanceof NegativeBinomialErrors)) {
            throw new EpiError("glmer() in epi does not support the family " + Families.name(family)
                    + "\nIt has binomial, poisson and negative.binomial");
        }
        if (nodes < 0 || nodes > 100) throw new EpiError("'nAGQ' must be from 0 to 100");
        return fit(context, given, family, false, nodes);
    }

    @Builtin(
            name = {"lmerControl", "glmerControl"},
            args = "optimizer, ...",
            help =
                    "Settings of a mixed model. The checks of the data are honoured; epi has one optimiser, which needs none.")
    static Value control(Context context, @Nullable Value optimizer, Dots settings) {
        return Lst.builder()
                .addIfPresent("optimizer", optimizer)
                .addAll(settings.toList())
                .build(context.name(), "merControl");
    }

    /** A model whose data have been checked, with the fields that need no estimates. */
    record Prepared(MixedCall call, Lst description, Named control) {}

    private static Lst fit(Context context, Shared given, @Nullable Lst family, boolean restricted, int nodes) {
        return finish(prepare(context, given, family), restricted, nodes);
    }

    static Prepared prepare(Context context, Shared given, @Nullable Lst family) {
        MixedFormula formula = MixedFormula.of(Models.formula(context, given.formula));
        if (formula.bars().isEmpty())
            throw new EpiError("No random effects terms specified in formula\nAdd one, such as (1 | id)");
        if (Formulas.left(formula.fixed()) == null) throw new EpiError("the formula needs a response, left of the ~");
        if (Formulas.variableNames(formula.fixed()).contains(".")) {
            Call plain =
                    Terms.of(formula.fixed(), Models.data(context, given.data)).simplified();
            formula = new MixedFormula(formula.whole(), plain, formula.bars());
        }
        ModelFrame frame = Models.frame(context, formula.variables(), given.data, given.subset, given.naAction)
                .extra("weights", Models.expr(given.weights))
                .extra("offset", Models.expr(given.offset))
                .build();
        if (frame.rows() == 0) throw new EpiError("0 (non-NA) cases");
        Models.requireFinite(frame);
        if (family != null
                && !frame.response().isMatrix()
                && Groups.of(frame.response()).count() == 1) throw new EpiError("Response is constant");
        Terms terms = frame.terms().rebuilt(formula.fixed());
        ModelMatrix all = MixedCall.design(context, terms, frame, Null.or(given.contrasts));
        if (all.names().length == 0) throw new EpiError("a mixed model in epi needs at least one fixed effect");
        double[] ones = Vectors.filled(frame.rows(), 1);
        int[] kept = LeastSquares.once(all.design(), ones, ones, 1e-7).kept();
        int lost = all.names().length - kept.length;
        String deficiency = "fixed-effect model matrix is rank deficient so dropping " + lost
                + (lost == 1 ? " column / coefficient" : " columns / coefficients");
        if (lost > 0) context.message(deficiency);
        MixedCall call = new MixedCall(context, frame, lost > 0 ? all.select(kept) : all, List.of(), family)
                .with(formula.bars());
        Named control = given.control == null ? Named.NONE : Named.of(given.control);
        call.blocks().forEach(block -> check(context, control, block, family == null));
        Call matched = context.matchedCall();
        Lst.Builder fields = Lst.builder()
                .add("call", matched.withArg("formula", formula.whole().withAttributes(Attributes.NONE)))
                .add("formula", formula.whole())
                .add("terms", terms.value())
                .addIfPresent("contrasts", all.contrasts())
                .add("xlevels", MixedPredictions.levelsOf(frame, terms))
                .addIfPresent("na.action", frame.naAction())
                .add("model", frame.value())
                .addIfPresent("family", family)
                .add("fitMsgs", lost > 0 ? Str.of(deficiency) : Str.of());
        return new Prepared(call, fields.build(), control);
    }

    static Lst finish(Prepared model, boolean restricted, int nodes) {
        Lst result = estimate(model.call, model.description, restricted, nodes);
        advise(MixedView.of(model.call.context(), result), model.control);
        return result;
    }

    private static void check(Context context, Named control, MixedCall.Block block, boolean linear) {
        int rows = block.groups().length();
        int effects = block.levels() * block.columns().names().length;
        BiConsumer<String, String> fault = (setting, text) -> {
            String action = control.text(setting, "stop");
            if (action.startsWith("stop")) throw new EpiError(text);
            if (!action.equals("ignore")) context.warn(text);
        };
        if (block.levels() < 2) {
            fault.accept(
                    "check.nlev.gtr.1",
                    "grouping factors must have > 1 sampled level\n"
                            + block.bar().groupLabel() + " has one");
        }
        if (linear && block.levels() >= rows) {
            fault.accept(
                    "check.nobs.vs.nlev",
                    "number of levels of each grouping factor must be < number of observations (problems: "
                            + block.bar().groupLabel() + ")");
        }
        if (effects > rows || (linear && effects == rows)) {
            fault.accept(
                    "check.nobs.vs.nRE",
                    "number of observations (=" + rows + ") " + (linear ? "<=" : "<") + " number of random effects (="
                            + effects
                            + ") for term (" + Deparser.line(block.bar().written())
                            + ")\nIts variances cannot be told from the residual one");
        }
    }

    /** The description of a model, with the fields that its estimates add. */
    static Lst estimate(MixedCall call, Lst description, boolean restricted, int nodes) {
        MixedModel model = call.model(restricted, nodes);
        MixedFit fit = model.fit();
        Glm glm = call.glm();
        String[] names = call.matrix().names();
        Lst.Builder columns = Lst.builder();
        Lst.Builder groups = Lst.builder();
        for (MixedCall.Block block : call.blocks()) {
            columns.add(block.bar().groupLabel(), block.columns().names());
            groups.add(block.bar().groupLabel(), block.groups());
        }
        double[] mu = glm.family().link().inverse(fit.eta());
        if (nodes > 1 && model instanceof GeneralisedMixed whole && Math.abs(whole.saturated(mu)) > 1e-6) {
            call.context()
                    .note(
                            "with nAGQ > 1 the likelihood is relative to the saturated model, as in R: compare it only with other such fits.");
        }
        Lst estimates = Lst.builder()
                .add("beta", Dbl.named(fit.point().beta(), names))
                .add("theta", fit.point().theta())
                .add("sigma", fit.point().sigma())
                .add("b", fit.modes())
                .add("vcov", LabelledMatrices.value(fit.covariance(), names, names))
                .add("RX", LabelledMatrices.value(fit.triangle(), names, names))
                .add("criterion", fit.criterion())
                .add("REML", restricted)
                .add("nAGQ", nodes)
                .add("converged", fit.converged())
                .add("cnms", columns.build())
                .add("flist", groups.build())
                .add("nobs", call.frame().rows())
                .add("df.residual", call.frame().rows() - call.parameters())
                .add("y", glm.response().y())
                .add("prior.weights", glm.response().weights())
                .add("working.weights", fit.weights())
                .add("eta", fit.eta())
                .add("mu", mu)
                .build();
        Lst whole = description;
        for (int k = 0; k < estimates.length(); k++) whole = whole.with(estimates.name(k), estimates.get(k));
        return whole.withClass(call.family() == null ? "lmerMod" : "glmerMod", "merMod");
    }

    private static void advise(MixedView fit, Named control) {
        Context context = fit.context();
        if (!fit.value().get("converged").isTrue()) {
            context.warn("Model failed to converge\nThe likelihood has no clear maximum: try fewer random effects");
        }
        if (!fit.isLinear()) {
            double[] y = fit.numbers("y");
            double[] prior = fit.numbers("prior.weights");
            Errors errors = fit.family().errors();
            if (errors == StandardErrors.BINOMIAL
                    && Vectors.any(y.length, i -> Math.abs(y[i] * prior[i] - Math.rint(y[i] * prior[i])) > 1e-3)) {
                context.warn("non-integer #successes in a binomial glm!");
            }
            if (!Double.isFinite(fit.number("criterion")))
                context.warn("the response is not a count, so it has no likelihood");
            double[] mu = fit.numbers("mu");
            if (Vectors.any(mu.length, i -> prior[i] > 0 && errors.variance(mu[i]) < 1e-8)) {
                context.warn(
                        "fitted means are numerically at the edge of their range\nA predictor may separate the outcomes, and then its estimate is infinite");
            }
        }
        List<String> faults = fit.singularities(1e-4);
        Value action = control.or("check.conv.singular", Str.of("message"));
        if (faults.isEmpty() || (action instanceof Str text && text.indexOf("ignore") == 0)) return;
        context.message(SINGULAR);
        context.note(String.join("; ", faults) + ".");
    }
}
