package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Cox's partial likelihood at one linear predictor, with its derivatives and residuals, in time linear in the records. */
public final class PartialLikelihood {
    final RiskSets sets;
    private final Design x;
    private final double[] eta;

    /** Each record's weight times exp(eta). */
    final double[] risk;

    final RiskSets.Sums totals;
    private RiskSets.@Nullable Sums moments;

    /** Sums over the tied events of a slot of w f^m / R^2, where Efron's fraction f of them has left the risk R. */
    final double[][] squares;

    final double[] hazard;
    private final double[] ownHazard;
    private final double logDenominators;

    public PartialLikelihood(RiskSets sets, Design x, double[] eta, boolean efron) {
        this.sets = sets;
        this.x = x;
        this.eta = eta;
        risk = riskScores(sets.data, eta);
        totals = sets.sums(risk);
        squares = new double[3][sets.slots()];
        hazard = new double[sets.slots()];
        ownHazard = new double[sets.slots()];
        double sum = 0;
        for (int k = 0; k < sets.slots(); k++) sum += addSlot(k, efron ? sets.deaths[k] : 1);
        logDenominators = sum;
    }

    private static double[] riskScores(FollowUp data, double[] eta) {
        double[] risk = new double[eta.length];
        RowBlocks.of(risk.length).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) risk[i] = data.weight(i) * Math.exp(eta[i]);
        });
        return risk;
    }

    private double addSlot(int k, int steps) {
        double weight = sets.deathWeights[k] / steps;
        double atRisk = totals.atRisk().get(0, k);
        double dying = totals.dying().get(0, k);
        double logs = 0;
        for (int step = 0; step < steps; step++) {
            double gone = (double) step / steps;
            double denominator = atRisk - gone * dying;
            double increment = weight / denominator;
            double square = increment / denominator;
            logs += Math.log(denominator);
            hazard[k] += increment;
            ownHazard[k] += (1 - gone) * increment;
            squares[0][k] += square;
            squares[1][k] += square * gone;
            squares[2][k] += square * gone * gone;
        }
        return weight * logs;
    }

    private RiskSets.Sums moments() {
        if (moments == null) moments = sets.sums(x, risk);
        return moments;
    }

    public double logLikelihood() {
        double sum = 0;
        for (int row : sets.dyingRows) sum += sets.data.weight(row) * eta[row];
        return sum - logDenominators;
    }

    /** The expected number of events of each record. */
    public double[] expected() {
        double[] expected = sets.exposure(risk, hazard, ownHazard);
        for (int i = 0; i < expected.length; i++) expected[i] /= sets.data.weight(i);
        return expected;
    }

    public double[] martingaleResiduals() {
        double[] residuals = expected();
        for (int i = 0; i < residuals.length; i++) residuals[i] = sets.data.status()[i] - residuals[i];
        return residuals;
    }

    /** The score, given X'(w status), which does not depend on the coefficients. */
    double[] score(double[] observed) {
        double[] score = observed.clone();
        for (int k = 0; k < sets.slots(); k++) {
            for (int j = 0; j < score.length; j++) score[j] -= sets.deathWeights[k] * mean(j, k);
        }
        return score;
    }

    /** The risk-weighted mean of column j in slot k. */
    private double mean(int j, int k) {
        RiskSets.Sums sums = moments();
        return (hazard[k] * sums.atRisk().get(j, k)
                        - (hazard[k] - ownHazard[k]) * sums.dying().get(j, k))
                / sets.deathWeights[k];
    }

    /** The mean of column j in slot k, times the increment of the hazard. */
    double meanHazard(int j, int k) {
        return squares[0][k] * moments().atRisk().get(j, k)
                - squares[1][k] * moments().dying().get(j, k);
    }

    /** The information, with each slot's share multiplied by g; columns without any are made exactly zero. */
    public Matrix information(double[] g) {
        int slots = sets.slots();
        double[] weights = sets.exposure(
                risk, Vectors.of(slots, k -> g[k] * hazard[k]), Vectors.of(slots, k -> g[k] * ownHazard[k]));
        Matrix information = x.gram(weights);
        double[] gross = information.diagonal();
        int p = x.cols();
        double[] atRisk = moments().atRisk().data();
        double[] dying = moments().dying().data();
        for (int k = 0; k < slots; k++) {
            for (int j = 0; j < p; j++) {
                subtract(information.data(), j * p, g[k] * meanHazard(j, k), atRisk, k * p, j + 1);
                if (squares[1][k] == 0) continue;
                double factor = squares[2][k] * dying[k * p + j] - squares[1][k] * atRisk[k * p + j];
                subtract(information.data(), j * p, g[k] * factor, dying, k * p, j + 1);
            }
        }
        return cleaned(information, gross);
    }

    private static void subtract(double[] target, int at, double factor, double[] source, int from, int length) {
        for (int i = 0; i < length; i++) target[at + i] -= factor * source[from + i];
    }

    /** Mirrors the upper triangle, and clears columns in which only rounding error is left of the gross sums. */
    static Matrix cleaned(Matrix upper, double[] gross) {
        IntPredicate empty = j -> Math.abs(upper.get(j, j)) <= 1e-13 * Math.abs(gross[j]);
        return Matrix.of(
                upper.rows(),
                upper.rows(),
                (i, j) -> empty.test(i) || empty.test(j) ? 0 : upper.get(Math.min(i, j), Math.max(i, j)));
    }

    public Matrix information() {
        return information(Vectors.filled(sets.slots(), 1));
    }

    /** A row for each of {@link RiskSets#eventRows}. */
    public Matrix schoenfeldResiduals() {
        int[] rows = sets.eventRows();
        Matrix residuals = Matrix.zeros(rows.length, x.cols());
        for (int j = 0; j < x.cols(); j++) {
            double[] column = x.column(j);
            for (int e = 0; e < rows.length; e++) {
                residuals.set(e, j, column[rows[e]] - mean(j, sets.slotOfEvent(rows[e])));
            }
        }
        return residuals;
    }

    /** Each record's share of the score, before weighting. */
    public Matrix scoreResiduals() {
        double[] martingale = martingaleResiduals();
        Matrix residuals = Matrix.zeros(eta.length, x.cols());
        for (int column = 0; column < x.cols(); column++) {
            int j = column;
            double[] values = x.column(j);
            double[] all = Vectors.of(sets.slots(), k -> meanHazard(j, k));
            double[] own = Vectors.of(
                    sets.slots(),
                    k -> all[k]
                            - squares[1][k] * moments().atRisk().get(j, k)
                            + squares[2][k] * moments().dying().get(j, k));
            double[] compensator = sets.exposure(risk, all, own);
            for (int i = 0; i < eta.length; i++) {
                double atEvent = sets.data.status()[i] > 0 ? mean(j, sets.slotOfEvent(i)) : 0;
                residuals.set(i, j, values[i] * martingale[i] - atEvent + compensator[i] / sets.data.weight(i));
            }
        }
        return residuals;
    }

    /** The weighted score residuals, summed within clusters. */
    public Matrix clusterScores(int[] clusters) {
        double[] weights = Vectors.of(eta.length, sets.data::weight);
        return Design.of(scoreResiduals()).crossByGroup(weights, clusters, RadixOrder.groupCount(clusters));
    }
}
