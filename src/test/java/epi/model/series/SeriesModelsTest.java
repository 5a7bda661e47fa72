package epi.model.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.smooth.SeasonalLoess;
import org.junit.jupiter.api.Test;

class SeriesModelsTest {
    @Test
    void theLikelihoodOfAFirstOrderAutoregressionHasItsClosedForm() {
        double[] y = {0.3, -1.2, 0.8, 2.0};
        ArimaProcess.Filtered filtered =
                new ArimaProcess(new double[] {0.6}, new double[0], new double[0]).filter(y, 1e6);
        assertThat(filtered.squares())
                .isCloseTo(0.64 * 0.09 + Vectors.sum(3, t -> Math.pow(y[t + 1] - 0.6 * y[t], 2)), within(1e-10));
        assertThat(filtered.logVariances()).isCloseTo(-Math.log(0.64), within(1e-10));
    }

    @Test
    void aRandomWalkIsForecastByItsLastValue() {
        ArimaProcess walk = new ArimaProcess(new double[0], new double[0], new double[] {1});
        ArimaProcess.Filtered filtered = walk.filter(new double[] {3, 5, 4}, 1e6);
        Matrix forecast = walk.forecast(filtered.state(), filtered.spread(), 3);
        assertThat(forecast.column(0)).containsExactly(new double[] {4, 4, 4}, within(1e-6));
        assertThat(forecast.column(1)).containsExactly(new double[] {1, 2, 3}, within(1e-6));
    }

    @Test
    void loessRecoversALineAndAFixedSeason() {
        double[] season = {2, -1, 0.5, -1.5};
        SeasonalLoess.Smoother line = new SeasonalLoess.Smoother(7, 1, 1);
        SeasonalLoess.Parts parts =
                new SeasonalLoess(4, line, line, line).fit(Vectors.of(40, t -> 0.3 * t + season[t % 4]), 2, 0);
        assertThat(parts.seasonal()).containsExactly(Vectors.of(40, t -> season[t % 4]), within(1e-9));
    }
}
