package epi.library.tidy.rlang;

import epi.eval.Builtin;
import epi.eval.Conditions;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The small functions of rlang that scripts use beside the tidyverse. */
final class Utilities {
    private Utilities() {}

    @Builtin(name = "list2", args = "...", help = "As list, with !!! and :=.")
    static Value list(Context context, Dots dots) {
        return DynamicDots.values(context, dots);
    }

    @Builtin(name = "exec", args = ".fn, ..., ~.env", help = "Calls a function, with !!! among its arguments.")
    static Value exec(Context context, Function fn, Dots dots) {
        return context.passThrough(context.invoke(fn, Dots.fromList(DynamicDots.values(context, dots))));
    }

    @Builtin(name = "call2", args = ".fn, ..., !.ns = NULL", help = "Makes a call.")
    static Value call(Context context, Value fn, Dots dots) {
        return Call.fromList(Lst.builder()
                .add("", fn instanceof Str ? Defusing.sym(fn) : fn)
                .addAll(DynamicDots.values(context, dots))
                .build());
    }

    @Builtin(name = "new_formula", args = "lhs, rhs, env = parent.frame()", help = "Makes a formula.")
    static Value formula(Value lhs, Value rhs, Env env) {
        return Formulas.of(lhs.isNull() ? null : lhs, rhs, env);
    }

    @Builtin(
            name = "set_names",
            args = "x, nm = x, ...",
            help = "Gives names: these, the values themselves, or a function of the present ones.")
    static Value setNames(Context context, Vector x, Value names, Dots dots) {
        if (names.isNull()) return x.withAttr("names", null);
        Value given = Lambdas.isOne(names)
                ? context.invoke(
                        Lambdas.of(context, names, "nm"),
                        Dots.of(x.namesVector() != null ? x.namesVector() : Str.of(context.strings(x)))
                                .and(dots))
                : dots.size() == 0 ? names : context.invoke("c", Dots.of(names).and(dots));
        if (given.length() != x.length() && given.length() != 1) {
            throw new EpiError("The size of `nm` (" + given.length() + ") must be compatible with the size of `x` ("
                    + x.length() + ").");
        }
        return context.invoke("names<-", x, Str.of(context.strings(given)).recycled(x.length()));
    }

    @Builtin(name = "is_empty", args = "x", help = "Whether it has no elements.")
    static boolean isEmpty(Value x) {
        return x.length() == 0;
    }

    @Builtin(name = "has_name", args = "x, name", help = "Whether it has elements of these names.")
    static Value hasName(Vector x, String[] names) {
        Str own = Objects.requireNonNullElse(x.namesVector(), Str.of());
        return Lgl.tabulate(names.length, i -> own.indexOf(names[i]) >= 0);
    }

    @Builtin(
            name = {
                "is_null",
                "is_character",
                "is_double",
                "is_integer",
                "is_logical",
                "is_list",
                "is_atomic",
                "is_vector",
                "is_function",
                "is_formula",
                "is_bare_numeric"
            },
            args = "x, n = NULL",
            help = "Whether it has this type and, if n is given, that length.")
    static boolean is(Context context, Value x, @Nullable Integer n) {
        boolean holds =
                switch (context.name().substring(3)) {
                    case "null" -> x.isNull();
                    case "atomic" -> x.isAtomic();
                    case "vector" -> x instanceof Vector && !x.isNull();
                    case "function" -> x instanceof Function;
                    case "formula" -> Formulas.isFormula(x);
                    case "bare_numeric" -> x.isNumeric() && !x.isObject();
                    default -> x.typeName().equals(context.name().substring(3));
                };
        return holds && (n == null || n == x.length());
    }

    @Builtin(
            name = {"abort", "warn", "inform"},
            args = "message = NULL, class = NULL, ..., ~call, body = NULL, footer = NULL, parent = NULL",
            help = "Signals an error, a warning or a message, of a class of your own.")
    static void signal(
            Context context,
            Vector message,
            String[] classes,
            Dots fields,
            Vector body,
            Vector footer,
            @Nullable Lst parent) {
        StringJoiner text = new StringJoiner("\n");
        for (Vector part : List.of(message, body, footer)) {
            if (!(part instanceof Str) && !part.isNull())
                throw new EpiError("`message` must be text, not " + part.describe() + ".");
            for (int i = 0; i < part.length(); i++) {
                String bullet = part == message && part.names() == null && i > 0 ? "*" : part.name(i);
                text.add(Map.of("i", "ℹ ", "x", "✖ ", "v", "✔ ", "*", "• ", "!", "! ")
                                .getOrDefault(bullet, "")
                        + context.strings(part)[i]);
            }
        }
        if (parent != null) {
            String place =
                    parent.get("call") instanceof Call call ? " in `" + Deparser.line(call.function()) + "()`" : "";
            text.add("Caused by " + (parent.inherits("warning") ? "warning" : "error") + place + ":\n! "
                    + parent.text("message"));
        }
        String kind = Map.of("abort", "error", "warn", "warning").getOrDefault(context.name(), "message");
        Value condition = Lst.builder()
                .addAll(Conditions.make(text + (kind.equals("message") ? "\n" : ""), Null.VALUE))
                .addIfPresent("parent", parent)
                .addAll(DynamicDots.values(context, fields))
                .build(Items.concat(classes, "rlang_" + kind, kind, "condition"));
        context.invoke(kind.equals("error") ? "stop" : kind, condition);
    }
}
