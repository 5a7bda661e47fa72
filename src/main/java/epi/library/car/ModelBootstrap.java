package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.resample.Replicates;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The bootstrap of a fitted model by resampling its rows, with tables for all its coefficients. */
final class ModelBootstrap {
    private ModelBootstrap() {}

    @Builtin(
            name = "Boot",
            args = "object, f = coef, labels, R = 999, !method = 'case', ~ncores, !start = FALSE, !...",
            help = "Refits a model to bootstrap samples of its rows, and keeps a function of each fit.")
    static Value resample(Context context, Lst object, Function statistic, String @Nullable [] labels, int count) {
        Env scope = new Env(context.env());
        scope.set(".fit", object);
        scope.set(".statistic", statistic);
        Str rows = Models.frameOf(context, object).rowLabels();
        Value refit = context.eval(
                Context.parse(
                        "function(rows, i) .statistic(eval(`[[<-`(getCall(.fit), 'subset', value = rows[i]), environment(formula(.fit))))"),
                scope);
        Lst result = context.invoke("boot", rows, refit, Int.of(count)).asList();
        String[] names = labels != null ? labels : result.vector("t0").names();
        return result.with("t", LabelledMatrices.value(LabelledMatrices.of(result.get("t")), null, names))
                .with("call", context.call());
    }

    @Builtin(
            name = "summary.boot",
            args = "object, parm, !high.moments = FALSE, !extremes = FALSE, ~...",
            help = "The bias, standard error and median of each bootstrapped statistic.")
    static Value summary(Lst object, @Nullable Value parm) {
        String[] names = names(object);
        int[] chosen = ConfidenceIntervals.chosen(parm, names);
        double[] original = Vectors.select(object.numbers("t0"), chosen);
        List<Replicates> each = Items.map(
                chosen, j -> Replicates.of(LabelledMatrices.of(object.get("t")).column(j)));
        int count = chosen.length;
        return Frames.of(
                        Lst.builder()
                                .add("R", Vectors.of(count, k -> each.get(k).sorted().length))
                                .add("original", original)
                                .add(
                                        "bootBias",
                                        Vectors.of(count, k -> each.get(k).mean() - original[k]))
                                .add(
                                        "bootSE",
                                        Vectors.of(
                                                count,
                                                k -> Math.sqrt(each.get(k).variance())))
                                .add(
                                        "bootMed",
                                        Vectors.of(
                                                count,
                                                k -> Quantiles.ofSorted(
                                                        each.get(k).sorted(), 0.5, 7)))
                                .build(),
                        Str.of(names).select(chosen))
                .withClass("summary.boot", "data.frame");
    }

    private static String[] names(Lst result) {
        return Objects.requireNonNullElse(
                result.vector("t").dimnames(1),
                Int.range(1, result.get("t0").length()).strings());
    }

    @Builtin(name = "print.summary.boot", args = "x, digits, ~...", help = "Prints the summary of a bootstrap.")
    static void printSummary(Context context, Lst x, @Nullable Integer digits) {
        boolean common = x.nrow() > 1 && Groups.of(x.vector("R")).count() == 1;
        if (common) context.out("\nNumber of bootstrap replications R = " + x.text("R") + " \n");
        Prose prose = new Prose(context);
        prose.print((common ? x.with("R", Null.VALUE) : x).withClass("data.frame"), prose.digits(digits, 2));
    }

    @Builtin(
            name = "confint.boot",
            args = "object, parm, level = 0.95, type = c('bca', 'norm', 'basic', 'perc'), ~...",
            help = "A bootstrap interval for each statistic.")
    static Value intervals(Context context, Lst object, @KeepsNull @Nullable Value parm, double level, String type) {
        int[] chosen = ConfidenceIntervals.chosen(parm, names(object));
        List<Lst> each = Items.map(
                chosen,
                j -> context.invoke("boot.ci", Dots.of(object, Dbl.of(level), Str.of(type), Int.of(j + 1)))
                        .asList());
        if (Items.any(each, found -> found.length() == 0))
            throw new EpiError("a statistic is the same in every replicate");
        Matrix limits = Matrix.of(chosen.length, 2, (k, side) -> {
            double[] row = each.get(k).get(3).doubles();
            return row[row.length - 2 + side];
        });
        return LabelledMatrices.value(
                        limits, Positions.pick(names(object), chosen), new Prose(context).limitLabels(level))
                .withAttr("type", Str.of(each.get(0).name(3)))
                .withClass("confint.boot", "matrix", "array");
    }

    @Builtin(name = "print.confint.boot", args = "x, ...", help = "Prints bootstrap intervals.")
    static void printIntervals(Context context, Vector x, Dots options) {
        context.out("Bootstrap " + x.attrOrNull("type").strings()[0] + " confidence intervals\n\n");
        context.print(context.invoke("as.data.frame", x.shapedAs(x)), options);
    }

    @Builtin(name = "vcov.boot", args = "object, ...", help = "The covariance of bootstrap replicates.")
    static Value covariance(Context context, Lst object, Dots options) {
        return context.invoke("cov", Dots.of(object.get("t")).and(options));
    }
}
