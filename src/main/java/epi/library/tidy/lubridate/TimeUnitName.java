package epi.library.tidy.lubridate;

import epi.value.EpiError;
import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A number of some unit of time, as "2 weeks" says it. A year has 365.25 days, and a month a twelfth of that. */
record TimeUnitName(double count, String unit) {
    private static final double YEAR = 365.25 * Instants.DAY;
    private static final Map<String, Double> SECONDS = Map.of(
            "second",
            1.0,
            "minute",
            60.0,
            "hour",
            3600.0,
            "day",
            Instants.DAY,
            "week",
            7 * Instants.DAY,
            "month",
            YEAR / 12,
            "season",
            YEAR / 12,
            "year",
            YEAR);
    private static final Map<String, String> LETTERS = Map.of(
            "s", "second", "S", "second", "M", "minute", "H", "hour", "m", "month", "secs", "second", "mins", "minute");
    private static final List<String> NAMES = List.of(
            "second",
            "minute",
            "hour",
            "day",
            "week",
            "month",
            "year",
            "bimonth",
            "quarter",
            "season",
            "halfyear",
            "millisecond",
            "microsecond",
            "nanosecond",
            "picosecond");
    private static final Pattern PART = Pattern.compile("(-?\\d*\\.?\\d+)?\\s*([A-Za-z]+)");

    static TimeUnitName of(String text) {
        List<TimeUnitName> parts = all(text);
        if (parts.size() != 1)
            throw new EpiError("Invalid unit of time: '" + text
                    + "'\nUse one such as \"day\", \"2 weeks\", \"month\" or \"year\"");
        return parts.get(0);
    }

    /** Each amount in "1 day 2 hours" or ISO's "P1DT2H"; none if any is not understood. */
    static List<TimeUnitName> all(String given) {
        String text = given;
        if (text.matches("P[\\d.YMWDTHS]+")) {
            String[] halves = text.substring(1).split("T", 2);
            text = halves[0].toLowerCase(Locale.ROOT) + (halves.length > 1 ? halves[1] : "");
        }
        List<TimeUnitName> parts = new ArrayList<>();
        for (MatchResult part : PART.matcher(text).results().toList()) {
            String word = LETTERS.getOrDefault(part.group(2), part.group(2).toLowerCase(Locale.ROOT));
            String name = Items.first(NAMES, known -> (known + "s").startsWith(word));
            if (name == null) return List.of();
            double count = part.group(1) == null ? 1 : Double.parseDouble(part.group(1));
            parts.add(
                    switch (name) {
                        case "bimonth" -> new TimeUnitName(2 * count, "month");
                        case "quarter" -> new TimeUnitName(3 * count, "month");
                        case "season" -> new TimeUnitName(3 * count, name);
                        case "halfyear" -> new TimeUnitName(6 * count, "month");
                        case "millisecond", "microsecond", "nanosecond", "picosecond" ->
                            new TimeUnitName(
                                    count / Math.pow(1000, NAMES.indexOf(name) - NAMES.indexOf("halfyear")), "second");
                        default -> new TimeUnitName(count, name);
                    });
        }
        return parts;
    }

    double seconds() {
        return count * SECONDS.getOrDefault(unit, Double.NaN);
    }
}
