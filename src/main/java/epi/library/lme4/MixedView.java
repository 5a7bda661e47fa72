package epi.library.lme4;

import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.mixed.MixedPoint;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** A fit of {@code lmer} or {@code glmer}. Its coefficients are the fixed effects. */
@ModelClass(name = "merMod")
public final class MixedView extends Fitted {
    public static MixedView of(Context context, Value object) {
        if (Fitted.of(context, object) instanceof MixedView view && view.value().has("cnms")) return view;
        throw new EpiError(context.name() + "() needs a fit of lmer or glmer, not " + object.describe());
    }

    public boolean isLinear() {
        return !value().has("family");
    }

    public boolean isRestricted() {
        return number("REML") == 1;
    }

    Family family() {
        return Families.of(context(), familyObject());
    }

    public MixedFormula formula() {
        return MixedFormula.of(Models.formula(context(), value().get("formula")));
    }

    /** The names of each term's columns, under the name of its groups. */
    Lst columns() {
        return value().list("cnms");
    }

    /** A name for each term, which differ even where their groups do not. */
    String[] termNames() {
        return Names.unique(LabelledMatrices.names(columns()), ".");
    }

    public MixedPoint point() {
        int[] widths = Items.ints(columns().data(), Value::length);
        return new MixedPoint(MixedPoint.triangles(widths, numbers("theta")), numbers("beta"), number("sigma"));
    }

    public MixedCall setup() {
        return new MixedCall(context(), frame(), matrix(), List.of(), isLinear() ? null : familyObject())
                .with(formula().bars());
    }

    /** The same model by maximum likelihood. */
    MixedView unrestricted() {
        if (!isRestricted()) return this;
        return of(context(), MixedFitting.estimate(setup(), value(), false, 1).withClass(value().classes()));
    }

    /** What is zero, or perfectly correlated, in a fit on the boundary. */
    List<String> singularities(double tolerance) {
        List<String> found = new ArrayList<>();
        MixedPoint point = point();
        for (int t = 0; t < columns().length(); t++) {
            Matrix factor = point.factors().get(t);
            String[] names = columns().get(t).strings();
            for (int a = 0; a < names.length; a++) {
                if (factor.get(a, a) >= tolerance) continue;
                String effect = names[a] + " between levels of " + columns().name(t);
                found.add(
                        Vectors.maxAbs(factor.row(a)) < tolerance
                                ? "the variance of " + effect + " is zero"
                                : effect + " is perfectly correlated with "
                                        + String.join(" and ", Arrays.copyOf(names, a)));
            }
        }
        return found;
    }

    Vector byRow(double[] values) {
        return padded(Dbl.of(values).withAttr("names", frame().rowLabels()));
    }

    double[] residuals(String type) {
        double[] y = numbers("y");
        double[] mu = numbers("mu");
        double[] weights = numbers("prior.weights");
        Errors errors = family().errors();
        double[] slope = family().link().slope(numbers("eta"));
        return Vectors.of(y.length, i -> switch (type) {
            case "response" -> y[i] - mu[i];
            case "working" -> (y[i] - mu[i]) / slope[i];
            case "pearson" -> (y[i] - mu[i]) * Math.sqrt(weights[i] / errors.variance(mu[i]));
            default -> Math.signum(y[i] - mu[i]) * Math.sqrt(Math.max(0, weights[i] * errors.deviance(y[i], mu[i])));
        });
    }

    @Override
    public boolean hasRandomEffects() {
        return true;
    }

    @Override
    public Vector coefficients() {
        return value().vector("beta");
    }

    @Override
    protected Matrix variance() {
        return LabelledMatrices.of(value().get("vcov"));
    }

    @Override
    protected LogLikelihood logLik() {
        return new LogLikelihood(-number("criterion") / 2, rows() - number("df.residual"), rows());
    }

    @Override
    public double referenceDf() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double errorDf() {
        throw new EpiError("epi has no Kenward-Roger F test for a mixed model\n"
                + "Use the chi-squared test, or anova() after library(lmerTest)");
    }

    @Override
    public ModelMatrix matrix(ModelFrame rows) {
        return ofCoefficients(MixedCall.design(context(), terms(), rows, value().get("contrasts")));
    }

    /** By maximum likelihood. */
    @Override
    public Size without(IntPredicate left) {
        MixedCall whole = setup();
        int[] assign = whole.matrix().assign();
        MixedCall smaller = whole.withColumns(Vectors.which(assign.length, j -> !left.test(assign[j])));
        if (smaller.matrix().names().length == 0)
            throw new EpiError("a mixed model in epi needs at least one fixed effect");
        return new Size(smaller.model(false, (int) number("nAGQ")).fit().criterion(), -smaller.parameters());
    }
}
