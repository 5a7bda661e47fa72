package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Scatterplots with a least-squares line and a smooth curve. */
final class Scatterplots {
    private Scatterplots() {}

    private static ModelFrame frame(Context context, Value formula, @Nullable Value data, @Nullable Lazy subset) {
        return Models.frame(context, formula, data, subset, Str.of("na.omit")).build();
    }

    @Builtin(
            name = {"scatterplot", "sp"},
            args = "x, y, data, subset, !groups, !ellipse = FALSE, !id = FALSE, ...",
            help = "Plots y ~ x with a line and a smooth curve, or y ~ x | group with a line for each group.")
    static void plot(
            Context context,
            Value first,
            @Nullable Value second,
            @Nullable Value data,
            @Nullable Lazy subset,
            Named options) {
        Call formula;
        if (first instanceof Call given) {
            Value right = Formulas.right(given);
            formula = Formulas.of(
                    Formulas.left(given),
                    right instanceof Call bar && bar.functionName().equals("|") ? Call.of("+", bar.args()) : right,
                    given.attr(".Environment"));
        } else {
            formula = Formulas.of(context.expr("y"), Call.of("(", context.expr("x")), context.env());
        }
        ModelFrame frame = frame(context, formula, first instanceof Call && data == null ? second : data, subset);
        if (!frame.terms().hasResponse() || frame.value().length() < 2)
            throw new EpiError("scatterplot() needs y ~ x, or y ~ x | group");
        double[] x = LabelledMatrices.of(frame.variable(1)).data();
        Scatter all = new Scatter(
                context,
                x,
                LabelledMatrices.of(frame.response()).data(),
                frame.rowLabels().data());
        boolean grouped = frame.value().length() > 2;
        Vector groups = context.factor(grouped ? frame.variable(2) : Int.of(1).recycled(x.length));
        all.draw(
                frame.value().name(1),
                frame.value().name(0),
                grouped ? options.with("col", groups.bare()).with("pch", groups.bare()) : options);
        int[][] members = Factors.members(groups);
        for (int g = 0; g < members.length && !Scatter.isOff(options, "regLine"); g++) {
            Scatter own = new Scatter(
                    context, Vectors.select(x, members[g]), Vectors.select(all.y(), members[g]), all.labels());
            context.invoke(
                    "lines",
                    Dots.of(Dbl.of(own.x()), Dbl.of(own.polynomial(1)))
                            .and("col", grouped ? Int.of(g + 1) : Str.of("blue"))
                            .and("lwd", 2));
        }
        if (!grouped) all.smooth(options);
        if (grouped && !Scatter.isOff(options, "legend"))
            context.invoke(
                    "legend",
                    Dots.of(Str.of("topleft"))
                            .and("legend", Factors.levels(groups))
                            .and("col", Int.range(1, members.length))
                            .and("pch", Int.range(1, members.length))
                            .and("title", frame.value().name(2)));
    }

    @Builtin(
            name = {"scatterplotMatrix", "spm"},
            args = "x, data, subset, !groups, !ellipse = FALSE, !diagonal, !regLine, smooth = TRUE, ...",
            help = "Plots each pair of variables, with smooth curves.")
    static void matrix(
            Context context, Value x, @Nullable Value data, @Nullable Lazy subset, Value smooth, Dots options) {
        Value columns = x instanceof Call ? frame(context, x, data, subset).value() : x;
        context.invoke(
                "pairs",
                Dots.of(columns)
                        .and("panel", smooth.isFalse() ? null : context.function(Str.of("panel.smooth")))
                        .and(options));
    }
}
