package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** Numbers that print as ratios of whole numbers. */
final class Fractions {
    private Fractions() {}

    @Builtin(
            name = {"fractions", "as.fractions"},
            args = "x, cycles = 10, max.denominator = 2000, ~...",
            help = "Numbers that print as nearby ratios of whole numbers.")
    static Vector fractions(Vector x, int cycles, double largestTerm) {
        double[] values = LabelledMatrices.of(x).data();
        return Dbl.of(values)
                .withAttributes(x.attributes())
                .withAttr("fracs", Str.tabulate(values.length, i -> ratio(values[i], cycles, largestTerm)))
                .withClass("fractions", x.isMatrix() ? "matrix" : "numeric");
    }

    /** The continued fraction, cut off after so many terms or before a very large one. */
    private static String ratio(double x, int cycles, double largestTerm) {
        if (!Double.isFinite(x)) return Digits.nonFinite(x);
        double[] before = {1, 0};
        double[] current = {Math.floor(x), 1};
        double rest = x - Math.floor(x);
        for (int cycle = 0; cycle < cycles && rest > 1 / largestTerm; cycle++) {
            double term = Math.floor(1 / rest);
            rest = 1 / rest - term;
            double[] next = {term * current[0] + before[0], term * current[1] + before[1]};
            before = current;
            current = next;
        }
        return Digits.fixed(current[0] + 0.0, 0) + (current[1] == 1 ? "" : "/" + Digits.fixed(current[1], 0));
    }

    private static Value plain(Value x) {
        return x.inherits("fractions") ? x.withAttr("fracs", null).withAttr("class", null) : x;
    }

    private static Vector usual(Value x) {
        return fractions(plain(x).asVector(), 10, 2000);
    }

    @Builtin(name = "as.character.fractions", args = "x, ~...", help = "Fractions as text.")
    static Vector text(Vector x) {
        Value ratios = x.attr("fracs") instanceof Str known && known.length() == x.length()
                ? known
                : usual(x).attrOrNull("fracs");
        return ratios.asVector().shapedAs(x);
    }

    @Builtin(name = "print.fractions", args = "x, ~...", help = "Prints fractions.")
    static void print(Context context, Vector x) {
        Vector ratios = text(x);
        int width = Text.widest(ratios.strings());
        new Prose(context)
                .plain(
                        Str.tabulate(x.length(), i -> Text.padLeft(ratios.strings()[i], width))
                                .withAttributes(ratios.attributes()),
                        false,
                        1);
    }

    @Builtin(
            name = {"Ops.fractions", "Math.fractions", "[.fractions", "[<-.fractions", "t.fractions"},
            args = "...",
            help = "Arithmetic and indexing that keep fractions.")
    static Value operate(Context context, Dots arguments) {
        Dots bare = arguments;
        for (int k = 0; k < arguments.size(); k++) {
            if (!arguments.isEmptyArgument(k)) bare = bare.with(k, plain(arguments.get(k)));
        }
        Value result = context.invoke(context.generic(), bare);
        return result.isNumeric() ? usual(result) : result;
    }
}
