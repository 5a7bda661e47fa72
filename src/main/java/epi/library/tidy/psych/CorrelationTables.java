package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Many correlations, with their tests. */
final class CorrelationTables {
    private CorrelationTables() {}

    @Builtin(
            name = {"corr.test", "corTest"},
            args =
                    "x, y = NULL, use = 'pairwise', method = 'pearson', adjust = 'holm', alpha = 0.05, ~ci, minlength = 5, !normal = TRUE",
            help =
                    "The correlations of columns, with t tests. Above the diagonal the P-values are adjusted for their number.")
    static Value test(
            Context context,
            Value first,
            @Nullable Value second,
            String use,
            String method,
            String adjustment,
            double alpha,
            int shortest) {
        Vector a = Distances.numbers(context, first);
        Vector b = second == null ? a : Distances.numbers(context, second);
        Vector r = context.invoke("cor", Dots.of(a, b).and("use", use).and("method", method))
                .asVector();
        Matrix x = LabelledMatrices.of(a);
        Matrix y = LabelledMatrices.of(b);
        int rows = x.cols();
        int cells = r.length();
        double[] c = r.doubles();
        double[] n = Vectors.of(
                cells,
                k -> Vectors.count(
                        x.rows(),
                        i -> !Double.isNaN(
                                "complete.obs".startsWith(use)
                                        ? Vectors.sum(x.row(i)) + Vectors.sum(y.row(i))
                                        : x.get(i, k % rows) + y.get(i, k / rows))));
        double[] errors = Vectors.of(
                cells, k -> second == null && k % rows == k / rows ? 0 : Math.sqrt((1 - c[k] * c[k]) / (n[k] - 2)));
        double[] raw = Vectors.of(cells, k -> PValues.twoSided(c[k] / errors[k], n[k] - 2));
        int[] pairs = Vectors.which(cells, k -> second != null || k % rows > k / rows);
        double[] adjusted = context.invoke("p.adjust", Dbl.of(Vectors.select(raw, pairs)), Str.of(adjustment))
                .doubles();
        double[] shown = raw.clone();
        for (int k = 0; k < pairs.length; k++)
            shown[second != null ? pairs[k] : pairs[k] % rows * rows + pairs[k] / rows] = adjusted[k];
        List<Interval> limits = Positions.each(
                pairs.length,
                k -> Interval.normal(
                                Math.log((1 + c[pairs[k]]) / (1 - c[pairs[k]])) / 2, 1 / (n[pairs[k]] - 3), 1 - alpha)
                        .map(Math::tanh));
        String[] down = abbreviated(context, a, shortest);
        String[] across = abbreviated(context, b, shortest);
        Lst intervals = Lst.builder()
                .add("lower", Vectors.of(pairs.length, k -> limits.get(k).lower()))
                .add("r", Vectors.select(c, pairs))
                .add("upper", Vectors.of(pairs.length, k -> limits.get(k).upper()))
                .add("p", Vectors.select(raw, pairs))
                .build();
        return Lst.builder()
                .add("r", r)
                .add(
                        "n",
                        Arrays.stream(n).distinct().count() == 1
                                ? Dbl.of(n[0])
                                : Dbl.of(n).withAttributes(r.attributes()))
                .add("t", Dbl.tabulate(cells, k -> c[k] / errors[k]).withAttributes(r.attributes()))
                .add("p", Dbl.of(second == null ? shown : raw).withAttributes(r.attributes()))
                .add("p.adj", second == null ? Dbl.of(adjusted) : Dbl.of(shown).withAttributes(r.attributes()))
                .add("se", Dbl.of(errors).withAttributes(r.attributes()))
                .add("adjust", adjustment)
                .add("sym", second == null)
                .add(
                        "ci",
                        Frames.of(
                                intervals,
                                Str.tabulate(
                                        pairs.length,
                                        k -> second == null
                                                ? across[pairs[k] / rows] + "-" + down[pairs[k] % rows]
                                                : down[pairs[k] % rows] + "-" + across[pairs[k] / rows])))
                .add("Call", context.matchedCall())
                .build("psych", "corr.test");
    }

    static String[] abbreviated(Context context, Vector table, int shortest) {
        return context.invoke("abbreviate", Str.of(table.labelsOrNumbers(1)), Int.of(shortest))
                .strings();
    }

    static void print(Context context, Lst x, int digits, boolean brief) {
        if (!brief) throw new EpiError("argument 'short' is not supported\nThe intervals are in the component $ci");
        context.out("Call:" + Deparser.text(x.get("Call")) + "\nCorrelation matrix \n");
        context.print(Prose.round(x.vector("r"), digits));
        context.out("Sample Size \n");
        context.print(x.get("n"));
        context.out(
                x.number("sym") == 1
                        ? "Probability values (Entries above the diagonal are adjusted for multiple tests.) \n"
                        : "These are the unadjusted probability values.\n  The probability values  adjusted for multiple tests are in the p.adj object. \n");
        context.print(Prose.round(x.vector("p"), digits));
        context.out("\n To see confidence intervals of the correlations, print with the short=FALSE option\n");
    }

    @Builtin(
            name = {"fisherz", "fisherz2r"},
            args = "rho",
            help = "Fisher's z of a correlation, and the way back.")
    static Value transformed(Context context, Value x) {
        return context.invoke(context.name().equals("fisherz") ? "atanh" : "tanh", x);
    }
}
