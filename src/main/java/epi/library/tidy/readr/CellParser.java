package epi.library.tidy.readr;

import epi.io.CellTypes;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns cells of text into one type of column. A collector, such as {@code col_date()} makes, says which. */
final class CellParser {
    /** A cell that is not of the type, by its position from zero. */
    record Problem(int row, String expected, String actual) {}

    private static final Set<String> LOGICAL =
            Set.of("T", "t", "TRUE", "True", "true", "F", "f", "FALSE", "False", "false");
    private static final Pattern DOUBLE =
            Pattern.compile("(?i)[-+]?((\\d+\\.?\\d*|\\.\\d+)([edl][-+]?\\d+|l)?|inf|nan)");
    private static final Pattern DATE = Pattern.compile("\\d{4}[-/]\\d\\d[-/]\\d\\d");
    private static final double DAY = 86400;

    private final ReadingLocale locale;
    private final Pattern number;

    CellParser(ReadingLocale locale) {
        this.locale = locale;
        String point = "\\" + locale.decimal();
        String digit = locale.grouping().isEmpty() ? "\\d" : "(?:\\d|" + Pattern.quote(locale.grouping()) + ")";
        this.number =
                Pattern.compile("-?(?:\\d" + digit + "*+(?:" + point + "\\d*)?|" + point + "\\d+)(?:[eE][-+]?\\d+)?");
    }

    /** The narrowest kind of column that all the cells fit; a null cell fits any. */
    String guess(String[] cells, boolean integers) {
        List<String> given = Stream.of(cells)
                .filter(Objects::nonNull)
                .map(String::strip)
                .filter(cell -> !cell.isEmpty())
                .distinct()
                .toList();
        // A leading zero marks a code, not a quantity.
        boolean codes = Items.any(
                given, cell -> cell.length() > 1 && cell.charAt(0) == '0' && cell.charAt(1) != locale.decimal());
        DateLayout time = DateLayout.of(locale.timeFormat());
        DateLayout date = DateLayout.of(locale.dateFormat());
        if (LOGICAL.containsAll(given)) return "logical";
        if (integers && !codes && Items.all(given, cell -> CellTypes.fits(cell, Type.INTEGER, '.'))) return "integer";
        if (!codes && !Items.any(given, cell -> Na.is(asDouble(cell)))) return "double";
        if (!codes && Items.all(given, cell -> number.matcher(cell).matches())) return "number";
        if (Items.all(given, time::fits)) return "time";
        if (Items.all(
                given,
                cell -> locale.dateFormat().equals("%AD") ? DATE.matcher(cell).matches() : date.fits(cell)))
            return "date";
        return Items.all(
                        given,
                        cell -> !Double.isNaN(DateLayout.ISO.seconds(cell, ZoneOffset.UTC)) && !cell.startsWith("000"))
                ? "datetime"
                : "character";
    }

    private double asDouble(String cell) {
        String text = locale.decimal() == '.' ? cell : cell.replace('.', '_').replace(',', '.');
        return DOUBLE.matcher(text).matches()
                ? Coercion.parseNumber(text.replaceAll("[lL]$", "").replaceAll("[dDlL]", "e"))
                : Na.DOUBLE;
    }

    /** The number must start at the first digit, point or minus, so that "-$5" does not lose its sign. */
    private double asNumber(String cell) {
        int start = 0;
        while (start < cell.length()
                && "-0123456789".indexOf(cell.charAt(start)) < 0
                && cell.charAt(start) != locale.decimal()) start++;
        Matcher found = number.matcher(cell).region(start, cell.length());
        return found.lookingAt()
                ? Coercion.parseNumber(
                        found.group().replace(locale.grouping(), "").replace(',', '.'))
                : Na.DOUBLE;
    }

    /** Whether a grouping mark stands where no thousands are, and so was probably a decimal mark. */
    boolean hasStrayMark(String cell) {
        String mark = Pattern.quote(locale.grouping());
        return !locale.grouping().isEmpty()
                && cell.contains(locale.grouping())
                && !cell.strip().matches("-?\\d{1,3}(" + mark + "\\d{3})+(\\" + locale.decimal() + "\\d*)?");
    }

    Vector parse(Lst collector, String[] cells, List<Problem> problems) {
        String kind = ColumnTypes.kindOf(collector);
        String format = collector.get("format") instanceof Str given ? given.text(0) : "";
        return switch (kind) {
            case "character" -> Str.of(cells);
            case "factor" -> factor(collector, cells, problems);
            case "logical" ->
                each(
                                cells,
                                "1/0/T/F/TRUE/FALSE",
                                problems,
                                cell -> cell.matches("1|[tT]|TRUE|[Tt]rue")
                                        ? 1
                                        : cell.equals("0") || LOGICAL.contains(cell) ? 0 : Na.DOUBLE)
                        .as(Type.LOGICAL);
            case "integer" ->
                each(
                                cells,
                                "an integer",
                                problems,
                                cell -> CellTypes.fits(cell, Type.INTEGER, '.') ? Double.parseDouble(cell) : Na.DOUBLE)
                        .as(Type.INTEGER);
            case "double" -> each(cells, "a double", problems, this::asDouble);
            case "number" -> each(cells, "a number", problems, this::asNumber);
            case "date" ->
                moments(
                                cells,
                                format.isEmpty() ? "date in ISO8601" : "date like " + format,
                                DateLayout.of(format.isEmpty() ? locale.dateFormat() : format, locale),
                                ZoneOffset.UTC,
                                DAY,
                                problems)
                        .withClass("Date");
            case "time" ->
                ClockTimes.of(moments(
                        cells,
                        "time like " + format,
                        DateLayout.of(format.isEmpty() ? locale.timeFormat() : format),
                        ZoneOffset.UTC,
                        1,
                        problems));
            case "datetime" ->
                moments(
                                cells,
                                format.isEmpty() ? "date in ISO8601" : "date like " + format,
                                format.isEmpty() ? DateLayout.ISO : DateLayout.of(format, locale),
                                locale.zoneId(),
                                1,
                                problems)
                        .withClass("POSIXct", "POSIXt")
                        .withAttr("tzone", Str.of(locale.zone()));
            default -> parse(ColumnTypes.of(guess(cells, false)), cells, problems);
        };
    }

    private static Vector moments(
            String[] cells, String expected, DateLayout layout, ZoneId zone, double unit, List<Problem> problems) {
        return each(cells, expected, problems, cell -> {
            double seconds = layout.seconds(cell, zone);
            return Double.isNaN(seconds) ? Na.DOUBLE : unit == 1 ? seconds : Math.floor(seconds / unit);
        });
    }

    /** Each distinct cell is read once. */
    private static Vector each(
            String[] cells, String expected, List<Problem> problems, ToDoubleFunction<String> reader) {
        Groups distinct = Groups.of(Str.of(cells));
        double[] values = Arrays.stream(distinct.firsts())
                .mapToDouble(i -> CellTypes.isMissing(cells[i]) ? Na.DOUBLE : reader.applyAsDouble(cells[i].strip()))
                .toArray();
        Vector column = Dbl.of(values).select(distinct.codes());
        for (int i = 0; i < cells.length; i++) {
            if (Na.is(values[distinct.codes()[i]]) && !CellTypes.isMissing(cells[i]))
                problems.add(new Problem(i, expected, cells[i]));
        }
        return column;
    }

    private static Vector factor(Lst collector, String[] cells, List<Problem> problems) {
        boolean withMissing = collector.get("include_na") instanceof Lgl flag && flag.isTrue(0);
        Stream<String> given = collector.has("levels")
                ? Stream.concat(
                        Stream.of(collector.texts("levels")), Stream.of(cells).filter(Objects::isNull))
                : Stream.of(cells);
        String[] levels =
                given.filter(level -> level != null || withMissing).distinct().toArray(String[]::new);
        int[] found = Groups.match(cells, levels);
        for (int i = 0; i < cells.length; i++) {
            if (found[i] < 0 && cells[i] != null) problems.add(new Problem(i, "value in level set", cells[i]));
        }
        Vector factor = Factors.of(Vectors.map(found, at -> at < 0 ? Na.INT : at + 1), levels);
        return collector.get("ordered") instanceof Lgl flag && flag.isTrue(0)
                ? factor.withClass("ordered", "factor")
                : factor;
    }
}
