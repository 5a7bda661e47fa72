package epi.library.effects;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws effects: the fitted value against one predictor, in a panel or a line for each combination of the others. */
final class EffectPlots {
    private static final String[] COLOURS = {"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
    };

    private final Context context;
    private final Lst effect;
    private final Lst grid;
    private final String across;
    private final boolean categorical;
    private final boolean multiline;
    private final String type;
    private final Dots options;
    private final int[][] series;

    private EffectPlots(Context context, Lst effect, Dots options) {
        this.context = context;
        this.effect = effect;
        this.options = options;
        grid = effect.list("x");
        List<String> names = List.of(LabelledMatrices.names(grid));
        across = Objects.requireNonNullElse(options.get("x.var"), effect.get("x.var")) instanceof Vector chosen
                        && !chosen.isNull()
                ? grid.name(Subscripts.resolve(chosen, grid.length(), grid.namesVector())[0])
                : Items.first(names, name -> !grid.get(name).isFactor(), names.get(0));
        categorical = grid.get(across).isFactor();
        Value several =
                options.get("lines") instanceof Lst lines ? lines.get("multiline") : Null.or(options.get("multiline"));
        multiline = several.isTrue();
        type = Equality.identical(Null.or(options.get("type")), Str.of("link")) ? "link" : "response";
        List<Vector> others = names.stream()
                .filter(name -> !name.equals(across))
                .map(grid::vector)
                .toList();
        Groups groups =
                others.isEmpty() ? new Groups(new int[grid.nrow()], new int[1]) : Groups.ofRows(others, grid.nrow());
        series = groups.members();
    }

    @Builtin(
            name = {"plot.eff", "plot.efflist"},
            args = "x, ...",
            help = "Draws effects with their confidence limits, on the scale of the response.")
    static void plot(Context context, Lst x, Dots dots) {
        Lst effects = x.inherits("eff") ? Lst.of(x) : x;
        Dots layout = dots.without(
                "",
                "selection",
                "x.var",
                "multiline",
                "lines",
                "type",
                "main",
                "xlab",
                "ylab",
                "xlim",
                "ylim",
                "colors",
                "lwd",
                "lty",
                "ci.style",
                "rug",
                "ask");
        if (layout.size() > 0) {
            context.note("effect plots in epi have one layout, and do not use "
                    + Names.listed(LabelledMatrices.names(layout.toList())));
        }
        Value selection = dots.size() > 0 && dots.name(0).isEmpty() ? dots.get(0) : dots.get("selection");
        if (selection != null) {
            effects = effects.select(Subscripts.resolve(selection, effects.length(), effects.namesVector()));
        }
        List<EffectPlots> plots = Items.map(effects.data(), effect -> new EffectPlots(context, effect.asList(), dots));
        int panels = Items.total(plots, plot -> plot.multiline ? 1 : plot.series.length);
        int columns = (int) Math.ceil(Math.sqrt(panels));
        if (panels == 1) {
            plots.forEach(EffectPlots::draw);
            return;
        }
        Int grid = Int.of((panels + columns - 1) / columns, columns);
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke("par", Dots.NONE.and("mfrow", grid).and("mar", Dbl.of(4.1, 4.1, 3.1, 1.1)));
            plots.forEach(EffectPlots::draw);
        });
    }

    private String label(int row) {
        return IntStream.range(0, grid.length())
                .filter(v -> !grid.name(v).equals(across))
                .mapToObj(v -> grid.name(v) + " = " + grid.get(v).strings()[row])
                .collect(Collectors.joining(", "));
    }

    private Vector values(String field, int[] rows) {
        return Dbl.of(EffectDisplays.onScale(context, effect, field, type)).select(rows);
    }

    private Value option(String name, Value usual) {
        return Objects.requireNonNullElse(options.get(name), usual);
    }

    private void draw() {
        for (int s = 0; s < series.length; s++) {
            if (s == 0 || !multiline) {
                frame(multiline || series.length == 1 ? effect.text("term") + " effect plot" : label(series[s][0]));
            }
            drawSeries(
                    series[s],
                    multiline ? s : 0,
                    multiline && categorical ? 0.06 * (s - (series.length - 1) / 2.0) : 0);
        }
        if (multiline && series.length > 1) {
            context.invoke(
                    "legend",
                    Dots.of(Str.of("topright"))
                            .and("legend", Str.tabulate(series.length, s -> label(series[s][0])))
                            .and("col", option("colors", Str.of(COLOURS)))
                            .and("lwd", option("lwd", Dbl.of(2)))
                            .and("lty", option("lty", Int.of(1)))
                            .and("bty", "n"));
        }
    }

    private void frame(String title) {
        int[] all = Positions.range(0, grid.nrow());
        Vector x = grid.vector(across);
        Value width = categorical ? Dbl.of(0.7, Factors.levels(x).length + 0.3) : context.invoke("range", x);
        Value height = option(
                "ylim",
                context.invoke(
                        "range",
                        Dots.of(values("lower", all), values("upper", all)).and("na.rm", true)));
        context.invoke(
                "plot",
                Dots.of(option("xlim", width), height)
                        .and("type", "n")
                        .and("xaxt", categorical ? "n" : "s")
                        .and("main", option("main", Str.of(title)))
                        .and("xlab", option("xlab", Str.of(across)))
                        .and("ylab", option("ylab", effect.get("response"))));
        if (categorical) {
            context.invoke(
                    "axis",
                    Dots.of(Int.of(1))
                            .and("at", Int.range(1, Factors.levels(x).length))
                            .and("labels", Factors.levels(x)));
        }
    }

    private void drawSeries(int[] rows, int number, double shift) {
        Named style = Plot.of(
                        context,
                        new Named(options)
                                .only("lwd", "lty")
                                .orElse("lwd", 2)
                                .with("col", option("colors", Str.of(COLOURS))))
                .nth(number)
                .style();
        Value colour = style.required("col");
        String limits = new Named(options).text("ci.style", "auto");
        double[] positions = grid.numbers(across);
        Vector x = Dbl.tabulate(rows.length, k -> positions[rows[k]] + shift);
        if (limits.equals("bars") || (categorical && !limits.equals("none"))) {
            context.invoke(
                    "segments",
                    Dots.of(x, values("lower", rows), x, values("upper", rows)).and("col", colour));
        } else if (!limits.equals("none")) {
            int[] back = Positions.of(rows.length, k -> rows.length - 1 - k);
            context.invoke(
                    "polygon",
                    Dots.of(
                                    Combining.concat(x, x.select(back)),
                                    Combining.concat(
                                            values("lower", rows),
                                            values("upper", rows).select(back)))
                            .and("col", context.invoke("adjustcolor", colour, Dbl.of(0.2)))
                            .and("border", Lgl.NA));
        }
        context.invoke(
                "lines",
                Dots.of(x, values("fit", rows))
                        .and("type", categorical ? "o" : "l")
                        .and("pch", 19)
                        .and(style.dots()));
    }
}
