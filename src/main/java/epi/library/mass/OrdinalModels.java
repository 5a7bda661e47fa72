package epi.library.mass;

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
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import epi.model.glm.classes.ProportionalOdds;
import epi.model.inference.CovarianceAlgebra;
import epi.model.inference.Wald;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Ordinal logistic and probit regression. */
public final class OrdinalModels {
    private OrdinalModels() {}

    @Builtin(
            name = "polr",
            args =
                    "formula, data, weights, ~start, subset, na.action, contrasts = NULL, ~Hess, ~model, method = c('logistic', 'probit', 'loglog', 'cloglog')",
            help = "Fits a proportional odds model, or its like with another link, to an ordered response.")
    static Value fit(
            Context context,
            Value formula,
            DataArguments source,
            @Nullable Lazy weights,
            @Nullable Value contrasts,
            String method) {
        ModelFrame frame = source.frame(context, formula)
                .extra("weights", Models.expr(weights))
                .build();
        if (!frame.response().inherits("factor")) throw new EpiError("response must be a factor");
        Models.requireFinite(frame);
        String[] levels = frame.response().attrOrNull("levels").strings();
        if (levels.length < 3) {
            throw new EpiError("response must have 3 or more levels\nFor two, use glm with the binomial family");
        }
        ModelMatrix matrix = Models.matrix(context, frame, contrasts);
        if (!matrix.names()[0].equals("(Intercept)")) {
            throw new EpiError("an intercept is needed: the cuts take its place");
        }
        int[] kept = estimable(matrix.design(), weightsOf(frame));
        if (kept.length < matrix.names().length - 1) {
            context.warn("design appears to be rank-deficient, so dropping some coefs");
        }
        ProportionalOdds model = model(frame, matrix.design().select(kept), method);
        ProportionalOdds.Fit fit = model.fit();
        if (!fit.converged()) {
            context.warn(
                    "the fit did not converge\nA predictor probably separates the classes, so that its coefficient is infinite");
        }
        context.note("polr() converges fully; R stops its search early, so its last digits differ.");
        Vector coefficients = Dbl.named(fit.coefficients(), Positions.pick(matrix.names(), kept));
        Vector cuts = Dbl.named(
                fit.cuts(),
                IntStream.range(1, levels.length)
                        .mapToObj(k -> levels[k - 1] + "|" + levels[k])
                        .toArray(String[]::new));
        String[] names = Combining.concat(
                        Str.of(LabelledMatrices.names(coefficients)), Str.of(LabelledMatrices.names(cuts)))
                .strings();
        double[] eta = model.predictor(fit.coefficients());
        double total = Vectors.sum(model.weights());
        return Lst.builder()
                .add("coefficients", coefficients)
                .add("zeta", cuts)
                .add("deviance", fit.deviance())
                .add(
                        "fitted.values",
                        LabelledMatrices.value(
                                probabilities(method, fit.cuts(), eta),
                                frame.rowLabels().data(),
                                levels))
                .add("lev", levels)
                .add("terms", frame.terms().value())
                .add("df.residual", total - names.length)
                .add("edf", names.length)
                .add("n", total)
                .add("nobs", total)
                .add("call", context.matchedCall())
                .add("method", method)
                .add("convergence", fit.converged() ? 0 : 1)
                .add("lp", Dbl.of(eta).withAttr("names", frame.rowLabels()))
                .add("Hessian", LabelledMatrices.value(fit.information(), names, names))
                .add("model", frame.value())
                .addIfPresent("na.action", frame.naAction())
                .add("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .build("polr");
    }

    public static double[] weightsOf(ModelFrame frame) {
        double[] weights = frame.weightsOrOnes();
        if (Vectors.any(weights, weight -> weight < 0)) throw new EpiError("negative weights not allowed");
        return weights;
    }

    /** The columns after the intercept that are not combinations of earlier ones. */
    private static int[] estimable(Design x, double[] weights) {
        Response any = new Response(new double[weights.length], weights, null);
        int[] kept = new Glm(x, any, null, new Family(StandardErrors.GAUSSIAN, StandardLink.IDENTITY), Control.DEFAULT)
                .fit()
                .solution()
                .kept();
        return Arrays.copyOfRange(kept, 1, kept.length);
    }

    private static ProportionalOdds.Latent latent(String method) {
        return ProportionalOdds.Latent.valueOf(method.toUpperCase(Locale.ROOT));
    }

    public static ProportionalOdds model(ModelFrame frame, Design x, String method) {
        String[] levels = frame.response().attrOrNull("levels").strings();
        int[] classes = Vectors.map(frame.response().ints(), code -> code - 1);
        double[] weights = weightsOf(frame);
        double[] totals = Vectors.sumsBy(classes, levels.length, weights);
        for (int k = 0; k < levels.length; k++) {
            if (totals[k] == 0) {
                throw new EpiError("the response's level '" + levels[k] + "' has no weight\nLeave its rows out");
            }
        }
        double[] offset = frame.offsetOrZeros();
        return new ProportionalOdds(x, classes, levels.length - 1, weights, offset, latent(method));
    }

    private static Matrix probabilities(String method, double[] cuts, double[] eta) {
        ProportionalOdds.Latent latent = latent(method);
        return Matrix.of(
                eta.length,
                cuts.length + 1,
                (i, k) -> Double.isNaN(eta[i]) ? Na.DOUBLE : latent.probability(cuts, k, eta[i]));
    }

    @Builtin(
            name = "predict.polr",
            args = "object, newdata, type = c('class', 'probs'), ~...",
            help = "The likeliest class, or the probability of each, under an ordinal model.")
    static Value predict(Context context, Lst object, @Nullable Value newdata, String type) {
        Fitted fit = Fitted.of(context, object);
        Vector chances = fit.padded(object.vector("fitted.values"));
        Vector levels = object.vector("lev");
        if (newdata != null) {
            ModelFrame frame = fit.newFrame(newdata, null);
            double[] eta = fit.predictor(frame);
            if (frame.offset() != null)
                context.note("these predictions include the offset; R leaves it out for new data.");
            chances = LabelledMatrices.value(
                    probabilities(object.text("method"), object.numbers("zeta"), eta),
                    frame.rowLabels().data(),
                    levels.strings());
        }
        if (type.equals("probs")) return Indexing.drop(chances);
        return likeliestClasses(LabelledMatrices.of(chances), levels);
    }

    public static Value likeliestClasses(Matrix rows, Vector levels) {
        return Int.of(Positions.of(rows.rows(), i -> likeliest(rows.row(i))))
                .withAttr("levels", levels)
                .withClass("factor");
    }

    private static int likeliest(double[] chances) {
        int best = 0;
        for (int k = 1; k < chances.length; k++) if (chances[k] > chances[best]) best = k;
        return Double.isNaN(chances[best]) ? Na.INT : best + 1;
    }

    @ModelClass(
            name = "polr",
            methods = {"vcov", "logLik", "extractAIC"})
    static final class OrdinalFit extends Fitted {
        @Override
        public String ratioName() {
            return value().text("method").equals("logistic") ? "OR" : "";
        }

        @Override
        public Tests tests() {
            return Tests.LIKELIHOOD_RATIO;
        }

        @Override
        public String link() {
            return value().text("method").replace("logistic", "logit");
        }

        @Override
        public double referenceDf() {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        public Vector ancillary() {
            return value().vector("zeta");
        }

        @Override
        protected Matrix variance() {
            return CovarianceAlgebra.ofInformation(LabelledMatrices.of(value().get("Hessian")));
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(-number("deviance") / 2, number("edf"), number("nobs"));
        }

        @Override
        public Size without(IntPredicate left) {
            if (!link().equals("logit"))
                context().note("the smaller models are fitted by the same method; R fits them as logistic.");
            return super.without(left);
        }
    }

    static double number(Lst fit, String field) {
        return fit.number(field);
    }

    @Builtin(
            name = "confint.polr",
            args = "object, parm, level = 0.95, ~trace, ~...",
            help = "Profile-likelihood intervals for the coefficients of an ordinal model.")
    static Value intervals(Context context, Lst object, @KeepsNull @Nullable Value parm, double level) {
        Fitted fitted = Fitted.of(context, object);
        int[] rows = ConfidenceIntervals.startSolving(fitted, parm, level);
        ProportionalOdds model = model(fitted.frame(), fitted.matrix().design(), object.text("method"));
        ProportionalOdds.Fit fit = model.fit();
        double cutoff = Wald.critical(level);
        return ConfidenceIntervals.profiled(
                fitted.names(),
                rows,
                new Prose(context).limitLabels(level),
                (j, side) -> model.profileLimit(fit, j, side * cutoff));
    }
}
