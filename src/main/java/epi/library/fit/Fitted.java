package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.View;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The one view of a fitted model. This class reads any fit through its S3 methods and R's usual fields; a subclass marked {@link ModelClass}
 * overrides what differs. The protected methods answer the default S3 methods, and the final ones dispatch, so a user's own method wins.
 */
@SuppressWarnings("NullAway.Init")
public class Fitted implements View {
    /** How terms are tested unless the user says otherwise. */
    public enum Tests {
        F,
        LIKELIHOOD_RATIO,
        WALD
    }

    /** A deviance or statistic, and its degrees of freedom. */
    public record Size(double value, double df) {}

    private Context context;
    private Value object;

    protected Fitted() {}

    /** By the adapter of the first of its classes that has one. */
    public static Fitted of(Context context, Value object) {
        Fitted fit = Objects.requireNonNullElseGet(Registry.adapter(object.classes(), Fitted.class), Fitted::new);
        fit.context = context;
        fit.object = object;
        return fit;
    }

    public final boolean hasAdapter() {
        return getClass() != Fitted.class;
    }

    public final Context context() {
        return context;
    }

    public final Lst value() {
        return object instanceof Lst fields ? fields : Lst.EMPTY;
    }

    public final double[] numbers(String field) {
        return value().numbers(field);
    }

    public final double number(String field) {
        return numbers(field)[0];
    }

    /** The result of a generic for this fit. */
    public final Value ask(String generic) {
        return context.invoke(generic, object);
    }

    protected final EpiError unsupported() {
        return new EpiError(context.name() + "() in epi does not support " + object.describe());
    }

    // Estimates

    /** In the order of their covariance; NA where aliased. */
    public Vector coefficients() {
        return ask("coef").asVector();
    }

    public String[] names() {
        return LabelledMatrices.names(coefficients());
    }

    /** The named parameters that follow the coefficients in the covariance, such as cuts or a log scale. */
    public Vector ancillary() {
        return Dbl.of();
    }

    /** The covariance of the coefficients and ancillary parameters. */
    protected Matrix variance() {
        throw Models.noMethod("vcov", object);
    }

    /** With their covariance; the ancillary parameters are left out. */
    public final Estimates estimates() {
        return estimates(null, Dots.NONE);
    }

    /** With a covariance given as a matrix or as a function of the fit; the model's own if none is given. */
    public final Estimates estimates(@Nullable Value covariance, Dots arguments) {
        return Estimates.of(coefficients(), covarianceFrom(covariance, arguments));
    }

    public final Value covarianceFrom(@Nullable Value given, Dots arguments) {
        if (given == null) return ask("vcov");
        return given instanceof Function function
                ? context.invoke(function, Dots.of(object).and(arguments))
                : given;
    }

    /** The coefficients and then the ancillary parameters. */
    public final Vector parameters() {
        if (ancillary().length() == 0) return coefficients();
        Vector names = Combining.concat(Str.of(names()), Str.of(LabelledMatrices.names(ancillary())));
        return Combining.concat(coefficients(), ancillary()).withAttr("names", names);
    }

    // Sizes and reference distributions

    /** What {@code nobs} counts; NULL if that is not known. */
    protected Value nobs() {
        return object instanceof Lst fields
                ? fields.get(fields.has("nobs") ? "nobs" : "n.obs")
                : object.attrOrNull("nobs");
    }

    public int rows() {
        return (value().has("n") ? value().get("n") : ask("nobs")).ints()[0];
    }

    /** The N of a table of results, which for most models is what {@code nobs} gives. */
    public Value subjects() {
        return ask("nobs");
    }

    /** What {@code df.residual} gives, or NA. */
    public final double declaredDf() {
        return ask("df.residual") instanceof Vector df && df.length() == 1 ? df.doubles()[0] : Na.DOUBLE;
    }

    /** The denominator's degrees of freedom in an F test. */
    public double errorDf() {
        return declaredDf();
    }

    /** Of the t distribution that an estimate over its standard error follows; infinite for the normal. */
    public double referenceDf() {
        return declaredDf() > 0 ? declaredDf() : Double.POSITIVE_INFINITY;
    }

    public Tests tests() {
        return Tests.WALD;
    }

    // The kind of model

    /** Whether the mean is the predictor itself, and the errors are independent with a variance that the residuals estimate. */
    public boolean isOrdinaryLinear() {
        return false;
    }

    /** Whether the predictor is a log hazard ratio, so that a higher one foretells an earlier event. */
    public boolean modelsHazard() {
        return false;
    }

    public boolean hasRandomEffects() {
        return false;
    }

    /** What the exponential of a coefficient is called, such as "OR"; empty if it has no name. */
    public String ratioName() {
        if (!(context.attempt(() -> ask("family")) instanceof Lst family) || !family.has("link")) return "";
        String kind = family.text("family") + " " + family.text("link");
        if (kind.matches(".*binomial logit")) return "OR";
        return kind.matches("(quasi)?binomial log") ? "RR" : kind.matches("(.*pois.*|Negative.*) log") ? "IRR" : "";
    }

    // Likelihood

    protected LogLikelihood logLik() {
        throw Models.noMethod("logLik", object);
    }

    public final LogLikelihood likelihood() {
        Vector found = ask("logLik").asVector();
        if (found.length() != 1 || found.attr("df") == null)
            throw new EpiError("this model has no likelihood, and so no " + context.name());
        return new LogLikelihood(
                found.doubles()[0],
                found.attrOrNull("df").doubles()[0],
                found.attr("nobs") instanceof Vector n ? n.doubles()[0] : Na.DOUBLE);
    }

    /** What a difference of deviances is divided by. */
    public double dispersion() {
        return 1;
    }

    /** What each row adds to the score of each estimable parameter. */
    public Matrix scores() {
        throw Models.noMethod("estfun", object);
    }

    /** The inverse of the mean information about the estimable parameters. */
    public Matrix bread() {
        return LabelledMatrices.of(ask("vcov")).scale(ask("estfun").asVector().nrow());
    }

    // Terms and design

    public final Terms terms() {
        return Models.terms(context, object);
    }

    public final String responseLabel() {
        return Deparser.label(terms().variables()[0]);
    }

    public final Lst familyObject() {
        return ask("family").asList();
    }

    /** The name of the scale on which the terms add; empty if there is none. */
    public String link() {
        return value().get("family") instanceof Lst family ? Families.linkName(family) : "";
    }

    public ModelFrame frame() {
        return Models.frameOf(context, value());
    }

    /** With the fit's levels, knots and offset argument. Missing values are kept unless an action is given. */
    public ModelFrame newFrame(Value newdata, @Nullable Value naAction) {
        return Models.newFrame(
                context, terms(), value().get("xlevels"), Models.call(object).arg("offset"), newdata, naAction);
    }

    /** The design of the fit's own rows. */
    public ModelMatrix matrix() {
        return matrix(frame());
    }

    /** A column for each coefficient. */
    public ModelMatrix matrix(ModelFrame rows) {
        return ofCoefficients(Models.matrix(context, rows, value().get("contrasts")));
    }

    protected final ModelMatrix ofCoefficients(ModelMatrix all) {
        if (Arrays.equals(names(), all.names())) return all;
        int[] columns = Groups.match(names(), all.names());
        if (Vectors.any(columns, j -> j < 0)) throw unsupported();
        return all.select(columns);
    }

    /** The term of each coefficient, counted from 1, with 0 for the intercept. */
    public int[] assignment() {
        return matrix().assign();
    }

    /** The terms that have coefficients, which are all that contrasts between new rows need. */
    public Terms covariates() {
        return terms();
    }

    /** With the offset; NA where a variable is missing. */
    public final double[] predictor(ModelFrame rows) {
        double[] beta = coefficients().doubles();
        double[] eta = matrix(rows).design().times(Vectors.missingAs(beta, 0));
        double[] offset = rows.offsetOrZeros();
        return Vectors.of(eta.length, i -> Double.isNaN(eta[i] + offset[i]) ? Na.DOUBLE : eta[i] + offset[i]);
    }

    /** Those of these rows of a design whose prediction may depend on which aliased columns were dropped. */
    public int[] notEstimable(Design rows) {
        return coefficients().anyNa() ? Vectors.range(rows.rows()) : new int[0];
    }

    /** Rows that were excluded for missing values come back as NA. */
    public final Vector padded(Vector byRow) {
        return Models.padded(value().get("na.action"), byRow);
    }

    // Refitting

    /** The call that made the fit, without any report of progress. */
    protected Call quietCall() {
        return Models.call(object);
    }

    /** The deviance and residual degrees of freedom, but for constants, on the same rows without some terms, counted from 1. */
    public Size without(IntPredicate left) {
        return Refitting.without(this, left);
    }

    // The default S3 methods

    @Builtin(
            name = "vcov",
            args = "object, complete = TRUE, ~...",
            generic = true,
            help = "The covariance matrix of a model's estimates.")
    public static Vector vcov(Context context, Value object, boolean complete) {
        Fitted fit = of(context, object);
        Matrix variance = fit.variance();
        Vector all = fit.parameters();
        int[] kept = Vectors.which(all.length(), j -> complete || !all.isNa(j));
        String[] names = Positions.pick(LabelledMatrices.names(all), kept);
        return LabelledMatrices.value(variance.select(kept, kept), names, names);
    }

    @Builtin(name = "logLik", args = "object, ~...", generic = true, help = "The log-likelihood of a model.")
    static Value logLik(Context context, Value object) {
        return object.inherits("logLik") ? object : of(context, object).logLik().toValue();
    }

    @Builtin(
            name = "extractAIC",
            args = "fit, ~scale, k = 2, ~...",
            generic = true,
            help = "The degrees of freedom and AIC by which step() compares models.")
    static Value extractAic(Context context, Value object, double k) {
        LogLikelihood likelihood = of(context, object).likelihood();
        return Dbl.of(likelihood.df(), likelihood.criterion(k));
    }

    @Builtin(
            name = "nobs",
            args = "object, use.fallback = FALSE, ~...",
            generic = true,
            help = "The number of observations in a fit.")
    static Value nobs(Context context, Value object, boolean guess) {
        Fitted fit = of(context, object);
        if (!fit.nobs().isNull()) return fit.nobs();
        if (guess && fit.value().has("weights")) return fit.weightedRows();
        if (guess && fit.value().has("residuals"))
            return Int.of(fit.value().vector("residuals").nrow());
        throw Models.noMethod("nobs", object);
    }

    protected final Int weightedRows() {
        return Int.of((int) Vectors.count(numbers("weights"), weight -> weight != 0));
    }
}
