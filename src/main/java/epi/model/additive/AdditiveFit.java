package epi.model.additive;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.StandardErrors;
import org.jspecify.annotations.Nullable;

/** A fitted additive model. Its coefficients are the parametric ones and then those of each term; one that is not identified is zero. */
public final class AdditiveFit {
    private final PenalisedDesign design;
    private final int[] kept;
    private final SmoothnessCriterion criterion;
    private final SmoothnessSurface surface;
    private final SmoothnessSearch search;
    private final SmoothnessSearch.Found found;
    private final SmoothnessSurface.Height height;
    private final Cholesky factor;
    private final Matrix unscaled;
    private final Matrix information;
    private final Matrix shrinkage;
    private final double scale;
    private @Nullable Matrix curvature;
    private @Nullable Matrix corrected;

    AdditiveFit(
            PenalisedDesign design,
            int[] kept,
            SmoothnessCriterion criterion,
            SmoothnessSurface surface,
            SmoothnessSearch search,
            SmoothnessSearch.Found found) {
        this.design = design;
        this.kept = kept;
        this.criterion = criterion;
        this.surface = surface;
        this.search = search;
        this.found = found;
        height = found.at().height();
        factor = SmoothnessSurface.factor(height.about().information(), surface.ridge(height.rho()));
        unscaled = own(factor.inverse());
        information = design.bothSides(
                kept.length == design.x().cols()
                        ? height.about().information()
                        : design.x().gram(weights()),
                true);
        shrinkage = unscaled.times(information);
        scale = criterion.knowsScale() ? criterion.scale() : fletcher();
    }

    private Matrix own(Matrix covariance) {
        return design.bothSides(
                Matrix.zeros(design.x().cols(), design.x().cols()).withBlock(kept, covariance), false);
    }

    private double[] own(double[] coefficients) {
        double[] all = new double[design.x().cols()];
        for (int j = 0; j < kept.length; j++) all[kept[j]] = coefficients[j];
        return design.mapped(Matrix.ofColumn(all), false).data();
    }

    /** Fletcher's (2012) correction of Pearson's estimate of the scale, which is steadier for small counts. */
    private double fletcher() {
        Errors errors = glm().model().family().errors();
        double[] y = glm().model().response().y();
        double[] prior = glm().model().response().weights();
        double[] mu = glm().mu();
        double pearson =
                Vectors.sum(y.length, i -> prior[i] * (y[i] - mu[i]) * (y[i] - mu[i]) / errors.variance(mu[i]));
        double skew = errors == StandardErrors.GAUSSIAN
                ? 0
                : Vectors.sum(
                                y.length,
                                i -> (errors.variance(mu[i] * (1 + 1e-5)) - errors.variance(mu[i] * (1 - 1e-5)))
                                        / (2e-5 * mu[i])
                                        * (y[i] - mu[i])
                                        / errors.variance(mu[i]))
                        / y.length;
        return pearson / residualDf() / (skew > -1 ? 1 + skew : 1);
    }

    /** The last penalised fit, for its means, predictor, deviance and events. */
    public GlmFit glm() {
        return found.at().fit();
    }

    public double[] weights() {
        return found.at().weights();
    }

    public double[] coefficients() {
        return own(height.about().beta());
    }

    public int[] columnsOf(int term) {
        return design.columnsOf(term);
    }

    /** The dimension of the part of a term that has no penalty. */
    public int unpenalised(int term) {
        return Vectors.filter(columnsOf(term), design::isFlat).length;
    }

    /** The columns that earlier ones and the penalties do not leave redundant. */
    public int[] identified() {
        return kept;
    }

    /** The estimated smoothing parameters. */
    public double[] smoothing() {
        return Vectors.map(height.rho(), Math::exp);
    }

    public double score() {
        return criterion.stated(height.value(), glm().mu().length);
    }

    public double scale() {
        return scale;
    }

    /** The scale at the minimum of a likelihood criterion. */
    public double likelihoodScale() {
        return height.scale();
    }

    public boolean converged() {
        return found.converged();
    }

    /** Whether the criterion has a higher minimum nearer to the start. */
    public boolean hasSeveralMinima() {
        return found.elsewhere();
    }

    public int steps() {
        return found.steps();
    }

    /** X'WX. */
    public Matrix information() {
        return information;
    }

    /** The Bayesian covariance of the coefficients. */
    public Matrix covariance() {
        return unscaled.scale(scale);
    }

    /** The covariance of the estimates over samples, which leaves out their bias. */
    public Matrix samplingCovariance() {
        return shrinkage.times(covariance());
    }

    /** The effective degrees of freedom of each coefficient: the diagonal of F = (X'WX + S)^-1 X'WX. */
    public double[] edf() {
        return shrinkage.diagonal();
    }

    /** The diagonal of 2F - FF, for tests. */
    public double[] testDf() {
        return Vectors.of(
                shrinkage.rows(), j -> 2 * shrinkage.get(j, j) - Vectors.dot(shrinkage.row(j), shrinkage.column(j)));
    }

    public double residualDf() {
        return glm().mu().length - Vectors.sum(edf());
    }

    public double[] leverages() {
        return Vectors.product(
                weights(),
                surface.model()
                        .x()
                        .select(factor.kept())
                        .squaredLengths(factor.upper().invertUpper()));
    }

    /** With the effective degrees of freedom, at the estimated scale unless the errors are normal. NaN for a quasi-family. */
    public double aic() {
        Glm model = glm().model();
        if (model.family().kind() != Family.Kind.FULL) return Double.NaN;
        Errors errors = model.family().errors();
        double deviance = glm().deviance();
        if (errors == StandardErrors.GAMMA || errors == StandardErrors.INVERSE_GAUSSIAN) {
            deviance = (criterion.isLikelihood() ? likelihoodScale() : scale)
                    * Vectors.sum(model.response().weights());
        }
        return errors.aic(model.response(), glm().mu(), deviance) + 2 * Vectors.sum(edf());
    }

    /** Of the criterion as it is stated, by the logarithms of the smoothing parameters. */
    public double[] gradient() {
        return Vectors.map(height.gradient(), slope -> slope * units());
    }

    public Matrix hessian() {
        if (curvature == null) curvature = search.exactCurvature(height);
        return curvature.scale(units());
    }

    private double units() {
        if (criterion.isLikelihood()) return 1;
        return 2 * (criterion.knowsScale() ? scale : score()) / glm().mu().length;
    }

    /** The eigenvalues of the Hessian, largest first. */
    public double[] curvatures() {
        return height.rho().length == 0
                ? new double[0]
                : Eigen.ofSymmetric(hessian()).values();
    }

    /** The covariance with the uncertainty of the smoothing parameters (Wood, Pya and Säfken 2016, section 4), under REML or ML. */
    public Matrix correctedCovariance() {
        int m = height.rho().length;
        if (m == 0) return covariance();
        if (corrected != null) return corrected;
        Eigen bend = Eigen.ofSymmetric(hessian());
        Matrix drifts = Matrix.ofColumns(
                information.rows(), height.drifts().stream().map(this::own).toList());
        Matrix sum = covariance().plus(drifts.sandwich(bend.apply(value -> value > 1e-9 ? 1 / value : 0)));
        // R's field V.sp shows that a prior variance of 10 keeps this part finite where a parameter is infinite.
        Matrix spread = bend.apply(value -> 1 / Math.sqrt(Math.max(0, value) + 0.1));
        for (int k = 0; k < m; k++) {
            double step = 1e-2;
            Matrix slope = root(Vectors.along(height.rho(), spread.column(k), step))
                    .minus(root(Vectors.along(height.rho(), spread.column(k), -step)))
                    .scale(0.5 / step);
            sum = sum.plus(slope.cross(slope).scale(scale));
        }
        corrected = sum;
        return sum;
    }

    /** A matrix R for which R'R is the unscaled covariance at these parameters: the transposed inverse of the precision's Cholesky factor. */
    private Matrix root(double[] rho) {
        int p = information.rows();
        int[] reversed = Vectors.ints(p, j -> p - 1 - j);
        Cholesky at = SmoothnessSurface.factor(height.about().information(), surface.ridge(rho));
        int[] columns = Vectors.map(at.kept(), j -> kept[j]);
        Matrix any =
                design.mapped(Matrix.zeros(p, p).withBlock(columns, at.upper().invertUpper()), false);
        Matrix triangle = Qr.of(any.transpose().selectColumns(reversed), 0).packed();
        return Matrix.of(
                p,
                p,
                (i, j) -> i < j
                        ? 0
                        : triangle.get(p - 1 - i, p - 1 - j) * Math.signum(triangle.get(p - 1 - i, p - 1 - i)));
    }

    /** The degrees of freedom of each coefficient under the corrected covariance, unless they exceed those for tests. */
    public double[] correctedDf() {
        double[] df = correctedCovariance().times(information).scale(1 / scale).diagonal();
        return Vectors.sum(df) > Vectors.sum(testDf()) ? testDf() : df;
    }

    /** A square matrix R for which R'R = X'WX. */
    public Matrix informationRoot() {
        return SmoothTests.root(information);
    }
}
