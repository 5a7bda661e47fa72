package epi.model.mixed;

import epi.math.linear.Matrix;
import epi.math.linear.SparseCholesky;
import epi.math.linear.SparsePattern;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The matrix Z of a mixed model. Effects are numbered by term, then group, then column. The factor fills in least if terms with more groups come
 * first. Rows that are in the same group of every term form a cell, and products with Z are summed by cell, so that a new covariance costs
 * nothing for each row.
 */
public final class RandomDesign {
    private final List<RandomTerm> terms;
    private final int rows;
    private final int[] firstEffect;
    private final int[] firstColumn;
    private final int width;
    private final double[][] columns;
    private final int[] cellOf;
    private final int cells;
    /** The effect that each column has in each cell. */
    private final int[] effects;
    /** Where each pair of a cell's effects is stored. */
    private final int[] slots;

    private final SparsePattern pattern;

    public RandomDesign(int rows, List<RandomTerm> terms) {
        this.terms = terms;
        this.rows = rows;
        firstEffect = new int[terms.size() + 1];
        firstColumn = new int[terms.size() + 1];
        cellOf = new int[rows];
        int count = 1;
        for (int t = 0; t < terms.size(); t++) {
            RandomTerm term = terms.get(t);
            firstEffect[t + 1] = firstEffect[t] + term.levels() * term.width();
            firstColumn[t + 1] = firstColumn[t] + term.width();
            count = split(term, count);
        }
        cells = count;
        width = firstColumn[terms.size()];
        columns = new double[width][];
        effects = new int[cells * width];
        for (int t = 0; t < terms.size(); t++) {
            RandomTerm term = terms.get(t);
            int[] groups = term.groups();
            for (int a = 0, k = term.width(); a < k; a++) {
                columns[firstColumn[t] + a] = term.columns().column(a);
                for (int i = 0; i < rows; i++)
                    effects[cellOf[i] * width + firstColumn[t] + a] = firstEffect[t] + groups[i] * k + a;
            }
        }
        pattern = SparsePattern.ofBlocks(size(), effects, width);
        slots = new int[Math.multiplyExact(cells, width * width)];
        for (int s = 0; s < slots.length; s++)
            slots[s] = pattern.slot(effects[s / width], effects[s / (width * width) * width + s % width]);
    }

    private int split(RandomTerm term, int count) {
        if (count == 1) {
            System.arraycopy(term.groups(), 0, cellOf, 0, rows);
            return term.levels();
        }
        Map<Long, Integer> found = new HashMap<>();
        for (int i = 0; i < rows; i++)
            cellOf[i] = found.computeIfAbsent((long) cellOf[i] * term.levels() + term.groups()[i], key -> found.size());
        return found.size();
    }

    public List<RandomTerm> terms() {
        return terms;
    }

    /** The number of effects. */
    public int size() {
        return firstEffect[terms.size()];
    }

    /** Zb. */
    public double[] times(double[] b) {
        double[] result = new double[rows];
        for (int a = 0; a < width; a++) {
            double[] z = columns[a];
            for (int i = 0; i < rows; i++) result[i] += z[i] * b[effects[cellOf[i] * width + a]];
        }
        return result;
    }

    /** Z'v. */
    double[] cross(double[] v) {
        double[] result = new double[size()];
        for (int a = 0; a < width; a++) {
            double[] z = columns[a];
            for (int i = 0; i < rows; i++) result[effects[cellOf[i] * width + a]] += z[i] * v[i];
        }
        return result;
    }

    /** Λu, which turns standard effects into those of the model; or Λ'u. */
    double[] scaled(List<Matrix> factors, double[] u, boolean transposed) {
        double[] result = new double[u.length];
        for (int t = 0; t < terms.size(); t++) {
            double[] f = (transposed ? factors.get(t).transpose() : factors.get(t)).data();
            int k = terms.get(t).width();
            for (int at = firstEffect[t]; at < firstEffect[t + 1]; at += k) {
                for (int s = 0; s < f.length; s++) result[at + s % k] += f[s] * u[at + s / k];
            }
        }
        return result;
    }

    /** Z'WZ within each cell. */
    double[] moments(double[] weights) {
        int area = width * width;
        double[] sums = new double[cells * area];
        for (int s = 0; s < area; s++) {
            double[] left = columns[s / width];
            double[] right = columns[s % width];
            for (int i = 0; i < rows; i++) sums[cellOf[i] * area + s] += weights[i] * left[i] * right[i];
        }
        return sums;
    }

    /** The factors of all terms along a diagonal, by columns. */
    /** The whole design, with its zeros. */
    public Matrix toMatrix() {
        int rows = terms.get(0).groups().length;
        if ((double) rows * size() > 5e7)
            throw new IllegalArgumentException("the design of the random effects is too large to hold in full");
        Matrix z = Matrix.zeros(rows, size());
        for (int t = 0; t < terms.size(); t++) {
            RandomTerm term = terms.get(t);
            for (int i = 0; i < rows; i++) {
                for (int a = 0; a < term.width(); a++)
                    z.set(
                            i,
                            firstEffect[t] + term.groups()[i] * term.width() + a,
                            term.columns().get(i, a));
            }
        }
        return z;
    }

    private double[] joined(List<Matrix> factors) {
        Matrix all = Matrix.zeros(width, width);
        for (int t = 0; t < terms.size(); t++) {
            int k = terms.get(t).width();
            for (int s = 0; s < k * k; s++)
                all.set(
                        firstColumn[t] + s % k,
                        firstColumn[t] + s / k,
                        factors.get(t).data()[s]);
        }
        return all.data();
    }

    /** Writes the product of a cell's symmetric block and a square matrix. */
    private void multiply(double[] blocks, int from, double[] by, double[] product) {
        for (int b = 0; b < width; b++) {
            for (int a = 0; a < width; a++) {
                double sum = 0;
                for (int c = 0; c < width; c++) sum += blocks[from + a * width + c] * by[b * width + c];
                product[b * width + a] = sum;
            }
        }
    }

    /** The factor of Λ'Z'WZΛ + I. */
    SparseCholesky factor(double[] moments, List<Matrix> factors) {
        double[] lambda = joined(factors);
        double[] values = new double[pattern.rows().length];
        for (int j = 0; j < size(); j++) values[pattern.starts()[j]] = 1;
        double[] half = new double[width * width];
        for (int from = 0; from < moments.length; from += half.length) {
            multiply(moments, from, lambda, half);
            for (int a = 0; a < width; a++) {
                for (int b = 0; b <= a; b++) {
                    double sum = 0;
                    for (int c = 0; c < width; c++) sum += lambda[a * width + c] * half[b * width + c];
                    values[slots[from + a * width + b]] += sum;
                }
            }
        }
        return SparseCholesky.overwriting(pattern, values);
    }

    /** The derivatives of the log-determinant of that matrix, by the weight of each row and by each entry of each factor. */
    record Sensitivity(double[] byWeight, List<Matrix> byFactor) {}

    Sensitivity sensitivity(SparseCholesky factor, double[] moments, List<Matrix> factors) {
        int area = width * width;
        double[] inverse = Vectors.select(factor.inverseInPattern(), slots);
        double[] turned = new Matrix(width, width, joined(factors)).transpose().data();
        double[] half = new double[area];
        double[] spread = new double[inverse.length];
        Matrix total = Matrix.zeros(width, width);
        for (int from = 0; from < inverse.length; from += area) {
            multiply(inverse, from, turned, half);
            for (int s = 0; s < area; s++) {
                int a = s / width;
                int b = s % width;
                for (int c = 0; c < width; c++) {
                    spread[from + s] += turned[a * width + c] * half[b * width + c];
                    total.add(a, b, 2 * moments[from + a * width + c] * half[c * width + b]);
                }
            }
        }
        double[] byWeight = new double[rows];
        for (int s = 0; s < area; s++) {
            double[] left = columns[s / width];
            double[] right = columns[s % width];
            for (int i = 0; i < rows; i++) byWeight[i] += spread[cellOf[i] * area + s] * left[i] * right[i];
        }
        return new Sensitivity(
                byWeight,
                IntStream.range(0, terms.size())
                        .mapToObj(t -> Vectors.range(firstColumn[t], firstColumn[t + 1]))
                        .map(own -> total.select(own, own))
                        .toList());
    }

    /** A term's part of a vector of effects: a column for each group. */
    public Matrix part(int term, double[] all) {
        return new Matrix(
                terms.get(term).width(),
                terms.get(term).levels(),
                Arrays.copyOfRange(all, firstEffect[term], firstEffect[term + 1]));
    }

    /** For each term and group, the covariance of its effects given the data and the parameters. */
    public List<List<Matrix>> conditionalVariances(double[] weights, MixedPoint point) {
        double[] inverse = factor(moments(weights), point.factors()).inverseInPattern();
        List<List<Matrix>> all = new ArrayList<>();
        for (int t = 0; t < terms.size(); t++) {
            Matrix lambda = point.factors().get(t).scale(point.sigma());
            int k = lambda.rows();
            List<Matrix> groups = new ArrayList<>();
            for (int at = firstEffect[t]; at < firstEffect[t + 1]; at += k) {
                int first = at;
                groups.add(lambda.sandwich(Matrix.of(k, k, (a, b) -> inverse[pattern.slot(first + a, first + b)])));
            }
            all.add(groups);
        }
        return all;
    }

    /** Z'WX, by columns. */
    List<double[]> cross(Matrix x, double[] weights) {
        return Vectors.each(x.cols(), j -> cross(Vectors.product(x.column(j), weights)));
    }

    /** What is left of X'WX once the effects have been eliminated. */
    Matrix eliminated(Matrix gram, List<double[]> crossed, SparseCholesky factor, List<Matrix> factors) {
        Matrix shared = Matrix.ofColumns(
                size(),
                crossed.stream()
                        .map(column -> factor.forward(scaled(factors, column, true)))
                        .toList());
        return gram.minus(shared.cross(shared));
    }
}
