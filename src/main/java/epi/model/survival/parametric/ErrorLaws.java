package epi.model.survival.parametric;

import epi.math.distribution.Distribution;
import epi.math.distribution.Logistic;
import epi.math.distribution.Normal;
import epi.math.distribution.StudentT;
import epi.math.distribution.Weibull;
import java.util.function.DoubleUnaryOperator;

/** The error distributions that are built in. */
public final class ErrorLaws {
    public static final ErrorLaw EXTREME = new Extreme();
    public static final ErrorLaw LOGISTIC =
            new Symmetric(new Logistic(0, 1), 3.2, z -> -Math.tanh(z / 2), z -> -2 * new Logistic(0, 1).density(z));
    public static final ErrorLaw GAUSSIAN = new Symmetric(Normal.STANDARD, 1, z -> -z, z -> -1);

    private ErrorLaws() {}

    public static ErrorLaw student(double df) {
        return new Symmetric(
                new StudentT(df),
                df / (df - 2),
                z -> -(df + 1) * z / (df + z * z),
                z -> (df + 1) * (z * z - df) / Math.pow(df + z * z, 2));
    }

    /** The law of the logarithm of an exponential variable. */
    private record Extreme() implements ErrorLaw {
        @Override
        public double variance() {
            return 1.64;
        }

        @Override
        public double logDensity(double z) {
            return z - Math.exp(z);
        }

        @Override
        public double logTail(double z, boolean lower) {
            return new Weibull(1, 1).cdf(Math.exp(z), lower, true);
        }

        @Override
        public double quantile(double p) {
            return Math.log(-Math.log1p(-p));
        }

        @Override
        public double slope(double z) {
            return 1 - Math.exp(z);
        }

        @Override
        public double curvature(double z) {
            return -Math.exp(z);
        }
    }

    /** A distribution with the derivatives of its log density. */
    private record Symmetric(Distribution law, double variance, DoubleUnaryOperator first, DoubleUnaryOperator second)
            implements ErrorLaw {
        @Override
        public double logDensity(double z) {
            return law.density(z, true);
        }

        @Override
        public double logTail(double z, boolean lower) {
            return law.cdf(z, lower, true);
        }

        @Override
        public double quantile(double p) {
            return law.quantile(p);
        }

        @Override
        public double slope(double z) {
            return first.applyAsDouble(z);
        }

        @Override
        public double curvature(double z) {
            return second.applyAsDouble(z);
        }
    }
}
