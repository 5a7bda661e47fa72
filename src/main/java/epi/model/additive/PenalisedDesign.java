package epi.model.additive;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.ArrayList;
import java.util.List;

/** The design of an additive model in the coordinates where its penalties are diagonal, and the way back to the terms' own. */
final class PenalisedDesign {
    private final Design x;
    private final double[] fixed;
    private final List<double[]> free = new ArrayList<>();
    private final List<DiagonalForm> forms = new ArrayList<>();
    private final int[] starts;

    PenalisedDesign(AdditiveModel model) {
        List<SmoothTerm> terms = model.terms();
        List<List<Design.Part>> parts = new ArrayList<>();
        starts = new int[terms.size() + 1];
        starts[0] = model.parametric().x().cols();
        for (int t = 0; t < terms.size(); t++) {
            SmoothTerm term = terms.get(t);
            DiagonalForm form = DiagonalForm.of(term.shape());
            Matrix own = term.shape().basis().at(term.data().points());
            parts.add(SmoothTerm.parts(term.data(), form.map() == null ? own : own.times(form.map()), term.by()));
            forms.add(form);
            starts[t + 1] = starts[t] + own.cols();
        }
        x = model.parametric()
                .x()
                .followedBy(Design.ofTerms(model.parametric().x().rows(), parts));
        double[][] diagonals = new double[model.smoothing().length][x.cols()];
        for (int t = 0; t < terms.size(); t++) {
            for (int s = 0; s < forms.get(t).diagonals().size(); s++) {
                double[] own = forms.get(t).diagonals().get(s);
                for (int j = 0; j < own.length; j++) diagonals[terms.get(t).parameters()[s]][starts[t] + j] += own[j];
            }
        }
        double[] sum = new double[x.cols()];
        for (int k = 0; k < diagonals.length; k++) {
            if (model.smoothing()[k] < 0) free.add(diagonals[k]);
            else sum = Vectors.along(sum, diagonals[k], model.smoothing()[k]);
        }
        fixed = sum;
    }

    Design x() {
        return x;
    }

    double[] fixed() {
        return fixed;
    }

    List<double[]> free() {
        return free;
    }

    /** Whether a column has no penalty. */
    boolean isFlat(int column) {
        return fixed[column] == 0 && free.stream().allMatch(diagonal -> diagonal[column] == 0);
    }

    int[] columnsOf(int term) {
        return Vectors.range(starts[term], starts[term + 1]);
    }

    /** Q times a matrix, where Q takes these coordinates to the terms' own; or else the transpose of Q's inverse times it. */
    Matrix mapped(Matrix a, boolean dual) {
        Matrix result = a.copy();
        for (int t = 0; t < forms.size(); t++) {
            Matrix map = forms.get(t).map();
            if (map == null) continue;
            Matrix block = (dual ? map.inverse().transpose() : map).times(a.selectRows(columnsOf(t)));
            for (int j = 0; j < a.cols(); j++) {
                for (int i = 0; i < block.rows(); i++) result.set(starts[t] + i, j, block.get(i, j));
            }
        }
        return result;
    }

    /** A covariance in the terms' own coordinates, or if it is dual, an information. */
    Matrix bothSides(Matrix a, boolean dual) {
        return mapped(mapped(a, dual).transpose(), dual);
    }
}
