package epi.library.tidy.forcats;

import epi.eval.Context;
import epi.eval.arguments.View;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A factor, and the few changes to its levels from which all of forcats is made. A level may be NA. */
record Levelled(Vector factor, List<@Nullable String> levels, int[] positions) implements View {
    static Levelled of(Context context, Value f) {
        if (!f.isFactor() && !(f instanceof Str)) {
            throw new EpiError(
                    "`.f` must be a factor or character vector, not " + f.describe() + ".\nWrap it in factor() first");
        }
        Vector factor = f.isFactor() ? f.asVector() : context.factor(f).withAttr("names", f.attr("names"));
        return new Levelled(factor, Arrays.asList(Factors.levels(factor)), Factors.positions(factor));
    }

    int size() {
        return levels.size();
    }

    Str labels() {
        return Str.tabulate(size(), levels::get);
    }

    /** With other levels; {@code target} gives the position among them of each old one, or a negative number for NA. */
    Vector mapped(List<@Nullable String> after, int[] target, int forMissing) {
        return Int.tabulate(positions.length, i -> {
                    int at = positions[i] < 0 ? forMissing : target[positions[i]];
                    return at < 0 ? Na.INT : at + 1;
                })
                .withAttributes(factor.attributes().with("levels", Str.tabulate(after.size(), after::get)));
    }

    /** Values whose level is not among these become NA. */
    Vector withLevels(List<@Nullable String> after) {
        return mapped(after, Groups.match(labels(), Str.tabulate(after.size(), after::get)), after.indexOf(null));
    }

    Vector reordered(int[] order) {
        if (IntStream.of(order).distinct().count() != order.length)
            throw new EpiError("A level is given more than once.");
        int[] target = new int[size()];
        Arrays.fill(target, -1);
        for (int k = 0; k < order.length; k++) target[order[k]] = k;
        return mapped(Arrays.asList(labels().select(order).data()), target, -1);
    }

    /** With a new name for each level. Those that get the same one merge. */
    Vector renamed(Str names) {
        Groups same = Groups.of(names);
        return mapped(Arrays.asList(names.select(same.firsts()).data()), same.codes(), -1);
    }

    /** With the levels that are not kept merged into one, which comes last. */
    Vector lumped(Context context, IntPredicate kept, @Nullable String other) {
        if (Vectors.all(size(), kept)) return factor;
        return of(context, renamed(Str.tabulate(size(), k -> kept.test(k) ? levels.get(k) : other)))
                .withLast(other);
    }

    Vector withLast(@Nullable String level) {
        int at = levels.indexOf(level);
        return at < 0 ? factor : reordered(Positions.concat(Positions.except(size(), at), at));
    }

    double[] totals(double @Nullable [] weights) {
        if (weights != null && weights.length != positions.length)
            throw new EpiError("`w` must be the same length as `f` (" + positions.length + "), not length "
                    + weights.length + ".");
        if (weights != null && !Vectors.all(weights, w -> w >= 0))
            throw new EpiError("All `w` must be non-negative and non-missing.");
        double[] totals = new double[size()];
        for (int i = 0; i < positions.length; i++) {
            if (positions[i] >= 0) totals[positions[i]] += weights == null ? 1 : weights[i];
        }
        return totals;
    }

    static Vector ordered(Vector factor, Vector ordered) {
        if (ordered.length() != 1) throw new EpiError("`ordered` must be `TRUE`, `FALSE`, or `NA`.");
        return ordered.isNa(0)
                ? factor
                : ordered.logicals()[0] == 1 ? factor.withClass("ordered", "factor") : factor.withClass("factor");
    }
}
