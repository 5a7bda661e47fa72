package epi.model.mixed;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Variables about a point: first the triangles of the factors, then as many for the fixed effects as {@code spread} has columns, and then the
 * logarithm of σ if there is one more. The criterion depends on a factor F only through FF', so a variance of zero is an inner point and no
 * variable needs a bound.
 */
final class LocalChart implements MixedModel.Chart {
    private final MixedPoint centre;
    private final Matrix spread;
    private final int rows;
    private final int[] widths;
    private final List<Matrix> steps = new ArrayList<>();
    private final int variances;

    LocalChart(MixedModel model, MixedPoint centre, Matrix spread) {
        this.centre = centre;
        this.spread = spread;
        List<RandomTerm> terms = model.random().terms();
        rows = terms.isEmpty() ? 1 : terms.get(0).groups().length;
        widths = terms.stream().mapToInt(RandomTerm::width).toArray();
        variances = Arrays.stream(widths).map(k -> k * (k + 1) / 2).sum();
        for (int t = 0; t < terms.size(); t++) {
            int levels = terms.get(t).levels();
            Matrix whitening = terms.get(t).whitening();
            Matrix white = whitening.inverse().times(centre.factors().get(t));
            // The standard error of a standard deviation, among groups whose means are known to within 'noise'.
            double noise = levels / model.information();
            double[] errors = Vectors.of(
                    widths[t], a -> Math.sqrt((Vectors.dot(white.row(a), white.row(a)) + noise) / (2 * levels)));
            steps.add(Matrix.of(widths[t], widths[t], (a, b) -> whitening.get(a, b) * errors[b]));
        }
    }

    /** With the fixed effects held. */
    LocalChart(MixedModel model, MixedPoint centre) {
        this(model, centre, Matrix.zeros(centre.beta().length, 0));
    }

    /** Independent effects of the given size on the scale of the predictor. */
    static MixedPoint start(RandomDesign random, double size, double[] beta) {
        return new MixedPoint(
                random.terms().stream()
                        .map(term -> term.whitening().scale(size))
                        .toList(),
                beta,
                1);
    }

    /** Without σ. */
    int size() {
        return variances + spread.cols();
    }

    @Override
    public MixedPoint at(double[] x) {
        List<Matrix> factors = MixedPoint.triangles(widths, x);
        for (int t = 0; t < widths.length; t++)
            factors.set(t, centre.factors().get(t).plus(steps.get(t).times(factors.get(t))));
        return new MixedPoint(
                factors,
                Vectors.along(centre.beta(), spread.times(Arrays.copyOfRange(x, variances, size())), 1),
                x.length > size() ? centre.sigma() * Math.exp(x[size()] / Math.sqrt(2.0 * rows)) : centre.sigma());
    }

    /** The same covariances from factors whose diagonals are not negative, and exactly zero where the search only came near. */
    static MixedPoint tidied(RandomDesign random, MixedPoint found, ToDoubleFunction<MixedPoint> criterion) {
        MixedPoint best = found;
        for (int t = 0; t < found.factors().size(); t++) {
            Matrix factor = found.factors().get(t);
            int k = factor.rows();
            double[] units = Vectors.of(k, random.terms().get(t)::unit);
            Matrix signed = Matrix.of(k, k, (a, b) -> factor.get(b, b) < 0 ? 0 - factor.get(a, b) : factor.get(a, b));
            Matrix snapped =
                    Matrix.of(k, k, (a, b) -> Math.abs(signed.get(a, b)) < 1e-3 * units[a] ? 0 : signed.get(a, b));
            best = best.with(t, signed);
            if (Vectors.any(k, a -> snapped.get(a, a) == 0)
                    && criterion.applyAsDouble(best.with(t, snapped)) < criterion.applyAsDouble(best) + 1e-8) {
                best = best.with(t, snapped);
            }
        }
        return best;
    }
}
