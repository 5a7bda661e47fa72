package epi.chart.scale;

import epi.chart.data.Aesthetics;
import epi.chart.data.Remarks;
import epi.draw.Label;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A scale of numbers, dates or times. */
public final class ContinuousScale extends ChartScale {
    private static final double SLACK = 1e-10;

    /** Turns transformed values into looks, given the limits. */
    public interface Palette {
        Vector looks(double[] values, double[] limits);
    }

    /** Deals with values beyond the limits. */
    public interface OutOfBounds {
        double[] apply(double[] values, double[] limits);
    }

    /** Where the major and minor breaks go. A null rule is the transformation's for the first, and midway for the second. */
    public record Ruling(
            @Nullable BreakRule major, @Nullable BreakRule minor, int wanted) {}

    /** An axis on the other side, in units that a monotone formula gives. A null ruling repeats the first axis's breaks. */
    public record Secondary(
            UnaryOperator<double[]> formula,
            ScaleBasics basics,
            @Nullable Ruling ruling) {}

    /** The limits, in the units of the data, from the range of the data; NA leaves an end to the data. */
    public record Bounds(@Nullable UnaryOperator<double[]> limits, OutOfBounds beyond) {}

    private final Transform transform;
    private final Ruling ruling;
    private final Bounds bounds;
    private final @Nullable Palette palette;
    private final @Nullable Secondary secondary;

    public ContinuousScale(
            ScaleBasics basics,
            Transform transform,
            Ruling ruling,
            Bounds bounds,
            @Nullable Palette palette,
            @Nullable Secondary secondary) {
        super(basics);
        this.transform = transform;
        this.ruling = ruling;
        this.bounds = bounds;
        this.palette = palette;
        this.secondary = secondary;
    }

    /** Finite values outside the limits become NA. */
    public static double[] censored(double[] values, double[] limits) {
        double low = Math.min(limits[0], limits[1]);
        double high = Math.max(limits[0], limits[1]);
        return Vectors.map(values, x -> Double.isFinite(x) && (x < low || x > high) ? Na.DOUBLE : x);
    }

    Ruling ruling() {
        return ruling;
    }

    boolean hasLimits() {
        return bounds.limits() != null;
    }

    double[] bounded(double[] values, double[] limits) {
        return bounds.beyond().apply(values, limits);
    }

    public @Nullable Secondary secondary() {
        return secondary;
    }

    @Override
    public ChartScale fresh() {
        return new ContinuousScale(basics(), transform, ruling, bounds, palette, secondary);
    }

    @Override
    public Transform transform() {
        return transform;
    }

    private void requireNumbers(Vector column) {
        if (column instanceof Lst)
            throw new EpiError(
                    "A list cannot be mapped to " + basics().aesthetics().get(0) + ".");
        if (!Aesthetics.isDiscrete(column) || Vectors.all(column.length(), column::isNa)) return;
        String name = basics().aesthetics().get(0);
        throw new EpiError("Discrete values supplied to continuous scale.\nThe " + name
                + " scale is for numbers or dates, and was given " + column.describe() + ": use scale_" + name
                + "_discrete(), or convert with as.numeric() or as.Date()");
    }

    @Override
    public Vector transformed(Vector column, Remarks remarks) {
        requireNumbers(column);
        double[] values = column.doubles();
        boolean days = transform.dressed().inherits("Date");
        if (days
                ? column.inherits("POSIXct")
                : column.inherits("Date") && transform.dressed().inherits("POSIXct")) {
            throw new EpiError("Dates and date-times are on one scale.\nConvert with as.Date() or as.POSIXct()");
        }
        double[] result = transform.forward().apply(values);
        if (!transform.isIdentity()) {
            if (Vectors.any(values.length, i -> Double.isNaN(result[i]) && !Double.isNaN(values[i])))
                remarks.warn("NaNs produced");
            if (Vectors.any(values.length, i -> Double.isFinite(values[i]) != Double.isFinite(result[i]))) {
                remarks.warn(transform.name() + " transformation introduced infinite values.");
            }
        }
        return Dbl.of(result);
    }

    @Override
    public void train(Vector column) {
        requireNumbers(column);
        trainNumbers(column);
    }

    @Override
    public boolean isEmpty() {
        return !(limits()[0] <= limits()[1]);
    }

    private double[] limits() {
        UnaryOperator<double[]> rule = bounds.limits();
        return rule == null ? seen : completed(rule.apply(transform.inverse().apply(seen)), seen, true);
    }

    private double[] completed(double[] given, double[] usual, boolean sorted) {
        if (given.length != 2)
            throw new EpiError("`limits` must be a vector of length 2, not length " + given.length + ".");
        double[] ends = transform.forward().apply(given);
        double low = Double.isFinite(ends[0]) ? ends[0] : usual[0];
        double high = Double.isFinite(ends[1]) ? ends[1] : usual[1];
        return sorted && low > high && Double.isFinite(low - high)
                ? new double[] {high, low}
                : new double[] {low, high};
    }

    @Override
    public double[] extent() {
        return isEmpty() ? new double[] {0, 1} : limits();
    }

    @Override
    public Vector positions(Vector column) {
        if (bounds.limits() == null) return column;
        return Dbl.of(bounds.beyond().apply(column.doubles(), extent()));
    }

    @Override
    public Vector looks(Vector column, Remarks remarks) {
        return palette == null ? column : palette.looks(bounds.beyond().apply(column.doubles(), extent()), extent());
    }

    @Override
    public AxisView view(@Nullable Vector zoom, Expansion usual, boolean expands, Transform warp) {
        double[] limits = warp.forward().apply(zoom == null ? extent() : completed(zoom.doubles(), extent(), false));
        if (!Vectors.allFinite(limits))
            throw new EpiError(
                    "The " + warp.name() + " transformation of the coordinates gives limits that are not finite.");
        double[] expanded = warp.inverse().apply(expansion(usual, expands).around(limits[0], limits[1]));
        double[] range = Vectors.of(
                2,
                k -> Double.isFinite(expanded[k]) ? expanded[k] : warp.inverse().apply(limits)[k]);
        if (isEmpty() && zoom == null) return new AxisView(range[0], range[1], List.of(), new double[0], null, warp);
        double[] sorted = Vectors.finiteRange(range);
        Vector breaks = breaks(ruling, sorted);
        return new AxisView(
                range[0],
                range[1],
                ticks(basics(), breaks, sorted),
                minor(breaks, sorted),
                secondary == null ? null : secondaryTicks(secondary, breaks, sorted),
                warp);
    }

    /** A transformed range in the units of the data, lowest first. */
    double[] untransformed(double[] range) {
        return Vectors.finiteRange(
                Vectors.map(transform.inverse().apply(range), x -> Double.isNaN(x) ? transform.least() : x));
    }

    Vector breaks(Ruling rules, double[] range) {
        double[] limits = untransformed(range);
        return rules.major() == null
                        && limits[0] == limits[1]
                        && transform.dressed().isBare()
                ? Dbl.of(limits[0])
                : Objects.requireNonNullElse(rules.major(), transform.breaks())
                        .between(limits[0], limits[1], rules.wanted());
    }

    private static boolean within(double x, double[] range) {
        double slack = SLACK * (range[1] - range[0]);
        return x >= range[0] - slack && x <= range[1] + slack;
    }

    List<Tick> ticks(ScaleBasics how, Vector breaks, double[] range) {
        return ticks(how, breaks, transform.forward().apply(breaks.doubles()), range);
    }

    /** As in R, a labelling function sees NA for the breaks that do not show. */
    private List<Tick> ticks(ScaleBasics how, Vector breaks, double[] places, double[] range) {
        if (breaks.length() == 0) return List.of();
        double[] values = breaks.doubles();
        double[] shown = Vectors.of(values.length, i -> within(places[i], range) ? values[i] : Na.DOUBLE);
        List<Label> labels = how.labels(transform.dressed(shown).withNames(breaks.names()), () -> {
            String[] texts = NumberFormat.format(shown, 7, 0);
            return Str.array(texts.length, i -> texts[i].strip());
        });
        List<Tick> ticks = new ArrayList<>();
        for (int i = 0; i < shown.length; i++) {
            if (!Double.isNaN(shown[i])) ticks.add(new Tick(places[i], null, labels.get(i)));
        }
        return ticks;
    }

    private double[] minor(Vector breaks, double[] range) {
        double[] all;
        if (ruling.minor() != null) {
            double[] limits = untransformed(range);
            all = transform
                    .forward()
                    .apply(ruling.minor()
                            .between(limits[0], limits[1], ruling.wanted())
                            .doubles());
        } else {
            double[] major = Vectors.filter(transform.forward().apply(breaks.doubles()), Double::isFinite);
            Arrays.sort(major);
            int n = major.length;
            if (n < 2) return new double[0];
            double step = major[1] - major[0];
            all = Vectors.of(
                    2 * n + 3,
                    k -> k < 2
                            ? major[0] - step * (2 - k) / 2
                            : k > 2 * n
                                    ? major[n - 1] + step * (k - 2 * n) / 2
                                    : (major[k / 2 - 1] + major[(k - 1) / 2]) / 2);
        }
        return Vectors.filter(all, x -> within(x, range));
    }

    private List<Tick> secondaryTicks(Secondary axis, Vector primary, double[] range) {
        double[] places = Aesthetics.grid(range[0], range[1], 1000);
        double[] values = axis.formula()
                .apply(Vectors.map(transform.inverse().apply(places), x -> Double.isNaN(x) ? transform.least() : x));
        if (values.length != places.length)
            throw new EpiError("The transformation of a secondary axis must give a number for each number.");
        double sign = Math.signum(values[values.length - 1] - values[0]);
        double[] rising = Vectors.map(values, value -> sign * value);
        if (Vectors.any(rising.length - 1, i -> !(rising[i + 1] >= rising[i])) || sign == 0) {
            throw new EpiError("Transformation for secondary axes must be strictly monotonic.");
        }
        double[] limits = Vectors.finiteRange(values);
        Ruling rules = Objects.requireNonNullElse(axis.ruling(), ruling);
        Vector breaks = axis.ruling() == null && ruling.major() != null
                ? primary
                : Objects.requireNonNullElse(rules.major(), transform.breaks())
                        .between(limits[0], limits[1], rules.wanted());
        double[] at = Vectors.map(
                breaks.doubles(),
                value -> within(value, limits)
                        ? Linear.at(rising, places, sign * Math.max(limits[0], Math.min(limits[1], value)))
                        : Double.NaN);
        return ticks(axis.basics(), breaks, at, range);
    }

    @Override
    public List<Tick> ticks() {
        return isEmpty() ? List.of() : ticks(basics(), breaks(ruling, extent()), extent());
    }

    @Override
    public Vector values(List<Tick> ticks) {
        double[] limits = extent();
        return Dbl.tabulate(
                ticks.size(),
                i -> Math.max(limits[0], Math.min(limits[1], ticks.get(i).at())));
    }
}
