package epi.eval;

import epi.eval.packages.AbsentPackages;
import epi.eval.packages.DataSource;
import epi.eval.packages.PackageTable;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.KnownFunctions;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where one session looks for a name: the workspace, what is attached in R's order, and then every other package. */
public final class SearchPath {
    public static final String PACKAGE = "package:";

    private final Evaluator evaluator;
    private final Map<String, Env> namespaces = new HashMap<>();
    private final Map<Function, Value> constants = new HashMap<>();

    final Env empty = new Env(null).labelled("R_EmptyEnv");
    final Env base = new Env(empty, new KnownFunctions()).labelled("base");
    final Env global = new Env(base, 32).labelled("R_GlobalEnv");

    SearchPath(Evaluator evaluator) {
        this.evaluator = evaluator;
        base.set(".GlobalEnv", global);
        base.set(".Last.value", Null.VALUE);
        base.providedBy(new Namespace.Base(this));
        attach(new Env(base).labelled("Autoloads"), 2);
        for (String name : List.of("methods", "datasets", "utils", "grDevices", "graphics", "stats")) {
            attach(exports(name, null), 2);
        }
    }

    /** The workspace, what is attached, and base. */
    public List<Env> environments() {
        List<Env> path = new ArrayList<>();
        for (Env env = global; env != null && env != empty; env = env.parent()) path.add(env);
        return path;
    }

    /** What {@code search()} gives. */
    public List<String> names() {
        List<String> names = new ArrayList<>();
        for (Env env : environments()) {
            names.add(env == global ? ".GlobalEnv" : env == base ? PACKAGE + "base" : String.valueOf(env.label()));
        }
        return names;
    }

    public boolean isAttached(String packageName) {
        return names().contains(PACKAGE + packageName);
    }

    /** Whether the environment is base or an attached package, whose variables cannot be changed. */
    public static boolean isPackage(Env env) {
        return "base".equals(env.label()) || String.valueOf(env.label()).startsWith(PACKAGE);
    }

    /** An environment for {@link #attach} that has a package's names, or those of them that pass a test. */
    public Env exports(String packageName, @Nullable Predicate<String> wanted) {
        return new Env(base, 0).labelled(PACKAGE + packageName).providedBy(new Namespace(this, packageName, wanted));
    }

    /** Puts an environment at a position, counted from the workspace as 1, but never after base. */
    public void attach(Env env, int position) {
        List<Env> path = environments();
        Env before = path.get(Math.min(position, path.size()) - 2);
        env.setParent(before.parent());
        before.setParent(env);
    }

    public Env detach(int position) {
        List<Env> path = environments();
        path.get(position - 2).setParent(path.get(position));
        return path.get(position - 1);
    }

    /** The environment of a package's functions, which is enclosed by base and so sees nothing that the user attached. */
    public Env namespace(String packageName) {
        return namespaces.computeIfAbsent(
                packageName, name -> exports(name, null).labelled("namespace:" + name));
    }

    /** {@code packageName::name}. Packages pass on each other's functions, so any will do that is not known to differ. */
    public @Nullable Value member(String packageName, String name) {
        Value own = own(packageName, name);
        if (own != null || AbsentPackages.lacks(packageName, name)) return own;
        own = packageName.equals("car") ? own("carData", name) : null;
        return own != null ? own : base.get(name);
    }

    @Nullable
    Value own(String packageName, String name) {
        Value value = valueOf(Registry.find(packageName, name));
        return value != null ? value : dataSet(packageName, name);
    }

    /** Of two data sets with one name, R attaches only the first in the catalogue; the other needs {@code data()}. */
    boolean yieldsDataSet(String packageName, String name) {
        String first = dataSets().packageOf(name);
        return first != null
                && !first.equals(packageName)
                && isAttached(first)
                && Registry.find(packageName, name) == null;
    }

    /** An attached package lacks a function that it has in R. Another package's of that name must not silently stand in. */
    void guardNamesake(String packageName, String name) {
        if (!(Registry.find(name) instanceof BuiltinFunction other)) return;
        String lack = "epi lacks " + packageName + "::" + name;
        String namesake = other.packageName() + "::" + name;
        if (!isAttached(other.packageName()))
            throw new EpiError(lack + "\n" + namesake + " does something else; write it so, if that is meant");
        evaluator.conditions.note(lack + ", which R would use here, so this is " + namesake);
    }

    public @Nullable Value dataSet(String packageName, String name) {
        return dataSets().find(packageName, name);
    }

    /** The builtin itself, or the value of one that stands for a constant. */
    @Nullable
    Value valueOf(@Nullable Function function) {
        if (!(function instanceof BuiltinFunction builtin && builtin.isConstant())) return function;
        Value value = constants.get(builtin);
        if (value == null) {
            value = builtin.run(evaluator, Dots.NONE, Call.of(builtin.name()), base, null);
            constants.put(builtin, value);
        }
        return value;
    }

    /** A script whose own 'survey' or 'heart' failed to load must not go on silently with another. */
    @Nullable
    Value unattachedDataSet(String name) {
        String owner = dataSets().packageOf(name);
        if (owner != null && !isAttached(owner)) noteBorrowed(name, "data set", owner);
        return owner == null ? null : dataSet(owner, name);
    }

    /** Whether a name could only be borrowed, as dplyr's {@code n} is by a script that may never have heard of it. */
    public boolean isStranger(String name) {
        String owner = Registry.find(name) instanceof BuiltinFunction builtin
                ? builtin.packageName()
                : dataSets().packageOf(name);
        return owner != null && PackageTable.hasEverydayNames(owner) && !isAttached(owner);
    }

    /** Called when a variable turns out to be a builtin that only base could give. */
    void readFromBase(Symbol name, BuiltinFunction builtin) {
        if (name.name().chars().allMatch(Character::isLetter) && isStranger(name.name())) {
            noteBorrowed(name.name(), "function", builtin.packageName());
        }
    }

    private void noteBorrowed(String name, String kind, String owner) {
        evaluator.conditions.note("'" + name + "' is no variable of yours, so it is the " + kind + " " + owner + "::"
                + name + " (library(" + owner + ") makes that plain)");
    }

    static DataSource dataSets() {
        return Data.SOURCE;
    }

    /** Loaded only when a name is no builtin. */
    private static final class Data {
        static final DataSource SOURCE = Registry.dataSource();
    }
}
