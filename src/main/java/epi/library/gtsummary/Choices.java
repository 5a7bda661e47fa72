package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** gtsummary's way of setting something for some variables: {@code list(age ~ "Age", all_categorical() ~ "{n}")}. */
final class Choices {
    /** The type of each name that is being chosen from. */
    private Map<String, String> types = Map.of();

    /** The names that a selection means, among columns of these types. */
    static List<String> names(Context context, Lst data, Map<String, String> types, Quosure selection) {
        Choices state = context.state(Choices.class, Choices::new);
        Map<String, String> outer = state.types;
        state.types = types;
        try {
            return Items.map(Selection.of(context, data, selection).positions(), data::name);
        } finally {
            state.types = outer;
        }
    }

    /** From a formula, a list of formulas or a named list; the last setting of a variable holds. */
    static Map<String, Value> settings(Context context, Lst data, Map<String, String> types, @Nullable Value given) {
        Map<String, Value> settings = new HashMap<>();
        Lst all = given == null ? Lst.EMPTY : given instanceof Lst list ? list : Lst.of(given);
        for (int k = 0; k < all.length(); k++) {
            if (Formulas.isFormula(all.get(k)) && all.get(k) instanceof Call formula) {
                Env env = Formulas.environment(formula, context.env());
                Value value = context.eval(Formulas.right(formula), env);
                Quosure left =
                        new Quosure(Objects.requireNonNullElse(Formulas.left(formula), Call.of("everything")), env);
                names(context, data, types, left).forEach(name -> settings.put(name, value));
            } else if (data.indexOf(all.name(k)) >= 0) {
                settings.put(all.name(k), all.get(k));
            } else {
                throw new EpiError(
                        all.name(k).isEmpty()
                                ? "a setting must be a formula or a list of them, as in list(age ~ \"Age\")"
                                : "Column `" + all.name(k) + "` doesn't exist.");
            }
        }
        return settings;
    }

    /** Stand-ins for things that are chosen by name only. */
    static Lst named(Collection<String> names) {
        return Tibbles.of(Lst.tabulate(names.size(), j -> Str.of()).withNames(names.toArray(new String[0])), 0);
    }

    private static Value ofTypes(Context context, String pattern) {
        Map<String, String> types = context.state(Choices.class, Choices::new).types;
        return Str.of(
                Items.where(types.keySet(), name -> types.getOrDefault(name, "").matches(pattern)));
    }

    @Builtin(
            name = "all_continuous",
            args = "continuous2 = TRUE",
            help = "Selects the variables that a table treats as continuous.")
    static Value continuous(Context context, boolean twoLines) {
        return ofTypes(context, twoLines ? "continuous2?" : "continuous");
    }

    @Builtin(
            name = "all_categorical",
            args = "dichotomous = TRUE",
            help = "Selects the variables that a table treats as categorical.")
    static Value categorical(Context context, boolean dichotomous) {
        return ofTypes(context, dichotomous ? "categorical|dichotomous" : "categorical");
    }

    @Builtin(
            name = {"all_dichotomous", "all_continuous2"},
            args = "",
            help = "Selects the variables of a table that have that type.")
    static Value ofOneType(Context context) {
        return ofTypes(context, context.name().substring("all_".length()));
    }

    @Builtin(name = "all_stat_cols", args = "stat_0 = TRUE", help = "Selects a table's columns of statistics.")
    static Value statistics(Context context, boolean overall) {
        return ofTypes(context, overall ? "stat_\\d.*" : "stat_[1-9].*");
    }
}
