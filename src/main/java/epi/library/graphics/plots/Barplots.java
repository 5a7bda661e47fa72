package epi.library.graphics.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.FormulaData;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.grdevices.ColourFunctions;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** Bar plots. */
final class Barplots {
    private final Plot plot;
    private final Named style;
    private final Vector height;
    private final boolean single;
    private final boolean beside;
    private final int rows;
    /** The centre and width of each bar, or of each stack. */
    private final double[] centres;

    private final double[] widths;

    private Barplots(Plot plot, Vector height) {
        this.plot = plot;
        this.style = plot.style();
        this.height = height;
        single = !height.isMatrix();
        beside = single || style.flag("beside", false);
        rows = height.nrow();
        int count = beside ? height.length() : height.ncol();
        double[] given = style.numbers("width", 1);
        double[] space = style.numbers("space", beside && !single ? new double[] {0, 1} : new double[] {0.2});
        double unit = Vectors.mean(given);
        widths = Vectors.of(count, i -> Styles.cycled(given, beside ? i % rows : i));
        centres = new double[count];
        double edge = 0;
        for (int i = 0; i < count; i++) {
            edge += unit
                            * (beside && !single && space.length == 2
                                    ? space[i % rows == 0 ? 1 : 0]
                                    : Styles.cycled(space, i))
                    + widths[i];
            centres[i] = edge - widths[i] / 2;
        }
    }

    @Builtin(
            name = "barplot",
            args =
                    "height, width = 1, space = NULL, names.arg = NULL, legend.text = NULL, beside = FALSE, horiz = FALSE, density = NULL, angle = 45, col = NULL, border = par('fg'), "
                            + "main = NULL, sub = NULL, xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL, xpd = TRUE, log = '', axes = TRUE, axisnames = TRUE, cex.axis = par('cex.axis'), cex.names = par('cex.axis'), "
                            + "~inside, plot = TRUE, axis.lty = 0, offset = 0, add = FALSE, ann = !add && par('ann'), args.legend = NULL, ...",
            generic = true,
            help = "Draws bars, stacked or side by side, and gives their midpoints.")
    static Value barplot(Context context, Value height, Dots rest) {
        if (!height.isAtomic()
                || height.isFactor()
                || height instanceof Str
                || Objects.requireNonNullElse(height.dim(), new int[0]).length > 2) {
            throw new EpiError("'height' must be a vector or a matrix\nIt must be numeric, and is " + height.describe()
                    + "; table() counts categories");
        }
        Barplots bars = new Barplots(Plot.checked(context, rest), height.asVector());
        Vector midpoints = bars.beside
                ? Dbl.of(bars.centres).withDim(bars.rows, height.asVector().ncol())
                : Dbl.of(bars.centres);
        if (!bars.style.flag("plot", true)) return midpoints;
        bars.draw();
        return context.invisible(midpoints);
    }

    private void draw() {
        boolean horizontal = style.flag("horiz", false);
        boolean log = plot.isLog(horizontal ? 'x' : 'y');
        double[] values = height.doubles();
        double[] offsets = style.numbers("offset", 0);
        if (log && Vectors.any(values, value -> value + offsets[0] <= 0)) {
            throw new EpiError("log scale error: at least one 'height + offset' value <= 0");
        }
        double floor = log ? style.numbers(horizontal ? "xlim" : "ylim", 0.9 * Vectors.finiteRange(values)[0])[0] : 0;
        double[] from = new double[values.length];
        double[] to = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            double offset = Styles.cycled(offsets, bar(i));
            boolean first = beside || i % rows == 0;
            from[i] = first ? floor + offset : to[i - 1];
            to[i] = (first ? offset : to[i - 1]) + values[i];
        }
        double[] low = Vectors.of(values.length, i -> centres[bar(i)] - widths[bar(i)] / 2);
        double[] high = Vectors.of(values.length, i -> low[i] + widths[bar(i)]);
        double[] along = Vectors.finiteRange(low, high);
        double[] across = Vectors.finiteRange(
                to,
                log
                        ? from
                        : Vectors.of(
                                to.length,
                                i -> Styles.cycled(offsets, bar(i)) - 0.01 * (to[i] - Styles.cycled(offsets, bar(i)))));
        if (!style.flag("add", false)) {
            plot.orElse(horizontal ? "xaxs" : "yaxs", "i")
                    .start(horizontal ? across : along, horizontal ? along : across);
        }
        Vector colours = style.or(
                        "col", single ? Str.of("grey") : Styles.text(ColourFunctions.greys(rows, 0.3, 0.9, 2.2)))
                .asVector();
        Plot filled = plot.with("col", beside || colours.length() == 0 ? colours : colours.recycled(rows))
                .with("lwd", (Value) null)
                .with("lty", (Value) null);
        if (horizontal) {
            filled.rectangles(from, low, to, high);
        } else {
            filled.rectangles(low, from, high, to);
        }
        if (style.flag("axisnames", true)) names(horizontal ? 2 : 1);
        legend(colours, horizontal);
        if (!style.flag("add", false)) plot.titles();
        if (plot.hasAxes()) plot.plain().axis(horizontal ? 1 : 2);
    }

    private int bar(int cell) {
        return beside ? cell : cell / rows;
    }

    private void names(int side) {
        Value names = style.or("names.arg", Str.labels(single ? height.names() : height.dimnames(1)));
        if (names.isNull()) return;
        if (names.length() != centres.length && names.length() != height.ncol()) {
            throw new EpiError("incorrect number of names");
        }
        double[] at = names.length() == centres.length
                ? centres
                : Vectors.of(height.ncol(), j -> Vectors.sum(centres, j * rows, (j + 1) * rows) / rows);
        plot.plain()
                .using("cex.axis", "cex.names")
                .using("lty", "axis.lty")
                .axis(side, at, names instanceof Lgl flags ? Str.of(flags.strings()) : names);
    }

    private void legend(Vector colours, boolean horizontal) {
        Value texts = style.or("legend.text", Lgl.FALSE);
        if (texts instanceof Lgl) {
            texts = style.flag("legend.text", false) ? Str.labels(height.dimnames(0)) : Null.VALUE;
        }
        if (texts.length() == 0) return;
        int count = texts.length();
        // The keys come in the order in which the bars are seen.
        int[] order = Positions.of(count, i -> horizontal == beside ? count - 1 - i : i);
        UnaryOperator<Value> ordered = keys ->
                keys.length() == 0 ? keys : keys.asVector().recycled(count).select(order);
        Named own = Named.of(style.or("args.legend", Null.VALUE).asList());
        if (own.unnamed().size() > 0) {
            own = own.without("").with("x", own.unnamed().get(0));
        }
        Named legend = own.orElse("legend", ordered.apply(texts))
                .orElse("fill", ordered.apply(colours))
                .orElse("density", ordered.apply(style.or("density", Null.VALUE)))
                .orElse("angle", ordered.apply(style.or("angle", Dbl.of(45))))
                .orElse("xjust", 1)
                .orElse("xpd", Lgl.TRUE);
        plot.context()
                .invoke(
                        "legend",
                        (own.has("x") ? legend : legend.with("x", "topright").orElse("inset", 0.02)).dots());
    }

    @Builtin(
            name = "barplot.formula",
            args = "formula, data, subset, na.action, horiz = FALSE, xlab = NULL, ylab = NULL, ...",
            help = "Draws bars of a response by one or two factors.")
    static Value formula(Context context, Call formula, Named rest) {
        FormulaData data = FormulaData.of(context, formula, rest)
                .after(Objects.requireNonNullElse(rest.given("na.action"), context.option("na.action")));
        Vector y = data.requiredResponse().values();
        if (data.terms().isEmpty() || data.terms().size() > (y.isMatrix() ? 1 : 2)) {
            throw new EpiError("the formula must have one or two factors on the right");
        }
        FormulaData.Variable last = data.terms().get(data.terms().size() - 1);
        Int columns = context.factor(last.values());
        Int parts =
                data.terms().size() == 2 ? context.factor(data.terms().get(0).values()) : null;
        String[] partNames = parts != null ? Factors.levels(parts) : y.dimnames(1);
        int rows = parts != null ? Factors.levels(parts).length : y.ncol();
        double[] heights = new double[rows * Factors.levels(columns).length];
        BitSet seen = new BitSet();
        double[] values = y.doubles();
        for (int k = 0; k < values.length; k++) {
            int i = k % y.nrow();
            if (columns.isNa(i) || (parts != null && parts.isNa(i))) continue;
            int cell = (columns.get(i) - 1) * rows + (parts != null ? parts.get(i) - 1 : k / y.nrow());
            if (seen.get(cell)) throw new EpiError("duplicated categorical values - use another formula or subset");
            seen.set(cell);
            heights[cell] = values[k];
        }
        boolean horizontal = rest.flag("horiz", false);
        Named style = rest.without("data", "subset", "na.action")
                .orElse(horizontal ? "ylab" : "xlab", last.label())
                .orElse(horizontal ? "xlab" : "ylab", data.requiredResponse().label());
        Vector table = rows == 1
                ? Dbl.named(heights, Factors.levels(columns))
                : Dbl.of(heights).asMatrix(rows, heights.length / rows, partNames, Factors.levels(columns));
        return context.passThrough(context.invoke("barplot", style.after(table)));
    }
}
