package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.library.survival.Outcome;
import epi.library.survival.StatePaths;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.curves.AalenJohansen;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Cox models with a hazard for each transition between states, fitted as one stratified model to copies of the records. */
final class TransitionModels {
    private TransitionModels() {}

    /** The fit to the copies, with the names and counts of the model that was asked for. */
    static Lst fit(SurvivalFrame frame, Call call, Dots options) {
        Context context = frame.context();
        int[] ids = frame.codes("id");
        if (ids == null)
            throw new EpiError(
                    "an id statement is required for multi-state models\nThe status is a factor. For one cause, write Surv(time, status == \"dead\")");
        Terms terms = frame.frame().terms();
        if (terms.special("tt").length > 0 || PenaltyTerms.occurIn(frame) || FrailtyTerm.in(frame) != null)
            throw new EpiError("a multi-state model takes no tt(), pspline() or frailty()");
        FollowUp records = frame.followUp(false);
        StatePaths paths = StatePaths.of(frame, records, ids);
        List<AalenJohansen.Transition> moves = paths.transitions();
        String[] labels = Items.strings(moves, move -> (move.from() + 1) + ":" + (move.to() + 1));
        ModelMatrix matrix = frame.matrix(Null.VALUE, false);
        int width = matrix.names().length;
        if (width == 0 || moves.isEmpty())
            throw new EpiError(
                    "epi fits a multi-state Cox model only with covariates and transitions\nFor the curves alone, use survfit");

        int[][] atRisk = Groups.members(paths.from(), paths.states().length);
        int[] rows = moves.stream()
                .flatMapToInt(move -> IntStream.of(atRisk[move.from()]))
                .toArray();
        int[] kinds = Positions.repeated(labels.length, k -> atRisk[moves.get(k).from()].length);
        Env scope = new Env(context.global());
        FollowUp copies = paths.data().select(rows);
        double[] events = Vectors.of(
                rows.length, i -> copies.status()[i] == moves.get(kinds[i]).to() + 1 ? 1 : 0);
        double[] start = copies.start();
        scope.set(
                "y",
                (start == null
                                ? Outcome.of("right", copies.stop(), events)
                                : Outcome.of("counting", start, copies.stop(), events))
                        .value());
        Int baselines = Int.tabulate(rows.length, i -> records.stratum(rows[i]) * labels.length + kinds[i]);
        scope.set("baseline", baselines);
        List<Value> right = new ArrayList<>(List.of(Context.parse("strata(baseline)")));
        Matrix x = matrix.design().toMatrix();
        for (int k = 0; k < labels.length; k++) {
            for (int term : Vectors.which(terms.size(), t -> matrix.columnsOf(t).length > 0)) {
                int kind = k;
                int[] columns = matrix.columnsOf(term);
                String name = terms.labels()[term] + "_" + labels[k];
                scope.set(
                        name,
                        LabelledMatrices.value(Matrix.of(
                                rows.length,
                                columns.length,
                                (i, j) -> kinds[i] == kind ? x.get(rows[i], columns[j]) : 0)));
                right.add(Symbol.of(name));
            }
        }
        if (frame.frame().offset() != null)
            right.add(Call.of("offset", Dbl.of(frame.frame().offset()).select(rows)));
        Lst stacked = context.invoke(
                        "coxph",
                        Dots.of(Formulas.of(Symbol.of("y"), Formulas.join("+", right), scope))
                                .and("weights", copies.weights() == null ? null : Dbl.of(copies.weights()))
                                .and(
                                        "cluster",
                                        Int.of(Objects.requireNonNullElse(frame.codes("cluster"), ids))
                                                .select(rows))
                                .and(options))
                .asList();
        String[] names = Str.array(width * labels.length, j -> matrix.names()[j % width] + "_" + labels[j / width]);
        return Lst.builder()
                .addAll(stacked.with("xlevels", Null.VALUE)
                        .with("coefficients", stacked.vector("coefficients").withNames(names))
                        .with("n", Int.of(records.size()))
                        .with("call", call)
                        .with("formula", terms.formula())
                        .with("terms", terms.value()))
                .add("n.id", RadixOrder.groupCount(ids))
                .addIfPresent("na.action", frame.frame().naAction())
                .addIfPresent(
                        "xlevels",
                        frame.frame().levels().length() > 0 ? frame.frame().levels() : null)
                .addIfPresent("contrasts", matrix.contrasts())
                .add("transitions", paths.table(ids))
                .add("states", paths.states())
                .add("cmap", Int.range(1, names.length).asMatrix(width, labels.length, matrix.names(), labels))
                .build("coxphms", "coxph")
                .withAttr(
                        "stacked",
                        stacked.withAttr(
                                "baselines",
                                Int.of(Arrays.stream(baselines.data())
                                        .distinct()
                                        .sorted()
                                        .toArray())))
                .withAttr("frame", frame.frame().value());
    }

    /** A table for each transition, and the key to the numbers of the states. */
    static void printCoefficients(Context context, Lst fit, Vector table, Dots options) {
        Vector map = fit.vector("cmap");
        String[] labels = map.labels(1);
        for (int k = 0; k < labels.length; k++) {
            Vector part = Frames.rowsOf(table, Positions.range(k * map.nrow(), (k + 1) * map.nrow()))
                    .withAttr(
                            "dimnames",
                            Lst.of(Str.labels(map.dimnames(0)), Str.labels(table.dimnames(1)))
                                    .withNames(labels[k], ""));
            context.invoke("printCoefmat", Dots.of(part).and(options));
            context.out("\n");
        }
        String[] states = fit.texts("states");
        context.out(" States:  " + Items.joined(states.length, s -> (s + 1) + "= " + states[s], ", ") + " \n");
    }

    @Builtin(
            name = "coef.coxphms",
            args = "object, matrix = FALSE, ~...",
            help = "The coefficients of a multi-state Cox model, if asked with a column for each transition.")
    static Value coefficients(Lst fit, boolean asMatrix) {
        Vector beta = fit.vector("coefficients");
        return asMatrix
                ? beta.withAttributes(fit.get("cmap").attributes()).withAttr("states", fit.get("states"))
                : beta;
    }
}
