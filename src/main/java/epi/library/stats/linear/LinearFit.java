package epi.library.stats.linear;

import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.Families;
import epi.library.fit.FitFields;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.Solution;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Influence;
import epi.model.glm.Response;
import epi.model.glm.Start;
import epi.model.inference.RegressionScores;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A fit of {@code lm}, read back from its fields, and what a fit of {@code glm} shares with it. */
@ModelClass(name = "lm")
public class LinearFit extends Fitted {

    public static LinearFit of(Context context, Value value) {
        if (Fitted.of(context, value) instanceof LinearFit fit) return fit;
        throw new EpiError(
                value.inherits("lm")
                        ? context.name() + "() in epi does not support "
                                + (value.inherits("mlm")
                                        ? "a model with several responses"
                                        : "a fit of " + value.classes()[0] + "()")
                        : "a model fitted by lm or glm is needed here, not " + value.describe());
    }

    public boolean isGlm() {
        return false;
    }

    @Override
    public boolean isOrdinaryLinear() {
        return !isGlm();
    }

    @Override
    public Tests tests() {
        return Tests.F;
    }

    @Override
    public String link() {
        return Families.linkName(familyObject());
    }

    @Override
    protected Value nobs() {
        return Int.of(observations());
    }

    @Override
    public String[] names() {
        return LabelledMatrices.names(value().vector("coefficients"));
    }

    @Override
    public int rows() {
        return value().vector("fitted.values").length();
    }

    public Value rowLabels() {
        return Null.or(value().vector("fitted.values").namesVector());
    }

    public Vector byRow(double[] values) {
        return Dbl.of(values).withAttr("names", rowLabels());
    }

    public int rank() {
        return (int) number("rank");
    }

    public int residualDf() {
        return (int) number("df.residual");
    }

    /** The residual degrees of freedom by which nested models are compared. */
    public double comparisonDf() {
        return residualDf();
    }

    public int observations() {
        return residualDf() + rank();
    }

    /** The columns that are not aliased. */
    public int[] kept() {
        Vector coefficients = value().vector("coefficients");
        return Vectors.which(coefficients.length(), j -> !coefficients.isNa(j));
    }

    public String[] keptNames() {
        return Positions.pick(names(), kept());
    }

    public Solution solution() {

        double[] estimates = numbers("coefficients");
        Lst qr = value().list("qr");
        Matrix packed =
                LabelledMatrices.of(qr.attr(FitFields.TRIANGLE) instanceof Vector small ? small : qr.vector("qr"));
        return new Solution(
                Vectors.missingAs(estimates, 0),
                kept(),
                Matrix.of(rank(), rank(), (i, j) -> i <= j ? packed.get(i, j) : 0));
    }

    @Override
    public ModelMatrix matrix() {
        ModelFrame frame = frame();
        if (frame.rows() != rows()) {
            throw new EpiError("the data have changed since this model was fitted: fit it again");
        }
        return matrix(frame);
    }

    @Override
    public ModelMatrix matrix(ModelFrame frame) {
        ModelMatrix matrix = Models.matrix(context(), frame, value().get("contrasts"));
        if (matrix.names().length != names().length) {
            throw new EpiError("the data give " + matrix.names().length + " columns, and the model has "
                    + names().length + " coefficients");
        }
        return matrix;
    }

    /** Those of these rows whose prediction depends on which aliased columns were dropped. */
    @Override
    public int[] notEstimable(Design rows) {
        int[] aliased = Positions.except(names().length, kept());
        if (aliased.length == 0) return new int[0];
        Matrix combinations = solution().combinations(matrix().design(), weights(), aliased);
        Design estimable = rows.select(kept());
        boolean[] doubtful = new boolean[rows.rows()];
        for (int a = 0; a < aliased.length; a++) {
            double[] actual = rows.column(aliased[a]);
            double[] implied = estimable.times(combinations.column(a));
            for (int i = 0; i < actual.length; i++) {
                doubtful[i] |= Math.abs(actual[i] - implied[i]) > 1e-6 * (1 + Math.abs(actual[i]));
            }
        }
        return Vectors.which(doubtful.length, i -> doubtful[i]);
    }

    public Family family() {
        return Families.of(context(), familyObject());
    }

    /** The weights of the last least-squares step. */
    public double[] weights() {
        return value().has("weights") ? numbers("weights") : Vectors.filled(rows(), 1);
    }

    public double[] priorWeights() {
        return weights();
    }

    public double @Nullable [] offset() {
        return value().has("offset") ? numbers("offset") : null;
    }

    public double[] y() {
        double[] fitted = numbers("fitted.values");
        double[] residuals = numbers("residuals");
        return Vectors.of(fitted.length, i -> fitted[i] + residuals[i]);
    }

    /** The model with its data, for fitting relatives of it. */
    public Glm model(Design x) {
        double[] weights = priorWeights();
        return new Glm(
                x,
                new Response(y(), weights, Families.isPoisreg(familyObject()) ? weights : null),
                offset(),
                family(),
                GlmFunctions.control(value().get("control")));
    }

    public GlmFit refit(Glm model) {
        return FitAdvice.warn(context(), GlmFunctions.refit(value(), model, Start.DEFAULT));
    }

    public double deviance() {
        return pearsonChiSquared();
    }

    /** The weighted sum of the squared working residuals. */
    public double pearsonChiSquared() {
        double[] weights = weights();
        double[] residuals = numbers("residuals");
        return Vectors.sum(weights.length, i -> weights[i] > 0 ? weights[i] * residuals[i] * residuals[i] : 0);
    }

    public boolean hasFixedDispersion() {
        return false;
    }

    @Override
    public double dispersion() {
        if (hasFixedDispersion()) return 1;
        if (residualDf() <= 0) return Double.NaN;
        if (isGlm() && observations() < rows()) {
            context().warn("observations with zero weight not used for calculating dispersion");
        }
        return pearsonChiSquared() / residualDf();
    }

    /** Over the columns that are not aliased. */
    public Matrix covariance() {
        return solution().unscaledCovariance().scale(dispersion());
    }

    /** Of the type "deviance", "pearson", "response" or "working". */
    public double[] residuals(String type) {
        double[] plain = numbers("residuals");
        if (type.equals("working") || type.equals("response")) return plain;
        double[] weights = weights();
        return Vectors.of(plain.length, i -> plain[i] * Math.sqrt(weights[i]));
    }

    public Influence influence() {
        return Influence.of(
                matrix().design().select(kept()), weights(), solution().triangle(), residuals("deviance"));
    }

    @Override
    protected Matrix variance() {
        return LabelledMatrices.of(LabelledMatrices.spread(covariance(), kept(), names(), Na.DOUBLE));
    }

    @Override
    public Size without(IntPredicate left) {
        ModelMatrix matrix = matrix();
        int[] columns = Positions.where(names().length, j -> !left.test(matrix.assign()[j]));
        if (columns.length == names().length) return new Size(deviance(), residualDf());
        GlmFit smaller = refit(model(matrix.design().select(columns)));
        return new Size(smaller.deviance(), smaller.residualDf());
    }

    /** What the scores are divided by. It cancels between bread and meat. */
    protected double scoreScale() {
        return 1;
    }

    public RegressionScores regressionScores() {
        double[] weights = weights();
        double[] residuals = numbers("residuals");
        double scale = scoreScale();
        return new RegressionScores(
                matrix().design().select(kept()),
                weights,
                Vectors.of(weights.length, i -> weights[i] * residuals[i] / scale));
    }

    @Override
    public Matrix scores() {
        return regressionScores().toMatrix();
    }

    @Override
    public Matrix bread() {
        if (observations() < rows()) {
            context()
                    .note(
                            "the rows of weight 0 are left out of the robust covariance; R counts them in part of it, and its standard errors are too small");
        }
        return solution().unscaledCovariance().scale(rows() * scoreScale());
    }
}
