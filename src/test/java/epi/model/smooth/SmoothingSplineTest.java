package epi.model.smooth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import org.junit.jupiter.api.Test;

/** The two limits of a smoothing spline. */
class SmoothingSplineTest {
    private static final double[] X = {0, 0.1, 0.25, 0.4, 0.7, 0.8, 1};
    private static final double[] Y = {1, 3, 2, 5, 4, 7, 6};

    private final SmoothingSpline spline = new SmoothingSpline(X, Y, Vectors.filled(X.length, 1), X);

    @Test
    void interpolatesWithoutPenalty() {
        assertThat(spline.fit(1e-12).fitted()).containsExactly(Y, within(1e-5));
        assertThat(Vectors.sum(spline.fit(1e-12).leverages())).isCloseTo(X.length, within(1e-5));
    }

    @Test
    void isTheLeastSquaresLineUnderAHeavyPenalty() {
        assertThat(spline.fit(1e4).fitted())
                .containsExactly(
                        Qr.of(Matrix.of(X.length, 2, (i, j) -> Math.pow(X[i], j)))
                                .fitted(Y),
                        within(1e-4));
        assertThat(Vectors.sum(spline.fit(1e4).leverages())).isCloseTo(2, within(1e-4));
    }
}
