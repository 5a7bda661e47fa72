package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Assigning;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Joining, flattening and reversing vectors and lists. */
public final class Joining {
    private Joining() {}

    @Builtin(
            name = "c",
            args = "..., recursive = FALSE, use.names = TRUE",
            generic = true,
            help = "Joins values into one vector, of the widest of their types.")
    static Value combine(Dots dots, boolean recursive, boolean useNames) {
        return Combining.flatten(dots.toList(), recursive, useNames);
    }

    @Builtin(name = "c.factor", args = "..., recursive = TRUE", help = "Joins factors, with the levels of them all.")
    public static Value combineFactors(Dots dots, boolean recursive) {
        Value joined = unlist(dots.toList(), recursive, true);
        Value first = dots.get(0);
        boolean ordered = Items.all(
                dots.values(), x -> x.inherits("ordered") && Arrays.equals(Factors.levels(x), Factors.levels(first)));
        return ordered ? joined.withAttr("class", first.attr("class")) : joined;
    }

    @Builtin(
            name = {"list", "pairlist"},
            args = "...",
            help = "A list of values of any kinds.")
    static Value list(Context context, Dots dots) {
        return dots.size() == 0 && context.name().equals("pairlist") ? Null.VALUE : dots.toList();
    }

    @Builtin(
            name = "unlist",
            args = "x, recursive = TRUE, use.names = TRUE",
            generic = true,
            help = "The elements of a list joined into one vector.")
    public static Value unlist(Value x, boolean recursive, boolean useNames) {
        if (!(x instanceof Lst list)) return x;
        Vector flat = Combining.flatten(list, recursive, useNames);
        Set<String> levels = new LinkedHashSet<>();
        if (!(flat instanceof Int) || !collectLevels(list, levels)) return flat;
        String[] all = levels.toArray(new String[0]);
        return Factors.of(Combining.flatten(recoded(list, all), true, false).ints(), all)
                .withAttr("names", flat.namesVector());
    }

    /** Whether everything in the list is a factor. */
    private static boolean collectLevels(Lst list, Set<String> levels) {
        for (Value element : list.data()) {
            levels.addAll(Arrays.asList(Factors.levels(element)));
            if (element instanceof Lst inner ? !collectLevels(inner, levels) : !element.isFactor()) return false;
        }
        return true;
    }

    private static Lst recoded(Lst list, String[] levels) {
        return list.map(element ->
                element instanceof Lst inner ? recoded(inner, levels) : Factors.withLevels(element.asVector(), levels));
    }

    /** {@code x[positions]}, through the method of its class if it has one. */
    public static Vector take(Context context, Vector x, int[] positions) {
        return x.isObject() || x.dim() != null
                ? context.invoke("[", x, Int.fromPositions(positions)).asVector()
                : Indexing.named(x, positions);
    }

    @Builtin(
            name = "append",
            args = "x, values, after",
            help = "A vector with values put in, at the end unless told where.")
    static Value append(Context context, Vector x, Value values, @Nullable Integer after) {
        if (after == null || after >= x.length()) return context.invoke("c", x, values);
        return after == 0
                ? context.invoke("c", values, x)
                : context.invoke(
                        "c",
                        take(context, x, Positions.range(0, after)),
                        values,
                        take(context, x, Positions.range(after, x.length())));
    }

    @Builtin(name = "rev", args = "x", generic = true, help = "The elements in reverse order.")
    static Value reverse(Context context, Vector x) {
        return take(context, x, Positions.of(x.length(), i -> x.length() - 1 - i));
    }

    @Builtin(name = "replace", args = "x, list, values", help = "A copy of a vector with some elements replaced.")
    public static Value replace(Context context, Value x, Value list, Value values) {
        return context.invoke("[<-", Dots.of(x, list).and("value", values));
    }

    @Builtin(
            name = "utils::modifyList",
            args = "x, val, keep.null = FALSE",
            help = "A list with the elements of another put in by name.")
    static Value modifyList(Lst x, Lst val, boolean keepNull) {
        Lst result = x;
        for (int i = 0; i < val.length(); i++) {
            Value value = result.get(val.name(i)) instanceof Lst old && val.get(i) instanceof Lst given
                    ? modifyList(old, given, keepNull)
                    : val.get(i);
            result = keepNull && value.isNull()
                    ? Assigning.subset(result, new Value[] {Str.of(val.name(i))}, Lst.of(value), message -> {})
                            .asList()
                    : result.with(val.name(i), value);
        }
        return result;
    }
}
