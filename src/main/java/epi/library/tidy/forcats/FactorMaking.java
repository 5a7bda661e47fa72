package epi.library.tidy.forcats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.tibble.Tibbles;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making, combining and counting factors. */
final class FactorMaking {
    private FactorMaking() {}

    @Builtin(
            name = "fct",
            args = "x = character(), levels = NULL, na = character()",
            help = "A factor with levels in order of appearance. A value outside given levels is an error.")
    static Value strict(Value x, String @Nullable [] levels, String[] na) {
        if (!(x instanceof Str given)) throw new EpiError("`x` must be a character vector, not " + x.describe() + ".");
        Str values = Str.tabulate(x.length(), i -> Arrays.asList(na).contains(given.get(i)) ? null : given.get(i));
        Str labels = levels != null
                ? Str.of(levels)
                : Str.of(Stream.of(values.data())
                        .filter(Objects::nonNull)
                        .distinct()
                        .toList());
        int[] found = Groups.match(values, labels);
        for (int i = 0; i < found.length; i++) {
            if (found[i] < 0 && !values.isNa(i))
                throw new EpiError(
                        "All values of `x` must appear in `levels` or `na`\nMissing level: \"" + values.get(i) + "\"");
        }
        return Int.tabulate(found.length, i -> found[i] < 0 ? Na.INT : found[i] + 1)
                .withAttr("levels", labels)
                .withClass("factor");
    }

    @Builtin(name = "lvls_union", args = "fs", help = "Every level of a list of factors.")
    static String[] union(Context context, Lst factors) {
        return Stream.of(factors.data())
                .flatMap(f -> Levelled.of(context, f).levels().stream())
                .distinct()
                .toArray(String[]::new);
    }

    @Builtin(name = "fct_unify", args = "fs, levels", help = "A list of factors, all with the same levels.")
    static Lst unify(Context context, Lst factors, String @Nullable [] given) {
        String[] levels = given != null ? given : union(context, factors);
        return factors.map(f -> LevelValues.expandTo(context, f, levels));
    }

    @Builtin(name = "fct_c", args = "...", help = "Factors end to end, with all their levels.")
    static Value combine(Context context, Dots dots) {
        Lst factors = DynamicDots.values(context, dots);
        if (!Items.all(factors.data(), Value::isFactor)) throw new EpiError("All elements of `...` must be factors.");
        int[] codes = Stream.of(unify(context, factors, null).data())
                .flatMapToInt(f -> IntStream.of(f.ints()))
                .toArray();
        return Int.of(codes).withAttr("levels", Str.of(union(context, factors))).withClass("factor");
    }

    @Builtin(
            name = "fct_cross",
            args = "..., sep = \":\", keep_empty = FALSE",
            help = "A factor of the combinations of others.")
    static Value cross(Context context, Dots dots, String sep, boolean keepEmpty) {
        List<Vector> factors = Rows.columnsOf(DynamicDots.values(context, dots));
        int size = Rows.commonSize(factors);
        Lst recycled = Lst.tabulate(
                factors.size(),
                j -> Levelled.of(context, Rows.recycled(factors.get(j), size, "Each factor"))
                        .factor());
        if (factors.isEmpty()) return Factors.of(new int[0], new String[0]);
        return context.invoke("interaction", Dots.of(recycled).and("sep", sep).and("drop", !keepEmpty));
    }

    @Builtin(name = "fct_unique", args = "f", help = "Each level once, and NA if a value is missing.")
    static Vector unique(Context context, Value given) {
        Levelled f = Levelled.of(context, given);
        return Int.tabulate(f.size() + (f.factor().anyNa() ? 1 : 0), k -> k < f.size() ? k + 1 : Na.INT)
                .withAttributes(f.factor().attributes().only("levels", "class"));
    }

    @Builtin(
            name = "fct_count",
            args = "f, sort = FALSE, prop = FALSE",
            help = "A tibble of how many values each level has.")
    static Value count(Context context, Value given, boolean sort, boolean prop) {
        Levelled f = Levelled.of(context, given);
        Vector levels = unique(context, given);
        int[] counts = new int[levels.length()];
        for (int at : f.positions()) counts[at < 0 ? f.size() : at]++;
        Lst table = Tibbles.of(Lst.builder()
                .add("f", levels)
                .add("n", counts)
                .addIfPresent(
                        "p", prop ? Dbl.tabulate(counts.length, k -> (double) counts[k] / f.positions().length) : null)
                .build());
        return sort ? Rows.ofFrame(table, Ordering.order(Int.tabulate(counts.length, k -> -counts[k]))) : table;
    }

    @Builtin(
            name = "fct_match",
            args = "f, lvls",
            help = "Whether each value has one of these levels, which must exist.")
    static Value match(Context context, Levelled f, String[] wanted) {
        for (String level : wanted) {
            if (level != null && !f.levels().contains(level))
                throw new EpiError("All `lvls` must be present in `f`.\nMissing level: \"" + level + "\"");
        }
        return context.invoke("%in%", f.factor(), Str.of(wanted));
    }
}
