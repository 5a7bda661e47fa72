package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.survival.curves.Curves;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.EventTime;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskSets;
import epi.model.survival.Ties;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;

/** What each event time contributes to a Cox model. */
final class CoxDetails {
    private CoxDetails() {}

    @Builtin(
            name = "coxph.detail",
            args = "object, riskmat = FALSE, !rorder = 'data'",
            help = "The means, score, information and step of the hazard at each event time of a Cox model.")
    static Value detail(Context context, Value object, boolean membership) {
        CoxFit fit = new CoxFit(context, object);
        fit.requireUnpenalised();
        if (fit.ties() == Ties.EXACT) throw new EpiError("Detailed output is not available for the exact method");
        RiskSets sets = new RiskSets(fit.data);
        Matrix x = fit.matrix.design().toMatrix();
        double[] centred = fit.relative(fit.frame.frame(), fit.matrix.design());
        // Here, unlike in survfit, R's reference person has an offset of 0.
        double meanOffset = fit.centre() - Vectors.dot(fit.numbers("means"), fit.beta);
        double[] eta = Vectors.of(centred.length, i -> centred[i] + meanOffset);
        int[][] members = sets.members();
        List<EventTime> slots = Positions.each(
                sets.slots(),
                k -> EventTime.of(
                        fit.data.select(members[k]),
                        sets.time(k),
                        x.selectRows(members[k]),
                        Vectors.select(eta, members[k]),
                        fit.ties() == Ties.EFRON));
        int m = slots.size();
        int p = x.cols();
        Dbl times = Dbl.tabulate(m, sets::time);
        String[] labels = times.strings();
        java.util.function.Function<Matrix, Value> byTime = values ->
                p == 1 ? Dbl.named(values.data(), labels) : LabelledMatrices.value(values, labels, fit.matrix.names());
        Dbl information = Curves.joined(slots, slot -> slot.information().data());
        Str names = Str.of(fit.matrix.names());
        Int strata = fit.frame.strata();
        return Lst.builder()
                .add("time", times)
                .add(
                        "means",
                        byTime.apply(Matrix.of(m, p, (k, j) -> slots.get(k).means()[j])))
                .add("nevent", Vectors.of(m, k -> slots.get(k).events()))
                .add("nrisk", Vectors.of(m, k -> members[k].length))
                .add("hazard", Vectors.of(m, k -> slots.get(k).hazard()))
                .add(
                        "score",
                        byTime.apply(Matrix.of(m, p, (k, j) -> slots.get(k).score()[j])))
                .add(
                        "imat",
                        p == 1
                                ? information.withNames(labels)
                                : information
                                        .withDim(p, p, m)
                                        .withAttr("dimnames", Lst.of(names, names, Str.of(labels))))
                .add("varhaz", Vectors.of(m, k -> slots.get(k).hazardVariance()))
                .add("wtrisk", Vectors.of(m, k -> slots.get(k).risk()))
                .add("y", response(fit))
                .add("x", fit.matrix.toValue(fit.frame.frame().rowLabels()))
                .addIfPresent(
                        "strata",
                        strata == null
                                ? null
                                : context.invoke("table", Frames.rowsOf(strata, Positions.of(m, k -> members[k][0]))))
                .addIfPresent(
                        "riskmat",
                        membership
                                ? LabelledMatrices.value(
                                        Matrix.of(
                                                x.rows(), m, (i, k) -> Arrays.binarySearch(members[k], i) >= 0 ? 1 : 0),
                                        null,
                                        labels)
                                : null)
                .build();
    }

    /** Always with an entry time, which is before the first exit if there was none. */
    private static Value response(CoxFit fit) {
        FollowUp data = fit.data;
        double origin = Math.min(0, 2 * Vectors.min(data.stop(), 0)) - 1;
        double[] start = data.start();
        return LabelledMatrices.table(
                fit.frame.frame().rowLabels().data(),
                start == null ? new String[] {"", "time", "status"} : new String[] {"start", "stop", "status"},
                start == null ? Vectors.filled(data.size(), origin) : start,
                data.stop(),
                Int.of(data.status()).doubles());
    }
}
