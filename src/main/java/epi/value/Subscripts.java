package epi.value;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns an index into positions counted from zero, with -1 for NA. */
public final class Subscripts {
    private Subscripts() {}

    /** Positions in a vector. They may lie past its end; a name that is not there gives -1. */
    public static int[] resolve(Value index, int extent, @Nullable Str names) {
        if (index == Symbol.MISSING) return Positions.range(0, extent);
        if (index instanceof Lgl mask) return ofMask(mask.data(), extent);
        if (index instanceof Str wanted) return ofNames(wanted, names);
        if (index instanceof Int || index instanceof Dbl || index.isNull()) {
            return ofNumbers(index.asVector(), extent);
        }
        throw new EpiError("invalid subscript type '" + index.typeName()
                + "'\nAn index must be numbers, names or logicals, not " + index.describe());
    }

    /** Positions along one dimension of an array, all of which must exist. */
    public static int[] bounded(Value index, Vector array, int dimension) {
        int extent = Objects.requireNonNull(array.dim())[dimension];
        String what = dimension == 0 ? "row" : dimension == 1 ? "column" : "layer";
        if (index instanceof Lgl && index.length() > extent) {
            throw new EpiError("(subscript) logical subscript too long\n" + index.length() + " values for " + extent
                    + " " + what + "s");
        }
        String[] labels = index instanceof Str ? array.dimnames(dimension) : null;
        int[] positions = resolve(index, extent, labels == null ? null : Str.of(labels));
        for (int i = 0; i < positions.length; i++) {
            if (positions[i] >= extent) {
                throw new EpiError(
                        "subscript out of bounds\nAsked for " + what + " " + (positions[i] + 1) + " of " + extent);
            }
            if (positions[i] < 0 && index instanceof Str wanted) throw unknown(what, wanted.text(i), labels);
        }
        return positions;
    }

    /** The positions that subscripts pick, if all of them are already in x; otherwise null. */
    public static int @Nullable [] existing(Vector x, Value[] indices) {
        if (indices.length == 1 && indices[0] instanceof Lgl && indices[0].length() > x.length()) return null;
        int[] cells = indices.length == 1
                ? resolve(indices[0], x)
                : Positions.cells(Objects.requireNonNullElse(x.dim(), new int[0]), Indexing.along(x, indices));
        for (int cell : cells) {
            if (cell < 0 || cell >= x.length()) return null;
        }
        return cells;
    }

    static EpiError unknown(String what, String name, String @Nullable [] known) {
        return new EpiError("subscript out of bounds\nNo " + what + " is named '" + name + "'"
                + (known == null ? "" : Names.suggestion(name, Arrays.asList(known))));
    }

    /** Positions in x, where a matrix with a column for each dimension of x picks single cells. */
    static int[] resolve(Value index, Vector x) {
        int[] dim = x.dim();
        if (dim == null
                || !index.isMatrix()
                || index instanceof Lgl
                || !(index instanceof Vector matrix)
                || matrix.ncol() != dim.length) {
            return resolve(index, x.length(), index instanceof Str ? x.namesVector() : null);
        }
        int[] cells = new int[matrix.nrow()];
        int stride = 1;
        for (int d = 0; d < dim.length; d++) {
            Vector column = Frames.column(matrix, d);
            for (int i = 0; !(column instanceof Str) && i < cells.length; i++) {
                if (column.doubles()[i] < 1) throw new EpiError("a matrix subscript must hold positive numbers");
                column = column.as(Type.DOUBLE);
            }
            int[] along = bounded(column, x, d);
            for (int i = 0; i < cells.length; i++) {
                cells[i] = cells[i] < 0 || along[i] < 0 ? -1 : cells[i] + along[i] * stride;
            }
            stride *= dim[d];
        }
        return cells;
    }

    private static int[] ofMask(int[] mask, int extent) {
        int size = mask.length == 0 ? 0 : Math.max(extent, mask.length);
        int count = 0;
        for (int i = 0; i < size; i++) count += mask[i < mask.length ? i : i % mask.length] != 0 ? 1 : 0;
        int[] positions = new int[count];
        for (int i = 0, j = 0, k = 0; k < count; i++) {
            positions[k] = mask[j] == Na.INT ? -1 : i;
            k += mask[j] != 0 ? 1 : 0;
            if (++j == mask.length) j = 0;
        }
        return positions;
    }

    private static int[] ofNames(Str wanted, @Nullable Str names) {
        Str known = names == null ? Str.of() : names;
        int[] positions = wanted.length() == 1 ? new int[] {known.indexOf(wanted.get(0))} : Groups.match(wanted, known);
        for (int i = 0; i < positions.length; i++) {
            if (wanted.isNa(i) || wanted.text(i).isEmpty()) positions[i] = -1;
        }
        return positions;
    }

    private static int[] ofNumbers(Vector index, int extent) {
        // A number too large for a position still lies past the end, rather than being NA.
        int[] numbers = index instanceof Dbl given
                ? Int.tabulate(
                                given.length(),
                                i -> Double.isFinite(given.get(i))
                                        ? Math.max(-Integer.MAX_VALUE, (int) given.get(i))
                                        : Na.INT)
                        .data()
                : index.ints();
        int[] positions = new int[numbers.length];
        int count = 0;
        int negatives = 0;
        for (int number : numbers) {
            if (number != 0) positions[count++] = number == Na.INT ? -1 : Math.abs(number) - 1;
            if (number < 0 && number != Na.INT) negatives++;
        }
        if (negatives > 0 && negatives < count) {
            throw new EpiError("can't mix positive (or missing) and negative subscripts");
        }
        int[] given = count == positions.length ? positions : Arrays.copyOf(positions, count);
        return negatives > 0 ? Positions.except(extent, given) : given;
    }
}
