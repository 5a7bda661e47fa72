package epi.math.random;

/** Beta variates: algorithms BB and BC of Cheng (1978). */
public final class BetaVariate {
    private static final double LOG4 = 1.3862944;

    private BetaVariate() {}

    public static double draw(RandomStream stream, double a, double b) {
        if (Double.isInfinite(a) && Double.isInfinite(b)) return 0.5;
        if (a == 0 && b == 0) return stream.uniform() < 0.5 ? 0 : 1;
        if (Double.isInfinite(a) || b == 0) return 1;
        if (Double.isInfinite(b) || a == 0) return 0;
        double least = Math.min(a, b);
        double most = Math.max(a, b);
        if (least <= 1) {
            double w = Math.min(Double.MAX_VALUE, algorithmBc(stream, least, most));
            return (a == least ? least : w) / (least + w);
        }
        double w = algorithmBb(stream, least, most);
        return (a == least ? w : most) / (most + w);
    }

    private static double algorithmBb(RandomStream stream, double least, double most) {
        double sum = least + most;
        double spread = Math.sqrt((sum - 2) / (2 * least * most - sum));
        while (true) {
            double u = stream.uniform();
            double z = u * u * stream.uniform();
            double v = spread * Math.log(u / (1 - u));
            double w = least * Math.exp(v);
            double r = (least + 1 / spread) * v - LOG4;
            double s = least + r - w;
            if (s + 2.609438 >= 5 * z || s > Math.log(z)) return w;
            if (r + sum * Math.log(sum / (most + w)) >= Math.log(z)) return w;
        }
    }

    private static double algorithmBc(RandomStream stream, double least, double most) {
        double sum = least + most;
        double delta = 1 + most - least;
        double k1 = delta * (0.0138889 + 0.0416667 * least) / (most / least - 0.777778);
        double k2 = 0.25 + (0.5 + 0.25 / delta) * least;
        while (true) {
            double u1 = stream.uniform();
            double u2 = stream.uniform();
            double z = u1 * u1 * u2;
            double v = Math.log(u1 / (1 - u1)) / least;
            double w = Math.min(Double.MAX_VALUE, most * Math.exp(v));
            if (u1 >= 0.5 && z <= 0.25) return w;
            if (u1 < 0.5 ? 0.25 * u2 + z - u1 * u2 >= k1 : z >= k2) continue;
            if (sum * (Math.log(sum / (least + w)) + v) - LOG4 >= Math.log(z)) return w;
        }
    }
}
