package epi.model.rates;

import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** One person's use of a drug: spells in order of time, over each of which an amount is taken evenly. */
public record DrugUse(double[] starts, double[] ends, double[] amounts) {
    private static final double ROUNDING = 1e-9;

    /** Each purchase lasts so long, or until the next. */
    public static DrugUse untilNext(double[] dates, double[] amounts, double[] lasting) {
        return new DrugUse(
                dates,
                Vectors.of(
                        dates.length,
                        k -> Math.min(
                                dates[k] + lasting[k], k + 1 < dates.length ? dates[k + 1] : Double.POSITIVE_INFINITY)),
                amounts);
    }

    /** Each purchase is begun when the one before is used up, but after no longer a delay than given; what is cut short may be lost. */
    public static DrugUse stacked(
            double[] dates, double[] amounts, double[] lasting, double longestDelay, boolean loseRest) {
        double[] starts = dates.clone();
        for (int k = 1; k < dates.length; k++) {
            starts[k] = Math.max(dates[k], Math.min(starts[k - 1] + lasting[k - 1], dates[k] + longestDelay));
        }
        DrugUse use = untilNext(starts, amounts, lasting);
        return loseRest
                ? new DrugUse(
                        starts,
                        use.ends,
                        Vectors.of(
                                dates.length,
                                k -> lasting[k] > 0 ? amounts[k] * (use.ends[k] - starts[k]) / lasting[k] : 0))
                : use;
    }

    /** The dates at which a spell starts or ends. */
    public DoubleStream changes() {
        return DoubleStream.concat(Arrays.stream(starts), Arrays.stream(ends));
    }

    /** Just after a time. */
    public boolean isOn(double time) {
        return Vectors.any(starts.length, k -> starts[k] <= time + ROUNDING && time + ROUNDING < ends[k]);
    }

    public double sinceFirst(double time) {
        return starts.length == 0 ? 0 : Math.max(0, time - starts[0]);
    }

    private double used(int k, double time) {
        return Math.max(0, Math.min(time, ends[k]) - starts[k]);
    }

    public double timeOn(double time) {
        return Vectors.sum(starts.length, k -> used(k, time));
    }

    public double dose(double time) {
        return Vectors.sum(
                starts.length,
                k -> time >= ends[k]
                        ? amounts[k]
                        : time <= starts[k] ? 0 : amounts[k] * used(k, time) / (ends[k] - starts[k]));
    }

    /** When the drug was last stopped; NaN if it has not been. */
    public double lastStop(double time) {
        return Vectors.max(Vectors.filter(ends, end -> end <= time + ROUNDING && !isOn(end)), Double.NaN);
    }
}
