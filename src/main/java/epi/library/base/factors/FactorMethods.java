package epi.library.base.factors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Joining;
import epi.library.base.vectors.Operators;
import epi.library.support.Named;
import epi.print.Cells;
import epi.print.Text;
import epi.value.Arithmetic;
import epi.value.Assigning;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How factors print, compare and take assignments. */
final class FactorMethods {
    private FactorMethods() {}

    @Builtin(
            name = "print.factor",
            args = "x, quote = FALSE, max.levels = NULL, width = getOption(\"width\"), ...",
            help = "Shows a factor's values and its levels.")
    static void print(Context context, Vector x, boolean quote, @Nullable Integer maxLevels, int width, Named others) {
        boolean ordered = x.inherits("ordered");
        if (x.length() == 0) {
            context.out((ordered ? "ordered" : "factor") + "()\n");
        } else {
            context.invoke(
                    "print",
                    Dots.of(Str.of(x.strings()).withAttributes(x.attributes().without("class", "levels")))
                            .and("quote", quote)
                            .and(others.only("na.print", "print.gap", "right").dots()));
        }
        if (maxLevels != null && maxLevels == 0) return;
        List<String> levels = Arrays.asList(
                Cells.of(Str.of(Factors.levels(x)), context.style().withQuote(quote)));
        String gap = ordered ? " < " : " ";
        int room = width - "123 Levels: ...".length();
        int used = 0;
        int fitting = 0;
        while (fitting < levels.size() && (used += Text.width(levels.get(fitting)) + gap.length()) <= room) fitting++;
        int shown = maxLevels != null ? maxLevels : levels.size() <= 1 ? 1 : Math.max(1, fitting);
        String list = levels.size() <= shown
                ? "Levels: " + String.join(gap, levels)
                : levels.size() + " Levels: " + String.join(gap, levels.subList(0, Math.max(1, shown - 1))) + gap
                        + "..." + (shown > 1 ? gap + levels.get(levels.size() - 1) : "");
        context.out(list + "\n");
    }

    @Builtin(
            name = "[.factor",
            args = "x, ..., drop = FALSE",
            help = "Selects from a factor; drop = TRUE also drops the unused levels.")
    static Value subset(Value x, Dots indices, boolean drop) {
        Value part = Indexing.subset(x, Operators.indices(indices), true);
        return drop ? Factors.dropUnused(part.asVector()) : part;
    }

    @Builtin(
            name = {"[<-.factor", "[[<-.factor"},
            args = "x, ...",
            help = "Replaces values of a factor by others among its levels.")
    static Value assign(Context context, Vector x, Dots rest) {
        Str labels = Str.of(context.strings(Operators.assigned(rest)));
        int[] positions = Groups.match(labels, Str.of(Factors.levels(x)));
        int[] unknown = Positions.where(positions.length, i -> positions[i] < 0 && !labels.isNa(i));
        if (unknown.length > 0) {
            context.warn("invalid factor level, NA generated\n'" + labels.text(unknown[0])
                    + "' is not among the levels " + Names.listed(Factors.levels(x)));
        }
        return Assigning.subset(
                x, Operators.indices(Operators.beforeValue(rest)), Int.fromPositions(positions), context);
    }

    @Builtin(
            name = "Ops.factor",
            args = "e1, e2",
            help = "Compares factors by their labels, and ordered factors by their order; arithmetic gives NA.")
    static Value operate(Context context, Vector e1, @Nullable Vector e2) {
        Operator operator = Operator.of(context.generic());
        Vector other = e2 == null ? Null.VALUE : e2;
        Vector factor = e1.isFactor() ? e1 : other;
        boolean equality = operator == Operator.EQUAL || operator == Operator.UNEQUAL;
        if (operator == null || !(equality || (operator.isComparison() && factor.inherits("ordered")))) {
            context.warn("‘" + context.generic()
                    + "’ not meaningful for factors\nIf the labels are numbers, use as.numeric(as.character(x))");
            return Type.LOGICAL.missing(Math.max(e1.length(), other.length()));
        }
        Str levels = Str.of(Factors.levels(factor));
        if (e1.isFactor()
                && other.isFactor()
                && (equality
                        ? !Sets.setEqual(context, levels, Str.of(Factors.levels(other)))
                        : !Arrays.equals(levels.data(), Factors.levels(other)))) {
            throw new EpiError("level sets of factors are different\nCompare as.character() of each");
        }
        return Arithmetic.apply(
                operator, codes(context, e1, levels, equality), codes(context, other, levels, equality), context);
    }

    /** Places among the levels; a label that is none of them equals nothing, and has no order. */
    private static Vector codes(Context context, Vector x, Str levels, boolean equality) {
        if (x.isFactor()) {
            return (Arrays.equals(Factors.levels(x), levels.data()) ? x : Factors.withLevels(x, levels.data())).bare();
        }
        int[] positions = Groups.match(Str.of(context.strings(x)), levels);
        if (x.length() == 1
                && positions[0] < 0
                && !x.isNa(0)
                && x instanceof Str label
                && !Names.suggestion(label.text(0), Arrays.asList(levels.data()))
                        .isEmpty()) {
            context.note("'" + label.text(0) + "' is not a level of this factor. Its levels are "
                    + Names.listed(levels.data()) + ".");
        }
        return Int.tabulate(
                positions.length, i -> x.isNa(i) || (positions[i] < 0 && !equality) ? Na.INT : positions[i] + 1);
    }

    @Builtin(
            name = {"Summary.factor", "Math.factor"},
            args = "..., na.rm = FALSE",
            help = "The extremes of an ordered factor; other summaries of a factor are refused.")
    static Value summarise(Context context, Dots dots, boolean naRm) {
        if (!dots.get(0).inherits("ordered") || !List.of("min", "max", "range").contains(context.generic())) {
            throw new EpiError("‘" + context.generic()
                    + "’ not meaningful for factors\nIf the labels are numbers, use as.numeric(as.character(x))");
        }
        Vector all = Joining.combineFactors(dots, true).asVector();
        return context.invoke(context.generic(), Dots.of(all.bare()).and("na.rm", naRm))
                .asVector()
                .as(Type.INTEGER)
                .withAttributes(all.attributes().withoutShape());
    }
}
