package epi.model.glm;

/** The link that raises the mean to a positive power. */
public record PowerLink(String label, double power) implements ScalarLink {
    @Override
    public double eta(double mu) {
        return Math.pow(mu, power);
    }

    @Override
    public double mean(double eta) {
        return Math.max(Math.pow(eta, 1 / power), StandardLink.EPSILON);
    }

    @Override
    public double slopeAt(double eta, double mu) {
        return Math.max(Math.pow(eta, 1 / power - 1) / power, StandardLink.EPSILON);
    }

    @Override
    public boolean allows(double eta) {
        return Double.isFinite(eta) && eta > 0;
    }
}
