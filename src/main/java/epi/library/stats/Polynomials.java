package epi.library.stats;

import epi.eval.Builtin;
import epi.math.linear.Matrix;
import epi.math.spline.OrthogonalPolynomials;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Polynomial terms. */
final class Polynomials {
    private Polynomials() {}

    @Builtin(
            name = "poly",
            args = "x, ..., degree = 1, coefs = NULL, raw = FALSE, simple = FALSE",
            help = "Orthogonal polynomials of a variable, or its plain powers.")
    static Value poly(Vector x, Dots dots, int degreeGiven, @Nullable Lst coefs, boolean raw, boolean simple) {
        if (dots.size() > 1 || x.ncol() > 1 || (dots.size() == 1 && dots.get(0).length() != 1)) {
            throw new EpiError("poly() in epi takes one variable");
        }
        int degree = dots.size() == 1 ? dots.get(0).asVector().ints()[0] : degreeGiven;
        if (degree < 1) throw new EpiError("'degree' must be at least 1");
        double[] values = Matrices.of(x).data();
        OrthogonalPolynomials basis;
        if (raw) {
            basis = null;
        } else if (coefs != null) {
            basis = new OrthogonalPolynomials(
                    coefs.vector("alpha").doubles(), coefs.vector("norm2").doubles());
        } else {
            basis = fitted(x, degree);
        }
        Matrix columns = basis == null
                ? Matrix.of(values.length, degree, (i, j) -> Math.pow(values[i], j + 1))
                : basis.basis(values);
        Vector result = Matrices.value(
                columns, raw ? x.names() : null, Int.range(1, columns.cols()).strings());
        if (simple) return result;
        return result.withAttr(
                        "coefs",
                        basis == null
                                ? null
                                : Lst.builder()
                                        .add("alpha", basis.alpha())
                                        .add("norm2", basis.norm2())
                                        .build())
                .withAttr("degree", Int.range(1, columns.cols()))
                .withClass("poly", "matrix");
    }

    private static OrthogonalPolynomials fitted(Vector x, int degree) {
        if (x.anyNa()) {
            throw new EpiError(
                    "missing values are not allowed in 'poly'\nDrop those rows from the data first, or use raw = TRUE");
        }
        if (degree >= Groups.of(x).count()) throw new EpiError("'degree' must be less than number of unique points");
        return OrthogonalPolynomials.over(x.doubles(), degree);
    }

    @Builtin(name = "predict.poly", args = "object, newdata, ~...", help = "The same polynomials at other values.")
    static Value predict(Vector object, @Nullable Vector newdata) {
        if (newdata == null) return object;
        Lst coefs = object.attr("coefs") instanceof Lst known ? known : null;
        return poly(newdata, Dots.NONE, object.ncol(), coefs, coefs == null, true);
    }
}
