package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.BuiltinFunction;
import epi.eval.Context;
import epi.eval.SearchPath;
import epi.eval.arguments.Lazy;
import epi.library.base.vectors.Applying;
import epi.library.base.vectors.Types;
import epi.library.support.Variables;
import epi.print.Deparser;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Environments, and variables by name. */
final class Environments {
    private Environments() {}

    @Builtin(
            name = "environment",
            args = "fun = NULL",
            help = "The environment of a function or formula, or the current one.")
    static Value environment(Context context, @Nullable Value fun) {
        if (fun == null) return context.env();
        if (fun instanceof Closure closure) return closure.env();
        if (fun instanceof Function) {
            return fun instanceof BuiltinFunction builtin && fun.typeName().equals("closure")
                    ? context.interpreter().searchPath().namespace(builtin.packageName())
                    : Null.VALUE;
        }
        return fun.attrOrNull(".Environment");
    }

    @Builtin(name = "environment<-", args = "fun, value", help = "Sets the environment of a function or formula.")
    static Value setEnvironment(Value fun, Value value) {
        return fun instanceof Closure closure && value instanceof Env env
                ? new Closure(closure.formals(), closure.body(), env, closure.source()).withAttributes(fun.attributes())
                : fun.withAttr(".Environment", value);
    }

    @Builtin(name = "new.env", args = "~hash, parent = parent.frame(), ~size", help = "A new, empty environment.")
    static Env newEnv(Env parent) {
        return new Env(parent);
    }

    @Builtin(
            name = {"globalenv", "topenv"},
            args = "",
            help = "The workspace.")
    static Env global(Context context) {
        return context.global();
    }

    @Builtin(name = "emptyenv", args = "", help = "The environment that has no variables and no enclosure.")
    static Env empty(Context context) {
        return context.interpreter().empty();
    }

    @Builtin(name = "baseenv", args = "", help = "The environment of the built-in functions.")
    static Env base(Context context) {
        return context.base();
    }

    @Builtin(name = "parent.env", args = "env", help = "The environment that encloses another.")
    static Env parent(Env env) {
        Env parent = env.parent();
        if (parent == null) throw new EpiError("the empty environment has no parent");
        return parent;
    }

    @Builtin(
            name = "eapply",
            args = "env, FUN, ..., all.names = FALSE, USE.NAMES = TRUE",
            help = "A list of the results of a function on each variable of an environment.")
    static Value applyToEach(Context context, Env env, Function fun, Dots dots, boolean allNames, boolean useNames) {
        Value results = Applying.lapply(context, Variables.toList(env, allNames, false), fun, dots);
        return useNames ? results : results.withAttr("names", null);
    }

    @Builtin(name = "environmentName", args = "env", help = "The name of an environment, if it has one.")
    static Value name(Value env) {
        return env instanceof Env known
                ? Str.of(Objects.requireNonNullElse(known.label(), "").replace("namespace:", ""))
                : Str.of("");
    }

    @Builtin(
            name = "as.environment",
            args = "x",
            help = "The environment that a list, a position or a name on the search path stands for.")
    static Env asEnvironment(Context context, Value x) {
        if (x instanceof Env || x instanceof Lst) return Variables.scope(context, x, empty(context));
        int position = x instanceof Str name
                ? context.interpreter().searchPath().names().indexOf(name.text(0)) + 1
                : x.ints()[0];
        List<Env> path = context.interpreter().searchPath().environments();
        if (position == 0 || position < -1) {
            throw new EpiError("no item called " + Deparser.brief(x) + " on the search list");
        }
        return position == -1 ? context.env() : path.get(Math.min(position, path.size()) - 1);
    }

    private static Env where(Context context, @Nullable Value position, @Nullable Value envir) {
        return envir != null
                ? asEnvironment(context, envir)
                : position != null ? asEnvironment(context, position) : context.env();
    }

    @Builtin(
            name = "list2env",
            args = "x, envir = NULL, parent = parent.frame(), ~hash, ~size",
            help = "Makes variables of the elements of a list.")
    static Env fromList(Lst x, @Nullable Env envir, Env parent) {
        Env target = envir != null ? envir : new Env(parent);
        for (int i = 0; i < x.length(); i++) target.set(x.name(i), x.get(i));
        return target;
    }

    @Builtin(
            name = "as.list.environment",
            args = "x, all.names = FALSE, sorted = FALSE, ~...",
            help = "The variables of an environment as a list.")
    static Lst asList(Env x, boolean allNames, boolean sorted) {
        return Variables.toList(x, allNames, sorted);
    }

    @Builtin(
            name = {"ls", "objects"},
            args = "name, pos, envir, all.names = FALSE, pattern, sorted = TRUE",
            help = "The names of the variables.")
    static Value list(
            Context context,
            @Nullable Value name,
            @Nullable Value pos,
            @Nullable Value envir,
            boolean allNames,
            @Nullable Value pattern,
            boolean sorted) {
        Value names = Str.of(Variables.names(where(context, name != null ? name : pos, envir), allNames, sorted));
        return pattern == null
                ? names
                : context.invoke("grep", Dots.of(pattern, names).and("value", true));
    }

    @Builtin(
            name = "assign",
            args = "x, value, pos, envir, inherits = FALSE, ~immediate",
            help = "Gives a value to the variable whose name is in a string.")
    static Value assign(
            Context context, String x, Value value, @Nullable Value pos, @Nullable Value envir, boolean inherits) {
        Env env = where(context, pos, envir);
        Env holder = inherits ? env.holder(Symbol.of(x)) : env;
        (holder == null || (inherits && SearchPath.isPackage(holder)) ? context.global() : holder).set(x, value);
        return context.invisible(value);
    }

    @Builtin(
            name = "delayedAssign",
            args = "x, value, eval.env = parent.frame(), assign.env = parent.frame()",
            help = "Makes a variable whose value is computed when it is first used.")
    static void delayedAssign(Context context, String x, Lazy value, Env evalEnv, Env assignEnv) {
        assignEnv.set(x, context.delay(value.expr(), evalEnv));
    }

    /** A script that asks whether it has made 'n' yet is not asking after dplyr. */
    private static boolean isStranger(Context context, String name, Env env, String mode) {
        if (!mode.equals("any") || !context.interpreter().searchPath().isStranger(name)) return false;
        Env scope = env;
        while (scope != null && scope != base(context) && !scope.has(Symbol.of(name))) scope = scope.parent();
        return scope == base(context);
    }

    private static @Nullable Value find(String name, Env env, String mode, boolean inherits) {
        for (Env scope = env; scope != null; scope = inherits ? scope.parent() : null) {
            Value value = scope.get(name);
            if (value != null
                    && (mode.equals("any")
                            || Types.mode(value).equals(mode)
                            || value.typeName().equals(mode))) {
                return value;
            }
        }
        return null;
    }

    @Builtin(
            name = "get",
            args = "x, pos, envir, mode = \"any\", inherits = TRUE",
            help = "The value of the variable whose name is in a string.")
    static Value get(
            Context context, String x, @Nullable Value pos, @Nullable Value envir, String mode, boolean inherits) {
        Env env = where(context, pos, envir);
        Value value = find(x, env, mode, inherits);
        if (value == null) {
            throw new EpiError(
                    "object '" + x + (mode.equals("any") ? "' not found" : "' of mode '" + mode + "' was not found")
                            + Names.suggestion(x, env.names()));
        }
        return value;
    }

    @Builtin(
            name = "get0",
            args = "x, envir, mode = \"any\", inherits = TRUE, ifnotfound = NULL",
            help = "The value of a variable, or another value if there is none.")
    static Value getOrElse(
            Context context, String x, @Nullable Value envir, String mode, boolean inherits, Value otherwise) {
        Env env = where(context, null, envir);
        return isStranger(context, x, env, mode)
                ? otherwise
                : Objects.requireNonNullElse(find(x, env, mode, inherits), otherwise);
    }

    @Builtin(
            name = "mget",
            args = "x, envir, mode = \"any\", ifnotfound, inherits = FALSE",
            help = "The values of several variables, as a list.")
    static Value getSeveral(
            Context context,
            String[] x,
            @Nullable Value envir,
            String mode,
            @Nullable Vector otherwise,
            boolean inherits) {
        return Lst.named(
                x,
                i -> otherwise == null
                        ? get(context, x[i], null, envir, mode, inherits)
                        : getOrElse(context, x[i], envir, mode, inherits, otherwise.element(i % otherwise.length())));
    }

    @Builtin(
            name = "exists",
            args = "x, where, envir, !frame, mode = \"any\", inherits = TRUE",
            help = "Whether there is a variable of this name.")
    static boolean exists(
            Context context, String x, @Nullable Value where, @Nullable Value envir, String mode, boolean inherits) {
        Env env = where(context, where, envir);
        return mode.equals("any")
                ? !isStranger(context, x, env, mode)
                        && (inherits ? env.holder(Symbol.of(x)) != null : env.has(Symbol.of(x)))
                : find(x, env, mode, inherits) != null;
    }

    @Builtin(
            name = {"rm", "remove"},
            args = "..., list = character(), pos, envir, inherits = FALSE",
            help = "Removes variables.")
    static void remove(
            Context context, Dots dots, String[] list, @Nullable Value pos, @Nullable Value envir, boolean inherits) {
        List<String> names = new ArrayList<>(Arrays.asList(list));
        for (int i = 0; i < dots.size(); i++) {
            if (!(dots.expr(i) instanceof Symbol || dots.expr(i) instanceof Str)) {
                throw new EpiError(
                        "... must contain names or character strings\nTo remove a column, assign NULL to it");
            }
            names.add(context.strings(dots.expr(i))[0]);
        }
        Env env = where(context, pos, envir);
        for (String name : names) {
            Env holder = inherits ? env.holder(Symbol.of(name)) : env;
            if (holder == null || !holder.remove(name)) context.warn("object '" + name + "' not found");
        }
    }
}
