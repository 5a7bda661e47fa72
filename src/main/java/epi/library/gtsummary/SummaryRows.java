package epi.library.gtsummary;

import epi.eval.Context;
import epi.library.support.Characteristic;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The rows that describe one variable in {@code tbl_summary}. {@code spec} holds its column and settings, and {@code table} the table's. */
record SummaryRows(Context context, String name, Lst spec, Lst table, Characteristic variable) {
    private static final Pattern SLOT = Pattern.compile("\\{([^{}]+)}");
    private static final Map<String, String> WORDS = Map.of(
            "mean",
            "Mean",
            "median",
            "Median",
            "sd",
            "SD",
            "var",
            "Variance",
            "min",
            "Min",
            "max",
            "Max",
            "sum",
            "Sum",
            "p25",
            "Q1",
            "p75",
            "Q3");

    /** A row's kind and label, and its cell for a group. */
    record Row(String kind, String label, IntFunction<String> cell) {}

    String type() {
        return spec.text("type");
    }

    /** What the statistics are, in words; empty if the rows say so themselves. */
    String legend() {
        return type().equals("continuous2") ? "" : inWords(spec.text("statistic"));
    }

    private static String inWords(String pattern) {
        return SLOT.matcher(pattern.replaceAll("\\{p(_\\w+)?}%?", "%"))
                .replaceAll(slot -> Matcher.quoteReplacement(WORDS.getOrDefault(slot.group(1), slot.group(1))));
    }

    List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        String label = spec.text("label");
        String pattern = spec.text("statistic");
        rows.add(new Row("label", label, g -> switch (type()) {
            case "continuous" -> filled(pattern, g, -1, 0);
            case "dichotomous" -> filled(pattern, g, (int) spec.number("level"), 0);
            default -> "";
        }));
        if (type().equals("continuous2")) {
            int slots = 0;
            for (String line : spec.texts("statistic")) {
                int before = slots;
                rows.add(new Row("level", inWords(line), g -> filled(line, g, -1, before)));
                slots += (int) SLOT.matcher(line).results().count();
            }
        } else if (type().equals("categorical")) {
            String[] levels = Factors.levels(spec.get("values"));
            double[] counts = variable().counts(Characteristic.ALL);
            boolean byFrequency = spec.text("sort").equals("frequency");
            IntStream.range(0, levels.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(k -> byFrequency ? -counts[k] : 0))
                    .forEach(k -> rows.add(new Row(
                            "level", Objects.requireNonNullElse(levels[k], "NA"), g -> filled(pattern, g, k, 0))));
        }
        String missing = table.text("missing");
        if (missing.equals("always") || (missing.equals("ifany") && variable().missing(Characteristic.ALL) > 0)) {
            rows.add(new Row("missing", table.text("missing_text"), this::missing));
        }
        return rows;
    }

    private String missing(int group) {
        return counted(table.text("missing_stat"), group);
    }

    /** A pattern of counts, such as "{N_nonmiss}", which the variable's digits do not apply to. */
    String counted(String pattern, int group) {
        return new SummaryRows(context, name, spec.with("digits", Lst.EMPTY), table, variable)
                .filled(pattern, group, -1, 0);
    }

    private String filled(String pattern, int group, int level, int slotsBefore) {
        Vector digits = spec.get("digits") instanceof Vector given ? given : Lst.of(spec.get("digits"));
        int[] slot = {slotsBefore};
        return SLOT.matcher(pattern).replaceAll(found -> {
            String statistic = found.group(1);
            double x = statistic(statistic, group, level);
            boolean share = statistic.matches("p(_.*)?");
            int at = digits.names() != null
                    ? Arrays.asList(digits.names()).indexOf(statistic)
                    : digits.length() == 0 ? -1 : slot[0]++ % digits.length();
            Value given = at < 0 ? null : digits.element(at);
            if (given instanceof Function)
                return Matcher.quoteReplacement(
                        Roundings.chosen(context, given, String::valueOf).apply(x));
            if (given != null) return Roundings.number(share ? 100 * x : x, given.ints()[0]);
            return Double.isNaN(x)
                    ? "NA"
                    : share
                            ? Roundings.percent(x, 0)
                            : Roundings.number(x, statistic.matches("n|N(_.*)?") ? 0 : decimals());
        });
    }

    /** None for whole numbers; otherwise three figures of the larger quartile, or two if it is below 1. */
    private int decimals() {
        double[] x = variable().sorted(Characteristic.ALL);
        if (Vectors.all(x, one -> one == Math.rint(one))) return 0;
        double size = Math.max(Math.abs(Quantiles.ofSorted(x, 0.25, 2)), Math.abs(Quantiles.ofSorted(x, 0.75, 2)));
        return size == 0 || !Double.isFinite(size)
                ? 2
                : (int) Math.max(0, Math.min(10, (size < 1 ? 1 : 2) - Math.floor(Math.log10(size))));
    }

    private double statistic(String statistic, int group, int level) {
        double size = variable.size(group);
        double missing = variable.missing(group);
        return switch (statistic) {
            case "N_obs" -> size;
            case "N_miss" -> missing;
            case "N_nonmiss" -> size - missing;
            case "p_miss" -> missing / size;
            case "p_nonmiss" -> 1 - missing / size;
            default ->
                variable.values().isFactor()
                        ? ofLevel(statistic, group, level)
                        : ofNumbers(variable.sorted(group), statistic);
        };
    }

    private double ofLevel(String statistic, int group, int level) {
        if (level < 0 || !statistic.matches("[nNp]")) {
            throw new EpiError("the statistic {" + statistic + "} is not available for '" + name + "', which is "
                    + type() + "\nTo treat it as a number, write type = " + name + " ~ \"continuous\"");
        }
        String percent = table.text("percent");
        double[] all = variable.counts(percent.equals("column") ? group : Characteristic.ALL);
        double total = percent.equals("row") ? all[level] : Vectors.sum(all);
        double count = variable.counts(group)[level];
        return statistic.equals("n") ? count : statistic.equals("N") ? total : count / total;
    }

    private double ofNumbers(double[] sorted, String statistic) {
        if (statistic.matches("[nNp]"))
            throw new EpiError("the statistic {" + statistic + "} is not available for '" + name
                    + "', which is continuous\nUse {N_nonmiss}, or change its type");
        if (sorted.length == 0) return Double.NaN;
        if (statistic.matches("p(\\d\\d?|100)"))
            return Quantiles.ofSorted(sorted, Integer.parseInt(statistic.substring(1)) / 100.0, 2);
        Value result = context.invoke(context.function(Str.of(statistic)), Dbl.of(sorted));
        if (result.length() != 1) throw new EpiError("the statistic {" + statistic + "} must give one number");
        return result.doubles()[0];
    }
}
