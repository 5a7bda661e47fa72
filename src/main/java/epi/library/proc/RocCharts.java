package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Comparator;
import java.util.stream.IntStream;

/** ROC curves as ggplots. */
final class RocCharts {
    private RocCharts() {}

    /** From the strictest threshold to the most lenient, so that a line joins the corners in turn. */
    private static Value points(Curve curve) {
        double[] specificities = curve.numbers("specificities");
        double[] sensitivities = curve.numbers("sensitivities");
        int[] order = IntStream.range(0, sensitivities.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(i -> sensitivities[i])
                        .thenComparingDouble(i -> -specificities[i]))
                .mapToInt(i -> i)
                .toArray();
        return Lst.builder()
                .add("threshold", Vectors.select(curve.numbers("thresholds"), order))
                .add("specificity", Vectors.select(specificities, order))
                .add("sensitivity", Vectors.select(sensitivities, order))
                .add("1-specificity", Vectors.of(order.length, k -> curve.scale() - specificities[order[k]]))
                .frame();
    }

    @Builtin(
            name = "ggroc",
            args = "data, ..., aes = 'colour', legacy.axes = FALSE",
            help = "A ggplot of a ROC curve, or of a list of them.")
    static Value chart(Context context, Lst data, Dots style, String[] aesthetics, boolean legacy) {
        Dots mapping = Dots.NONE
                .and("x", Symbol.of(legacy ? "1-specificity" : "specificity"))
                .and("y", Symbol.of("sensitivity"));
        Value rows;
        if (data.isObject()) {
            rows = points(Curve.of(context, data, Named.NONE));
        } else {
            if (data.length() == 0) throw new EpiError("ggroc() needs at least one curve");
            String[] names =
                    Str.array(data.length(), k -> data.name(k).isEmpty() ? String.valueOf(k + 1) : data.name(k));
            Lst parts = Lst.tabulate(names.length, k -> {
                Lst part = points(new Curve(data.get(k).asList())).asList();
                return part.with(
                        "name", Factors.of(Int.of(k + 1).recycled(part.nrow()).ints(), names));
            });
            rows = context.invoke("rbind", Dots.fromList(parts));
            for (String aesthetic : aesthetics) {
                if (!aesthetic.equals("group")) mapping = mapping.and(aesthetic, Symbol.of("name"));
            }
            mapping = mapping.and("group", Symbol.of("name"));
        }
        Value aes = context.eval(
                new Call(Call.qualified("ggplot2", "aes"), mapping.values(), mapping.names(), null), context.env());
        Value chart = context.invoke(
                "+", context.invoke("ggplot2::ggplot", rows, aes), context.invoke("ggplot2::geom_line", style));
        return legacy ? chart : context.invoke("+", chart, context.invoke("ggplot2::scale_x_reverse", Dots.NONE));
    }
}
