package epi.library.base.arrays;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Joining;
import epi.library.base.vectors.Sequences;
import epi.library.base.vectors.Shapes;
import epi.library.support.ArrayShapes;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Calling a function along the margins of an array. */
public final class Margins {
    private Margins() {}

    /** The dimensions that a margin gives by number or by name, counted from zero. */
    public static int[] margins(Vector array, Vector margin) {
        int rank = array.isFrame() ? 2 : array.attrOrNull("dim").length();
        String[] names = array.dimensionNames();
        int[] margins = Subscripts.resolve(margin, rank, names == null ? null : Str.of(names));
        if (Vectors.any(margins, d -> d < 0 || d >= rank)) {
            throw new EpiError("'MARGIN' does not match dim(X)\nThe array has " + rank + " dimension"
                    + (rank == 1 ? "" : "s") + (names == null ? "" : ": " + Names.listed(names)));
        }
        return margins;
    }

    @Builtin(
            name = "apply",
            args = "X, MARGIN, FUN, ..., simplify = TRUE",
            help = "The results of a function on each row (1) or column (2), or on other margins of an array.")
    public static Vector apply(
            Context context, Vector given, Vector margin, Function fun, Dots dots, boolean simplify) {
        Vector x = given.isFrame() ? context.invoke("as.matrix", given).asVector() : given;
        int[] dim = x.dim();
        if (dim == null) {
            throw new EpiError("dim(X) must have a positive length\nX is " + x.describe()
                    + ": use sapply() on a vector, or drop = FALSE to keep one column a matrix");
        }
        int[] outer = margins(x, margin);
        int[] inner = Positions.except(dim.length, outer);
        int size = Positions.product(Positions.pick(dim, inner));
        Vector arranged = x.select(Positions.permuted(dim, Positions.concat(inner, outer)));
        Lst results = Lst.tabulate(Positions.product(Positions.pick(dim, outer)), k -> {
            Vector slice = arranged.slice(k * size, (k + 1) * size);
            return context.invoke(
                    fun,
                    Dots.of(inner.length == 0 ? slice : ArrayShapes.shaped(slice, x, inner))
                            .and(dots));
        });
        if (results.length() == 0) return x.slice(0, 0);
        Value first = results.get(0);
        if (!simplify
                || !(first.isAtomic() || first.isNull())
                || Items.any(results.data(), result -> result.length() != first.length())) {
            return ArrayShapes.shaped(results, x, outer);
        }
        Vector joined = Joining.unlist(results, false, false).asVector();
        Vector all = joined.isFactor() && (first.length() > 1 || outer.length > 1) ? Str.of(joined.strings()) : joined;
        if (first.length() <= 1) return first.length() == 0 ? all : ArrayShapes.shaped(all, x, outer);
        String[] names = first.asVector().names();
        boolean sameNames = Items.all(
                results.data(), result -> Arrays.equals(result.asVector().names(), names));
        String[] titles = x.dimensionNames();
        String title = titles != null
                        && inner.length == 1
                        && (names == null || !sameNames ? 0 : names.length)
                                == Str.labels(x.dimnames(inner[0])).length()
                ? titles[inner[0]]
                : "";
        Lst labels = Lst.builder()
                .add(title, sameNames ? Str.labels(names) : null)
                .addAll(
                        x.attr("dimnames") instanceof Lst known
                                ? known.pick(outer)
                                : (Lst) Type.LIST.missing(outer.length))
                .build();
        return Shapes.setDimnames(
                context,
                all.withDim(Positions.concat(new int[] {first.length()}, Positions.pick(dim, outer))),
                titles != null && labels.names() == null
                        ? labels.withNames(Str.of("").recycled(labels.length()).strings())
                        : labels);
    }

    @Builtin(
            name = "sweep",
            args = "x, MARGIN, STATS, FUN = \"-\", check.margin = TRUE, ...",
            help = "Subtracts, or otherwise combines, a value for each row or column.")
    static Value sweep(Context context, Vector x, Vector margin, Vector stats, Function fun, boolean check, Dots dots) {
        if (Shapes.dim(x).isNull()) throw new EpiError("'x' must be an array or a data frame");
        int[] dim = Shapes.dim(x).ints();
        int[] outer = margins(x, margin);
        int cells = Positions.product(Positions.pick(dim, outer));
        if (check && stats.length() > 0 && cells % stats.length() != 0) {
            context.warn(
                    "STATS does not recycle exactly across MARGIN\nIt has " + stats.length() + " values for " + cells);
        }
        int[] source = Positions.permuted(dim, Positions.concat(outer, Positions.except(dim.length, outer)));
        int[] spread = new int[source.length];
        for (int k = 0; k < source.length; k++) spread[source[k]] = k % stats.length();
        return context.invoke(fun, Dots.of(x, stats.select(spread).withDim(dim)).and(dots));
    }

    @Builtin(
            name = {"outer", "%o%"},
            args = "X, Y, FUN = \"*\", ...",
            help = "The product, or another function, of each element of X with each of Y.")
    static Value outer(Context context, Vector x, Vector y, Function fun, Dots dots) {
        Value result = context.invoke(
                fun,
                Dots.of(
                                Sequences.rep(x.withNames((String[]) null), Int.of(y.length()), Double.NaN, 1),
                                Sequences.rep(y.withNames((String[]) null), Int.of(1), Double.NaN, x.length()))
                        .and(dots));
        Lst.Builder labels = Lst.builder();
        int[] dim = {};
        for (Vector side : List.of(x, y)) {
            Vector array = Matrices.asArray(side);
            dim = Positions.concat(dim, Objects.requireNonNull(array.dim()));
            labels.addAll(
                    array.attr("dimnames") instanceof Lst known
                            ? known
                            : (Lst) Type.LIST.missing(array.attrOrNull("dim").length()));
        }
        Vector cells =
                context.has("FUN") ? result.asVector() : result.asVector().as(Type.DOUBLE);
        return Shapes.setDimnames(context, Shapes.setDim(cells, Int.of(dim)), labels.build());
    }
}
