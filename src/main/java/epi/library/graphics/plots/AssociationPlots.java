package epi.library.graphics.plots;

import epi.draw.canvas.Regions;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.grdevices.ColourFunctions;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.strata.Fourfold;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Pictures of how a factor depends on another variable. */
final class AssociationPlots {
    private static final int ARC_POINTS = 60;

    private AssociationPlots() {}

    @Builtin(
            name = "cdplot.formula",
            args = "formula, data = NULL, ..., subset",
            help = "A conditional density plot of a factor by one variable.")
    static Value conditionalFormula(Context context, Call formula, Named rest) {
        return Mosaics.ofTwoVariables(context, "cdplot", formula, rest);
    }

    @Builtin(
            name = "cdplot",
            args =
                    "x, y, plot = TRUE, tol.ylab = 0.05, ylevels = NULL, bw = 'nrd0', n = 512, from = NULL, to = NULL, col = NULL, border = 1, yaxlabels = NULL, !weights = NULL, ...",
            generic = true,
            help = "Shows smoothly how the shares of a factor vary with a number.")
    static Value conditional(Context context, Vector x, Vector outcome, Dots rest) {
        Vector y = Mosaics.fromTheTop(outcome, new Named(rest));
        if (!y.isFactor()) throw new EpiError("dependent variable should be a factor");
        if (x.length() != y.length()) throw new EpiError("'x' and 'y' lengths differ");
        Named style = new Named(rest);
        int[] complete = Positions.where(x.length(), i -> !x.isNa(i) && !y.isNa(i));
        Vector values = Dbl.of(x.doubles()).select(complete);
        int[] codes = Positions.pick(Factors.positions(y), complete);
        String[] levels = Factors.levels(y);
        Lst all = context.invoke("density", style.only("bw", "n", "from", "to").after(values))
                .asList();
        double[] grid = all.numbers("x");
        Dots same = style.only("n")
                .with("bw", all.get("bw"))
                .with("from", grid[0])
                .with("to", grid[grid.length - 1])
                .dots();
        // The last level is at the bottom.
        List<double[]> tops = new ArrayList<>();
        Lst.Builder functions = Lst.builder();
        for (int k = levels.length - 1; k > 0; k--) {
            int lowest = k;
            Vector part = values.select(Positions.where(codes.length, i -> codes[i] >= lowest));
            double[] own = part.length() == 0
                    ? new double[grid.length]
                    : context.invoke("density", Dots.of(part).and(same))
                            .asList()
                            .numbers("y");
            double[] top = Vectors.of(grid.length, i -> own[i] / all.numbers("y")[i] * part.length() / codes.length);
            tops.add(top);
            functions.add(
                    levels[k],
                    context.invoke(
                            "approxfun", Dots.of(Dbl.of(grid), Dbl.of(top)).and("rule", 2)));
        }
        tops.add(Vectors.filled(grid.length, 1));
        if (style.flag("plot", true)) {
            bands(
                    Plot.of(context, style).orElse("xlab", context.label("x")).orElse("ylab", context.label("y")),
                    Vectors.finiteRange(values.doubles()),
                    grid,
                    tops,
                    levels);
        }
        return context.invisible(functions.build());
    }

    private static void bands(Plot plot, double[] range, double[] grid, List<double[]> tops, String[] levels) {
        plot.with("xaxs", "i").with("yaxs", "i").start(range, new double[] {0, 1});
        Plot filled = plot.with(
                "col", plot.style().or("col", Styles.text(ColourFunctions.greys(levels.length, 0.3, 0.9, 2.2))));
        int last = grid.length - 1;
        int first = Math.min(last, Vectors.count(grid.length, i -> grid[i] < range[0]));
        double[] middles = new double[levels.length];
        for (int k = 0; k < levels.length; k++) {
            double[] bottom = k == 0 ? new double[grid.length] : tops.get(k - 1);
            double[] top = tops.get(k);
            filled.nth(k)
                    .polygon(
                            Vectors.of(2 * grid.length, i -> grid[i <= last ? i : 2 * last + 1 - i]),
                            Vectors.of(2 * grid.length, i -> i <= last ? top[i] : bottom[2 * last + 1 - i]));
            middles[levels.length - 1 - k] = (bottom[first] + top[first]) / 2;
        }
        double nearest = plot.style().number("tol.ylab", 0.05);
        if (Vectors.any(middles.length - 1, k -> middles[k] - middles[k + 1] < nearest))
            Arrays.setAll(middles, k -> 1 - (k + 0.5) / middles.length);
        plot.plain().axis(1);
        plot.plain().with("tick", Lgl.FALSE).axis(2, middles, plot.style().or("yaxlabels", Str.of(levels)));
        plot.plain().axis(4);
        plot.finish();
    }

    private static String[] levels(Vector table, int dimension, int size) {
        return Objects.requireNonNullElse(
                table.dimnames(dimension), Str.array(size, i -> Character.toString('A' + i % 26)));
    }

    @Builtin(
            name = "assocplot",
            args = "x, col = c('black', 'red'), space = 0.3, main = NULL, xlab = NULL, ylab = NULL",
            help = "Draws a box for each cell of a table, whose area is the observed less the expected count.")
    static void residualBoxes(Context context, Vector table, Value colours, double space, Named rest) {
        if (!table.isMatrix()) throw new EpiError("'x' must be a 2-d contingency table");
        Lst test = context.muffling("warning", "muffleWarning", () -> context.invoke("chisq.test", table))
                .asList();
        Matrix heights = LabelledMatrices.of(test.get("residuals"));
        Matrix widths = LabelledMatrices.of(context.invoke("sqrt", test.get("expected")));
        int across = heights.rows();
        int down = heights.cols();
        double pitchX = Vectors.maxAbs(widths.data()) * (1 + space);
        double pitchY = Math.max(1e-8, 2 * Vectors.maxAbs(heights.data())) * (1 + space);
        String[] variables = Objects.requireNonNullElse(table.dimensionNames(), new String[] {"", ""});
        Plot plot = Plot.of(context, rest).orElse("xlab", variables[0]).orElse("ylab", variables[1]);
        plot.start(
                new double[] {-pitchX / 2, pitchX * (across - 0.5)}, new double[] {-pitchY * (down - 0.5), pitchY / 2});
        double[] baselines = Vectors.of(down, j -> -j * pitchY);
        plot.with("lty", 2).horizontal(baselines);
        for (int i = 0; i < across; i++) {
            for (int j = 0; j < down; j++) {
                double half = widths.get(i, j) / 2;
                plot.with("col", colours)
                        .nth(heights.get(i, j) > 0 ? 0 : 1)
                        .rectangles(
                                new double[] {i * pitchX - half},
                                new double[] {baselines[j]},
                                new double[] {i * pitchX + half},
                                new double[] {baselines[j] + heights.get(i, j)});
            }
        }
        plot.with("tick", Lgl.FALSE).axis(1, Vectors.of(across, i -> i * pitchX), Str.of(levels(table, 0, across)));
        plot.with("tick", Lgl.FALSE).axis(2, baselines, Str.of(levels(table, 1, down)));
        plot.titles();
    }

    @Builtin(
            name = "fourfoldplot",
            args =
                    "x, color = c('#99CCFF', '#6699CC'), conf.level = 0.95, std = c('margins', 'ind.max', 'all.max'), margin = c(1, 2), space = 0.2, main = NULL, mfrow = NULL, !mfcol = NULL",
            help = "Draws 2 by 2 tables as quarter circles, with rings for the interval of the odds ratio.")
    static void fourfold(
            Context context,
            Vector table,
            Value colours,
            double level,
            String standard,
            int[] margin,
            double space,
            @Nullable Value main,
            int @Nullable [] layout) {
        int[] dim = table.dim();
        if (dim == null
                || dim.length < 2
                || dim.length > 3
                || dim[0] != 2
                || dim[1] != 2
                || !table.isNumeric()
                || table.anyNa()) {
            throw new EpiError("'x' must be a 2 by 2 table of counts, or such tables in strata");
        }
        int strata = table.length() / 4;
        int columns = layout != null && layout.length == 2
                ? layout[1]
                : (int) Math.ceil(strata / Math.ceil(Math.sqrt(strata)));
        if (columns < 1) throw new EpiError("incorrect geometry specification");
        int rows = (strata + columns - 1) / columns;
        double pitchX = 2.5 + space;
        double pitchY = pitchX + (dim.length == 3 ? 0.3 : 0);
        double[] all = table.doubles();
        Plot plot = Plot.of(context, Named.NONE.with("main", main).with("asp", 1));
        plot.keepingParameters(() -> {
            plot.canvas().setRegions(plot.canvas().regions().withMargins(Regions.Margins.lines(new double[] {
                0, 0, main == null ? 0 : 2.5, 0
            })));
            plot.start(
                    new double[] {-pitchX / 2, pitchX * (columns - 0.5)},
                    new double[] {pitchX / 2 - pitchY * rows, pitchY - pitchX / 2});
            Plot small = plot.with(
                    "cex",
                    Math.min(
                            1,
                            (plot.canvas().x(0.15) - plot.canvas().x(0))
                                    / plot.par().font().size()));
            for (int k = 0; k < strata; k++) {
                double[] counts = Arrays.copyOfRange(all, 4 * k, 4 * k + 4);
                Panel panel = new Panel(small, k % columns * pitchX, -Math.floorDiv(k, columns) * pitchY);
                panel.quadrants(
                        counts,
                        colours,
                        level,
                        cells -> shares(
                                cells, standard, margin, Vectors.maxAbs(standard.equals("all.max") ? all : counts)));
                panel.labels(table, counts, k);
            }
            plot.titles();
        });
    }

    private static double oddsRatio(double[] cells) {
        return cells[0] * cells[3] / (cells[1] * cells[2]);
    }

    private static double[] withoutZeros(double[] cells) {
        return Vectors.any(cells, count -> count == 0) ? Vectors.of(4, i -> cells[i] + 0.5) : cells;
    }

    /** The area of each quadrant, with the whole square's as 1. */
    private static double[] shares(double[] cells, String standard, int[] margin, double largest) {
        if (!standard.equals("margins")) return Vectors.of(4, i -> cells[i] / largest);
        if (margin.length == 1) return Vectors.of(4, i -> cells[i] / (cells[i] + cells[i ^ (margin[0] == 1 ? 2 : 1)]));
        double root = Math.sqrt(oddsRatio(withoutZeros(cells)));
        return Vectors.of(4, i -> (i % 3 == 0 ? root : 1) / (1 + root));
    }

    /** The table with the same margins and another odds ratio. */
    private static double[] withOddsRatio(double[] cells, double ratio) {
        Fourfold t = new Fourfold(cells[0], cells[1], cells[2], cells[3]).fitted(ratio);
        return new double[] {t.a(), t.b(), t.c(), t.d()};
    }

    /** One stratum's square, by its centre. */
    private record Panel(Plot plot, double x, double y) {
        private void quadrant(Plot style, int cell, double share) {
            double radius = Math.sqrt(share);
            IntToDoubleFunction angle = i -> Math.PI / 2 * i / (ARC_POINTS - 1);
            style.polygon(
                    Vectors.of(
                            ARC_POINTS + 1,
                            i -> x
                                    + (i == ARC_POINTS
                                            ? 0
                                            : (cell < 2 ? -radius : radius) * Math.cos(angle.applyAsDouble(i)))),
                    Vectors.of(
                            ARC_POINTS + 1,
                            i -> y
                                    + (i == ARC_POINTS
                                            ? 0
                                            : (cell % 2 == 0 ? radius : -radius) * Math.sin(angle.applyAsDouble(i)))));
        }

        void quadrants(double[] counts, Value colours, double level, UnaryOperator<double[]> areas) {
            double[] positive = withoutZeros(counts);
            for (int cell = 0; cell < 4; cell++) {
                quadrant(
                        plot.with("col", colours).nth((cell % 3 == 0) == (oddsRatio(positive) > 1) ? 1 : 0),
                        cell,
                        areas.apply(counts)[cell]);
            }
            if (level > 0) {
                Interval limits = Interval.logNormal(oddsRatio(positive), Vectors.sum(4, i -> 1 / positive[i]), level);
                for (double ratio : new double[] {limits.lower(), limits.upper()}) {
                    for (int cell = 0; cell < 4; cell++) {
                        quadrant(plot, cell, areas.apply(withOddsRatio(positive, ratio))[cell]);
                    }
                }
            }
            plot.rectangles(
                    new double[] {x - 1, x, x - 1, x},
                    new double[] {y - 1, y - 1, y, y},
                    new double[] {x, x + 1, x, x + 1},
                    new double[] {y, y, y + 1, y + 1});
        }

        void labels(Vector table, double[] counts, int stratum) {
            String[] variables =
                    Objects.requireNonNullElse(table.dimensionNames(), new String[] {"Row", "Col", "Strata"});
            BiFunction<Integer, Integer, String> label =
                    (d, i) -> (variables[d].isEmpty() ? "" : variables[d] + ": ") + levels(table, d, i + 1)[i];
            for (int i = 0; i < 2; i++) {
                plot.text(x, y + 1.12 * (1 - 2 * i), label.apply(0, i));
                plot.with("srt", 90).text(x - 1.12 * (1 - 2 * i), y, label.apply(1, i));
            }
            for (int cell = 0; cell < 4; cell++) {
                plot.with("adj", cell < 2 ? 0 : 1, 0.5)
                        .text(
                                x + (cell < 2 ? -0.95 : 0.95),
                                y + (cell % 2 == 0 ? 0.88 : -0.88),
                                Digits.text(counts[cell], 7, 15));
            }
            if (!table.isMatrix()) plot.with("font", 2).text(x, y + 1.38, label.apply(2, stratum));
        }
    }
}
