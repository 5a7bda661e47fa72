package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** dplyr's {@code recode}: replaces values by their names, or numbers by position. */
final class Replacing {
    private Replacing() {}

    @Builtin(
            name = "recode",
            args = ".x, ..., .default = NULL, .missing = NULL",
            help = "Replaces values, or a factor's levels: old = new.")
    static Vector recode(Context context, Vector x, Dots dots, @Nullable Vector fallback, @Nullable Vector missing) {
        Lst replacements = DynamicDots.values(context, dots);
        if (replacements.length() == 0 && fallback == null && missing == null)
            throw new EpiError("No replacements provided.");
        if (!x.isNumeric() && replacements.length() > 0 && replacements.names() == null) {
            throw new EpiError("Argument 2 must be named.\nWrite old = new"
                    + (replacements.get(0) instanceof Str rule && rule.text(0).contains("=")
                            ? ". This looks like car's recode, which dplyr's masks: write car::recode"
                            : ""));
        }
        if (x.isNumeric()
                && replacements.names() == null
                && replacements.length() == 1
                && replacements.get(0) instanceof Str rule
                && rule.text(0).contains("=")) {
            context.note(
                    "this is dplyr's recode, which masks car's and reads no rules from a string. For car's, write car::recode.");
        }
        if (!x.isFactor()) {
            if (!x.isNumeric() && !(x instanceof Str)) {
                throw new EpiError("no applicable method for 'recode' applied to an object of class \"" + x.classes()[0]
                        + "\"\nUse if_else() or case_match()");
            }
            return replaced(context, x, replacements, fallback, missing);
        }
        if (missing != null) throw new EpiError("`.missing` is not supported for factors.");
        Vector levels = replaced(context, Str.of(Factors.levels(x)), replacements, fallback, null);
        return levels instanceof Str
                ? context.invoke("levels<-", x, levels).asVector()
                : Rows.slice(levels, Factors.positions(x));
    }

    private static Vector replaced(
            Context context, Vector x, Lst replacements, @Nullable Vector fallback, @Nullable Vector missing) {
        List<Vector> candidates = new ArrayList<>(Rows.columnsOf(replacements));
        Vector first = Stream.concat(candidates.stream(), Stream.of(fallback, missing))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
        Vector old = replacements.names() == null
                ? Int.range(1, replacements.length())
                : Objects.requireNonNull(replacements.namesVector());
        int[] choices = Groups.match(x.bare(), x.isNumeric() ? old.as(Type.DOUBLE) : old);
        boolean keepsOthers = fallback == null && x.type() == first.type() && !first.isObject();
        candidates.add(fallback != null ? fallback : keepsOthers ? x.bare() : Lgl.NA);
        candidates.add(missing != null ? missing : Lgl.NA);
        if (fallback == null && !keepsOthers && Vectors.any(x.length(), i -> choices[i] < 0 && !x.isNa(i))) {
            context.warn(
                    "Unreplaced values treated as NA as `.x` is not compatible.\nGive a replacement for every value, or .default");
        }
        int[] starts = new int[candidates.size() + 1];
        for (int k = 0; k < candidates.size(); k++) {
            if (candidates.get(k).length() != 1) Rows.recycled(candidates.get(k), x.length(), "A replacement");
            starts[k + 1] = starts[k] + candidates.get(k).length();
        }
        Vector all = CommonType.combined(
                candidates,
                k -> k < replacements.length() ? "the replacement of `" + replacements.name(k) + "`" : "the default");
        return Rows.slice(all.withAttr("names", null), Positions.of(x.length(), i -> {
            int k = x.isNa(i) ? candidates.size() - 1 : choices[i] < 0 ? candidates.size() - 2 : choices[i];
            return starts[k] + (candidates.get(k).length() == 1 ? 0 : i);
        }));
    }

    @Builtin(
            name = "recode_factor",
            args = ".x, ..., .default = NULL, .missing = NULL, .ordered = FALSE",
            help = "As recode, giving a factor with levels in the order of the replacements.")
    static Value recodeFactor(
            Context context,
            Vector x,
            Dots dots,
            @Nullable Vector fallback,
            @Nullable Vector missing,
            boolean ordered) {
        Vector recoded = recode(context, x, dots, fallback, missing);
        Set<String> present =
                new LinkedHashSet<>(Arrays.asList(recoded.isFactor() ? Factors.levels(recoded) : recoded.strings()));
        Set<String> levels = new LinkedHashSet<>();
        for (Value each : DynamicDots.values(context, dots).data()) levels.addAll(Arrays.asList(each.strings()));
        if (fallback != null) levels.addAll(Arrays.asList(fallback.strings()));
        if (fallback == null)
            levels.addAll(Items.where(
                    present,
                    level ->
                            missing == null || !Arrays.asList(missing.strings()).contains(level)));
        if (missing != null) levels.addAll(Arrays.asList(missing.strings()));
        levels.retainAll(present);
        levels.remove(null);
        return context.invoke(
                "factor", Dots.of(Str.of(recoded.strings()), Str.of(levels)).and("ordered", ordered));
    }
}
