package epi.frame;

import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a table, divided among numbered groups, of which some may be empty. */
public final class Grouping {
    private final int[] codes;
    private final int count;
    private final List<Vector> keys;
    private int @Nullable [] starts;
    private int @Nullable [] order;

    private Grouping(int[] codes, int count, List<Vector> keys) {
        this.codes = codes;
        this.count = count;
        this.keys = keys;
    }

    /** From each row's group, which counts from zero. */
    public static Grouping of(int[] codes, int count) {
        return new Grouping(codes, count, List.of());
    }

    public static Grouping whole(int rows) {
        return of(new int[rows], 1);
    }

    /** A group for each distinct row of the columns, in order of first appearance. */
    public static Grouping byAppearance(List<? extends Vector> columns, int rows) {
        Groups groups = Groups.ofRows(Rows.keys(columns), rows);
        return new Grouping(groups.codes(), groups.count(), sliced(columns, groups.firsts()));
    }

    /** A group for each distinct row of the columns, in increasing order, with text by character code and NA last. */
    public static Grouping sorted(List<? extends Vector> columns, int rows) {
        Grouping found = byAppearance(columns, rows);
        if (columns.isEmpty()) return found;
        int[] order = order(found.keys, new boolean[columns.size()], true);
        int[] rank = new int[order.length];
        for (int g = 0; g < rank.length; g++) rank[order[g]] = g;
        return new Grouping(Positions.pick(rank, found.codes), found.count, sliced(found.keys, order));
    }

    /** As {@link #sorted}, with a group for each row of the other keys too, whether or not it has rows. */
    public static Grouping sortedWith(List<Vector> columns, List<Vector> otherKeys) {
        int rows = columns.get(0).nrow();
        List<Vector> both = Positions.each(
                columns.size(), k -> CommonType.combined(List.of(columns.get(k), otherKeys.get(k)), j -> "a key"));
        Grouping all = sorted(both, both.get(0).nrow());
        return new Grouping(Arrays.copyOf(all.codes, rows), all.count, all.keys);
    }

    /** The order of rows, with NA last in either direction. The elements of a list count in order of appearance. */
    public static int[] order(List<? extends Vector> columns, boolean[] decreasing, boolean byCode) {
        List<Vector> keys = new ArrayList<>();
        BitSet down = new BitSet();
        for (int k = 0; k < columns.size(); k++) {
            for (Vector key : Rows.keys(List.of(columns.get(k)))) {
                down.set(keys.size(), decreasing[k]);
                keys.add(key instanceof Lst ? Int.of(Groups.of(key).codes()) : key);
            }
        }
        if (keys.isEmpty())
            return Positions.range(0, columns.isEmpty() ? 0 : columns.get(0).nrow());
        boolean[] directions = new boolean[keys.size()];
        for (int k = 0; k < directions.length; k++) directions[k] = down.get(k);
        return Ordering.order(keys, directions, true, byCode);
    }

    private static List<Vector> sliced(List<? extends Vector> columns, int[] rows) {
        return Items.map(columns, column -> Rows.slice(column, rows));
    }

    /** A sorted grouping with an empty group for each level of a factor that does not occur within the keys before it. */
    public Grouping withEmptyLevels() {
        // A path is a group to be: its present number or -1, then for each key a present group to copy it from, or a
        // level.
        List<int[]> paths = new ArrayList<>();
        List<int[]> same = Items.map(
                keys, key -> Groups.ofRows(Rows.keys(List.of(key)), count).codes());
        expand(0, 0, count, new int[keys.size() + 1], same, paths);
        int[] renumbered = new int[count];
        for (int g = 0; g < paths.size(); g++) {
            if (paths.get(g)[0] >= 0) renumbered[paths.get(g)[0]] = g;
        }
        List<Vector> expanded = new ArrayList<>();
        for (Vector key : keys) {
            int k = expanded.size() + 1;
            Int picks = Int.tabulate(paths.size(), g -> paths.get(g)[k]);
            expanded.add(
                    key.isFactor()
                            ? picks.withAttributes(key.attributes().withoutShape())
                            : Rows.slice(key, picks.data()));
        }
        return new Grouping(Positions.pick(renumbered, codes), paths.size(), expanded);
    }

    private void expand(int depth, int from, int to, int[] path, List<int[]> same, List<int[]> paths) {
        if (depth == keys.size()) {
            path[0] = from < to ? from : -1;
            paths.add(path.clone());
            Rows.feasible(paths.size(), 4.0 * path.length, "With every level, the groups");
            return;
        }
        Vector key = keys.get(depth);
        int levels = key.isFactor() ? Factors.levels(key).length : 0;
        int at = from;
        for (int level = 1; level <= levels || at < to || (level == 1 && !key.isFactor()); level++) {
            int end = at;
            while (end < to
                    && (level <= levels ? key.ints()[end] == level : same.get(depth)[end] == same.get(depth)[at]))
                end++;
            path[depth + 1] = key.isFactor() ? (level <= levels ? level : Na.INT) : at < to ? at : -1;
            expand(depth + 1, at, end, path, same, paths);
            at = end;
        }
    }

    public int count() {
        return count;
    }

    /** Each row's group. */
    public int[] codes() {
        return codes;
    }

    /** For each of the columns that made the groups, its value in each group. */
    public List<Vector> keys() {
        return keys;
    }

    /** Where each group starts in {@link #order()}, and last the number of rows. */
    public int[] starts() {
        if (starts == null) {
            int[] counted = new int[count + 1];
            for (int code : codes) counted[code + 1]++;
            for (int g = 0; g < count; g++) counted[g + 1] += counted[g];
            starts = counted;
        }
        return starts;
    }

    /** The rows, group after group. */
    public int[] order() {
        if (order == null) {
            int[] next = starts().clone();
            int[] rows = new int[codes.length];
            for (int i = 0; i < rows.length; i++) rows[next[codes[i]]++] = i;
            order = rows;
        }
        return order;
    }

    /** For each row, its place in {@link #order()}. */
    public int[] places() {
        int[] next = starts().clone();
        return Positions.of(codes.length, i -> next[codes[i]]++);
    }

    public int size(int group) {
        return starts()[group + 1] - starts()[group];
    }

    public int[] rows(int group) {
        return Arrays.copyOfRange(order(), starts()[group], starts()[group + 1]);
    }
}
