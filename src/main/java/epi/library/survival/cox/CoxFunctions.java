package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.survival.SurvivalFrame;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fitting Cox models and conditional logistic regressions. */
public final class CoxFunctions {
    private static final String TIES = "c('efron', 'breslow', 'exact')";

    private CoxFunctions() {}

    @Builtin(
            name = "coxph.control",
            args =
                    "eps = 1e-09, toler.chol = 2^-39, iter.max = 20, toler.inf = sqrt(eps), !outer.max = 10, timefix = TRUE",
            help = "Settings for fitting a Cox model.")
    static Value control(
            Context context, double eps, double singular, int iterations, double infinite, boolean timefix) {
        if (!(eps > 0) || iterations < 0) throw new EpiError("'eps' must be positive, and 'iter.max' not negative");
        if (eps <= singular) context.warn("For numerical accuracy, tolerance should be < eps");
        return Lst.builder()
                .add("eps", eps)
                .add("toler.chol", singular)
                .add("iter.max", iterations)
                .add("toler.inf", infinite)
                .add("outer.max", 10)
                .add("timefix", timefix)
                .build();
    }

    private static void warnOfResponseOnRight(Context context, Call formula) {
        Set<String> shared = plainVariables(formula.arg(0));
        shared.retainAll(plainVariables(Formulas.right(formula)));
        if (shared.isEmpty()) return;
        context.warn("a variable appears on both the left and right sides of the formula\nIt is "
                + Names.listed(shared.toArray(String[]::new))
                + ". A covariate cannot be the time of exit; for an effect that changes with time, use tt()");
    }

    /** The variables of one side of a formula that are not inside some other function. */
    private static Set<String> plainVariables(Value expr) {
        Set<String> found = new LinkedHashSet<>();
        if (!(expr instanceof Call call) || call.functionName().equals("$")) {
            if (!expr.isAtomic()) found.add(Deparser.line(expr));
        } else if (List.of("+", "-", "*", ":", "(", "I", "Surv", "strata", "tt", "log", "pspline")
                .contains(call.functionName())) {
            for (Value argument : call.args()) found.addAll(plainVariables(argument));
        }
        return found;
    }

    /** The call with a term cluster(id) of its formula moved to the argument of that name, or null if there is no such term. */
    public static @Nullable Call withClusterArgument(Call call, Call formula, Value data) {
        Terms terms = Terms.of(formula, data, "cluster");
        int[] special = terms.special("cluster");
        if (special.length == 0) return null;
        if (special.length > 1) throw new EpiError("a formula cannot have multiple cluster terms");
        return call.withArg("formula", terms.without(terms.termsWith(special)).formula())
                .withArg("cluster", ((Call) terms.variables()[special[0]]).arg(0));
    }

    private record Arguments(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double @Nullable [] init,
            @Nullable Lst control,
            String ties,
            boolean singularOk,
            @Nullable Boolean robust,
            boolean model,
            boolean x,
            boolean y,
            @Nullable Value tt,
            String method,
            @Nullable Lazy id,
            @Nullable Lazy cluster,
            @Nullable Lazy istate,
            double[] nocenter) {}

    @Builtin(
            name = "coxph",
            args = "formula, data, weights, subset, na.action, init, control, ties = " + TIES
                    + ", singular.ok = TRUE, robust, model = FALSE, x = FALSE, y = TRUE, tt, " + "method = " + TIES
                    + ", id, cluster, istate, !statedata, nocenter = c(-1, 0, 1), ...",
            help = "Cox's proportional hazards regression.")
    static Value coxph(Context context, Value formula, Arguments args, Dots options) {
        Call given = Models.formula(context, formula);
        Call moved = withClusterArgument(context.matchedCall(), given, Models.data(context, args.data()));
        Call call = moved == null ? context.matchedCall() : moved;
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(
                                context,
                                moved == null ? given : Null.or(moved.arg("formula")),
                                Models.dataAgain(context, args.data()),
                                args.subset(),
                                args.naAction())
                        .extra("weights", Models.expr(args.weights()))
                        .extra("id", Models.expr(args.id()))
                        .extra("istate", Models.expr(args.istate()))
                        .extra("cluster", moved == null ? Models.expr(args.cluster()) : moved.arg("cluster"))
                        .build());
        if (frame.outcome().isMultiState()) {
            String rule = context.has("ties") || context.has("method")
                    ? (context.has("ties") ? args.ties() : args.method())
                    : "breslow";
            return TransitionModels.fit(
                    frame,
                    call,
                    options.and("ties", rule)
                            .and("control", args.control())
                            .and("init", args.init() == null ? null : Dbl.of(args.init()))
                            .and("robust", args.robust() == null ? null : Lgl.of(args.robust())));
        }
        warnOfResponseOnRight(context, frame.frame().terms().formula());
        Lst settings = context.invoke("coxph.control", args.control() != null ? Dots.fromList(args.control()) : options)
                .asList();
        CoxFitting fitting =
                new CoxFitting(frame, args.tt(), context.has("ties") ? args.ties() : args.method(), settings);
        Lst.Builder fit = fitting.fields(args.init(), args.robust(), args.singularOk(), args.nocenter());
        ModelFrame kept = frame.frame();
        int[] ids = frame.codes("id");
        if (ids != null) fit.add("n.id", RadixOrder.groupCount(ids));
        fit.addIfPresent("na.action", kept.naAction()).addIfPresent("model", args.model() ? kept.value() : null);
        if (args.x()) fit.add("x", fitting.matrix().toValue(kept.rowLabels())).addIfPresent("strata", frame.strata());
        if (args.y()) fit.lazy("y", fitting::response);
        Lst levels = kept.levels();
        return fit.add("timefix", settings.get("timefix"))
                .addIfPresent("weights", kept.extra("weights"))
                .add("formula", kept.terms().formula())
                .addIfPresent("xlevels", levels.length() > 0 ? levels : null)
                .addIfPresent("contrasts", fitting.matrix().contrasts())
                .add("call", call)
                .build(
                        fitting.matrix().names().length == 0
                                ? new String[] {"coxph.null", "coxph"}
                                : fitting.isPenalised()
                                        ? new String[] {"coxph.penal", "coxph"}
                                        : new String[] {"coxph"})
                .withAttr("frame", kept.value());
    }

    @Builtin(
            name = "clogit",
            args =
                    "formula, data, weights, subset, na.action, method = c('exact', 'approximate', 'efron', 'breslow'), ...",
            help = "Conditional logistic regression for matched sets, named by strata(set).")
    static Value clogit(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            String method,
            Dots options) {
        Call given = Models.formula(context, formula);
        Value response = Formulas.left(given);
        if (response == null) throw new EpiError("the formula needs a response: case ~ exposure + strata(set)");
        Value table = Models.data(context, data);
        Env home = Formulas.environment(given, context.env());
        Value cases = context.eval(
                response, table instanceof Lst list ? Env.of(list, home) : table instanceof Env env ? env : home);
        if (cases.isFactor()) {
            throw new EpiError(
                    "the response of clogit must be 0/1 or logical, not a factor\nSay which level is the case, as in status == \"case\"");
        }
        Call times = Formulas.of(
                Call.of("Surv", Call.of("rep", Dbl.of(1), Int.of(cases.length())), response),
                Formulas.right(given),
                home);
        if (Terms.of(times, table, "strata").special("strata").length == 0) {
            context.note("the formula has no strata(), so all the records are taken as one matched set");
        }
        boolean exact = method.equals("exact");
        if (exact && weights != null) context.warn("weights ignored: not possible for the exact method");
        Dots arguments = Dots.NONE
                .and("formula", times)
                .and("data", data == null ? null : context.labelled(context.expr("data"), data))
                .and("weights", weights == null || exact ? null : weights.promise())
                .and("subset", subset == null ? null : subset.promise())
                .and("na.action", naAction == null ? null : context.labelled(context.expr("na.action"), naAction))
                .and("method", method.equals("approximate") ? "breslow" : method)
                .and(options);
        Lst fit = context.invoke("coxph", arguments).asList();
        return fit.with("call", Models.call(fit).withFunction(Symbol.of("coxph")))
                .with("userCall", context.call())
                .withClass(Stream.concat(
                                Stream.of("clogit"),
                                Stream.of(fit.classes()).filter(name -> !name.equals("coxph.null")))
                        .toArray(String[]::new));
    }
}
