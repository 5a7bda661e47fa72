package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Text that is nearly the same, by the number of characters inserted, deleted or replaced. */
final class NearMatching {
    private NearMatching() {}

    /** Levenshtein's distance; if partial, to the nearest stretch of the text. */
    private static int distance(String pattern, String text, boolean partial, boolean ignoreCase) {
        int[] wanted = codes(pattern, ignoreCase);
        int[] costs = Positions.range(0, wanted.length + 1);
        int least = wanted.length;
        for (int character : codes(text, ignoreCase)) {
            int diagonal = costs[0];
            if (!partial) costs[0]++;
            for (int i = 1; i <= wanted.length; i++) {
                int replaced = diagonal + (wanted[i - 1] == character ? 0 : 1);
                diagonal = costs[i];
                costs[i] = Math.min(replaced, Math.min(costs[i], costs[i - 1]) + 1);
            }
            least = Math.min(least, costs[wanted.length]);
        }
        return partial ? least : costs[wanted.length];
    }

    private static int[] codes(String text, boolean ignoreCase) {
        return (ignoreCase ? text.toLowerCase(Locale.ROOT) : text).codePoints().toArray();
    }

    @Builtin(
            name = "adist",
            args =
                    "x, y = NULL, !costs = NULL, !counts = FALSE, !fixed = TRUE, partial = FALSE, ignore.case = FALSE, ~useBytes",
            help = "The number of edits from each string to each other.")
    static Value distances(Context context, Vector x, @Nullable Vector given, boolean partial, boolean ignoreCase) {
        Vector y = given != null ? given : x;
        String[] from = context.strings(x);
        String[] to = context.strings(y);
        return Dbl.tabulate(Positions.product(from.length, to.length), k -> {
                    String pattern = from[k % from.length];
                    String text = to[k / from.length];
                    return pattern == null || text == null ? Na.DOUBLE : distance(pattern, text, partial, ignoreCase);
                })
                .asMatrix(from.length, to.length, x.names(), y.names());
    }

    @Builtin(
            name = "agrepl",
            args = "pattern, x, max.distance = 0.1, !costs = NULL, ignore.case = FALSE, !fixed = TRUE, ~useBytes",
            help = "Whether each string has a stretch within so many edits, or such a share of them, of a pattern.")
    static Lgl matches(String pattern, String[] x, double allowed, boolean ignoreCase) {
        double most = allowed < 1 ? Math.ceil(allowed * pattern.codePointCount(0, pattern.length())) : allowed;
        return Lgl.tabulate(x.length, i -> x[i] != null && distance(pattern, x[i], true, ignoreCase) <= most);
    }

    @Builtin(
            name = "agrep",
            args =
                    "pattern, x, max.distance = 0.1, !costs = NULL, ignore.case = FALSE, value = FALSE, !fixed = TRUE, ~useBytes",
            help = "The positions of the strings that nearly match a pattern, or the strings.")
    static Value search(String pattern, String[] x, double allowed, boolean ignoreCase, boolean value) {
        int[] found = Positions.where(x.length, matches(pattern, x, allowed, ignoreCase)::isTrue);
        return value ? Str.of(x).select(found) : Int.fromPositions(found);
    }
}
