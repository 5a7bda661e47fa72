package epi.model.describe;

import epi.math.linear.Vectors;
import epi.model.inference.Interval;

/** How near pairs lie to the line of equality: Lin (1989), Biometrics 45, 255-268, with his correction of 2000. */
public record LinConcordance(double correlation, double scaleShift, double locationShift, int pairs) {
    public static LinConcordance of(double[] x, double[] y) {
        double sx = Math.sqrt(Vectors.squaresAboutMean(x) / x.length);
        double sy = Math.sqrt(Vectors.squaresAboutMean(y) / x.length);
        double mx = Vectors.mean(x);
        double my = Vectors.mean(y);
        return new LinConcordance(
                Vectors.sum(x.length, i -> (x[i] - mx) * (y[i] - my)) / (x.length * sx * sy),
                sy / sx,
                (my - mx) / Math.sqrt(sx * sy),
                x.length);
    }

    public double accuracy() {
        return 2 / (scaleShift + 1 / scaleShift + locationShift * locationShift);
    }

    public Interval interval(double level, boolean onFishersScale) {
        double r = correlation;
        double c = r * accuracy();
        double u2 = locationShift * locationShift;
        double variance = ((1 - r * r) * c * c * (1 - c * c) / (r * r)
                        + 2 * Math.pow(c, 3) * (1 - c) * u2 / r
                        - Math.pow(c, 4) * u2 * u2 / (2 * r * r))
                / (pairs - 2);
        return onFishersScale
                ? Interval.normal(Math.log((1 + c) / (1 - c)) / 2, variance / Math.pow(1 - c * c, 2), level)
                        .map(Math::tanh)
                : Interval.normal(c, variance, level);
    }
}
