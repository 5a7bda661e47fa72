package epi.math.random;

import epi.math.distribution.Hypergeometric;

/** Hypergeometric variates: algorithms HIN and H2PE of Kachitvichyanukul and Schmeiser (1985). */
public final class HypergeometricVariate {
    private HypergeometricVariate() {}

    public static double draw(RandomStream stream, double white, double black, double drawn) {
        double total = white + black;
        boolean complement = 2 * drawn >= total;
        Hypergeometric reduced =
                new Hypergeometric(Math.min(white, black), Math.max(white, black), complement ? total - drawn : drawn);
        double mode = Math.floor((reduced.drawn() + 1) * (reduced.white() + 1) / (total + 2));
        double x = reduced.max();
        if (reduced.min() < x) x = mode - reduced.min() < 10 ? invert(stream, reduced) : reject(stream, reduced, mode);
        if (complement) return white > black ? drawn - black + x : white - x;
        return white > black ? drawn - x : x;
    }

    private static double invert(RandomStream stream, Hypergeometric d) {
        double u = stream.uniform();
        double x = d.min();
        for (; x < d.max() && u > d.density(x); x++) u -= d.density(x);
        return x;
    }

    private static double reject(RandomStream stream, Hypergeometric d, double mode) {
        double n1 = d.white();
        double n2 = d.black();
        double k = d.drawn();
        double total = n1 + n2;
        double half = Math.floor(1.5 * Math.sqrt((total - k) * k * n1 * n2 / (total - 1) / total / total)) + 0.5;
        double left = mode - half + 0.5;
        double right = mode + half + 0.5;
        double peak = d.density(mode);
        double leftRate = -Math.log(left * (n2 - k + left) / (n1 - left + 1) / (k - left + 1));
        double rightRate = -Math.log((n1 - right + 1) * (k - right + 1) / right / (n2 - k + right));
        double withLeft = 2 * half + d.density(left) / peak / leftRate;
        double all = withLeft + d.density(right - 1) / peak / rightRate;
        while (true) {
            double u = stream.uniform() * all;
            double v = stream.uniform();
            int x = (int) (left + u);
            if (u > withLeft) {
                x = (int) (right - Math.log(v) / rightRate);
                v *= (u - withLeft) * rightRate;
            } else if (u >= 2 * half) {
                x = (int) (left + Math.log(v) / leftRate);
                v *= (u - 2 * half) * leftRate;
            }
            if (x >= d.min() && x <= d.max() && v <= d.density(x) / peak) return x;
        }
    }
}
