package epi.model.rates;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import epi.model.glm.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Piecewise constant rates from times at which people were seen well or ill (Carstensen 1996). Each spell between visits is a
 * Bernoulli trial, in which the logarithm of the probability of staying well is linear in the rates.
 *
 * @param persons whose spell each row is
 * @param time for each spell, minus its length within each interval
 */
public record IntervalRates(int[] persons, double[] stayedWell, Matrix time) {
    private static final double TOLERANCE = 1e-8;
    private static final Control CONTROL = new Control(TOLERANCE, 100);

    /** The time of being seen ill is NaN if there is none. A spell in which illness began is left out unless the breaks cover it. */
    public static IntervalRates of(double[] entry, double[] well, double[] ill, double[] breaks) {
        List<double[]> rows = new ArrayList<>();
        List<int[]> owners = new ArrayList<>();
        for (int i = 0; i < entry.length; i++) {
            double last = Double.isNaN(well[i]) ? entry[i] : well[i];
            for (int k = 0; k + 1 < breaks.length; k++) {
                double[] row = new double[breaks.length - 1];
                row[k] = -overlap(entry[i], last, breaks, k);
                if (!(row[k] < 0)) continue;
                rows.add(row);
                owners.add(new int[] {i, 1});
            }
            double onset = ill[i];
            if (onset > last && last >= breaks[0] && onset <= breaks[breaks.length - 1]) {
                rows.add(Vectors.of(breaks.length - 1, k -> -overlap(last, onset, breaks, k)));
                owners.add(new int[] {i, 0});
            }
        }
        return new IntervalRates(
                owners.stream().mapToInt(owner -> owner[0]).toArray(),
                owners.stream().mapToDouble(owner -> owner[1]).toArray(),
                Matrix.ofRows(breaks.length - 1, rows));
    }

    private static double overlap(double from, double to, double[] breaks, int k) {
        return Math.max(0, Math.min(to, breaks[k + 1]) - Math.max(from, breaks[k]));
    }

    /** The fit for the rates and, if the covariates multiply them, that for the log rate ratios; each holds the other fixed. */
    public record Fits(GlmFit rates, @Nullable GlmFit ratios, int rounds) {}

    private GlmFit rates(Matrix x, double @Nullable [] start) {
        double crude = (stayedWell.length - Vectors.sum(stayedWell)) / -Vectors.sum(time.data());
        return new Glm(
                        Design.of(x),
                        Response.of(stayedWell),
                        null,
                        new Family(StandardErrors.BINOMIAL, StandardLink.LOG),
                        CONTROL)
                .fit(new Start(null, start != null ? start : Vectors.filled(x.cols(), crude), null));
    }

    /** The covariates, a row for each person, add to the rate. */
    public Fits additive(Matrix covariates) {
        Matrix excess = Matrix.of(
                persons.length, covariates.cols(), (i, j) -> Vectors.sum(time.row(i)) * covariates.get(persons[i], j));
        Matrix x = time.beside(excess);
        GlmFit baseline = rates(time, null);
        if (covariates.cols() == 0) return new Fits(baseline, null, 1);
        return new Fits(rates(x, Arrays.copyOf(baseline.solution().coefficients(), x.cols())), null, 1);
    }

    /** Fits the ratios and the rates by turns, until the two deviances agree as closely as those of a converged glm. */
    public Fits multiplicative(Matrix covariates) {
        Matrix z = covariates.selectRows(persons);
        GlmFit rates = rates(time, null);
        double[] logRatios = new double[z.cols()];
        for (int round = 1; round <= 5000; round++) {
            double[] base = rates.solution().coefficients();
            GlmFit ratios = new Glm(
                            Design.of(z),
                            Response.of(Vectors.map(stayedWell, y -> 1 - y)),
                            Vectors.map(time.times(base), hazard -> Math.log(-hazard)),
                            new Family(StandardErrors.BINOMIAL, StandardLink.CLOGLOG),
                            CONTROL)
                    .fit(new Start(null, logRatios, null));
            logRatios = ratios.solution().coefficients();
            double[] eta = z.times(logRatios);
            rates = rates(time.sameShape((i, j) -> time.get(i, j) * Math.exp(eta[i])), base);
            if (Math.abs(ratios.deviance() - rates.deviance()) < TOLERANCE * rates.deviance()) {
                return new Fits(rates, ratios, round);
            }
        }
        throw new ArithmeticException("the rates and their ratios did not converge\nCentre the covariates");
    }
}
