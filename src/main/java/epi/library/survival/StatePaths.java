package epi.library.survival;

import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskTable;
import epi.model.survival.curves.AalenJohansen;
import epi.value.Combining;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Multi-state follow-up: the state in which each record is spent, with the status renumbered over all the states. */
public record StatePaths(String[] states, String[] destinations, int[] from, FollowUp data) {
    public static StatePaths of(SurvivalFrame frame, FollowUp given, int[] ids) {
        String[] destinations = frame.outcome().states();
        Vector stated = frame.frame().extra("istate");
        Int initial = stated == null ? null : Factors.dropUnused(frame.context().factor(stated));
        String[] states = allStates(initial == null ? new String[] {"(s0)"} : Factors.levels(initial), destinations);
        int before = states.length - destinations.length;
        int[] status = Vectors.map(given.status(), code -> code == 0 ? 0 : code + before);
        int[] from = initial == null ? new int[ids.length] : Groups.match(initial, Str.of(states));
        for (int[] rows : given.withStrata(ids).byExit()) {
            for (int k = 1; k < rows.length; k++) {
                if (given.entry(rows[k]) != given.stop()[rows[k - 1]]) {
                    throw new EpiError("the records of one id overlap or leave a gap, at record " + (rows[k] + 1));
                }
                from[rows[k]] = status[rows[k - 1]] > 0 ? status[rows[k - 1]] - 1 : from[rows[k - 1]];
            }
        }
        return new StatePaths(
                states, destinations, from, new FollowUp(given.start(), given.stop(), status, given.weights(), null));
    }

    /** The states that are only started from, and then the destinations. */
    public static String[] allStates(String[] initial, String[] destinations) {
        Set<String> all = new LinkedHashSet<>(Arrays.asList(initial));
        all.removeAll(Arrays.asList(destinations));
        all.addAll(Arrays.asList(destinations));
        return all.toArray(String[]::new);
    }

    /** The moves that occur, by destination and then by origin. */
    public List<AalenJohansen.Transition> transitions() {
        return IntStream.range(0, from.length)
                .filter(i -> data.status()[i] > 0)
                .map(i -> (data.status()[i] - 1) * states.length + from[i])
                .distinct()
                .sorted()
                .mapToObj(code -> new AalenJohansen.Transition(code % states.length, code / states.length))
                .toList();
    }

    /** How many went from each state to each other, or were last seen in it. */
    public Value table(int[] ids) {
        return table(RiskTable.continued(data, ids));
    }

    /** The end of a record that is continued by another is no censoring. */
    public Vector table(boolean[] continued) {
        int width = destinations.length + 1;
        int[] counts = new int[states.length * width];

        for (int i = 0; i < from.length; i++) {
            int status = data.status()[i];
            if (status > 0 || !continued[i]) {
                counts[from[i] + states.length * (status == 0 ? width - 1 : status - 2 - states.length + width)]++;
            }
        }
        Lst labels = Lst.builder()
                .add("from", states)
                .add("to", Combining.concat(Str.of(destinations), Str.of("(censored)")))
                .build();
        return Int.of(counts)
                .withDim(states.length, width)
                .withAttr("dimnames", labels)
                .withClass("table");
    }
}
