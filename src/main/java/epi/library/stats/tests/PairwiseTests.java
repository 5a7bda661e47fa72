package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.rank.Multiplicity;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Comparisons of every pair of groups, and the adjustment of P-values for their number. */
public final class PairwiseTests {
    private static final String METHODS =
            "c(\"holm\", \"hochberg\", \"hommel\", \"bonferroni\", \"BH\", \"BY\", \"fdr\", \"none\")";

    private PairwiseTests() {}

    @Builtin(name = "p.adjust.methods", constant = true, args = "", help = "The methods of p.adjust.")
    public static Str adjustments() {
        return Str.of("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none");
    }

    @Builtin(
            name = "p.adjust",
            args = "p, method = " + METHODS + ", n = length(p)",
            help = "Adjusts P-values for multiple comparisons.")
    static Vector adjust(Vector p, String method, @Nullable Double n) {
        double[] all = p.doubles().clone();
        int[] known = Vectors.which(all.length, i -> !Double.isNaN(all[i]));
        if (n != null && n < known.length) throw new EpiError("'n' must be at least the number of P-values");
        Multiplicity rule = Multiplicity.valueOf(method.equals("fdr") ? "BH" : method.toUpperCase(Locale.ROOT));
        double[] adjusted = rule.adjust(Vectors.select(all, known), n == null ? known.length : n);
        for (int k = 0; k < known.length; k++) all[known[k]] = adjusted[k];
        return Dbl.named(all, p.names());
    }

    /** The adjusted P-value of each level against each earlier one. */
    public static Value table(String[] levels, Matrix.Cell compare, String adjustment, String method, String data) {
        int size = levels.length - 1;
        Matrix raw = Matrix.of(size, size, (i, j) -> i < j ? Na.DOUBLE : compare.at(i + 1, j));
        Vector p = adjust(Dbl.of(raw.data()), adjustment, null)
                .asMatrix(size, size, Arrays.copyOfRange(levels, 1, size + 1), Arrays.copyOf(levels, size));
        return Lst.builder()
                .add("method", method)
                .add("data.name", data)
                .add("p.value", p)
                .add("p.adjust.method", adjustment)
                .build("pairwise.htest");
    }

    private static Lst compare(Context context, String test, Samples samples, int i, int j, Dots options) {
        return context.invoke(
                        test,
                        Dots.of(
                                        Dbl.of(samples.groups().get(i)),
                                        Dbl.of(samples.groups().get(j)))
                                .and(options))
                .asList();
    }

    private static Samples samples(Context context, Vector x, Value g, boolean paired) {
        if (paired && x.anyNa()) {
            throw new EpiError("paired comparisons need complete data: remove the subjects with missing values");
        }
        return Samples.of(context, x, g).requireSeveral(1);
    }

    @Builtin(
            name = "pairwise.t.test",
            args = "x, g, p.adjust.method = " + METHODS + ", pool.sd = !paired, paired = FALSE, " + Htest.ALTERNATIVE
                    + ", ...",
            help = "t tests between each pair of groups, with adjusted P-values.")
    static Value means(
            Context context,
            Vector x,
            Value g,
            String adjustment,
            boolean pool,
            boolean paired,
            String alternative,
            Dots options) {
        if (paired && pool) throw new EpiError("pooling of SD is incompatible with paired tests");
        Samples samples = samples(context, x, g, paired);
        Dots all = options.and("paired", paired).and("alternative", alternative);
        double variance = samples.model().pooledVariance();
        double df = samples.model().withinDf();
        Matrix.Cell cell = (i, j) -> {
            if (!pool) {
                return compare(context, "t.test", samples, i, j, all).number("p.value");
            }
            double[] a = samples.groups().get(i);
            double[] b = samples.groups().get(j);
            double error = Math.sqrt(variance * (1.0 / a.length + 1.0 / b.length));
            return new Wald(Vectors.mean(a) - Vectors.mean(b), error, df).p(Htest.alternative(alternative));
        };
        return table(
                samples.levels(),
                cell,
                adjustment,
                paired ? "paired t tests" : "t tests with " + (pool ? "" : "non-") + "pooled SD",
                samples.label());
    }

    @Builtin(
            name = "pairwise.wilcox.test",
            args = "x, g, p.adjust.method = " + METHODS + ", paired = FALSE, ...",
            help = "Wilcoxon tests between each pair of groups, with adjusted P-values.")
    static Value ranks(Context context, Vector x, Value g, String adjustment, boolean paired, Dots options) {
        Samples samples = samples(context, x, g, paired);
        List<Value> methods = new ArrayList<>();
        Matrix.Cell cell = (i, j) -> {
            Lst test = compare(context, "wilcox.test", samples, i, j, options.and("paired", paired));
            methods.add(test.get("method"));
            return test.number("p.value");
        };
        return table(samples.levels(), cell, adjustment, "", samples.label())
                .asList()
                .with("method", methods.get(0));
    }

    @Builtin(
            name = "pairwise.prop.test",
            args = "x, n, p.adjust.method = " + METHODS + ", ...",
            help = "Tests between each pair of proportions, with adjusted P-values.")
    static Value proportions(Context context, Vector x, double @Nullable [] n, String adjustment, Dots options) {
        ProportionTests.Counts counts = ProportionTests.Counts.of(context, x, n);
        if (counts.x().length < 2) throw new EpiError("too few groups");
        String[] names = x.isMatrix() ? x.dimnames(0) : x.names();
        Matrix.Cell cell = (i, j) -> context.invoke(
                        "prop.test",
                        Dots.of(Dbl.of(counts.x()[i], counts.x()[j]), Dbl.of(counts.n()[i], counts.n()[j]))
                                .and(options))
                .asList()
                .number("p.value");
        return table(
                names != null ? names : Int.range(1, counts.x().length).strings(),
                cell,
                adjustment,
                "Pairwise comparison of proportions",
                counts.label());
    }

    @Builtin(
            name = "print.pairwise.htest",
            args = "x, digits = max(1L, getOption(\"digits\") - 5L), ~...",
            help = "Prints a table of pairwise P-values.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.line("\n\tPairwise comparisons using " + x.text("method") + " \n\ndata:  " + x.text("data.name") + " \n");
        Vector p = x.vector("p.value");
        String[] cells = prose.pValues(p.bare(), digits);
        prose.plain(
                Str.tabulate(cells.length, k -> p.isNa(k) ? "-" : cells[k]).withAttributes(p.attributes()), false, 1);
        prose.line("\nP value adjustment method: " + x.text("p.adjust.method") + " ");
    }
}
