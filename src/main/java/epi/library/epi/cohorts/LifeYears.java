package epi.library.epi.cohorts;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.rates.LifeCourse;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Survival, expected lifetime and years of life lost, from rates in equal intervals of age. */
final class LifeYears {
    private static final String IMMUNE = "Calculations assume that Well persons cannot get Ill (quite silly!).";

    private LifeYears() {}

    /** The ends of the intervals, and those at which curves start. */
    private record Ages(double[] ends, int[] starts) {
        static Ages of(double width, int count, double first, double[] given) {
            if (!(width > 0)) throw new EpiError("'int' must be positive");
            return new Ages(
                    Vectors.of(count + 1, k -> first + k * width),
                    Positions.of(
                            given.length + 1,
                            j -> j == 0
                                    ? 0
                                    : Math.max(0, Math.min(count, (int) ((given[j - 1] - first) / width + 1e-8)))));
        }

        String[] labels() {
            return Str.array(starts.length, j -> "A" + Dbl.of(ends[starts[j]]).strings()[0]);
        }

        Value curves(LifeCourse course, Vector rates, boolean keepNames) {
            Lst.Builder columns = Lst.builder().add("age", ends);
            for (int j = 0; j < starts.length; j++) columns.add(labels()[j], course.survival(starts[j]));
            return keepNames && rates.names() != null
                    ? Frames.of(columns.build(), Str.tabulate(ends.length, k -> k == 0 ? "" : rates.name(k - 1)))
                    : columns.frame();
        }
    }

    private static LifeCourse course(double width, double[] well, double[] ill, double[] incidence) {
        if (ill.length != well.length || incidence.length != well.length)
            throw new EpiError("the rates must be equally many");
        return new LifeCourse(width, well, ill, incidence);
    }

    @Builtin(
            name = "surv1",
            args = "int, mu, age.in = 0, A = NULL",
            help = "Survival from death rates, from the first age and from others.")
    static Value survival(double width, Vector mu, double first, double[] ages) {
        return Ages.of(width, mu.length(), first, ages).curves(LifeCourse.of(width, mu.doubles()), mu, false);
    }

    @Builtin(
            name = "surv2",
            args = "int, muW, muD, lam, age.in = 0, A = NULL",
            help = "Survival of the well, who may fall ill.")
    static Value survivalOfWell(
            double width, Vector well, double[] ill, double[] incidence, double first, double[] ages) {
        return Ages.of(width, well.length(), first, ages)
                .curves(course(width, well.doubles(), ill, incidence), well, true);
    }

    @Builtin(
            name = "erl1",
            args = "int, mu, age.in = 0",
            help = "Survival and expected residual lifetime at each age, from death rates.")
    static Value residual(double width, double[] mu, double first) {
        LifeCourse course = LifeCourse.of(width, mu);
        return LabelledMatrices.table(
                null,
                new String[] {"age", "surv", "erl"},
                Ages.of(width, mu.length, first, new double[0]).ends,
                course.survival(0),
                Vectors.of(mu.length + 1, k -> course.expectancy(k, mu.length)));
    }

    private record Rates(
            double[] muW,
            double[] muD,
            double @Nullable [] lam,
            @Nullable Boolean immune,
            boolean note) {}

    @Builtin(
            name = "erl",
            args = "int, muW, muD, lam = NULL, age.in = 0, A = NULL, immune, yll = TRUE, note = TRUE",
            help = "The expected residual lifetimes of the well and the ill, and their difference.")
    static Vector expectancies(
            Context context, double width, Rates rates, double first, double[] given, boolean withLoss) {
        int n = rates.muW.length;
        boolean immune = rates.lam == null || Boolean.TRUE.equals(rates.immune);
        if (rates.lam == null && Boolean.FALSE.equals(rates.immune))
            throw new EpiError("'lam' is required when immune = FALSE");
        Ages ages = Ages.of(width, n, first, given);
        LifeCourse well = course(width, rates.muW, rates.muD, immune || rates.lam == null ? new double[n] : rates.lam);
        LifeCourse ill = LifeCourse.of(width, rates.muD);
        if (n > 0 && well.survival(0)[n - 1] > 0.05) {
            context.note("many are still alive at the last age, so these are years lived before "
                    + Dbl.of(ages.ends[n - 1]).strings()[0] + ".");
        }
        // R's are seen to stop where the last interval starts.
        Matrix table = Matrix.of(
                ages.starts.length,
                withLoss ? 3 : 2,
                (i, j) -> (j == 1 ? 0 : well.expectancy(ages.starts[i], n - 1))
                        + (j == 0 ? 0 : (3 - 2 * j) * ill.expectancy(ages.starts[i], n - 1)));
        if (immune && rates.note) context.out("NOTE: " + IMMUNE + " \n");
        return LabelledMatrices.value(
                        table, ages.labels(), Arrays.copyOf(new String[] {"Well", "Dis", "YLL"}, table.cols()))
                .withAttr("NOTE", immune ? Str.of(IMMUNE) : null);
    }

    @Builtin(
            name = "yll",
            args = "int, muW, muD, lam = NULL, age.in = 0, A = NULL, immune, note = TRUE",
            help = "The years of life lost to an illness.")
    static Value lost(Context context, double width, Rates rates, double first, double[] given) {
        Vector table = expectancies(context, width, rates, first, given, true);
        return Frames.column(table, 2).withNames(table.dimnames(0));
    }

    @Builtin(
            name = "ci.Crisk",
            args = "mods, nd, tnam, nB = 1000, perm, alpha = 0.05, sim.res = 'none'",
            help =
                    "Cumulative risks and times spent in states, from models for competing rates, with simulated limits.")
    static Value risks(
            Context context,
            Lst models,
            Lst rows,
            @Nullable String name,
            int draws,
            int @Nullable [] perm,
            double alpha,
            String wanted) {
        if (models.names() == null || models.isObject()) throw new EpiError("'mods' must be a named list of models");
        if (!rows.isFrame() || rows.nrow() < 2 || draws < 2)
            throw new EpiError("'nd' must be a data frame of at least two times, and 'nB' at least 2");
        String scale = name != null ? name : rows.name(0);
        double[] time = rows.numbers(scale);
        int n = rows.nrow();
        double width = time.length == n ? time[1] - time[0] : Double.NaN;
        if (!(width > 0) || Vectors.any(n - 1, k -> Math.abs(time[k + 1] - time[k] - width) > 1e-6 * width)) {
            throw new EpiError("the times in '" + scale + "' must increase in equal steps");
        }
        int causes = models.length();
        int[] order = perm != null ? perm : Positions.of(causes + 1, k -> causes + 1 - k);
        if (!Arrays.equals(Arrays.stream(order).sorted().toArray(), Positions.range(1, causes + 2))) {
            throw new EpiError("'perm' must be an order of 1 to " + (causes + 1));
        }
        context.out("NOTE: Times are assumed to be in the column " + scale + " at equal distances of "
                + new Prose(context).number(width) + " \n");

        List<Matrix> logs = Positions.each(causes, c -> {
            if (!Fitted.of(context, models.get(c)).link().equals("log"))
                throw new EpiError("the models must be for log-rates");
            return LabelledMatrices.of(
                    context.invoke("ci.lin", Dots.of(models.get(c), rows).and("sample", draws)));
        });
        List<Matrix> rates = Positions.each(
                draws, b -> Matrix.of(n, causes, (k, c) -> Math.exp(logs.get(c).get(k, b))));
        List<Matrix> risks = Items.map(rates, one -> LifeCourse.risks(one, width));
        String[] states = Str.array(causes + 1, s -> s == 0 ? "Surv" : models.name(s - 1));
        Function<String[], Lst> labels = second -> Lst.of(Str.of(Dbl.of(time).strings()), Str.of(second), Null.VALUE)
                .withNames(scale, "cause", "");
        String kind = wanted.toLowerCase(Locale.ROOT);
        if (kind.startsWith("r") || kind.startsWith("c")) {
            Str numbers = Str.of(Int.range(1, draws).strings());
            Value simulated = kind.startsWith("r")
                    ? array(
                            rates,
                            labels.apply(LabelledMatrices.names(models))
                                    .with(2, numbers)
                                    .withNames("time", "mod", "sim"))
                    : array(risks, labels.apply(states).with(2, numbers).withNames(scale, "cause", "sim"));
            simulated = simulated.withAttr("int", Dbl.of(width));
            return context.invisible(kind.startsWith("r") ? simulated.withAttr("time", Dbl.of(time)) : simulated);
        }
        Matrix stacking = Matrix.of(
                causes + 1, causes, (s, j) -> IntStream.rangeClosed(0, j).anyMatch(k -> order[k] == s + 1) ? 1 : 0);
        String[] stacks = Str.array(
                causes,
                j -> IntStream.rangeClosed(0, j)
                        .mapToObj(k -> states[order[k] - 1])
                        .collect(Collectors.joining("+")));
        return context.invisible(Lst.builder()
                .add("Crisk", quantiles(risks, labels.apply(states), alpha))
                .add("Srisk", quantiles(Items.map(risks, one -> one.times(stacking)), labels.apply(stacks), alpha))
                .add(
                        "Stime",
                        quantiles(
                                Items.map(risks, one -> LifeCourse.sojourns(one, width)), labels.apply(states), alpha))
                .add("time", time)
                .build()
                .withAttr("int", Dbl.of(width)));
    }

    private static Value array(List<Matrix> layers, Lst labels) {
        return Dbl.of(layers.stream()
                        .flatMapToDouble(layer -> Arrays.stream(layer.data()))
                        .toArray())
                .withDim(layers.get(0).rows(), layers.get(0).cols(), layers.size())
                .withAttr("dimnames", labels);
    }

    private static Value quantiles(List<Matrix> draws, Lst labels, double alpha) {
        double[] shares = {0.5, alpha / 2, 1 - alpha / 2};
        return array(
                Positions.each(
                        3,
                        q -> Matrix.of(
                                draws.get(0).rows(),
                                draws.get(0).cols(),
                                (k, s) -> Quantiles.ofSorted(
                                        draws.stream()
                                                .mapToDouble(draw -> draw.get(k, s))
                                                .sorted()
                                                .toArray(),
                                        shares[q],
                                        7))),
                labels.with(2, Str.tabulate(3, q -> Digits.text(100 * shares[q], 7, 0) + "%")));
    }
}
