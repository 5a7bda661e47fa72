package epi.model.survival.curves;

import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import java.util.List;

/** Summaries of a survival curve that steps down at the given times. */
public record StepCurve(double[] time, double[] survival) {
    /** When the curve first reaches a level: the middle of the stretch if it is flat there, NaN if it never does. */
    public double crossing(double level, double tolerance, boolean flatEndCounts) {
        for (int k = 0; k < time.length; k++) {
            if (!(survival[k] < level + tolerance)) continue;
            if (survival[k] <= level - tolerance) return time[k];
            for (int next = k + 1; next < time.length; next++) {
                if (survival[next] < survival[k]) return (time[k] + time[next]) / 2;
            }
            return flatEndCounts ? (time[k] + time[time.length - 1]) / 2 : time[k];
        }
        return Double.NaN;
    }

    /** The area under the curve between two times, before the first step of which it has the initial value. */
    public double area(double initial, double from, double to) {
        double area = 0;
        double height = initial;
        double reached = from;
        for (int k = 0; k < time.length && time[k] <= to; k++) {
            area += height * (time[k] - reached);
            height = survival[k];
            reached = time[k];
        }
        return area + height * (to - reached);
    }

    /** The standard error of the mean restricted to a horizon. */
    public double areaError(double[] atRisk, double[] events, double horizon) {
        double variance = 0;
        double area = 0;
        double reached = horizon;
        for (int k = Linear.interval(time, horizon); k >= 0; k--) {
            area += survival[k] * (reached - time[k]);
            reached = time[k];
            if (atRisk[k] > events[k]) variance += area * area * events[k] / (atRisk[k] * (atRisk[k] - events[k]));
        }
        return Math.sqrt(variance);
    }

    /** Whether the curve, as a confidence limit can, comes back nearer to a level than where it first fell below it. */
    public boolean reboundsTowards(double level) {
        double[] below = Vectors.filter(survival, height -> height < level);
        return Vectors.any(below, height -> height > below[0]);
    }

    /** The mean height of some curves at each time, as direct adjustment takes it. Before its first step a curve has its first height. */
    public static double[] mean(List<StepCurve> curves, double[] times) {
        double[] mean = new double[times.length];
        for (StepCurve curve : curves) {
            for (int t = 0; t < times.length; t++)
                mean[t] += curve.survival[Math.max(0, Linear.interval(curve.time, times[t]))] / curves.size();
        }
        return mean;
    }
}
