package epi.library.multcomp;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.LetterGroups;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Short forms of simultaneous tests. */
final class LetterDisplays {
    private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

    private LetterDisplays() {}

    @Builtin(
            name = "cld",
            args = "object, level = 0.05, decreasing = FALSE, !...",
            generic = true,
            help = "Letters for the groups of Tukey's comparisons: groups that share one do not differ significantly.")
    static Value letters(Context context, Lst object, double level, boolean decreasing) {
        if (!object.inherits("glht")
                || object.get("focus").length() != 1
                || !Equality.identical(object.get("type"), Str.of("Tukey")))
            throw new EpiError("cld() needs all pairs of one factor, as from glht(fit, mcp(group = \"Tukey\"))");
        ModelFrame frame = Fitted.of(context, object.get("model")).frame();
        Int factor = context.factor(frame.value().get(object.text("focus")));
        String[] levels = Factors.levels(factor);
        int k = levels.length;
        double[] p = object.inherits("confint.glht")
                ? missesZero(LabelledMatrices.of(object.get("confint")))
                : (object.inherits("summary.glht") ? object : SimultaneousInference.summary(context, object, null))
                        .list("test")
                        .numbers("pvalues");
        List<int[]> pairs = new ArrayList<>();
        for (int a = 0, row = 0; a < k; a++)
            for (int b = a + 1; b < k; b++) if (p[row++] < level) pairs.add(new int[] {a, b});
        List<BitSet> sets = new ArrayList<>(LetterGroups.of(k, pairs));
        if (decreasing) Collections.reverse(sets);
        if (sets.size() > LETTERS.length())
            throw new EpiError("these groups need more than " + LETTERS.length() + " letters");
        Str spaced = Str.tabulate(
                k,
                g -> String.join(
                        "", Str.array(sets.size(), s -> sets.get(s).get(g) ? LETTERS.substring(s, s + 1) : " ")));
        return Lst.builder()
                .add("y", frame.response())
                .add("yname", frame.value().name(0))
                .add("x", factor)
                .add("xname", object.get("focus"))
                .add(
                        "mcletters",
                        Lst.builder()
                                .add(
                                        "Letters",
                                        Str.tabulate(k, g -> spaced.text(g).replace(" ", ""))
                                                .withNames(levels))
                                .add("monospacedLetters", spaced.withNames(levels))
                                .build())
                .build("cld");
    }

    /** A P-value of 0 for each interval without zero, and of 1 for the others. */
    private static double[] missesZero(Matrix limits) {
        return Vectors.of(limits.rows(), i -> limits.get(i, 1) > 0 || limits.get(i, 2) < 0 ? 0 : 1);
    }

    @Builtin(name = "print.cld", args = "x, ~...", help = "Prints the letters of each group.")
    static void print(Context context, Lst x) {
        context.print(x.list("mcletters").get("Letters"));
    }

    @Builtin(
            name = "plot.cld",
            args = "x, !type = 'response', ...",
            help = "Plots the response by group, under the letters.")
    static void plot(Context context, Lst x, Named style) {
        Named looks = style.orElse("xlab", x.get("xname")).orElse("ylab", x.get("yname"));
        context.invoke("plot", looks.after(x.get("x"), x.get("y")));
        Vector letters = x.list("mcletters").vector("Letters");
        context.invoke("axis", Dots.of(Int.of(3), Int.range(1, letters.length()), letters));
    }

    @Builtin(name = "cftest", args = "model, !parm, test, ...", help = "Tests each coefficient of a model.")
    static Value coefficients(Context context, Value model, @Nullable Value test, Dots options) {
        Lst hypotheses = context.invoke("glht", Dots.of(model).and(options)).asList();
        return SimultaneousInference.summary(
                context, hypotheses, test != null ? test : SimultaneousInference.adjusted("univariate"));
    }
}
