package epi.library.graphics.plots;

import epi.draw.canvas.Canvas;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.FormulaData;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Box plots and strip charts. */
final class Boxplots {
    private Boxplots() {}

    @Builtin(
            name = "grDevices::boxplot.stats",
            args = "x, coef = 1.5, do.conf = TRUE, do.out = TRUE",
            help = "The hinges, whiskers, notches and outliers of a box plot.")
    static Lst statistics(Vector x, double reach, boolean withNotches, boolean withOutliers) {
        if (x instanceof Str || x instanceof Lst) throw new EpiError("a box plot needs numbers, not " + x.describe());
        if (reach < 0) throw new EpiError("'coef' must not be negative");
        double[] values = x.doubles();
        double[] sorted = Vectors.sorted(Vectors.present(values));
        int n = sorted.length;
        double hinge = Math.floor((n + 3) / 2.0) / 2;
        double[] five = DoubleStream.of(1, hinge, (n + 1) / 2.0, n + 1 - hinge, n)
                .map(depth -> n == 0
                        ? Na.DOUBLE
                        : (sorted[(int) Math.floor(depth) - 1] + sorted[(int) Math.ceil(depth) - 1]) / 2)
                .toArray();
        double spread = five[3] - five[1];
        DoublePredicate outside =
                value -> reach > 0 && (value < five[1] - reach * spread || value > five[3] + reach * spread);
        if (n > 0) {
            DoubleSummaryStatistics inside =
                    Arrays.stream(sorted).filter(outside.negate()).summaryStatistics();
            five[0] = inside.getMin();
            five[4] = inside.getMax();
        }
        double notch = 1.58 * spread / Math.sqrt(n);
        return Lst.builder()
                .add("stats", five)
                .add("n", n)
                .add("conf", withNotches ? Dbl.of(five[2] - notch, five[2] + notch) : null)
                .add(
                        "out",
                        Indexing.named(
                                x.withAttributes(x.attributes().only("names")),
                                Positions.where(withOutliers ? values.length : 0, i -> outside.test(values[i]))))
                .build();
    }

    @Builtin(
            name = "boxplot.formula",
            args = "formula, data = NULL, ..., subset, na.action, drop = FALSE, sep = '.', lex.order = FALSE",
            help = "Box plots of a response in groups.")
    static Value formula(Context context, Call formula, Named options) {
        FormulaData data = FormulaData.of(context, formula, options).after(options.given("na.action"));
        boolean horizontal = options.flag("horizontal", false);
        Named style = options.without("data", "subset", "na.action", "drop", "sep", "lex.order")
                .orElse(horizontal ? "ylab" : "xlab", data.termLabels())
                .orElse(horizontal ? "xlab" : "ylab", data.requiredResponse().label());
        return context.passThrough(context.invoke(
                "boxplot",
                style.after(data.groups(
                        options.text("sep", "."), options.flag("drop", false), options.flag("lex.order", false)))));
    }

    @Builtin(
            name = "boxplot",
            args =
                    "x, ..., range = 1.5, width = NULL, varwidth = FALSE, notch = FALSE, outline = TRUE, names, plot = TRUE, border = par('fg'), col = 'lightgray', log = '', pars = NULL, "
                            + "ann = !add, horizontal = FALSE, add = FALSE, at = NULL",
            generic = true,
            help = "Draws a box plot of each group, and gives their statistics.")
    static Value boxplot(Context context, Vector x, Named options) {
        Lst groups;
        if (x instanceof Lst list) {
            groups = list;
        } else if (x.isMatrix()) {
            groups = Frames.columns(x);
        } else {
            groups = Dots.of(x).and(options.unnamed()).toList();
        }
        int count = groups.length();
        if (count == 0) throw new EpiError("invalid first argument");
        List<Lst> each = Items.map(
                groups.data(), group -> statistics(group.asVector(), options.number("range", 1.5), true, true));
        java.util.function.Function<String, Vector> joined =
                field -> Combining.flatten(Lst.tabulate(count, k -> each.get(k).get(field)), false, true);
        Vector outliers = joined.apply("out");
        String[] names =
                groups.names() != null ? groups.names() : Int.range(1, count).strings();
        Lst result = Lst.builder()
                .add("stats", joined.apply("stats").withDim(5, count))
                .add("n", joined.apply("n").doubles())
                .add("conf", joined.apply("conf").withDim(2, count))
                .add("out", Dbl.named(outliers.doubles(), outliers.length() == 0 ? null : outliers.names()))
                .add(
                        "group",
                        IntStream.range(0, count)
                                .flatMap(k -> IntStream.range(
                                                0, each.get(k).get("out").length())
                                        .map(i -> k + 1))
                                .asDoubleStream()
                                .toArray())
                .add("names", options.or("names", Str.labels(names)))
                .build();
        if (!options.flag("plot", true)) return result;
        draw(
                context,
                result,
                options.orElse("boxfill", options.get("col")).without("").dots());
        return context.invisible(result);
    }

    @Builtin(
            name = "bxp",
            args =
                    "z, notch = FALSE, width = NULL, varwidth = FALSE, outline = TRUE, notch.frac = 0.5, log = '', border = par('fg'), pars = NULL, ...",
            help = "Draws box plots from their statistics.")
    static Value draw(Context context, Lst summary, Dots rest) {
        Named style = new Named(
                rest.and(Dots.fromList(new Named(rest).or("pars", Null.VALUE).asList())));
        Named z = Named.of(summary);
        double[] stats = z.numbers("stats");
        int count = stats.length / 5;
        double[] at = style.numbers("at", Int.range(1, count).doubles());
        if (at.length != count) throw new EpiError("'at' must have same length as 'z$n', i.e. " + count);
        boolean horizontal = style.flag("horizontal", false);
        boolean add = style.flag("add", false);
        double[] outliers = style.flag("outline", true) ? z.numbers("out") : new double[0];
        double[] notches = style.flag("notch", false) ? z.numbers("conf") : new double[0];
        Plot plot = Plot.of(context, style);
        if (!add) {
            // As in R, ylim is the range of the values whichever way the boxes lie.
            double[] along = style.numbers("xlim", Vectors.finiteRange(at)[0] - 0.5, Vectors.finiteRange(at)[1] + 0.5);
            double[] across = style.numbers("ylim", Vectors.finiteRange(stats, outliers, notches));
            plot.styled(style.without("xlim", "ylim")).start(horizontal ? across : along, horizontal ? along : across);
        }
        double[] widths = widths(style, at, z.numbers("n", 1));
        double[] groups = z.numbers("group");
        boolean overrun = false;
        for (int k = 0; k < count; k++) {
            int number = k + 1;
            double[] five = Arrays.copyOfRange(stats, 5 * k, 5 * k + 5);
            double[] notch = notches.length == 0
                    ? new double[] {five[2], five[2]}
                    : Arrays.copyOfRange(notches, 2 * k, 2 * k + 2);
            overrun |= notch[0] < five[1] || notch[1] > five[3];
            new OneBox(plot, k, at[k], widths[k] / 2, horizontal)
                    .draw(
                            five,
                            notch,
                            Vectors.select(outliers, Positions.where(outliers.length, i -> groups[i] == number)));
        }
        if (overrun) context.warn("some notches went outside hinges ('box'): maybe set notch=FALSE");
        if (plot.hasAxes()) {
            if (style.flag("show.names", count > 1)) {
                plot.plain()
                        .axis(
                                horizontal ? 2 : 1,
                                at,
                                z.has("names") ? z.required("names").asVector().recycled(count) : Lgl.TRUE);
            }
            plot.plain().axis(horizontal ? 1 : 2);
        }
        plot.styled(style.orElse("ann", add ? Lgl.FALSE : null)).finish();
        return context.invisible(Dbl.of(at));
    }

    private static double[] widths(Named style, double[] at, double[] sizes) {
        double[] sorted = Vectors.sorted(at);
        double gap = IntStream.range(1, at.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .filter(step -> step > 0)
                .min()
                .orElse(1);
        double[] full = style.numbers("boxwex", 0.8 * gap);
        double[] relative = style.numbers(
                "width", style.flag("varwidth", false) ? Vectors.map(sizes, Math::sqrt) : new double[] {1});
        return Vectors.of(
                at.length,
                k -> Styles.cycled(full, k)
                        * Styles.cycled(relative, k)
                        / Vectors.finiteRange(relative)[1]
                        * (at.length == 1 ? 0.5 : 1));
    }

    /** One box with its whiskers and outliers. */
    private record OneBox(Plot plot, int index, double at, double half, boolean horizontal) {
        /** The style of a part, from arguments such as boxcol, medlwd and outpch. */
        Plot part(String prefix) {
            Named given = plot.style();
            Named style = given.using("col", "border");
            for (String name : List.of("col", "lty", "lwd", "pch", "cex", "bg")) {
                if (given.has(prefix + name)) style = style.using(name, prefix + name);
            }
            return plot.styled(style).nth(index);
        }

        void line(Plot pen, double fromOffset, double toOffset, double from, double to) {
            double[] along = {at + fromOffset, at + toOffset};
            double[] across = {from, to};
            pen.lines(horizontal ? across : along, horizontal ? along : across);
        }

        void draw(double[] five, double[] notch, double[] outliers) {
            Named style = plot.style();
            double waist = style.flag("notch", false) ? half * style.number("notch.frac", 0.5) : half;
            double[] along = DoubleStream.of(-half, half, half, waist, half, half, -half, -half, -waist, -half)
                    .map(offset -> at + offset)
                    .toArray();
            double[] across = {
                five[1], five[1], notch[0], five[2], notch[1], five[3], five[3], notch[1], five[2], notch[0]
            };
            if (waist == half) {
                // Corners along a straight side would show as specks where a viewer snaps lines to pixels.
                along = new double[] {at - half, at + half, at + half, at - half};
                across = new double[] {five[1], five[1], five[3], five[3]};
            }
            part("box")
                    .using("border", "col")
                    .using("col", "boxfill")
                    .nth(index)
                    .polygon(horizontal ? across : along, horizontal ? along : across);
            Plot median = part("med");
            line(
                    median.with("lwd", median.style().number("lwd", 1) * (style.has("medlwd") ? 1 : 3))
                            .with("lend", "butt"),
                    -waist,
                    waist,
                    five[2],
                    five[2]);
            double staple = half * style.number("staplewex", 0.5);
            for (int end : new int[] {0, 4}) {
                line(part("whisk").orElse("lty", 2), 0, 0, five[end], five[end == 0 ? 1 : 3]);
                line(part("staple"), -staple, staple, five[end], five[end]);
            }
            double[] place = Vectors.filled(outliers.length, at);
            part("out").points(horizontal ? outliers : place, horizontal ? place : outliers);
        }
    }

    @Builtin(
            name = "stripchart.formula",
            args = "x, data = NULL, dlab = NULL, ..., subset, na.action",
            help = "A strip chart of a response in groups.")
    static void stripFormula(Context context, Call formula, Named rest) {
        FormulaData data = FormulaData.of(context, formula, rest).after(rest.given("na.action"));
        context.invoke(
                "stripchart",
                rest.without("data", "subset", "na.action")
                        .orElse("dlab", data.requiredResponse().label())
                        .after(data.groups(".", false, false)));
    }

    @Builtin(
            name = "stripchart",
            args =
                    "x, method = c('overplot', 'jitter', 'stack'), jitter = 0.1, offset = 1/3, vertical = FALSE, group.names, add = FALSE, at = NULL, dlab = '', glab = '', pch = 0, ...",
            generic = true,
            help = "Shows every value of each group along a line.")
    static void stripchart(Context context, Vector x, String method, Named rest) {
        Lst groups = x instanceof Lst list ? list : Lst.of(x);
        Plot plot = Plot.of(context, rest);
        Named style = plot.style();
        int count = groups.length();
        boolean vertical = style.flag("vertical", false);
        double jitter = style.number("jitter", 0);
        double[] at = style.numbers("at", Int.range(1, count).doubles());
        if (!style.flag("add", false)) {
            double[] values =
                    Vectors.finiteRange(Combining.flatten(groups, true, false).doubles());
            double spare = method.equals("jitter") ? jitter * (count == 1 ? 5 : 2) : 0;
            double[] places = {1 - spare, count + spare + (!method.equals("stack") ? 0 : count == 1 ? 1 : 0.5)};
            plot.start(vertical ? places : values, vertical ? values : places);
            if (plot.hasAxes()) {
                if (count > 1) {
                    plot.plain().axis(vertical ? 1 : 2, at, style.or("group.names", Str.labels(groups.names())));
                }
                plot.plain().axis(vertical ? 2 : 1);
            }
            plot.orElse(vertical ? "ylab" : "xlab", style.text("dlab", ""))
                    .orElse(vertical ? "xlab" : "ylab", style.text("glab", ""))
                    .finish();
        }
        Canvas canvas = plot.canvas();
        double step = style.number("offset", 0)
                * style.number("cex", 1)
                * (vertical
                        ? canvas.characterWidth() / (canvas.x(1) - canvas.x(0))
                        : canvas.characterHeight() / (canvas.y(1) - canvas.y(0)));
        for (int k = 0; k < count; k++) {
            double[] values = groups.get(k).doubles();
            double centre = Styles.cycled(at, k);
            Map<Double, Integer> ties = new HashMap<>();
            double[] places = method.equals("jitter")
                    ? context.invoke("runif", Int.of(values.length), Dbl.of(centre - jitter), Dbl.of(centre + jitter))
                            .doubles()
                    : Vectors.of(
                            values.length,
                            i -> centre
                                    + (method.equals("stack")
                                            ? step * (ties.merge(values[i], 1, Integer::sum) - 1)
                                            : 0));
            plot.nth(k).points(vertical ? places : values, vertical ? values : places);
        }
    }
}
