package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.dplyr.Stacks;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.NameRepair;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reaching into lists, and changing their shape. */
final class Lists {
    private Lists() {}

    /** What a path of names, positions and functions leads to, or null. */
    private static @Nullable Value reached(Context context, Value start, Lst path) {
        Value x = start;
        for (Value step : path.data()) {
            if (step instanceof Function accessor) {
                x = context.invoke(accessor, x);
            } else if (!step.isAtomic() || step.length() != 1) {
                throw new EpiError("Each index must be a single name or number, not " + Deparser.brief(step) + ".");
            } else if (x instanceof Env env) {
                x = Null.or(env.get(context.strings(step)[0]));
            } else {
                Lst elements = x instanceof Vector || x instanceof Call ? Mappers.elements(x) : Lst.EMPTY;
                long number = step instanceof Str name ? elements.indexOf(name.text(0)) + 1L : step.ints()[0];
                long at = number < 0 ? elements.length() + number : number - 1;
                if (at < 0 || at >= elements.length()) return null;
                x = elements.get((int) at);
            }
        }
        return x;
    }

    @Builtin(
            name = {"pluck", "chuck", "pluck_exists"},
            args = ".x, ..., .default = NULL",
            help =
                    "The element that names and positions lead to. If there is none, pluck gives the default and chuck an error.")
    static Value pluck(Context context, Value x, Dots dots, Value fallback) {
        Lst path = DynamicDots.values(context, dots);
        Value found = reached(context, x, path);
        if (context.name().equals("pluck_exists")) return Lgl.of(found != null && !found.isNull());
        if (found != null && !found.isNull()) return found;
        if (context.name().equals("chuck")) throw new EpiError("Can't find the element " + Deparser.brief(path) + ".");
        return fallback;
    }

    @Builtin(name = "pluck<-", args = ".x, ..., value", help = "Replaces the element that names and positions lead to.")
    static Value pluckInto(Context context, Value x, Dots dots, Value value) {
        return assign(context, x, DynamicDots.values(context, dots), value);
    }

    @Builtin(
            name = "assign_in",
            args = "x, where, value",
            help = "A copy with the element that a path leads to replaced.")
    static Value assign(Context context, Value x, Vector where, Value value) {
        Lst path = where.asList();
        if (path.length() == 0) throw new EpiError("`where` must contain at least one element.");
        Value inner = path.length() == 1
                ? value
                : assign(
                        context,
                        Null.or(reached(context, x, Lst.of(path.get(0)))),
                        path.slice(1, path.length()),
                        value);
        return context.invoke(
                "[[<-", Dots.of(x.isNull() ? Lst.EMPTY : x, path.get(0)).and("value", inner));
    }

    @Builtin(
            name = "modify_in",
            args = ".x, .where, .f, ...",
            help = "A copy with a function applied to the element that a path leads to.")
    static Value modify(Context context, Value x, Vector where, Value f, Dots dots) {
        return assign(
                context, x, where, Mappers.of(context, f, dots).call(Null.or(reached(context, x, where.asList()))));
    }

    private static void requireFrames(Lst x) {
        for (int i = 0; i < x.length(); i++) {
            if (!x.get(i).isFrame() && !x.get(i).isNull())
                throw new EpiError("Each element of `x` must be either a data frame or `NULL`.\nElement " + (i + 1)
                        + " is " + x.get(i).describe());
        }
    }

    @Builtin(name = "list_rbind", args = "x, !..., names_to, !ptype = NULL", help = "Stacks a list of data frames.")
    static Value stack(Context context, Lst x, @Nullable String namesTo) {
        requireFrames(x);
        Lst result = Stacks.rows(context, x, namesTo);
        if (result.length() == 0) return Frames.of(Lst.EMPTY);
        if (namesTo == null) return result;
        int[] owners = Positions.repeated(x.length(), i -> x.get(i).asVector().nrow());
        return result.with(
                0, x.names() == null ? Int.fromPositions(owners) : Str.tabulate(owners.length, k -> x.name(owners[k])));
    }

    @Builtin(
            name = "list_cbind",
            args = "x, !..., name_repair = c(\"unique\", \"universal\", \"check_unique\"), !size = NULL",
            help = "Puts a list of data frames side by side; one that has a name becomes a column.")
    static Value beside(Context context, Lst x, Value repair) {
        requireFrames(x);
        return Stacks.columns(
                context,
                Lst.tabulate(
                        x.length(),
                        i -> x.name(i).isEmpty() || x.get(i).isNull()
                                ? x.get(i)
                                : Grouped.of(context, x.get(i))
                                        .plain(
                                                Lst.builder()
                                                        .add(x.name(i), x.get(i))
                                                        .build(),
                                                x.get(i).asVector().nrow())),
                repair);
    }

    @Builtin(name = "list_c", args = "x, !..., ptype = NULL", help = "Joins a list of vectors of a common type.")
    static Value join(Lst x, Vector type) {
        Vector all = CommonType.combined(Rows.columnsOf(x), i -> "`x[[" + (i + 1) + "]]`");
        return type.isNull() ? all : CommonType.cast(all, type, "`x`");
    }

    /** As a vector if asked to; for NA, if it can be. */
    static Value simplifiedIf(Lst x, Value simplify, Vector type) {
        if (simplify instanceof Lgl flag && flag.get(0) == 0) return x;
        try {
            return x.length() == 0 ? x : Maps.simplified(x, type);
        } catch (EpiError unfit) {
            if (simplify.asVector().isNa(0) && type.isNull()) return x;
            throw unfit;
        }
    }

    @Builtin(
            name = "list_simplify",
            args = "x, !..., strict = TRUE, ptype = NULL",
            help = "A list of single values as a vector.")
    static Value simplify(Lst x, boolean strict, Vector type) {
        return simplifiedIf(x, strict ? Lgl.TRUE : Lgl.NA, type);
    }

    @Builtin(
            name = "list_flatten",
            args = "x, !..., name_spec = \"{outer}_{inner}\", name_repair = \"minimal\"",
            help = "Removes one level of lists within a list.")
    static Value flattenLists(Context context, Lst x, String spec, Value repair) {
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < x.length(); i++) {
            Lst inner =
                    x.get(i) instanceof Lst list && !list.isFrame() && Rows.isColumn(list) ? list : Lst.of(x.get(i));
            for (int k = 0; k < inner.length(); k++) {
                String own = inner.name(k).isEmpty()
                                && inner.length() > 1
                                && !x.name(i).isEmpty()
                        ? Integer.toString(k + 1)
                        : inner.name(k);
                all.add(
                        own.isEmpty() || x.name(i).isEmpty()
                                ? x.name(i) + own
                                : spec.replace("{outer}", x.name(i)).replace("{inner}", own),
                        inner.get(k));
            }
        }
        Lst flat = all.build();
        return flat.names() == null
                ? flat
                : flat.withNames(NameRepair.of(context, Objects.requireNonNull(flat.names()), repair));
    }

    @Builtin(
            name = {"flatten", "flatten_dbl", "flatten_int", "flatten_chr", "flatten_lgl"},
            args = ".x",
            help = "Removes one level of a list. Superseded by list_flatten and list_c.")
    static Value flatten(Context context, Lst x) {
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < x.length(); i++) {
            Lst inner = x.get(i).asList();
            all.addAll(
                    inner.length() == 1
                                    && inner.names() == null
                                    && context.name().equals("flatten")
                            ? inner.withNames(x.name(i))
                            : inner);
        }
        Type type = Map.of(
                        "flatten_dbl",
                        Type.DOUBLE,
                        "flatten_int",
                        Type.INTEGER,
                        "flatten_chr",
                        Type.CHARACTER,
                        "flatten_lgl",
                        Type.LOGICAL)
                .get(context.name());
        return type == null ? all.build() : Maps.typed(context, all.build(), type);
    }

    @Builtin(name = "transpose", args = ".l, .names = NULL", help = "Turns a list of lists inside out.")
    static Lst transpose(Context context, Lst lists, String @Nullable [] given) {
        if (lists.length() == 0) return Lst.EMPTY;
        String[] names = given != null ? given : lists.get(0).asVector().names();
        return Lst.tabulate(
                        names != null ? names.length : lists.get(0).length(),
                        k -> Lst.of(lists.data(), lists.names())
                                .map(inner -> Null.or(reached(
                                        context,
                                        inner,
                                        Lst.of(
                                                names != null
                                                                && inner.asVector()
                                                                                .names()
                                                                        != null
                                                        ? Str.of(names[k])
                                                        : Int.of(k + 1))))))
                .withNames(names);
    }

    @Builtin(
            name = "list_transpose",
            args = "x, !..., template = NULL, simplify = NA, ptype = NULL, default = NULL",
            help = "Turns a list of lists inside out, giving vectors where it can.")
    static Value transposeAndSimplify(
            Context context, Lst x, String @Nullable [] template, Value simplify, Vector type, Value fallback) {
        if (Stream.of(simplify, type, fallback).anyMatch(option -> option instanceof Lst)) {
            throw new EpiError("list_transpose() in epi does not support a list for 'simplify', 'ptype' or 'default'");
        }
        String[] names = template != null
                ? template
                : Stream.of(x.data())
                        .flatMap(inner -> Grouped.namesOf(inner.asList()).stream())
                        .filter(name -> !name.isEmpty())
                        .distinct()
                        .toArray(String[]::new);
        return transpose(context, x, names.length == 0 ? null : names)
                .map(inner ->
                        simplifiedIf(((Lst) inner).map(value -> value.isNull() ? fallback : value), simplify, type));
    }

    @Builtin(
            name = {"list_assign", "list_modify"},
            args = ".x, ..., !.is_node = NULL",
            help = "A list with elements replaced or added; list_modify goes into lists within it.")
    static Lst assignAll(Context context, Lst x, Dots dots) {
        Lst changes = DynamicDots.values(context, dots);
        Lst result = x;
        for (int k = 0; k < changes.length(); k++) {
            int at = changes.name(k).isEmpty() ? k : result.indexOf(changes.name(k));
            Value value = changes.get(k);
            if (at < 0 || at >= result.length()) {
                result =
                        Lst.builder().addAll(result).add(changes.name(k), value).build();
            } else {
                result = result.with(
                        at,
                        context.name().equals("list_modify")
                                        && result.get(at) instanceof Lst old
                                        && value instanceof Lst inner
                                        && !inner.isObject()
                                ? assignAll(context, old, Dots.fromList(inner))
                                : value);
            }
        }
        return result;
    }
}
