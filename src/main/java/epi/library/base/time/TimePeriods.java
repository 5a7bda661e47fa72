package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Totals;
import epi.math.linear.Interruption;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** Stepping through moments in time, and grouping them by the hour, day or month. */
final class TimePeriods {
    private TimePeriods() {}

    @Builtin(
            name = "seq.POSIXt",
            args = "from, to, by, length.out = NULL, !...",
            help = "Moments at regular steps, such as by = \"2 hours\".")
    static Value sequence(
            Context context, Vector from, @Nullable Vector to, @Nullable Vector by, @Nullable Value lengthOut) {
        Vector start = Times.inSeconds(context, from);
        Vector end = to == null ? null : Times.inSeconds(context, to).bare();
        TimeStep step = by instanceof Str ? TimeStep.of(by) : null;
        if (step != null && !step.isEven()) return Times.like(start, byCalendar(context, start, end, step, lengthOut));
        Value seconds = by;
        if (step != null) {
            seconds = Dbl.of(step.seconds());
        } else if (by != null && by.inherits("difftime")) {
            seconds = Durations.in(by, "secs");
        }
        Dots ends = Dots.of(start.bare()).and("to", end).and("by", seconds).and("length.out", lengthOut);
        return Times.like(start, context.invoke("seq", ends).asVector().as(Type.DOUBLE));
    }

    private static Vector byCalendar(
            Context context, Vector start, @Nullable Vector end, TimeStep step, @Nullable Value length) {
        ZonedDateTime first = Times.moments(context, start, null)[0];
        if (first == null || (end == null) == (length == null) || (end != null && end.anyNa())) {
            throw new EpiError("exactly two of 'to', 'by' and 'length.out' must be specified, and none may be NA");
        }
        int n = end != null
                ? stepsWithin(first, step, end.doubles()[0])
                : Null.or(length).ints()[0];
        if (end != null && n == 0) throw new EpiError("wrong sign in 'by' argument");
        return steps(first, step, Positions.size(n));
    }

    private static int stepsWithin(ZonedDateTime first, TimeStep step, double last) {
        int n = 0;
        for (; (Times.seconds(step.after(first, n)) - last) * step.count() <= 0; n++) Interruption.check();
        return n;
    }

    private static Vector steps(ZonedDateTime first, TimeStep step, int count) {
        return Dbl.tabulate(count, k -> Times.seconds(step.after(first, k)));
    }

    @Builtin(
            name = "cut.POSIXt",
            args = "x, breaks, labels = NULL, start.on.monday = TRUE, right = FALSE, ...",
            help = "A factor of the hours, days or other periods that times fall in.")
    static Value cut(
            Context context,
            Vector given,
            Vector breaks,
            @Nullable Value labels,
            boolean monday,
            boolean right,
            Dots dots) {
        Vector x = Times.inSeconds(context, given);
        Vector points;
        if (breaks instanceof Str && breaks.length() == 1) {
            points = periods(context, x, TimeStep.of(breaks), monday);
        } else if (breaks.inherits("POSIXt")) {
            points = context.invoke("sort", Times.inSeconds(context, breaks)).asVector();
        } else {
            throw new EpiError("invalid specification of 'breaks'\nGive times, or a period such as \"2 hours\"");
        }
        Value starts = Times.like(x, points.slice(0, points.length() - 1));
        return context.invoke(
                "cut",
                Dots.of(x.bare(), points.bare())
                        .and("labels", labels != null ? labels : Str.of(context.strings(starts)))
                        .and("right", right)
                        .and(dots));
    }

    private static Vector periods(Context context, Vector x, TimeStep step, boolean monday) {
        DoubleSummaryStatistics range =
                Arrays.stream(Totals.present(x).doubles()).summaryStatistics();
        ZonedDateTime earliest = Times.moments(context, Times.like(x, Dbl.of(range.getMin())), null)[0];
        if (earliest == null || step.count() < 0) throw new EpiError("there are no periods to cut these times into");
        ZonedDateTime first = step.startOf(earliest, monday);
        return steps(first, step, stepsWithin(first, step, range.getMax()) + 1);
    }

    @Builtin(
            name = {"trunc.POSIXt", "round.POSIXt"},
            args = "x, units = \"secs\", ~...",
            help = "Each moment at the start of its minute, hour, day, month or year, or at the nearest such start.")
    static Value truncate(Context context, Vector given, Value units) {
        Vector x = Times.inSeconds(context, given);
        TimeStep step = TimeStep.of(units instanceof Str ? units : Str.of("secs"));
        ZonedDateTime[] moments = Times.moments(context, x, null);
        double[] seconds = x.doubles();
        Vector starts = Dbl.tabulate(moments.length, i -> {
            if (moments[i] == null) return seconds[i];
            ZonedDateTime start = step.startOf(moments[i], true);
            double before = Times.seconds(start);
            double next = Times.seconds(step.after(start, 1));
            return context.name().startsWith("round") && next - seconds[i] <= seconds[i] - before ? next : before;
        });
        return CalendarFields.of(context, Times.like(x, starts.withNames(x.names())), "", Dots.NONE);
    }
}
