package epi.model.competing;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.model.survival.RadixOrder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Fine and Gray's (1999) proportional hazards for the subdistribution of one cause. */
public final class SubdistributionModel {
    private final double[] time;
    private final int[] status;
    private final int[] group;
    private final double[][] rows;
    private final Matrix factors;
    private final double[] failureTimes;
    private final int[] order;
    private final double[] atRiskOfCensoring;
    private final double[] uncensored;
    private final Matrix uncensoredAtFailures;

    /** A fit. Its residuals are what each failure time adds to the score. */
    public record Estimate(
            double[] beta,
            Derivatives at,
            double nullLogLikelihood,
            boolean converged,
            Matrix inverse,
            Matrix covariance,
            Matrix residuals,
            double[] hazardSteps) {}

    /**
     * @param status 0 for censoring, 1 for the cause and 2 for another
     * @param group from 0, within which censoring has one distribution
     * @param factors for each of the {@link #failureTimes}, what each covariate is multiplied by then
     */
    public SubdistributionModel(double[] time, int[] status, int[] group, Matrix x, Matrix factors) {
        this.time = time;
        this.status = status;
        this.group = group;
        this.factors = factors;
        rows = new double[time.length][];
        Arrays.setAll(rows, x::row);
        failureTimes = failureTimes(time, status);
        order = IntStream.range(0, time.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(i -> time[i]).thenComparingInt(i -> status[i]))
                .mapToInt(i -> i)
                .toArray();
        int groups = Vectors.max(group, 0) + 1;
        atRiskOfCensoring = new double[time.length];
        uncensored = new double[time.length];
        uncensoredAtFailures = Matrix.zeros(failureTimes.length, groups);
        for (int g = 0; g < groups; g++) estimateCensoring(g);
    }

    public static double[] failureTimes(double[] time, int[] status) {
        return RadixOrder.distinct(Vectors.select(time, Vectors.which(time.length, i -> status[i] == 1)));
    }

    /** The Kaplan-Meier curve of censoring, just before each time. After a group's last time it is 0, as R's fits show. */
    private void estimateCensoring(int g) {
        int[] own = Vectors.filter(order, i -> group[i] == g);
        double level = 1;
        int k = 0;
        for (int first = 0, next = 0; first < own.length; first = next) {
            while (k < failureTimes.length && failureTimes[k] <= time[own[first]])
                uncensoredAtFailures.set(k++, g, level);
            int censored = 0;
            for (; next < own.length && time[own[next]] == time[own[first]]; next++) {
                atRiskOfCensoring[own[next]] = own.length - first;
                uncensored[own[next]] = level;
                if (status[own[next]] == 0) censored++;
            }
            level *= 1 - (double) censored / (own.length - first);
        }
    }

    /** The risk set at one failure time: each row's weight times its relative risk, and their moments. */
    private record Risk(
            double[] weights, double total, double[] mean, Matrix spread, int failures, double[] observed) {}

    private Risk risk(int k, double[] beta, double[] fixedRisks) {
        int p = beta.length;
        double[] factor = factors.row(k);
        double[] slopes = Vectors.of(p, j -> beta[j] * factor[j]);
        boolean fixed = Arrays.equals(slopes, beta);
        double[] weights = new double[time.length];
        double[] first = new double[p];
        double[] second = new double[p * p];
        double[] observed = new double[p];
        double total = 0;
        int failures = 0;
        for (int i = 0; i < time.length; i++) {
            boolean left = time[i] < failureTimes[k];
            if (left && status[i] != 2) continue;
            double[] x = rows[i];
            double weight = (left ? uncensoredAtFailures.get(k, group[i]) / uncensored[i] : 1)
                    * (fixed ? fixedRisks[i] : Math.exp(Vectors.dot(x, slopes)));
            weights[i] = weight;
            total += weight;
            for (int a = 0; a < p; a++) {
                first[a] += weight * x[a];
                for (int b = 0; b <= a; b++) second[a * p + b] += weight * x[a] * x[b];
            }
            if (status[i] == 1 && time[i] == failureTimes[k]) {
                failures++;
                for (int a = 0; a < p; a++) observed[a] += x[a] * factor[a];
            }
        }
        double sum = total;
        return new Risk(
                weights,
                total,
                Vectors.of(p, a -> first[a] / sum * factor[a]),
                Matrix.of(
                        p,
                        p,
                        (a, b) -> (second[Math.max(a, b) * p + Math.min(a, b)] - first[a] * first[b] / sum)
                                / sum
                                * factor[a]
                                * factor[b]),
                failures,
                observed);
    }

    private double[] risks(double[] beta) {
        return Vectors.of(time.length, i -> Math.exp(Vectors.dot(rows[i], beta)));
    }

    private Derivatives at(double[] beta) {
        double[] risks = risks(beta);
        double value = 0;
        double[] score = new double[beta.length];
        Matrix information = Matrix.zeros(beta.length, beta.length);
        for (int k = 0; k < failureTimes.length; k++) {
            Interruption.check();
            Risk risk = risk(k, beta, risks);
            value += Vectors.dot(risk.observed, beta) - risk.failures * Math.log(risk.total);
            score = Vectors.along(Vectors.along(score, risk.observed, 1), risk.mean, -risk.failures);
            information = information.plus(risk.spread.scale(risk.failures));
        }
        return new Derivatives(value, score, information);
    }

    public Estimate fit(double[] start, int limit) {
        Derivatives first = at(start);
        if (first.factor(1e-11).rank() < start.length) {
            throw new IllegalArgumentException(
                    "the covariates are collinear, or one is constant\nLeave out the intercept column");
        }
        Newton.Summit top = limit == 0
                ? new Newton.Summit(start, first, 0, false)
                : new Newton(this::at, 1e-10, Derivatives.SINGULAR).maximise(start, first, limit);
        double[] beta = top.x();
        int p = beta.length;
        double[] risks = risks(beta);
        double[] steps = new double[failureTimes.length];
        Matrix residuals = Matrix.zeros(failureTimes.length, p);
        Matrix influence = Matrix.zeros(time.length, p);
        Matrix dependence = Matrix.zeros(time.length, p);
        for (int k = 0; k < steps.length; k++) {
            Interruption.check();
            Risk risk = risk(k, beta, risks);
            steps[k] = risk.failures / risk.total;
            // R's variances show that a group's censoring counts only at that group's own failures; the paper counts
            // all.
            double[] ownShare = new double[uncensoredAtFailures.cols()];
            for (int i : order)
                if (status[i] == 1 && time[i] == failureTimes[k]) ownShare[group[i]] += 1.0 / risk.failures;
            for (int j = 0; j < p; j++) {
                residuals.set(k, j, risk.observed[j] - risk.failures * risk.mean[j]);
                double[] carried = new double[uncensoredAtFailures.cols()];
                for (int i : order) {
                    double apart = rows[i][j] * factors.get(k, j) - risk.mean[j];
                    double expected = risk.weights[i] * steps[k];
                    influence.add(i, j, apart * ((status[i] == 1 && time[i] == failureTimes[k] ? 1 : 0) - expected));
                    if (time[i] > failureTimes[k]) continue;
                    if (status[i] == 0) dependence.add(i, j, carried[group[i]]);
                    else if (status[i] == 2) carried[group[i]] += apart * expected * ownShare[group[i]];
                }
            }
        }
        addCensoring(influence, dependence);
        Matrix inverse = top.at().factor(Derivatives.SINGULAR).inverse();
        return new Estimate(
                beta,
                top.at(),
                (Vectors.maxAbs(start) == 0 ? first : at(new double[p])).logLikelihood(),
                top.converged(),
                inverse,
                inverse.sandwich(influence.cross(influence)),
                residuals,
                steps);
    }

    /** Each row's influence through the estimate of censoring: the paper's psi, from its q at each censoring. */
    private void addCensoring(Matrix influence, Matrix dependence) {
        for (int j = 0; j < influence.cols(); j++) {
            double[] expected = new double[uncensoredAtFailures.cols()];
            for (int first = 0, next = 0; first < order.length; first = next) {
                for (; next < order.length && time[order[next]] == time[order[first]]; next++) {
                    int i = order[next];
                    influence.add(i, j, dependence.get(i, j) / atRiskOfCensoring[i]);
                    expected[group[i]] += dependence.get(i, j) / (atRiskOfCensoring[i] * atRiskOfCensoring[i]);
                }
                for (int r = first; r < next; r++) influence.add(order[r], j, -expected[group[order[r]]]);
            }
        }
    }
}
