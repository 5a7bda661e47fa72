package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.RandomState;
import epi.math.distribution.Special;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomTable;
import epi.math.random.Sampling;
import epi.model.table.Alternative;
import epi.model.table.ConditionalOddsRatio;
import epi.model.table.Contingency;
import epi.model.table.FisherExact;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Names;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tests on tables of counts. */
public final class TableTests {
    private static final double ALMOST = 1 - 64 * Math.ulp(1.0);

    private TableTests() {}

    /** The table of some variables, on the rows where none is missing; only a factor keeps levels that do not occur. */
    public static Vector crossed(Context context, String[] names, Value... variables) {
        int n = variables[0].length();
        for (Value variable : variables) {
            if (variable.length() != n) {
                throw new EpiError(
                        Names.listed(names) + " must have the same length, not " + n + " and " + variable.length());
            }
        }
        int[] rows = Vectors.which(
                n, i -> !Items.any(variables, variable -> variable.asVector().isNa(i)));
        Value[] factors = Items.values(variables, variable -> context.factor(Frames.rowsOf(variable.asVector(), rows)));
        return context.invoke("table", new Dots(factors, names)).asVector();
    }

    static Vector counts(Context context, Vector x) {
        Vector table = x.isFrame() ? context.invoke("as.matrix", x).asVector() : x;
        if (!table.isNumeric() && !(table instanceof Lgl)) {
            throw new EpiError("'x' must hold counts, but is " + x.describe() + "; tabulate it with table() first");
        }
        for (double count : table.doubles()) {
            if (!(count >= 0 && Double.isFinite(count))) {
                throw new EpiError("all entries of 'x' must be nonnegative and finite");
            }
        }
        return table;
    }

    static Vector twoWay(Context context, Vector x, @Nullable Vector y) {
        if (x.isMatrix() || x.isFrame()) return counts(context, x);
        if (y == null) throw new EpiError("if 'x' is not a matrix, 'y' must be given");
        Vector table = crossed(context, new String[] {"x", "y"}, x, y);
        if (table.nrow() < 2 || table.ncol() < 2) throw new EpiError("'x' and 'y' must have at least 2 levels");
        return table;
    }

    static Matrix matrix(Vector table) {
        return new Matrix(table.nrow(), table.ncol(), table.doubles());
    }

    static String label(Context context, Vector x, @Nullable Vector y) {
        return context.label("x") + (y == null || x.isMatrix() || x.isFrame() ? "" : " and " + context.label("y"));
    }

    private static String simulated(int replicates) {
        return " with simulated p-value\n\t (based on " + Dbl.of(replicates).strings()[0] + " replicates)";
    }

    private static double monteCarlo(int replicates, BooleanSupplier asExtreme) {
        return (1.0 + Vectors.count(replicates, i -> asExtreme.getAsBoolean())) / (replicates + 1);
    }

    @Builtin(
            name = "chisq.test",
            args =
                    "x, y = NULL, correct = TRUE, p = rep(1/length(x), length(x)), rescale.p = FALSE, simulate.p.value = FALSE, B = 2000",
            help = "Pearson's chi-squared test of independence, or of given probabilities.")
    static Value chiSquared(
            Context context,
            Vector x,
            @Nullable Vector y,
            boolean correct,
            @KeepsNull double @Nullable [] p,
            boolean rescale,
            boolean simulate,
            int replicates) {
        Vector table = x.isMatrix() || x.isFrame() || y == null ? counts(context, x) : observed(context, x, y);
        if (Vectors.sum(table.doubles()) == 0) throw new EpiError("at least one entry of 'x' must be positive");
        // Unlike the other tests, this one shows where a long expression was broken into lines.
        boolean two = y != null && !x.isMatrix() && !x.isFrame();
        String data = Items.joined(
                two ? List.of("x", "y") : List.of("x"),
                name -> String.join(two ? "\n" : " ", Deparser.lines(context.expr(name), 60)),
                " and ");
        if (table.isMatrix() && Math.min(table.nrow(), table.ncol()) == 1) table = table.bare();
        if (table.attrOrNull("dim").length() > 2) {
            throw new EpiError(
                    "invalid 'x'\nThe table has more than two dimensions; use mantelhaen.test for strata, or summary() for independence of all");
        }
        if (!table.isMatrix()) {
            return goodnessOfFit(
                    context, table, probabilities(table.length(), p, rescale), simulate ? replicates : 0, data);
        }
        Contingency margins = Contingency.of(matrix(table));
        double[] observed = table.doubles();
        double[] expected = margins.expected().data();
        int rows = table.nrow();
        double[] shares = Vectors.of(
                expected.length,
                k -> (1 - margins.rowSums()[k % rows] / margins.total())
                        * (1 - margins.columnSums()[k / rows] / margins.total()));
        if (simulate && Vectors.any(expected.length, k -> expected[k] == 0)) {
            context.warn("cannot compute simulated p-value with zero marginals");
        } else if (simulate) {
            return simulatedPearson(
                    table,
                    expected,
                    shares,
                    replicates,
                    "Pearson's Chi-squared test",
                    data,
                    () -> RandomTable.draw(RandomState.stream(context), margins.rowSums(), margins.columnSums()));
        }
        double yates = correct && observed.length == 4 ? 0.5 : 0;
        for (int k = 0; k < observed.length; k++) yates = Math.min(yates, Math.abs(observed[k] - expected[k]));
        warnOfSmall(context, expected);
        return details(
                Htest.chiSquared(
                                "X-squared",
                                Contingency.pearson(observed, expected, yates),
                                (rows - 1) * (table.ncol() - 1))
                        .counted(true)
                        .about(
                                "Pearson's Chi-squared test" + (yates > 0 ? " with Yates' continuity correction" : ""),
                                data),
                table,
                expected,
                shares);
    }

    private static Vector observed(Context context, Vector x, Vector y) {
        String[] names = Stream.of("x", "y")
                .map(context::label)
                .map(name -> name.length() > 30 ? "" : name)
                .toArray(String[]::new);
        Vector table = twoWay(context, withUsedLevels(context, x, y), withUsedLevels(context, y, x));
        return table.withAttr("dimnames", table.attrOrNull("dimnames").asList().withNames(names));
    }

    private static Vector withUsedLevels(Context context, Vector x, Vector partner) {
        if (x.length() != partner.length()) return x;
        return Factors.dropUnused(
                Frames.rowsOf(context.factor(x), Vectors.which(x.length(), i -> !x.isNa(i) && !partner.isNa(i))));
    }

    private static double[] probabilities(int size, double @Nullable [] p, boolean rescale) {
        if (size == 1) throw new EpiError("'x' must at least have 2 elements");
        if (p == null) return Vectors.filled(size, 1.0 / size);
        if (p.length != size) throw new EpiError("'x' and 'p' must have the same number of elements");
        if (Vectors.any(size, k -> !(p[k] >= 0))) throw new EpiError("probabilities must be non-negative");
        double total = Vectors.sum(p);
        if (Math.abs(total - 1) <= 1.5e-8) return p;
        if (!rescale) {
            throw new EpiError("probabilities must sum to 1; give rescale.p = TRUE if they are only proportional");
        }
        return Vectors.of(size, k -> p[k] / total);
    }

    private static Value goodnessOfFit(Context context, Vector x, double[] p, int replicates, String data) {
        double total = Vectors.sum(x.doubles());
        double[] expected = Vectors.of(p.length, k -> total * p[k]);
        double[] shares = Vectors.of(p.length, k -> 1 - p[k]);
        String method = "Chi-squared test for given probabilities";
        if (replicates > 0) {
            return simulatedPearson(x, expected, shares, replicates, method, data, () -> {
                double[] counts = new double[p.length];
                for (int drawn : Sampling.weighted(RandomState.stream(context), p, (int) total, true)) {
                    counts[drawn]++;
                }
                return counts;
            });
        }
        warnOfSmall(context, expected);
        return details(
                Htest.chiSquared("X-squared", Contingency.pearson(x.doubles(), expected, 0), p.length - 1)
                        .about(method, data),
                x,
                expected,
                shares);
    }

    private static Value simulatedPearson(
            Vector table,
            double[] expected,
            double[] shares,
            int replicates,
            String method,
            String data,
            Supplier<double[]> draw) {
        double statistic = Contingency.pearson(table.doubles(), expected, 0);
        double p = monteCarlo(replicates, () -> Contingency.pearson(draw.get(), expected, 0) >= ALMOST * statistic);
        return details(
                new Htest()
                        .statistic("X-squared", statistic)
                        .add("parameter", Lgl.NA.withNames("df"))
                        .p(p)
                        .about(method + simulated(replicates), data),
                table,
                expected,
                shares);
    }

    static void warnOfSmall(Context context, double[] expected) {
        if (Vectors.any(expected.length, k -> expected[k] < 5)) {
            context.warn("Chi-squared approximation may be incorrect");
        }
    }

    private static Value details(Htest test, Vector table, double[] expected, double[] varianceShares) {
        double[] observed = table.doubles();
        double[] residuals = Vectors.of(expected.length, k -> (observed[k] - expected[k]) / Math.sqrt(expected[k]));
        return test.add("observed", table)
                .add(
                        "expected",
                        table.isMatrix() ? Dbl.of(expected).shapedAs(table) : Dbl.named(expected, table.names()))
                .add("residuals", Dbl.of(residuals).withAttributes(table.attributes()))
                .add(
                        "stdres",
                        Dbl.tabulate(expected.length, k -> residuals[k] / Math.sqrt(varianceShares[k]))
                                .withAttributes(table.attributes()))
                .build();
    }

    @Builtin(
            name = "fisher.test",
            args = "x, y = NULL, ~workspace = 200000, !hybrid = FALSE, ~hybridPars, ~control, or = 1, "
                    + Htest.ALTERNATIVE + ", conf.int = TRUE, conf.level = 0.95, simulate.p.value = FALSE, B = 2000",
            help = "Fisher's exact test; for a two by two table, also the conditional odds ratio.")
    static Value fisher(
            Context context,
            Vector x,
            @Nullable Vector y,
            double or,
            String alternative,
            boolean confInt,
            double level,
            boolean simulate,
            int replicates) {
        Htest.checkLevel(level);
        Matrix given = matrix(twoWay(context, x, y));
        if (given.rows() < 2 || given.cols() < 2) throw new EpiError("'x' must have at least 2 rows and columns");
        Matrix table = given.sameShape((i, j) -> Math.rint(given.get(i, j)));
        if (Vectors.maxAbs(table.minus(given).data()) > 1e-7) context.warn("'x' has been rounded to integer");
        String method = "Fisher's Exact Test for Count Data";
        if (table.data().length > 4) {
            double p = simulate ? simulatedFisher(context, table, replicates) : FisherExact.pValue(table);
            return new Htest()
                    .p(p)
                    .about(alternative, method + (simulate ? simulated(replicates) : ""), label(context, x, y))
                    .build();
        }
        if (!(or >= 0)) throw new EpiError("'or' must be a single number between 0 and Inf");
        ConditionalOddsRatio ratio = new ConditionalOddsRatio(table.data());
        Alternative side = Htest.alternative(alternative);
        Htest test = new Htest().p(ratio.pValue(or, side));
        if (confInt) test.interval(ratio.interval(level, side), level);
        return test.estimate("odds ratio", ratio.estimate(), or)
                .about(alternative, method, label(context, x, y))
                .build();
    }

    private static double simulatedFisher(Context context, Matrix table, int replicates) {
        Contingency margins = Contingency.of(table);
        double[] rows = Vectors.filter(margins.rowSums(), sum -> sum > 0);
        double[] columns = Vectors.filter(margins.columnSums(), sum -> sum > 0);
        ToDoubleFunction<double[]> surprise = cells -> Vectors.sum(cells.length, k -> Special.logGamma(cells[k] + 1));
        double seen = surprise.applyAsDouble(table.data());
        return monteCarlo(
                replicates,
                () -> surprise.applyAsDouble(RandomTable.draw(RandomState.stream(context), rows, columns))
                        >= seen * ALMOST);
    }
}
