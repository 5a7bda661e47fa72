package epi.library.resourceselection;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;

/** The Hosmer-Lemeshow test of calibration. */
final class HosmerLemeshow {
    private HosmerLemeshow() {}

    @Builtin(
            name = "hoslem.test",
            args = "x, y, g = 10",
            help = "Compares observed and expected events in groups of predicted risk.")
    static Value test(Context context, Vector x, double[] risks, int wanted) {
        if (x.length() != risks.length) {
            throw new EpiError("variable lengths differ\nThere are " + x.length() + " outcomes and " + risks.length
                    + " fitted values: use model$y");
        }
        if (x.isFactor()) context.warn("‘-’ not meaningful for factors\nGive the outcome as 0/1, such as model$y");
        double[] outcomes = x.isFactor()
                ? Vectors.filled(risks.length, Na.DOUBLE)
                : LabelledMatrices.of(x).data();
        if (Vectors.any(outcomes, y -> y < 0 || y > 1)) {
            context.note("the outcome given to hoslem.test is not coded 0/1, so the test is meaningless.");
        }
        Value quantiles = context.invoke(
                "quantile", Dbl.of(risks), Dbl.tabulate(wanted + 1, k -> Math.min(1, k * (1.0 / wanted))));
        Value breaks = Dbl.of(Arrays.stream(quantiles.doubles()).distinct().toArray());
        Vector groups = Factors.dropUnused(
                context.invoke("cut", Dots.of(Dbl.of(risks), breaks).and("include.lowest", true))
                        .asVector());
        String[] labels = Factors.levels(groups);
        if (labels.length < wanted) context.warn("The data did not allow for the requested number of bins.");
        Matrix observed = totals(groups, outcomes);
        Matrix expected = totals(groups, risks);
        double statistic = x.isFactor()
                ? Na.DOUBLE
                : Vectors.sum(
                        2 * labels.length,
                        k -> Math.pow(observed.data()[k] - expected.data()[k], 2) / expected.data()[k]);
        return Lst.builder()
                .add("statistic", Dbl.of(statistic).withNames("X-squared"))
                .add("parameter", Dbl.of(labels.length - 2).withNames("df"))
                .add("p.value", x.isFactor() ? Na.DOUBLE : 1 - new ChiSquared(labels.length - 2).cdf(statistic))
                .add("method", "Hosmer and Lemeshow goodness of fit (GOF) test")
                .add("data.name", context.label("x") + ", " + context.label("y"))
                .add("observed", table(observed, labels, "y"))
                .add("expected", table(expected, labels, "yhat"))
                .build("htest");
    }

    private static Matrix totals(Vector groups, double[] events) {
        Matrix totals = Matrix.zeros(Factors.levels(groups).length, 2);
        int[] codes = groups.ints();
        for (int i = 0; i < codes.length; i++) {
            totals.add(codes[i] - 1, 0, 1 - events[i]);
            totals.add(codes[i] - 1, 1, events[i]);
        }
        return totals;
    }

    private static Value table(Matrix totals, String[] labels, String stem) {
        return LabelledMatrices.value(totals)
                .withAttr(
                        "dimnames",
                        Lst.builder()
                                .add("cutyhat", labels)
                                .add("", new String[] {stem + "0", stem + "1"})
                                .build())
                .withClass("xtabs", "table");
    }
}
