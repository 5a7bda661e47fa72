package epi.chart.scale;

import epi.chart.data.Aesthetics;
import epi.chart.data.Remarks;
import epi.draw.Label;
import epi.math.linear.Vectors;
import epi.value.Collation;
import epi.value.Combining;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A scale of categories. A missing value is a category too, the last. */
public final class DiscreteScale extends ChartScale {
    /** Gives a look to each category. */
    public interface Palette {
        Vector looks(String[] levels, Remarks remarks);
    }

    /**
     * Which categories there are, and which of them are labelled.
     *
     * @param limits chooses and orders them, from those of the data
     * @param drop whether levels that no row has are left out
     * @param showsMissing whether NA is a category
     */
    public record Choice(
            @Nullable UnaryOperator<String[]> limits,
            @Nullable UnaryOperator<Vector> breaks,
            boolean drop,
            boolean showsMissing) {}

    private final Choice choice;
    private final @Nullable Palette palette;
    private final Vector missing;
    private final List<String> levels = new ArrayList<>();
    private boolean ordered;
    private boolean hasMissing;
    private @Nullable Vector looks;

    public DiscreteScale(ScaleBasics basics, Choice choice, @Nullable Palette palette, Vector missing) {
        super(basics);
        this.choice = choice;
        this.palette = palette;
        this.missing = missing;
    }

    @Override
    public ChartScale fresh() {
        return new DiscreteScale(basics(), choice, palette, missing);
    }

    @Override
    public Transform transform() {
        return Transform.IDENTITY;
    }

    @Override
    public Vector transformed(Vector column, Remarks remarks) {
        return column;
    }

    private static Vector factor(Vector column) {
        return column.isFactor() ? column : Factors.from(column);
    }

    /** The categories that the rows of a column have, with null for NA. */
    public static Set<@Nullable String> present(Vector column) {
        Set<@Nullable String> present =
                new HashSet<>(Arrays.asList(Factors.levels(Factors.dropUnused(factor(column)))));
        if (column.anyNa()) present.add(null);
        return present;
    }

    @Override
    public void train(Vector column) {
        if (!Aesthetics.isDiscrete(column)) {
            if (palette == null) {
                trainNumbers(column);
                return;
            }
            if (Vectors.all(column.length(), column::isNa)) return;
            String name = basics().aesthetics().get(0);
            throw new EpiError(
                    "Continuous values supplied to discrete scale.\nIf the numbers are codes of groups, map a factor, as in aes("
                            + name + " = factor(code))");
        }
        Vector factor = factor(column);
        Set<String> known = new HashSet<>(levels);
        ordered |= column.isFactor();
        hasMissing |= column.anyNa();
        for (String level : Factors.levels(choice.drop() ? Factors.dropUnused(factor) : factor)) {
            if (level == null) {
                hasMissing = true;
            } else if (known.add(level)) {
                levels.add(level);
            }
        }
        if (!ordered) levels.sort(Collation::compare);
    }

    public String[] limits() {
        String[] own = Str.array(
                levels.size() + (hasMissing && choice.showsMissing() ? 1 : 0),
                i -> i < levels.size() ? levels.get(i) : null);
        UnaryOperator<String[]> rule = choice.limits();
        return rule == null ? own : rule.apply(own);
    }

    @Override
    public boolean isEmpty() {
        return limits().length == 0;
    }

    /** The place of each row's category among some, or -1. */
    private static int[] places(Vector column, String[] among) {
        Map<@Nullable String, Integer> index = new HashMap<>();
        for (int k = among.length - 1; k >= 0; k--) index.put(among[k], k);
        Vector factor = factor(column);
        String[] own = Factors.levels(factor);
        int[] byLevel = Positions.of(own.length, k -> index.getOrDefault(own[k], -1));
        int ofMissing = index.getOrDefault(null, -1);
        return Vectors.map(factor.ints(), code -> code == Na.INT ? ofMissing : byLevel[code - 1]);
    }

    @Override
    public Vector positions(Vector column) {
        return Aesthetics.isDiscrete(column)
                ? Int.of(Vectors.map(places(column, limits()), at -> at < 0 ? Na.INT : at + 1))
                : column;
    }

    @Override
    public Vector looks(Vector column, Remarks remarks) {
        String[] known = Items.kept(limits(), Objects::nonNull);
        Vector all = looks;
        if (all == null) {
            Vector own = palette == null || known.length == 0
                    ? Null.VALUE
                    : palette.looks(known, remarks).bare().select(Positions.range(0, known.length));
            all = Combining.concat(own, choice.showsMissing() ? missing : Lgl.NA);
            looks = all;
        }
        return all.select(Vectors.map(places(column, known), at -> at < 0 ? known.length : at));
    }

    @Override
    public double[] extent() {
        int count = limits().length;
        double[] range = count == 0 ? seen : Vectors.finiteRange(new double[] {1, count, seen[0], seen[1]});
        return range[0] <= range[1] ? range : new double[] {0, 1};
    }

    @Override
    public AxisView view(@Nullable Vector zoom, Expansion usual, boolean expands, Transform warp) {
        Expansion expansion = expansion(usual, expands);
        int count = limits().length;
        double[] range = count == 0 ? expansion.around(extent()[0], extent()[1]) : expansion.around(1, count);
        range = Vectors.finiteRange(new double[] {range[0], range[1], seen[0], seen[1]});
        if (zoom != null) {
            double[] given = positions(zoom).doubles();
            if (given.length != 2) throw new EpiError("The limits of a coordinate system must be two numbers.");
            double[] zoomed =
                    expansion.around(Double.isNaN(given[0]) ? 1 : given[0], Double.isNaN(given[1]) ? count : given[1]);
            range = new double[] {
                Double.isNaN(given[0]) ? range[0] : zoomed[0], Double.isNaN(given[1]) ? range[1] : zoomed[1]
            };
        }
        List<Tick> ticks = new ArrayList<>();
        for (Tick tick : ticks()) {
            if ((tick.at() - range[0]) * (tick.at() - range[1]) <= 0) ticks.add(tick);
        }
        return new AxisView(range[0], range[1], ticks, new double[0], null, warp);
    }

    @Override
    public List<Tick> ticks() {
        String[] limits = limits();
        UnaryOperator<Vector> rule = choice.breaks();
        Vector breaks = rule == null ? Str.of(limits) : rule.apply(Str.of(limits));
        if (breaks.length() == 0 || limits.length == 0) return List.of();
        int[] places = places(breaks, limits);
        List<Label> labels = basics().labels(breaks, breaks::strings);
        List<Tick> ticks = new ArrayList<>();
        for (int i = 0; i < places.length; i++) {
            if (places[i] >= 0) ticks.add(new Tick(places[i] + 1, limits[places[i]], labels.get(i)));
        }
        return ticks;
    }

    @Override
    public Vector values(List<Tick> ticks) {
        return Str.tabulate(ticks.size(), i -> ticks.get(i).level());
    }
}
