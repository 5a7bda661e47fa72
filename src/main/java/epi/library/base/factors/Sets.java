package epi.library.base.factors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.arrays.Matrices;
import epi.library.base.vectors.Joining;
import epi.library.base.vectors.Types;
import epi.value.Arithmetic;
import epi.value.Attributes;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Distinct values, and matching one vector in another. */
public final class Sets {
    private Sets() {}

    /** Whether each element, or each row of a matrix or data frame, has occurred before. */
    private static Lgl repeats(Vector x, boolean fromLast) {
        List<Vector> columns = new ArrayList<>();
        addColumns(x, columns);
        int[] codes = Groups.ofRows(columns, x.nrow()).codes();
        boolean[] seen = new boolean[codes.length];
        int[] flags = new int[codes.length];
        for (int k = 0; k < codes.length; k++) {
            int i = fromLast ? codes.length - 1 - k : k;
            flags[i] = seen[codes[i]] ? 1 : 0;
            seen[codes[i]] = true;
        }
        return Lgl.ofCodes(flags);
    }

    private static void addColumns(Vector x, List<Vector> columns) {
        if (x.isFrame()) {
            for (Value column : x.elements()) addColumns(column.asVector(), columns);
        } else if (x.isMatrix()) {
            for (int j = 0; j < x.ncol(); j++) columns.add(Frames.column(x, j));
        } else {
            columns.add(x);
        }
    }

    @Builtin(
            name = "duplicated",
            args = "x, incomparables = FALSE, fromLast = FALSE, MARGIN = 1, ~nmax",
            generic = true,
            help = "Whether each element or row repeats an earlier one.")
    static Lgl duplicated(Context context, Vector x, Vector incomparables, boolean fromLast, int margin) {
        if (margin != 1 && (margin != 2 || !x.isMatrix()))
            throw new EpiError("'MARGIN' must be 1, or 2 for the columns of a matrix");
        if (x.attrOrNull("dim").length() > 2)
            return repeats(x.bare().withDim(x.nrow(), x.length() / Math.max(1, x.nrow())), fromLast);
        Lgl repeats = repeats(margin == 2 ? Matrices.transpose(context, x).asVector() : x, fromLast);
        if (incomparables.isFalse()) return repeats;
        if (x.isFrame() || x.isMatrix()) throw new EpiError("argument 'incomparables != FALSE' is not used (yet)");
        Lgl exempt = among(context, x, incomparables);
        return Lgl.tabulate(x.length(), i -> repeats.isTrue(i) && !exempt.isTrue(i));
    }

    @Builtin(
            name = "anyDuplicated",
            args = "x, incomparables = FALSE, fromLast = FALSE, MARGIN = 1",
            generic = true,
            help = "The position of the first repeated element or row, or 0.")
    static int anyDuplicated(Context context, Vector x, Vector incomparables, boolean fromLast, int margin) {
        Lgl repeats = duplicated(context, x, incomparables, fromLast, margin);
        int[] found = Positions.where(repeats.length(), repeats::isTrue);
        return found.length == 0 ? 0 : found[fromLast ? found.length - 1 : 0] + 1;
    }

    static int firstRepeat(Vector x) {
        return Positions.where(x.length(), repeats(x, false)::isTrue)[0] + 1;
    }

    @Builtin(
            name = "unique",
            args = "x, incomparables = FALSE, fromLast = FALSE, MARGIN = 1, ~nmax",
            generic = true,
            help = "The distinct elements or rows, in order of appearance.")
    static Value unique(Context context, Vector x, Vector incomparables, boolean fromLast, int margin) {
        Lgl repeats = duplicated(context, x, incomparables, fromLast, margin);
        if (margin == 1 && x.attrOrNull("dim").length() <= 2) return without(x, repeats);
        Value[] indices = new Value[x.attrOrNull("dim").length()];
        Arrays.fill(indices, Symbol.MISSING);
        indices[margin - 1] = Arithmetic.not(repeats);
        return Indexing.subset(x, indices, false);
    }

    public static Vector distinct(Vector x) {
        return without(x, repeats(x, false));
    }

    private static Vector without(Vector x, Lgl repeats) {
        int[] kept = Positions.where(repeats.length(), i -> !repeats.isTrue(i));
        if (x.isFrame() || x.isMatrix()) return Frames.rowsOf(x, kept);
        return x.select(kept)
                .withAttributes(
                        x.isFactor() || x.inherits("Date") || x.inherits("POSIXct") || x.inherits("difftime")
                                ? x.attributes().only("levels", "class", "tzone", "units")
                                : Attributes.NONE);
    }

    private static int[] positions(Context context, Value x, Value table) {
        if (!(x instanceof Vector || x instanceof Symbol) || !(table instanceof Vector)) {
            throw new EpiError("'match' requires vector arguments");
        }
        boolean asText = x instanceof Lst
                || table instanceof Lst
                || x instanceof Symbol
                || (x instanceof Str && table.isObject())
                || (table instanceof Str && x.isObject() && !x.isFactor());
        if (x.isFactor() && !x.asVector().anyNa()) {
            return Positions.pick(
                    positions(context, Str.of(Factors.levels(x)), table), Factors.positions(x.asVector()));
        }
        return asText
                ? Groups.match(context.strings(x), context.strings(table))
                : Groups.match(x.asVector(), table.asVector());
    }

    @Builtin(
            name = "match",
            args = "x, table, nomatch = NA_integer_, incomparables = NULL",
            help = "The position of each value's first match in a table.")
    static Value match(Context context, Value x, Value table, Vector nomatch, @Nullable Value incomparables) {
        int[] positions = positions(context, x, table);
        int[] barred =
                incomparables == null || incomparables == Lgl.FALSE ? null : positions(context, x, incomparables);
        int absent = nomatch.ints()[0];
        return Int.tabulate(
                positions.length,
                i -> positions[i] < 0 || (barred != null && barred[i] >= 0) ? absent : positions[i] + 1);
    }

    @Builtin(name = "%in%", args = "x, table", help = "Whether each value is among those of a table.")
    public static Lgl among(Context context, Value x, Value table) {
        int[] positions = positions(context, x, table);
        return Lgl.tabulate(positions.length, i -> positions[i] >= 0);
    }

    @Builtin(name = "is.element", args = "el, set", help = "Whether each value is in a set.")
    static Value isElement(Context context, Value el, Value table) {
        return among(context, el, table);
    }

    /** An operand as a plain set, unless both are of one class. */
    private static Vector asSet(Context context, Vector x, Vector other) {
        return x.isObject() && !x.isFrame() && Arrays.equals(x.classes(), other.classes()) && x.dim() == null
                ? x
                : Types.asVector(context, x, "any").asVector();
    }

    @Builtin(name = "union", args = "x, y", help = "The distinct values that are in either vector.")
    static Value union(Context context, Vector x, Vector y) {
        return distinct(
                context.invoke("c", asSet(context, x, y), asSet(context, y, x)).asVector());
    }

    @Builtin(
            name = {"intersect", "setdiff"},
            args = "x, y",
            help = "The distinct values of x that are, or are not, in y.")
    static Value filter(Context context, Vector x, Vector y) {
        boolean wanted = context.name().equals("intersect");
        if (wanted && (x.isNull() || y.isNull())) return Null.VALUE;
        Vector distinct = distinct(asSet(context, x, y));
        Lgl found = among(context, distinct, y);
        Vector kept =
                Joining.take(context, distinct, Positions.where(distinct.length(), i -> found.isTrue(i) == wanted));
        return wanted ? context.invoke("c", kept, Joining.take(context, asSet(context, y, x), new int[0])) : kept;
    }

    @Builtin(name = "setequal", args = "x, y", help = "Whether two vectors have the same distinct values.")
    static boolean setEqual(Context context, Vector x, Vector y) {
        return IntStream.concat(Arrays.stream(positions(context, x, y)), Arrays.stream(positions(context, y, x)))
                .allMatch(at -> at >= 0);
    }
}
