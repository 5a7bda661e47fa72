package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Lazy;
import epi.print.Deparser;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The search path, to which data frames are attached. */
final class SearchPath {
    private SearchPath() {}

    /** The workspace, what is attached, and the builtins. */
    static List<Env> path(Context context) {
        List<Env> path = new ArrayList<>();
        for (Env env = context.global();
                env != null && env != context.interpreter().empty();
                env = env.parent()) path.add(env);
        return path;
    }

    @Builtin(name = "search", args = "", help = "Where names are looked for, in order.")
    static String[] search(Context context) {
        List<String> names = new ArrayList<>();
        for (Env env : path(context)) {
            if (env != context.interpreter().base())
                names.add(env == context.global() ? ".GlobalEnv" : String.valueOf(env.label()));
        }
        for (String name : List.of("stats", "graphics", "grDevices", "utils", "datasets", "methods")) {
            names.add("package:" + name);
        }
        names.addAll(List.of("Autoloads", "package:base"));
        return names.toArray(new String[0]);
    }

    @Builtin(name = "detach", args = "name, pos = 2L, ~unload, character.only = FALSE, ~force", help = "Undoes attach.")
    static Value detach(Context context, @Nullable Lazy name, int pos, boolean characterOnly) {
        Value given = name == null ? Int.of(pos) : characterOnly ? name.value() : name.expr();
        String label = given instanceof Str text ? text.text(0) : Deparser.label(given);
        List<Env> path = path(context);
        int at = given.isNumeric()
                ? given.asVector().ints()[0] - 1
                : Str.of(search(context)).indexOf(label);
        if (label.startsWith("package:") || (given.isNumeric() && at >= path.size() - 1)) {
            return context.invisible(Null.VALUE);
        }
        if (at < 1 || at >= path.size() - 1) {
            throw new EpiError("invalid 'name' argument\n" + label + " is not attached");
        }
        path.get(at - 1).setParent(path.get(at + 1));
        return context.invisible(path.get(at));
    }

    @Builtin(
            name = "attach",
            args = "what, !pos = 2L, name, warn.conflicts = TRUE",
            help = "Makes copies of a data frame's columns reachable by their bare names.")
    static Value attach(Context context, Value what, @Nullable String name, boolean warnConflicts) {
        if (what instanceof Str file && file.length() == 1) {
            Env saved = new Env(context.interpreter().empty());
            context.invoke("load", file, saved);
            return attach(context, saved, name != null ? name : "file:" + file.text(0), warnConflicts);
        }
        if (!(what instanceof Lst || what instanceof Env || what.isNull())) {
            throw new EpiError(
                    "'attach' only works for lists, data frames and environments\nIt was given " + what.describe());
        }
        Env attached = Env.of(
                        what instanceof Env env ? Environments.toList(env, true, false) : what.asList(),
                        context.global().parent())
                .labelled(name != null ? name : context.label("what"));
        List<String> masked = attached.names();
        masked.retainAll(context.global().names());
        if (warnConflicts && !masked.isEmpty()) {
            context.note("the workspace already has " + Names.listed(masked.toArray(new String[0]))
                    + ", which will be used instead of the attached columns of those names.");
        }
        context.global().setParent(attached);
        return context.invisible(attached);
    }
}
