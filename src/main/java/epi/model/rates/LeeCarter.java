package epi.model.rates;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.GlmFit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Log-rates of the form a(age) + the sum of b(age) k(time) over period, cohort or both, with smooth functions. It is fitted by
 * turns, as it is a Poisson model once either every b or every k is held fixed. Each b is 1 at a reference age.
 */
public record LeeCarter(TimeEffect age, List<Product> products) {
    /** One term. The functions of age are zero at its reference, and there are none if b is constant. */
    public record Product(boolean byCohort, TimeEffect time, TimeEffect age) {}

    /**
     * A fit.
     *
     * @param coefficients those of a, of each k, and then of each b
     * @param shortfall about how far the deviance is above its minimum: the score statistic
     */
    public record Result(
            double[] coefficients,
            Matrix covariance,
            GlmFit timeFit,
            GlmFit fit,
            int rounds,
            boolean converged,
            double shortfall) {}

    /** Where the coefficients of a function start: a is 0, the k follow, and then the b. */
    public int start(int function) {
        int m = products.size();
        return IntStream.range(0, function)
                .map(f -> (f == 0 ? age : f <= m ? products.get(f - 1).time : products.get(f - m - 1).age)
                        .at(0)
                        .cols())
                .sum();
    }

    private double[] part(double[] coefficients, int function, Matrix basis) {
        return basis.times(Arrays.copyOfRange(coefficients, start(function), start(function + 1)));
    }

    /** The log-rates, and their derivatives by each coefficient. */
    public record Linearised(double[] values, Matrix slopes) {}

    public Linearised at(double[] coefficients, double[] ages, double[] periods) {
        int n = ages.length;
        Matrix main = age.at(ages);
        double[] values = part(coefficients, 0, main);
        Matrix modifiers = Matrix.zeros(n, 0);
        for (int t = 0; t < products.size(); t++) {
            Product product = products.get(t);
            Matrix time = product.time.at(product.byCohort ? Vectors.along(periods, ages, -1) : periods);
            Matrix byAge = product.age.at(ages);
            double[] k = part(coefficients, 1 + t, time);
            double[] b = part(coefficients, 1 + products.size() + t, byAge);
            for (int i = 0; i < n; i++) values[i] += (1 + b[i]) * k[i];
            main = main.beside(Matrix.of(n, time.cols(), (i, j) -> (1 + b[i]) * time.get(i, j)));
            modifiers = modifiers.beside(byAge.scaleRows(k));
        }
        return new Linearised(values, main.beside(modifiers));
    }

    /** From the main effects, until a round changes neither model's deviance by more than the given share. */
    public Result fit(RateCells cells, double tolerance, int limit) {
        double[] theta = new double[start(1 + 2 * products.size())];
        double timeDeviance = fitTimes(cells, theta).deviance();
        double modifierDeviance = timeDeviance;
        for (int round = 1; ; round++) {
            GlmFit modifiers = fitModifiers(cells, theta);
            GlmFit times = fitTimes(cells, theta);
            boolean converged = Math.abs(timeDeviance - times.deviance()) <= tolerance * times.deviance()
                    && Math.abs(modifierDeviance - modifiers.deviance()) <= tolerance * modifiers.deviance();
            if (converged || round >= limit) {
                Matrix slopes = at(theta, cells.age(), cells.period()).slopes;
                Matrix covariance = Cholesky.dropping(Design.of(slopes).gram(times.mu()), 1e-12)
                        .inverse();
                double[] score = slopes.transpose().times(Vectors.along(cells.events(), times.mu(), -1));
                return new Result(
                        theta, covariance, times, modifiers, round, converged, covariance.quadraticForm(score));
            }
            timeDeviance = times.deviance();
            modifierDeviance = modifiers.deviance();
        }
    }

    /** Updates a and each k, for the present b. */
    private GlmFit fitTimes(RateCells cells, double[] theta) {
        int split = start(1 + products.size());
        GlmFit fit =
                cells.fit(null, at(theta, cells.age(), cells.period()).slopes.selectColumns(Vectors.range(split)));
        System.arraycopy(fit.solution().coefficients(), 0, theta, 0, split);
        return fit;
    }

    /** Updates each b. It is free to change its level too, which then passes to its k. */
    private GlmFit fitModifiers(RateCells cells, double[] theta) {
        int m = products.size();
        int split = start(1 + m);
        Linearised now = at(theta, cells.age(), cells.period());
        Matrix columns = now.slopes.selectColumns(Vectors.range(split, theta.length));
        int[] modified = Vectors.which(m, t -> start(2 + m + t) > start(1 + m + t));
        for (int t : modified) {
            int[] own = Vectors.range(start(1 + t), start(2 + t));
            columns =
                    columns.beside(Matrix.ofColumn(now.slopes.selectColumns(own).times(Vectors.select(theta, own))));
        }
        GlmFit fit = cells.fit(now.values, columns);
        double[] change = fit.solution().coefficients();
        int extra = theta.length - split;
        for (int t : modified) {
            double level = 1 + change[extra++];
            for (int j = start(1 + t); j < start(2 + t); j++) theta[j] *= level;
            for (int j = start(1 + m + t); j < start(2 + m + t); j++) theta[j] += change[j - split] / level;
        }
        return fit;
    }
}
