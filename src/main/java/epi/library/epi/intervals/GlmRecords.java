package epi.library.epi.intervals;

import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.StandardErrors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Fits that an estimator has made on its own columns, as objects of {@code glm}. */
public final class GlmRecords {
    private GlmRecords() {}

    /** A binomial or Poisson fit. Its columns are X1, X2 and so on, unless they are named. */
    public static Value of(Context context, GlmFit fit, String @Nullable [] names) {
        Glm model = fit.model();
        Env scope = new Env(context.global());
        scope.set("y", Dbl.of(model.response().y()));
        scope.set("X", LabelledMatrices.value(model.x().toMatrix()));
        scope.set("w", Dbl.of(model.response().weights()));
        scope.set("known", Dbl.tabulate(model.x().rows(), model::offsetAt));
        // glm repeats the last step, so that the standard errors come from the same weights.
        scope.set("beta", Dbl.of(Vectors.along(fit.solution().coefficients(), fit.lastStep(), -1)));
        Call call = ((Call) Context.parse("stats::glm(y ~ X - 1, weights = w, offset = known, start = beta)"))
                .withArg(
                        "family",
                        Call.of(
                                model.family().errors() == StandardErrors.BINOMIAL ? "binomial" : "poisson",
                                Str.of(model.family().link().label())));
        Lst made = context.eval(call, scope).asList();
        return names == null
                ? made
                : made.with("coefficients", made.vector("coefficients").withNames(names));
    }
}
