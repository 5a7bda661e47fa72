package epi.model.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.VariableMetric;
import epi.model.design.Design;
import epi.model.glm.classes.Multinomial;
import epi.model.glm.counts.Hurdle;
import epi.model.glm.counts.ZeroInflated;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Multinomial, hurdle and zero-inflated fits against closed forms and against repeated rows. */
class CountAndClassModelsTest {
    private static final double[] COUNTS = {0, 0, 0, 0, 0, 0, 1, 1, 2, 2, 3, 4, 6, 9, 14};

    private static Design constant(int n) {
        return Design.of(Matrix.of(n, 1, (i, j) -> 1));
    }

    private static Glm model(double[] y, double[] weights, Family family) {
        return new Glm(constant(y.length), new Response(y, weights, null), null, family, Control.DEFAULT);
    }

    private static Glm counts(double[] y, double[] weights) {
        return model(y, weights, new Family(StandardErrors.POISSON, StandardLink.LOG));
    }

    private static Glm binary(double[] y, double[] weights, boolean positive) {
        return model(
                Vectors.of(y.length, i -> (y[i] > 0) == positive ? 1 : 0),
                weights,
                new Family(StandardErrors.BINOMIAL, StandardLink.LOGIT));
    }

    @Test
    void multinomialInterceptsAreLogRatiosOfCounts() {
        Multinomial model = new Multinomial(constant(3), Matrix.identity(3), new double[] {10, 20, 5});
        double[] found = model.fit(0, 1e-14, 100, VariableMetric.Observer.NONE).x();
        assertThat(found).containsExactly(new double[] {Math.log(2), Math.log(0.5)}, within(1e-6));
        assertThat(model.information(found).inverse().diagonal())
                .containsExactly(new double[] {1 / 10.0 + 1 / 20.0, 1 / 10.0 + 1 / 5.0}, within(1e-6));
        assertThat(model.distanceFromMaximum(new double[2])).isGreaterThan(1);
    }

    @Test
    void hurdleMatchesTheShareAndTheMeanOfPositiveCounts() {
        double[] ones = Vectors.filled(COUNTS.length, 1);
        double[] found = new Hurdle(counts(COUNTS, ones), binary(COUNTS, ones, true), Double.POSITIVE_INFINITY)
                .fit(1e-14, 100)
                .parameters();
        double mu = Math.exp(found[0]);
        assertThat(mu / -Math.expm1(-mu)).isCloseTo(42 / 9.0, within(1e-6));
        assertThat(found[1]).isCloseTo(Math.log(9 / 6.0), within(1e-6));
    }

    @Test
    void weightsActAsRepeatedRows() {
        double[] weights = Vectors.of(COUNTS.length, i -> 1 + i % 3);
        double[] repeated = IntStream.range(0, COUNTS.length)
                .mapToObj(i -> Vectors.filled((int) weights[i], COUNTS[i]))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        for (boolean hurdle : new boolean[] {true, false}) {
            BiFunction<double[], double[], ZeroInflated.Fit> fit = (y, w) -> hurdle
                    ? new Hurdle(counts(y, w), binary(y, w, true), Double.NaN).fit(1e-14, 500)
                    : new ZeroInflated(counts(y, w), binary(y, w, false), Double.NaN).fit(1e-14, 500);
            ZeroInflated.Fit weighted = fit.apply(COUNTS, weights);
            ZeroInflated.Fit plain = fit.apply(repeated, Vectors.filled(repeated.length, 1));
            assertThat(weighted.parameters()).containsExactly(plain.parameters(), within(1e-4));
            assertThat(weighted.covariance().data())
                    .containsExactly(plain.covariance().data(), within(1e-3));
        }
    }
}
