package epi.chart.stat;

import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.value.Int;
import java.util.List;
import java.util.function.BiFunction;

/** Text or brackets that are worked out from all of a panel's rows, such as the result of a test. */
public record NoteStat(String name, BiFunction<LayerData, StatScope, LayerData> notes) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits(name, List.of("x", "y"), Orientation.NONE, true);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        return notes.apply(rows, scope);
    }

    @Override
    public LayerData panel(LayerData rows, StatScope scope) {
        LayerData made =
                notes.apply(rows, scope).with(LayerData.PANEL, rows.select(0).column(LayerData.PANEL));
        return made.has(LayerData.GROUP) ? made : made.with(LayerData.GROUP, Int.of(-1));
    }
}
