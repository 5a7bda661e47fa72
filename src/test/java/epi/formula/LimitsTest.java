package epi.formula;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import org.junit.jupiter.api.Test;

class LimitsTest {
    @Test
    void anExplosiveFormulaIsRefused() {
        assertThat(Session.once("terms(as.formula(paste('y ~ (', paste0('x', 1:40, collapse = '+'), ')^40')))")
                        .err())
                .contains("more than 10000 terms");
    }

    @Test
    void anIdentifierAsAFactorIsNamed() {
        assertThat(Session.once("id <- paste(1:20000); lm(seq_along(id) ~ id)").err())
                .contains("'id' has 20000 levels", "read as text");
    }

    @Test
    void anExplosiveInteractionIsNamed() {
        assertThat(Session.once("a <- b <- gl(200, 1); model.matrix(~ a * b)").err())
                .contains("with the term a:b", "10000 coefficients");
    }

    @Test
    void thousandsOfTermsAreWithinTheLimit() {
        assertThat(
                        new Session()
                                .number(
                                        "length(labels(terms(as.formula(paste('y ~ (', paste0('x', 1:60, collapse = '+'), ')^2')))))"))
                .isEqualTo(1830);
    }
}
