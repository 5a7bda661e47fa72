package epi.model.glm;

/** A link that is a plain function of one number. */
public interface ScalarLink extends Link {
    double eta(double mu);

    double mean(double eta);

    double slopeAt(double eta, double mu);

    default boolean allows(double eta) {
        return true;
    }

    @Override
    default void link(double[] mu, double[] eta, int from, int to) {
        // Starting values repeat, and a comparison is cheaper than a logarithm.
        for (int i = from; i < to; i++) eta[i] = i > from && mu[i] == mu[i - 1] ? eta[i - 1] : eta(mu[i]);
    }

    @Override
    default void inverse(double[] eta, double[] mu, int from, int to) {
        for (int i = from; i < to; i++) mu[i] = mean(eta[i]);
    }

    @Override
    default void slope(double[] eta, double[] mu, double[] slope, int from, int to) {
        for (int i = from; i < to; i++) slope[i] = slopeAt(eta[i], mu[i]);
    }

    @Override
    default boolean isValid(double[] eta, int from, int to) {
        for (int i = from; i < to; i++) if (!allows(eta[i])) return false;
        return true;
    }

    @Override
    default boolean isRowwise() {
        return true;
    }
}
