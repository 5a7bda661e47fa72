package epi.library.stats.laws;

import epi.eval.Context;
import epi.library.support.Elementwise;
import epi.library.support.RandomState;
import epi.math.distribution.BetaDistribution;
import epi.math.distribution.Binomial;
import epi.math.distribution.Cauchy;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.Distribution;
import epi.math.distribution.FisherF;
import epi.math.distribution.GammaDistribution;
import epi.math.distribution.Hypergeometric;
import epi.math.distribution.LogNormal;
import epi.math.distribution.Logistic;
import epi.math.distribution.NegativeBinomial;
import epi.math.distribution.Normal;
import epi.math.distribution.Poisson;
import epi.math.distribution.RankSum;
import epi.math.distribution.StudentT;
import epi.math.distribution.StudentizedRange;
import epi.math.distribution.Uniform;
import epi.math.distribution.Weibull;
import epi.math.linear.Vectors;
import epi.math.random.BetaVariate;
import epi.math.random.BinomialVariate;
import epi.math.random.HypergeometricVariate;
import epi.math.random.RandomStream;
import epi.math.random.Variates;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Int;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Warner;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A family of distributions, with up to three parameters in R's order, and its d, p, q and r functions. */
enum Law {
    NORMAL,
    STUDENT,
    CHI_SQUARED,
    FISHER,
    LOG_NORMAL,
    TUKEY,
    UNIFORM,
    EXPONENTIAL,
    GAMMA,
    BETA,
    WEIBULL,
    LOGISTIC,
    CAUCHY,
    // Those from here on are distributions of counts.
    BINOMIAL,
    POISSON,
    GEOMETRIC,
    NEGATIVE_BINOMIAL,
    NEGATIVE_BINOMIAL_BY_MEAN,
    HYPERGEOMETRIC,
    RANK_SUM,
    SIGNED_RANK;

    private static final int BATCH = 1024;

    private boolean isDiscrete() {
        return compareTo(BINOMIAL) >= 0;
    }

    private Distribution member(double a, double b, double c) {
        return switch (this) {
            case NORMAL -> new Normal(a, b);
            case STUDENT -> new StudentT(a, b);
            case CHI_SQUARED -> new ChiSquared(a, b);
            case FISHER -> new FisherF(a, b, c);
            case LOG_NORMAL -> new LogNormal(a, b);
            case TUKEY -> new StudentizedRange(a, b, c);
            case UNIFORM -> new Uniform(a, b);
            case EXPONENTIAL -> new Weibull(1, 1 / a);
            case GAMMA -> new GammaDistribution(a, b);
            case BETA -> new BetaDistribution(a, b, c);
            case WEIBULL -> new Weibull(a, b);
            case LOGISTIC -> new Logistic(a, b);
            case CAUCHY -> new Cauchy(a, b);
            case BINOMIAL -> new Binomial(a, b);
            case POISSON -> new Poisson(a);
            case GEOMETRIC -> NegativeBinomial.ofProbability(1, a);
            case NEGATIVE_BINOMIAL -> NegativeBinomial.ofProbability(a, b);
            case NEGATIVE_BINOMIAL_BY_MEAN -> new NegativeBinomial(a, b);
            case HYPERGEOMETRIC -> new Hypergeometric(Math.rint(a), Math.rint(b), Math.rint(c));
            case RANK_SUM -> RankSum.twoSample((int) Math.rint(a), (int) Math.rint(b));
            case SIGNED_RANK -> RankSum.signed((int) Math.rint(a));
        };
    }

    private enum Task {
        DENSITY,
        CDF,
        QUANTILE
    }

    /** Keeps the last member of the family, since some are costly to tabulate. */
    private final class Evaluation implements Elementwise.Kernel {
        private final Warner warner;
        private final Task task;
        private final boolean lower;
        private final boolean log;
        private final double[] last = new double[3];
        private @Nullable Distribution current;

        Evaluation(Warner warner, Task task, boolean lower, boolean log) {
            this.warner = warner;
            this.task = task;
            this.lower = lower;
            this.log = log;
        }

        @Override
        public double apply(double x, double a, double b, double c) {
            if (current == null || a != last[0] || b != last[1] || c != last[2]) {
                current = member(a, b, c);
                last[0] = a;
                last[1] = b;
                last[2] = c;
            }
            if (task == Task.CDF) return current.cdf(x, lower, log);
            if (task == Task.QUANTILE) return current.quantile(x, lower, log);
            if (isDiscrete() && Math.abs(x - Math.rint(x)) > 1e-9 * Math.max(1, Math.abs(x))) {
                warner.warn("non-integer x = " + Digits.fixed(x, 6));
            }
            return current.density(x, log);
        }
    }

    Value density(Context context, boolean log, Vector... arguments) {
        return Elementwise.map(context, new Evaluation(context, Task.DENSITY, true, log), arguments);
    }

    Value cdf(Context context, boolean lower, boolean log, Vector... arguments) {
        return Elementwise.map(context, new Evaluation(context, Task.CDF, lower, log), arguments);
    }

    Value quantile(Context context, boolean lower, boolean log, Vector... arguments) {
        return Elementwise.map(context, new Evaluation(context, Task.QUANTILE, lower, log), arguments);
    }

    /** A noncentral variate is a function of two others; as in R, all of the first are drawn before any of the second. */
    Value noncentral(Context context, Vector n, Vector ncp, Vector... parameters) {
        double[][] p = Elementwise.numbers(2, parameters);
        double[] shape = Vectors.of(p[0].length, i -> (this == BETA ? 2 : 1) * p[0][i]);
        double[] df = this == STUDENT ? shape : Vectors.of(p[1].length, i -> (this == BETA ? 2 : 1) * p[1][i]);
        double[] top = (this == STUDENT
                        ? NORMAL.random(context, n, ncp, Dbl.of(1))
                        : CHI_SQUARED.random(context, n, Dbl.of(shape), ncp))
                .doubles();
        double[] bottom = CHI_SQUARED.random(context, n, Dbl.of(df)).doubles();
        return Dbl.tabulate(top.length, i -> switch (this) {
            case STUDENT -> top[i] / Math.sqrt(bottom[i] / Elementwise.recycled(df, i));
            case BETA -> top[i] / (top[i] + bottom[i]);
            default -> top[i] / Elementwise.recycled(shape, i) / (bottom[i] / Elementwise.recycled(df, i));
        });
    }

    Vector random(Context context, Vector n, Vector... parameters) {
        // A simulation's loop asks for one number at a time, millions of times.
        if (n instanceof Dbl one
                && one.length() == 1
                && one.get(0) == 1
                && parameters.length == 2
                && !isDiscrete()
                && parameters[0] instanceof Dbl a
                && a.length() == 1
                && parameters[1] instanceof Dbl b
                && b.length() == 1) {
            double draw = draw(RandomState.stream(context), a.get(0), b.get(0), 0);
            if (Double.isNaN(draw)) context.warn("NAs produced");
            return Dbl.of(draw);
        }
        double[][] p = Elementwise.numbers(3, parameters);
        int count = RandomNumbers.count(n, "n");
        RandomStream stream = RandomState.stream(context);
        if (this == NORMAL
                && p[0].length == 1
                && p[1].length == 1
                && Double.isFinite(p[0][0] + p[1][0])
                && p[1][0] > 0) {
            return Dbl.of(stream.normals(count, p[0][0], p[1][0]));
        }
        if (this == BINOMIAL && p[0].length == 1 && p[0][0] == 1 && p[1].length > 0) {
            int[] outcomes = BinomialVariate.trials(stream, count, p[1]);
            if (outcomes != null) return Int.of(outcomes);
        }
        double[] draws = new double[count];
        if (p[0].length == 0 || p[1].length == 0 || p[2].length == 0) {
            Arrays.fill(draws, Na.DOUBLE);
        } else {
            // In batches, so that the loop is compiled as a method of its own, and early.
            for (int from = 0; from < count; from += Math.min(BATCH, count - from))
                fill(stream, p, draws, from, from + Math.min(BATCH, count - from));
        }
        if (Vectors.anyNaN(draws)) context.warn("NAs produced");
        return isDiscrete() ? asCounts(draws) : Dbl.of(draws);
    }

    private void fill(RandomStream stream, double[][] p, double[] draws, int from, int to) {
        for (int i = from; i < to; i++) {
            draws[i] = draw(
                    stream,
                    Elementwise.recycled(p[0], i),
                    Elementwise.recycled(p[1], i),
                    Elementwise.recycled(p[2], i));
        }
    }

    /** Integers, unless one is too large. */
    private static Vector asCounts(double[] draws) {
        int[] counts = new int[draws.length];
        for (int i = 0; i < counts.length; i++) {
            if (draws[i] > Integer.MAX_VALUE) return Dbl.of(draws);
            counts[i] = Double.isNaN(draws[i]) ? Na.INT : (int) draws[i];
        }
        return Int.of(counts);
    }

    private double draw(RandomStream stream, double a, double b, double c) {
        return switch (this) {
            case NORMAL -> Variates.normal(stream, a, b);
            case STUDENT -> Variates.student(stream, a);
            case CHI_SQUARED -> Variates.chiSquared(stream, a, b);
            case FISHER -> Variates.meanSquare(stream, a) / Variates.meanSquare(stream, b);
            case LOG_NORMAL -> Math.exp(Variates.normal(stream, a, b));
            case UNIFORM -> Variates.uniform(stream, a, b);
            case EXPONENTIAL -> Variates.exponential(stream, 1 / a);
            case GAMMA -> Variates.gamma(stream, a, b);
            case BETA -> a >= 0 && b >= 0 ? BetaVariate.draw(stream, a, b) : Double.NaN;
            case WEIBULL -> a > 0 && b > 0 ? b * Math.pow(-Math.log(stream.uniform()), 1 / a) : Double.NaN;
            case CAUCHY -> b >= 0 ? a + b * Math.tan(Math.PI * stream.uniform()) : Double.NaN;
            case BINOMIAL ->
                a >= 0 && a == Math.rint(a) && b >= 0 && b <= 1 ? BinomialVariate.draw(stream, a, b) : Double.NaN;
            case POISSON -> Variates.poisson(stream, a);
            case GEOMETRIC ->
                a > 0 && a <= 1 ? Variates.poisson(stream, stream.exponential() * (1 - a) / a) : Double.NaN;
            case NEGATIVE_BINOMIAL -> Variates.poisson(stream, Variates.gamma(stream, a, (1 - b) / b));
            case NEGATIVE_BINOMIAL_BY_MEAN ->
                Variates.poisson(stream, Double.isInfinite(a) ? b : Variates.gamma(stream, a, b / a));
            case HYPERGEOMETRIC ->
                a >= 0 && b >= 0 && c >= 0 && c <= a + b
                        ? HypergeometricVariate.draw(stream, Math.rint(a), Math.rint(b), Math.rint(c))
                        : Double.NaN;
            case LOGISTIC, TUKEY, RANK_SUM, SIGNED_RANK -> member(a, b, c).quantile(stream.uniform());
        };
    }
}
