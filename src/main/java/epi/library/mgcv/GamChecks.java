package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.additive.NeighbourCheck;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Diagnostics of additive models. */
final class GamChecks {
    private GamChecks() {}

    @Builtin(
            name = "k.check",
            args = "b, subsample = 5000, n.rep = 400",
            help = "Tests whether the basis of each smooth is large enough.")
    static Vector basisCheck(Context context, Lst b, int subsample, int shuffles) {
        GamFit fit = GamFit.of(context, b);
        if (fit.smooths().isEmpty()) return Null.VALUE;
        if (subsample < 2 || shuffles < 1) throw new EpiError("the check needs at least two rows and one shuffle");
        RandomStream stream = RandomState.stream(context);
        int[] rows = fit.rows() > subsample
                ? Sampling.uniform(stream, fit.rows(), subsample, false)
                : Vectors.range(fit.rows());
        double[] residuals = Vectors.select(fit.residuals("deviance"), rows);
        Lst frame = fit.frame().value();
        List<double[]> table = new ArrayList<>();
        for (StoredSmooth smooth : fit.smooths()) {
            double[] row = {smooth.columns().length, fit.total("edf", smooth.columns()), Na.DOUBLE, Na.DOUBLE};
            table.add(row);
            if (smooth.hasFactor(frame)) continue;
            Matrix x = StoredSmooth.covariates(frame, smooth.value()).selectRows(rows);
            if (x.cols() > 1)
                context.note(
                        "for " + smooth.label() + " each point has one neighbour, so the k-index differs from R's.");
            NeighbourCheck check = NeighbourCheck.of(x);
            row[2] = check.index(residuals);
            row[3] = check.p(residuals, shuffles, stream);
        }
        return LabelledMatrices.value(
                Matrix.ofRows(4, table),
                Items.strings(fit.smooths(), StoredSmooth::label),
                new String[] {"k'", "edf", "k-index", "p-value"});
    }

    @Builtin(
            name = "gam.check",
            args = """
            b, ~old.style, type = c('deviance', 'pearson', 'response'), k.sample = 5000, k.rep = 200, !rep = 0, ~level, rl.col = 2,
            ~rep.col, ...""",
            help = "Plots the residuals of an additive model, and reports on its convergence and its bases.")
    static void check(Context context, Lst b, String type, int subsample, int shuffles, Value lineColour, Dots style) {
        GamFit fit = GamFit.of(context, b);
        Dbl residuals = Dbl.of(fit.residuals(type));
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke("par", Dots.NONE.and("mfrow", Int.of(2, 2)));
            context.invoke(
                    "qqnorm",
                    titled(Dots.of(residuals), style, "Normal Q-Q plot", "theoretical quantiles", type + " residuals"));
            context.invoke("qqline", Dots.of(residuals).and("col", lineColour));
            context.invoke(
                    "plot",
                    titled(
                            Dots.of(b.get("linear.predictors"), residuals),
                            style,
                            "Resids vs. linear pred.",
                            "linear predictor",
                            "residuals"));
            context.invoke(
                    "hist", titled(Dots.of(residuals), Dots.NONE, "Histogram of residuals", "Residuals", "Frequency"));
            context.invoke(
                    "plot",
                    titled(
                            Dots.of(b.get("fitted.values"), b.get("y")),
                            style,
                            "Response vs. Fitted Values",
                            "Fitted Values",
                            "Response"));
        });
        context.out("\nMethod: " + b.text("method") + "   Optimizer: outer newton\n");
        if (b.get("sp").length() == 0) context.out("Model required no smoothing parameter selection\n");
        else reportSearch(context, b, b.list("outer.info"));
        context.out("Model rank =  " + fit.rank() + " / " + fit.names().length + " \n\n");
        Vector table = basisCheck(context, b, subsample, shuffles);
        if (table.isNull()) return;
        context.out("""
                Basis dimension (k) checking results. Low p-value (k-index<1) may
                indicate that k is too low, especially if edf is close to k'.

                """);
        new CoefficientTable(context, table, 3).print();
    }

    private static Dots titled(Dots data, Dots style, String main, String x, String y) {
        return data.and("main", main).and("xlab", x).and("ylab", y).and(style.without("main", "xlab", "ylab"));
    }

    private static void reportSearch(Context context, Lst b, Lst search) {
        Prose prose = new Prose(context);
        Function<double[], String> range =
                x -> "[" + prose.number(Arrays.stream(x).min().orElseThrow()) + ","
                        + prose.number(Arrays.stream(x).max().orElseThrow()) + "]";
        double[] curvatures = search.numbers("eigenvalues");
        context.out(search.text("conv") + " after " + (int) search.number("iter") + " iterations.\nGradient range "
                + range.apply(search.numbers("grad")) + "\n(score " + prose.number(b.number("gcv.ubre")) + " & scale "
                + prose.number(b.number("sig2")) + ").\n"
                + (curvatures[curvatures.length - 1] > 0 ? "Hessian positive definite, " : "") + "eigenvalue range "
                + range.apply(curvatures) + ".\n");
        context.note("the iterations, gradient and Hessian are those of epi's search, which is not R's.");
    }
}
