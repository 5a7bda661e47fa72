package epi.library.sandwich;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.LongRunCovariance;
import epi.model.inference.ClusteredScores;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Covariances of coefficients that do not rely on the model's variance, or on independence within clusters. */
public final class RobustCovariances {
    private RobustCovariances() {}

    @Builtin(
            name = "estfun",
            args = "x, ~...",
            generic = true,
            help = "What each row contributes to the score of each coefficient.")
    static Value scores(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        Matrix scores = fit.scores();
        return LabelledMatrices.value(
                scores, x.has("fitted.values") ? fit.frame().rowLabels().data() : null, names(fit, scores));
    }

    /** The columns are those of all the parameters, or of the estimable ones. */
    private static String[] names(Fitted fit, Matrix columns) {
        Vector all = fit.parameters();
        return Positions.pick(
                LabelledMatrices.names(all),
                Vectors.which(all.length(), j -> columns.cols() == all.length() || !all.isNa(j)));
    }

    private static Vector square(Fitted fit, Matrix x) {
        return LabelledMatrices.value(x, names(fit, x), names(fit, x));
    }

    @Builtin(
            name = "bread",
            args = "x, ~...",
            generic = true,
            help = "The inverse of the mean information: the outer factor of a sandwich.")
    static Value bread(Fitted fit) {
        return square(fit, fit.bread());
    }

    @Builtin(
            name = "meat",
            args = "x, adjust = FALSE, ~...",
            help = "The mean square of the scores: the inner factor of a sandwich.")
    static Value meat(Context context, Lst x, boolean adjust) {
        if (Fitted.of(context, x) instanceof LinearFit)
            return heteroscedastic(context, x, adjust ? "HC1" : "HC0", false);
        Vector scores = context.invoke("estfun", x).asVector();
        Matrix each = LabelledMatrices.of(scores);
        return LabelledMatrices.value(
                each.cross(each).scale(1.0 / (each.rows() - (adjust ? each.cols() : 0))),
                scores.dimnames(1),
                scores.dimnames(1));
    }

    private static Value wrap(Vector bread, Matrix meat, int n) {
        return LabelledMatrices.value(
                LabelledMatrices.of(bread).sandwich(meat).scale(1.0 / n), bread.dimnames(0), bread.dimnames(1));
    }

    @Builtin(
            name = "sandwich",
            args = "x, bread. = bread, meat. = meat, ...",
            help = "The robust (Huber-White) covariance of a model's coefficients.")
    static Value sandwich(Context context, Lst x, Value bread, Value meat, Dots dots) {
        int n = Fitted.of(context, x) instanceof LinearFit fit
                ? fit.rows()
                : context.invoke("estfun", x).asVector().nrow();
        return wrap(
                (bread instanceof Function outer ? context.invoke(outer, x) : bread).asVector(),
                LabelledMatrices.of(
                        meat instanceof Function inner
                                ? context.invoke(inner, Dots.of(x).and(dots))
                                : meat),
                n);
    }

    @Builtin(
            name = "vcovHC",
            args =
                    "x, type = c('HC3', 'const', 'HC', 'HC0', 'HC1', 'HC2', 'HC4', 'HC4m', 'HC5'), omega = NULL, sandwich = TRUE, ~...",
            help = "A covariance of the coefficients that allows unequal variances, with a small-sample correction.")
    static Value heteroscedastic(Context context, Lst x, String type, @Nullable Value omega, boolean whole) {
        if (omega == null) return heteroscedastic(context, x, type, whole);
        LinearFit fit = LinearFit.of(context, x);
        Value variances = omega instanceof Function function
                ? context.invoke(
                        function,
                        Dbl.of(fit.regressionScores().factors()),
                        Dbl.of(fit.influence().leverage()),
                        Int.of(fit.residualDf()))
                : omega;
        return withVariances(fit, variances.asVector().recycled(fit.rows()).doubles(), whole);
    }

    @Builtin(
            name = {"meatHC", "meatCL"},
            args = "x, ...",
            help = "The inner factor of vcovHC() or vcovCL().")
    static Value innerFactor(Context context, Value x, Dots options) {
        return context.invoke(
                context.name().replace("meat", "vcov"), Dots.of(x).and(options).and("sandwich", false));
    }

    @Builtin(
            name = "vcovOPG",
            args = "x, adjust = FALSE, ~...",
            help = "The covariance of the coefficients from the outer product of the scores.")
    static Value outerProduct(Context context, Lst x, boolean adjust) {
        Vector named = context.invoke("estfun", x).asVector();
        Matrix scores = LabelledMatrices.of(named);
        double factor = scores.rows() / (double) (scores.rows() - (adjust ? scores.cols() : 0));
        return LabelledMatrices.value(
                scores.cross(scores).inverse().scale(factor), named.dimnames(1), named.dimnames(1));
    }

    public static Value heteroscedastic(Context context, Lst x, String type, boolean whole) {
        LinearFit fit = LinearFit.of(context, x);
        double[] hat =
                type.equals("const") ? new double[fit.rows()] : fit.influence().leverage();
        if (Vectors.maxAbs(hat) > 1 - 0x1p-26) {
            context.warn(type + " covariances are unstable: some hat values are close to 1");
        }
        return withVariances(fit, fit.regressionScores().variances(type, hat), whole);
    }

    private static Value withVariances(LinearFit fit, double[] omega, boolean whole) {
        Matrix meat = fit.regressionScores().meat(omega);
        return whole ? wrap(fit.ask("bread").asVector(), meat, omega.length) : square(fit, meat);
    }

    @Builtin(
            name = "vcovCL",
            args = "x, cluster = NULL, type = NULL, sandwich = TRUE, fix = FALSE, cadjust = TRUE, multi0 = FALSE, ~...",
            help = "A covariance of the coefficients that allows any correlation within clusters.")
    static Value clustered(
            Context context,
            Lst x,
            Value cluster,
            @Nullable String typeGiven,
            boolean whole,
            boolean fix,
            boolean adjust,
            boolean plainIntersection) {
        String type = typeGiven != null ? typeGiven : x.classes()[0].equals("lm") ? "HC1" : "HC0";
        if (!type.matches("HC[0-3]?")) {
            throw new EpiError("'type' should be one of \"HC0\", \"HC1\", \"HC2\" and \"HC3\"");
        }
        Vector named = context.invoke("estfun", x).asVector();
        Matrix scores = LabelledMatrices.of(named);
        int n = scores.rows();
        List<Vector> groupings = groupings(context, x, cluster, n);
        Matrix meat = ClusteredScores.multiway(groupings.size(), chosen -> {
            if (plainIntersection && groupings.size() > 1 && chosen.cardinality() == groupings.size())
                return ClusteredScores.meat(scores, n, false);
            Groups groups =
                    Groups.ofRows(chosen.stream().mapToObj(groupings::get).toList(), n);
            int[][] members = groups.members();
            Matrix totals = type.matches("HC[23]")
                    ? LinearFit.of(context, x)
                            .regressionScores()
                            .totalsWithoutLeverage(members, type.equals("HC2") ? 0.5 : 1)
                    : ClusteredScores.totals(scores, members);
            return ClusteredScores.meat(totals, n, adjust)
                    .scale(type.equals("HC1") ? (n - 1.0) / (n - scores.cols()) : 1);
        });
        Matrix result =
                whole ? LabelledMatrices.of(wrap(context.invoke("bread", x).asVector(), meat, n)) : meat;
        return LabelledMatrices.value(
                fix ? Eigen.ofSymmetric(result).apply(value -> Math.max(0, value)) : result,
                named.dimnames(1),
                named.dimnames(1));
    }

    private static List<Vector> groupings(Context context, Lst fit, Value cluster, int n) {
        if (cluster.isNull()) return List.of(Int.range(1, n));
        Lst columns;
        if (cluster instanceof Call formula) {
            columns = Models.frameAgain(context, fit, Terms.of(formula, null))
                    .naAction(Null.VALUE)
                    .build()
                    .value();
        } else if (cluster instanceof Lst list) {
            columns = list;
        } else {
            columns = Lst.of(cluster);
        }
        int[] dropped = Vectors.map(fit.get("na.action").ints(), row -> row - 1);
        List<Vector> groupings = new ArrayList<>();
        for (int j = 0; j < columns.length(); j++) {
            if (columns.name(j).startsWith("(")) continue;
            Vector column = columns.get(j).asVector();
            if (column.length() == n + dropped.length) {
                column = Frames.rowsOf(column, Positions.except(column.length(), dropped));
            }
            if (column.length() != n) {
                throw new EpiError("number of observations in 'cluster' and 'estfun()' do not match\nThey are "
                        + column.length() + " and " + n);
            }
            if (column.anyNa()) {
                throw new EpiError(
                        "cannot handle NAs in 'cluster': either refit the model without the NA observations in 'cluster' or impute the NAs");
            }
            groupings.add(column);
        }
        return groupings;
    }

    @Builtin(
            name = "NeweyWest",
            args =
                    "x, lag = NULL, !order.by = NULL, prewhite = TRUE, adjust = FALSE, !diagnostics = FALSE, sandwich = TRUE, !ar.method = 'ols', ~data, !verbose = FALSE",
            help = "A covariance of the coefficients that allows unequal variances and serial correlation up to a lag.")
    static Value neweyWest(
            Context context, Lst x, @Nullable Integer lag, boolean prewhiten, boolean adjust, boolean whole) {
        Vector named = context.invoke("estfun", x).asVector();
        Matrix scores = LabelledMatrices.of(named);
        int n = scores.rows();
        String[] names = named.labels(1);
        LongRunCovariance series = LongRunCovariance.of(scores, prewhiten);
        int used = lag != null
                ? lag
                : series.automaticLag(
                        Vectors.of(names.length, j -> names.length > 1 && names[j].equals("(Intercept)") ? 0 : 1));
        Matrix meat = series.bartlett(used).scale(1.0 / (n - (adjust ? scores.cols() : 0)));
        return whole
                ? wrap(context.invoke("bread", x).asVector(), meat, n)
                : LabelledMatrices.value(meat, names, names);
    }
}
