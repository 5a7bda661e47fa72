package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.stats.linear.LinearFit;
import epi.math.linear.Vectors;
import epi.model.glm.ResponseShape;
import epi.model.glm.StandardErrors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Estimates of the shape of a gamma or negative binomial response whose means are known. */
final class ShapeEstimates {

    private ShapeEstimates() {}

    @Builtin(
            name = "gamma.shape",
            args = "object, ~it.lim, ~eps.max, !verbose = FALSE, ~...",
            help = "The maximum-likelihood shape of a glm of the Gamma family.")
    static Lst gammaShape(Context context, Lst object) {
        LinearFit fit = LinearFit.of(context, object);
        if (fit.family().errors() != StandardErrors.GAMMA) throw new EpiError("a glm of the Gamma family is needed");
        double[] weights = Vectors.filter(fit.priorWeights(), weight -> weight > 0);
        Wald shape = ResponseShape.ofGamma(fit.deviance(), weights);
        context.note("gamma.shape() converges fully; R stops its search early, so its last digits differ.");
        return Lst.builder()
                .add("alpha", shape.estimate())
                .add("SE", shape.error())
                .build("gamma.shape");
    }

    @Builtin(
            name = "gamma.dispersion",
            args = "object, ~...",
            help = "The maximum-likelihood dispersion of a glm of the Gamma family.")
    static double gammaDispersion(Context context, Lst object) {
        return 1 / OrdinalModels.number(gammaShape(context, object), "alpha");
    }

    @Builtin(name = "print.gamma.shape", args = "x, ~...", help = "Prints the shape of a gamma distribution.")
    static void print(Context context, Lst x) {
        context.print(Dbl.of(x.doubles()).asMatrix(2, 1, new String[] {"Alpha:", "SE:"}, new String[] {""}));
    }

    @Builtin(
            name = {"theta.mm", "theta.md"},
            args = "y, mu, dfr, weights, ~limit, ~eps",
            help =
                    "The negative binomial shape at which Pearson's statistic, or the deviance, equals its degrees of freedom.")
    static double theta(
            Context context,
            Vector given,
            double @Nullable [] means,
            @Nullable Double dfGiven,
            double @Nullable [] weightsGiven) {
        LinearFit fit = Fitted.of(context, given) instanceof LinearFit linear ? linear : null;
        double[] y = fit != null ? fit.y() : given.doubles();
        double[] supplied = fit != null ? fit.numbers("fitted.values") : means;
        Double df = fit != null ? Double.valueOf(fit.residualDf()) : dfGiven;
        if (supplied == null || df == null) throw new EpiError("'mu' and 'dfr' are needed unless 'y' is a fit");
        double[] mu = Dbl.of(supplied).recycled(y.length).doubles();
        double[] weights = Dbl.of(weightsGiven != null ? weightsGiven : new double[] {1})
                .recycled(y.length)
                .doubles();
        if (context.has("limit") || context.has("eps")) {
            context.note(context.name() + "() solves in full; R may stop short at 'limit' or 'eps'.");
        }
        return context.name().equals("theta.mm")
                ? ResponseShape.byMoments(y, mu, weights, df)
                : ResponseShape.byDeviance(y, mu, weights, df);
    }
}
