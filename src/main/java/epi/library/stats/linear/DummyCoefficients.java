package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Coefficients by the levels of each factor, whatever contrasts coded them. */
final class DummyCoefficients {
    private DummyCoefficients() {}

    @Builtin(
            name = "dummy.coef",
            args = "object, !use.na = FALSE, ~...",
            help = "The contribution of every level of each term, including the reference levels.")
    static Value of(Context context, Lst object) {
        LinearFit fit = LinearFit.of(context, object);
        Lst.Builder terms = Lst.builder();
        if (fit.terms().hasIntercept()) {
            terms.add("(Intercept)", object.vector("coefficients").slice(0, 1).withNames("(Intercept)"));
        }
        for (int t = 0; t < fit.terms().size(); t++) terms.add(fit.terms().labels()[t], ofTerm(fit, t));
        return terms.build("dummy_coef");
    }

    /** The term's part of the prediction at each combination of its factors, with its numbers set to 1. */
    private static Value ofTerm(LinearFit fit, int term) {
        Lst frame = fit.frame().value();
        Lst levels = fit.frame().levels();
        int[] members = fit.terms().variablesOf(term);
        int size = 1;
        for (int v : members) {
            if (frame.get(v).isMatrix()) {
                throw new EpiError(
                        "dummy.coef() does not apply to a term of several columns, such as " + frame.name(v));
            }
            size *= Math.max(1, levels.get(frame.name(v)).length());
        }
        Lst grid = Frames.rows(frame, new int[size]);
        String[] names = new String[size];
        int period = 1;
        for (int v : members) {
            if (levels.get(frame.name(v)) instanceof Str own) {
                int each = period;
                int[] positions = Positions.of(size, i -> i / each % own.length());
                Vector factor = Factors.of(Vectors.map(positions, k -> k + 1), own.data());
                grid = grid.with(v, factor);
                Arrays.setAll(names, i -> (names[i] == null ? "" : names[i] + ":") + own.text(positions[i]));
                period *= own.length();
            } else {
                grid = grid.with(v, (frame.get(v) instanceof Lgl ? Lgl.TRUE : Dbl.of(1.0)).recycled(size));
            }
        }
        for (int v = 0; v < grid.length(); v++) {
            if (grid.get(v) instanceof Str && levels.get(grid.name(v)) instanceof Str own) {
                grid = grid.with(v, Factors.of(Int.of(1).recycled(size).ints(), own.data()));
            }
        }
        ModelMatrix matrix =
                fit.matrix(new ModelFrame(grid.withAttr("terms", fit.terms().value())));
        int[] columns = Positions.where(matrix.assign().length, j -> matrix.assign()[j] == term + 1);
        double[] values = matrix.design()
                .select(columns)
                .times(Vectors.select(fit.solution().coefficients(), columns));
        return Dbl.named(values, names[0] == null ? new String[] {fit.terms().labels()[term]} : names);
    }

    @Builtin(name = "print.dummy_coef", args = "x, ~...", help = "Prints the contribution of every level of each term.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        List<String> labels = new ArrayList<>();
        List<String[]> lines = new ArrayList<>();
        for (int t = 0; t < x.length(); t++) {
            Vector values = x.get(t).asVector();
            labels.add(x.name(t) + ":   ");
            if (values.length() > 1) {
                lines.add(LabelledMatrices.names(values));
                labels.add("");
            }
            lines.add(prose.format(context.digits(), values.doubles()));
        }
        int rows = lines.size();
        int cols = Items.most(lines, line -> line.length, 0);
        context.out("Full coefficients are \n");
        Str cells = Str.tabulate(
                rows * cols, at -> at / rows < lines.get(at % rows).length ? lines.get(at % rows)[at / rows] : "");
        prose.plain(cells.asMatrix(rows, cols, labels.toArray(String[]::new), Str.array(cols, j -> "")), true, 1);
    }
}
