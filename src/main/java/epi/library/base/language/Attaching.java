package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.SearchPath;
import epi.eval.arguments.Lazy;
import epi.library.base.vectors.Types;
import epi.library.support.Variables;
import epi.print.Deparser;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The search path: what is on it, and attaching data frames to it. */
final class Attaching {
    private Attaching() {}

    @Builtin(name = "search", args = "", help = "Where names are looked for, in order.")
    static Value search(Context context) {
        return Str.of(context.interpreter().searchPath().names());
    }

    @Builtin(
            name = "detach",
            args = "name, pos = 2L, ~unload, character.only = FALSE, ~force",
            help = "Undoes attach or library.")
    static Value detach(Context context, @Nullable Lazy name, int pos, boolean characterOnly) {
        Value given = name == null ? Int.of(pos) : characterOnly ? name.value() : name.expr();
        String label = given instanceof Str text ? text.text(0) : Deparser.label(given);
        SearchPath path = context.interpreter().searchPath();
        int at = given.isNumeric() ? given.ints()[0] : path.names().indexOf(label) + 1;
        // Since library() is optional, so is having called it.
        if (at == 0 && label.startsWith(SearchPath.PACKAGE)) return context.invisible(Null.VALUE);
        if (at < 2 || at >= path.names().size()) {
            throw new EpiError(
                    "invalid 'name' argument\n" + label + (at < 2 ? " is not attached" : " cannot be detached"));
        }
        return context.invisible(path.detach(at));
    }

    @Builtin(
            name = "attach",
            args = "what, pos = 2L, name, warn.conflicts = TRUE",
            help = "Makes copies of a data frame's columns reachable by their bare names.")
    static Value attach(Context context, Value what, Value pos, @Nullable String name, boolean warnConflicts) {
        if (what instanceof Str file && file.length() == 1) {
            Env saved = new Env(context.interpreter().empty());
            context.invoke("load", file, saved);
            return attach(context, saved, pos, name != null ? name : "file:" + file.text(0), warnConflicts);
        }
        if (!(what instanceof Lst || what instanceof Env || what.isNull())) {
            throw new EpiError(
                    "'attach' only works for lists, data frames and environments\nIt was given " + what.describe());
        }
        Env attached = Env.of(
                        what instanceof Env env ? Variables.toList(env, true, false) : what.asList(), context.base())
                .labelled(name != null ? name : context.label("what"));
        List<String> masked = attached.names();
        masked.retainAll(context.global().names());
        if (warnConflicts && !masked.isEmpty()) {
            context.note("the workspace already has " + Names.listed(masked.toArray(new String[0]))
                    + ", which will be used instead of the attached columns of those names.");
        }
        context.interpreter().searchPath().attach(attached, position(context, pos));
        return context.invisible(attached);
    }

    /** A place on the search path, given by its number or by the name of what is there now. */
    static int position(Context context, Value given) {
        int pos = given instanceof Str name
                ? context.interpreter().searchPath().names().indexOf(name.text(0)) + 1
                : given.length() == 1 ? given.ints()[0] : 0;
        if (pos < 2) {
            throw new EpiError("'pos = " + Deparser.brief(given)
                    + "' is not possible\nIt must be a place in search(), after the workspace");
        }
        return pos;
    }

    @Builtin(
            name = "conflicts",
            args = "where = search(), detail = FALSE",
            help = "The names that stand in more than one place on the search path.")
    static Value conflicts(Context context, Value where, boolean detail) {
        SearchPath path = context.interpreter().searchPath();
        Lst places = where.asList().map(place -> Environments.asEnvironment(context, place));
        List<String> repeated = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (Value place : places.data()) {
            for (String name : Variables.names((Env) place, true, true)) {
                if (!seen.add(name)) repeated.add(name);
            }
        }
        if (!detail) return Str.of(repeated);
        Lst.Builder byPlace = Lst.builder();
        for (Value place : places.data()) {
            List<String> there = Items.where(repeated, ((Env) place).names()::contains);
            if (!there.isEmpty())
                byPlace.add(path.names().get(path.environments().indexOf(place)), Str.of(there));
        }
        return byPlace.build();
    }

    @Builtin(
            name = "utils::find",
            args = "what, mode = \"any\", !numeric = FALSE, !simple.words = TRUE",
            help = "The places on the search path that have a name.")
    static Value find(Context context, String what, String mode) {
        SearchPath path = context.interpreter().searchPath();
        List<Env> places = path.environments();
        return Str.of(path.names())
                .select(Positions.where(
                        places.size(),
                        i -> places.get(i).names().contains(what)
                                && (mode.equals("any")
                                        || Types.mode(Null.or(places.get(i).get(what)))
                                                .equals(mode))));
    }
}
