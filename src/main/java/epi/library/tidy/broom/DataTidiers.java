package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables, series and other descriptions of data as tibbles. */
final class DataTidiers {
    private DataTidiers() {}

    static boolean isOptimum(Value x) {
        return !x.isObject()
                && x instanceof Lst list
                && Stream.of("par", "value", "counts", "convergence").allMatch(list::has);
    }

    private static void deprecated(Context context, String method, String instead) {
        context.warn("'" + method + "' is deprecated.\nUse " + instead + " instead");
    }

    /** NULL, numbers, and the result of {@code optim}. */
    static Value unclassed(Context context, Value x) {
        TidyColumns table = new TidyColumns();
        if (x.isNull()) return table.build();
        if (!x.isObject() && (x.isNumeric() || x instanceof Lgl)) {
            deprecated(context, "tidy.numeric", "enframe()");
            return table.add("names", Str.labels(x.asVector().names()))
                    .add("x", x.withAttr("names", null))
                    .build();
        }
        if (!isOptimum(x)) throw CoefficientTidiers.noMethod("tidy", x);
        Vector parameters = x.asList().vector("par");
        table.add(
                        "parameter",
                        Str.tabulate(
                                parameters.length(),
                                j -> parameters.names() == null ? "parameter" + (j + 1) : parameters.name(j)))
                .add("value", parameters.bare());
        if (x.asList().has("hessian")) {
            table.add(
                    "std.error",
                    Dbl.named(
                            LabelledMatrices.standardErrors(
                                    context.invoke("solve", x.asList().get("hessian"))),
                            parameters.names()));
        }
        return table.build();
    }

    @Builtin(
            name = {"tidy.table", "tidy.ftable"},
            args = "x, ~...",
            help = "The cells of a table as a tibble.")
    static Value cells(Context context, Vector x) {
        deprecated(context, context.name(), "as_tibble()");
        Lst cells = context.invoke("as.data.frame", x).asList();
        if (context.name().equals("tidy.ftable"))
            return new TidyColumns().addAll(cells).build();
        return new TidyColumns()
                .addAll(cells.with("Freq", Null.VALUE).map(levels -> Str.of(levels.strings())))
                .fields(cells, "n=Freq")
                .build();
    }

    @Builtin(
            name = {"tidy.summaryDefault", "glance.summaryDefault"},
            args = "x, ~...",
            help = "The summary of a variable in one row.")
    static Value summary(Context context, Vector x) {
        deprecated(context, context.name(), "skim()");
        if (!x.isNumeric() || x.length() < 6) throw new EpiError("only the summary of numbers can be tidied");
        TidyColumns table = new TidyColumns();
        String[] names = {"minimum", "q1", "median", "mean", "q3", "maximum", "na"};
        for (int k = 0; k < Math.min(names.length, x.length()); k++) table.add(names[k], x.doubles()[k]);
        return table.build();
    }

    @Builtin(name = "tidy.density", args = "x, ~...", help = "The points of a density estimate as a tibble.")
    static Value density(Lst x) {
        return new TidyColumns().fields(x, "x", "y").build();
    }

    @Builtin(name = "tidy.acf", args = "x, ~...", help = "Autocorrelations as a tibble.")
    static Value correlations(Lst x) {
        return new TidyColumns().fields(x, "lag", "acf").build();
    }

    @Builtin(name = "tidy.kmeans", args = "x, col.names, ~...", help = "A row for each cluster, with its centre.")
    static Value clusters(Lst x, String @Nullable [] given) {
        Vector centres = x.vector("centers");
        String[] names = given != null
                ? given
                : Objects.requireNonNullElse(centres.dimnames(1), Str.array(centres.ncol(), j -> "x" + (j + 1)));
        if (names.length != centres.ncol()) throw new EpiError("'col.names' must name each column");
        TidyColumns columns = new TidyColumns();
        for (int j = 0; j < names.length; j++)
            columns.add(names[j], Frames.column(centres, j).bare());
        return columns.fields(x, "size", "withinss")
                .add("cluster", Factors.from(Int.range(1, centres.nrow())))
                .build();
    }

    @Builtin(name = "glance.kmeans", args = "x, ~...", help = "The sums of squares of a clustering.")
    static Value clustering(Lst x) {
        return new TidyColumns()
                .fields(x, "totss", "tot.withinss", "betweenss", "iter")
                .build();
    }

    @Builtin(name = "augment.kmeans", args = "x, data, ~...", help = "The data, with each row's cluster.")
    static Value clustered(Context context, Lst x, Vector data) {
        Lst rows = context.invoke("as.data.frame", data).asList();
        TidyColumns columns = new TidyColumns();
        if (!Frames.hasAutomaticRowNames(rows)) columns.add(".rownames", Frames.rowLabels(rows));
        return columns.addAll(rows)
                .add(".cluster", Factors.from(x.vector("cluster").bare()))
                .build();
    }

    @Builtin(
            name = "tidy.Arima",
            args = "x, conf.int = FALSE, conf.level = 0.95, ~...",
            help = "The coefficients of an ARIMA model.")
    static Value arima(Fitted x, boolean withLimits, double level) {
        Estimates all = x.estimates();
        TidyColumns columns = new TidyColumns()
                .add("term", all.names())
                .add("estimate", all.values())
                .add("std.error", all.standardErrors());
        if (!withLimits) return columns.build();
        return columns.add("conf.low", Vectors.along(all.values(), all.standardErrors(), -Wald.critical(level)))
                .add("conf.high", Vectors.along(all.values(), all.standardErrors(), Wald.critical(level)))
                .build();
    }

    @Builtin(name = "glance.Arima", args = "x, ~...", help = "The fit of an ARIMA model in one row.")
    static Value arimaFit(Context context, Lst x) {
        return new TidyColumns()
                .add("sigma", Math.sqrt(x.number("sigma2")))
                .add("logLik", x.number("loglik"))
                .add("AIC", context.invoke("AIC", x))
                .add("BIC", context.invoke("BIC", x))
                .fields(x, "nobs")
                .build();
    }

    @Builtin(name = "tidy.ts", args = "x, ~...", help = "A time series as a tibble.")
    static Value series(Context context, Vector x) {
        TidyColumns columns = new TidyColumns()
                .add(
                        "index",
                        context.invoke("time", x)
                                .asVector()
                                .bare()
                                .select(Positions.of(x.length(), k -> k / x.ncol())));
        if (x.ncol() > 1)
            columns.add("series", Str.labels(x.dimnames(1)).asVector().recycled(x.length()));
        return columns.add("value", context.invoke("t", x).asVector().bare()).build();
    }

    @Builtin(name = "glance.smooth.spline", args = "x, ~...", help = "A smoothing spline in one row.")
    static Value spline(Lst x) {
        return new TidyColumns()
                .fields(x, "df", "lambda", "cv.crit", "pen.crit", "crit", "spar")
                .add("nobs", Int.of(x.get("x").length()))
                .build();
    }

    @Builtin(
            name = "tidy.dist",
            args = "x, diagonal, upper, ~...",
            help = "Distances as a tibble, with a row for each pair.")
    static Value distances(Context context, Vector x, @Nullable Boolean diagonalGiven, @Nullable Boolean upperGiven) {
        boolean diagonal =
                diagonalGiven != null ? diagonalGiven : x.attrOrNull("Diag").isTrue();
        boolean upper = upperGiven != null ? upperGiven : x.attrOrNull("Upper").isTrue();
        Vector square = context.invoke("as.matrix", x).asVector();
        String[] items = square.labels(0);
        int n = items.length;
        int[] cells = Vectors.which(n * n, cell -> cell / n == cell % n ? diagonal : upper || cell / n < cell % n);
        return new TidyColumns()
                .add("item1", Factors.of(Vectors.map(cells, cell -> cell / n + 1), items))
                .add("item2", Factors.of(Vectors.map(cells, cell -> cell % n + 1), items))
                .add("distance", square.bare().select(cells))
                .build();
    }

    @Builtin(
            name = "tidy.prcomp",
            args =
                    "x, matrix = c('u', 'samples', 'scores', 'x', 'v', 'rotation', 'loadings', 'variables', 'd', 'eigenvalues', 'pcs'), ~...",
            help = "The scores, loadings or variances of principal components as a tibble.")
    static Value components(Context context, Lst x, String part) {
        if (part.matches("d|eigenvalues|pcs")) {
            Matrix importance =
                    LabelledMatrices.of(context.invoke("summary", x).asList().get("importance"));
            return new TidyColumns()
                    .add("PC", Int.range(1, importance.cols()).doubles())
                    .add("std.dev", importance.row(0))
                    .add("percent", importance.row(1))
                    .add("cumulative", importance.row(2))
                    .build();
        }
        boolean scores = part.matches("u|samples|scores|x");
        Vector cells = x.vector(scores ? "x" : "rotation");
        Vector labels = cells.dimnames(0) == null
                ? Int.range(1, cells.nrow())
                : Str.labels(cells.dimnames(0)).asVector();
        return new TidyColumns()
                .add(scores ? "row" : "column", labels.select(Positions.of(cells.length(), k -> k / cells.ncol())))
                .add("PC", Vectors.of(cells.length(), k -> k % cells.ncol() + 1))
                .add("value", LabelledMatrices.of(cells).transpose().data())
                .build();
    }
}
