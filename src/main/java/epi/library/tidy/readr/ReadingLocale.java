package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Value;
import java.time.DateTimeException;
import java.time.Month;
import java.time.ZoneId;
import java.time.format.TextStyle;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How a file writes numbers, dates and text. To R code it is a list of class locale. */
record ReadingLocale(
        String dateFormat,
        String timeFormat,
        char decimal,
        String grouping,
        String zone,
        String encoding,
        String language) {
    static final ReadingLocale USUAL = new ReadingLocale("%AD", "%AT", '.', ",", "UTC", "UTF-8", "en");

    static ReadingLocale of(@Nullable Value given) {
        if (given == null) return USUAL;
        if (!(given instanceof Lst fields) || !given.inherits("locale"))
            throw new EpiError("`locale` must be made by locale(), and is " + given.describe() + ".");
        UnaryOperator<String> field = name -> fields.text(name);
        return new ReadingLocale(
                field.apply("date_format"),
                field.apply("time_format"),
                field.apply("decimal_mark").charAt(0),
                field.apply("grouping_mark"),
                field.apply("tz"),
                field.apply("encoding"),
                fields.has("date_names") ? field.apply("date_names") : "en");
    }

    ReadingLocale withDecimalComma() {
        return decimal == ',' ? this : new ReadingLocale(dateFormat, timeFormat, ',', ".", zone, encoding, language);
    }

    /** Puts the name of a month into English, whole or shortened as the format has it. */
    UnaryOperator<String> translation(String format) {
        boolean whole = format.contains("%B");
        if (language.equals("en") || !(whole || format.contains("%b"))) return cell -> cell;
        Map<String, String> english = new HashMap<>();
        for (Month month : Month.values()) {
            for (TextStyle style : whole
                    ? List.of(TextStyle.FULL, TextStyle.FULL_STANDALONE)
                    : List.of(TextStyle.SHORT, TextStyle.SHORT_STANDALONE))
                english.put(
                        month.getDisplayName(style, Locale.forLanguageTag(language))
                                .toLowerCase(Locale.ROOT),
                        whole ? month.name() : month.name().substring(0, 3));
        }
        Pattern names = Pattern.compile(english.keySet().stream()
                .sorted(Comparator.comparingInt(name -> -name.length()))
                .map(Pattern::quote)
                .collect(Collectors.joining("|", "(?<!\\p{L})(?:", ")(?!\\p{L})")));
        return cell -> names.matcher(cell.toLowerCase(Locale.ROOT))
                .replaceFirst(name -> Objects.requireNonNull(english.get(name.group())));
    }

    ZoneId zoneId() {
        try {
            return zone.isEmpty() ? ZoneId.systemDefault() : ZoneId.of(zone, ZoneId.SHORT_IDS);
        } catch (DateTimeException unknown) {
            throw new EpiError("Unknown TZ " + zone);
        }
    }

    @Builtin(
            name = {"locale", "default_locale"},
            args =
                    "date_names = \"en\", date_format = \"%AD\", time_format = \"%AT\", decimal_mark, grouping_mark, tz = \"UTC\", encoding = \"UTF-8\", !asciify = FALSE",
            help = "The decimal mark, formats of dates, time zone and encoding of a file.")
    static Value make(
            String language,
            String dateFormat,
            String timeFormat,
            @Nullable String decimal,
            @Nullable String grouping,
            String zone,
            String encoding) {
        String point = decimal != null ? decimal : ".".equals(grouping) ? "," : ".";
        String thousands = grouping != null ? grouping : point.equals(".") ? "," : ".";
        if (!point.matches("[.,]") || point.equals(thousands))
            throw new EpiError("`decimal_mark` must be \".\" or \",\", and differ from `grouping_mark`");
        if (!language.equals("en")
                && !Items.any(
                        Locale.getAvailableLocales(),
                        known -> known.getLanguage().equals(language)))
            throw new EpiError("Unknown language '" + language + "'");
        return Lst.builder()
                .add("date_names", language)
                .add("date_format", dateFormat)
                .add("time_format", timeFormat)
                .add("decimal_mark", point)
                .add("grouping_mark", thousands)
                .add("tz", zone)
                .add("encoding", encoding)
                .build("locale");
    }
}
