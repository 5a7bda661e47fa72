package epi.library.survminer;

import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.grid.GridUnits;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggplot2.PlotParts;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** A forest plot of the hazard ratios of a Cox model. Its proportions were measured on survminer's figures. */
final class HazardForest {
    /** The columns of text take as much room as the intervals, and the P-values this share of that. */
    private static final double P_COLUMN = 0.15;

    /** A line of the plot; a reference level has the coefficient -1. */
    private record Row(String variable, String level, String count, int coefficient) {}

    private final Context context;
    private final Lst summary;
    private final Named options;
    private final Matrix ratios;
    private final List<Row> rows = new ArrayList<>();

    private HazardForest(Context context, Lst summary, Lst levels, Lst data, Named options) {
        this.context = context;
        this.summary = summary;
        this.options = options;
        ratios = LabelledMatrices.of(summary.get("conf.int"));
        String[] names = summary.vector("conf.int").labels(0);
        for (int j = 0; j < names.length; j++) {
            int before = rows.size();
            for (int v = 0; v < levels.length() && rows.size() == before; v++) {
                String variable = levels.name(v);
                List<String> own = List.of(levels.get(v).strings());
                int level = names[j].startsWith(variable) ? own.indexOf(names[j].substring(variable.length())) : -1;
                if (level == 1) rows.add(new Row(variable, own.get(0), count(data, variable, own.get(0)), -1));
                if (level >= 0)
                    rows.add(new Row(
                            level == 0 ? variable : "", own.get(level), count(data, variable, own.get(level)), j));
            }
            if (rows.size() == before)
                rows.add(new Row(
                        names[j],
                        "",
                        "(N="
                                + (data.has(names[j])
                                        ? data.nrow()
                                        : summary.get("n").ints()[0]) + ")",
                        j));
        }
    }

    private String count(Lst data, String variable, String level) {
        return data.has(variable) ? "(N=" + Items.count(context.strings(data.get(variable)), level::equals) + ")" : "";
    }

    @Builtin(
            name = "ggforest",
            args =
                    "model, data = NULL, main = 'Hazard ratio', cpositions = c(0.02, 0.22, 0.4), fontsize = 0.7, refLabel = 'reference', noDigits = 2",
            help =
                    "A forest plot of the hazard ratios of a Cox model, with reference levels, counts, intervals and P-values.")
    static Value describe(Context context, Lst model, Value data, Named rest) {
        if (!model.inherits("coxph") || !model.has("coefficients"))
            throw new EpiError("ggforest needs a Cox model with covariates");
        Value used = context.attempt(() -> context.invoke("model.frame", model));
        Lst frame = used instanceof Lst own ? own : PlotParts.listOf(data);
        return new HazardForest(
                        context,
                        context.invoke("summary", model).asList(),
                        PlotParts.listOf(model.get("xlevels")),
                        frame,
                        rest)
                .plot();
    }

    @Builtin(name = "print.ggforest", args = "x, ~...", help = "Draws a forest plot that an earlier release saved.")
    static void drawStored(Context context, Lst x) {
        context.print(
                new HazardForest(context, x.list("summary"), PlotParts.listOf(x.get("xlevels")), Lst.EMPTY, Named.of(x))
                        .plot());
    }

    private double[] column(Matrix table, int column, double reference) {
        return Items.doubles(rows, row -> row.coefficient < 0 ? reference : table.get(row.coefficient, column));
    }

    private String[] formatted(double[] values) {
        int digits = options.integer("noDigits", 2);
        double[] usual = Vectors.map(values, value -> value > 1e-4 && value < 1e6 ? value : Na.DOUBLE);
        String[] texts = NumberFormat.format(usual, digits, 100);
        return Str.array(
                values.length, i -> Double.isNaN(usual[i]) ? Digits.text(values[i], digits, 0) : texts[i].strip());
    }

    private Lst table() {
        int n = rows.size();
        Matrix tests = LabelledMatrices.of(summary.get("coefficients"));
        double[] p = column(tests, tests.cols() - 1, Na.DOUBLE);
        double[] ratio = column(ratios, 0, 1);
        double[] low = column(ratios, 2, Na.DOUBLE);
        double[] high = column(ratios, 3, Na.DOUBLE);
        String[][] texts = {formatted(column(ratios, 0, Na.DOUBLE)), formatted(low), formatted(high)};
        return Lst.builder()
                .add("row", Vectors.of(n, i -> n - i))
                .add("variable", Str.array(n, i -> rows.get(i).variable))
                .add("level", Str.array(n, i -> rows.get(i).level))
                .add("count", Str.array(n, i -> rows.get(i).count))
                .add("ratio", ratio)
                .add("low", Vectors.map(low, limit -> Math.max(limit, 1e-9)))
                .add("high", Vectors.map(high, limit -> Math.min(limit, 1e9)))
                .add(
                        "estimate",
                        Str.array(
                                n,
                                i -> rows.get(i).coefficient < 0 ? options.text("refLabel", "reference") : texts[0][i]))
                .add(
                        "interval",
                        Str.array(n, i -> Double.isNaN(low[i]) ? "" : "(" + texts[1][i] + " - " + texts[2][i] + ")"))
                .add(
                        "p",
                        Str.array(
                                n,
                                i -> Double.isNaN(p[i])
                                        ? ""
                                        : (p[i] < 0.001
                                                        ? "<0.001"
                                                        : Digits.text(
                                                                Prose.round(p[i], options.integer("noDigits", 2) + 1),
                                                                7,
                                                                5))
                                                + " "
                                                + (p[i] < 0.001 ? "***" : p[i] < 0.01 ? "**" : p[i] < 0.05 ? "*" : "")))
                .build();
    }

    private String footer() {
        double[] test = summary.numbers("logtest");
        return "# Events: " + summary.text("nevent") + "; Global p-value (Log-Rank): " + Digits.text(test[2], 5, 0)
                + " \nAIC: " + Digits.text(Prose.round(2 * test[1] - 2 * summary.numbers("loglik")[1], 2), 15, 5)
                + "; Concordance Index: " + Digits.text(Prose.round(summary.number("concordance"), 2), 7, 5);
    }

    private Value plot() {
        Lst table = table();
        int n = rows.size();
        double[] seen = Vectors.finiteRange(Stream.of("low", "high", "ratio")
                .flatMapToDouble(name -> Arrays.stream(table.numbers(name)))
                .filter(v -> v > 1e-6 && v < 1e6)
                .toArray());
        double[] range = seen[0] < seen[1] ? seen : new double[] {0.5, 2};
        double left = range[0] * range[0] / range[1];
        double right = range[1] * Math.pow(range[1] / range[0], P_COLUMN);
        double[] places = Vectors.map(
                options.numbers("cpositions", 0.02, 0.22, 0.4), share -> left * Math.pow(right / left, share));
        if (places.length != 3) throw new EpiError("`cpositions` must be three numbers.");
        double size = 3.88 * options.number("fontsize", 0.7);
        double[] striped = Vectors.of(n / 2, k -> n - 1.5 - 2 * k);
        double[] breaks = Scale.showing(range[0], right, true, false, 5).ticks(5);
        PlotDraft plot = new PlotDraft(context, table, "y", "row");
        if (n > 1)
            plot.add(
                    "annotate",
                    PlotDraft.with("geom", "rect")
                            .with("xmin", left)
                            .with("xmax", right)
                            .with("ymin", striped)
                            .with("ymax", Vectors.map(striped, y -> y + 1))
                            .with("fill", "#00000033"));
        plot.add("geom_errorbarh", plot.mapping("xmin", "low", "xmax", "high").with("height", 0.15))
                .add(
                        "geom_point",
                        plot.mapping("x", "ratio")
                                .with("shape", 15)
                                .with("size", 4)
                                .with("na.rm", true))
                .add("geom_vline", PlotDraft.with("xintercept", 1).with("linetype", 3));
        BiConsumer<Named, Named> text = (mapping, look) ->
                plot.add("geom_text", new Named(mapping.dots().and(look.dots())).with("size", size));
        text.accept(
                plot.mapping("x", Double.toString(places[0]), "label", "variable"),
                PlotDraft.with("hjust", 0).with("fontface", "bold"));
        text.accept(
                plot.mapping("x", Double.toString(places[1]), "label", "level"),
                PlotDraft.with("hjust", 0).with("vjust", -0.1));
        text.accept(
                plot.mapping(
                        "x", Double.toString(places[1]), "label", "count", "vjust", "ifelse(level == '', 0.5, 1.1)"),
                PlotDraft.with("hjust", 0).with("fontface", "italic"));
        text.accept(
                plot.mapping(
                        "x",
                        Double.toString(places[2]),
                        "label",
                        "estimate",
                        "vjust",
                        "ifelse(interval == '', 0.5, -0.1)"),
                Named.NONE);
        text.accept(
                plot.mapping("x", Double.toString(places[2]), "label", "interval"),
                PlotDraft.with("vjust", 1.1).with("fontface", "italic"));
        text.accept(
                plot.mapping("x", Double.toString(range[1]), "label", "p"),
                PlotDraft.with("hjust", -0.2).with("fontface", "italic"));
        return plot.add(
                        "annotate",
                        PlotDraft.with("geom", "text")
                                .with("x", places[0])
                                .with("y", 0.5)
                                .with("label", footer())
                                .with("size", size)
                                .with("hjust", 0)
                                .with("vjust", 1.2)
                                .with("fontface", "italic"))
                .add(
                        "scale_x_log10",
                        PlotDraft.with("breaks", breaks)
                                .with("labels", Str.of(Dbl.of(breaks).strings())))
                .add(
                        "coord_cartesian",
                        PlotDraft.with("xlim", left, right)
                                .with("ylim", 0.5 - 0.052 * n, n + 0.5 + 0.052 * n)
                                .with("expand", false)
                                .with("clip", "off"))
                .add("ggtitle", PlotDraft.with("label", options.or("main", Null.VALUE)))
                .add("theme_void", Named.NONE)
                .add(
                        "theme",
                        PlotDraft.with(
                                        "plot.title",
                                        plot.element(
                                                "text",
                                                PlotDraft.with("hjust", 0.5)
                                                        .with(
                                                                "margin",
                                                                GridUnits.of(new double[] {0, 0, 5.5, 0}, "pt"))))
                                .with(
                                        "panel.grid.major.x",
                                        plot.element(
                                                "line",
                                                PlotDraft.with("colour", "grey87")
                                                        .with("linewidth", 0.25)))
                                .with(
                                        "axis.text.x",
                                        plot.element(
                                                "text",
                                                PlotDraft.with("size", 8.8)
                                                        .with("colour", "grey30")
                                                        .with("vjust", 1)
                                                        .with("margin", GridUnits.of(new double[] {5, 0, 0, 0}, "pt"))))
                                .with("plot.margin", GridUnits.of(new double[] {5.5, 19, 18, 22}, "pt")))
                .plot();
    }
}
