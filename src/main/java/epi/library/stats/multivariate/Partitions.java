package epi.library.stats.multivariate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.multivariate.KMeans;
import epi.print.Printf;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** K-means clustering. */
final class Partitions {
    private Partitions() {}

    @Builtin(
            name = "kmeans",
            args =
                    "x, centers, iter.max = 10L, nstart = 1L, algorithm = c('Hartigan-Wong', 'Lloyd', 'Forgy', 'MacQueen'), !trace = FALSE",
            help = "Splits rows into clusters about their means, from random rows or given centres.")
    static Value cluster(Context context, Value given, Vector centres, int limit, int starts, String algorithm) {
        Vector table = Distances.numbers(context, given);
        Matrix x = LabelledMatrices.of(table);
        if (!Vectors.allFinite(x.data()))
            throw new EpiError("'x' has missing or infinite values\nLeave out those rows with na.omit()");
        if (limit < 1) throw new EpiError("'iter.max' must be positive");
        boolean drawn = centres.length() == 1 && centres.isAtomic();
        KMeans best = null;
        for (int start = 0; start < (drawn ? Math.max(1, starts) : 1); start++) {
            Matrix first = drawn
                    ? draw(context, x, centres.ints()[0], starts > 1)
                    : LabelledMatrices.of(Distances.numbers(context, centres));
            if (first.cols() != x.cols()) throw new EpiError("must have same number of columns in 'x' and 'centers'");
            if (first.rows() == 0 || distinct(first).rows() < first.rows())
                throw new EpiError("initial centers are not distinct");
            KMeans fit = new KMeans(x, first);
            fit = algorithm.startsWith("H")
                    ? fit.byTransfers(limit)
                    : fit.byNearestCentre(limit, algorithm.startsWith("M"));
            if (!fit.converged())
                context.warn("did not converge in " + limit + (limit == 1 ? " iteration" : " iterations"));
            if (best == null || total(fit) < total(best)) best = fit;
        }
        KMeans fit = Objects.requireNonNull(best);
        double all = Vectors.sum(x.cols(), j -> Vectors.squaresAboutMean(x.column(j)));
        return Lst.builder()
                .add("cluster", Int.fromPositions(fit.clusters()).withNames(table.dimnames(0)))
                .add(
                        "centers",
                        LabelledMatrices.value(
                                fit.centres(), Int.range(1, fit.sizes().length).strings(), table.dimnames(1)))
                .add("totss", all)
                .add("withinss", fit.withinSquares())
                .add("tot.withinss", total(fit))
                .add("betweenss", all - total(fit))
                .add("size", fit.sizes())
                .add("iter", fit.iterations())
                .add(
                        "ifault",
                        !fit.converged()
                                ? Int.of(2)
                                : algorithm.startsWith("H") && fit.sizes().length > 1 ? Int.of(0) : Null.VALUE)
                .build("kmeans");
    }

    /** Summed in order of size, so that the same clusters under other numbers tie exactly. */
    private static double total(KMeans fit) {
        return Vectors.sum(Vectors.sorted(fit.withinSquares()));
    }

    private static Matrix distinct(Matrix x) {
        Set<List<Double>> seen = new HashSet<>();
        return x.selectRows(Positions.where(
                x.rows(), i -> seen.add(Arrays.stream(x.row(i)).boxed().toList())));
    }

    private static Matrix draw(Context context, Matrix x, int count, boolean amongDistinct) {
        Matrix pool = amongDistinct ? distinct(x) : x;
        if (count < 1 || count > pool.rows())
            throw new EpiError("more cluster centers than distinct data points, or fewer than one");
        Matrix drawn = pool.selectRows(Vectors.map(
                context.invoke("sample.int", Int.of(pool.rows()), Int.of(count)).ints(), i -> i - 1));
        return distinct(drawn).rows() == count ? drawn : draw(context, x, count, true);
    }

    @Builtin(name = "print.kmeans", args = "x, ...", help = "Prints the clusters' means, members and sums of squares.")
    static void print(Context context, Lst x, Dots options) {
        context.out("K-means clustering with " + x.get("size").length() + " clusters of sizes "
                + String.join(", ", x.texts("size")) + "\n");
        String[][] parts = {
            {"Cluster means", "centers"},
            {"Clustering vector", "cluster"},
            {"Within cluster sum of squares by cluster", "withinss"}
        };
        for (String[] part : parts) {
            context.out("\n" + part[0] + ":\n");
            context.print(x.get(part[1]), options);
        }
        context.out(" (between_SS / total_SS = " + Printf.fixed(100 * x.number("betweenss") / x.number("totss"), 5, 1)
                + " %)\n\nAvailable components:\n\n");
        context.print(Str.labels(x.names()));
    }

    @Builtin(
            name = "fitted.kmeans",
            args = "object, method = c('centers', 'classes'), ~...",
            help = "Each row's cluster, or its centre.")
    static Value fitted(Context context, Lst fit, String method) {
        return method.equals("classes") ? fit.get("cluster") : context.rows(fit.get("centers"), fit.get("cluster"));
    }
}
