package epi.library.tidy.rlang;

import epi.eval.Context;
import epi.value.Call;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Columns that code sees before its own variables. The pronouns {@code .data} and {@code .env} say which is meant. */
public abstract class DataMask {
    static final Symbol DATA = Symbol.of(".data");
    private static final Symbol ENV = Symbol.of(".env");

    protected abstract @Nullable Value column(String name);

    protected abstract List<String> columnNames();

    public static DataMask of(Lst columns) {
        return new DataMask() {
            @Override
            protected @Nullable Value column(String name) {
                int at = columns.indexOf(name);
                return at < 0 ? null : columns.get(at);
            }

            @Override
            protected List<String> columnNames() {
                return List.of(columns.labels());
            }
        };
    }

    public final Value eval(Context context, Quosure quosure) {
        return quosure.expr() instanceof Vector ? quosure.expr() : context.eval(quosure.expr(), over(quosure.env()));
    }

    /** Evaluates code that may hold quosures, under whatever mask its environment already has. */
    public static Value evalIn(Context context, Value expr, Env env) {
        return context.eval(
                expr,
                env.nearestMask() == null && holdsQuosure(expr) ? of(Lst.EMPTY).over(env) : env);
    }

    private static boolean holdsQuosure(Value expr) {
        return expr instanceof Call call && (Quosure.isOne(call) || Items.any(call.args(), DataMask::holdsQuosure));
    }

    /** An environment that has the columns, enclosed by another. */
    public final Env over(Env env) {
        return new Env(env, 0).providedBy(new Scope(env));
    }

    private final class Scope implements Env.Mask {
        private final Env outer;

        Scope(Env outer) {
            this.outer = outer;
        }

        @Override
        public @Nullable Value provide(Symbol name) {
            if (name == DATA) return pronoun("rlang_data_pronoun", columnNames(), this::required);
            if (name == ENV) return pronoun("rlang_ctxt_pronoun", List.of(), this::variable);
            return column(name.name());
        }

        private Value required(Symbol name) {
            Value column = column(name.name());
            if (column != null) return column;
            throw new EpiError(
                    "Column `" + name + "` not found in `.data`." + Names.suggestion(name.name(), columnNames()));
        }

        private Value variable(Symbol name) {
            Value value = outer.lookup(name.name());
            if (value == null) throw new EpiError("object '" + name + "' not found");
            return value;
        }

        @Override
        public List<String> names() {
            return columnNames();
        }

        @Override
        public Env over(Env env) {
            return DataMask.this.over(env);
        }
    }

    private static Value pronoun(
            String className, List<String> names, java.util.function.Function<Symbol, Value> find) {
        return new Env(null, 0)
                .providedBy(new Env.Provider() {
                    @Override
                    public Value provide(Symbol name) {
                        return find.apply(name);
                    }

                    @Override
                    public List<String> names() {
                        return names;
                    }
                })
                .withClass(className);
    }
}
