package epi.chart.position;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.data.Remarks;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Items;
import java.util.Arrays;
import java.util.List;

/**
 * Sets the groups at one x side by side.
 *
 * @param width of them all; NaN for that of the things themselves
 * @param even whether things are as wide where groups are absent as elsewhere
 */
public record Dodge(double width, boolean even) implements Adjustment {
    @Override
    public Orientation orientation() {
        return Orientation.CATEGORY;
    }

    @Override
    public LayerData apply(LayerData given, boolean flipped, Remarks remarks) {
        LayerData layer = given.flipped(flipped);
        boolean wide = layer.has("xmin") && layer.has("xmax");
        if (!wide && Double.isNaN(width)) {
            remarks.warn("Width not defined\nSet with `position_dodge(width = ...)`; bars are 0.9 wide");
            return given;
        }
        double[] left = layer.numbers(wide ? "xmin" : "x").clone();
        double[] right = layer.numbers(wide ? "xmax" : "x").clone();
        double[] x =
                layer.has("x") ? layer.numbers("x").clone() : Vectors.of(left.length, i -> (left[i] + right[i]) / 2);
        double[] groups = layer.numbers(LayerData.GROUP);
        List<int[]> places = layer.groups(LayerData.PANEL, wide ? "xmin" : "x");
        List<double[]> members = Items.map(places, place -> RadixOrder.distinct(Vectors.select(groups, place)));
        int most = Items.most(members, present -> present.length, 1);
        for (int k = 0; k < places.size(); k++) {
            int count = even ? most : members.get(k).length;
            for (int i : places.get(k)) {
                double own = right[i] - left[i];
                x[i] += (Double.isNaN(width) ? own : width)
                        * ((Arrays.binarySearch(members.get(k), groups[i]) + 0.5) / count - 0.5);
                left[i] = x[i] - own / count / 2;
                right[i] = x[i] + own / count / 2;
            }
        }
        return layer.with("x", x).with("xmin", left).with("xmax", right).flipped(flipped);
    }
}
