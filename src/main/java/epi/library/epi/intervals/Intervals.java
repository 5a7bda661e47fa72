package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Estimates with Wald intervals, in the manner of the Epi package. */
public final class Intervals {
    private Intervals() {}

    public static double quantile(double alpha, double df) {
        if (!(alpha > 0 && alpha < 1)) throw new EpiError("'alpha' must lie between 0 and 1, as 0.05 does");
        return Wald.critical(1 - alpha, df);
    }

    /** The headings of an estimate and its limits. */
    public static String[] headings(String estimate, double alpha) {
        return new String[] {
            estimate, Digits.fixed(100 * alpha / 2, 1) + "%", Digits.fixed(100 * (1 - alpha / 2), 1) + "%"
        };
    }

    public static Matrix limits(double[] estimates, double[] errors, double quantile, DoubleUnaryOperator scale) {
        return Matrix.of(
                estimates.length,
                3,
                (i, j) -> scale.applyAsDouble(estimates[i] + (j == 0 ? 0 : (2 * j - 3) * quantile * errors[i])));
    }

    static String @Nullable [] rowNames(Estimates estimates) {
        return estimates.names().length == 0 ? null : estimates.names();
    }

    /** Whether all differences between the coefficients are wanted, and how they are named. */
    record Pairing(boolean diffs, Value fnam) {}

    @Builtin(
            name = "ci.lin",
            args = """
            obj, ctr.mat = NULL, subset = NULL, subint = NULL, xvars = NULL, diffs = FALSE, fnam = !diffs, vcov = FALSE, alpha = 0.05, df = Inf,
            Exp = FALSE, sample = FALSE""",
            help = "Coefficients, or linear combinations of them, with standard errors, tests and intervals.")
    static Value linear(
            Context context,
            Value obj,
            Value contrasts,
            Value subset,
            String[] subint,
            String[] xvars,
            Pairing pairing,
            boolean vcov,
            double alpha,
            double df,
            boolean exp,
            int sample) {
        if (obj.inherits("multinom")) {
            context.note("each estimate has its own standard error; R pairs them wrongly for multinom().");
        }
        LinearCombinations model = LinearCombinations.of(context, obj);
        Estimates chosen = model.subset(subset, subint);
        Estimates result =
                pairing.diffs ? model.pairs(subset, chosen, pairing.fnam) : model.combine(contrasts, chosen, xvars);
        String[] rows = rowNames(result);
        if (sample > 0) {
            // As in R, it is the coefficients that are drawn, and then combined.
            Estimates drawn = pairing.diffs ? result : contrasts instanceof Lst ? model.all() : chosen;
            Matrix draws = LabelledMatrices.of(draw(context, drawn, sample));
            return context.invisible(LabelledMatrices.value(
                    pairing.diffs
                            ? draws
                            : model.weights(contrasts, drawn, xvars).times(draws),
                    rows,
                    null));
        }
        if (vcov) {
            return context.invisible(Lst.builder()
                    .add("coef", Dbl.named(result.values(), rows))
                    .add("vcov", LabelledMatrices.value(result.covariance(), rows, rows))
                    .build());
        }
        double[] estimates = result.values();
        double[] errors = Vectors.of(
                estimates.length, i -> Math.sqrt(Math.max(0, result.covariance().get(i, i))));
        double[] z = Vectors.of(estimates.length, i -> estimates[i] / errors[i]);
        Matrix limits = limits(estimates, errors, quantile(alpha, df), exp ? Math::exp : x -> x);
        List<double[]> columns = new ArrayList<>(List.of(
                estimates, errors, z, Vectors.of(z.length, i -> PValues.twoSided(z[i], Double.POSITIVE_INFINITY))));
        List<String> headings = new ArrayList<>(List.of("Estimate", "StdErr", "z", "P"));
        for (int j = exp ? 0 : 1; j < 3; j++) {
            columns.add(limits.column(j));
            headings.add(headings("exp(Est.)", alpha)[j]);
        }
        return LabelledMatrices.value(Matrix.ofColumns(z.length, columns), rows, headings.toArray(new String[0]));
    }

    /** Draws from the normal distribution of the estimates, one in each column. */
    private static Value draw(Context context, Estimates estimates, int count) {
        Value draws = context.invoke(
                "mvrnorm", Int.of(count), Dbl.of(estimates.values()), LabelledMatrices.value(estimates.covariance()));
        return count == 1 ? draws : context.invoke("t", draws);
    }

    @Builtin(
            name = "ci.exp",
            args = "..., Exp = TRUE, pval = FALSE",
            help = "Exponentiated coefficients with their intervals; takes the arguments of ci.lin.")
    static Value exponentiated(Context context, Dots dots, boolean exp, boolean withP) {
        Value full = context.invoke("ci.lin", dots.and("Exp", exp));
        if (full.asVector().dimnames(1) == null) {
            throw new EpiError("ci.exp() gives only a table: use ci.lin() for 'vcov' or 'sample'");
        }
        int[] columns = exp ? new int[] {4, 5, 6} : new int[] {0, 4, 5};
        return Indexing.block(
                full.asVector(),
                Positions.range(0, full.asVector().nrow()),
                withP ? Positions.concat(columns, 3) : columns);
    }

    @Builtin(
            name = "Wald",
            args = "obj, H0 = 0, ...",
            help = "Wald's test that the coefficients or contrasts chosen as in ci.lin have given values.")
    static Value wald(Context context, Value obj, Vector hypothesis, Dots dots) {
        Lst parts = context.invoke("ci.lin", Dots.of(obj).and(dots).and("vcov", true))
                .asList();
        Estimates estimates = Estimates.of(parts.vector("coef"), parts.get("vcov"));
        if (hypothesis.length() != 1 && hypothesis.length() != estimates.size()) {
            throw new EpiError("H0 has length " + hypothesis.length() + " but the set of parameters has length "
                    + estimates.size());
        }
        if (estimates.size() == 0) throw new EpiError("there are no parameters to test");
        double statistic = estimates.wald(hypothesis.recycled(estimates.size()).doubles());
        return Dbl.of(statistic, estimates.size(), 1 - new ChiSquared(estimates.size()).cdf(statistic))
                .withNames("Chisq", "d.f.", "P");
    }

    @Builtin(
            name = "ci.mat",
            args = "alpha = 0.05, df = Inf",
            help = "The matrix that turns estimates and standard errors into estimates and limits.")
    static Value matrix(double alpha, double df) {
        double z = quantile(alpha, df);
        return LabelledMatrices.value(
                Matrix.ofRows(new double[] {1, 1, 1}, new double[] {0, -z, z}), null, headings("Estimate", alpha));
    }

    @Builtin(
            name = "ci.pred",
            args = "obj, newdata, Exp = NULL, alpha = 0.05",
            help = "Predictions with intervals, by default on the scale of the response.")
    static Value predicted(Context context, Lst obj, @Nullable Value newdata, @Nullable Boolean exp, double alpha) {
        LinearFit fit = LinearFit.of(context, obj);
        if (!fit.isGlm()) {
            if (alpha != 0.05) {
                context.note("the limits use alpha; R ignores it for lm().");
            }
            return context.invoke(
                    "predict",
                    Dots.of(obj)
                            .and("newdata", newdata)
                            .and("interval", "confidence")
                            .and("level", 1 - alpha));
        }
        Lst link = context.invoke(
                        "predict", Dots.of(obj).and("newdata", newdata).and("se.fit", true))
                .asList();
        Matrix limits = limits(
                link.numbers("fit"),
                link.numbers("se.fit"),
                quantile(alpha, Double.POSITIVE_INFINITY),
                Boolean.TRUE.equals(exp) ? Math::exp : x -> x);
        double[] values = limits.data();
        double[] shown = exp == null ? fit.family().link().inverse(values) : values;
        return Dbl.tabulate(values.length, k -> Double.isNaN(values[k]) ? Na.DOUBLE : shown[k])
                .asMatrix(limits.rows(), 3, link.vector("fit").names(), headings("Estimate", alpha));
    }

    @Builtin(
            name = "ci.ratio",
            args = "r1, r2, se1 = NULL, se2 = NULL, log.tr, alpha = 0.05, pval = FALSE",
            help = "The ratio of two independent rates, from their limits or standard errors.")
    static Value ratio(
            Vector r1,
            Vector r2,
            double @Nullable [] se1,
            double @Nullable [] se2,
            @Nullable Boolean logGiven,
            double alpha,
            boolean withP) {
        if ((se1 == null) != (se2 == null)) throw new EpiError("give both 'se1' and 'se2', or neither");
        boolean logged = logGiven != null ? logGiven : se1 != null;
        double z = quantile(alpha, Double.POSITIVE_INFINITY);
        Matrix first = logRates(r1, se1, logged, z);
        Matrix second = logRates(r2, se2, logged, z);
        if (first.rows() != second.rows()) throw new EpiError("'r1' and 'r2' must have the same number of rates");
        double[] estimates = Vectors.of(first.rows(), i -> first.get(i, 0) - second.get(i, 0));
        double[] errors = Vectors.of(first.rows(), i -> Math.hypot(first.get(i, 1), second.get(i, 1)));
        Matrix limits = limits(estimates, errors, z, logged ? x -> x : Math::exp);
        Matrix table = Matrix.of(
                limits.rows(),
                withP ? 4 : 3,
                (i, j) -> j < 3
                        ? limits.get(i, j)
                        : PValues.twoSided(estimates[i] / errors[i], Double.POSITIVE_INFINITY));
        return LabelledMatrices.value(
                table,
                r1.isMatrix() ? r1.dimnames(0) : r1.isFrame() ? null : r1.names(),
                Str.array(table.cols(), j -> j < 3 ? headings("Estimate", alpha)[j] : ""));
    }

    /** A column of log-rates and one of their standard errors. */
    private static Matrix logRates(Vector rates, double @Nullable [] errors, boolean logged, double z) {
        Matrix given = LabelledMatrices.of(rates);
        Matrix.Cell log = (i, j) -> logged ? given.get(i, j) : Math.log(given.get(i, j));
        if (errors != null) {
            return Matrix.of(given.rows(), 2, (i, j) -> j == 0 ? log.at(i, 0) : errors[i % errors.length]);
        }
        int upper = given.cols() - 1;
        if (upper != 1 && upper != 2) {
            throw new EpiError(
                    "without standard errors, each rate needs its two limits in the last columns of a matrix");
        }
        return Matrix.of(
                given.rows(),
                2,
                (i, j) -> j == 0
                        ? (log.at(i, upper) + log.at(i, upper - 1)) / 2
                        : Math.abs(log.at(i, upper) - log.at(i, upper - 1)) / (2 * z));
    }

    @Builtin(
            name = "ci.cum",
            args =
                    "obj, ctr.mat = NULL, subset = NULL, intl = NULL, alpha = 0.05, Exp = TRUE, ci.Exp = FALSE, sample = FALSE",
            help = "Cumulative rates at the ends of intervals, from the rates at their midpoints.")
    static Vector cumulative(
            Context context,
            Value obj,
            Value contrasts,
            Value subset,
            double @Nullable [] lengths,
            double alpha,
            boolean exp,
            boolean onLogScale,
            int sample) {
        LinearCombinations model = LinearCombinations.of(context, obj);
        Estimates rates = model.combine(contrasts, model.subset(subset, new String[0]), new String[0]);
        double[] widths = lengths != null ? lengths : new double[] {spacing(context, contrasts)};
        int n = rates.size();
        if (sample > 0) {
            context.note("the draws for a seed may differ from R's, with the same distribution.");
            Matrix sums = LabelledMatrices.of(draw(context, rates, sample)).copy();
            for (int j = 0; j < sums.cols(); j++) {
                for (int i = 0; i < n; i++) {
                    double rate = exp ? Math.exp(sums.get(i, j)) : sums.get(i, j);
                    sums.set(i, j, (i == 0 ? 0 : sums.get(i - 1, j)) + widths[i % widths.length] * rate);
                }
            }
            return LabelledMatrices.value(sums);
        }
        double[] totals = new double[n];
        double[] slopes = new double[n];
        double[] errors = new double[n];
        double variance = 0;
        for (int i = 0; i < n; i++) {
            double width = widths[i % widths.length];
            slopes[i] = exp ? width * Math.exp(rates.values()[i]) : width;
            totals[i] = (i == 0 ? 0 : totals[i - 1]) + (exp ? slopes[i] : width * rates.values()[i]);
            variance += slopes[i]
                    * (2 * Vectors.dot(slopes, 0, rates.covariance().data(), i * n, i)
                            + slopes[i] * rates.covariance().get(i, i));
            errors[i] = Math.sqrt(variance);
        }
        double z = quantile(alpha, Double.POSITIVE_INFINITY);
        Matrix limits = onLogScale
                ? limits(
                        Vectors.of(n, i -> Math.log(totals[i])),
                        Vectors.of(n, i -> errors[i] / totals[i]),
                        z,
                        Math::exp)
                : limits(totals, errors, z, x -> x);
        return LabelledMatrices.value(
                Matrix.of(
                        n,
                        4,
                        (i, j) -> j < 3
                                ? limits.get(i, j)
                                : onLogScale ? Math.exp(z * errors[i] / totals[i]) : errors[i]),
                null,
                Str.array(4, j -> j < 3 ? headings("Estimate", alpha)[j] : onLogScale ? "Erf" : "StdErr"));
    }

    private static double spacing(Context context, Value contrasts) {
        if (!(contrasts instanceof Lst frame) || !frame.isFrame() || frame.nrow() < 2) {
            throw new EpiError("give the length of the intervals as 'intl'");
        }
        context.out("NOTE: interval length chosen from  as " + frame.name(0) + "[2] - " + frame.name(0) + "[1]\n");
        double[] time = LabelledMatrices.of(frame.get(0)).data();
        return time[1] - time[0];
    }

    @Builtin(
            name = "ci.surv",
            args = "obj, ctr.mat = NULL, subset = NULL, intl = NULL, alpha = 0.05, Exp = TRUE, sample = FALSE",
            help = "Survival at the starts of intervals, from the rates at their midpoints.")
    static Value survival(
            Context context,
            Value obj,
            Value contrasts,
            Value subset,
            double @Nullable [] lengths,
            double alpha,
            boolean exp,
            int sample) {
        Matrix cumulative =
                LabelledMatrices.of(cumulative(context, obj, contrasts, subset, lengths, alpha, exp, true, sample));
        return LabelledMatrices.value(
                Matrix.of(
                        cumulative.rows(),
                        sample > 0 ? sample : 3,
                        (i, j) -> i == 0 ? 1 : Math.exp(-cumulative.get(i - 1, j))),
                null,
                sample > 0 ? null : headings("Estimate", alpha));
    }
}
