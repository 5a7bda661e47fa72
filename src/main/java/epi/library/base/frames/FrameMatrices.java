package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.arrays.Matrices;
import epi.library.base.vectors.Types;
import epi.value.Combining;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;

/** Data frames as matrices. */
final class FrameMatrices {
    private FrameMatrices() {}

    /** The columns with each matrix or frame among them spread out, as in {@code ci.lo} and {@code ci.hi}. */
    static Lst spread(Lst frame) {
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < frame.length(); j++) {
            Vector column = frame.get(j).asVector();
            if (column.isFrame() || column.isMatrix()) {
                Lst inner = column.isFrame() ? spread((Lst) column) : Frames.columns(column);
                for (int k = 0; k < inner.length(); k++) {
                    columns.add(
                            frame.name(j)
                                    + (inner.length() == 1
                                            ? ""
                                            : "."
                                                    + (inner.name(k).isEmpty()
                                                            ? Integer.toString(k + 1)
                                                            : inner.name(k))),
                            inner.get(k));
                }
            } else {
                columns.add(frame.name(j), column);
            }
        }
        return columns.build();
    }

    /** {@code forced} is TRUE or FALSE to keep or drop the row names, and NA to keep all but automatic ones. */
    private static Vector matrixOf(Lst frame, Lst columns, Vector forced) {
        boolean named = forced.isNa(0) ? !Frames.hasAutomaticRowNames(frame) : forced.logicals()[0] == 1;
        String[] rows = named ? Frames.rowLabels(frame).data() : null;
        return Combining.flatten(
                        Lst.of(Lgl.ofCodes(new int[0]), Combining.flatten(columns, false, false)), false, false)
                .asMatrix(frame.nrow(), columns.length(), rows, columns.names());
    }

    static Vector asMatrix(Context context, Lst x) {
        return toMatrix(context, x, Lgl.NA);
    }

    @Builtin(
            name = "as.matrix.data.frame",
            args = "x, rownames.force = NA, ~...",
            help = "A data frame as a matrix: of text, unless every column is numeric or logical.")
    static Vector toMatrix(Context context, Lst x, Vector forced) {
        Lst columns = spread(x);
        boolean text = Items.any(
                columns.data(),
                column -> !Types.isNumeric(column) && !(column instanceof Lgl || column instanceof Lst));
        return matrixOf(
                x,
                !text
                        ? columns
                        : columns.map(column -> {
                            String[] texts = column.isNumeric()
                                    ? context.invoke("format", column).strings()
                                    : context.strings(column);
                            return Str.tabulate(
                                    texts.length, i -> column.asVector().isNa(i) ? null : texts[i]);
                        }),
                forced);
    }

    @Builtin(
            name = "data.matrix",
            args = "frame, rownames.force = NA",
            help = "A data frame as a matrix of numbers, with codes for factors and text.")
    static Value numericMatrix(Context context, Vector frame, Vector forced) {
        return !frame.isFrame()
                ? Matrices.asMatrix(context, frame)
                : matrixOf(
                        (Lst) frame,
                        spread((Lst) frame)
                                .map(column -> column instanceof Str
                                        ? context.factor(column)
                                        : column instanceof Lgl flags ? flags.as(Type.INTEGER) : column),
                        forced);
    }
}
