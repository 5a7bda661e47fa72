package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.text.Strings;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Moments in time, as seconds since 1970 (POSIXct). */
public final class Times {
    static final String FORMAT_OBEYED =
            "as.character() obeys 'format' here; R 4.5 ignores it with a warning. format() works in both.";

    private static final String[] FORMATS = {
        "%Y-%m-%d %H:%M:%OS", "%Y/%m/%d %H:%M:%OS", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M", "%Y-%m-%d", "%Y/%m/%d"
    };

    private static final int MOST_PLACES = 6;

    private Times() {}

    public static ZoneId zone(String name) {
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
    public static ZonedDateTime[] moments(Context context, Value x, @Nullable String tz) {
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

    public static double seconds(@Nullable ZonedDateTime moment) {
        return moment == null ? Na.DOUBLE : moment.toEpochSecond() + moment.getNano() / 1e9;
    }

    public static Vector of(Vector seconds, String zone) {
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

    @Builtin(name = "Sys.timezone", args = "location = TRUE", help = "The name of this computer's time zone.")
    static String systemZone(Context context, boolean location) {
        if (!location) context.warn("Sys.timezone(location = FALSE) is defunct and ignored");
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
        if (x instanceof Lst fields) return of(CalendarFields.seconds(fields, zone(name)), name);
        if (x instanceof Str || x.isFactor()) {
            String[] texts = x.strings();
            String[] formats = format != null
                    ? format
                    : Arrays.stream(FORMATS)
                            .filter(one -> Items.all(
                                    texts, text -> text == null || TimeText.parse(text, one, ZoneOffset.UTC) != null))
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

    static Vector inSeconds(Context context, Vector x) {
        return asSeconds(context, x, null, null, null);
    }

    /** Seconds as moments in the zone of others. */
    static Vector like(Value model, Vector seconds) {
        return of(seconds, zoneName(model, null));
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
            name = {"format.POSIXt", "strftime"},
            args = "x, format = \"\", tz = \"\", usetz = FALSE, digits = getOption(\"digits.secs\"), ~...",
            help = "Moments as text, in a format such as \"%Y-%m-%d %H:%M\".")
    static Value format(Context context, Value x, String format, String tz, boolean useZone, @Nullable Integer digits) {
        ZonedDateTime[] moments = moments(context, x, tz);
        String pattern = format.isEmpty() ? usualFormat(digits == null ? 0 : digits, moments) : format;
        String full =
                (digits == null ? pattern : pattern.replaceAll("%OS(?!\\d)", "%OS" + Math.min(digits, MOST_PLACES)))
                        + (useZone ? " %Z" : "");
        return Str.tabulate(moments.length, i -> moments[i] == null ? null : TimeText.format(moments[i], full))
                .withAttr("names", context.invoke("names", x));
    }

    /** Days alone if all are at midnight; otherwise with as many places in the seconds as are needed and allowed. */
    private static String usualFormat(int mostPlaces, ZonedDateTime... moments) {
        boolean midnights = true;
        int places = 0;
        for (ZonedDateTime moment : moments) {
            if (moment == null) continue;
            midnights &= moment.toLocalTime().equals(LocalTime.MIDNIGHT);
            while (places < Math.min(mostPlaces, MOST_PLACES) && moment.getNano() % Math.pow(10, 9 - places) != 0)
                places++;
        }
        return midnights ? "%Y-%m-%d" : "%Y-%m-%d %H:%M:%OS" + places;
    }

    @Builtin(
            name = "as.character.POSIXt",
            args = "x, format, !digits, !OutDec = '.', ~...",
            help = "Each moment as text of its own length.")
    static Value asText(Context context, Value x, @Nullable String format) {
        if (format != null) context.note(FORMAT_OBEYED);
        ZonedDateTime[] moments = moments(context, x, null);
        return Str.tabulate(
                moments.length,
                i -> moments[i] == null
                        ? null
                        : TimeText.format(moments[i], format != null ? format : usualFormat(MOST_PLACES, moments[i])));
    }
}
