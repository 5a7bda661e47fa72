package epi.frame;

import epi.math.linear.Interruption;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Which rows of a second table each row of a first one matches. The matches of a row are in the second table's order. */
public final class Join {
    /** How a key of the first table must compare with one of the second. */
    public enum Relation {
        EQUAL("=="),
        GREATER(">"),
        AT_LEAST(">="),
        LESS("<"),
        AT_MOST("<=");

        public final String symbol;

        Relation(String symbol) {
            this.symbol = symbol;
        }

        public Relation reversed() {
            return switch (this) {
                case EQUAL -> EQUAL;
                case GREATER -> LESS;
                case AT_LEAST -> AT_MOST;
                case LESS -> GREATER;
                case AT_MOST -> AT_LEAST;
            };
        }

        private boolean holds(int x, int y) {
            return switch (this) {
                case EQUAL -> x == y;
                case GREATER -> x > y;
                case AT_LEAST -> x >= y;
                case LESS -> x < y;
                case AT_MOST -> x <= y;
            };
        }

        private boolean looksBack() {
            return this == GREATER || this == AT_LEAST;
        }
    }

    /** Two keys of one type. With {@code closest}, only the nearest of the rows that meet an inequality match. */
    public record Condition(Vector x, Relation relation, Vector y, boolean closest) {}

    /** An inequality on ranks, the second table's first. Missing keys rank as -1. */
    private record Ranked(int[] ranks, Relation relation, boolean closest) {}

    /** The list of matches that each row of the first table has, or -1. */
    private final int[] lists;

    private final int[] starts;
    private final int[] rows;

    private Join(int[] lists, int[] starts, int[] rows) {
        this.lists = lists;
        this.starts = starts;
        this.rows = rows;
    }

    public int count(int row) {
        return lists[row] < 0 ? 0 : starts[lists[row] + 1] - starts[lists[row]];
    }

    public int match(int row, int k) {
        return rows[starts[lists[row]] + k];
    }

    /** With no conditions, every row matches every row. */
    public static Join of(List<Condition> conditions, int xRows, int yRows, boolean missingMatches) {
        List<Vector> equal = new ArrayList<>();
        List<Ranked> unequal = new ArrayList<>();
        boolean[] barred = new boolean[xRows];
        for (Condition condition : conditions) {
            Vector both = CommonType.stacked(List.of(condition.y, condition.x), condition.x);
            if (condition.relation == Relation.EQUAL) {
                equal.add(both);
            } else {
                int[] ranks = Grouping.sorted(List.of(both), both.nrow()).codes();
                for (int i = 0; i < ranks.length; i++) ranks[i] = Rows.isMissing(both, i) ? -1 : ranks[i];
                unequal.add(new Ranked(ranks, condition.relation, condition.closest));
            }
            for (int i = 0; !missingMatches && i < xRows; i++) barred[i] |= Rows.isMissing(condition.x, i);
        }
        Groups keys = Groups.ofRows(Rows.keys(equal), xRows + yRows);
        Grouping buckets = Grouping.of(Arrays.copyOf(keys.codes(), yRows), keys.count());
        int[] lists = Arrays.copyOfRange(keys.codes(), yRows, yRows + xRows);
        for (int i = 0; i < xRows; i++) lists[i] = barred[i] ? -1 : lists[i];
        Join byEquality = new Join(lists, buckets.starts(), buckets.order());
        return unequal.isEmpty() ? byEquality : byEquality.narrowed(unequal, buckets.codes());
    }

    /** Each bucket is sorted on one inequality, so that its candidates are found by bisection and met nearest first. */
    private Join narrowed(List<Ranked> conditions, int[] bucketOf) {
        Ranked lead = Items.first(conditions, Ranked::closest, conditions.get(0));
        int yRows = bucketOf.length;
        int[] sorted = Ordering.order(Int.of(bucketOf), Int.of(Arrays.copyOf(lead.ranks, yRows)));
        int[] newStarts = new int[lists.length + 1];
        int[] found = new int[16];
        int size = 0;
        for (int i = 0; i < lists.length; i++) {
            Interruption.check();
            int from = lists[i] < 0 ? 0 : starts[lists[i]];
            int to = from + count(i);
            int key = lead.ranks[yRows + i];
            boolean back = lead.relation.looksBack() || key < 0;
            int edge = firstAbove(
                    sorted,
                    from,
                    to,
                    lead.ranks,
                    key
                            - (key >= 0 && (lead.relation == Relation.GREATER || lead.relation == Relation.AT_MOST)
                                    ? 1
                                    : 0));
            for (int at = back ? edge - 1 : edge; at >= from && at < to; at += back ? -1 : 1) {
                int row = sorted[at];
                if (lead.closest && size > newStarts[i] && lead.ranks[row] != lead.ranks[found[size - 1]]) break;
                if (!meetsAll(conditions, yRows + i, row)) continue;
                if (size == found.length) found = Arrays.copyOf(found, Rows.feasible(2.0 * size, 2, "The join"));
                found[size++] = row;
            }
            for (Ranked other : conditions) {
                if (other.closest && other != lead) size = keepClosest(other, found, newStarts[i], size);
            }
            Arrays.sort(found, newStarts[i], size);
            newStarts[i + 1] = size;
        }
        return new Join(Positions.range(0, lists.length), newStarts, found);
    }

    private static int firstAbove(int[] sorted, int from, int to, int[] ranks, int key) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (ranks[sorted[middle]] > key) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static boolean meetsAll(List<Ranked> conditions, int x, int y) {
        for (Ranked condition : conditions) {
            int a = condition.ranks[x];
            int b = condition.ranks[y];
            if ((a < 0) != (b < 0) || !condition.relation.holds(a, b)) return false;
        }
        return true;
    }

    private static int keepClosest(Ranked condition, int[] found, int from, int to) {
        IntStream ranks = Arrays.stream(found, from, to).map(row -> condition.ranks[row]);
        int best = (condition.relation.looksBack() ? ranks.max() : ranks.min()).orElse(0);
        int size = from;
        for (int k = from; k < to; k++) {
            if (condition.ranks[found[k]] == best) found[size++] = found[k];
        }
        return size;
    }
}
