package epi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import epi.value.EpiError;
import org.junit.jupiter.api.Test;

class EpiTest {
    @Test
    void fitsAModelToJavaArrays() {
        try (Epi epi = new Epi()) {
            epi.set("D", 14, 28).set("Y", 843.6, 632.3).set("group", "a", "b");
            epi.eval("fit <- glm(cbind(D, Y) ~ group, family = poisreg)");
            assertThat(epi.numbers("exp(coef(fit))")[1]).isCloseTo(28 / 632.3 / (14 / 843.6), within(1e-8));
            assertThat(epi.run("sum(D)")).isEqualTo("[1] 42\n");
        }
    }

    @Test
    void errorsAreThrownAndWarningsKept() {
        try (Epi epi = new Epi()) {
            assertThatThrownBy(() -> epi.eval("nope"))
                    .isInstanceOf(EpiError.class)
                    .hasMessageContaining("'nope' not found");
            epi.eval("sqrt(-1)");
            assertThat(epi.takeMessages()).contains("NaNs produced");
            assertThat(epi.takeMessages()).isEmpty();
        }
    }
}
