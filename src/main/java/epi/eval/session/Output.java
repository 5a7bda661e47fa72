package epi.eval.session;

import epi.value.Int;
import epi.value.Null;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Standard output, which {@code sink} and {@code capture.output} can divert, and standard error, kept in order with it. */
public final class Output {
    private final Writer out;
    private final Writer err;
    private final Deque<Consumer<String>> diversions = new ArrayDeque<>();
    private @Nullable Consumer<String> errorDiversion;
    private long flushed = System.nanoTime();

    public Output(Writer out, Writer err) {
        this.out = out;
        this.err = err;
    }

    public void print(String text) {
        if (diversions.isEmpty()) {
            printUndiverted(text);
        } else {
            diversions.getFirst().accept(text);
        }
    }

    public void printUndiverted(String text) {
        write(out, text);
        // Output that trickles, such as a loop's progress, shows at once; a flood is written in blocks.
        if (System.nanoTime() - flushed > 20_000_000) flush();
    }

    public void error(String text) {
        if (errorDiversion != null) {
            errorDiversion.accept(text);
            return;
        }
        flush();
        write(err, text);
        flush();
    }

    public void divert(Consumer<String> target) {
        diversions.push(target);
    }

    /** Ends the latest diversion. */
    public void restore() {
        diversions.poll();
    }

    public int diversions() {
        return diversions.size();
    }

    /** Sends messages elsewhere, or with null back to standard error; gives the previous target. */
    public @Nullable Consumer<String> divertErrors(@Nullable Consumer<String> target) {
        Consumer<String> previous = errorDiversion;
        errorDiversion = target;
        return previous;
    }

    public void flush() {
        try {
            out.flush();
            err.flush();
        } catch (IOException e) {
            throw closed();
        }
        flushed = System.nanoTime();
    }

    private static void write(Writer writer, String text) {
        try {
            writer.write(text);
        } catch (IOException e) {
            throw closed();
        }
    }

    /** The reader has gone, as after {@code epi run x | head}, so there is nothing left to do. */
    private static Jump closed() {
        return new Jump(Jump.Kind.QUIT, Null.VALUE, Int.of(1));
    }
}
