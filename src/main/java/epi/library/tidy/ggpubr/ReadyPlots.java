package epi.library.tidy.ggpubr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.Mappings;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Whole plots from a data frame and the names of its columns. */
final class ReadyPlots {
    private static final String GROUPS =
            "order = NULL, select = NULL, remove = NULL, add.params, error.plot, " + ReadyPlot.COMMON;

    private ReadyPlots() {}

    private static String name(Named options, String axis) {
        Value given = options.required(axis);
        if (!(given instanceof Str text) || text.length() != 1)
            throw new EpiError("'" + axis + "' must be the name of one column, in quotes");
        return text.text(0);
    }

    /** A plot whose x is a factor, with the levels that were asked for. */
    private static ReadyPlot overGroups(Context context, Lst given, Named asked) {
        Named options = asked;
        Lst data = given;
        if (!options.has("x")) {
            data = data.with(".", Str.of("1").recycled(data.nrow()));
            options = options.with("x", ".").orElse("xlab", "");
        }
        String x = name(options, "x");
        if (data.has(x) && !options.flag("numeric.x.axis", false)) {
            Value levels = data.get(x) instanceof Str
                    ? context.invoke("unique", data.get(x))
                    : Str.of(Factors.levels(context.factor(data.get(x))));
            Vector groups = context.invoke(
                            "factor",
                            data.get(x),
                            context.invoke(
                                    "setdiff",
                                    options.or("order", options.or("select", levels)),
                                    options.or("remove", Str.of())))
                    .asVector();
            data = Frames.rows(
                    data.with(x, groups),
                    Positions.where(
                            data.nrow(),
                            i -> !groups.isNa(i)
                                    || (given.has(x) && given.vector(x).isNa(i))));
        }
        return new ReadyPlot(context, data, options, "x", x, "y", name(options, "y"));
    }

    @Builtin(
            name = "ggboxplot",
            args =
                    "data, x, y, color, fill, linetype, alpha, shape, size, width = 0.7, notch = FALSE, outlier.shape = 19, bxp.errorbar = FALSE, add = 'none', "
                            + GROUPS,
            help = "Box plots of the column y by the column x.")
    static Value boxes(Context context, Lst data, Named options) {
        ReadyPlot plot = overGroups(context, data, options);
        Named looks = plot.constants("color", "fill", "linetype", "alpha")
                .with("width", options.number("width", 0.7))
                .with("position", plot.dodge())
                .with("notch", options.flag("notch", false))
                .with("linewidth", options.number("size", 0.5))
                .with("staplewidth", options.flag("bxp.errorbar", false) ? 0.5 : 0);
        plot.draft.add(
                "geom_boxplot",
                looks.with(
                        "outlier.shape",
                        Arrays.asList(options.texts("add")).contains("jitter")
                                ? Lgl.NA
                                : options.or("outlier.shape", Int.of(19))));
        plot.additions(options.texts("add"), "pointrange", plot.dodge());
        return plot.finished();
    }

    @Builtin(
            name = "ggviolin",
            args =
                    "data, x, y, color, fill, linetype, alpha, width = 1, trim = FALSE, draw_quantiles = NULL, add = 'none', "
                            + GROUPS,
            help = "Violins of the column y by the column x.")
    static Value violins(Context context, Lst data, Named options) {
        ReadyPlot plot = overGroups(context, data, options);
        plot.draft.add(
                "geom_violin",
                plot.constants("color", "fill", "linetype", "alpha", "width", "trim", "draw_quantiles")
                        .with("position", plot.dodge()));
        plot.additions(options.texts("add"), "pointrange", plot.dodge());
        return plot.finished();
    }

    /** The layer of the values themselves, or of their centres if a summary is added. */
    private static Named centred(Named layer, Named options) {
        String summary = Items.first(options.texts("add"), kind -> kind.matches("(mean|median).*"));
        return summary == null
                ? layer.with("stat", "identity")
                : layer.with("stat", "summary").with("fun", summary.replaceFirst("_.*", ""));
    }

    @Builtin(
            name = "ggbarplot",
            args =
                    "data, x, y, color = 'black', fill = 'white', alpha, width = 0.7, position, add = 'none', label = FALSE, "
                            + GROUPS,
            help = "Bars of the column y, or of its means with add = \"mean_se\".")
    static Value bars(Context context, Lst data, Named options) {
        ReadyPlot plot = overGroups(context, data, options);
        Value position = options.or("position", Str.of("stack"));
        plot.draft.add(
                "geom_bar",
                centred(plot.constants("color", "fill", "alpha", "width").with("position", position), options));
        plot.additions(options.texts("add"), "errorbar", options.or("position", Str.of("identity")));
        if (options.flag("label", false))
            plot.draft.add(
                    "geom_text",
                    centred(
                            plot.draft
                                    .mapping("label", "signif(after_stat(y), 3)")
                                    .with("position", position)
                                    .with("vjust", -0.4)
                                    .with("show.legend", false),
                            options));
        return plot.finished();
    }

    @Builtin(
            name = "ggline",
            args =
                    "data, x, y, group, numeric.x.axis = FALSE, color, linetype, shape, size = 0.5, position = 'identity', add = 'none', "
                            + GROUPS,
            help = "Points of the column y, or of its means with add = \"mean_se\", joined along x.")
    static Value lines(Context context, Lst data, Named options) {
        ReadyPlot plot = overGroups(context, data, options);
        List<String> by = options.get("group") instanceof Str column ? List.of(column.text(0)) : plot.grouping();
        Value position = options.required("position");
        plot.additions(options.texts("add"), "errorbar", position);
        plot.draft.add(
                "geom_line",
                centred(plot.constants("color", "linetype"), options)
                        .with("linewidth", options.number("size", 0.5))
                        .with("position", position)
                        .with(
                                "mapping",
                                Mappings.of(
                                        context,
                                        "group",
                                        by.isEmpty()
                                                ? "1"
                                                : "interaction(" + Items.joined(by, Text::backticked, ", ") + ")")));
        plot.draft.add(
                "geom_point", centred(plot.constants("color", "shape"), options).with("position", position));
        return plot.finished();
    }

    @Builtin(
            name = "ggscatter",
            args =
                    "data, x, y, color, fill, shape, alpha, size = 2, rug = FALSE, add = c('none', 'reg.line', 'loess'), add.params, conf.int = FALSE, conf.int.level = 0.95, fullrange = FALSE, ellipse = FALSE, label = NULL, cor.coef = FALSE, cor.method = 'pearson', "
                            + ReadyPlot.COMMON,
            help = "A scatter plot of two columns, with a fitted line and the correlation if asked.")
    static Value points(Context context, Lst data, Named options) {
        ReadyPlot plot = new ReadyPlot(context, data, options, "x", name(options, "x"), "y", name(options, "y"));
        plot.draft.add(
                "geom_point",
                options.get("size") instanceof Str column
                        ? plot.constants("color", "fill", "shape", "alpha")
                                .with("mapping", Mappings.of(context, "size", Text.backticked(column.text(0))))
                        : plot.constants("color", "fill", "shape", "alpha", "size"));
        String fit = options.choice("add", "none", "reg.line", "loess");
        if (!fit.equals("none")) {
            Named looks = plot.ofAdditions("color", "fill", "linetype");
            plot.draft.add(
                    "geom_smooth",
                    (plot.grouping().isEmpty() ? looks.orElse("color", "black") : looks)
                            .with("method", fit.equals("loess") ? fit : "lm")
                            .with("formula", context.eval(Context.parse("y ~ x"), context.base()))
                            .with("se", options.flag("conf.int", false))
                            .with("level", options.number("conf.int.level", 0.95))
                            .with("fullrange", options.flag("fullrange", false)));
        }
        if (options.flag("rug", false)) plot.draft.add("geom_rug", plot.constants("color"));
        if (options.flag("ellipse", false))
            plot.draft.add("stat_ellipse", plot.constants("color").with("type", "norm"));
        if (options.has("label"))
            plot.draft.add(
                    "geom_text",
                    plot.draft
                            .mapping("label", Text.backticked(name(options, "label")))
                            .with("vjust", -0.7)
                            .with("show.legend", false));
        if (options.flag("cor.coef", false))
            plot.draft.add(MeanComparisons.correlate(
                    context, null, null, Dots.NONE.and("method", options.text("cor.method", "pearson"))));
        return plot.finished();
    }

    /** A bare vector is the column x of a frame. */
    private static Lst framed(Vector data) {
        return data.isFrame() ? (Lst) data : Lst.builder().add("x", data.bare()).frame();
    }

    @Builtin(
            name = {"gghistogram", "ggdensity"},
            args =
                    "data, x = 'x', y, color, fill, linetype, alpha = 0.5, bins, binwidth, position = 'identity', add = c('none', 'mean', 'median'), add.params, rug = FALSE, add_density = FALSE, "
                            + ReadyPlot.COMMON,
            help = "A histogram or a density of one column, or of a vector, with each group's mean or median if asked.")
    static Value distribution(Context context, Vector given, Named rest) {
        Named options = rest.orElse("color", "black").orElse("fill", Lgl.NA);
        Lst data = framed(given);
        String x = name(options, "x");
        ReadyPlot plot = new ReadyPlot(context, data, options, "x", x);
        boolean bars = context.name().equals("gghistogram");
        String height = options.text("y", bars ? "count" : "density").contains("count") ? "count" : "density";
        Value mapping = Mappings.of(context, "y", "after_stat(" + height + ")");
        if (bars && !options.has("bins") && !options.has("binwidth")) {
            context.warn("Using `bins = 30` by default. Pick better value with the argument `bins`.");
            plot.draft.add(
                    "geom_histogram",
                    plot.constants("color", "fill", "linetype", "alpha", "position")
                            .with("mapping", mapping)
                            .with("bins", 30));
        } else {
            plot.draft.add(
                    bars ? "geom_histogram" : "geom_density",
                    plot.constants("color", "fill", "linetype", "alpha", "position", "bins", "binwidth")
                            .with("mapping", mapping));
        }
        if (options.flag("add_density", false))
            plot.draft.add(
                    "geom_density",
                    plot.constants("color").with("mapping", mapping).with("fill", Lgl.NA));
        String centre = options.choice("add", "none", "mean", "median");
        if (!centre.equals("none")) {
            String[] by = Stream.concat(plot.grouping().stream(), Stream.of(options.texts("facet.by")))
                    .distinct()
                    .toArray(String[]::new);
            Value centres = by.length == 0
                    ? Lst.builder()
                            .add(x, context.invoke(centre, Dots.of(data.get(x)).and("na.rm", true)))
                            .frame()
                    : context.invoke(
                            "aggregate",
                            Dots.of(
                                            context.invoke("[", data, Str.of(x)),
                                            Lst.of(Items.map(by, column -> context.factor(data.get(column))))
                                                    .withNames(by),
                                            Str.of(centre))
                                    .and("na.rm", true));
            boolean coloured = data.has(options.text("color", ""));
            plot.draft.add(
                    "geom_vline",
                    plot.ofAdditions("color", "linetype")
                            .orElse("linetype", "dashed")
                            .with("data", centres)
                            .with("show.legend", false)
                            .with(
                                    "mapping",
                                    coloured
                                            ? Mappings.of(
                                                    context,
                                                    "xintercept",
                                                    Text.backticked(x),
                                                    "colour",
                                                    Text.backticked(options.text("color", "")))
                                            : Mappings.of(context, "xintercept", Text.backticked(x))));
        }
        if (options.flag("rug", false)) plot.draft.add("geom_rug", plot.constants("color"));
        return plot.finished();
    }

    @Builtin(
            name = "ggqqplot",
            args = "data, x = 'x', color, shape, size, add = c('qqline', 'none'), conf.int = TRUE, " + ReadyPlot.COMMON,
            help = "A normal quantile plot of one column, or of a vector. It has no confidence band.")
    static Value quantiles(Context context, Vector given, Named rest) {
        Named options = rest.orElse("xlab", "Theoretical").orElse("ylab", "Sample");
        ReadyPlot plot = new ReadyPlot(context, framed(given), options, "sample", name(options, "x"));
        plot.draft.add("stat_qq", plot.constants("color", "shape", "size"));
        if (options.choice("add", "qqline", "none").equals("qqline"))
            plot.draft.add("stat_qq_line", plot.constants("color"));
        if (options.flag("conf.int", true)) context.note("ggqqplot() in epi draws no confidence band; qqPlot() does.");
        return plot.finished();
    }

    @Builtin(
            name = "rotate_x_text",
            args = "angle = 90, hjust = NULL, vjust = NULL",
            help = "Turns the labels of the x axis.")
    static Value turnLabels(Context context, double angle, @Nullable Double hjust, @Nullable Double vjust) {
        return context.invoke(
                "theme",
                Dots.NONE.and(
                        "axis.text.x",
                        context.invoke(
                                "element_text",
                                Dots.NONE
                                        .and("angle", angle)
                                        .and("hjust", hjust != null ? hjust : angle > 5 ? 1 : 0.5)
                                        .and("vjust", vjust != null ? vjust : angle == 90 ? 0.5 : 1))));
    }

    @Builtin(
            name = {"gridExtra::tableGrob", "gridExtra::grid.table", "ggtexttable"},
            args = "d, rows, cols, !theme",
            help =
                    "A table as a figure that fills its place, to arrange among plots. rows = NULL leaves out the row names.")
    static Value table(
            Context context, Value given, @KeepsNull @Nullable Value rowNames, @KeepsNull @Nullable Value columnNames) {
        Lst frame = context.invoke("as.data.frame", given.inherits("table") ? context.invoke("unclass", given) : given)
                .asList();
        String[] down = context.strings(rowNames != null ? rowNames : Frames.rowLabels(frame));
        String[] across = columnNames != null
                ? context.strings(columnNames)
                : Str.labels(frame.names()).strings();
        List<String[]> cells = Items.map(
                frame.data(),
                column -> context.invoke(
                                "format", Dots.of(column).and("trim", true).and("justify", "none"))
                        .strings());
        int rows = frame.nrow() + 1;
        int count = Positions.product(rows, frame.length() + 1);
        Str texts = Str.tabulate(count, k -> {
            int i = k % rows - 1;
            int j = k / rows - 1;
            return i < 0
                    ? (j >= 0 && j < across.length ? across[j] : "")
                    : j < 0 ? (i < down.length ? down[i] : "") : cells.get(j)[i];
        });
        double[] widths = Vectors.of(
                count / rows,
                j -> 2 + Text.widest(texts.slice(j * rows, (j + 1) * rows).strings()));
        Lst grid = Lst.builder()
                .add("x", Vectors.of(count, k -> Vectors.sum(widths, 0, k / rows) + widths[k / rows] / 2))
                .add("width", Vectors.of(count, k -> widths[k / rows]))
                .add("y", Positions.of(count, k -> -(k % rows)))
                .add("text", texts)
                .add(
                        "shade",
                        Str.array(
                                count,
                                k -> k < rows
                                        ? "white"
                                        : k % rows == 0 ? "grey80" : k % rows % 2 == 1 ? "grey95" : "grey90"))
                .add("face", Str.array(count, k -> k % rows == 0 ? "bold" : k < rows ? "italic" : "plain"))
                .frame();
        PlotDraft draft = new PlotDraft(
                context,
                Frames.rows(
                        grid,
                        Positions.where(
                                count, k -> (k >= rows || down.length > 0) && (k % rows > 0 || across.length > 0))),
                "x",
                "x",
                "y",
                "y");
        draft.add("geom_tile", draft.mapping("fill", "shade", "width", "width").with("colour", "white"))
                .add("geom_text", draft.mapping("label", "text", "fontface", "face"))
                .add("scale_fill_identity", Named.NONE)
                .add("theme_void", Named.NONE);
        if (!context.name().equals("grid.table")) return draft.plot();
        context.print(draft.plot());
        return context.invisible(Null.VALUE);
    }
}
