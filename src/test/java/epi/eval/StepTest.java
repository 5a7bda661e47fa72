package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import epi.value.Lgl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A call gives the same after it has been planned as the first time that it ran. */
class StepTest {
    private static final String[] OPERANDS = {
        "2.5",
        "-1",
        "0",
        "3L",
        "NA",
        "NaN",
        "Inf",
        "TRUE",
        "'a'",
        "NULL",
        "c(1, 2)",
        "c(k = 2)",
        "factor('u')",
        "as.Date('2020-01-01')",
        ".Machine$integer.max"
    };

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a + b",
                "(a - b) * b",
                "a / b",
                "a ^ b",
                "a %% b",
                "a < b",
                "a == b",
                "a && b",
                "a > 0 || b > 0",
                "sqrt(a) + abs(b)",
                "log(a * b)",
                "a[b]",
                "a[[b]] + 1",
                "{ a[b] <- 2.5; a[b] <- a[b] + 1; a }",
                "{ v <- a; v }"
            })
    void plannedCallsAgreeWithUnplannedOnes(String body) {
        try (Session session = new Session()) {
            session.run("hot <- function(a, b) " + body + "; for (k in 1:50) hot(1, 1)");
            session.run("outcome <- function(f, a, b) tryCatch(withVisible(f(a, b)), condition = conditionMessage)");
            for (String a : OPERANDS) {
                for (String b : OPERANDS) {
                    String given = ", " + a + ", " + b + ")";
                    if (!body.contains("<-") || (!b.startsWith(".") && !b.startsWith("as."))) {
                        assertThat(session.value("identical(outcome(hot" + given + ", outcome(function(a, b) " + body
                                        + given + ")"))
                                .as(body + given)
                                .isEqualTo(Lgl.TRUE);
                    }
                }
            }
        }
    }

    @Test
    void redefiningAFunctionUndoesItsPlan() {
        assertThat(Session.once("f <- function(x) acosh(x) + 1; for (k in 1:50) f(1); acosh <- function(x) 41; f(1)")
                        .out())
                .isEqualTo("[1] 42\n");
    }
}
