package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.DataArguments;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.design.MEstimator;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Linear regression that gives outlying responses less weight. */
final class RobustModels {
    private RobustModels() {}

    private static Value byElement(Vector u, DoubleUnaryOperator ofSize) {
        double[] values = u.doubles();
        return Dbl.tabulate(values.length, i -> ofSize.applyAsDouble(Math.abs(values[i])))
                .withAttributes(u.attributes());
    }

    @Builtin(
            name = "psi.huber",
            args = "u, k = 1.345, deriv = 0",
            help = "Huber's weights for standardised residuals, or the slope of his psi.")
    static Value huber(Vector u, double k, int derivative) {
        return byElement(u, size -> size <= k ? 1 : (1 - derivative) * k / size);
    }

    @Builtin(
            name = "psi.bisquare",
            args = "u, c = 4.685, deriv = 0",
            help = "Tukey's biweights for standardised residuals, or the slope of his psi.")
    static Value bisquare(Vector u, double c, int derivative) {
        return byElement(u, size -> {
            double square = Math.min(1, Math.pow(size / c, 2));
            return (1 - square) * (1 - (derivative == 0 ? 1 : 5) * square);
        });
    }

    @Builtin(
            name = "psi.hampel",
            args = "u, a = 2, b = 4, c = 8, deriv = 0",
            help = "Hampel's weights for standardised residuals, or the slope of his psi.")
    static Value hampel(Vector u, double a, double b, double c, int derivative) {
        return byElement(u, size -> {
            if (size <= a) return 1;
            if (size <= b) return derivative == 0 ? a / size : 0;
            if (size > c) return 0;
            return derivative == 0 ? a * (c - size) / (c - b) / size : -a / (c - b);
        });
    }

    @Builtin(
            name = "rlm",
            args =
                    "formula, data, weights, ..., subset, na.action, !method = 'M', !wt.method = 'inv.var', ~model, ~x.ret, y.ret = FALSE, contrasts = NULL, psi = psi.huber, !scale.est = 'MAD', !init = 'ls', !w, ~k2, maxit = 20, acc = 1e-4, !test.vec = 'resid'",
            help = "Fits a linear model by M-estimation; further arguments are the constants of psi.")
    static Value fit(
            Context context,
            Value formula,
            DataArguments source,
            @Nullable Lazy weights,
            Dots constants,
            boolean keepY,
            @Nullable Value contrasts,
            Function psi,
            int limit,
            double accuracy) {
        ModelFrame frame = source.frame(context, formula)
                .extra("weights", Models.expr(weights))
                .build();
        Models.requireFinite(frame);
        ModelMatrix matrix = Models.matrix(context, frame, contrasts);
        int n = frame.rows();
        double[] prior = OrdinalModels.weightsOf(frame);
        double[] y = LabelledMatrices.of(frame.response()).data();
        double[] offset = frame.offsetOrZeros();
        Matrix x = matrix.design().toMatrix();
        Design scaled = Design.of(Matrix.of(n, x.cols(), (i, j) -> Math.sqrt(prior[i]) * x.get(i, j)));
        MEstimator estimator = new MEstimator(
                scaled,
                Vectors.of(n, i -> Math.sqrt(prior[i]) * (y[i] - offset[i])),
                u -> context.invoke(psi, Dots.of(Dbl.of(u)).and(constants)).doubles());
        MEstimator.Fit fit = estimator.fit(accuracy, limit);
        if (!fit.converged()) context.warn("'rlm' failed to converge in " + limit + " steps");
        double[] coefficients = fit.last().solution().coefficients();
        double[] linear = x.times(coefficients);
        double[] weighted = estimator.residuals(fit.last());
        Dots standardised =
                Dots.of(Dbl.tabulate(n, i -> weighted[i] / fit.scale())).and(constants);
        double deviation = MEstimator.effectiveDeviation(
                weighted,
                context.invoke(psi, standardised).doubles(),
                context.invoke(psi, standardised.and("deriv", 1)).doubles(),
                x.cols());
        Matrix unscaled = LeastSquares.once(scaled, Vectors.filled(n, 1), y, Qr.DEFAULT_TOLERANCE)
                .unscaledCovariance();
        return Lst.builder()
                .add("coefficients", Dbl.named(coefficients, matrix.names()))
                .add(
                        "residuals",
                        Dbl.tabulate(n, i -> y[i] - linear[i] - offset[i]).withAttr("names", frame.rowLabels()))
                .add("wresid", Dbl.of(weighted).withAttr("names", frame.rowLabels()))
                .add("rank", x.cols())
                .add(
                        "fitted.values",
                        Dbl.tabulate(n, i -> linear[i] + offset[i]).withAttr("names", frame.rowLabels()))
                .add("assign", matrix.assign())
                .add("df.residual", Lgl.NA)
                .add("w", fit.weights())
                .add("s", fit.scale())
                .add("psi", psi)
                .add("weights", prior)
                .add("conv", fit.changes())
                .add("converged", fit.converged())
                .add("stddev", deviation)
                .add("cov.unscaled", LabelledMatrices.value(unscaled, matrix.names(), matrix.names()))
                .add("x", matrix.toValue(frame.rowLabels()))
                .add("call", context.matchedCall())
                .add("terms", frame.terms().value())
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .addIfPresent("na.action", frame.naAction())
                .add("model", frame.value())
                .addIfPresent("y", keepY ? Dbl.of(y).withAttr("names", frame.rowLabels()) : null)
                .build("rlm", "lm");
    }

    @Builtin(
            name = "deviance.rlm",
            args = "object, ~...",
            help = "The residual sum of squares of a robust linear model.")
    static double deviance(Lst object) {
        double[] residuals = object.numbers("wresid");
        return Vectors.dot(residuals, residuals);
    }

    private static int residualDf(Lst fit) {
        return fit.get("residuals").length() - fit.vector("rank").ints()[0];
    }

    @ModelClass(
            name = "rlm",
            methods = {"vcov", "nobs", "logLik"})
    static final class RobustFit extends Fitted {
        @Override
        public boolean isOrdinaryLinear() {
            return true;
        }

        @Override
        public Tests tests() {
            return Tests.F;
        }

        @Override
        public String link() {
            return "identity";
        }

        @Override
        public double errorDf() {
            return residualDf(value());
        }

        @Override
        protected LogLikelihood logLik() {
            return LogLikelihood.normal(deviance(value()), numbers("weights"), names().length, rows());
        }

        @Override
        protected Value nobs() {
            return weightedRows();
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("cov.unscaled")).scale(Math.pow(number("stddev"), 2));
        }
    }

    @Builtin(
            name = "residuals.rlm",
            args = "object, !type = 'response', ~...",
            help = "The residuals of a robust linear model.")
    static Value residuals(Lst object) {
        return Models.padded(object.get("na.action"), object.vector("residuals"));
    }

    @Builtin(
            name = "predict.rlm",
            args = "object, newdata = NULL, se.fit = FALSE, !...",
            help = "Predictions of a robust linear model.")
    static Value predict(Context context, Lst object, @Nullable Value newdata, boolean errors) {
        Fitted fit = Fitted.of(context, object);
        if (newdata == null && !errors) return fit.padded(object.vector("fitted.values"));
        ModelFrame frame = newdata == null ? fit.frame() : fit.newFrame(newdata, null);
        Vector values = Dbl.of(fit.predictor(frame)).withAttr("names", frame.rowLabels());
        if (!errors) return values;
        Matrix x = fit.matrix(frame).design().toMatrix();
        Matrix unscaled = LabelledMatrices.of(object.get("cov.unscaled"));
        Vector spread = Dbl.tabulate(x.rows(), i -> object.number("s") * Math.sqrt(unscaled.quadraticForm(x.row(i))));
        return Lst.builder()
                .add("fit", newdata == null ? fit.padded(values) : values)
                .add("se.fit", newdata == null ? fit.padded(spread) : spread)
                .add("df", Double.POSITIVE_INFINITY)
                .add("residual.scale", object.get("s"))
                .build();
    }

    @Builtin(name = "print.rlm", args = "x, ...", help = "Prints a robust linear model.")
    static void print(Context context, Lst x, Dots options) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        int steps = x.get("conv").length();
        prose.line((OrdinalModels.number(x, "converged") == 1
                        ? "Converged in " + steps + " iterations"
                        : "Ran " + steps + " iterations without convergence")
                + "\n\nCoefficients:");
        context.print(x.get("coefficients"), options);
        prose.line("\nDegrees of freedom: " + x.get("residuals").length() + " total; " + residualDf(x) + " residual");
        prose.missingnessLine(x);
        prose.line("Scale estimate: " + prose.number(prose.signif(3, OrdinalModels.number(x, "s"))[0]) + " ");
    }

    @Builtin(
            name = "summary.rlm",
            args = "object, !method = 'XtX', !correlation = FALSE, ~...",
            help = "The coefficients of a robust linear model with their standard errors.")
    static Value summary(Context context, Lst object) {
        Estimates all = Fitted.of(context, object).estimates();

        return Lst.builder()
                .add("call", object.get("call"))
                .addIfPresent("na.action", object.get("na.action"))
                .add("residuals", object.get("wresid"))
                .add("coefficients", all.ratioTable())
                .add("sigma", object.get("s"))
                .add("stddev", object.get("stddev"))
                .add("df", new int[] {all.size(), residualDf(object), all.size()})
                .add("r.squared", Lgl.NA)
                .copy(object, "cov.unscaled", "terms")
                .build("summary.rlm");
    }

    @Builtin(
            name = "print.summary.rlm",
            args = "x, digits, ~...",
            help = "Prints the summary of a robust linear model.")
    static void printSummary(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        int df = x.vector("df").ints()[1];
        context.out("\nCall: " + Deparser.text(x.get("call")) + "\nResiduals:\n");
        prose.print(df > 5 ? prose.fiveNumbers(x.numbers("residuals")) : x.get("residuals"), digits);
        context.out("\nCoefficients:\n");
        prose.plain(prose.format(context.digits(), Prose.round(x.vector("coefficients"), digits)), false, 1);
        context.out("\nResidual standard error: "
                + prose.number(prose.signif(digits, OrdinalModels.number(x, "sigma"))[0]) + " on "
                + df + " degrees of freedom\n");
        prose.missingnessLine(x);
    }
}
