package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.text.PrintOptions;
import epi.library.base.text.Strings;
import epi.library.base.vectors.Totals;
import epi.math.linear.Vectors;
import epi.print.Layout;
import epi.print.Style;
import epi.value.Arithmetic;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Operator;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Calendar dates: days since 1970-01-01. */
final class Dates {
    static final double DAY = 86400;

    private static final Pattern YEAR_LAST = Pattern.compile("\\s*\\d{1,2}([-/])\\d{1,2}[-/]\\d{2,4}\\b.*");

    private Dates() {}

    static Vector of(Vector days) {
        return days.shapedAs(days).withClass("Date");
    }

    /** The calendar day of a number, or null if it has none. */
    static @Nullable LocalDate day(double days) {
        return Math.abs(days) < 3e11 ? LocalDate.ofEpochDay((long) Math.floor(days)) : null;
    }

    @Builtin(name = "Sys.Date", args = "", help = "Today's date.")
    static Value today() {
        return of(Dbl.of((double) LocalDate.now(ZoneId.systemDefault()).toEpochDay()));
    }

    private static Dbl daysOf(Context context, Vector times, @Nullable String tz) {
        ZonedDateTime[] moments = Times.moments(context, times, tz);
        return Dbl.tabulate(
                moments.length,
                i -> moments[i] == null
                        ? Na.DOUBLE
                        : (double) moments[i].toLocalDate().toEpochDay());
    }

    @Builtin(
            name = "as.Date",
            args = "x, format, tryFormats = c(\"%Y-%m-%d\", \"%Y/%m/%d\"), optional = FALSE, origin, tz, !...",
            generic = true,
            help = "Dates from text in a format such as \"%d/%m/%Y\", or from days since an origin.")
    static Vector asDate(
            Context context,
            Vector x,
            @Nullable Vector format,
            String[] tryFormats,
            boolean optional,
            @Nullable Vector origin,
            @Nullable String tz) {
        if (x.inherits("Date")) return x;
        if (x.inherits("POSIXt")) {
            Vector days = daysOf(
                    context,
                    x,
                    x instanceof Lst
                            ? null
                            : tz == null ? "UTC" : tz.isEmpty() ? Times.zone("").getId() : tz);
            if (tz == null && !Equality.identical(days, daysOf(context, x, null))) {
                context.note(
                        "as.Date() takes the day in UTC, which for some of these times is not the day in their own zone; give tz");
            }
            return of(days).withAttr("names", x instanceof Lst ? null : x.namesVector());
        }
        if (x instanceof Str || x.isFactor()) {
            return of(read(context, Str.of(x.strings()), format == null ? null : format.strings(), tryFormats, optional)
                    .withNames(x.names()));
        }
        if (x instanceof Lst || (x instanceof Lgl && Totals.present(x).length() > 0)) {
            throw new EpiError("do not know how to convert '" + context.label("x") + "' to class “Date”");
        }
        // For numbers the second argument is the origin.
        Vector start = origin != null ? origin : context.arguments().indexOf("format") < 0 ? format : null;
        Vector days = x.as(Type.DOUBLE).shapedAs(x);
        return of(start == null ? days : Arithmetic.apply(Operator.ADD, days, from(context, start), context));
    }

    static Vector from(Context context, Value x) {
        return context.invoke("as.Date", x).asVector();
    }

    private static Vector read(
            Context context, Str texts, String @Nullable [] given, String[] tryFormats, boolean optional) {
        String first = Items.first(texts.data(), text -> text != null && !text.isEmpty());
        String[] formats = given != null
                ? given
                : Arrays.stream(tryFormats)
                        .filter(format -> first == null || TimeText.parse(first, format, ZoneOffset.UTC) != null)
                        .limit(1)
                        .toArray(String[]::new);
        if (formats.length == 0) {
            if (optional || first == null) return Type.DOUBLE.missing(texts.length());
            throw new EpiError("character string is not in a standard unambiguous format\nGive the format of \"" + first
                    + "\", such as format = \"%d/%m/%Y\"");
        }
        Matcher yearLast = YEAR_LAST.matcher(String.valueOf(first));
        if (yearLast.matches() && formats[0].startsWith("%Y")) {
            String mark = yearLast.group(1);
            context.note("as.Date() reads \"" + first
                    + "\" with the year first, which gives a date in the first century. Give format = \"%d" + mark
                    + "%m" + mark + "%Y\" or \"%m" + mark + "%d" + mark + "%Y\".");
        }
        return (Dbl) onceForEachValue(
                texts,
                formats.length == 1,
                some -> Dbl.tabulate(some.length(), i -> {
                    ZonedDateTime moment =
                            TimeText.parse(some.strings()[i], formats[i % formats.length], ZoneOffset.UTC);
                    return moment == null
                            ? Na.DOUBLE
                            : (double) moment.toLocalDate().toEpochDay();
                }));
    }

    /** A long column has few distinct dates. They can be converted once each if all are treated alike. */
    private static Vector onceForEachValue(Vector x, boolean alike, UnaryOperator<Vector> conversion) {
        if (!alike) return conversion.apply(x);
        Groups groups = Groups.of(x);
        return conversion.apply(x.select(groups.firsts())).select(groups.codes());
    }

    @Builtin(
            name = {"format.Date", "as.character.Date"},
            args = "x, format = \"\", ~..., usetz = FALSE",
            help = "Dates as text, in a format such as \"%d %b %Y\".")
    static Vector format(Context context, Vector x, String[] format, boolean withZone) {
        boolean formatting = context.name().startsWith("format");
        if (!formatting && context.has("format")) context.note(Times.FORMAT_OBEYED);
        String zone = withZone && formatting ? " UTC" : "";
        return onceForEachValue(
                        Dbl.of(x.doubles()),
                        format.length == 1,
                        some -> Str.tabulate(some.length(), i -> {
                            double number = some.doubles()[i];
                            LocalDate day = day(number);
                            String own = format[i % format.length];
                            return day != null
                                    ? TimeText.format(
                                                    day.atStartOfDay(ZoneOffset.UTC), own.isEmpty() ? "%Y-%m-%d" : own)
                                            + zone
                                    : Double.isNaN(number) ? null : Digits.text(number, 7, 0);
                        }))
                .withNames(formatting ? x.names() : null);
    }

    @Builtin(
            name = {"print.POSIXct", "print.POSIXlt"},
            args =
                    "x, tz = '', usetz = TRUE, max = NULL, digits = NULL, ~..., quote = TRUE, na.print = NULL, print.gap = NULL, width = NULL",
            help = "Shows times.")
    static Value printTimes(
            Context context,
            Value x,
            String tz,
            boolean usetz,
            @Nullable Value digits,
            boolean quote,
            @Nullable String naPrint,
            PrintOptions options) {
        return print(
                context,
                x,
                Dots.of(x)
                        .and("tz", tz.isEmpty() ? null : Str.of(tz))
                        .and("usetz", usetz)
                        .and("digits", digits == null ? context.option("digits.secs") : digits),
                options.on(context.style()).withQuote(quote).withNaText(naPrint));
    }

    @Builtin(
            name = "print.Date",
            args = "x, max = NULL, ~..., quote = TRUE, na.print = NULL, print.gap = NULL, width = NULL",
            help = "Shows dates.")
    static Value printDates(Context context, Value x, boolean quote, @Nullable String naPrint, PrintOptions options) {
        return print(
                context,
                x,
                Dots.of(x),
                options.on(context.style()).withQuote(quote).withNaText(naPrint));
    }

    private static Value print(Context context, Value x, Dots formatting, Style style) {
        Vector texts = context.invoke("format", formatting).asVector();
        context.out(texts.length() == 0 ? x.classes()[0] + " of length 0\n" : Layout.of(texts, style));
        return context.invisible(x);
    }

    @Builtin(
            name = {"weekdays", "months", "quarters"},
            args = "x, abbreviate = FALSE",
            help = "The day of the week, the month or the quarter of each date.")
    static Value part(Context context, Vector x, boolean abbreviate) {
        if (context.name().equals("months") && !x.isObject() && x.isNumeric())
            return context.invoke("months.numeric", x);
        if (!x.inherits("Date") && !x.inherits("POSIXt")) {
            throw new EpiError("no applicable method for '" + context.name() + "' applied to " + x.describe()
                    + "\nUse as.Date() first");
        }
        if (context.name().equals("quarters")) {
            return Strings.mapped(
                    context,
                    context.invoke("format", x, Str.of("%m")),
                    month -> "Q" + (Integer.parseInt(month) + 2) / 3);
        }
        String code = context.name().equals("months") ? "%B" : "%A";
        return context.invoke("format", x, Str.of(abbreviate ? code.toLowerCase(Locale.ROOT) : code));
    }

    @Builtin(name = "julian", args = "x, origin = \"1970-01-01\", ~...", help = "The days from an origin to each date.")
    static Value julian(Context context, Value x, Value origin) {
        if (x.inherits("POSIXt")) {
            Value start = context.has("origin") ? origin : Times.of(Dbl.of(0), "GMT");
            return context.invoke("difftime", Dots.of(x, start).and("units", "days"))
                    .withAttr("origin", start);
        }
        return Arithmetic.apply(
                        Operator.SUBTRACT,
                        from(context, x).bare(),
                        from(context, origin).bare(),
                        context)
                .withAttr("origin", from(context, origin));
    }

    @Builtin(
            name = "seq.Date",
            args = "from, to, by, length.out = NULL, along.with = NULL, !...",
            help = "Dates at regular steps, such as by = \"month\".")
    static Value sequence(
            Context context,
            @Nullable Value from,
            @Nullable Value to,
            @Nullable Vector by,
            @Nullable Value lengthOut,
            @Nullable Value alongWith) {
        Vector start = from == null ? null : from(context, from).bare();
        Vector end = to == null ? null : from(context, to).bare();
        Value length = alongWith != null ? Int.of(alongWith.length()) : lengthOut;
        TimeStep step = by instanceof Str ? TimeStep.ofDays(by) : null;
        if (step == null || step.months() == 0 || start == null) {
            if (step != null && step.months() != 0) {
                throw new EpiError("'from' must be specified for steps of months");
            }
            Value days;
            if (by == null) {
                days = null;
            } else if (step != null) {
                days = Dbl.of(step.after(0, 1));
            } else if (by.inherits("difftime")) {
                days = Durations.in(by, "days");
            } else {
                days = by;
            }
            return of(context.invoke(
                            "seq",
                            Dots.NONE
                                    .and("from", start)
                                    .and("to", end)
                                    .and("by", days)
                                    .and("length.out", length))
                    .asVector()
                    .as(Type.DOUBLE));
        }
        if ((end == null) == (length == null) || start.anyNa() || (end != null && end.anyNa())) {
            throw new EpiError("exactly two of 'to', 'by' and 'length.out' must be specified, and none may be NA");
        }
        double first = start.doubles()[0];
        int n = length == null ? 0 : length.ints()[0];
        while (end != null && (step.after(first, n) - end.doubles()[0]) * step.count() <= 0) n++;
        if (end != null && n == 0) throw new EpiError("wrong sign in 'by' argument");
        return of(Dbl.tabulate(Positions.size(n), i -> step.after(first, i)));
    }

    @Builtin(
            name = "cut.Date",
            args = "x, breaks, labels = NULL, start.on.monday = TRUE, right = FALSE, ...",
            help = "A factor of the weeks, months, years or other periods that dates fall in.")
    static Value cut(
            Context context,
            Vector x,
            Vector breaks,
            @Nullable Value labels,
            boolean monday,
            boolean right,
            Dots dots) {
        boolean counted = breaks.length() == 1 && !(breaks instanceof Str) && !breaks.isObject();
        Vector points;
        if (counted) {
            points = breaks;
        } else if (breaks.length() > 1) {
            points = from(context, breaks).select(Ordering.order(from(context, breaks)));
        } else {
            points = periods(Totals.present(x).doubles(), TimeStep.ofDays(breaks), monday);
        }
        Vector factor = context.invoke(
                        "cut",
                        Dots.of(x.bare(), points)
                                .and("labels", labels)
                                .and("right", right)
                                .and(dots))
                .asVector();
        if (labels != null) return factor;
        Vector starts = counted
                ? x.select(Groups.match(Int.range(1, Factors.levels(factor).length), factor.bare()))
                : points.slice(0, points.length() - 1);
        return factor.withAttr("levels", Str.of(context.strings(of(starts))));
    }

    private static Vector periods(double[] days, TimeStep step, boolean monday) {
        double first = step.startOf(
                Arrays.stream(days).min().orElseThrow(() -> new EpiError("there are no dates to cut")), monday);
        double last = Vectors.max(days, first);
        int n = 1;
        while (step.count() > 0 && step.after(first, n) <= last) n++;
        return Dbl.tabulate(n + 1, i -> step.after(first, i));
    }

    @Builtin(
            name = {"trunc.Date", "round.Date"},
            args = "x, units = \"days\", ~...",
            help = "Each date at the start of its day, month or year.")
    static Value truncate(Context context, Vector x, Value units) {
        TimeStep step = TimeStep.ofDays(units instanceof Str ? units : Str.of("days"));
        double[] days = x.doubles();
        return Dbl.tabulate(
                        days.length,
                        i -> context.name().startsWith("round") ? Math.rint(days[i]) : step.startOf(days[i], true))
                .withAttributes(x.attributes());
    }
}
