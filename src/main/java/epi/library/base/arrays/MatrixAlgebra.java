package epi.library.base.arrays;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Cholesky;
import epi.math.linear.Lu;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.print.Printf;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Products, inverses and determinants. */
final class MatrixAlgebra {
    private MatrixAlgebra() {}

    private static Matrix operand(Value x) {
        if (x.isFrame()) {
            throw new EpiError(
                    "requires numeric/complex matrix/vector arguments\nThis is a data frame: convert it with as.matrix()");
        }
        return LabelledMatrices.of(x);
    }

    private static Value labels(Value x, int dimension) {
        return x.isMatrix() ? Str.labels(x.asVector().dimnames(dimension)) : Null.VALUE;
    }

    private static String title(Value x, int dimension) {
        String[] titles = x.isMatrix() ? x.asVector().dimensionNames() : null;
        return titles == null ? "" : titles[dimension];
    }

    /** With the labels of one dimension of each operand. */
    private static Value labelled(Matrix product, Value x, int ofX, Value y, int ofY) {
        Vector result = LabelledMatrices.value(product);
        if (labels(x, ofX).isNull() && labels(y, ofY).isNull()) return result;
        boolean titled = x.asVector().dimensionNames() != null || y.asVector().dimensionNames() != null;
        return result.withAttr(
                "dimnames",
                Lst.of(labels(x, ofX), labels(y, ofY))
                        .withNames(titled ? new String[] {title(x, ofX), title(y, ofY)} : null));
    }

    private static void requireConformable(int columns, int rows) {
        if (columns != rows) {
            throw new EpiError("non-conformable arguments\nThe first has " + columns + " columns, and the second "
                    + rows + " rows");
        }
    }

    @Builtin(
            name = "%*%",
            args = "x, y",
            help = "The matrix product. A vector is taken as a row or a column, whichever fits.")
    static Value product(Value x, Value y) {
        Matrix left = operand(x);
        Matrix right = operand(y);
        if (!x.isMatrix() && (left.rows() == right.rows() || !(y.isMatrix() || right.rows() == 1))) {
            left = left.transpose();
        }
        if (!y.isMatrix() && left.cols() != right.rows() && left.cols() == 1) right = right.transpose();
        requireConformable(left.cols(), right.rows());
        return labelled(left.times(right), x, 0, y, 1);
    }

    @Builtin(name = "crossprod", args = "x, y = NULL", help = "The transpose of x times y, or times x itself.")
    static Value cross(Value x, Value given) {
        Value y = given.isNull() ? x : given;
        Matrix left = operand(x);
        Matrix right = operand(y);
        if (!y.isMatrix() && left.rows() == 1) right = right.transpose();
        requireConformable(left.rows(), right.rows());
        return labelled(left.cross(right), x, 1, y, 1);
    }

    @Builtin(name = "tcrossprod", args = "x, y = NULL", help = "x times the transpose of y, or of x itself.")
    static Value crossRows(Value x, Value given) {
        Value y = given.isNull() ? x : given;
        Matrix left = operand(x);
        Matrix right = operand(y).transpose();
        if (!x.isMatrix() && y.isMatrix() && left.rows() == right.rows()) left = left.transpose();
        if (!y.isMatrix() && left.cols() != 1) right = right.transpose();
        requireConformable(left.cols(), right.rows());
        return labelled(left.times(right), x, 0, y, 0);
    }

    static Matrix square(Value x, String name) {
        Matrix a = LabelledMatrices.of(x);
        if (a.rows() != a.cols()) {
            throw new EpiError("'" + name + "' (" + a.rows() + " x " + a.cols() + ") must be square");
        }
        return a;
    }

    @Builtin(
            name = "solve",
            args = "a, b, tol = 2^-52, ~LINPACK, ~...",
            generic = true,
            help = "Solves a x = b, or inverts a.")
    static Value solve(Context context, Vector given, @KeepsNull @Nullable Vector b, double tolerance) {
        Vector a = given.isFrame() ? context.invoke("as.matrix", given).asVector() : given;
        Matrix left = square(a, "a");
        Lu factors = Lu.of(left);
        Matrix inverse = factors.solve(Matrix.identity(left.rows()));
        double condition = 1 / (columnNorm(left) * columnNorm(inverse));
        if (condition < tolerance) {
            throw new EpiError("system is computationally singular: reciprocal condition number = "
                    + Printf.general(condition, 6));
        }
        if (b == null) return LabelledMatrices.value(inverse, a.dimnames(1), a.dimnames(0));
        if (b.nrow() != left.rows()) {
            throw new EpiError("'b' (" + b.nrow() + " x " + b.ncol() + ") must be compatible with 'a' (" + left.rows()
                    + " x " + left.rows() + ")");
        }
        Matrix solution = factors.solve(LabelledMatrices.of(b));
        return b.isMatrix() || b.isFrame()
                ? LabelledMatrices.value(solution, a.dimnames(1), b.isFrame() ? b.names() : b.dimnames(1))
                : Dbl.named(solution.data(), a.dimnames(1));
    }

    private static double columnNorm(Matrix x) {
        return Vectors.maxAbs(Vectors.of(x.cols(), j -> Vectors.sum(x.rows(), i -> Math.abs(x.get(i, j)))));
    }

    @Builtin(
            name = "norm",
            args = "x, type = 'O'",
            help =
                    "A matrix norm: by columns (O), rows (I), all cells (F), the largest cell (M) or the largest singular value (2).")
    static double norm(Value x, String type) {
        Matrix a = LabelledMatrices.of(x);
        return switch (type.isEmpty() ? ' ' : Character.toUpperCase(type.charAt(0))) {
            case 'O', '1' -> columnNorm(a);
            case 'I' -> columnNorm(a.transpose());
            case 'F', 'E' -> Math.sqrt(Vectors.dot(a.data(), a.data()));
            case 'M' -> Vectors.maxAbs(a.data());
            case '2' -> Svd.of(a).d()[0];
            default -> throw new EpiError("argument type must be one of 'M', '1', 'O', 'I', 'F', 'E' or '2'");
        };
    }

    @Builtin(name = "det", args = "x, ~...", help = "The determinant of a matrix.")
    static double det(Value x) {
        Lu factors = Lu.of(square(x, "x"));
        return factors.sign() * Math.exp(factors.logModulus());
    }

    @Builtin(
            name = "determinant",
            args = "x, logarithm = TRUE, ~...",
            help = "The modulus of a determinant, by default its logarithm, and its sign.")
    static Value determinant(Value x, boolean logarithm) {
        Lu factors = Lu.of(square(x, "x"));
        Value modulus = Dbl.of(logarithm ? factors.logModulus() : Math.exp(factors.logModulus()))
                .withAttr("logarithm", Lgl.of(logarithm));
        return Lst.builder().add("modulus", modulus).add("sign", factors.sign()).build("det");
    }

    @Builtin(
            name = "chol",
            args = "x, !pivot = FALSE, ~...",
            help = "The upper triangle R for which R'R is the positive definite x.")
    static Value cholesky(Vector x) {
        return LabelledMatrices.value(Cholesky.of(square(x, "a")).upper(), x.dimnames(0), x.dimnames(1));
    }

    @Builtin(name = "chol2inv", args = "x, size, ~LINPACK", help = "The inverse of a matrix, from its Cholesky factor.")
    static Value choleskyInverse(Vector x, @Nullable Integer size) {
        return LabelledMatrices.value(triangle(LabelledMatrices.of(x), size).inverseOfCross());
    }

    private static Matrix triangle(Matrix x, @Nullable Integer size) {
        int k = size != null ? size : x.cols();
        if (k < 1 || k > Math.min(x.rows(), x.cols())) throw new EpiError("the triangle cannot have " + k + " columns");
        if (Vectors.any(k, i -> x.get(i, i) == 0)) {
            throw new EpiError("singular matrix: there is a zero on the diagonal");
        }
        return Matrix.of(k, k, x::get);
    }

    @Builtin(
            name = "backsolve",
            args = "r, x, k, upper.tri = TRUE, transpose = FALSE",
            help = "Solves an upper triangular system.")
    static Value backsolve(Vector r, Vector x, @Nullable Integer k, boolean upper, boolean transpose) {
        Matrix given = triangle(LabelledMatrices.of(r), k);
        Matrix triangle = upper ? given : given.transpose();
        Matrix right = LabelledMatrices.of(x);
        if (right.rows() < triangle.rows()) {
            throw new EpiError("invalid 'k' argument\n'x' has only " + right.rows() + " rows");
        }
        Matrix result = Matrix.zeros(triangle.rows(), right.cols());
        for (int j = 0; j < right.cols(); j++) {
            double[] column = Arrays.copyOf(right.column(j), triangle.rows());
            result.setColumn(
                    j, upper == transpose ? triangle.solveUpperTransposed(column) : triangle.solveUpper(column));
        }
        return x.isMatrix() ? LabelledMatrices.value(result) : Dbl.of(result.data());
    }

    @Builtin(
            name = "forwardsolve",
            args = "l, x, k, upper.tri = FALSE, transpose = FALSE",
            help = "Solves a lower triangular system.")
    static Value forwardsolve(Vector l, Vector x, @Nullable Integer k, boolean upper, boolean transpose) {
        return backsolve(l, x, k, upper, transpose);
    }

    @Builtin(
            name = "isSymmetric",
            args = "object, tol = 100 * 2^-52, check.attributes = TRUE, ~...",
            help = "Whether a matrix equals its transpose.")
    static boolean isSymmetric(Vector object, double tolerance, boolean checkLabels) {
        if (!object.isMatrix()
                || object.nrow() != object.ncol()
                || (checkLabels && !Arrays.equals(object.dimnames(0), object.dimnames(1)))) {
            return false;
        }
        Matrix a = LabelledMatrices.of(object);
        return Vectors.maxAbs(a.minus(a.transpose()).data()) <= tolerance * Vectors.maxAbs(a.data());
    }
}
