package epi.library.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.Session;
import epi.math.linear.Vectors;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits with answers from outside R: NIST's certified regressions, closed forms, and a barrier optimiser's constrained maxima. */
class CertifiedFitsTest {
    private final Session session = new Session();

    @Test
    void longley() {
        double[] certified = {
            -3482258.63459582,
            15.0618722713733,
            -0.035819179292591,
            -2.02022980381683,
            -1.03322686717357,
            -0.0511041056535807,
            1829.15146461355
        };
        double[] found = session.numbers("""
                coef(lm(round(Employed * 1000) ~ GNP.deflator + round(GNP * 1000) + round(Unemployed * 10) + round(Armed.Forces * 10)
                        + round(Population * 1000) + Year, longley))""");
        for (int j = 0; j < certified.length; j++) {
            assertThat(found[j] / certified[j]).isCloseTo(1, within(1e-13));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "0.1, 0", "1, 1", "1, 100", "1, 10000"})
    void wampler(double ratio, double noise) {
        double[] found = session.numbers(
                "x <- 0:20; half <- c(759, -2048, 2048, -2048, 2523, -2048, 2048, -2048, 1838, -2048); b <- " + ratio
                        + "^(0:5);" + "y <- round(drop(outer(x, 0:5, '^') %*% b), 5) + " + noise
                        + " * c(half, 2048, rev(half)); coef(lm(y ~ poly(x, 5, raw = TRUE))) / b");
        assertThat(found).containsExactly(Vectors.filled(6, 1), within(1e-13));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            glm(low ~ lwt + smoke + ht + ui, binomial('log'), MASS::birthwt) | 215.3239 -0.52722 -0.0079031 0.41951 0.99918 0.42048 | false
            glm(lowbw ~ gestwks, binomial('log'), Epi::births) | 283.0352 4.1519 -0.16816 | true
            glm(am ~ wt, binomial('log'), mtcars) | 26.7134 1.0554 -0.69758 | true
            glm(c(5, 1, 0, 0) ~ I(1:4), poisson('identity')) | 3.72196 4 -1 | true
            """)
    void constrainedMaxima(String call, String devianceAndCoefficients, boolean onBoundary) {
        String err = session.run("m <- " + call).err();
        assertThat(err).contains("Note", "under the constraint");
        assertThat(err.contains("Wald intervals and tests are unreliable")).isEqualTo(onBoundary);
        double[] expected = Arrays.stream(devianceAndCoefficients.split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double[] found = session.numbers("c(deviance(m), coef(m))");
        for (int k = 0; k < expected.length; k++) {
            assertThat(found[k] / expected[k]).isCloseTo(1, within(1e-4));
        }
    }

    @Test
    void theConstrainedMethodAgreesWithIrlsInTheInterior() {
        session.value(
                "m <- glm(case ~ spontaneous, binomial('identity'), infert, epsilon = 1e-14); k <- update(m, method = 'constrained')");
        assertThat(session.number("max(abs(c(coef(m) - coef(k), vcov(m) - vcov(k))))"))
                .isLessThan(1e-8);
    }

    @Test
    void aTwoByTwoTableGivesWoolfsVarianceAtAnySize() {
        for (int times : new int[] {1, 1000}) {
            session.value(
                    "n <- " + times
                            + " * c(30, 10, 20, 40); m <- glm(rep(c(1, 0, 1, 0), n) ~ factor(rep(c(1, 1, 0, 0), n)), binomial, epsilon = 1e-12)");
            assertThat(session.number("exp(coef(m)[2])")).isCloseTo(6, within(1e-9));
            // As in R, the covariance uses the weights from before the last step, so it has half the digits of the
            // estimates.
            assertThat(session.number("vcov(m)[2, 2] / sum(1 / n)")).isCloseTo(1, within(1e-5));
        }
    }

    @Test
    void aLinkWrittenInRGivesTheSameFit() {
        session.value("""
                own <- structure(list(linkfun = qlogis, linkinv = plogis, mu.eta = dlogis, valideta = function(eta) TRUE, name = 'own'), class = 'link-glm')""");
        assertThat(session.number(
                        "max(abs(coef(glm(am ~ wt, binomial(own), mtcars)) - coef(glm(am ~ wt, binomial, mtcars))))"))
                .isLessThan(1e-10);
    }
}
