package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.IntraclassCorrelations;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.strata.RatingTable;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The agreement of raters. */
final class Raters {
    private Raters() {}

    @Builtin(
            name = "cohen.kappa",
            args = "x, w = NULL, n.obs = NULL, alpha = 0.05, levels = NULL, w.exp = 2",
            help = "Cohen's kappa, plain and weighted, from two columns of ratings or their square table.")
    static Value kappa(
            Context context,
            Vector x,
            @Nullable Vector weights,
            @Nullable Double people,
            double alpha,
            @Nullable Vector levels,
            double power) {
        Vector table = context.invoke("as.matrix", x).asVector();
        if (table.nrow() != table.ncol()) {
            if (table.ncol() != 2) throw new EpiError("cohen.kappa() in epi takes two raters at a time");
            Value all = levels != null ? levels : context.invoke("sort", context.invoke("unique", table.bare()));
            table = context.invoke(
                            "table",
                            Dots.NONE
                                    .and("x1f", context.invoke("factor", Frames.column(table, 0), all))
                                    .and("x2f", context.invoke("factor", Frames.column(table, 1), all)))
                    .asVector();
        }
        Matrix given = LabelledMatrices.of(table);
        int k = given.rows();
        Matrix counts = people == null ? given : given.scale(people / Vectors.sum(given.data()));
        Matrix credit = weights == null
                ? Matrix.of(k, k, (i, j) -> 1 - Math.pow(Math.abs(i - j) / (k - 1.0), power))
                : LabelledMatrices.of(weights);
        if (k < 2 || credit.rows() != k || credit.cols() != k)
            throw new EpiError("there must be at least two categories, and 'w' a weight for each pair of them");
        // Weights of zero on the diagonal measure disagreement.
        if (credit.get(0, 0) == 0)
            credit = Matrix.of(k, k, (i, j) -> 1).plus(credit.scale(-1 / Vectors.maxAbs(credit.data())));
        Wald plain = RatingTable.exact(counts).kappa(false);
        Wald weighted = new RatingTable(counts, credit).kappa(false);
        Matrix limits = Matrix.ofRows(Stream.of(plain, weighted)
                .map(w -> w.interval(1 - alpha))
                .map(i -> new double[] {i.lower(), i.estimate(), i.upper()})
                .toArray(double[][]::new));
        if (Vectors.maxAbs(limits.data()) > 1)
            context.warn("upper or lower confidence interval exceed abs(1) and set to +/- 1.");
        double n = Vectors.sum(counts.data());
        return Lst.builder()
                .add("kappa", plain.estimate())
                .add("weighted.kappa", weighted.estimate())
                .add("n.obs", n)
                .add("agree", Dbl.of(counts.scale(1 / n).data()).withAttributes(table.attributes()))
                .add("weight", LabelledMatrices.value(credit, table.dimnames(0), table.dimnames(1)))
                .add("var.kappa", Math.pow(plain.error(), 2))
                .add("var.weighted", Math.pow(weighted.error(), 2))
                .add(
                        "confid",
                        LabelledMatrices.value(
                                new Matrix(2, 3, Vectors.map(limits.data(), v -> Math.max(-1, Math.min(1, v)))),
                                new String[] {"unweighted kappa", "weighted kappa"},
                                new String[] {"lower", "estimate", "upper"}))
                .add("plevel", alpha)
                .build("psych", "kappa");
    }

    static void printKappa(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.line(
                "Call: cohen.kappa1(x = x, w = w, n.obs = n.obs, alpha = alpha, levels = levels, \n    w.exp = w.exp)\n\nCohen Kappa and Weighted Kappa correlation coefficients and confidence boundaries ");
        prose.print(x.get("confid"), digits);
        context.out("\n Number of subjects = " + prose.number(x.number("n.obs")) + " ");
    }

    @Builtin(
            name = "ICC",
            args = "x, missing = TRUE, alpha = 0.05, lmer = TRUE, !check.keys = FALSE",
            help =
                    "The six intraclass correlations of ratings, with a row for each subject and a column for each rater.")
    static Value intraclass(Context context, Value given, boolean dropMissing, double alpha, boolean restricted) {
        Vector table = Distances.numbers(context, given);
        if (table.anyNa() && (restricted || !dropMissing))
            throw new EpiError(
                    "some ratings are missing\nGive lmer = FALSE to use the complete rows, or fit the variances with lmer()");
        Matrix x = LabelledMatrices.of(context.invoke("na.omit", table));
        if (x.rows() < 2 || x.cols() < 2) throw new EpiError("ICC() needs at least two subjects and two raters");
        IntraclassCorrelations fit = IntraclassCorrelations.of(x, restricted);
        List<IntraclassCorrelations.Row> rows =
                List.of(fit.oneWay(1 - alpha), fit.randomRaters(1 - alpha), fit.fixedRaters(1 - alpha));
        List<Interval> all = Positions.each(
                6,
                k -> k < 3 ? rows.get(k).single() : fit.averaged(rows.get(k - 3).single()));
        Lst results = Lst.builder()
                .add("type", Str.array(6, k -> "ICC" + (k % 3 + 1) + (k < 3 ? "" : "k")))
                .add("ICC", Vectors.of(6, k -> all.get(k).estimate()))
                .add("F", Vectors.of(6, k -> rows.get(k % 3).f()))
                .add("df1", Vectors.of(6, k -> rows.get(k % 3).df1()))
                .add("df2", Vectors.of(6, k -> rows.get(k % 3).df2()))
                .add(
                        "p",
                        Vectors.of(
                                6,
                                k -> PValues.f(
                                        rows.get(k % 3).f(),
                                        rows.get(k % 3).df1(),
                                        rows.get(k % 3).df2())))
                .add("lower bound", Vectors.of(6, k -> all.get(k).lower()))
                .add("upper bound", Vectors.of(6, k -> all.get(k).upper()))
                .build();
        return Lst.builder()
                .add(
                        "results",
                        Frames.of(
                                results,
                                Str.tabulate(
                                        6,
                                        k -> (k < 3 ? "Single_" : "Average_")
                                                + List.of("raters_absolute", "random_raters", "fixed_raters")
                                                        .get(k % 3))))
                .add("MSW", fit.between() / rows.get(0).f())
                .add("Call", context.matchedCall())
                .add("n.obs", x.rows())
                .add("n.judge", x.cols())
                .build("psych", "ICC");
    }

    static void printIntraclass(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.line("Call: " + Deparser.text(x.get("Call")) + "\n\nIntraclass correlation coefficients ");
        prose.print(x.get("results"), digits);
        context.out("\n Number of subjects = " + x.text("n.obs") + "     Number of Judges =  " + x.text("n.judge")
                + "\nSee the help file for a discussion of the other 4 McGraw and Wong estimates,");
    }

    @Builtin(
            name = "phi",
            args = "t, digits = 2",
            help = "The correlation of two binary variables, from their 2 by 2 table.")
    static double phi(double[] t, int digits) {
        if (t.length != 4) throw new EpiError("phi() needs a 2 by 2 table");
        return Prose.round(
                (t[0] * t[3] - t[1] * t[2]) / Math.sqrt((t[0] + t[1]) * (t[2] + t[3]) * (t[0] + t[2]) * (t[1] + t[3])),
                digits);
    }
}
