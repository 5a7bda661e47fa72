package epi.model.survival.followup;

import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The cases at one time, with controls drawn from the others then at risk in their stratum. */
public record RiskSetSample(double time, int[] cases, int[] controls) {
    /** Takes the strata, and the times within each, in the order of their first cases. A record is at risk from its entry on. */
    public static List<RiskSetSample> draw(RandomStream stream, FollowUp cohort, int controlsPerCase) {
        int[][] strata =
                RadixOrder.split(Vectors.range(cohort.size()), cohort.strata(), RadixOrder.groupCount(cohort.strata()));
        IntPredicate failed = row -> cohort.status()[row] > 0;
        List<RiskSetSample> sets = new ArrayList<>();
        for (int stratum : IntStream.range(0, cohort.size())
                .filter(failed)
                .map(cohort::stratum)
                .distinct()
                .toArray()) {
            int[] rows = strata[stratum];
            for (double time : IntStream.of(rows)
                    .filter(failed)
                    .mapToDouble(row -> cohort.stop()[row])
                    .distinct()
                    .toArray()) {
                IntPredicate isCase = failed.and(row -> cohort.stop()[row] == time);
                int[] cases = Vectors.filter(rows, isCase);
                int[] others = Vectors.filter(
                        rows, isCase.negate().and(row -> cohort.entry(row) <= time && cohort.stop()[row] >= time));
                int[] chosen = Sampling.uniform(
                        stream, others.length, Math.min(others.length, controlsPerCase * cases.length), false);
                sets.add(new RiskSetSample(time, cases, Vectors.select(others, chosen)));
            }
        }
        return sets;
    }

    public IntStream members() {
        return IntStream.concat(IntStream.of(cases), IntStream.of(controls));
    }
}
