package epi.library.stats.nonlinear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.math.linear.Vectors;
import epi.model.glm.StandardCurve;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The curves for which {@code nls} finds its own starting values. */
final class StandardCurves {

    private StandardCurves() {}

    @Builtin(
            name = {"SSmicmen", "SSlogis", "SSfpl", "SSasymp", "SSasympOrig"},
            args = "input, ...",
            help =
                    "Curves that nls can start by itself: Michaelis-Menten (Vm, K), logistic (Asym, xmid, scal), four-parameter logistic (A, B, xmid, scal), asymptotic (Asym, R0, lrc) and through the origin (Asym, lrc).")
    static Value evaluate(Context context, Vector input, Dots parameters) {
        StandardCurve curve = Objects.requireNonNull(StandardCurve.named(context.name()));
        if (parameters.size() != curve.size
                || Vectors.any(curve.size, k -> !parameters.name(k).isEmpty()))
            throw new EpiError(
                    context.name() + "() in epi takes its " + curve.size + " parameters in order, without names");
        double[] x = input.doubles();
        List<double[]> each = Items.map(
                parameters.values(),
                value -> value.asVector().recycled(x.length).doubles());
        return Dbl.tabulate(x.length, i -> curve.at(x[i], Vectors.of(curve.size, k -> each.get(k)[i])));
    }

    /** Named starting values, or null if the right side is not one of these curves. */
    static @Nullable Vector start(Context context, Call formula, @Nullable Value data, @Nullable Lazy subset) {
        if (!(Formulas.right(formula) instanceof Call call)) return null;
        StandardCurve curve = StandardCurve.named(call.functionName());
        if (curve == null || call.size() != curve.size + 1) return null;
        ModelFrame frame = Models.frame(
                        context,
                        Formulas.of(Formulas.left(formula), Call.of("I", call.arg(0)), formula.attr(".Environment")),
                        data,
                        subset,
                        null)
                .build();
        double[] x = frame.variable(1).doubles();
        double[] y = frame.response().doubles();
        if (Groups.of(Dbl.of(x)).count() <= curve.size)
            throw new EpiError("too few distinct input values to fit this curve");

        return Dbl.named(curve.start(x, y), Str.array(curve.size, k -> Deparser.label(call.arg(k + 1))));
    }
}
