package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.NegativeBinomialErrors;
import epi.model.glm.StandardErrors;
import epi.model.mixed.MixedPoint;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;

/** New responses from a mixed model. */
final class MixedSimulation {
    private MixedSimulation() {}

    @Builtin(
            name = "simulate.merMod",
            args =
                    "object, nsim = 1, seed = NULL, use.u = FALSE, re.form = NA, !newdata = NULL, !newparams = NULL, !family = NULL, !...",
            help = "Draws new responses, with new random effects unless re.form = NULL.")
    static Value simulate(Context context, Lst object, int count, Value seed, boolean keep, Value form) {
        MixedView fit = MixedView.of(context, object);
        if (count < 1) throw new EpiError("'nsim' must be at least 1");
        boolean fresh = !keep && !form.isNull();
        if (fresh
                && form instanceof Call
                && !MixedFormula.of(Models.formula(context, form)).bars().isEmpty())
            throw new EpiError("simulate() in epi keeps all the random effects (re.form = NULL) or none (NA)");
        if (!seed.isNull()) context.invoke("set.seed", seed);
        int n = fit.rows();
        double[] eta = fresh
                ? withNewEffects(fit, count)
                : object.vector("eta").recycled(n * count).doubles();
        Vector all = responses(fit, fit.family().link().inverse(eta));
        Lst.Builder draws = Lst.builder();
        for (int s = 0; s < count; s++) draws.add("sim_" + (s + 1), shaped(fit, all.slice(s * n, (s + 1) * n)));
        return Frames.of(draws.build(), Str.of(LabelledMatrices.names(fit.byRow(new double[n]))));
    }

    private static double[] withNewEffects(MixedView fit, int count) {
        int n = fit.rows();
        double[] fixed = fit.predictor(fit.frame());
        double[] eta = Vectors.of(n * count, k -> fixed[k % n]);
        MixedPoint point = fit.point();
        List<MixedCall.Block> blocks = fit.setup().blocks();
        for (int s = 0; s < count; s++) {
            for (int t = 0; t < blocks.size(); t++) {
                MixedCall.Block block = blocks.get(t);
                Matrix z = block.columns().design().toMatrix();
                double[] normal = fit.context()
                        .invoke("rnorm", Int.of(z.cols() * block.levels()))
                        .doubles();
                Matrix effects = point.factors().get(t).times(new Matrix(z.cols(), block.levels(), normal));
                int[] groups = Factors.positions(block.groups());
                for (int i = 0; i < n; i++) {
                    for (int a = 0; a < z.cols(); a++)
                        eta[s * n + i] += point.sigma() * z.get(i, a) * effects.get(a, groups[i]);
                }
            }
        }
        return eta;
    }

    private static Vector responses(MixedView fit, double[] means) {
        Context context = fit.context();
        Value size = Int.of(means.length);
        Dbl mu = Dbl.of(means);
        double[] weights = fit.numbers("prior.weights");
        Errors errors = fit.family().errors();
        if (errors == StandardErrors.BINOMIAL)
            return context.invoke("rbinom", size, Dbl.of(weights), mu).asVector();
        if (Vectors.any(weights, w -> w != 1))
            throw new EpiError("simulate() in epi takes weights only as the totals of a binomial model");
        if (fit.isLinear())
            return context.invoke("rnorm", size, mu, Dbl.of(fit.point().sigma()))
                    .asVector();
        if (errors instanceof NegativeBinomialErrors counts)
            return context.invoke(
                            "rnbinom", Dots.of(size).and("size", counts.theta()).and("mu", mu))
                    .asVector();
        return context.invoke("rpois", size, mu).asVector();
    }

    /** Successes in the form that the response had. */
    private static Value shaped(MixedView fit, Vector drawn) {
        if (fit.family().errors() != StandardErrors.BINOMIAL) return fit.padded(drawn);
        Vector response = fit.frame().response();
        double[] totals = fit.numbers("prior.weights");
        double[] successes = drawn.doubles();
        if (response.isMatrix()) {
            Matrix both = Matrix.ofColumns(totals.length, List.of(successes, Vectors.along(totals, successes, -1)));
            String[] given = Objects.requireNonNullElse(response.dimnames(1), new String[] {"", ""});
            return fit.padded(LabelledMatrices.value(
                    both, null, Str.array(2, j -> given[j].isEmpty() ? "V" + (j + 1) : given[j])));
        }
        return fit.padded(
                response.isFactor()
                        ? Factors.of(Vectors.map(drawn.ints(), code -> code + 1), Factors.levels(response))
                        : Dbl.tabulate(totals.length, i -> successes[i] / totals[i]));
    }
}
