package epi.model.series;

import epi.math.distribution.Special;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.math.optimise.Minimum;
import epi.math.optimise.Objective;
import epi.math.optimise.VariableMetric;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * A regression with seasonal ARIMA errors. Its coefficients are the AR, MA, seasonal AR and seasonal MA ones, then the slopes.
 * The search is over partial autocorrelations, after Jones (1980), which keeps the process stationary and invertible.
 */
public record ArimaModel(int[] order, int[] seasonal, int period, double[] y, Matrix x, double prior) {
    public record Fit(
            double[] coefficients,
            Matrix covariance,
            double variance,
            double logLikelihood,
            double[] residuals,
            int used,
            boolean converged) {}

    private int[] sizes() {
        return new int[] {order[0], order[2], seasonal[0], seasonal[2]};
    }

    public int armaCount() {
        return Arrays.stream(sizes()).sum();
    }

    private int differenced() {
        return order[1] + period * seasonal[1];
    }

    /** How many observations a conditional sum of squares starts after. */
    public int conditioned() {
        return differenced() + order[0] + period * seasonal[0];
    }

    private double[] block(double[] all, int which) {
        int from = Arrays.stream(sizes(), 0, which).sum();
        return Arrays.copyOfRange(all, from, from + sizes()[which]);
    }

    /** The lag coefficients of (1 + sign a(B)) (1 + sign b(B^step)), with the same sign taken out. */
    private static double[] product(double[] a, double[] b, int step, int sign) {
        double[] result = Arrays.copyOf(a, a.length + step * b.length);
        for (int j = 0; j < b.length; j++) {
            int at = (j + 1) * step - 1;
            result[at] += b[j];
            for (int i = 0; i < a.length; i++) result[at + i + 1] += sign * a[i] * b[j];
        }
        return result;
    }

    public ArimaProcess process(double[] coefficients) {
        double[] past = new double[0];
        for (int k = 0; k < order[1] + seasonal[1]; k++)
            past = product(past, new double[] {1}, k < order[1] ? 1 : period, -1);
        return new ArimaProcess(
                product(block(coefficients, 0), block(coefficients, 2), period, -1),
                product(block(coefficients, 1), block(coefficients, 3), period, 1),
                past);
    }

    public ArimaProcess.Filtered filtered(double[] coefficients, boolean exact) {
        double[] errors =
                Vectors.along(y, x.times(Arrays.copyOfRange(coefficients, armaCount(), coefficients.length)), -1);
        return exact
                ? process(coefficients).filter(errors, prior)
                : process(coefficients).conditional(errors, conditioned());
    }

    /** The slopes by least squares on the differences, and directions in which each step of 1 matters about equally. */
    private record Slopes(double[] start, Matrix directions) {}

    private Slopes slopes() {
        ArimaProcess plain = new ArimaProcess(
                new double[0], new double[0], process(new double[armaCount()]).past());
        double[] changes = plain.conditional(y, differenced()).residuals();
        int[] rows = Vectors.which(y.length, t -> t >= differenced() && !Double.isNaN(changes[t]));
        if (rows.length <= armaCount() + x.cols() || y.length <= conditioned())
            throw new IllegalArgumentException("too few non-missing observations");
        if (x.cols() == 0) return new Slopes(new double[0], Matrix.zeros(0, 0));
        Matrix design = Matrix.byColumns(
                y.length,
                x.cols(),
                j -> plain.conditional(x.column(j), differenced()).residuals());
        Qr qr = Qr.of(design.selectRows(rows));
        if (qr.rank() < x.cols())
            throw new IllegalArgumentException(
                    "the columns of 'xreg' are collinear, with each other, the mean or the differences");
        double[] left = qr.residuals(Vectors.select(changes, rows));
        return new Slopes(
                qr.coefficients(Vectors.select(changes, rows)),
                qr.triangle().invertUpper().scale(Math.sqrt(Vectors.dot(left, left))));
    }

    /** The sine lets a moving average reach the edge of invertibility, where an overdifferenced series has its maximum. */
    private double[] natural(double[] free, Slopes slopes, boolean bounded) {
        DoubleStream.Builder all = DoubleStream.builder();
        for (int which = 0; which < 4; which++) {
            double[] part = block(free, which);
            if (bounded) {
                part = which % 2 == 0
                        ? ArimaProcess.fromPartial(Vectors.map(part, Math::tanh))
                        : Vectors.map(ArimaProcess.fromPartial(Vectors.map(part, Math::sin)), c -> -c);
            }
            Arrays.stream(part).forEach(all);
        }
        Arrays.stream(Vectors.along(
                        slopes.start, slopes.directions.times(Arrays.copyOfRange(free, armaCount(), free.length)), 1))
                .forEach(all);
        return all.build().toArray();
    }

    private Objective objective(Slopes slopes, boolean bounded, boolean exact, double step) {
        int count = armaCount() + x.cols();
        return Objective.differenced(
                free -> filtered(natural(free, slopes, bounded), exact).loss(),
                Vectors.filled(count, step),
                Vectors.filled(count, Double.NEGATIVE_INFINITY),
                Vectors.filled(count, Double.POSITIVE_INFINITY));
    }

    private Minimum search(Slopes slopes, double[] start, boolean bounded, boolean exact) {
        if (start.length == 0) return new Minimum(start, 0, 0, 0, true);
        return VariableMetric.minimise(
                objective(slopes, bounded, exact, 1e-4), start, Double.NEGATIVE_INFINITY, 1e-12, 500);
    }

    /** If warm, the exact likelihood is climbed from the conditional estimates. */
    public Fit fit(boolean exact, boolean warm) {
        Slopes slopes = slopes();
        int arma = armaCount();
        int count = arma + x.cols();
        double[] start = new double[count];
        if (!Double.isFinite(filtered(natural(start, slopes, false), exact).loss()))
            throw new IllegalArgumentException("the series does not vary, or is not finite");
        if (exact && warm) {
            double[] rough = search(slopes, start, true, false).x();
            // A start on the edge has no slope to leave it by.
            start = Vectors.of(count, k -> k < arma ? Math.max(-1.5, Math.min(1.5, rough[k])) : rough[k]);
        }
        Minimum best = search(slopes, start, exact, exact);
        double[] coefficients = natural(best.x(), slopes, exact);
        ArimaProcess.Filtered last = filtered(coefficients, exact);
        int used = Vectors.count(y.length, t -> !Double.isNaN(y[t])) - differenced();
        double[] at = Vectors.of(count, k -> k < arma ? coefficients[k] : best.x()[k]);
        double room = 1
                - Math.max(
                        ArimaProcess.persistence(block(coefficients, 0)),
                        ArimaProcess.persistence(block(coefficients, 2)));
        double step = exact ? Math.min(1e-3, room / 50) : 1e-3;
        Matrix information = new Matrix(
                        count, count, objective(slopes, false, exact, step).hessian(at, Vectors.filled(count, step)))
                .scale(used);
        Matrix back = Matrix.of(
                count,
                count,
                (i, j) -> i >= arma && j >= arma ? slopes.directions.get(i - arma, j - arma) : i == j ? 1 : 0);
        return new Fit(
                coefficients,
                count == 0 ? information : back.times(information.inverse()).times(back.transpose()),
                last.squares() / last.used(),
                -used * (last.loss() + 0.5 + Special.LOG_SQRT_2PI),
                last.residuals(),
                used,
                best.converged());
    }
}
