package epi.model.survival.curves;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskTable;
import java.util.List;

/** The probability of being in each state over time, with infinitesimal jackknife errors. Matrices have a row for each time. */
public final class AalenJohansen {
    public final double[] time;
    public final double[] initial;
    public final Matrix atRisk;
    public final Matrix arrivals;
    public final Matrix censored;
    public final Matrix probability;
    public final Matrix error;

    /** The standard error of the time spent so far in each state. */
    public final Matrix areaError;

    /** These have a column for each transition. */
    public final Matrix moves;

    public final Matrix hazard;
    public final Matrix hazardError;

    private final FollowUp data;
    private final int[] from;
    private final int[] clusters;
    private final List<Transition> transitions;
    private final int states;

    /** What each cluster's squared influence is multiplied by. */
    private final double[] shares;

    private final Matrix influence;
    private final Matrix areaInfluence;
    private final Matrix hazardInfluence;

    /** A move between two states, numbered from 0. */
    public record Transition(int from, int to) {}

    /** Each record is spent in the state {@code from} and, if its status is s &gt; 0, ends in the state s - 1. */
    public static AalenJohansen of(
            FollowUp data, int[] from, int states, List<Transition> transitions, int[] clusters, double origin) {
        int count = RadixOrder.groupCount(clusters);
        if (count < from.length || data.start() != null) {
            return new AalenJohansen(data, from, states, transitions, clusters, Vectors.filled(count, 1), origin);
        }
        // Independent records that differ only in weight have proportional influence, so one can stand for them all.
        int[] times = RadixOrder.denseRanks(data.stop());
        int[] kinds = RadixOrder.denseRanks(Vectors.of(
                from.length, i -> ((double) times[i] * states + from[i]) * (states + 1) + data.status()[i]));
        int[] examples = new int[RadixOrder.groupCount(kinds)];
        double[] sums = new double[examples.length];
        double[] squares = new double[examples.length];
        for (int i = 0; i < kinds.length; i++) {
            examples[kinds[i]] = i;
            sums[kinds[i]] += data.weight(i);
            squares[kinds[i]] += data.weight(i) * data.weight(i);
        }
        return new AalenJohansen(
                data.select(examples).withWeights(sums),
                Vectors.select(from, examples),
                states,
                transitions,
                Vectors.range(sums.length),
                Vectors.of(sums.length, k -> sums[k] == 0 ? 0 : squares[k] / (sums[k] * sums[k])),
                origin);
    }

    private AalenJohansen(
            FollowUp data,
            int[] from,
            int states,
            List<Transition> transitions,
            int[] clusters,
            double[] shares,
            double origin) {
        this.shares = shares;
        this.data = data;
        this.from = from;
        this.states = states;
        this.transitions = transitions;
        this.clusters = clusters;
        boolean[] continued = RiskTable.continued(data, clusters);
        time = RiskTable.of(data, continued).time();
        atRisk = Matrix.zeros(time.length, states);
        arrivals = atRisk.copy();
        censored = atRisk.copy();
        probability = atRisk.copy();
        error = atRisk.copy();
        areaError = atRisk.copy();
        moves = Matrix.zeros(time.length, transitions.size());
        hazard = moves.copy();
        hazardError = moves.copy();
        influence = Matrix.zeros(RadixOrder.groupCount(clusters), states);
        areaInfluence = influence.copy();
        hazardInfluence = Matrix.zeros(influence.rows(), transitions.size());
        initial = startingDistribution(origin);
        double[] p = initial;
        for (int k = 0; k < time.length; k++) {
            Interruption.check();
            double width = time[k] - (k == 0 ? origin : time[k - 1]);
            for (int cell = 0; cell < influence.data().length; cell++) {
                areaInfluence.data()[cell] += width * influence.data()[cell];
            }
            count(k, continued);
            p = advance(k, p);
            for (int s = 0; s < states; s++) {
                probability.set(k, s, p[s]);
                error.set(k, s, length(influence, s));
                areaError.set(k, s, length(areaInfluence, s));
            }
            for (int t = 0; t < transitions.size(); t++) hazardError.set(k, t, length(hazardInfluence, t));
        }
    }

    private double length(Matrix m, int column) {
        double sum = 0;
        for (int c = 0; c < shares.length; c++) sum += shares[c] * m.get(c, column) * m.get(c, column);
        return Math.sqrt(sum);
    }

    /** The states of those at risk at the origin; failing that, of those who enter then, or else by the first time. */
    private double[] startingDistribution(double origin) {
        int[] present = Vectors.which(from.length, i -> data.entry(i) < origin && data.stop()[i] >= origin);
        if (present.length == 0) present = Vectors.which(from.length, i -> data.entry(i) == origin);
        if (present.length == 0) present = Vectors.which(from.length, i -> data.entry(i) < time[0]);
        double total = 0;
        for (int row : present) total += data.weight(row);
        double[] p = new double[states];
        for (int row : present) p[from[row]] += data.weight(row);
        for (int s = 0; s < states; s++) {
            p[s] /= total;
            for (int row : present) {
                influence.add(clusters[row], s, data.weight(row) * ((from[row] == s ? 1 : 0) - p[s]) / total);
            }
        }
        return p;
    }

    private boolean isAtRisk(int row, int k) {
        return data.stop()[row] >= time[k] && data.entry(row) < time[k];
    }

    private void count(int k, boolean[] continued) {
        for (int row = 0; row < from.length; row++) {
            if (!isAtRisk(row, k)) continue;
            atRisk.add(k, from[row], data.weight(row));
            if (data.stop()[row] > time[k]) continue;
            int to = data.status()[row] - 1;
            if (to >= 0) {
                arrivals.add(k, to, data.weight(row));
                moves.add(k, transitions.indexOf(new Transition(from[row], to)), data.weight(row));
            } else if (!continued[row]) {
                censored.add(k, from[row], data.weight(row));
            }
        }
    }

    private double[] advance(int k, double[] p) {
        double[] next = p.clone();
        Matrix before = influence.copy();
        for (int t = 0; t < transitions.size(); t++) {
            Transition move = transitions.get(t);
            double n = atRisk.get(k, move.from);
            double rate = moves.get(k, t) == 0 ? 0 : moves.get(k, t) / n;
            hazard.set(k, t, (k == 0 ? 0 : hazard.get(k - 1, t)) + rate);
            if (rate == 0) continue;
            next[move.from] -= p[move.from] * rate;
            next[move.to] += p[move.from] * rate;
            for (int c = 0; c < before.rows(); c++) shift(c, move, before.get(c, move.from) * rate);
            for (int row = 0; row < from.length; row++) {
                if (from[row] != move.from || !isAtRisk(row, k)) continue;
                boolean moved = data.stop()[row] == time[k] && data.status()[row] == move.to + 1;
                double surprise = data.weight(row) * ((moved ? 1 : 0) - rate) / n;
                hazardInfluence.add(clusters[row], t, surprise);
                shift(clusters[row], move, p[move.from] * surprise);
            }
        }
        return next;
    }

    private void shift(int cluster, Transition move, double amount) {
        influence.add(cluster, move.from, -amount);
        influence.add(cluster, move.to, amount);
    }
}
