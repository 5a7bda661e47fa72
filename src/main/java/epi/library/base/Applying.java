package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Lazy;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Calling a function on each element, row or column. */
public final class Applying {
    private static final Value ELEMENT = Call.of("[[", Symbol.of("X"), Symbol.of("i"));

    private Applying() {}

    private static Lst elements(Context context, Value x) {
        return x.isObject() ? context.invoke("as.list", x).asList() : Types.asList(context, x);
    }

    @Builtin(name = "lapply", args = "X, FUN, ...", help = "A list of the results of a function on each element.")
    public static Lst lapply(Context context, Value x, Function fun, Dots dots) {
        Vector items = x.isAtomic() && !x.isObject() ? x.asVector() : elements(context, x);
        return Lst.tabulate(
                        items.length(),
                        i -> context.invoke(
                                fun,
                                Dots.of(context.labelled(ELEMENT, items.element(i)))
                                        .and(dots)))
                .withAttr("names", items.namesVector());
    }

    private static Lst named(Lst results, Value x, boolean useNames) {
        return useNames && results.names() == null && x instanceof Str text ? results.withNames(text.data()) : results;
    }

    @Builtin(
            name = "sapply",
            args = "X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE",
            help = "The results of a function on each element, as a vector or matrix if they fit one.")
    static Value sapply(Context context, Value x, Function fun, Dots dots, Vector simplify, boolean useNames) {
        return simplified(named(lapply(context, x, fun, dots), x, useNames), simplify);
    }

    private static Value simplified(Lst results, Vector simplify) {
        return simplify instanceof Str
                ? simplify(results, true)
                : simplify.logicals()[0] == 1 ? simplify(results, false) : results;
    }

    @Builtin(
            name = "simplify2array",
            args = "x, higher = TRUE",
            help = "A list of results of equal length as a vector, matrix or array.")
    public static Vector simplify(Lst results, boolean higher) {
        int n = results.length();
        if (n == 0) return results;
        Value first = results.get(0);
        int size = first.length();
        if (size == 0 || Arrays.stream(results.data()).anyMatch(result -> result.length() != size)) return results;
        if (size == 1) return Joining.unlist(results, false, true).asVector();
        Vector all = Joining.unlist(results, false, false).asVector();
        if (all.length() != n * (long) size) return results;
        Vector cells = all.isFactor() ? Str.of(all.strings()) : all;
        int[] dim = first.dim();
        if (!higher || dim == null)
            return cells.asMatrix(size, n, first.asVector().names(), results.names());
        Lst inner = first.attr("dimnames") instanceof Lst labels ? labels : (Lst) Type.LIST.missing(dim.length);
        boolean labelled = first.attr("dimnames") != null || results.names() != null;
        return cells.withDim(Positions.concat(dim, n))
                .withAttr(
                        "dimnames",
                        labelled
                                ? Lst.builder()
                                        .addAll(inner)
                                        .add("", results.namesVector())
                                        .build()
                                : null);
    }

    @Builtin(
            name = "vapply",
            args = "X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE",
            help = "As sapply, but each result must be like a template.")
    static Value vapply(Context context, Value x, Function fun, Vector template, Dots dots, boolean useNames) {
        Lst results = named(lapply(context, x, fun, dots), x, useNames);
        for (int i = 0; i < results.length(); i++) {
            Vector result = results.get(i).asVector();
            String which = ",\n but FUN(X[[" + (i + 1) + "]]) result is ";
            if (result.length() != template.length()) {
                throw new EpiError("values must be length " + template.length() + which + "length " + result.length());
            }
            if (result.type() != template.type()
                    && (result.type().compareTo(template.type()) > 0
                            || template.type().compareTo(Type.DOUBLE) > 0)) {
                throw new EpiError("values must be type '" + template.typeName() + "'" + which + "type '"
                        + result.typeName() + "'");
            }
        }
        Vector all = Combining.flatten(results, false, false).as(template.type());
        String[] names = useNames ? results.names() : null;
        if (template.length() == 1) return all.withNames(names);
        if (template.dim() != null) return simplify(results.withNames(names), true);
        return all.asMatrix(
                template.length(),
                results.length(),
                !useNames
                        ? null
                        : template.names() != null || results.length() == 0
                                ? template.names()
                                : results.get(0).asVector().names(),
                names);
    }

    @Builtin(
            name = "mapply",
            args = "FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE",
            help = "The results of a function on the first elements of several vectors, then the second, and so on.")
    static Value mapply(Context context, Function fun, Dots dots, Lst moreArgs, Vector simplify, boolean useNames) {
        List<Lst> lists =
                Arrays.stream(dots.values()).map(x -> elements(context, x)).toList();
        int n = lists.stream().anyMatch(list -> list.length() == 0)
                ? 0
                : lists.stream().mapToInt(Lst::length).max().orElse(0);
        if (n > 0 && lists.stream().anyMatch(list -> n % list.length() != 0)) {
            context.warn("longer argument not a multiple of length of shorter");
        }
        Lst results = Lst.tabulate(
                n,
                i -> context.invoke(
                        fun,
                        new Dots(
                                        lists.stream()
                                                .map(list -> list.get(i % list.length()))
                                                .toArray(Value[]::new),
                                        dots.names())
                                .and(Dots.fromList(moreArgs))));
        String[] names = !useNames || n == 0
                ? null
                : named(lists.get(0), dots.get(0), true).names();
        return simplified(results.withNames(names == null ? null : Arrays.copyOf(names, n)), simplify);
    }

    @Builtin(name = "Map", args = "f, ...", help = "As mapply, but always a list.")
    static Value map(Context context, Function f, Dots dots) {
        return context.invoke("mapply", Dots.NONE.and("FUN", f).and(dots).and("SIMPLIFY", Lgl.FALSE));
    }

    @Builtin(
            name = "rapply",
            args = "object, f, classes = \"ANY\", deflt = NULL, how = c(\"unlist\", \"replace\", \"list\"), ...",
            help = "Applies a function throughout a nested list.")
    static Value rapply(Context context, Lst object, Function f, Str classes, Value otherwise, String how, Dots dots) {
        Lst results = object.map(x -> {
            if (x instanceof Lst || (x.isNull() && !how.equals("replace"))) {
                return rapply(context, x.asList(), f, classes, otherwise, how.equals("unlist") ? "list" : how, dots);
            }
            if (classes.indexOf("ANY") >= 0
                    || Arrays.stream(classes.data()).anyMatch(Arrays.asList(x.classes())::contains)) {
                return context.invoke(f, Dots.of(x).and(dots));
            }
            if (how.equals("replace")) return x;
            return otherwise;
        });
        return how.equals("replace")
                ? results
                : how.equals("list") ? Lst.of(results.data(), results.names()) : Joining.unlist(results, true, true);
    }

    @Builtin(
            name = "replicate",
            args = "n, expr, simplify = \"array\"",
            help = "The results of evaluating an expression n times, as in a simulation.")
    static Value replicate(Context context, int n, Lazy expr, Vector simplify) {
        return simplified(
                Lst.tabulate(Positions.size(n), i -> context.evalInFrame(expr.expr(), new Env(expr.env()))), simplify);
    }

    @Builtin(
            name = "Reduce",
            args = "f, x, init, right = FALSE, accumulate = FALSE, simplify = TRUE",
            help = "Combines the elements one by one with a function of two arguments.")
    static Value reduce(
            Context context,
            Function f,
            Value x,
            @Nullable Value init,
            boolean right,
            boolean accumulate,
            boolean simplify) {
        List<Value> items = new ArrayList<>(Arrays.asList(elements(context, x).data()));
        if (right) Collections.reverse(items);
        if (context.has("init")) items.add(0, Null.or(init));
        for (int i = 1; i < items.size(); i++) {
            Value sofar = context.labelled(Symbol.of("init"), items.get(i - 1));
            items.set(i, right ? context.invoke(f, items.get(i), sofar) : context.invoke(f, sofar, items.get(i)));
            if (!accumulate) items.set(i - 1, Null.VALUE);
        }
        if (!accumulate) return items.isEmpty() ? Null.VALUE : items.get(items.size() - 1);
        if (right) Collections.reverse(items);
        return simplify && !items.isEmpty() && items.stream().allMatch(item -> item.length() == 1)
                ? simplify(Lst.of(items), false)
                : Lst.of(items);
    }

    @Builtin(name = "Filter", args = "f, x", help = "The elements for which a function gives TRUE.")
    static Value filter(Context context, Function f, Vector x) {
        int[] flags =
                Combining.flatten(lapply(context, x, f, Dots.NONE), true, false).logicals();
        return Joining.take(context, x, Positions.where(flags.length, i -> flags[i] == 1));
    }

    @Builtin(
            name = {"Position", "Find"},
            args = "f, x, right = FALSE, nomatch",
            help = "The position of, or the element that is, the first for which a function gives TRUE.")
    static Value find(Context context, Function f, Value x, boolean right, @Nullable Value nomatch) {
        Lst items = elements(context, x);
        boolean position = context.name().equals("Position");
        for (int k = 0; k < items.length(); k++) {
            int i = right ? items.length() - 1 - k : k;
            if (context.invoke(f, items.get(i)) instanceof Vector answer
                    && answer.length() == 1
                    && answer.logicals()[0] == 1) {
                return position ? Int.of(i + 1) : items.get(i);
            }
        }
        return nomatch != null ? nomatch : position ? Int.of(Na.INT) : Null.VALUE;
    }

    /** The dimensions that a margin gives by number or by name, counted from zero. */
    public static int[] margins(Vector array, Vector margin) {
        int rank = array.isFrame() ? 2 : array.attrOrNull("dim").length();
        String[] names = array.dimensionNames();
        int[] margins = Subscripts.resolve(margin, rank, names == null ? null : Str.of(names));
        if (Arrays.stream(margins).anyMatch(d -> d < 0 || d >= rank)) {
            throw new EpiError("'MARGIN' does not match dim(X)\nThe array has " + rank + " dimension"
                    + (rank == 1 ? "" : "s") + (names == null ? "" : ": " + Names.listed(names)));
        }
        return margins;
    }

    /** Values, one for each cell of some dimensions of an array, with those dimensions' extents and labels. */
    static Vector shaped(Vector values, Vector array, int[] dimensions) {
        return dimensions.length == 1
                ? values.withAttr(
                        "names", array.attr("dimnames") instanceof Lst labels ? labels.get(dimensions[0]) : null)
                : asArray(values, array, dimensions);
    }

    /** As {@link #shaped}, but an array even if of one dimension. */
    public static Vector asArray(Vector values, Vector array, int[] dimensions) {
        Vector labels = array.attr("dimnames") instanceof Lst all ? Indexing.named(all, dimensions) : Null.VALUE;
        return values.withDim(Positions.pick(Objects.requireNonNull(array.dim()), dimensions))
                .withAttr(
                        "dimnames",
                        labels.names() == null
                                        && Arrays.stream(labels.elements()).allMatch(Value::isNull)
                                ? null
                                : labels);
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
                    Dots.of(inner.length == 0 ? slice : shaped(slice, x, inner)).and(dots));
        });
        if (results.length() == 0) return x.slice(0, 0);
        Value first = results.get(0);
        if (!simplify
                || !(first.isAtomic() || first.isNull())
                || Arrays.stream(results.data()).anyMatch(result -> result.length() != first.length())) {
            return shaped(results, x, outer);
        }
        Vector joined = Joining.unlist(results, false, false).asVector();
        Vector all = joined.isFactor() && (first.length() > 1 || outer.length > 1) ? Str.of(joined.strings()) : joined;
        if (first.length() <= 1) return first.length() == 0 ? all : shaped(all, x, outer);
        String[] names = first.asVector().names();
        boolean sameNames = Arrays.stream(results.data())
                .allMatch(result -> Arrays.equals(result.asVector().names(), names));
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
                                ? (Lst) Indexing.named(known, outer)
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
        int[] dim = Shapes.dim(x).asVector().ints();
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
