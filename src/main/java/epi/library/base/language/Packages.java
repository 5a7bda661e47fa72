package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Interpreter;
import epi.eval.SearchPath;
import epi.eval.arguments.Lazy;
import epi.eval.packages.AbsentPackages;
import epi.eval.packages.PackageTable;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Packages. Their functions are there from the start, so attaching one only decides what a shared name means. */
final class Packages {
    private Packages() {}

    private static String nameOf(Context context, Lazy name, boolean characterOnly) {
        return Str.of(context.strings(characterOnly ? name.value() : name.expr()))
                .text(0);
    }

    private static String lacking(String name) {
        return "there is no package called ‘" + name + "’";
    }

    /** How a package is attached. */
    record Placing(Value pos, boolean warnConflicts, String @Nullable [] exclude, String @Nullable [] includeOnly) {
        boolean wants(String name) {
            return (exclude == null || !Arrays.asList(exclude).contains(name))
                    && (includeOnly == null || Arrays.asList(includeOnly).contains(name));
        }
    }

    private static void attach(Context context, String name, Placing placing) {
        SearchPath path = context.interpreter().searchPath();
        if (path.isAttached(name)) return;
        for (String other : PackageTable.attachedWith(name)) {
            attach(context, other, new Placing(placing.pos, placing.warnConflicts, null, null));
        }
        Env exports = path.exports(name, placing::wants);
        path.attach(exports, Attaching.position(context, placing.pos));
        if (placing.warnConflicts) Masking.report(context, name, exports);
    }

    @Builtin(
            name = "library",
            args =
                    "package, ~help, pos = 2, ~lib.loc, character.only = FALSE, logical.return = FALSE, warn.conflicts = TRUE, ~quietly, ~verbose, ~mask.ok, exclude, include.only, ~attach.required",
            help =
                    "Attaches a package, so that its functions mask others of the same names. They can be called without it.")
    static Value library(
            Context context, @Nullable Lazy name, boolean characterOnly, boolean logicalReturn, Placing placing) {
        String given = name == null ? "base" : nameOf(context, name, characterOnly);
        boolean present = PackageTable.has(given);
        if (present) {
            attach(context, given, placing);
        } else if (logicalReturn || AbsentPackages.isWellKnown(given)) {
            context.warn(lacking(given)
                    + "\nepi lacks it. The script goes on, but a call of one of its functions will fail");
        } else {
            throw new EpiError(lacking(given) + Names.suggestion(given, PackageTable.names()));
        }
        return logicalReturn ? Lgl.of(present) : attached(context);
    }

    @Builtin(
            name = "require",
            args =
                    "package, ~lib.loc, quietly = FALSE, warn.conflicts = TRUE, character.only = FALSE, ~mask.ok, exclude, include.only, ~attach.required",
            help = "Attaches a package if epi has it, and says whether it does.")
    static Value require(
            Context context,
            Lazy name,
            boolean quietly,
            boolean warnConflicts,
            boolean characterOnly,
            String @Nullable [] exclude,
            String @Nullable [] includeOnly) {
        String given = nameOf(context, name, characterOnly);
        if (PackageTable.has(given)) {
            attach(context, given, new Placing(Int.of(2), warnConflicts, exclude, includeOnly));
        } else if (!quietly) {
            context.warn(lacking(given));
        }
        return context.invisible(Lgl.of(PackageTable.has(given)));
    }

    @Builtin(
            name = ".packages",
            args = "!all.available = FALSE, ~lib.loc",
            help = "The names of the attached packages.")
    static Value attached(Context context) {
        List<String> names = new ArrayList<>();
        for (String place : context.interpreter().searchPath().names()) {
            if (place.startsWith(SearchPath.PACKAGE)) names.add(place.substring(SearchPath.PACKAGE.length()));
        }
        return context.invisible(Str.of(names));
    }

    @Builtin(
            name = {"asNamespace", "getNamespace", "loadNamespace"},
            args = "name, ~...",
            help = "The environment of a package's functions.")
    static Env namespace(Context context, String name) {
        if (!PackageTable.has(name)) throw new EpiError(lacking(name));
        return context.interpreter().searchPath().namespace(name);
    }

    @Builtin(
            name = "utils::packageVersion",
            args = "pkg, ~lib.loc",
            help = "The version of epi, of which every package is a part.")
    static Value version(String name) {
        if (!PackageTable.has(name)) throw new EpiError(lacking(name));
        return Str.of(name + " as built into epi " + Interpreter.version()).withClass("noquote");
    }

    @Builtin(name = "requireNamespace", args = "package, ~...", help = "Whether epi has a package.")
    static Value requireNamespace(Context context, String name) {
        return context.invisible(Lgl.of(PackageTable.has(name)));
    }

    @Builtin(
            name = {"utils::install.packages", "utils::update.packages"},
            args = "pkgs = character(), ~...",
            help = "Does nothing but say so: what epi has is built in.")
    static void install(Context context, String[] names) {
        String[] absent = Items.kept(names, name -> !PackageTable.has(name));
        context.note("there is nothing to install: epi's packages are built in."
                + (absent.length == 0 ? "" : " It lacks " + Names.listed(absent) + "."));
    }

    @Builtin(
            name = "utils::installed.packages",
            args = "~...",
            help = "The packages that epi has, as the rows of a matrix.")
    static Value installed() {
        Str names = Str.of(PackageTable.names());
        return names.asMatrix(names.length(), 1, names.data(), new String[] {"Package"});
    }

    @Builtin(
            name = {"::", ":::"},
            args = "pkg, name",
            help = "A function or data set of a package, even if a variable hides it.")
    static Value member(Context context, Lazy pkg, Lazy member) {
        return exported(context, nameOf(context, pkg, false), nameOf(context, member, false));
    }

    @Builtin(name = "getExportedValue", args = "ns, name", help = "As ::, with the names in strings.")
    static Value exported(Context context, String packageName, String name) {
        SearchPath path = context.interpreter().searchPath();
        // Another package's function of the same name does something else, so it is not offered in its place.
        if (!PackageTable.has(packageName)
                && !(packageName.equals("data.table") && !AbsentPackages.lacks(packageName, name))) {
            throw new EpiError(lacking(packageName) + "\nepi lacks it, and so " + packageName + "::" + name);
        }
        Value value = path.member(packageName, name);
        if (value == null) {
            throw new EpiError("'" + name + "' is not an exported object from 'namespace:" + packageName
                    + "'\nIf the name is right, epi lacks it");
        }
        return value;
    }

    @Builtin(
            name = "system.file",
            args = "..., package = 'base', ~lib.loc, mustWork = FALSE",
            help = "A name for a package that epi has, and otherwise \"\". The packages have no files.")
    static String file(Context context, Dots parts, String name, boolean required) {
        if (parts.size() == 0 && PackageTable.has(name)) return "epi:" + name;
        if (required) throw new EpiError("no file found");
        if (parts.size() > 0) context.note("epi's packages are built in, and have no example files.");
        return "";
    }

    @Builtin(name = "isNamespaceLoaded", args = "name", help = "Whether epi has a package.")
    static boolean isLoaded(String name) {
        return PackageTable.has(name);
    }
}
