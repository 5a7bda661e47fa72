package epi.model.additive;

import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.describe.Quantiles;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a basis with one penalty.
 *
 * @param kind "tp", "ts", "cr", "cs", "cc", "ps", "cp" or "re"
 * @param size the number of functions, or a negative number for the usual one
 * @param orders of the basis or its penalty; empty for the usual ones
 * @param knots a column for each covariate, or null to take them from the data
 * @param levels for each covariate, its number of levels, or 0 if it is numeric
 * @param mostKnots above so many distinct points, a thin plate spline takes a sample of them with this seed
 * @param exchanged for "cs", whether the other of its two straight lines is shrunk the harder
 */
public record SmoothRecipe(
        String kind,
        int size,
        int[] orders,
        @Nullable Matrix knots,
        int[] levels,
        int mostKnots,
        int seed,
        boolean exchanged) {
    private static final int MOST_FUNCTIONS = 5000;
    private static final List<String> KINDS = List.of("tp", "ts", "cr", "cs", "cc", "ps", "cp", "re");

    /** With the usual knots and orders, for numeric covariates. */
    public static SmoothRecipe of(String kind, int size, int dimension) {
        return new SmoothRecipe(kind, size, new int[0], null, new int[dimension], 2000, 1, false);
    }

    static void checkSize(int size) {
        if (size > MOST_FUNCTIONS) {
            throw new IllegalArgumentException(
                    "a smooth term may have " + MOST_FUNCTIONS + " coefficients, not " + size);
        }
    }

    public PenalisedBasis build(DistinctRows data, Consumer<String> warn) {
        checkSize(size);
        if (!KINDS.contains(kind)) {
            throw new IllegalArgumentException(
                    "the basis \"" + kind + "\" is not supported\nThe bases are " + String.join(", ", KINDS));
        }
        if (kind.equals("re")) {
            SmoothBasis.Indicators cells = new SmoothBasis.Indicators(levels);
            checkSize(cells.size());
            return new PenalisedBasis(cells, List.of(Matrix.identity(cells.size())));
        }
        if (Vectors.any(levels, count -> count > 0)) {
            throw new IllegalArgumentException(
                    "a smooth needs numeric covariates\nA factor goes in 'by', or in a random effect with bs = \"re\"");
        }
        if (levels.length > 1 && !kind.startsWith("t"))
            throw new IllegalArgumentException("Basis only handles 1D smooths");
        return switch (kind) {
            case "tp" -> thinPlate(data, warn);
            case "ts" -> thinPlate(data, warn).shrinking(1, false);
            case "cr", "cc" -> cardinal(data, warn);
            case "cs" -> cardinal(data, warn).shrinking(0.1, exchanged);
            default -> even(data, warn);
        };
    }

    /** As a margin of a tensor product, on its own covariates of the data. If it is to be by values, they are evenly spread. */
    public PenalisedBasis margin(
            DistinctRows all, int first, boolean centred, boolean byValues, Consumer<String> warn) {
        DistinctRows data = all.margin(first, levels.length);
        PenalisedBasis built = centred ? build(data, warn).centred(data) : build(data, warn);
        if (!byValues || levels.length > 1 || List.of("cr", "cs", "cc", "re").contains(kind)) return built;
        double[] x = data.sorted().data();
        int k = built.penalties().get(0).rows();
        Svd values = Svd.of(built.basis().at(Matrix.ofColumn(evenly(x[0], x[x.length - 1], k, 0))));
        if (values.d()[k - 1] > 1e-10 * values.d()[0]) return built.combined(values.pseudoInverse(0));
        warn.accept("reparameterization unstable for margin: not done");
        return built;
    }

    private int sizeAtLeast(int least, int usual, Consumer<String> warn) {
        if (size < 0) return Math.max(least, usual);
        if (size < least) warn.accept("basis dimension, k, increased to minimum possible");
        return Math.max(least, size);
    }

    private PenalisedBasis thinPlate(DistinctRows data, Consumer<String> warn) {
        int d = levels.length;
        int order = orders.length > 0 && 2 * orders[0] > d ? orders[0] : (d + 1) / 2 + 1;
        int flat = ThinPlate.unpenalised(d, order);
        int k = sizeAtLeast(flat + 1, flat + (d == 1 ? 8 : d == 2 ? 27 : 100), warn);
        Matrix sites = (knots == null ? data : DistinctRows.of(knots)).sorted();
        if (knots == null && sites.rows() > mostKnots) {
            int[] chosen = Sampling.uniform(new RandomStream(seed), sites.rows(), mostKnots, false);
            Arrays.sort(chosen);
            sites = sites.selectRows(chosen);
        }
        if (sites.rows() < k) {
            throw new IllegalArgumentException(
                    "A term has fewer unique covariate combinations than specified maximum degrees of freedom\nThere are "
                            + sites.rows() + ", and k is " + k);
        }
        PenalisedBasis raw = ThinPlate.of(sites, data.means(data.points()), order, k);
        Matrix x = raw.basis().at(data.points());
        double[] squares = data.means(new Matrix(x.rows(), k, Vectors.map(x.data(), value -> value * value)));
        // Each of R's columns has a mean square of 1.
        PenalisedBasis scaled = raw.combined(Matrix.of(k, k, (i, j) -> i == j ? 1 / Math.sqrt(squares[j]) : 0));
        if (orders.length < 2 || orders[1] != 0) return scaled;
        throw new IllegalArgumentException("a thin plate spline without its null space, m = c(., 0), is not supported");
    }

    private PenalisedBasis cardinal(DistinctRows data, Consumer<String> warn) {
        boolean cyclic = kind.equals("cc");
        int k = sizeAtLeast(cyclic ? 4 : 3, 10, warn);
        double[] sites;
        if (knots == null || (cyclic && knots.rows() == 2)) {
            double[] x = DoubleStream.concat(
                            Arrays.stream(data.points().data()),
                            knots == null ? DoubleStream.empty() : Arrays.stream(knots.data()))
                    .toArray();
            double[] distinct = DistinctRows.of(Matrix.ofColumn(x)).sorted().data();
            if (distinct.length < k) {
                throw new IllegalArgumentException("the covariate has insufficient unique values to support " + k
                        + " knots: reduce k\nIt has " + distinct.length);
            }
            sites = Vectors.of(k, j -> Quantiles.ofSorted(distinct, j / (k - 1.0), 7));
        } else {
            sites = given(knots, k);
        }
        CardinalSpline spline = new CardinalSpline(sites, cyclic);
        return new PenalisedBasis(spline, List.of(spline.penalty()));
    }

    private static double[] given(Matrix knots, int count) {
        double[] sites = DistinctRows.of(knots).sorted().data();
        if (sites.length != count) {
            throw new IllegalArgumentException("there should be " + count + " distinct knots, not " + sites.length);
        }
        return sites;
    }

    private PenalisedBasis even(DistinctRows data, Consumer<String> warn) {
        boolean cyclic = kind.equals("cp");
        int order = 2 + (orders.length > 0 ? orders[0] : 2);
        int differences = orders.length > 0 ? orders[Math.min(1, orders.length - 1)] : 2;
        int k = size < 0 ? Math.max(10, order - 1) : size;
        if (order < 1 || differences < 0 || k < (cyclic ? order - 1 : order)) {
            throw new IllegalArgumentException("basis dimension too small for b-spline order");
        }
        double[] x = data.sorted().data();
        double[] ends = knots == null ? x : DistinctRows.of(knots).sorted().data();
        double low = ends[0];
        double high = ends[ends.length - 1];
        if (low == high) throw new IllegalArgumentException("the covariate of a smooth must vary");
        double[] sites;
        if (knots != null && knots.rows() != 2) {
            sites = given(knots, cyclic ? k + 1 : k + order);
        } else if (cyclic) {
            sites = evenly(low, high, k + 1, 0);
        } else {
            // R's knots are seen to reach a thousandth of the range beyond each end.
            sites = evenly(low - (high - low) / 1000, high + (high - low) / 1000, k - order + 2, order - 1);
        }
        int outer = cyclic ? 0 : order - 1;
        if (x[0] < sites[outer] || x[x.length - 1] > sites[sites.length - 1 - outer]) {
            throw new IllegalArgumentException("knot range does not include data");
        }
        if (x.length < k) warn.accept("basis dimension is larger than number of unique covariates");
        EvenSpline spline = new EvenSpline(sites, order, cyclic);
        return new PenalisedBasis(spline, List.of(spline.penalty(differences)));
    }

    private static double[] evenly(double low, double high, int count, int beyond) {
        return Vectors.of(
                count + 2 * beyond,
                j -> j - beyond == count - 1 ? high : low + (high - low) * (j - beyond) / (count - 1));
    }
}
