package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.base.frames.Tables;
import epi.library.support.CrossClassification;
import epi.library.support.FormulaVariables;
import epi.math.CompensatedSum;
import epi.math.Rounding;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code xtabs}, and the test that summarises a table. */
final class CrossTabs {
    private CrossTabs() {}

    @Builtin(
            name = "xtabs",
            args =
                    "formula = ~., data = NULL, subset, !sparse = FALSE, na.action, na.rm = FALSE, addNA = FALSE, exclude, drop.unused.levels = FALSE",
            help = "A table from a formula: counts of the right side, or sums of the left.")
    static Vector xtabs(
            Context context,
            Value formula,
            Value data,
            @Nullable Lazy subset,
            @Nullable Function naAction,
            boolean naRm,
            boolean addNa,
            @KeepsNull @Nullable Value exclude,
            boolean dropUnused) {
        Call model = formula instanceof Call call
                ? call
                : formula.isFrame() ? Call.of("~", Symbol.of(".")) : (Call) context.invoke("as.formula", formula);
        Value given = formula.isFrame() ? formula : data;
        Value source = given.dim() != null ? context.invoke("as.data.frame", given) : given;
        Lst right = FormulaVariables.right(context, model, source);
        Lst left = FormulaVariables.left(context, model, source);
        Lst all = FormulaVariables.rows(
                context,
                right.plus(left),
                subset == null ? null : context.eval(subset.expr(), FormulaVariables.scope(context, model, source)),
                naAction);
        Lst factors = Lst.along(right, k -> {
            Value factor = classes(context, all.get(k), exclude);
            factor = addNa ? context.invoke("addNA", factor, Lgl.TRUE) : factor;
            return dropUnused ? Factors.dropUnused(factor.asVector()) : factor;
        });
        CrossClassification cross = CrossClassification.of(factors);
        Vector table = left.length() == 0
                ? cross.array(cross.counts())
                : sums(cross, all.get(right.length()).asVector(), naRm);
        return table.withClass("xtabs", "table").withAttr("call", context.matchedCall());
    }

    /** A factor keeps its unused levels, and exclude = NULL makes a class of NA only for other vectors. */
    private static Value classes(Context context, Value x, @Nullable Value exclude) {
        boolean excluding = exclude != null && !(x.isFactor() && exclude.isNull());
        if (!excluding) return context.factor(x);
        return context.invoke(
                "factor", Dots.of(x).and("levels", x.attr("levels")).and("exclude", Null.or(exclude)));
    }

    private static Vector sums(CrossClassification cross, Vector response, boolean naRm) {
        if (!response.isNumeric() && !(response instanceof Lgl)) {
            throw new EpiError("the left side of the formula must be numbers to sum, not " + response.describe());
        }
        int[] cells = cross.cells();
        double[] numbers = response.doubles();
        CompensatedSum[] sums = new CompensatedSum[cross.size() * response.ncol()];
        Arrays.setAll(sums, k -> new CompensatedSum());
        for (int j = 0, size = cross.size(); j < response.ncol(); j++) {
            for (int i = 0; i < cells.length; i++) {
                double x = numbers[i + j * cells.length];
                if (cells[i] >= 0 && !(naRm && Double.isNaN(x))) sums[cells[i] + j * size].add(x);
            }
        }
        Vector totals = Dbl.tabulate(sums.length, k -> sums[k].value());
        if (response instanceof Whole && !Vectors.any(totals.doubles(), total -> Math.abs(total) > Integer.MAX_VALUE)) {
            totals = totals.as(Type.INTEGER);
        }
        if (response.ncol() == 1) return cross.array(totals);
        return totals.withDim(Positions.concat(cross.dim(), response.ncol()))
                .withAttr(
                        "dimnames",
                        Lst.builder()
                                .addAll(cross.levels())
                                .add(
                                        "",
                                        Objects.requireNonNullElse(
                                                response.dimnames(1), Str.array(response.ncol(), j -> "V" + (j + 1))))
                                .build());
    }

    @Builtin(
            name = "summary.table",
            args = "object, ~...",
            help = "The size of a table, and the chi-squared test that all its factors are independent.")
    static Value summary(Context context, Vector table) {
        int[] dim = Objects.requireNonNullElse(table.dim(), new int[] {table.length()});
        double[] counts = table.doubles();
        double total = CompensatedSum.of(counts).value();
        Lst.Builder summary = Lst.builder().add("n.vars", dim.length).add("n.cases", total);
        if (dim.length > 1) {
            double[] expected = Dbl.of(total).recycled(counts.length).doubles().clone();
            for (int d = 0, stride = 1; d < dim.length; stride *= dim[d++]) {
                double[] margin =
                        Tables.marginSums(context, table, Int.of(d + 1)).doubles();
                for (int k = 0; k < expected.length; k++) expected[k] *= margin[k / stride % dim[d]] / total;
            }
            double statistic = Vectors.sum(
                    counts.length, k -> (counts[k] - expected[k]) * (counts[k] - expected[k]) / expected[k]);
            double df = counts.length
                    - 1.0
                    - Arrays.stream(dim).map(extent -> extent - 1).sum();
            summary.add("statistic", statistic)
                    .add("parameter", df)
                    .add("approx.ok", Vectors.all(expected, count -> count >= 5))
                    .add("p.value", new ChiSquared(df).upper(statistic))
                    .add("call", table.attr("call"));
        }
        return summary.build("summary.table");
    }

    @Builtin(
            name = "print.summary.table",
            args = "x, digits = max(1L, getOption(\"digits\") - 3L), ~...",
            help = "Shows the summary of a table.")
    static void printSummary(Context context, Lst x, int digits) {
        if (x.has("call")) {
            context.out("Call: ");
            context.print(x.get("call"));
        }
        context.invoke(
                "cat",
                Str.of("Number of cases in table:"),
                x.get("n.cases"),
                Str.of("\nNumber of factors:"),
                x.get("n.vars"),
                Str.of("\n"));
        if (x.has("statistic")) {
            double statistic = x.number("statistic");
            String shown = NumberFormat.format(
                    Rounding.toDecimals(statistic, Math.max(0, digits - Math.log10(statistic))),
                    context.digits(),
                    context.style().scipen());
            String p = context.invoke(
                            "format.pval",
                            Dots.of(x.get("p.value"), Int.of(digits)).and("eps", Dbl.of(0)))
                    .strings()[0];
            context.out("Test for independence of all factors:\n\tChisq = " + shown + ", df = " + x.text("parameter")
                    + ", p-value = " + p + "\n");
            if (x.vector("approx.ok").ints()[0] != 1) context.out("\tChi-squared approximation may be incorrect\n");
        }
    }
}
