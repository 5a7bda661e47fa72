package epi.library.epitools;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.optimise.RootFinding;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.util.function.UnaryOperator;

/** Dates sorted into days, weeks or months, and the bars of an epidemic curve. */
final class EpidemicCurves {
    private EpidemicCurves() {}

    /** Days since 1970 of the cases, and the first and last day of the calendar around them. */
    private record Onsets(Context context, double[] days, LocalDate first, LocalDate last) {
        static Onsets of(Context context, Value x, Named options, int margin) {
            Dots format = Dots.NONE.and("format", options.text("format", "%Y-%m-%d"));
            double[] days = context.invoke("as.Date", Dots.of(x).and(x.inherits("Date") ? Dots.NONE : format))
                    .doubles();
            double[] known = Vectors.filter(days, day -> Math.abs(day) < 1e6);
            if (known.length == 0) throw new EpiError("none of the dates could be read\nGive their 'format'");
            double[] span = Vectors.finiteRange(known);
            double from = options.has("min.date")
                    ? RootFinding.scalar(context.invoke("as.Date", options.required("min.date"))
                            .asVector()
                            .bare())
                    : span[0] - options.number("before", margin);
            double to = options.has("max.date")
                    ? RootFinding.scalar(context.invoke("as.Date", options.required("max.date"))
                            .asVector()
                            .bare())
                    : span[1] + options.number("after", margin);
            if (!(from <= to && Math.abs(from) + Math.abs(to) < 2e6))
                throw new EpiError("'min.date' and 'max.date' must be dates, in that order");
            return new Onsets(context, days, LocalDate.ofEpochDay((long) from), LocalDate.ofEpochDay((long) to));
        }

        /** The day that stands for each case's period. */
        Vector middles(UnaryOperator<LocalDate> middle) {
            return dates(Vectors.map(
                    days,
                    day -> Math.abs(day) < 1e6
                            ? middle.apply(LocalDate.ofEpochDay((long) Math.floor(day)))
                                    .toEpochDay()
                            : Na.DOUBLE));
        }

        Vector calendar(UnaryOperator<LocalDate> middle) {
            return dates(first.datesUntil(last.plusDays(1))
                    .map(middle)
                    .distinct()
                    .mapToDouble(LocalDate::toEpochDay)
                    .toArray());
        }

        Vector formatted(Value dates, String format) {
            return context.invoke("format", dates, Str.of(format)).asVector();
        }

        Vector numbered(Value dates, String format) {
            return Dbl.of(formatted(dates, format).doubles());
        }

        Lst strata(Vector middles, Vector calendar) {
            return Lst.builder()
                    .add("stratum", julian(middles))
                    .add("stratum2", context.invoke("factor", middles.bare(), calendar.bare()))
                    .add("stratum3", middles)
                    .build();
        }
    }

    private static Vector dates(double[] days) {
        return Dbl.of(days).withClass("Date");
    }

    private static Vector julian(Vector dates) {
        return dates.bare().withAttr("origin", dates(new double[] {0}));
    }

    @Builtin(
            name = "as.week",
            args = "x, format = '%Y-%m-%d', min.date, max.date, before = 7, after = 7, !origin, sunday = TRUE",
            help = "The week of each date, and a calendar of weeks around them.")
    static Lst weeks(Context context, Value x, Dots rest) {
        Named options = new Named(rest);
        Onsets onsets = Onsets.of(context, x, options, 7);
        boolean sunday = options.flag("sunday", true);
        UnaryOperator<LocalDate> middle =
                day -> day.minusDays((day.getDayOfWeek().getValue() - (sunday ? 0 : 1)) % 7 - 3);
        UnaryOperator<Vector> week = middles ->
                onsets.formatted(dates(Vectors.map(middles.doubles(), day -> day - 3)), sunday ? "%U" : "%W");
        Vector middles = onsets.middles(middle);
        Vector calendar = onsets.calendar(middle);
        return Lst.builder()
                .add("dates", dates(onsets.days))
                .add("firstday", sunday ? "Sunday" : "Monday")
                .add("week", week.apply(middles))
                .addAll(onsets.strata(middles, calendar))
                .add("cweek", week.apply(calendar))
                .add("cstratum", julian(calendar))
                .add("cstratum2", calendar)
                .add("cmday", onsets.numbered(calendar, "%d"))
                .add("cmonth", onsets.formatted(calendar, "%b"))
                .add("cyear", onsets.formatted(calendar, "%Y"))
                .build();
    }

    @Builtin(
            name = "as.month",
            args = "x, format = '%Y-%m-%d', min.date, max.date, before = 31, after = 31, !origin, abbreviate = TRUE",
            help = "The month of each date, and a calendar of months around them.")
    static Lst months(Context context, Value x, Dots rest) {
        Named options = new Named(rest);
        Onsets onsets = Onsets.of(context, x, options, 31);
        String name = options.flag("abbreviate", true) ? "%b" : "%B";
        Vector middles = onsets.middles(day -> day.withDayOfMonth(15));
        Vector calendar = onsets.calendar(day -> day.withDayOfMonth(15));
        return Lst.builder()
                .add("dates", dates(onsets.days))
                .add("mon", onsets.numbered(middles, "%m"))
                .add("month", onsets.formatted(middles, name))
                .addAll(onsets.strata(middles, calendar))
                .add("cmon", onsets.numbered(calendar, "%m"))
                .add("cmonth", onsets.formatted(calendar, name))
                .add("cstratum", julian(calendar))
                .add("cstratum2", calendar)
                .add("cmday", onsets.numbered(calendar, "%d"))
                .add("cyear", onsets.formatted(calendar, "%Y"))
                .build();
    }

    private static Lst days(Context context, Value x, Named options) {
        Onsets onsets = Onsets.of(context, x, options, 7);
        Vector calendar = onsets.calendar(day -> day);
        return Lst.builder()
                .add("dates", dates(onsets.days))
                .add(
                        "dates2",
                        context.invoke(
                                "factor", onsets.formatted(dates(onsets.days), "%F"), onsets.formatted(calendar, "%F")))
                .add("cdates", calendar)
                .add("cmday", onsets.numbered(calendar, "%d"))
                .add("cmonth", onsets.formatted(calendar, "%b"))
                .add("cyear", onsets.formatted(calendar, "%Y"))
                .build();
    }

    @Builtin(
            name = {"epicurve.dates", "epicurve.weeks", "epicurve.months"},
            args = "x, ...",
            help =
                    "Draws the cases of each day, week or month, stacked by any strata, and returns the calendar for labelling the axis. It takes the arguments of as.week, epicurve.table and barplot.")
    static Value curve(Context context, Value x, Named options) {
        String[] own = {"format", "min.date", "max.date", "before", "after", "sunday"};
        if (options.has("origin") || options.unnamed().size() > 0)
            throw new EpiError("name each argument after 'x'; 'origin' is not supported");
        Lst calendar =
                switch (context.name()) {
                    case "epicurve.weeks" -> weeks(context, x, options.only(own).dots());
                    case "epicurve.months" ->
                        months(context, x, options.only(own).dots());
                    default -> days(context, x, options);
                };
        int at = calendar.indexOf(calendar.has("dates2") ? "dates2" : "stratum3") + 1;
        Value periods = calendar.get(calendar.has("dates2") ? "dates2" : "stratum2");
        Value counts = context.invoke(
                "table", options.has("strata") ? Dots.of(options.required("strata"), periods) : Dots.of(periods));
        Value middles = context.invoke(
                "epicurve.table", options.without(own).without("strata").after(counts));
        return context.invisible(Lst.builder()
                .addAll(calendar.where(k -> k < at))
                .add("xvals", middles)
                .addAll(calendar.where(k -> k >= at))
                .build());
    }

    @Builtin(
            name = "epicurve.table",
            args = "x, width = 1, space = 0, tick = TRUE, tick.offset = 0.5, segments = FALSE, ...",
            help =
                    "Draws counts as the touching bars of an epidemic curve, with a square for each case if segments is TRUE.")
    static Value bars(
            Context context,
            Vector counts,
            double width,
            double space,
            boolean ticks,
            double offset,
            boolean squares,
            Dots options) {
        Value middles = context.invoke(
                "barplot",
                Dots.of(counts).and("width", width).and("space", space).and(options));
        double[] at = middles.doubles();
        if (ticks)
            context.invoke(
                    "axis",
                    Dots.of(Int.of(1), Dbl.tabulate(at.length + 1, k -> k == 0 ? at[0] - offset : at[k - 1] + offset))
                            .and("labels", false));
        double[] totals = (counts.isMatrix() ? context.invoke("colSums", counts) : counts).doubles();
        for (int k = 0; squares && k < Math.min(at.length, totals.length); k++) {
            if (!(totals[k] >= 2)) continue;
            Int heights = Int.range(1, Positions.size(totals[k]) - 1);
            context.invoke("segments", Dbl.of(at[k] - width / 2), heights, Dbl.of(at[k] + width / 2), heights);
        }
        return context.invisible(middles);
    }
}
