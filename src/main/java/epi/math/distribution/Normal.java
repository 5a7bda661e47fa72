package epi.math.distribution;

import org.apache.commons.numbers.gamma.Erfc;

/** The normal distribution. */
public record Normal(double mean, double sd) implements Distribution {
    public static final Normal STANDARD = new Normal(0, 1);

    @Override
    public double density(double x, boolean log) {
        if (sd < 0) return Double.NaN;
        if (sd == 0) return Tails.spike(x, mean, log);
        double z = (x - mean) / sd;
        if (log) return -(Special.LOG_SQRT_2PI + 0.5 * z * z + Math.log(sd));
        return 0.3989422804014327 * Math.exp(-0.5 * z * z) / sd;
    }

    @Override
    public double cdf(double x, boolean lower, boolean log) {
        if (sd < 0) return Double.NaN;
        if (sd == 0) return x < mean ? Tails.below(lower, log) : Tails.above(lower, log);
        double z = (lower ? mean - x : x - mean) / sd;
        if (!log) return standardUpper(z);
        if (z < 0) return Math.log1p(-standardUpper(-z));
        if (z < 30) return Math.log(standardUpper(z));
        double mills = z;
        for (int k = 12; k >= 1; k--) mills = z + k / mills;
        return -0.5 * z * z - Special.LOG_SQRT_2PI - Math.log(mills);
    }

    private static double standardUpper(double z) {
        return 0.5 * Erfc.value(z * 0.7071067811865476);
    }

    @Override
    public double quantile(double p, boolean lower, boolean log) {
        if (!Tails.interior(p, log)) return Tails.edge(p, lower, log, -Tails.INF, Tails.INF);
        if (sd < 0) return Double.NaN;
        double plain = Tails.lower(p, lower, log);
        if (Math.abs(plain - 0.5) <= 0.425) return mean + sd * central(plain - 0.5);
        boolean left = plain < 0.5;
        double logTail = log && lower == left ? p : Math.log(Tails.lower(p, lower == left, log));
        double z = tail(Math.sqrt(-logTail));
        if (logTail < -729) {
            z = Math.sqrt(-2 * logTail);
            for (int i = 0; i < 6; i++) z += (STANDARD.cdf(z, false, true) - logTail) / (z + 1 / z);
        }
        return mean + sd * (left ? -z : z);
    }

    /** The standard quantile for 0 &lt; p &lt; 1 by Wichura's (1988) algorithm AS 241. */
    public static double standardQuantile(double p) {
        double q = p - 0.5;
        if (Math.abs(q) <= 0.425) return central(q);
        double z = tail(Math.sqrt(-Math.log(q < 0 ? p : 0.5 - p + 0.5)));
        return q < 0 ? -z : z;
    }

    private static double central(double q) {
        double r = 0.180625 - q * q;
        double top = (2509.0809287301227 * r + 33430.57558358813) * r + 67265.7709270087;
        top = ((top * r + 45921.95393154987) * r + 13731.69376550946) * r + 1971.5909503065513;
        top = (top * r + 133.14166789178438) * r + 3.3871328727963665;
        double bottom = (5226.495278852854 * r + 28729.085735721943) * r + 39307.89580009271;
        bottom = ((bottom * r + 21213.794301586597) * r + 5394.196021424751) * r + 687.1870074920579;
        bottom = (bottom * r + 42.31333070160091) * r + 1;
        return q * top / bottom;
    }

    private static double tail(double root) {
        if (root > 5) return farTail(root - 5);
        double r = root - 1.6;
        double top = (7.745450142783414e-4 * r + 0.022723844989269184) * r + 0.2417807251774506;
        top = ((top * r + 1.2704582524523684) * r + 3.6478483247632045) * r + 5.769497221460691;
        top = (top * r + 4.630337846156546) * r + 1.4234371107496835;
        double bottom = (1.0507500716444169e-9 * r + 5.475938084995345e-4) * r + 0.015198666563616457;
        bottom = ((bottom * r + 0.14810397642748008) * r + 0.6897673349851) * r + 1.6763848301838038;
        return top / ((bottom * r + 2.053191626637759) * r + 1);
    }

    private static double farTail(double r) {
        double top = (2.0103343992922881e-7 * r + 2.7115555687434876e-5) * r + 0.0012426609473880784;
        top = ((top * r + 0.026532189526576124) * r + 0.29656057182850487) * r + 1.7848265399172913;
        top = (top * r + 5.463784911164114) * r + 6.657904643501103;
        double bottom = (2.0442631033899397e-15 * r + 1.421511758316446e-7) * r + 1.8463183175100548e-5;
        bottom = ((bottom * r + 7.868691311456133e-4) * r + 0.014875361290850615) * r + 0.1369298809227358;
        return top / ((bottom * r + 0.599832206555888) * r + 1);
    }
}
