package epi.library.graphics.plots;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.FigureLayout;
import epi.draw.canvas.Param;
import epi.draw.canvas.Regions;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.FormulaData;
import epi.library.graphics.MarginText;
import epi.library.graphics.Panels;
import epi.library.graphics.Plot;
import epi.library.graphics.PlotMath;
import epi.library.graphics.Xy;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Matrices of scatter plots: of each pair of variables, or of one pair in groups. */
final class Pairs {
    private static final String[] OWN = {
        "labels",
        "text.panel",
        "label.pos",
        "line.main",
        "panel",
        "lower.panel",
        "upper.panel",
        "diag.panel",
        "cex.labels",
        "font.labels",
        "row1attop",
        "gap",
        "main",
        "oma",
        "log",
        "xlim",
        "ylim"
    };

    private Pairs() {}

    @Builtin(
            name = "pairs.formula",
            args = "formula, data = NULL, ..., subset, na.action",
            help = "A scatter plot of each pair of the variables in a formula.")
    static void formula(Context context, Call formula, Dots rest) {
        FormulaData data = FormulaData.of(context, formula, new Named(rest)).after(new Named(rest).given("na.action"));
        context.invoke(
                "pairs",
                data.style(rest)
                        .after(ScatterPlots.columns(
                                Stream.concat(Stream.ofNullable(data.response()), data.terms().stream())
                                        .toList())));
    }

    @Builtin(
            name = "pairs",
            args =
                    "x, labels, panel = points, ..., !horInd, !verInd, text.panel, label.pos, line.main = 3, !horOdd, !verOdd, lower.panel = panel, upper.panel = panel, diag.panel = NULL, cex.labels = NULL, font.labels = 1, row1attop = TRUE, gap = 1, log = ''",
            generic = true,
            help = "A scatter plot of each pair of columns.")
    static void pairs(Context context, Vector x, Dots rest) {
        int count = x.ncol();
        if (count < 2) throw new EpiError("only one column in the argument to 'pairs'");
        List<Vector> columns =
                Positions.each(count, j -> x.isFrame() ? x.element(j).asVector() : Frames.column(x, j));
        if (Items.any(columns, column -> column instanceof Str || column instanceof Lst)) {
            throw new EpiError("non-numeric argument to 'pairs'");
        }
        Plot plot = Plot.of(context, new Named(rest));
        Named style = plot.style();
        String[] names = x.isFrame() ? x.names() : x.dimnames(1);
        List<Label> labels = PlotMath.labels(
                context, style.or("labels", Str.tabulate(count, j -> names == null ? "var " + (j + 1) : names[j])));
        Canvas canvas = plot.canvas();
        Panels.keepingLayout(canvas, () -> {
            canvas.setLayout(FigureLayout.grid(count, count, true));
            canvas.setRegions(canvas.regions()
                    .withMargins(Regions.Margins.lines(Vectors.filled(4, style.number("gap", 1) / 2)))
                    .withOuter(Regions.Margins.lines(style.numbers("oma", 4, 4, style.has("main") ? 6 : 4, 4))));
            for (int cell = 0; cell < count * count; cell++) panel(plot, columns, labels, cell / count, cell % count);
            if (style.has("main")) {
                MarginText.text(
                        plot.plain()
                                .with("outer", Lgl.TRUE)
                                .with("line", style.number("line.main", 3))
                                .with("font", 2)
                                .with("cex", plot.par().number(Param.CEX_MAIN)),
                        style.required("main"));
            }
        });
    }

    private static void panel(Plot plot, List<Vector> columns, List<Label> labels, int row, int j) {
        Named style = plot.style();
        int last = columns.size() - 1;
        int i = style.flag("row1attop", true) ? row : last - row;
        Dbl x = Dbl.of(columns.get(j).doubles());
        Dbl y = Dbl.of(columns.get(i).doubles());
        plot.start(Xy.limits(plot, x.data(), 'x'), Xy.limits(plot, y.data(), 'y'));
        String name = i == j ? "diag.panel" : i < j ? "upper.panel" : "lower.panel";
        Value panel = i == j || plot.context().has(name) ? style.get(name) : style.or("panel", Str.of("points"));
        if (panel == null && i != j) return;
        Plot frame = plot.plain().with("xpd", Lgl.NA);
        frame.box();
        if (row == 0 && j % 2 == 1) frame.axis(3);
        if (row == last && j % 2 == 0) frame.axis(1);
        if (j == 0 && row % 2 == 1) frame.axis(2);
        if (j == last && row % 2 == 0) frame.axis(4);
        if (panel != null) {
            plot.context()
                    .invoke(
                            plot.context().function(panel),
                            (i == j ? Dots.of(x) : Dots.of(x, y))
                                    .and(style.without(OWN).dots()));
        }
        if (i == j && style.has("text.panel")) throw new EpiError("pairs() in epi takes only NULL for 'text.panel'");
        if (i == j && !labels.isEmpty() && !plot.context().has("text.panel")) {
            Box box = plot.canvas().plot();
            Font font = plot.par().font().withFace(style.integer("font.labels", 1));
            double widest = Items.greatest(labels, label -> label.set(font).width(), 1);
            plot.brush()
                    .label(
                            box.x(0.5),
                            box.y(style.number("label.pos", panel == null ? 0.5 : 5.0 / 6)),
                            labels.get(i % labels.size()),
                            font.scaled(style.number("cex.labels", Math.min(2, 0.9 * box.width() / widest))),
                            plot.par().colour(Param.COL),
                            Brush.Placing.CENTRED);
        }
    }

    /** The rows in each level or interval of a conditioning variable, by label. */
    private static Map<String, IntPredicate> conditions(Context context, FormulaData.Variable given, Named style) {
        Map<String, IntPredicate> groups = new LinkedHashMap<>();
        if (given.values().isNumeric()) {
            double[] x = given.values().doubles();
            double[] sorted = Vectors.sorted(Vectors.filter(x, Double::isFinite));
            int number = style.integer("number", 6);
            double overlap = style.number("overlap", 0.5);
            double size = sorted.length / (number * (1 - overlap) + overlap);
            for (int k = 0; k < number && sorted.length > 0; k++) {
                double low = sorted[Math.min(sorted.length - 1, (int) Math.rint(k * (1 - overlap) * size))];
                double high = sorted[Math.max(0, (int) Math.rint(k * (1 - overlap) * size + size) - 1)];
                groups.put(
                        given.label() + ": " + Digits.text(low, 4, 0)
                                + (low == high ? "" : " to " + Digits.text(high, 4, 0)),
                        i -> x[i] >= low && x[i] <= high);
            }
        } else {
            Int factor = context.factor(given.values());
            String[] levels = Factors.levels(factor);
            IntStream.range(0, levels.length)
                    .forEach(k -> groups.put(given.label() + ": " + levels[k], i -> factor.get(i) == k + 1));
        }
        return groups;
    }

    @Builtin(
            name = "coplot",
            args =
                    "formula, data, !given.values, !subscripts = FALSE, !axlabels, ~bar.bg, panel = points, rows, columns, ~show.given, number = 6, overlap = 0.5, ...",
            help = "Plots y against x in each level or interval of one or two variables.")
    static void coplot(Context context, Call formula, Dots rest) {
        Function panel = context.function(new Named(rest).or("panel", Str.of("points")));
        if (formula.size() != 2
                || !(formula.arg(1) instanceof Call right
                        && right.functionName().equals("|"))) {
            throw new EpiError("invalid conditioning formula\nIt must be like y ~ x | a, or y ~ x | a * b");
        }
        FormulaData data =
                FormulaData.of(context, formula.withArgs(formula.arg(0), Call.of("+", right.args())), new Named(rest));
        Named style = data.style(rest);
        if (data.terms().size() < 2 || data.terms().size() > 3) throw new EpiError("invalid conditioning formula");
        Map<String, IntPredicate> first = conditions(context, data.terms().get(1), style);
        Map<String, IntPredicate> second =
                data.terms().size() == 3 ? conditions(context, data.terms().get(2), style) : Map.of("", i -> true);
        int count = first.size() * second.size();
        int columns = second.size() > 1
                ? first.size()
                : style.integer("columns", (int) Math.ceil(count / style.number("rows", Math.floor(Math.sqrt(count)))));
        Xy xy = new Xy(
                data.terms().get(0).values(),
                data.requiredResponse().values(),
                data.terms().get(0).label(),
                data.requiredResponse().label());
        int[] missing = Positions.where(
                xy.x().length,
                i -> xy.yData().isNa(i)
                        || Items.any(data.terms(), term -> term.values().isNa(i)));
        if (missing.length > 0) {
            context.out("\n Missing rows: "
                    + String.join(", ", Int.fromPositions(missing).strings()) + " \n");
        }
        Plot plot = Plot.of(context, style)
                .orElse("xlab", xy.xLabel())
                .orElse("ylab", xy.yLabel())
                .with("cex.main", 1)
                .with("font.main", 1);
        Panels.keepingLayout(plot.canvas(), () -> {
            plot.canvas().setLayout(FigureLayout.grid((count + columns - 1) / Math.max(1, columns), columns, true));
            plot.canvas().setRegions(plot.canvas().regions().withMargins(Regions.Margins.lines(4.1, 4.1, 2.6, 0.6)));
            second.forEach((outer, inOuter) -> first.forEach((inner, inInner) -> {
                int[] rows = Positions.where(xy.x().length, inOuter.and(inInner));
                plot.with("main", outer.isEmpty() ? inner : inner + "\n" + outer)
                        .frame(Vectors.finiteRange(xy.x()), Vectors.finiteRange(xy.y()));
                Lst own = style.only("col", "pch", "cex", "bg", "lwd", "type", "span")
                        .dots()
                        .toList()
                        .map(value -> value.length() == xy.x().length ? Frames.rowsOf(value.asVector(), rows) : value);
                if (rows.length > 0) {
                    context.invoke(
                            panel,
                            Dots.of(Dbl.of(xy.x()).select(rows), Dbl.of(xy.y()).select(rows))
                                    .and(Dots.fromList(own)));
                }
            }));
        });
    }
}
