package epi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RehearsalTest {
    @Test
    void everyFitRuns() {
        Rehearsal all = Rehearsal.of(
                List.of("glm", "binomial", "quasibinomial", "poisson", "quasipoisson", "poisreg", "coxph"));
        assertThat(all.fits()).hasSize(6);
        assertThat(all.run()).isTrue();
    }

    @Test
    void rehearsesOnlyWhatTheScriptNames() {
        assertThat(Rehearsal.of(List.of("table", "binomial")).fits()).isEmpty();
        assertThat(Rehearsal.of(List.of("glm", "poisson")).fits())
                .singleElement()
                .asString()
                .contains("poisson");
    }
}
