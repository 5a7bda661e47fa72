package epi.library.analysis;

import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.support.RandomState;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Fits a model again to parts of its data, and measures its c statistic on others. */
final class Validation {
    private final Context context;
    private final Call call;
    private final Env env;
    private final Lst data;
    private final RandomStream random;

    Validation(Context context, Lst fit) {
        this.context = context;
        this.random = RandomState.stream(context);
        Value formula = context.invoke("formula", fit);
        this.env = Prognosis.environment(context, formula);
        this.call = Models.call(fit).withArg("formula", formula).withArg("subset", null);
        if (!(context.eval(Null.or(call.arg("data")), env) instanceof Lst all && all.isFrame())) {
            throw new EpiError("validation needs a model that was fitted with data =");
        }
        for (String name : context.strings(context.invoke("all.vars", formula))) {
            if (!all.has(name) && Null.or(env.lookup(name)) instanceof Vector outside && outside.nrow() == all.nrow()) {
                throw new EpiError(
                        "validation needs every variable to be a column of the data, and '" + name + "' is not");
            }
        }
        int[] rows = Groups.match(Frames.rowLabels(context.invoke("model.frame", fit)), Frames.rowLabels(all));
        if (Vectors.any(rows, row -> row < 0)) {
            throw new EpiError("the data have changed since the model was fitted");
        }
        this.data = Frames.rows(all, rows);
    }

    /** The c statistic in each set of rows of a fit to the training rows; NaN if that fails, as when a level is missing. */
    private double[] trial(int[] training, int[]... tests) {
        // Advice on a refit would read as advice on the user's own model.
        Value notes = context.option("epi.notes");
        context.options().set("epi.notes", Lgl.FALSE);
        Value result = context.attempt(() -> context.muffling("warning", "muffleWarning", () -> {
            Lst refit = context.eval(call.withArg("data", Frames.rows(data, training)), env)
                    .asList();
            return Dbl.tabulate(
                    tests.length,
                    k -> Prognosis.of(context, refit, Frames.rows(data, tests[k]))
                            .concordance()[0]);
        }));
        context.options().set("epi.notes", notes);
        return result == null ? Vectors.filled(tests.length, Double.NaN) : result.doubles();
    }

    double split(double share) {
        int size = (int) Math.round(share * data.nrow());
        if (size < 1 || size >= data.nrow()) throw new EpiError("'train' must be a share between 0 and 1");
        int[] order = Sampling.uniform(random, data.nrow(), data.nrow(), false);
        return trial(Arrays.copyOf(order, size), Arrays.copyOfRange(order, size, order.length))[0];
    }

    /** The mean over the folds. */
    double crossValidated(int folds) {
        if (folds < 2 || folds > data.nrow() / 2) {
            throw new EpiError("'folds' must be at least 2, and leave at least two rows in each");
        }
        int[] order = Sampling.uniform(random, data.nrow(), data.nrow(), false);
        return IntStream.range(0, folds)
                .mapToDouble(fold -> trial(
                        Positions.where(order.length, i -> order[i] % folds != fold),
                        Positions.where(order.length, i -> order[i] % folds == fold))[0])
                .filter(Double::isFinite)
                .average()
                .orElse(Double.NaN);
    }

    /** How much better a fit to a bootstrap sample does there than in the original data (Harrell, Lee and Mark 1996). */
    double optimism() {
        int[] sample = Sampling.uniform(random, data.nrow(), data.nrow(), true);
        double[] both = trial(sample, sample, Positions.range(0, data.nrow()));
        return both[0] - both[1];
    }
}
