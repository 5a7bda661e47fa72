package epi.library.tableone;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Characteristic;
import epi.library.support.Exhibits;
import epi.library.support.Named;
import epi.markup.Exhibit;
import epi.markup.MarkdownText;
import epi.markup.TableModel;
import epi.math.linear.Vectors;
import epi.model.describe.StandardisedDifferences;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** tableone's table of baseline characteristics, which keeps its variables and describes them when it is printed. */
final class TableOnes {
    private static final String TESTS =
            "test = TRUE, testApprox = NULL, argsApprox = NULL, testExact = NULL, argsExact = NULL, testNormal = NULL, argsNormal = NULL, testNonNormal = NULL, argsNonNormal = NULL, smd = TRUE, addOverall = FALSE";

    private TableOnes() {}

    @Builtin(
            name = "CreateTableOne",
            args = "vars, strata, data, factorVars, includeNA = FALSE, " + TESTS,
            help = "A Table 1: means or counts of each variable by strata, with tests and standardised differences.")
    static Value create(
            Context context,
            String @Nullable [] vars,
            String @Nullable [] strata,
            Lst data,
            String @Nullable [] factorVars,
            boolean includeNa,
            Dots rest) {
        if (!data.isFrame()) throw new EpiError("The data argument needs to be a data frame (no quote).");
        List<String> factors = factorVars == null ? List.of() : present(context, factorVars, data);
        Lst.Builder columns = Lst.builder();
        for (String name :
                present(context, vars != null ? vars : Objects.requireNonNullElse(data.names(), new String[0]), data)) {
            Vector column = data.vector(name);
            int missing = Vectors.count(column.length(), column::isNa);
            boolean categorical = factors.contains(name)
                    || column.isFactor()
                    || column instanceof Str
                    || column instanceof Lgl
                    || column.inherits("haven_labelled");
            if (!column.isAtomic()
                    || column.dim() != null
                    || (!categorical && column.isObject() && !column.inherits("labelled"))) {
                context.warn("Dropping variable(s) " + name + " due to unsupported class.");
            } else if (missing == column.length()) {
                context.warn("These variables only have NA/NaN: " + name + " Dropped");
            } else {
                Value kept = !categorical
                        ? column.bare()
                        : factors.contains(name) ? Factors.dropUnused(context.factor(column)) : context.factor(column);
                if (categorical && includeNa) kept = context.invoke("addNA", kept, Lgl.TRUE);
                columns.add(name, kept.withAttr("label", column.attr("label")).withAttr("missing", Int.of(missing)));
            }
        }
        Lst described = columns.build();
        if (described.length() == 0) throw new EpiError("No valid variables.");
        List<String> by = strata == null ? List.of() : present(context, strata, data);
        if (strata != null && by.isEmpty())
            throw new EpiError("None of the stratifying variables are present in the data frame.");
        Value groups = by.isEmpty()
                ? Factors.of(Positions.of(data.nrow(), i -> 1), new String[] {"Overall"})
                : context.invoke(
                        "interaction", Dots.of(Lst.of(Items.map(by, data::get))).and("sep", ":"));
        Lst settings = Lst.builder()
                .add("groups", groups)
                .add("strata", String.join(":", by))
                .add("options", rest.toList())
                .build();
        return of(described, settings)
                .with("ContTable", part(described, false, settings))
                .with("CatTable", part(described, true, settings))
                .withClass("TableOne");
    }

    private static Lst of(Lst columns, Lst settings) {
        return Lst.builder().add("variables", columns).addAll(settings).build().withClass("TableOne");
    }

    private static Value part(Lst columns, boolean categorical, Lst settings) {
        return of(
                columns.pick(
                        Positions.where(columns.length(), j -> columns.get(j).isFactor() == categorical)),
                settings);
    }

    private static List<String> present(Context context, String[] names, Lst data) {
        List<String> absent = Items.where(names, name -> name == null || data.indexOf(name) < 0);
        if (!absent.isEmpty()) context.warn("The data frame does not have: " + String.join(" ", absent) + "  Dropped");
        return Arrays.stream(names)
                .filter(name -> name != null && data.indexOf(name) >= 0)
                .distinct()
                .toList();
    }

    @Builtin(
            name = "print.TableOne",
            args =
                    "x, catDigits = 1, contDigits = 2, pDigits = 3, quote = FALSE, missing = FALSE, explain = TRUE, printToggle = TRUE, test = TRUE, smd = FALSE, noSpaces = FALSE, !padColnames = FALSE, varLabels = FALSE, format = c(\"fp\", \"f\", \"p\", \"pf\"), showAllLevels = FALSE, cramVars = NULL, dropEqual = FALSE, exact = NULL, nonnormal = NULL, minMax = FALSE, formatOptions = NULL, !...",
            help =
                    "Lays out a Table 1, and gives it as a matrix. nonnormal and exact name the variables that get other tests.")
    static Value print(Context context, Lst x, Named options) {
        return shown(context, new TableOneLayout(context, x, options).matrix(), options);
    }

    private static Value shown(Context context, Vector cells, Named options) {
        boolean quote = options.flag("quote", false);
        if (options.flag("printToggle", true)) {
            Exhibits.show(
                    context,
                    new Exhibit.Tabular(model(cells)),
                    () -> context.invoke(
                            "print", Dots.of(quote ? quoted(cells) : cells).and("quote", quote)));
        }
        return context.invisible(cells);
    }

    /** With quotes around the names too, and an empty corner, so that a spreadsheet puts each in its cell. */
    private static Value quoted(Vector cells) {
        Lst names = cells.attrOrNull("dimnames").asList();
        return cells.withAttr(
                "dimnames",
                names.map(labels -> Str.tabulate(labels.length(), i -> "\"" + labels.strings()[i] + "\""))
                        .withNames(" \"\"", "\"" + names.name(1) + "\""));
    }

    private static TableModel model(Vector cells) {
        String[] labels = cells.labels(0);
        String[] headings = cells.labels(1);
        String[] texts = cells.strings();
        List<TableModel.Row> rows = Items.map(
                Positions.range(-1, labels.length),
                i -> new TableModel.Row(
                        i < 0 ? TableModel.Part.HEAD : TableModel.Part.BODY,
                        Positions.each(
                                headings.length + 1,
                                j -> j == 0
                                        ? TableModel.Cell.of(i < 0 ? "" : labels[i].strip(), 'l')
                                                .indented(i >= 0 && labels[i].startsWith(" ") ? 1 : 0)
                                        : TableModel.Cell.of(
                                                i < 0
                                                        ? headings[j - 1]
                                                        : TableOneLayout.tight(texts[i + (j - 1) * labels.length]),
                                                'r'))));
        return TableModel.of(
                rows, MarkdownText.escaped(cells.attrOrNull("dimnames").asList().name(1)), List.of());
    }

    @Builtin(
            name = "kableone",
            args = "x, ...",
            help = "A Table 1 through kable(); other arguments go to its print method.")
    static Value kableone(Context context, Value x, Dots dots) {
        return context.invoke(
                "kable",
                context.invoke(
                        "print", Dots.of(x).and(dots.without("printToggle")).and("printToggle", false)));
    }

    @Builtin(
            name = "ExtractSmd",
            args = "x, varLabels = FALSE",
            help = "The standardised differences of a Table 1, for each pair of strata.")
    static Value smd(Context context, Lst x, boolean labelled) {
        Lst columns = x.list("variables");
        Int groups = context.factor(x.get("groups"));
        int count = Factors.levels(groups).length;
        List<String> pairs = new ArrayList<>(count > 2 ? List.of("average") : List.of());
        for (int a = 1; a < count; a++) {
            for (int b = a + 1; b <= count; b++) pairs.add(a + " vs " + b);
        }
        if (pairs.isEmpty()) throw new EpiError("standardised differences need a table with two or more strata");
        int n = columns.length();
        List<double[]> rows = Positions.each(
                n, j -> differences(new Characteristic(columns.get(j).asVector(), groups)));
        return Dbl.tabulate(n * pairs.size(), c -> rows.get(c % n)[c / n + (count > 2 ? 0 : 1)])
                .asMatrix(
                        n, pairs.size(), Str.array(n, j -> label(columns, j, labelled)), pairs.toArray(new String[0]));
    }

    static String label(Lst columns, int j, boolean labelled) {
        return labelled && columns.get(j).attr("label") instanceof Str label ? label.text(0) : columns.name(j);
    }

    /** The mean over the pairs of groups, then each pair's. */
    static double[] differences(Characteristic variable) {
        boolean categorical = variable.values().isFactor();
        List<double[]> groups =
                Positions.each(variable.groupCount(), categorical ? variable::counts : variable::sorted);
        DoubleStream.Builder pairs = DoubleStream.builder();
        for (int a = 0; a < groups.size(); a++) {
            for (double[] other : groups.subList(a + 1, groups.size())) {
                pairs.add(
                        categorical
                                ? StandardisedDifferences.ofCounts(groups.get(a), other)
                                : StandardisedDifferences.ofMeans(groups.get(a), other));
            }
        }
        double[] each = pairs.build().toArray();
        return Vectors.concat(new double[] {Vectors.mean(each)}, each);
    }

    @Builtin(
            name = "ShowRegTable",
            args = "model, exp = TRUE, digits = 2, pDigits = 3, printToggle = TRUE, quote = FALSE, ciFun = NULL",
            help = "A model's coefficients with their intervals and P-values, as text.")
    static Value regression(Context context, Value model, boolean exp, int digits, int pDigits, Named options) {
        Vector estimates = context.invoke("coef", model).asVector();
        int n = estimates.length();
        double[] limits = context.muffling(
                        "message",
                        "muffleMessage",
                        () -> context.invoke(context.function(options.or("ciFun", Str.of("confint"))), model))
                .doubles();
        Vector tests = context.invoke("coef", context.invoke("summary", model)).asVector();
        if (!tests.isMatrix()
                || tests.nrow() != n
                || limits.length != 2 * n
                || !tests.labels(1)[tests.ncol() - 1].matches("Pr\\(.*|p"))
            throw new EpiError("ShowRegTable() needs a model with an interval and a test for each coefficient");
        DoubleFunction<String> text = value -> TableOneLayout.fixed(exp ? Math.exp(value) : value, digits);
        return shown(
                context,
                Str.tabulate(
                                2 * n,
                                c -> c >= n
                                        ? TableOneLayout.small(
                                                Frames.column(tests, tests.ncol() - 1)
                                                        .doubles()[c - n],
                                                pDigits)
                                        : text.apply(estimates.doubles()[c]) + " [" + text.apply(limits[c]) + ", "
                                                + text.apply(limits[n + c]) + "]")
                        .asMatrix(n, 2, Str.array(n, estimates::name), new String[] {
                            exp ? "exp(coef) [confint]" : "coef [confint]", "p"
                        }),
                options);
    }
}
