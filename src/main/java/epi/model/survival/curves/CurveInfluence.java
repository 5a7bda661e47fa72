package epi.model.survival.curves;

import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.RiskTable;
import java.util.function.IntToDoubleFunction;

/** A summary of a Kaplan-Meier curve of right-censored times, and its derivative in the weight of each record. */
public record CurveInfluence(double estimate, double[] influence) {
    public static CurveInfluence onHazard(FollowUp data, KaplanMeier curve, double time) {
        int last = Linear.interval(curve.table().time(), time);
        return new CurveInfluence(
                last < 0 ? 0 : curve.hazard()[last], throughHazard(data, curve.table(), last, k -> 1));
    }

    public static CurveInfluence onSurvival(FollowUp data, KaplanMeier curve, double time) {
        int last = Linear.interval(curve.table().time(), time);
        double survival = last < 0 ? 1 : curve.survival()[last];
        return new CurveInfluence(
                survival, throughHazard(data, curve.table(), last, k -> -survival * perSurvivor(curve.table(), k)));
    }

    /** For the mean restricted to a time. */
    public static CurveInfluence onMean(FollowUp data, KaplanMeier curve, double time) {
        double[] times = curve.table().time();
        int last = Linear.interval(times, time);
        double[] later = new double[last + 2];
        for (int k = last; k >= 0; k--)
            later[k] = later[k + 1] + curve.survival()[k] * ((k == last ? time : times[k + 1]) - times[k]);
        return new CurveInfluence(
                Math.min(time, times[0]) + later[0],
                throughHazard(data, curve.table(), last, k -> -later[k] * perSurvivor(curve.table(), k)));
    }

    private static double perSurvivor(RiskTable table, int k) {
        double left = table.atRisk()[k] - table.events()[k];
        return left > 0 ? table.atRisk()[k] / left : 0;
    }

    /** The chain rule, given the derivative in each step of the hazard up to the last. */
    private static double[] throughHazard(FollowUp data, RiskTable table, int last, IntToDoubleFunction derivative) {
        double[] perRecord = Vectors.of(last + 1, k -> derivative.applyAsDouble(k) / table.atRisk()[k]);
        double[] drift = new double[last + 2];
        for (int k = 0; k <= last; k++) drift[k + 1] = drift[k] + perRecord[k] * table.events()[k] / table.atRisk()[k];
        return Vectors.of(data.size(), i -> {
            int own = Linear.interval(table.time(), data.stop()[i]);
            return (own <= last && data.status()[i] > 0 ? perRecord[own] : 0) - drift[Math.min(own, last) + 1];
        });
    }
}
