package epi.library.support;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.FisherF;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** How p-values and other graded numbers are shown. */
public final class PValues {
    private PValues() {}

    public static String format(Context context, double p, int digits) {
        return Double.isNaN(p) ? "NA" : format(context, new double[] {p}, digits, 0x1p-52, Dots.NONE)[0];
    }

    /** Large and small values each share a format, and those below the least are shown as less than it. None may be missing. */
    public static String[] format(Context context, double[] p, int digits, double least, Dots options) {
        String[] text = new String[p.length];
        double fixedFrom = digits > 1 ? -4 : -3;
        int widest = 0;
        for (boolean fixed : new boolean[] {true, false}) {
            int[] group =
                    Vectors.which(p.length, i -> p[i] >= least && (Math.floor(Math.log10(p[i])) >= fixedFrom) == fixed);
            String[] formatted = context.invoke(
                            "format",
                            Dots.of(Dbl.of(p).select(group))
                                    .and("digits", digits)
                                    .and(options))
                    .strings();
            for (int k = 0; k < group.length; k++) {
                text[group[k]] = formatted[k];
                widest = Math.max(widest, formatted[k].length());
            }
        }
        int bound = Math.max(1, digits - 2);
        if (widest > 0 && bound > 1 && bound + 6 > widest) bound = Math.max(1, widest - 7);
        String below = (bound == 1 && widest <= 6 ? "<" : "< ")
                + context.invoke(
                                "format",
                                Dots.of(Dbl.of(least)).and("digits", bound).and(options))
                        .strings()[0];
        for (int i = 0; i < p.length; i++) if (p[i] < least) text[i] = below;
        return text;
    }

    @Builtin(
            name = "base::format.pval",
            args = "pv, digits, eps = 2^-52, na.form = 'NA', ...",
            help = "Formats p-values, showing the tiniest as less than a bound.")
    static String[] formatPValues(
            Context context, double[] pv, @Nullable Integer digits, double eps, String naForm, Dots dots) {
        int[] known = Vectors.which(pv.length, i -> !Double.isNaN(pv[i]));
        String[] formatted = format(
                context,
                Vectors.select(pv, known),
                digits != null ? digits : Math.max(1, context.digits() - 2),
                eps,
                dots);
        String[] text = Str.array(pv.length, i -> naForm);
        for (int k = 0; k < known.length; k++) text[known[k]] = formatted[k];
        return text;
    }

    public static String stars(double p) {
        return Double.isNaN(p) ? "" : p <= 0.001 ? "***" : p <= 0.01 ? "**" : p <= 0.05 ? "*" : p <= 0.1 ? "." : " ";
    }

    public static String legend(Context context) {
        String codes = "0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1";
        if (!context.options().flag("useFancyQuotes", true)) {
            codes = codes.replace('‘', '\'').replace('’', '\'');
        }
        boolean fits = context.options().integer("width", 80) >= 63;
        return "---\nSignif. codes:  " + (fits ? "" : "\n") + codes + "\n";
    }

    /** The upper tail of chi-squared, or NA where there are no degrees of freedom. */
    public static double chiSquared(double statistic, double df) {
        return df > 0 && !Double.isNaN(statistic) ? new ChiSquared(df).upper(statistic) : Na.DOUBLE;
    }

    public static double f(double statistic, double df1, double df2) {
        if (!(df1 > 0) || Na.is(statistic) || Na.is(df2)) return Na.DOUBLE;
        return Double.isInfinite(df2)
                ? new ChiSquared(df1).upper(statistic * df1)
                : new FisherF(df1, df2).upper(statistic);
    }

    public static double twoSided(double statistic, double df) {
        return new Wald(statistic, 1, df).p();
    }

    /** Estimates with their standard errors, Wald statistics and p-values. */
    public static Vector waldTable(String[] names, double[] estimates, double[] errors, double df) {
        String letter = Double.isInfinite(df) ? "z" : "t";
        double[] statistics = Vectors.of(names.length, j -> estimates[j] / errors[j]);
        return LabelledMatrices.table(
                names,
                new String[] {"Estimate", "Std. Error", letter + " value", "Pr(>|" + letter + "|)"},
                estimates,
                errors,
                statistics,
                Vectors.of(names.length, j -> twoSided(statistics[j], df)));
    }

    @Builtin(name = "symnum", args = """
            x, cutpoints = c(0.3, 0.6, 0.8, 0.9, 0.95), symbols = c(' ', '.', ',', '+', '*', 'B'), legend, na = '?', eps = 1e-5, !numeric.x, corr,
            !show.max, !show.min, abbr.colnames = TRUE, lower.triangular, !diag.lower.tri""", help = "Shows numbers as symbols, by the interval in which each lies.")
    static Value symnum(
            Context context,
            Vector x,
            double[] cutpoints,
            Value symbolsGiven,
            @Nullable Boolean legend,
            Value na,
            double eps,
            @Nullable Boolean corr,
            @Nullable Boolean abbreviate,
            @Nullable Boolean lowerTriangular) {
        if (x instanceof Lgl flags && !context.has("symbols")) {
            return Str.tabulate(x.length(), k -> {
                        if (x.isNa(k)) return na.strings()[0];
                        return flags.isTrue(k) ? "|" : ".";
                    })
                    .shapedAs(x)
                    .withClass("noquote");
        }
        boolean correlations = corr != null ? corr : !context.has("cutpoints");
        double[] cuts = DoubleStream.concat(
                        Arrays.stream(cutpoints), correlations ? DoubleStream.of(0, 1) : DoubleStream.empty())
                .sorted()
                .distinct()
                .toArray();
        String[] symbols = symbolsGiven.strings();
        if (symbols.length != cuts.length - 1) {
            throw new EpiError("number of 'cutpoints' must be one " + (correlations ? "less" : "more")
                    + " than number of symbols");
        }
        double[] values = LabelledMatrices.of(x).data();
        boolean lower = x.isMatrix() && (lowerTriangular != null ? lowerTriangular : correlations);
        String unknown = na instanceof Str text ? text.text(0) : "";
        Vector result = Str.tabulate(values.length, k -> {
                    double value = correlations ? Math.abs(values[k]) : values[k];
                    if (value < cuts[0] - eps || value > cuts[cuts.length - 1] + eps) {
                        throw new EpiError("'x' must be between " + Deparser.line(Dbl.of(cuts[0])) + " and "
                                + Deparser.line(Dbl.of(cuts[cuts.length - 1])));
                    }
                    if (lower && k % x.nrow() < k / x.nrow()) return "";
                    if (Double.isNaN(value)) return unknown;
                    if (correlations && value >= 1 - eps) return "1";
                    return symbols[Vectors.count(cuts.length - 2, c -> cuts[c + 1] < value)];
                })
                .shapedAs(x);
        if (abbreviate == null && x.dimnames(1) != null) {
            result = result.withAttr(
                    "dimnames", Lst.of(Str.labels(x.dimnames(0)), Str.of("").recycled(x.ncol())));
        } else if (Boolean.TRUE.equals(abbreviate) && x.dimnames(1) != null) {
            result = result.withAttr(
                    "dimnames",
                    Lst.of(
                            Str.labels(x.dimnames(0)),
                            context.invoke("abbreviate", Str.labels(x.dimnames(1)), Int.of(1))
                                    .asVector()
                                    .bare()));
        }
        StringBuilder key = new StringBuilder(Dbl.of(cuts).strings()[0]);
        for (int c = 0; c < symbols.length; c++) {
            key.append(" ‘").append(symbols[c]).append("’ ").append(Dbl.of(cuts).strings()[c + 1]);
        }
        if (x.anyNa() && na instanceof Str) {
            key.append(" \t    ## NA: ‘").append(unknown).append('’');
        }
        return result.withAttr(
                        "legend", (legend != null ? legend : symbols.length >= 3) ? Str.of(key.toString()) : null)
                .withClass("noquote");
    }
}
