package epi.library.stats.formulas;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Contrasts;
import epi.formula.Formulas;
import epi.formula.Host;
import epi.library.fit.Models;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Choosing how factors are coded. */
final class ContrastFunctions {
    private ContrastFunctions() {}

    private static String[] levels(Context context, Vector n) {
        return n.isNumeric() && n.length() == 1 ? Int.range(1, n.ints()[0]).strings() : context.strings(n);
    }

    @Builtin(
            name = "contr.treatment",
            args = "n, base = 1, contrasts = TRUE, !sparse = FALSE",
            help = "Codes each level against a baseline level.")
    static Value treatment(Context context, Vector n, int base, boolean contrasts) {
        return contrasts ? Contrasts.treatment(levels(context, n), base - 1) : Contrasts.indicators(levels(context, n));
    }

    @Builtin(
            name = {"contr.sum", "contr.helmert", "contr.SAS"},
            args = "n, contrasts = TRUE, !sparse = FALSE",
            help = "Codes each level against the mean of all, the mean of those before it, or the last.")
    static Value others(Context context, Vector n, boolean contrasts) {
        String[] levels = levels(context, n);
        if (!contrasts) return Contrasts.indicators(levels);
        return switch (context.name()) {
            case "contr.sum" -> Contrasts.sum(levels);
            case "contr.helmert" -> Contrasts.helmert(levels);
            default -> Contrasts.treatment(levels, levels.length - 1);
        };
    }

    @Builtin(
            name = "contr.poly",
            args = "n, scores, !contrasts = TRUE, !sparse = FALSE",
            help = "Codes ordered levels by orthogonal polynomials.")
    static Value polynomial(Context context, Vector n, double @Nullable [] scores) {
        int count = levels(context, n).length;
        if (scores != null
                && (scores.length != count || Groups.of(Dbl.of(scores)).count() != count)) {
            throw new EpiError("'scores' must be " + count + " different numbers");
        }
        return Contrasts.polynomial(
                scores != null ? scores : Int.range(1, count).doubles());
    }

    private static Vector factor(Vector x) {
        if (!x.isFactor() && !(x instanceof Lgl)) {
            throw new EpiError("contrasts apply only to factors\nThis is " + x.describe());
        }
        return Contrasts.asFactor(x);
    }

    @Builtin(name = "contrasts", args = "x, contrasts = TRUE, !sparse = FALSE", help = "The coding matrix of a factor.")
    static Value contrasts(Context context, Vector x, boolean contrasts) {
        Vector factor = factor(x);
        Host host = Models.host(context);
        return contrasts
                ? Contrasts.matrix(host, Contrasts.choice(host, factor), Factors.levels(factor))
                : Contrasts.indicators(Factors.levels(factor));
    }

    @Builtin(name = "contrasts<-", args = "x, how.many = NULL, value", help = "Sets the coding of a factor.")
    static Value setContrasts(Context context, Vector x, @Nullable Integer howMany, Value value) {
        Vector factor = factor(x);
        String[] levels = Factors.levels(factor);
        if (levels.length < 2) throw new EpiError("contrasts can be applied only to factors with 2 or more levels");
        return factor.withAttr(
                "contrasts",
                Contrasts.stored(Models.host(context), value, levels, howMany == null ? levels.length - 1 : howMany));
    }

    @Builtin(
            name = "C",
            args = "object, contr, how.many, ...",
            help = "A factor with a chosen coding, for use in a formula.")
    static Value coded(Context context, Vector object, @Nullable Lazy contr, @Nullable Integer howMany, Dots dots) {
        boolean shortName = contr != null
                && contr.expr() instanceof Symbol name
                && List.of("poly", "helmert", "sum", "treatment", "SAS").contains(name.name());
        Value choice = contr == null
                ? Contrasts.choice(Models.host(context), factor(object).withAttr("contrasts", null))
                : shortName ? Str.of("contr." + Formulas.label(contr.expr())) : contr.value();
        if ((howMany != null || dots.size() > 0) && !choice.isNumeric()) {
            choice = context.invoke(
                    context.function(choice),
                    Dots.of(Str.of(Factors.levels(object))).and(dots));
        }
        return setContrasts(context, object, howMany, choice);
    }
}
