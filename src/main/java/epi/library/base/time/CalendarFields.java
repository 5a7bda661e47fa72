package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.function.ToIntFunction;

/** POSIXlt: moments as a list of calendar fields, which behaves as a vector of the moments. */
public final class CalendarFields {
    private static final String[] CLOCK = {"sec", "min", "hour", "mday", "mon", "year"};

    private CalendarFields() {}

    @Builtin(
            name = "as.POSIXlt",
            args = "x, tz = \"\", ...",
            generic = true,
            help = "Moments as a list of fields, such as year (since 1900) and mon (from 0).")
    static Value of(Context context, Value x, String tz, Dots dots) {
        if (x.inherits("POSIXlt")) return x;
        Vector seconds =
                context.invoke("as.POSIXct", Dots.of(x, Str.of(tz)).and(dots)).asVector();
        ZonedDateTime[] moments = Times.moments(context, seconds, null);
        return Lst.builder()
                .add(
                        "sec",
                        Dbl.tabulate(
                                moments.length,
                                i -> moments[i] == null
                                        ? Na.DOUBLE
                                        : moments[i].getSecond() + moments[i].getNano() / 1e9))
                .add("min", field(moments, ZonedDateTime::getMinute))
                .add("hour", field(moments, ZonedDateTime::getHour))
                .add("mday", field(moments, ZonedDateTime::getDayOfMonth))
                .add("mon", field(moments, t -> t.getMonthValue() - 1))
                .add("year", field(moments, t -> t.getYear() - 1900).withNames(seconds.names()))
                .add("wday", field(moments, t -> t.getDayOfWeek().getValue() % 7))
                .add("yday", field(moments, t -> t.getDayOfYear() - 1))
                .add("isdst", field(moments, t -> t.getZone().getRules().isDaylightSavings(t.toInstant()) ? 1 : 0))
                .lazy(
                        "zone",
                        () -> Str.tabulate(
                                moments.length, i -> moments[i] == null ? "" : TimeText.format(moments[i], "%Z")))
                .add("gmtoff", field(moments, t -> t.getOffset().getTotalSeconds()))
                .build("POSIXlt", "POSIXt")
                .withAttr("tzone", seconds.attr("tzone"))
                .withAttr("balanced", Lgl.TRUE);
    }

    private static Vector field(ZonedDateTime[] moments, ToIntFunction<ZonedDateTime> getter) {
        return Int.tabulate(moments.length, i -> moments[i] == null ? Na.INT : getter.applyAsInt(moments[i]));
    }

    /** Fields out of their range run on into the next, so that adding to one of them moves the moment. */
    static Vector seconds(Lst fields, ZoneId zone) {
        List<double[]> parts = Items.map(CLOCK, name -> fields.numbers(name));
        int n = Items.most(parts, part -> part.length, 0);
        Vector years = fields.vector("year");
        return Dbl.tabulate(n, i -> {
                    double[] f = Items.doubles(parts, part -> part[i % part.length]);
                    if (Dbl.of(f).anyNa()) return Na.DOUBLE;
                    LocalDate day = LocalDate.of(1900 + (int) f[5], 1, 1)
                            .plusMonths((long) f[4])
                            .plusDays((long) f[3] - 1);
                    return Times.seconds(day.atStartOfDay()
                                    .plusHours((long) f[2])
                                    .plusMinutes((long) f[1])
                                    .atZone(zone))
                            + f[0];
                })
                .withNames(years.length() == n ? years.names() : null);
    }

    @Builtin(name = "strptime", args = "x, format, tz = \"\"", help = "Reads text as moments in time, by a format.")
    static Value read(Context context, String[] x, Value format, String tz) {
        return of(context, Str.of(x), tz, Dots.NONE.and("format", format));
    }

    @Builtin(
            name = {
                "length.POSIXlt",
                "names.POSIXlt",
                "names<-.POSIXlt",
                "is.na.POSIXlt",
                "anyNA.POSIXlt",
                "as.numeric.POSIXlt",
                "as.list.POSIXlt",
                "xtfrm.POSIXlt",
                "summary.POSIXlt",
                "rep.POSIXlt",
                "rev.POSIXlt",
                "sort.POSIXlt",
                "split.POSIXlt",
                "unique.POSIXlt",
                "duplicated.POSIXlt",
                "diff.POSIXlt",
                "median.POSIXlt",
                "[.POSIXlt",
                "[<-.POSIXlt"
            },
            args = "x, ...",
            help = "The function on the moments that the fields stand for.")
    static Value onSeconds(Context context, Vector x, Dots dots) {
        Value result = context.invoke(
                context.generic(), Dots.of(Times.inSeconds(context, x)).and(dots));
        return result.inherits("POSIXct") ? of(context, result, "", Dots.NONE) : result;
    }

    /** A value that is to be taken element by element: calendar fields become seconds. */
    public static Value asElements(Context context, Value x) {
        return x.inherits("POSIXlt") ? Times.inSeconds(context, x.asVector()) : x;
    }
}
