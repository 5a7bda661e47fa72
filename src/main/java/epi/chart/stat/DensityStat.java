package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.linear.Vectors;
import java.util.List;

/** A density across the panel, or with {@code trim} across the group's own values. */
public record DensityStat(DensityEstimate estimate, boolean trim) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("density", List.of("x"), Orientation.SINGLE, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        return estimate.along(
                rows,
                "x",
                trim ? Vectors.finiteRange(rows.numbers("x")) : scope.x().extent(),
                0,
                scope.remarks());
    }
}
