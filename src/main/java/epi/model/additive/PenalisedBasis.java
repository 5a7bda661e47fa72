package epi.model.additive;

import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** A basis with the quadratic forms in its coefficients that measure roughness. */
public record PenalisedBasis(SmoothBasis basis, List<Matrix> penalties) {
    /** The share of the largest eigenvalue of a penalty below which the others are zeros. */
    private static final double NEGLIGIBLE = 1e-13;

    PenalisedBasis combined(Matrix map) {
        return new PenalisedBasis(
                basis instanceof SmoothBasis.Combined earlier
                        ? new SmoothBasis.Combined(
                                earlier.inner(), earlier.map().times(map))
                        : new SmoothBasis.Combined(basis, map),
                penalties.stream().map(map.transpose()::sandwich).toList());
    }

    /** The functions that sum to zero over the data. */
    public PenalisedBasis centred(DistinctRows data) {
        return orthogonalTo(data.means(basis.at(data.points())));
    }

    /** The functions that are zero at a point. */
    public PenalisedBasis through(double[] point) {
        return orthogonalTo(basis.at(Matrix.ofRows(point)).data());
    }

    private PenalisedBasis orthogonalTo(double[] condition) {
        int k = condition.length;
        return combined(Qr.of(Matrix.ofColumn(condition)).q(k).selectColumns(Vectors.range(1, k)));
    }

    /** What R divides each penalty by, as its field S.scale shows: the penalty's 1-norm over the squared infinity-norm of the basis. */
    public double[] scales(DistinctRows data) {
        double size = largestRowSum(basis.at(data.points()));
        return penalties.stream()
                .mapToDouble(s -> largestRowSum(s) / (size * size))
                .toArray();
    }

    public PenalisedBasis dividedBy(double[] scales) {
        return new PenalisedBasis(
                basis, Vectors.each(scales.length, j -> penalties.get(j).scale(1 / scales[j])));
    }

    private static double largestRowSum(Matrix a) {
        double[] sums = new double[a.rows()];
        for (int j = 0; j < a.cols(); j++) for (int i = 0; i < sums.length; i++) sums[i] += Math.abs(a.get(i, j));
        return Vectors.maxAbs(sums);
    }

    /** With a further penalty on whatever the others leave free, so that the whole term can vanish (Marra and Wood 2011). */
    public PenalisedBasis selectable() {
        if (penalties.isEmpty()) return this;
        Eigen total = total();
        int rank = rank(total);
        if (rank == total.values().length) return this;
        Matrix free = total.vectors().selectColumns(Vectors.range(rank, total.values().length));
        return new PenalisedBasis(
                basis,
                Stream.concat(penalties.stream(), Stream.of(free.times(free.transpose())))
                        .toList());
    }

    /**
     * With the zero eigenvalues of its penalty raised: the first to a tenth of the least other, and each later one to a share of that.
     *
     * @param exchanged whether two straight lines take each other's place
     */
    PenalisedBasis shrinking(double share, boolean exchanged) {
        Eigen total = total();
        int rank = rank(total);
        double[] values = total.values().clone();
        for (int j = rank; j < values.length; j++) values[j] = values[j - 1] * (j == rank ? 0.1 : share);
        Matrix vectors = total.vectors().copy();
        if (values.length - rank == 2) {
            // Any rotation of the null space would do. R's has a vector that starts with zero, in either place.
            double angle = Math.atan2(vectors.get(0, rank + 1), vectors.get(0, rank)) + (exchanged ? Math.PI / 2 : 0);
            for (int i = 0; i < values.length; i++) {
                double a = vectors.get(i, rank);
                double b = vectors.get(i, rank + 1);
                vectors.set(i, rank, b * Math.cos(angle) - a * Math.sin(angle));
                vectors.set(i, rank + 1, a * Math.cos(angle) + b * Math.sin(angle));
            }
        }
        return new PenalisedBasis(basis, List.of(new Eigen(values, vectors).apply(value -> value)));
    }

    Eigen total() {
        return Eigen.ofSymmetric(penalties.stream().reduce(Matrix::plus).orElseThrow());
    }

    static int rank(Eigen penalty) {
        double[] values = penalty.values();
        return Vectors.count(values.length, j -> values[j] > NEGLIGIBLE * values[0]);
    }

    /**
     * The tensor product of margins with one penalty each (Wood 2006), which has a penalty for each margin that is not fixed.
     * Each is divided by its largest eigenvalue, as R's are seen to be.
     */
    public static PenalisedBasis tensor(List<PenalisedBasis> margins, IntPredicate fixed) {
        int[] sizes = margins.stream()
                .mapToInt(margin -> margin.penalties.get(0).rows())
                .toArray();
        int all = Arrays.stream(sizes).reduce(1, Math::multiplyExact);
        SmoothRecipe.checkSize(all);
        List<Matrix> penalties = new ArrayList<>();
        int faster = all;
        for (int m = 0; m < sizes.length; m++) {
            int size = sizes[m];
            faster /= size;
            if (fixed.test(m)) continue;
            int stride = faster;
            Matrix own = margins.get(m)
                    .penalties
                    .get(0)
                    .scale(1 / margins.get(m).total().values()[0]);
            penalties.add(Matrix.of(all, all, (i, j) -> {
                int a = i / stride % size;
                int b = j / stride % size;
                return i - a * stride == j - b * stride ? own.get(a, b) : 0;
            }));
        }
        return new PenalisedBasis(
                new SmoothBasis.Tensor(
                        margins.stream().map(PenalisedBasis::basis).toList()),
                penalties);
    }
}
