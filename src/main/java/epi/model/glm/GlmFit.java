package epi.model.glm;

import epi.math.linear.Vectors;
import epi.model.design.Solution;
import java.util.Set;

/**
 * A fitted generalised linear model.
 *
 * @param weights the working weights of the last least-squares step
 * @param workingResponse what that step was fitted to
 * @param lastStep the last change in the coefficients
 */
public record GlmFit(
        Glm model,
        Solution solution,
        double[] eta,
        double[] mu,
        double[] weights,
        double[] workingResponse,
        double deviance,
        int iterations,
        double[] lastStep,
        Set<Event> events) {
    /** What happened on the way, of which a user may need to be told. */
    public enum Event {
        NOT_CONVERGED,
        DIVERGED,
        OUT_OF_BOUNDS,
        STOPPED_AT_BOUNDARY,
        CONSTRAINED,
        ON_BOUNDARY
    }

    public boolean converged() {
        return !events.contains(Event.NOT_CONVERGED);
    }

    public int residualDf() {
        return model.response().observations() - solution.rank();
    }

    public double aic() {
        Family family = model.family();
        return family.kind() == Family.Kind.FULL
                ? family.errors().aic(model.response(), mu, deviance) + 2 * solution.rank()
                : Double.NaN;
    }

    public double[] workingResiduals() {
        double[] residuals = new double[mu.length];
        model.family().link().slope(eta, mu, residuals, 0, mu.length);
        double[] y = model.response().y();
        for (int i = 0; i < y.length; i++) residuals[i] = (y[i] - mu[i]) / residuals[i];
        return residuals;
    }

    /** Whether a fitted probability or rate is numerically at the end of its range. */
    public boolean hasExtremeMeans() {
        Errors errors = model.family().errors();
        if (model.family().kind() != Family.Kind.FULL
                || (errors != StandardErrors.BINOMIAL && errors != StandardErrors.POISSON)) {
            return false;
        }
        double low = 10 * StandardLink.EPSILON;
        double high = errors == StandardErrors.BINOMIAL ? 1 - low : Double.POSITIVE_INFINITY;
        for (double mean : mu) if (mean < low || mean > high) return true;
        return false;
    }

    /**
     * The coefficients whose estimates are infinite. They are still moving when the deviance has settled, along a direction that
     * changes only rows whose outcome is at the end of the range, and only towards it.
     */
    public int[] infiniteCoefficients() {
        double[] beta = solution.coefficients();
        int[] moving = Vectors.which(beta.length, j -> Math.abs(lastStep[j]) > 0.005 * Math.abs(beta[j]));
        Errors errors = model.family().errors();
        if (moving.length == 0
                || errors == StandardErrors.GAUSSIAN
                || !(model.family().link() instanceof StandardLink link)
                || link == StandardLink.IDENTITY
                || link == StandardLink.SQRT) {
            return new int[0];
        }
        double[] change = model.x().times(lastStep);
        double largest = Vectors.maxAbs(change);
        if (largest < 0.1) return new int[0];
        double[] y = model.response().y();
        for (int i = 0; i < y.length; i++) {
            boolean towardsOutcome = change[i] < 0 ? y[i] == 0 : y[i] == 1 && errors == StandardErrors.BINOMIAL;
            if (Math.abs(change[i]) > 0.01 * largest && model.response().weights()[i] > 0 && !towardsOutcome) {
                return new int[0];
            }
        }
        return Vectors.filter(
                moving, j -> Math.abs(lastStep[j]) * Vectors.maxAbs(model.x().column(j)) > 0.01 * largest);
    }
}
