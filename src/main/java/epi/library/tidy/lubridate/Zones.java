package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.time.Times;
import epi.value.Dbl;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The present, and moments in other time zones. */
final class Zones {
    private Zones() {}

    @Builtin(
            name = {"now", "today"},
            args = "tzone = \"\"",
            help = "The present moment, or today's date.")
    static Value now(Context context, String tz) {
        return Instants.tabulate(1, tz, context.name().equals("today"), i -> ZonedDateTime.now(Times.zone(tz)))
                .toValue();
    }

    @Builtin(
            name = "with_tz",
            args = "time, tzone = \"\", ~...",
            help = "The same moments on the clock of another zone.")
    static Value shown(Context context, Value time, String tz) {
        if (time instanceof Lst frame && time.isFrame())
            return frame.map(column -> column.inherits("POSIXt") ? shown(context, column, tz) : column);
        Times.zone(tz);
        return Times.of(Dbl.of(Instants.of(context, time).seconds()), tz);
    }

    @Builtin(
            name = "force_tz",
            args = "time, tzone = \"\", !...",
            help = "The moments at which the clocks of another zone show the same time.")
    static Value forced(Context context, Value time, String tz) {
        if (time instanceof Lst frame && time.isFrame())
            return frame.map(column -> column.inherits("POSIXt") ? forced(context, column, tz) : column);
        ZoneId zone = Times.zone(tz);
        Instants x = Instants.of(context, time);
        return Times.of(
                Dbl.of(x.map(x.size(), (i, t) -> Instants.onClock(t.toLocalDateTime(), zone))
                        .seconds()),
                tz);
    }

    @Builtin(name = "tz<-", args = "x, value", help = "As force_tz.")
    static Value assign(Context context, Value x, String tz) {
        return forced(context, x, tz);
    }

    @Builtin(
            name = "force_tzs",
            args = "time, tzones, tzone_out = \"UTC\", !roll_dst, !roll = NULL",
            help = "As force_tz, with a zone for each moment.")
    static Value forcedEach(Instants x, String[] zones, String out) {
        return Times.of(
                Dbl.of(x.map(
                                Positions.recycled(x.size(), zones.length),
                                (i, t) -> zones[i % zones.length] == null
                                        ? null
                                        : Instants.onClock(t.toLocalDateTime(), Times.zone(zones[i % zones.length])))
                        .seconds()),
                out);
    }

    @Builtin(name = "origin", args = "", constant = true, help = "The start of 1970.")
    static Value origin() {
        return Times.of(Dbl.of(0), "UTC");
    }

    @Builtin(name = "NA_Date_", args = "", constant = true, help = "A missing date.")
    static Value missingDate() {
        return Dbl.NA.withClass("Date");
    }

    @Builtin(name = "NA_POSIXct_", args = "", constant = true, help = "A missing moment.")
    static Value missingMoment() {
        return Times.of(Dbl.NA, "UTC");
    }

    @Builtin(
            name = "format_ISO8601",
            args = "x, usetz = FALSE, precision = NULL, ~...",
            help = "Dates or moments as ISO 8601 text.")
    static Value iso(Context context, Instants moments, boolean useZone, @Nullable String precision) {
        List<String> parts = List.of("%Y", "-%m", "-%d", "T%H", ":%M", ":%S");
        int count = precision == null
                ? moments.dates() ? 3 : parts.size()
                : Context.choose("precision", precision, "y", "ym", "ymd", "ymdh", "ymdhm", "ymdhms")
                        .length();
        return context.invoke(
                "format",
                moments.asDates(false).toValue(),
                Str.of(String.join("", parts.subList(0, count)) + (useZone && !moments.dates() ? "%z" : "")));
    }

    @Builtin(
            name = {
                "is.Date",
                "is.POSIXct",
                "is.POSIXlt",
                "is.POSIXt",
                "is.difftime",
                "is.period",
                "is.duration",
                "is.interval",
                "is.instant",
                "is.timepoint",
                "is.timespan"
            },
            args = "x",
            help = "Whether it is a date, a moment or a span of this kind.")
    static boolean is(Context context, Value x) {
        String kind = context.name().substring("is.".length());
        return switch (kind) {
            case "instant", "timepoint" -> Instants.isOne(x);
            case "timespan" -> Spans.isOne(x) || x.inherits("difftime");
            default -> Items.any(x.classes(), kind::equalsIgnoreCase);
        };
    }
}
