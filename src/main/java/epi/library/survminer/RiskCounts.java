package epi.library.survminer;

import epi.library.survival.curves.Curves;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.value.Factors;
import epi.value.Lst;
import epi.value.Positions;
import java.util.List;

/** The numbers at risk, of events and of censorings on each survival curve at some times. */
final class RiskCounts {
    private RiskCounts() {}

    static Lst at(Curves curves, double[] breaks, String[] names) {
        int count = names.length;
        int n = breaks.length;
        double[] risk = Vectors.of(count * n, i ->
                (double) Math.round(curves.atRisk(i / n % curves.strata(), 0, breaks[i % n])));
        double[] sizes = Vectors.of(count, k -> Vectors.maxAbs(curves.part("n.risk", k % curves.strata(), 0)));
        Lst.Builder columns = Lst.builder()
                .add("strata", Factors.of(Positions.of(count * n, i -> i / n + 1), names))
                .add("time", Vectors.of(count * n, i -> breaks[i % n]))
                .add("n.risk", risk)
                .add("pct.risk", Vectors.of(count * n, i -> Math.rint(100 * risk[i] / sizes[i / n])));
        for (String field : List.of("n.event", "n.censor")) {
            double[] total = Vectors.of(
                    count * n,
                    i -> Math.rint(Vectors.sum(
                            curves.part(field, i / n % curves.strata(), 0),
                            0,
                            Linear.interval(curves.times(i / n % curves.strata()), breaks[i % n]) + 1)));
            columns.add(field, Vectors.of(count * n, i -> total[i] - (i % n == 0 ? 0 : total[i - 1])))
                    .add("cum." + field, total);
        }
        return columns.add("strata_size", Vectors.of(count * n, i -> sizes[i / n]))
                .frame();
    }
}
