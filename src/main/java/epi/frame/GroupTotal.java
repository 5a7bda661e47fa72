package epi.frame;

import epi.math.CompensatedSum;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Na;
import epi.value.Type;
import epi.value.Vector;
import epi.value.Whole;
import org.jspecify.annotations.Nullable;

/** A summary of each group that takes one pass over a column of plain numbers, and gives what base R would for each. */
public enum GroupTotal {
    SUM,
    MEAN,
    MIN,
    MAX;

    /** One value for each group; null where base R has something to say, as of the minimum of no numbers. */
    public @Nullable Vector of(Vector x, Grouping groups, boolean dropMissing) {
        double[] numbers = x.doubles();
        int[] codes = groups.codes();
        int[] counts = new int[groups.count()];
        double[] result = this == SUM || this == MEAN
                ? totals(numbers, codes, counts, dropMissing)
                : extremes(numbers, codes, counts, dropMissing);
        boolean whole = x instanceof Whole && this != MEAN;
        for (int g = 0; g < result.length; g++) {
            if (counts[g] == 0 && (this == MIN || this == MAX)) return null;
            if (whole && Math.abs(result[g]) > Integer.MAX_VALUE) return null;
        }
        return Dbl.of(result).as(whole ? Type.INTEGER : Type.DOUBLE);
    }

    private double[] totals(double[] numbers, int[] codes, int[] counts, boolean dropMissing) {
        CompensatedSum.Several sums = new CompensatedSum.Several(counts.length);
        for (int i = 0; i < numbers.length; i++) {
            if (dropMissing && Double.isNaN(numbers[i])) continue;
            sums.add(codes[i], numbers[i]);
            counts[codes[i]]++;
        }
        return Vectors.of(
                counts.length,
                g -> this == SUM ? sums.get(g).value() : sums.get(g).over(counts[g]));
    }

    private double[] extremes(double[] numbers, int[] codes, int[] counts, boolean dropMissing) {
        double[] best = new double[counts.length];
        for (int i = 0; i < numbers.length; i++) {
            double x = numbers[i];
            int g = codes[i];
            if (dropMissing && Double.isNaN(x)) continue;
            // NA outranks NaN, and either outranks a number.
            if (counts[g]++ == 0 || (this == MIN ? x < best[g] : x > best[g]) || (Double.isNaN(x) && !Na.is(best[g]))) {
                best[g] = x;
            }
        }
        return best;
    }
}
