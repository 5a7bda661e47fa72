package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.value.EpiError;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The graph of a function, across the panel or between limits. */
public record FunctionStat(UnaryOperator<double[]> function, int points, double @Nullable [] limits) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("function", List.of(), Orientation.NONE, false);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        if (limits != null && limits.length != 2) throw new EpiError("`xlim` must be two numbers.");
        double[] range = limits == null ? scope.x().extent() : limits;
        double[] x = Aesthetics.grid(range[0], range[1], points);
        double[] y = function.apply(scope.x().transform().inverse().apply(x));
        if (y.length != 1 && y.length != points)
            throw new EpiError("`fun` gave " + y.length + " values for " + points + " values of x.");
        return LayerData.of(points)
                .with("x", x)
                .with("y", scope.y().transform().forward().apply(y));
    }
}
