package epi.chart;

import epi.chart.geom.Geom;
import epi.chart.geom.KeyGlyph;
import epi.chart.position.Adjustment;
import epi.chart.stat.Stat;
import epi.value.Lst;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/**
 * One layer of a chart.
 *
 * @param data null if there are none, and the mapping brings its own
 * @param constants aesthetics that are set rather than mapped
 * @param defaults aesthetics for where they are neither
 */
public record Layer(
        @Nullable Lst data,
        AestheticMapping mapping,
        Lst constants,
        Lst defaults,
        Stat stat,
        Geom geom,
        Adjustment position,
        Manner manner) {
    /**
     * The lesser choices.
     *
     * @param quiet whether missing values are dropped without a warning
     * @param flipped null to tell from the data
     * @param showLegend TRUE, FALSE or NA, for all aesthetics or by name
     */
    public record Manner(boolean quiet, @Nullable Boolean flipped, Vector showLegend, KeyGlyph key) {}
}
