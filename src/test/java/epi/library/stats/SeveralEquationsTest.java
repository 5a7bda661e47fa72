package epi.library.stats;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import org.junit.jupiter.api.Test;

/** Models whose coefficients form a matrix must pair each with its own standard error. */
class SeveralEquationsTest {
    @Test
    void coeftestAgreesWithTheSummary() {
        assertThat(Session.once("""
   m <- multinom(factor(gear) ~ mpg + wt, mtcars, trace = FALSE)
   s <- summary(m)
   both <- lm(cbind(mpg, hp) ~ wt, mtcars)
   cat(all.equal(unname(coeftest(m)[, 3]), c(t(s$coefficients / s$standard.errors))),
       all.equal(coeftest(both)["hp:wt", 3], coef(summary(lm(hp ~ wt, mtcars)))[2, 3]))
   """).out()).isEqualTo("TRUE TRUE");
    }
}
