package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;

/** What purrr takes as a function: one, a formula, or the name or position of what to pluck. */
final class Mappers {
    private Mappers() {}

    /** A function with the further arguments that each call gets. */
    record Mapper(Context context, Function function, Dots more) {
        /** The arguments show under purrr's names for them, as in the data name of a test. */
        Value call(Value... values) {
            Value[] labelled = new Value[values.length];
            for (int k = 0; k < values.length; k++) {
                labelled[k] =
                        context.labelled(Call.of("[[", Symbol.of(k == 0 ? ".x" : ".y"), Symbol.of("i")), values[k]);
            }
            return call(Dots.of(labelled));
        }

        Value call(Dots arguments) {
            return context.invoke(function, arguments.and(more));
        }

        boolean holds(Value x) {
            Value result = call(x);
            if (result instanceof Lgl flag && flag.length() == 1 && !flag.isNa(0)) return flag.isTrue(0);
            throw new EpiError("`.p()` must return a single `TRUE` or `FALSE`, not "
                    + (result.length() == 1 ? Deparser.brief(result) : result.describe()) + ".");
        }
    }

    static Mapper of(Context context, Value f, Dots more) {
        if (!(f instanceof Vector path)) return new Mapper(context, Lambdas.of(context, f, ".f"), more);
        Lst.Builder call = Lst.builder()
                .add("", Symbol.of("pluck"))
                .add("", Symbol.of("x"))
                .addAll(Lst.of(path.asList().data()))
                .add(".default", more.get(".default"));
        Lst formals = Lst.builder()
                .add("x", Symbol.MISSING)
                .add("...", Symbol.MISSING)
                .build();
        return new Mapper(context, new Closure(formals, Call.fromList(call.build()), context.base(), null), Dots.NONE);
    }

    @Builtin(
            name = "as_mapper",
            args = ".f, ...",
            help = "The function that a formula, a name or a position stands for.")
    static Value asMapper(Context context, Value f, Dots dots) {
        return of(context, f, dots).function;
    }

    /** The elements, each with the class of the whole, as dates need. */
    static Lst elements(Value x) {
        if (x instanceof Call call) return call.toList();
        if (!(x instanceof Vector vector)) throw new EpiError("`.x` must be a vector, not " + x.describe() + ".");
        if (vector instanceof Lst list) return Lst.of(list.data(), list.names());
        return !vector.isObject() || vector.dim() != null ? vector.asList() : Rows.elements(vector);
    }

    /** Which elements a predicate, or a logical vector, picks. */
    static int[] where(Context context, Lst x, Value test, Dots more) {
        if (test instanceof Lgl flags && flags.length() == x.length())
            return Positions.where(x.length(), flags::isTrue);
        Mapper predicate = of(context, test, more);
        return Positions.where(x.length(), i -> predicate.holds(x.get(i)));
    }

    /** Which elements names, positions or a function of the names pick. */
    static int[] at(Context context, Lst x, Value given) {
        Value at =
                Lambdas.isOne(given) ? context.invoke(Lambdas.of(context, given, ".at"), Str.labels(x.names())) : given;
        if (at.inherits("quosures"))
            return Selection.of(context, x, new Quosure(at, context.env())).positions();
        if (at instanceof Str names) return Positions.where(x.length(), i -> names.indexOf(x.name(i)) >= 0);
        return Arrays.stream(Subscripts.resolve(at, x.length(), null))
                .filter(i -> i >= 0 && i < x.length())
                .distinct()
                .sorted()
                .toArray();
    }
}
