package epi.chart.scale;

import epi.chart.data.Remarks;
import epi.math.linear.Vectors;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Learns the range of the data that are mapped to an aesthetic, and turns them into positions or looks. */
public abstract sealed class ChartScale permits BinnedScale, ContinuousScale, DiscreteScale {
    private final ScaleBasics basics;

    /** The range of the numbers seen. A discrete axis has one too, for such things as the edges of bars. */
    double[] seen = Vectors.finiteRange();

    ChartScale(ScaleBasics basics) {
        this.basics = basics;
    }

    public final ScaleBasics basics() {
        return basics;
    }

    /** The same scale, untrained. */
    public abstract ChartScale fresh();

    public abstract Transform transform();

    public abstract Vector transformed(Vector column, Remarks remarks);

    public abstract void train(Vector column);

    /** Forgets the numbers, which a statistic has replaced, but not the categories. */
    public final void forgetNumbers() {
        seen = Vectors.finiteRange();
    }

    final void trainNumbers(Vector column) {
        double[] range = Vectors.finiteRange(column.doubles());
        seen = new double[] {Math.min(seen[0], range[0]), Math.max(seen[1], range[1])};
    }

    public abstract boolean isEmpty();

    /** Places on an axis; NA for what is outside the limits. */
    public abstract Vector positions(Vector column);

    public abstract Vector looks(Vector column, Remarks remarks);

    /** The limits on an axis, before expansion. */
    public abstract double[] extent();

    /**
     * The axis of a panel.
     *
     * @param zoom limits that the coordinate system sets, in the units of the data
     * @param usual the expansion, if the scale names none
     * @param expands false for no expansion at all
     */
    public abstract AxisView view(@Nullable Vector zoom, Expansion usual, boolean expands, Transform warp);

    /** The keys of a legend. */
    public abstract List<Tick> ticks();

    /** The values that keys stand for, to be given to {@link #looks}. */
    public abstract Vector values(List<Tick> ticks);

    final Expansion expansion(Expansion usual, boolean expands) {
        return expands ? Objects.requireNonNullElse(basics.expansion(), usual) : Expansion.NONE;
    }
}
