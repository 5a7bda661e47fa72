package epi.library.stats.formulas;

import epi.eval.Builtin;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.OrthogonalPolynomials;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Polynomial terms. */
final class Polynomials {
    private Polynomials() {}

    @Builtin(
            name = "poly",
            args = "x, ..., degree = 1, coefs = NULL, raw = FALSE, simple = FALSE",
            help = "Orthogonal polynomials of a variable, or its plain powers.")
    static Value poly(Vector x, Dots dots, int degreeGiven, @Nullable Lst coefs, boolean raw, boolean simple) {
        boolean degreeInDots = dots.size() == 1 && dots.get(0).length() == 1 && (coefs == null || coefs.has("alpha"));
        int degree = degreeInDots ? dots.get(0).ints()[0] : degreeGiven;
        if (x.ncol() > 1 || (dots.size() > 0 && !degreeInDots))
            return several(Dots.of(x).and(degreeInDots ? Dots.NONE : dots), degree, coefs, raw);
        if (degree < 1) throw new EpiError("'degree' must be at least 1");
        double[] values = LabelledMatrices.of(x).data();
        OrthogonalPolynomials basis;
        if (raw) {
            basis = null;
        } else if (coefs != null) {
            basis = new OrthogonalPolynomials(coefs.numbers("alpha"), coefs.numbers("norm2"));
        } else {
            basis = fitted(x, degree);
        }
        Matrix columns = basis == null
                ? Matrix.of(values.length, degree, (i, j) -> Math.pow(values[i], j + 1))
                : basis.basis(values);
        Vector result = LabelledMatrices.value(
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

    @Builtin(
            name = "polym",
            args = "..., degree = 1, coefs = NULL, raw = FALSE",
            help = "The products of polynomials in several variables, up to a total degree.")
    static Value several(Dots given, int degree, @Nullable Lst coefs, boolean raw) {
        List<Vector> variables = Arrays.stream(given.values())
                .map(LabelledMatrices::of)
                .<Vector>flatMap(x -> IntStream.range(0, x.cols()).mapToObj(j -> Dbl.of(x.column(j))))
                .toList();
        if (variables.stream().mapToInt(Vector::length).distinct().count() != 1)
            throw new EpiError("arguments must have the same length");
        Lst each = Lst.tabulate(
                variables.size(),
                v -> poly(
                        variables.get(v),
                        Dots.NONE,
                        degree,
                        coefs == null ? null : coefs.get(v).asList(),
                        raw,
                        false));
        List<int[]> powers = List.of(new int[0]);
        for (int v = 0; v < each.length(); v++) {
            List<int[]> before = powers;
            powers = IntStream.rangeClosed(0, degree)
                    .boxed()
                    .flatMap(power -> before.stream().map(start -> Positions.concat(start, power)))
                    .filter(term -> Arrays.stream(term).sum() <= degree)
                    .toList();
        }
        List<int[]> terms = powers.subList(1, powers.size());
        List<Matrix> bases = Items.map(each.data(), LabelledMatrices::of);
        Matrix products = Matrix.of(
                variables.get(0).length(),
                terms.size(),
                (i, j) -> IntStream.range(0, bases.size())
                        .filter(v -> terms.get(j)[v] > 0)
                        .mapToDouble(v -> bases.get(v).get(i, terms.get(j)[v] - 1))
                        .reduce(1, (a, b) -> a * b));
        return LabelledMatrices.value(
                        products,
                        null,
                        Items.strings(
                                terms, term -> String.join(".", Int.of(term).strings())))
                .withAttr(
                        "degree",
                        Int.tabulate(
                                terms.size(), j -> Arrays.stream(terms.get(j)).sum()))
                .withAttr("coefs", raw ? null : each.map(basis -> basis.attrOrNull("coefs")))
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
        return poly(
                newdata,
                Dots.NONE,
                (int) Vectors.maxAbs(object.attrOrNull("degree").doubles()),
                coefs,
                coefs == null,
                true);
    }
}
