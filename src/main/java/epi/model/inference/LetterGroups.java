package epi.model.inference;

import epi.math.linear.Interruption;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The largest sets of groups within which no two differ, by Piepho's (2004) insertion and absorption. */
public final class LetterGroups {
    private LetterGroups() {}

    /** In order of their members; each pair is of two groups that differ. */
    public static List<BitSet> of(int groups, List<int[]> pairs) {
        BitSet all = new BitSet();
        all.set(0, groups);
        List<BitSet> sets = List.of(all);
        for (int[] pair : pairs) {
            Interruption.check();
            Set<BitSet> split = new LinkedHashSet<>();
            for (BitSet set : sets) {
                for (int member : pair) {
                    BitSet part = (BitSet) set.clone();
                    if (set.get(pair[0]) && set.get(pair[1])) part.clear(member);
                    split.add(part);
                }
            }
            sets = split.stream()
                    .filter(set -> split.stream()
                            .noneMatch(
                                    other -> !other.equals(set) && set.stream().allMatch(other::get)))
                    .toList();
        }
        return sets.stream()
                .sorted((a, b) ->
                        Arrays.compare(a.stream().toArray(), b.stream().toArray()))
                .toList();
    }
}
