package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.survival.RiskSeparation;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;

/** Small measures of the survival package: limits for a Poisson rate, and the variation that a Cox model explains. */
final class FitMeasures {

    private FitMeasures() {}

    @Builtin(
            name = "cipoisson",
            args = "k, time = 1, p = 0.95, method = c('exact', 'anscombe')",
            help = "Confidence limits for rates, from counts and person-time.")
    static Value poissonLimits(Vector counts, double[] time, double level, String method) {
        double[] k = counts.doubles();
        if (k.length == 0 || time.length == 0 || !(level > 0 && level < 1) || Vectors.any(k, count -> count < 0)) {
            throw new EpiError("cipoisson needs counts that are not negative, and 'p' between 0 and 1");
        }
        int n = Math.max(k.length, time.length);
        Dbl limits = Dbl.tabulate(
                2 * n,
                cell -> Double.isNaN(k[cell % n % k.length]) || !(time[cell % n % time.length] > 0)
                        ? Na.DOUBLE
                        : countLimits(k[cell % n % k.length], level, method)[1 + cell / n]
                                / time[cell % n % time.length]);
        String[] sides = {"lower", "upper"};
        if (n == 1) return limits.withNames(sides);
        return limits.asMatrix(n, 2, k.length == n ? counts.names() : null, sides);
    }

    @Builtin(
            name = "royston",
            args = "fit, !newdata, !ties = TRUE, !adjust = FALSE",
            help = "Royston and Sauerbrei's D, and other measures of how well a Cox model separates risks.")
    static Value separation(Context context, Lst object) {
        CoxFit fit = new CoxFit(context, object);
        if (fit.data.weights() != null || fit.data.strata() != null || fit.data.start() != null) {
            throw new EpiError("royston() in epi takes a model without weights, strata or delayed entry");
        }
        double[] eta = fit.numbers("linear.predictors");
        int n = eta.length;
        RiskSeparation found = RiskSeparation.of(fit.data, eta);
        double nagelkerke =
                Math.expm1(-CoxSummaries.ratioTest(object) / n) / Math.expm1(2 * fit.numbers("loglik")[0] / n);
        return Dbl.of(
                        found.d().estimate(),
                        found.d().error(),
                        found.explained(),
                        found.kent(),
                        nagelkerke,
                        found.concordance())
                .withNames("D", "se(D)", "R.D", "R.KO", "R.N", "C.GH");
    }

    private static double[] countLimits(double count, double level, String method) {
        return (method.equals("exact") ? Interval.poisson(count, level) : Interval.anscombe(count, level)).toArray();
    }
}
