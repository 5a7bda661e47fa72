package epi.library.stats.smooth;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.Terms;
import epi.library.fit.DataArguments;
import epi.library.fit.Models;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.smooth.Loess;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** Smoothing by local regression on one predictor. */
final class LocalRegression {
    private static final double CELL = 0.2;

    private LocalRegression() {}

    @Builtin(
            name = "loess",
            args =
                    "formula, data, weights, subset, na.action, !model = FALSE, span = 0.75, !enp.target, degree = 2L, !parametric = FALSE, !drop.square = FALSE, ~normalize, !family = 'gaussian', !method = 'loess', !control, statistics = c('approximate', 'exact'), !...",
            help = "A smooth curve of a response on one predictor, by local polynomials.")
    static Value loess(
            Context context,
            Value formula,
            DataArguments source,
            @Nullable Lazy weights,
            double span,
            int degree,
            String statistics) {
        ModelFrame frame = source.frame(context, formula)
                .extra("weights", Models.expr(weights))
                .build();
        Terms terms = frame.terms();
        if (!terms.hasResponse()
                || terms.variables().length != 2
                || frame.variable(1).ncol() > 1) {
            throw new EpiError("loess() in epi takes one predictor, as in y ~ x");
        }
        if (frame.variable(1).isFactor() || frame.variable(1) instanceof Str) {
            throw new EpiError("predictors must all be numeric");
        }
        if (degree < 0 || degree > 2) throw new EpiError("'degree' must be 0, 1 or 2");
        Models.requireFinite(frame);
        double[] x = frame.variable(1).doubles();
        double[] y = frame.response().doubles();
        double[] w = frame.weightsOrOnes();
        Loess smoother = new Loess(x, w, span, degree, CELL);
        double[] fitted = smoother.predict(y, x);
        Loess.Traces traces = statistics.equals("exact") ? smoother.traces() : smoother.approximateTraces();
        if (traces == null) {
            context.note(
                    "the degrees of freedom and standard errors of so rough a curve are exact here; R approximates them.");
            traces = smoother.traces();
        }
        double[] residuals = Vectors.of(y.length, i -> y[i] - fitted[i]);
        String name = terms.columnNames()[1];

        return Lst.builder()
                .add("n", y.length)
                .add("fitted", fitted)
                .add("residuals", Dbl.of(residuals).withAttr("names", frame.rowLabels()))
                .add("enp", traces.parameters())
                .add("s", Math.sqrt(Vectors.sum(y.length, i -> w[i] * residuals[i] * residuals[i]) / traces.residual()))
                .add("one.delta", traces.residual())
                .add("two.delta", traces.residualSquared())
                .add("trace.hat", traces.hat())
                .add(
                        "pars",
                        Lst.builder()
                                .add("span", span)
                                .add("degree", degree)
                                .add("statistics", statistics)
                                .build())
                .add("call", context.matchedCall())
                .add("terms", terms.value())
                .add("xnames", name)
                .add("x", Dbl.of(x).asMatrix(x.length, 1, null, new String[] {name}))
                .add("y", Dbl.of(y).withAttr("names", frame.rowLabels()))
                .add("weights", w)
                .addIfPresent("na.action", frame.naAction())
                .build("loess");
    }

    @Builtin(
            name = {"print.loess", "print.summary.loess"},
            args = "x, digits = max(3L, getOption('digits') - 3L), ~...",
            help = "Prints a local regression.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        prose.line("\nNumber of Observations: " + x.text("n") + " \nEquivalent Number of Parameters: "
                + prose.rounded(x.number("enp"), 2) + " \nResidual Standard Error: "
                + prose.number(x.number("s"), digits) + " ");
        if (x.inherits("summary.loess")) {
            Lst settings = x.list("pars");
            prose.line("Trace of smoother matrix: " + prose.rounded(x.number("trace.hat"), 2)
                    + "  (exact)\n\nControl settings:\n  span     :  " + prose.number(settings.number("span"))
                    + " \n  degree   :  " + prose.number(settings.number("degree"))
                    + " \n  family   :  gaussian\n  surface  :  interpolate\t  cell = " + prose.number(CELL)
                    + "\n  normalize:  TRUE\n parametric:  FALSE\ndrop.square:  FALSE ");
        }
    }

    @Builtin(name = "summary.loess", args = "object, ~...", help = "A local regression with its settings.")
    static Value summary(Lst object) {
        return object.withClass("summary.loess");
    }

    @Builtin(
            name = "predict.loess",
            args = "object, newdata = NULL, se = FALSE, !na.action, ~...",
            help = "The smooth curve at new values of the predictor; NA outside the range of the data.")
    static Value predict(Context context, Lst fit, @Nullable Value newdata, boolean errors) {
        if (newdata == null && !errors) return Models.padded(fit.get("na.action"), fit.vector("fitted"));
        double[] x = fit.numbers("x");
        Lst settings = fit.list("pars");
        Loess smoother =
                new Loess(x, fit.numbers("weights"), settings.number("span"), (int) settings.number("degree"), CELL);
        ModelFrame rows = newdata instanceof Lst
                ? Models.newFrame(context, Models.terms(context, fit), Null.VALUE, null, newdata, null)
                : null;
        double[] given = rows != null ? rows.variable(0).doubles() : newdata == null ? x : newdata.doubles();
        DoubleSummaryStatistics range = Arrays.stream(x).summaryStatistics();
        double[] at = Vectors.of(
                given.length, i -> given[i] >= range.getMin() && given[i] <= range.getMax() ? given[i] : Double.NaN);
        // Observed: R leaves unnamed the predictions for exactly two rows without names of their own.
        Value names = rows == null
                ? (newdata == null ? fit.get("y") : newdata).attr("names")
                : given.length == 2 && Frames.hasAutomaticRowNames(Null.or(newdata)) ? null : rows.rowLabels();
        Value values = Dbl.of(Vectors.missingAs(smoother.predict(fit.numbers("y"), at), Na.DOUBLE))
                .withAttr("names", names);
        if (!errors) return values;
        double[] spread = smoother.errors(at);
        return Lst.builder()
                .add("fit", values)
                .add(
                        "se.fit",
                        Dbl.of(Vectors.missingAs(Vectors.of(at.length, i -> fit.number("s") * spread[i]), Na.DOUBLE))
                                .withAttr("names", names))
                .add("residual.scale", fit.get("s"))
                .add("df", Math.pow(fit.number("one.delta"), 2) / fit.number("two.delta"))
                .build();
    }

    @Builtin(
            name = "loess.smooth",
            args = "x, y, span = 2/3, degree = 1, family = c('symmetric', 'gaussian'), evaluation = 50, !...",
            help = "Evenly spaced points on a local regression curve.")
    static Value smooth(double[] allX, double[] allY, double span, int degree, String family, int points) {
        if (allX.length != allY.length) throw new EpiError("'x' and 'y' lengths differ");
        int[] complete = Vectors.which(allX.length, i -> Double.isFinite(allX[i] + allY[i]));
        double[] x = Vectors.select(allX, complete);
        double[] y = Vectors.select(allY, complete);
        Loess smoother = family.equals("symmetric")
                ? Loess.robust(x, y, span, degree, CELL)
                : new Loess(x, Vectors.filled(x.length, 1), span, degree, CELL);
        DoubleSummaryStatistics range = Arrays.stream(x).summaryStatistics();
        double[] at = Vectors.of(
                points, i -> range.getMin() + (range.getMax() - range.getMin()) * i / Math.max(1, points - 1));
        return Lst.builder().add("x", at).add("y", smoother.predict(y, at)).build();
    }
}
