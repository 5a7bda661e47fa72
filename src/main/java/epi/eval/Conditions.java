package epi.eval;

import epi.eval.session.Failure;
import epi.eval.session.Jump;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Signals errors, warnings and messages to their handlers, and reports those that none takes. */
public final class Conditions {
    private static final int MOST_WARNINGS = 10;
    private static final int MOST_KEPT = 50;
    private static final int MOST_NOTES = 6;
    private static final Set<String> SYNTAX = Set.of("{", "(", "<-", "=", "<<-", "for", "repeat", "return");

    private final Evaluator evaluator;
    private final Set<String> warned = new LinkedHashSet<>();
    private final Set<String> noted = new HashSet<>();
    private final Deque<Str> restarts = new ArrayDeque<>();
    private final List<Value> lastWarnings = new ArrayList<>();
    private @Nullable Handler handlers;
    private @Nullable Place command;

    /** A handler for one class. With an {@code exit} token it unwinds to whoever made the token. */
    private record Handler(
            String className,
            Value function,
            @Nullable Value exit,
            @Nullable Handler below,
            @Nullable Handler outside) {}

    Conditions(Evaluator evaluator) {
        this.evaluator = evaluator;
    }

    public static Lst make(String message, Value call, String... classes) {
        return Lst.builder().add("message", message).add("call", call).build(classes);
    }

    public static String messageOf(Value condition) {
        return condition instanceof Lst fields && fields.get("message") instanceof Str text && text.length() > 0
                ? text.text(0)
                : "";
    }

    /** Starts a top-level command: warnings and notes are shown once within each. */
    void begin(Place place) {
        command = place;

        warned.clear();
        noted.clear();
    }

    /** The warnings of the latest command that gave any. */
    public List<Value> lastWarnings() {
        return List.copyOf(lastWarnings);
    }

    /** Runs the body with handlers by class. With a token they are exiting: a {@link Jump} to it carries handler and condition. */
    public Value withHandlers(Lst byClass, @Nullable Value exit, Supplier<Value> body) {
        Handler outside = handlers;
        for (int i = byClass.length() - 1; i >= 0; i--) {
            handlers = new Handler(byClass.name(i), byClass.get(i), exit, handlers, outside);
        }
        try {
            return body.get();
        } catch (EpiError | StackOverflowError fault) {
            throw raise(fault, evaluator.located != null ? evaluator.located : Call.of("{"));
        } finally {
            handlers = outside;
        }
    }

    /** Offers a condition to the handlers, the innermost first. */
    public void signal(Value condition) {
        Handler all = handlers;
        try {
            for (Handler handler = all; handler != null; handler = handler.below) {
                if (!condition.inherits(handler.className)) continue;
                if (handler.exit != null) {
                    throw new Jump(Jump.Kind.HANDLER, handler.exit, Lst.of(handler.function, condition));
                }
                handlers = handler.outside;
                Env global = evaluator.interpreter.global();
                evaluator.apply(
                        evaluator.function(handler.function, global),
                        Dots.of(condition),
                        Call.of("handler", Symbol.of("cond")),
                        global);
            }
        } finally {
            handlers = all;
        }
    }

    /** Runs the body; if it invokes the named restart, gives the restart's arguments instead of null. */
    public @Nullable Value withRestart(String name, Runnable body) {
        Str token = Str.of(name);
        restarts.push(token);
        try {
            body.run();
            return null;
        } catch (Jump jump) {
            if (jump.target() != token) throw jump;
            return jump.value();
        } finally {
            restarts.pop();
        }
    }

    /** Jumps to the innermost restart of this name; returns only if there is none. */
    public void invokeRestart(String name, Lst arguments) {
        for (Str token : restarts) {
            if (token.text(0).equals(name)) throw new Jump(Jump.Kind.RESTART, token, arguments);
        }
    }

    private boolean isMuffled(Value condition, String restart) {
        return handlers != null && withRestart(restart, () -> signal(condition)) != null;
    }

    /** Signals an error, and gives what to throw if no handler left by a jump. */
    public Failure error(Value condition, String explanation, Call at) {
        signal(condition);
        return new Failure(Report.of("Error", messageOf(condition) + explanation, placeOf(at), evaluator.frame));
    }

    /** Turns a fault thrown by Java code into an error of the call. */
    Failure raise(Throwable fault, Call call) {
        String text = Report.describe(fault);
        String message = firstLine(text);
        Value shown = !SYNTAX.contains(call.functionName())
                ? call
                : evaluator.frame == null ? Null.VALUE : evaluator.frame.call;
        String kind = message.equals("subscript out of bounds") ? "subscriptOutOfBoundsError" : "simpleError";
        return error(make(message, shown, kind, "error", "condition"), text.substring(message.length()), call);
    }

    private static String firstLine(String text) {
        return text.indexOf('\n') < 0 ? text : text.substring(0, text.indexOf('\n'));
    }

    void warn(String text, Value shown, Call call) {
        String message = firstLine(text);
        warning(make(message, shown, "simpleWarning", "warning", "condition"), text.substring(message.length()), call);
    }

    public void warning(Value condition, String explanation, Call at) {
        if (isMuffled(condition, "muffleWarning")) return;
        int level = evaluator.interpreter.options().integer("warn", 0);
        if (level >= 2) throw new EpiError("(converted from warning) " + messageOf(condition) + explanation);
        if (level >= 0 && warned.isEmpty()) lastWarnings.clear();
        if (level >= 0 && lastWarnings.size() < MOST_KEPT) lastWarnings.add(condition);
        if (level < 0 || warned.size() > MOST_WARNINGS) return;
        String report = Report.of("Warning", messageOf(condition) + explanation, placeOf(at), null);
        if (warned.add(report)) {
            evaluator
                    .interpreter
                    .output()
                    .error(
                            warned.size() > MOST_WARNINGS
                                    ? "Warning: further warnings of this command are not shown\n"
                                    : report);
        }
    }

    public void message(Value condition) {
        if (!isMuffled(condition, "muffleMessage"))
            evaluator.interpreter.output().error(messageOf(condition));
    }

    /** Advice, which is no condition: handlers do not see it. */
    public void note(String text) {
        if (noted.size() < MOST_NOTES && evaluator.interpreter.options().flag("epi.notes", true) && noted.add(text)) {
            evaluator.interpreter.output().error("Note: " + text.replace("\n", "\n  ") + "\n");
        }
    }

    private @Nullable Place placeOf(Call call) {
        Place place =
                call.place() != null ? call.place() : evaluator.located != null ? evaluator.located.place() : null;
        return place != null ? place : command;
    }
}
