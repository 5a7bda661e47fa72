package epi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jline.terminal.Size;
import org.jline.terminal.impl.LineDisciplineTerminal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types at the console through a terminal, and reads its screen. */
class ConsoleTest {
    @TempDir
    Path folder;

    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private final ExecutorService thread = Executors.newSingleThreadExecutor();
    private LineDisciplineTerminal terminal;
    private Future<Integer> status;
    private int read;

    private void open(String type, String noColour) throws IOException, InterruptedException {
        terminal = new LineDisciplineTerminal("test", type, screen, StandardCharsets.UTF_8);
        terminal.setSize(new Size(100, 30));
        status = thread.submit(new Console(
                terminal,
                folder,
                Map.of("EPI_HISTORY", folder.resolve("history").toString(), "NO_COLOR", noColour)));
        await("to leave.");
        await(">");
    }

    /** Waits until the text appears, and gives all that has appeared since the last wait. */
    private String await(String text) throws InterruptedException {
        for (int tries = 0;
                tries < 3000 && screen.toString(StandardCharsets.UTF_8).indexOf(text, read) < 0;
                tries++) {
            Thread.sleep(10);
        }
        String shown = screen.toString(StandardCharsets.UTF_8).substring(read);
        assertThat(shown).contains(text);
        read += shown.indexOf(text) + text.length();
        return shown;
    }

    private void press(String keys) throws IOException {
        terminal.processInputBytes(keys.getBytes(StandardCharsets.UTF_8));
    }

    /** Types, and waits for an answer and then the next prompt. */
    private String type(String keys, String answer) throws IOException, InterruptedException {
        press(keys);
        return await(answer) + await("> ");
    }

    @AfterEach
    void close() throws IOException {
        terminal.close();
        thread.shutdownNow();
    }

    @Test
    void continuesACommandSurvivesErrorsAndLeaves() throws Exception {
        open("xterm", "");
        assertThat(type("x <- sum(20,\r22); x\r", "[1] 42")).contains("+ ").contains("\033[36m");
        type("nope\r", "object 'nope' not found");
        type("x + 1\r", "[1] 43");
        press("q(status = 3)\r");
        assertThat(status.get()).isEqualTo(3);
    }

    @Test
    void ctrlCStopsALoopAndKeepsTheWorkspace() throws Exception {
        open("xterm", "1");
        press("kept <- 6 * 7; { cat('go', 'ing\\n'); repeat {} }\r");
        assertThat(await("go ing")).doesNotContain("\033[36m");
        type("\003", "interrupted");
        type("kept\r", "[1] 42");
    }

    @Test
    void historyIsKeptBetweenRunsAndSearched() throws Exception {
        open("xterm", "");
        type("111 * 3\r", "[1] 333");
        type("5\r", "[1] 5");
        press("\004");
        assertThat(status.get()).isZero();
        open("xterm", "");
        type("\022111\r", "[1] 333");
    }

    @Test
    void aPasteFromSlidesRuns() throws Exception {
        open("xterm", "");
        type("\033[200~> x ← c(“a”,\n+ ‘b’)\n> x\n[1] \"old\"\n> 5 − 9\033[201~\r", "[1] -4");
        assertThat(screen.toString(StandardCharsets.UTF_8))
                .contains("Note: typographic", "[1] \"a\" \"b\"")
                .doesNotContain("Error");
    }

    @Test
    void readlineAsksTheUser() throws Exception {
        open("xterm", "");
        press("2 * as.numeric(readline(toupper('age? ')))\r");
        await("AGE? ");
        type("21\r", "[1] 42");
    }

    @Test
    void tabCompletes() throws Exception {
        open("xterm", "");
        type("sum(births$lowb\t, na.\tTRUE)\r", "[1] 60");
    }

    @Test
    void aDumbTerminalGetsNoEscapes() throws Exception {
        open("dumb", "");
        type("if (TRUE) 'a' else 2\n", "[1] \"a\"");
        assertThat(screen.toString(StandardCharsets.UTF_8)).doesNotContain("\033");
    }
}
