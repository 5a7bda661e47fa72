package epi.library.stats.laws;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.distribution.Special;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Null;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** The distributions of counts. */
final class DiscreteLaws {
    private DiscreteLaws() {}

    @Builtin(
            name = "dbinom",
            args = "x, size, prob, log = FALSE",
            help = "Probability of each count in the binomial distribution.")
    static Value dbinom(Context context, Vector x, Vector size, Vector prob, boolean log) {
        return Law.BINOMIAL.density(context, log, x, size, prob);
    }

    @Builtin(
            name = "pbinom",
            args = "q, size, prob, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the binomial distribution.")
    static Value pbinom(Context context, Vector q, Vector size, Vector prob, boolean lower, boolean log) {
        return Law.BINOMIAL.cdf(context, lower, log, q, size, prob);
    }

    @Builtin(
            name = "qbinom",
            args = "p, size, prob, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the binomial distribution.")
    static Value qbinom(Context context, Vector p, Vector size, Vector prob, boolean lower, boolean log) {
        return Law.BINOMIAL.quantile(context, lower, log, p, size, prob);
    }

    @Builtin(name = "rbinom", args = "n, size, prob", help = "Random numbers from the binomial distribution.")
    static Value rbinom(Context context, Vector n, Vector size, Vector prob) {
        return Law.BINOMIAL.random(context, n, size, prob);
    }

    @Builtin(
            name = "dpois",
            args = "x, lambda, log = FALSE",
            help = "Probability of each count in the Poisson distribution.")
    static Value dpois(Context context, Vector x, Vector mean, boolean log) {
        return Law.POISSON.density(context, log, x, mean);
    }

    @Builtin(
            name = "ppois",
            args = "q, lambda, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the Poisson distribution.")
    static Value ppois(Context context, Vector q, Vector mean, boolean lower, boolean log) {
        return Law.POISSON.cdf(context, lower, log, q, mean);
    }

    @Builtin(
            name = "qpois",
            args = "p, lambda, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the Poisson distribution.")
    static Value qpois(Context context, Vector p, Vector mean, boolean lower, boolean log) {
        return Law.POISSON.quantile(context, lower, log, p, mean);
    }

    @Builtin(name = "rpois", args = "n, lambda", help = "Random numbers from the Poisson distribution.")
    static Value rpois(Context context, Vector n, Vector mean) {
        return Law.POISSON.random(context, n, mean);
    }

    @Builtin(
            name = "dgeom",
            args = "x, prob, log = FALSE",
            help = "Probability of each count in the geometric distribution.")
    static Value dgeom(Context context, Vector x, Vector prob, boolean log) {
        return Law.GEOMETRIC.density(context, log, x, prob);
    }

    @Builtin(
            name = "pgeom",
            args = "q, prob, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the geometric distribution.")
    static Value pgeom(Context context, Vector q, Vector prob, boolean lower, boolean log) {
        return Law.GEOMETRIC.cdf(context, lower, log, q, prob);
    }

    @Builtin(
            name = "qgeom",
            args = "p, prob, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the geometric distribution.")
    static Value qgeom(Context context, Vector p, Vector prob, boolean lower, boolean log) {
        return Law.GEOMETRIC.quantile(context, lower, log, p, prob);
    }

    @Builtin(name = "rgeom", args = "n, prob", help = "Random numbers from the geometric distribution.")
    static Value rgeom(Context context, Vector n, Vector prob) {
        return Law.GEOMETRIC.random(context, n, prob);
    }

    @Builtin(
            name = "dnbinom",
            args = "x, size, prob, mu, log = FALSE",
            help = "Probability of each count in the negative binomial distribution.")
    static Value dnbinom(
            Context context, Vector x, Vector size, @Nullable Vector prob, @Nullable Vector mu, boolean log) {
        return negativeBinomial(prob, mu)
                .density(context, log, x, size, mu != null ? mu : Null.or(prob).asVector());
    }

    @Builtin(
            name = "pnbinom",
            args = "q, size, prob, mu, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the negative binomial distribution.")
    static Value pnbinom(
            Context context,
            Vector q,
            Vector size,
            @Nullable Vector prob,
            @Nullable Vector mu,
            boolean lower,
            boolean log) {
        return negativeBinomial(prob, mu)
                .cdf(
                        context,
                        lower,
                        log,
                        q,
                        size,
                        mu != null ? mu : Null.or(prob).asVector());
    }

    @Builtin(
            name = "qnbinom",
            args = "p, size, prob, mu, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the negative binomial distribution.")
    static Value qnbinom(
            Context context,
            Vector p,
            Vector size,
            @Nullable Vector prob,
            @Nullable Vector mu,
            boolean lower,
            boolean log) {
        return negativeBinomial(prob, mu)
                .quantile(
                        context,
                        lower,
                        log,
                        p,
                        size,
                        mu != null ? mu : Null.or(prob).asVector());
    }

    @Builtin(
            name = "rnbinom",
            args = "n, size, prob, mu",
            help = "Random numbers from the negative binomial distribution.")
    static Value rnbinom(Context context, Vector n, Vector size, @Nullable Vector prob, @Nullable Vector mu) {
        Value drawn = negativeBinomial(prob, mu)
                .random(context, n, size, mu != null ? mu : Null.or(prob).asVector());
        return mu != null ? drawn.asVector().as(Type.DOUBLE) : drawn;
    }

    @Builtin(
            name = "dhyper",
            args = "x, m, n, k, log = FALSE",
            help = "Probability of each count in the hypergeometric distribution.")
    static Value dhyper(Context context, Vector x, Vector m, Vector n, Vector k, boolean log) {
        return Law.HYPERGEOMETRIC.density(context, log, x, m, n, k);
    }

    @Builtin(
            name = "phyper",
            args = "q, m, n, k, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the hypergeometric distribution.")
    static Value phyper(Context context, Vector q, Vector m, Vector n, Vector k, boolean lower, boolean log) {
        return Law.HYPERGEOMETRIC.cdf(context, lower, log, q, m, n, k);
    }

    @Builtin(
            name = "qhyper",
            args = "p, m, n, k, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the hypergeometric distribution.")
    static Value qhyper(Context context, Vector p, Vector m, Vector n, Vector k, boolean lower, boolean log) {
        return Law.HYPERGEOMETRIC.quantile(context, lower, log, p, m, n, k);
    }

    @Builtin(name = "rhyper", args = "nn, m, n, k", help = "Random numbers from the hypergeometric distribution.")
    static Value rhyper(Context context, Vector nn, Vector m, Vector n, Vector k) {
        return Law.HYPERGEOMETRIC.random(context, nn, m, n, k);
    }

    @Builtin(
            name = "dwilcox",
            args = "x, m, n, log = FALSE",
            help = "Probability of each count in the distribution of the rank-sum statistic.")
    static Value dwilcox(Context context, Vector x, Vector m, Vector n, boolean log) {
        return Law.RANK_SUM.density(context, log, x, m, n);
    }

    @Builtin(
            name = "pwilcox",
            args = "q, m, n, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the distribution of the rank-sum statistic.")
    static Value pwilcox(Context context, Vector q, Vector m, Vector n, boolean lower, boolean log) {
        return Law.RANK_SUM.cdf(context, lower, log, q, m, n);
    }

    @Builtin(
            name = "qwilcox",
            args = "p, m, n, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the distribution of the rank-sum statistic.")
    static Value qwilcox(Context context, Vector p, Vector m, Vector n, boolean lower, boolean log) {
        return Law.RANK_SUM.quantile(context, lower, log, p, m, n);
    }

    @Builtin(
            name = "dsignrank",
            args = "x, n, log = FALSE",
            help = "Probability of each count in the distribution of the signed-rank statistic.")
    static Value dsignrank(Context context, Vector x, Vector n, boolean log) {
        return Law.SIGNED_RANK.density(context, log, x, n);
    }

    @Builtin(
            name = "psignrank",
            args = "q, n, lower.tail = TRUE, log.p = FALSE",
            help = "Cumulative probability in the distribution of the signed-rank statistic.")
    static Value psignrank(Context context, Vector q, Vector n, boolean lower, boolean log) {
        return Law.SIGNED_RANK.cdf(context, lower, log, q, n);
    }

    @Builtin(
            name = "qsignrank",
            args = "p, n, lower.tail = TRUE, log.p = FALSE",
            help = "Quantiles of the distribution of the signed-rank statistic.")
    static Value qsignrank(Context context, Vector p, Vector n, boolean lower, boolean log) {
        return Law.SIGNED_RANK.quantile(context, lower, log, p, n);
    }

    @Builtin(
            name = "dmultinom",
            args = "x, size = NULL, prob, log = FALSE",
            help = "Probability of a set of multinomial counts.")
    static double dmultinom(double[] x, @Nullable Double size, double[] prob, boolean log) {
        if (x.length != prob.length) throw new EpiError("'x' and 'prob' must have the same length");
        double total = Vectors.sum(x);
        if (size != null && size != total) throw new EpiError("'size' is not the sum of 'x'");
        double mass = Vectors.sum(prob);
        double value = Special.logGamma(total + 1)
                + Vectors.sum(
                        x.length, i -> x[i] == 0 ? 0 : x[i] * Math.log(prob[i] / mass) - Special.logGamma(x[i] + 1));
        return log ? value : Math.exp(value);
    }

    private static Law negativeBinomial(@Nullable Vector prob, @Nullable Vector mu) {
        if ((prob == null) == (mu == null)) throw new EpiError("give exactly one of 'prob' and 'mu'");
        return mu == null ? Law.NEGATIVE_BINOMIAL : Law.NEGATIVE_BINOMIAL_BY_MEAN;
    }

    @Builtin(
            name = "pbirthday",
            args = "n, classes = 365, !coincident = 2",
            help = "The probability that two of n people share one of some equally likely classes.")
    static double coincidence(int people, double classes) {
        return people > classes ? 1 : -Math.expm1(Vectors.sum(Math.max(0, people), k -> Math.log1p(-k / classes)));
    }

    @Builtin(
            name = "qbirthday",
            args = "prob = 0.5, classes = 365, !coincident = 2",
            help = "How many people make a shared class as likely as this.")
    static double peopleForCoincidence(double probability, int classes) {
        if (probability >= 1) return classes + 1.0;
        int people = 1;
        for (double distinct = 1; 1 - distinct < probability; people++) distinct *= 1 - people / (double) classes;
        return people;
    }
}
