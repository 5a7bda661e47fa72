package epi.library.boot;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.resample.Replicates;
import epi.model.resample.Resampling;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Confidence intervals from bootstrap replicates. */
final class BootstrapIntervals {
    /** A limit that rests on fewer replicates beyond it than this is called unstable. */
    private static final int FEW = 10;

    /** The kinds of interval, each with the word that asks for it, its field, its heading and its name in a sentence. */
    private enum Kind {
        NORMAL("norm", "normal", "     Normal        ", "normal"),
        BASIC("basic", "basic", "     Basic         ", "basic"),
        STUDENT("stud", "student", "   Studentized     ", "studentized"),
        PERCENT("perc", "percent", "    Percentile     ", "percentile"),
        BCA("bca", "bca", "      BCa          ", "BCa");

        final String word;
        final String field;
        final String heading;
        final String title;

        Kind(String word, String field, String heading, String title) {
            this.word = word;
            this.field = field;
            this.heading = heading;
            this.title = title;
        }
    }

    private final Context context;
    private final double[] levels;
    private final UnaryOperator<double[]> back;

    private BootstrapIntervals(Context context, double[] levels, UnaryOperator<double[]> back) {
        this.context = context;
        this.levels = levels;
        this.back = back;
    }

    private static UnaryOperator<double[]> asOperator(Context context, @Nullable Function f) {
        return x -> f == null
                ? x
                : context.invoke(f, Dbl.of(x)).asVector().recycled(x.length).doubles();
    }

    /** The scale on which the limits are found, its slope, and the way back. */
    record Rescaling(
            @Nullable Function h,
            @Nullable Function hdot,
            @Nullable Function hinv) {}

    @Builtin(
            name = "boot.ci",
            args =
                    "boot.out, conf = 0.95, type = 'all', index, var.t0 = NULL, var.t = NULL, t0 = NULL, t = NULL, L = NULL, h, hdot, hinv, ...",
            help = "Normal, basic, studentised, percentile and BCa intervals from a bootstrap.")
    static Value intervals(
            Context context,
            Lst result,
            double[] levels,
            String[] types,
            @Nullable Value indexGiven,
            @Nullable Double varianceGiven,
            double @Nullable [] variancesGiven,
            @Nullable Double estimateGiven,
            double @Nullable [] replicatesGiven,
            double @Nullable [] influenceGiven,
            Rescaling rescaling,
            Dots extra) {
        for (double level : levels) ConfidenceIntervals.checkLevel(level);
        if ((estimateGiven == null) != (replicatesGiven == null))
            throw new EpiError("'t' and 't0' must be supplied together");
        Vector original = result.vector("t0");
        Matrix all = LabelledMatrices.of(result.get("t"));
        if (replicatesGiven != null && replicatesGiven.length != all.rows())
            throw new EpiError("'t' must be of length " + all.rows());
        int[] index = indexGiven == null
                ? Vectors.range(Math.min(2, original.length()))
                : ConfidenceIntervals.chosen(indexGiven, LabelledMatrices.names(original));
        boolean secondIsVariance = index.length > 1 && replicatesGiven == null;
        // Both hold the value on the data, and then those on the samples.
        double[] raw = replicatesGiven != null && estimateGiven != null
                ? prefixed(estimateGiven, replicatesGiven)
                : prefixed(original.doubles()[index[0]], all.column(index[0]));
        double[] variances = prefixed(
                Objects.requireNonNullElse(varianceGiven, secondIsVariance ? original.doubles()[index[1]] : Double.NaN),
                Objects.requireNonNullElse(
                        variancesGiven,
                        secondIsVariance ? all.column(index[1]) : Vectors.filled(raw.length - 1, Double.NaN)));
        if (secondIsVariance && indexGiven == null && chosen(types, result).contains(Kind.STUDENT))
            context.note("the studentised interval takes the second statistic as the variance of the first.");
        double[] slopes = rescaling.hdot == null
                ? Vectors.filled(raw.length, 1)
                : asOperator(context, rescaling.hdot).apply(raw);
        double[] errors = Vectors.of(raw.length, r -> Math.sqrt(variances[r]) * Math.abs(slopes[r]));
        double[] values = asOperator(context, rescaling.h).apply(raw);
        double estimate = values[0];
        Replicates replicates = Replicates.of(Arrays.copyOfRange(values, 1, values.length));
        if (replicates.sorted().length < 2 || replicates.variance() == 0) {
            context.print(Str.of("All values of t are equal to  "
                    + Dbl.of(replicates.mean()).strings()[0] + " \n Cannot calculate confidence intervals"));
            return Null.VALUE;
        }
        BootstrapIntervals limits = new BootstrapIntervals(context, levels, asOperator(context, rescaling.hinv));
        Lst.Builder found = Lst.builder()
                .add("R", replicates.sorted().length)
                .add(
                        "t0",
                        Dbl.named(
                                limits.back.apply(new double[] {estimate}),
                                original.names() == null ? null : new String[] {original.name(index[0])}))
                .add("call", context.matchedCall());
        for (Kind kind : chosen(types, result)) {
            found.addIfPresent(
                    kind.field,
                    switch (kind) {
                        case NORMAL ->
                            limits.normal(
                                    2 * estimate - replicates.mean(),
                                    varianceGiven == null ? Math.sqrt(replicates.variance()) : errors[0]);
                        case BASIC -> limits.fromQuantiles(replicates, p -> 1 - p, value -> 2 * estimate - value);
                        case STUDENT -> limits.studentised(values, errors);
                        case PERCENT -> limits.fromQuantiles(replicates, p -> p, value -> value);
                        case BCA -> {
                            double[] own = influenceGiven == null && replicatesGiven == null
                                    ? Bootstrap.directInfluence(context, result, index[0], extra)
                                    : influenceGiven;
                            double[] influence = own != null
                                    ? Vectors.of(own.length, i -> own[i] * slopes[0])
                                    : Resampling.influence(
                                            Bootstrap.samples(context, result),
                                            Arrays.copyOfRange(values, 1, values.length),
                                            Bootstrap.strata(context, result.vector("strata")));
                            yield limits.fromQuantiles(
                                    replicates, p -> replicates.adjusted(p, estimate, influence), value -> value);
                        }
                    });
        }
        return found.build("bootci");
    }

    private static double[] prefixed(double first, double[] rest) {
        return Vectors.of(rest.length + 1, r -> r == 0 ? first : rest[r - 1]);
    }

    private static List<Kind> chosen(String[] types, Lst result) {
        List<String> asked = List.of(types);
        if (asked.contains("all"))
            return Items.where(
                    Kind.values(),
                    kind -> kind != Kind.BCA || !result.text("sim").equals("parametric"));
        List<Kind> kinds = Items.where(Kind.values(), kind -> asked.contains(kind.word));
        if (kinds.isEmpty())
            throw new EpiError("'type' should be among \"norm\", \"basic\", \"stud\", \"perc\", \"bca\" and \"all\"");
        return kinds;
    }

    private double[] tail(int side) {
        return Vectors.of(levels.length, k -> (1 + side * levels[k]) / 2);
    }

    private Value normal(double centre, double error) {
        IntFunction<double[]> limit =
                side -> back.apply(Vectors.map(tail(side), p -> centre + error * Normal.standardQuantile(p)));
        return LabelledMatrices.table(null, new String[] {"conf", "", ""}, levels, limit.apply(-1), limit.apply(1));
    }

    private @Nullable Value studentised(double[] values, double[] errors) {
        Replicates pivots =
                Replicates.of(Vectors.of(values.length - 1, r -> (values[r + 1] - values[0]) / errors[r + 1]));
        if (pivots.sorted().length > 0 && !Double.isNaN(errors[0]))
            return fromQuantiles(pivots, p -> 1 - p, pivot -> values[0] - errors[0] * pivot);
        context.warn("bootstrap variances needed for studentized intervals");
        return null;
    }

    private Value fromQuantiles(Replicates replicates, DoubleUnaryOperator which, DoubleUnaryOperator toLimit) {
        IntFunction<DoubleStream> shares = side -> Arrays.stream(tail(side)).map(which);
        if (DoubleStream.concat(shares.apply(-1), shares.apply(1))
                .map(replicates::rank)
                .anyMatch(rank -> rank <= 1 || rank >= replicates.sorted().length))
            context.warn("extreme order statistics used as endpoints");
        IntFunction<double[]> ranks = side ->
                shares.apply(side).map(p -> Prose.round(replicates.rank(p), 2)).toArray();
        IntFunction<double[]> limit = side -> back.apply(
                shares.apply(side).map(replicates::quantile).map(toLimit).toArray());
        return LabelledMatrices.table(
                null,
                new String[] {"conf", "", "", "", ""},
                levels,
                ranks.apply(-1),
                ranks.apply(1),
                limit.apply(-1),
                limit.apply(1));
    }

    @Builtin(name = "print.bootci", args = "x, !hinv = NULL, ~...", help = "Prints bootstrap intervals.")
    static void print(Context context, Lst x) {
        int count = x.vector("R").ints()[0];
        Call call = Models.call(x);
        new Prose(context)
                .call(
                        "BOOTSTRAP CONFIDENCE INTERVAL CALCULATIONS\nBased on " + count
                                + " bootstrap replicates\n\nCALL : \n",
                        call);
        context.out("\nIntervals : ");
        List<Kind> kinds = Items.where(Kind.values(), kind -> x.has(kind.field));
        double largest = kinds.stream()
                .map(kind -> LabelledMatrices.of(x.get(kind.field)))
                .mapToDouble(table -> Math.max(
                        Vectors.maxAbs(table.column(table.cols() - 2)), Vectors.maxAbs(table.column(table.cols() - 1))))
                .max()
                .orElse(1);
        int decimals = (int) Math.min(
                4, Math.max(0, 3 - Math.floor(Math.log10(Math.max(largest, Vectors.maxAbs(x.numbers("t0")))))));
        int first = kinds.size() > 3 ? kinds.size() - 2 : kinds.size();
        for (List<Kind> line : List.of(kinds.subList(0, first), kinds.subList(first, kinds.size()))) {
            if (!line.isEmpty()) printLimits(context, x, line, decimals);
        }
        if (call.arg("h") == null) {
            context.out("Calculations and Intervals on Original Scale\n");
        } else {
            context.out(
                    call.arg("hinv") == null
                            ? "Calculations and Intervals on  Transformed Scale\n"
                            : "Calculations on Transformed Scale;  Intervals on Original Scale\n");
        }
        for (Kind kind : kinds) {
            if (kind == Kind.NORMAL) continue;
            Matrix table = LabelledMatrices.of(x.get(kind.field));
            double beyond = Arrays.stream(table.selectColumns(new int[] {1, 2}).data())
                    .map(rank -> Math.min(rank, count + 1 - rank))
                    .min()
                    .orElseThrow();
            if (beyond <= 1) context.out("Warning : " + kind.heading.strip() + " Intervals used Extreme Quantiles\n");
            if (beyond <= FEW) context.out("Some " + kind.title + " intervals may be unstable\n");
        }
    }

    private static void printLimits(Context context, Lst x, List<Kind> kinds, int most) {
        context.out("\nLevel" + Items.joined(kinds, kind -> " " + kind.heading, "") + "\n");
        List<Matrix> tables = Items.map(kinds, kind -> LabelledMatrices.of(x.get(kind.field)));
        double[] limits = tables.stream()
                .flatMapToDouble(
                        table -> Arrays.stream(table.data(), table.rows() * (table.cols() - 2), table.data().length))
                .map(limit -> Prose.round(limit, most))
                .toArray();
        // Zeros that end all the limits are dropped.
        int decimals =
                Positions.first(most, fewer -> Vectors.all(limits, limit -> Prose.round(limit, fewer) == limit), most);
        for (int k = 0; k < tables.get(0).rows(); k++) {
            StringBuilder line =
                    new StringBuilder(Dbl.of(100 * tables.get(0).get(k, 0)).strings()[0] + "%  ");
            for (Matrix table : tables) {
                String lower = Digits.fixed(table.get(k, table.cols() - 2), decimals);
                String upper = Digits.fixed(table.get(k, table.cols() - 1), decimals);
                int width = Math.max(decimals == 0 ? 2 : decimals + 3, Text.widest(lower, upper));
                line.append(" (")
                        .append(Text.padLeft(lower, width))
                        .append(", ")
                        .append(Text.padLeft(upper, width))
                        .append(" )  ");
            }
            context.out(line + "\n");
        }
    }
}
