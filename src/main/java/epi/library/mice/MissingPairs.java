package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** How the missing values of one variable go with those of another (Van Buuren 2018, chapter 4). */
final class MissingPairs {
    private MissingPairs() {}

    /** 1 where a cell is missing, or where it is observed. */
    private static Matrix indicators(Lst data, boolean missing) {
        return Matrix.of(
                data.nrow(), data.length(), (i, j) -> data.get(j).asVector().isNa(i) == missing ? 1 : 0);
    }

    @Builtin(
            name = "md.pairs",
            args = "data",
            help = "For each pair of variables, the rows where each is observed (r) or missing (m).")
    static Value pairs(Context context, Value given) {
        Lst data = ImputationPlan.data(context, given);
        Lst.Builder tables = Lst.builder();
        for (String kind : List.of("rr", "rm", "mr", "mm")) {
            Matrix counts = indicators(data, kind.startsWith("m")).cross(indicators(data, kind.endsWith("m")));
            tables.add(kind, LabelledMatrices.value(counts, data.names(), data.names()));
        }
        return tables.build();
    }

    @Builtin(
            name = "flux",
            args = "data, !local",
            help = "How well each variable's missing and observed values connect with the others'.")
    static Value flux(Context context, Value given) {
        Lst data = ImputationPlan.data(context, given);
        Matrix seen = indicators(data, false);
        Matrix lost = indicators(data, true);
        int p = data.length();
        double[] observed = seen.columnSums();
        double cells = Vectors.sum(observed);
        Matrix lostSeen = lost.cross(seen);
        double[] in = lostSeen.rowSums();
        double[] out = lostSeen.columnSums();
        int complete = Vectors.count(data.nrow(), i -> Vectors.sum(lost.row(i)) == 0);
        return Frames.of(
                Lst.builder()
                        .add("pobs", Vectors.map(observed, count -> count / data.nrow()))
                        .add("influx", Vectors.map(in, count -> count / cells))
                        .add("outflux", Vectors.map(out, count -> count / ((double) p * data.nrow() - cells)))
                        .add("ainb", Vectors.of(p, j -> in[j] == 0 ? 0 : in[j] / (data.nrow() - observed[j]) / (p - 1)))
                        .add("aout", Vectors.of(p, j -> out[j] == 0 ? 0 : out[j] / observed[j] / (p - 1)))
                        .add("fico", Vectors.map(observed, count -> 1 - complete / count))
                        .build(),
                Str.of(LabelledMatrices.names(data)));
    }
}
