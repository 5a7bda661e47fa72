package epi.library.stats.formulas;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Making formulas, and expanding them into terms. */
public final class FormulaFunctions {
    private FormulaFunctions() {}

    @Builtin(
            name = "formula",
            args = "x, env = parent.frame(), ~...",
            generic = true,
            help = "The formula of a model, or the one that a text spells.")
    static Value formula(Context context, Value x, Value env) {
        return Models.asFormula(context, x, env);
    }

    @Builtin(
            name = "as.formula",
            args = "object, env = parent.frame()",
            help = "Turns a text or a call into a formula.")
    static Value asFormula(Context context, Value object, Value env) {
        return object.inherits("formula") ? object : Models.asFormula(context, object, env);
    }

    @Builtin(
            name = "terms",
            args = "x, ~...",
            generic = true,
            help = "The expanded terms of a formula or a fitted model.")
    static Value terms(Value x) {
        Value terms = x instanceof Lst list && !list.isFrame() && list.has("terms")
                ? list.get("terms")
                : x.attrOrNull("terms");
        if (terms.isNull()) throw new EpiError("no terms component nor attribute\nThis is " + x.describe());
        return terms;
    }

    @Builtin(name = "terms.terms", args = "x, ~...", help = "Terms that are already expanded.")
    static Value expanded(Value x) {
        return x;
    }

    @Builtin(
            name = "terms.formula",
            args =
                    "x, specials = NULL, ~abb, data = NULL, ~neg.out, keep.order = FALSE, simplify = FALSE, ~..., !allowDotAsName = FALSE",
            help = "Expands the operators of a formula into terms.")
    static Value expand(Context context, Call x, String[] specials, Value data, boolean keepOrder, boolean simplify) {
        Terms terms = Terms.expand(x, Models.data(context, data), specials, keepOrder);
        return simplify ? terms.simplified().withAttributes(terms.value().attributes()) : terms.value();
    }

    @Builtin(
            name = "update.formula",
            args = "old, new, ~...",
            help = "A formula changed by another, in which a dot stands for the old side.")
    static Value update(Context context, Value old, Value change) {
        Call wanted = Models.formula(context, change);
        noteParentheses(context, wanted);
        return Formulas.update(Models.formula(context, old), wanted);
    }

    @Builtin(
            name = "reformulate",
            args = "termlabels, response = NULL, intercept = TRUE, env = parent.frame()",
            help = "A formula from the names of its terms.")
    static Value reformulate(Context context, Value termlabels, Value response, boolean intercept, Value env) {
        if (!(termlabels instanceof Str labels)) throw new EpiError("'termlabels' must be a character vector");
        Value right = Context.parse(
                (labels.length() == 0 ? "1" : String.join("+", labels.data())) + (intercept ? "" : " - 1"));
        if (response instanceof Str && response.length() != 1) {
            throw new EpiError("'response' must be a character string");
        }
        if (!(response instanceof Str name)) return Formulas.of(response, right, env);
        Value left = context.attempt(() -> Context.parse(name.text(0)));
        if (left == null)
            context.warn(
                    "Unparseable 'response' \"" + name.text(0) + "\"; use is deprecated.  Use as.name(.) or `..`!");
        return Formulas.of(left != null ? left : Symbol.of(name.text(0)), right, env);
    }

    @Builtin(name = "delete.response", args = "termobj", help = "The terms without their response.")
    static Value deleteResponse(Call termobj) {
        return termobj.inherits("terms") ? new Terms(termobj).withoutResponse().value() : termobj;
    }

    @Builtin(
            name = "drop.terms",
            args = "termobj, dropx = NULL, keep.response = FALSE",
            help = "The terms without those at some positions.")
    static Value dropTerms(Call termobj, Value dropx, boolean keepResponse) {
        Terms terms = Terms.of(termobj, null);
        Terms rest = terms.without(Subscripts.resolve(dropx, terms.size(), null));
        return (keepResponse ? rest : rest.withoutResponse()).value();
    }

    @Builtin(name = "[.terms", args = "termobj, i", help = "Some of the terms.")
    static Value selectTerms(Call termobj, Value i) {
        Terms terms = new Terms(termobj);
        return terms.rebuilt(terms.formulaOf(Subscripts.resolve(i, terms.size(), null), terms.hasResponse()))
                .value();
    }

    @Builtin(name = "[.formula", args = "x, i", help = "Some parts of a formula: f[-2] is its right side.")
    static Value selectParts(Call x, Value i) {
        Call parts = Call.fromList(x.toList().select(Subscripts.resolve(i, x.length(), null)));
        return Formulas.isFormula(parts) ? parts.withAttributes(x.attributes()) : parts;
    }

    @Builtin(name = "print.terms", args = "x, ~...", help = "Prints a formula with its expansion.")
    static void printTerms(Context context, Call x) {
        context.print(x.withClass());
    }

    @Builtin(
            name = {"labels.terms", "labels.lm"},
            args = "object, ~...",
            help = "The labels of a model's terms.")
    static String[] labels(Context context, Value object) {
        return Models.terms(context, object).labels();
    }

    @Builtin(name = "offset", args = "object", help = "Marks a term of a formula as having the known coefficient 1.")
    static Value offset(Value object) {
        return object;
    }

    @Builtin(
            name = "print.formula",
            args = "x, showEnv, ~...",
            help = "Prints a formula, and its environment unless that is the workspace.")
    static void printFormula(Context context, Call x, @Nullable Boolean showEnvironment) {
        context.print(x.withAttributes(Attributes.NONE));
        if (x.attr(".Environment") instanceof Env env
                && (showEnvironment != null ? showEnvironment : env != context.global())) {
            context.print(env);
        }
    }

    @Builtin(
            name = "base::labels",
            args = "object, ~...",
            generic = true,
            help = "The names of an object, or else its positions.")
    static Value anyLabels(Vector object) {
        int[] dim = object.isFrame() ? new int[] {object.nrow(), object.ncol()} : object.dim();
        if (dim == null) return Str.of(LabelledMatrices.names(object));
        if (object.isFrame()) return Lst.of(Frames.rowLabels(object), Str.of(LabelledMatrices.names(object)));
        return Lst.tabulate(
                dim.length,
                d -> Str.of(Objects.requireNonNullElse(
                        object.dimnames(d), Int.range(1, dim[d]).strings())));
    }

    public static void noteParentheses(Context context, Call change) {
        if (addsCondition(Formulas.right(change))) {
            context.note(
                    "update() keeps the parentheses of the new term; R loses them, and so fits another model. With I() both agree.");
        }
    }

    private static boolean addsCondition(Value terms) {
        if (!(terms instanceof Call call)) return false;
        if (call.functionName().equals("+")) return Items.any(call.args(), FormulaFunctions::addsCondition);
        return call.functionName().equals("(")
                && call.arg(0) instanceof Call inner
                && List.of("<", ">", "<=", ">=", "==", "!=", "&", "|").contains(inner.functionName());
    }
}
