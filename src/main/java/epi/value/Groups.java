package epi.value;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The distinct values of a vector, numbered from zero in order of first appearance: {@code codes} has each element's
 * number, and {@code firsts} the position at which each number first appears. NA is a value like any other.
 */
public record Groups(int[] codes, int[] firsts) {
    public int count() {
        return firsts.length;
    }

    public static Groups of(Vector x) {
        if (x instanceof Str text) {
            return ofKeys(text.data());
        }
        if (x instanceof Lst list) {
            Equality.Key[] keys = new Equality.Key[x.length()];
            Arrays.setAll(keys, i -> new Equality.Key(list.get(i)));
            return ofKeys(keys);
        }
        long[] keys = new long[x.length()];
        if (x instanceof Whole whole) {
            for (int i = 0; i < keys.length; i++) {
                keys[i] = whole.get(i);
            }
        } else {
            double[] numbers = x.doubles();
            for (int i = 0; i < keys.length; i++) {
                keys[i] = Na.is(numbers[i]) ? -1 : Double.doubleToLongBits(numbers[i] + 0.0);
            }
        }
        return ofLongs(keys);
    }

    /** The distinct rows of columns of equal length. */
    public static Groups ofRows(List<? extends Vector> columns, int rows) {
        Groups groups = null;
        for (Vector column : columns) {
            Groups next = of(column);
            if (groups != null) {
                long[] keys = new long[rows];
                for (int i = 0; i < rows; i++) {
                    keys[i] = (long) groups.codes[i] * next.count() + next.codes[i];
                }
                next = ofLongs(keys);
            }
            groups = next;
        }
        return groups == null ? ofLongs(new long[rows]) : groups;
    }

    /** For each element of x, the position of its first match in the table, or -1. Factors match by their labels. */
    public static int[] match(Vector x, Vector table) {
        Vector wanted = x.isFactor() ? Str.of(x.strings()) : x;
        Vector known = table.isFactor() ? Str.of(table.strings()) : table;
        Groups groups = of(Combining.concat(List.of(known, wanted)));
        int[] result = new int[x.length()];
        for (int i = 0; i < result.length; i++) {
            int first = groups.firsts[groups.codes[table.length() + i]];
            result[i] = first < table.length() ? first : -1;
        }
        return result;
    }

    /** The positions that have each code from 0 to {@code count - 1}; a negative code belongs nowhere. */
    public static int[][] members(int[] codes, int count) {
        int[] sizes = new int[count];
        for (int code : codes) {
            if (code >= 0) {
                sizes[code]++;
            }
        }
        int[][] members = new int[count][];
        for (int g = 0; g < count; g++) {
            members[g] = new int[sizes[g]];
        }
        for (int i = codes.length - 1; i >= 0; i--) {
            if (codes[i] >= 0) {
                members[codes[i]][--sizes[codes[i]]] = i;
            }
        }
        return members;
    }

    private static <K> Groups ofKeys(K[] keys) {
        Map<K, Integer> seen = new HashMap<>();
        int[] codes = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            Integer code = seen.get(keys[i]);
            if (code == null) {
                code = seen.size();
                seen.put(keys[i], code);
            }
            codes[i] = code;
        }
        return numbered(codes, seen.size());
    }

    public static Groups ofLongs(long[] keys) {
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (long key : keys) {
            low = Math.min(low, key);
            high = Math.max(high, key);
        }
        double span = (double) high - (double) low;
        return span >= 0 && span <= 2.0 * keys.length && Math.abs((double) high) < 1e15
                ? direct(keys, low, (int) span + 1)
                : hashed(keys);
    }

    private static Groups direct(long[] keys, long low, int span) {
        int[] table = new int[span];
        int[] codes = new int[keys.length];
        int count = 0;
        for (int i = 0; i < keys.length; i++) {
            int at = (int) (keys[i] - low);
            if (table[at] == 0) {
                table[at] = ++count;
            }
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
                for (int g = 0; g < count; g++) {
                    table[probe(table, distinct, distinct[g])] = g + 1;
                }
            }
        }
        return numbered(codes, count);
    }

    private static int probe(int[] table, long[] distinct, long key) {
        int mask = table.length - 1;
        int at = (int) (((key ^ (key >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33) & mask;
        while (table[at] != 0 && distinct[table[at] - 1] != key) {
            at = (at + 1) & mask;
        }
        return at;
    }

    private static Groups numbered(int[] codes, int count) {
        int[] firsts = new int[count];
        for (int i = 0, next = 0; next < count; i++) {
            if (codes[i] == next) {
                firsts[next++] = i;
            }
        }
        return new Groups(codes, firsts);
    }
}
