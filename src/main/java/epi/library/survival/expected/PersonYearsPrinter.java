package epi.library.survival.expected;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.table.Alternative;
import epi.model.table.Proportions;
import epi.print.Text;
import epi.value.Combining;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lays out a table of person-years, with rates and their exact intervals. */
final class PersonYearsPrinter {
    private static final List<String> STATISTICS =
            List.of("N", "Events", "Time", "Expected events", "Event rate", "CI (rate)", "Obs/Exp", "CI (O/E)");

    private PersonYearsPrinter() {}

    private record Layout(
            boolean header,
            boolean call,
            boolean n,
            boolean event,
            boolean pyears,
            boolean expected,
            boolean rate,
            @Nullable Boolean rr,
            boolean ciR,
            boolean ciRr,
            boolean totals,
            boolean legend,
            String nastring,
            double confLevel,
            double scale,
            int digits) {}

    @Builtin(
            name = "summary.pyears",
            args =
                    "object, header = TRUE, call = header, n = TRUE, event = TRUE, pyears = TRUE, expected = TRUE, rate = FALSE, rr, ci.r = FALSE, ci.rr = FALSE, totals = FALSE, legend = TRUE, "
                            + "!vline = FALSE, !vertical = TRUE, nastring = '.', conf.level = 0.95, scale = 1, digits = getOption('digits')",
            help = "Prints a table of person-years by one or two variables, with rates if asked.")
    static Value summary(Context context, Lst x, Layout layout) {
        if (!(x.get("pyears").attr("dimnames") instanceof Lst given) || given.length() > 2) {
            throw new EpiError(
                    "summary lays out person-years by one or two variables\nFor more, use data.frame = TRUE and look at $data");
        }
        Prose prose = new Prose(context);
        if (layout.call()) prose.call("Call: ", x.get("call"));
        if (layout.header()) {
            prose.line((layout.call() ? "\n" : "") + "number of observations = " + x.text("observations") + "\n");
        }
        java.util.function.Function<String, double[]> field =
                name -> (layout.totals() ? context.invoke("addmargins", x.get(name)) : x.get(name)).doubles();
        java.util.function.Function<double[], String[]> format = values -> {
            String[] text = prose.format(layout.digits(), values);
            return Str.array(text.length, k -> Double.isNaN(values[k]) ? layout.nastring() : text[k]);
        };
        double[] years = field.apply("pyears");
        Map<String, double[]> numbers = new LinkedHashMap<>();
        if (layout.n())
            numbers.put(
                    "N",
                    layout.totals() && x.vector("tcut").logicals()[0] == 1
                            ? withoutTotals(x.vector("n"), field.apply("n"))
                            : field.apply("n"));
        if (layout.event() && x.has("event")) numbers.put("Events", field.apply("event"));
        if (layout.pyears()) numbers.put("Time", years);
        double[] d = x.has("event") ? field.apply("event") : new double[0];
        double[] e = x.has("expected") ? field.apply("expected") : new double[0];
        boolean compared = d.length > 0 && e.length > 0;
        if (layout.expected() && e.length > 0) numbers.put("Expected events", e);
        if (layout.rate() && d.length > 0)
            numbers.put("Event rate", Vectors.of(d.length, k -> layout.scale() * d[k] / years[k]));
        if (compared && (layout.rr() != null ? layout.rr() : layout.expected()))
            numbers.put("Obs/Exp", Vectors.of(d.length, k -> d[k] / e[k]));
        Map<String, String[]> texts = new HashMap<>();
        // Those that share a column are formatted together: the whole numbers as one set, and the rest as another.
        numbers.forEach((name, values) -> texts.put(
                name,
                Arrays.copyOf(
                        format.apply(Stream.concat(
                                        Stream.of(values),
                                        numbers.values().stream()
                                                .filter(other ->
                                                        given.length() == 2 && isWhole(other) == isWhole(values)))
                                .flatMapToDouble(Arrays::stream)
                                .toArray()),
                        values.length)));
        if (layout.ciR() && d.length > 0)
            texts.put(
                    "CI (rate)",
                    intervals(d, Vectors.of(d.length, k -> years[k] / layout.scale()), layout.confLevel(), format));
        if (layout.ciRr() && compared) texts.put("CI (O/E)", intervals(d, e, layout.confLevel(), format));
        Lst.Builder shown = Lst.builder();
        STATISTICS.stream()
                .filter(texts::containsKey)
                .forEach(name -> shown.add(name, Objects.requireNonNull(texts.get(name))));
        Lst labels =
                layout.totals() ? given.map(levels -> Combining.concat(levels.asVector(), Str.of("Total"))) : given;
        if (labels.length() == 1) {
            oneWay(prose, labels, shown.build());
        } else {
            twoWay(prose, labels, shown.build(), layout.legend());
        }
        return context.invisible(x);
    }

    /** One person may pass through several bands of time, so the numbers of persons do not add up. */
    private static double[] withoutTotals(Vector table, double[] withMargins) {
        int rows = table.nrow() + 1;
        return Vectors.of(
                withMargins.length,
                k -> k % rows == rows - 1 || k / rows == table.ncol() ? Double.NaN : withMargins[k]);
    }

    private static String[] intervals(
            double[] events,
            double[] denominators,
            double level,
            java.util.function.Function<double[], String[]> format) {
        String[][] limits = IntStream.of(0, 1)
                .mapToObj(side -> format.apply(Vectors.of(
                        events.length,
                        k -> denominators[k] == 0
                                ? Double.NaN
                                : Proportions.garwood(events[k], level, Alternative.TWO_SIDED)[side]
                                        / denominators[k])))
                .toArray(String[][]::new);
        return Str.array(events.length, k -> limits[0][k] + " - " + limits[1][k]);
    }

    private static boolean isWhole(double[] values) {
        return Vectors.all(values, value -> Double.isNaN(value) || value == Math.rint(value));
    }

    private static String line(int[] widths, IntFunction<String> cell) {
        return Items.joined(widths.length, j -> Text.centre(cell.apply(j), widths[j]) + " ", "");
    }

    private static void oneWay(Prose prose, Lst labels, Lst statistics) {
        Lst columns = labels.plus(statistics);
        int[] widths = Positions.of(
                columns.length(),
                j -> 2
                        + Math.max(
                                columns.name(j).length(),
                                Text.widest(columns.get(j).strings())));
        prose.line(line(widths, columns::name));
        prose.line(line(widths, j -> "-".repeat(widths[j])));
        IntStream.range(0, columns.get(0).length())
                .forEach(row -> prose.line(line(widths, j -> columns.get(j).strings()[row])));
    }

    private static void twoWay(Prose prose, Lst labels, Lst statistics, boolean legend) {
        String[] names = statistics.labels();
        if (legend) {
            String rule = "-".repeat(Text.widest(names)) + " ";
            prose.line(rule);
            for (String name : names) prose.line(Text.centre(name, Text.widest(names)));
            prose.line(rule + "\n");
        }
        String[] rows = labels.get(0).strings();
        String[] columns = labels.get(1).strings();
        int cell = Text.widest(Combining.flatten(statistics, false, false).strings());
        int[] widths = Positions.of(
                columns.length + 1,
                j -> j == 0
                        ? Math.max(labels.name(0).length(), Text.widest(rows))
                        : Math.max(
                                Math.max(cell, Text.widest(columns)),
                                j == 1 ? labels.name(1).length() : 0));
        String rule = "-".repeat(IntStream.of(widths).sum() + columns.length) + " ";
        prose.line(rule + "\n" + line(widths, j -> j == 1 ? labels.name(1) : "") + "\n"
                + line(widths, j -> j == 0 ? labels.name(0) : columns[j - 1]));
        prose.line(line(widths, j -> "-".repeat(widths[j])));
        for (int at = 0; at < rows.length * names.length; at++) {
            int row = at / names.length;
            int statistic = at % names.length;
            if (row > 0 && statistic == 0) prose.line(" ");
            prose.line(line(
                    widths,
                    j -> j > 0
                            ? statistics.get(statistic).strings()[row + (j - 1) * rows.length]
                            : statistic == (names.length - 1) / 2 ? rows[row] : ""));
        }
        prose.line(rule);
    }
}
