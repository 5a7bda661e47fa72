package epi.model.series;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.BoundedBfgs;
import epi.math.optimise.Brent;
import epi.math.optimise.Objective;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** The filter of Holt (1957) and Winters (1960), from a first level, trend and seasonal figure. */
public record ExponentialSmoother(double[] y, double level, double trend, double[] season, boolean multiplied) {
    /** The fit has a row for each value: its forecast, and the level, trend and season that made it. The last state is in that order too. */
    public record Run(Matrix fit, double[] last, double squares) {}

    public Run run(double[] rates) {
        int period = season.length;
        double a = level;
        double b = trend;
        double[] s = Arrays.copyOf(season, y.length + period);
        Matrix fit = Matrix.zeros(4, y.length);
        double squares = 0;
        for (int t = 0; t < y.length; t++) {
            double forecast = multiplied ? (a + b) * s[t] : a + b + s[t];
            fit.setColumn(t, new double[] {forecast, a, b, s[t]});
            squares += (y[t] - forecast) * (y[t] - forecast);
            double next = rates[0] * (multiplied ? y[t] / s[t] : y[t] - s[t]) + (1 - rates[0]) * (a + b);
            b = rates[1] * (next - a) + (1 - rates[1]) * b;
            a = next;
            s[t + period] = rates[2] * (multiplied ? y[t] / a : y[t] - a) + (1 - rates[2]) * s[t];
        }
        return new Run(
                fit.transpose(),
                DoubleStream.concat(DoubleStream.of(a, b), Arrays.stream(s, y.length, s.length))
                        .toArray(),
                squares);
    }

    /** The three rates, with those that are NaN chosen by least squares. The tolerances are the defaults of optimize and optim. */
    public double[] best(double[] given, double[] start) {
        int[] free = Vectors.which(3, k -> Double.isNaN(given[k]));
        UnaryOperator<double[]> filled =
                values -> Vectors.of(3, k -> Double.isNaN(given[k]) ? values[Arrays.binarySearch(free, k)] : given[k]);
        ToDoubleFunction<double[]> loss = values -> run(filled.apply(values)).squares;
        if (free.length == 0) return given;
        if (free.length == 1)
            return filled.apply(new double[] {
                Brent.minimum(rate -> loss.applyAsDouble(new double[] {rate}), 0, 1, Math.pow(Math.ulp(1.0), 0.25))
            });
        double[] low = new double[free.length];
        double[] high = Vectors.filled(free.length, 1);
        BoundedBfgs search = new BoundedBfgs(
                Objective.differenced(loss, Vectors.filled(free.length, 1e-3), low, high),
                Vectors.select(start, free),
                low,
                high);
        return filled.apply(search.result(search.run(5, 1e7, 0, 100)).x());
    }
}
