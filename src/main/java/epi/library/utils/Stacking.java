package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.FormulaVariables;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Several columns as one column of values and one of their names, and back. */
final class Stacking {
    private Stacking() {}

    @Builtin(
            name = "stack",
            args = "x, select, drop = FALSE, ~...",
            generic = true,
            help = "The columns one under another, beside a factor of their names.")
    static Value stack(Context context, Vector x, @Nullable Lazy select, boolean drop) {
        Lst all = (select == null ? x : context.invoke("subset", Dots.of(x).and("select", select.promise()))).asList();
        int[] plain = Positions.where(
                all.length(), j -> all.get(j).attributes().without("names").size() == 0);
        if (plain.length == 0) throw new EpiError("no vector columns were selected");
        if (plain.length < all.length()) context.warn("non-vector columns will be ignored");
        Lst columns = all.pick(plain);
        Vector names = context.invoke(
                        "rep", Str.tabulate(plain.length, columns::name), context.invoke("lengths", columns))
                .asVector();
        Vector groups = Factors.withLevels(
                Factors.from(names),
                IntStream.range(0, plain.length)
                        .mapToObj(columns::name)
                        .distinct()
                        .toArray(String[]::new));
        return Lst.builder()
                .add("values", Combining.flatten(columns, true, false))
                .add("ind", drop ? Factors.dropUnused(groups) : groups)
                .frame();
    }

    @Builtin(
            name = "unstack",
            args = "x, form, ~...",
            generic = true,
            help = "The values of each group as a column, or a list if the groups differ in size.")
    static Value unstack(Context context, Lst x, @Nullable Call form) {
        Lst groups = (form == null
                        ? context.invoke("split", x.get(0), x.get(1))
                        : context.invoke(
                                "split",
                                FormulaVariables.left(context, form, x).get(0),
                                FormulaVariables.right(context, form, x)))
                .asList();
        return Arrays.stream(groups.data()).mapToInt(Value::length).distinct().count() == 1
                ? context.invoke("as.data.frame", groups)
                : groups;
    }
}
