package epi.library.tableone;

import epi.eval.Context;
import epi.library.support.Characteristic;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;

/** The cells of a Table 1, padded so that each column's first numbers end together. */
final class TableOneLayout {
    /** The number that is aligned, and what follows it. */
    private record Entry(String lead, String rest) {}

    /** {@code variable} is the position of the variable that starts on this row, or -1. */
    private record Line(String label, String level, List<Entry> entries, int variable) {}

    /** A group's count and percentage of each level, and the width of the widest percentage. */
    private record Tally(double[] counts, String[] shares, int width) {}

    private final Context context;
    private final Named options;
    private final Named made;
    private final Lst columns;
    private final Int groups;
    private final String strata;
    private final int[] shown;
    private final List<Characteristic> variables;
    private final String format;

    TableOneLayout(Context context, Lst table, Named options) {
        this.context = context;
        this.options = options;
        this.made = Named.of(table.list("options"));
        this.columns = table.list("variables");
        this.groups = context.factor(table.get("groups"));
        this.variables = Positions.each(
                columns.length(), j -> new Characteristic(columns.get(j).asVector(), groups));
        this.strata = table.text("strata");
        this.format = options.choice("format", "fp", "f", "p", "pf");
        this.shown = Positions.range(
                made.flag("addOverall", false) && !strata.isEmpty() ? Characteristic.ALL : 0,
                Factors.levels(groups).length);
    }

    static String fixed(double x, int digits) {
        if (digits < 0 || digits > 20) throw new EpiError("the number of digits must be from 0 to 20");
        return Double.isFinite(x)
                ? Digits.fixed(x, digits)
                : Objects.requireNonNullElse(Dbl.of(x).strings()[0], "NA");
    }

    /** A P-value or difference, with room for the sign of one too small to show. */
    static String small(double x, int digits) {
        return x < Math.pow(10, -digits)
                ? "<" + fixed(Math.pow(10, -digits), digits)
                : Text.padLeft(fixed(x, digits), digits + 3);
    }

    static String tight(String cell) {
        return cell.strip().replaceAll("([(/]) +", "$1");
    }

    private Characteristic variable(int j) {
        return variables.get(j);
    }

    private boolean isNamedIn(String option, int j) {
        return options.get(option) instanceof Lgl all
                ? all.isTrue(0)
                : Arrays.asList(options.texts(option)).contains(columns.name(j));
    }

    private String number(double x, int digits) {
        Named style = options.get("formatOptions") instanceof Lst list ? Named.of(list) : Named.NONE;
        if (style.without("big.mark", "scientific").dots().size() > 0)
            throw new EpiError("'formatOptions' in epi takes only big.mark");
        return fixed(x, digits)
                .replaceAll(
                        "(?<!\\.\\d{0,20})(\\d)(?=(\\d{3})+(\\.|$))",
                        "$1" + Matcher.quoteReplacement(style.text("big.mark", "")));
    }

    private List<Entry> across(IntFunction<Entry> entry) {
        return Items.map(shown, entry);
    }

    private String explained(String label, String explanation) {
        return options.flag("explain", true) ? label + explanation : label;
    }

    Vector matrix() {
        List<Line> lines = new ArrayList<>();
        lines.add(new Line(
                "n", "", across(g -> new Entry(number(new Characteristic(groups, groups).size(g), 0), "")), -1));
        for (int j = 0; j < columns.length(); j++) {
            String label = TableOnes.label(columns, j, options.flag("varLabels", false));
            lines.addAll(columns.get(j).isFactor() ? categorical(j, label) : List.of(continuous(j, label)));
        }
        Lst.Builder cells = Lst.builder();
        int n = lines.size();
        if (options.flag("showAllLevels", false)) cells.add("level", Str.tabulate(n, i -> lines.get(i).level));
        for (int c : Positions.range(0, shown.length)) {
            int width = Items.most(lines, line -> line.entries.get(c).lead.length(), 0);
            cells.add(
                    shown[c] < 0 ? "Overall" : Factors.levels(groups)[shown[c]],
                    Str.tabulate(
                            n,
                            i -> Text.padLeft(lines.get(i).entries.get(c).lead, width)
                                    + lines.get(i).entries.get(c).rest));
        }
        java.util.function.Function<IntFunction<String>, Str> ofVariables =
                text -> Str.tabulate(n, i -> lines.get(i).variable < 0 ? "" : text.apply(lines.get(i).variable));
        boolean compared = Factors.levels(groups).length > 1;
        int digits = options.integer("pDigits", 3);
        if (compared && options.flag("test", true) && made.flag("test", true)) {
            cells.add("p", ofVariables.apply(j -> small(pValue(j), digits)))
                    .add("test", ofVariables.apply(this::otherTest));
        }
        if (compared && options.flag("smd", false) && made.flag("smd", true)) {
            cells.add("SMD", ofVariables.apply(j -> small(TableOnes.differences(variable(j))[0], digits)));
        }
        if (options.flag("missing", false)) {
            Str shares = ofVariables.apply(
                    j -> fixed(100 * columns.get(j).attrOrNull("missing").doubles()[0] / groups.length(), 1));
            int width = Text.widest(shares.data());
            cells.add("Missing", Str.tabulate(n, i -> Text.padLeft(shares.text(i), width)));
        }
        Lst all = cells.build();
        UnaryOperator<String> spacing =
                options.flag("noSpaces", false) ? TableOneLayout::tight : UnaryOperator.identity();
        return Str.tabulate(n * all.length(), c -> spacing.apply(all.get(c / n).strings()[c % n]))
                .withDim(n, all.length())
                .withAttr(
                        "dimnames",
                        Lst.of(Str.tabulate(n, i -> lines.get(i).label), Str.of(all.labels()))
                                .withNames("", strata.isEmpty() ? "" : "Stratified by " + strata));
    }

    private Line continuous(int j, String label) {
        int digits = options.integer("contDigits", 2);
        boolean skewed = isNamedIn("nonnormal", j);
        double tail = options.flag("minMax", false) ? 0 : 0.25;
        return new Line(
                explained(label, !skewed ? " (mean (SD))" : tail == 0 ? " (median [range])" : " (median [IQR])"),
                "",
                across(g -> {
                    double[] x = variable(j).sorted(g);
                    DoubleFunction<String> quantile =
                            p -> number(x.length == 0 ? Na.DOUBLE : Quantiles.ofSorted(x, p, 7), digits);
                    return skewed
                            ? new Entry(
                                    quantile.apply(0.5),
                                    " [" + quantile.apply(tail) + ", " + quantile.apply(1 - tail) + "]")
                            : new Entry(
                                    number(Vectors.mean(x), digits),
                                    " (" + number(x.length < 2 ? Na.DOUBLE : Math.sqrt(Vectors.variance(x)), digits)
                                            + ")");
                }),
                j);
    }

    private List<Line> categorical(int j, String label) {
        String[] levels =
                Items.strings(Factors.levels(columns.get(j)), level -> Objects.requireNonNullElse(level, "NA"));
        String unit =
                switch (format) {
                    case "f" -> "";
                    case "pf" -> " % (freq)";
                    default -> " (%)";
                };
        List<Tally> tallies = Items.map(shown, g -> tally(variable(j).counts(g)));
        List<Line> lines = new ArrayList<>();
        if (options.flag("showAllLevels", false)) {
            for (int k = 0; k < levels.length; k++)
                lines.add(new Line(
                        k == 0 ? explained(label, unit) : "", levels[k], entries(tallies, k), k == 0 ? j : -1));
        } else if (levels.length <= 2) {
            int[] chosen = Positions.range(isNamedIn("cramVars", j) ? 0 : levels.length - 1, levels.length);
            String equal = options.flag("dropEqual", false) && chosen.length == 1
                    ? ""
                    : " = " + String.join("/", Positions.pick(levels, chosen));
            lines.add(new Line(explained(label + equal, unit), "", entries(tallies, chosen), j));
        } else {
            lines.add(new Line(explained(label, unit), "", across(g -> new Entry("", "")), j));
            for (int k = 0; k < levels.length; k++) lines.add(new Line("   " + levels[k], "", entries(tallies, k), -1));
        }
        return lines;
    }

    private Tally tally(double[] counts) {
        double total = Vectors.sum(counts);
        String[] shares =
                Str.array(counts.length, k -> fixed(100 * counts[k] / total, options.integer("catDigits", 1)));
        return new Tally(counts, shares, Text.widest(shares));
    }

    private List<Entry> entries(List<Tally> tallies, int... levels) {
        return Items.map(tallies, tally -> {
            String count = String.join("/", Items.strings(levels, k -> number(tally.counts[k], 0)));
            String share = levels.length == 1
                    ? Text.padLeft(tally.shares[levels[0]], tally.width)
                    : String.join("/", tally.shares);
            return switch (format) {
                case "f" -> new Entry(count, " ");
                case "p" -> new Entry(share, " ");
                case "pf" -> new Entry(share, " (" + count + ") ");
                default -> new Entry(count, " (" + share + ") ");
            };
        });
    }

    private String otherTest(int j) {
        return columns.get(j).isFactor()
                ? isNamedIn("exact", j) ? "exact" : ""
                : isNamedIn("nonnormal", j) ? "nonnorm" : "";
    }

    private double pValue(int j) {
        boolean categorical = columns.get(j).isFactor();
        Value data = categorical ? variable(j).table() : variable(j).formula(context);
        // chisq.test would take one row for a test of equal shares.
        if (categorical && Math.min(data.asVector().nrow(), data.asVector().ncol()) < 2) return Na.DOUBLE;
        String kind = otherTest(j).isEmpty() ? categorical ? "Approx" : "Normal" : categorical ? "Exact" : "NonNormal";
        Str usual = Str.of(
                switch (kind) {
                    case "Approx" -> "chisq.test";
                    case "Exact" -> "fisher.test";
                    case "Normal" -> "oneway.test";
                    default -> "kruskal.test";
                });
        Dots more = made.get("args" + kind) instanceof Lst list
                ? Dots.fromList(list)
                : kind.equals("Normal") ? Dots.NONE.and("var.equal", true) : Dots.NONE;
        return Characteristic.pValue(
                context,
                columns.name(j),
                () -> context.invoke(
                        context.function(made.or("test" + kind, usual)),
                        Dots.of(data).and(more)));
    }
}
