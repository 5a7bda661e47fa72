package epi.library.tidy.forcats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Renaming, merging, adding and dropping the levels of a factor. */
final class LevelValues {
    private static final String TIES =
            "ties.method = c(\"min\", \"average\", \"first\", \"last\", \"random\", \"max\")";

    private LevelValues() {}

    @Builtin(
            name = "fct_recode",
            args = ".f, ...",
            help = "Renames levels, as new = \"old\". The name NULL removes one.")
    static Value recode(Context context, Levelled f, Dots dots) {
        Lst changes = DynamicDots.values(context, dots);
        for (int k = 0; k < changes.length(); k++) {
            if (!(changes.get(k) instanceof Str)
                    || changes.get(k).length() != 1
                    || changes.name(k).isEmpty()) {
                throw new EpiError("Each element of `...` must be a named string.\nArgument " + (k + 1)
                        + " is not. To merge several levels, use fct_collapse()");
            }
        }
        return recoded(context, f, changes);
    }

    private static Vector recoded(Context context, Levelled f, Lst changes) {
        String[] names = f.labels().data().clone();
        List<String> unknown = new ArrayList<>();
        boolean removing = false;
        for (int k = 0; k < changes.length(); k++) {
            for (String old : context.strings(changes.get(k))) {
                int at = f.levels().indexOf(old);
                if (at < 0) unknown.add(old);
                else names[at] = changes.name(k);
                removing |= at >= 0
                        && changes.name(k).equals("NULL")
                        && context.name().equals("fct_recode");
            }
        }
        if (!unknown.isEmpty()) context.warn("Unknown levels in `f`: " + String.join(", ", unknown));
        Levelled renamed = Levelled.of(context, f.renamed(Str.of(names)));
        return removing
                ? renamed.reordered(
                        Positions.except(renamed.size(), renamed.levels().indexOf("NULL")))
                : renamed.factor();
    }

    @Builtin(
            name = "fct_collapse",
            args = ".f, ..., other_level = NULL, group_other = FALSE",
            help = "Merges levels, as new = c(\"old\", \"older\").")
    static Value collapse(Context context, Levelled f, Dots dots, @Nullable Vector otherLevel, boolean groupOther) {
        if (groupOther)
            Lifecycle.deprecated(
                    context,
                    "The `group_other` argument of `fct_collapse()`",
                    "forcats 0.5.0",
                    "Please use the `other_level` argument instead.");
        Lst changes = DynamicDots.values(context, dots);
        if (Vectors.any(changes.length(), k -> changes.name(k).isEmpty()))
            throw new EpiError("Each element of `...` must be named.");
        Levelled merged = Levelled.of(context, recoded(context, f, changes));
        if (otherLevel == null && !groupOther) return merged.factor();
        return merged.lumped(
                context,
                k -> merged.levels().get(k) != null
                        && changes.has(merged.labels().text(k)),
                otherLevel == null ? "Other" : label(otherLevel));
    }

    private static @Nullable String label(Vector level) {
        if (level.length() != 1) throw new EpiError("A level must be a single string, not " + level.describe() + ".");
        return level.strings()[0];
    }

    @Builtin(name = "fct_relabel", args = ".f, .fun, ...", help = "Renames the levels with a function.")
    static Value relabel(Context context, Value given, Value fun, Dots dots) {
        return revalue(
                context,
                given,
                context.invoke(
                        Lambdas.of(context, fun, ".fun"),
                        Dots.of(Levelled.of(context, given).labels()).and(dots)));
    }

    @Builtin(name = "lvls_revalue", args = "f, new_levels", help = "Gives each level a new name.")
    static Value revalue(Context context, Value given, Value names) {
        Levelled f = Levelled.of(context, given);
        if (!(names instanceof Str text) || names.length() != f.size())
            throw new EpiError(
                    "`new_levels` must be a character vector with one name for each of the " + f.size() + " levels.");
        return f.renamed(text);
    }

    @Builtin(
            name = "fct_other",
            args = "f, keep, drop, other_level = \"Other\"",
            help = "Merges the levels that are not kept, or those that are dropped.")
    static Value other(Context context, Levelled f, String @Nullable [] keep, String @Nullable [] drop, Vector other) {
        String[] listed = keep != null ? keep : drop;
        if (listed == null || (keep != null && drop != null))
            throw new EpiError("Must supply exactly one of `keep` and `drop`.");
        return f.lumped(
                context, k -> Arrays.asList(listed).contains(f.levels().get(k)) == (keep != null), label(other));
    }

    @Builtin(
            name = "fct_lump",
            args = "f, n, prop, w = NULL, other_level = \"Other\", " + TIES,
            help = "Merges rare levels, by number or by share.")
    static Value lump(
            Context context,
            Value f,
            @Nullable Double n,
            @Nullable Double prop,
            double @Nullable [] w,
            Vector other,
            String ties) {
        if (n != null && prop != null) throw new EpiError("Must supply only one of `n` and `prop`.");
        return n != null
                ? lumpN(context, f, n, w, other, ties)
                : prop != null ? lumpProp(context, f, prop, w, other) : lumpLow(context, f, w, other);
    }

    @Builtin(
            name = "fct_lump_n",
            args = "f, n, w = NULL, other_level = \"Other\", " + TIES,
            help = "Keeps the n most common levels; for a negative n, the least common.")
    static Value lumpN(Context context, Value given, double n, double @Nullable [] w, Vector other, String ties) {
        Levelled f = Levelled.of(context, given);
        double[] totals = f.totals(w);
        double[] ranks = context.invoke(
                        "rank",
                        Dots.of(Dbl.tabulate(f.size(), k -> n < 0 ? totals[k] : -totals[k]))
                                .and("ties.method", ties))
                .doubles();
        return f.lumped(context, k -> ranks[k] <= Math.abs(n), label(other));
    }

    @Builtin(
            name = "fct_lump_prop",
            args = "f, prop, w = NULL, other_level = \"Other\"",
            help = "Keeps the levels that have more than a share of the values.")
    static Value lumpProp(Context context, Value given, double prop, double @Nullable [] w, Vector other) {
        Levelled f = Levelled.of(context, given);
        double[] totals = f.totals(w);
        double all = w == null ? f.positions().length : DoubleStream.of(w).sum();
        return f.lumped(context, k -> prop < 0 ? totals[k] / all <= -prop : totals[k] / all > prop, label(other));
    }

    @Builtin(
            name = "fct_lump_min",
            args = "f, min, w = NULL, other_level = \"Other\"",
            help = "Keeps the levels that appear at least so many times.")
    static Value lumpMin(Context context, Levelled f, double min, double @Nullable [] w, Vector other) {
        double[] totals = f.totals(w);
        return f.lumped(context, k -> totals[k] >= min, label(other));
    }

    @Builtin(
            name = "fct_lump_lowfreq",
            args = "f, w = NULL, other_level = \"Other\"",
            help = "Merges as many rare levels as leaves the merged one the smallest.")
    static Value lumpLow(Context context, Value given, double @Nullable [] w, Vector other) {
        Levelled f = Levelled.of(context, given);
        double[] totals = f.totals(w);
        double rarer = 0;
        double least = 0;
        for (double total : Vectors.sorted(totals)) {
            if (total > rarer) least = total;
            rarer += total;
        }
        double smallestKept = least;
        return f.lumped(context, k -> totals[k] >= smallestKept, label(other));
    }

    @Builtin(name = "fct_drop", args = "f, only = NULL", help = "Without the levels that no value has.")
    static Value drop(Levelled f, String @Nullable [] only) {
        double[] totals = f.totals(null);
        return f.reordered(Positions.where(
                f.size(),
                k -> totals[k] > 0
                        || (only != null
                                && !Arrays.asList(only).contains(f.levels().get(k)))));
    }

    @Builtin(name = "fct_expand", args = "f, ..., after = Inf", help = "With further levels.")
    static Vector expand(Context context, Value given, Dots dots, double after) {
        Levelled f = Levelled.of(context, given);
        List<@Nullable String> levels = new ArrayList<>(f.levels());
        String[] added = Combining.flatten(DynamicDots.values(context, dots), true, false)
                .strings();
        levels.addAll(
                (int) Math.max(0, Math.min(after, f.size())),
                Stream.of(added)
                        .distinct()
                        .filter(level -> !f.levels().contains(level))
                        .toList());
        return f.withLevels(levels);
    }

    @Builtin(name = "lvls_expand", args = "f, new_levels", help = "With these levels, which include the old ones.")
    static Value expandTo(Context context, Value given, String[] levels) {
        Levelled f = Levelled.of(context, given);
        if (!Arrays.asList(levels).containsAll(f.levels())) throw new EpiError("Must include all existing levels.");
        return f.withLevels(Arrays.asList(levels));
    }

    @Builtin(name = "fct_na_value_to_level", args = "f, level = NA", help = "Makes the missing values a level.")
    static Value naToLevel(Context context, Value given, Vector level) {
        Levelled f = Levelled.of(context, expand(context, given, Dots.of(Str.NA), Double.POSITIVE_INFINITY));
        return f.renamed(Str.tabulate(
                f.size(),
                k -> f.levels().get(k) == null ? label(level) : f.levels().get(k)));
    }

    @Builtin(
            name = "fct_explicit_na",
            args = "f, na_level = \"(Missing)\"",
            help = "Makes the missing values a level, if there are any.")
    static Value explicitNa(Context context, Value given, Vector level) {
        Lifecycle.deprecated(
                context, "`fct_explicit_na()`", "forcats 1.0.0", "Please use `fct_na_value_to_level()` instead.");
        Levelled f = Levelled.of(context, given);
        return f.factor().anyNa() || f.labels().anyNa() ? naToLevel(context, given, level) : f.factor();
    }

    @Builtin(
            name = "fct_na_level_to_value",
            args = "f, extra_levels = NULL",
            help = "Makes the level NA, and any others named, missing values.")
    static Value levelToNa(Levelled f, String @Nullable [] extra) {
        return f.reordered(Positions.where(
                f.size(),
                k -> f.levels().get(k) != null
                        && (extra == null
                                || !Arrays.asList(extra).contains(f.levels().get(k)))));
    }
}
