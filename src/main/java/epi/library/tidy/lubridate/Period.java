package epi.library.tidy.lubridate;

import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** So many years, months, days, hours, minutes and seconds on the calendar and the clock. To R it is an element of a list. */
record Period(double[] fields) {
    static final List<String> UNITS = List.of("year", "month", "day", "hour", "minute", "second");
    static final int FIELDS = 6;
    static final int DAY = 2;
    static final int HOUR = 3;
    private static final double[] SECONDS = Items.doubles(UNITS, unit -> new TimeUnitName(1, unit).seconds());

    /** What becomes of a day that the month lacks. */
    enum Lacking {
        MISSING,
        LAST_DAY,
        FIRST_OF_NEXT
    }

    static @Nullable Period of(Value element) {
        return element instanceof Dbl fields && fields.length() == FIELDS ? new Period(fields.data()) : null;
    }

    static Period of(TimeUnitName amount, double times) {
        double[] fields = new double[FIELDS];
        boolean weeks = amount.unit().equals("week");
        fields[weeks ? DAY : UNITS.indexOf(amount.unit().replace("season", "month"))] =
                (weeks ? 7 : 1) * amount.count() * times;
        return new Period(fields);
    }

    /** In fields from this one down, none of which is months. */
    static Period ofSeconds(double seconds, int largest) {
        double[] fields = new double[FIELDS];
        double rest = Math.abs(seconds);
        for (int k = largest; k < FIELDS; k++) {
            double count = k == 1 ? 0 : k == FIELDS - 1 ? rest : Math.floor(rest / SECONDS[k]);
            fields[k] = Math.signum(seconds) * count;
            rest -= count * SECONDS[k];
        }
        return new Period(fields);
    }

    static Lst column(int size, IntFunction<@Nullable Period> element) {
        return Lst.tabulate(size, i -> {
                    Period period = element.apply(i);
                    if (period == null || Double.isNaN(period.seconds())) return Null.VALUE;
                    for (int k = 0; k < FIELDS - 1; k++) {
                        if (period.fields[k] != Math.rint(period.fields[k])) {
                            throw new EpiError(
                                    "invalid class “Period” object: periods must have integer values\nFor a fraction use a duration, such as ddays(1.5)");
                        }
                    }
                    return Dbl.of(period.fields);
                })
                .withClass("Period");
    }

    static LocalDateTime later(LocalDateTime time, double seconds) {
        return time.plusSeconds((long) seconds).plusNanos(Math.round((seconds - (long) seconds) * 1e9));
    }

    private double secondsFrom(int first) {
        double total = 0;
        for (int k = first; k < FIELDS; k++) total += fields[k] * SECONDS[k];
        return total;
    }

    double seconds() {
        return secondsFrom(0);
    }

    boolean hasTime() {
        return fields[HOUR] != 0 || fields[HOUR + 1] != 0 || fields[HOUR + 2] != 0;
    }

    Period times(double factor) {
        return new Period(Vectors.map(fields, field -> field * factor));
    }

    Period plus(Period other) {
        return new Period(Vectors.of(FIELDS, k -> fields[k] + other.fields[k]));
    }

    /** Months are added first, then the rest on the clock. */
    @Nullable
    LocalDateTime after(LocalDateTime start, Lacking lacking, boolean keepTime) {
        LocalDateTime time = start.plusMonths((long) (12 * fields[0] + fields[1]));
        if (time.getDayOfMonth() != start.getDayOfMonth()) {
            if (lacking == Lacking.MISSING) return null;
            time = (keepTime ? time : time.truncatedTo(ChronoUnit.DAYS))
                    .plusDays(lacking == Lacking.FIRST_OF_NEXT ? 1 : 0);
        }
        return later(time, secondsFrom(DAY));
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(" ");
        for (int k = 0; k < FIELDS; k++) {
            if (text.length() > 0 || fields[k] != 0 || k == FIELDS - 1)
                text.add(Digits.text(fields[k], 15, 0) + "ymdHMS".charAt(k));
        }
        return text.toString();
    }
}
