package epi.library.tidy.lubridate;

import epi.library.base.time.Times;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The time from one moment to another, in seconds since 1970. To R it is an element of a list that has a time zone. */
record TimeInterval(double start, double end, ZoneId zone) {
    static List<TimeInterval> all(Value x) {
        if (!(x instanceof Lst list) || !x.inherits("Interval"))
            throw new EpiError("An interval is needed, not " + x.describe() + ".\nMake one with interval(start, end)");
        ZoneId zone = Times.zone(Instants.zoneOf(x));
        return Items.map(
                list.data(),
                e -> e instanceof Dbl ends && ends.length() == 2
                        ? new TimeInterval(ends.get(0), ends.get(1), zone)
                        : new TimeInterval(Na.DOUBLE, Na.DOUBLE, zone));
    }

    static Lst column(double[] starts, double[] ends, String zone) {
        return Lst.tabulate(
                        Positions.recycled(starts.length, ends.length),
                        i -> Double.isNaN(starts[i % starts.length])
                                ? Null.VALUE
                                : Dbl.of(starts[i % starts.length], ends[i % ends.length]))
                .withAttr("tzone", Str.of(zone))
                .withClass("Interval");
    }

    double seconds() {
        return end - start;
    }

    double first() {
        return Math.min(start, end);
    }

    double last() {
        return Math.max(start, end);
    }

    private LocalDateTime clock(double seconds) {
        return Objects.requireNonNull(Instants.moment(seconds, zone)).toLocalDateTime();
    }

    boolean isKnown() {
        return Math.abs(start) < 1e16 && Math.abs(end) < 1e16;
    }

    /** The moment so many periods after the start. */
    double anniversary(Period period, double count, Period.Lacking lacking) {
        return Times.seconds(Objects.requireNonNull(
                        period.times(count).after(clock(start), lacking, lacking == Period.Lacking.LAST_DAY))
                .atZone(zone));
    }

    /** The whole periods that fit, and the share of the next one that has passed. */
    double in(@Nullable Period period, Period.Lacking lacking) {
        if (period == null || !isKnown()) return Na.DOUBLE;
        double estimate = seconds() / period.seconds();
        if (!(Math.abs(estimate) < 1e15) || estimate == 0) return estimate;
        double step = Math.signum(estimate);
        double direction = Math.signum(seconds());
        double whole = (double) (long) estimate;
        while (whole != 0 && direction * (anniversary(period, whole, lacking) - end) > 0) whole -= step;
        while (direction * (anniversary(period, whole + step, lacking) - end) <= 0) whole += step;
        double from = anniversary(period, whole, lacking);
        return whole + step * (end - from) / (anniversary(period, whole + step, lacking) - from);
    }

    /** Whether the end is just past an anniversary that periods of average length have not yet reached, where R errs. */
    boolean outrunsAverage(@Nullable Period period) {
        if (period == null || !isKnown()) return false;
        double count = Math.ceil(seconds() / period.seconds());
        return count > 0
                && count < 1e9
                && period.seconds() > 0
                && anniversary(period, count, Period.Lacking.LAST_DAY) < end;
    }

    /** Whether its last days cross the end of a February unlike that of its first year, where R errs. */
    boolean endsAfterOtherFebruary() {
        if (!isKnown() || end < start) return false;
        LocalDate from = clock(start).toLocalDate();
        LocalDate to = clock(end).toLocalDate();
        return to.getMonth() == Month.MARCH
                && to.getDayOfMonth() < from.getDayOfMonth()
                && from.getDayOfMonth() <= Month.FEBRUARY.minLength()
                && from.isLeapYear() != to.isLeapYear();
    }

    /** On the calendar, in fields from this one down. */
    @Nullable
    Period asPeriod(int largest) {
        if (!isKnown()) return null;
        if (largest >= Period.HOUR) return Period.ofSeconds(seconds(), largest);
        LocalDateTime from = clock(start);
        LocalDateTime to = clock(end);
        long months = largest == Period.DAY ? 0 : ChronoUnit.MONTHS.between(YearMonth.from(from), YearMonth.from(to));
        double rest = largest == Period.DAY
                ? between(from, to)
                : (to.getDayOfMonth() - from.getDayOfMonth()) * Instants.DAY
                        + (to.toLocalTime().toNanoOfDay() - from.toLocalTime().toNanoOfDay()) / 1e9;
        if (rest * seconds() < 0) {
            months -= (long) Math.signum(seconds());
            rest = between(from.plusMonths(months), to);
        }
        double[] fields = Period.ofSeconds(rest, Period.DAY).fields();
        long years = largest == 0 ? months / 12 : 0;
        fields[0] = (double) years;
        fields[1] = (double) (months - 12 * years);
        return new Period(fields);
    }

    private static double between(LocalDateTime from, LocalDateTime to) {
        return ChronoUnit.MICROS.between(from, to) / 1e6;
    }
}
