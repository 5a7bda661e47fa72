package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.graphics.Xy;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.LinearFit;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Regions for two coefficients, or for the data of two variables. */
final class Ellipses {
    private static final int SEGMENTS = 51;

    private Ellipses() {}

    private static Value draw(
            Context context, double[] centre, Matrix shape, double[] radii, Named options, @Nullable Dots points) {
        Matrix root = LabelledMatrices.of(context.invoke("chol", LabelledMatrices.value(shape)));
        Lst rings = Lst.tabulate(radii.length, r -> {
            Matrix ring = Matrix.of(
                            SEGMENTS + 1,
                            2,
                            (k, j) -> radii[r] * Math.cos(2 * Math.PI * k / SEGMENTS - j * Math.PI / 2))
                    .times(root);
            return LabelledMatrices.value(
                    Matrix.of(SEGMENTS + 1, 2, (k, j) -> centre[j] + ring.get(k, j)), null, new String[] {"x", "y"});
        });
        Value all = context.invoke(
                "rbind",
                (points == null ? Dots.NONE : Dots.of(context.invoke("cbind", points))).and(Dots.of(rings.data())));
        if (!options.flag("add", false))
            context.invoke(
                    "plot",
                    options.without("add", "col", "lwd", "lty", "pch")
                            .with("type", "n")
                            .after(all));
        if (points != null)
            context.invoke("points", points.and(options.only("pch").dots()));
        Dots pen = options.orElse("col", "blue")
                .orElse("lwd", 2)
                .only("col", "lwd", "lty")
                .dots();
        for (Value ring : rings.data()) context.invoke("lines", Dots.of(ring).and(pen));
        context.invoke(
                "points",
                Dots.of(Dbl.of(centre[0]), Dbl.of(centre[1])).and("pch", 19).and("col", pen.get("col")));
        return context.invisible(radii.length == 1 ? rings.get(0) : rings);
    }

    @Builtin(
            name = "confidenceEllipse",
            args = "model, which.coef, levels = 0.95, !Scheffe = FALSE, ...",
            help = "Draws the joint confidence region of two coefficients.")
    static Value coefficients(Context context, Fitted fit, @Nullable Value chosen, double[] levels, Named options) {
        Estimates all = fit.estimates();
        int skipped = all.size() > 2 && all.names()[0].equals("(Intercept)") ? 1 : 0;
        Estimates two = all.select(
                ConfidenceIntervals.chosen(chosen != null ? chosen : Int.range(skipped + 1, skipped + 2), all.names()));
        if (two.size() != 2) throw new EpiError("'which.coef' must choose two coefficients");
        double df = fit instanceof LinearFit linear ? linear.residualDf() : Double.POSITIVE_INFINITY;
        return draw(
                context,
                two.values(),
                two.covariance(),
                Vectors.map(levels, level -> Math.sqrt(2 * new FisherF(2, df).quantile(level))),
                options.orElse("xlab", two.names()[0] + " coefficient").orElse("ylab", two.names()[1] + " coefficient"),
                null);
    }

    @Builtin(
            name = "dataEllipse",
            args = "x, y, !groups, levels = c(0.5, 0.95), !robust = FALSE, ...",
            help = "Draws points with the ellipses that would hold these shares of a bivariate normal.")
    static Value data(Context context, Value first, @Nullable Value second, double[] levels, Named options) {
        Xy given = Xy.of(context, first, second);
        double[][] both = Samples.pairs(given.x(), given.y());
        if (both[0].length < 3) throw new EpiError("at least three complete pairs are needed");
        Dots points = Dots.of(Dbl.of(both[0]), Dbl.of(both[1]));
        return draw(
                context,
                Items.doubles(both, Vectors::mean),
                LabelledMatrices.of(context.invoke("cov", context.invoke("cbind", points))),
                Vectors.map(levels, level -> Math.sqrt(2 * new FisherF(2, both[0].length - 1).quantile(level))),
                options.orElse("xlab", given.xLabel()).orElse("ylab", given.yLabel()),
                points);
    }
}
