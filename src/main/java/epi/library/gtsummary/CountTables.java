package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.markup.MarkdownText;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables of two variables, and of survival. */
final class CountTables {
    private CountTables() {}

    /** A pattern with each {name} replaced by its text. */
    static String filled(String pattern, Map<String, String> texts) {
        return Pattern.compile("\\{([^{}]+)}").matcher(pattern).replaceAll(slot -> {
            String text = texts.get(slot.group(1));
            if (text == null)
                throw new EpiError("{" + slot.group(1) + "} is not available here\nThere are "
                        + Names.listed(new TreeSet<>(texts.keySet()).toArray(String[]::new)));
            return Matcher.quoteReplacement(text);
        });
    }

    private static String labelOf(Context context, Lst data, String name, @Nullable Value labels) {
        return Choices.settings(context, data, Map.of(), labels)
                .getOrDefault(name, data.get(name).attr("label") instanceof Str own ? own : Str.of(name))
                .strings()[0];
    }

    @Builtin(
            name = "tbl_cross",
            args =
                    "data, row, col, label = NULL, statistic = NULL, digits = NULL, percent = c('none', 'column', 'row', 'cell'), margin, missing = c('ifany', 'always', 'no'), missing_text = 'Unknown', margin_text = 'Total'",
            help = "The counts of one variable by another, with totals and percentages. add_p() tests them.")
    static Value cross(
            Context context,
            Value given,
            @Nullable Lazy row,
            @Nullable Lazy column,
            @Nullable Value labels,
            @Nullable String statistic,
            int @Nullable [] digits,
            String percent,
            @KeepsNull @Nullable Vector marginsGiven,
            String missing,
            String unknown,
            String total) {
        Lst data = Grouped.ungrouped(Grouped.requireFrame(context, given));
        String[] names = Str.array(2, k -> {
            Quosure chosen = Quosure.optional(context, k == 0 ? row : column);
            List<String> found = chosen == null
                    ? Grouped.namesOf(data).stream().skip(k).limit(1).toList()
                    : Choices.names(context, data, Map.of(), chosen);
            if (found.size() != 1) throw new EpiError("`row` and `col` must each choose one column");
            return found.get(0);
        });
        List<String> margins = List.of(marginsGiven != null ? marginsGiven.strings() : new String[] {"column", "row"});
        Vector table = context.invoke(
                        "table", Dots.of(data.get(names[0]), data.get(names[1])).and("useNA", missing))
                .asVector();
        Matrix counts = LabelledMatrices.of(table);
        IntFunction<String[]> levels =
                k -> Items.strings(table.labels(k), level -> Objects.requireNonNullElse(level, unknown));
        // A position beyond the last level stands for them all.
        Matrix.Cell sum = (i, j) -> Vectors.sum(
                counts.data().length,
                k -> (i >= counts.rows() || k % counts.rows() == i) && (j >= counts.cols() || k / counts.rows() == j)
                        ? counts.data()[k]
                        : 0);
        Matrix all = Matrix.of(counts.rows() + 1, counts.cols() + 1, sum);
        BiFunction<Integer, Integer, String> cell = (i, j) -> {
            double base =
                    all.get(percent.equals("row") ? i : counts.rows(), percent.equals("column") ? j : counts.cols());
            double share = all.get(i, j) / base;
            return filled(
                    statistic != null ? statistic : percent.equals("none") ? "{n}" : "{n} ({p}%)",
                    Map.of(
                            "n",
                            Roundings.number(all.get(i, j), 0),
                            "N",
                            Roundings.number(base, 0),
                            "p",
                            base == 0
                                    ? "NA"
                                    : digits == null || digits.length == 0
                                            ? Roundings.percent(share, 0)
                                            : Roundings.number(100 * share, digits[digits.length - 1])));
        };
        int rows = counts.rows() + (margins.contains("row") ? 2 : 1);
        List<SummaryTable.Field> fields = new ArrayList<>(List.of(SummaryTable.Field.of(
                "label",
                " ",
                "",
                Positions.each(
                        rows,
                        i -> i == 0
                                ? labelOf(context, data, names[0], labels)
                                : i > counts.rows() ? total : levels.apply(0)[i - 1]))));
        for (int j : Positions.range(0, counts.cols() + (margins.contains("column") ? 1 : 0))) {
            boolean overall = j == counts.cols();
            String name = "stat_" + (overall ? 0 : j + 1);
            fields.add(SummaryTable.Field.of(
                            name, "", "", Positions.each(rows, i -> i == 0 ? "" : cell.apply(i - 1, j)))
                    .headed(
                            name,
                            MarkdownText.escaped(overall ? total : levels.apply(1)[j]) + " ",
                            overall ? "" : MarkdownText.escaped(labelOf(context, data, names[1], labels)),
                            ""));
        }
        // Like the percentages, the test counts the unknown as a level.
        Lst factors = Lst.tabulate(2, k -> context.invoke("addNA", data.get(names[k]), Lgl.TRUE))
                .withNames(names);
        Lst tested = missing.equals("no")
                ? context.invoke("[", data, Str.of(names)).asList()
                : Frames.of(factors.map(f -> Factors.of(
                                f.ints(),
                                Items.strings(Factors.levels(f), level -> Objects.requireNonNullElse(level, unknown))))
                        .withNames(names));
        Lst inputs = context.invoke(
                        "tbl_summary",
                        Dots.of(tested)
                                .and("by", names[1])
                                .and(
                                        "type",
                                        Lst.builder()
                                                .add(names[0], "categorical")
                                                .build()))
                .asList()
                .list("inputs");
        return new SummaryTable(
                        Positions.each(
                                rows,
                                i -> new SummaryTable.Line(
                                        i > counts.rows() ? "..total.." : names[0],
                                        i == 0 || i > counts.rows() ? "label" : "level")),
                        fields,
                        "",
                        List.of(),
                        inputs)
                .toValue("tbl_cross", "gtsummary");
    }

    /** One curve's estimate and limits at each time, or at each share of events. */
    private static Matrix estimates(Context context, Value curve, double[] at, boolean byTime, boolean risks) {
        Lst found = context.invoke(
                        byTime ? "summary" : "quantile", Dots.of(curve).and(byTime ? "times" : "probs", at))
                .asList();
        String[] parts = !byTime
                ? new String[] {"quantile", "lower", "upper"}
                : risks ? new String[] {"surv", "upper", "lower"} : new String[] {"surv", "lower", "upper"};
        int[] rows = byTime ? Groups.match(Dbl.of(at), Dbl.of(found.numbers("time"))) : Vectors.range(at.length);
        return Matrix.of(
                at.length,
                3,
                (i, j) -> rows[i] < 0
                        ? Double.NaN
                        : byTime && risks ? 1 - found.numbers(parts[j])[rows[i]] : found.numbers(parts[j])[rows[i]]);
    }

    @Builtin(
            name = "tbl_survfit",
            args =
                    "x, times = NULL, probs = NULL, statistic = '{estimate} ({conf.low}, {conf.high})', label = NULL, label_header = NULL, estimate_fun = NULL, missing = '—', type = c('survival', 'risk'), !y, !include, !conf.level, ~quiet",
            help =
                    "The survival at some times, or its quantiles, from one or a list of Kaplan-Meier fits. add_p() gives log-rank tests.")
    static Value survival(
            Context context,
            Lst x,
            double @Nullable [] times,
            double @Nullable [] probabilities,
            String statistic,
            @Nullable Value labels,
            @Nullable String heading,
            @Nullable Value style,
            String missing,
            String type) {
        double[] at = times != null ? times : probabilities;
        if (at == null || (times != null && probabilities != null))
            throw new EpiError("One and only one of `times` and `probs` must be specified.");
        boolean byTime = times != null;
        Lst fits = x.inherits("survfit") ? Lst.of(x) : x;
        DoubleFunction<String> format =
                Roundings.chosen(context, style, v -> byTime ? Roundings.percent(v, 0) + "%" : Roundings.figures(v, 2));
        List<SummaryTable.Line> lines = new ArrayList<>();
        List<String> names = new ArrayList<>();
        List<Matrix> rows = new ArrayList<>();
        for (Value one : fits.data()) {
            if (!(one instanceof Lst fit)
                    || !fit.inherits("survfit")
                    || !fit.has("lower")
                    || !fit.has("surv")
                    || fit.get("surv").isMatrix())
                throw new EpiError("tbl_survfit() in epi takes Kaplan-Meier fits from survfit(), with their intervals");
            String[] strata =
                    fit.has("strata") ? Str.labels(fit.vector("strata").names()).strings() : new String[0];
            String variable = strata.length == 0 ? "..overall.." : strata[0].replaceFirst("=.*", "");
            lines.add(new SummaryTable.Line(variable, "label"));
            names.add(
                    labels instanceof Str text
                            ? text.text(0)
                            : strata.length == 0
                                    ? "Overall"
                                    : labelOf(context, Choices.named(variablesOf(fits)), variable, labels));
            rows.add(
                    strata.length == 0 ? estimates(context, fit, at, byTime, type.equals("risk")) : Matrix.zeros(0, 3));
            for (int k = 0; k < strata.length; k++) {
                lines.add(new SummaryTable.Line(variable, "level"));
                names.add(strata[k].replaceFirst("^[^=]*=", ""));
                rows.add(estimates(context, context.invoke("[", fit, Int.of(k + 1)), at, byTime, type.equals("risk")));
            }
        }
        DoubleFunction<String> text = v -> Double.isNaN(v) ? missing : format.apply(v);
        List<SummaryTable.Field> fields =
                new ArrayList<>(List.of(SummaryTable.Field.of("label", "**Characteristic**", "", names)));
        for (int k : Vectors.range(at.length)) {
            Env known =
                    Env.of(Lst.builder().add(byTime ? "time" : "prob", at[k]).build(), context.env());
            fields.add(SummaryTable.Field.of(
                    "stat_" + (k + 1),
                    DynamicDots.glued(
                            context,
                            heading != null ? heading : byTime ? "**Time {time}**" : "**{100 * prob}% Percentile**",
                            known),
                    "",
                    Items.map(
                            rows,
                            row -> row.rows() == 0
                                    ? ""
                                    : filled(
                                            statistic,
                                            Map.of(
                                                    "estimate",
                                                    text.apply(row.get(k, 0)),
                                                    "conf.low",
                                                    text.apply(row.get(k, 1)),
                                                    "conf.high",
                                                    text.apply(row.get(k, 2)))))));
        }
        return new SummaryTable(
                        lines,
                        fields,
                        "",
                        List.of(),
                        Lst.builder()
                                .add("curves", fits)
                                .add("times", byTime ? at : new double[0])
                                .build())
                .toValue("tbl_survfit", "gtsummary");
    }

    private static Set<String> variablesOf(Lst fits) {
        return Stream.of(fits.data())
                .map(Value::asList)
                .filter(fit -> fit.has("strata"))
                .map(fit -> fit.vector("strata").name(0).replaceFirst("=.*", ""))
                .collect(Collectors.toSet());
    }

    /** The log-rank test of each fit, from its own call. */
    static Value logRanks(Context context, Value x, @Nullable Value style) {
        SummaryTable table = SummaryTable.of(context, x);
        Lst fits = table.inputs().list("curves");
        int[] heads = Positions.where(
                table.lines().size(), i -> table.lines().get(i).kind().equals("label"));
        double[] p = Vectors.filled(table.lines().size(), Na.DOUBLE);
        for (int k = 0; k < fits.length(); k++) {
            Lst fit = fits.get(k).asList();
            if (!fit.has("strata")) continue;
            Call call = Models.call(fit);
            if (call.arg("weights") != null) throw new EpiError("add_p() has no log-rank test for weighted curves");
            Call test = Call.of("survdiff");
            for (String name : List.of("formula", "data", "subset", "na.action"))
                test = call.arg(name) == null ? test : test.withArg(name, call.arg(name));
            Lst result = context.eval(test, context.env()).asList();
            if (Vectors.sum(result.numbers("n")) != Vectors.sum(fit.numbers("n")))
                throw new EpiError("the data have changed since the curves were fitted\nFit them again");
            p[heads[k]] = result.number("pvalue");
        }
        return table.with(
                        table.fields().size(),
                        SummaryTable.Field.ofNumbers(
                                        "p.value", "", p, Roundings.chosen(context, style, v -> Roundings.pValue(v, 1)))
                                .headed("p.value", "**p-value**", "", "Log-rank test"))
                .toValue(x.classes());
    }
}
