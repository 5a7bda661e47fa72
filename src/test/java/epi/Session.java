package epi;

import epi.eval.Interpreter;
import epi.eval.session.Source;
import epi.value.Value;
import java.io.StringWriter;
import java.nio.file.Path;

/** An interpreter for a test, whose output is kept. */
public final class Session implements AutoCloseable {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final Interpreter interpreter = new Interpreter(out, err);

    /** What some commands wrote, and whether none failed. */
    public record Result(String out, String err, boolean clean) {}

    public Session() {}

    public Session(Path folder) {
        interpreter.setFolder(folder);
    }

    /** Runs commands in a session of their own. */
    public static Result once(String code) {
        try (Session session = new Session()) {
            return session.run(code);
        }
    }

    public Interpreter interpreter() {
        return interpreter;
    }

    /** Runs commands as a script with {@code --keep-going} would. */
    public Result run(String code) {
        out.getBuffer().setLength(0);
        err.getBuffer().setLength(0);
        boolean clean = Interpreter.onLargeStack(
                () -> interpreter.run(new Source("test.epi", code), new Interpreter.Mode(false, true)));
        return new Result(out.toString(), err.toString(), clean);
    }

    /** The value of the last command; an error fails the test. */
    public Value value(String code) {
        return interpreter.evaluate(new Source("test.epi", code));
    }

    public double[] numbers(String code) {
        return value(code).asVector().doubles();
    }

    public double number(String code) {
        return numbers(code)[0];
    }

    @Override
    public void close() {
        interpreter.close();
    }
}
