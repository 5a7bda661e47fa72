package epi.library.tidy.readr;

import epi.value.EpiError;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A format of dates or times, such as {@code %d/%m/%Y}, which a cell must follow to its end. */
final class DateLayout {
    private static final String TIME = "(?<H>\\d{1,2}):(?<M>\\d\\d)(?::(?<S>\\d\\d)(?:[.,]\\d+)?)?\\s*(?<p>[ap]m)?";
    private static final String OFFSET = "(?<z>Z|[-+]\\d\\d(?::?\\d\\d)?)";
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Pattern CODE = Pattern.compile("%(OS|AD|AT|.)|(\\s+)|.");

    static final DateLayout ISO = new DateLayout(
            "(?<Y>\\d{4})[-/]?(?<m>\\d\\d)[-/]?(?<d>\\d\\d)(?:[T ](?<H>\\d\\d)(?::?(?<M>\\d\\d)(?::?(?<S>\\d\\d(?:[.,]\\d+)?))?)?"
                    + OFFSET + "?)?");

    private final Pattern pattern;

    private final UnaryOperator<String> inEnglish;

    private DateLayout(String regex) {
        this(Pattern.compile(regex, Pattern.CASE_INSENSITIVE), cell -> cell);
    }

    private DateLayout(Pattern pattern, UnaryOperator<String> inEnglish) {
        this.pattern = pattern;
        this.inEnglish = inEnglish;
    }

    static DateLayout of(String format, ReadingLocale locale) {
        return new DateLayout(of(format).pattern, locale.translation(format));
    }

    static DateLayout of(String format) {
        String expanded = format.replace("%D", "%m/%d/%y")
                .replace("%F", "%Y-%m-%d")
                .replace("%R", "%H:%M")
                .replace("%T", "%H:%M:%S")
                .replace("%X", "%H:%M:%S");
        try {
            return new DateLayout(CODE.matcher(expanded)
                    .replaceAll(code -> Matcher.quoteReplacement(
                            code.group(1) != null
                                    ? part(code.group(1))
                                    : code.group(2) != null ? "\\s*" : Pattern.quote(code.group()))));
        } catch (PatternSyntaxException twice) {
            throw new EpiError("The format \"" + format + "\" has a part twice");
        }
    }

    private static String part(String code) {
        return switch (code) {
            case "Y" -> "(?<Y>\\d{4})";
            case "y" -> "(?<y>\\d\\d)";
            case "m", "d", "H", "M" -> "(?<" + code + ">\\d{1,2})";
            // Only %OS keeps a fraction of a second.
            case "S" -> "(?<S>\\d{1,2})(?:\\.\\d+)??";
            case "e" -> "\\s*(?<d>\\d{1,2})";
            case "I", "h" -> "(?<H>\\d+)";
            case "OS" -> "(?<S>\\d{1,2}(?:[.,]\\d+)?)";
            case "b" -> "(?<b>[a-z]{3})";
            case "B" ->
                "(?=(?<b>[a-z]{3}))(?:(?:jan|febr)uary|march|april|may|june|july|august|october|(?:sept|nov|dec)ember)";
            case "a", "A" -> "[a-z]+";
            case "p" -> "(?<p>[ap]m)";
            case "z" -> OFFSET;
            case "Z" -> "(?<Z>[\\w/+-]+)";
            case "AD" -> "(?<Y>\\d{4})[-/](?<m>\\d{1,2})[-/](?<d>\\d{1,2})";
            case "AT" -> TIME;
            case "." -> "\\D";
            case "+" -> "\\D+";
            case "*" -> "\\D*";
            case "%" -> "%";
            default -> throw new EpiError("Unsupported format %" + code);
        };
    }

    boolean fits(String cell) {
        return pattern.matcher(inEnglish.apply(cell)).matches();
    }

    /** Seconds since 1970, where a part that is not given is the least that it can be; NaN if it is no such time. */
    double seconds(String cell, ZoneId zone) {
        Matcher match = pattern.matcher(inEnglish.apply(cell));
        if (!match.matches()) return Double.NaN;
        BinaryOperator<String> part =
                (name, otherwise) -> pattern.pattern().contains("<" + name + ">") && match.group(name) != null
                        ? match.group(name)
                        : otherwise;
        int shortYear = Integer.parseInt(part.apply("y", "70"));
        int year = Integer.parseInt(part.apply("Y", Integer.toString(shortYear + (shortYear < 69 ? 2000 : 1900))));
        int month = Integer.parseInt(part.apply(
                "m", Integer.toString(MONTHS.indexOf(part.apply("b", "jan").toLowerCase(Locale.ROOT)) + 1)));
        double hour = Double.parseDouble(part.apply("H", "0"));
        double minute = Double.parseDouble(part.apply("M", "0"));
        double second = Double.parseDouble(part.apply("S", "0").replace(',', '.'));
        String half = part.apply("p", "").toLowerCase(Locale.ROOT);
        boolean dated = pattern.pattern().contains("<d>");
        if (minute > 59 || second >= 61 || (dated && hour > 23) || (!half.isEmpty() && hour > 12)) return Double.NaN;
        if (!half.isEmpty()) hour = hour % 12 + (half.equals("pm") ? 12 : 0);
        try {
            String own = part.apply("z", part.apply("Z", ""));
            LocalDateTime clock = LocalDate.of(year, month, Integer.parseInt(part.apply("d", "1")))
                    .atStartOfDay()
                    .plusMinutes((long) (60 * hour + minute));
            ZoneId shown = own.isEmpty() ? zone : ZoneId.of(own.equals("z") ? "Z" : own);
            // The clocks may have skipped it.
            return shown.getRules().getValidOffsets(clock).isEmpty()
                    ? Double.NaN
                    : clock.atZone(shown).toEpochSecond() + second;
        } catch (DateTimeException impossible) {
            return Double.NaN;
        }
    }
}
