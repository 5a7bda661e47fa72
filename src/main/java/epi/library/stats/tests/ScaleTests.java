package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.rank.Ranks;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Rank tests that two samples are equally spread. */
final class ScaleTests {
    private static final int MOST_EXACT = 49;

    private ScaleTests() {}

    /** The scores of both samples, the first sample's first. */
    private record Scores(double[] all, int first) {
        double sum() {
            return Vectors.sum(all, 0, first);
        }

        double z() {
            return (sum() - first * Vectors.mean(all))
                    / Math.sqrt(Vectors.variance(all) * first * (all.length - first) / all.length);
        }

        /** The chance that whole scores drawn at random add up to less, and to more, each with the observed sum included. */
        double[] tails() {
            int most = (int) Vectors.sum(all);
            double[][] ways = new double[first + 1][most + 1];
            ways[0][0] = 1;
            for (double score : all) {
                for (int k = first; k > 0; k--) {
                    for (int total = (int) score; total <= most; total++)
                        ways[k][total] += ways[k - 1][total - (int) score];
                }
            }
            double count = Vectors.sum(ways[first]);
            return new double[] {
                Vectors.sum(ways[first], 0, (int) sum() + 1) / count,
                Vectors.sum(ways[first], (int) sum(), most + 1) / count
            };
        }
    }

    private static double[] joined(double[] x, double[] y) {
        if (x.length < 1 || y.length < 1 || x.length + y.length < 3) throw new EpiError("not enough observations");
        return Vectors.concat(x, y);
    }

    private static double p(double less, double greater, String alternative) {
        return alternative.equals("less")
                ? less
                : alternative.equals("greater") ? greater : Math.min(1, 2 * Math.min(less, greater));
    }

    @Builtin(
            name = "mood.test",
            args = "x, y, " + Htest.ALTERNATIVE + ", ~...",
            help = "Mood's rank test that two samples have the same scale.")
    static Value mood(Context context, double[] first, double[] second, String alternative) {
        double[] both = joined(Vectors.present(first), Vectors.present(second));
        Ranks ranks = Ranks.of(both);
        if (ranks.hasTies())
            throw new EpiError("mood.test() in epi takes no tied values\nUse ansari.test() or fligner.test()");
        double z = new Scores(
                        Vectors.map(ranks.values(), rank -> Math.pow(rank - (both.length + 1) / 2.0, 2)),
                        Vectors.present(first).length)
                .z();
        return new Htest()
                .statistic("Z", z)
                .p(p(Normal.STANDARD.cdf(z), Normal.STANDARD.upper(z), alternative))
                .about(alternative, "Mood two-sample test of scale", context.label("x") + " and " + context.label("y"))
                .build();
    }

    @Builtin(
            name = "ansari.test",
            args = "x, y, " + Htest.ALTERNATIVE + ", exact = NULL, !conf.int = FALSE, ~conf.level, ~...",
            help = "The rank test of Ansari and Bradley that two samples have the same scale.")
    static Value ansari(
            Context context, double[] first, double[] second, String alternative, @Nullable Boolean wanted) {
        int m = Vectors.present(first).length;
        Ranks ranks = Ranks.of(joined(Vectors.present(first), Vectors.present(second)));
        int n = ranks.values().length;
        Scores scores = new Scores(Vectors.map(ranks.values(), rank -> Math.min(rank, n + 1 - rank)), m);
        boolean exact = wanted != null ? wanted : Math.max(m, n - m) <= MOST_EXACT;
        if (exact && ranks.hasTies()) context.warn("cannot compute exact p-value with ties");
        if (exact && !ranks.hasTies() && n > 400) throw new EpiError("the samples are too large for an exact P-value");
        // With ties the sum is still compared with its mean without them.
        double mean = Vectors.sum(n, i -> Math.min(i + 1, n - i)) / n;
        double z = (scores.sum() - m * mean)
                / Math.sqrt((Vectors.dot(scores.all, scores.all) - n * mean * mean) * m * (n - m) / (n * (n - 1.0)));
        double[] tails = exact && !ranks.hasTies()
                ? scores.tails()
                : new double[] {Normal.STANDARD.cdf(z), Normal.STANDARD.upper(z)};
        return new Htest()
                .statistic("AB", scores.sum())
                .p(p(tails[1], tails[0], alternative))
                .named("null.value", "ratio of scales", 1)
                .about(alternative, "Ansari-Bradley test", context.label("x") + " and " + context.label("y"))
                .build();
    }

    @Builtin(
            name = "quade.test",
            args = "y, ~...",
            help = "Quade's rank test for treatments within blocks, from a matrix with a row for each block.")
    static Value quade(Context context, Vector given) {
        if (!given.isMatrix()) throw new EpiError("quade.test() in epi takes a matrix with a row for each block");
        Matrix y = LabelledMatrices.of(context.invoke("na.omit", given));
        int blocks = y.rows();
        int k = y.cols();
        if (blocks < 2 || k < 2) throw new EpiError("not enough observations");
        double[] weights = Ranks.of(
                        Vectors.of(blocks, i -> Vectors.finiteRange(y.row(i))[1] - Vectors.finiteRange(y.row(i))[0]))
                .values();
        Matrix scores =
                Matrix.of(blocks, k, (i, j) -> weights[i] * (Ranks.of(y.row(i)).values()[j] - (k + 1) / 2.0));
        double between = Vectors.sum(k, j -> Math.pow(Vectors.sum(scores.column(j)), 2)) / blocks;
        double f = (blocks - 1) * between / (Vectors.dot(scores.data(), scores.data()) - between);
        double[] df = {k - 1, (blocks - 1.0) * (k - 1)};
        return new Htest()
                .statistic("Quade F", f)
                .add("parameter", Dbl.of(df).withNames("num df", "denom df"))
                .p(PValues.f(f, df[0], df[1]))
                .about("Quade test", context.label("y"))
                .build();
    }
}
