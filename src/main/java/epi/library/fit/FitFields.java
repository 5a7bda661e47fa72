package epi.library.fit;

import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.design.Solution;
import epi.value.Dbl;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** The fields that linear and generalised linear fits share. Those of the size of the data are made when first read. */
public record FitFields(
        Design x,
        String[] names,
        Value rowLabels,
        double[] weights,
        double[] response,
        Solution solution,
        double tolerance) {
    /** Where a decomposition keeps the triangle of its estimable columns, so that methods need not force the whole of it. */
    public static final String TRIANGLE = "triangle";

    public Vector byRow(double[] values) {
        return Dbl.of(values).withAttr("names", rowLabels);
    }

    public Vector coefficients() {
        double[] all = Vectors.filled(names.length, Na.DOUBLE);
        for (int j : solution.kept()) all[j] = solution.coefficients()[j];
        return names.length == 0 ? Dbl.of(all) : Dbl.named(all, names);
    }

    private int[] pivot() {
        return Positions.concat(solution.kept(), Positions.except(names.length, solution.kept()));
    }

    private String[] pivotedNames() {
        return Positions.pick(names, pivot());
    }

    private Qr decompose() {
        return new LeastSquares(x, tolerance).decompose(weights);
    }

    public Value effects() {
        double[] effects = decompose().qty(LeastSquares.scaled(weights, response));
        return Dbl.of(effects)
                .withAttr(
                        "names",
                        Str.tabulate(effects.length, i -> i < solution.rank() ? names[solution.kept()[i]] : ""));
    }

    public Value triangle() {
        Matrix packed = decompose().packed();
        return LabelledMatrices.value(
                Matrix.of(names.length, names.length, (i, j) -> i <= j && i < packed.rows() ? packed.get(i, j) : 0),
                pivotedNames(),
                pivotedNames());
    }

    public Value qr() {
        return Lst.builder()
                .lazy(
                        "qr",
                        () -> LabelledMatrices.value(
                                decompose().packed(),
                                rowLabels.isNull()
                                        ? null
                                        : rowLabels
                                                .asVector()
                                                .select(Vectors.which(weights.length, i -> weights[i] > 0))
                                                .strings(),
                                pivotedNames()))
                .lazy("qraux", () -> Dbl.of(decompose().leading()))
                .add("pivot", Int.fromPositions(pivot()))
                .add("tol", tolerance)
                .add("rank", solution.rank())
                .build("qr")
                .withAttr(TRIANGLE, LabelledMatrices.value(solution.triangle()));
    }
}
