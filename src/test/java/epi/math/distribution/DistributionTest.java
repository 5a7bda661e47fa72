package epi.math.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class DistributionTest {
    private static final List<Distribution> CONTINUOUS = List.of(
            new Normal(1, 2),
            new StudentT(1),
            new StudentT(7.5),
            new ChiSquared(1),
            new ChiSquared(400),
            new GammaDistribution(0.3, 2),
            new FisherF(3, 40),
            new Weibull(1.5, 3),
            new Logistic(0, 2),
            new LogNormal(0, 1),
            new Cauchy(0, 1),
            new ChiSquared(3, 5));

    private static void close(double actual, double expected) {
        assertThat(actual).isCloseTo(expected, org.assertj.core.data.Percentage.withPercentage(1e-8));
    }

    @Test
    void quantilesInvertBothTailsFarOut() {
        for (Distribution d : CONTINUOUS) {
            for (double p : new double[] {1e-20, 1e-5, 0.025, 0.4, 0.5, 0.9}) {
                for (boolean lower : new boolean[] {true, false}) {
                    close(d.cdf(d.quantile(p, lower, false), lower, false), p);
                    close(d.cdf(d.quantile(Math.log(p), lower, true), lower, false), p);
                }
            }
        }
    }

    @Test
    void countsSumToTheirDistributionFunction() {
        for (Distribution d : List.of(
                new Binomial(20, 0.3),
                new Poisson(4.5),
                new NegativeBinomial(2.5, 6),
                new Hypergeometric(14, 20, 15),
                RankSum.twoSample(4, 6),
                RankSum.signed(8))) {
            double sum = 0;
            for (int k = 0; k < 12; k++) {
                sum += d.density(k);
                close(d.cdf(k), sum);
                assertThat(d.quantile(d.cdf(k))).isEqualTo(k);
            }
        }
    }

    @Test
    void closedForms() {
        close(new ChiSquared(2).cdf(4000, false, true), -2000);
        close(new ChiSquared(4).cdf(4000, false, true), Math.log(2001) - 2000);
        close(new BetaDistribution(1, 1e4).quantile(0.025), -Math.expm1(Math.log(0.975) / 1e4));
        close(new Binomial(5000, 0.5).cdf(1, true, true), Math.log(5001) - 5000 * Math.log(2));
        close(new StudentT(1).upper(3), Math.atan(1 / 3.0) / Math.PI);
        close(new StudentT(9, 1e-12).upper(2), new StudentT(9).upper(2));
        close(new StudentT(9, 2).upper(3) + new StudentT(9, 2).cdf(-3), new FisherF(1, 9, 4).upper(9));
        close(new StudentizedRange(2, 10).upper(3), 2 * new StudentT(10).upper(3 / Math.sqrt(2)));
        close(Special.trigamma(1), Math.PI * Math.PI / 6);
        close(Special.digamma(1), -0.5772156649015329);
        assertThat(Special.choose(50, 25)).isEqualTo(126410606437752.0);
    }
}
