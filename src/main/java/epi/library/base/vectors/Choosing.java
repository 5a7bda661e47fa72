package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.math.linear.Vectors;
import epi.value.Arithmetic;
import epi.value.Attributes;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** Choosing elements by conditions. */
final class Choosing {
    private static final double RELATIVE_TIE = 1e-5;

    private Choosing() {}

    @Builtin(
            name = "ifelse",
            args = "test, yes, no",
            help = "For each element, one value where a condition holds and another where it does not.")
    static Value ifelse(Context context, Vector test, Lazy yes, Lazy no) {
        int[] flags = test.logicals();
        Vector chosen = branch(context, flags, 1, yes);
        Vector other = branch(context, flags, 0, no);
        int[] positions = new int[flags.length];
        int yesLength = chosen.length();
        int noLength = other.length();
        for (int i = 0; i < flags.length; i++) {
            positions[i] = switch (flags[i]) {
                case 1 -> i < yesLength ? i : i % yesLength;
                case 0 -> yesLength + (i < noLength ? i : i % noLength);
                default -> -1;
            };
        }
        return Combining.concat(Lgl.ofCodes(new int[0]), chosen, other)
                .select(positions)
                .withAttributes(test.isFactor() ? Attributes.NONE : test.attributes());
    }

    /** A branch is evaluated only if some element takes it. */
    private static Vector branch(Context context, int[] flags, int wanted, Lazy branch) {
        for (int flag : flags) {
            if (flag == wanted) {
                Vector values = branch.value().asVector();
                if (values.isNull()) throw new EpiError("replacement has length zero");
                if (values.isFactor() || values.inherits("Date")) {
                    context.note("ifelse() drops the class of "
                            + (values.isFactor()
                                    ? "a factor and gives its codes. Use as.character() on it first."
                                    : "a date and gives its number of days. as.Date() restores it."));
                }
                return values.length() == 0 ? values.type().missing(1) : values;
            }
        }
        return Null.VALUE;
    }

    @Builtin(
            name = "which",
            args = "x, arr.ind = FALSE, useNames = TRUE",
            help = "The positions at which a condition holds.")
    static Value which(Value x, boolean arrayIndices, boolean useNames) {
        if (!(x instanceof Lgl flags)) throw new EpiError("argument to 'which' is not logical");
        int[] positions = Positions.where(flags.length(), flags::isTrue);
        int[] dim = x.dim();
        if (arrayIndices && dim != null) {
            return arrayIndices(
                    Int.fromPositions(positions).data(),
                    dim,
                    x.attrOrNull("dimnames").asList(),
                    useNames);
        }
        Str names = useNames ? flags.namesVector() : null;
        return Int.fromPositions(positions).withAttr("names", names == null ? null : names.select(positions));
    }

    @Builtin(
            name = "arrayInd",
            args = "ind, .dim, .dimnames = NULL, useNames = FALSE",
            help = "The row, column and so on of positions in an array.")
    static Value arrayIndices(int[] cells, int[] dim, Lst dimnames, boolean useNames) {
        int n = cells.length;
        Int indices = Int.tabulate(
                n * dim.length,
                k -> (cells[k % n] - 1) / Positions.product(Arrays.copyOf(dim, k / n)) % dim[k / n] + 1);
        String[] rows = dimnames.length() > 0 && dimnames.get(0) instanceof Str labels
                ? labels.select(Positions.of(n, i -> indices.get(i) - 1)).data()
                : null;
        String[] columns;
        if (dimnames.names() != null && !String.join("", dimnames.names()).isEmpty()) {
            columns = dimnames.names();
        } else if (dim.length == 2) {
            columns = new String[] {"row", "col"};
        } else {
            columns = Str.array(dim.length, d -> "dim" + (d + 1));
        }
        return indices.asMatrix(n, dim.length, useNames ? rows : null, useNames ? columns : null);
    }

    @Builtin(
            name = {"which.min", "which.max"},
            args = "x",
            help = "The position of the first least or greatest value.")
    static Value whichExtreme(Context context, Vector x) {
        double[] numbers = Coercion.to(Type.DOUBLE, x, context).doubles();
        int sign = context.name().equals("which.max") ? 1 : -1;
        int best = -1;
        for (int i = 0; i < numbers.length; i++) {
            if (!Double.isNaN(numbers[i]) && (best < 0 || sign * numbers[i] > sign * numbers[best])) best = i;
        }
        return best < 0 ? Int.of() : Int.of(best + 1).withNames(x.names() == null ? null : new String[] {x.name(best)});
    }

    @Builtin(
            name = {"pmin", "pmax"},
            args = "..., na.rm = FALSE",
            help = "Element by element, the least or greatest of several vectors.")
    static Value parallelExtreme(Context context, Dots dots, boolean naRm) {
        if (dots.size() == 0) throw new EpiError("no arguments");
        boolean greatest = context.name().equals("pmax");
        Vector first = dots.get(0).asVector();
        if (first.isFrame()) return ((Lst) first).map(column -> parallelExtreme(context, dots.with(0, column), naRm));
        Vector best = first.bare();
        for (int k = 1; k < dots.size(); k++) {
            Vector next = dots.get(k).asVector();
            if (Items.any(List.of("Date", "POSIXct", "difftime", "ordered"), first::inherits)) {
                // Assigning puts text, other levels, and times of another kind or unit, on the scale of the first.
                Value none = context.invoke("[", first, Int.of(0));
                next = context.invoke(
                                "[<-",
                                Dots.of(none, Int.fromPositions(Positions.range(0, next.length())))
                                        .and("value", next))
                        .asVector();
            }
            int n = Positions.recycled(best.length(), next.length());
            if (n > 0 && (n % best.length() != 0 || n % next.length() != 0)) {
                context.warn("an argument will be fractionally recycled");
            }
            best = better(best.recycled(n), next.recycled(n), greatest, naRm, context);
        }
        return best.length() == first.length()
                ? best.withAttributes(first.attributes())
                : best.withAttributes(first.attributes().withoutShape());
    }

    private static Vector better(Vector a, Vector b, boolean greatest, boolean naRm, Context context) {
        int n = a.length();
        int[] beats = Arithmetic.apply(greatest ? Operator.GREATER : Operator.LESS, b, a, context)
                .ints();
        int[] positions = new int[n];
        for (int i = 0; i < n; i++) {
            positions[i] = beats[i] == 1 || (beats[i] == Na.INT && (naRm ? a.isNa(i) : !a.isNa(i))) ? n + i : i;
        }
        return Combining.concat(a, b, Int.of()).select(positions);
    }

    @Builtin(
            name = "max.col",
            args = "m, ties.method = c(\"random\", \"first\", \"last\")",
            help = "The column of the greatest value in each row.")
    static Value maxColumn(Context context, Value m, String ties) {
        Vector matrix = context.invoke("as.matrix", m).asVector();
        double[] numbers = matrix.doubles();
        int rows = matrix.nrow();
        return Int.tabulate(rows, i -> {
            double greatest = Vectors.max(Vectors.of(matrix.ncol(), j -> numbers[i + j * rows]), Double.NaN);
            int[] best = Positions.where(matrix.ncol(), j -> numbers[i + j * rows] == greatest);
            if (best.length > 0 && ties.equals("random"))
                return 1 + atRandom(context, Vectors.of(matrix.ncol(), j -> numbers[i + j * rows]));
            return best.length == 0 ? Na.INT : 1 + best[ties.equals("last") ? best.length - 1 : 0];
        });
    }

    /** The position of the greatest value, with an equal chance for each that is within a tolerance of it. */
    private static int atRandom(Context context, double[] row) {
        double tolerance = RELATIVE_TIE * Vectors.maxAbs(Vectors.filter(row, Double::isFinite));
        double greatest = row[0];
        int best = 0;
        int tied = 1;
        for (int j = 1; j < row.length; j++) {
            if (row[j] > greatest + tolerance) {
                greatest = row[j];
                best = j;
                tied = 1;
            } else if (row[j] >= greatest - tolerance
                    && ++tied * context.invoke("runif", Int.of(1)).doubles()[0] < 1) {
                best = j;
            }
        }
        return best;
    }
}
