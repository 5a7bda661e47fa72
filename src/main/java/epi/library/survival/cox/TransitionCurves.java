package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.curves.Curves;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.CoxBaseline;
import epi.model.survival.Ties;
import epi.model.survival.curves.AalenJohansen;
import epi.model.survival.curves.StateCourse;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The probabilities of the states that a multi-state Cox model predicts. The curves lie end to end, as those of strata do. */
final class TransitionCurves {
    private TransitionCurves() {}

    /** One curve: a row of the new data in one stratum. */
    private record Case(int row, int stratum) {}

    @Builtin(
            name = "survfit.coxphms",
            args = "formula, newdata, ~se.fit, stype = 2, !...",
            help = "The probability of each state that a multi-state Cox model predicts for each row of new data.")
    static Value curves(Context context, Lst fit, Value newdata, int stype) {
        ModelFrame rows = Fitted.of(context, fit).frame();
        if (rows.offset() != null) throw new EpiError("epi gives no curves for a multi-state Cox model with an offset");
        Int strata = new SurvivalFrame(context, rows).strata();
        Curves observed = observed(context, rows, strata);
        SurvivalFrame given = new SurvivalFrame(
                context,
                Models.newFrame(
                        context,
                        Fitted.of(context, fit).covariates(),
                        fit.get("xlevels"),
                        null,
                        newdata,
                        Str.of("na.fail")));
        Matrix x = given.matrix(fit.get("contrasts"), false).design().toMatrix();
        String[] layers = strata == null ? new String[] {""} : Factors.levels(strata);
        List<Case> cases =
                Positions.each(x.rows() * layers.length, k -> new Case(k / layers.length, k % layers.length));
        String[] names = Items.strings(
                cases,
                one -> layers.length == 1
                        ? Integer.toString(one.row + 1)
                        : layers[one.stratum] + (x.rows() == 1 ? "" : ", " + (one.row + 1)));
        return joined(observed, cases, courses(context, fit, observed, x, cases, stype == 2), fit, names)
                .with("newdata", newdata)
                .with("call", Curves.call(context));
    }

    private static Curves observed(Context context, ModelFrame rows, @Nullable Int strata) {
        Env scope = new Env(context.global());
        scope.set("y", rows.response());
        if (strata != null) scope.set("stratum", strata);
        return Curves.of(context.invoke(
                "survfit",
                Dots.of(Formulas.of(Symbol.of("y"), strata == null ? Dbl.of(1) : Symbol.of("stratum"), scope))
                        .and("id", rows.extra("id"))
                        .and("istate", rows.extra("istate"))
                        .and("weights", rows.extra("weights"))
                        .and("se.fit", false)));
    }

    private static String[] transitions(Lst fit) {
        return fit.vector("cmap").labels(1);
    }

    private static List<StateCourse> courses(
            Context context, Lst fit, Curves observed, Matrix x, List<Case> cases, boolean exponential) {
        CoxFit stacked = new CoxFit(context, fit.attrOrNull("stacked"));
        CoxBaseline baseline = stacked.baseline(stacked.ties() == Ties.EFRON);
        if (stacked.ties() == Ties.EFRON && Vectors.any(observed.value().numbers("n.event"), events -> events > 1)) {
            context.note("with Efron's ties these hazards equal those of each cause fitted alone; R's are lower.");
        }
        List<AalenJohansen.Transition> moves = Stream.of(transitions(fit))
                .map(label -> label.split(":", -1))
                .map(ends -> new AalenJohansen.Transition(Integer.parseInt(ends[0]) - 1, Integer.parseInt(ends[1]) - 1))
                .toList();
        int count = moves.size();
        int[] present = stacked.fit.attr("baselines") instanceof Int codes
                ? codes.data()
                : Vectors.range(count * observed.strata());
        double centre = stacked.centre();
        return Items.map(
                cases,
                one -> StateCourse.of(
                        baseline,
                        moves,
                        Positions.of(count, k -> Arrays.binarySearch(present, one.stratum * count + k)),
                        Vectors.of(
                                count,
                                k -> Vectors.dot(x.row(one.row), 0, stacked.beta, k * x.cols(), x.cols()) - centre),
                        Vectors.of(observed.columns(), s -> observed.initial("pstate", one.stratum, s)),
                        observed.times(one.stratum),
                        exponential));
    }

    private static Lst joined(Curves observed, List<Case> cases, List<StateCourse> courses, Lst fit, String[] names) {
        int[] strata = Items.ints(cases, Case::stratum);
        BiFunction<Function<StateCourse, Matrix>, String[], Vector> stacked = (part, labels) -> LabelledMatrices.table(
                null,
                labels,
                IntStream.range(0, labels.length)
                        .mapToObj(j -> Curves.joined(
                                        courses, course -> part.apply(course).column(j))
                                .data())
                        .toArray(double[][]::new));
        String[] states = fit.texts("states");
        Matrix initial = Matrix.of(strata.length, states.length, (c, s) -> observed.initial("pstate", strata[c], s));
        boolean single = strata.length == 1;
        return observed.withRows(IntStream.of(strata)
                        .flatMap(s -> IntStream.of(observed.rows(s)))
                        .toArray())
                .with("pstate", stacked.apply(StateCourse::probability, states))
                .with("cumhaz", stacked.apply(StateCourse::hazard, transitions(fit)))
                .with("n", observed.value().vector("n").select(strata))
                .with("n.id", observed.value().vector("n.id").select(strata))
                .with(
                        "strata",
                        single
                                ? Null.VALUE
                                : Int.of(Vectors.map(strata, s -> observed.rows(s).length))
                                        .withNames(names))
                .with(
                        "p0",
                        single ? Dbl.named(initial.data(), states) : LabelledMatrices.value(initial, names, states));
    }
}
