package epi.library.tidy.rlang;

import epi.eval.Context;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The arguments in {@code ...} as the tidyverse reads them: with {@code !!!}, {@code :=} and a trailing comma. */
public final class DynamicDots {
    /** One argument; its name is empty if it has none. */
    public record Argument(String name, Quosure quosure) {
        /** Its name, or else the one that its code gives a column. */
        public String label(Context context) {
            return name.isEmpty() ? quosure.label(context) : name;
        }
    }

    private DynamicDots() {}

    /** The arguments unevaluated, with injection done. Empty ones without a name are left out. */
    public static List<Argument> quosures(Context context, Dots dots) {
        return read(context, dots, true);
    }

    /** The values of the arguments. Here {@code !!} only negates twice. */
    public static Lst values(Context context, Dots dots) {
        Lst.Builder values = Lst.builder();
        for (Argument argument : read(context, dots, false)) values.add(argument.name, argument.quosure.expr());
        return values.build();
    }

    private static @Nullable Call definition(Value expr) {
        return expr instanceof Call call
                        && call.size() == 2
                        && call.functionName().equals(":=")
                ? call
                : null;
    }

    private static List<Argument> read(Context context, Dots dots, boolean quoting) {
        List<Argument> arguments = new ArrayList<>();
        Env base = context.base();
        for (int i = 0; i < dots.size(); i++) {
            if (dots.isEmptyArgument(i) && dots.name(i).isEmpty()) continue;
            Value raw = dots.raw(i);
            while (raw instanceof Promise promise && promise.expr() instanceof Promise deeper) raw = deeper;
            Promise promise = raw instanceof Promise given && !given.isForced() ? given : null;
            Value several = promise == null ? null : Injection.after(3, promise.expr());
            Call definition = promise == null ? null : definition(promise.expr());
            if (promise != null && several != null) {
                Lst spliced = new Injection(context, promise.env()).spliced(several);
                for (int k = 0; k < spliced.length(); k++) {
                    Value element = spliced.get(k);
                    arguments.add(new Argument(
                            spliced.name(k),
                            quoting ? Quosure.of(element, promise.env()) : new Quosure(element, base)));
                }
                continue;
            }
            String name = dots.name(i);
            if (promise != null && definition != null) {
                name = computedName(context, definition.arg(0), promise.env());
                raw = context.delay(definition.arg(1), promise.env());
            }
            Quosure quosure = quoting
                    ? Quosure.capture(context, raw)
                    : new Quosure(dots.isEmptyArgument(i) ? dots.get(i) : Promise.force(raw), base);
            if (!quosure.isMissing() || !name.isEmpty()) arguments.add(new Argument(name, quosure));
        }
        return arguments;
    }

    private static String computedName(Context context, Value written, Env env) {
        if (written instanceof Str text && text.length() == 1) return glued(context, text.text(0), env);
        Value name = Quosure.squashed(new Injection(context, env).into(written));
        if (name instanceof Symbol || (name instanceof Str && name.length() == 1)) return context.strings(name)[0];
        throw new EpiError("The LHS of `:=` must be a string or a symbol, not " + name.describe() + ".");
    }

    /** The text with the value of each <code>{code}</code> put in, and the caller's words for each <code>{{ argument }}</code>. */
    public static String glued(Context context, String text, Env env) {
        return Pattern.compile("\\{\\{([^{}]*)}}|\\{([^{}]*)}").matcher(text).replaceAll(part -> {
            if (part.group(1) != null) {
                return Matcher.quoteReplacement(new Injection(context, env)
                        .argument(Symbol.of(part.group(1).strip()))
                        .label(context));
            }
            Value value = context.eval(Context.parse(part.group(2)), env);
            if (value.length() != 1 && !Quosure.isOne(value)) {
                throw new EpiError("The name \"" + text + "\" must be a single string\n{" + part.group(2) + "} has "
                        + value.length() + " values");
            }
            return Matcher.quoteReplacement(String.valueOf(context.strings(Quosure.squashed(value))[0]));
        });
    }
}
