package epi.library.survival.curves;

import epi.eval.Context;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.hazards.Turnbull;
import epi.model.survival.RadixOrder;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** {@code survfit} for left- and interval-censored times. */
final class IntervalCurves {
    private IntervalCurves() {}

    static Lst.Builder fields(SurvivalFrame frame, String band, double level) {
        Context context = frame.context();
        Outcome outcome = frame.outcome();
        boolean left = outcome.type().equals("left");
        double[] status = Vectors.map(outcome.status(), code -> left ? 2 - code : code);
        double[] time = outcome.time();
        double[] second = outcome.column(1);
        int n = time.length;
        double[] lower = Vectors.of(n, i -> status[i] == 2 ? Double.NEGATIVE_INFINITY : time[i]);
        double[] upper =
                Vectors.of(n, i -> status[i] == 0 ? Double.POSITIVE_INFINITY : status[i] == 3 ? second[i] : time[i]);
        double[] weights = frame.frame().weightsOrOnes();
        if (!Vectors.allFinite(time) || Vectors.anyNaN(status) || Vectors.any(n, i -> !(weights[i] >= 0))) {
            throw new EpiError("the times must be known, and the weights not negative");
        }
        Int groups = frame.groups();
        int[][] members = groups == null ? new int[][] {Vectors.range(n)} : Factors.members(groups);
        List<Matrix> curves = Items.map(
                members,
                rows -> curve(
                        context,
                        Vectors.select(lower, rows),
                        Vectors.select(upper, rows),
                        Vectors.select(weights, rows)));
        context.note(
                "this is Turnbull's estimate, with each step in the middle of its interval and errors from its information. "
                        + "R stops short of the maximum, and has other errors.");
        Lst.Builder fields = Lst.builder().add("n", Int.tabulate(members.length, g -> members[g].length));
        List<String> names = List.of("time", "n.risk", "n.event", "n.censor", "surv", "std.err");
        for (String name : names) fields.add(name, Curves.joined(curves, curve -> curve.column(names.indexOf(name))));
        Lst made = fields.build();
        return fields.addIfPresent(
                        "strata",
                        groups == null || members.length == 1
                                ? null
                                : Int.tabulate(
                                                members.length,
                                                g -> curves.get(g).rows())
                                        .withNames(Factors.levels(groups)))
                .add("type", "interval")
                .add("logse", true)
                .addAll(Curves.bands(made.vector("surv"), made.numbers("std.err"), band, level))
                .add("conf.type", band)
                .add("conf.int", level);
    }

    /** A row for each step and each time of right censoring. The numbers at risk and of events are those that would give this curve. */
    private static Matrix curve(Context context, double[] lower, double[] upper, double[] weights) {
        Turnbull found = Turnbull.of(lower, upper, weights);
        if (!found.converged()) context.warn("the estimate for interval-censored times did not converge");
        double[] middles = Vectors.of(
                found.to().length,
                j -> Double.isInfinite(found.from()[j]) ? found.to()[j] : (found.from()[j] + found.to()[j]) / 2);
        int[] censored = Vectors.which(lower.length, i -> Double.isInfinite(upper[i]));
        double[] times = RadixOrder.distinct(
                DoubleStream.concat(Arrays.stream(middles), Arrays.stream(Vectors.select(lower, censored)))
                        .filter(Double::isFinite)
                        .toArray());
        Matrix table = Matrix.zeros(times.length, 6);
        table.setColumn(0, times);
        for (int i : censored) table.add(Linear.interval(times, lower[i]), 3, weights[i]);
        double atRisk = Vectors.sum(weights);
        double before = 1;
        for (int k = 0; k < times.length; k++) {
            int step = Linear.interval(middles, times[k]);
            double survival = step < 0 ? 1 : found.survival()[step];
            double events = before > 0 ? atRisk * (1 - survival / before) : 0;
            table.set(k, 1, atRisk);
            table.set(k, 2, events);
            table.set(k, 4, survival);
            table.set(k, 5, step < 0 ? 0 : found.errors()[step] / survival);
            atRisk = Math.max(0, atRisk - events - table.get(k, 3));
            before = survival;
        }
        return table;
    }
}
