package epi.value;

import java.util.Objects;

/** {@code [}, {@code [[} and {@code $} without S3 dispatch. */
public final class Indexing {
    private Indexing() {}

    /** {@code x[...]}, where an empty index is {@link Symbol#MISSING}. */
    public static Value subset(Value x, Value[] indices, boolean drop) {
        if (x instanceof Call call) {
            Call part = Call.fromList((Lst) subset(call.toList(), indices, drop));
            return call.inherits("formula") && part.functionName().equals("~")
                    ? part.withAttributes(call.attributes().only("class", ".Environment"))
                    : part;
        }
        Vector vector = subsettable(x);
        if (vector.isNull() || indices.length == 0 || (indices.length == 1 && indices[0] == Symbol.MISSING)) return x;
        int[] dim = vector.dim();
        Vector result;
        if (indices.length == 1) {
            int[] positions = Subscripts.resolve(indices[0], vector);
            result = dim != null && dim.length == 1 && (positions.length > 1 || !drop)
                    ? block(vector, positions)
                    : named(vector, positions);
        } else if (drop && isOneColumn(vector, indices)) {
            int column = Subscripts.bounded(indices[1], vector, 1)[0];
            result = vector.slice(column * vector.nrow(), (column + 1) * vector.nrow())
                    .withAttr("names", vector.attr("dimnames") instanceof Lst labels ? labels.get(0) : null);
        } else {
            result = block(vector, along(vector, indices));
            result = drop ? drop(result) : result;
        }
        if (x.isFactor()) {
            return result.withAttributes(result.attributes().plus(x.attributes().only("contrasts", "levels", "class")));
        }
        return x.inherits("table") && result.dim() != null ? result.withClass("table") : result;
    }

    /** Whether this is {@code x[, j]} of a numeric matrix, which lies in one stretch. */
    private static boolean isOneColumn(Vector x, Value[] indices) {
        int[] dim = x.dim();
        if (!(x instanceof Dbl) || indices.length != 2 || indices[0] != Symbol.MISSING) return false;
        if (dim == null || dim.length != 2 || dim[0] < 2) return false;
        int[] columns = Subscripts.bounded(indices[1], x, 1);
        return columns.length == 1 && columns[0] >= 0;
    }

    static Vector subsettable(Value x) {
        if (x instanceof Vector vector) return vector;
        throw new EpiError("object of type '" + x.typeName() + "' is not subsettable");
    }

    static int[][] along(Vector array, Value[] indices) {
        int[] dim = array.dim();
        if (dim == null || dim.length != indices.length) {
            throw new EpiError("incorrect number of dimensions\n" + indices.length + " subscripts for "
                    + (dim == null ? array.describe() + ", which takes one" : "an array that has " + dim.length));
        }
        int[][] chosen = new int[dim.length][];
        for (int d = 0; d < dim.length; d++) chosen[d] = Subscripts.bounded(indices[d], array, d);
        return chosen;
    }

    /** The elements at these positions, with their names. */
    public static Vector named(Vector x, int[] positions) {
        Str names = x.namesVector();
        return x.select(positions).withAttr("names", names == null ? null : names.selectLazily(positions));
    }

    /** The part of an array at these positions on each dimension, with its labels. */
    public static Vector block(Vector array, int[]... chosen) {
        int[] extents = new int[chosen.length];
        for (int d = 0; d < extents.length; d++) extents[d] = chosen[d].length;
        Vector result = array.select(Positions.cells(Objects.requireNonNull(array.dim()), chosen))
                .withDim(extents);
        if (!(array.attr("dimnames") instanceof Lst labels)) return result;
        Value[] kept = new Value[extents.length];
        boolean any = labels.names() != null;
        for (int d = 0; d < kept.length; d++) {
            kept[d] = extents[d] > 0 && labels.get(d) instanceof Str text ? text.selectLazily(chosen[d]) : Null.VALUE;
            any |= !kept[d].isNull();
        }
        return any ? result.withAttr("dimnames", Lst.of(kept, labels.names())) : result;
    }

    /** Without the dimensions of extent one. */
    public static Vector drop(Vector array) {
        int[] dim = array.dim();
        if (dim == null) return array;
        int[] kept = Positions.where(dim.length, d -> dim[d] != 1);
        if (kept.length == dim.length) return array;
        Lst labels = array.attr("dimnames") instanceof Lst list ? list : (Lst) Type.LIST.missing(dim.length);
        int[] labelled = Positions.where(dim.length, d -> !labels.get(d).isNull() && (kept.length == 0 || dim[d] != 1));
        Vector flat = array.withAttributes(array.attributes().without("dim", "dimnames"));
        if (kept.length <= 1) return labelled.length == 1 ? flat.withAttr("names", labels.get(labelled[0])) : flat;
        return flat.withDim(Positions.pick(dim, kept))
                .withAttr("dimnames", labelled.length == 0 ? null : named(labels, kept));
    }

    /** {@code x[[...]]}. */
    public static Value element(Value x, Value[] indices, boolean exact) {
        if (x instanceof Env env && indices.length == 1 && indices[0] instanceof Str name && name.length() == 1) {
            return Null.or(env.get(name.text(0)));
        }
        Vector vector = x instanceof Call call ? call.toList() : subsettable(x);
        if (vector.isNull()) return vector;
        if (indices.length == 0) throw new EpiError("[[ ]] needs a subscript");
        if (indices.length == 1
                && indices[0].length() > 1
                && vector instanceof Lst
                && indices[0] instanceof Vector path) {
            Value inner = element(vector, new Value[] {path.element(0)}, exact);
            return element(inner, new Value[] {path.slice(1, path.length())}, exact);
        }
        int at = indices.length == 1 ? single(indices[0], vector, exact) : singleCell(vector, indices);
        if (at < 0 && vector instanceof Lst) return Null.VALUE;
        if (at < 0 && indices[0] instanceof Str name) {
            throw Subscripts.unknown("element", name.text(0), vector.names());
        }
        if (at >= vector.length()) {
            throw new EpiError("subscript out of bounds\nAsked for element " + (at + 1) + " of " + vector.length());
        }
        Value element = at < 0 ? vector.type().missing(1) : vector.element(at);
        return x.isFactor() ? element.withAttributes(x.attributes().only("levels", "class")) : element;
    }

    static int singleCell(Vector array, Value[] indices) {
        int[] cells = Positions.cells(
                array.dim() == null ? new int[0] : Objects.requireNonNull(array.dim()), along(array, indices));
        if (cells.length != 1) throw new EpiError("[[ ]] selects exactly one element, not " + cells.length);
        return cells[0];
    }

    static int single(Value index, Vector x, boolean exact) {
        if (index instanceof Symbol name && index != Symbol.MISSING) return single(Str.of(name.name()), x, exact);
        if (index.length() != 1 || index == Symbol.MISSING) {
            throw new EpiError(
                    "attempt to select " + (index.length() > 1 ? "more" : "less") + " than one element with [[ ]]");
        }
        String[] names = x.names();
        if (!exact && index instanceof Str name && names != null) return Names.partialMatch(name.text(0), names);
        int[] positions = Subscripts.resolve(
                index instanceof Lgl flag ? flag.as(Type.INTEGER) : index, x.length(), x.namesVector());
        if (positions.length != 1) {
            throw new EpiError(
                    "attempt to select " + (positions.length > 1 ? "more" : "less") + " than one element with [[ ]]");
        }
        return positions[0];
    }

    /** {@code x$name}, which on a list may be abbreviated. */
    public static Value field(Value x, String name) {
        if (x instanceof Env env) return Null.or(env.get(name));
        Vector vector = x instanceof Call call ? call.toList() : subsettable(x);
        if (vector.isAtomic()) {
            throw new EpiError("$ operator is invalid for atomic vectors\nThis is " + x.describe() + ", so use "
                    + (x.isMatrix() ? "[, \"" : "[\"") + name + "\"]");
        }
        String[] names = vector.names();
        int at = names == null ? -1 : Names.partialMatch(name, names);
        return at < 0 ? Null.VALUE : vector.element(at);
    }
}
