package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Poisson and Cox models for the transitions of a Lexis object. */
final class LexisModels {
    private LexisModels() {}

    /** The variables that the model's call needs: the records at risk, and the names of the transitions that count as events. */
    private static Env prepare(
            Context context,
            LexisTable table,
            Call formula,
            @Nullable Vector from,
            @Nullable Vector to,
            boolean paired) {
        Str states = Str.of(table.states());
        java.util.function.Function<Vector, String[]> named =
                which -> which.isNumeric() && table.column("lex.Cst").isFactor()
                        ? states.select(Vectors.map(which.ints(), k -> k - 1)).data()
                        : which.strings();
        String[] targets = to != null
                ? named.apply(to)
                : from != null ? table.neighbours(named.apply(from), false) : table.states(false);
        String[] origins = from != null ? named.apply(from) : table.neighbours(targets, true);
        for (String state : Combining.concat(Str.of(origins), Str.of(targets)).strings()) {
            if (states.indexOf(state) < 0) {
                throw new EpiError("'" + state + "' is not a state\nThe states are " + Names.listed(states.data()));
            }
        }
        Matrix counts = table.records();
        List<String> moves = new ArrayList<>();
        for (int t = 0; t < targets.length; t++) {
            for (int f = 0; f < origins.length; f++) {
                boolean occurs = !origins[f].equals(targets[t])
                        && counts.get(states.indexOf(origins[f]), states.indexOf(targets[t])) > 0;
                if (occurs && (!paired || f == t)) moves.add(origins[f] + "->" + targets[t]);
            }
        }
        if (moves.isEmpty()) {
            throw new EpiError(
                    "there are no transitions from " + Names.listed(origins) + " to " + Names.listed(targets));
        }
        int[] atRisk = Groups.match(Factors.from(table.column("lex.Cst")), Str.of(origins));
        Env scope = new Env(Formulas.environment(formula, context.env()));
        scope.set("Lx", Frames.rows(table.undated(), Vectors.which(atRisk.length, i -> atRisk[i] >= 0)));
        scope.set("trnam", Str.of(moves));
        scope.set("trt", context.eval(Context.parse("function(f, t) paste(f, t, sep = '->')"), scope));
        return scope;
    }

    private static String transitions(Env scope) {
        String[] moves = Null.or(scope.get("trnam")).strings();
        return (moves.length > 1 ? "transitions:\n" : "the transition:\n") + String.join("\n", moves) + "\n";
    }

    /** The call is the one that Epi shows in the printed model. */
    private static Value fit(
            Context context, Env scope, String call, Value response, Call formula, Dots options, String kind) {
        Call whole = (Call) Context.parse(call);
        for (int k = 0; k < options.size(); k++) whole = whole.withArg(options.name(k), options.expr(k));
        Call evaluated = whole.withFunction(Symbol.of(kind.replace(".lex", "")))
                .withArg("formula", Formulas.of(response, Formulas.right(formula), scope));
        Lst model = context.eval(evaluated, scope).asList().with("call", whole);
        return model.withClass(Items.concat(new String[] {kind}, model.classes()))
                .withAttr(
                        "Lexis",
                        Lst.builder()
                                .add("data", context.label("Lx"))
                                .add("trans", scope.get("trnam"))
                                .add("formula", formula)
                                .build());
    }

    @Builtin(
            name = {"glm.Lexis", "glmLexis", "gam.Lexis", "gamLexis"},
            args = "Lx, formula, from, to, paired = FALSE, link = 'log', scale = 1, verbose = TRUE, ...",
            help =
                    "A Poisson model, linear or additive, for the rates of some transitions; by default, of those into absorbing states.")
    static Value poisson(
            Context context,
            Value lexis,
            Call formula,
            @Nullable Vector from,
            @Nullable Vector to,
            boolean paired,
            String link,
            double scale,
            boolean verbose,
            Dots options) {
        if (formula.size() != 1) throw new EpiError("formula must be a one-sided formula, such as ~ age + sex");
        Env scope = prepare(context, LexisTable.of(lexis), formula, from, to, paired);
        Lst records = Null.or(scope.get("Lx")).asList();
        scope.set("Lx", records.with("lex.dur", context.invoke("/", records.get("lex.dur"), Dbl.of(scale))));
        scope.set("link", Str.of(link));
        boolean smooth = context.name().startsWith("gam");
        if (verbose) {
            context.out((smooth ? "mgcv::gam" : "stats::glm") + " Poisson analysis of Lexis object "
                    + context.label("Lx") + " with " + link
                    + " link:\nRates for " + transitions(scope)
                    + (scale == 1 ? "" : ", lex.dur (person-time) scaled by " + new Prose(context).number(scale))
                    + "\n");
        }
        return fit(
                context,
                scope,
                "model(formula = form, family = poisreg(link = link), data = Lx)",
                Context.parse("cbind(trt(Lx$lex.Cst, Lx$lex.Xst) %in% trnam, Lx$lex.dur)"),
                formula,
                options,
                smooth ? "gam.lex" : "glm.lex");
    }

    @Builtin(
            name = {"coxph.Lexis", "coxphLexis"},
            args = "Lx, formula, from, to, paired = FALSE, verbose = TRUE, ...",
            help = "A Cox model for some transitions, on the time scale named on the left of the formula.")
    static Value cox(
            Context context,
            LexisTable table,
            Call formula,
            @Nullable Vector from,
            @Nullable Vector to,
            boolean paired,
            boolean verbose,
            Dots options) {
        if (!(Formulas.left(formula) instanceof Symbol time)) {
            throw new EpiError("'formula' must be two-sided, with a time scale on the left");
        }
        String scale = table.scale(Str.of(time.name()));
        Env scope = prepare(context, table, formula, from, to, paired);
        if (verbose) {
            context.out("survival::coxph analysis of Lexis object " + context.label("Lx") + ":\nRates for "
                    + transitions(scope) + "Baseline timescale: " + scale + "\n");
        }
        Value response = Call.of(
                "Surv",
                time,
                Call.of("+", time, Symbol.of("lex.dur")),
                Context.parse("trt(lex.Cst, lex.Xst) %in% trnam"));
        return fit(
                context,
                scope,
                "coxph(formula = as.formula(paste('Sobj', as.character(formula[3]), sep = '~')), data = Lx, id = lex.id)",
                response,
                formula,
                options,
                "coxph.lex");
    }
}
