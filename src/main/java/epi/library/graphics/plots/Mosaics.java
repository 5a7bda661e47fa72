package epi.library.graphics.plots;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.LineType;
import epi.draw.Pen;
import epi.draw.canvas.Param;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.FormulaData;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.grdevices.ColourFunctions;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Mosaic plots and spine plots, whose areas show counts. */
final class Mosaics {
    private static final int SCALING_ROUNDS = 20;

    private final Plot plot;
    private final Vector table;
    private final int[] dim;
    private final double[] counts;
    private final double[] residuals;
    private final Font font;
    private final String[] directions;

    private Mosaics(Plot plot, Vector table) {
        this.plot = plot;
        this.table = table;
        dim = Objects.requireNonNullElse(table.dim(), new int[] {table.length()});
        counts = table.doubles();
        residuals = plot.style().number("shade", 0) != 0 ? pearsonResiduals() : new double[0];
        font = plot.par().font().scaled(plot.style().number("cex.axis", 0.66));
        directions = plot.style().texts("dir", "v", "h");
    }

    @Builtin(
            name = "mosaicplot.formula",
            args = "formula, data = NULL, ..., subset, na.action",
            help = "A mosaic plot of the variables in a formula.")
    static void formula(Context context, Call formula, Named options) {
        FormulaData data = FormulaData.of(context, formula, options).after(options.given("na.action"));
        Dots factors = Dots.fromList(
                ScatterPlots.columns(Stream.concat(Stream.ofNullable(data.response()), data.terms().stream())
                        .toList()));
        Vector table = context.invoke("table", factors).asVector();
        if (options.or("data", Null.VALUE).dim() != null) {
            Value sums = context.invoke(
                    "tapply",
                    data.argument(Dots.NONE.and("Freq", context.eval(Symbol.of("Freq"), data.env())), "Freq"),
                    factors.toList(),
                    Str.of("sum"));
            table = sums.asVector().withAttributes(table.attributes());
        }
        context.invoke(
                "mosaicplot",
                options.without("data", "subset", "na.action")
                        .orElse("main", options.has("data") ? context.label("data") : "")
                        .after(table));
    }

    @Builtin(
            name = "mosaicplot",
            args =
                    "x, main = deparse1(substitute(x)), sub = NULL, xlab = NULL, ylab = NULL, sort = NULL, off = NULL, dir = NULL, color = NULL, shade = FALSE, margin = NULL, "
                            + "cex.axis = 0.66, las = par('las'), border = NULL, !type = c('pearson', 'deviance', 'FT'), ...",
            generic = true,
            help = "Draws a table as tiles whose areas are its counts.")
    static void mosaic(Context context, Vector x, Named rest) {
        Vector table = x.isFrame() ? context.invoke("data.matrix", x).asVector() : x;
        if (!table.isNumeric() || table.length() == 0 || table.anyNa()) {
            throw new EpiError("'x' must be a table of counts");
        }
        if (rest.get("sort") instanceof Vector order) {
            if (rest.has("margin")) throw new EpiError("give 'sort' or 'margin', not both; aperm() reorders a table");
            table = context.invoke("aperm", table, order).asVector();
        }
        String[] variables = Objects.requireNonNullElse(table.dimensionNames(), new String[0]);
        Plot plot = Plot.of(context, rest)
                .orElse("xlab", variables.length > 0 ? variables[0] : "")
                .orElse("ylab", variables.length > 1 ? variables[1] : "");
        new Mosaics(context.has("main") ? plot : plot.with("main", context.label("x")), table).draw();
    }

    /** Against the log-linear model with the given margins, or independence, fitted by proportional scaling. */
    private double[] pearsonResiduals() {
        Vector margins = plot.style().or("margin", Int.range(1, dim.length)).asVector();
        Context context = plot.context();
        Vector expected =
                Dbl.of(Vectors.filled(counts.length, 1)).shapedAs(table).withDim(dim);
        Value observed = Dbl.of(counts).withAttributes(expected.attributes());
        for (int step = 0; step < SCALING_ROUNDS * margins.length(); step++) {
            Value margin = margins.element(step % margins.length());
            Vector ratios = context.invoke(
                            "/",
                            context.invoke("marginSums", observed, margin),
                            context.invoke("marginSums", expected, margin))
                    .asVector();
            expected = context.invoke(
                            "sweep",
                            expected,
                            margin,
                            Dbl.of(Vectors.missingAs(ratios.doubles(), 0)).withAttributes(ratios.attributes()),
                            Str.of("*"))
                    .asVector();
        }
        return residuals(expected.doubles());
    }

    private double[] residuals(double[] expected) {
        return Vectors.of(counts.length, i -> (counts[i] - expected[i]) / Math.sqrt(expected[i]));
    }

    private boolean splitsAcross(int depth) {
        return directions[depth % directions.length].equals("v");
    }

    private boolean turned(boolean across) {
        return plot.annotator().perpendicular(across ? 3 : 2);
    }

    private String[] levels(int depth) {
        return table.labelsOrNumbers(depth);
    }

    /** The room that the labels of this and all inner variables take on one side. */
    private double labelRoom(int from, boolean across) {
        return IntStream.range(from, dim.length)
                .filter(depth -> splitsAcross(depth) == across)
                .mapToDouble(depth -> 0.4 * font.size()
                        + (turned(across)
                                ? Items.greatest(levels(depth), level -> font.width(String.valueOf(level)), 0)
                                : font.size()))
                .sum();
    }

    private void draw() {
        plot.with("xaxs", "i").with("yaxs", "i").start(new double[] {0, 1}, new double[] {0, 1});
        Box room = plot.canvas().plot();
        double keyWidth = residuals.length > 0 ? 7 * font.size() : 0;
        tile(room.inset(0, labelRoom(0, false), labelRoom(0, true), keyWidth), 0, 0, true, true);
        if (keyWidth > 0) key(room.right() - keyWidth + font.size(), room.y(0.5));
        plot.with("mgp", 1, 1, 0).titles();
    }

    private void tile(Box box, int depth, int first, boolean atTop, boolean atLeft) {
        int stride = Positions.product(Arrays.copyOf(dim, depth));
        if (depth == dim.length) {
            paint(box, first);
            return;
        }
        int size = dim[depth];
        double[] sums = new double[size];
        for (int i = first; i < counts.length; i += stride) sums[i / stride % size] += counts[i];
        boolean across = splitsAcross(depth);
        double spare = size == 1
                ? 0
                : Math.min(
                        0.5,
                        Styles.cycled(plot.style().numbers("off", size == 2 ? 10 : Math.min(20, 2.0 * size)), depth)
                                / 100);
        double total = Vectors.sum(sums);
        double start = 0;
        for (int level = 0; level < size; level++) {
            double end = start + (1 - spare) * (total == 0 ? 1.0 / size : sums[level] / total);
            Box part = across ? box.part(start, end, 0, 1) : box.part(0, 1, 1 - end, 1 - start);
            if (across ? atTop : atLeft) label(part, String.valueOf(levels(depth)[level]), depth, across);
            tile(
                    part,
                    depth + 1,
                    first + level * stride,
                    atTop && (across || level == 0),
                    atLeft && (!across || level == 0));
            start = end + spare / Math.max(1, size - 1);
        }
    }

    private void label(Box part, String text, int depth, boolean across) {
        double out = labelRoom(depth + 1, across) + 0.4 * font.size();
        Brush.Placing placing = turned(across)
                ? new Brush.Placing(across ? 0 : 1, 0.5, across ? 90 : 0)
                : new Brush.Placing(0.5, 0, across ? 0 : 90);
        plot.with("xpd", Lgl.TRUE)
                .brush()
                .label(
                        across ? part.x(0.5) : part.left() - out,
                        across ? part.top() + out : part.y(0.5),
                        Label.of(text),
                        font,
                        plot.par().colour(Param.COL),
                        placing);
    }

    private void paint(Box box, int cell) {
        if (residuals.length > 0) {
            shade(box, residuals[cell]);
            return;
        }
        int size = dim[dim.length - 1];
        Named style = plot.style().orElse("color", plot.style().get("col"));
        int[] fills = !(style.get("color") instanceof Lgl)
                ? plot.styled(style).colours("color", Colours.GREY)
                : style.flag("color", false) ? ColourFunctions.greys(size, 0.3, 0.9, 2.2) : new int[] {Colours.GREY};
        outline(box, counts[cell] == 0, Styles.cycled(fills, cell / (counts.length / size)));
    }

    private void shade(Box box, double residual) {
        outline(
                box,
                residual < 0,
                Colours.hsv(
                        residual < 0 ? 0 : 2.0 / 3, Math.abs(residual) > 4 ? 1 : Math.abs(residual) > 2 ? 0.5 : 0, 1));
    }

    private void outline(Box box, boolean dashed, int fill) {
        Pen pen = plot.pens("border", plot.par().colour(Param.FG)).apply(0);
        plot.with("xpd", Lgl.TRUE)
                .brush()
                .rectangle(
                        box.left(),
                        box.bottom(),
                        box.right(),
                        box.top(),
                        dashed ? pen.withType(LineType.DASHED) : pen,
                        fill);
    }

    private void key(double left, double middle) {
        String[] bands = {"< -4", "-4 to -2", "-2 to 0", "0 to 2", "2 to 4", "> 4", "Pearson\nresiduals"};
        double side = 1.6 * font.size();
        for (int k = 0; k < bands.length; k++) {
            double bottom = middle + 1.3 * side * (k - 3.5);
            if (k < bands.length - 1) shade(new Box(left, bottom, left + side, bottom + side), 2.0 * k - 5);
            plot.with("xpd", Lgl.TRUE)
                    .brush()
                    .label(
                            left + (k < bands.length - 1 ? 1.3 * side : 0),
                            bottom + side / 2,
                            Label.of(bands[k]),
                            font,
                            plot.par().colour(Param.COL),
                            new Brush.Placing(0, 0.5, 0));
        }
    }

    @Builtin(
            name = "spineplot.formula",
            args = "formula, data = NULL, ..., subset",
            help = "A spine plot of a factor by one variable.")
    static Value spineFormula(Context context, Call formula, Named rest) {
        return ofTwoVariables(context, "spineplot", formula, rest);
    }

    /** A factor with its levels in the order in which they are stacked; ylevels may name or number them. */
    static Vector fromTheTop(Vector y, Named style) {
        if (!(style.get("ylevels") instanceof Vector order) || !y.isFactor()) return y;
        Str wanted = order.isNumeric()
                ? Str.of(Factors.levels(y)).select(Vectors.map(order.ints(), k -> k - 1))
                : Str.of(order.strings());
        if (wanted.anyNa()) throw new EpiError("'ylevels' must be levels of y");
        return Factors.withLevels(y, wanted.data());
    }

    /** Calls a function of x and y with the two sides of a formula. */
    static Value ofTwoVariables(Context context, String function, Call formula, Named options) {
        FormulaData data = FormulaData.of(context, formula, options);
        if (data.terms().size() != 1) throw new EpiError("'formula' should specify exactly two variables");
        Named style = options.without("data", "subset")
                .orElse("xlab", data.termLabels())
                .orElse("ylab", data.requiredResponse().label());
        return context.invisible(context.invoke(
                function,
                style.after(
                        data.terms().get(0).values(), data.requiredResponse().values())));
    }

    @Builtin(
            name = "spineplot",
            args =
                    "x, y = NULL, breaks = NULL, off = NULL, col = NULL, xaxlabels = NULL, yaxlabels = NULL, ylevels = NULL, !weights = NULL, !drop.unused.levels = FALSE, ...",
            generic = true,
            help = "Shows how the shares of a factor vary with x.")
    static Value spine(Context context, Vector x, @Nullable Vector outcome, Named style) {
        if (outcome == null && style.has("ylevels"))
            throw new EpiError("for a table, reorder its columns in place of 'ylevels'");
        Vector y = outcome == null ? null : fromTheTop(outcome, style);
        Vector breaks = y == null || !x.isNumeric()
                ? null
                : context.invoke(
                                "hist",
                                Dots.of(x).and("breaks", style.get("breaks")).and("plot", false))
                        .asList()
                        .vector("breaks");
        Value groups =
                breaks == null ? x : context.invoke("cut", Dots.of(x, breaks).and("include.lowest", true));
        Vector table = y == null
                ? x
                : context.invoke(
                                "table",
                                Dots.NONE
                                        .and(style.text("xlab", context.label("x")), groups)
                                        .and(style.text("ylab", context.label("y")), y))
                        .asVector();
        if (!table.isMatrix()) throw new EpiError("a 2-way table has to be specified");
        int bars = table.nrow();
        int parts = table.ncol();
        String[] variables = Objects.requireNonNullElse(table.dimensionNames(), new String[] {"", ""});
        Plot plot = Plot.of(context, style).orElse("xlab", variables[0]).orElse("ylab", variables[1]);
        double gap = style.number("off", breaks == null ? 2 : 0) / 100;
        plot.with("xaxs", "i").with("yaxs", "i").start(new double[] {0, 1 + gap * (bars - 1)}, new double[] {0, 1});
        Matrix counts = new Matrix(bars, parts, table.doubles());
        double[] edges = new double[bars + 1];
        double[] labelHeights = new double[parts];
        for (int i = 0; i < bars; i++) {
            double[] row = counts.row(i);
            edges[i + 1] = edges[i] + Vectors.sum(row) / Vectors.sum(counts.data()) + gap;
            // The first level is on top.
            double[] tops = Vectors.of(parts + 1, j -> Vectors.sum(row, parts - j, parts) / Vectors.sum(row));
            if (i == 0) Arrays.setAll(labelHeights, j -> (tops[parts - j] + tops[parts - j - 1]) / 2);
            plot.with("col", style.or("col", Styles.text(ColourFunctions.greys(parts, 0.3, 0.9, 2.2))))
                    .with("xpd", Lgl.TRUE)
                    .rectangles(
                            new double[] {edges[i]},
                            Arrays.copyOf(tops, parts),
                            new double[] {edges[i + 1] - gap},
                            Arrays.copyOfRange(tops, 1, parts + 1));
        }
        if (plot.hasAxes()) {
            Plot names = plot.plain().with("tick", Lgl.FALSE);
            if (breaks != null) {
                plot.plain().axis(1, edges, breaks);
            } else {
                names.axis(
                        1,
                        Vectors.of(bars, i -> (edges[i] + edges[i + 1] - gap) / 2),
                        style.or("xaxlabels", Str.labels(table.dimnames(0))));
            }
            names.axis(2, labelHeights, style.or("yaxlabels", Str.labels(table.dimnames(1))));
            plot.plain().axis(4);
        }
        plot.titles();
        return context.invisible(table);
    }
}
