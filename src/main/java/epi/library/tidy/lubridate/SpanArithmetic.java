package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.base.time.Durations;
import epi.library.base.time.Times;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Arithmetic on periods, durations and intervals, and with dates. */
final class SpanArithmetic {
    private SpanArithmetic() {}

    @Builtin(
            name = {"Ops.Period", "Ops.Duration", "Ops.Interval"},
            args = "e1, e2",
            help = "Arithmetic and comparison on spans of time: interval / years(1) is an age.")
    static Value operate(Context context, Value a, @KeepsNull @Nullable Value b) {
        String operator = context.generic();
        if (b == null && !operator.equals("!"))
            return operator.equals("-")
                    ? a.inherits("Interval") ? IntervalFunctions.flip(a) : scaled(context, "*", a, Dbl.of(-1))
                    : a;
        Value result = b == null
                ? null
                : switch (operator) {
                    case "+", "-" -> sum(context, operator, a, b);
                    case "*" ->
                        !b.isObject()
                                ? scaled(context, operator, a, b)
                                : !a.isObject() ? scaled(context, operator, b, a) : null;
                    case "/" -> !b.isObject() ? scaled(context, operator, a, b) : ratio(context, a, b);
                    case "%/%" ->
                        a.inherits("Duration") && !b.isObject()
                                ? Spans.duration(
                                        onSeconds(context, operator, a, b).doubles())
                                : context.invoke(
                                        "trunc", b.isObject() ? ratio(context, a, b) : scaled(context, "/", a, b));
                    case "%%" -> remainder(context, a, b);
                    case "<", ">", "<=", ">=", "==", "!=" -> onSeconds(context, operator, a, b);
                    default -> null;
                };
        if (result == null) throw incompatible(a, operator, b == null ? a : b);
        return result;
    }

    private static EpiError incompatible(Value a, String operator, Value b) {
        return new EpiError("Incompatible classes: <" + a.classes()[0] + "> " + operator + " <" + b.classes()[0]
                + ">\nConvert one of them, as with as.duration() or as.period()");
    }

    private static Vector onSeconds(Context context, String operator, Value a, Value b) {
        return context.invoke(operator, Dbl.of(Spans.seconds(a)), Dbl.of(Spans.seconds(b)))
                .asVector();
    }

    private static @Nullable Value sum(Context context, String operator, Value a, Value b) {
        int sign = operator.equals("-") ? -1 : 1;
        if (a.inherits("Interval") || b.inherits("Interval")) return null;
        if (Instants.isOne(a)) return shifted(context, a, b, sign);
        if (Instants.isOne(b)) return sign > 0 ? shifted(context, b, a, sign) : null;
        if (!a.inherits("Period") && !b.inherits("Period")) {
            Vector seconds = onSeconds(context, operator, a, b);
            return a.inherits("difftime") ? Durations.of(seconds, "secs") : Spans.duration(seconds.doubles());
        }
        if (Stream.of(a, b).anyMatch(x -> x.isObject() && !x.inherits("Period"))) return null;
        Value left = Spans.asPeriod(context, a.asVector(), null);
        Value right = Spans.asPeriod(context, b.asVector(), null);
        return Period.column(Positions.recycled(a.length(), b.length()), i -> {
            Period one = Spans.periodAt(left, i);
            Period other = Spans.periodAt(right, i);
            return one == null || other == null ? null : one.plus(other.times(sign));
        });
    }

    /** Dates stay dates unless a time of day comes into it. */
    static Value shifted(Context context, Value start, Value span, int sign) {
        Instants x = Instants.of(context, start);
        if (span.inherits("Period")) return byPeriods(x, span, sign, Period.Lacking.MISSING, true);
        double[] seconds = Spans.seconds(span);
        return x.map(
                        Positions.recycled(x.size(), seconds.length),
                        (i, t) -> Instants.moment(Times.seconds(t) + sign * seconds[i % seconds.length], t.getZone()))
                .toDatesIfWhole();
    }

    private static Value byPeriods(Instants x, Value periods, int sign, Period.Lacking lacking, boolean keepTime) {
        boolean timed = Stream.of(periods.asList().data())
                .map(Period::of)
                .anyMatch(period -> period != null && period.hasTime());
        return x.map(Positions.recycled(x.size(), periods.length()), (i, t) -> {
                    Period period = Spans.periodAt(periods, i);
                    ZonedDateTime moved = period == null
                            ? null
                            : Instants.onClock(
                                    period.times(sign).after(t.toLocalDateTime(), lacking, keepTime), t.getZone());
                    return moved != null && moved.isAfter(t) ? t.with(moved.toLocalDateTime()) : moved;
                })
                .asDates(x.dates() && !timed)
                .toValue();
    }

    @Builtin(
            name = {"%m+%", "%m-%", "add_with_rollback"},
            args = "e1, e2, roll_to_first = FALSE, preserve_hms = TRUE",
            help = "Adds or subtracts a period; a day that the month lacks becomes its last.")
    static Value rollingBack(Context context, Value a, Value b, boolean toFirst, boolean keepTime) {
        Value periods = a.inherits("Period") ? a : b;
        if (!periods.inherits("Period"))
            throw new EpiError(context.name() + " only handles Period objects, such as months(1)");
        return byPeriods(
                Instants.of(context, periods == a ? b : a),
                periods,
                context.name().equals("%m-%") ? -1 : 1,
                toFirst ? Period.Lacking.FIRST_OF_NEXT : Period.Lacking.LAST_DAY,
                keepTime);
    }

    private static Value scaled(Context context, String operator, Value span, Value by) {
        if (span.inherits("Period")) {
            double[] factors = by.doubles();
            return Period.column(Positions.recycled(span.length(), factors.length), i -> {
                Period period = Spans.periodAt(span, i);
                double factor = factors[i % factors.length];
                return period == null
                        ? null
                        : operator.equals("*")
                                ? period.times(factor)
                                : new Period(Vectors.map(period.fields(), field -> field / factor));
            });
        }
        Vector seconds = Spans.duration(onSeconds(context, operator, span, by).doubles());
        return span.inherits("Interval")
                ? IntervalFunctions.asInterval(context, seconds, context.invoke("int_start", span))
                : seconds;
    }

    private static Value ratio(Context context, Value a, Value b) {
        if (a.inherits("Interval") && b.inherits("Period")) {
            List<TimeInterval> intervals = TimeInterval.all(a);
            int size = Positions.recycled(a.length(), b.length());
            if (context.generic().equals("/")
                    && Vectors.any(size, i -> intervals.get(i % a.length()).outrunsAverage(Spans.periodAt(b, i)))) {
                context.note(
                        "For intervals that end just after a whole number of periods, R gives a slightly smaller fraction. The whole numbers agree");
            }
            return Dbl.tabulate(
                    size, i -> intervals.get(i % a.length()).in(Spans.periodAt(b, i), Period.Lacking.LAST_DAY));
        }
        if (!a.isObject() || Instants.isOne(a) || a.inherits("Period") != b.inherits("Period"))
            throw incompatible(a, "/", b);
        return onSeconds(context, "/", a, b);
    }

    private static Value remainder(Context context, Value a, Value b) {
        if (!a.inherits("Interval") && !a.inherits("Period") && !(a.inherits("Duration") && b.inherits("Duration")))
            return Spans.duration(onSeconds(context, "%%", a, b).doubles());
        Value whole = scaled(context, "*", b, context.invoke("trunc", ratio(context, a, b)));
        if (!a.inherits("Interval")) return context.invoke("-", a, whole);
        Value start = context.invoke(b.inherits("Period") ? "%m+%" : "+", context.invoke("int_start", a), whole);
        return IntervalFunctions.interval(context, start, context.invoke("int_end", a), null);
    }
}
