package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Value;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The diversions of output that {@code sink} has made. */
final class Sinks implements AutoCloseable {
    private final Deque<Runnable> endings = new ArrayDeque<>();

    @Override
    public void close() {
        while (!endings.isEmpty()) endings.pop().run();
    }

    @Builtin(
            name = "sink",
            args = "file = NULL, append = FALSE, type = c('output', 'message'), split = FALSE",
            help = "Sends output to a file, or with no file stops doing so.")
    static void sink(Context context, @Nullable Value file, boolean append, String type, boolean split) {
        epi.eval.session.Output output = context.interpreter().output();
        Deque<Runnable> endings = context.state(Sinks.class, Sinks::new).endings;
        boolean messages = type.equals("message");
        if (file == null) {
            if (messages) {
                output.divertErrors(null);
            } else if (endings.isEmpty()) {
                context.warn("no sink to remove");
            } else {
                endings.pop().run();
            }
            return;
        }
        Connection target = Connections.resolve(context, file);
        boolean opened = !target.isOpen();
        if (opened) target.open(context, append ? "a" : "w");
        Consumer<String> writer = target.description().equals("stdout")
                ? output::printUndiverted
                : text -> target.write(context, text, true);
        if (messages) {
            output.divertErrors(target.description().equals("stderr") ? null : writer);
            return;
        }
        output.divert(split ? writer.andThen(output::printUndiverted) : writer);
        endings.push(() -> {
            output.restore();
            if (opened) target.close();
        });
    }

    @Builtin(name = "sink.number", args = "!type = c('output', 'message')", help = "The number of sinks in force.")
    static int number(Context context) {
        return context.state(Sinks.class, Sinks::new).endings.size();
    }
}
