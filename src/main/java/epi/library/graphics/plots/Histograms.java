package epi.library.graphics.plots;

import epi.draw.Pretty;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Axes;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Histograms, and stem-and-leaf displays. */
final class Histograms {
    private static final int MOST_CELLS = 1_000_000;

    private Histograms() {}

    @Builtin(
            name = "hist",
            args =
                    "x, breaks = 'Sturges', freq = NULL, probability = !freq, include.lowest = TRUE, right = TRUE, fuzz = 1e-07, density = NULL, angle = 45, col = 'lightgray', border = NULL, "
                            + "main = paste('Histogram of', xname), xlim = range(breaks), ylim = NULL, xlab = xname, ylab, axes = TRUE, plot = TRUE, labels = FALSE, nclass = NULL, warn.unused = TRUE, ...",
            generic = true,
            help = "Counts values in intervals, and draws the histogram.")
    static Value hist(Context context, Value values, Value breaks, Named options) {
        if (!values.isNumeric()) {
            throw new EpiError(
                    "'x' must be numeric\nIt is " + values.describe() + "; barplot(table(x)) counts categories");
        }
        double[] x = Vectors.filter(values.doubles(), Double::isFinite);
        Lst histogram = count(
                x,
                breaks(context, x, context.has("breaks") ? breaks : options.or("nclass", breaks)),
                options,
                context.label("x"));
        if (!options.flag("plot", true)) {
            List<String> unused = Stream.of(
                            "freq", "probability", "col", "border", "main", "xlim", "ylim", "xlab", "ylab", "labels")
                    .filter(context::has)
                    .toList();
            if (!unused.isEmpty() && options.flag("warn.unused", true)) {
                context.warn("arguments " + Names.listed(unused.toArray(String[]::new)) + " are not made use of");
            }
            return histogram;
        }
        if (options.has("probability")) options = options.orElse("freq", Lgl.of(!options.flag("probability", false)));
        draw(context, histogram, options, Null.VALUE);
        return context.invisible(histogram);
    }

    private static Vector breaks(Context context, double[] x, Value given) {
        Value breaks = given instanceof Function rule ? context.invoke(rule, Dbl.of(x)) : given;
        if (breaks instanceof Str name && name.length() > 0) {
            String rule = Context.choose(
                    "breaks", name.text(0).toLowerCase(Locale.ROOT), "sturges", "freedman-diaconis", "fd", "scott");
            breaks = Dbl.of(classes(context, x, rule));
        }
        if (breaks.length() > 1) return breaks.asVector().select(Ordering.order(breaks.asVector()));
        if (x.length == 0 || breaks.length() == 0 || !(breaks.doubles()[0] >= 1)) {
            throw new EpiError("invalid number of 'breaks'" + (x.length == 0 ? "\nThere are no values" : ""));
        }
        double[] range = Vectors.finiteRange(x);
        return Axes.compact(Pretty.covering(
                        range[0], range[1], (int) Math.min(MOST_CELLS, breaks.doubles()[0]), Pretty.Taste.withFewest(1))
                .values());
    }

    @Builtin(
            name = {"grDevices::nclass.Sturges", "grDevices::nclass.scott", "grDevices::nclass.FD"},
            args = "x",
            help = "The number of classes for a histogram, by the rule of Sturges, Scott, or Freedman and Diaconis.")
    static double classes(Context context, double[] x) {
        return classes(context, x, context.name().substring("nclass.".length()).toLowerCase(Locale.ROOT));
    }

    private static double classes(Context context, double[] x, String rule) {
        if (rule.equals("sturges")) return Math.ceil(Math.log(x.length) / Math.log(2) + 1 - 1e-12);
        double spread = rule.equals("scott")
                ? 0
                : 2
                        * Smoothing.statistic(
                                context,
                                "IQR",
                                context.invoke("signif", Dbl.of(x), Int.of(5)).doubles());
        for (double tail = 0.125; spread == 0 && !rule.equals("scott") && tail >= 1.0 / 512; tail /= 2) {
            double[] ends = context.invoke("quantile", Dbl.of(x), Dbl.of(tail, 1 - tail))
                    .doubles();
            spread = (ends[1] - ends[0]) / (1 - 2 * tail);
        }
        if (spread == 0) spread = 3.5 * Smoothing.statistic(context, "sd", x);
        double[] range = Vectors.finiteRange(x);
        return spread > 0 ? Math.ceil((range[1] - range[0]) / spread * Math.cbrt(x.length)) : 1;
    }

    private static Lst count(double[] x, Vector breaks, Named options, String name) {
        double[] edges = breaks.doubles();
        int cells = edges.length - 1;
        double[] widths = Vectors.of(cells, i -> edges[i + 1] - edges[i]);
        double[] sorted = Vectors.sorted(widths);
        double[] range = Vectors.finiteRange(x);
        // The edges give a little, so that 0.1 + 0.2 counts as 0.3.
        double slack = options.number("fuzz", 0)
                * (cells > 4
                        ? (sorted[cells / 2] + sorted[(cells - 1) / 2]) / 2
                        : cells <= 2 ? range[1] - range[0] : sorted[0]);
        boolean right = options.flag("right", true);
        int end = !options.flag("include.lowest", true) ? -1 : right ? 0 : cells;
        double[] fuzzy = Vectors.of(edges.length, i -> edges[i] + (right != (i == end) ? slack : -slack));
        int[] counts = new int[cells];
        for (double value : x) {
            int found = Arrays.binarySearch(fuzzy, value + 0.0);
            int cell = found < 0 ? -found - 2 : right != (found == end) ? found - 1 : found;
            if (cell < 0 || cell >= cells) {
                throw new EpiError("some 'x' not counted; maybe 'breaks' do not span range of 'x'");
            }
            counts[cell]++;
        }
        return Lst.builder()
                .add("breaks", breaks)
                .add("counts", counts)
                .add("density", Vectors.of(cells, i -> counts[i] / (x.length * widths[i])))
                .add("mids", Vectors.of(cells, i -> (edges[i] + edges[i + 1]) / 2))
                .add("xname", name)
                .add("equidist", sorted[cells - 1] - sorted[0] < 1e-7 * (edges[cells] - edges[0]))
                .build("histogram");
    }

    @Builtin(
            name = {"plot.histogram", "lines.histogram"},
            args = "x, freq = equidist, density = NULL, angle = 45, col = 'lightgray', border = NULL, ...",
            help = "Draws a histogram that has been counted.")
    static void plot(Context context, Lst histogram, Named rest) {
        draw(context, histogram, context.name().startsWith("lines") ? rest.with("add", true) : rest, Null.VALUE);
    }

    private static void draw(Context context, Lst histogram, Named options, Value axisClass) {
        Named fields = Named.of(histogram);
        boolean even = fields.flag("equidist", true);
        boolean counts = options.flag("freq", even);
        if (counts && !even && axisClass.isNull()) {
            context.warn("the AREAS in the plot are wrong -- rather use 'freq = FALSE'");
        }
        double[] edges = fields.numbers("breaks");
        double[] heights = fields.numbers(counts ? "counts" : "density");
        String name = fields.text("xname", "");
        Plot plot = Plot.of(context, options).orElse("xlab", name).orElse("ylab", counts ? "Frequency" : "Density");
        // Here main = NULL asks for no title.
        if (options.given("main") == null) plot = plot.with("main", "Histogram of " + name);
        if (!options.flag("add", false)) {
            plot.start(Vectors.finiteRange(edges), Vectors.finiteRange(heights, new double[1]));
            plot.titles();
            if (plot.hasAxes()) {
                Axes.forData(plot.plain(), 1, axisClass);
                plot.plain().axis(2);
            }
        }
        plot.rectangles(
                Arrays.copyOf(edges, heights.length),
                new double[1],
                Arrays.copyOfRange(edges, 1, edges.length),
                heights);
        Value labels = options.or("labels", Lgl.FALSE);
        if (labels instanceof Lgl && options.flag("labels", false)) {
            labels = Dbl.tabulate(heights.length, i -> Math.rint(heights[i] * 1000) / 1000);
        }
        if (!(labels instanceof Lgl)) {
            plot.plain().with("xpd", Lgl.TRUE).with("adj", 0.5, -0.5).text(fields.numbers("mids"), heights, labels);
        }
    }

    @Builtin(
            name = "hist.Date",
            args =
                    "x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE, start.on.monday = TRUE, format, right = TRUE, col = 'lightgray'",
            help = "A histogram of dates by days, weeks, months, quarters or years, such as an epidemic curve.")
    static Value dates(Context context, Vector dates, Value breaks, Named rest) {
        Named options = rest.with("fuzz", 1e-7);
        double[] x = Vectors.filter(dates.doubles(), Double::isFinite);
        Vector edges = breaks instanceof Str && x.length > 0
                ? periods(
                        Vectors.finiteRange(x),
                        Context.choose("breaks", breaks, "days", "weeks", "months", "quarters", "years"),
                        options)
                : breaks(context, x, breaks);
        Lst histogram = count(x, edges, options, context.label("x")).with("equidist", Lgl.TRUE);
        if (options.flag("plot", true)) draw(context, histogram, options, dates);
        return context.invisible(histogram);
    }

    @Builtin(
            name = "hist.POSIXt",
            args =
                    "x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE, start.on.monday = TRUE, format, right = TRUE, col = 'lightgray'",
            help = "A histogram of times by hours, days or other periods.")
    static Value times(Context context, Vector given, Value breaks, Named rest) {
        Named options = rest.with("fuzz", 1e-7);
        Vector times = context.invoke("as.POSIXct", given).asVector();
        double[] x = Vectors.filter(times.doubles(), Double::isFinite);
        Vector edges;
        if (breaks instanceof Str && x.length > 0) {
            String[] starts = Factors.levels(context.invoke(
                    "cut", Dots.of(times, breaks).and("start.on.monday", options.flag("start.on.monday", true))));
            Value first = context.invoke(
                    "as.POSIXct", Str.of(starts[0]), times.attr("tzone") instanceof Str zone ? zone : Str.of(""));
            edges = context.invoke("seq", Dots.of(first).and("by", breaks).and("length.out", starts.length + 1))
                    .asVector()
                    .bare();
        } else {
            edges = breaks(context, x, breaks.inherits("POSIXlt") ? context.invoke("as.POSIXct", breaks) : breaks);
        }
        Lst histogram = count(x, edges, options, context.label("x")).with("equidist", Lgl.TRUE);
        if (options.flag("plot", true)) draw(context, histogram, options, times);
        return context.invisible(histogram);
    }

    private static Vector periods(double[] range, String unit, Named options) {
        LocalDate first = LocalDate.ofEpochDay((long) range[0]);
        int months = unit.equals("months") ? 1 : unit.equals("quarters") ? 3 : unit.equals("years") ? 12 : 0;
        int days = unit.equals("weeks") ? 7 : unit.equals("days") ? 1 : 0;
        LocalDate start = months > 0
                ? first.withDayOfMonth(1).minusMonths((first.getMonthValue() - 1) % months)
                : first.minusDays(
                        (first.getDayOfWeek().getValue() - (options.flag("start.on.monday", true) ? 1 : 0)) % days);
        // Months closed on the right end on their last days.
        int shift = months > 0 && options.flag("right", true) ? 1 : 0;
        DoubleStream.Builder edges = DoubleStream.builder().add((double) start.toEpochDay() - shift);
        LocalDate next = start;
        do {
            next = next.plusMonths(months).plusDays(days);
            edges.add((double) next.toEpochDay() - shift);
        } while (next.toEpochDay() <= range[1] - (months == 0 && options.flag("right", true) ? 1 : 0));
        return Dbl.of(edges.build().toArray());
    }

    @Builtin(name = "stem", args = "x, scale = 1, width = 80, atom = 1e-08", help = "Prints a stem-and-leaf display.")
    static void stem(Context context, double[] values, double scale, int width, double atom) {
        double[] x = Vectors.sorted(Vectors.filter(values, Double::isFinite));
        if (x.length == 0 || !(scale > 0)) {
            throw new EpiError(x.length == 0 ? "no finite and non-missing values" : "'scale' must be positive");
        }
        if (x.length == 1) return;
        double spread = x[x.length - 1] - x[0];
        double span = atom + (spread > 0 ? spread : Math.abs(x[0])) / scale;
        int decade = (int) (1 - Math.floor(Math.log10(span)));
        // A line holds 1, 2, 5, 10 or 20 units: more for a wide span, and fewer for a large sample.
        int step =
                Math.min(2, (int) (span * Math.pow(10, decade) / 25)) + (x.length <= 25 ? 2 : x.length <= 100 ? 1 : 0);
        int power = decade + (step < 2 && spread > 0 ? 1 : 0);
        double factor = Math.pow(10, power);
        int perLine = spread == 0 ? 10 : new int[] {10, 20, 5, 10, 20}[step];
        long[] units = Arrays.stream(x)
                .mapToLong(value -> (long) (value * factor + Math.copySign(0.5, value)))
                .toArray();
        long low = (long) Math.floor(x[0] * factor / perLine) * perLine;
        if (low < 0 && units[0] <= low) low -= perLine;
        int digits = Math.max(
                Long.toString(low / 10).length(),
                Long.toString(units[x.length - 1] / 10).length());
        int point = 1 - power;
        StringBuilder out = new StringBuilder("\n  The decimal point is "
                + (point == 0
                        ? "at the |"
                        : Math.abs(point) + " digit(s) to the " + (point > 0 ? "right" : "left") + " of the |")
                + "\n\n");
        for (int next = 0; next < x.length; low += perLine) {
            long high = low + perLine;
            long stem = (low < 0 ? high : low) / 10;
            out.append("  ")
                    .append(Text.padLeft(low < 0 && stem == 0 ? "-0" : Long.toString(stem), digits))
                    .append(" | ");
            int leaves = 0;
            for (; next < x.length && (low < 0 ? x[next] < 0 && units[next] <= high : units[next] < high); next++) {
                if (leaves++ < width - 12) out.append(Math.abs(units[next]) % 10);
            }
            out.append(leaves > width ? "+" + (leaves - width) : "").append('\n');
        }
        context.out(out.append('\n').toString());
    }
}
