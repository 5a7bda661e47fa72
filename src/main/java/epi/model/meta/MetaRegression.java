package epi.model.meta;

import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Brent;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.design.Solution;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;

/**
 * Estimates y with known variances v, whose true values vary about Xβ with a variance τ² (Viechtbauer 2005, 2010).
 *
 * @param x of full rank
 */
public record MetaRegression(Matrix x, double[] y, double[] v) {
    private static final double OF_SCORING = 1e-5;
    private static final double OF_ROOTS = 0x1p-13;

    /** The estimators of τ²: DerSimonian-Laird, Hedges, Hunter-Schmidt, Sidik-Jonkman, the two likelihoods, empirical Bayes, Paule-Mandel. */
    public enum Estimator {
        DL,
        HE,
        HS,
        SJ,
        ML,
        REML,
        EB,
        PM
    }

    /** Weighted least squares; q is the weighted sum of squared residuals. */
    public record Weighted(double[] weights, double[] beta, Matrix covariance, double[] residuals, double q) {}

    public int df() {
        return y.length - x.cols();
    }

    public Weighted at(double tau2) {
        return with(Vectors.map(v, own -> 1 / (own + tau2)));
    }

    private Weighted with(double[] weights) {
        Solution solution = LeastSquares.once(Design.of(x), weights, y, 1e-12);
        double[] residuals = Vectors.along(y, x.times(solution.coefficients()), -1);
        return new Weighted(
                weights,
                solution.coefficients(),
                solution.unscaledCovariance(),
                residuals,
                Vectors.sum(y.length, i -> weights[i] * residuals[i] * residuals[i]));
    }

    /** tr(PD) and tr(PDPD), where P turns y into weighted residuals and D is diagonal. */
    private double[] traces(Weighted fit, IntToDoubleFunction d) {
        double[] w = fit.weights;
        double[] scaled = Vectors.of(w.length, i -> w[i] * d.applyAsDouble(i));
        double[] leverage = Vectors.of(w.length, i -> w[i] * fit.covariance.quadraticForm(x.row(i)));
        Matrix inner = fit.covariance.times(Design.of(x).gram(Vectors.of(w.length, i -> w[i] * scaled[i])));
        return new double[] {
            Vectors.sum(w.length, i -> scaled[i] * (1 - leverage[i])),
            Vectors.sum(w.length, i -> scaled[i] * scaled[i] * (1 - 2 * leverage[i]))
                    + Vectors.sum(inner.times(inner).diagonal())
        };
    }

    /** The typical variance within studies, against which I² measures τ² (Higgins and Thompson 2002). */
    public double typicalVariance() {
        return df() / traces(at(0), i -> 1)[0];
    }

    private Weighted unweighted() {
        return with(Vectors.filled(y.length, 1));
    }

    private double crude() {
        return Vectors.squaresAboutMean(y) / y.length;
    }

    public double heterogeneity(Estimator estimator) {
        if (df() == 0) return 0;
        return Math.max(
                0,
                switch (estimator) {
                    case DL -> (at(0).q - df()) * typicalVariance() / df();
                    case HE -> (unweighted().q - traces(unweighted(), i -> v[i])[0]) / df();
                    case HS -> (at(0).q - y.length) / Vectors.sum(at(0).weights);
                    case SJ -> crude() * at(crude()).q / df();
                    case PM -> whereQIs(df());
                    case ML, REML, EB -> scored(estimator);
                });
    }

    private double step(Estimator estimator, double tau2) {
        Weighted fit = at(tau2);
        double[] w = fit.weights;
        if (estimator == Estimator.EB) return (fit.q * y.length / df() - y.length) / Vectors.sum(w);
        double[] expected =
                estimator == Estimator.REML ? traces(fit, i -> 1) : new double[] {Vectors.sum(w), Vectors.dot(w, w)};
        return (Vectors.sum(w.length, i -> Math.pow(w[i] * fit.residuals[i], 2)) - expected[0]) / expected[1];
    }

    /** metafor's documented tolerances suit variances near 1. They are kept so that its digits are, and tightened for small scales. */
    private double precision(double usual) {
        return scale() > 100 * usual ? usual : 1e-9 * scale();
    }

    private double scale() {
        return typicalVariance() + crude();
    }

    /** Whether the effects vary so little that a tolerance has been tightened: that of estimates, or the coarser one of limits. */
    public boolean isSmall(boolean limits) {
        double usual = limits ? OF_ROOTS : OF_SCORING;
        return df() > 0 && precision(usual) < usual;
    }

    /** Fisher's scoring from Hedges's estimate, with shorter steps if it fails to settle. */
    private double scored(Estimator estimator) {
        double tau2 = heterogeneity(Estimator.HE);
        double threshold = precision(OF_SCORING);
        for (int iteration = 0; iteration < 2000; iteration++) {
            double step = step(estimator, tau2) / (iteration < 100 ? 1 : 4);
            while (tau2 + step < 0) step = tau2 == 0 ? 0 : step / 2;
            tau2 += step;
            if (Math.abs(step) > threshold) continue;
            boolean restricted = estimator == Estimator.REML;
            return estimator != Estimator.EB
                            && tau2 > threshold
                            && logLikelihood(0, restricted) > logLikelihood(tau2, restricted)
                    ? 0
                    : tau2;
        }
        throw new ArithmeticException("Fisher scoring algorithm did not converge\nTry method = \"PM\"");
    }

    /** The τ² at which the generalised Q statistic has this value; -1 if it is smaller even at zero. */
    public double whereQIs(double target) {
        if (at(0).q < target) return -1;
        double upper = 100;
        while (at(upper).q > target) upper *= 10;
        return Brent.root(tau2 -> at(tau2).q - target, 0, upper, precision(OF_ROOTS))
                .x();
    }

    /** The large-sample standard error of an estimate of τ². */
    public double error(Estimator estimator, double tau2) {
        ToDoubleFunction<Weighted> ofQ = fit -> Math.sqrt(2 * traces(fit, i -> v[i] + tau2)[1]);
        double[] w = at(tau2).weights;
        return switch (estimator) {
            case DL -> ofQ.applyAsDouble(at(0)) * typicalVariance() / df();
            case HE -> ofQ.applyAsDouble(unweighted()) / df();
            case HS -> ofQ.applyAsDouble(at(0)) / Vectors.sum(at(0).weights);
            case SJ -> crude() * ofQ.applyAsDouble(at(crude())) / df();
            case ML -> Math.sqrt(2 / Vectors.dot(w, w));
            case REML -> Math.sqrt(2 / traces(at(tau2), i -> 1)[1]);
            case EB, PM -> Math.sqrt(2.0 / df()) * y.length / Vectors.sum(w);
        };
    }

    public double logLikelihood(double tau2, boolean restricted) {
        Weighted fit = at(tau2);
        double full = (Vectors.sum(y.length, i -> Math.log(fit.weights[i] / (2 * Math.PI))) - fit.q) / 2;
        if (!restricted) return full;
        return full
                + (x.cols() * Math.log(2 * Math.PI)
                                + Lu.of(x.cross(x).times(fit.covariance)).logModulus())
                        / 2;
    }

    /** Of the model that fits every study exactly. */
    public double saturated() {
        return -Vectors.sum(v.length, i -> Math.log(2 * Math.PI * v[i])) / 2;
    }
}
