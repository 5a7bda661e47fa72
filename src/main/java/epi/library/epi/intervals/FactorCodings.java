package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Epi's contrasts, and its regrouping of levels. */
final class FactorCodings {
    private FactorCodings() {}

    @Builtin(
            name = "contr.cum",
            args = "n",
            help = "Codes ordered levels so that each coefficient is the step from the level before.")
    static Value cumulative(Context context, Vector n) {
        Vector treatment = context.invoke("contr.treatment", n).asVector();
        return Dbl.of(Matrix.of(treatment.nrow(), treatment.ncol(), (i, j) -> i > j ? 1 : 0)
                        .data())
                .withAttributes(treatment.attributes());
    }

    @Builtin(
            name = "contr.diff",
            args = "n",
            help = "Codes ordered levels by the difference of each from the one before.")
    static Value differences(Context context, Vector n) {
        Vector levels = context.invoke("contr.treatment", Dots.of(n).and("contrasts", false))
                .asVector();
        return Dbl.of(Matrix.of(levels.nrow(), levels.ncol(), (i, j) -> (i == j ? 1 : 0) - (i == j + 1 ? 1 : 0))
                        .data())
                .withAttributes(levels.attributes());
    }

    @Builtin(
            name = "contr.2nd",
            args = "n",
            help = "Codes ordered levels so that the coefficients are second differences.")
    static Value secondDifferences(Vector n) {
        int size = n.length() == 1 ? n.ints()[0] : n.length();
        if (size < 3) throw new EpiError("second differences need at least three levels");
        return LabelledMatrices.value(Matrix.of(size, size - 2, (i, j) -> Math.max(0, i - j - 1)));
    }

    @Builtin(
            name = "Relevel",
            args = "x, ref, first = TRUE, collapse = '+', xlevels = TRUE, nogroup = TRUE, ~...",
            generic = true,
            help = "Reorders the levels of a factor, or merges those in each element of a list.")
    static Value relevel(
            Context context,
            Vector x,
            Vector ref,
            boolean first,
            String collapse,
            boolean allGroups,
            boolean keepUngrouped) {
        Vector factor = context.factor(x);
        String[] levels = Factors.levels(factor);
        if (!x.isFactor()) {
            context.out("WARNING:  " + context.label("x") + " has been converted to a factor with levels:\n "
                    + String.join(" ", levels));
        }
        String[] renamed = levels.clone();
        Set<String> named = new LinkedHashSet<>();
        if (ref.isFrame() || ref.isMatrix()) {
            regroup(context, ref, renamed, named, keepUngrouped);
            if (!allGroups) named.retainAll(Arrays.asList(renamed));
        } else {
            Lst groups = ref.asList();
            for (int g = 0; g < groups.length(); g++) {
                int[] members = Subscripts.resolve(groups.get(g), levels.length, Str.of(levels));
                if (Vectors.any(members, k -> k < 0 || k >= levels.length)) {
                    throw new EpiError(
                            "any values in ref must be an existing level\nThe levels are " + Names.listed(levels));
                }
                String name = ref instanceof Lst && !groups.name(g).isEmpty()
                        ? groups.name(g)
                        : String.join(collapse, Positions.pick(levels, members));
                for (int member : members) renamed[member] = name;
                named.add(name);
            }
        }
        Set<String> order = new LinkedHashSet<>(first || !(ref instanceof Lst) ? named : List.of());
        Arrays.stream(renamed)
                .filter(name -> name != null && !named.contains(name))
                .forEach(order::add);
        order.addAll(named);
        int[] position = Groups.match(Str.of(renamed), Str.of(order));
        int[] codes = factor.ints();
        return Factors.of(
                        Positions.of(
                                codes.length,
                                i -> codes[i] < 1 || position[codes[i] - 1] < 0 ? Na.INT : position[codes[i] - 1] + 1),
                        order.toArray(new String[0]))
                .withClass(x.inherits("ordered") ? new String[] {"ordered", "factor"} : new String[] {"factor"});
    }

    /** By a table of levels and their groups. */
    private static void regroup(
            Context context, Vector table, @Nullable String[] renamed, Set<String> named, boolean keepUngrouped) {
        Vector from = table instanceof Lst frame ? frame.get(0).asVector() : Frames.column(table, 0);
        Vector to = context.factor(table instanceof Lst frame ? frame.get(1) : Frames.column(table, 1));
        if (Groups.ofRows(List.of(from, to), from.length()).count()
                != Groups.of(from).count()) {
            throw new EpiError("a level is put in more than one group");
        }
        if (Groups.of(from).count() < from.length())
            context.warn("some levels appear more than once in the table of groupings");
        named.addAll(Arrays.asList(Factors.levels(to)));
        int[] rows = Groups.match(Str.tabulate(renamed.length, k -> renamed[k]), Str.of(from.strings()));
        if (Vectors.any(rows, row -> row < 0)) {
            context.out("Note: Some values of factor not among levels grouped.\n");
        }
        for (int k = 0; k < rows.length; k++) {
            renamed[k] = rows[k] >= 0 ? to.strings()[rows[k]] : keepUngrouped ? renamed[k] : null;
        }
    }
}
