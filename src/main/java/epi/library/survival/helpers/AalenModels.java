package epi.library.survival.helpers;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelMatrix;
import epi.library.fit.Models;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.cox.CoxFunctions;
import epi.library.survival.curves.Curves;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.hazards.AdditiveHazards;
import epi.model.inference.Wald;
import epi.model.survival.Cox;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code aareg} and its methods. */
final class AalenModels {
    private AalenModels() {}

    private record Arguments(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double qrtol,
            @Nullable Double nmin,
            boolean dfbeta,
            double[] taper,
            String test,
            @Nullable Lazy cluster) {}

    @Builtin(
            name = "aareg",
            args = """
            formula, data, weights, subset, na.action, qrtol = 1e-07, nmin, dfbeta = FALSE, taper = 1, test = c('aalen', 'nrisk'), cluster,
            !model = FALSE, !x = FALSE, !y = FALSE""",
            help = "Aalen's regression, in which covariates add to the hazard and their effects change with time.")
    static Value fit(Context context, Value formula, Arguments args) {
        Call given = Models.formula(context, formula);
        Call moved = CoxFunctions.withClusterArgument(context.matchedCall(), given, Models.data(context, args.data));
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(
                                context,
                                moved == null ? given : Null.or(moved.arg("formula")),
                                args.data,
                                args.subset,
                                args.naAction)
                        .extra("weights", Models.expr(args.weights))
                        .extra("cluster", moved == null ? Models.expr(args.cluster) : moved.arg("cluster"))
                        .build());
        if (frame.strata() != null
                || frame.frame().offset() != null
                || frame.outcome().isMultiState()) {
            throw new EpiError("aareg() takes no strata, offset or competing events");
        }
        if (args.taper.length == 0 || Vectors.any(args.taper, weight -> !(weight > 0)))
            throw new EpiError("Invalid taper vector");
        Models.requireFinite(frame.frame());
        FollowUp data = frame.followUp(false);
        ModelMatrix matrix = frame.matrix(Null.VALUE, false);
        int[] clusters = frame.codes("cluster");
        if (clusters != null)
            context.note(
                    "with clusters, these robust errors are those that R gives when summary() has 'maxtime'; without it R's differ.");
        AdditiveHazards fit = AdditiveHazards.of(
                data,
                matrix.design().toMatrix(),
                args.nmin != null ? args.nmin : 3 * matrix.names().length,
                args.taper,
                args.qrtol,
                clusters == null && args.dfbeta ? Vectors.range(data.size()) : clusters);
        String[] names = Str.array(matrix.names().length + 1, j -> j == 0 ? "Intercept" : matrix.names()[j - 1]);
        AdditiveHazards.Totals totals = fit.totals(Double.POSITIVE_INFINITY, args.test.equals("aalen"));
        Lst.Builder fields = Lst.builder()
                .add("n", new int[] {data.size(), RadixOrder.distinct(fit.times()).length, fit.distinctTimes()})
                .add("times", fit.times())
                .add("nrisk", fit.atRisk())
                .add(
                        "coefficient",
                        LabelledMatrices.value(fit.steps(), Dbl.of(fit.times()).strings(), names))
                .add("test.statistic", Dbl.named(totals.sums(), names))
                .add("test.var", LabelledMatrices.value(totals.variance()))
                .add("test", args.test)
                .add("tweight", LabelledMatrices.value(fit.precisions()))
                .add("call", moved == null ? context.matchedCall() : moved);
        if (totals.robust() != null) {
            fields.add(
                            "dfbeta",
                            Curves.joined(fit.influences(), Matrix::data)
                                    .withDim(
                                            fit.influences().get(0).rows(),
                                            names.length,
                                            fit.influences().size()))
                    .add("test.var2", LabelledMatrices.value(totals.robust()));
        }
        return fields.addIfPresent("na.action", frame.frame().naAction()).build("aareg");
    }

    private static AdditiveHazards restored(Lst x) {
        Matrix steps = LabelledMatrices.of(x.get("coefficient"));
        double[] all = x.get("dfbeta").doubles();
        int layers = x.has("dfbeta") ? x.get("n").ints()[1] : 0;
        int size = all.length / Math.max(1, layers);
        return new AdditiveHazards(
                x.numbers("times"),
                x.numbers("nrisk"),
                steps,
                LabelledMatrices.of(x.get("tweight")),
                Positions.each(
                        layers,
                        k -> new Matrix(
                                size / steps.cols(), steps.cols(), Arrays.copyOfRange(all, k * size, (k + 1) * size))),
                x.get("n").ints()[2]);
    }

    @Builtin(
            name = "summary.aareg",
            args = "object, maxtime = Inf, test, scale = 1, ~...",
            help = "Tests that the effects in Aalen's model are zero.")
    static Lst summary(Lst x, double until, @Nullable Value chosen, double scale) {
        String test = Context.choose("test", chosen != null ? chosen : x.get("test"), "aalen", "nrisk");
        AdditiveHazards fit = restored(x);
        AdditiveHazards.Totals totals = fit.totals(until, test.equals("aalen"));
        Matrix robust = totals.robust();
        Matrix used = robust != null ? robust : totals.variance();
        int p = used.rows();
        UnaryOperator<double[]> averaged = sums -> Vectors.of(p, j -> scale * sums[j] / totals.divisors()[j]);
        double[] z = Vectors.of(p, j -> totals.sums()[j] / Math.sqrt(used.get(j, j)));
        Lst columns = Lst.builder()
                .add("slope", totals.slopes())
                .add("coef", averaged.apply(totals.sums()))
                .add("se(coef)", averaged.apply(LabelledMatrices.standardErrors(totals.variance())))
                .addIfPresent(
                        "robust se",
                        robust == null ? null : Dbl.of(averaged.apply(LabelledMatrices.standardErrors(robust))))
                .add("z", z)
                .add("p", Vectors.map(z, value -> PValues.twoSided(value, Double.POSITIVE_INFINITY)))
                .build();
        String[] names = x.vector("coefficient").dimnames(1);
        int[] effects = Positions.range(1, p);
        return Lst.builder()
                .add(
                        "table",
                        Combining.flatten(columns, false, false).asMatrix(p, columns.length(), names, columns.names()))
                .add("test", test)
                .add("test.statistic", Dbl.named(totals.sums(), names))
                .add("test.var", LabelledMatrices.value(totals.variance()))
                .add("test.var2", robust == null ? null : LabelledMatrices.value(robust))
                .add(
                        "chisq",
                        Dbl.of(Cox.quadratic(Vectors.select(totals.sums(), effects), used.select(effects, effects)))
                                .withDim(1, 1))
                .add("n", new int[] {
                    x.get("n").ints()[0],
                    RadixOrder.distinct(Vectors.filter(fit.times(), t -> t <= until)).length,
                    fit.distinctTimes()
                })
                .build("summary.aareg");
    }

    @Builtin(name = "print.summary.aareg", args = "x, ~...", help = "Prints the tests of Aalen's model.")
    static void printSummary(Context context, Lst x) {
        Prose prose = new Prose(context);
        int df = x.vector("table").nrow() - 1;
        context.print(context.invoke("signif", x.get("table"), Int.of(3)));
        prose.line("\nChisq=" + prose.rounded(x.number("chisq"), 2) + " on " + df + " df, p="
                + prose.pValue(PValues.chiSquared(x.number("chisq"), df), 3) + "; test weights=" + x.text("test"));
    }

    @Builtin(name = "print.aareg", args = "x, maxtime = Inf, test, scale = 1, ~...", help = "Prints Aalen's model.")
    static void print(Context context, Lst x, double until, @Nullable Value test, double scale) {
        Prose prose = new Prose(context);
        Lst summary = summary(x, until, test, scale);
        String[] n = summary.texts("n");
        prose.call("Call:\n", x.get("call"));
        prose.line("\n  "
                + (x.has("na.action")
                        ? "n=" + n[0] + " (" + Prose.missingness(x.get("na.action")) + ")"
                        : "n= " + n[0] + " "));
        prose.line("    " + n[1] + " out of " + n[2] + " unique event times used\n");
        printSummary(context, summary);
    }

    @Builtin(name = "[.aareg", args = "x, i, ~drop", help = "Some of the coefficients of Aalen's model.")
    static Value some(Lst x, Value which) {
        Vector steps = x.vector("coefficient");
        int[] kept = Subscripts.bounded(which, steps, 1);
        int[][] cells = {Vectors.range(steps.nrow()), kept};
        Lst result = x.with("coefficient", Indexing.block(steps, cells))
                .with("tweight", Indexing.block(x.vector("tweight"), cells))
                .with("test.statistic", Indexing.named(x.vector("test.statistic"), kept))
                .with("test.var", Indexing.block(x.vector("test.var"), kept, kept));
        if (!x.has("dfbeta")) return result;
        return result.with("test.var2", Indexing.block(x.vector("test.var2"), kept, kept))
                .with(
                        "dfbeta",
                        Indexing.block(
                                x.vector("dfbeta"),
                                Vectors.range(x.vector("dfbeta").nrow()),
                                kept,
                                Vectors.range(x.get("n").ints()[1])));
    }

    @Builtin(
            name = {"plot.aareg", "lines.aareg"},
            args = "x, se = TRUE, maxtime = Inf, type = 's', ...",
            help = "Plots each cumulative coefficient of Aalen's model, with pointwise 95% limits.")
    static void plot(Context context, Lst x, boolean withLimits, double until, String type, Named style) {
        AdditiveHazards fit = restored(x);
        double[] times = RadixOrder.distinct(Vectors.filter(fit.times(), time -> time <= until));
        double[] at = Vectors.of(times.length + 1, k -> k == 0 ? 0 : times[k - 1]);
        boolean fresh = context.name().startsWith("plot");
        for (int j = 0; j < fit.steps().cols(); j++) {
            Matrix path = fit.cumulative(j);
            List<double[]> curves = Positions.each(
                    withLimits && (fresh || context.has("se")) ? 3 : 1,
                    c -> Vectors.of(
                            at.length,
                            k -> k == 0
                                    ? 0
                                    : path.get(k - 1, 0)
                                            + (c == 0 ? 0 : 2 * c - 3) * Wald.critical(0.95) * path.get(k - 1, 1)));
            Plot plot = Plot.of(
                    context,
                    style.orElse("xlab", "Time")
                            .orElse("ylab", x.vector("coefficient").labels(1)[j]));
            if (fresh) plot.frame(Vectors.finiteRange(at), Vectors.finiteRange(curves.toArray(double[][]::new)));
            for (int c = 0; c < curves.size(); c++) (c == 0 ? plot : plot.with("lty", 2)).xy(at, curves.get(c), type);
        }
    }
}
