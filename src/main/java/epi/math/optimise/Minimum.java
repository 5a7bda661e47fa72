package epi.math.optimise;

/** Where a search in several dimensions ended. */
public record Minimum(double[] x, double value, int evaluations, int gradients, boolean converged) {}
