package epi.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import epi.Transcript;
import epi.eval.Context;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The harness itself, with epi standing in for R. */
class TrialTest {
    private static final Rules RULES = new Rules();

    private static Transcript.Step step(String text) {
        return Transcript.parse("> x\n" + text).steps().get(0);
    }

    @Test
    void aSeedFixesTheScript() {
        assertThat(Script.draw(RULES, "scene", 7))
                .isEqualTo(Script.draw(RULES, "scene", 7))
                .isNotEqualTo(Script.draw(RULES, "scene", 8));
    }

    @Test
    void everyDrawnCommandParses() {
        for (int seed = 0; seed < 40; seed++) {
            for (String command : Script.draw(RULES, "scene", seed).commands(false)) {
                assertThatCode(() -> Context.parse("{" + command + "}"))
                        .as(command)
                        .doesNotThrowAnyException();
            }
        }
    }

    @Test
    void tellsKindsOfDisagreementApart() {
        Transcript.Step r = step("[1] 1.25 NA");
        assertThat(Stream.of(
                                "[1] 1.25 NA",
                                "[1] 1.25  NA",
                                "[1] 1.26 NA",
                                "[1] 1.27 NA",
                                "[1] 1.25 NaN",
                                "[1] 1.25 NA\nWarning: w",
                                "Error: e")
                        .map(text -> Verdict.of(r, step(text))))
                .containsExactly(
                        Verdict.AGREES,
                        Verdict.LAYOUT,
                        Verdict.LAST_DIGIT,
                        Verdict.NUMBER,
                        Verdict.NUMBER,
                        Verdict.WARNING,
                        Verdict.REFUSES);
    }

    @Test
    void findsAPlantedFaultAndShrinksIt() throws IOException, InterruptedException {
        Trial trial = new Trial(commands -> Engines.inEpi(commands.stream()
                .map(command -> command.replace("median(", "max("))
                .toList()));
        List<String> data = Script.draw(RULES, "scene", 1).data();
        List<Trial.Finding> found = trial.judge(
                List.of(new Script(1, data, List.of(List.of("mean(d$age)", "x <- d$age", "y <- d$bmi", "median(x)")))));
        assertThat(found)
                .extracting(Trial.Finding::verdict)
                .containsExactly(Verdict.AGREES, Verdict.AGREES, Verdict.AGREES, Verdict.NUMBER);

        Script shrunk = trial.shrink(found.subList(3, 4)).get(0).script();
        assertThat(shrunk.scenes()).containsExactly(List.of("x <- d$age", "median(x)"));
        assertThat(shrunk.data()).containsExactly("n <- 10", data.get(1), data.get(2));
    }
}
