package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.SampleShape;
import epi.model.design.Projections;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.ToDoubleFunction;

/** Single summaries of each column, and a picture of all their pairs. */
final class ColumnSummaries {
    private ColumnSummaries() {}

    private static Vector each(Context context, Vector x, boolean dropMissing, ToDoubleFunction<double[]> summary) {
        Vector table = Distances.numbers(context, x);
        Matrix m = LabelledMatrices.of(table);
        return Dbl.tabulate(
                        m.cols(),
                        j -> !dropMissing && Vectors.anyNaN(m.column(j))
                                ? Na.DOUBLE
                                : summary.applyAsDouble(Vectors.present(m.column(j))))
                .withNames(table.dimnames(1));
    }

    @Builtin(
            name = {"skew", "kurtosi"},
            args = "x, na.rm = TRUE, type = 3",
            help = "The skewness, or the excess kurtosis, of each column.")
    static Value shape(Context context, Vector x, boolean dropMissing, int type) {
        if (type < 1 || type > 3) throw new EpiError("'type' must be 1, 2 or 3");
        return context.name().equals("skew")
                ? each(context, x, dropMissing, v -> SampleShape.of(v, type).skewness())
                        .bare()
                : each(context, x, dropMissing, v -> SampleShape.of(v, type).kurtosis());
    }

    @Builtin(
            name = {"geometric.mean", "harmonic.mean"},
            args = "x, na.rm = TRUE, !zero = TRUE",
            help = "The geometric or harmonic mean of each column.")
    static Value mean(Context context, Vector x, boolean dropMissing) {
        return each(
                context,
                x,
                dropMissing,
                v -> context.name().startsWith("geo")
                        ? Math.exp(Vectors.mean(context.invoke("log", Dbl.of(v)).doubles()))
                        : 1 / Vectors.mean(Vectors.map(v, one -> 1 / one)));
    }

    @Builtin(
            name = "pairs.panels",
            args =
                    "x, smooth = TRUE, density = TRUE, digits = 2, method = 'pearson', pch = 20, lm = FALSE, hist.col = 'cyan', stars = FALSE, breaks = 'Sturges', main, bg, col, cex, ~ellipses, ~gap, ~rug",
            help =
                    "Scatter plots of each two columns, with histograms on the diagonal and correlations above it. It draws no ellipses.")
    static void pairs(Context context, Vector given, Named options) {
        Vector table = context.invoke("data.matrix", given).asVector();
        Matrix x = LabelledMatrices.of(table);
        int p = x.cols();
        if (p < 2 || p > 20) throw new EpiError("pairs.panels() takes between 2 and 20 columns");
        String[] names = table.labelsOrNumbers(1);
        Value before = context.invoke(
                "par",
                Dots.NONE
                        .and("mfrow", Int.of(p, p))
                        .and("mar", Dbl.of(1.6, 1.6, 1.2, 0.3))
                        .and("oma", Dbl.of(1, 1, 3, 1))
                        .and("mgp", Dbl.of(2, 0.5, 0)));
        try {
            for (int k = 0; k < p * p; k++) {
                double[][] both = Samples.pairs(x.column(k % p), x.column(k / p));
                Dots points = Dots.of(Dbl.of(both[0]), Dbl.of(both[1]));
                if (k % p == k / p) {
                    context.invoke(
                            "hist",
                            Dots.of(Dbl.of(both[0]))
                                    .and("freq", false)
                                    .and("main", names[k % p])
                                    .and("col", options.get("hist.col"))
                                    .and("yaxt", "n")
                                    .and(options.only("breaks").dots()));
                    if (options.flag("density", true))
                        context.invoke("lines", context.invoke("density", Dbl.of(both[0])));
                } else if (k % p < k / p) {
                    context.invoke(
                            "plot",
                            points.and("ann", false)
                                    .and(options.only("pch", "bg", "col", "cex").dots()));
                    if (options.flag("lm", false))
                        context.invoke(
                                "lines",
                                Dots.of(Dbl.of(both[0]), Dbl.of(Projections.polynomial(both[0], both[1], 1)))
                                        .and("col", "red"));
                    else if (options.flag("smooth", true))
                        context.invoke(
                                "lines",
                                Dots.of(context.invoke("lowess", points)).and("col", "red"));
                } else {
                    Lst test = context.invoke(
                                    "cor.test",
                                    points.and(options.only("method").dots()).and("exact", false))
                            .asList();
                    context.invoke("plot.new");
                    context.invoke(
                            "text",
                            Dots.of(
                                            Dbl.of(0.5),
                                            Dbl.of(0.5),
                                            Str.of(Digits.fixed(test.number("estimate"), options.integer("digits", 2))
                                                    + (options.flag("stars", false)
                                                            ? PValues.stars(test.number("p.value"))
                                                                    .replace(".", "")
                                                            : "")))
                                    .and("cex", 2));
                }
            }
            context.invoke("title", Dots.NONE.and("main", options.get("main")).and("outer", true));
        } finally {
            context.invoke("par", before);
        }
    }
}
