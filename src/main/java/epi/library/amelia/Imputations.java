package epi.library.amelia;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.missing.NormalImputer;
import epi.model.missing.Pooled;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Multiple imputation with the arguments and the result of the package Amelia. */
final class Imputations {
    private Imputations() {}

    @Builtin(
            name = "amelia",
            args =
                    "x, m = 5, p2s = 1, !frontend = FALSE, idvars = NULL, ts = NULL, cs = NULL, !polytime = NULL, !splinetime = NULL, !intercs = FALSE, !lags = NULL, !leads = NULL, tolerance = 1e-04, logs = NULL, "
                            + "sqrts = NULL, lgstc = NULL, noms = NULL, ords = NULL, ~incheck, empri = NULL, !priors = NULL, bounds = NULL, !boot.type = 'ordinary', ~parallel, ~ncpus, !...",
            help = "Imputes missing values m times under a multivariate normal model, by EM on bootstrap samples.")
    static Value amelia(Context context, Vector data, int times, Dots rest) {
        Named options = new Named(rest);
        Lst frame = context.invoke("as.data.frame", data).asList();
        if (times < 1) throw new EpiError("'m' must be at least 1");
        List<Variable> variables = Positions.each(frame.length(), j -> variable(frame, j, options));
        List<double[]> columns = variables.stream()
                .flatMap(variable -> variable.columns().stream())
                .toList();
        if (columns.size() < 2) throw new EpiError("imputation needs at least two variables");
        int[] firsts = new int[variables.size()];
        for (int j = 1; j < firsts.length; j++) {
            firsts[j] = firsts[j - 1] + variables.get(j - 1).columns().size();
        }
        double[][] bounds = bounds(options, variables, firsts, columns.size());
        NormalImputer imputer = new NormalImputer(Matrix.ofColumns(frame.nrow(), columns));
        context.note("amelia() makes other random draws than R does for the same seed.");
        RandomStream random = RandomState.stream(context);
        Lst.Builder completed = Lst.builder();
        Lst.Builder histories = Lst.builder();
        for (int k = 1; k <= times; k++) {
            NormalImputer.Imputation draw = imputer.impute(
                    random, options.number("tolerance", 1e-4), options.number("empri", 0), bounds[0], bounds[1]);
            Vector filled = Lst.tabulate(firsts.length, j -> variables.get(j).filled(draw.data(), firsts[j], random))
                    .withAttributes(frame.attributes());
            completed.add(
                    "imp" + k, data.isFrame() ? filled.withClass(data.classes()) : context.invoke("as.matrix", filled));
            histories.add("", draw.iterations());
            if (options.number("p2s", 1) > 0) {
                context.out("-- Imputation " + k + " --\n\n"
                        + IntStream.rangeClosed(1, draw.iterations())
                                .mapToObj(step -> Text.padLeft("" + step, 3) + (step % 20 == 0 ? "\n" : ""))
                                .collect(Collectors.joining())
                        + "\n\n");
            }
        }
        return Lst.builder()
                .add("imputations", completed.build("mi", "list"))
                .add("m", (double) times)
                .add("missMatrix", context.invoke("is.na", frame))
                .add("code", 1.0)
                .add("message", "Normal EM convergence.")
                .add("chainLengths", Combining.flatten(histories.build(), false, false))
                .add("orig.vars", Str.labels(frame.names()))
                .build("amelia");
    }

    private static Variable variable(Lst frame, int column, Named options) {
        Predicate<String> listed = argument -> {
            int[] named = options.has(argument)
                    ? Subscripts.resolve(options.required(argument), frame.length(), frame.namesVector())
                    : new int[0];
            if (Vectors.any(named, at -> at < 0 || at >= frame.length())) {
                throw new EpiError("'" + argument + "' names a variable that is not in the data");
            }
            return Vectors.any(named, at -> at == column);
        };
        Variable.Kind kind;
        if (Stream.of("idvars", "ts", "cs").anyMatch(listed)) {
            kind = Variable.Kind.LEFT_OUT;
        } else if (listed.test("noms")) {
            kind = Variable.Kind.NOMINAL;
        } else if (listed.test("ords")) {
            kind = Variable.Kind.ORDINAL;
        } else if (listed.test("logs")) {
            kind = Variable.Kind.LOG;
        } else if (listed.test("sqrts")) {
            kind = Variable.Kind.SQUARE_ROOT;
        } else if (listed.test("lgstc")) {
            kind = Variable.Kind.LOGISTIC;
        } else {
            kind = Variable.Kind.PLAIN;
        }
        Variable variable = new Variable(frame.get(column).asVector(), kind);
        String name = "the variable '" + frame.name(column) + "'";
        if (kind == Variable.Kind.LEFT_OUT) return variable;
        if (kind != Variable.Kind.NOMINAL
                && (variable.values() instanceof Str
                        || (variable.values().isFactor() && kind != Variable.Kind.ORDINAL))) {
            throw new EpiError(name + " is not numeric\nName it in 'noms', 'ords' or 'idvars'");
        }
        if (Groups.of(variable.values()).count() < (variable.values().anyNa() ? 3 : 2)) {
            throw new EpiError(name + " does not vary, or is all missing\nRemove it, or name it in 'idvars'");
        }
        double[] modelled = variable.columns().get(0);
        if (Vectors.any(modelled.length, i -> !variable.values().isNa(i) && !Double.isFinite(modelled[i]))) {
            throw new EpiError(name + " has values that are infinite, or outside the range of its transformation");
        }
        return variable;
    }

    /** The lower and the upper limit of each column of the model, from rows of column, lower, upper. */
    private static double[][] bounds(Named options, List<Variable> variables, int[] firsts, int width) {
        double[][] bounds = {
            Vectors.filled(width, Double.NEGATIVE_INFINITY), Vectors.filled(width, Double.POSITIVE_INFINITY)
        };
        Matrix given = options.has("bounds") ? LabelledMatrices.of(options.required("bounds")) : Matrix.zeros(0, 3);
        for (int i = 0; i < given.rows(); i++) {
            int j = (int) given.get(i, 0) - 1;
            if (given.cols() != 3
                    || j < 0
                    || j >= firsts.length
                    || variables.get(j).columns().size() != 1) {
                throw new EpiError(
                        "each row of 'bounds' must be the number of a numeric column, a lower and an upper limit");
            }
            for (int side = 0; side < 2; side++) {
                double limit = variables.get(j).transformation().applyAsDouble(given.get(i, side + 1));
                if (!Double.isNaN(limit)) bounds[side][firsts[j]] = limit;
            }
        }
        return bounds;
    }

    @Builtin(name = "print.amelia", args = "x, ~...", help = "Prints how the imputations went.")
    static void print(Context context, Lst x) {
        int[] lengths = x.vector("chainLengths").ints();
        context.out("\nAmelia output with " + lengths.length
                + " imputed datasets.\nReturn code:  1 \nMessage:  Normal EM convergence. \n\nChain Lengths:\n--------------\n"
                + Items.joined(lengths.length, k -> "Imputation " + (k + 1) + ":  " + lengths[k] + "\n", "")
                + "\n");
    }

    @Builtin(
            name = "summary.amelia",
            args = "object, ~...",
            help = "Prints the imputations and how much of each variable was missing.")
    static void summary(Context context, Lst x) {
        print(context, x);
        Matrix missing = LabelledMatrices.of(x.get("missMatrix"));
        int filled = Vectors.count(missing.rows(), i -> Vectors.sum(missing.row(i)) < missing.cols());
        context.out("Rows after Listwise Deletion:  "
                + Vectors.count(missing.rows(), i -> Vectors.sum(missing.row(i)) == 0) + " \nRows after Imputation:  "
                + filled + " \nPatterns of missingness in the data:  "
                + IntStream.range(0, missing.rows())
                        .mapToObj(i -> Arrays.toString(missing.row(i)))
                        .distinct()
                        .count() + " \n\nFraction Missing for original variables: \n" + "-".repeat(41) + "\n\n");
        context.print(LabelledMatrices.table(
                x.texts("orig.vars"),
                new String[] {"Fraction Missing"},
                Vectors.of(missing.cols(), j -> Vectors.sum(missing.column(j)) / missing.rows())));
        context.out("\n");
    }

    @Builtin(name = "with.amelia", args = "data, expr, ~...", help = "Evaluates an analysis in each imputed data set.")
    static Value with(Context context, Lst x, Lazy analysis) {
        return x.list("imputations")
                .map(data -> context.eval(analysis.expr(), Env.of(data.asList(), analysis.env())))
                .bare();
    }

    @Builtin(
            name = "mi.meld",
            args = "q, se, byrow = TRUE",
            help = "Combines estimates and standard errors over imputations by Rubin's rules.")
    static Value meld(Context context, Value estimates, Value errors, boolean byRow) {
        UnaryOperator<Value> arranged = x -> context.invoke(byRow ? "as.matrix" : "t", x);
        Vector table = arranged.apply(estimates).asVector();
        Matrix q = LabelledMatrices.of(table);
        Matrix se = LabelledMatrices.of(arranged.apply(errors));
        if (q.rows() != se.rows() || q.cols() != se.cols()) {
            throw new EpiError("'q' and 'se' must have the same dimensions");
        }
        IntFunction<Pooled> pooled = j ->
                Pooled.of(q.column(j), Vectors.map(se.column(j), error -> error * error), Double.POSITIVE_INFINITY);
        return Lst.builder()
                .add(
                        "q.mi",
                        Dbl.tabulate(q.cols(), j -> pooled.apply(j).estimate())
                                .asMatrix(1, q.cols(), null, table.dimnames(1)))
                .add(
                        "se.mi",
                        Dbl.tabulate(q.cols(), j -> Math.sqrt(pooled.apply(j).variance()))
                                .asMatrix(1, q.cols(), null, table.dimnames(1)))
                .build();
    }

    @Builtin(
            name = "missmap",
            args = "obj, col = c('white', 'steelblue'), main = 'Missingness Map', ~...",
            help = "Draws which values of a data set are missing.")
    static void map(Context context, Value data, Value colours, Value title) {
        Vector missing =
                (data.inherits("amelia") ? data.asList().get("missMatrix") : context.invoke("is.na", data)).asVector();
        Plot plot = Plot.of(
                context,
                Named.NONE
                        .with("main", title)
                        .with("xaxs", "i")
                        .with("yaxs", "i")
                        .with("xaxt", "n")
                        .with("ylab", "Row"));
        int rows = missing.nrow();
        plot.frame(new double[] {0.5, missing.ncol() + 0.5}, new double[] {rows + 0.5, 0.5});
        plot.with("col", colours)
                .nth(1)
                .rectangles(new double[] {0.5}, new double[] {0.5}, new double[] {missing.ncol() + 0.5}, new double[] {
                    rows + 0.5
                });
        int[] cells = missing.logicals();
        double[] x = Arrays.stream(Positions.where(cells.length, i -> cells[i] == 1))
                .map(i -> i / rows)
                .asDoubleStream()
                .toArray();
        double[] y = Arrays.stream(Positions.where(cells.length, i -> cells[i] == 1))
                .map(i -> i % rows)
                .asDoubleStream()
                .toArray();
        plot.with("col", colours)
                .nth(0)
                .with("border", Lgl.NA)
                .rectangles(
                        Vectors.of(x.length, i -> x[i] + 0.5),
                        Vectors.of(x.length, i -> y[i] + 0.5),
                        Vectors.of(x.length, i -> x[i] + 1.5),
                        Vectors.of(x.length, i -> y[i] + 1.5));
        plot.with("xaxt", "s")
                .with("las", 2)
                .with("cex.axis", 0.8)
                .axis(1, Int.range(1, missing.ncol()).doubles(), Str.labels(missing.dimnames(1)));
    }
}
