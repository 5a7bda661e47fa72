package epi.model.glm;

/** The function that takes a mean to the linear predictor. The methods on ranges read and write the same rows. */
public interface Link {
    String label();

    void link(double[] mu, double[] eta, int from, int to);

    void inverse(double[] eta, double[] mu, int from, int to);

    /** The derivative of the mean by the linear predictor. */
    void slope(double[] eta, double[] mu, double[] slope, int from, int to);

    boolean isValid(double[] eta, int from, int to);

    /** Whether rows can be taken in any groups, on any thread. If not, every range is the whole vector. */
    boolean isRowwise();

    default double[] inverse(double[] eta) {
        double[] mu = new double[eta.length];
        inverse(eta, mu, 0, eta.length);
        return mu;
    }

    default double[] slope(double[] eta) {
        double[] slope = new double[eta.length];
        slope(eta, inverse(eta), slope, 0, eta.length);
        return slope;
    }

    default double[] link(double[] mu) {
        double[] eta = new double[mu.length];
        link(mu, eta, 0, mu.length);
        return eta;
    }
}
