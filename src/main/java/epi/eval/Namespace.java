package epi.eval;

import epi.eval.packages.AbsentPackages;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The functions and data sets of one package, as locked variables that are loaded when first used. */
class Namespace implements Env.Provider {
    final SearchPath path;
    private final String packageName;
    private final @Nullable Predicate<String> exported;
    private final Map<Symbol, Optional<Value>> known = new HashMap<>();

    /** Null exports every name. */
    Namespace(SearchPath path, String packageName, @Nullable Predicate<String> exported) {
        this.path = path;
        this.packageName = packageName;
        this.exported = exported;
    }

    @Override
    public final @Nullable Value provide(Symbol name) {
        Optional<Value> found = known.get(name);
        if (found == null) {
            found = Optional.ofNullable(exported == null || exported.test(name.name()) ? find(name.name()) : null);
            known.put(name, found);
        }
        return found.orElse(null);
    }

    @Nullable
    Value find(String name) {
        if (path.yieldsDataSet(packageName, name)) return null;
        Value own = path.own(packageName, name);
        if (own == null && AbsentPackages.lists(packageName, name)) path.guardNamesake(packageName, name);
        return own;
    }

    @Override
    public final List<String> names() {
        List<String> names = new ArrayList<>(Registry.namesIn(packageName));
        names.addAll(SearchPath.dataSets().namesIn(packageName));
        if (exported != null) names.removeIf(exported.negate());
        return names;
    }

    @Override
    public final boolean assign(Symbol name, Value value) {
        throw new EpiError(
                has(name)
                        ? "cannot change value of locked binding for '" + name + "'"
                        : "cannot add binding of '" + name + "' to the " + packageName + " environment");
    }

    /** Base, which is searched last, and so also gives the names of every package that is not attached. */
    static final class Base extends Namespace {
        Base(SearchPath path) {
            super(path, "base", null);
        }

        @Override
        @Nullable
        Value find(String name) {
            Value value = path.valueOf(Registry.find(name));
            return value != null ? value : path.unattachedDataSet(name);
        }
    }
}
