package epi.eval;

import epi.eval.packages.AbsentPackages;
import epi.eval.packages.PackageTable;
import epi.print.Deparser;
import epi.value.Closure;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;

/** The errors for names that lead nowhere, with the likely cause. */
public final class Explanations {
    private Explanations() {}

    static EpiError noObject(String name, Env env) {
        List<String> visible = variables(env);
        String hint = Names.suggestion(name, visible);
        for (String variable : visible) {
            Env holder = env.holder(Symbol.of(variable));
            if (holder != null
                    && holder.peek(Symbol.of(variable)) instanceof Lst frame
                    && frame.isFrame()
                    && frame.indexOf(name) >= 0) {
                hint = "\nIt is a column of " + variable + ": write " + variable + "$" + name + ", or give data = "
                        + variable;
            }
        }
        String owner = AbsentPackages.ownerOf(name);
        return new EpiError(
                "object '" + name + "' not found" + (hint.isEmpty() && owner != null ? lacks(name, owner) : hint));
    }

    static EpiError noFunction(String name, Env env) {
        String start = "could not find function \"" + name + "\"";
        if (name.equals("complex") || name.equals("as.complex")) return new EpiError("epi has no complex numbers");
        String owner = AbsentPackages.ownerOf(name);
        if (owner != null) return new EpiError(start + lacks(name, owner));
        Env holder = env.holder(Symbol.of(name));
        if (holder != null) {
            return new EpiError(
                    start + "\n'" + name + "' is not a function: is a * missing, or should the brackets be [ ]?");
        }
        List<String> known = variables(env);
        for (Registry.Entry entry : Registry.entries()) known.add(entry.name());
        return new EpiError(start + Names.suggestion(name, known));
    }

    private static String lacks(String name, String owner) {
        return "\n'" + name + "' belongs to the package " + owner + ", "
                + (PackageTable.has(owner) ? "but is not in epi" : "which epi lacks");
    }

    public static EpiError notSubsettable(Value expr, Value function) {
        String message = "object of type 'closure' is not subsettable\n";
        return new EpiError(message
                + (function instanceof Closure || !(expr instanceof Symbol)
                        ? Deparser.brief(expr) + " is a function: call it with ( )"
                        : "'" + expr + "' is a built-in function here: no variable of that name has been assigned"));
    }

    private static List<String> variables(Env env) {
        List<String> names = new ArrayList<>();
        for (Env scope = env; scope != null; scope = scope.parent()) {
            if (!SearchPath.isPackage(scope)) names.addAll(scope.names());
        }
        names.removeIf(name -> name.startsWith("."));
        return names;
    }
}
