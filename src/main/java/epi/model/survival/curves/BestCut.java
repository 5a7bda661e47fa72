package epi.model.survival.curves;

import epi.math.linear.Vectors;
import java.util.Arrays;

/** The cut of a marker with the greatest standardised log-rank statistic (Lausen and Schumacher, 1992; Hothorn and Lausen, 2003). */
public record BestCut(double cut, double statistic) {
    /** Each side keeps about {@code least} of the records, or more. */
    public static BestCut of(double[] time, double[] event, double[] marker, double least) {
        int n = time.length;
        double[] scores = scores(time, event);
        double mean = Arrays.stream(scores).average().orElse(0);
        double squares = Arrays.stream(scores)
                .map(score -> (score - mean) * (score - mean))
                .sum();
        int[] order = order(marker);
        BestCut best = null;
        double sum = 0;
        for (int m = 1; m < n; m++) {
            sum += scores[order[m - 1]] - mean;
            if (marker[order[m - 1]] == marker[order[m]]
                    || m < Math.floor(n * least)
                    || m > Math.floor(n * (1 - least))) continue;
            double statistic = Math.abs(sum) / Math.sqrt(squares * m * (n - m) / n / (n - 1));
            if (best == null || statistic > best.statistic) best = new BestCut(marker[order[m - 1]], statistic);
        }
        if (best == null || !(squares > 0))
            throw new IllegalArgumentException(
                    "no cut leaves 'minprop' of the records on each side, or there is no event");
        return best;
    }

    private static int[] order(double[] x) {
        return Vectors.order(x.length, i -> x[i]);
    }

    /** The event less the hazard so far. Tied times all take their highest rank. */
    private static double[] scores(double[] time, double[] event) {
        int n = time.length;
        int[] order = order(time);
        double[] scores = new double[n];
        double hazard = 0;
        int from = 0;
        while (from < n) {
            int to = from;
            double events = 0;
            while (to < n && time[order[to]] == time[order[from]]) events += event[order[to++]];
            hazard += events / (n - to + 1);
            for (; from < to; from++) scores[order[from]] = event[order[from]] - hazard;
        }
        return scores;
    }
}
