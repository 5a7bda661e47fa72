package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Projections;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** What the columns of a matrix span. */
final class ColumnSpaces {
    private ColumnSpaces() {}

    private static Matrix coefficients(Matrix a, Matrix x) {
        return Projections.coefficients(a, x, Vectors.filled(a.rows(), 1));
    }

    private static boolean spans(Matrix a, Matrix x, double tolerance) {
        return Vectors.maxAbs(a.times(coefficients(a, x)).minus(x).data())
                < tolerance * Math.max(1, Vectors.maxAbs(x.data()));
    }

    @Builtin(
            name = {"in.span", "inSpan"},
            args = "A, x, coef = FALSE, tol = 1e-8",
            help = "Whether x is a combination of the columns of A, or which.")
    static Value within(Vector a, Vector x, boolean coef, double tolerance) {
        boolean inside = spans(LabelledMatrices.of(a), LabelledMatrices.of(x), tolerance);
        if (!inside || !coef) return Lgl.of(inside);
        String[] names = a.isMatrix() ? a.dimnames(1) : null;
        return LabelledMatrices.value(
                coefficients(LabelledMatrices.of(a), LabelledMatrices.of(x)),
                Str.array(a.ncol(), j -> "A" + (names == null ? Integer.toString(j + 1) : names[j])),
                x.isMatrix() ? x.dimnames(1) : null);
    }

    @Builtin(
            name = {"id.span", "idSpan"},
            args = "A, B, tol = 1e-8",
            help = "Whether two matrices have the same span.")
    static boolean same(Vector a, Vector b, double tolerance) {
        return spans(LabelledMatrices.of(a), LabelledMatrices.of(b), tolerance)
                && spans(LabelledMatrices.of(b), LabelledMatrices.of(a), tolerance);
    }

    @Builtin(
            name = "thinCol",
            args = "A, tol = 1e-6, col.num = FALSE",
            help = "The columns of a matrix that are not combinations of earlier ones.")
    static Value thin(Vector a, double tolerance, boolean positions) {
        if (!a.isMatrix()) throw new EpiError("'A' must be a matrix");
        int[] kept = Projections.independent(LabelledMatrices.of(a), tolerance);
        return positions ? Int.fromPositions(kept) : Indexing.block(a, Vectors.range(a.nrow()), kept);
    }

    @Builtin(
            name = "projection.ip",
            args = "X, M, orth = FALSE, weight",
            help = "The columns of M projected on those of X, or away from them.")
    static Vector project(Vector x, Vector m, boolean away, double @Nullable [] weights) {
        Matrix onto = LabelledMatrices.of(x);
        Matrix columns = LabelledMatrices.of(m);
        Matrix fitted = onto.times(
                Projections.coefficients(onto, columns, weights != null ? weights : Vectors.filled(onto.rows(), 1)));
        return LabelledMatrices.value(away ? columns.minus(fitted) : fitted, null, m.isMatrix() ? m.dimnames(1) : null);
    }

    @Builtin(
            name = "decurve",
            args = "M, t, weight",
            help = "The independent columns of a matrix with a quadratic in t projected out.")
    static Value decurve(Vector m, double[] time, double @Nullable [] weights) {
        Matrix curve = Matrix.of(time.length, 3, (i, j) -> Math.pow(time[i] - time[time.length / 2], j));
        Vector left = project(LabelledMatrices.value(curve), m, true, weights);
        int[] kept = Vectors.filter(Projections.independent(curve.beside(LabelledMatrices.of(m)), 1e-7), j -> j >= 3);
        return Indexing.block(left, Vectors.range(left.nrow()), Vectors.map(kept, j -> j - 3));
    }

    @Builtin(
            name = "contr.orth",
            args = "n",
            help = "Codes ordered levels by columns that have neither mean nor trend.")
    static Value withoutTrend(Vector levels) {
        int n = levels.length() == 1 ? levels.ints()[0] : levels.length();
        if (n < 3 || n > 10_000) throw new EpiError("these contrasts need from 3 to 10,000 levels");
        Matrix sums = Matrix.of(n, n - 2, (i, j) -> i == j ? 1 : i == n - 1 ? -1 : 0);
        return LabelledMatrices.value(
                Projections.withoutTrend(sums, Vectors.of(n, i -> i), Vectors.filled(n, 1)),
                levels.length() == 1 ? Int.range(1, n).strings() : levels.strings(),
                null);
    }
}
