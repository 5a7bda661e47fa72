package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/** The empirical distribution function, at the values or at so many even points, and with {@code pad} at both infinities. */
public record CumulativeStat(int points, boolean pad) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("ecdf", List.of("x"), Orientation.SINGLE, true);
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] sorted = Vectors.sorted(rows.numbers("x"));
        double[] inner = points > 0
                ? Aesthetics.grid(sorted[0], sorted[sorted.length - 1], points)
                : Arrays.stream(rows.numbers("x")).distinct().toArray();
        double[] at = !pad
                ? inner
                : Vectors.of(
                        inner.length + 2,
                        k -> k == 0
                                ? Double.NEGATIVE_INFINITY
                                : k > inner.length ? Double.POSITIVE_INFINITY : inner[k - 1]);
        double[] shares = Vectors.map(at, x -> (Linear.interval(sorted, x) + 1.0) / sorted.length);
        return LayerData.of(at.length).with("x", at).with("y", shares).with("ecdf", shares);
    }
}
