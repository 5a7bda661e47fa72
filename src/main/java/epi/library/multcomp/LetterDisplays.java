package epi.library.multcomp;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Letters that groups share if they do not differ. */
final class LetterDisplays {
    private LetterDisplays() {}

    /** The largest sets with no differing pair, by inserting and absorbing: Piepho (2004), JCGS 13, 456-466. */
    private static List<BitSet> alike(int groups, List<int[]> differing) {
        BitSet all = new BitSet();
        all.set(0, groups);
        List<BitSet> sets = List.of(all);
        for (int[] pair : differing) {
            Interruption.check();
            Set<BitSet> split = new LinkedHashSet<>();
            for (BitSet set : sets) {
                for (int member : pair) {
                    BitSet smaller = (BitSet) set.clone();
                    if (set.get(pair[0]) && set.get(pair[1])) smaller.clear(member);
                    split.add(smaller);
                }
            }
            sets = Items.where(
                    split,
                    set -> !Items.any(
                            split, other -> !other.equals(set) && set.stream().allMatch(other::get)));
        }
        return sets.stream()
                .sorted((a, b) ->
                        Arrays.compare(a.stream().toArray(), b.stream().toArray()))
                .toList();
    }

    @Builtin(
            name = "cld",
            args = "object, level = 0.05, decreasing = FALSE, ~...",
            help = "Letters for Tukey's comparisons of one factor: levels that share a letter do not differ.")
    static Value letters(Context context, Lst given, double level, boolean reversed) {
        if (!given.inherits("glht")
                || !given.has("focus")
                || given.get("focus").length() != 1
                || !given.has("type")
                || !given.text("type").equals("Tukey"))
            throw new EpiError("cld() needs glht() of one factor, with mcp(factor = \"Tukey\")");
        String[] levels =
                Fitted.of(context, given.get("model")).frame().levels().texts(given.text("focus"));
        boolean[] differs = new boolean[levels.length * (levels.length - 1) / 2];
        if (given.inherits("confint.glht")) {
            Matrix limits = LabelledMatrices.of(given.get("confint"));
            for (int k = 0; k < differs.length; k++) differs[k] = limits.get(k, 1) * limits.get(k, 2) > 0;
        } else {
            double[] p = (given.has("test")
                            ? given
                            : context.invoke("summary", given).asList())
                    .get("test")
                    .asList()
                    .numbers("pvalues");
            for (int k = 0; k < differs.length; k++) differs[k] = p[k] < level;
        }
        List<int[]> pairs = new ArrayList<>();
        for (int a = 0, k = 0; a < levels.length; a++) {
            for (int b = a + 1; b < levels.length; b++) {
                if (differs[k++]) pairs.add(new int[] {a, b});
            }
        }
        List<BitSet> sets = alike(levels.length, pairs);
        int count = sets.size();
        if (count > 26) throw new EpiError("these comparisons would need more than 26 letters");
        Str letters = Str.tabulate(
                levels.length,
                group -> String.join(
                        "",
                        Items.strings(
                                Vectors.which(
                                        count,
                                        k -> sets.get(reversed ? count - 1 - k : k)
                                                .get(group)),
                                k -> Character.toString('a' + k))));
        return Lst.builder()
                .add("xname", given.get("focus"))
                .add(
                        "mcletters",
                        Lst.builder().add("Letters", letters.withNames(levels)).build())
                .build("cld");
    }

    @Builtin(name = "print.cld", args = "x, ~...", help = "Prints each level's letters.")
    static void print(Context context, Lst x) {
        context.print(x.get("mcletters").asList().get("Letters"));
    }
}
