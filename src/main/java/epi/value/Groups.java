package epi.value;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The distinct values of a vector, numbered from zero in order of first appearance: {@code codes} has each element's
 * number, and {@code firsts} the position at which each number first appears. NA is a value like any other.
 */
public record Groups(int[] codes, int[] firsts) {
    public int count() {
        return firsts.length;
    }

    /** The positions in each group. */
    public int[][] members() {
        return members(codes, count());
    }

    public static Groups of(Vector x) {
        if (x instanceof Str text) return ofKeys(text.data());
        if (x instanceof Lst list) {
            Equality.Key[] keys = new Equality.Key[x.length()];
            Arrays.setAll(keys, i -> new Equality.Key(list.get(i)));
            return ofKeys(keys);
        }
        if (x instanceof Whole whole) return ofInts(whole.data());
        double[] numbers = x.doubles();
        long[] keys = new long[x.length()];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = Na.is(numbers[i]) ? -1 : Double.doubleToLongBits(numbers[i] + 0.0);
        }
        return hashed(keys);
    }

    /** The distinct rows of columns of equal length. */
    public static Groups ofRows(List<? extends Vector> columns, int rows) {
        Groups groups = null;
        for (Vector column : columns) {
            Groups next = of(column);
            if (groups != null) next = crossed(groups, next);
            groups = next;
        }
        return groups == null ? ofInts(new int[rows]) : groups;
    }

    /** For each element of x, the position of its first match in the table, or -1. Factors match by their labels. */
    public static int[] match(Vector x, Vector table) {
        Vector wanted = x.isFactor() ? Str.of(x.strings()) : x;
        Vector known = table.isFactor() ? Str.of(table.strings()) : table;
        Groups groups = of(Combining.concat(known, wanted));
        int[] result = new int[x.length()];
        for (int i = 0; i < result.length; i++) {
            int first = groups.firsts[groups.codes[table.length() + i]];
            result[i] = first < table.length() ? first : -1;
        }
        return result;
    }

    public static int[] match(String[] x, String[] table) {
        return match(Str.of(x), Str.of(table));
    }

    /** The positions that have each code from 0 to {@code count - 1}; a negative code belongs nowhere. */
    public static int[][] members(int[] codes, int count) {
        int[] sizes = new int[count];
        for (int code : codes) {
            if (code >= 0) sizes[code]++;
        }
        int[][] members = new int[count][];
        for (int g = 0; g < count; g++) members[g] = new int[sizes[g]];
        for (int i = codes.length - 1; i >= 0; i--) {
            if (codes[i] >= 0) members[codes[i]][--sizes[codes[i]]] = i;
        }
        return members;
    }

    /** A slot holds a hash beside the number of its group, so that a key is looked at only if it is likely to match. */
    private static <K> Groups ofKeys(@Nullable K[] keys) {
        long[] table = new long[64];
        int[] firsts = new int[32];
        int[] codes = new int[keys.length];
        int count = 0;
        for (int i = 0; i < keys.length; i++) {
            int hash = Objects.hashCode(keys[i]) * 0x9E3779B9;
            int at = slotOf(hash, table);
            while (table[at] != 0
                    && ((int) (table[at] >>> 32) != hash
                            || !Objects.equals(keys[firsts[(int) table[at] - 1]], keys[i]))) {
                at = (at + 1) & (table.length - 1);
            }
            if (table[at] == 0) {
                firsts[count] = i;
                table[at] = ((long) hash << 32) | ++count;
            }
            codes[i] = (int) table[at] - 1;
            if (count == firsts.length) {
                firsts = Arrays.copyOf(firsts, count * 4);
                table = rehashed(table, count * 8);
            }
        }
        return new Groups(codes, Arrays.copyOf(firsts, count));
    }

    private static int slotOf(int hash, long[] table) {
        return hash >>> (Integer.numberOfLeadingZeros(table.length) + 1);
    }

    private static long[] rehashed(long[] old, int size) {
        long[] table = new long[size];
        for (long entry : old) {
            if (entry == 0) continue;
            int at = slotOf((int) (entry >>> 32), table);
            while (table[at] != 0) at = (at + 1) & (size - 1);
            table[at] = entry;
        }
        return table;
    }

    private static Groups crossed(Groups a, Groups b) {
        int n = a.codes.length;
        if ((long) a.count() * b.count() > Integer.MAX_VALUE) {
            return hashed(IntStream.range(0, n)
                    .mapToLong(i -> (long) a.codes[i] * b.count() + b.codes[i])
                    .toArray());
        }
        int[] keys = new int[n];
        for (int i = 0; i < n; i++) keys[i] = a.codes[i] * b.count() + b.codes[i];
        return ofInts(keys);
    }

    /** Numbers in a narrow range index a table directly; its first slot is for NA. */
    private static Groups ofInts(int[] keys) {
        int low = Integer.MAX_VALUE;
        int high = Integer.MIN_VALUE;
        for (int key : keys) {
            low = key == Na.INT ? low : Math.min(low, key);
            high = Math.max(high, key);
        }
        if ((long) high - low > Math.min(2L * keys.length, Integer.MAX_VALUE - 16)) {
            return hashed(Arrays.stream(keys).asLongStream().toArray());
        }
        int[] table = new int[high < low ? 1 : high - low + 2];
        int[] codes = new int[keys.length];
        int count = 0;
        for (int i = 0; i < keys.length; i++) {
            int at = keys[i] == Na.INT ? 0 : keys[i] - low + 1;
            if (table[at] == 0) table[at] = ++count;
            codes[i] = table[at] - 1;
        }
        return numbered(codes, count);
    }

    private static Groups hashed(long[] keys) {
        int[] table = new int[64];
        long[] distinct = new long[32];
        int[] codes = new int[keys.length];
        int count = 0;
        for (int i = 0; i < keys.length; i++) {
            int at = probe(table, distinct, keys[i]);
            if (table[at] == 0) {
                distinct[count] = keys[i];
                table[at] = ++count;
            }
            codes[i] = table[at] - 1;
            if (count == distinct.length) {
                distinct = Arrays.copyOf(distinct, count * 4);
                table = new int[count * 8];
                for (int g = 0; g < count; g++) table[probe(table, distinct, distinct[g])] = g + 1;
            }
        }
        return numbered(codes, count);
    }

    private static int probe(int[] table, long[] distinct, long key) {
        int mask = table.length - 1;
        int at = (int) (((key ^ (key >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33) & mask;
        while (table[at] != 0 && distinct[table[at] - 1] != key) at = (at + 1) & mask;
        return at;
    }

    private static Groups numbered(int[] codes, int count) {
        int[] firsts = new int[count];
        for (int i = 0, next = 0; next < count; i++) {
            if (codes[i] == next) firsts[next++] = i;
        }
        return new Groups(codes, firsts);
    }
}
