package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.distribution.ChiSquared;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.NaturalSplines;
import epi.model.describe.Quantiles;
import epi.model.design.Projections;
import epi.model.rank.Ranks;
import epi.model.survival.Cox;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.PartialLikelihood;
import epi.model.survival.ProportionalityTest;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskSets;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checking that hazards are proportional. */
public final class ProportionalHazards {
    private ProportionalHazards() {}

    @Builtin(
            name = "cox.zph",
            args = "fit, transform = 'km', terms = TRUE, !singledf = FALSE, global = TRUE",
            help = "Tests whether the effects in a Cox model change with time.")
    static Value test(Context context, Value object, Value transform, boolean byTerm, boolean global) {
        CoxFit fit = new CoxFit(context, Objects.requireNonNullElse(object.attr("stacked"), object));
        boolean penalised = fit.fit.inherits("coxph.penal");
        Vector coefficients = fit.fit.get("coefficients").asVector();
        int[] kept = Vectors.which(coefficients.length(), j -> !coefficients.isNa(j));
        if (kept.length == 0) throw new EpiError("there are no score residuals for a Null model");
        double[] beta = Vectors.select(fit.beta, kept);
        Cox cox = fit.estimator(fit.matrix.design().select(kept));
        RiskSets sets = cox.riskSets();
        int[] rows = sets.eventRows();
        double[] scale = transformed(context, fit.data, transform);
        double[] g = new double[sets.slots()];
        for (int row : rows) g[sets.slotOfEvent(row)] = scale[row];
        PartialLikelihood likelihood = cox.at(beta);
        Matrix penalty = penalised && fit.frailties == null
                ? fit.variance().select(kept, kept).inverse().minus(likelihood.information())
                : Matrix.zeros(kept.length, kept.length);
        ProportionalityTest test = new ProportionalityTest(likelihood, g, penalty);
        String[] labels = fit.frame.frame().terms().labels();
        Str owners = Str.tabulate(
                kept.length,
                j -> byTerm
                        ? labels[fit.matrix.assign()[kept[j]] - 1].replace(object.inherits("coxphms") ? "`" : "", "")
                        : object.asList().vector("coefficients").name(kept[j]));
        Groups groups = Groups.of(owners);
        String[] names = owners.select(groups.firsts()).data();
        List<int[]> tested = new ArrayList<>(List.of(Groups.members(groups.codes(), names.length)));
        // A term with several columns is plotted as its linear predictor, whose coefficient is 1.
        Matrix merge = Matrix.of(
                kept.length,
                names.length,
                (j, t) -> groups.codes()[j] != t ? 0 : tested.get(t).length > 1 ? beta[j] : 1);
        Matrix variance = scaledVariance(fit, cox, merge, merge.transpose().sandwich(likelihood.information()));
        Matrix residuals = likelihood.schoenfeldResiduals().times(merge).times(variance);
        Matrix y = Matrix.of(
                rows.length,
                names.length,
                (e, t) -> residuals.get(e, t) + (tested.get(t).length > 1 ? 1 : beta[tested.get(t)[0]]));
        if (global) tested.add(Vectors.range(kept.length));
        double[] chisq = Items.doubles(
                tested, one -> test.chiSquared(Matrix.identity(kept.length).selectColumns(one)));
        double[] df = Vectors.of(chisq.length, t -> {
            if (penalised && t == names.length) return Vectors.sum(fit.numbers("df"));
            return penalised && byTerm ? fit.numbers("df")[t] : tested.get(t).length;
        });
        double[] times = Vectors.select(fit.data.stop(), rows);
        Int strata = fit.frame.strata();
        return Lst.builder()
                .add(
                        "table",
                        LabelledMatrices.table(
                                Str.array(chisq.length, t -> t < names.length ? names[t] : "GLOBAL"),
                                new String[] {"chisq", "df", "p"},
                                chisq,
                                df,
                                Vectors.of(chisq.length, t -> new ChiSquared(df[t]).upper(chisq[t]))))
                .add("x", Vectors.select(scale, rows))
                .add("time", times)
                .addIfPresent("strata", strata == null ? null : Frames.rowsOf(strata, rows))
                .add("y", LabelledMatrices.value(y, Str.array(times.length, e -> Digits.text(times[e], 4, 0)), names))
                .add("var", LabelledMatrices.value(variance))
                .add("transform", transform instanceof Str ? transform : Str.of(context.label("transform")))
                .add("call", context.matchedCall())
                .build("cox.zph");
    }

    /** The inverse of the information per event, counting for each pair of terms the events in strata where both vary. */
    private static Matrix scaledVariance(CoxFit fit, Cox cox, Matrix merge, Matrix information) {
        int[] kept = Vectors.which(
                fit.beta.length, j -> !fit.fit.vector("coefficients").isNa(j));
        int[][] strata = fit.data.byExit();
        Matrix events = Matrix.zeros(strata.length, merge.cols());
        for (int t = 0; t < merge.cols(); t++) {
            double[] x = fit.matrix.design().select(kept).times(merge.column(t));
            for (int s = 0; s < strata.length; s++) {
                int[] rows = strata[s];
                if (Vectors.any(rows, row -> x[row] != x[rows[0]])) {
                    events.set(
                            s,
                            t,
                            IntStream.of(rows)
                                    .map(row -> cox.riskSets().data().status()[row])
                                    .sum());
                }
            }
        }
        Matrix mean = Matrix.of(
                merge.cols(),
                merge.cols(),
                (a, b) -> information.get(a, b)
                        / Math.max(1, Vectors.sum(strata.length, s -> Math.min(events.get(s, a), events.get(s, b)))));
        return mean.inverse();
    }

    private static double[] transformed(Context context, FollowUp data, Value transform) {
        double[] time = data.stop();
        String name = transform instanceof Str text ? text.text(0) : "";
        if (name.equals("rank")) return Ranks.of(time).values();
        if (name.equals("km")) {
            KaplanMeier curve = KaplanMeier.of(data.withWeights(null));
            return Vectors.of(time.length, i -> {
                int k = Linear.interval(curve.table().time(), time[i]);
                return k == 0 ? 0 : 1 - curve.survival()[k - 1];
            });
        }
        double[] values =
                context.invoke(context.function(transform), Dbl.of(time)).doubles();
        if (values.length != time.length) throw new EpiError("'transform' must give a number for each time");
        return values;
    }

    @Builtin(
            name = "print.cox.zph",
            args = "x, digits = max(options()$digits - 4, 3), signif.stars = FALSE, ...",
            help = "Prints the tests of proportional hazards.")
    static Value print(Context context, Lst x, int digits, boolean stars, Dots options) {
        return context.invisible(context.invoke(
                "printCoefmat",
                Dots.of(x.get("table"))
                        .and("digits", digits)
                        .and("signif.stars", stars)
                        .and("P.values", true)
                        .and("has.Pvalue", true)
                        .and(options)));
    }

    public static int[] chosen(Lst test, @Nullable Value which) {
        Vector y = test.vector("y");
        if (which == null) return Vectors.range(y.ncol());
        int[] positions =
                Subscripts.resolve(which, y.ncol(), Str.labels(y.dimnames(1)) instanceof Str names ? names : null);
        for (int position : positions) {
            if (position < 0 || position >= y.ncol()) throw new EpiError("invalid variable requested");
        }
        return positions;
    }

    @Builtin(
            name = "[.cox.zph",
            args = "x, i, ~drop",
            help = "The tests of proportional hazards for some of the terms.")
    static Value subset(Lst x, Value which) {
        int[] kept = chosen(x, which);
        Vector y = x.vector("y");
        return x.with("table", Indexing.block(x.vector("table"), kept, Vectors.range(3)))
                .with("y", Indexing.block(y, Vectors.range(y.nrow()), kept))
                .with("var", Indexing.block(x.vector("var"), kept, kept));
    }

    /** A natural spline through one term's scaled residuals, and two standard errors either side. */
    public record Trend(double[] x, double[] fit, double[] lower, double[] upper) {
        public static Trend of(Lst test, int term, int df, int points) {
            double[] x = test.numbers("x");
            double[] distinct = RadixOrder.distinct(x);
            double low = distinct[0];
            double high = distinct[distinct.length - 1];
            double[] grid = Vectors.of(points, k -> low + (high - low) * k / (points - 1));
            double[] all = DoubleStream.concat(Arrays.stream(grid), Arrays.stream(x))
                    .sorted()
                    .toArray();
            double[] knots = Vectors.of(Math.max(0, df - 2), k -> Quantiles.ofSorted(all, (k + 1.0) / (df - 1), 7));
            Matrix basis = NaturalSplines.basis(x, knots, low, high, true);
            double[][] curve = Projections.curve(
                    basis,
                    LabelledMatrices.of(test.get("y")).column(term),
                    NaturalSplines.basis(grid, knots, low, high, true));
            if (curve == null) throw new EpiError("spline fit is singular, try a smaller value for df");
            double variance = LabelledMatrices.of(test.get("var")).get(term, term);
            double[] fit = curve[0];
            double[] se = Vectors.map(curve[1], unscaled -> Math.sqrt(unscaled * variance));
            return new Trend(
                    grid,
                    fit,
                    Vectors.of(points, k -> fit[k] - 2 * se[k]),
                    Vectors.of(points, k -> fit[k] + 2 * se[k]));
        }
    }

    /** Round times, as labels, with where they fall on the transformed scale. */
    public static Vector timeMarks(Lst test) {
        int[] order = RadixOrder.of(test.numbers("x"));
        double[] x = Vectors.select(test.numbers("x"), order);
        double[] time = Vectors.select(test.numbers("time"), order);
        double[] round = Vectors.of(
                8,
                k -> Double.parseDouble(Digits.scientific(
                        Linear.at(x, time, x[0] + (x[x.length - 1] - x[0]) * (2 * k + 1) / 16), 1)));
        return Dbl.tabulate(8, k -> Linear.at(time, x, round[k]))
                .withNames(Dbl.of(round).strings());
    }

    private record Look(
            boolean resid,
            boolean se,
            Value xlab,
            @Nullable Vector ylab,
            Vector lty,
            Vector col,
            Vector lwd,
            Value pch,
            Value cex,
            boolean hr,
            boolean plot) {}

    @Builtin(
            name = "plot.cox.zph",
            args =
                    "x, resid = TRUE, se = TRUE, df = 4, nsmo = 40, var, xlab = 'Time', ylab, lty = 1:2, col = 1, lwd = 1, pch = 1, cex = 1, hr = FALSE, plot = TRUE, ...",
            help = "Plots each effect of a Cox model against time.")
    static Value plot(Context context, Lst x, int df, int points, @Nullable Value which, Look look, Dots others) {
        if (look.plot()) {
            draw(context, x, df, points, which, look, others);
            return context.invisible(Null.VALUE);
        }
        Trend first = Trend.of(x, chosen(x, which)[0], df, points);
        return Lst.builder()
                .add("x", first.x)
                .add(
                        "y",
                        LabelledMatrices.value(Matrix.ofColumns(
                                points, look.se() ? List.of(first.fit, first.upper, first.lower) : List.of(first.fit))))
                .build();
    }

    private static void draw(
            Context context, Lst x, int df, int points, @Nullable Value which, Look look, Dots others) {
        boolean plainTime = x.text("transform").equals("identity");
        java.util.function.Function<double[], Vector> shown =
                values -> Dbl.tabulate(values.length, i -> look.hr() ? Math.exp(values[i]) : values[i]);
        for (int term : chosen(x, which)) {
            Trend trend = Trend.of(x, term, df, points);
            Vector residuals = shown.apply(LabelledMatrices.of(x.get("y")).column(term));
            List<Vector> curves = (look.se() ? Stream.of(trend.fit, trend.lower, trend.upper) : Stream.of(trend.fit))
                    .map(shown)
                    .toList();
            Value range = context.invoke("range", Combining.concat(curves), look.resid() ? residuals : Null.VALUE);
            String title =
                    (look.hr() ? "HR" : "Beta") + "(t) for " + x.vector("y").labels(1)[term];
            context.invoke(
                    "plot",
                    Dots.of(context.invoke("range", x.get("x")), range)
                            .and("type", "n")
                            .and("xaxt", plainTime ? null : Str.of("n"))
                            .and("xlab", look.xlab())
                            .and(
                                    "ylab",
                                    look.ylab() == null
                                            ? Str.of(title)
                                            : look.ylab()
                                                    .element(term % look.ylab().length()))
                            .and("log", look.hr() ? Str.of("y") : null)
                            .and(others));
            Vector marks = timeMarks(x);
            if (!plainTime) {
                context.invoke(
                        "axis", Dots.of(Int.of(1)).and("at", marks.bare()).and("labels", marks.namesVector()));
            }
            if (look.resid()) {
                context.invoke(
                        "points",
                        Dots.of(x.get("x"), residuals).and("pch", look.pch()).and("cex", look.cex()));
            }
            for (int c = 0; c < curves.size(); c++) {
                int style = Math.min(c, 1);
                context.invoke(
                        "lines",
                        Dots.of(Dbl.of(trend.x), curves.get(c))
                                .and(
                                        "lty",
                                        look.lty().element(style % look.lty().length()))
                                .and(
                                        "col",
                                        look.col().element(style % look.col().length()))
                                .and(
                                        "lwd",
                                        look.lwd().element(style % look.lwd().length())));
            }
        }
    }
}
