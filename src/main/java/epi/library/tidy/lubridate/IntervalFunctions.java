package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Times;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Making intervals, and asking about them. */
final class IntervalFunctions {
    private IntervalFunctions() {}

    private static double[] seconds(Context context, Value x, String tz) {
        Value moments = x instanceof Str || x.isFactor()
                ? DateParsing.asMoment(context, x.asVector(), tz, null, Null.VALUE)
                : x;
        return Instants.of(context, moments).seconds();
    }

    private static double[] each(Value x, ToDoubleFunction<TimeInterval> part) {
        return Items.doubles(TimeInterval.all(x), part);
    }

    @Builtin(
            name = {"interval", "%--%"},
            args = "start = NULL, end = NULL, tzone",
            help = "The time from each start to its end, which knows the calendar.")
    static Value interval(Context context, @Nullable Value start, @Nullable Value end, @Nullable String given) {
        if (start == null) return TimeInterval.column(new double[0], new double[0], "UTC");
        if (end == null) throw new EpiError("An interval needs an end as well as a start.");
        String tz = given != null ? given : Instants.zoneOf(start);
        return TimeInterval.column(seconds(context, start, tz), seconds(context, end, tz), tz);
    }

    @Builtin(name = "as.interval", args = "x, start, ~...", help = "The interval that a span covers from a start.")
    static Value asInterval(Context context, Value x, @Nullable Value start) {
        if (x.inherits("Interval")) return x;
        if (start == null) throw new EpiError("argument \"start\" is missing, with no default");
        if (!x.isObject()) return interval(context, start, context.invoke("+", start, x), null);
        return Instants.isOne(x)
                ? interval(context, x, start, null)
                : interval(context, start, SpanArithmetic.shifted(context, start, x, 1), null);
    }

    @Builtin(
            name = {"int_start", "int_end"},
            args = "int",
            help = "The moment at which each interval starts, or ends.")
    static Value end(Context context, Value x) {
        return Times.of(
                Dbl.of(each(x, context.name().equals("int_start") ? TimeInterval::start : TimeInterval::end)),
                Instants.zoneOf(x));
    }

    @Builtin(
            name = {"int_start<-", "int_end<-"},
            args = "int, value",
            help = "Moves the start of each interval, or the end.")
    static Value setEnd(Context context, Value x, Value value) {
        String tz = Instants.zoneOf(x);
        double[] given = seconds(context, value, tz);
        return context.name().contains("start")
                ? TimeInterval.column(given, each(x, TimeInterval::end), tz)
                : TimeInterval.column(each(x, TimeInterval::start), given, tz);
    }

    @Builtin(name = "int_length", args = "int", help = "The seconds in each interval.")
    static double[] length(Value x) {
        return each(x, TimeInterval::seconds);
    }

    @Builtin(name = "int_flip", args = "int", help = "Each interval from its end to its start.")
    static Value flip(Value x) {
        return TimeInterval.column(each(x, TimeInterval::end), each(x, TimeInterval::start), Instants.zoneOf(x));
    }

    @Builtin(name = "int_standardize", args = "int", help = "Each interval running forwards.")
    static Value standardise(Value x) {
        return TimeInterval.column(each(x, TimeInterval::first), each(x, TimeInterval::last), Instants.zoneOf(x));
    }

    @Builtin(name = "int_shift", args = "int, by", help = "Each interval moved by a span.")
    static Value shift(Context context, Value x, Value by) {
        String tz = Instants.zoneOf(x);
        return interval(
                context,
                SpanArithmetic.shifted(context, Times.of(Dbl.of(each(x, TimeInterval::start)), tz), by, 1),
                SpanArithmetic.shifted(context, Times.of(Dbl.of(each(x, TimeInterval::end)), tz), by, 1),
                tz);
    }

    @Builtin(name = "int_diff", args = "times", help = "The intervals between successive moments.")
    static Value differences(Context context, Value times) {
        double[] at = Instants.of(context, times).seconds();
        int n = Math.max(0, at.length - 1);
        return TimeInterval.column(
                Arrays.copyOf(at, n), Arrays.copyOfRange(at, at.length - n, at.length), Instants.zoneOf(times));
    }

    private static Value test(Context context, String comparison, double[] a, double[] b) {
        return context.invoke(comparison, Dbl.of(a), Dbl.of(b));
    }

    @Builtin(name = "int_overlaps", args = "int1, int2", help = "Whether two intervals share a moment.")
    static Value overlaps(Context context, Value a, Value b) {
        return context.invoke(
                "&",
                test(context, "<=", each(a, TimeInterval::first), each(b, TimeInterval::last)),
                test(context, "<=", each(b, TimeInterval::first), each(a, TimeInterval::last)));
    }

    @Builtin(name = "int_aligns", args = "int1, int2", help = "Whether two intervals start together or end together.")
    static Value aligns(Context context, Value a, Value b) {
        return context.invoke(
                "|",
                test(context, "==", each(a, TimeInterval::first), each(b, TimeInterval::first)),
                test(context, "==", each(a, TimeInterval::last), each(b, TimeInterval::last)));
    }

    @Builtin(
            name = "%within%",
            args = "a, b",
            help = "Whether a date or an interval lies in an interval, ends included, or in any of a list.")
    static Value within(Context context, Value a, Value b) {
        if (b instanceof Lst several && !b.isObject()) {
            Value any = Lgl.FALSE;
            for (Value one : several.data()) any = context.invoke("|", any, within(context, a, one));
            return any;
        }
        if (!Instants.isOne(a) && !a.inherits("Interval"))
            throw new EpiError(
                    "The left of %within% must be a date, a date-time or an interval, not " + a.describe() + ".");
        Value inner = Instants.isOne(a) ? interval(context, a, a, null) : a;
        return context.invoke(
                "&",
                test(context, ">=", each(inner, TimeInterval::first), each(b, TimeInterval::first)),
                test(context, "<=", each(inner, TimeInterval::last), each(b, TimeInterval::last)));
    }

    @Builtin(
            name = {"intersect", "union", "setdiff", "intersect.Interval", "union.Interval", "setdiff.Interval"},
            args = "x, y, ...",
            help = "The time that two intervals share, or cover together. For other values, as in dplyr.")
    static Value combine(Context context, Value x, Value y, Dots rest) {
        if (!x.inherits("Interval"))
            return context.invoke("dplyr::" + context.name(), Dots.of(x, y).and(rest));
        if (context.name().startsWith("setdiff"))
            throw new EpiError("setdiff() of intervals is not supported.\nUse int_start() and int_end()");
        List<TimeInterval> a = TimeInterval.all(x);
        List<TimeInterval> b = TimeInterval.all(y);
        boolean shared = context.name().startsWith("intersect");
        double[] starts = new double[Positions.recycled(a.size(), b.size())];
        double[] ends = new double[starts.length];
        for (int i = 0; i < starts.length; i++) {
            TimeInterval one = a.get(i % a.size());
            TimeInterval other = b.get(i % b.size());
            double first = shared ? Math.max(one.first(), other.first()) : Math.min(one.first(), other.first());
            double last = shared ? Math.min(one.last(), other.last()) : Math.max(one.last(), other.last());
            starts[i] = first > last ? Na.DOUBLE : one.seconds() < 0 ? last : first;
            ends[i] = first > last ? Na.DOUBLE : one.seconds() < 0 ? first : last;
        }
        return TimeInterval.column(starts, ends, Instants.zoneOf(x));
    }
}
