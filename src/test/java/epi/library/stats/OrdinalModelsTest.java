package epi.library.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinal regression against closed forms, its own likelihood and its symmetries. */
class OrdinalModelsTest {
    private final Session session = new Session();

    private void assertSame(String found, String expected, double tolerance) {
        String data = "b <- transform(birthwt, size = cut(bwt, c(0, 2500, 3000, 3500, Inf))); ";
        assertThat(session.numbers(data + found)).containsExactly(session.numbers(data + expected), within(tolerance));
    }

    @Test
    void cutsAloneAreTheLogitsOfTheCumulativeShares() {
        assertSame("polr(size ~ 1, b)$zeta", "qlogis(cumsum(table(b$size))[1:3] / 189)", 1e-10);
        assertSame("vcov(polr(size ~ 1, b))[1, 1]", "1 / 59 + 1 / 130", 1e-10);
    }

    @Test
    void weightsCountRows() {
        assertSame(
                "coef(summary(polr(size ~ age + smoke, b, weights = ftv)))",
                "coef(summary(polr(size ~ age + smoke, b[rep(1:189, b$ftv), ])))",
                1e-8);
    }

    @ParameterizedTest
    @CsvSource({"logistic, logistic", "probit, probit", "loglog, cloglog"})
    void reversingTheClassesReversesTheEffects(String method, String mirror) {
        assertSame(
                "coef(summary(polr(size ~ lwt + smoke, b, method = '" + method + "')))[1:2, 3]",
                "-coef(summary(polr(factor(size, rev(levels(size))) ~ lwt + smoke, b, method = '" + mirror
                        + "')))[1:2, 3]",
                1e-8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"logistic", "probit", "loglog", "cloglog"})
    void theVarianceIsTheCurvatureOfTheProfileAndTheLimitsLieOnIt(String method) {
        String fit = "m <- polr(size ~ age + smoke, b, method = '" + method + "'); "
                + "rise <- function(v) deviance(update(m, . ~ age + offset(v * smoke), data = cbind(b, v = v))) - deviance(m); ";
        assertSame(fit + "sapply(unname(confint(m, 'smoke')), rise)", "rep(qchisq(0.95, 1), 2)", 1e-6);
        assertSame(
                fit + "at <- coef(m)[['smoke']]; (rise(at - 0.001) + rise(at + 0.001)) / 2e-6 * vcov(m)[2, 2]",
                "1",
                1e-4);
    }

    @Test
    void separationIsReported() {
        assertThat(session.numbers("tryCatch(polr(cut(1:9, 3) ~ I(1:9))$convergence - 5, warning = function(w) 1)"))
                .containsExactly(1);
    }
}
