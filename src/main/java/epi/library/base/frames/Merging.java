package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.frame.Rows;
import epi.library.base.factors.Sets;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Joining two data frames on their common keys. */
final class Merging {
    /** The rows of x and of y that make each row of the result; -1 where one of them has none. */
    private record Pairs(int[] x, int[] y) {
        Pairs select(int[] order) {
            return new Pairs(Positions.pick(x, order), Positions.pick(y, order));
        }
    }

    private Merging() {}

    /** Whether rows without a match are kept. */
    record Outer(boolean all, boolean allX, boolean allY) {}

    @Builtin(
            name = "merge",
            args =
                    "x, y, by, by.x, by.y, all = FALSE, all.x = all, all.y = all, sort = TRUE, suffixes = c(\".x\", \".y\"), no.dups = TRUE, incomparables = NULL, ~...",
            generic = true,
            help =
                    "The rows of two data frames that agree on key columns; all.x keeps the unmatched rows of the first.")
    static Value merge(
            Context context,
            Value first,
            Value second,
            @KeepsNull @Nullable Vector by,
            @KeepsNull @Nullable Vector byX,
            @KeepsNull @Nullable Vector byY,
            Outer outer,
            boolean sort,
            String[] suffixes,
            boolean noDups,
            @Nullable Vector incomparables) {
        Lst givenX = context.invoke("as.data.frame", context.labelled(Symbol.of("x"), first))
                .asList();
        Lst givenY = context.invoke("as.data.frame", context.labelled(Symbol.of("y"), second))
                .asList();
        Vector common;
        if (by != null) {
            common = by;

        } else {
            common = Str.of(Items.where(FrameIndexing.columnNames(givenX), name -> givenY.indexOf(name) >= 0));
        }
        Lst x = withRowNamesIfKey(givenX, byX != null ? byX : common);
        Lst y = withRowNamesIfKey(givenY, byY != null ? byY : common);
        int[] keysX = keys(x, byX != null ? byX : common, "x");
        int[] keysY = keys(y, byY != null ? byY : common, "y");
        if (keysX.length != keysY.length) {
            throw new EpiError("'by.x' and 'by.y' specify different numbers of columns");
        }
        int nx = x.nrow();
        List<Vector> keys = Positions.each(
                keysX.length,
                k -> FrameBinding.stacked(
                        context,
                        x.get(keysX[k]),
                        List.of(x.get(keysX[k]).asVector(), y.get(keysY[k]).asVector())));
        Pairs pairs = keys.isEmpty()
                ? product(nx, y.nrow(), x.length() + y.length())
                : join(context, groups(context, keys, incomparables), nx, outer.allX, outer.allY);
        if (sort && !keys.isEmpty()) {
            boolean unmatched =
                    (outer.allX || outer.allY) && Vectors.any(Positions.concat(pairs.x, pairs.y), row -> row < 0);
            pairs = pairs.select(order(context, select(keys, pairs, nx), unmatched));
        }

        Lst.Builder columns = Lst.builder();
        List<Vector> keyColumns = outer.allY ? select(keys, pairs, nx) : List.of();
        for (int k = 0; k < keysX.length; k++) {
            Value own = x.get(keysX[k]);
            columns.add(x.name(keysX[k]), outer.allY ? keyColumns.get(k) : Frames.rowsOf(own.asVector(), pairs.x));
        }
        Set<String> restY = Arrays.stream(Positions.except(y.length(), keysY))
                .mapToObj(y::name)
                .collect(Collectors.toSet());
        for (int j : Positions.except(x.length(), keysX)) {
            columns.add(
                    x.name(j) + (restY.contains(x.name(j)) ? suffixes[0] : ""),
                    Frames.rowsOf(x.get(j).asVector(), pairs.x));
        }
        for (int j : Positions.except(y.length(), keysY)) {
            int namesake = x.indexOf(y.name(j));
            boolean repeatsKey = !noDups && Vectors.any(keysX, key -> key == namesake);
            if (repeatsKey) context.warn("column name ‘" + y.name(j) + "’ is duplicated in the result");
            columns.add(
                    y.name(j) + (namesake >= 0 && !repeatsKey ? suffixes[1] : ""),
                    Frames.rowsOf(y.get(j).asVector(), pairs.y));
        }
        return Frames.of(columns.build(), Int.range(1, pairs.x.length));
    }

    /** The rows with equal keys; an incomparable key equals no other. */
    private static Groups groups(Context context, List<Vector> keys, @Nullable Vector incomparables) {
        int n = keys.get(0).nrow();
        if (incomparables == null) {
            Groups groups = Groups.ofRows(keys, n);
            if (keys.size() > 1
                    && Items.any(keys, Merging::printsAlike)
                    && Groups.ofRows(Items.map(keys, key -> Str.of(key.strings())), n)
                                    .count()
                            < groups.count()) {
                context.note(
                        "some keys print alike but differ past the 15th digit. merge() keeps them apart; R matches them. Round the keys first.");
            }
            return groups;
        }
        if (keys.size() > 1) throw new EpiError("'incomparables' is supported only for merging on a single column");
        Lgl alone = Sets.among(context, keys.get(0), incomparables);
        return Groups.ofRows(List.of(keys.get(0), Int.tabulate(n, i -> alone.isTrue(i) ? i : -1)), n);
    }

    /** Whether two different numbers are so close that they may have the same text. */
    private static boolean printsAlike(Vector key) {
        if (!(key instanceof Dbl numbers)) return false;
        if (Vectors.all(numbers.data(), x -> x == Math.rint(x) && Math.abs(x) < 1e15)) return false;
        double[] all = Vectors.sorted(numbers.data());
        return IntStream.range(1, all.length)
                .anyMatch(i -> all[i] > all[i - 1] && all[i] - all[i - 1] < 1e-14 * Math.abs(all[i]));
    }

    private static boolean isRowNames(Vector by, int k) {
        return by instanceof Str names ? names.text(k).equals("row.names") : by.isNumeric() && by.ints()[k] == 0;
    }

    private static Lst withRowNamesIfKey(Lst frame, Vector by) {
        boolean needed = Positions.where(by.length(), k -> isRowNames(by, k)).length > 0;
        return needed
                ? Lst.builder()
                        .addAll(frame)
                        .add("Row.names", Frames.rowLabels(frame).withClass("AsIs"))
                        .frame()
                : frame;
    }

    private static int[] keys(Lst frame, Vector by, String side) {
        if (by instanceof Lgl) return Subscripts.resolve(by, frame.length(), null);
        return Positions.of(by.length(), k -> {
            int at = isRowNames(by, k)
                    ? frame.length() - 1
                    : by instanceof Str names ? frame.indexOf(names.text(k)) : by.ints()[k] - 1;
            if (at < 0 || at >= frame.length()) {
                throw new EpiError("'by' must specify a uniquely valid column\n" + side + " has no column '"
                        + by.strings()[k] + "'"
                        + Names.suggestion(by.strings()[k], Arrays.asList(FrameIndexing.columnNames(frame))));
            }
            return at;
        });
    }

    private static List<Vector> select(List<Vector> keys, Pairs pairs, int nx) {
        int[] rows = Positions.of(pairs.x.length, i -> pairs.x[i] >= 0 ? pairs.x[i] : nx + pairs.y[i]);
        return Items.map(keys, key -> Frames.rowsOf(key, rows));
    }

    private static Pairs product(int nx, int ny, int columns) {
        int n = Rows.feasible((double) nx * ny, columns, "With no key in common, the merged table");
        return new Pairs(Positions.of(n, i -> i % nx), Positions.of(n, i -> i / nx));
    }

    private static Pairs join(Context context, Groups groups, int nx, boolean allX, boolean allY) {
        int[] codes = groups.codes();
        int[] inX = new int[groups.count()];
        int[] inY = new int[groups.count()];
        for (int i = 0; i < codes.length; i++) (i < nx ? inX : inY)[codes[i]]++;
        int[] rowsX = byKey(Arrays.copyOf(codes, nx), inX, inY);
        int[] rowsY = byKey(Arrays.copyOfRange(codes, nx, codes.length), inY, inX);
        int firstX = Positions.where(nx, i -> inY[codes[i]] == 0).length;
        int firstY = Positions.where(rowsY.length, i -> inX[codes[nx + i]] == 0).length;
        int[] loneX = Arrays.copyOf(rowsX, allX ? firstX : 0);
        int[] loneY = Arrays.copyOf(rowsY, allY ? firstY : 0);
        double matched = 0;
        boolean manyToMany = false;
        for (int g = 0; g < inX.length; g++) {
            matched += (double) inX[g] * inY[g];
            manyToMany |= inX[g] > 1 && inY[g] > 1;
        }
        if (manyToMany && context.call().place() != null) {
            context.note("some keys are repeated in both data frames, so merge() gives every pairing of their rows.");
        }
        int[] x = new int[Positions.size(matched + loneX.length + loneY.length)];
        int[] y = new int[x.length];
        int at = 0;
        for (int g = 0, i = firstX, j = firstY; g < inX.length; g++) {
            for (int a = 0; inY[g] > 0 && a < inX[g]; a++) {
                for (int b = 0; b < inY[g]; b++) {
                    x[at] = rowsX[i + a];
                    y[at++] = rowsY[j + b];
                }
            }
            i += inY[g] > 0 ? inX[g] : 0;
            j += inX[g] > 0 ? inY[g] : 0;
        }
        for (int row : loneX) {
            x[at] = row;
            y[at++] = -1;
        }
        for (int row : loneY) {
            x[at] = -1;
            y[at++] = row;
        }
        return new Pairs(x, y);
    }

    /** The rows without a partner, then the others in order of key. Rows with equal keys are left as Shell's sort leaves them, as in R. */
    private static int[] byKey(int[] codes, int[] own, int[] others) {
        int n = codes.length;
        int[] keys = Positions.of(n, i -> others[codes[i]] > 0 ? codes[i] : -1);

        if (Positions.where(own.length, g -> own[g] > 1).length == 0) return Ordering.order(Int.of(keys));
        int[] rows = Positions.range(0, n);
        int gap = 1;
        while (gap <= n / 9) gap = 3 * gap + 1;
        for (; gap > 0; gap /= 3) {
            for (int i = gap; i < n; i++) {
                int key = keys[i];
                int row = rows[i];
                int at = i;
                for (; at >= gap && keys[at - gap] > key; at -= gap) {
                    keys[at] = keys[at - gap];
                    rows[at] = rows[at - gap];
                }
                keys[at] = key;
                rows[at] = row;
            }
        }
        return rows;
    }

    /** A join with unmatched rows sorts by the key columns. Any other sorts as text, unless its one key is a number. */
    private static int[] order(Context context, List<Vector> keys, boolean outer) {
        return Ordering.order(keys.stream()
                .map(key -> outer || (keys.size() == 1 && !key.isFactor()) ? key : Str.of(context.strings(key)))
                .toArray(Vector[]::new));
    }
}
