package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.BoxTidwell;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Whether a predictor needs a power. */
final class PredictorPowers {
    private PredictorPowers() {}

    @Builtin(
            name = "boxTidwell",
            args =
                    "formula, other.x = NULL, data = NULL, subset, na.action, !verbose = FALSE, tol = 0.001, max.iter = 25",
            help =
                    "Estimates and tests a power for each positive predictor of a linear model; those in other.x stay as they are.")
    static Value estimate(
            Context context,
            Value given,
            @Nullable Value others,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double tolerance,
            int limit) {
        Call formula = Models.formula(context, given);
        Value right = others == null
                ? Formulas.right(formula)
                : Call.of("+", Formulas.right(formula), Formulas.right(Models.formula(context, others)));
        ModelFrame frame = Models.frame(
                        context,
                        Formulas.of(Formulas.left(formula), right, formula.attr(".Environment")),
                        data,
                        subset,
                        naAction)
                .build();
        ModelMatrix matrix = Models.matrix(context, frame, null);
        String[] names = Terms.of(formula, data).labels();
        int[] own = Groups.match(names, matrix.names());
        Matrix all = matrix.design().toMatrix();
        if (own.length == 0 || Vectors.any(own, j -> j < 0 || Vectors.any(all.column(j), x -> !(x > 0))))
            throw new EpiError("the variables to be transformed must have only positive values");
        BoxTidwell model = new BoxTidwell(
                frame.response().doubles(),
                all.selectColumns(own),
                all.selectColumns(Positions.except(all.cols(), own)));
        BoxTidwell.Powers powers = model.powers(tolerance, limit);
        if (!powers.converged()) context.warn("maximum iterations exceeded");
        BoxTidwell.Scores scores = model.scores();
        return Lst.builder()
                .add(
                        "result",
                        LabelledMatrices.table(
                                names.length > 1 ? names : new String[] {""},
                                new String[] {"MLE of lambda", "Score Statistic (t)", "Pr(>|t|)"},
                                powers.values(),
                                scores.t(),
                                Vectors.map(scores.t(), t -> PValues.twoSided(t, scores.df()))))
                .add("iterations", powers.iterations())
                .addIfPresent("overall", names.length > 1 ? Dbl.of(scores.f(), names.length, scores.df()) : null)
                .build("boxTidwell");
    }

    @Builtin(
            name = "print.boxTidwell",
            args = "x, digits, ~...",
            help = "Prints the powers of predictors, with their tests.")
    static void print(Context context, Lst x, @Nullable Integer given) {
        int digits = given != null ? given : Math.max(1, context.digits() - 2);
        Prose prose = new Prose(context);
        context.invoke(
                "printCoefmat",
                Dots.of(x.get("result"))
                        .and("digits", digits)
                        .and("P.values", true)
                        .and("has.Pvalue", true));
        prose.line("\niterations =  " + x.text("iterations") + " ");
        if (!x.has("overall")) return;
        double[] f = x.numbers("overall");
        prose.line("\nScore test for null hypothesis that all lambdas = 1:\nF = " + prose.number(f[0], digits)
                + ", df = " + (int) f[1] + " and " + (int) f[2] + ", Pr(>F) = "
                + prose.pValue(PValues.f(f[0], f[1], f[2]), digits - 1) + "\n");
    }
}
