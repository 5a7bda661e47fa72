package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Epi's short ways to write common expressions. */
final class Conveniences {
    private Conveniences() {}

    @Builtin(
            name = {"NArray", "ZArray"},
            args = "x, cells",
            help = "An array of NA, or of zeros, with the given list as its dimnames.")
    static Value array(Context context, Lst labels, @Nullable Value cells) {
        Value usual = context.name().equals("NArray") ? Lgl.ofCode(Na.INT) : Dbl.of(0);
        return context.invoke("array", cells != null ? cells : usual, context.invoke("lengths", labels), labels);
    }

    @Builtin(
            name = {"fgrep", "ngrep", "lgrep"},
            args = "pattern, x, ...",
            help = "The elements, names or levels that match a pattern.")
    static Value matching(Context context, Value pattern, Value x, Dots options) {
        Value texts =
                switch (context.name()) {
                    case "ngrep" -> context.invoke("names", x);
                    case "lgrep" -> context.invoke("levels", x);
                    default -> x;
                };
        return context.invoke(
                "[", texts, context.invoke("grep", Dots.of(pattern, texts).and(options)));
    }

    @Builtin(
            name = "ncut",
            args = "x, breaks, type = c('left', 'right', 'mid')",
            help = "The left end, right end or middle of the interval in which each value lies.")
    static double[] group(double[] x, double[] breaks, String type) {
        double[] edges = RadixOrder.distinct(breaks);
        return Vectors.of(x.length, i -> {
            double left = Vectors.max(Vectors.filter(edges, edge -> edge <= x[i]), Na.DOUBLE);
            double right = Vectors.min(Vectors.filter(edges, edge -> edge >= x[i]), Na.DOUBLE);
            return switch (type) {
                case "left" -> left;
                case "right" -> right;
                default -> (left + right) / 2;
            };
        });
    }
}
