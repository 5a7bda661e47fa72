package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Int;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A fitted curve with its confidence band.
 *
 * @param models chooses the model from the size of the largest group
 * @param places where to evaluate it, if not evenly
 */
public record SmoothStat(IntFunction<Model> models, int points, boolean fullRange, double @Nullable [] places)
        implements Stat {
    /** Fits to the columns x, y and weight, and gives y, with ymin, ymax and se if wanted, at some places. */
    public interface Model {
        LayerData predict(LayerData rows, double[] at);
    }

    @Override
    public StatTraits traits() {
        return new StatTraits("smooth", List.of("x", "y"), Orientation.CATEGORY, false);
    }

    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        int largest = 0;
        for (int[] group : layer.groups(LayerData.PANEL, LayerData.GROUP)) largest = Math.max(largest, group.length);
        Model model = models.apply(largest);
        return new SmoothStat(size -> model, points, fullRange, places);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        if (rows.isConstant("x")) return LayerData.of(0);
        double[] range = fullRange ? scope.x().extent() : Vectors.finiteRange(rows.numbers("x"));
        double[] at = places != null
                ? places
                : rows.compact("x") instanceof Int && !fullRange
                        ? RadixOrder.distinct(rows.numbers("x"))
                        : Aesthetics.grid(range[0], range[1], points);
        return models.apply(rows.rows()).predict(rows, at);
    }
}
