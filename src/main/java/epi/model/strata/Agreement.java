package epi.model.strata;

import epi.model.inference.Wald;

/** How well two raters differ on yes or no; a and d count their agreements. */
public record Agreement(Fourfold t) {
    private double first() {
        return t.exposed() / t.total();
    }

    private double second() {
        return t.cases() / t.total();
    }

    /** This and the next two are from Byrt, Bishop and Carlin (1993). */
    public Wald prevalenceIndex() {
        return difference(t.a() / t.total(), t.d() / t.total());
    }

    public Wald biasIndex() {
        return difference(first(), second());
    }

    public double mcNemar() {
        return Math.pow(t.b() - t.c(), 2) / (t.b() + t.c());
    }

    private Wald difference(double p, double q) {
        return Wald.ofVariance(p - q, (p * (1 - p) + q * (1 - q)) / t.total());
    }
}
