package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.model.mixed.GeneralisedMixed;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;

/** {@code glmer.nb}. */
final class NegativeBinomialMixed {
    private NegativeBinomialMixed() {}

    private static Lst family(Context context, double shape) {
        return context.invoke("MASS::negative.binomial", Dbl.of(shape)).asList();
    }

    @Builtin(
            name = "glmer.nb",
            args = "formula, data = NULL, control, ~start, ~verbose, !nAGQ = 1, " + MixedFitting.ROWS
                    + "!interval, ~tol, ~nb.control, ~initCtrl",
            help = "Fits a negative binomial mixed model, and estimates its shape.")
    static Lst fit(Context context, MixedFitting.Shared given) {
        MixedFitting.Prepared prepared = MixedFitting.prepare(context, given, family(context, 1));
        double shape = GeneralisedMixed.likeliestShape(
                one -> prepared.call().withFamily(family(context, one)).model(false, 1));
        if (shape > GeneralisedMixed.LARGEST_SHAPE / 2)
            context.warn("the counts vary no more than a Poisson model allows, so theta has no finite estimate");
        Lst family = family(context, shape);
        // As in R, a refit keeps this shape.
        Call refit = Models.call(prepared.description())
                .withFunction(Symbol.of("glmer"))
                .withArg(
                        "family",
                        new Call(
                                Call.qualified("MASS", "negative.binomial"),
                                new Value[] {Dbl.of(shape)},
                                new String[] {"theta"},
                                null));
        return MixedFitting.finish(
                new MixedFitting.Prepared(
                        prepared.call().withFamily(family),
                        prepared.description()
                                .with("call", refit)
                                .with("family", family)
                                .with("glmer.nb.theta", shape),
                        prepared.control()),
                false,
                1);
    }
}
