package epi.library.base;

import epi.eval.AbsentPackages;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Interpreter;
import epi.eval.Lazy;
import epi.eval.Registry;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Packages. Every function of epi is there from the start, so loading one only checks its name. */
final class Packages {
    private Packages() {}

    private static String nameOf(Context context, Lazy name, boolean characterOnly) {
        return context.strings(characterOnly ? name.value() : name.expr())[0];
    }

    private static String lacking(String name) {
        return "there is no package called ‘" + name + "’";
    }

    @Builtin(
            name = "library",
            args =
                    "package, ~help, ~pos, ~lib.loc, character.only = FALSE, logical.return = FALSE, ~warn.conflicts, ~quietly, ~verbose, ~mask.ok, ~exclude, ~include.only, ~attach.required",
            help = "Checks that epi has a package; its functions need no loading.")
    static Value library(Context context, @Nullable Lazy name, boolean characterOnly, boolean logicalReturn) {
        String given = name == null ? "base" : nameOf(context, name, characterOnly);
        context.interpreter().packageLoaded(given);
        boolean present = AbsentPackages.isPartlyPresent(given);
        if (!present
                && !logicalReturn
                && !context.interpreter().absentPackages().isWellKnown(given)) {
            throw new EpiError(lacking(given) + Names.suggestion(given, AbsentPackages.PRESENT));
        }
        if (!present) {
            context.warn(lacking(given)
                    + "\nepi lacks it. The script goes on, but a call of one of its functions will fail");
        }
        return logicalReturn ? Lgl.of(present) : context.invisible(Str.of(given));
    }

    @Builtin(
            name = "require",
            args = "package, ~lib.loc, quietly = FALSE, ~warn.conflicts, character.only = FALSE, ~...",
            help = "Whether epi has a package, with a warning if not.")
    static Value require(Context context, Lazy name, boolean quietly, boolean characterOnly) {
        String given = nameOf(context, name, characterOnly);
        if (!AbsentPackages.isPartlyPresent(given) && !quietly) context.warn(lacking(given));
        return context.invisible(Lgl.of(AbsentPackages.isPartlyPresent(given)));
    }

    @Builtin(
            name = "packageVersion",
            args = "pkg, ~lib.loc",
            help = "The version of epi, of which every package is a part.")
    static Value version(String name) {
        if (!AbsentPackages.isPartlyPresent(name)) throw new EpiError(lacking(name));
        return Str.of(name + " as built into epi " + Interpreter.version()).withClass("noquote");
    }

    @Builtin(name = "requireNamespace", args = "package, ~...", help = "Whether epi has a package.")
    static boolean requireNamespace(String name) {
        return AbsentPackages.isPartlyPresent(name);
    }

    @Builtin(
            name = {"install.packages", "update.packages"},
            args = "pkgs = character(), ~...",
            help = "Does nothing but say so: what epi has is built in.")
    static void install(Context context, String[] names) {
        String[] absent = Arrays.stream(names)
                .filter(name -> !AbsentPackages.isPartlyPresent(name))
                .toArray(String[]::new);
        context.note("there is nothing to install: epi's packages are built in."
                + (absent.length == 0 ? "" : " It lacks " + Names.listed(absent) + "."));
    }

    @Builtin(name = "installed.packages", args = "~...", help = "The packages that epi has, as the rows of a matrix.")
    static Value installed() {
        Str names = Str.of(AbsentPackages.PRESENT);
        return names.asMatrix(names.length(), 1, names.data(), new String[] {"Package"});
    }

    @Builtin(
            name = {"::", ":::"},
            args = "pkg, name",
            help = "A function or data set of a package, even if a variable hides it.")
    static Value member(Context context, Lazy pkg, Lazy member) {
        String packageName = nameOf(context, pkg, false);
        String name = nameOf(context, member, false);
        String owner = context.interpreter().absentPackages().ownerOf(name);
        Value value = context.interpreter().dataSet(packageName, name);
        // Another package's function of the same name does something else, so it is not offered in its place.
        if (value == null
                && !AbsentPackages.isPartlyPresent(packageName)
                && !(packageName.equals("data.table") && owner == null)) {
            throw new EpiError(lacking(packageName) + "\nepi lacks it, and so " + packageName + "::" + name);
        }
        value = value != null ? value : Registry.find(packageName + "::" + name);
        value = value != null ? value : context.interpreter().base().get(name);
        if (value == null) {
            throw new EpiError("'" + name + "' is not an exported object from 'namespace:" + packageName
                    + "'\nIf the name is right, epi lacks it");
        }
        return value;
    }
}
