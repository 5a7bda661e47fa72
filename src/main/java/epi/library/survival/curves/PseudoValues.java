package epi.library.survival.curves;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.RadixOrder;
import epi.model.survival.curves.CurveInfluence;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Locale;
import java.util.Set;

/** Each person's influence on a Kaplan-Meier curve, and the pseudo-observations made from it (Andersen and Perme, 2010). */
final class PseudoValues {
    private static final Set<String> UNDERSTOOD =
            Set.of("formula", "data", "subset", "na.action", "conf.int", "conf.type", "se.fit");

    private PseudoValues() {}

    @Builtin(
            name = {"residuals.survfit", "pseudo"},
            args = "object, times, type = 'pstate', !...",
            help =
                    "The infinitesimal jackknife residuals of a Kaplan-Meier curve at some times, or its pseudo-observations.")
    static Value values(Context context, Lst fit, double[] given, String written) {
        String type = Context.choose(
                "type",
                written.toLowerCase(Locale.ROOT),
                "pstate",
                "survival",
                "cumhaz",
                "chaz",
                "rmst",
                "rmts",
                "sojourn",
                "auc");
        Call call = Models.call(fit);
        if (!(fit.get("type") instanceof Str kind)
                || !kind.text(0).equals("right")
                || !Vectors.all(call.size(), k -> UNDERSTOOD.contains(call.name(k)))) {
            throw new EpiError("epi gives these only for plain Kaplan-Meier curves of right-censored times");
        }
        Call again = call.withFunction(Symbol.of("model.frame"))
                .withArg("conf.int", null)
                .withArg("conf.type", null)
                .withArg("se.fit", null);
        SurvivalFrame frame = new SurvivalFrame(
                context, new ModelFrame(context.eval(again, context.env()).asList()));
        FollowUp data = frame.followUp(true).withStrata(null);
        if (data.size() != Vectors.sum(fit.numbers("n")))
            throw new EpiError("the data have changed since these curves were estimated");
        Int groups = frame.groups();
        boolean pseudo = context.name().equals("pseudo");
        double[] times = RadixOrder.distinct(given);
        Matrix values = Matrix.zeros(data.size(), times.length);
        for (int[] rows : data.withStrata(groups == null ? null : Factors.positions(groups))
                .byExit()) {
            FollowUp own = data.select(rows);
            KaplanMeier curve = KaplanMeier.of(own);
            for (int t = 0; t < times.length; t++) {
                CurveInfluence found =
                        switch (type) {
                            case "pstate", "survival" -> CurveInfluence.onSurvival(own, curve, times[t]);
                            case "cumhaz", "chaz" -> CurveInfluence.onHazard(own, curve, times[t]);
                            default -> CurveInfluence.onMean(own, curve, times[t]);
                        };
                for (int i = 0; i < rows.length; i++)
                    values.set(
                            rows[i],
                            t,
                            pseudo ? found.estimate() + rows.length * found.influence()[i] : found.influence()[i]);
            }
        }
        Str labels = frame.frame().rowLabels();
        if (pseudo && times.length == 1) return Dbl.of(values.data()).withAttr("names", labels);
        return LabelledMatrices.value(values)
                .withAttr(
                        "dimnames",
                        Lst.of(labels, Str.of(context.strings(Dbl.of(times)))).withNames("", "times"));
    }
}
