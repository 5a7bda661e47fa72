package epi.library.graphics;

import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Canvas;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.Par;
import epi.draw.Param;
import epi.draw.Regions;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Matrices of scatter plots. */
final class Pairs {
    private static final String[] OWN = {
        "labels",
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
            args = "formula, data = NULL, ..., subset, ~na.action",
            help = "A scatter plot of each pair of the variables in a formula.")
    static void formula(Context context, Call formula, Dots rest) {
        FormulaData data = FormulaData.of(context, formula, new Named(rest));
        context.invoke(
                "pairs",
                Dots.of(ScatterPlots.columns(Stream.concat(Stream.ofNullable(data.response()), data.terms().stream())
                                .toList()))
                        .and(data.style(rest).dots()));
    }

    @Builtin(
            name = "pairs",
            args =
                    "x, labels, panel = points, ..., lower.panel = panel, upper.panel = panel, diag.panel = NULL, cex.labels = NULL, font.labels = 1, row1attop = TRUE, gap = 1, log = ''",
            generic = true,
            help = "A scatter plot of each pair of columns.")
    static void pairs(Context context, Vector x, Dots rest) {
        int count = x.ncol();
        if (count < 2) throw new EpiError("only one column in the argument to 'pairs'");
        List<Vector> columns = IntStream.range(0, count)
                .mapToObj(j -> x.isFrame() ? x.element(j).asVector() : Frames.column(x, j))
                .toList();
        if (columns.stream().anyMatch(column -> column instanceof Str || column instanceof Lst))
            throw new EpiError("non-numeric argument to 'pairs'");
        Plot plot = Plot.of(context, new Named(rest));
        Named style = plot.style();
        String[] names = x.isFrame() ? x.names() : x.dimnames(1);
        List<Label> labels = PlotMath.labels(
                context, style.or("labels", Str.tabulate(count, j -> names == null ? "var " + (j + 1) : names[j])));
        Canvas canvas = plot.canvas();
        Regions before = canvas.regions();
        Par par = canvas.par();
        try {
            canvas.setLayout(epi.draw.Layout.grid(count, count, true));
            canvas.setRegions(canvas.regions()
                    .withMargins(Regions.Margins.lines(Vectors.filled(4, style.number("gap", 1) / 2)))
                    .withOuter(Regions.Margins.lines(style.numbers("oma", 4, 4, style.has("main") ? 6 : 4, 4))));
            for (int cell = 0; cell < count * count; cell++) panel(plot, columns, labels, cell / count, cell % count);
            if (style.has("main"))
                Margins.text(
                        plot.plain()
                                .with("outer", Lgl.TRUE)
                                .with("line", 3)
                                .with("font", 2)
                                .with("cex", plot.par().number(Param.CEX_MAIN)),
                        style.required("main"));
        } finally {
            canvas.setPar(par);
            canvas.setRegions(before.withLayout(before.layout()));
        }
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
        if (panel != null)
            plot.context()
                    .invoke(
                            plot.context().function(panel),
                            (i == j ? Dots.of(x) : Dots.of(x, y))
                                    .and(style.without(OWN).dots()));
        if (i == j && !labels.isEmpty()) {
            Box box = plot.canvas().plot();
            Font font = plot.par().font().withFace(style.integer("font.labels", 1));
            double widest = labels.stream()
                    .mapToDouble(label -> label.set(font).width())
                    .max()
                    .orElse(1);
            plot.brush()
                    .label(
                            box.x(0.5),
                            box.y(panel == null ? 0.5 : 5.0 / 6),
                            labels.get(i % labels.size()),
                            font.scaled(style.number("cex.labels", Math.min(2, 0.9 * box.width() / widest))),
                            plot.par().colour(Param.COL),
                            Brush.Placing.CENTRED);
        }
    }
}
