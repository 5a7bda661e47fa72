package epi.chart;

import epi.chart.facet.PanelGrid;
import epi.chart.scale.AxisView;
import epi.chart.scale.ChartScale;
import epi.value.Items;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A chart whose statistics are computed and whose scales are trained. The lists of x and y scales have one for each panel. */
public record BuiltChart(
        Chart chart,
        PanelGrid grid,
        List<BuiltLayer> layers,
        List<ChartScale> xScales,
        List<ChartScale> yScales,
        List<ChartScale> lookScales) {
    /** The views of x, or of y, in each panel. */
    public List<AxisView> views(boolean isX) {
        Map<ChartScale, AxisView> known = new HashMap<>();
        return Items.map(
                (isX ? xScales : yScales),
                scale -> known.computeIfAbsent(scale, key -> chart.system().view(scale, isX)));
    }
}
