package epi.cli;

import epi.document.Pasted;
import epi.draw.canvas.Devices;
import epi.draw.device.PlotWindow;
import epi.eval.Interpreter;
import epi.eval.session.Source;
import epi.library.utils.Completions;
import epi.value.Int;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The interactive session: reads a command, runs it, and goes on whatever happens. */
final class Console implements Callable<Integer> {
    private static final int NARROWEST = 20;

    private final Terminal terminal;
    private final Path folder;
    private final Map<String, String> environment;

    /** Whether the last line came with its prompt, so that what follows it may be pasted output. */
    private boolean pasting;

    private int width = 80;

    Console(Terminal terminal, Path folder, Map<String, String> environment) {
        this.terminal = terminal;
        this.folder = folder;
        this.environment = environment;
    }

    static int open(Path folder) throws IOException {
        try (Terminal terminal = TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .providers("jni,exec")
                .encoding(StandardCharsets.UTF_8)
                .build()) {
            return Interpreter.onLargeStack(new Console(terminal, folder, System.getenv()));
        }
    }

    @Override
    public Integer call() {
        boolean dumb = terminal.getType().startsWith(Terminal.TYPE_DUMB);
        try (Progress progress = new Progress(terminal.writer());
                Interpreter interpreter =
                        new Interpreter(progress.sharing(terminal.writer()), progress.sharing(terminal.writer()))) {
            interpreter.setFolder(folder);

            Devices devices = interpreter.state(Devices.class, Devices::new);
            devices.setScreen(new PlotWindow(ScriptRun.plotFiles(interpreter, "plot")));
            LineReader reader = reader(new LineEditor(
                    new Completions(interpreter),
                    !dumb && environment.getOrDefault("NO_COLOR", "").isEmpty()));
            interpreter.setInvocation(new Interpreter.Invocation(null, List.of(), prompt -> answer(prompt, progress)));
            Thread session = Thread.currentThread();
            terminal.handle(Terminal.Signal.INT, signal -> session.interrupt());
            if (!dumb) progress.watch(interpreter);
            interpreter.output().print("epi " + Interpreter.version() + ". help() for help, q() to leave.\n");
            for (String line = read(reader);
                    line != null;
                    line = interpreter.quitStatus().isEmpty() ? read(reader) : null) {
                progress.setRunning(true);
                followWidth(interpreter);
                run(interpreter, devices, line);
                progress.setRunning(false);
            }
            return interpreter.quitStatus().orElse(0);
        }
    }

    /** Output is as wide as the terminal, until the user sets another width. */
    private void followWidth(Interpreter interpreter) {
        if (terminal.getWidth() >= NARROWEST && interpreter.options().integer("width", width) == width) {
            width = terminal.getWidth();
            interpreter.options().set("width", Int.of(width));
        }
    }

    private LineReader reader(LineEditor editor) {
        Path history =
                Path.of(environment.getOrDefault("EPI_HISTORY", System.getProperty("user.home") + "/.epi_history"));
        Path owner = Files.exists(history) ? history : history.toAbsolutePath().getParent();
        return LineReaderBuilder.builder()
                .terminal(terminal)
                .parser(editor)
                .completer(editor)
                .highlighter(editor)
                .variable(LineReader.SECONDARY_PROMPT_PATTERN, "+ ")
                .variable(
                        LineReader.HISTORY_FILE,
                        owner != null && Files.isWritable(owner) && !Files.isDirectory(history) ? history : null)
                .variable(LineReader.HISTORY_SIZE, 5000)
                .variable(LineReader.HISTORY_FILE_SIZE, 5000)
                .variable(LineReader.BLINK_MATCHING_PAREN, 0)
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.AUTO_REMOVE_SLASH, false)
                .option(LineReader.Option.INSERT_TAB, true)
                .build();
    }

    private String answer(String prompt, Progress progress) {
        progress.setRunning(false);
        try {
            return LineReaderBuilder.builder()
                    .terminal(terminal)
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .build()
                    .readLine(prompt.replace("%", "%%"));
        } catch (UserInterruptException | EndOfFileException declined) {
            throw new CancellationException();
        } finally {
            progress.setRunning(true);
        }
    }

    /** The next command; empty after Ctrl-C, and null at the end of input. */
    private static @Nullable String read(LineReader reader) {
        try {
            Thread.interrupted();
            return reader.readLine("> ");
        } catch (UserInterruptException cancelled) {
            return "";
        } catch (EndOfFileException end) {
            return null;
        }
    }

    private void run(Interpreter interpreter, Devices devices, String line) {
        Pasted pasted = Pasted.of(line);
        boolean output = pasting
                && !Pasted.startsCommand(line)
                && Pasted.state(pasted.code()) == Pasted.State.INVALID
                && line.matches("\\s.*|\\[.*|.*\\s\\s.*|[^(]*\\d");
        pasting = output || (Pasted.startsCommand(line) && line.lines().count() == 1);
        if (output) return;
        if (pasted.retyped()) interpreter.output().error("Note: " + Pasted.NOTE + "\n");
        interpreter.run(new Source("console", pasted.code()), new Interpreter.Mode(false, false));
        try {
            devices.refresh();
        } catch (IllegalArgumentException | UncheckedIOException unwritable) {
            interpreter.output().error("Error: " + unwritable.getMessage() + "\n");
        }
    }
}
