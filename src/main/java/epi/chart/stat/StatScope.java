package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Remarks;
import epi.chart.scale.ChartScale;
import epi.math.linear.Vectors;
import epi.value.EpiError;

/** The position scales of the panel in which a statistic is computed, as the statistic sees them. */
public record StatScope(ChartScale x, ChartScale y, boolean flipped, Remarks remarks) {
    /** The name that the user knows an aesthetic by. */
    String shown(String aesthetic) {
        return flipped ? Aesthetics.flipped(aesthetic) : aesthetic;
    }

    void requireOneVariable(LayerData layer, String stat, String remedy) {
        if (layer.has("y")) throw new EpiError("`stat_" + stat + "()` must only have an x or y aesthetic.\n" + remedy);
    }

    static double[] weights(LayerData rows) {
        return rows.has("weight") ? Vectors.missingAs(rows.numbers("weight"), 0) : Vectors.filled(rows.rows(), 1);
    }
}
