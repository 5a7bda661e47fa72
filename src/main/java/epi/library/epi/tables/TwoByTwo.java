package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.print.Printf;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Epi's comparisons of two proportions. */
final class TwoByTwo {
    private static final String RULE = "-".repeat(54);

    private TwoByTwo() {}

    private static String[] labels(Vector table, int dimension, String stem) {
        String[] given = table.dimnames(dimension);
        return given != null ? given : new String[] {stem + " 1", stem + " 2"};
    }

    @Builtin(
            name = "twoby2",
            args = "exposure, outcome, alpha = 0.05, print = TRUE, dec = 4, conf.level = 1 - alpha, F.lim = 10000",
            help = "Risks, risk ratio, odds ratio and risk difference for the first column of a two by two table.")
    static Value twoby2(
            Context context,
            Vector exposure,
            @Nullable Vector outcome,
            double alpha,
            boolean print,
            int dec,
            @Nullable Double confidence,
            double limit) {
        Vector table = outcome != null
                ? context.invoke("table", exposure, outcome).asVector()
                : exposure.isFrame() ? context.invoke("as.matrix", exposure).asVector() : exposure;
        if (!table.isMatrix() || !table.isNumeric() || table.nrow() < 2 || table.ncol() < 2) {
            throw new EpiError(
                    "twoby2 needs a table with two rows and two columns, or an exposure and an outcome with two levels each");
        }
        if (table.length() > 4) {
            context.note("the table is " + table.nrow() + " by " + table.ncol()
                    + "; twoby2 uses only its first two rows and columns");
        }
        double level = confidence != null ? confidence : 1 - alpha;
        Matrix counts = Matrix.of(2, 2, new Matrix(table.nrow(), table.ncol(), table.doubles())::get);
        if (Vectors.any(4, k -> !(counts.data()[k] >= 0))) {
            throw new EpiError("all entries of the table must be nonnegative and finite");
        }
        Fourfold t = new Fourfold(counts.get(0, 0), counts.get(0, 1), counts.get(1, 0), counts.get(1, 1));
        List<double[]> measures = new ArrayList<>();
        List<String> names = new ArrayList<>(
                List.of("             Relative Risk:", "         Sample Odds Ratio:", "    Probability difference:"));
        measures.add(Measure.RISK_RATIO.wald(t, level).toArray());
        measures.add(Measure.ODDS_RATIO.wald(t, level).toArray());
        double[] p = {
            Wald.ofVariance(Math.log(Measure.ODDS_RATIO.of(t)), t.reciprocals()).p()
        };
        if (t.total() < limit) {
            Lst exact = context.invoke(
                            "fisher.test",
                            Dots.of(Dbl.of(counts.data()).withDim(2, 2)).and("conf.level", level))
                    .asList();
            measures.add(Combining.concat(exact.vector("estimate"), exact.vector("conf.int"))
                    .doubles());
            names.add(2, "Conditional MLE Odds Ratio:");
            p = new double[] {p[0], exact.number("p.value")};
        }
        measures.add(Interval.newcombe(t.a(), t.exposed(), t.c(), t.unexposed(), level)
                .toArray());
        Matrix risks = Matrix.of(
                2,
                5,
                (i, j) -> j < 2
                        ? counts.get(i, j)
                        : Interval.logit(counts.get(i, 0), counts.get(i, 1), level)
                                .toArray()[j - 2]);
        String[] rows = Arrays.copyOf(labels(table, 0, "Row"), 2);
        String[] columns = labels(table, 1, "Col");
        String percent = Math.round(100 * level) + "% conf.";
        Lst result = Lst.builder()
                .add("table", LabelledMatrices.value(risks, rows, new String[] {
                    columns[0], columns[1], "   P(" + columns[0] + ")", percent, "interval"
                }))
                .add(
                        "measures",
                        LabelledMatrices.value(Matrix.ofRows(3, measures), names.toArray(String[]::new), new String[] {
                            "     ", percent, "interval"
                        }))
                .add("p.value", p)
                .build();
        if (print) print(context, result, columns[0], rows, dec);
        return context.invisible(result);
    }

    private static void print(Context context, Lst result, String outcome, String[] rows, int dec) {
        Prose prose = new Prose(context);
        prose.line("2 by 2 table analysis: \n" + RULE + " \nOutcome   : " + outcome + " \nComparing : " + rows[0]
                + " vs. " + rows[1] + " \n");
        context.print(Prose.round(result.vector("table"), dec));
        prose.line("");
        context.print(Prose.round(result.vector("measures"), dec));
        double[] p = result.numbers("p.value");
        prose.line(p.length > 1 ? "\n             Exact P-value: " + Printf.fixed(p[1], dec + 1, dec) + " " : " ");
        prose.line("        Asymptotic P-value: " + Printf.fixed(p[0], dec + 1, dec) + " \n" + RULE);
    }

    @Builtin(
            name = "ci.pd",
            args =
                    "aa, bb = NULL, cc = NULL, dd = NULL, method = c(\"Nc\", \"AC\"), alpha = 0.05, conf.level = 0.95, digits = 3, print = TRUE, detail.labs = FALSE",
            help = "Newcombe's or Agresti and Caffo's interval for a difference of proportions.")
    static Value difference(
            Context context,
            Vector aa,
            double @Nullable [] bb,
            double @Nullable [] cc,
            double @Nullable [] dd,
            String method,
            double alpha,
            double level,
            int digits,
            boolean print,
            boolean detailed) {
        Matrix cells = cells(aa, bb, cc, dd);
        double tail = (context.has("conf.level") ? 1 - level : alpha) / 2;

        Matrix result = Matrix.byRows(cells.rows(), i -> difference(cells.row(i), method.equals("AC"), 1 - 2 * tail));
        Prose prose = new Prose(context);
        String[] strata = aa.dim() != null && aa.dim().length == 3
                ? Objects.requireNonNullElse(
                        aa.dimnames(2), Int.range(1, cells.rows()).strings())
                : null;
        String[] rows = Str.array(cells.rows(), i -> {
            String[] count = Dbl.of(cells.row(i)).strings();
            String sums = count[0] + "/(" + count[0] + "+" + count[2] + ") - " + count[1] + "/(" + count[1] + "+"
                    + count[3] + ")";
            return strata == null && !detailed
                    ? ""
                    : (strata == null ? "" : strata[i]) + ": " + (detailed && strata != null ? ": " : "")
                            + (detailed ? sums : "");
        });
        Vector table = LabelledMatrices.value(
                result, strata == null && !detailed && rows.length > 1 ? null : rows, new String[] {
                    "n1", "p1", "n2", "p2", "diff", prose.number(100 * tail) + "%", prose.number(100 * (1 - tail)) + "%"
                });
        if (print) context.print(Prose.round(table, digits));
        return context.invisible(table);
    }

    /** A row for each comparison: the successes in the two samples, then their failures. */
    private static Matrix cells(Vector aa, double @Nullable [] bb, double @Nullable [] cc, double @Nullable [] dd) {
        double[] a = aa.doubles();
        int[] dim = aa.dim();
        if (dim != null && dim.length > 1 && dim[0] > 1 && dim[1] > 1) {
            int size = dim[0] * dim[1];
            return Matrix.of(a.length / size, 4, (i, j) -> a[i * size + j / 2 + j % 2 * dim[0]]);
        }
        if (bb == null || cc == null || dd == null) {
            throw new EpiError("give a two by two table, or all of 'aa', 'bb', 'cc' and 'dd'");
        }
        double[][] all = {a, bb, cc, dd};
        return Matrix.of(Items.most(all, x -> x.length, 0), 4, (i, j) -> all[j][i % all[j].length]);
    }

    private static double[] difference(double[] cell, boolean addTwo, double level) {
        double n1 = cell[0] + cell[2];
        double n2 = cell[1] + cell[3];
        Interval gap = addTwo
                ? Interval.agrestiCaffo(cell[0], n1, cell[1], n2, level)
                : Interval.newcombe(cell[0], n1, cell[1], n2, level);
        return new double[] {n1, cell[0] / n1, n2, cell[1] / n2, gap.estimate(), gap.lower(), gap.upper()};
    }
}
