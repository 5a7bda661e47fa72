package epi.math.optimise;

/** Where a search in several dimensions ended. */
public final class Minimum {
    public final double[] x;
    public final double value;
    public final int evaluations;
    public final int gradients;
    public final boolean converged;

    public Minimum(double[] x, double value, int evaluations, int gradients, boolean converged) {
        this.x = x;
        this.value = value;
        this.evaluations = evaluations;
        this.gradients = gradients;
        this.converged = converged;
    }
}
