package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code qplot}, the short way to write a simple plot. */
final class QuickPlot {
    private QuickPlot() {}

    /** The arguments that are not aesthetics. */
    record Layout(
            @Nullable Value data,
            @Nullable Value facets,
            Value margins,
            String[] geom,
            Value xlim,
            Value ylim,
            String log,
            @Nullable Value main,
            @Nullable Value xlab,
            @Nullable Value ylab,
            Value asp) {}

    @Builtin(
            name = {"qplot", "quickplot"},
            args =
                    "x, y, ..., data, facets = NULL, margins = FALSE, geom = 'auto', xlim = NULL, ylim = NULL, log = '', main = NULL, xlab = NULL, ylab = NULL, asp = NA, !stat, !position",
            help = "A plot in one call: points for x and y, and a histogram or bars for x alone.")
    static Value plot(Context context, @Nullable Lazy x, @Nullable Lazy y, Dots rest, Layout layout) {
        Lifecycle.deprecated(context, "`qplot()`", "ggplot2 3.4.0", "ggplot() takes its place.");
        Lst all = Mappings.aes(context, x, y, rest).asList();
        Dots fixed = Dots.NONE;
        Lst mapping = all;
        for (int j = 0; j < all.length(); j++) {
            Quosure code = Quosure.of(all.get(j), context.env());
            boolean aesthetic = Aesthetics.LOOKS.contains(all.name(j))
                    || all.name(j).matches("[xy](min|max|end)?|group|weight|label|sample");
            if (aesthetic && code.asCallOf("I") == null) continue;
            fixed = fixed.and(all.name(j), context.eval(code.expr(), code.env()));
            mapping = mapping.with(all.name(j), Null.VALUE);
        }
        Lst data = layout.data == null
                ? Lst.EMPTY
                : PlotFunctions.frame(context, layout.data).asList();
        Lst.Builder parts = Lst.builder();
        if (!mapping.has("x") && mapping.has("y")) {
            Quosure heights = Quosure.of(mapping.get("y"), context.env());
            mapping = PlotParts.put(
                    mapping,
                    "x",
                    heights.with(Call.of("seq_along", heights.expr())).toValue());
        }
        for (String geom : layout.geom)
            parts.add(
                    "", context.invoke("geom_" + (geom.equals("auto") ? suited(context, mapping, data) : geom), fixed));
        if (layout.facets instanceof Call formula) {
            parts.add(
                    "",
                    formula.size() == 1
                            ? context.invoke("facet_wrap", formula)
                            : context.invoke("facet_grid", Dots.of(formula).and("margins", layout.margins)));
        }
        for (String axis : List.of("x", "y")) {
            Value limits = axis.equals("x") ? layout.xlim : layout.ylim;
            if (layout.log.contains(axis) || !limits.isNull()) {
                parts.add(
                        "",
                        layout.log.contains(axis)
                                ? context.invoke("scale_" + axis + "_log10", Dots.NONE.and("limits", limits))
                                : context.invoke(axis + "lim", limits));
            }
        }
        if (layout.asp.isNumeric()) parts.add("", context.invoke("theme", Dots.NONE.and("aspect.ratio", layout.asp)));
        Lst.Builder labels = Lst.builder().addIfPresent("title", layout.main).addIfPresent("x", layout.xlab);
        parts.add(
                "",
                (layout.ylab == null && y == null && !mapping.has("sample")
                                ? labels.add("y", "")
                                : labels.addIfPresent("y", layout.ylab))
                        .build("labels"));
        return PlotSession.remember(
                context,
                PlotFunctions.added(context, PlotFunctions.start(context, layout.data, mapping), parts.build()));
    }

    private static String suited(Context context, Lst mapping, Lst data) {
        if (mapping.has("sample")) return "qq";
        if (mapping.has("y")) return "point";
        return Aesthetics.isDiscrete(DataMask.of(data)
                        .eval(context, Quosure.of(mapping.get("x"), context.env()))
                        .asVector())
                ? "bar"
                : "histogram";
    }
}
