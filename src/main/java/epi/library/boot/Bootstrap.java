package epi.library.boot;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.resample.Replicates;
import epi.model.resample.Resampling;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Bootstrap replicates of a statistic, and cross-validation. */
final class Bootstrap {
    private static final double WEIGHT_STEP = 1e-3;

    private Bootstrap() {}

    static int[][] strata(Context context, Vector labels) {
        Vector factor = Factors.dropUnused(context.factor(labels));
        if (factor.anyNa()) throw new EpiError("'strata' has missing values");
        return Factors.members(factor);
    }

    @Builtin(
            name = "boot",
            args =
                    "data, statistic, R, sim = c('ordinary', 'parametric', 'permutation'), stype = c('i', 'f', 'w'), strata, ~L, !m = 0, !weights = NULL, ran.gen, mle = NULL, !simple = FALSE, ..., ~parallel, ~ncpus, ~cl",
            help = "Replicates of statistic(data, rows) on rows drawn with replacement, or on simulated data.")
    static Value boot(
            Context context,
            Vector data,
            Function statistic,
            int count,
            String sim,
            String stype,
            @Nullable Vector labels,
            @Nullable Function generate,
            Value mle,
            Dots extra) {
        int n = data.nrow();
        if (n == 0) throw new EpiError("no data in call to 'boot'");
        if (count < 1) throw new EpiError("'R' must be at least 1");
        Vector groups = labels != null ? labels : Dbl.of(1).recycled(n);
        if (groups.length() != n)
            throw new EpiError("'strata' has " + groups.length() + " values, and the data have " + n + " rows");
        int[][] strata = strata(context, groups);
        double[] shares = new double[n];
        for (int[] members : strata) {
            for (int i : members) shares[i] = 1.0 / members.length;
        }
        Value seed = Int.of(RandomState.stream(context).snapshot());
        boolean parametric = sim.equals("parametric");
        int[][] samples = parametric
                ? new int[0][]
                : Resampling.draw(RandomState.stream(context), strata, count, sim.equals("permutation"));
        IntFunction<Vector> replicate = r -> {
            Dots arguments = parametric
                    ? Dots.of(r < 0 || generate == null ? data : context.invoke(generate, data, mle))
                    : Dots.of(data, described(r < 0 ? Vectors.range(n) : samples[r], stype, shares));
            return context.invoke(statistic, arguments.and(extra)).asVector();
        };
        Vector original = replicate.apply(-1);
        Matrix replicates = Matrix.zeros(count, original.length());
        for (int r = 0; r < count; r++) {
            double[] values = replicate.apply(r).doubles();
            if (values.length != original.length())
                throw new EpiError(
                        "number of items to replace is not a multiple of replacement length\nThe statistic has "
                                + original.length() + " values on the data, and " + values.length + " in replicate "
                                + (r + 1));
            for (int j = 0; j < values.length; j++) replicates.set(r, j, values[j]);
        }
        Lst.Builder result = Lst.builder()
                .add("t0", original)
                .add("t", LabelledMatrices.value(replicates))
                .add("R", (double) count)
                .add("data", data)
                .add("seed", seed)
                .add("statistic", statistic)
                .add("sim", sim)
                .add("call", context.matchedCall());
        if (parametric) {
            result.add("ran.gen", generate).add("mle", mle);
        } else {
            result.add("stype", stype).add("strata", groups).add("weights", shares);
        }
        return result.build("boot").withAttr("boot_type", Str.of("boot"));
    }

    /** A sample as positions, frequencies or weights. */
    private static Value described(int[] sample, String stype, double[] shares) {
        if (stype.equals("i")) return Int.fromPositions(sample);
        double[] counts = Resampling.frequencies(sample);
        return Dbl.tabulate(counts.length, i -> stype.equals("f") ? counts[i] : counts[i] * shares[i]);
    }

    /** The samples are drawn again from the seed, on a stream of their own. */
    static int[][] samples(Context context, Lst result) {
        String sim = result.text("sim");
        if (sim.equals("parametric"))
            throw new EpiError("a parametric bootstrap has no resampled rows, and so no influence values");
        RandomStream stream = new RandomStream(0);
        stream.restore(result.vector("seed").ints());
        return Resampling.draw(
                stream,
                strata(context, result.vector("strata")),
                result.vector("R").ints()[0],
                sim.equals("permutation"));
    }

    /** The influence of each row by moving its weight, or by the jackknife if the replicates are too few for a regression; otherwise null. */
    static double @Nullable [] directInfluence(Context context, Lst result, int index, Dots extra) {
        if (!result.has("stype")) return null;
        String stype = result.text("stype");
        double[] shares = result.numbers("weights");
        int n = shares.length;
        if (!stype.equals("w") && result.vector("R").ints()[0] > n) return null;
        int[] stratum = Groups.of(result.vector("strata")).codes();
        double original = result.numbers("t0")[index];
        ToDoubleFunction<Value> change = rows -> context.invoke(
                                context.function(result.get("statistic")),
                                Dots.of(result.get("data"), rows).and(extra))
                        .doubles()[index]
                - original;
        double step = WEIGHT_STEP / n;
        return Vectors.of(n, i -> switch (stype) {
            case "w" ->
                change.applyAsDouble(Dbl.tabulate(
                                n, k -> shares[k] * (stratum[k] == stratum[i] ? 1 - step : 1) + (k == i ? step : 0)))
                        / step;
            case "f" -> (1 - 1 / shares[i]) * change.applyAsDouble(Dbl.tabulate(n, k -> k == i ? 0 : 1));
            default -> (1 - 1 / shares[i]) * change.applyAsDouble(Int.fromPositions(Positions.except(n, i)));
        });
    }

    @Builtin(
            name = "boot.array",
            args = "boot.out, indices = FALSE",
            help = "How often each row is in each bootstrap sample, or the rows themselves.")
    static Value array(Context context, Lst result, boolean indices) {
        double[][] rows = Arrays.stream(samples(context, result))
                .map(sample -> indices ? Int.fromPositions(sample).doubles() : Resampling.frequencies(sample))
                .toArray(double[][]::new);
        return Dbl.of(Matrix.ofRows(rows).data()).as(Type.INTEGER).withDim(rows.length, rows[0].length);
    }

    @Builtin(
            name = "print.boot",
            args = "x, digits = getOption('digits'), index, ~...",
            help = "Prints each statistic with its bootstrap bias and standard error.")
    static void print(Context context, Lst x, int digits, @Nullable Value index) {
        Matrix replicates = LabelledMatrices.of(x.get("t"));
        double[] original = x.numbers("t0");
        int[] chosen = ConfidenceIntervals.chosen(index, LabelledMatrices.names(x.vector("t0")));
        boolean stratified = x.has("strata") && Groups.of(x.vector("strata")).count() > 1;
        String title =
                switch (x.text("sim")) {
                    case "parametric" -> "PARAMETRIC BOOTSTRAP";
                    case "permutation" -> (stratified ? "STRATIFIED " : "") + "DATA PERMUTATION";
                    default -> stratified ? "STRATIFIED BOOTSTRAP" : "ORDINARY NONPARAMETRIC BOOTSTRAP";
                };
        Prose prose = new Prose(context);
        prose.call("\n" + title + "\n\n\nCall:\n", x.get("call"));
        prose.line("\n\nBootstrap Statistics :");
        List<Replicates> each = Items.map(chosen, j -> new Replicates(Vectors.present(replicates.column(j))));
        prose.print(
                LabelledMatrices.table(
                        Str.array(chosen.length, k -> "t" + (chosen[k] + 1) + "*"),
                        new String[] {"original", " bias  ", " std. error"},
                        Vectors.select(original, chosen),
                        Vectors.of(chosen.length, k -> each.get(k).mean() - original[chosen[k]]),
                        Vectors.of(chosen.length, k -> Math.sqrt(each.get(k).variance()))),
                digits);
    }

    @Builtin(
            name = "plot.boot",
            args = "x, index = 1, !...",
            help = "Draws the histogram and the normal plot of a statistic's replicates.")
    static void plot(Context context, Lst x, Value index) {
        int column = ConfidenceIntervals.chosen(index, LabelledMatrices.names(x.vector("t0")))[0];
        Dots replicates = Dots.of(Dbl.of(
                Replicates.of(LabelledMatrices.of(x.get("t")).column(column)).sorted()));
        Dots dashed = Dots.NONE.and("lty", 2);
        Panels.draw(context, 2, panel -> {
            if (panel == 0) {
                context.invoke(
                        "hist",
                        replicates
                                .and("freq", false)
                                .and("breaks", 25)
                                .and("xlab", "t*")
                                .and("main", "Histogram of t"));
                context.invoke("abline", dashed.and("v", x.vector("t0").element(column)));
            } else {
                context.invoke(
                        "qqnorm",
                        replicates
                                .and("xlab", "Quantiles of Standard Normal")
                                .and("ylab", "t*")
                                .and("main", ""));
                context.invoke("qqline", replicates.and(dashed));
            }
        });
    }

    @Builtin(
            name = "cv.glm",
            args = "data, glmfit, cost, K",
            help =
                    "The cross-validated prediction error of a glm, as it is and corrected for the smaller size of the training sets.")
    static Value crossValidate(
            Context context, Vector data, Lst model, @Nullable Function cost, @Nullable Integer asked) {
        int n = data.nrow();
        LinearFit fit = LinearFit.of(context, model);
        if (fit.rows() != n)
            throw new EpiError("the model was fitted to " + fit.rows() + " rows, and 'data' has " + n
                    + "\nLeave out the rows with missing values first");
        int folds = foldCount(context, n, Objects.requireNonNullElse(asked, n));
        Value seed = Int.of(RandomState.stream(context).snapshot());
        int[] drawn = Sampling.uniform(RandomState.stream(context), (n + folds - 1) / folds * folds, n, false);
        double[] y = fit.y();
        ToDoubleBiFunction<Value, int[]> error = (trained, rows) -> {
            Value part = data instanceof Lst frame ? Frames.rows(frame, rows) : Frames.rowsOf(data, rows);
            Vector predicted = context.invoke("predict", Dots.of(trained, part).and("type", "response"))
                    .asVector();
            if (cost != null)
                return context.invoke(cost, Dbl.of(Vectors.select(y, rows)), predicted)
                        .doubles()[0];
            return Vectors.sum(rows.length, i -> Math.pow(y[rows[i]] - predicted.doubles()[i], 2)) / rows.length;
        };
        double raw = 0;
        double correction = error.applyAsDouble(model, Vectors.range(n));
        for (int[] held : Groups.members(Vectors.map(drawn, position -> position % folds), folds)) {
            if (held.length == 0) continue;
            Value trained = context.eval(
                    Models.call(model).withArg("data", Frames.rows(data.asList(), Positions.except(n, held))),
                    context.env());
            raw += error.applyAsDouble(trained, held) * held.length / n;
            correction -= error.applyAsDouble(trained, Vectors.range(n)) * held.length / n;
        }
        return Lst.builder()
                .add("call", context.matchedCall())
                .add("K", (double) folds)
                .add("delta", new double[] {raw, raw + correction})
                .add("seed", seed)
                .build();
    }

    /** The nearest number of folds that divides the rows about evenly. */
    private static int foldCount(Context context, int n, int asked) {
        if (asked < 2 || asked > n) throw new EpiError("'K' outside allowable range");
        int folds = IntStream.rangeClosed(1, n / 2)
                .mapToObj(size -> (int) Math.rint((double) n / size))
                .min(Comparator.comparingInt(count -> Math.abs(count - asked)))
                .orElse(asked);
        if (folds != asked) context.warn("'K' has been set to " + folds);
        return folds;
    }
}
