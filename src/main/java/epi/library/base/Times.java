package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Moments in time: seconds since 1970 (POSIXct), or a list of calendar fields (POSIXlt). */
final class Times {
    private static final String[] FIELDS = {"sec", "min", "hour", "mday", "mon", "year", "wday", "yday", "isdst"};
    private static final String[] FORMATS = {
        "%Y-%m-%d %H:%M:%OS", "%Y/%m/%d %H:%M:%OS", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M", "%Y-%m-%d", "%Y/%m/%d"
    };

    private Times() {}

    private static ZoneId zone(String name) {
        try {
            return name.isEmpty() ? ZoneId.systemDefault() : ZoneId.of(name, ZoneId.SHORT_IDS);
        } catch (DateTimeException e) {
            throw new EpiError("unknown timezone '" + name + "'");
        }
    }

    private static String zoneName(Value x, @Nullable String given) {
        if (given != null && !given.isEmpty()) return given;
        if (x.attr("tzone") instanceof Str own) return own.text(0);
        if (x.inherits("Date")) return "UTC";
        return "";
    }

    /** Each element as a moment in a zone, or null where it is NA. */
    static ZonedDateTime[] moments(Context context, Value x, @Nullable String tz) {
        ZoneId zone = zone(zoneName(x, tz));
        double[] seconds = asSeconds(context, x.asVector(), x instanceof Lst ? null : tz, null, null)
                .doubles();
        ZonedDateTime[] moments = new ZonedDateTime[seconds.length];
        for (int i = 0; i < moments.length; i++) {
            if (Math.abs(seconds[i]) < 1e16) {
                moments[i] = Instant.ofEpochSecond(
                                (long) Math.floor(seconds[i]),
                                Math.round((seconds[i] - Math.floor(seconds[i])) * 1e6) * 1000)
                        .atZone(zone);
            }
        }
        return moments;
    }

    static double seconds(@Nullable ZonedDateTime moment) {
        return moment == null ? Na.DOUBLE : moment.toEpochSecond() + moment.getNano() / 1e9;
    }

    static Vector of(Vector seconds, String zone) {
        return seconds.withAttributes(seconds.attributes().only("names"))
                .withClass("POSIXct", "POSIXt")
                .withAttr("tzone", Str.of(zone));
    }

    @Builtin(name = "Sys.time", args = "", help = "The present moment.")
    static Value now() {
        return of(Dbl.of(seconds(ZonedDateTime.now(ZoneOffset.UTC))), "").withAttr("tzone", null);
    }

    @Builtin(name = "date", args = "", help = "The present moment as text.")
    static String nowAsText() {
        return TimeText.format(ZonedDateTime.now(ZoneId.systemDefault()), "%a %b %e %H:%M:%S %Y");
    }

    @Builtin(name = "Sys.timezone", args = "~location", help = "The name of this computer's time zone.")
    static String systemZone() {
        return ZoneId.systemDefault().getId();
    }

    @Builtin(
            name = "as.POSIXct",
            args = "x, tz = \"\", format, origin, !...",
            generic = true,
            help = "Moments in time, from text, dates or seconds.")
    static Vector asSeconds(
            Context context, Vector x, @Nullable String tz, String @Nullable [] format, @Nullable Vector origin) {
        String name = zoneName(x, tz);
        if (x.inherits("POSIXct")) return tz == null || tz.isEmpty() ? x : of(x, tz);
        if (x instanceof Lst fields) return of(fromFields(fields, zone(name)), name);
        if (x instanceof Str || x.isFactor()) {
            String[] texts = x.strings();
            String[] formats = format != null
                    ? format
                    : Arrays.stream(FORMATS)
                            .filter(one -> Arrays.stream(texts)
                                    .allMatch(
                                            text -> text == null || TimeText.parse(text, one, ZoneOffset.UTC) != null))
                            .limit(1)
                            .toArray(String[]::new);
            if (formats.length == 0) throw new EpiError("character string is not in a standard unambiguous format");
            ZoneId zone = zone(name);
            return of(
                    Dbl.tabulate(
                                    texts.length,
                                    i -> seconds(TimeText.parse(texts[i], formats[i % formats.length], zone)))
                            .withNames(x.names()),
                    name);
        }
        double[] numbers = x.doubles();
        double start = origin == null
                ? 0
                : asSeconds(context, origin, "UTC", null, null).doubles()[0];
        return of(
                Dbl.tabulate(numbers.length, i -> start + numbers[i] * (x.inherits("Date") ? Dates.DAY : 1))
                        .withNames(x.names()),
                name);
    }

    /** Fields out of their range run on into the next, so that adding to one of them moves the moment. */
    private static Vector fromFields(Lst fields, ZoneId zone) {
        List<double[]> parts = Arrays.stream(FIELDS, 0, 6)
                .map(name -> fields.vector(name).doubles())
                .toList();
        return Dbl.tabulate(parts.stream().mapToInt(part -> part.length).max().orElse(0), i -> {
            double[] f =
                    parts.stream().mapToDouble(part -> part[i % part.length]).toArray();
            return Dbl.of(f).anyNa()
                    ? Na.DOUBLE
                    : seconds(LocalDate.of(1900 + (int) f[5], 1, 1)
                                    .plusMonths((long) f[4])
                                    .plusDays((long) f[3] - 1)
                                    .atStartOfDay()
                                    .plusHours((long) f[2])
                                    .plusMinutes((long) f[1])
                                    .atZone(zone))
                            + f[0];
        });
    }

    @Builtin(
            name = "as.POSIXlt",
            args = "x, tz = \"\", ...",
            generic = true,
            help = "Moments as a list of fields, such as year (since 1900) and mon (from 0).")
    static Value asFields(Context context, Value x, String tz, Dots dots) {
        if (x.inherits("POSIXlt")) return x;
        Value seconds = context.invoke("as.POSIXct", Dots.of(x, Str.of(tz)).and(dots));
        ZonedDateTime[] moments = moments(context, seconds, null);
        List<ToDoubleFunction<ZonedDateTime>> getters = List.of(
                t -> t.getSecond() + t.getNano() / 1e9,
                ZonedDateTime::getMinute,
                ZonedDateTime::getHour,
                ZonedDateTime::getDayOfMonth,
                t -> t.getMonthValue() - 1,
                t -> t.getYear() - 1900,
                t -> t.getDayOfWeek().getValue() % 7,
                t -> t.getDayOfYear() - 1,
                t -> t.getZone().getRules().isDaylightSavings(t.toInstant()) ? 1 : 0);
        return Lst.tabulate(
                        FIELDS.length,
                        k -> Dbl.tabulate(
                                        moments.length,
                                        i -> moments[i] == null
                                                ? Na.DOUBLE
                                                : getters.get(k).applyAsDouble(moments[i]))
                                .as(k == 0 ? Type.DOUBLE : Type.INTEGER))
                .withNames(FIELDS)
                .withClass("POSIXlt", "POSIXt")
                .withAttr("tzone", seconds.attr("tzone"));
    }

    @Builtin(name = "strptime", args = "x, format, tz = \"\"", help = "Reads text as moments in time, by a format.")
    static Value read(Context context, String[] x, Value format, String tz) {
        return asFields(context, Str.of(x), tz, Dots.NONE.and("format", format));
    }

    @Builtin(
            name = "ISOdatetime",
            args = "year, month, day, hour, min, sec, tz = \"\"",
            help = "Moments from their calendar fields.")
    static Value fromParts(
            Context context, Value year, Value month, Value day, Value hour, Value minute, Value second, String tz) {
        return asSeconds(
                context,
                Strings.paste(context, Dots.of(year, month, day, hour, minute, second), "-", null, true)
                        .asVector(),
                tz,
                new String[] {"%Y-%m-%d-%H-%M-%OS"},
                null);
    }

    @Builtin(
            name = "ISOdate",
            args = "year, month, day, hour = 12, min = 0, sec = 0, tz = \"GMT\"",
            help = "Noon of the days with these calendar fields.")
    static Value noon(
            Context context, Value year, Value month, Value day, Value hour, Value minute, Value second, String tz) {
        return fromParts(context, year, month, day, hour, minute, second, tz);
    }

    @Builtin(
            name = {"format.POSIXt", "as.character.POSIXt", "strftime"},
            args = "x, format = \"\", tz = \"\", usetz = FALSE, !digits = NULL, ~...",
            help = "Moments as text, in a format such as \"%Y-%m-%d %H:%M\".")
    static Value format(Context context, Value x, String format, String tz, boolean useZone) {
        ZonedDateTime[] moments = moments(context, x, tz);
        boolean midnights = Arrays.stream(moments)
                .allMatch(moment -> moment == null || moment.toLocalTime().equals(LocalTime.MIDNIGHT));
        String pattern =
                (!format.isEmpty() ? format : midnights ? "%Y-%m-%d" : "%Y-%m-%d %H:%M:%S") + (useZone ? " %Z" : "");
        return Str.tabulate(moments.length, i -> moments[i] == null ? null : TimeText.format(moments[i], pattern))
                .withNames(x instanceof Lst ? null : x.asVector().names());
    }

    @Builtin(
            name = {
                "length.POSIXlt",
                "is.na.POSIXlt",
                "as.numeric.POSIXlt",
                "xtfrm.POSIXlt",
                "summary.POSIXlt",
                "rep.POSIXlt",
                "unique.POSIXlt",
                "diff.POSIXlt",
                "[.POSIXlt"
            },
            args = "x, ...",
            help = "The function on the moments that the fields stand for.")
    static Value onSeconds(Context context, Vector x, Dots dots) {
        Value result = context.invoke(
                context.generic(),
                Dots.of(asSeconds(context, x, null, null, null)).and(dots));
        return result.inherits("POSIXct") ? asFields(context, result, "", Dots.NONE) : result;
    }

    @Builtin(
            name = "seq.POSIXt",
            args = "from, to, by, length.out = NULL, !...",
            help = "Moments at regular steps, of at most weeks.")
    static Value sequence(
            Context context, Vector from, @Nullable Vector to, @Nullable Vector by, @Nullable Value lengthOut) {
        Dates.Step step = by instanceof Str ? Dates.Step.of(by) : null;
        if (step != null && step.months() != 0) {
            throw new EpiError("epi steps by months only through dates\nUse as.Date() first");
        }
        Value seconds;
        if (by == null) {
            seconds = null;
        } else if (step != null) {
            seconds = Dbl.of(step.count() * Durations.seconds(step.unit()));
        } else if (by.inherits("difftime")) {
            seconds = Durations.in(by, "secs");
        } else {
            seconds = by;
        }
        Dots ends = Dots.of(asSeconds(context, from, null, null, null).bare())
                .and(
                        "to",
                        to == null
                                ? null
                                : asSeconds(context, to, null, null, null).bare());
        return of(
                context.invoke("seq", ends.and("by", seconds).and("length.out", lengthOut))
                        .asVector()
                        .as(Type.DOUBLE),
                zoneName(from, null));
    }
}
