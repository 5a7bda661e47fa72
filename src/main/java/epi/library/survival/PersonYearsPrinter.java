package epi.library.survival;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.Prose;
import epi.math.linear.Vectors;
import epi.model.table.Alternative;
import epi.model.table.Proportions;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays out a table of person-years, with rates and their exact intervals. */
final class PersonYearsPrinter {
    private PersonYearsPrinter() {}

    @Builtin(
            name = "summary.pyears",
            args =
                    "object, header = TRUE, call = header, n = TRUE, event = TRUE, pyears = TRUE, ~expected, rate = FALSE, ~rr, ci.r = FALSE, ~ci.rr, totals = FALSE, legend = TRUE, "
                            + "!vline = FALSE, !vertical = TRUE, nastring = '.', conf.level = 0.95, scale = 1, digits = getOption('digits')",
            help = "Prints a table of person-years by one or two variables, with rates if asked.")
    static Value summary(
            Context context,
            Lst x,
            boolean header,
            boolean call,
            boolean subjects,
            boolean events,
            boolean time,
            boolean rate,
            boolean limits,
            boolean totals,
            boolean legend,
            String missing,
            double level,
            double scale,
            int digits) {
        if (!(x.get("pyears").attr("dimnames") instanceof Lst given) || given.length() > 2) {
            throw new EpiError(
                    "summary lays out person-years by one or two variables\nFor more, use data.frame = TRUE and look at $data");
        }
        Prose prose = new Prose(context);
        if (call) prose.call("Call: ", x.get("call"));
        if (header) {
            prose.line((call ? "\n" : "") + "number of observations = "
                    + x.vector("observations").strings()[0] + "\n");
        }
        java.util.function.Function<String, double[]> field =
                name -> (totals ? context.invoke("addmargins", x.get(name)) : x.get(name))
                        .asVector()
                        .doubles();
        java.util.function.Function<double[], String[]> format = values -> {
            String[] text = prose.numbers(Dbl.of(values), digits);
            return Str.tabulate(text.length, k -> Double.isNaN(values[k]) ? missing : text[k])
                    .data();
        };
        double[] years = field.apply("pyears");
        Map<String, double[]> numbers = new LinkedHashMap<>();
        if (subjects) numbers.put("N", field.apply("n"));
        if (events && x.has("event")) numbers.put("Events", field.apply("event"));
        if (time) numbers.put("Time", years);
        double[] d = x.has("event") ? field.apply("event") : new double[0];
        if (rate && x.has("event")) numbers.put("Event rate", Vectors.of(d.length, k -> scale * d[k] / years[k]));
        Lst.Builder shown = Lst.builder();
        // Those that share a column are formatted together: the whole numbers as one set, and the rest as another.
        numbers.forEach((name, values) -> shown.add(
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
        if (x.has("event")) {
            IntFunction<String[]> limit = side -> format.apply(Vectors.of(
                    d.length,
                    k -> years[k] == 0
                            ? Double.NaN
                            : scale * Proportions.garwood(d[k], level, Alternative.TWO_SIDED)[side] / years[k]));
            String[][] both = {limit.apply(0), limit.apply(1)};
            if (limits) shown.add("CI (rate)", Str.tabulate(d.length, k -> both[0][k] + " - " + both[1][k]));
        }
        Lst labels =
                totals ? given.map(levels -> Combining.concat(List.of(levels.asVector(), Str.of("Total")))) : given;
        if (labels.length() == 1) {
            oneWay(prose, labels, shown.build());
        } else {
            twoWay(prose, labels, shown.build(), legend);
        }
        return context.invisible(x);
    }

    private static boolean isWhole(double[] values) {
        return Arrays.stream(values).allMatch(value -> Double.isNaN(value) || value == Math.rint(value));
    }

    private static String line(int[] widths, IntFunction<String> cell) {
        return IntStream.range(0, widths.length)
                .mapToObj(j -> Text.centre(cell.apply(j), widths[j]) + " ")
                .collect(Collectors.joining());
    }

    private static void oneWay(Prose prose, Lst labels, Lst statistics) {
        Lst columns = Lst.builder().addAll(labels).addAll(statistics).build();
        int[] widths = Int.tabulate(
                        columns.length(),
                        j -> 2
                                + Math.max(
                                        columns.name(j).length(),
                                        Text.widest(columns.get(j).asVector().strings())))
                .data();
        prose.line(line(widths, columns::name));
        prose.line(line(widths, j -> "-".repeat(widths[j])));
        IntStream.range(0, columns.get(0).length())
                .forEach(row ->
                        prose.line(line(widths, j -> columns.get(j).asVector().strings()[row])));
    }

    private static void twoWay(Prose prose, Lst labels, Lst statistics, boolean legend) {
        String[] names = Str.tabulate(statistics.length(), statistics::name).data();
        if (legend) {
            String rule = "-".repeat(Text.widest(names)) + " ";
            prose.line(rule);
            for (String name : names) prose.line(Text.centre(name, Text.widest(names)));
            prose.line(rule + "\n");
        }
        String[] rows = labels.get(0).asVector().strings();
        String[] columns = labels.get(1).asVector().strings();
        int cell = Text.widest(Combining.flatten(statistics, false, false).strings());
        int[] widths = Int.tabulate(
                        columns.length + 1,
                        j -> j == 0
                                ? Math.max(labels.name(0).length(), Text.widest(rows))
                                : Math.max(
                                        Math.max(cell, Text.widest(columns)),
                                        j == 1 ? labels.name(1).length() : 0))
                .data();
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
                            ? statistics.get(statistic).asVector().strings()[row + (j - 1) * rows.length]
                            : statistic == (names.length - 1) / 2 ? rows[row] : ""));
        }
        prose.line(rule);
    }
}
