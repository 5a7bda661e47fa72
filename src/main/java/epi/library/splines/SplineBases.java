package epi.library.splines;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.BSplines;
import epi.math.spline.NaturalSplines;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Regression splines for formulas. */
public final class SplineBases {
    private SplineBases() {}

    private static Vector boundary(Vector x, @Nullable Vector given) {
        if (given != null) {
            if (given.length() != 2 || given.anyNa()) throw new EpiError("'Boundary.knots' must be two numbers");
            return Indexing.named(given, Ordering.order(given));
        }
        double[] values = LabelledMatrices.of(x).data();
        DoubleSummaryStatistics range =
                Arrays.stream(values).filter(v -> !Double.isNaN(v)).summaryStatistics();
        if (range.getCount() == 0) throw new EpiError("a spline needs some values that are not missing");
        if (range.getCount() == 1) return Dbl.of(range.getMin() * 7 / 8, range.getMin() * 9 / 8);
        return Dbl.of(range.getMin(), range.getMax()).as(x instanceof Int ? Type.INTEGER : Type.DOUBLE);
    }

    /** The given knots, or else so many at quantiles of the values within the boundary. */
    private static Vector interior(
            Context context, double[] x, @Nullable Vector knots, @Nullable Integer count, double[] boundary) {
        if (knots != null && knots.anyNa()) throw new EpiError("non-finite knots");
        if (knots != null) return knots;
        if (count != null && count < 0) context.warn("'df' was too small; have used the least possible");
        if (count == null || count <= 0) return Dbl.of();
        Value inside = Dbl.of(Vectors.filter(x, v -> v >= boundary[0] && v <= boundary[1]));
        double[] at = context.invoke("quantile", inside, Dbl.tabulate(count, k -> (k + 1) * (1.0 / (count + 1))))
                .doubles()
                .clone();
        for (double end : boundary) {
            if (!Vectors.any(at, knot -> knot == end)) continue;
            double nearest = Arrays.stream(at)
                    .filter(knot -> knot != end)
                    .boxed()
                    .min(Comparator.comparingDouble(knot -> Math.abs(knot - end)))
                    .orElseThrow(
                            () -> new EpiError(
                                    "all interior knots match a boundary knot\nThe variable has too few distinct values for so many degrees of freedom"));
            for (int k = 0; k < at.length; k++) if (at[k] == end) at[k] += (nearest - end) / 8;
            context.warn("shoving 'interior' knots matching boundary knots to inside");
        }
        return Dbl.of(at);
    }

    private static Vector described(
            Matrix basis, Vector x, int degree, Vector knots, Vector boundary, boolean intercept, String kind) {
        return LabelledMatrices.value(
                        basis, x.names(), Int.range(1, basis.cols()).strings())
                .withAttr("degree", Int.of(degree))
                .withAttr("knots", knots)
                .withAttr("Boundary.knots", boundary)
                .withAttr("intercept", Lgl.of(intercept))
                .withClass(kind, "basis", "matrix");
    }

    @Builtin(
            name = "ns",
            args = "x, df = NULL, knots = NULL, intercept = FALSE, Boundary.knots",
            help = "A basis of natural cubic splines, which are straight beyond the boundary knots.")
    public static Vector natural(
            Context context,
            Vector x,
            @Nullable Integer df,
            @Nullable Vector knots,
            boolean intercept,
            @Nullable Vector boundaryGiven) {
        double[] values = LabelledMatrices.of(x).data();
        Vector boundary = boundary(x, boundaryGiven);
        double[] ends = boundary.doubles();
        Vector inner = interior(context, values, knots, df == null ? null : df - (intercept ? 2 : 1), ends);
        return described(
                NaturalSplines.basis(values, inner.doubles(), ends[0], ends[1], intercept),
                x,
                3,
                inner,
                boundary,
                intercept,
                "ns");
    }

    @Builtin(
            name = "bs",
            args = "x, df = NULL, knots = NULL, degree = 3, intercept = FALSE, Boundary.knots, warn.outside = TRUE",
            help = "A basis of B-splines.")
    static Vector polynomial(
            Context context,
            Vector x,
            @Nullable Integer df,
            @Nullable Vector knots,
            int degree,
            boolean intercept,
            @Nullable Vector boundaryGiven,
            boolean warnOutside) {
        if (degree < 1) throw new EpiError("'degree' must be integer >= 1");
        double[] values = LabelledMatrices.of(x).data();
        Vector boundary = boundary(x, boundaryGiven);
        double[] ends = boundary.doubles();
        Vector inner = interior(context, values, knots, df == null ? null : df - degree - (intercept ? 1 : 0), ends);
        if (warnOutside && Vectors.any(values, v -> v < ends[0] || v > ends[1])) {
            context.warn("some 'x' values beyond boundary knots may cause ill-conditioned bases");
        }
        return described(
                BSplines.clamped(inner.doubles(), ends[0], ends[1], degree + 1).basis(values, intercept),
                x,
                degree,
                inner,
                boundary,
                intercept,
                "bs");
    }

    @Builtin(
            name = {"predict.ns", "predict.bs"},
            args = "object, newx, ~...",
            help = "The same spline basis at other values.")
    static Value predict(Context context, Vector object, @Nullable Vector newx) {
        if (newx == null) return object;
        Vector knots = object.attrOrNull("knots").asVector();
        Vector boundary = object.attrOrNull("Boundary.knots").asVector();
        boolean intercept = object.attrOrNull("intercept").isTrue();
        return object.inherits("ns")
                ? natural(context, newx, null, knots, intercept, boundary)
                : polynomial(
                        context, newx, null, knots, object.attrOrNull("degree").ints()[0], intercept, boundary, true);
    }

    @Builtin(
            name = {"splineDesign"},
            args = "knots, x, ord = 4, derivs = 0, outer.ok = FALSE, !sparse = FALSE",
            help = "The B-splines on a full sequence of knots, or their derivatives.")
    static Value design(double[] knots, double[] x, int order, int[] derivatives, boolean outer) {
        double[] sorted = Vectors.sorted(knots);
        if (outer && sorted.length > order && order > 0) return overAllKnots(sorted, x, order, derivatives);
        if (order < 1 || sorted.length < 2 * order - 1) {
            throw new EpiError("need at least " + (2 * order - 1) + " knots");
        }
        if (Vectors.any(x, v -> !(v >= sorted[order - 1] && v <= sorted[sorted.length - order]))) {
            throw new EpiError("the 'x' data must be in the range of the inner knots");
        }
        BSplines basis = new BSplines(sorted, order);
        List<double[]> rows = Positions.each(x.length, i -> basis.at(x[i], derivatives[i % derivatives.length]));
        return LabelledMatrices.value(Matrix.ofRows(basis.size(), rows));
    }

    /** Further knots beyond each end make every given knot an inner one, and leave the wanted B-splines as they are. */
    private static Value overAllKnots(double[] knots, double[] x, int order, int[] derivatives) {
        double last = knots[knots.length - 1];
        boolean closed = knots[knots.length - order] == last;
        BSplines basis = BSplines.clamped(knots, knots[0] - 1, closed ? last : last + 1, order);
        List<double[]> rows = Positions.each(
                x.length,
                i -> x[i] < knots[0] || x[i] > last
                        ? new double[basis.size()]
                        : basis.at(x[i], derivatives[i % derivatives.length]));
        return LabelledMatrices.value(Matrix.of(x.length, knots.length - order, (i, j) -> rows.get(i)[order + j]));
    }
}
