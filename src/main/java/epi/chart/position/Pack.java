package epi.chart.position;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.data.Remarks;
import epi.math.linear.Vectors;
import epi.value.Items;
import epi.value.Positions;
import java.util.ArrayList;
import java.util.List;

/** Sets things that overlap side by side, whatever their groups and widths: R's {@code position_dodge2}. */
public record Pack(double width, boolean even, double padding, boolean reverse) implements Adjustment {
    @Override
    public Orientation orientation() {
        return Orientation.CATEGORY;
    }

    @Override
    public LayerData apply(LayerData given, boolean flipped, Remarks remarks) {
        LayerData unsorted = given.flipped(flipped);
        boolean wide = unsorted.has("xmin") && unsorted.has("xmax");
        if (!wide && Double.isNaN(width)) {
            remarks.warn("Width not defined\nSet with `position_dodge2(width = ...)`");
            return given;
        }
        double[] groups = unsorted.numbers(LayerData.GROUP);
        LayerData layer = unsorted.with("rank", i -> reverse ? -groups[i] : groups[i])
                .sortedBy(LayerData.PANEL, "x", "rank")
                .without("rank");
        double[] left = wide ? layer.numbers("xmin").clone() : Vectors.map(layer.numbers("x"), x -> x - width / 2);
        double[] right = wide ? layer.numbers("xmax").clone() : Vectors.map(layer.numbers("x"), x -> x + width / 2);
        List<int[]> clusters = clusters(layer.numbers(LayerData.PANEL), left, right);
        int most = Items.most(clusters, cluster -> cluster.length, 1);
        for (int[] cluster : clusters) {
            double centre = (Vectors.finiteRange(Vectors.select(left, cluster))[0]
                            + Vectors.finiteRange(Vectors.select(right, cluster))[1])
                    / 2;
            double[] widths = Vectors.of(
                    cluster.length, k -> (right[cluster[k]] - left[cluster[k]]) / (even ? most : cluster.length));
            double edge = centre - Vectors.sum(widths) / 2;
            for (int k = 0; k < cluster.length; k++) {
                double gap = most > 1 ? padding * widths[k] / 2 : 0;
                left[cluster[k]] = edge + gap;
                edge += widths[k];
                right[cluster[k]] = edge - gap;
            }
        }
        return layer.with("x", i -> (left[i] + right[i]) / 2)
                .with("xmin", left)
                .with("xmax", right)
                .flipped(flipped);
    }

    private static List<int[]> clusters(double[] panels, double[] left, double[] right) {
        List<int[]> clusters = new ArrayList<>();
        int first = 0;
        for (int i = 1; i <= left.length; i++) {
            if (i < left.length && panels[i] == panels[first] && left[i] < right[i - 1] - 1e-10) continue;
            clusters.add(Positions.range(first, i));
            first = i;
        }
        return clusters;
    }
}
