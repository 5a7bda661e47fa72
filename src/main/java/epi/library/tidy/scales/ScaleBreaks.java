package epi.library.tidy.scales;

import epi.chart.scale.DateBreaks;
import epi.chart.scale.ExtendedBreaks;
import epi.chart.scale.LogBreaks;
import epi.chart.stat.Binning;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Times;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Functions that choose the breaks of an axis from its limits. */
public final class ScaleBreaks {
    private ScaleBreaks() {}

    private static Value maker(Context context, String method, Dots options) {
        return MadeFunctions.calling(
                context,
                "x",
                "scales::breaks_by",
                Dots.NONE.and("method", method).and(options));
    }

    @Builtin(
            name = {"breaks_pretty", "pretty_breaks", "breaks_extended", "extended_breaks"},
            args = "n = 5, !...",
            help = "Makes a function that gives about n round breaks.")
    static Value round(Context context, int count) {
        return maker(context, context.name().contains("pretty") ? "pretty" : "extended", Dots.NONE.and("n", count));
    }

    @Builtin(
            name = {"breaks_log", "log_breaks"},
            args = "n = 5, base = 10",
            help = "Makes a function that gives breaks for a logarithmic axis.")
    static Value logarithmic(Context context, Dots options) {
        return maker(context, "log", options);
    }

    @Builtin(
            name = {"breaks_width", "date_breaks"},
            args = "width = '1 month', offset = 0",
            help = "Makes a function that gives breaks a fixed width apart, such as 10 or \"2 weeks\".")
    static Value even(Context context, Dots options) {
        return maker(context, "width", options);
    }

    @Builtin(
            name = "trans_breaks",
            args = "trans, inv, n = 5, !...",
            help = "Makes a function that gives breaks that are round after a transformation.")
    static Value transformed(Context context, Dots options) {
        return maker(context, "trans", options);
    }

    @Builtin(
            name = "breaks_by",
            args = "x, method, ...",
            help = "What the functions made by breaks_pretty() and its relatives call.")
    static Value breaks(Context context, Vector x, String method, Named options) {
        double[] range = Vectors.finiteRange(x.doubles());
        if (range[0] > range[1]) return Dbl.of();
        Vector limits =
                Dbl.of(range).withAttributes(x.attributes().withoutShape().without("names"));
        boolean timed = x.inherits("Date") || x.inherits("POSIXct");
        int wanted = options.integer("n", 5);
        if (method.equals("width")) {
            Vector breaks = options.get("width") instanceof Str width && timed
                    ? every(context, limits, width.text(0))
                    : Dbl.of(Binning.edges(range, options.number("width", 0), 0))
                            .withAttributes(limits.attributes());
            return Dbl.of(Vectors.map(breaks.doubles(), at -> at + options.number("offset", 0)))
                    .withAttributes(breaks.attributes());
        }
        return switch (method) {
            case "log" -> Dbl.of(LogBreaks.between(range[0], range[1], wanted, options.number("base", 10)));
            case "extended" -> Dbl.of(ExtendedBreaks.between(range[0], range[1], wanted));
            case "trans" ->
                context.invoke(
                        context.function(options.required("inv")),
                        context.invoke(
                                "pretty",
                                context.invoke(context.function(options.required("trans")), limits),
                                Int.of(wanted)));
            default -> timed ? pretty(context, limits, wanted) : context.invoke("pretty", limits, Int.of(wanted));
        };
    }

    /** Breaks of dates or times are chosen on the local clock. */
    private static Vector onClock(Context context, Vector limits, UnaryOperator<double[]> choose) {
        boolean days = limits.inherits("Date");
        if (days)
            return Dbl.of(Vectors.map(
                            choose.apply(Vectors.map(limits.doubles(), day -> day * DateBreaks.DAY)),
                            at -> at / DateBreaks.DAY))
                    .withAttributes(limits.attributes());
        ZonedDateTime[] moments = Times.moments(context, limits, null);
        double[] chosen = choose.apply(
                Vectors.of(2, k -> limits.doubles()[k] + moments[k].getOffset().getTotalSeconds()));
        return Dbl.of(Vectors.map(chosen, at -> (double) LocalDateTime.ofEpochSecond((long) at, 0, ZoneOffset.UTC)
                        .atZone(moments[0].getZone())
                        .toEpochSecond()))
                .withAttributes(limits.attributes());
    }

    /** Round dates or times between two, named with their labels. */
    public static Vector pretty(Context context, Vector limits, int wanted) {
        Vector breaks = labelled(context, limits, wanted);
        return breaks.withAttributes(limits.attributes())
                .withNames(breaks.attrOrNull("labels").strings());
    }

    @Builtin(
            name = {"grDevices::pretty.Date", "grDevices::pretty.POSIXt"},
            args = "x, n = 5L, !min.n = n %/% 2L, !sep = \" \", ~...",
            help = "About n + 1 round dates or times that cover the values.")
    static Vector prettyTimes(Context context, Vector x, int n) {
        Vector times = x.inherits("Date") ? x : context.invoke("as.POSIXct", x).asVector();
        double[] range = Vectors.finiteRange(times.doubles());
        if (range[0] > range[1]) throw new EpiError("pretty() needs a date or time that is not missing");
        return labelled(context, Dbl.of(range).withAttributes(times.attributes().only("class", "tzone")), n);
    }

    private static Vector labelled(Context context, Vector limits, int wanted) {
        List<String> format = new ArrayList<>();
        Vector breaks = onClock(context, limits, range -> {
            DateBreaks chosen = DateBreaks.pretty(range[0], range[1], wanted, limits.inherits("Date"));
            format.add(chosen.format());
            return chosen.seconds();
        });
        return breaks.withAttr("labels", context.invoke("format", breaks, Str.of(format)))
                .withAttr("format", Str.of(format));
    }

    public static Vector every(Context context, Vector limits, String width) {
        return onClock(context, limits, range -> DateBreaks.every(range[0], range[1], width));
    }
}
