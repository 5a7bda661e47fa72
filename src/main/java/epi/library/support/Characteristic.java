package epi.library.support;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A variable to be described within groups, as in a Table 1. It is a factor if it is categorical. */
public final class Characteristic {
    /** Stands for every row, in place of a group's position. */
    public static final int ALL = -1;

    private static final int MOST_GROUPS = 200;

    private final Vector values;
    private final Int groups;

    /** For each group, its sorted numbers or its counts. */
    private final Map<Integer, double[]> described = new HashMap<>();

    private final int[] sizes;

    public Characteristic(Vector values, Int groups) {
        this.values = values;
        this.groups = groups;
        this.sizes = Factors.counts(groups);
        if (sizes.length > MOST_GROUPS) {
            throw new EpiError("the table would have a column for each of " + sizes.length
                    + " groups, and takes at most " + MOST_GROUPS + "\nGroup a continuous variable first, with cut()");
        }
    }

    public Vector values() {
        return values;
    }

    public Int groups() {
        return groups;
    }

    public int groupCount() {
        return sizes.length;
    }

    public int size(int group) {
        return group == ALL ? groups.length() : sizes[group];
    }

    private IntStream present(int group) {
        Interruption.check();
        int[] codes = groups.data();
        return IntStream.range(0, codes.length).filter(i -> (group == ALL || codes[i] == group + 1) && !values.isNa(i));
    }

    public int missing(int group) {
        return size(group) - (values.isFactor() ? (int) Vectors.sum(counts(group)) : sorted(group).length);
    }

    /** The numbers that are not missing, in increasing order. */
    public double[] sorted(int group) {
        return described.computeIfAbsent(
                group,
                key -> Vectors.sorted(
                        Vectors.select(values.doubles(), present(group).toArray())));
    }

    /** How many have each level. */
    public double[] counts(int group) {
        return described.computeIfAbsent(group, key -> {
            double[] counts = new double[Factors.levels(values).length];
            int[] codes = values.ints();
            present(group).forEach(i -> counts[codes[i] - 1]++);
            return counts;
        });
    }

    /** Levels by groups, without those that nobody has. */
    public Vector table() {
        List<double[]> columns =
                Items.where(Positions.each(groupCount(), this::counts), counts -> Vectors.sum(counts) > 0);
        int[] used = Positions.where(Factors.levels(values).length, k -> Items.any(columns, counts -> counts[k] > 0));
        return Dbl.tabulate(used.length * columns.size(), c -> columns.get(c / used.length)[used[c % used.length]])
                .withDim(used.length, columns.size());
    }

    /** The formula {@code x ~ g}, for a test of whether the groups differ. */
    public Value formula(Context context) {
        Env data = Env.of(
                Lst.builder()
                        .add("x", values)
                        .add("g", Factors.dropUnused(groups))
                        .build(),
                context.base());
        return Formulas.of(Symbol.of("x"), Symbol.of("g"), data);
    }

    /** A test's P-value without its warnings, or NaN and a note if it cannot be done. */
    public static double pValue(Context context, String variable, Supplier<Value> test) {
        Value result = context.attempt(() -> context.muffling("warning", "muffleWarning", test));
        if (result instanceof Lst list && list.has("p.value")) return list.number("p.value");
        context.note("the test of '" + variable + "' failed, so it has no P-value.");
        return Double.NaN;
    }
}
