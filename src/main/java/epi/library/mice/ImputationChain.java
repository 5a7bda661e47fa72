package epi.library.mice;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Models;
import epi.library.support.RandomState;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.missing.ConditionalDraws;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;

/** One completed data set, as the chained equations move it. Factors and logicals are held as their codes. */
final class ImputationChain {
    private final Context context;
    private final ImputationPlan plan;
    private final Lst data;
    private final int donors;
    private final double[][] values;

    /** Starts from values drawn among those observed. */
    ImputationChain(Context context, ImputationPlan plan, int donors) {
        this.context = context;
        this.plan = plan;
        this.donors = donors;
        data = plan.data();
        values = new double[data.length()][];
        for (int j = 0; j < values.length; j++) {
            values[j] = data.get(j) instanceof Str
                    ? new double[data.nrow()]
                    : data.get(j).doubles().clone();
            if (Vectors.any(values[j], Double::isInfinite)) throw new EpiError(data.name(j) + " has infinite values");
            if (!plan.methods()[j].isEmpty()) put(j, missing(data, j), sampled(j, missing(data, j).length));
        }
    }

    /** Goes on from an earlier completed data set. */
    ImputationChain from(Lst completed) {
        for (int j = 0; j < values.length; j++) {
            if (!plan.methods()[j].isEmpty())
                values[j] = completed.get(j).doubles().clone();
        }
        return this;
    }

    /** Runs a command that changes imp[[j]][, i], the values just drawn. */
    void postProcess(int j, int number, Value command) {
        int[] rows = missing(data, j);
        Vector drawn = Frames.rowsOf(column(j), rows);
        Lst table = Frames.of(
                Lst.named(Int.range(1, number).strings(), k -> drawn),
                Frames.rowLabels(data).select(rows));
        Env scope = Env.of(
                Lst.builder()
                        .add("imp", Lst.of(table).withNames(data.name(j)))
                        .add("j", data.name(j))
                        .add("i", number)
                        .add(
                                "data",
                                Frames.of(Lst.tabulate(values.length, this::column)
                                        .withNames(data.names())))
                        .add("r", context.invoke("!", context.invoke("is.na", data)))
                        .add("where", context.invoke("is.na", data))
                        .build(),
                context.env());
        context.eval(command, scope);
        Value changed = context.eval(Context.parse("imp[[j]][, i]"), scope);
        if (changed.length() != rows.length || changed.isFactor() != drawn.isFactor() || changed instanceof Str)
            throw new EpiError(
                    "'post' must leave imp[[j]][, i] with a value of " + data.name(j) + " for each missing row");
        put(j, rows, changed.doubles());
    }

    static int[] missing(Lst data, int j) {
        return Vectors.which(data.nrow(), data.get(j).asVector()::isNa);
    }

    private double[] observed(int j) {
        return Vectors.present(data.get(j).doubles());
    }

    private double[] sampled(int j, int count) {
        double[] seen = observed(j);
        RandomStream stream = RandomState.stream(context);
        return Vectors.of(count, i -> seen.length == 0 ? stream.uniform() : seen[(int) stream.index(seen.length)]);
    }

    private void put(int j, int[] rows, double[] drawn) {
        for (int i = 0; i < rows.length; i++) values[j][rows[i]] = drawn[i];
    }

    /** The values now in the missing rows, as numbers. */
    double[] imputed(int j) {
        return Vectors.select(values[j], missing(data, j));
    }

    /** The variable as it now is, in its own type if that can hold it. */
    Vector column(int j) {
        Vector original = data.get(j).asVector();
        if (plan.methods()[j].isEmpty()) return original;
        Vector now = Dbl.of(values[j].clone());
        boolean whole = Vectors.all(values[j], x -> Double.isNaN(x) || x == Math.rint(x));
        return (whole && (!(original instanceof Lgl) || !plan.isPassive(j) || Vectors.maxAbs(values[j]) <= 1)
                        ? now.as(original.type())
                        : now)
                .withAttributes(original.attributes());
    }

    void visit(int j, int iteration, int number) {
        Interruption.check();
        int[] missing = missing(data, j);
        String method = plan.methods()[j];
        if (plan.isPassive(j)) {
            put(j, missing, Vectors.select(derived(j), missing));
            return;
        }
        List<double[]> predictors = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        boolean[] lost = new boolean[data.nrow()];
        for (int k : Vectors.which(values.length, other -> plan.predictors().get(j, other) != 0)) {
            for (int i = 0; i < lost.length; i++) lost[i] |= Double.isNaN(values[k][i]);
            String[] levels = data.get(k).isFactor() ? Factors.levels(data.get(k)) : new String[] {"", ""};
            for (int level : Positions.range(1, levels.length)) {
                predictors.add(
                        data.get(k).isFactor() ? Vectors.map(values[k], code -> code == level + 1 ? 1 : 0) : values[k]);
                labels.add(data.name(k) + levels[level]);
            }
        }
        // A row whose predictor is missing and not imputed stays missing.
        put(j, missing, Vectors.filled(missing.length, Na.DOUBLE));
        int[] wanted = Vectors.filter(missing, i -> !lost[i]);
        int[] known = Vectors.filter(Positions.except(lost.length, missing), i -> !lost[i]);
        if (known.length == 0) throw new EpiError("no row has " + data.name(j) + " and all of its predictors");
        if (wanted.length == 0) return;
        ConditionalDraws draws =
                new ConditionalDraws(RandomState.stream(context), predictors, values[j], known, wanted);
        int[] left = Vectors.which(labels.size(), k -> !draws.uses(k));
        if (left.length > 0)
            plan.events()
                    .add(new ImputationPlan.Event(
                            iteration,
                            number,
                            data.name(j),
                            method,
                            String.join(", ", Str.of(labels).select(left).data())));
        put(
                j,
                wanted,
                switch (method) {
                    case "pmm" -> draws.matched(donors);
                    case "norm", "norm.nob" -> draws.normal(method.equals("norm"));
                    case "cart" -> draws.fromTree(data.get(j).isFactor());
                    case "norm.predict" -> draws.predicted();
                    case "mean" -> Vectors.filled(wanted.length, Vectors.mean(observed(j)));
                    case "sample" -> sampled(j, wanted.length);
                    default -> draws.category(method.equals("polr"));
                });
    }

    private double[] derived(int j) {
        Env scope = Env.of(Lst.tabulate(values.length, this::column).withNames(data.names()), context.env());
        Value found = context.eval(Formulas.right(Models.formula(context, Str.of(plan.methods()[j]))), scope);
        if (found.length() != data.nrow())
            throw new EpiError("the passive formula of " + data.name(j) + " must give a value for each row");
        if (!data.get(j).isFactor()) return found.doubles();
        int[] codes = Groups.match(context.strings(found), Factors.levels(data.get(j)));
        if (Vectors.any(codes.length, i -> codes[i] < 0 && !found.asVector().isNa(i)))
            throw new EpiError(
                    "the passive formula of " + data.name(j) + " gives values that are not among its levels");
        return Vectors.of(codes.length, i -> codes[i] < 0 ? Na.DOUBLE : codes[i] + 1);
    }
}
