package epi;

import epi.eval.Interpreter;
import epi.eval.session.Failure;
import epi.eval.session.Source;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import java.io.StringWriter;

/**
 * An R session for a Java program. It is not for several threads at once, but sessions are independent of each other.
 * An error in the code throws {@link EpiError}, whose message names the cause and the place.
 */
public final class Epi implements AutoCloseable {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final Interpreter interpreter = new Interpreter(out, err);

    /** Assigns a copy of the numbers to a variable. */
    public Epi set(String name, double... values) {
        interpreter.global().set(name, Dbl.of(values.clone()));
        return this;
    }

    /** Assigns a copy of the strings to a variable; null is NA. */
    public Epi set(String name, String... values) {
        interpreter.global().set(name, Str.of(values.clone()));
        return this;
    }

    /** The value of the last command. */
    public Value eval(String code) {
        try {
            return Interpreter.onLargeStack(() -> interpreter.evaluate(new Source("<code>", code)));
        } catch (Failure failure) {
            throw new EpiError(failure.getMessage());
        }
    }

    /** The value of the last command as numbers; a matrix by column. */
    public double[] numbers(String code) {
        return eval(code).doubles().clone();
    }

    /** What the commands print at the top level. */
    public String run(String code) {
        out.getBuffer().setLength(0);
        int before = err.getBuffer().length();
        if (!Interpreter.onLargeStack(
                () -> interpreter.run(new Source("<code>", code), new Interpreter.Mode(false, false)))) {
            throw new EpiError(err.getBuffer().substring(before));
        }
        return out.toString();
    }

    /** The warnings, notes and messages since this was last asked. Look at them: a fit that warns may be wrong. */
    public String takeMessages() {
        String messages = err.toString();
        err.getBuffer().setLength(0);
        return messages;
    }

    @Override
    public void close() {
        interpreter.close();
    }
}
