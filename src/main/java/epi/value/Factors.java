package epi.value;

import java.util.Arrays;

/** Making and reading factors. */
public final class Factors {
    private Factors() {}

    /** A factor from codes that count from one. */
    public static Int of(int[] codes, String[] levels) {
        return (Int) Int.of(codes).withAttr("levels", Str.of(levels)).withClass("factor");
    }

    public static String[] levels(Value factor) {
        return factor.attr("levels") instanceof Vector levels ? levels.strings() : new String[0];
    }

    /** The codes counted from zero, with -1 for NA. */
    public static int[] positions(Vector factor) {
        int[] codes = factor.ints();
        int[] result = new int[codes.length];
        for (int i = 0; i < result.length; i++) result[i] = codes[i] == Na.INT ? -1 : codes[i] - 1;
        return result;
    }

    /** As {@code as.factor} on a plain vector: a factor is returned as it is. Dates need their own labels first. */
    public static Int from(Vector x) {
        return x.isFactor() ? (Int) x : from(x, Vector::strings);
    }

    /** A factor whose levels are the sorted distinct values, under the labels that the function gives them. */
    public static Int from(Vector x, java.util.function.Function<Vector, String[]> labeller) {
        Groups groups = Groups.of(x);
        Vector distinct = x.select(groups.firsts());
        String[] labels = labeller.apply(distinct.withAttributes(x.attributes().withoutShape()));
        // Distinct numbers may print alike, and are then one level.
        int[] order = Arrays.stream(Ordering.order(distinct))
                .filter(at -> labels[at] != null)
                .toArray();
        String[] sorted = Positions.pick(labels, order);
        int[] each = Positions.range(0, sorted.length);
        Groups levels = x.isObject() || !(x instanceof Str || x instanceof Whole)
                ? Groups.of(Str.of(sorted))
                : new Groups(each, each);
        int[] codes = new int[labels.length];
        Arrays.fill(codes, Na.INT);
        for (int k = 0; k < order.length; k++) codes[order[k]] = levels.codes()[k] + 1;
        return (Int) of(Positions.pick(codes, groups.codes()), Positions.pick(sorted, levels.firsts()))
                .withAttr("names", x.namesVector());
    }

    /** The same factor on other levels: a value whose label is not among them becomes NA. */
    public static Int withLevels(Vector factor, String[] levels) {
        int[] target = Groups.match(levels(factor), levels);
        int[] codes = factor.ints();
        int[] result = new int[codes.length];
        for (int i = 0; i < result.length; i++) {
            result[i] = codes[i] == Na.INT || target[codes[i] - 1] < 0 ? Na.INT : target[codes[i] - 1] + 1;
        }
        return (Int) Int.of(result)
                .withAttributes(
                        factor.attributes().only("names", "levels", "class").with("levels", Str.of(levels)));
    }

    public static int[] counts(Vector factor) {
        int[] counts = new int[levels(factor).length];
        for (int code : factor.ints()) {
            if (code != Na.INT) counts[code - 1]++;
        }
        return counts;
    }

    /** Without the levels that do not occur; the same object if all do. */
    public static Int dropUnused(Vector factor) {
        int[] counts = counts(factor);
        int[] used = Positions.where(counts.length, i -> counts[i] > 0);
        return used.length == counts.length
                ? (Int) factor
                : withLevels(factor, Str.of(levels(factor)).select(used).data());
    }

    /** The positions that have each level. */
    public static int[][] members(Vector factor) {
        return Groups.members(positions(factor), levels(factor).length);
    }
}
