package epi.math.random;

/** Gamma variates: algorithms GD (1982) and GS (1974) of Ahrens and Dieter. */
public final class GammaVariate {
    private static final double[] Q = {0.04166669, 0.02083148, 0.00801191, 0.00144121, -7.388e-5, 2.4511e-4, 2.424e-4};
    private static final double[] A = {0.3333333, -0.250003, 0.2000062, -0.1662921, 0.1423657, -0.1367177, 0.1233795};

    private GammaVariate() {}

    /** One draw with unit scale. */
    public static double draw(RandomStream stream, double shape) {
        if (shape == 0 || Double.isInfinite(shape)) return shape;
        if (shape < 1) return small(stream, shape);
        double s = Math.sqrt(shape - 0.5);
        double t = stream.normal();
        double x = s + 0.5 * t;
        if (t >= 0) return x * x;
        double u = stream.uniform();
        if ((5.656854 - 12 * s) * u <= t * t * t) return x * x;
        if (x > 0 && Math.log(1 - u) <= logRatio(shape, s, t)) return x * x;
        x = s + 0.5 * fromLaplaceHat(stream, shape, s);
        return x * x;
    }

    private static double fromLaplaceHat(RandomStream stream, double shape, double s) {
        boolean low = shape <= 3.686;
        boolean middle = shape <= 13.022;
        double centre = low ? 0.463 + s + 0.178 * s * s : middle ? 1.654 + 0.0076 * s * s : 1.77;
        double spread = low ? 1.235 : middle ? 1.68 / s + 0.275 : 0.75;
        double height = low ? 0.195 / s - 0.079 + 0.16 * s : middle ? 0.062 / s + 0.024 : 0.1515 / s;
        while (true) {
            double e = stream.exponential();
            double u = 2 * stream.uniform() - 1;
            double t = u < 0 ? centre - spread * e : centre + spread * e;
            if (t < -0.71874483771719) continue;
            double q = logRatio(shape, s, t);
            if (q > 0 && height * Math.abs(u) <= Math.expm1(q) * Math.exp(e - 0.5 * t * t)) return t;
        }
    }

    private static double logRatio(double shape, double s, double t) {
        double q0 = polynomial(Q, 1 / shape) / shape;
        double v = t / (s + s);
        if (Math.abs(v) <= 0.25) return q0 + 0.5 * t * t * polynomial(A, v) * v;
        return q0 - s * t + 0.25 * t * t + (2 * shape - 1) * Math.log(1 + v);
    }

    static double polynomial(double[] ascending, double x) {
        double sum = 0;
        for (int i = ascending.length - 1; i >= 0; i--) sum = sum * x + ascending[i];
        return sum;
    }

    private static double small(RandomStream stream, double shape) {
        double b = 1 + 0.36787944117144233 * shape;
        while (true) {
            double p = b * stream.uniform();
            double x = p >= 1 ? -Math.log((b - p) / shape) : Math.exp(Math.log(p) / shape);
            if (stream.exponential() >= (p >= 1 ? (1 - shape) * Math.log(x) : x)) return x;
        }
    }
}
