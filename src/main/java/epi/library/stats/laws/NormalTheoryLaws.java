package epi.library.stats.laws;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** The normal distribution and those of statistics from normal samples. */
final class NormalTheoryLaws {
    private NormalTheoryLaws() {}

    @Builtin(name = "dnorm", args = "x, mean = 0, sd = 1, log = FALSE", help = "Density in the normal distribution.")
    static Value dnorm(Context context, Vector x, Vector mean, Vector sd, boolean log) {
        return Law.NORMAL.density(context, log, x, mean, sd);
    }

    @Builtin(
            name = "pnorm",
            args = "q, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the normal distribution.")
    static Value pnorm(Context context, Vector q, Vector mean, Vector sd, boolean lower, boolean log) {
        return Law.NORMAL.cdf(context, lower, log, q, mean, sd);
    }

    @Builtin(
            name = "qnorm",
            args = "p, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the normal distribution.")
    static Value qnorm(Context context, Vector p, Vector mean, Vector sd, boolean lower, boolean log) {
        return Law.NORMAL.quantile(context, lower, log, p, mean, sd);
    }

    @Builtin(name = "rnorm", args = "n, mean = 0, sd = 1", help = "Random numbers from the normal distribution.")
    static Value rnorm(Context context, Vector n, Vector mean, Vector sd) {
        return Law.NORMAL.random(context, n, mean, sd);
    }

    @Builtin(name = "dt", args = "x, df, ncp, log = FALSE", help = "Density in Student's t distribution.")
    static Value dt(Context context, Vector x, Vector df, @Nullable Vector ncp, boolean log) {
        return Law.STUDENT.density(context, log, x, df, orZero(ncp));
    }

    @Builtin(
            name = "pt",
            args = "q, df, ncp, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in Student's t distribution.")
    static Value pt(Context context, Vector q, Vector df, @Nullable Vector ncp, boolean lower, boolean log) {
        if (ncp != null && Vectors.any(ncp.doubles(), shift -> Math.abs(shift) > 37.62)) {
            context.note("pt() is computed in full; R approximates it when ncp is beyond 37.62.");
        }
        return Law.STUDENT.cdf(context, lower, log, q, df, orZero(ncp));
    }

    @Builtin(
            name = "qt",
            args = "p, df, ncp, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of Student's t distribution.")
    static Value qt(Context context, Vector p, Vector df, @Nullable Vector ncp, boolean lower, boolean log) {
        return Law.STUDENT.quantile(context, lower, log, p, df, orZero(ncp));
    }

    @Builtin(name = "rt", args = "n, df, ncp", help = "Random numbers from Student's t distribution.")
    static Value rt(Context context, Vector n, Vector df, @Nullable Vector ncp) {
        return ncp == null ? Law.STUDENT.random(context, n, df) : Law.STUDENT.noncentral(context, n, ncp, df);
    }

    @Builtin(name = "dchisq", args = "x, df, ncp = 0, log = FALSE", help = "Density in the chi-squared distribution.")
    static Value dchisq(Context context, Vector x, Vector df, Vector ncp, boolean log) {
        return Law.CHI_SQUARED.density(context, log, x, df, ncp);
    }

    @Builtin(
            name = "pchisq",
            args = "q, df, ncp = 0, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the chi-squared distribution.")
    static Value pchisq(Context context, Vector q, Vector df, Vector ncp, boolean lower, boolean log) {
        return Law.CHI_SQUARED.cdf(context, lower, log, q, df, ncp);
    }

    @Builtin(
            name = "qchisq",
            args = "p, df, ncp = 0, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the chi-squared distribution.")
    static Value qchisq(Context context, Vector p, Vector df, Vector ncp, boolean lower, boolean log) {
        return Law.CHI_SQUARED.quantile(context, lower, log, p, df, ncp);
    }

    @Builtin(name = "rchisq", args = "n, df, ncp = 0", help = "Random numbers from the chi-squared distribution.")
    static Value rchisq(Context context, Vector n, Vector df, Vector ncp) {
        return Law.CHI_SQUARED.random(context, n, df, ncp);
    }

    @Builtin(name = "df", args = "x, df1, df2, ncp, log = FALSE", help = "Density in the F distribution.")
    static Value df(Context context, Vector x, Vector df1, Vector df2, @Nullable Vector ncp, boolean log) {
        return Law.FISHER.density(context, log, x, df1, df2, orZero(ncp));
    }

    @Builtin(
            name = "pf",
            args = "q, df1, df2, ncp, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the F distribution.")
    static Value pf(
            Context context, Vector q, Vector df1, Vector df2, @Nullable Vector ncp, boolean lower, boolean log) {
        return Law.FISHER.cdf(context, lower, log, q, df1, df2, orZero(ncp));
    }

    @Builtin(
            name = "qf",
            args = "p, df1, df2, ncp, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the F distribution.")
    static Value qf(
            Context context, Vector p, Vector df1, Vector df2, @Nullable Vector ncp, boolean lower, boolean log) {
        Value quantiles = Law.FISHER.quantile(context, lower, log, p, df1, df2, orZero(ncp));
        if (Vectors.any(quantiles.doubles(), q -> q > 0 && q < 1e-8)) {
            context.note("qf() is computed in full; R loses digits so near 0.");
        }
        return quantiles;
    }

    @Builtin(name = "rf", args = "n, df1, df2, ncp", help = "Random numbers from the F distribution.")
    static Value rf(Context context, Vector n, Vector df1, Vector df2, @Nullable Vector ncp) {
        return ncp == null ? Law.FISHER.random(context, n, df1, df2) : Law.FISHER.noncentral(context, n, ncp, df1, df2);
    }

    @Builtin(
            name = "dlnorm",
            args = "x, meanlog = 0, sdlog = 1, log = FALSE",
            help = "Density in the log-normal distribution.")
    static Value dlnorm(Context context, Vector x, Vector meanlog, Vector sdlog, boolean log) {
        return Law.LOG_NORMAL.density(context, log, x, meanlog, sdlog);
    }

    @Builtin(
            name = "plnorm",
            args = "q, meanlog = 0, sdlog = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the log-normal distribution.")
    static Value plnorm(Context context, Vector q, Vector meanlog, Vector sdlog, boolean lower, boolean log) {
        return Law.LOG_NORMAL.cdf(context, lower, log, q, meanlog, sdlog);
    }

    @Builtin(
            name = "qlnorm",
            args = "p, meanlog = 0, sdlog = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the log-normal distribution.")
    static Value qlnorm(Context context, Vector p, Vector meanlog, Vector sdlog, boolean lower, boolean log) {
        return Law.LOG_NORMAL.quantile(context, lower, log, p, meanlog, sdlog);
    }

    @Builtin(
            name = "rlnorm",
            args = "n, meanlog = 0, sdlog = 1",
            help = "Random numbers from the log-normal distribution.")
    static Value rlnorm(Context context, Vector n, Vector meanlog, Vector sdlog) {
        return Law.LOG_NORMAL.random(context, n, meanlog, sdlog);
    }

    @Builtin(
            name = "ptukey",
            args = "q, nmeans, df, nranges = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the distribution of the studentized range.")
    static Value ptukey(
            Context context, Vector q, Vector nmeans, Vector df, Vector nranges, boolean lower, boolean log) {
        if (Vectors.any(df.doubles(), d -> d >= 2 && d <= 5)
                && Vectors.any(q.doubles(), x -> x >= 10 && Double.isFinite(x))) {
            context.note(
                    "ptukey() is computed in full; R loses digits far in the upper tail on few degrees of freedom.");
        }
        return Law.TUKEY.cdf(context, lower, log, q, nmeans, df, nranges);
    }

    @Builtin(
            name = "qtukey",
            args = "p, nmeans, df, nranges = 1, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the distribution of the studentized range.")
    static Value qtukey(
            Context context, Vector p, Vector nmeans, Vector df, Vector nranges, boolean lower, boolean log) {
        return Law.TUKEY.quantile(context, lower, log, p, nmeans, df, nranges);
    }

    private static Vector orZero(@Nullable Vector ncp) {
        return ncp == null ? Dbl.of(0) : ncp;
    }
}
