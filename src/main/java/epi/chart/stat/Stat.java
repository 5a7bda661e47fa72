package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.frame.Rows;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Computes what a layer shows from its rows. It sees x as the axis that the layer stands on, whichever that is. */
public interface Stat {
    StatTraits traits();

    /** Checks a whole layer, and settles what is the same for all its groups. */
    default Stat prepared(LayerData layer, StatScope scope) {
        return this;
    }

    /** The result for one group of one panel. */
    LayerData group(LayerData rows, StatScope scope);

    /** The results of a panel's groups, each with the columns that are constant in it. */
    default LayerData panel(LayerData rows, StatScope scope) {
        List<LayerData> results = new ArrayList<>();
        Set<String> varying = new LinkedHashSet<>();
        for (LayerData group : rows.split(LayerData.GROUP)) {
            LayerData result = group(group, scope);
            if (result.rows() == 0) continue;
            for (String name : group.names()) {
                if (result.has(name)) continue;
                if (group.isConstant(name)) {
                    result = result.with(name, Rows.slice(group.compact(name), new int[1]));
                } else {
                    varying.add(name);
                }
            }
            results.add(result);
        }
        LayerData all = LayerData.stacked(results).without(varying.toArray(new String[0]));
        if (varying.contains("weight") && traits().dropsWeights()) {
            scope.remarks()
                    .warn("The following aesthetics were dropped during statistical transformation: weight.\nstat_"
                            + traits().name() + "() counts every row alike");
        }
        varying.removeIf(name -> !Aesthetics.LOOKS.contains(name));
        if (!varying.isEmpty()) {
            String first = varying.iterator().next();
            scope.remarks()
                    .warn("The following aesthetics were dropped during statistical transformation: "
                            + String.join(", ", varying)
                            + ".\nA number does not divide the rows into groups. If it is a code, write aes(" + first
                            + " = factor(code))");
        }
        return all;
    }
}
