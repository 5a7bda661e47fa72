package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.View;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Value;
import java.lang.reflect.Method;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** How formals are tied to Java parameters, and what the build refuses. */
class SignatureTest {
    record Options(boolean naRm, @KeepsNull @Nullable Value naAction, double @Nullable [] w, Dots dots) {}

    static String bundled(double x, Options options, int digits) {
        return x + " " + options.naRm() + " " + digits;
    }

    static Value neverNull(@KeepsNull Value x) {
        return x;
    }

    record Unmade(Value value) implements View {}

    static Value unmade(Unmade x) {
        return x.value();
    }

    private static Signature checked(String name, String args) {
        Method method = Arrays.stream(SignatureTest.class.getDeclaredMethods())
                .filter(candidate -> candidate.getName().equals(name))
                .findFirst()
                .orElseThrow();
        Signature signature = new Signature(args, method, new Parameters(method).marks());
        signature.check();
        return signature;
    }

    @Test
    void componentsAreBoundByNameAndTheRestInOrder() {
        Signature signature = checked("bundled", "w, x, ..., ~quiet, na.action, digits = 3, na.rm = FALSE");
        Object[] given = {new double[0], 1.5, Dots.NONE, null, null, 3, true};
        Object[] slots = new Object[signature.parameters.types.size()];
        for (int i = 0; i < given.length; i++) {
            if (signature.formals[i].position >= 0) slots[signature.formals[i].position] = given[i];
        }
        assertThat(signature.parameters.invoke(slots)).isEqualTo("1.5 true 3");
        assertThat(signature.formals)
                .filteredOn(f -> f.nullable)
                .extracting(f -> f.name)
                .containsExactly("w", "na.action");
        assertThat(signature.formals)
                .filteredOn(f -> f.keepsNull)
                .extracting(f -> f.name)
                .containsExactly("na.action");
    }

    @Test
    void theBuildRefusesWhatDoesNotFit() {
        assertThatThrownBy(() -> checked("bundled", "w, x, ..., na.action, digits"))
                .hasMessageContaining("naRm is named after 0 formals");
        assertThatThrownBy(() -> checked("bundled", "w, W, x, ..., na.action, na.rm, digits"))
                .hasMessageContaining("w is named after 2 formals");
        assertThatThrownBy(() -> checked("bundled", "w, x, ..., na.action, na.rm, digits, more"))
                .hasMessageContaining("calls for 3 parameters");
        assertThatThrownBy(() -> checked("bundled", "w, x, ..., na.action = 1, na.rm, digits"))
                .hasMessageContaining("constant default");
        assertThatThrownBy(() -> checked("neverNull", "x")).hasMessageContaining("goes with @Nullable");
        assertThatThrownBy(() -> checked("unmade", "x")).hasMessageContaining("Unmade");
    }

    @Test
    void aBugIsCalledABugAndItsTraceIsShownOnRequest() {
        RuntimeException cause = new IndexOutOfBoundsException("index 3");
        assertThat(Report.describe(cause)).startsWith("this ran into a bug in epi");
        assertThat(Report.describe(new EpiError("f() ran into a bug", cause))).startsWith("f() ran into a bug\n");
        assertThat(Report.details(cause, null)).contains("EPI_DEBUG=1").doesNotContain("Exception");
        assertThat(Report.details(cause, "1")).contains("IndexOutOfBoundsException: index 3", "SignatureTest");
    }
}
