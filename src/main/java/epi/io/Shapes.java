package epi.io;

import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks that a vector from a file keeps the promises that its attributes make. */
final class Shapes {
    private Shapes() {}

    static boolean isSound(Vector x) {
        return isText(x.attr("names"), x.length())
                && isText(x.attr("class"), -1)
                && hasSoundDimensions(x)
                && hasSoundLevels(x)
                && hasSoundColumns(x);
    }

    private static boolean isText(@Nullable Value labels, int length) {
        return labels == null
                || labels.isNull()
                || (labels instanceof Str && (length < 0 || labels.length() == length));
    }

    private static boolean hasSoundDimensions(Vector x) {
        if (x.attr("dim") == null) return x.attr("dimnames") == null;
        if (!(x.attr("dim") instanceof Int dim) || Arrays.stream(dim.data()).anyMatch(extent -> extent < 0)) {
            return false;
        }
        if (Arrays.stream(dim.doubles()).reduce(1, (a, b) -> a * b) != x.length()) return false;
        return x.attr("dimnames") == null
                || (x.attr("dimnames") instanceof Lst labels
                        && labels.length() == dim.length()
                        && IntStream.range(0, dim.length()).allMatch(i -> isText(labels.get(i), dim.get(i))));
    }

    private static boolean hasSoundLevels(Vector x) {
        if (!x.inherits("factor")) return true;
        int levels = x.attrOrNull("levels").length();
        return x instanceof Int codes
                && Arrays.stream(codes.data()).allMatch(code -> code == Na.INT || (code >= 1 && code <= levels));
    }

    private static boolean hasSoundColumns(Vector x) {
        if (!x.inherits("data.frame")) return true;
        int rows = Frames.rowNames(x).length();
        return x instanceof Lst columns
                && Arrays.stream(columns.data())
                        .allMatch(column ->
                                column instanceof Vector vector && (vector.nrow() == rows || vector instanceof Lst));
    }
}
