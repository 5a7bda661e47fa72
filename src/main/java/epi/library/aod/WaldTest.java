package epi.library.aod;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Wald's test from a vector of estimates and their covariance. */
final class WaldTest {
    private WaldTest() {}

    @Builtin(
            name = "wald.test",
            args = "Sigma, b, Terms = NULL, L = NULL, H0 = NULL, df = NULL, verbose = FALSE",
            help = "Wald's test of some coefficients, or of linear combinations of them.")
    static Value test(
            Vector sigma,
            Vector b,
            int @Nullable [] terms,
            @Nullable Vector given,
            double @Nullable [] hypothesis,
            @Nullable Double df,
            boolean verbose) {
        if (terms == null && given == null) throw new EpiError("One of the arguments Terms or L must be used.");
        if (terms != null && given != null) throw new EpiError("Only one of the arguments Terms or L must be used.");
        Estimates all = Estimates.of(b, sigma);
        if (terms != null && Vectors.any(terms, t -> t < 1 || t > all.size())) {
            throw new EpiError("subscript out of bounds\n'Terms' counts among the " + all.size() + " coefficients");
        }
        Matrix design = terms != null
                ? Matrix.of(terms.length, all.size(), (r, j) -> terms[r] == j + 1 ? 1 : 0)
                : LabelledMatrices.of(Null.or(given));
        int q = design.rows();
        double[] values = hypothesis != null ? hypothesis : new double[q];
        if (values.length != q) {
            throw new EpiError("Vectors of tested coefficients and of null hypothesis have different lengths");
        }
        if (design.cols() != all.size()) {
            throw new EpiError(
                    "non-conformable arguments\n'L' needs a column for each of the " + all.size() + " coefficients");
        }
        int[] involved = Vectors.which(all.size(), j -> Vectors.maxAbs(design.column(j)) > 0);
        double statistic = all.select(involved)
                .combined(design.selectColumns(involved), new String[0])
                .wald(values);
        Lst.Builder result = Lst.builder()
                .add(
                        "chi2",
                        Dbl.of(statistic, q, 1 - new ChiSquared(q).cdf(statistic))
                                .withNames("chi2", "df", "P"));
        if (df != null) {
            result.add(
                    "Ftest",
                    Dbl.of(statistic / q, q, df, 1 - new FisherF(q, df).cdf(statistic / q))
                            .withNames("Fstat", "df1", "df2", "P"));
        }
        return Lst.builder()
                .add("Sigma", sigma)
                .add("b", b)
                .add("Terms", terms == null ? null : Int.of(terms))
                .add("H0", values)
                .add("L", LabelledMatrices.value(design, Str.array(q, r -> "L" + (r + 1)), b.names()))
                .add("result", result.build())
                .add("verbose", verbose)
                .add("df", df == null ? null : Dbl.of(df))
                .build("wald.test");
    }

    @Builtin(name = "print.wald.test", args = "x, digits = 2, ~...", help = "Prints a Wald test.")
    static void print(Context context, Lst x, int digits) {
        context.out("Wald test:\n----------\n");
        if (x.vector("verbose").logicals()[0] == 1) printInputs(context, x, digits);
        Lst result = x.list("result");
        double[] chi = result.numbers("chi2");
        context.out("\nChi-squared test:\nX2 = " + figure(context, chi[0], digits) + ", df = " + (int) chi[1]
                + ", P(> X2) = " + figure(context, chi[2], digits) + "\n");
        if (result.has("Ftest")) {
            double[] f = result.numbers("Ftest");
            context.out("\nF test:\nW = " + figure(context, f[0], digits) + ", df1 = " + (int) f[1] + ", df2 = "
                    + Dbl.of(f[2]).strings()[0] + ", P(> W) = " + new Prose(context).number(f[3], digits)
                    + "\n");
        }
    }

    private static String figure(Context context, double value, int digits) {
        return NumberFormat.of(new double[] {value}, digits, context.style().scipen(), 1)
                .text(value);
    }

    private static void printInputs(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        context.out("\nCoefficients:\n");
        prose.plain(prose.format(digits, x.vector("b")), false, 1);
        context.out("\nVar-cov matrix of the coefficients:\n");
        prose.plain(prose.format(digits, x.vector("Sigma")), false, 1);
        context.out("\nTest-design matrix:\n");
        context.print(x.get("L"));
        if (!x.has("Terms")) return;
        int[] terms = x.vector("Terms").ints();
        String[] values = prose.format(digits, x.numbers("H0"));
        context.out("\nPositions of tested coefficients in the vector of coefficients: "
                + String.join(", ", x.texts("Terms")) + " \n\nH0:  "
                + String.join("; ", Str.array(terms.length, r -> x.vector("b").name(terms[r] - 1) + " = " + values[r]))
                + " \n");
    }
}
