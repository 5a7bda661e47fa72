package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Whether items are fit for a factor analysis. */
final class Factorability {
    private Factorability() {}

    /** A square table with ones on its diagonal is taken to hold correlations already. */
    private static boolean isCorrelations(Vector table) {
        return table.nrow() == table.ncol()
                && Vectors.all(LabelledMatrices.of(table).diagonal(), v -> Math.abs(v - 1) < 1e-8);
    }

    private static Vector correlations(Context context, Value given) {
        Vector table = Distances.numbers(context, given);
        Vector r = isCorrelations(table)
                ? table
                : context.invoke("cor", Dots.of(table).and("use", "pairwise")).asVector();
        if (r.anyNa()) throw new EpiError("some of the correlations are missing");
        return r;
    }

    @Builtin(name = "KMO", args = "r", help = "Kaiser's measure of sampling adequacy, overall and for each item.")
    static Value adequacy(Context context, Value given) {
        Vector table = correlations(context, given);
        Matrix r = LabelledMatrices.of(table);
        Matrix partial = LabelledMatrices.correlation(r.inverse());
        double[] plain = Vectors.map(r.cross(r).diagonal(), sum -> sum - 1);
        double[] all = Vectors.of(plain.length, j -> plain[j] + Vectors.dot(partial.column(j), partial.column(j)) - 1);
        return Lst.builder()
                .add("MSA", Vectors.sum(plain) / Vectors.sum(all))
                .add("MSAi", Dbl.tabulate(plain.length, j -> plain[j] / all[j]).withNames(table.dimnames(1)))
                .add("Call", context.matchedCall())
                .build("psych", "KMO");
    }

    static void print(Context context, Lst x, int digits) {
        context.out("Kaiser-Meyer-Olkin factor adequacy\nCall: " + Deparser.text(x.get("Call"))
                + "\nOverall MSA =  " + new Prose(context).rounded(x.number("MSA"), digits)
                + "\nMSA for each item = \n");
        context.print(Prose.round(x.vector("MSAi"), digits));
    }

    @Builtin(
            name = "cortest.bartlett",
            args = "R, n = NULL, !diag = TRUE",
            help = "Bartlett's test that the items are uncorrelated.")
    static Value bartlett(Context context, Value given, @Nullable Double people) {
        Vector table = Distances.numbers(context, given);
        if (isCorrelations(table) && people == null) context.warn("n not specified, 100 used");
        double n = !isCorrelations(table) ? table.nrow() : people != null ? people : 100;
        double p = table.ncol();
        double statistic = -(n - 1 - (2 * p + 5) / 6)
                * Math.log(context.invoke("det", correlations(context, table)).doubles()[0]);
        return Lst.builder()
                .add("chisq", statistic)
                .add("p.value", PValues.chiSquared(statistic, p * (p - 1) / 2))
                .add("df", p * (p - 1) / 2)
                .build();
    }

    @Builtin(
            name = "lowerCor",
            args = "x, digits = 2, use = 'pairwise', method = 'pearson', minlength = 5, !cor = 'cor', show = TRUE",
            help = "Prints the lower triangle of the correlations, and returns them all.")
    static Value lower(
            Context context, Value given, int digits, String use, String method, int shortest, boolean shown) {
        Vector r = context.invoke(
                        "cor",
                        Dots.of(Distances.numbers(context, given))
                                .and("use", use)
                                .and("method", method))
                .asVector();
        int p = r.nrow();
        String[] texts = new Prose(context).numbers(Prose.round(r.bare(), digits), context.digits());
        if (shown)
            new Prose(context)
                    .plain(
                            Str.tabulate(p * p, k -> k % p >= k / p ? texts[k] : "")
                                    .asMatrix(p, p, r.dimnames(0), CorrelationTables.abbreviated(context, r, shortest)),
                            false,
                            1);
        return context.invisible(r);
    }
}
