package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.BuiltinFunction;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.model.design.Design;
import epi.model.glm.ConstrainedFit;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Irls;
import epi.model.glm.Start;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fitting generalised linear models. */
public final class GlmFunctions {
    private static final String CONSTRAINED = "constrained";

    private GlmFunctions() {}

    private record Arguments(
            Value family,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double @Nullable [] start,
            @Nullable Lazy etastart,
            @Nullable Lazy mustart,
            @Nullable Lazy offset,
            @Nullable Lst control,
            boolean model,
            Value method,
            boolean x,
            boolean y,
            boolean singularOk,
            Value contrasts) {}

    @Builtin(
            name = "glm",
            args = """
            formula, family = gaussian, data, weights, subset, na.action, start = NULL, etastart, mustart, offset, control, model = TRUE,
            method = 'glm.fit', x = FALSE, y = TRUE, singular.ok = TRUE, contrasts = NULL, ...""",
            help =
                    "Fits a generalised linear model. With method = \"constrained\" it maximises among valid fitted values.")
    static Value glm(Context context, Value formula, Arguments args, Dots dots) {
        Lst familyObject = Families.resolve(context, args.family());
        ModelFrame frame = Models.frame(context, formula, args.data(), args.subset(), args.naAction())
                .extra("weights", Models.expr(args.weights()))
                .extra("etastart", Models.expr(args.etastart()))
                .extra("mustart", Models.expr(args.mustart()))
                .extra("offset", Models.expr(args.offset()))
                .build();
        String fitter = args.method() instanceof BuiltinFunction builtin
                ? builtin.name()
                : args.method() instanceof Str name ? name.text(0) : "";
        if (fitter.equals("model.frame")) return frame.value();
        if (!fitter.equals("glm.fit") && !fitter.equals(CONSTRAINED)) {
            throw new EpiError("glm() in epi supports only method = \"glm.fit\" or \"constrained\"");
        }
        Lst settings = settings(context, args.control(), dots);
        GlmCall call = GlmCall.of(context, frame, args.contrasts(), familyObject, control(settings));
        Start from = call.start(args.start());
        GlmFit fit = call.attempt(() -> run(context, call.model(), from, settings, fitter.equals(CONSTRAINED)));
        if (!args.singularOk() && fit.solution().rank() < call.matrix().names().length) {
            throw new EpiError("singular fit encountered");
        }
        FitAdvice.explain(context, fit, call.matrix().names());
        double[] offsets = call.model().offset();
        Lst result = call.fields(fit)
                .addIfPresent("model", args.model() ? frame.value() : null)
                .addIfPresent("na.action", frame.naAction())
                .addIfPresent("x", args.x() ? call.matrix().toValue(frame.rowLabels()) : null)
                .add("call", context.matchedCall())
                .add("formula", formula)
                .add("terms", frame.terms().value())
                .add(
                        "data",
                        args.data() != null
                                ? Models.dataAgain(context, args.data())
                                : frame.terms().environment())
                .add("offset", offsets == null ? null : Dbl.of(offsets))
                .add("control", settings)
                .add("method", fit.events().contains(GlmFit.Event.CONSTRAINED) ? CONSTRAINED : fitter)
                .add("contrasts", call.matrix().contrasts())
                .add("xlevels", frame.levels())
                .build("glm", "lm");
        return args.y() ? result : result.with("y", Null.VALUE);
    }

    private static GlmFit run(Context context, Glm model, Start start, Lst settings, boolean constrained) {
        boolean trace = settings.vector("trace").logicals()[0] == 1;
        GlmFit fit = constrained && ConstrainedFit.applies(model.family())
                ? null
                : new Irls(model).run(start, (iteration, deviance) -> {
                    if (trace) {
                        context.out("Deviance = " + new Prose(context).number(deviance) + " Iterations - " + iteration
                                + "\n");
                    }
                });
        return FitAdvice.warn(context, fit != null ? fit : ConstrainedFit.of(model));
    }

    /** Fits a related model in the way that a fit was made. */
    static GlmFit refit(Lst fit, Glm model, Start start) {
        boolean constrained = Equality.identical(fit.get("method"), Str.of(CONSTRAINED))
                && ConstrainedFit.applies(model.family())
                && model.x().cols() > 0;
        return constrained ? ConstrainedFit.of(model) : model.fit(start);
    }

    /** The checked settings, from a list or else from the further arguments of the call. */
    public static Lst settings(Context context, @Nullable Lst control, Dots dots) {
        if (control == null && dots.size() == 0) {
            return controlList(Control.DEFAULT.epsilon(), Control.DEFAULT.maxIterations(), false);
        }
        String[] known = {"epsilon", "maxit", "trace"};
        for (int k = 0; k < dots.size(); k++) {
            if (Names.partialMatch(dots.name(k), known) < 0) {
                List<String> formals = Arrays.asList(LabelledMatrices.names(
                        context.function(Str.of(context.name())).formals()));
                throw new EpiError("unused argument (" + dots.name(k) + " = " + Deparser.brief(dots.expr(k)) + ")"
                        + Names.suggestion(dots.name(k), formals));
            }
        }
        return context.invoke("glm.control", control != null ? Dots.fromList(control) : dots)
                .asList();
    }

    public static Control control(Value settings) {
        if (!(settings instanceof Lst list) || !list.has("epsilon")) return Control.DEFAULT;
        return new Control(list.number("epsilon"), list.vector("maxit").ints()[0]);
    }

    @Builtin(
            name = "glm.control",
            args = "epsilon = 1e-8, maxit = 25, trace = FALSE",
            help = "When the iterations of glm stop.")
    static Lst controlList(double epsilon, double maxit, boolean trace) {
        if (!(epsilon > 0)) throw new EpiError("value of 'epsilon' must be > 0");
        if (!(maxit > 0)) throw new EpiError("maximum number of iterations must be > 0");
        return Lst.builder()
                .add("epsilon", epsilon)
                .add("maxit", maxit)
                .add("trace", trace)
                .build();
    }

    @Builtin(name = "glm.fit", args = """
            x, y, weights = NULL, start = NULL, etastart = NULL, mustart = NULL, offset = NULL, family = gaussian, control = NULL,
            intercept = TRUE, !singular.ok = TRUE""", help = "Fits a generalised linear model to a design matrix.")
    static Value glmFit(
            Context context,
            Vector x,
            Vector y,
            double @Nullable [] weights,
            double @Nullable [] start,
            double @Nullable [] etastart,
            double @Nullable [] mustart,
            double @Nullable [] offset,
            Value family,
            @Nullable Lst control,
            boolean intercept) {
        Matrix design = LabelledMatrices.of(x);
        LmFunctions.requireRows(design.rows(), y, Arrays.asList(weights, offset, etastart, mustart));
        Lst familyObject = Families.resolve(context, family);
        Family resolved = Families.of(context, familyObject);
        Lst settings = settings(context, control, Dots.NONE);
        Glm model = new Glm(
                Design.of(design),
                GlmResponses.read(context, familyObject, resolved, y, weights, "y"),
                offset,
                resolved,
                control(settings));
        String[] names = Objects.requireNonNullElse(x.dimnames(1), Str.array(design.cols(), j -> ""));
        GlmFit fit = run(
                context, model, GlmCall.checked(model, names, new Start(etastart, start, mustart)), settings, false);
        Lst result = GlmCall.fields(
                        fit, familyObject, names, Str.labels(y.isMatrix() ? y.dimnames(0) : y.names()), intercept)
                .build();
        return x.dimnames(1) == null
                ? result.with("coefficients", result.vector("coefficients").bare())
                : result;
    }

    @Builtin(
            name = "print.glm",
            args = "x, digits, ~...",
            help = "Prints the coefficients and deviances of a generalised linear model.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        int shown = prose.digits(digits, 3);
        context.out("\nCall:  " + Deparser.text(x.get("call")) + "\n\n");
        if (!prose.coefficients(x.vector("coefficients"), shown)) context.out("No coefficients\n\n");
        context.out("\nDegrees of Freedom: " + x.text("df.null") + " Total (i.e. Null);  " + x.text("df.residual")
                + " Residual\n");
        prose.missingnessLine(x);
        String[] figures = Stream.of("null.deviance", "deviance", "aic")
                .map(field -> prose.number(prose.signif(shown, x.numbers(field))[0]))
                .toArray(String[]::new);
        context.out("Null Deviance:\t    " + figures[0] + " \nResidual Deviance: " + figures[1] + " \tAIC: "
                + figures[2] + "\n");
    }
}
