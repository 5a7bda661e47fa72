package epi.document;

import epi.draw.Page;
import epi.draw.canvas.Devices;
import epi.draw.device.Gallery;
import epi.eval.Interpreter;
import epi.eval.session.Failure;
import epi.eval.session.Jump;
import epi.eval.session.Source;
import epi.library.support.Exhibits;
import epi.markup.Exhibit;
import epi.value.EpiError;
import epi.value.Value;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs pieces of code in one session, and tells what each gives, in order. */
public final class Player implements AutoCloseable {
    private final Interpreter interpreter = new Interpreter(new Relay(Event.Printed::new), new Relay(Event.Said::new));
    private final Gallery gallery = new Gallery();
    private Consumer<Event> audience = event -> {};

    /** Something that code did. */
    public sealed interface Event {
        /** Text on standard output. */
        record Printed(String text) implements Event {}

        /** One whole error, warning, note or message. */
        record Said(String text) implements Event {
            public String kind() {
                return text.startsWith("Error")
                        ? "error"
                        : text.startsWith("Warning") ? "warning" : text.startsWith("Note: ") ? "note" : "message";
            }

            /** Without the place and the quoted code. */
            public String brief() {
                return text.replaceFirst("(?s)\n  at \\S[^\n]*:\\d+:\\d+\n.*", "")
                        .stripTrailing();
            }
        }

        /** A table, picture or piece of Markdown. */
        record Shown(Exhibit exhibit) implements Event {}

        /** A page that was begun or added to; later code may add more. */
        record Drawn(Page page) implements Event {}
    }

    /** What a command printed, what it said on standard error, and whether it ran to its end. */
    record Outcome(String out, String err, boolean clean) {}

    private final class Relay extends Writer {
        private final java.util.function.Function<String, Event> kind;

        Relay(java.util.function.Function<String, Event> kind) {
            this.kind = kind;
        }

        @Override
        public void write(char[] text, int offset, int length) {
            tell(kind.apply(new String(text, offset, length)));
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    }

    /** A session in a folder; if it is {@code rich}, tables and pictures are shown as such rather than printed. */
    public Player(Path folder, boolean rich) {
        interpreter.setFolder(folder);
        devices().setScreen(gallery);
        if (rich) interpreter.state(Exhibits.class, Exhibits::new).setViewer(exhibit -> tell(new Event.Shown(exhibit)));
    }

    /** What has been drawn comes first, so that a loop's headings and figures stay in step. */
    private void tell(Event event) {
        if (gallery.isBehind()) devices().refresh();
        tellOfPages();
        audience.accept(event);
    }

    private void tellOfPages() {
        gallery.takePages().forEach(page -> audience.accept(new Event.Drawn(page)));
    }

    public Interpreter interpreter() {
        return interpreter;
    }

    public Devices devices() {
        return interpreter.state(Devices.class, Devices::new);
    }

    /** Runs the commands up to the first that fails, and says whether none did. */
    public boolean play(Source source, Consumer<Event> listener) {
        audience = listener;
        boolean clean = interpreter.run(mended(source), new Interpreter.Mode(false, false));
        try {
            devices().refresh();
            tellOfPages();
        } catch (IllegalArgumentException | UncheckedIOException unwritable) {
            listener.accept(new Event.Said("Error: " + unwritable.getMessage() + "\n"));
            return false;
        }
        return clean;
    }

    Outcome play(Source source) {
        StringBuilder out = new StringBuilder();
        StringBuilder err = new StringBuilder();
        boolean clean = play(source, event -> {
            if (event instanceof Event.Printed printed) out.append(printed.text);
            if (event instanceof Event.Said said) err.append(said.text);
        });
        return new Outcome(out.toString(), err.toString(), clean);
    }

    /** The value of the code, or null after its error has been told. */
    public @Nullable Value evaluate(Source source, Consumer<Event> listener) {
        audience = listener;
        try {
            return interpreter.evaluate(mended(source));
        } catch (Failure | EpiError fault) {
            listener.accept(new Event.Said((fault instanceof Failure ? "" : "Error: ") + fault.getMessage()));
        } catch (Jump | StackOverflowError left) {
            listener.accept(new Event.Said("Error: the code did not come to a value"));
        }
        return null;
    }

    private static Source mended(Source source) {
        return new Source(
                source.file(), source.firstLine(), Pasted.mended(source.text()).code());
    }

    @Override
    public void close() {
        interpreter.close();
    }
}
