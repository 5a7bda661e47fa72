package epi.chart.scale;

import epi.value.Items;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a panel shows of a position scale: its range after expansion, and the breaks within that.
 *
 * @param warp a further transformation by the coordinate system
 */
public record AxisView(
        double low,
        double high,
        List<Tick> ticks,
        double[] minor,
        @Nullable List<Tick> secondary,
        Transform warp) {
    /** Where values lie between the ends. An infinite one lies at an end. */
    public double[] shares(double... values) {
        double from = warp.at(low);
        double width = warp.at(high) - from;
        double[] warped = warp.forward().apply(values);
        double[] shares = new double[values.length];
        for (int i = 0; i < shares.length; i++) {
            shares[i] = Double.isInfinite(values[i])
                    ? (values[i] > 0 ? 1 : 0)
                    : width == 0 ? 0.5 + (warped[i] - from) : (warped[i] - from) / width;
        }
        return shares;
    }

    public double[] major() {
        return Items.doubles(ticks, tick -> tick.at());
    }
}
