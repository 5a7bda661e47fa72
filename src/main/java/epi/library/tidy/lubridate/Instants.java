package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.View;
import epi.library.base.time.Times;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Dates or moments, each as a time on the clock of one zone; null where it is NA. */
record Instants(@Nullable ZonedDateTime[] at, String zone, boolean dates) implements View {
    static final double DAY = 86400;
    private static final int FIRST_LIKELY_YEAR = 100;

    static boolean isOne(Value x) {
        return x.inherits("Date") || x.inherits("POSIXt");
    }

    static Instants of(Context context, Value x) {
        if (!(x instanceof Vector vector) || x.isFrame() || Spans.isOne(x))
            throw new EpiError("A date or a date-time is needed, not " + x.describe() + ".");
        if (!isOne(x) && x.isNumeric() && !x.isFactor() && !x.inherits("hms") && !(x instanceof Lgl)) {
            context.warn(
                    "Numbers are taken as seconds since 1970.\nUse as_date() for days, or ymd() for numbers such as 20210304");
        }
        String zone = zoneOf(x);
        Instants result = new Instants(Times.moments(context, vector, zone), zone, x.inherits("Date"));
        if ((x instanceof Str || x.isFactor())
                && Items.any(result.at, t -> t != null && t.getYear() < FIRST_LIKELY_YEAR)) {
            context.note(
                    "Text was read as year/month/day, which gave years before 100. Parse it first, with dmy() or mdy()");
        }
        return result;
    }

    @Builtin(name = "tz", args = "x", help = "The name of the time zone.")
    static String zoneOf(Value x) {
        return x.attr("tzone") instanceof Str zone && zone.length() > 0
                ? zone.text(0)
                : x.inherits("POSIXt") ? "" : "UTC";
    }

    static @Nullable ZonedDateTime moment(double seconds, ZoneId zone) {
        if (!(Math.abs(seconds) < 1e16)) return null;
        return Instant.ofEpochSecond(
                        (long) Math.floor(seconds), Math.round((seconds - Math.floor(seconds)) * 1e6) * 1000)
                .atZone(zone);
    }

    /** Null for a time that the clocks skipped; the later of two that they showed twice. */
    static @Nullable ZonedDateTime onClock(@Nullable LocalDateTime time, ZoneId zone) {
        return time == null || zone.getRules().getValidOffsets(time).isEmpty()
                ? null
                : time.atZone(zone).withLaterOffsetAtOverlap();
    }

    static Instants tabulate(int size, String zone, boolean dates, IntFunction<@Nullable ZonedDateTime> element) {
        @Nullable ZonedDateTime[] at = new ZonedDateTime[size];
        try {
            for (int i = 0; i < size; i++) at[i] = element.apply(i);
        } catch (DateTimeException e) {
            throw new EpiError("The date is out of range: " + e.getMessage(), e);
        }
        return new Instants(at, zone, dates);
    }

    int size() {
        return at.length;
    }

    @Nullable
    ZonedDateTime get(int i) {
        return at[i % at.length];
    }

    /** Each of so many moments, changed. */
    Instants map(int size, BiFunction<Integer, ZonedDateTime, @Nullable ZonedDateTime> change) {
        return tabulate(size, zone, dates, i -> {
            ZonedDateTime t = get(i);
            return t == null ? null : change.apply(i, t);
        });
    }

    Instants asDates(boolean asDates) {
        return new Instants(at, zone, asDates);
    }

    Dbl numbers(ToDoubleFunction<ZonedDateTime> field) {
        return Dbl.tabulate(size(), i -> {
            ZonedDateTime t = at[i];
            return t == null ? Na.DOUBLE : field.applyAsDouble(t);
        });
    }

    double[] seconds() {
        return numbers(Times::seconds).data();
    }

    Vector toValue() {
        return dates
                ? numbers(t -> (double) t.toLocalDate().toEpochDay()).withClass("Date")
                : Times.of(Dbl.of(seconds()), zone);
    }

    /** Dates stay dates only if all are still at midnight. */
    Vector toDatesIfWhole() {
        return asDates(dates && Items.all(at, t -> t == null || t.toLocalTime().equals(LocalTime.MIDNIGHT)))
                .toValue();
    }
}
