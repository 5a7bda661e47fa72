package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.stats.linear.GeneralisedFit;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.AdditiveModel;
import epi.model.design.Design;
import epi.model.design.Solution;
import epi.model.glm.Glm;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A fit of {@code gam}, read back from its fields. Its terms are the parametric ones and then the smooths. */
@ModelClass(name = "gam", methods = "logLik")
final class GamFit extends GeneralisedFit {
    public static GamFit of(Context context, Value object) {
        if (Fitted.of(context, object) instanceof GamFit fit) return fit;
        throw new EpiError("a model fitted by gam() is needed here, not " + object.describe());
    }

    List<StoredSmooth> smooths() {
        return Items.map(value().vector("smooth").elements(), one -> new StoredSmooth(one.asList()));
    }

    Terms parametricTerms() {
        if (value().get("pterms") instanceof Call terms) return new Terms(terms);
        throw unsupported();
    }

    String[] termLabels() {
        return Stream.concat(
                        Stream.of(parametricTerms().labels()),
                        smooths().stream().map(StoredSmooth::label))
                .toArray(String[]::new);
    }

    double total(String field, int[] columns) {
        return Vectors.sum(Vectors.select(numbers(field), columns));
    }

    double total(String field) {
        return Vectors.sum(numbers(field));
    }

    /** The Bayesian covariance; if unconditional, with the uncertainty of the smoothing parameters where that is known. */
    Matrix posterior(boolean unconditional) {
        if (unconditional && !value().has("Vc"))
            context().warn("Smoothness uncertainty corrected covariance not available");
        return LabelledMatrices.of(value().get(unconditional && value().has("Vc") ? "Vc" : "Vp"));
    }

    @Override
    public Matrix covariance() {
        return posterior(false);
    }

    @Override
    public ModelMatrix matrix(ModelFrame frame) {
        Terms terms = parametricTerms().withoutResponse();
        ModelMatrix plain = ModelMatrix.of(Models.host(context()), terms, frame, value().get("contrasts"));
        if (plain.names().length != number("nsdf")) {
            throw new EpiError("the data give " + plain.names().length + " parametric columns, and the model has "
                    + (int) number("nsdf"));
        }
        List<StoredSmooth> smooths = smooths();
        int[] assign = Arrays.copyOf(plain.assign(), names().length);
        for (int s = 0; s < smooths.size(); s++)
            for (int j : smooths.get(s).columns()) assign[j] = terms.size() + s + 1;
        Design curved = Design.ofTerms(frame.rows(), Items.map(smooths, smooth -> smooth.parts(frame.value())));
        return new ModelMatrix(plain.design().followedBy(curved), names(), assign, plain.contrasts());
    }

    /** The terms of the frame are the variables, which functions that test terms must not take for the model's. */
    @Override
    public int[] assignment() {
        throw byTerms();
    }

    @Override
    public Solution solution() {
        throw byTerms();
    }

    @Override
    public Glm model(Design x) {
        throw byTerms();
    }

    private EpiError byTerms() {
        return new EpiError(
                context().name() + "() does not apply to an additive model\nanova() and summary() test its terms");
    }

    @Override
    public boolean hasFixedDispersion() {
        return number("scale.estimated") == 0;
    }

    @Override
    public double dispersion() {
        return number("sig2");
    }

    @Override
    public int observations() {
        return weightedRows().ints()[0];
    }

    @Override
    public double referenceDf() {
        return hasFixedDispersion() ? Double.POSITIVE_INFINITY : number("df.residual");
    }

    /** As R's tables show: the degrees of freedom for tests, and what the choice of smoothness has cost. */
    @Override
    public double comparisonDf() {
        return rows() - total("edf1") - (value().has("edf2") ? total("edf2") - total("edf") : 0);
    }

    @Override
    public Tests tests() {
        return Tests.WALD;
    }

    @Override
    protected LogLikelihood logLik() {
        int scale = hasFixedDispersion() || AdditiveModel.hasUnitScale(family()) ? 0 : 1;
        double shape = familyObject().has("n.theta") ? familyObject().number("n.theta") : 0;
        return new LogLikelihood(
                total("edf") + scale - number("aic") / 2,
                total(value().has("edf2") ? "edf2" : "edf") + scale + shape,
                rows());
    }

    @Override
    public Matrix bread() {
        return covariance().scale(rows() * scoreScale() / dispersion());
    }

    @Builtin(
            name = "vcov.gam",
            args = "object, !sandwich = FALSE, freq = FALSE, dispersion = NULL, unconditional = FALSE, ~...",
            help = "The Bayesian or the frequentist covariance of an additive model's coefficients.")
    static Vector covariance(
            Context context, Lst object, boolean freq, @Nullable Double dispersion, boolean unconditional) {
        GamFit fit = of(context, object);
        Matrix found = freq ? LabelledMatrices.of(object.get("Ve")) : fit.posterior(unconditional && object.has("Vc"));
        return LabelledMatrices.value(
                dispersion == null ? found : found.scale(dispersion / fit.dispersion()), fit.names(), fit.names());
    }

    @Builtin(name = "formula.gam", args = "x, ~...", help = "The formula of an additive model, with its smooths.")
    static Value formula(Lst x) {
        return x.get("formula");
    }

    @Builtin(
            name = "confint.gam",
            args = "object, ...",
            help = "Wald intervals for the coefficients of an additive model.")
    static Value limits(Context context, Lst object, Dots dots) {
        return context.invoke("confint.default", Dots.of(object).and(dots));
    }

    @Builtin(
            name = "residuals.gam",
            args = "object, type = c('deviance', 'pearson', 'scaled.pearson', 'working', 'response'), ~...",
            help = "The residuals of an additive model.")
    static Value residualsOf(GamFit fit, String type) {
        double divisor = type.equals("scaled.pearson") ? Math.sqrt(fit.dispersion()) : 1;
        return fit.padded(Dbl.of(Vectors.map(fit.residuals(type.replace("scaled.", "")), r -> r / divisor)));
    }

    @Builtin(name = "hatvalues.gam", args = "model, ~...", help = "The leverages of an additive model.")
    static Value leverages(Context context, Lst model) {
        return of(context, model).padded(model.vector("hat"));
    }

    @Builtin(name = "cooks.distance.gam", args = "model, ~...", help = "Cook's distances in an additive model.")
    static Vector cook(GamFit fit) {
        double[] r = fit.residuals("pearson");
        double[] hat = fit.numbers("hat");
        double divisor = fit.dispersion() * fit.total("edf");
        return fit.padded(Dbl.tabulate(r.length, i -> Math.pow(r[i] / (1 - hat[i]), 2) * hat[i] / divisor));
    }
}
