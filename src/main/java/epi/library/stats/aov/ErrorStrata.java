package epi.library.stats.aov;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import java.util.List;

/** Analysis of variance with an {@code Error()} term: a separate regression in each orthogonal part of the error model. */
final class ErrorStrata {
    private static final double NEGLIGIBLE = 1e-14;

    private ErrorStrata() {}

    static Value fit(Context context, Terms whole, Value data, Value contrasts, Dots dots) {
        int[] special = whole.special("Error");
        if (special.length > 1) throw new EpiError("there are " + special.length + " Error terms: only 1 is allowed");
        if (!whole.hasIntercept()
                || whole.offsets().length > 0
                || dots.without("subset", "na.action").size() > 0) {
            throw new EpiError(
                    "aov() in epi supports Error() with an intercept, and with no weights, offset or other argument of lm");
        }
        Terms fixed = whole.without(whole.termsWith(special));
        Value error = ((Call) whole.variables()[special[0]]).arg(0);
        Terms strata = Terms.of(Formulas.of(null, error, whole.environment()), data);
        Call both = Formulas.of(
                Formulas.left(fixed.formula()),
                Call.of("+", Formulas.right(fixed.formula()), error),
                whole.environment());
        int subset = dots.indexOf("subset");
        ModelFrame frame = Models.frame(context, both, data, null, dots.get("na.action"))
                .subset(subset < 0 ? null : dots.expr(subset))
                .build();
        Models.requireFinite(frame);
        if (!frame.response().isNumeric() || frame.response().ncol() > 1) {
            throw new EpiError("aov() with Error() needs one numeric response");
        }
        ModelMatrix x = ModelMatrix.of(Models.host(context), fixed, frame, contrasts);
        ModelMatrix layout = ModelMatrix.of(Models.host(context), strata, frame, Null.VALUE);
        Qr rotation = Qr.of(layout.design().toMatrix());
        if (rotation.rank() < layout.names().length) context.warn("Error() model is singular");
        int[] owner = Positions.pick(layout.assign(), rotation.kept());
        double[] y = rotation.qty(frame.response().doubles());
        List<double[]> columns =
                Positions.each(x.names().length, j -> rotation.qty(x.design().column(j)));
        Lst.Builder fits = Lst.builder();
        int within = strata.size() + 1;
        for (int s = 0; s <= within; s++) {
            int stratum = s;
            int[] rows = Positions.where(y.length, i -> (i < owner.length ? owner[i] : within) == stratum);
            if (rows.length > 0) {
                fits.add(
                        s == 0 ? "(Intercept)" : s == within ? "Within" : strata.labels()[s - 1],
                        fitRows(context, fixed, x, columns, y, rows));
            }
        }
        return fits.build("aovlist", "listof")
                .withAttr("call", context.matchedCall())
                .withAttr("terms", whole.value());
    }

    private static Value fitRows(
            Context context, Terms fixed, ModelMatrix x, List<double[]> columns, double[] y, int[] rows) {
        List<double[]> parts = Items.map(columns, column -> Vectors.select(column, rows));
        int[] present = Positions.where(
                parts.size(),
                j -> Vectors.dot(parts.get(j), parts.get(j))
                        > NEGLIGIBLE * Vectors.dot(columns.get(j), columns.get(j)));
        Value design = LabelledMatrices.value(
                        Matrix.ofColumns(rows.length, parts).selectColumns(present),
                        null,
                        Positions.pick(x.names(), present))
                .withAttr("assign", Int.of(Positions.pick(x.assign(), present)));
        return context.invoke("lm.fit", design, Dbl.of(Vectors.select(y, rows)))
                .asList()
                .with("assign", Int.of(Positions.pick(x.assign(), present)))
                .with("terms", fixed.value())
                .withClass("aov", "lm");
    }

    @Builtin(name = "print.aovlist", args = "x, ~...", help = "Prints the sums of squares in each error stratum.")
    static void print(Context context, Lst x) {
        context.out("\nCall:\n");
        context.print(x.attrOrNull("call"));
        LinearFit mean = LinearFit.of(context, x.get(0).asList());
        context.out("\nGrand Mean: " + new Prose(context).number(mean.numbers("coefficients")[0]) + "\n");
        for (int s = 1; s < x.length(); s++) {
            context.out("\nStratum " + s + ": " + x.name(s) + "\n");
            context.print(x.get(s));
        }
    }

    @Builtin(
            name = "summary.aovlist",
            args = "object, ...",
            help = "The analysis of variance table of each error stratum.")
    static Value summary(Context context, Lst object, Dots dots) {
        Lst.Builder tables = Lst.builder();
        for (int s = 1; s < object.length(); s++) {
            tables.add(
                    "Error: " + object.name(s),
                    context.invoke("summary", Dots.of(object.get(s)).and(dots)));
        }
        return tables.build("summary.aovlist");
    }

    @Builtin(name = "print.summary.aovlist", args = "x, ...", help = "Prints the table of each error stratum.")
    static void printSummary(Context context, Lst x, Dots dots) {
        for (int s = 0; s < x.length(); s++) {
            context.out("\n" + x.name(s) + "\n");
            context.print(x.get(s), dots);
        }
    }

    @Builtin(name = "coef.aovlist", args = "object, ~...", help = "The coefficients estimated in each error stratum.")
    static Value coefficients(Context context, Lst object) {
        return object.bare()
                .asList()
                .withNames(object.names())
                .map(stratum -> {
                    LinearFit fit = LinearFit.of(context, stratum.asList());
                    return stratum.asList()
                            .vector("coefficients")
                            .select(fit.kept())
                            .withNames(fit.keptNames());
                })
                .withClass("listof");
    }
}
