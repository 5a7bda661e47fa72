package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calling a function on each element. */
public final class Applying {
    private static final Value ELEMENT = Call.of("[[", Symbol.of("X"), Symbol.of("i"));

    private Applying() {}

    private static Lst elements(Context context, Value x) {
        return x.isObject() ? context.invoke("as.list", x).asList() : Types.asList(context, x);
    }

    @Builtin(name = "lapply", args = "X, FUN, ...", help = "A list of the results of a function on each element.")
    public static Lst lapply(Context context, Value x, Function fun, Dots dots) {
        Vector items = x.isAtomic() && !x.isObject() ? x.asVector() : elements(context, x);
        return Lst.tabulate(
                        items.length(),
                        i -> context.invoke(
                                fun,
                                Dots.of(context.labelled(ELEMENT, items.element(i)))
                                        .and(dots)))
                .withAttr("names", items.namesVector());
    }

    private static Lst named(Lst results, Value x, boolean useNames) {
        return useNames && results.names() == null && x instanceof Str text ? results.withNames(text.data()) : results;
    }

    @Builtin(
            name = "sapply",
            args = "X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE",
            help = "The results of a function on each element, as a vector or matrix if they fit one.")
    static Value sapply(Context context, Value x, Function fun, Dots dots, Vector simplify, boolean useNames) {
        return simplified(named(lapply(context, x, fun, dots), x, useNames), simplify);
    }

    private static Value simplified(Lst results, Vector simplify) {
        return simplify instanceof Str
                ? simplify(results, true)
                : simplify.logicals()[0] == 1 ? simplify(results, false) : results;
    }

    @Builtin(
            name = "simplify2array",
            args = "x, higher = TRUE",
            help = "A list of results of equal length as a vector, matrix or array.")
    public static Vector simplify(Lst results, boolean higher) {
        int n = results.length();
        if (n == 0) return results;
        Value first = results.get(0);
        int size = first.length();
        if (size == 0 || Items.any(results.data(), result -> result.length() != size)) return results;
        if (size == 1) return Joining.unlist(results, false, true).asVector();
        Vector all = Joining.unlist(results, false, false).asVector();
        if (all.length() != n * (long) size) return results;
        Vector cells = all.isFactor() ? Str.of(all.strings()) : all;
        int[] dim = first.dim();
        if (!higher || dim == null)
            return cells.asMatrix(size, n, first.asVector().names(), results.names());
        Lst inner = first.attr("dimnames") instanceof Lst labels ? labels : (Lst) Type.LIST.missing(dim.length);
        boolean labelled = first.attr("dimnames") != null || results.names() != null;
        return cells.withDim(Positions.concat(dim, n))
                .withAttr(
                        "dimnames",
                        labelled
                                ? Lst.builder()
                                        .addAll(inner)
                                        .add("", results.namesVector())
                                        .build()
                                : null);
    }

    @Builtin(
            name = "vapply",
            args = "X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE",
            help = "As sapply, but each result must be like a template.")
    static Value vapply(Context context, Value x, Function fun, Vector template, Dots dots, boolean useNames) {
        Lst results = named(lapply(context, x, fun, dots), x, useNames);
        for (int i = 0; i < results.length(); i++) {
            Vector result = results.get(i).asVector();
            String which = ",\n but FUN(X[[" + (i + 1) + "]]) result is ";
            if (result.length() != template.length()) {
                throw new EpiError("values must be length " + template.length() + which + "length " + result.length());
            }
            if (result.type() != template.type()
                    && (result.type().compareTo(template.type()) > 0
                            || template.type().compareTo(Type.DOUBLE) > 0)) {
                throw new EpiError("values must be type '" + template.typeName() + "'" + which + "type '"
                        + result.typeName() + "'");
            }
        }
        Vector all = Combining.flatten(results, false, false).as(template.type());
        String[] names = useNames ? results.names() : null;
        if (template.length() == 1) return all.withNames(names);
        if (template.dim() != null) return simplify(results.withNames(names), true);
        return all.asMatrix(
                template.length(),
                results.length(),
                !useNames
                        ? null
                        : template.names() != null || results.length() == 0
                                ? template.names()
                                : results.get(0).asVector().names(),
                names);
    }

    @Builtin(
            name = "mapply",
            args = "FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE",
            help = "The results of a function on the first elements of several vectors, then the second, and so on.")
    static Value mapply(Context context, Function fun, Dots dots, Lst moreArgs, Vector simplify, boolean useNames) {
        List<Lst> lists = Items.map(dots.values(), x -> elements(context, x));
        int n = Items.any(lists, list -> list.length() == 0) ? 0 : Items.most(lists, Lst::length, 0);
        if (n > 0 && Items.any(lists, list -> n % list.length() != 0)) {
            context.warn("longer argument not a multiple of length of shorter");
        }
        Lst results = Lst.tabulate(
                n,
                i -> context.invoke(
                        fun,
                        new Dots(Items.values(lists, list -> list.get(i % list.length())), dots.names())
                                .and(Dots.fromList(moreArgs))));
        String[] names = !useNames || n == 0
                ? null
                : named(lists.get(0), dots.get(0), true).names();
        return simplified(results.withNames(names == null ? null : Arrays.copyOf(names, n)), simplify);
    }

    @Builtin(name = "Map", args = "f, ...", help = "As mapply, but always a list.")
    static Value map(Context context, Function f, Dots dots) {
        return context.invoke("mapply", Dots.NONE.and("FUN", f).and(dots).and("SIMPLIFY", false));
    }

    @Builtin(
            name = "rapply",
            args = "object, f, classes = \"ANY\", deflt = NULL, how = c(\"unlist\", \"replace\", \"list\"), ...",
            help = "Applies a function throughout a nested list.")
    static Value rapply(Context context, Lst object, Function f, Str classes, Value otherwise, String how, Dots dots) {
        Lst results = object.map(x -> {
            if (x instanceof Lst || (x.isNull() && !how.equals("replace"))) {
                return rapply(context, x.asList(), f, classes, otherwise, how.equals("unlist") ? "list" : how, dots);
            }
            if (classes.indexOf("ANY") >= 0 || Items.any(classes.data(), Arrays.asList(x.classes())::contains)) {
                return context.invoke(f, Dots.of(x).and(dots));
            }
            if (how.equals("replace")) return x;
            return otherwise;
        });
        return how.equals("replace")
                ? results
                : how.equals("list") ? Lst.of(results.data(), results.names()) : Joining.unlist(results, true, true);
    }

    @Builtin(
            name = "replicate",
            args = "n, expr, simplify = \"array\"",
            help = "The results of evaluating an expression n times, as in a simulation.")
    static Value replicate(Context context, int n, Lazy expr, Vector simplify) {
        return simplified(
                Lst.tabulate(Positions.size(n), i -> context.evalInFrame(expr.expr(), new Env(expr.env()))), simplify);
    }

    @Builtin(
            name = "Reduce",
            args = "f, x, init, right = FALSE, accumulate = FALSE, simplify = TRUE",
            help = "Combines the elements one by one with a function of two arguments.")
    static Value reduce(
            Context context,
            Function f,
            Value x,
            @KeepsNull @Nullable Value init,
            boolean right,
            boolean accumulate,
            boolean simplify) {
        List<Value> items = new ArrayList<>(Arrays.asList(elements(context, x).data()));
        if (right) Collections.reverse(items);
        if (init != null) items.add(0, init);
        for (int i = 1; i < items.size(); i++) {
            Value sofar = context.labelled(Symbol.of("init"), items.get(i - 1));
            items.set(i, right ? context.invoke(f, items.get(i), sofar) : context.invoke(f, sofar, items.get(i)));
            if (!accumulate) items.set(i - 1, Null.VALUE);
        }
        if (!accumulate) return items.isEmpty() ? Null.VALUE : items.get(items.size() - 1);
        if (right) Collections.reverse(items);
        return simplify && !items.isEmpty() && Items.all(items, item -> item.length() == 1)
                ? simplify(Lst.of(items), false)
                : Lst.of(items);
    }

    @Builtin(name = "Filter", args = "f, x", help = "The elements for which a function gives TRUE.")
    static Value filter(Context context, Function f, Vector x) {
        int[] flags =
                Combining.flatten(lapply(context, x, f, Dots.NONE), true, false).logicals();
        return Joining.take(context, x, Positions.where(flags.length, i -> flags[i] == 1));
    }

    @Builtin(
            name = {"Position", "Find"},
            args = "f, x, right = FALSE, nomatch",
            help = "The position of, or the element that is, the first for which a function gives TRUE.")
    static Value find(Context context, Function f, Value x, boolean right, @KeepsNull @Nullable Value nomatch) {
        Lst items = elements(context, x);
        boolean position = context.name().equals("Position");
        for (int k = 0; k < items.length(); k++) {
            int i = right ? items.length() - 1 - k : k;
            if (context.invoke(f, items.get(i)) instanceof Vector answer
                    && answer.length() == 1
                    && answer.logicals()[0] == 1) {
                return position ? Int.of(i + 1) : items.get(i);
            }
        }
        return nomatch != null ? nomatch : position ? Int.of(Na.INT) : Null.VALUE;
    }
}
