package epi.chart.stat;

import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Orientation;
import epi.chart.scale.DiscreteScale;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import java.util.List;
import java.util.function.DoublePredicate;

/** Quartiles, whiskers to the last values within {@code reach} times their range, outliers, and McGill's (1978) notches. */
public record BoxStat(double reach, double width) implements Stat {
    @Override
    public StatTraits traits() {
        return new StatTraits("boxplot", List.of("y"), Orientation.SUMMARY, false);
    }

    @Override
    public Stat prepared(LayerData layer, StatScope scope) {
        double[] weights = layer.has("weight") ? layer.numbers("weight") : new double[0];
        if (Vectors.any(weights, weight -> weight < 0))
            throw new EpiError("The weights of a box plot must not be negative.");
        int unknown = Vectors.count(weights.length, i -> !Double.isFinite(weights[i]));
        if (unknown > 0)
            scope.remarks()
                    .warn("Removed " + Aesthetics.rows(unknown) + " whose weight is not finite (`stat_boxplot()`).");
        if (layer.has("x")
                && !(scope.x() instanceof DiscreteScale)
                && layer.number(LayerData.GROUP) < 0
                && !layer.isConstant("x")) {
            String x = scope.shown("x");
            scope.remarks()
                    .warn("Continuous " + x + " aesthetic\nFor a box at each value, write aes(" + x
                            + " = factor(code)) or aes(group = code)");
        }
        return Double.isNaN(width) ? new BoxStat(reach, 0.75 * Aesthetics.resolution(layer.compact("x"))) : this;
    }

    /** Each is the least value at which the weight so far reaches its share, and so minimises Koenker and Bassett's (1978) loss. */
    private static double[] weightedQuartiles(double[] y, double[] weights, StatScope scope) {
        int[] order = Vectors.filter(Ordering.order(Dbl.of(y)), i -> weights[i] > 0);
        if (order.length == 0) throw new EpiError("The weights of a box are all zero or missing.");
        double total = Vectors.sum(weights);
        double slack = 1e-12 * total;
        double[] quartiles = new double[3];
        boolean tied = false;
        int at = 0;
        double reached = weights[order[0]];
        for (int k = 0; k < 3; k++) {
            double share = total * (k + 1) / 4;
            while (reached < share - slack) reached += weights[order[++at]];
            quartiles[k] = y[order[at]];
            tied |= reached <= share + slack && y[order[at + 1]] > y[order[at]];
        }
        if (tied)
            scope.remarks()
                    .note("a weighted quartile falls between two values; epi takes the lower, and R may take either");
        return quartiles;
    }

    @Override
    public LayerData group(LayerData rows, StatScope scope) {
        double[] given = rows.has("weight") ? rows.numbers("weight") : null;
        double[] y = given == null
                ? rows.numbers("y")
                : Vectors.select(rows.numbers("y"), Positions.where(given.length, i -> Double.isFinite(given[i])));
        double[] weights = given == null ? null : Vectors.filter(given, Double::isFinite);
        double[] sorted = Vectors.sorted(y);
        double size = weights == null ? y.length : Vectors.sum(weights);
        double[] quartiles = weights == null
                ? Vectors.of(3, k -> Quantiles.ofSorted(sorted, (k + 1) / 4.0, 7))
                : weightedQuartiles(y, weights, scope);
        double lower = quartiles[0];
        double middle = quartiles[1];
        double upper = quartiles[2];
        DoublePredicate far = v -> v < lower - reach * (upper - lower) || v > upper + reach * (upper - lower);
        double[] whiskers = Vectors.finiteRange(Vectors.filter(sorted, far.negate()));
        double[] x = rows.has("x") ? Vectors.finiteRange(rows.numbers("x")) : new double[2];
        double notch = 1.58 * (upper - lower) / Math.sqrt(size);
        return LayerData.of(1)
                .with("ymin", Math.min(lower, whiskers[0]))
                .with("lower", lower)
                .with("middle", middle)
                .with("upper", upper)
                .with("ymax", Math.max(upper, whiskers[1]))
                .with("outliers", Lst.of(Dbl.of(Vectors.filter(y, far))))
                .with("notchupper", middle + notch)
                .with("notchlower", middle - notch)
                .with("x", (x[0] + x[1]) / 2)
                .with("width", x[1] > x[0] ? 0.9 * (x[1] - x[0]) : width)
                .with("relvarwidth", Math.sqrt(size));
    }
}
