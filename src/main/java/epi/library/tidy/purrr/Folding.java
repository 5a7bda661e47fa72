package epi.library.tidy.purrr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.tidy.dplyr.Grouped;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Combining the elements of a vector one after another, and finding those that pass a test. */
final class Folding {
    private Folding() {}

    /** Each result on the way, in the order of the elements. */
    private static List<Value> steps(
            Lst x, @Nullable Value start, boolean backward, BiFunction<Value, Integer, Value> combine) {
        List<Value> results = new ArrayList<>(start == null ? List.of() : List.of(start));
        for (int k = 0; k < x.length(); k++) {
            int i = backward ? x.length() - 1 - k : k;
            results.add(results.isEmpty() ? x.get(i) : combine.apply(results.get(results.size() - 1), i));
        }
        if (backward) Collections.reverse(results);
        return results;
    }

    private static Value finished(
            Context context, List<Value> steps, Lst x, boolean backward, Value simplify, Vector type) {
        if (context.name().startsWith("reduce")) {
            if (steps.isEmpty()) throw new EpiError("Must supply `.init` when `.x` is empty.");
            return steps.get(backward ? 0 : steps.size() - 1);
        }
        Lst results = Lst.of(steps);
        if (x.names() != null) {
            List<String> names = new ArrayList<>(Grouped.namesOf(x));
            if (steps.size() > x.length()) names.add(backward ? names.size() : 0, ".init");
            results = results.withNames(names.toArray(new String[0]));
        }
        return Lists.simplifiedIf(results, simplify, type);
    }

    @Builtin(
            name = {"reduce", "accumulate"},
            args = ".x, .f, ..., .init, .dir = c(\"forward\", \"backward\"), .simplify = NA, .ptype = NULL",
            help = "Combines the elements two at a time, giving the last result or each on the way.")
    static Value reduce(
            Context context,
            Value given,
            Value f,
            Dots dots,
            @Nullable @KeepsNull Value start,
            String direction,
            Value simplify,
            Vector type) {
        Lst x = Mappers.elements(given);
        Mappers.Mapper mapper = Mappers.of(context, f, dots);
        boolean backward = direction.equals("backward");
        return finished(
                context,
                steps(
                        x,
                        start,
                        backward,
                        (sofar, i) -> mapper.call(backward ? Dots.of(x.get(i), sofar) : Dots.of(sofar, x.get(i)))),
                x,
                backward,
                simplify,
                type);
    }

    @Builtin(
            name = {"reduce2", "accumulate2"},
            args = ".x, .y, .f, ..., .init, .simplify = NA, .ptype = NULL",
            help = "As reduce, with a third argument from another vector.")
    static Value reduceWith(
            Context context,
            Value given,
            Value other,
            Value f,
            Dots dots,
            @Nullable @KeepsNull Value start,
            Value simplify,
            Vector type) {
        Lst x = Mappers.elements(given);
        Lst y = Mappers.elements(other);
        int skipped = start == null ? 1 : 0;
        if (y.length() != x.length() - skipped)
            throw new EpiError("`.y` must have length " + (x.length() - skipped) + ", not " + y.length() + ".");
        Mappers.Mapper mapper = Mappers.of(context, f, dots);
        return finished(
                context,
                steps(x, start, false, (sofar, i) -> mapper.call(Dots.of(sofar, x.get(i), y.get(i - skipped)))),
                x,
                false,
                simplify,
                type);
    }

    private static Value picked(Context context, Value x, int[] positions, boolean keep) {
        return context.invoke("[", x, Int.fromPositions(keep ? positions : Positions.except(x.length(), positions)));
    }

    @Builtin(
            name = {"keep", "discard"},
            args = ".x, .p, ...",
            help = "The elements that pass a test, or those that fail it.")
    static Value keep(Context context, Value x, Value test, Dots dots) {
        return picked(
                context,
                x,
                Mappers.where(context, Mappers.elements(x), test, dots),
                context.name().equals("keep"));
    }

    @Builtin(
            name = {"keep_at", "discard_at"},
            args = "x, at",
            help = "The elements of these names or positions, or the others.")
    static Value keepAt(Context context, Value x, Value at) {
        return picked(
                context,
                x,
                Mappers.at(context, Mappers.elements(x), at),
                context.name().equals("keep_at"));
    }

    @Builtin(
            name = "compact",
            args = ".x, .p",
            help = "Without the elements that are empty, or for which a function's result is.")
    static Value compact(Context context, Value x, @Nullable Value f) {
        Lst elements = Mappers.elements(x);
        Lst judged = f == null ? elements : elements.map(Mappers.of(context, f, Dots.NONE)::call);
        return picked(
                context, x, Positions.where(judged.length(), i -> judged.get(i).length() > 0), true);
    }

    @Builtin(
            name = {"every", "some", "none"},
            args = ".x, .p, ...",
            help = "Whether all, any or none of the elements pass a test.")
    static Value quantified(Context context, Value x, Value test, Dots dots) {
        Mappers.Mapper predicate = Mappers.of(context, test, dots);
        int decisive = context.name().equals("every") ? 0 : 1;
        boolean unknown = false;
        for (Value element : Mappers.elements(x).data()) {
            if (!(predicate.call(element) instanceof Lgl flag) || flag.length() != 1)
                throw new EpiError("`.p()` must return a single `TRUE`, `FALSE` or `NA`.");
            if (flag.get(0) == decisive) return Lgl.of(context.name().equals("some"));
            unknown |= flag.isNa(0);
        }
        return unknown ? Lgl.NA : Lgl.of(!context.name().equals("some"));
    }

    @Builtin(
            name = {"detect", "detect_index"},
            args = ".x, .f, ..., .dir = c(\"forward\", \"backward\"), .default = NULL",
            help = "The first element that passes a test, or its position.")
    static Value detect(Context context, Value given, Value test, Dots dots, String direction, Value fallback) {
        Lst x = Mappers.elements(given);
        Mappers.Mapper predicate = Mappers.of(context, test, dots);
        int at = IntStream.range(0, x.length())
                .map(k -> direction.equals("forward") ? k : x.length() - 1 - k)
                .filter(i -> predicate.holds(x.get(i)))
                .findFirst()
                .orElse(-1);
        return context.name().equals("detect_index") ? Int.of(at + 1) : at < 0 ? fallback : x.get(at);
    }

    @Builtin(
            name = {"head_while", "tail_while"},
            args = ".x, .p, ...",
            help = "The first, or last, elements for as long as they pass a test.")
    static Value run(Context context, Value given, Value test, Dots dots) {
        Lst x = Mappers.elements(given);
        Mappers.Mapper predicate = Mappers.of(context, test, dots);
        boolean head = context.name().equals("head_while");
        int count = 0;
        while (count < x.length() && predicate.holds(x.get(head ? count : x.length() - 1 - count))) count++;
        return picked(
                context,
                given,
                head ? Positions.range(0, count) : Positions.range(x.length() - count, x.length()),
                true);
    }

    @Builtin(name = "has_element", args = ".x, .y", help = "Whether a list holds this value.")
    static boolean contains(Value x, Value y) {
        return Items.any(Mappers.elements(x).data(), element -> Equality.identical(element, y));
    }
}
