package epi.library.survival.followup;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskTable;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The weighted records with which a Cox model estimates Fine and Gray's subdistribution hazard (Geskus 2011). */
final class FineGray {
    private static final int FAILING = 0;
    private static final int CENSORED = 1;
    private static final int ENTERING = 2;

    private FineGray() {}

    private record Piece(int row, double start, double stop, double weight, int number) {}

    @Builtin(
            name = "finegray",
            args = "formula, data, weights, subset, na.action, etype, prefix = 'fg', count = '', id, timefix = TRUE",
            help =
                    "Records in which those with a competing event stay at risk with falling weight, for the Fine-Gray model.")
    static Value finegray(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable String event,
            String prefix,
            String count,
            @Nullable Lazy id,
            boolean timefix) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, subset, naAction == null ? Null.VALUE : naAction)
                        .extra("weights", Models.expr(weights))
                        .extra("id", Models.expr(id))
                        .build());
        Outcome outcome = frame.outcome();
        if (outcome.states().length < 2) {
            throw new EpiError(
                    "Fine-Gray model requires a multi-state survival\nGive the status as a factor whose first level is censoring");
        }
        if (outcome.hasEntry() && id == null) throw new EpiError("(start, stop] data requires a subject id");
        int wanted = event == null ? 1 : Str.of(outcome.states()).indexOf(event) + 1;
        if (wanted == 0) {
            throw new EpiError("etype argument has a state that is not in the data\nThe states are "
                    + Names.listed(outcome.states()));
        }
        FollowUp records = frame.followUp(timefix);
        List<Piece> pieces = new ArrayList<>();
        int[] ids = outcome.hasEntry() ? Objects.requireNonNull(frame.codes("id")) : Vectors.range(records.size());
        boolean[] continued = RiskTable.continued(records, ids);
        if (Vectors.count(ids.length, i -> !continued[i]) != RadixOrder.groupCount(ids)
                || Vectors.any(ids.length, i -> continued[i] && records.status()[i] > 0)) {
            throw new EpiError("a subject has gaps or overlaps in time, or a transition before their last record");
        }
        for (int[] rows : records.byExit()) pieces.addAll(extended(records, rows, continued, wanted));
        pieces.sort(Comparator.comparingInt((Piece piece) -> records.stratum(piece.row))
                .thenComparingInt(Piece::row));
        int[] source = Items.ints(pieces, Piece::row);
        Lst.Builder columns = Lst.builder()
                .addAll(frame.predictors("strata").map(column -> Frames.rowsOf(column.asVector(), source)))
                .addIfPresent(
                        "(weights)",
                        weights == null ? null : Dbl.tabulate(source.length, k -> records.weight(source[k])))
                .add(prefix + "start", Items.doubles(pieces, Piece::start))
                .add(prefix + "stop", Items.doubles(pieces, Piece::stop))
                .add(prefix + "status", Vectors.of(source.length, k -> records.status()[source[k]] == wanted ? 1 : 0))
                .add(prefix + "wt", Vectors.of(source.length, k -> pieces.get(k).weight * records.weight(source[k])));
        if (!count.isEmpty()) {
            columns.add(count, Items.ints(pieces, Piece::number));
        }
        return columns.frame().withAttr("event", Str.of(outcome.states()[wanted - 1]));
    }

    /** At each time, the factor by which the chance of being under observation changes: down with a censoring, up with an entry. */
    private static NavigableMap<Double, Double> changes(FollowUp records, int[] rows, boolean[] continued) {
        NavigableMap<Double, int[]> traffic = new TreeMap<>();
        for (int row : rows) {
            int[] atExit = traffic.computeIfAbsent(records.stop()[row], time -> new int[3]);
            if (continued[row]) atExit[ENTERING]--;
            else atExit[records.status()[row] > 0 ? FAILING : CENSORED]++;
            traffic.computeIfAbsent(records.entry(row), time -> new int[3])[ENTERING]++;
        }
        NavigableMap<Double, Double> changes = new TreeMap<>();
        double atRisk = 0;
        for (Map.Entry<Double, int[]> moment : traffic.entrySet()) {
            int[] counts = moment.getValue();
            double survivors = atRisk - counts[FAILING];
            atRisk = survivors - counts[CENSORED] + counts[ENTERING];
            if (counts[CENSORED] > 0 || counts[ENTERING] > 0 || atRisk == 0)
                changes.put(moment.getKey(), atRisk / survivors);
        }
        return changes;
    }

    private static List<Piece> extended(FollowUp records, int[] rows, boolean[] continued, int wanted) {
        NavigableMap<Double, Double> changes = changes(records, rows, continued);
        double[] ends = Items.doubles(changes.keySet(), Double::doubleValue);
        double[] factors = Items.doubles(changes.values(), Double::doubleValue);
        boolean[] hasEvent = new boolean[ends.length];
        IntUnaryOperator interval = row -> Linear.interval(ends, Math.nextDown(records.stop()[row])) + 1;
        for (int row : rows) hasEvent[interval.applyAsInt(row)] |= records.status()[row] == wanted;
        double earliest = records.stop()[rows[0]];
        double origin = earliest > 0 ? 0 : 2 * earliest - 1;
        List<Piece> pieces = new ArrayList<>();
        for (int row : rows) {
            boolean competing = records.status()[row] > 0 && records.status()[row] != wanted;
            int first = interval.applyAsInt(row);
            pieces.add(new Piece(
                    row,
                    records.start() == null ? origin : records.entry(row),
                    competing ? ends[first] : records.stop()[row],
                    1,
                    0));
            double weight = 1;
            for (int j = first + 1, number = 1; competing && j < ends.length; j++) {
                weight *= factors[j - 1];
                if (hasEvent[j] && !Double.isFinite(weight))
                    throw new EpiError(
                            "nobody is at risk for a time between the entries, so the weights cannot be estimated\nLeave out the follow-up before that time");
                if (hasEvent[j]) pieces.add(new Piece(row, ends[j - 1], ends[j], weight, number++));
            }
        }
        return pieces;
    }
}
