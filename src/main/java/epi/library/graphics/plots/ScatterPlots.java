package epi.library.graphics.plots;

import epi.draw.Colours;
import epi.draw.Pen;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Param;
import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.graphics.Axes;
import epi.library.graphics.FormulaData;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.graphics.Xy;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code plot} and its methods for plain data, curves and matrices. */
public final class ScatterPlots {
    private ScatterPlots() {}

    @Builtin(
            name = "base::plot",
            args =
                    "x, y = NULL, type = 'p', xlim = NULL, ylim = NULL, log = '', main = NULL, sub = NULL, xlab = NULL, ylab = NULL, ann = par('ann'), axes = TRUE, frame.plot = axes, "
                            + "panel.first = NULL, panel.last = NULL, asp = NA, xgap.axis = NA, ygap.axis = NA, ...",
            generic = true,
            help = "Draws a scatter plot or a line plot.")
    static void plot(Context context, Value x, @Nullable Value y, Dots rest) {
        draw(Plot.checked(context, rest), Xy.of(context, x, y));
    }

    public static void draw(Plot given, Xy xy) {
        Plot plot = given.orElse("xlab", xy.xLabel()).orElse("ylab", xy.yLabel());
        plot.start(Xy.limits(plot, xy.x(), 'x'), Xy.limits(plot, xy.y(), 'y'));
        // These two arguments draw when they are evaluated.
        plot.style().get("panel.first");
        plot.xy(xy.x(), xy.y(), plot.style().text("type", "p"));
        plot.style().get("panel.last");
        if (plot.hasAxes()) {
            Axes.forData(plot.plain().using("gap.axis", "xgap.axis"), 1, xy.xData());
            Axes.forData(plot.plain().using("gap.axis", "ygap.axis"), 2, xy.yData());
        }
        plot.finish();
    }

    @Builtin(
            name = "plot.formula",
            args = "formula, data = parent.frame(), ..., subset, ~ask",
            help = "Plots the response against each term of a formula.")
    static Value formula(Context context, Call formula, Dots rest) {
        FormulaData data = FormulaData.of(context, formula, new Named(rest));
        Named style = data.style(rest);
        FormulaData.Variable response = data.response();
        if (response == null || data.terms().isEmpty()) {
            return frame(context, columns(response == null ? data.terms() : List.of(response)), style.dots());
        }
        Value result = Null.VALUE;
        for (FormulaData.Variable term : data.terms()) result = pair(context, term, response, style);
        return context.invisible(result);
    }

    static Lst columns(List<FormulaData.Variable> variables) {
        Lst.Builder columns = Lst.builder();
        variables.forEach(variable -> columns.add(variable.label(), variable.values()));
        return columns.frame();
    }

    private static Value pair(Context context, FormulaData.Variable x, FormulaData.Variable y, Named style) {
        Dots labelled =
                style.orElse("xlab", x.label()).orElse("ylab", y.label()).dots();
        return context.invoke(
                y.values().isFactor() && !x.values().isFactor() ? "spineplot" : "plot",
                Dots.of(x.values(), y.values()).and(labelled));
    }

    @Builtin(
            name = "plot.data.frame",
            args = "x, ...",
            help = "Plots one column, two against each other, or all pairs.")
    static Value frame(Context context, Lst x, Dots rest) {
        if (x.length() == 2) {
            context.invoke(
                    "plot",
                    Dots.of(x.get(0), x.get(1))
                            .and(new Named(rest)
                                    .orElse("xlab", x.name(0))
                                    .orElse("ylab", x.name(1))
                                    .dots()));
        } else if (x.length() == 1) {
            context.invoke(
                    x.get(0).isFactor() ? "plot" : "stripchart",
                    Dots.of(x.get(0)).and(rest));
        } else {
            context.invoke(
                    "pairs",
                    Dots.of(x.map(column -> column instanceof Str ? context.factor(column) : column))
                            .and(rest));
        }
        return context.invisible(Null.VALUE);
    }

    @Builtin(
            name = "plot.factor",
            args = "x, y, ...",
            help = "A bar plot of a factor, or box plots or a spine plot of y by it.")
    static Value factor(Context context, Vector given, @Nullable Vector y, Dots rest) {
        Int x = context.factor(given);
        if (y == null) {
            return context.invisible(context.invoke(
                    "barplot",
                    Dots.of(Int.of(Factors.counts(x)).withNames(Factors.levels(x)))
                            .and(rest)));
        }
        Dots style = new Named(rest).orElse("xlab", "x").orElse("ylab", "y").dots();
        if (y.isFactor()) {
            return context.invisible(context.invoke("spineplot", Dots.of(x, y).and(style)));
        }
        if (y instanceof Str) throw new EpiError("'y' must be numeric or a factor, not text");
        if (x.length() != y.length()) throw new EpiError("'x' and 'y' lengths differ");
        FormulaData data = new FormulaData(
                context,
                context.env(),
                new FormulaData.Variable("y", y),
                List.of(new FormulaData.Variable("x", x)),
                null,
                x.length(),
                false);
        return context.invisible(
                context.invoke("boxplot", Dots.of(data.groups("", false, false)).and(style)));
    }

    @Builtin(
            name = "plot.table",
            args = "x, type = 'h', ylim = c(0, max(x)), lwd = 2, xlab = NULL, ylab = NULL, frame.plot = is.num, ...",
            help = "Spikes for a one-way table, or a mosaic.")
    static void table(Context context, Vector x, Named style) {
        if (Objects.requireNonNullElse(x.dim(), new int[1]).length > 1) {
            context.invoke(
                    "mosaicplot",
                    style.without("type", "lwd")
                            .orElse("main", context.label("x"))
                            .after(x));
            return;
        }
        String[] names = x.names();
        boolean numeric = names != null && Vectors.allFinite(Str.of(names).doubles());
        double[] at = positions(x);
        String[] variable = x.dimensionNames();
        Plot plot = Plot.of(context, style)
                .orElse("xlab", variable == null ? "" : variable[0])
                .orElse("ylab", context.label("x"));
        draw(
                plot.styled(plot.style().orElse("frame.plot", Lgl.of(numeric)))
                        .orElse("ylim", 0, Vectors.finiteRange(x.doubles())[1])
                        .with("xaxt", "n"),
                new Xy(Dbl.of(at), x, "", ""));
        if (plot.hasAxes()) plot.plain().axis(1, at, Str.labels(names));
    }

    private static double[] positions(Vector table) {
        String[] names = table.names();
        return names != null && Vectors.allFinite(Str.of(names).doubles())
                ? Str.of(names).doubles()
                : Int.range(1, table.length()).doubles();
    }

    @Builtin(
            name = {"lines.table", "points.table"},
            args = "x, y = NULL, type = 'h', lwd = 2, ...",
            help = "Adds the spikes of a one-way table.")
    static void addTable(Context context, Vector x, @Nullable Vector y, String type, Dots rest) {
        Plot.checked(context, rest).xy(y == null ? positions(x) : x.doubles(), (y == null ? x : y).doubles(), type);
    }

    @Builtin(
            name = "plot.function",
            args = "x, y = 0, to = 1, from = y, xlim = NULL, ylab = NULL, ...",
            help = "Draws the curve of a function.")
    static Value function(Context context, Function f, Named rest) {
        Named style = rest.orElse("ylab", context.label("x"));
        style = (context.has("y") ? style.orElse("from", style.get("y")) : style).without("y");
        return trace(Plot.of(context, context.has("to") ? style : style.without("to")), x -> context.invoke(f, x));
    }

    @Builtin(
            name = "curve",
            args =
                    "expr, from = NULL, to = NULL, n = 101, add = FALSE, type = 'l', xname = 'x', xlab = xname, ylab = NULL, log = NULL, xlim = NULL, ...",
            help = "Draws the curve of an expression in x, or of a function.")
    static Value curve(Context context, Lazy expr, Dots rest) {
        String name = new Named(rest).text("xname", "x");
        Value body = expr.expr() instanceof Symbol ? Call.of(expr.expr(), Dots.of(Symbol.of(name))) : expr.expr();
        if (!mentions(body, Symbol.of(name))) {
            throw new EpiError("'expr' must be a function, or a call or an expression containing '" + name + "'");
        }
        return trace(
                Plot.checked(context, rest).orElse("xlab", name).orElse("ylab", Deparser.line(body)),
                x -> context.eval(body, Env.of(Lst.single(name, x), expr.env())));
    }

    private static boolean mentions(Value expr, Symbol name) {
        return expr == name || (expr instanceof Call call && Items.any(call.args(), part -> mentions(part, name)));
    }

    private static Value trace(Plot plot, UnaryOperator<Value> function) {
        Named style = plot.style();
        boolean add = style.numbers("add", 0)[0] != 0 && plot.canvas().started();
        if (style.number("add", 0) != 0) plot.brush();
        Scale scale = plot.canvas().xScale();
        double[] shown = {scale.at(0), scale.at(1)};
        double[] limits = style.numbers(
                "xlim",
                !add
                        ? new double[] {0, 1}
                        : plot.par().text(Param.XAXS).equals("r")
                                ? new double[] {scale.at(1 / 27.0), scale.at(26 / 27.0)}
                                : shown);
        double from = style.number("from", limits[0]);
        double to = style.number("to", limits[limits.length - 1]);
        boolean log = style.has("log") ? plot.isLog('x') : add && scale.log();
        if (log && (from <= 0 || to <= 0)) throw new EpiError("'from' and 'to' must be > 0 with log=\"x\"");
        int last = style.integer("n", 101) - 1;
        Dbl x = Dbl.tabulate(last + 1, i -> {
            if (i == 0) return from;
            if (i == last) return to;
            if (log) return Math.exp(Math.log(from) + i * Math.log(to / from) / last);
            return from + i * ((to - from) / last);
        });
        Vector y = function.apply(x).asVector();
        if (y.length() != x.length()) throw new EpiError("'expr' did not evaluate to an object of length 'n'");
        if (add) {
            plot.xy(x.data(), y.doubles(), style.text("type", "l"));
        } else {
            draw(plot.orElse("type", "l"), new Xy(x, y, "x", ""));
        }
        return plot.context().invisible(Lst.builder().add("x", x).add("y", y).build());
    }

    @Builtin(
            name = {"matplot", "matpoints"},
            args =
                    "x, y, type = 'p', lty = 1:5, lwd = 1, lend = par('lend'), pch = NULL, col = 1:6, cex = NULL, bg = NA, xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL, "
                            + "log = '', ..., add = FALSE, ~verbose",
            help = "Plots the columns of one matrix against those of another.")
    static void matplot(Context context, @Nullable Vector givenX, @Nullable Vector givenY, Dots rest) {
        Vector y = matrix(context, givenY != null ? givenY : Null.or(givenX).asVector());
        boolean both = givenX != null && givenY != null;
        Vector x = givenX != null && givenY != null ? matrix(context, givenX) : Int.range(1, y.nrow());
        if (x.nrow() != y.nrow()) throw new EpiError("'x' and 'y' must have same number of rows");
        if (x.ncol() > 1 && y.ncol() > 1 && x.ncol() != y.ncol()) {
            throw new EpiError("'x' and 'y' must have only 1 or the same number of columns");
        }
        Plot plot = Plot.checked(context, rest);
        if (context.name().equals("matplot") && !plot.style().flag("add", false)) {
            draw(
                    plot.with("type", "n")
                            .orElse("xlim", Xy.limits(plot, x.doubles(), 'x'))
                            .orElse("ylim", Xy.limits(plot, y.doubles(), 'y')),
                    new Xy(
                            Frames.rowsOf(x, new int[0]),
                            Dbl.of(),
                            both ? context.label("x") : "",
                            context.label(givenY != null ? "y" : "x")));
        }
        String[] types = letters(plot.style().or("type", Str.of("p")));
        Value symbols = plot.style().or("pch", Str.of("1234567890abcdefghijklmnopqrstuvwxyz"));
        Plot series = plot.with("pch", symbols instanceof Str ? Str.of(letters(symbols)) : symbols);
        for (int j = 0; j < Math.max(x.ncol(), y.ncol()); j++) {
            series.nth(j)
                    .xy(
                            Frames.column(x, j % x.ncol()).doubles(),
                            Frames.column(y, j % y.ncol()).doubles(),
                            types[j % types.length]);
        }
    }

    @Builtin(
            name = "matlines",
            args = "x, y, type = 'l', lty = 1:5, lwd = 1, pch = NULL, col = 1:6, ...",
            help = "Adds a line for each column of a matrix.")
    static void matlines(Context context, @Nullable Vector x, @Nullable Vector y, Dots rest) {
        matplot(context, x, y, rest);
    }

    private static Vector matrix(Context context, Vector x) {
        return x.isFrame() ? context.invoke("as.matrix", x).asVector() : x;
    }

    /** One string stands for its characters. */
    private static String[] letters(Value texts) {
        String[] all = texts.strings();
        return all.length == 1 && all[0] != null && all[0].length() > 1
                ? all[0].codePoints().mapToObj(Character::toString).toArray(String[]::new)
                : all;
    }

    @Builtin(
            name = "grDevices::xy.coords",
            args = "x, y = NULL, xlab = NULL, ylab = NULL, !log = NULL, !recycle = FALSE, setLab = TRUE",
            help = "The two coordinates that plot() would take from its arguments.")
    static Value coordinates(
            Context context, Value x, @Nullable Value y, Value xLabel, Value yLabel, boolean setLabels) {
        Xy xy = Xy.of(context, x, y);
        boolean labelled = setLabels && y == null;
        boolean indexed = xy.xLabel().equals("Index");
        if (labelled && !indexed) xy = Xy.single(context, x, yLabel instanceof Str name ? name.text(0) : "");
        return Lst.builder()
                .add("x", xy.x())
                .add("y", xy.y())
                .add("xlab", labelled ? Str.of(xy.xLabel()) : xLabel)
                .add("ylab", labelled && !indexed ? Str.of(xy.yLabel()) : yLabel)
                .build();
    }

    @Builtin(
            name = "sunflowerplot",
            args =
                    "x, y = NULL, number, !digits = 6L, add = FALSE, pch = 16, size = 1/8, seg.col = 2, seg.lwd = 1.5, !rotate = FALSE, !cex.fact = 1.5, ...",
            help = "A scatter plot with a petal for each of the points that coincide.")
    static void sunflowers(Context context, Value x, @Nullable Value y, Dots rest) {
        Xy xy = Xy.of(context, x, y);
        Plot plot = Plot.checked(context, rest);
        if (plot.style().flag("add", false)) {
            plot.points(xy.x(), xy.y());
        } else {
            draw(plot, xy);
        }
        Groups spots = Groups.ofRows(List.of(xy.xData(), xy.yData()), xy.x().length);
        Pen pen = plot.using("lwd", "seg.lwd").pens("seg.col", Colours.BLACK).apply(0);
        double length = plot.style().number("size", 0) * Canvas.INCH;
        double[] across = plot.canvas().x(xy.x());
        double[] up = plot.canvas().y(xy.y());
        for (int[] same : spots.members()) {
            double petals =
                    Vectors.sum(same.length, k -> Styles.cycled(plot.style().numbers("number", 1), same[k]));
            for (int k = 0; petals > 1 && k < petals; k++) {
                double angle = 2 * Math.PI * k / petals;
                plot.brush()
                        .line(
                                across[same[0]],
                                up[same[0]],
                                across[same[0]] + length * Math.sin(angle),
                                up[same[0]] + length * Math.cos(angle),
                                pen);
            }
        }
    }
}
