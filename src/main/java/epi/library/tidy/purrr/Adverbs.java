package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Conditions;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.arguments.Lazy;
import epi.eval.session.Jump;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Functions that make a changed function of another. */
final class Adverbs {
    private Adverbs() {}

    /** {@code function(...) builtin(kept..., ...)}, an ordinary closure, so that it can be saved. */
    private static Value wrapping(Context context, String builtin, Lst kept) {
        Value[] arguments = Stream.concat(
                        Grouped.namesOf(kept).stream().map(Symbol::of), Stream.of(Call.of("list", Symbol.DOTS)))
                .toArray(Value[]::new);
        return Closure.of("...", Call.of(builtin, arguments), Env.of(kept, context.base()));
    }

    @Builtin(
            name = {"possibly", "safely"},
            args = ".f, otherwise = NULL, quiet = TRUE",
            help = "A function that, on an error, gives another value; safely gives a list of result and error.")
    static Value guarded(Context context, Value f, Value otherwise, boolean quiet) {
        return wrapping(
                context,
                ".callGuarded",
                Lst.builder()
                        .add(".f", Mappers.asMapper(context, f, Dots.NONE))
                        .add("otherwise", otherwise)
                        .add("quiet", quiet)
                        .add("listed", context.name().equals("safely"))
                        .build());
    }

    @Builtin(
            name = ".callGuarded",
            args = ".f, otherwise, quiet, listed, arguments",
            help = "What possibly and safely call.")
    static Value callGuarded(
            Context context, Function f, Value otherwise, boolean quiet, boolean listed, Lazy arguments) {
        Value token = Str.of("purrr");
        Value error = Null.VALUE;
        Value result;
        try {
            result = context.conditions()
                    .withHandlers(
                            Lst.single("error", Null.VALUE),
                            token,
                            () -> context.invoke(f, Evaluator.dots(arguments.env())));
        } catch (Jump jump) {
            if (jump.target() != token) throw jump;
            error = jump.value().asList().get(1);
            result = otherwise;
            if (!quiet) context.message("Error: " + Conditions.messageOf(error));
        }
        return listed ? Lst.builder().add("result", result).add("error", error).build() : result;
    }

    @Builtin(
            name = "quietly",
            args = ".f",
            help = "A function that gives a list of its result and of what it printed, warned and said.")
    static Value quietly(Context context, Value f) {
        return wrapping(context, ".callQuietly", Lst.single(".f", Mappers.asMapper(context, f, Dots.NONE)));
    }

    @Builtin(name = ".callQuietly", args = ".f, arguments", help = "What quietly calls.")
    static Value callQuietly(Context context, Function f, Lazy arguments) {
        Env heard = Env.of(
                Lst.builder()
                        .add("warnings", Str.of())
                        .add("messages", Str.of())
                        .build(),
                context.base());
        BiFunction<String, String, Value> handler = (kind, restart) -> Closure.of(
                "cond",
                Call.of(
                        "{",
                        Call.of(
                                "<<-",
                                Symbol.of(kind),
                                Call.of("c", Symbol.of(kind), Call.of("conditionMessage", Symbol.of("cond")))),
                        Call.of("invokeRestart", Str.of(restart))),
                heard);
        Lst handlers = Lst.builder()
                .add("warning", handler.apply("warnings", "muffleWarning"))
                .add("message", handler.apply("messages", "muffleMessage"))
                .build();
        StringBuilder printed = new StringBuilder();
        context.interpreter().output().divert(printed::append);
        try {
            Value result = context.conditions()
                    .withHandlers(handlers, null, () -> context.invoke(f, Evaluator.dots(arguments.env())));
            return Lst.builder()
                    .add("result", result)
                    .add("output", printed.toString().replaceFirst("\n$", ""))
                    .add("warnings", heard.get("warnings"))
                    .add("messages", heard.get("messages"))
                    .build();
        } finally {
            context.interpreter().output().restore();
        }
    }

    private static Value closure(Value body, Lst variables, Env enclosure) {
        return Closure.of("...", body, Env.of(variables, enclosure));
    }

    @Builtin(name = "negate", args = ".p", help = "A test that gives the opposite answer.")
    static Value negate(Context context, Value test) {
        return closure(
                Call.of("!", Call.of(".p", Symbol.DOTS)),
                Lst.single(".p", Mappers.asMapper(context, test, Dots.NONE)),
                context.global());
    }

    @Builtin(
            name = "compose",
            args = "..., .dir = c(\"backward\", \"forward\")",
            help = "One function that calls several in turn, the last first.")
    static Value compose(Context context, Dots dots, String direction) {
        Lst given = DynamicDots.values(context, dots);
        Lst.Builder functions = Lst.builder();
        Value body = Symbol.DOTS;
        for (int k = 0; k < given.length(); k++) {
            Value f = given.get(direction.equals("forward") ? k : given.length() - 1 - k);
            functions.add(".f" + k, Lambdas.of(context, f, "..."));
            body = Call.of(".f" + k, body);
        }
        return closure(given.length() == 0 ? Symbol.of("..1") : body, functions.build(), context.global());
    }

    @Builtin(
            name = "partial",
            args = ".f, ...",
            help = "A function with some arguments filled in; they are evaluated at each call.")
    static Value partial(Context context, Value f, Dots dots) {
        Lst.Builder call = Lst.builder().add("", Symbol.of(".f"));
        boolean placed = false;
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            placed |= argument.name().equals("...");
            call.add(
                    argument.name().equals("...") ? "" : argument.name(),
                    argument.name().equals("...")
                            ? Symbol.DOTS
                            : argument.quosure().toValue());
        }
        if (!placed) call.add("", Symbol.DOTS);
        return closure(
                Call.fromList(call.build()),
                Lst.single(".f", Lambdas.of(context, f, ".f")),
                DataMask.of(Lst.EMPTY).over(context.env()));
    }
}
