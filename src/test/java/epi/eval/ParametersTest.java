package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import epi.value.EpiError;
import org.junit.jupiter.api.Test;

class ParametersTest {
    static double scaled(double x, int times) {
        if (times < 0) throw new EpiError("negative");
        return x * times;
    }

    @Test
    void aHandleGivesTheResultsAndErrorsOfReflection() throws ReflectiveOperationException {
        Parameters parameters =
                new Parameters(ParametersTest.class.getDeclaredMethod("scaled", double.class, int.class));
        for (int round = 0; round < 2; round++) {
            assertThat(parameters.invoke(new Object[] {1.5, 2})).isEqualTo(3.0);
            assertThatThrownBy(() -> parameters.invoke(new Object[] {1.5, -1}))
                    .isInstanceOf(EpiError.class)
                    .hasMessage("negative");
            parameters.makeHandle();
        }
    }
}
