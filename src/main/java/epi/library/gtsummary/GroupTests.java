package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.Characteristic;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code add_p}: for each variable of a summary, a test of whether the groups differ. */
final class GroupTests {
    private static final int LEAST_EXPECTED = 5;

    private GroupTests() {}

    @Builtin(
            name = "add_p",
            args =
                    "x, test = NULL, pvalue_fun = NULL, !group = NULL, include = everything(), test.args = NULL, !adj.vars = NULL",
            help =
                    "Adds P-values: by rank tests for numbers, and for counts by chi-squared, or Fisher's test if fewer than 5 are expected.")
    static Value add(
            Context context,
            Value x,
            @Nullable Value tests,
            @Nullable Value format,
            @Nullable Lazy include,
            @Nullable Value arguments) {
        if (x.inherits("tbl_survfit")) {
            if (tests != null || include != null || arguments != null)
                throw new EpiError("for survival curves, add_p() in epi gives the log-rank test of each");
            return CountTables.logRanks(context, x, format);
        }
        SummaryTable table = SummaryTable.of(context, x);
        List<SummaryRows> variables = SummaryTables.variables(context, table.inputs());
        if (table.inputs().get("by").length() == 0)
            throw new EpiError("Cannot run `add_p()` when `tbl_summary(by)` argument not included.");
        Map<String, String> types = new LinkedHashMap<>();
        variables.forEach(variable -> types.put(variable.name(), variable.type()));
        Lst names = Choices.named(types.keySet());
        Quosure chosen = Quosure.optional(context, include);
        Collection<String> included = chosen == null ? types.keySet() : Choices.names(context, names, types, chosen);
        Map<String, Value> asked = Choices.settings(context, names, types, tests);
        Map<String, Value> more = Choices.settings(context, names, types, arguments);
        Map<String, Double> results = new HashMap<>();
        Set<String> titles = new LinkedHashSet<>();
        for (SummaryRows variable : variables) {
            if (!included.contains(variable.name())) continue;
            Value given = asked.get(variable.name());
            String test = given == null
                    ? usual(variable.variable())
                    : given instanceof Function function ? function.name() : given.strings()[0];
            Dots extra = more.get(variable.name()) instanceof Lst list ? Dots.fromList(list) : Dots.NONE;
            Supplier<Value> run = prepared(context, test, variable, extra);
            results.put(variable.name(), Characteristic.pValue(context, variable.name(), () -> {
                Lst result = run.get().asList();
                titles.add(result.text("method")
                        .strip()
                        .replaceFirst(" with continuity correction", "")
                        .replaceFirst("(?s) for Count Data.*", "")
                        .replace("Exact Test", "exact test"));
                return result;
            }));
        }
        double[] numbers = Items.doubles(
                table.lines(),
                line -> line.kind().equals("label") ? results.getOrDefault(line.variable(), Na.DOUBLE) : Na.DOUBLE);
        SummaryTable.Field field = SummaryTable.Field.ofNumbers(
                "p.value", "", numbers, Roundings.chosen(context, format, p -> Roundings.pValue(p, 1)));
        return table.with(table.fields().size(), field.headed("p.value", "**p-value**", "", String.join("; ", titles)))
                .toValue(x.classes());
    }

    private static String usual(Characteristic variable) {
        if (!variable.values().isFactor())
            return Factors.levels(Factors.dropUnused(variable.groups())).length == 2 ? "wilcox.test" : "kruskal.test";
        Vector counts = variable.table();
        double[] cells = counts.doubles();
        double[] byLevel = new double[counts.nrow()];
        double[] byGroup = new double[counts.ncol()];
        for (int c = 0; c < cells.length; c++) {
            byLevel[c % byLevel.length] += cells[c];
            byGroup[c / byLevel.length] += cells[c];
        }
        double leastExpected = Vectors.min(byLevel, 0) * Vectors.min(byGroup, 0) / Vectors.sum(cells);
        return leastExpected >= LEAST_EXPECTED ? "chisq.test.no.correct" : "fisher.test";
    }

    private static Supplier<Value> prepared(Context context, String test, SummaryRows variable, Dots extra) {
        boolean categorical = variable.variable().values().isFactor();
        if (!test.matches(
                categorical ? "chisq.test(.no.correct)?|fisher.test" : "(t|wilcox|kruskal|oneway).test|aov")) {
            throw new EpiError(
                    "add_p() in epi has no test '" + test + "' for '" + variable.name() + "', which is "
                            + variable.type()
                            + "\nIt has t.test, oneway.test, aov, wilcox.test and kruskal.test for numbers; chisq.test, chisq.test.no.correct and fisher.test for counts");
        }
        Value data =
                categorical ? variable.variable().table() : variable.variable().formula(context);
        Dots arguments = Dots.of(data).and(extra);
        // Fisher's test refuses a single row, which chisq.test would test for equal shares.
        if (categorical && Math.min(data.asVector().nrow(), data.asVector().ncol()) < 2)
            return () -> context.invoke("fisher.test", data);
        return () -> switch (test) {
            case "chisq.test.no.correct" -> context.invoke("chisq.test", arguments.and("correct", false));
            case "aov" -> context.invoke("oneway.test", arguments.and("var.equal", true));
            default -> context.invoke(test, arguments);
        };
    }
}
