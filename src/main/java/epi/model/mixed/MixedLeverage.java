package epi.model.mixed;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.List;

/** The leverages of a mixed model: how each fitted value, with its random effects, follows its own response. */
public final class MixedLeverage {
    private static final double MOST_CELLS = 2e7;

    private MixedLeverage() {}

    /** The diagonal of the hat matrix of the penalised least squares problem in the spherical effects and the fixed ones. */
    public static double[] of(Matrix x, List<RandomTerm> terms, List<Matrix> factors, double[] weights) {
        int q = terms.stream().mapToInt(term -> term.width() * term.levels()).sum();
        int size = q + x.cols();
        if ((double) size * size > MOST_CELLS)
            throw new IllegalArgumentException("leverages of " + q + " random effects are too many for epi");
        int used = terms.stream().mapToInt(RandomTerm::width).sum() + x.cols();
        int[][] places = new int[x.rows()][used];
        double[][] values = new double[x.rows()][used];
        Matrix information = Matrix.of(size, size, (i, j) -> i == j && i < q ? 1 : 0);
        for (int i = 0; i < x.rows(); i++) {
            int at = 0;
            for (int t = 0, first = 0; t < terms.size(); t++) {
                RandomTerm term = terms.get(t);
                for (int a = 0; a < term.width(); a++, at++) {
                    places[i][at] = first + term.groups()[i] * term.width() + a;
                    values[i][at] =
                            Vectors.dot(term.columns().row(i), factors.get(t).column(a));
                }
                first += term.width() * term.levels();
            }
            for (int j = 0; j < x.cols(); j++, at++) {
                places[i][at] = q + j;
                values[i][at] = x.get(i, j);
            }
            for (int a = 0; a < used; a++) {
                for (int b = 0; b < used; b++)
                    information.add(places[i][a], places[i][b], weights[i] * values[i][a] * values[i][b]);
            }
        }
        Matrix inverse = Cholesky.of(information).inverse();
        return Vectors.of(
                x.rows(), i -> weights[i] * inverse.select(places[i], places[i]).quadraticForm(values[i]));
    }
}
