package epi.math.linear;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** A dense matrix over a column-major array, which it shares with its maker. */
public record Matrix(int rows, int cols, double[] data) {
    public Matrix {
        if ((long) rows * cols != data.length) {
            throw new IllegalArgumentException(
                    "a " + rows + " by " + cols + " matrix cannot hold " + data.length + " values");
        }
    }

    public static Matrix zeros(int rows, int cols) {
        if ((long) rows * cols > Integer.MAX_VALUE - 8) {
            throw new IllegalArgumentException("a " + rows + " by " + cols + " matrix is too large to hold");
        }
        return new Matrix(rows, cols, new double[rows * cols]);
    }

    public static Matrix filled(int rows, int cols, double value) {
        return new Matrix(rows, cols, Vectors.filled(rows * cols, value));
    }

    public static Matrix identity(int n) {
        Matrix result = zeros(n, n);
        for (int i = 0; i < n; i++) result.set(i, i, 1);
        return result;
    }

    public static Matrix ofColumn(double... values) {
        return new Matrix(values.length, 1, values);
    }

    public static Matrix ofColumns(int rows, List<double[]> columns) {
        Matrix result = zeros(rows, columns.size());
        for (int j = 0; j < result.cols; j++) result.setColumn(j, columns.get(j));
        return result;
    }

    public static Matrix ofRows(int cols, List<double[]> rows) {
        return ofColumns(cols, rows).transpose();
    }

    public static Matrix ofRows(double[]... rows) {
        return ofRows(rows.length == 0 ? 0 : rows[0].length, Arrays.asList(rows));
    }

    public static Matrix byRows(int rows, IntFunction<double[]> row) {
        return ofRows(Vectors.each(rows, row).toArray(double[][]::new));
    }

    public static Matrix byColumns(int rows, int cols, IntFunction<double[]> column) {
        Matrix result = zeros(rows, cols);
        for (int j = 0; j < cols; j++) result.setColumn(j, column.apply(j));
        return result;
    }

    /** The value of a cell, from its row and column. */
    @FunctionalInterface
    public interface Cell {
        double at(int row, int col);
    }

    public static Matrix of(int rows, int cols, Cell cell) {
        Matrix result = zeros(rows, cols);
        for (int j = 0; j < cols; j++) for (int i = 0; i < rows; i++) result.data[i + j * rows] = cell.at(i, j);
        return result;
    }

    /** A matrix of as many rows and columns, with other cells. */
    public Matrix sameShape(Cell cell) {
        return of(rows, cols, cell);
    }

    public double get(int row, int col) {
        return data[row + col * rows];
    }

    public void set(int row, int col, double value) {
        data[row + col * rows] = value;
    }

    public void add(int row, int col, double value) {
        data[row + col * rows] += value;
    }

    public void setColumn(int col, double[] values) {
        System.arraycopy(values, 0, data, col * rows, rows);
    }

    /** Writes a square matrix over these rows and columns, and gives this one back. */
    public Matrix withBlock(int[] at, Matrix block) {
        for (int j = 0; j < at.length; j++) {
            for (int i = 0; i < at.length; i++) set(at[i], at[j], block.get(i, j));
        }
        return this;
    }

    public Matrix copy() {
        return new Matrix(rows, cols, data.clone());
    }

    public double[] column(int col) {
        return Arrays.copyOfRange(data, col * rows, (col + 1) * rows);
    }

    public double[] row(int row) {
        double[] result = new double[cols];
        for (int j = 0; j < cols; j++) result[j] = get(row, j);
        return result;
    }

    public double[] diagonal() {
        double[] result = new double[Math.min(rows, cols)];
        for (int i = 0; i < result.length; i++) result[i] = get(i, i);
        return result;
    }

    public Matrix transpose() {
        return of(cols, rows, (i, j) -> get(j, i));
    }

    public Matrix select(int[] rowIndex, int[] colIndex) {
        return of(rowIndex.length, colIndex.length, (i, j) -> get(rowIndex[i], colIndex[j]));
    }

    public Matrix selectRows(int[] index) {
        return of(index.length, cols, (i, j) -> get(index[i], j));
    }

    public Matrix selectColumns(int[] index) {
        return of(rows, index.length, (i, j) -> get(i, index[j]));
    }

    public Matrix scale(double factor) {
        return of(rows, cols, (i, j) -> get(i, j) * factor);
    }

    public Matrix plus(Matrix other) {
        return of(rows, cols, (i, j) -> get(i, j) + other.get(i, j));
    }

    public Matrix minus(Matrix other) {
        return plus(other.scale(-1));
    }

    public Matrix scaleRows(double[] factors) {
        return sameShape((i, j) -> factors[i] * get(i, j));
    }

    /** These columns, and then the other's. */
    public Matrix beside(Matrix right) {
        return of(rows, cols + right.cols, (i, j) -> j < cols ? get(i, j) : right.get(i, j - cols));
    }

    public double[] rowSums() {
        return Vectors.of(rows, i -> Vectors.sum(row(i)));
    }

    public double[] columnSums() {
        return Vectors.of(cols, j -> Vectors.sum(column(j)));
    }

    public Matrix times(Matrix other) {
        if (cols != other.rows) {
            throw new IllegalArgumentException("non-conformable arguments: " + shape() + " and " + other.shape());
        }
        if (ColumnAlgebra.pays(rows, cols, other.cols)) return ColumnAlgebra.product(this, other);
        Matrix result = zeros(rows, other.cols);
        double[] sum = new double[rows];
        for (int j = 0; j < other.cols; j++) {
            Interruption.check();
            Arrays.fill(sum, 0);
            for (int k = 0; k < cols; k++) {
                double factor = other.get(k, j);
                int from = k * rows;
                for (int i = 0; i < rows; i++) sum[i] += factor * data[from + i];
            }
            result.setColumn(j, sum);
        }
        return result;
    }

    public double[] times(double[] vector) {
        return times(ofColumn(vector)).data;
    }

    /** The transpose of this, times the other. */
    public Matrix cross(Matrix other) {
        if (rows != other.rows) {
            throw new IllegalArgumentException(
                    "non-conformable arguments: " + rows + " rows and " + other.rows + " rows");
        }
        if (ColumnAlgebra.pays(cols, rows, other.cols)) return ColumnAlgebra.cross(this, other);
        return of(cols, other.cols, (i, j) -> Vectors.dot(data, i * rows, other.data, j * rows, rows));
    }

    /** This times the middle times the transpose of this: the covariance of linear combinations. */
    public Matrix sandwich(Matrix middle) {
        return times(middle).times(transpose());
    }

    /** x' A x. */
    public double quadraticForm(double[] x) {
        return Vectors.dot(x, times(x));
    }

    /** The variance of the combination in each row, if this is a covariance. */
    public double[] quadraticForms(Matrix x) {
        return Vectors.of(x.rows(), i -> quadraticForm(x.row(i)));
    }

    public double[] errorsOf(Matrix x) {
        return Vectors.map(quadraticForms(x), Math::sqrt);
    }

    public Matrix inverse() {
        return Lu.of(this).solve(identity(rows));
    }

    /** Solves U x = b, reading only the leading upper triangle of this. */
    public double[] solveUpper(double[] b) {
        double[] x = b.clone();
        for (int j = x.length - 1; j >= 0; j--) {
            x[j] /= get(j, j);
            for (int i = 0; i < j; i++) x[i] -= x[j] * get(i, j);
        }
        return x;
    }

    /** Solves U' x = b, reading only the leading upper triangle of this. */
    public double[] solveUpperTransposed(double[] b) {
        double[] x = b.clone();
        for (int j = 0; j < x.length; j++) x[j] = (x[j] - Vectors.dot(data, j * rows, x, 0, j)) / get(j, j);
        return x;
    }

    /** The inverse of this upper triangle. */
    public Matrix invertUpper() {
        Matrix result = zeros(cols, cols);
        for (int j = 0; j < cols; j++) {
            double[] unit = new double[j + 1];
            unit[j] = 1;
            System.arraycopy(solveUpper(unit), 0, result.data, j * cols, j + 1);
        }
        return result;
    }

    /** The inverse of U'U, where U is this upper triangle. */
    public Matrix inverseOfCross() {
        Matrix lower = invertUpper().transpose();
        return lower.cross(lower);
    }

    private String shape() {
        return rows + " by " + cols;
    }
}
