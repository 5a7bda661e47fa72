package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.Lifecycle;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Calling a function on each element of one or several vectors. */
final class Maps {
    private Maps() {}

    /** Without the arguments that are about the form of the result. */
    private static Dots passed(Context context, Dots dots) {
        return dots.without(
                ".progress",
                context.name().endsWith("_vec") ? ".ptype" : context.name().matches(".*_dfr?") ? ".id" : ".progress");
    }

    @Builtin(
            name = {"map", "map_dbl", "map_int", "map_chr", "map_lgl", "map_vec", "map_df", "map_dfr", "map_dfc", "walk"
            },
            args = ".x, .f, ...",
            help =
                    "The results of a function on each element: as a list, as a vector of the type named, or bound into a data frame. walk gives its input back.")
    static Value map(Context context, Value x, Value f, Dots dots) {
        Mappers.Mapper mapper = Mappers.of(context, f, passed(context, dots));
        return shaped(context, Mappers.elements(x).map(mapper::call), x, dots);
    }

    @Builtin(
            name = {
                "imap",
                "imap_dbl",
                "imap_int",
                "imap_chr",
                "imap_lgl",
                "imap_vec",
                "imap_dfr",
                "imap_dfc",
                "iwalk",
                "imodify"
            },
            args = ".x, .f, ...",
            help = "As map, with each element's name or position as second argument.")
    static Value indexed(Context context, Value x, Value f, Dots dots) {
        Lst elements = Mappers.elements(x);
        return pairwise(
                context,
                x,
                Objects.requireNonNullElse(elements.namesVector(), Int.range(1, elements.length())),
                f,
                dots);
    }

    @Builtin(
            name = {
                "map2",
                "map2_dbl",
                "map2_int",
                "map2_chr",
                "map2_lgl",
                "map2_vec",
                "map2_df",
                "map2_dfr",
                "map2_dfc",
                "walk2",
                "modify2"
            },
            args = ".x, .y, .f, ...",
            help = "As map, along two vectors at once.")
    static Value pairwise(Context context, Value x, Value y, Value f, Dots dots) {
        Mappers.Mapper mapper = Mappers.of(context, f, passed(context, dots));
        return shaped(context, along(Lst.of(x, y), arguments -> mapper.call(arguments.data())), x, dots);
    }

    @Builtin(
            name = {
                "pmap",
                "pmap_dbl",
                "pmap_int",
                "pmap_chr",
                "pmap_lgl",
                "pmap_vec",
                "pmap_df",
                "pmap_dfr",
                "pmap_dfc",
                "pwalk"
            },
            args = ".l, .f, ...",
            help = "As map, along all the vectors of a list, or the rows of a data frame.")
    static Value parallel(Context context, Lst lists, Value f, Dots dots) {
        Mappers.Mapper mapper = Mappers.of(context, f, passed(context, dots));
        return shaped(context, along(lists, arguments -> mapper.call(Dots.fromList(arguments))), lists, dots);
    }

    private static Lst along(Lst given, java.util.function.Function<Lst, Value> call) {
        List<Lst> inputs = Items.map(given.data(), Mappers::elements);
        int size = Rows.commonSize(inputs);
        List<Vector> recycled =
                Items.map(inputs, input -> Rows.recycled(input, size, "Each of the vectors to map over"));
        return Lst.tabulate(
                        size,
                        i -> call.apply(
                                Lst.tabulate(inputs.size(), k -> recycled.get(k).element(i))
                                        .withNames(given.names())))
                .withNames(inputs.isEmpty() ? null : recycled.get(0).names());
    }

    /** The results in the form that the function's name asks for. */
    private static Value shaped(Context context, Lst results, Value input, Dots options) {
        String name = context.name();
        if (name.contains("walk")) return context.invisible(input);
        if (name.contains("modify")) return like(input, results);
        return switch (name.substring(name.indexOf('_') + 1)) {
            case "dbl" -> typed(context, results, Type.DOUBLE);
            case "int" -> typed(context, results, Type.INTEGER);
            case "lgl" -> typed(context, results, Type.LOGICAL);
            case "chr" -> typed(context, results, Type.CHARACTER);
            case "vec" -> simplified(results, Null.or(options.get(".ptype")).asVector());
            case "df", "dfr" -> context.invoke("bind_rows", Dots.of(results).and(".id", options.get(".id")));
            case "dfc" -> context.invoke("bind_cols", results);
            default -> results;
        };
    }

    private static Vector single(Lst results, int i) {
        if (Rows.isColumn(results.get(i)) && results.get(i).asVector().nrow() == 1)
            return results.get(i).asVector();
        throw new EpiError(
                "Result must be length 1, not " + results.get(i).length() + ".\nThis is the result for element "
                        + (i + 1) + (results.name(i).isEmpty() ? "" : ", " + results.name(i)));
    }

    static Vector typed(Context context, Lst results, Type type) {
        List<Vector> pieces = new ArrayList<>(List.of(type.missing(0)));
        for (int i = 0; i < results.length(); i++) {
            Vector one = single(results, i).bare();
            if (type == Type.CHARACTER
                    && !(one instanceof Str || one instanceof Lst || CommonType.isUnspecified(one))) {
                Lifecycle.deprecated(
                        context,
                        "Automatic coercion from " + one.typeName() + " to character",
                        "purrr 1.0.0",
                        "Call as.character() in the function");
                one = one instanceof Dbl number && !number.isNa(0)
                        ? Str.of(Digits.fixed(number.get(0), 6))
                        : one.as(type);
            }
            pieces.add(CommonType.cast(one, type.missing(0), "the result for element " + (i + 1)));
        }
        return Combining.concat(pieces).withNames(results.names());
    }

    static Vector simplified(Lst results, Vector type) {
        List<Vector> pieces = Positions.each(
                results.length(),
                i -> type.isNull()
                        ? single(results, i)
                        : CommonType.cast(single(results, i), type, "element " + (i + 1)));
        Vector all = pieces.isEmpty() ? type : CommonType.combined(pieces, i -> "element " + (i + 1));
        return all.isFrame() || all.isNull() ? all : all.withNames(results.names());
    }

    /** The results in the type, and with the attributes, of the input. */
    private static Value like(Value input, Lst results) {
        if (input.isFrame())
            return results.map(column ->
                            Rows.recycled(column.asVector(), input.asVector().nrow(), "Each column"))
                    .withAttributes(input.attributes());
        return (input instanceof Lst || input.isNull() ? results : simplified(results, input.asVector()))
                .withAttributes(input.attributes());
    }

    @Builtin(name = "modify", args = ".x, .f, ...", help = "As map, giving the same kind of object.")
    static Value modify(Context context, Value x, Value f, Dots dots) {
        return map(context, x, f, dots);
    }

    /** The chosen positions are in increasing order. */
    private static Value partly(
            Context context, Value x, int[] chosen, Mappers.Mapper mapper, Mappers.@Nullable Mapper otherwise) {
        Lst elements = Mappers.elements(x);
        Lst results = Lst.along(
                elements,
                i -> Arrays.binarySearch(chosen, i) >= 0
                        ? mapper.call(elements.get(i))
                        : otherwise == null ? elements.get(i) : otherwise.call(elements.get(i)));
        return context.name().startsWith("modify") ? like(x, results) : results;
    }

    @Builtin(
            name = {"map_if", "modify_if"},
            args = ".x, .p, .f, ..., .else = NULL",
            help = "Calls a function on the elements that pass a test, and leaves the others.")
    static Value conditional(Context context, Value x, Value test, Value f, Dots dots, @Nullable Value otherwise) {
        return partly(
                context,
                x,
                Mappers.where(context, Mappers.elements(x), test, Dots.NONE),
                Mappers.of(context, f, dots),
                otherwise == null ? null : Mappers.of(context, otherwise, dots));
    }

    @Builtin(
            name = {"map_at", "modify_at"},
            args = ".x, .at, .f, ..., ~.progress",
            help = "Calls a function on the elements of these names or positions, and leaves the others.")
    static Value positional(Context context, Value x, Value at, Value f, Dots dots) {
        return partly(context, x, Mappers.at(context, Mappers.elements(x), at), Mappers.of(context, f, dots), null);
    }

    @Builtin(
            name = {"map_depth", "modify_depth"},
            args = ".x, .depth, .f, ..., !.ragged, !.is_node = NULL",
            help = "Calls a function on the elements so many levels down.")
    static Value deep(Context context, Value x, int depth, Value f, Dots dots) {
        if (depth < 0) throw new EpiError(context.name() + "() in epi does not support a negative '.depth'");
        if (depth == 0) return Mappers.of(context, f, dots).call(x);
        if (depth > 1 && !(x instanceof Lst)) throw new EpiError("List not deep enough");
        Lst results = Mappers.elements(x).map(element -> deep(context, element, depth - 1, f, dots));
        return context.name().startsWith("modify") ? like(x, results) : results;
    }
}
