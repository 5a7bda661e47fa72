package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Operators;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Selecting rows and columns of a data frame. */
final class FrameIndexing {
    private FrameIndexing() {}

    @Builtin(
            name = "[.data.frame",
            args = "x, ..., drop",
            help = "Rows and columns of a data frame; a single column becomes a vector unless drop = FALSE.")
    static Value subset(Context context, Lst x, Dots dots, @Nullable Boolean drop) {
        Value[] indices = Operators.indices(dots);
        if (indices.length > 2) {
            throw new EpiError(
                    "incorrect number of dimensions\nA data frame takes rows and columns: is there a comma too many?");
        }
        if (indices.length == 0) return x;
        if (indices.length == 1 && indices[0].isMatrix()) {
            return Indexing.subset(FrameMatrices.asMatrix(context, x), indices, true);
        }
        Lst part = columns(x, indices[indices.length - 1], indices.length == 1);
        if (indices.length == 1) return classLast(part);
        int[] rows = indices[0] == Symbol.MISSING ? null : rows(x, indices[0]);
        if (rows != null
                && indices[0] instanceof Lgl mask
                && mask.anyNa()
                && part.length() > 1
                && context.call().place() != null) {
            context.note(
                    "the condition is NA for some rows, and each gives a row of NAs. subset() and which() leave them out.");
        }
        if (part.length() == 1 && (drop != null ? drop : indices[1] != Symbol.MISSING || x.length() == 1)) {
            return rows == null ? part.get(0) : Frames.rowsOf(part.get(0).asVector(), rows);
        }
        Lst result = rows == null ? part : classLast(Frames.rows(part, rows));
        return Boolean.TRUE.equals(drop) && result.nrow() == 1 ? Lst.of(result.data(), result.names()) : result;
    }

    /** The order of the attributes shows in dput. */
    private static Lst classLast(Lst frame) {
        return frame.withAttributes(frame.attributes().without("class").with("class", frame.attr("class")));
    }

    static Lst columns(Lst x, Value index, boolean alone) {
        if (index == Symbol.MISSING) return x;
        int[] positions = Subscripts.resolve(index, x.length(), x.namesVector());
        for (int k = 0; k < positions.length; k++) {
            if (positions[k] < 0 || positions[k] >= x.length()) {
                throw new EpiError("undefined columns selected"
                        + (index instanceof Str names
                                ? "\nThere is no column '" + names.text(k) + "'"
                                        + Names.suggestion(names.text(k), Arrays.asList(columnNames(x)))
                                : "\nThere are " + x.length() + " columns"
                                        + (alone
                                                ? ". To select rows, put a comma after the condition: d[rows, ]"
                                                : "")));
            }
        }
        return x.select(positions)
                .withAttributes(x.attributes().only("names", "class", "row.names"))
                .withNames(Names.unique(Positions.pick(columnNames(x), positions), "."));
    }

    static String[] columnNames(Lst frame) {
        return frame.labels();
    }

    /** Rows by number, condition or name; a name may be abbreviated. */
    static int[] rows(Lst x, Value index) {
        int[] rows = Subscripts.resolve(index, x.nrow(), index instanceof Str ? Frames.rowLabels(x) : null);
        for (int k = 0; index instanceof Str && k < rows.length; k++) {
            if (rows[k] < 0) {
                rows[k] = Names.partialMatch(
                        ((Str) index).text(k), Frames.rowLabels(x).data());
            }
        }
        return rows;
    }

    @Builtin(name = "[[.data.frame", args = "x, ..., exact = TRUE", help = "One column of a data frame, or one cell.")
    static Value element(Context context, Lst x, Dots dots, boolean exact) {
        Value[] indices = Operators.indices(dots);
        if (indices.length != 2) return Indexing.element(x, indices, exact);
        return context.invoke(
                "[[",
                Indexing.element(x, new Value[] {indices[1]}, exact),
                indices[0] instanceof Str ? Int.fromPositions(rows(x, indices[0])) : indices[0]);
    }
}
