package epi.library.survival;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Lazy;
import epi.library.stats.Models;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskTable;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The weighted records with which a Cox model estimates Fine and Gray's subdistribution hazard (Geskus 2011). */
final class FineGray {
    private FineGray() {}

    private record Piece(int row, double start, double stop, double weight, int number) {}

    @Builtin(
            name = "finegray",
            args = "formula, data, weights, subset, na.action, etype, prefix = 'fg', count = '', ~id, timefix = TRUE",
            help =
                    "Records in which those with a competing event stay at risk with falling weight, for the Fine-Gray model.")
    static Value finegray(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @Nullable Value naAction,
            @Nullable String event,
            String prefix,
            String count,
            boolean timefix) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, subset, naAction == null ? Null.VALUE : naAction)
                        .extra("weights", Models.expr(weights))
                        .build());
        Outcome outcome = frame.outcome();
        if (outcome.states().length < 2) {
            throw new EpiError(
                    "Fine-Gray model requires a multi-state survival\nGive the status as a factor whose first level is censoring");
        }
        if (outcome.hasEntry()) throw new EpiError("finegray() in epi does not support delayed entry");
        int wanted = event == null ? 1 : Str.of(outcome.states()).indexOf(event) + 1;
        if (wanted == 0) {
            throw new EpiError("etype argument has a state that is not in the data\nThe states are "
                    + Names.listed(outcome.states()));
        }
        FollowUp records = frame.followUp(timefix);
        List<Piece> pieces = new ArrayList<>();
        for (int[] rows : records.byExit()) pieces.addAll(extended(records, rows, wanted));
        pieces.sort(Comparator.comparingInt((Piece piece) -> records.stratum(piece.row))
                .thenComparingInt(Piece::row));
        int[] source = pieces.stream().mapToInt(Piece::row).toArray();
        Lst.Builder columns = Lst.builder()
                .addAll(frame.predictors("strata").map(column -> Frames.rowsOf(column.asVector(), source)))
                .add(prefix + "start", pieces.stream().mapToDouble(Piece::start).toArray())
                .add(prefix + "stop", pieces.stream().mapToDouble(Piece::stop).toArray())
                .add(prefix + "status", Vectors.of(source.length, k -> records.status()[source[k]] == wanted ? 1 : 0))
                .add(prefix + "wt", Vectors.of(source.length, k -> pieces.get(k).weight * records.weight(source[k])));
        if (!count.isEmpty()) {
            columns.add(count, pieces.stream().mapToInt(Piece::number).toArray());
        }
        return Frames.of(columns.build()).withAttr("event", Str.of(outcome.states()[wanted - 1]));
    }

    private static List<Piece> extended(FollowUp records, int[] rows, int wanted) {
        RiskTable table = RiskTable.of(records.withWeights(null).select(rows));
        int m = table.time().length;
        int[] steps = Vectors.which(m, k -> table.censored()[k] > 0 || k == m - 1);
        double[] ends = Vectors.select(table.time(), steps);
        boolean[] hasEvent = new boolean[steps.length];
        IntUnaryOperator interval = row -> Linear.interval(ends, Math.nextDown(records.stop()[row])) + 1;
        for (int row : rows) hasEvent[interval.applyAsInt(row)] |= records.status()[row] == wanted;
        double origin = table.time()[0] > 0 ? 0 : 2 * table.time()[0] - 1;
        List<Piece> pieces = new ArrayList<>();
        for (int row : rows) {
            boolean competing = records.status()[row] > 0 && records.status()[row] != wanted;
            int first = interval.applyAsInt(row);
            pieces.add(new Piece(row, origin, competing ? ends[first] : records.stop()[row], 1, 0));
            double weight = 1;
            for (int j = first + 1, number = 1; competing && j < steps.length; j++) {
                int k = steps[j - 1];
                weight *= 1 - table.censored()[k] / (table.atRisk()[k] - table.events()[k]);
                if (hasEvent[j]) pieces.add(new Piece(row, ends[j - 1], ends[j], weight, number++));
            }
        }
        return pieces;
    }
}
