package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.mixed.MixedPoint;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fitting a mixed model again to other responses. */
final class MixedBootstrap {
    private MixedBootstrap() {}

    @Builtin(name = "refit", args = "object, newresp = NULL, !...", help = "A mixed model fitted to another response.")
    static Value refit(Context context, Value object, @Nullable Value given) {
        MixedView fit = MixedView.of(context, object);
        if (given == null) return object;
        if (given.isFrame() && given.length() != 1)
            throw new EpiError("refit not implemented for lists with length > 1");
        Vector response = (given.isFrame() ? given.asList().get(0) : given).asVector();
        int[] omitted = Vectors.map(fit.value().get("na.action").ints(), row -> row - 1);
        if (omitted.length > 0 && response.nrow() == fit.rows() + omitted.length)
            response = Frames.rowsOf(response, Positions.except(response.nrow(), omitted));
        if (response.nrow() != fit.rows() || response.anyNa())
            throw new EpiError("'newresp' needs a value for each of the model's " + fit.rows() + " rows");
        Lst frame = fit.value().list("model");
        Lst changed = fit.value().with("model", frame.with(frame.name(0), response));
        return MixedFitting.estimate(MixedView.of(context, changed).setup(), changed, fit.isRestricted(), (int)
                        changed.number("nAGQ"))
                .withClass(changed.classes());
    }

    /** A row for each refit to simulated responses. */
    private static Matrix replicates(
            Context context,
            Lst object,
            int count,
            Value seed,
            boolean keep,
            java.util.function.Function<Value, double[]> statistic) {
        Lst responses = MixedSimulation.simulate(context, object, count, seed, keep, Type.LOGICAL.missing(1))
                .asList();
        double[][] rows = Stream.of(responses.data())
                .map(response -> statistic.apply(refit(context, object, response)))
                .toArray(double[][]::new);
        if (Items.any(rows, row -> row.length != rows[0].length))
            throw new EpiError("'FUN' must give as many values for each fit");
        return Matrix.ofRows(rows);
    }

    /** The standard deviations and correlations, σ if there is one, and the fixed effects. */
    private static double[] parameters(MixedView fit) {
        MixedPoint point = fit.point();
        DoubleStream random = VarianceComponents.parameters(fit).stream().mapToDouble(entry -> {
            Matrix covariance = point.covariance(entry.term());
            double scale = Math.sqrt(
                    covariance.get(entry.row(), entry.row()) * covariance.get(entry.column(), entry.column()));
            return entry.row() == entry.column()
                    ? Math.sqrt(scale)
                    : covariance.get(entry.row(), entry.column()) / scale;
        });
        return DoubleStream.concat(
                        fit.isLinear() ? DoubleStream.concat(random, DoubleStream.of(point.sigma())) : random,
                        Arrays.stream(point.beta()))
                .toArray();
    }

    /** The limits of each parameter, by its position. */
    static IntFunction<double[]> limits(MixedView fit, int count, String type, double level, Value seed) {
        Context context = fit.context();
        context.message("Computing bootstrap confidence intervals ...");
        Matrix replicates =
                replicates(context, fit.value(), count, seed, false, other -> parameters(MixedView.of(context, other)));
        Lst result = Lst.builder()
                .add("t0", parameters(fit))
                .add("t", LabelledMatrices.value(replicates))
                .add("R", count)
                .add("sim", "parametric")
                .add("call", context.call())
                .build("boot");
        return k -> {
            Lst found = context.invoke(
                            "boot.ci",
                            Dots.of(result).and("conf", level).and("type", type).and("index", k + 1))
                    .asList();
            double[] row = found.get(found.length() - 1).doubles();
            return Arrays.copyOfRange(row, row.length - 2, row.length);
        };
    }

    @Builtin(
            name = "bootMer",
            args =
                    "x, FUN, nsim = 1, seed = NULL, use.u = FALSE, !re.form = NA, !type = 'parametric', ~verbose, ~.progress, ~PBargs, ~parallel, ~ncpus, ~cl",
            help = "The parametric bootstrap of a statistic of a mixed model.")
    static Value bootstrap(Context context, Lst object, Function statistic, int count, Value seed, boolean keep) {
        Value original = context.invoke(statistic, Dots.of(object));
        if (!original.isNumeric())
            throw new EpiError("bootMer currently only handles functions that return numeric vectors");
        Matrix replicates = replicates(
                context,
                object,
                count,
                seed,
                keep,
                fit -> context.invoke(statistic, Dots.of(fit)).doubles());
        return Lst.builder()
                .add("t0", original)
                .add(
                        "t",
                        LabelledMatrices.value(
                                replicates, null, original.asVector().names()))
                .add("R", count)
                .add("data", object.get("model"))
                .add("statistic", statistic)
                .add("sim", "parametric")
                .add("call", context.matchedCall())
                .build("bootMer", "boot")
                .withAttr("boot_type", Str.of("boot"));
    }
}
