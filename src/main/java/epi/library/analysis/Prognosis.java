package epi.library.analysis;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.math.linear.Vectors;
import epi.model.prediction.Roc;
import epi.model.survival.Concordance;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.RiskSets;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a logistic or Cox model predicts for some people, beside what happened to them.
 *
 * @param score the linear predictor
 * @param time empty unless the outcome is a survival time
 */
record Prognosis(double[] score, int[] event, double[] time) {
    /** For the people in new data, or without any for those of the fit. */
    static Prognosis of(Context context, Lst fit, @Nullable Value data) {
        boolean cox = Fitted.of(context, fit).modelsHazard();
        if (!cox
                && !(fit.get("family") instanceof Lst family
                        && Families.name(family).endsWith("binomial"))) {
            throw new EpiError("a binomial glm or a coxph fit is needed");
        }
        Call formula = (Call) context.invoke("formula", fit);
        if (Deparser.line(formula).matches(".*\\b(strata|tt)\\(.*")
                || (cox && fit.has("weights"))
                || Vectors.any(fit.get("prior.weights").doubles(), weight -> weight != 1)) {
            throw new EpiError("the fit must have one unweighted row for each person, and no strata() or tt() terms");
        }
        double[] score = (data == null
                        ? fit.get("linear.predictors")
                        : context.invoke("predict", Dots.of(fit).and("newdata", data)))
                .doubles();
        Vector y = data == null
                ? fit.vector("y")
                : context.eval(formula.arg(0), Env.of(data.asList(), environment(context, formula)))
                        .asVector();
        if (y.ncol() != (cox ? 2 : 1) || y.nrow() != score.length) {
            throw new EpiError("the outcome must be yes or no, or a right-censored time, for each row of the data");
        }
        double[] outcome = y.isFactor()
                ? Vectors.map(y.doubles(), code -> Math.min(1, code - 1))
                : Frames.column(y, y.ncol() - 1).doubles();
        double[] time = Frames.column(y, 0).doubles();
        int[] used = Positions.where(score.length, i -> !Double.isNaN(score[i] + outcome[i] + time[i]));
        return new Prognosis(
                Vectors.select(score, used),
                Dbl.of(outcome).select(used).ints(),
                cox ? Vectors.select(time, used) : new double[0]);
    }

    static Env environment(Context context, Value formula) {
        return Formulas.environment(formula, context.env());
    }

    boolean isSurvival() {
        return time.length > 0;
    }

    /** The c statistic and its variance; NaN if no pair can be compared. */
    double[] concordance() {
        if (isSurvival()) {
            Concordance pairs = Concordance.of(new RiskSets(FollowUp.of(time, event)), score);
            return new double[] {pairs.estimate(), pairs.variance(null)};
        }
        double[] controls = Vectors.select(score, Positions.where(score.length, i -> event[i] == 0));
        double[] cases = Vectors.select(score, Positions.where(score.length, i -> event[i] == 1));
        if (controls.length == 0 || cases.length == 0) return new double[] {Double.NaN, Double.NaN};
        Roc curve = new Roc(controls, cases);
        return new double[] {curve.area(), curve.variance()};
    }

    /** The share of some people who have had the event, by Kaplan and Meier if it takes time. */
    double observedRisk(int[] people, double horizon) {
        if (!isSurvival()) {
            return Arrays.stream(people).map(i -> event[i]).average().orElse(Double.NaN);
        }
        KaplanMeier curve = KaplanMeier.of(FollowUp.of(time, event).select(people));
        return 1 - survivalAt(curve.table().time(), curve.survival(), horizon);
    }

    static double survivalAt(double[] times, double[] survival, double horizon) {
        int steps = Vectors.count(times.length, i -> times[i] <= horizon);
        return steps == 0 ? 1 : survival[steps - 1];
    }
}
