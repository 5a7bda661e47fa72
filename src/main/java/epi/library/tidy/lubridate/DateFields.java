package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Times;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.WeekFields;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The fields of dates and moments, to read and to set. */
final class DateFields {
    static final String WEEK_START = "week_start = getOption(\"lubridate.week.start\", 7)";
    private static final List<String> DAYS =
            List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday");
    // The weeks of the US Centers for Disease Control: as ISO's, but from Sunday.
    private static final WeekFields EPIDEMIOLOGICAL = WeekFields.of(DayOfWeek.SUNDAY, 4);
    private static final List<String> SETTABLE =
            List.of("year", "month", "yday", "qday", "week", "day", "mday", "wday", "hour", "minute", "second");

    private DateFields() {}

    private static ToDoubleFunction<ZonedDateTime> getter(String name) {
        return switch (name) {
            case "year" -> ZonedDateTime::getYear;
            case "month" -> ZonedDateTime::getMonthValue;
            case "day", "mday" -> ZonedDateTime::getDayOfMonth;
            case "yday" -> ZonedDateTime::getDayOfYear;
            case "qday" -> t -> t.get(IsoFields.DAY_OF_QUARTER);
            case "hour" -> ZonedDateTime::getHour;
            case "minute" -> ZonedDateTime::getMinute;
            case "second" -> t -> t.getSecond() + t.getNano() / 1e9;
            case "week" -> t -> t.get(ChronoField.ALIGNED_WEEK_OF_YEAR);
            case "isoweek" -> t -> t.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
            case "isoyear" -> t -> t.get(IsoFields.WEEK_BASED_YEAR);
            case "epiweek" -> t -> t.get(EPIDEMIOLOGICAL.weekOfWeekBasedYear());
            case "epiyear" -> t -> t.get(EPIDEMIOLOGICAL.weekBasedYear());
            case "am" -> t -> t.getHour() < 12 ? 1 : 0;
            case "pm" -> t -> t.getHour() < 12 ? 0 : 1;
            default -> t -> t.getZone().getRules().isDaylightSavings(t.toInstant()) ? 1 : 0;
        };
    }

    @Builtin(
            name = {
                "year", "day", "mday", "yday", "qday", "hour", "minute", "second", "week", "isoweek", "isoyear",
                "epiweek", "epiyear", "am", "pm", "dst"
            },
            args = "x",
            help =
                    "A field of each date, moment or period. Epidemiological weeks start on Sunday, and ISO weeks on Monday.")
    static Value field(Context context, Value x) {
        String name = context.name();
        if (x.inherits("Period")) return Spans.field(x, name);
        Dbl numbers = Instants.of(context, x).numbers(getter(name));
        return switch (name) {
            case "day", "mday", "hour", "minute" -> numbers.as(Type.INTEGER);
            case "am", "pm", "dst" -> numbers.as(Type.LOGICAL);
            default -> numbers;
        };
    }

    private static boolean isPlainNumber(Value x) {
        return (x instanceof Dbl || x instanceof Int) && !x.isObject();
    }

    private static Vector labelled(Vector codes, List<String> names, boolean abbreviate) {
        return codes.as(Type.INTEGER)
                .bare()
                .withAttr("levels", Str.of(Items.map(names, name -> abbreviate ? name.substring(0, 3) : name)))
                .withClass("ordered", "factor");
    }

    private static Vector within(Value x, int most) {
        if (Vectors.any(x.doubles(), k -> !Double.isNaN(k) && (k < 1 || k > most || k != Math.rint(k))))
            throw new EpiError("Values are not in 1:" + most);
        return x.asVector();
    }

    @Builtin(
            name = "month",
            args = "x, label = FALSE, abbr = TRUE, !locale",
            help = "The month, as a number or an ordered factor.")
    static Vector month(Context context, Value x, boolean label, boolean abbreviate) {
        if (x.inherits("Period")) return Spans.field(x, "month");
        Vector numbers =
                isPlainNumber(x) ? within(x, 12) : Instants.of(context, x).numbers(getter("month"));
        return label ? labelled(numbers, FieldOrder.MONTHS, abbreviate) : numbers;
    }

    static DayOfWeek firstDay(Value given) {
        int number = given instanceof Str name && name.length() == 1
                ? Names.partialMatch(
                                name.text(0).toLowerCase(Locale.ROOT),
                                Items.strings(DAYS, day -> day.toLowerCase(Locale.ROOT)))
                        + 1
                : given.length() == 1 ? given.ints()[0] : 0;
        if (number < 1 || number > DAYS.size())
            throw new EpiError("Invalid `week_start`: give 1 (Monday) to 7 (Sunday), or the name of a day");
        return DayOfWeek.of(number);
    }

    private static int weekday(LocalDateTime t, DayOfWeek first) {
        return Math.floorMod(t.getDayOfWeek().getValue() - first.getValue(), DAYS.size()) + 1;
    }

    @Builtin(
            name = "wday",
            args = "x, label = FALSE, abbr = TRUE, " + WEEK_START + ", !locale",
            help = "The day of the week, as a number or an ordered factor.")
    static Value weekday(Context context, Value x, boolean label, boolean abbreviate, Value weekStart) {
        DayOfWeek first = firstDay(weekStart);
        double[] given = isPlainNumber(x) ? within(x, DAYS.size()).doubles() : null;
        Dbl numbers = given != null
                ? Dbl.tabulate(given.length, i -> (given[i] + 13 - first.getValue()) % DAYS.size() + 1)
                : Instants.of(context, x).numbers(t -> weekday(t.toLocalDateTime(), first));
        return label
                ? labelled(
                        numbers,
                        Positions.each(DAYS.size(), k -> DAYS.get(first.plus(k).getValue() - 1)),
                        abbreviate)
                : numbers;
    }

    @Builtin(
            name = "quarter",
            args = "x, type = \"quarter\", fiscal_start = 1, with_year = FALSE",
            help = "The quarter: its number, with its year, or its first or last day.")
    static Value quarter(Context context, Value given, Vector kind, int fiscalStart, boolean withYear) {
        String type = withYear || (kind instanceof Lgl flag && flag.isTrue(0))
                ? "year.quarter"
                : kind instanceof Lgl
                        ? "quarter"
                        : Context.choose(
                                "type", kind, "quarter", "year.quarter", "date_first", "date_last", "year_start/end");
        int ahead = Math.floorMod(1 - fiscalStart, 12);
        if (isPlainNumber(given) && type.equals("quarter"))
            return Dbl.of(Vectors.map(within(given, 12).doubles(), m -> Math.floor((m - 1 + ahead) % 12 / 3) + 1))
                    .as(Type.INTEGER);
        Instants x = Instants.of(context, given);
        Instants fiscal = x.map(x.size(), (i, t) -> t.withDayOfMonth(1).plusMonths(ahead));
        Dbl quarters = fiscal.numbers(t -> t.get(IsoFields.QUARTER_OF_YEAR));
        Dbl years = fiscal.numbers(ZonedDateTime::getYear);
        return switch (type) {
            case "quarter" -> quarters.as(Type.INTEGER);
            case "year.quarter" -> Dbl.tabulate(x.size(), i -> years.get(i) + quarters.get(i) / 10);
            case "year_start/end" ->
                Str.tabulate(
                        x.size(),
                        i -> years.isNa(i)
                                ? null
                                : String.format(
                                        Locale.ROOT,
                                        "%.0f/%02.0f Q%.0f",
                                        years.get(i) - 1,
                                        years.get(i) % 100,
                                        quarters.get(i)));
            default ->
                fiscal.map(x.size(), (i, t) -> {
                            ZonedDateTime first =
                                    t.with(IsoFields.DAY_OF_QUARTER, 1).minusMonths(ahead);
                            return type.equals("date_first")
                                    ? first
                                    : first.plusMonths(3).minusDays(1);
                        })
                        .asDates(true)
                        .toValue();
        };
    }

    @Builtin(name = "semester", args = "x, with_year = FALSE", help = "The half of the year.")
    static Value semester(Instants x, boolean withYear) {
        Dbl halves =
                x.numbers(t -> (withYear ? t.getYear() : 0) + (t.getMonthValue() > 6 ? 2 : 1) / (withYear ? 10.0 : 1));
        return withYear ? halves : halves.as(Type.INTEGER);
    }

    @Builtin(name = "days_in_month", args = "x", help = "The number of days in the month of each date.")
    static Value daysInMonth(Context context, Value x) {
        Vector months = month(context, x, true, true);
        int[] codes = months.ints();
        Vector days = isPlainNumber(x)
                ? Int.tabulate(
                        codes.length,
                        i -> codes[i] == Na.INT ? Na.INT : Month.of(codes[i]).minLength())
                : Instants.of(context, x).numbers(t -> t.toLocalDate().lengthOfMonth());
        return days.as(Type.INTEGER).withNames(months.strings());
    }

    @Builtin(name = "leap_year", args = "date", help = "Whether a year, or that of a date, is a leap year.")
    static Value leapYear(Context context, Value x) {
        int[] years = (isPlainNumber(x) ? x.asVector() : Instants.of(context, x).numbers(getter("year"))).ints();
        return Lgl.ofCodes(Vectors.map(years, year -> year == Na.INT ? Na.INT : Year.isLeap(year) ? 1 : 0));
    }

    @Builtin(name = "decimal_date", args = "date", help = "The year, with the part of it that has passed.")
    static Value decimal(Context context, Value x) {
        if (!Instants.isOne(x)) throw new EpiError("date(s) not in POSIXt or Date format");
        return Instants.of(context, x).numbers(t -> {
            ZonedDateTime start = t.toLocalDate().withDayOfYear(1).atStartOfDay(t.getZone());
            return t.getYear()
                    + (Times.seconds(t) - Times.seconds(start))
                            / (Times.seconds(start.plusYears(1)) - Times.seconds(start));
        });
    }

    @Builtin(name = "date", args = "x", help = "The date of each moment.")
    static Value date(Context context, @Nullable Value x) {
        return x == null
                ? context.invoke("base::date")
                : Instants.of(context, x).asDates(true).toValue();
    }

    @Builtin(name = "date<-", args = "x, value", help = "Sets the date and keeps the time of day.")
    static Value setDate(Context context, Instants x, Value value) {
        Instants dates = Instants.of(context, value);
        return x.map(Positions.recycled(x.size(), dates.size()), (i, t) -> {
                    ZonedDateTime date = dates.get(i);
                    return date == null
                            ? null
                            : Instants.onClock(date.toLocalDate().atTime(t.toLocalTime()), t.getZone());
                })
                .toValue();
    }

    @Builtin(
            name = {
                "year<-",
                "month<-",
                "day<-",
                "mday<-",
                "yday<-",
                "qday<-",
                "week<-",
                "hour<-",
                "minute<-",
                "second<-"
            },
            args = "x, value",
            help = "Sets a field. A year or month that lacks the day gives NA.")
    static Value set(Context context, Value x, Vector value) {
        String name = context.name().replace("<-", "");
        if (x.inherits("Period")) return Spans.withField(x, name, value.doubles());
        return updated(Instants.of(context, x), Lst.single(name, value), DayOfWeek.SUNDAY, false);
    }

    @Builtin(name = "wday<-", args = "x, " + WEEK_START + ", value", help = "Moves to another day of the same week.")
    static Value setWeekday(Instants x, Value weekStart, Vector value) {
        return updated(x, Lst.single("wday", value), firstDay(weekStart), false);
    }

    @Builtin(
            name = {"update.Date", "update.POSIXt"},
            args = "object, ..., " + WEEK_START,
            help = "Sets several fields, as year = 2020. What overflows is carried.")
    static Value update(Instants x, Dots dots, Value weekStart) {
        Lst fields = dots.toList();
        String[] names = Str.array(
                fields.length(),
                k -> Context.choose("field", fields.name(k).replaceFirst("s$", ""), SETTABLE.toArray(new String[0])));
        return updated(x, fields.withNames(names), firstDay(weekStart), true);
    }

    private static Value updated(Instants x, Lst fields, DayOfWeek first, boolean carrying) {
        Map<String, double[]> values = new LinkedHashMap<>();
        for (String name : SETTABLE) {
            if (!fields.has(name)) continue;
            Vector value = fields.vector(name);
            if (value instanceof Str)
                throw new EpiError("The " + name + " must be a number, not " + value.describe() + ".");
            values.put(name, value.doubles());
        }
        int size = Positions.recycled(Positions.concat(Items.ints(values.values(), value -> value.length), x.size()));
        return x.map(size, (i, t) -> {
                    Map<String, Double> own = new LinkedHashMap<>();
                    values.forEach((name, value) -> own.put(name, value[i % value.length]));
                    return Items.all(own.values(), Double::isFinite)
                            ? Instants.onClock(withFields(t.toLocalDateTime(), own, first, carrying), t.getZone())
                            : null;
                })
                .toDatesIfWhole();
    }

    private static @Nullable LocalDateTime withFields(
            LocalDateTime old, Map<String, Double> fields, DayOfWeek first, boolean carrying) {
        YearMonth month = YearMonth.of(
                        fields.getOrDefault("year", (double) old.getYear()).intValue(), 1)
                .plusMonths(fields.getOrDefault("month", (double) old.getMonthValue())
                                .longValue()
                        - 1);
        if (!carrying && !month.isValidDay(old.getDayOfMonth())) return null;
        long day = fields.getOrDefault("day", fields.getOrDefault("mday", (double) old.getDayOfMonth()))
                .longValue();
        LocalDateTime time = month.atDay(1).plusDays(day - 1).atTime(old.toLocalTime());
        for (Map.Entry<String, Double> field : fields.entrySet()) {
            String name = field.getKey();
            if (Set.of("year", "month", "day", "mday").contains(name)) continue;
            double change = field.getValue()
                    - (name.equals("wday")
                            ? weekday(time, first)
                            : getter(name).applyAsDouble(time.atZone(ZoneOffset.UTC)));
            time = Period.later(
                    time,
                    change
                            * (name.endsWith("day")
                                    ? Instants.DAY
                                    : TimeUnitName.of(name).seconds()));
        }
        return time;
    }
}
