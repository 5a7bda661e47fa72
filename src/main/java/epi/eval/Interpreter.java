package epi.eval;

import epi.eval.session.Failure;
import epi.eval.session.Jump;
import epi.eval.session.Options;
import epi.eval.session.Output;
import epi.eval.session.Source;
import epi.syntax.CommandReader;
import epi.syntax.Node;
import epi.syntax.SyntaxError;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Names;
import epi.value.Null;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One R session: its workspace, options, output and the state of its libraries. Not for several threads at once. */
public final class Interpreter implements AutoCloseable {
    private final Options options = new Options();
    private final Evaluator evaluator = new Evaluator(this);
    private final SearchPath path = new SearchPath(evaluator);
    private final Env base = path.base;
    private final Env global = path.global;
    private final Map<Class<?>, Object> states = new LinkedHashMap<>();
    private final Output output;

    private @Nullable Object lastState;
    private Path folder = Path.of("").toAbsolutePath();
    private Invocation invocation = new Invocation(null, List.of(), null);
    private Symbol printer = Symbol.of("print");
    private OptionalInt quitStatus = OptionalInt.empty();

    /** How the session was started: its script, the script's arguments, and in the console who answers a prompt. */
    public record Invocation(
            @Nullable Path script,
            List<String> arguments,
            @Nullable UnaryOperator<String> user) {}

    /** How {@link #run} treats a source: whether it shows each command, and goes on after an error. */
    public record Mode(boolean echo, boolean keepGoing) {}

    public Interpreter(Writer out, Writer err) {
        this.output = new Output(out, err);
    }

    public static String version() {
        return Objects.requireNonNullElse(Interpreter.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }

    public Env global() {
        return global;
    }

    /** Encloses the workspace and anything attached. From here a name means what it does when nothing is attached. */
    public Env base() {
        return base;
    }

    public Env empty() {
        return path.empty;
    }

    public SearchPath searchPath() {
        return path;
    }

    public Options options() {
        return options;
    }

    public Output output() {
        return output;
    }

    public void note(String text) {
        evaluator.conditions.note(text);
    }

    /** The builtin that is running, for another thread to show as progress; it may be a moment out of date. */
    public String activity() {
        Call call = evaluator.located;
        return call == null || !Names.isSyntactic(call.functionName()) ? "the command" : call.functionName() + "()";
    }

    public Path folder() {
        return folder;
    }

    public void setFolder(Path workingFolder) {
        folder = workingFolder.toAbsolutePath().normalize();
    }

    public Path path(String name) {
        return folder.resolve(
                name.equals("~") || name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name);
    }

    public Invocation invocation() {
        return invocation;
    }

    public void setInvocation(Invocation started) {
        invocation = started;
    }

    /** Names the function that shows the value of a command. */
    public void setPrinter(String function) {
        printer = Symbol.of(function);
    }

    /** Ends the session: nothing more of the present command or source is run. */
    public void quit(int status) {
        quitStatus = OptionalInt.of(status);
        if (evaluator.located != null) throw new Jump(Jump.Kind.QUIT, Null.VALUE, Int.of(status));
    }

    /** The status that {@code quit()} gave, once it has been called. */
    public OptionalInt quitStatus() {
        return quitStatus;
    }

    /** A library's own state, made on first use. If it is {@link AutoCloseable} it is closed with the interpreter. */
    public <T> T state(Class<T> type, Supplier<T> maker) {
        if (type.isInstance(lastState)) return type.cast(lastState);
        Object known = states.get(type);
        if (known == null) {
            known = maker.get();
            states.put(type, known);
        }
        lastState = known;
        return type.cast(known);
    }

    /** Runs a task on a thread with room for deep recursion, and waits. Interrupting the caller interrupts the task. */
    public static <T> T onLargeStack(Callable<T> task) {
        return LargeStack.run(task);
    }

    /** Runs commands as the top level does, printing values and reporting errors. Says whether none failed. */
    public boolean run(Source source, Mode mode) {
        CommandReader reader = new CommandReader(source.text());
        boolean clean = true;
        int echoed = 0;
        while (quitStatus.isEmpty() && (clean || mode.keepGoing)) {
            try {
                CommandReader.Command command = reader.next();
                if (command == null) break;
                echoed = mode.echo ? echo(source.text(), echoed, command.span()) : 0;
                clean &= runCommand(
                        source.toValue(command.node()),
                        source.place(command.span().start(), command.span().end()));
            } catch (SyntaxError error) {
                echoed = mode.echo ? echo(source.text(), echoed, new Node.Span(error.offset(), error.offset())) : 0;
                output.error(
                        Report.of("Error", error.getMessage(), source.place(error.offset(), error.offset()), null));
                reader.recover(error);
                clean = false;
            }
        }
        return clean;
    }

    /** Shows the lines from one offset to the end of the command, and gives the offset reached. */
    private int echo(String text, int from, Node.Span command) {
        int at = from;
        while (at <= command.end() && at < text.length()) {
            int end = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
            if (at > command.start() || !text.substring(at, end).isBlank()) {
                output.print((at > command.start() ? "+ " : "> ") + text.substring(at, end) + "\n");
            }
            at = end + 1;
        }
        return at;
    }

    private boolean runCommand(Value command, Place place) {
        try {
            Value value = evaluate(command, place);
            if (evaluator.visible) {
                Env scope = new Env(global);
                scope.set("x", value);
                evaluator.eval(
                        new Call(
                                evaluator.function(printer, base),
                                new Value[] {value == Symbol.MISSING ? Str.of("") : Symbol.of("x")},
                                null,
                                place),
                        scope);
            }
            output.flush();
            return true;
        } catch (Jump jump) {
            if (jump.kind() == Jump.Kind.QUIT) {
                quitStatus = OptionalInt.of(jump.value().ints()[0]);
                return true;
            }
            return failed(Report.of(
                    "Error",
                    "no " + (jump.kind() == Jump.Kind.RETURN ? "function to return from" : "loop for break/next")
                            + ", jumping to top level",
                    place,
                    null));
        } catch (Failure failure) {
            return failed(failure.getMessage());
        } catch (CancellationException interrupted) {
            Thread.interrupted();
            return failed("Error: interrupted\n");
        } catch (EpiError | StackOverflowError fault) {
            return failed(Report.of("Error", Report.describe(fault), place, null));
        }
    }

    private boolean failed(String report) {
        output.divertErrors(null);
        output.error(report);
        return false;
    }

    private Value evaluate(Value command, Place place) {
        evaluator.conditions.begin(place);
        evaluator.frame = null;
        Value value = evaluator.eval(command, global);
        base.set(".Last.value", value);
        return value;
    }

    /** The value of the last command, without printing. Throws {@link Failure} or {@link EpiError} on an error. */
    public Value evaluate(Source source) {
        Value value = Null.VALUE;
        for (Value command : source.parse()) value = evaluate(command, source.place(0, 0));
        return value;
    }

    /** Finishes plots and closes files. Throws {@link EpiError} if one of them could not be written. */
    @Override
    public void close() {
        List<String> faults = new ArrayList<>();
        for (Object state : List.copyOf(states.values())) {
            try {
                if (state instanceof AutoCloseable resource) resource.close();
            } catch (Exception e) {
                faults.add(Report.describe(e));
            }
        }
        states.clear();
        lastState = null;
        if (quitStatus.isEmpty()) output.flush();
        if (!faults.isEmpty()) throw new EpiError(String.join("\n", faults));
    }
}
