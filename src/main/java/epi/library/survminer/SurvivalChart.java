package epi.library.survminer;

import epi.chart.scale.ExtendedBreaks;
import epi.chart.scale.LogBreaks;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.grid.GridUnits;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.survival.curves.Curves;
import epi.library.survival.curves.LogRankFunctions;
import epi.library.survival.curves.Staircase;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggpubr.NamedPalettes;
import epi.math.linear.Vectors;
import epi.model.survival.LogRank;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The ggplots that make up the result of {@code ggsurvplot}: the curves, and the tables under them. */
final class SurvivalChart {
    private final Context context;
    private final Named options;
    private final Curves curves;
    private final int count;
    private final String[] names;
    private final Str colours;
    private final UnaryOperator<double[]> transform;
    private final String fun;
    private final boolean logTime;
    private final double[] breaks;
    private final double[] span;
    private final @Nullable CurvePanels panels;

    SurvivalChart(Context context, Curves curves, Named options, @Nullable CurvePanels panels) {
        this.panels = panels;
        this.context = context;
        this.options = options;
        this.curves = curves;
        if (curves.isMultiState())
            throw new EpiError("ggsurvplot does not draw multi-state curves; use plot() or plotCIF()");
        count = curves.strata() * curves.columns();
        String[] own = panels != null
                ? Factors.levels(panels.groups())
                : curves.columns() == 1
                        ? curves.strataNames()
                        : Int.range(1, count).strings();
        names = options.texts("legend.labs", own != null ? own : new String[] {"All"});
        int groups = own == null ? count : own.length;
        if (names.length != groups) throw new EpiError("The length of legend.labs should be " + groups);
        colours = NamedPalettes.colours(
                context,
                options.or(
                        "palette",
                        options.text("color", "strata").equals("strata") ? Null.VALUE : options.required("color")),
                groups);
        fun = options.get("fun") instanceof Str name ? name.text(0) : "";
        transform = fun.equals("log")
                ? heights -> Vectors.map(heights, Math::log)
                : Staircase.transform(context, options.get("fun"), false);
        logTime = fun.equals("cloglog");
        double first = Vectors.min(Vectors.filter(curves.value().numbers("time"), time -> time > 0), 1);
        double[] round = logTime
                ? LogBreaks.between(first, curves.lastTime(), 5, 10)
                : ExtendedBreaks.between(Math.min(0, curves.origin()), curves.lastTime(), 5);
        span = options.numbers("xlim", logTime ? round[0] : Math.min(0, curves.origin()), round[round.length - 1])
                .clone();
        if (span.length != 2) throw new EpiError("`xlim` must be two numbers.");
        if (logTime && !(span[0] > 0)) span[0] = first;
        double step = options.number("break.time.by", options.number("break.x.by", 0));
        breaks = step > 0 ? multiples(step, Math.max(curves.lastTime(), span[1])) : round;
    }

    private static double[] multiples(double step, double end) {
        if (end / step > 1000)
            throw new EpiError("These breaks would number " + (long) (end / step) + ".\nChoose a greater step");
        return Vectors.of((int) (end / step + 1e-9) + 1, k -> k * step);
    }

    private Staircase steps(String field, int curve) {
        return Staircase.of(curves, field, curve % curves.strata(), curve / curves.strata(), transform);
    }

    private Vector strata(int[] curveOfRow) {
        return Factors.of(
                panels == null
                        ? Int.fromPositions(curveOfRow).data()
                        : panels.groups().select(curveOfRow).ints(),
                names);
    }

    /** The steps of all curves, each from its origin. */
    Lst data() {
        List<Integer> all = Positions.each(count, k -> k);
        Lst.Builder columns = Lst.builder()
                .add("time", Curves.joined(all, k -> steps("surv", k).x()));
        for (String field : List.of("n.risk", "n.event", "n.censor")) {
            columns.add(field, Curves.joined(all, k -> {
                double[] counts = curves.part(field, k % curves.strata(), 0);
                return Vectors.of(
                        counts.length + 1, i -> i > 0 ? counts[i - 1] : field.equals("n.risk") ? counts[0] : 0);
            }));
        }
        for (String field : List.of("surv", "upper", "lower")) {
            if (curves.value().has(field))
                columns.add(field, Curves.joined(all, k -> steps(field, k).y()));
        }
        int[] owners = Curves.joined(all, k -> Vectors.filled(steps("surv", k).x().length, k))
                .ints();
        Lst data = columns.add("strata", strata(owners))
                .addAll(panels == null ? Lst.EMPTY : panels.placesOf(owners))
                .frame();
        return logTime ? Rows.ofFrame(data, Positions.where(data.nrow(), i -> data.numbers("time")[i] > 0)) : data;
    }

    private double timeUnit() {
        if (!(options.get("xscale") instanceof Str units)) return options.number("xscale", 1);
        return switch (Context.choose("xscale", units, "d_m", "d_y", "m_y", "m_d", "y_d", "y_m")) {
            case "d_m" -> 365.25 / 12;
            case "d_y" -> 365.25;
            case "m_y" -> 12;
            case "m_d" -> 12 / 365.25;
            case "y_d" -> 1 / 365.25;
            default -> 1.0 / 12;
        };
    }

    private Named offset(Named scale) {
        return options.flag("axes.offset", true) ? scale : scale.with("expand", 0, 0);
    }

    /** Adds the time axis, the colours and the titles that all the plots have. */
    private PlotDraft framed(PlotDraft plot, Value heights, Value title, Value yTitle, String clip) {
        Value legend = options.or("legend.title", Str.of("Strata"));
        Named axis = PlotDraft.with("breaks", breaks)
                .with(
                        "labels",
                        Str.tabulate(breaks.length, k -> Digits.text(Prose.round(breaks[k] / timeUnit(), 2), 7, 5)));
        Named palette = PlotDraft.with("values", colours);
        return plot.add(logTime ? "scale_x_log10" : "scale_x_continuous", offset(axis))
                .add(
                        "coord_cartesian",
                        PlotDraft.with("xlim", span).with("ylim", heights).with("clip", clip))
                .add("scale_colour_manual", palette)
                .add("scale_fill_manual", palette)
                .add(
                        "labs",
                        PlotDraft.with("x", options.or("xlab", Str.of("Time")))
                                .with("y", yTitle)
                                .with("title", title)
                                .with("colour", legend)
                                .with("fill", legend)
                                .with("linetype", legend));
    }

    /** The P-value is that of the {@code tested} curves. */
    Lst curvePlot(Curves tested) {
        Lst data = data();
        PlotDraft plot = new PlotDraft(context, data, "x", "time", "y", "surv");
        Value types = options.or("linetype", Dbl.of(1));
        boolean byStrata = types instanceof Str word && word.text(0).equals("strata");
        Named lines = byStrata || types.length() > 1
                ? plot.mapping("colour", "strata", "linetype", "strata")
                : plot.mapping("colour", "strata").with("linetype", types);
        plot.add(
                "geom_step",
                lines.with("linewidth", options.number("linewidth", options.number("size", 1)))
                        .with("na.rm", true));
        if (types.length() > 1)
            plot.add(
                    "scale_linetype_manual",
                    PlotDraft.with("values", types.asVector().recycled(count)));
        if (!logTime) plot.add("expand_limits", PlotDraft.with("y", 0));
        if (options.flag("conf.int", count == 1) && data.has("lower")) addBands(plot);
        if (options.flag("censor", true)) {
            Lst censored = Rows.ofFrame(data, Positions.where(data.nrow(), i -> data.numbers("n.censor")[i] > 0));
            plot.add(
                    "geom_point",
                    plot.mapping("colour", "strata")
                            .with("data", censored)
                            .with("shape", options.or("censor.shape", Str.of("+")))
                            .with("size", options.number("censor.size", 4.5))
                            .with("na.rm", true));
        }
        addPValue(plot, tested);
        if (panels != null) panels.addFacets(plot, options);
        addMedians(plot);
        Value heights = options.or(
                "ylim",
                !options.has("fun") || fun.equals("pct") ? Dbl.of(transform.apply(new double[] {0, 1})) : Null.VALUE);
        Named axis = options.choice("surv.scale", "default", "percent").equals("percent")
                ? PlotDraft.with("labels", context.invoke("scales::label_percent"))
                : Named.NONE;
        if (options.number("break.y.by", 0) > 0)
            axis = axis.with(
                    "breaks",
                    multiples(
                            options.number("break.y.by", 0),
                            Vectors.maxAbs(Vectors.finiteRange(data.numbers("surv"))) + 1));
        return framed(plot, heights, options.or("title", Null.VALUE), options.or("ylab", Str.of(verticalTitle())), "on")
                .add("scale_y_continuous", offset(axis))
                .add(
                        "labs",
                        PlotDraft.with("subtitle", options.or("subtitle", options.or("submain", Null.VALUE)))
                                .with("caption", options.get("caption")))
                .add(SurvminerThemes.chosen(options.orElse("legend", "top")))
                .plot();
    }

    private String verticalTitle() {
        return switch (fun) {
            case "event" -> "Cumulative event";
            case "cumhaz" -> "Cumulative hazard";
            case "cloglog" -> "log(-log(S(t)))";
            case "log" -> "log(Survival probability)";
            case "pct" -> "Survival probability (%)";
            default -> "Survival probability";
        };
    }

    private void addBands(PlotDraft plot) {
        if (options.choice("conf.int.style", "ribbon", "step").equals("step")) {
            for (String limit : List.of("lower", "upper"))
                plot.add(
                        "geom_step",
                        plot.mapping("y", limit, "colour", "strata")
                                .with("linetype", "dashed")
                                .with("na.rm", true));
            return;
        }
        boolean plain = count == 1 && !options.text("conf.int.fill", "strata").equals("strata");
        Named band = plain
                ? plot.mapping("ymin", "lower", "ymax", "upper").with("fill", options.get("conf.int.fill"))
                : plot.mapping("ymin", "lower", "ymax", "upper", "fill", "strata");
        plot.add("stat_identity", band.with("geom", "confint").with("alpha", options.number("conf.int.alpha", 0.3)));
    }

    private void addPValue(PlotDraft plot, Curves tested) {
        Value wanted = options.or("pval", Lgl.FALSE);
        if (wanted instanceof Lgl flag && !flag.isTrue(0)) return;
        if (wanted instanceof Lgl && panels != null) {
            panels.addPValues(context, plot, options);
            return;
        }
        LogRank test = wanted instanceof Lgl ? LogRankFunctions.between(tested) : null;
        if (wanted instanceof Lgl && test == null) {
            context.warn(
                    "no P-value is shown: the log-rank test needs several curves from unweighted, right-censored records");
            return;
        }
        double size = options.number("pval.size", 5);
        // Observed: the text starts at a fiftieth of the time. It stays in view when the heights are narrowed.
        double x = Math.max(span[0], curves.lastTime() / 50);
        double[] heights = options.numbers("ylim", 0, 1);
        DoubleUnaryOperator level =
                share -> heights[0] > 0 ? heights[0] + share * (heights[heights.length - 1] - heights[0]) : share;
        note(
                plot,
                options.numbers("pval.coord", x, level.applyAsDouble(0.2)),
                wanted instanceof Str
                        ? wanted
                        : Str.of(SurvminerFunctions.pText(test != null ? test.pValue() : wanted.doubles()[0])),
                size);
        if (test != null && options.flag("pval.method", false))
            note(
                    plot,
                    options.numbers("pval.method.coord", x, level.applyAsDouble(0.3)),
                    Str.of("Log-rank"),
                    options.number("pval.method.size", size));
    }

    private static void note(PlotDraft plot, double[] at, Value text, double size) {
        plot.add(
                "annotate",
                PlotDraft.with("geom", "text")
                        .with("x", at[0])
                        .with("y", at[at.length - 1])
                        .with("label", text)
                        .with("size", size)
                        .with("hjust", 0));
    }

    private void addMedians(PlotDraft plot) {
        String guides = options.choice("surv.median.line", "none", "hv", "h", "v");
        if (guides.equals("none")) return;
        double[] all = Vectors.of(count, k -> curves.median("surv", k % curves.strata(), k / curves.strata()));
        if (!Vectors.any(all, Double::isFinite)) context.warn("Median survival not reached.");
        double half = transform.apply(new double[] {0.5})[0];
        for (int[] members : panels == null ? List.of(Vectors.range(count)) : panels.members()) {
            double[] medians = Vectors.filter(Vectors.select(all, members), Double::isFinite);
            if (medians.length == 0) continue;
            Lst place = panels == null ? Lst.EMPTY : panels.placesOf(new int[] {members[0]});
            if (guides.contains("h"))
                plot.dashes(
                        place,
                        new double[] {logTime ? span[0] : 0},
                        half,
                        new double[] {Vectors.maxAbs(medians)},
                        half);
            if (guides.contains("v")) plot.dashes(place, medians, 0, medians, half);
        }
    }

    Lst counts() {
        return RiskCounts.at(curves, breaks, names);
    }

    /** The table that one of the arguments risk.table, cumevents and cumcensor asks for. */
    Lst table(String which) {
        String kind = options.get(which) instanceof Str
                ? options.choice(which, "absolute", "percentage", "abs_pct", "nrisk_cumcensor", "nrisk_cumevents")
                : which;
        List<String> parts =
                switch (kind) {
                    case "percentage" -> List.of("Percentage at risk", "pct.risk");
                    case "abs_pct" -> List.of("Number at risk: n (%)", "n.risk", "pct.risk");
                    case "nrisk_cumcensor" -> List.of("Number at risk (number censored)", "n.risk", "cum.n.censor");
                    case "nrisk_cumevents" -> List.of("Number at risk (number of events)", "n.risk", "cum.n.event");
                    case "cumevents" -> List.of("Cumulative number of events", "cum.n.event");
                    case "cumcensor" -> List.of("Cumulative number of censoring", "cum.n.censor");
                    default -> List.of("Number at risk", "n.risk");
                };
        Lst all = counts();
        Lst counts = Rows.ofFrame(
                all,
                Positions.where(
                        all.nrow(),
                        i -> all.numbers("time")[i] >= span[0]
                                && all.numbers("time")[i] <= span[1] + (span[1] - span[0]) / 20));
        int[] first = counts.get(parts.get(1)).ints();
        Str labels = Str.tabulate(
                first.length,
                i -> first[i]
                        + (parts.size() > 2 ? " (" + counts.get(parts.get(2)).ints()[i] + ")" : ""));
        PlotDraft plot =
                new PlotDraft(context, counts.with("llabels", labels), "x", "time", "y", "strata", "label", "llabels");
        String ink = options.text(which + ".col", options.text("tables.col", "black"));
        plot.add(
                "geom_text",
                (ink.equals("strata") ? plot.mapping("colour", "strata") : PlotDraft.with("colour", ink))
                        .with("size", options.number(which + ".fontsize", options.number("fontsize", 4.5))));
        boolean named = options.flag(which + ".y.text", options.flag("tables.y.text", true));
        int[] upwards = Positions.of(count, k -> count - 1 - k);
        Named axis = PlotDraft.with("limits", Str.of(names).select(upwards));
        plot.add(
                "scale_y_discrete",
                named ? axis : axis.with("labels", Str.of("\u2014").recycled(count)));
        // A count that is cut off at the edge would read as another number.
        framed(
                plot,
                Null.VALUE,
                options.or(which + ".title", Str.of(parts.get(0))),
                options.or("legend.title", Str.of("Strata")),
                "off");
        Named text = named ? Named.NONE : PlotDraft.with("size", 24).with("face", "bold");
        if (!named || options.flag(which + ".y.text.col", options.flag("tables.y.text.col", true)))
            text = text.with("colour", colours.select(upwards));
        if (parts.size() > 2) text = text.with("margin", GridUnits.of(new double[] {0, 14, 0, 0}, "pt"));
        return styled(plot)
                .add("theme", PlotDraft.with("axis.text.y", plot.element("text", text)))
                .plot();
    }

    private PlotDraft styled(PlotDraft plot) {
        return plot.add(SurvminerThemes.chosen(options.only("ggtheme", "font.family")))
                .add(options.or("tables.theme", Null.VALUE))
                .add("theme", PlotDraft.with("legend.position", "none"));
    }

    Lst censoringPlot() {
        Lst data = data();
        PlotDraft plot = new PlotDraft(
                        context, data, "x", "time", "y", "n.censor", "colour", "strata", "fill", "strata")
                .add("geom_col", PlotDraft.with("position", "dodge"))
                .add("scale_y_continuous", PlotDraft.with("breaks", RadixOrder.distinct(data.numbers("n.censor"))));
        return styled(framed(
                        plot,
                        Null.VALUE,
                        options.or("ncensor.plot.title", Str.of("Number of censoring")),
                        Str.of("n.censor"),
                        "on"))
                .plot();
    }
}
