package epi.math.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SearchesTest {
    private static final double[] FREE_BELOW = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    private static final double[] FREE_ABOVE = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    private static final Objective ROSENBROCK = Objective.differenced(
            x -> 100 * Math.pow(x[1] - x[0] * x[0], 2) + Math.pow(1 - x[0], 2),
            new double[] {1e-6, 1e-6},
            FREE_BELOW,
            FREE_ABOVE);

    @Test
    void everyMethodFindsTheEndOfRosenbrocksValley() {
        double[] start = {-1.2, 1};
        BoundedBfgs bounded = new BoundedBfgs(ROSENBROCK, start, FREE_BELOW, FREE_ABOVE);
        for (Minimum found : List.of(
                new NelderMead(1, 0.5, 2).minimise(ROSENBROCK, start, -1, 1e-14, 2000),
                VariableMetric.minimise(ROSENBROCK, start, -1, 1e-14, 200),
                bounded.result(bounded.run(5, 1e3, 0, 200)))) {
            assertThat(found.x()).containsExactly(new double[] {1, 1}, within(1e-4));
        }
    }

    @Test
    void aBoundThatCutsTheValleyIsWhereTheSearchEnds() {
        BoundedBfgs search = new BoundedBfgs(ROSENBROCK, new double[] {-1.2, 1}, FREE_BELOW, new double[] {0.5, 9});
        assertThat(search.result(search.run(5, 1e3, 0, 200)).x())
                .containsExactly(new double[] {0.5, 0.25}, within(1e-6));
    }

    @Test
    void integralsOfPowersHoldTheirErrorBoundOrAreRefused() {
        for (double power : new double[] {-2, -1.5, -1, -0.9, -0.5, 0.3, 4}) {
            Quadrature.Integral integral = Quadrature.integrate(
                    x -> Arrays.stream(x).map(t -> Math.pow(t, power)).toArray(), 0, 1, 1e-6, 1e-6, 100);
            assertThat(integral.outcome() == Quadrature.Outcome.CONVERGED)
                    .as("power %s", power)
                    .isEqualTo(power > -1);
            if (power > -1) assertThat(integral.value()).isCloseTo(1 / (power + 1), within(integral.error() + 1e-12));
        }
    }
}
