package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** Forest plots, and the axis that funnel plots share. */
final class MetaPlots {
    private static final Map<String, String> SCALES = Map.of(
            "RR",
            "Log Risk Ratio",
            "OR",
            "Log Odds Ratio",
            "PETO",
            "Log Odds Ratio",
            "IRR",
            "Log Incidence Rate Ratio",
            "RD",
            "Risk Difference",
            "IRD",
            "Incidence Rate Difference",
            "MD",
            "Mean Difference",
            "SMD",
            "Standardized Mean Difference",
            "PR",
            "Proportion",
            "COR",
            "Correlation Coefficient");

    private MetaPlots() {}

    /** A line of a forest plot. */
    private record Row(String label, double height, double estimate, double lower, double upper, double weight) {}

    static String scale(String measure, Named options) {
        boolean changed = options.has("transf") || options.has("atransf");
        String name = SCALES.getOrDefault(measure, "Observed Outcome");
        return options.text(
                "xlab",
                (changed ? name.replace("Log ", "") : name)
                        + (options.has("atransf") && name.startsWith("Log ") ? " (log scale)" : ""));
    }

    /** An argument that is evaluated among the data of the fit's call. */
    private static Value among(Context context, Value x, String name) {
        if (!context.name().equals("forest") || !context.has(name)) return Null.VALUE;
        Value data = x.inherits("rma")
                ? context.attempt(() -> context.eval(Null.or(Models.call(x).arg("data")), context.env()))
                : null;
        return context.eval(
                context.expr(name),
                Variables.scope(context, data != null && data.isFrame() ? data : Null.VALUE, context.env()));
    }

    @Builtin(
            name = "forest",
            args =
                    "x, vi, sei, ci.lb, ci.ub, !..., annotate = TRUE, addfit = TRUE, addpred = FALSE, showweights = FALSE, header = TRUE, xlim, alim, ylim, at, steps = 5, level, "
                            + "refline = 0, digits = 2, xlab, slab, mlab, ilab, ilab.lab, ilab.xpos, ilab.pos, order, transf, atransf, targs, rows, efac = 1, pch = 15, psize, "
                            + "colout, col, border, shade, cex, cex.lab, cex.axis, main, textpos, ~top",
            help = "Draws each study's estimate and interval, and the pooled estimate of a fit.")
    static Value forest(Context context, Dots arguments) {
        Named options = new Named(arguments);
        Value x = options.required("x");
        for (String name : List.of("transf", "atransf")) {
            if (options.has(name))
                options = options.with(name, MetaMethods.bound(context, options.get(name), options.get("targs")));
        }
        if (x instanceof Lst series && series.inherits("cumul.rma")) {
            String prefix = series.get("slab") instanceof Str ? "" : "Study ";
            x = series.vector("estimate")
                    .withAttr(
                            "slab",
                            Str.tabulate(
                                    series.get("k").length(),
                                    i -> (i > 0 ? "+ " : "") + prefix + series.texts("slab")[i]));
            options = options.with("xlab", scale(series.has("se") ? series.text("measure") : "", options));
            options = options.with("ci.lb", series.get("ci.lb"))
                    .with("ci.ub", series.get("ci.ub"))
                    .orElse("psize", 1);
        }
        return forest(context, x, options);
    }

    /** The settings of the last forest plot, which addpoly follows. */
    private static final class LastForest {
        private Named options = Named.NONE;
    }

    @Builtin(
            name = "addpoly",
            args = """
            x, vi, sei, ci.lb, ci.ub, rows, row, level = 95, annotate, addpred = FALSE, digits, mlab, transf, atransf, efac = 1, col, border, cex, !...""",
            help = "Adds the diamond of a pooled estimate, or of several, to a forest plot.")
    static void addDiamonds(Context context, Named own) {
        Named options = context.state(LastForest.class, LastForest::new).options;
        if (!options.has("xlim")) throw new EpiError("addpoly() adds to a forest plot: call forest() first");
        for (String name : List.of("annotate", "digits", "transf", "atransf", "efac", "col", "border", "cex")) {
            if (own.has(name)) options = options.with(name, own.get(name));
        }
        Value x = own.required("x");
        double level = Studies.level(own.number("level", 95));
        Plot plot = Plot.of(context, options.only("cex"));
        Named estimates = own.only("vi", "sei", "ci.lb", "ci.ub").with("transf", options.get("transf"));
        double[] heights = own.numbers("rows", own.numbers("row", x.inherits("rma") ? -2 : -1));
        String[] labels = own.texts("mlab", "");
        if (x instanceof Lst fit && fit.inherits("rma")) {
            if (fit.number("int.only") == 0) throw new EpiError("Fitted model should not contain moderators.");
            Lst found = MetaMethods.predict(context, fit, null, true, false, level, null, options.get("transf"));
            x = found.get("pred");
            estimates = Named.of(found).only("ci.lb", "ci.ub");
            labels = own.texts("mlab", modelName(fit));
            if (own.flag("addpred", false) && found.has("pi.lb"))
                plot.with("lty", 3)
                        .lines(
                                new double[] {found.number("pi.lb"), found.number("pi.ub")},
                                Vectors.filled(2, heights[0]));
        }
        List<Row> rows = studies(
                context,
                x.withAttr("slab", Str.of(labels).recycled(x.length())),
                estimates.with("rows", heights),
                level);
        for (Row row : rows) diamond(plot, row, options, "black");
        annotate(plot, rows, options.numbers("xlim"), 0, level, options.with("header", false));
    }

    private static String modelName(Lst fit) {
        return MetaFitting.isCommon(fit.text("method")) ? "Equal-Effects Model" : "Random-Effects Model";
    }

    private static void diamond(Plot plot, Row row, Named options, String usual) {
        double half = 0.3 * options.number("efac", 1);
        Value fill = options.or("col", Str.of(usual));
        plot.with("col", fill)
                .with("border", options.or("border", fill))
                .polygon(
                        new double[] {row.lower, row.estimate, row.upper, row.estimate},
                        new double[] {row.height, row.height + half, row.height, row.height - half});
    }

    private static Value forest(Context context, Value x, Named options) {
        Lst fit = x.inherits("rma") ? x.asList() : Lst.EMPTY;
        double level = Studies.level(options.number("level", fit.has("level") ? 1 - fit.number("level") : 95));
        List<Row> studies = studies(context, x, options, level);
        int k = studies.size();
        List<Row> pooled = new ArrayList<>();
        Lst predicted = fit.has("beta") && options.flag("addfit", true)
                ? MetaMethods.predict(context, fit, null, true, false, level, null, options.get("transf"))
                : Lst.EMPTY;
        boolean overall = predicted.has("pred") && fit.number("int.only") == 1;
        for (int i = 0; i < predicted.get("pred").length(); i++) {
            String label = overall ? options.text("mlab", modelName(fit)) : "";
            pooled.add(new Row(
                    label,
                    overall ? -1 : studies.get(i).height,
                    predicted.numbers("pred")[i],
                    predicted.numbers("ci.lb")[i],
                    predicted.numbers("ci.ub")[i],
                    100));
        }
        double[] ends = studies.stream()
                .flatMapToDouble(row -> DoubleStream.of(row.lower, row.upper))
                .filter(Double::isFinite)
                .toArray();
        if (ends.length == 0) throw new EpiError("no study has an interval to draw");
        double[] span = options.numbers("alim", Vectors.finiteRange(ends));
        double[] ticks = options.numbers(
                "at",
                context.invoke("pretty", Dbl.of(span), Int.of(options.integer("steps", 5) - 1))
                        .doubles());
        double[] axis = Vectors.finiteRange(options.has("alim") ? span : ticks);
        double width = axis[1] - axis[0];
        double[] xlim = options.numbers(
                "xlim",
                axis[0] - width * (context.has("ilab") ? 1.6 : 0.9),
                axis[1] + width * (options.flag("showweights", false) ? 1 : 0.75));
        double top = studies.stream().mapToDouble(Row::height).max().orElseThrow();
        double[] ylim = options.numbers("ylim", overall ? -2 : 0, top + 3);
        if (xlim.length != 2 || ylim.length != 2) throw new EpiError("'xlim' and 'ylim' need two values each");
        double[] margin = options.numbers("textpos", xlim);
        if (margin.length != 2) throw new EpiError("'textpos' needs two values");
        double cex = options.number("cex", Math.min(1, 25 / (ylim[1] - ylim[0])));
        Plot plot = Plot.of(context, Named.NONE.with("cex", cex));
        double[] margins = context.invoke("par", Str.of("mar")).doubles();
        context.invoke("par", Dots.NONE.and("mar", Dbl.of(margins[0], 1, options.has("main") ? margins[2] : 1, 1)));
        plot.with("xaxs", "i").with("yaxs", "i").start(xlim, ylim);
        if (options.has("shade") && !options.required("shade").isFalse()) {
            for (Row row : studies) {
                if ((top - row.height) % 2 == 0)
                    plot.with("col", "gray92")
                            .with("border", Lgl.NA)
                            .rectangles(
                                    new double[] {xlim[0]},
                                    new double[] {row.height - 0.5},
                                    new double[] {xlim[1]},
                                    new double[] {row.height + 0.5});
            }
        }
        plot.horizontal(overall ? new double[] {0, ylim[1] - 2} : new double[] {ylim[1] - 2});
        for (double reference : options.numbers("refline", 0)) {
            if (reference >= axis[0] && reference <= axis[1])
                plot.with("lty", 3).lines(new double[] {reference, reference}, new double[] {ylim[0], ylim[1] - 2});
        }
        if (overall && options.flag("addpred", false) && predicted.has("pi.lb"))
            plot.with("lty", 3)
                    .lines(new double[] {predicted.number("pi.lb"), predicted.number("pi.ub")}, new double[] {-1, -1});
        for (Row row : pooled) diamond(plot, row, options, overall ? "black" : "gray");
        context.state(LastForest.class, LastForest::new).options = options.only(
                        "annotate", "digits", "transf", "atransf", "efac")
                .with("xlim", margin)
                .with("cex", cex);
        marks(plot.with("col", options.get(fit.has("beta") ? "colout" : "col")), studies, axis, options, cex);
        List<Row> written = new ArrayList<>(studies);
        if (overall) written.addAll(pooled);
        annotate(plot, written, margin, ylim[1] - 1, level, options);
        Value extra = among(context, x, "ilab");
        int columns = extra.isNull() ? 0 : extra.asVector().ncol();
        double[] places = options.numbers(
                "ilab.xpos",
                Vectors.of(columns, j -> xlim[0] + (axis[0] - xlim[0]) * (0.45 + 0.55 * (j + 0.5) / columns)));
        if (columns > 0 && (extra.asVector().nrow() != k || places.length != columns))
            throw new EpiError("'ilab' needs a row for each study, and 'ilab.xpos' a place for each column");
        for (int j = 0; j < columns; j++) {
            Value cells = extra.isFrame()
                    ? extra.asList().get(j)
                    : extra.isMatrix() ? Frames.column(extra.asVector(), j) : extra;
            Plot placed = options.has("ilab.pos")
                    ? plot.with("pos", options.numbers("ilab.pos")[j % options.numbers("ilab.pos").length])
                    : plot;
            placed.text(
                    Vectors.filled(k, places[j]),
                    Vectors.of(k, i -> studies.get(i).height),
                    Str.of(context.strings(cells)));
            if (j < options.texts("ilab.lab").length)
                placed.with("font", 2).text(places[j], ylim[1] - 1, options.texts("ilab.lab")[j]);
        }
        plot.with("cex.axis", options.number("cex.axis", cex)).axis(1, ticks, tickLabels(context, ticks, options));
        context.invoke(
                "mtext",
                Dots.of(Str.of(scale(fit.has("measure") ? fit.text("measure") : "", options)))
                        .and("side", 1)
                        .and("line", 2.5)
                        .and("at", axis[0] + width / 2)
                        .and("cex", options.number("cex.lab", cex)));
        if (options.has("main")) context.invoke("title", options.required("main"));
        context.invoke("par", Dots.NONE.and("mar", margins));
        return context.invisible(Lst.builder()
                .add("xlim", xlim)
                .add("alim", axis)
                .add("at", ticks)
                .add("ylim", ylim)
                .add("rows", Vectors.of(k, i -> studies.get(i).height))
                .add("cex", cex)
                .build());
    }

    static Value tickLabels(Context context, double[] ticks, Named options) {
        double[] shown =
                MetaMethods.transformed(context, options.get("atransf"), ticks).data();
        return Str.of(Dbl.of(Prose.round(shown, options.integer("digits", 2))).strings());
    }

    private static List<Row> studies(Context context, Value x, Named options, double level) {
        boolean fitted = x.inherits("rma");
        if (!fitted && !x.isNumeric())
            throw new EpiError("forest() needs a fit of rma(), or estimates with 'vi', 'sei' or limits");
        double[] y = fitted ? x.asList().numbers("yi") : x.doubles();
        int k = y.length;
        double z = Wald.critical(level);
        double[] lower = options.numbers("ci.lb");
        double[] upper = options.numbers("ci.ub");
        double[] se = fitted || options.has("vi")
                ? Vectors.map(fitted ? x.asList().numbers("vi") : options.numbers("vi"), Math::sqrt)
                : options.numbers(
                        "sei", Vectors.of(Math.min(lower.length, upper.length), i -> (upper[i] - lower[i]) / (2 * z)));
        if (se.length != k) throw new EpiError("each estimate needs 'vi', 'sei', or 'ci.lb' and 'ci.ub'");
        Matrix shown = MetaMethods.transformed(
                context,
                options.get("transf"),
                y,
                lower.length == k ? lower : Vectors.along(y, se, -z),
                upper.length == k ? upper : Vectors.along(y, se, z));
        double total = Vectors.sum(k, i -> Double.isNaN(se[i]) ? 0 : 1 / (se[i] * se[i]));
        double[] weights =
                fitted ? MetaMethods.weights(x.asList()).doubles() : Vectors.map(se, s -> 100 / (s * s) / total);
        Value given = among(context, x, "slab");
        Vector own =
                fitted ? x.asList().vector("slab") : x.attr("slab") instanceof Str stored ? stored : Int.range(1, k);
        String[] labels = given.isNull()
                ? Str.array(k, i -> (own instanceof Str ? "" : "Study ") + own.strings()[i])
                : given instanceof Lgl ? Str.array(k, i -> "") : context.strings(given);
        Value rule = among(context, x, "order");
        Vector key = rule.isNull()
                ? Int.range(1, k)
                : rule instanceof Str word && word.length() == 1
                        ? Dbl.of(
                                Context.choose("order", word, "obs", "yi", "prec", "vi")
                                                .matches("obs|yi")
                                        ? y
                                        : se)
                        : rule.asVector();
        double[] places = options.numbers("rows", k);
        if (labels.length != k || key.length() != k || (places.length != 1 && places.length != k))
            throw new EpiError("'slab', 'order' and 'rows' need a value for each of the " + k + " studies in the fit");
        int[] order = Ordering.order(key);
        double[] heights = new double[k];
        for (int i = 0; i < k; i++) heights[order[i]] = places.length == 1 ? places[0] - i : places[i];
        return Positions.each(
                k,
                i -> new Row(
                        String.valueOf(labels[i]),
                        heights[i],
                        shown.get(i, 0),
                        shown.get(i, 1),
                        shown.get(i, 2),
                        weights[i]));
    }

    private static void marks(Plot plot, List<Row> studies, double[] axis, Named options, double cex) {
        int k = studies.size();
        double heaviest = studies.stream()
                .mapToDouble(Row::weight)
                .filter(Double::isFinite)
                .max()
                .orElse(1);
        double[] heights = Vectors.of(k, i -> studies.get(i).height);
        DoubleUnaryOperator clipped = v -> Math.max(axis[0], Math.min(axis[1], v));
        plot.segments(
                Vectors.of(k, i -> clipped.applyAsDouble(studies.get(i).lower)),
                heights,
                Vectors.of(k, i -> clipped.applyAsDouble(studies.get(i).upper)),
                heights);
        for (Row row : studies) {
            for (int side = 0; side < 2; side++) {
                double end = side == 0 ? row.lower : row.upper;
                double at = clipped.applyAsDouble(end);
                // An arrowhead marks an interval that the axis cuts short.
                double back = at == end ? at : at + (1 - 2 * side) * (axis[1] - axis[0]) / 50;
                plot.lines(
                        new double[] {back, at, back}, new double[] {row.height - 0.12, row.height, row.height + 0.12});
            }
        }
        plot.with("pch", options.or("pch", Int.of(15)))
                .with(
                        "cex",
                        Vectors.map(
                                options.numbers(
                                        "psize", Vectors.of(k, i -> 0.5 + Math.sqrt(studies.get(i).weight / heaviest))),
                                size -> size * cex))
                .points(
                        Vectors.of(
                                k,
                                i -> clipped.applyAsDouble(studies.get(i).estimate) == studies.get(i).estimate
                                        ? studies.get(i).estimate
                                        : Na.DOUBLE),
                        heights);
    }

    private static void annotate(Plot plot, List<Row> rows, double[] xlim, double top, double level, Named options) {
        boolean numbers = options.flag("annotate", true);
        boolean weights = options.flag("showweights", false);
        for (Row row : rows) {
            plot.with("pos", 4).text(xlim[0], row.height, row.label);
            double[] shown = MetaMethods.transformed(
                            plot.context(),
                            options.get("atransf"),
                            new double[] {row.estimate},
                            new double[] {row.lower},
                            new double[] {row.upper})
                    .data();
            Str text = MetaPrinting.fixed(shown, options.integer("digits", 2));
            if (numbers)
                plot.with("pos", 2)
                        .text(
                                xlim[1],
                                row.height,
                                (weights ? MetaPrinting.fixed(row.weight, 2) + "%   " : "") + text.text(0) + " ["
                                        + text.text(1) + ", " + text.text(2) + "]");
        }
        Value header = options.or("header", Lgl.TRUE);
        if (header.isFalse()) return;
        String[] own = header instanceof Str text ? text.data() : new String[0];
        plot.with("font", 2).with("pos", 4).text(xlim[0], top, own.length > 0 ? own[0] : "Study");
        String heading = own.length > 1
                ? own[1]
                : (weights ? "Weight   " : "") + "Estimate ["
                        + Dbl.of(100 * level).strings()[0] + "% CI]";
        if (numbers) plot.with("font", 2).with("pos", 2).text(xlim[1], top, heading);
    }
}
