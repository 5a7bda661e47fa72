package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.Lifecycle;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What purrr has retired, and course notes still use. */
final class FormerVerbs {
    private FormerVerbs() {}

    private static void retired(Context context, String instead) {
        Lifecycle.deprecated(context, "`" + context.name() + "()`", "purrr 1.0.0", "Use " + instead);
    }

    @Builtin(
            name = "rerun",
            args = ".n, ...",
            help = "A list of the results of evaluating an expression several times.")
    static Value rerun(Context context, int times, Dots expressions) {
        retired(context, "map()");
        if (times < 0) throw new EpiError("`.n` must not be negative");
        return Lst.tabulate(times, i -> {
            Lst results = Lst.tabulate(expressions.size(), k -> context.eval(expressions.expr(k), context.env()))
                    .withNames(expressions.names());
            return results.length() == 1 && results.name(0).isEmpty() ? results.get(0) : results;
        });
    }

    @Builtin(name = "rbernoulli", args = "n, p = 0.5", help = "Random TRUE or FALSE.")
    static Value bernoulli(Context context, Vector n, Vector p) {
        retired(context, "rbinom()");
        return context.invoke(">", context.invoke("runif", n), context.invoke("-", Dbl.of(1), p));
    }

    @Builtin(name = "rdunif", args = "n, b, a = 1", help = "Random whole numbers from a to b.")
    static Value uniform(Context context, Vector n, double b, double a) {
        retired(context, "sample()");
        return context.invoke(
                "+",
                context.invoke("sample.int", Dbl.of(Math.abs(b - a) + 1), n, Lgl.TRUE),
                Dbl.of(Math.min(a, b) - 1));
    }

    @Builtin(
            name = {"cross", "cross_df"},
            args = ".l, !.filter = NULL",
            help = "Every combination of one element from each vector, as lists or as a tibble.")
    static Value cross(Context context, Lst parts) {
        retired(context, "expand_grid()");
        List<Lst> each = Items.map(parts.data(), Mappers::elements);
        Lst all = Lst.tabulate(each.isEmpty() ? 0 : Positions.product(Items.ints(each, Lst::length)), combination -> {
            Lst.Builder row = Lst.builder();
            for (int j = 0, rest = combination;
                    j < each.size();
                    rest /= each.get(j++).length())
                row.add(parts.name(j), each.get(j).get(rest % each.get(j).length()));
            return row.build();
        });
        return context.name().equals("cross_df") ? context.invoke("dplyr::bind_rows", all) : all;
    }

    @Builtin(
            name = "cross2",
            args = ".x, .y, !.filter = NULL",
            help = "Every pair of an element of one vector and one of another.")
    static Value pairs(Context context, Vector x, Vector y) {
        return cross(context, Lst.of(x, y));
    }

    @Builtin(name = "as_vector", args = ".x, !.type = NULL", help = "A list of vectors of one type, end to end.")
    static Value asVector(Context context, Vector x) {
        if (x instanceof Lst list
                && (Stream.of(list.data())
                                        .map(Value::typeName)
                                        .map(type -> type.equals("integer") ? "double" : type)
                                        .distinct()
                                        .count()
                                > 1
                        || !Items.all(list.data(), Value::isAtomic)))
            throw new EpiError("Can't coerce `.x` to a vector.");
        return context.invoke("unlist", x);
    }

    @Builtin(
            name = {"flatten_df", "flatten_dfr"},
            args = ".x, .id = NULL",
            help = "The rows or frames in a list of lists, stacked.")
    static Value stacked(Context context, Lst x, @Nullable String id) {
        return context.invoke(
                "dplyr::bind_rows",
                Dots.of(context.invoke("purrr::flatten", x)).and(".id", id == null ? Null.VALUE : Str.of(id)));
    }
}
