package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Times;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** Dates and moments, moved to the boundaries of a unit of the calendar. */
record DateRounding(TimeUnitName step, DayOfWeek firstDay) {
    private static final Map<String, Integer> MOST =
            Map.of("second", 60, "minute", 60, "hour", 24, "day", 31, "week", 1, "month", 12, "season", 12);

    private static DateRounding of(Value unit, Value weekStart) {
        Period period = unit.inherits("Period") && unit.length() == 1
                ? Period.of(unit.asList().get(0))
                : null;
        if (period == null && !(unit instanceof Str && unit.length() == 1))
            throw new EpiError("`unit` must be one string, such as \"week\", not " + unit.describe() + ".");
        TimeUnitName step =
                TimeUnitName.of(period != null ? period.toString().replaceAll(" 0\\w", "") : ((Str) unit).text(0));
        int most = MOST.getOrDefault(step.unit(), Integer.MAX_VALUE);
        if (step.count() > most)
            throw new EpiError("Rounding with " + step.unit() + " > " + most
                    + " is not supported.\nMultiples count afresh within each larger unit");
        if (!(step.count() > 0) || (!step.unit().equals("second") && step.count() != Math.rint(step.count())))
            throw new EpiError("Only seconds can be rounded to a fraction of the unit.");
        return new DateRounding(step, DateFields.firstDay(weekStart));
    }

    private static int down(int value, int count) {
        return Math.floorDiv(value, count) * count;
    }

    private LocalDateTime floor(LocalDateTime t) {
        int n = (int) step.count();
        LocalDate day = t.toLocalDate();
        return switch (step.unit()) {
            case "second" ->
                Period.later(
                        t.truncatedTo(ChronoUnit.MINUTES),
                        Math.floor((t.getSecond() + t.getNano() / 1e9) / step.count()) * step.count());
            case "minute" -> day.atTime(t.getHour(), down(t.getMinute(), n));
            case "hour" -> day.atTime(down(t.getHour(), n), 0);
            case "day" -> day.withDayOfMonth(down(t.getDayOfMonth() - 1, n) + 1).atStartOfDay();
            case "week" -> day.with(TemporalAdjusters.previousOrSame(firstDay)).atStartOfDay();
            case "month" ->
                LocalDate.of(t.getYear(), down(t.getMonthValue() - 1, n) + 1, 1).atStartOfDay();
            case "season" ->
                LocalDate.of(t.getYear(), 1, 1)
                        .plusMonths(down(t.getMonthValue(), n) - 1)
                        .atStartOfDay();
            default -> LocalDate.of(down(t.getYear(), n), 1, 1).atStartOfDay();
        };
    }

    /** The next boundary. Multiples of a unit count afresh within each larger unit. */
    private LocalDateTime next(LocalDateTime floor) {
        long n = (long) step.count();
        return switch (step.unit()) {
            case "year" -> floor.plusYears(n);
            case "month", "season" -> floor(floor.plusMonths(n));
            case "second" -> Period.later(floor, step.seconds());
            default -> floor(Period.later(floor, step.seconds()));
        };
    }

    private boolean overrunsMonth(LocalDateTime t) {
        return floor(t).getDayOfMonth() + step.count() > t.toLocalDate().lengthOfMonth() + 1;
    }

    private Value apply(Context context, Value given, BinaryOperator<ZonedDateTime> fromMomentAndFloor) {
        Instants x = Instants.of(context, given);
        return x.map(x.size(), (i, t) -> fromMomentAndFloor.apply(t, t.with(floor(t.toLocalDateTime()))))
                .asDates(x.dates() && step.seconds() >= Instants.DAY)
                .toValue()
                .withAttr("names", given instanceof Lst ? null : given.attr("names"));
    }

    @Builtin(
            name = "floor_date",
            args = "x, unit = \"seconds\", " + DateFields.WEEK_START,
            help = "The start of the week, month or other unit.")
    static Value floorDate(Context context, Value x, Value unit, Value weekStart) {
        return of(unit, weekStart).apply(context, x, (t, floor) -> floor);
    }

    @Builtin(
            name = "ceiling_date",
            args = "x, unit = \"seconds\", change_on_boundary = NULL, " + DateFields.WEEK_START,
            help = "The start of the next week, month or other unit.")
    static Value ceilingDate(
            Context context, Value x, Value unit, @Nullable Boolean changeOnBoundary, Value weekStart) {
        DateRounding rounding = of(unit, weekStart);
        boolean always = changeOnBoundary != null ? changeOnBoundary : x.inherits("Date");
        if (rounding.step.unit().equals("day")
                && Items.any(
                        Instants.of(context, x).at(), t -> t != null && rounding.overrunsMonth(t.toLocalDateTime()))) {
            context.note("The last span of days in a month ends on the 1st of the next. R gives a later day");
        }
        return rounding.apply(
                context,
                x,
                (t, floor) -> !always && t.isEqual(floor) ? t : t.with(rounding.next(floor.toLocalDateTime())));
    }

    @Builtin(
            name = "round_date",
            args = "x, unit = \"second\", " + DateFields.WEEK_START,
            help = "The nearest start of a week, month or other unit.")
    static Value roundDate(Context context, Value x, Value unit, Value weekStart) {
        DateRounding rounding = of(unit, weekStart);
        return rounding.apply(context, x, (t, floor) -> {
            ZonedDateTime next = t.with(rounding.next(floor.toLocalDateTime()));
            return Times.seconds(t) - Times.seconds(floor) < Times.seconds(next) - Times.seconds(t) ? floor : next;
        });
    }

    @Builtin(
            name = {"rollback", "rollbackward", "rollforward"},
            args = "dates, roll_to_first = FALSE, preserve_hms = TRUE",
            help = "The last day of the month before, or of this one; or the day after that.")
    static Value roll(Context context, Instants x, boolean toFirst, boolean keepTime) {
        int months = context.name().equals("rollforward") ? 1 : 0;
        return x.map(
                        x.size(),
                        (i, t) -> (keepTime ? t : t.truncatedTo(ChronoUnit.DAYS))
                                .withDayOfMonth(1)
                                .plusMonths(months)
                                .minusDays(toFirst ? 0 : 1))
                .toValue();
    }
}
