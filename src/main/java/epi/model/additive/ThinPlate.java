package epi.model.additive;

import epi.math.distribution.Special;
import epi.math.linear.Eigen;
import epi.math.linear.Lanczos;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Wood's (2003) thin plate regression splines: the leading eigenvectors of a full thin plate spline, then its unpenalised polynomials.
 *
 * @param shift what is taken from each covariate
 * @param knots a row for each, shifted and in order
 * @param order of the derivatives in the penalty
 * @param map a column for each function, of its weights on the radial functions about the knots
 */
public record ThinPlate(double[] shift, Matrix knots, int order, Matrix map) implements SmoothBasis {
    /** The basis of so many functions on some knots, with its penalty. */
    static PenalisedBasis of(Matrix knots, double[] shift, int order, int size) {
        int d = knots.cols();
        int n = knots.rows();
        Matrix shifted = Matrix.of(n, d, (i, j) -> knots.get(i, j) - shift[j]);
        Eigen leading = Lanczos.leading(radial(shifted, shifted, order), size);
        // The radial part must be orthogonal to the polynomials. Reflecting onto the last eigenvectors gives R's basis,
        // but for signs.
        int[] reversed = Vectors.ints(size, j -> size - 1 - j);
        Matrix conditions = leading.vectors().cross(polynomials(shifted, order));
        int free = size - conditions.cols();
        Matrix z = Qr.of(conditions.selectRows(reversed), 0).q(size).select(reversed, Arrays.copyOf(reversed, free));
        Matrix energy = z.cross(Matrix.of(size, free, (i, j) -> leading.values()[i] * z.get(i, j)));
        return new PenalisedBasis(
                new ThinPlate(shift, shifted, order, leading.vectors().times(z)),
                List.of(Matrix.of(size, size, (i, j) -> i < free && j < free ? energy.get(i, j) : 0)));
    }

    /** The number of polynomials that have no penalty. */
    static int unpenalised(int dimension, int order) {
        return (int) Math.rint(Special.choose(order + dimension - 1, dimension));
    }

    @Override
    public int dimension() {
        return shift.length;
    }

    @Override
    public Matrix at(Matrix points) {
        int n = points.rows();
        Matrix shifted = Matrix.of(n, shift.length, (i, j) -> points.get(i, j) - shift[j]);
        Matrix bent = shift.length == 1 && order == 2 ? cubics(shifted.data()) : radialSums(shifted);
        Matrix flat = polynomials(shifted, order);
        return bent.beside(flat);
    }

    private Matrix radialSums(Matrix points) {
        Matrix result = Matrix.zeros(points.rows(), map.cols());
        RowBlocks.of(points.rows()).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                double[] row =
                        radial(knots, Matrix.ofRows(points.row(i)), order).data();
                for (int j = 0; j < map.cols(); j++) {
                    result.set(i, j, Vectors.dot(row, 0, map.data(), j * row.length, row.length));
                }
            }
        });
        return result;
    }

    /** On a line, the sum over the knots to either side is a cubic, whose coefficients are running totals. */
    private Matrix cubics(double[] x) {
        double[] at = knots.data();
        int[] below = new int[x.length];
        for (int i = 0; i < x.length; i++) {
            int found = Arrays.binarySearch(at, x[i]);
            below[i] = found >= 0 ? found : -found - 1;
        }
        Matrix result = Matrix.zeros(x.length, map.cols());
        double[][] moments = new double[4][at.length + 1];
        for (int j = 0; j < map.cols(); j++) {
            for (int k = 0; k < at.length; k++) {
                double term = map.get(k, j);
                for (double[] moment : moments) {
                    moment[k + 1] = moment[k] + term;
                    term *= -at[k];
                }
            }
            for (int i = 0; i < x.length; i++) {
                double sum = 0;
                for (int power = 0; power < 4; power++) {
                    double signed = 2 * moments[power][below[i]] - moments[power][at.length];
                    sum = sum * x[i] + (power % 3 == 0 ? signed : 3 * signed);
                }
                result.set(i, j, sum / 12);
            }
        }
        return result;
    }

    /** The function eta of Wood (2003, section 2) of the distance between each pair of rows. */
    private static Matrix radial(Matrix a, Matrix b, int m) {
        int d = a.cols();
        double common = Math.pow(4, m) * Math.pow(Math.PI, d / 2.0) * Special.gamma(m);
        double constant = d % 2 == 0
                ? ((m + 1 + d / 2) % 2 == 0 ? 2 : -2) / (common * Special.gamma(m - d / 2.0 + 1))
                : Special.gamma(d / 2.0 - m) / common;
        return Matrix.of(a.rows(), b.rows(), (i, j) -> {
            double squared = 0;
            for (int v = 0; v < d; v++) squared += (a.get(i, v) - b.get(j, v)) * (a.get(i, v) - b.get(j, v));
            if (squared == 0) return 0;
            double value = d % 2 == 0 ? Math.log(squared) / 2 : Math.sqrt(squared);
            for (int power = 2; power <= 2 * m - d; power += 2) value *= squared;
            return constant * value;
        });
    }

    /** The monomials of degree below the order, with the power of the first covariate varying fastest. */
    private static Matrix polynomials(Matrix points, int order) {
        List<double[]> columns = new ArrayList<>();
        addMonomials(points, points.cols() - 1, order, Vectors.filled(points.rows(), 1), columns);
        return Matrix.ofColumns(points.rows(), columns);
    }

    private static void addMonomials(Matrix points, int covariate, int bound, double[] factor, List<double[]> columns) {
        if (covariate < 0) {
            columns.add(factor);
            return;
        }
        double[] product = factor;
        for (int power = 0; power < bound; power++) {
            addMonomials(points, covariate - 1, bound - power, product, columns);
            double[] lower = product;
            product = Vectors.of(lower.length, i -> lower[i] * points.get(i, covariate));
        }
    }
}
