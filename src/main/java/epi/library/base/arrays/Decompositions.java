package epi.library.base.arrays;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** QR, eigenvalues and singular values. */
final class Decompositions {
    private Decompositions() {}

    @Builtin(
            name = "qr",
            args = "x, tol = 1e-7, !LAPACK = FALSE, ~...",
            generic = true,
            help = "The QR decomposition of a matrix, with its rank.")
    static Value qr(Vector x, double tolerance) {
        if (x.inherits("lm")) return x.asList().get("qr");
        Matrix a = LabelledMatrices.of(x);
        if (!Vectors.allFinite(a.data())) throw new EpiError("NA/NaN/Inf in 'x'");
        Qr qr = Qr.of(a, tolerance);
        String[] columns = x.isFrame() ? x.names() : x.dimnames(1);
        return Lst.builder()
                .add(
                        "qr",
                        LabelledMatrices.value(
                                qr.packed(),
                                x.dimnames(0),
                                columns == null ? null : Positions.pick(columns, qr.pivot())))
                .add("rank", qr.rank())
                .add("qraux", qr.leading())
                .add("pivot", Int.fromPositions(qr.pivot()))
                .build("qr");
    }

    private static Qr read(Lst qr) {
        if (!qr.inherits("qr")) throw new EpiError("argument is not a QR decomposition");
        int[] pivot = Vectors.map(qr.vector("pivot").ints(), k -> k - 1);
        return new Qr(
                LabelledMatrices.of(qr.get("qr")),
                qr.numbers("qraux"),
                pivot,
                qr.vector("rank").ints()[0]);
    }

    @Builtin(
            name = {"qr.coef", "qr.fitted", "qr.resid", "qr.qty", "qr.qy"},
            args = "qr, y",
            help = "Least-squares coefficients, fitted values or residuals from a QR decomposition; Q'y; Qy.")
    static Value operate(Context context, Lst decomposition, Vector y) {
        return apply(context.name(), decomposition, y);
    }

    private static Value apply(String operation, Lst decomposition, Vector y) {
        Qr qr = read(decomposition);
        Matrix right = LabelledMatrices.of(y);
        if (right.rows() != qr.packed().rows()) throw new EpiError("'qr' and 'y' must have the same number of rows");
        UnaryOperator<double[]> each =
                switch (operation) {
                    case "qr.coef" -> column -> Vectors.missingAs(qr.coefficients(column), Na.DOUBLE);
                    case "qr.fitted" -> qr::fitted;
                    case "qr.resid" -> qr::residuals;
                    case "qr.qty" -> qr::qty;
                    default -> qr::qy;
                };
        List<double[]> columns = IntStream.range(0, right.cols())
                .mapToObj(right::column)
                .map(each)
                .toList();
        if (!operation.equals("qr.coef")) {
            return Dbl.of(Matrix.ofColumns(right.rows(), columns).data()).shapedAs(y);
        }
        String[] pivoted = decomposition.vector("qr").dimnames(1);
        String[] names = pivoted == null ? null : Positions.pick(pivoted, Ordering.order(Int.of(qr.pivot())));
        return y.isMatrix()
                ? LabelledMatrices.value(Matrix.ofColumns(qr.pivot().length, columns), names, y.dimnames(1))
                : Dbl.named(columns.get(0), names);
    }

    @Builtin(
            name = {"qr.solve", "solve.qr"},
            args = "a, b, tol = 1e-7",
            help = "Solves a system, or a least-squares problem, by QR.")
    static Value solve(Vector a, @Nullable Vector b, double tolerance) {
        Lst decomposition = a.inherits("qr") ? a.asList() : qr(a, tolerance).asList();
        Qr qr = read(decomposition);
        if (qr.rank() < qr.pivot().length) throw new EpiError("singular matrix 'a' in solve");
        return apply(
                "qr.coef",
                decomposition,
                b != null
                        ? b
                        : LabelledMatrices.value(
                                Matrix.identity(qr.rank()),
                                null,
                                decomposition.vector("qr").dimnames(0)));
    }

    @Builtin(
            name = {"qr.Q", "qr.R"},
            args = "qr, complete = FALSE",
            help = "The orthogonal or the triangular factor of a QR decomposition.")
    static Value factor(Context context, Lst decomposition, boolean complete) {
        Qr qr = read(decomposition);
        Matrix packed = qr.packed();
        int size = complete ? packed.rows() : Math.min(packed.rows(), packed.cols());
        if (context.name().equals("qr.Q")) return LabelledMatrices.value(qr.q(size));
        String[] rows = decomposition.vector("qr").dimnames(0);
        return LabelledMatrices.value(
                Matrix.of(size, packed.cols(), (i, j) -> i <= j ? packed.get(i, j) : 0),
                rows == null ? null : Arrays.copyOf(rows, size),
                decomposition.vector("qr").dimnames(1));
    }

    @Builtin(
            name = "eigen",
            args = "x, symmetric, only.values = FALSE, ~EISPACK",
            help = "The eigenvalues and eigenvectors of a matrix, if they are real.")
    static Value eigen(Vector x, @Nullable Boolean symmetric, boolean onlyValues) {
        Matrix a = MatrixAlgebra.square(x, "x");
        boolean mirrored =
                symmetric != null ? symmetric : MatrixAlgebra.isSymmetric(LabelledMatrices.value(a), 1e-13, false);
        Eigen found = mirrored ? Eigen.ofSymmetric(a) : Eigen.ofGeneral(a);
        Lst result = Lst.builder()
                .add("values", found.values())
                .add("vectors", onlyValues ? null : LabelledMatrices.value(found.vectors()))
                .build();
        return onlyValues ? result : result.withClass("eigen");
    }

    @Builtin(name = "print.eigen", args = "x, ...", help = "Prints eigenvalues and eigenvectors.")
    static void print(Context context, Lst x, Dots dots) {
        context.out("eigen() decomposition\n");
        context.print(x.withClass(), dots);
    }

    @Builtin(name = "svd", args = "x, nu, nv, ~LINPACK", help = "The singular value decomposition of a matrix.")
    static Value svd(Vector x, @Nullable Integer nu, @Nullable Integer nv) {
        Svd found = Svd.of(LabelledMatrices.of(x));
        return Lst.builder()
                .add("d", found.d())
                .addIfPresent("u", leading(found.u(), nu))
                .addIfPresent("v", leading(found.v(), nv))
                .build();
    }

    /** So many singular vectors, completed to a basis if more are asked for than there are singular values. */
    private static Value leading(Matrix vectors, @Nullable Integer count) {
        int wanted = Math.min(count != null ? count : vectors.cols(), vectors.rows());
        Matrix basis = wanted > vectors.cols() ? Qr.of(vectors).q(wanted) : vectors;
        return wanted == 0
                ? Null.VALUE
                : LabelledMatrices.value(
                        Matrix.of(vectors.rows(), wanted, (i, j) -> (j < vectors.cols() ? vectors : basis).get(i, j)));
    }

    @Builtin(name = "MASS::ginv", args = "X, tol = 2^-26", help = "The Moore-Penrose inverse of a matrix.")
    static Value pseudoInverse(Vector x, double tolerance) {
        return LabelledMatrices.value(Svd.of(LabelledMatrices.of(x)).pseudoInverse(tolerance));
    }
}
