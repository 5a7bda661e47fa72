package epi.model.strata;

import epi.math.distribution.Hypergeometric;
import epi.math.linear.Vectors;

/** Exact inference on an odds ratio, given the margins of its table. */
public final class ConditionalOdds {
    private final int observed;
    private final double[] logChances;

    public ConditionalOdds(Fourfold t) {
        Hypergeometric central = new Hypergeometric(t.exposed(), t.unexposed(), t.cases());
        observed = (int) (t.a() - central.min());
        logChances =
                Vectors.of((int) (central.max() - central.min()) + 1, i -> central.density(central.min() + i, true));
    }

    /** The chance of fewer exposed cases, plus half that of as many. */
    public double midP(double oddsRatio) {
        if (oddsRatio == 0) return observed == 0 ? 0.5 : 1;
        double[] logs = Vectors.of(logChances.length, i -> logChances[i] + i * Math.log(oddsRatio));
        double top = Vectors.max(logs, 0);
        double[] chances = Vectors.of(logs.length, i -> Math.exp(logs[i] - top));
        return (Vectors.sum(chances, 0, observed) + chances[observed] / 2) / Vectors.sum(chances);
    }
}
