package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.TimeText;
import epi.library.base.time.Times;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates and moments from text, numbers and their fields. */
public final class DateParsing {
    private static final Pattern NUMBER = Pattern.compile("\\d+");

    private DateParsing() {}

    /** Numbers lose the zero that they began with. */
    private static String[] textsOf(Context context, Value x) {
        if (!x.isNumeric() || x.isObject() || x instanceof Lgl) return context.strings(x);
        return Items.strings(x.doubles(), number -> {
            String text = Double.isNaN(number) ? null : Digits.text(number, 15, 100);
            return text != null && text.length() % 2 == 1 && !text.contains(".") ? "0" + text : text;
        });
    }

    private static Instants parsed(
            Context context, String[] texts, List<String> given, int truncated, String tz, boolean quiet) {
        List<FieldOrder> orders = given.stream()
                .map(FieldOrder::fieldsOf)
                .flatMap(fields -> IntStream.rangeClosed(0, Math.min(truncated, fields.length() - 1))
                        .mapToObj(cut -> fields.substring(0, fields.length() - cut)))
                .distinct()
                .map(FieldOrder::new)
                .toList();
        ZoneId zone = Times.zone(tz);
        Map<String, Set<String>> byShape = new HashMap<>();
        for (String text : texts) {
            if (text != null)
                byShape.computeIfAbsent(orders.size() == 1 ? "" : shape(text), key -> new HashSet<>())
                        .add(text);
        }
        Map<String, ZonedDateTime> known = new HashMap<>();
        for (Set<String> alike : byShape.values()) {
            // Where several orders fit, the fullest wins, and then the one that reads most of the texts that look
            // alike.
            orders.stream()
                    .map(order -> Map.entry(order.size(), readAll(order, alike, zone)))
                    .sorted(Comparator.comparingInt(
                                    (Map.Entry<Integer, Map<String, ZonedDateTime>> read) -> -read.getKey())
                            .thenComparingInt(read -> -read.getValue().size()))
                    .forEachOrdered(read -> read.getValue().forEach(known::putIfAbsent));
        }
        if (!quiet) report(context, texts, known);
        known.entrySet().stream()
                .filter(read -> FieldOrder.namesAnotherMonth(
                        read.getKey(), read.getValue().getMonthValue()))
                .min(Map.Entry.comparingByKey())
                .ifPresent(read -> context.note("\"" + read.getKey() + "\" is read as "
                        + read.getValue().toLocalDate() + ", as in R, though it names another month."));
        return Instants.tabulate(texts.length, tz, false, i -> known.get(texts[i]));
    }

    private static String shape(String text) {
        return NUMBER.matcher(text)
                .replaceAll(number -> "0".repeat(Math.max(2, number.group().length())))
                .replaceAll("\\p{L}+", "a");
    }

    private static Map<String, ZonedDateTime> readAll(FieldOrder order, Set<String> texts, ZoneId zone) {
        Map<String, ZonedDateTime> read = new HashMap<>();
        for (String text : texts) {
            ZonedDateTime moment = order.read(text, zone);
            if (moment != null) read.put(text, moment);
        }
        return read;
    }

    private static void report(Context context, String[] texts, Map<String, ZonedDateTime> known) {
        List<String> failed = Items.where(texts, text -> text != null && !text.isEmpty() && !known.containsKey(text));
        if (failed.isEmpty()) return;
        context.warn((known.isEmpty()
                        ? "All formats failed to parse. No formats found."
                        : " " + failed.size() + " failed to parse.")
                + "\nThe first is \"" + failed.get(0) + "\"");
    }

    @Builtin(
            name = {
                "ymd", "ydm", "mdy", "myd", "dmy", "dym", "ym", "my", "yq", "ymd_hms", "ymd_hm", "ymd_h", "dmy_hms",
                "dmy_hm", "dmy_h", "mdy_hms", "mdy_hm", "mdy_h", "ydm_hms", "ydm_hm", "ydm_h"
            },
            args = "..., quiet = FALSE, tz = NULL, !locale, truncated = 0",
            help = "Dates or moments from text whose fields are in the order of the function's name.")
    static Value byName(Context context, Dots dots, boolean quiet, @Nullable String tz, int truncated) {
        String[] parts = context.name().split("_", -1);
        String[] texts = Stream.of(dots.values())
                .flatMap(x -> Stream.of(textsOf(context, x)))
                .toArray(String[]::new);
        String order = parts[0] + (parts.length > 1 ? parts[1].toUpperCase(Locale.ROOT) : "");
        return parsed(context, texts, List.of(order), truncated, tz == null ? "UTC" : tz, quiet)
                .asDates(tz == null && parts.length == 1)
                .toValue();
    }

    @Builtin(
            name = {"parse_date_time", "parse_date_time2"},
            args =
                    "x, orders, tz = \"UTC\", truncated = 0, quiet = FALSE, !locale, !select_formats, exact = FALSE, !train = TRUE, !drop = FALSE",
            help = "Moments from text in any of several orders.")
    static Value byOrders(
            Context context, Value x, String[] orders, String tz, int truncated, boolean quiet, boolean exact) {
        String[] texts = textsOf(context, x);
        if (Arrays.asList(orders).contains(null)) throw new EpiError("`orders` must not be NA.");
        if (!exact)
            return parsed(context, texts, List.of(orders), truncated, tz, quiet).toValue();
        Map<String, ZonedDateTime> known = new HashMap<>();
        Instants result = byFormats(texts, orders, tz);
        for (int i = 0; i < texts.length; i++) {
            ZonedDateTime moment = result.get(i);
            if (moment != null) known.put(texts[i], moment);
        }
        if (!quiet) report(context, texts, known);
        return result.toValue();
    }

    private static Instants byFormats(String[] texts, String[] formats, String tz) {
        ZoneId zone = Times.zone(tz);
        return Instants.tabulate(
                texts.length,
                tz,
                false,
                i -> Stream.of(formats)
                        .map(format -> TimeText.parse(texts[i], format, zone))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
    }

    @Builtin(
            name = "fast_strptime",
            args = "x, format, tz = \"UTC\", lt = TRUE, !cutoff_2000 = 68L",
            help = "Moments from text in any of several exact formats.")
    static Value exactly(Context context, String[] x, String[] formats, String tz, boolean fields) {
        Value moments = byFormats(x, formats, tz).toValue();
        return fields ? context.invoke("as.POSIXlt", moments) : moments;
    }

    private static Instants fromText(Context context, Value x, String @Nullable [] format, String tz) {
        return format != null
                ? byFormats(context.strings(x), format, tz)
                : parsed(context, context.strings(x), List.of("ymdHMS"), 3, tz, false);
    }

    @Builtin(
            name = "as_date",
            args = "x, tz = NULL, format = NULL, origin = \"1970-01-01\", ~...",
            help = "Dates from moments, text or days since 1970.")
    static Value asDate(Context context, Vector x, @Nullable String tz, String @Nullable [] format, Value origin) {
        if (x.inherits("Date")) return x;
        if (x instanceof Str || x.isFactor())
            return fromText(context, x, format, "UTC").asDates(true).toValue();
        if (!x.inherits("POSIXt")) return context.invoke("as.Date", Dots.of(x).and("origin", origin));
        return Instants.of(context, tz == null ? x : Zones.shown(context, x, tz))
                .asDates(true)
                .toValue();
    }

    @Builtin(
            name = "as_datetime",
            args = "x, tz = NULL, format = NULL, origin = \"1970-01-01\", ~...",
            help = "Moments from dates, text or seconds since 1970.")
    static Value asMoment(Context context, Vector x, @Nullable String given, String @Nullable [] format, Value origin) {
        String tz = given != null ? given : Instants.zoneOf(x);
        if (x instanceof Str || x.isFactor())
            return fromText(context, x, format, tz).toValue();
        if (x.inherits("Date")) return Zones.forced(context, x, tz);
        return Zones.shown(
                context,
                x.inherits("POSIXt")
                        ? x
                        : context.invoke("as.POSIXct", Dots.of(x).and("origin", origin)),
                tz);
    }

    @Builtin(
            name = "make_date",
            args = "year = 1970L, month = 1L, day = 1L",
            help = "Dates from their years, months and days.")
    static Value makeDate(Context context, Vector years, Vector months, Vector days) {
        int[] year = Coercion.to(Type.INTEGER, years, context).ints();
        int[] month = Coercion.to(Type.INTEGER, months, context).ints();
        int[] day = Coercion.to(Type.INTEGER, days, context).ints();
        return Instants.tabulate(Positions.recycled(year.length, month.length, day.length), "UTC", true, i -> {
                    LocalDate date = date(year[i % year.length], month[i % month.length], day[i % day.length]);
                    return date == null ? null : date.atStartOfDay(ZoneOffset.UTC);
                })
                .toValue();
    }

    private static @Nullable LocalDate date(int year, int month, int day) {
        return year == Na.INT
                        || month < 1
                        || month > 12
                        || !YearMonth.of(year, month).isValidDay(day)
                ? null
                : LocalDate.of(year, month, day);
    }

    @Builtin(
            name = "make_datetime",
            args = "year = 1970L, month = 1L, day = 1L, hour = 0L, min = 0L, sec = 0, tz = \"UTC\"",
            help = "Moments from their fields.")
    static Value makeMoment(
            int[] year, int[] month, int[] day, double[] hour, double[] minute, double[] second, String tz) {
        ZoneId zone = Times.zone(tz);
        return Instants.tabulate(
                        Positions.recycled(
                                year.length, month.length, day.length, hour.length, minute.length, second.length),
                        tz,
                        false,
                        i -> {
                            LocalDate date = date(year[i % year.length], month[i % month.length], day[i % day.length]);
                            double seconds = 3600 * Math.floor(hour[i % hour.length])
                                    + 60 * Math.floor(minute[i % minute.length])
                                    + second[i % second.length];
                            return date == null || !Double.isFinite(seconds)
                                    ? null
                                    : Instants.onClock(Period.later(date.atStartOfDay(), seconds), zone);
                        })
                .toValue();
    }

    @Builtin(name = "date_decimal", args = "decimal, tz = \"UTC\"", help = "Moments from years with a fraction.")
    static Value fromDecimal(double[] years, String tz) {
        ZoneId zone = Times.zone(tz);
        return Instants.tabulate(years.length, tz, false, i -> {
                    if (!Double.isFinite(years[i])) return null;
                    ZonedDateTime start = LocalDate.of((int) years[i], 1, 1).atStartOfDay(zone);
                    return Instants.moment(
                            Times.seconds(start)
                                    + (years[i] - (int) years[i])
                                            * (Times.seconds(start.plusYears(1)) - Times.seconds(start)),
                            zone);
                })
                .toValue();
    }

    @Builtin(
            name = {"hms", "hm", "ms"},
            args = "..., quiet = FALSE, roll = FALSE",
            help = "Periods from text such as 12:30:05.")
    static Value clock(Context context, Dots dots, boolean quiet, boolean roll) {
        String[] texts = Stream.of(dots.values())
                .flatMap(x -> Stream.of(context.strings(x)))
                .toArray(String[]::new);
        Pattern number = Pattern.compile("(?:(?<!\\d)-)?\\d+(?:\\.\\d+)?");
        Lst periods = Period.column(texts.length, i -> {
            double[] numbers = texts[i] == null
                    ? new double[0]
                    : number.matcher(texts[i])
                            .results()
                            .mapToDouble(found -> Double.parseDouble(found.group()))
                            .toArray();
            if (numbers.length != context.name().length()) return null;
            double[] fields = new double[Period.FIELDS];
            System.arraycopy(
                    numbers, 0, fields, context.name().startsWith("h") ? Period.HOUR : Period.HOUR + 1, numbers.length);
            return roll ? Period.ofSeconds(new Period(fields).seconds(), Period.HOUR) : new Period(fields);
        });
        if (!quiet && Vectors.any(texts.length, i -> periods.get(i).isNull()))
            context.warn("Some strings failed to parse");
        return periods;
    }
}
