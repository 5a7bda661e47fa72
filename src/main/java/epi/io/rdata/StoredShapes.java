package epi.io.rdata;

import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks that a vector from a file keeps the promises that the interpreter relies on. A malformed factor or data
 * frame passes, since a script can make one and save it. */
final class StoredShapes {
    private StoredShapes() {}

    static boolean isSound(Vector x) {
        return isText(x.attr("names"), x.length()) && isText(x.attr("class"), -1) && hasSoundDimensions(x);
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
}
