package epi.model.glm.classes;

import epi.math.linear.Cholesky;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Minimum;
import epi.math.optimise.Objective;
import epi.math.optimise.VariableMetric;
import epi.model.design.Design;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Logistic regression for unordered classes. The coefficients are those of each class after the first in turn, against the first.
 *
 * @param shares of each row that fall in each class
 */
public record Multinomial(Design x, Matrix shares, double[] weights) {
    /** By BFGS, from equal chances. The value is half the deviance. */
    public Minimum fit(double absolute, double relative, int limit, VariableMetric.Observer observer) {
        return VariableMetric.minimise(
                new Objective(this::misfit, this::gradient),
                new double[x.cols() * (shares.cols() - 1)],
                absolute,
                relative,
                limit,
                observer);
    }

    public static Matrix probabilities(Design x, int classes, double[] coefficients) {
        Matrix chances = Matrix.zeros(x.rows(), classes);
        for (int k = 1; k < classes; k++)
            chances.setColumn(k, x.times(Arrays.copyOfRange(coefficients, (k - 1) * x.cols(), k * x.cols())));
        for (int i = 0; i < x.rows(); i++) {
            double[] row = chances.row(i);
            double largest = 0;
            for (double eta : row) largest = Math.max(largest, eta);
            for (int k = 0; k < classes; k++) row[k] = Math.exp(row[k] - largest);
            double total = Vectors.sum(row);
            for (int k = 0; k < classes; k++) chances.set(i, k, row[k] / total);
        }
        return chances;
    }

    private double misfit(double[] coefficients) {
        Interruption.check();
        double[] chances = probabilities(x, shares.cols(), coefficients).data();
        double[] seen = shares.data();
        return -Vectors.sum(
                seen.length,
                at -> seen[at] == 0 || weights[at % x.rows()] == 0
                        ? 0
                        : weights[at % x.rows()] * seen[at] * Math.log(chances[at]));
    }

    private double[] gradient(double[] coefficients) {
        Matrix chances = probabilities(x, shares.cols(), coefficients);
        return IntStream.range(1, shares.cols())
                .mapToObj(k -> x.cross(Vectors.of(x.rows(), i -> weights[i] * (chances.get(i, k) - shares.get(i, k)))))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    public Matrix information(double[] coefficients) {
        Matrix chances = probabilities(x, shares.cols(), coefficients);
        int others = shares.cols() - 1;
        List<Matrix> blocks = Vectors.each(others * others, at -> {
            int k = at / others + 1;
            int l = at % others + 1;
            return k == l
                    ? x.gram(Vectors.of(x.rows(), i -> weights[i] * chances.get(i, k) * (1 - chances.get(i, k))))
                    : x.gram(Vectors.of(x.rows(), i -> weights[i] * chances.get(i, k) * chances.get(i, l)))
                            .scale(-1);
        });
        int p = x.cols();
        return Matrix.of(
                others * p,
                others * p,
                (i, j) -> blocks.get(i / p * others + j / p).get(i % p, j % p));
    }

    /** About how far the maximum is from these coefficients, in standard errors. */
    public double distanceFromMaximum(double[] coefficients) {
        double[] gradient = gradient(coefficients);
        return Math.sqrt(Vectors.dot(
                gradient, Cholesky.dropping(information(coefficients), 1e-12).solve(gradient)));
    }
}
