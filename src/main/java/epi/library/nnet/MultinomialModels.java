package epi.library.nnet;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.DataArguments;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.mass.OrdinalModels;
import epi.library.mass.OrdinalTables;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.SearchProgress;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.math.optimise.Minimum;
import epi.math.optimise.VariableMetric;
import epi.model.design.LeastSquares;
import epi.model.glm.classes.Multinomial;
import epi.model.inference.CovarianceAlgebra;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Multinomial logistic regression. */
final class MultinomialModels {
    private static final int REPORT_INTERVAL = 10;
    private static final double NEAR_ENOUGH = 0.05;

    private MultinomialModels() {}

    @Builtin(
            name = "multinom",
            args =
                    "formula, data, weights, subset, na.action, contrasts = NULL, ~Hess, !summ = 0, !censored = FALSE, ~model, trace = TRUE, maxit = 100, abstol = 1e-4, reltol = 1e-8, ~MaxNWts, !decay = 0",
            help = "Fits a logistic model to a response with several unordered classes.")
    static Value fit(
            Context context,
            Value formula,
            DataArguments source,
            @Nullable Lazy weights,
            @Nullable Value contrasts,
            boolean trace,
            int limit,
            double absolute,
            double relative) {
        ModelFrame frame = source.frame(context, formula)
                .extra("weights", Models.expr(weights))
                .build();
        if (frame.offset() != null) throw new EpiError("multinom() in epi does not support an offset");
        Models.requireFinite(frame);
        Vector counts = counts(context, frame.response());
        Matrix cells = LabelledMatrices.of(counts);
        int n = cells.rows();
        int classes = cells.cols();
        double[] totals = cells.times(Vectors.filled(classes, 1));
        if (Vectors.any(totals, total -> total <= 0)) throw new EpiError("some case has no observations");
        double[] prior = OrdinalModels.weightsOf(frame);
        ModelMatrix matrix = Models.matrix(context, frame, contrasts);
        Multinomial model = new Multinomial(
                matrix.design(),
                Matrix.of(n, classes, (i, k) -> cells.get(i, k) / totals[i]),
                Vectors.of(n, i -> prior[i] * totals[i]));
        int p = matrix.names().length;
        boolean binary = classes == 2 && !frame.response().isMatrix();
        if (trace)
            context.out("# weights:  " + (p + 1) * (binary ? 1 : classes) + " (" + p * (classes - 1) + " variable)\n");
        Minimum found = model.fit(
                absolute,
                relative,
                limit,
                trace ? new SearchProgress(context, REPORT_INTERVAL) : VariableMetric.Observer.NONE);
        if (model.distanceFromMaximum(found.x()) > NEAR_ENOUGH)
            context.note(
                    "the search stopped short of the maximum, so these estimates are off. Raise 'maxit', lower 'reltol', or centre and scale the predictors.");
        int rank = LeastSquares.once(matrix.design(), model.weights(), new double[n], Qr.DEFAULT_TOLERANCE)
                .rank();
        if (rank < p)
            context.note("some columns of the design are combinations of others, so their coefficients are arbitrary.");
        String[] levels = counts.labels(1);
        String[] rows = frame.rowLabels().data();
        Matrix fitted = Multinomial.probabilities(matrix.design(), classes, found.x());
        java.util.function.Function<Matrix, Value> byClass = values -> binary
                ? LabelledMatrices.value(Matrix.ofColumn(values.column(1)), rows, null)
                : LabelledMatrices.value(values, rows, levels);
        String[] names = binary
                ? matrix.names()
                : Str.array(found.x().length, j -> levels[1 + j / p] + ":" + matrix.names()[j % p]);
        return Lst.builder()
                .add("value", found.value())
                .add("estimates", found.x())
                .add("convergence", found.converged() ? 0 : 1)
                .add("fitted.values", byClass.apply(fitted))
                .add("residuals", byClass.apply(model.shares().minus(fitted)))
                .add("lev", levels)
                .add("call", context.matchedCall())
                .add("terms", frame.terms().value())
                .add("weights", LabelledMatrices.value(Matrix.ofColumn(model.weights()), rows, null))
                .add("deviance", 2 * found.value())
                .add("rank", rank)
                .add("lab", levels)
                .add("coefnames", matrix.names())
                .add("vcoefnames", matrix.names())
                .addIfPresent("na.action", frame.naAction())
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .add("edf", (double) rank * (classes - 1))
                .add("AIC", 2 * (found.value() + rank * (classes - 1)))
                .add("Hessian", LabelledMatrices.value(model.information(found.x()), names, names))
                .add("model", frame.value())
                .build("multinom", "nnet");
    }

    /** A named column for each class. */
    private static Vector counts(Context context, Vector response) {
        if (response.ncol() > 1)
            return LabelledMatrices.value(LabelledMatrices.of(response), null, response.labelsOrNumbers(1));
        Vector classes = context.factor(response);
        String[] levels = Factors.levels(classes);
        if (levels.length < 2) throw new EpiError("need two or more classes to fit a multinom model");
        int[] codes = Factors.positions(classes);
        return LabelledMatrices.value(
                Matrix.of(codes.length, levels.length, (i, k) -> codes[i] == k ? 1 : 0), null, levels);
    }

    private static boolean isBinary(Lst fit) {
        return fit.vector("fitted.values").ncol() == 1;
    }

    /** A number for each coefficient, in a row for each class after the first. */
    private static Vector arranged(Lst fit, double[] values) {
        String[] names = fit.texts("coefnames");
        Vector levels = fit.vector("lev");
        return isBinary(fit)
                ? Dbl.named(values, names)
                : LabelledMatrices.value(
                        new Matrix(names.length, levels.length() - 1, values).transpose(),
                        levels.slice(1, levels.length()).strings(),
                        names);
    }

    @Builtin(
            name = "coef.multinom",
            args = "object, ~...",
            help = "The log odds ratios of each class against the first.")
    static Vector coefficients(Lst object) {
        return arranged(object, object.numbers("estimates"));
    }

    /** The coefficients are taken class by class. */
    @ModelClass(
            name = "multinom",
            methods = {"vcov", "logLik", "nobs", "extractAIC"})
    static final class MultinomialFit extends Fitted {
        @Override
        public Tests tests() {
            return Tests.LIKELIHOOD_RATIO;
        }

        @Override
        public String link() {
            return "logit";
        }

        @Override
        public Vector coefficients() {
            return value().vector("estimates")
                    .withNames(value().vector("Hessian").dimnames(0));
        }

        @Override
        protected Matrix variance() {
            return CovarianceAlgebra.ofAnyInformation(LabelledMatrices.of(value().get("Hessian")));
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(-number("value"), number("edf"), Vectors.sum(numbers("weights")));
        }

        @Override
        protected Value nobs() {
            return Int.of(numbers("weights").length);
        }

        @Override
        public int[] assignment() {
            return Int.of(Models.matrix(context(), frame(), value().get("contrasts"))
                            .assign())
                    .recycled(names().length)
                    .ints();
        }

        @Override
        protected Call quietCall() {
            return super.quietCall().withArg("trace", Lgl.FALSE);
        }
    }

    @Builtin(
            name = "confint.multinom",
            args = "object, parm, level = 0.95, ~...",
            help = "Wald intervals for the coefficients of each class.")
    static Value intervals(Context context, Lst object, @KeepsNull @Nullable Value parm, double level) {
        String[] names = object.texts("coefnames");
        Vector classes = object.vector("lev").slice(1, object.get("lev").length());
        Vector estimates = object.vector("estimates");
        Vector errors = Dbl.of(Fitted.of(context, object).estimates().standardErrors());
        int p = names.length;
        List<Vector> each = Positions.each(
                classes.length(),
                k -> ConfidenceIntervals.wald(
                        context,
                        names,
                        estimates.slice(k * p, (k + 1) * p).doubles(),
                        errors.slice(k * p, (k + 1) * p).doubles(),
                        Double.POSITIVE_INFINITY,
                        parm,
                        level));
        Vector first = each.get(0);
        return isBinary(object)
                ? first
                : Combining.concat(each)
                        .bare()
                        .withDim(first.nrow(), 2, classes.length())
                        .withAttr(
                                "dimnames",
                                Lst.of(Str.labels(first.dimnames(0)), Str.labels(first.dimnames(1)), classes));
    }

    @Builtin(
            name = "predict.multinom",
            args = "object, newdata, type = c('class', 'probs'), ~...",
            help = "The likeliest class, or the probability of each, under a multinomial model.")
    static Value predict(Context context, Lst object, @Nullable Value newdata, String type) {
        Fitted fit = Fitted.of(context, object);
        ModelFrame frame = newdata == null ? fit.frame() : fit.newFrame(newdata, null);
        Vector levels = object.vector("lev");
        Matrix found = Multinomial.probabilities(
                Models.matrix(context, frame, object.get("contrasts")).design(),
                levels.length(),
                object.numbers("estimates"));
        Vector chances = Models.padded(
                newdata == null ? object.get("na.action") : Null.VALUE,
                LabelledMatrices.value(
                        new Matrix(found.rows(), found.cols(), Vectors.missingAs(found.data(), Na.DOUBLE)),
                        frame.rowLabels().data(),
                        levels.strings()));
        if (type.equals("class")) return OrdinalModels.likeliestClasses(LabelledMatrices.of(chances), levels);
        return isBinary(object) ? Frames.column(chances, 1).withNames(chances.dimnames(0)) : Indexing.drop(chances);
    }

    private static void printHeading(Context context, Lst fit) {
        new Prose(context).call("Call:\n", fit.get("call"));
        context.out("\nCoefficients:\n");
    }

    @Builtin(name = "print.multinom", args = "x, ...", help = "Prints the coefficients of a multinomial model.")
    static void print(Context context, Lst x, Dots options) {
        printHeading(context, x);
        context.print(coefficients(x), options);
        OrdinalTables.printDeviance(context, x);
    }

    @Builtin(
            name = "summary.multinom",
            args = "object, !correlation = FALSE, digits = getOption('digits'), Wald.ratios = FALSE, ~...",
            help = "The coefficients of a multinomial model with their standard errors.")
    static Value summary(Context context, Lst object, int digits, boolean withRatios) {
        Vector errors = arranged(object, Fitted.of(context, object).estimates().standardErrors());
        return object.with("is.binomial", Lgl.of(isBinary(object)))
                .with("digits", Int.of(digits))
                .with("coefficients", coefficients(object))
                .with("standard.errors", errors)
                .with("Wald.ratios", withRatios ? context.invoke("/", coefficients(object), errors) : Null.VALUE)
                .withClass("summary.multinom");
    }

    @Builtin(
            name = "print.summary.multinom",
            args = "x, digits = NULL, ~...",
            help = "Prints the summary of a multinomial model.")
    static void printSummary(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = Objects.requireNonNullElse(digitsGiven, x.vector("digits").ints()[0]);
        printHeading(context, x);
        if (isBinary(x)) {
            prose.print(
                    context.invoke(
                            "cbind",
                            Dots.NONE
                                    .and("Values", x.get("coefficients"))
                                    .and("Std. Err.", x.get("standard.errors"))
                                    .and("Value/SE", x.get("Wald.ratios"))),
                    digits);
        } else {
            prose.print(x.get("coefficients"), digits);
            context.out("\nStd. Errors:\n");
            prose.print(x.get("standard.errors"), digits);
            if (x.has("Wald.ratios")) {
                context.out("\nValue/SE (Wald statistics):\n");
                prose.print(x.get("Wald.ratios"), digits);
            }
        }
        OrdinalTables.printDeviance(context, x);
    }
}
