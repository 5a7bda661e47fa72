package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import java.util.List;

/** Leaves the rows as they are, or with {@code distinct} drops those that repeat. */
public record IdentityStat(boolean distinct) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits(distinct ? "unique" : "identity", List.of(), Orientation.NONE, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        return distinct ? rows.distinct() : rows;
    }

    @Override
    public LayerData panel(LayerData rows, StatScope scope) {
        return group(rows, scope);
    }
}
