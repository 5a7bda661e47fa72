package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Conditions;
import epi.eval.Context;
import epi.eval.Frame;
import epi.eval.arguments.Lazy;
import epi.eval.session.Jump;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Raising and handling errors, warnings and messages. */
final class Signals {
    private static final Call TRY_CATCH = (Call) Context.parse("doTryCatch(return(expr), name, parentenv, handler)");

    private Signals() {}

    private static String joined(Context context, Dots dots) {
        StringBuilder text = new StringBuilder();
        for (Value part : dots.values()) {
            for (String word : context.strings(part)) text.append(word == null ? "NA" : word);
        }
        return text.toString();
    }

    private static Value condition(Context context, Dots dots, boolean withCall, String kind) {
        if (dots.size() == 1 && dots.get(0).inherits("condition")) return dots.get(0);
        Frame frame = context.topFrame();
        return simple(joined(context, dots), withCall && frame != null ? frame.call() : Null.VALUE, kind);
    }

    private static Value simple(String message, Value call, String kind) {
        return Conditions.make(message, call, "simple" + kind, kind.toLowerCase(Locale.ROOT), "condition");
    }

    @Builtin(name = "stop", args = "..., call. = TRUE, ~domain", help = "Raises an error with a message.")
    static void stop(Context context, Dots dots, boolean withCall) {
        Value condition = condition(context, dots, withCall, "Error");
        throw context.conditions().error(condition, "", context.call());
    }

    @Builtin(
            name = "warning",
            args = "..., call. = TRUE, ~immediate., ~noBreaks., ~domain",
            help = "Raises a warning with a message.")
    static Value warning(Context context, Dots dots, boolean withCall) {
        Value condition = condition(context, dots, withCall, "Warning");
        context.conditions().warning(condition, "", context.call());
        return context.invisible(Str.of(Conditions.messageOf(condition)));
    }

    @Builtin(
            name = {"message", "packageStartupMessage"},
            args = "..., ~domain, appendLF = TRUE",
            help = "Writes a message to standard error.")
    static void message(Context context, Dots dots, boolean appendLf) {
        context.conditions()
                .message(
                        dots.size() == 1 && dots.get(0).inherits("condition")
                                ? dots.get(0)
                                : simple(joined(context, dots) + (appendLf ? "\n" : ""), context.call(), "Message"));
    }

    @Builtin(name = "signalCondition", args = "cond, ~call", help = "Offers a condition to the handlers.")
    static Value signal(Context context, Value cond) {
        context.conditions().signal(cond);
        return Null.VALUE;
    }

    @Builtin(
            name = "stopifnot",
            args = "..., exprs, !exprObject, local = TRUE",
            help = "Raises an error unless every argument is all TRUE.")
    static void stopIfNot(Context context, Dots dots, @Nullable Lazy block, Value local) {
        for (int i = 0; i < dots.size(); i++) require(context, dots.get(i), dots.expr(i), dots.name(i));
        if (block == null) return;
        Value[] claims =
                block.expr() instanceof Call call && call.functionName().equals("{")
                        ? call.args()
                        : new Value[] {block.expr()};
        Env where = local instanceof Env env
                ? env
                : local instanceof Lgl flag && !flag.isTrue(0) ? context.global() : block.env();
        for (Value claim : claims) require(context, context.eval(claim, where), claim, "");
    }

    private static void require(Context context, Value value, Value claim, String message) {
        if (value instanceof Lgl flags && Vectors.all(flags.data(), flag -> flag == 1)) return;
        stop(context, Dots.of(Str.of(message.isEmpty() ? failure(value, claim) : message)), true);
    }

    private static String failure(Value value, Value claim) {
        if (value instanceof Str differences
                && claim instanceof Call call
                && call.functionName().equals("all.equal")
                && call.size() > 1) {
            return Deparser.line(call.arg(0)) + " and " + Deparser.line(call.arg(1)) + " are not equal:\n  "
                    + String.join("\n  ", differences.data());
        }
        return Deparser.line(claim)
                + (value instanceof Lgl && value.length() > 1 ? " are not all TRUE" : " is not TRUE");
    }

    @Builtin(
            name = "tryCatch",
            args = "expr, ..., finally",
            help = "Evaluates an expression, and hands an error or warning to the handler named for it.")
    static Value tryCatch(Context context, @Nullable Lazy expr, Dots handlers, @Nullable Lazy last) {
        Value result;
        boolean visible;
        try {
            result = expr == null ? Null.VALUE : handled(context, expr, handlers.toList());
            visible = expr == null || context.lastWasVisible();
        } finally {
            if (last != null) last.value();
        }
        return visible ? result : context.invisible(result);
    }

    private static Value handled(Context context, Lazy expr, Lst handlers) {
        Value token = Str.of("tryCatch");
        try {
            return guarded(context, expr, handlers, token, TRY_CATCH);
        } catch (Jump jump) {
            if (jump.target() != token) throw jump;
            Lst caught = jump.value().asList();
            return context.invoke(context.function(caught.get(0)), context.labelled(Symbol.of("cond"), caught.get(1)));
        }
    }

    private static Value guarded(Context context, Lazy expr, Lst handlers, @Nullable Value token, Call shown) {
        return context.underCall(
                shown,
                () -> context.conditions()
                        .withHandlers(handlers, token, () -> context.eval(expr.promise(), expr.env())));
    }

    @Builtin(
            name = "withCallingHandlers",
            args = "expr, ...",
            help = "Evaluates an expression, calling a handler at each condition and then going on.")
    static Value withCallingHandlers(Context context, Lazy expr, Dots handlers) {
        return context.passThrough(guarded(context, expr, handlers.toList(), null, context.call()));
    }

    @Builtin(
            name = "try",
            args = "expr, silent = FALSE, outFile",
            help = "Evaluates an expression; an error gives an object of class try-error instead of stopping.")
    static Value attempt(Context context, Lazy expr, boolean silent, @Nullable Value outFile) {
        Value token = Str.of("try");
        try {
            return context.passThrough(guarded(context, expr, Lst.single("error", Null.VALUE), token, context.call()));
        } catch (Jump jump) {
            if (jump.target() != token) throw jump;
            Value condition = jump.value().asList().get(1);
            String message = Conditions.messageOf(condition);
            String start = conditionCall(condition).isNull() ? "Error : " : "Error in " + callText(condition) + " : ";
            boolean wraps = !conditionCall(condition).isNull()
                    && start.length() + message.lines().findFirst().orElse("").length() > 73;
            String text = start + (wraps ? "\n  " : "") + message + "\n";
            context.state(LastError.class, LastError::new).text = text;
            Value target = outFile != null ? outFile : context.option("try.outFile");
            if (!silent && target.isNull()) context.interpreter().output().error(text);
            if (!silent && !target.isNull())
                context.invoke("cat", Dots.of(Str.of(text)).and("file", target));
            return context.invisible(Str.of(text).withClass("try-error").withAttr("condition", condition));
        }
    }

    private static final class LastError {
        String text = "";
    }

    @Builtin(name = "geterrmessage", args = "", help = "The message of the last error that try caught.")
    static String lastError(Context context) {
        return context.state(LastError.class, LastError::new).text;
    }

    @Builtin(
            name = "suppressWarnings",
            args = "expr, classes = \"warning\"",
            help = "Evaluates an expression without showing its warnings.")
    static Value suppressWarnings(Context context, Lazy expr, String classes) {
        return context.passThrough(
                context.muffling(classes, "muffleWarning", () -> context.eval(expr.promise(), expr.env())));
    }

    @Builtin(
            name = "suppressPackageStartupMessages",
            args = "expr, classes = \"packageStartupMessage\"",
            help = "Evaluates an expression without showing what library() says.")
    static Value suppressStartupMessages(Context context, Lazy expr, String classes) {
        return suppressMessages(context, expr, classes);
    }

    @Builtin(
            name = "suppressMessages",
            args = "expr, classes = \"message\"",
            help = "Evaluates an expression without showing its messages.")
    static Value suppressMessages(Context context, Lazy expr, String classes) {
        return context.passThrough(
                context.muffling(classes, "muffleMessage", () -> context.eval(expr.promise(), expr.env())));
    }

    @Builtin(
            name = {"invokeRestart", "tryInvokeRestart"},
            args = "r, ...",
            help = "Leaves a handler by a restart, such as \"muffleWarning\".")
    static void invokeRestart(Context context, String r, Dots dots) {
        context.conditions().invokeRestart(r, dots.toList());
        if (context.name().equals("invokeRestart")) throw new EpiError("no 'restart' '" + r + "' found");
    }

    @Builtin(name = "withRestarts", args = "expr, ...", help = "Evaluates an expression with named ways out.")
    static Value withRestarts(Context context, Lazy expr, Dots restarts) {
        if (restarts.size() == 0) return expr.value();
        Value[] result = {Null.VALUE};
        Value arguments = context.conditions()
                .withRestart(
                        restarts.name(0),
                        () -> result[0] =
                                withRestarts(context, expr, restarts.select(Positions.range(1, restarts.size()))));
        return arguments == null
                ? result[0]
                : context.invoke(context.function(restarts.get(0)), Dots.fromList(arguments.asList()));
    }

    @Builtin(name = "warnings", args = "~...", help = "Shows the warnings of the last command that had any.")
    static Value warnings(Context context) {
        Lst conditions = Lst.of(context.conditions().lastWarnings());
        return conditions
                .map(Signals::conditionCall)
                .withNames(Str.array(conditions.length(), i -> Conditions.messageOf(conditions.get(i))))
                .withClass("warnings");
    }

    @Builtin(name = "[.warnings", args = "x, ~...", help = "Selects warnings.")
    static Value someWarnings(Context context, Value x) {
        return context.nextMethod().withClass("warnings");
    }

    @Builtin(name = "print.warnings", args = "x, tags, header, ~...", help = "Shows warnings with their calls.")
    static void printWarnings(Context context, Lst x, String @Nullable [] tags, @Nullable String header) {
        context.out(
                x.length() == 0
                        ? ""
                        : header != null ? header : x.length() == 1 ? "Warning message:\n" : "Warning messages:\n");
        for (int i = 0; i < x.length(); i++) {
            String start = (tags != null && i < tags.length ? tags[i] : x.length() == 1 ? "" : (i + 1) + ": ")
                    + (x.get(i).isNull()
                            ? ""
                            : "In " + Deparser.lines(x.get(i), 50).get(0) + " :");
            context.out(
                    start + (x.get(i).isNull() ? "" : start.length() + x.name(i).length() > 75 ? "\n  " : " ")
                            + x.name(i) + "\n");
        }
    }

    @Builtin(
            name = {"simpleError", "simpleWarning", "simpleMessage"},
            args = "message, call = NULL",
            help = "A condition, not yet raised.")
    static Value simpleOfKind(Context context, String message, Value call) {
        return simple(message, call, context.name().substring("simple".length()));
    }

    @Builtin(
            name = "simpleCondition",
            args = "message, call = NULL",
            help = "A condition that is neither error, warning nor message.")
    static Value simpleCondition(String message, Value call) {
        return Conditions.make(message, call, "simpleCondition", "condition");
    }

    @Builtin(
            name = {"errorCondition", "warningCondition"},
            args = "message, ..., class = character(), call = NULL",
            help = "A condition with classes and fields of your own.")
    static Value custom(Context context, String message, Dots fields, Str classes, Value call) {
        return Lst.builder()
                .add("message", message)
                .addAll(fields.toList())
                .add("call", call)
                .build(Combining.concat(classes, Str.of(context.name().replace("Condition", ""), "condition"))
                        .strings());
    }

    @Builtin(name = "conditionMessage", args = "c", generic = true, help = "The message of a condition.")
    static Value conditionMessage(Value condition) {
        return Indexing.field(condition, "message");
    }

    @Builtin(name = "conditionCall", args = "c", generic = true, help = "The call in which a condition arose.")
    static Value conditionCall(Value condition) {
        return Indexing.field(condition, "call");
    }

    private static String callText(Value condition) {
        return Deparser.lines(conditionCall(condition), Deparser.USUAL_WIDTH).get(0);
    }

    private static String described(String kind, Value x) {
        return kind + (conditionCall(x).isNull() ? "" : " in " + callText(x)) + ": " + Conditions.messageOf(x);
    }

    @Builtin(name = "print.condition", args = "x, ~...", help = "Shows a condition's class, call and message.")
    static void print(Context context, Value x) {
        context.out("<" + described(x.classes()[0], x) + ">\n");
    }

    @Builtin(name = "as.character.condition", args = "x, ~...", help = "A condition as the line that would report it.")
    static String asCharacter(Value x) {
        return described(x.inherits("error") ? "Error" : x.classes()[0], x) + "\n";
    }
}
