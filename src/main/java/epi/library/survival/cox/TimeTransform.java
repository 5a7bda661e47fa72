package epi.library.survival.cox;

import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Vectors;
import epi.model.rank.Ranks;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskSets;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The data of a model with tt() terms: a stratum for each event time, holding a copy of every record then at risk. */
final class TimeTransform {
    private final SurvivalFrame original;
    private final int[] rows;
    private final FollowUp expanded;

    TimeTransform(SurvivalFrame original, FollowUp data) {
        this.original = original;
        RiskSets sets = new RiskSets(data);
        int[][] members = sets.members();
        rows = Stream.of(members).flatMapToInt(IntStream::of).toArray();
        int[] slots = Positions.repeated(members.length, k -> members[k].length);
        double[] times = Vectors.of(rows.length, i -> sets.time(slots[i]));
        int[] status = Positions.of(rows.length, i -> data.stop()[rows[i]] == times[i] ? data.status()[rows[i]] : 0);
        expanded = new FollowUp(null, times, status, data.select(rows).weights(), slots);
    }

    FollowUp followUp() {
        return expanded;
    }

    /** The transforms are a function of (x, t, riskset, weights), or a list with one for each tt() term. */
    SurvivalFrame frame(@Nullable Value transforms) {
        Context context = original.context();
        Lst columns = original.frame().value();
        int[] special = original.frame().terms().special("tt");
        Lst functions = transforms instanceof Lst list ? list : Lst.of(Null.or(transforms));
        if (functions.length() != 1 && functions.length() != special.length) {
            throw new EpiError("Wrong length for tt argument");
        }
        Value[] copies = Items.values(columns.data(), column -> Frames.rowsOf(column.asVector(), rows));
        for (int k = 0; k < special.length; k++) {
            Value function = functions.get(k % functions.length());
            Value x = copies[special[k]];
            Value changed = function.isNull()
                    ? rankOdds(x.doubles())
                    : context.invoke(
                            context.function(function),
                            x,
                            Dbl.of(expanded.stop()),
                            Int.tabulate(rows.length, i -> expanded.stratum(i) + 1),
                            Dbl.tabulate(rows.length, expanded::weight));
            if (changed.asVector().nrow() != rows.length) {
                throw new EpiError("the tt function must return a value for each element of x");
            }
            copies[special[k]] = changed;
        }
        return new SurvivalFrame(
                context,
                new ModelFrame(Frames.of(Lst.of(copies, columns.names())).withAttr("terms", columns.attr("terms"))));
    }

    /** The default, after O'Brien (1978): the odds of the rank within each risk set. */
    private Value rankOdds(double[] x) {
        double[] scores = new double[x.length];
        for (int[] set : expanded.byExit()) {
            double[] ranks = Ranks.of(Vectors.select(x, set)).values();
            for (int i = 0; i < set.length; i++) scores[set[i]] = (ranks[i] - 0.5) / (set.length + 0.5 - ranks[i]);
        }
        return Dbl.of(scores);
    }
}
