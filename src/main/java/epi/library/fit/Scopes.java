package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which terms may be dropped from a model or added to it, without breaking the hierarchy of interactions. */
public final class Scopes {
    private Scopes() {}

    /** The position of the term with the same variables, or -1. */
    public static int find(Terms among, Terms source, int term) {
        Set<String> wanted = source.members(term);
        for (int t = 0; t < among.size(); t++) if (among.members(t).equals(wanted)) return t;
        return -1;
    }

    private static void requireWithin(Terms inner, Terms outer, String complaint) {
        for (int t = 0; t < inner.size(); t++) {
            if (find(outer, inner, t) < 0) throw new EpiError(complaint.replace("%", "‘" + inner.labels()[t] + "’"));
        }
    }

    public static String[] droppable(Terms model, @Nullable Terms lower) {
        if (lower != null) requireWithin(lower, model, "lower scope has term % not included in model");
        int[] free = Positions.where(model.size(), t -> lower == null || find(lower, model, t) < 0);
        return Arrays.stream(free)
                .filter(t -> !Vectors.any(free, other -> model.isMarginal(t, other)))
                .mapToObj(t -> model.labels()[t])
                .toArray(String[]::new);
    }

    public static String[] addable(Terms model, Terms upper) {
        requireWithin(model, upper, "upper scope does not include the model's term %");
        int[] absent = Positions.where(upper.size(), t -> find(model, upper, t) < 0);
        return Arrays.stream(absent)
                .filter(t -> !Vectors.any(absent, term -> upper.isMarginal(term, t)))
                .mapToObj(t -> upper.labels()[t])
                .toArray(String[]::new);
    }

    /** The terms of a model's formula once another has changed it. */
    public static Terms updated(Context context, Terms model, Value change) {
        return Terms.of(Formulas.update(model.formula(), Models.formula(context, change)), null);
    }

    /** The change that adds ("+") or removes ("-") terms. */
    public static Call change(String sign, String... labels) {
        Value right = Symbol.of(".");
        for (String label : labels) right = Call.of(sign, right, Context.parse(label));
        return Formulas.of(null, right, null);
    }

    @Builtin(name = "drop.scope", args = "terms1, terms2", help = "The terms that can be dropped from a formula.")
    static String[] dropScope(Context context, Value model, @Nullable Value lower) {
        return droppable(Models.terms(context, model), lower == null ? null : Models.terms(context, lower));
    }

    @Builtin(
            name = "add.scope",
            args = "terms1, terms2",
            help = "The terms of a larger formula that can be added to a smaller.")
    static String[] addScope(Context context, Value model, Value upper) {
        return addable(Models.terms(context, model), Models.terms(context, upper));
    }
}
