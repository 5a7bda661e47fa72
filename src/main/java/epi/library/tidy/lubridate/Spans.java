package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Durations;
import epi.library.base.time.Times;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making periods and durations, and converting among the kinds of span. A duration is a classed number of seconds. */
final class Spans {
    private Spans() {}

    static boolean isOne(Value x) {
        return x.inherits("Period") || x.inherits("Duration") || x.inherits("Interval");
    }

    static Vector duration(double[] seconds) {
        return Dbl.of(seconds).withClass("Duration");
    }

    static @Nullable Period periodAt(Value periods, int i) {
        return Period.of(((Lst) periods).get(i % periods.length()));
    }

    /** The length of any span, or of a plain number, in seconds. */
    @Builtin(
            name = "period_to_seconds",
            args = "x",
            help = "The seconds in each period, with months and years of average length.")
    static double[] seconds(Value x) {
        if (x.inherits("Interval")) return IntervalFunctions.length(x);
        if (x.inherits("Period"))
            return Stream.of(x.asList().data())
                    .map(Period::of)
                    .mapToDouble(period -> period == null ? Na.DOUBLE : period.seconds())
                    .toArray();
        if (x instanceof Str text) return seconds(fromText(text));
        if (!x.isAtomic() || Instants.isOne(x) || x.isFactor())
            throw new EpiError("A span of time is needed, not " + x.describe() + ".");
        return (x.inherits("difftime") ? Durations.in(x.asVector(), "secs") : x.asVector()).doubles();
    }

    private static Value fromText(Str text) {
        return duration(Vectors.of(
                text.length(),
                i -> text.isNa(i) || TimeUnitName.all(text.text(i)).isEmpty()
                        ? Na.DOUBLE
                        : TimeUnitName.all(text.text(i)).stream()
                                .mapToDouble(TimeUnitName::seconds)
                                .sum()));
    }

    private static double[] amounts(Value x) {
        if (!x.isAtomic() || x instanceof Str || x.isFactor())
            throw new EpiError("An amount of time must be a number, not " + x.describe() + ".");
        return x.doubles();
    }

    @Builtin(
            name = {
                "years",
                "months.numeric",
                "weeks",
                "days",
                "hours",
                "minutes",
                "seconds",
                "milliseconds",
                "microseconds",
                "nanoseconds"
            },
            args = "x = 1",
            help = "A period of so many units of the calendar or the clock.")
    static Value periods(Context context, Value x) {
        return periodsOf(amounts(x), TimeUnitName.of(context.name().replace(".numeric", "")));
    }

    private static Lst periodsOf(double[] amounts, TimeUnitName unit) {
        return Period.column(amounts.length, i -> Period.of(unit, amounts[i]));
    }

    @Builtin(
            name = {
                "dyears",
                "dmonths",
                "dweeks",
                "ddays",
                "dhours",
                "dminutes",
                "dseconds",
                "dmilliseconds",
                "dmicroseconds",
                "dnanoseconds"
            },
            args = "x = 1",
            help = "A duration of an exact number of seconds. A year has 365.25 days.")
    static Value durations(Context context, Value x) {
        double unit = TimeUnitName.of(context.name().substring(1)).seconds();
        return duration(Vectors.map(amounts(x), amount -> amount * unit));
    }

    @Builtin(
            name = "period",
            args = "num = NULL, units = \"second\", ...",
            help = "A period from amounts and their units, or from text such as \"2 days\".")
    static Value period(Context context, @Nullable Vector num, String[] units, Dots named) {
        if (num instanceof Str text)
            return Period.column(
                    text.length(),
                    i -> text.isNa(i)
                            ? null
                            : TimeUnitName.all(text.text(i)).stream()
                                    .map(part -> Period.of(part, 1))
                                    .reduce(Period::plus)
                                    .orElse(null));
        if (num != null && named.size() > 0)
            return context.invoke("c", period(context, num, units, Dots.NONE), period(context, null, units, named));
        List<Value> parts = new ArrayList<>();
        if (num != null && units.length > 1 && units.length != num.length())
            throw new EpiError("Arguments `num` and `units` must have the same length");
        for (int k = 0; num != null && k < units.length; k++)
            parts.add(periodsOf(
                    units.length == 1 ? amounts(num) : new double[] {amounts(num)[k]},
                    TimeUnitName.of(String.valueOf(units[k]))));
        for (int k = 0; k < named.size(); k++)
            parts.add(periodsOf(amounts(named.get(k)), TimeUnitName.of(named.name(k))));
        return parts.stream().reduce((a, b) -> context.invoke("+", a, b)).orElse(Period.column(0, i -> null));
    }

    @Builtin(
            name = "duration",
            args = "num = NULL, units = \"seconds\", ...",
            help = "A duration from amounts and their units, or from text such as \"2 days\".")
    static Value durationOf(Context context, @Nullable Vector num, String units, Dots named) {
        if (num != null && named.size() > 0) {
            return duration(Vectors.concat(
                    seconds(durationOf(context, num, units, Dots.NONE)),
                    seconds(durationOf(context, null, units, named))));
        }
        if (num instanceof Str text) return fromText(text);
        Dots all = num == null ? named : named.and(units, num);
        Value total = all.size() == 0 ? Dbl.of() : Dbl.of(0);
        for (int k = 0; k < all.size(); k++)
            total = context.invoke(
                    "+",
                    total,
                    context.invoke(
                            "*",
                            Dbl.of(amounts(all.get(k))),
                            Dbl.of(TimeUnitName.of(all.name(k)).seconds())));
        return duration(total.doubles());
    }

    @Builtin(
            name = "make_difftime",
            args = "num = NULL, units = \"auto\", ...",
            help = "A time difference from seconds, or from amounts named by their units.")
    static Value makeDifference(Context context, @Nullable Vector num, String units, Dots named) {
        double[] seconds = seconds(num != null && isOne(num) ? num : durationOf(context, num, "seconds", named));
        String unit = units.equals("auto")
                ? units
                : TimeUnitName.of(units).unit().replace("second", "sec").replace("minute", "min") + "s";
        return context.invoke(
                "difftime",
                Dots.of(Times.of(Dbl.of(seconds), "UTC"), Zones.origin()).and("units", unit));
    }

    @Builtin(name = "as.duration", args = "x, ~...", help = "Any span as an exact number of seconds.")
    static Value asDuration(Value x) {
        return duration(seconds(x));
    }

    @Builtin(
            name = "as.period",
            args = "x, unit, ~...",
            help = "Any span in years, months, days and time, from this unit down.")
    static Value asPeriod(Context context, Vector x, @Nullable String unit) {
        if (x instanceof Str) return period(context, x, new String[0], Dots.NONE);
        if (!x.isObject()) return periodsOf(amounts(x), TimeUnitName.of(unit == null ? "second" : unit));
        int largest = unit == null
                ? x.inherits("difftime") ? Period.DAY : 0
                : Period.UNITS.indexOf(TimeUnitName.of(unit).unit());
        if (largest < 0)
            throw new EpiError(
                    "Unsupported unit " + unit + "\nA period has years, months, days, hours, minutes and seconds");
        if (x.inherits("Interval")) {
            List<TimeInterval> intervals = TimeInterval.all(x);
            if (largest < Period.DAY && Items.any(intervals, TimeInterval::endsAfterOtherFebruary)) {
                context.note(
                        "R can differ by a day for intervals that end in March: it takes the length of February from the year of the start");
            }
            return Period.column(x.length(), i -> intervals.get(i).asPeriod(largest));
        }
        if (x.inherits("Period") && largest == 0) return x;
        double[] seconds = seconds(x);
        return Period.column(
                seconds.length,
                i -> x.inherits("Period") && largest == 1
                        ? inMonths(periodAt(x, i))
                        : Period.ofSeconds(seconds[i], largest));
    }

    private static @Nullable Period inMonths(@Nullable Period period) {
        return period == null
                ? null
                : period.plus(new Period(new double[] {-period.fields()[0], 12 * period.fields()[0], 0, 0, 0, 0}));
    }

    @Builtin(name = "seconds_to_period", args = "x", help = "Seconds as days, hours, minutes and seconds.")
    static Value fromSeconds(Value x) {
        double[] seconds = seconds(x);
        return Period.column(seconds.length, i -> Period.ofSeconds(seconds[i], Period.DAY));
    }

    @Builtin(
            name = "time_length",
            args = "x, unit = \"second\"",
            help = "The length of a span in a unit. An interval counts years and months on the calendar.")
    static double[] length(Value x, String name) {
        TimeUnitName unit = TimeUnitName.of(name);
        if (!x.inherits("Interval")
                || !(unit.unit().equals("year") || unit.unit().equals("month"))) return asNumber(x, name);
        return Items.doubles(
                TimeInterval.all(x), interval -> interval.in(Period.of(unit, 1), Period.Lacking.FIRST_OF_NEXT));
    }

    @Builtin(
            name = {
                "as.numeric.Period",
                "as.double.Period",
                "as.numeric.Duration",
                "as.double.Duration",
                "as.numeric.Interval",
                "as.double.Interval"
            },
            args = "x, units = \"second\", ~...",
            help = "The length of a span in seconds, or in other units of average length.")
    static double[] asNumber(Value x, String units) {
        double unit = TimeUnitName.of(units).seconds();
        return Vectors.map(seconds(x), seconds -> seconds / unit);
    }

    private static int fieldNumber(String name) {
        int at = Period.UNITS.indexOf(name.equals(".Data") ? "second" : name);
        if (at < 0) throw new EpiError("A period has no " + name + ".\nIt has " + String.join(", ", Period.UNITS));
        return at;
    }

    @Builtin(name = "$.Period", args = "x, name", help = "A field of each period, such as its years.")
    static Vector field(Value x, String name) {
        int at = fieldNumber(name);
        return Dbl.of(Stream.of(x.asList().data())
                .map(Period::of)
                .mapToDouble(period -> period == null ? Na.DOUBLE : period.fields()[at])
                .toArray());
    }

    static Value withField(Value x, String name, double[] values) {
        int at = fieldNumber(name);
        return Period.column(Positions.recycled(x.length(), values.length), i -> {
            Period old = periodAt(x, i);
            return old == null
                    ? null
                    : new Period(Vectors.of(Period.FIELDS, k -> k == at ? values[i % values.length] : old.fields()[k]));
        });
    }
}
