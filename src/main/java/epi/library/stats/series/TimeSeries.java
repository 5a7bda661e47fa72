package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.stats.optimise.RootFinding;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Series of evenly spaced observations, such as weekly counts, and their moving averages. */
final class TimeSeries {
    private static final String[] MONTHS = {
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"
    };

    private TimeSeries() {}

    static Vector single(Vector x) {
        if (x instanceof Lst || x.ncol() > 1) throw new EpiError("this takes a single series\nGive one column");
        return x.bare();
    }

    @Builtin(
            name = "ts",
            args = "data, start = 1, end, frequency = 1, deltat = 1, ts.eps = 1e-5, !class, names",
            help = "A series of evenly spaced observations.")
    static Value series(
            Context context,
            Vector given,
            double[] start,
            double @Nullable [] end,
            double frequencyGiven,
            double interval,
            double slack,
            String @Nullable [] names) {
        Vector data = columns(context, given, names);
        double frequency = wholeIfNear(context.has("frequency") ? frequencyGiven : 1 / interval, slack);
        if (!(frequency > 0)) throw new EpiError("'frequency' must be positive");
        SeriesClock unit = new SeriesClock(0, frequency);
        double first = end != null && !context.has("start")
                ? unit.read(end) - (data.nrow() - 1) / frequency
                : unit.read(start);
        if (end != null && unit.read(end) < first) throw new EpiError("'start' cannot be after 'end'");
        int count = end == null ? data.nrow() : Positions.size(Math.floor((unit.read(end) - first) * frequency + 1.01));
        return new SeriesClock(first, frequency)
                .series(
                        count == data.nrow() || data.length() == 0
                                ? data
                                : Frames.rowsOf(data, Positions.of(count, i -> i % data.nrow())));
    }

    private static Vector columns(Context context, Vector given, String @Nullable [] names) {
        Vector data = given.isFrame() ? context.invoke("data.matrix", given).asVector() : given;
        if (!data.isMatrix()) return single(data).withNames(data.names());
        return data.bare()
                .asMatrix(
                        data.nrow(),
                        data.ncol(),
                        null,
                        names != null
                                ? names
                                : Objects.requireNonNullElse(
                                        data.dimnames(1), Str.array(data.ncol(), j -> "Series " + (j + 1))));
    }

    @Builtin(
            name = "[.ts",
            args = "x, ...",
            help = "Observations of a series as plain values, or whole columns as series.")
    static Value subset(Context context, Vector x, Dots positions) {
        Value chosen = context.invoke("[", Dots.of(SeriesClock.values(x)).and(positions));
        boolean everyRow = x.isMatrix() && positions.size() > 1 && positions.isEmptyArgument(0);
        return everyRow && chosen.length() > 0 && chosen.asVector().nrow() == x.nrow()
                ? SeriesClock.of(x).series(chosen.asVector())
                : chosen;
    }

    @Builtin(name = "t.ts", args = "x", help = "Series as the rows of a plain matrix.")
    static Value transposed(Context context, Vector x) {
        return context.invoke("t", SeriesClock.values(x));
    }

    @Builtin(name = "is.mts", args = "x", help = "Whether a value is several series.")
    static boolean isSeveral(Value x) {
        return x.inherits("mts");
    }

    @Builtin(name = "deltat", args = "x, ~...", help = "The time between the observations of a series.")
    static double interval(Value x) {
        return 1 / SeriesClock.of(x).frequency();
    }

    private static double wholeIfNear(double frequency, double slack) {
        return frequency > 1 && Math.abs(frequency - Math.rint(frequency)) < slack ? Math.rint(frequency) : frequency;
    }

    @Builtin(name = "time", args = "x, !offset = 0, ~...", help = "The time of each observation of a series.")
    static Value time(Vector x) {
        return SeriesClock.of(x).series(Dbl.tabulate(x.nrow(), SeriesClock.of(x)::time));
    }

    @Builtin(
            name = {"start", "end", "frequency"},
            args = "x, ~...",
            help = "When a series starts or ends, or its observations in a unit of time.")
    static double[] extent(Context context, Vector x) {
        SeriesClock clock = SeriesClock.of(x);
        return context.name().equals("frequency")
                ? new double[] {clock.frequency()}
                : clock.written(context.name().equals("start") ? 0 : x.nrow() - 1);
    }

    @Builtin(
            name = "window",
            args = "x, start = NULL, end = NULL, !frequency = NULL, !deltat = NULL, !extend = FALSE, !...",
            help = "The part of a series between two times.")
    static Value window(Context context, Vector x, double @Nullable [] start, double @Nullable [] end) {
        SeriesClock clock = SeriesClock.of(x);
        double from = start == null
                ? 0
                : Math.ceil((clock.read(start) - clock.start()) * clock.frequency() - SeriesClock.SLACK);
        double to = end == null
                ? x.nrow() - 1
                : Math.floor((clock.read(end) - clock.start()) * clock.frequency() + SeriesClock.SLACK);
        if (from < 0 || to >= x.nrow()) context.warn((from < 0 ? "'start'" : "'end'") + " value not changed");
        int first = (int) Math.max(0, from);
        int last = (int) Math.min(x.nrow() - 1, to);
        if (first > last) throw new EpiError("'start' cannot be after 'end'");
        return SeriesClock.part(x, first, last + 1);
    }

    @Builtin(name = "filter.data.frame", args = "x, ~...", help = "Explains that the filter for rows is dplyr's.")
    @SuppressWarnings("DoNotCallSuggester") // Only R code calls it, and the error is its whole job.
    static void filterRows(Context context, Lst x) {
        throw new EpiError("this is stats' filter(), for moving averages, and it was given " + x.describe() + "\n"
                + (context.interpreter().searchPath().isAttached("dplyr")
                        ? "Here it masks dplyr's: write dplyr::filter()"
                        : "The one for rows is dplyr's: call library(dplyr) first, or write dplyr::filter()"));
    }

    @Builtin(
            name = "lag",
            args = "x, k = 1, ~...",
            generic = true,
            help = "A series whose times are k observations earlier. The values stay where they are.")
    static Value lag(Context context, Vector x, double k) {
        if (k != Math.rint(k)) context.warn("'k' is not an integer");
        if (!x.inherits("ts")) {
            context.note(
                    "this is stats' lag(), which moves no values. For the previous row's, call library(dplyr) first, or write dplyr::lag().");
        }
        SeriesClock clock = SeriesClock.of(x);
        double shift = Math.rint(k) / clock.frequency();
        return x.withAttr("tsp", Dbl.of(clock.start() - shift, clock.time(x.nrow() - 1) - shift, clock.frequency()));
    }

    @Builtin(
            name = "filter",
            generic = true,
            args = "x, filter, method = c('convolution', 'recursive'), sides = 2L, circular = FALSE, init",
            help = "A moving weighted sum, such as a seven-day average, or an autoregression.")
    static Value filter(
            Context context,
            Vector given,
            Lazy coefficients,
            String method,
            int sides,
            boolean circular,
            double @Nullable [] before) {
        double[] weights = context.eval(coefficients.expr(), coefficients.env()).doubles();
        double[] x = single(given).doubles();
        if (method.equals("recursive"))
            return SeriesClock.of(given)
                    .series(Dbl.of(recursive(x, weights, before != null ? before : new double[weights.length])));
        if (sides != 1 && sides != 2) throw new EpiError("argument 'sides' must be 1 or 2");
        if (weights.length > x.length || !Vectors.allFinite(weights)) {
            throw new EpiError("'filter' is longer than time series, or has missing values");
        }
        int ahead = sides == 2 ? weights.length / 2 : 0;
        return SeriesClock.of(given)
                .series(Dbl.of(Vectors.missingAs(
                        Vectors.of(
                                x.length,
                                i -> Vectors.sum(weights.length, k -> {
                                    int at = i + ahead - k;
                                    return circular || (at >= 0 && at < x.length)
                                            ? weights[k] * x[Math.floorMod(at, x.length)]
                                            : Double.NaN;
                                })),
                        Na.DOUBLE)));
    }

    /** The values before the start are given latest first. */
    static double[] recursive(double[] x, double[] weights, double[] before) {
        if (before.length != weights.length) throw new EpiError("length of 'init' must equal length of 'filter'");
        double[] y = x.clone();
        for (int i = 0; i < y.length; i++) {
            for (int k = 0; k < weights.length; k++) y[i] += weights[k] * (i > k ? y[i - k - 1] : before[k - i]);
        }
        return Vectors.missingAs(y, Na.DOUBLE);
    }

    @Builtin(name = "tsp", args = "x", help = "The first and last time of a series, and its frequency.")
    static Value span(Value x) {
        return x.attrOrNull("tsp");
    }

    @Builtin(name = "str.ts", args = "object, ...", help = "Describes a series in one line.")
    static void describe(Context context, Vector x, Dots options) {
        StringBuilder plain = new StringBuilder();
        context.interpreter().output().divert(plain::append);
        try {
            context.invoke(
                    "str",
                    Dots.of(SeriesClock.values(x).withNames((String[]) null)).and(options));
        } finally {
            context.interpreter().output().restore();
        }
        Prose prose = new Prose(context);
        String span = " from " + prose.number(SeriesClock.of(x).start(), 3) + " to "
                + prose.number(SeriesClock.of(x).time(x.nrow() - 1), 3) + ":";
        context.out(plain.toString().replaceFirst("^ \\w+ (\\[[^]]+])?", " Time-Series $1" + span));
    }

    @Builtin(name = "is.ts", args = "x", help = "Whether a value is a series.")
    static boolean isSeries(Value x) {
        return x.inherits("ts");
    }

    @Builtin(name = "as.ts", args = "x, ~...", help = "A vector as a series that starts at 1.")
    static Value asSeries(Context context, Vector x) {
        return x.inherits("ts") ? x : SeriesClock.of(x).series(columns(context, x, null));
    }

    @Builtin(
            name = "aggregate.ts",
            args = "x, nfrequency = 1, FUN = sum, !ndeltat = 1, ts.eps = 1e-5, ...",
            help = "A series at a lower frequency, such as yearly totals.")
    static Value coarsen(Context context, Vector x, double wanted, Function summary, double slack, Dots extra) {
        double frequency = wholeIfNear(wanted, slack);
        if (x.ncol() > 1) throw new EpiError("aggregate() in epi takes one series at a time");
        SeriesClock clock = SeriesClock.of(x);
        int run = (int) Math.rint(clock.frequency() / frequency);
        if (run < 1 || Math.abs(run * frequency - clock.frequency()) > slack)
            throw new EpiError("cannot change frequency from " + Deparser.line(Dbl.of(clock.frequency())) + " to "
                    + Deparser.line(Dbl.of(frequency)));
        return new SeriesClock(clock.start(), frequency)
                .series(Dbl.tabulate(
                        x.length() / run,
                        k -> RootFinding.scalar(context.invoke(
                                summary,
                                Dots.of(x.bare().slice(k * run, (k + 1) * run)).and(extra)))));
    }

    @Builtin(name = "cycle", args = "x, ~...", help = "The season of each observation of a series.")
    static Vector seasons(Vector x) {
        SeriesClock clock = SeriesClock.of(x);
        return clock.series(Dbl.tabulate(
                x.nrow(), i -> (Math.rint(clock.start() % 1 * clock.frequency()) + i) % clock.frequency() + 1));
    }

    @Builtin(name = "diff.ts", args = "x, lag = 1, differences = 1, ~...", help = "The changes in a series.")
    static Value changes(Context context, Vector x, int lag, int order) {
        SeriesClock clock = SeriesClock.of(x);
        return new SeriesClock(clock.time(lag * order), clock.frequency())
                .series(context.invoke("diff", SeriesClock.values(x), Int.of(lag), Int.of(order))
                        .asVector());
    }

    @Builtin(
            name = "print.ts",
            args = "x, digits = getOption('digits'), !...",
            help = "Prints a series; months and quarters as a calendar.")
    static void print(Context context, Vector x, int digits) {
        SeriesClock clock = SeriesClock.of(x);
        Prose prose = new Prose(context);
        double[] first = clock.written(0);
        int seasons = (int) clock.frequency();
        boolean calendar = first.length == 2 && (seasons == 4 || seasons == 12);
        if (calendar && x.ncol() > 1) {
            String[] rows = Str.array(
                    x.nrow(),
                    i -> seasons == 4
                            ? (int) clock.written(i)[0] + " Q" + (int) clock.written(i)[1]
                            : MONTHS[(int) clock.written(i)[1] - 1] + " " + (int) clock.written(i)[0]);
            prose.print(x.bare().asMatrix(x.nrow(), x.ncol(), rows, x.dimnames(1)), digits);
            return;
        }
        if (calendar) {
            String[] texts = prose.numbers(x.bare(), digits);
            int skipped = (int) first[1] - 1;
            int years = (skipped + texts.length + seasons - 1) / seasons;
            Str headings = Str.tabulate(seasons, k -> seasons == 4 ? "Qtr" + (k + 1) : MONTHS[k]);
            String[] rows = Int.tabulate(years, k -> (int) first[0] + k).strings();
            prose.plain(
                    years == 1
                            ? Str.of(texts)
                                    .asMatrix(
                                            1,
                                            texts.length,
                                            rows,
                                            headings.slice(skipped, skipped + texts.length)
                                                    .strings())
                            : Str.tabulate(years * seasons, cell -> {
                                        int at = cell % years * seasons + cell / years - skipped;
                                        return at >= 0 && at < texts.length ? texts[at] : "";
                                    })
                                    .asMatrix(years, seasons, rows, headings.data()),
                    true,
                    1);
            return;
        }
        IntFunction<String> when = i -> seasons > 1 && first.length == 2
                ? "c(" + prose.number(clock.written(i)[0]) + ", " + prose.number(clock.written(i)[1]) + ")"
                : prose.number(clock.time(i));
        prose.line("Time Series:\nStart = " + when.apply(0) + " \nEnd = " + when.apply(x.nrow() - 1) + " \nFrequency = "
                + prose.number(clock.frequency()) + " ");
        prose.print(
                x.ncol() > 1
                        ? x.bare()
                                .asMatrix(
                                        x.nrow(),
                                        x.ncol(),
                                        prose.numbers(time(x).asVector().bare(), context.digits()),
                                        x.dimnames(1))
                        : SeriesClock.values(x),
                digits);
    }

    @Builtin(
            name = {"head.ts", "tail.ts"},
            args = "x, n = 6L, ~...",
            help = "The first or last observations, as a series.")
    static Value ends(Context context, Vector x, int n) {
        int[] kept = context.invoke(
                        context.name().equals("head.ts") ? "head" : "tail", Int.range(0, x.nrow() - 1), Int.of(n))
                .ints();
        return kept.length == 0 ? SeriesClock.part(x, 0, 0) : SeriesClock.part(x, kept[0], kept[0] + kept.length);
    }
}
