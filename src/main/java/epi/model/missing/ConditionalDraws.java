package epi.model.missing;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.math.random.RandomStream;
import epi.math.random.Variates;
import epi.model.design.Design;
import epi.model.glm.classes.Multinomial;
import epi.model.glm.classes.ProportionalOdds;
import epi.model.survival.RadixOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One step of imputation by chained equations (van Buuren and Groothuis-Oudshoorn 2011): values of a variable drawn from its regression on
 * others. The parameters are drawn first, so that the imputations carry their uncertainty.
 */
public final class ConditionalDraws {
    private final RandomStream stream;
    private final double[] y;
    private final Matrix known;
    private final Matrix wanted;
    private final int[] kept;

    /**
     * @param predictors complete columns, without an intercept; those that add nothing among the observed rows are left out
     * @param observed the rows that the regression is fitted to
     * @param missing the rows to draw for
     */
    public ConditionalDraws(
            RandomStream stream, List<double[]> predictors, double[] values, int[] observed, int[] missing) {
        this.stream = stream;
        y = Vectors.select(values, observed);
        List<double[]> columns = new ArrayList<>(List.of(Vectors.filled(values.length, 1)));
        for (double[] x : predictors) {
            double[] seen = Vectors.select(x, observed);
            double mean = Vectors.mean(seen);
            double sd = Math.sqrt(Vectors.variance(seen));
            columns.add(Vectors.map(x, value -> sd > 1e-12 * Math.abs(mean) ? (value - mean) / sd : 0));
        }
        Matrix all = Matrix.ofColumns(values.length, columns);
        Matrix fitted = all.selectRows(observed);
        int[] independent = Cholesky.dropping(fitted.cross(fitted), 1e-7).kept();
        kept = Arrays.copyOf(independent, Math.min(independent.length, Math.max(1, y.length - 1)));
        known = fitted.selectColumns(kept);
        wanted = all.select(missing, kept);
    }

    /** Whether the predictor in this position takes part. */
    public boolean uses(int predictor) {
        return Arrays.binarySearch(kept, predictor + 1) >= 0;
    }

    private record Line(double[] fitted, double[] drawn, double sd, double drawnSd) {}

    private double[] about(double[] centre, Matrix information, double scale) {
        return Vectors.along(
                centre,
                Cholesky.of(information).upper().solveUpper(Vectors.of(centre.length, j -> stream.normal())),
                scale);
    }

    private Line line() {
        Matrix gram = known.cross(known);
        double[] beta = Cholesky.of(gram).solve(known.transpose().times(y));
        double[] residuals = Vectors.along(y, known.times(beta), -1);
        double df = Math.max(1, y.length - beta.length);
        double sd = Math.sqrt(Vectors.dot(residuals, residuals) / df);
        double drawnSd = sd / Math.sqrt(Variates.meanSquare(stream, df));
        return new Line(beta, about(beta, gram, drawnSd), sd, drawnSd);
    }

    /** From the normal linear model; if not proper, with its parameters taken as known. */
    public double[] normal(boolean proper) {
        Line line = line();
        return Vectors.map(
                wanted.times(proper ? line.drawn : line.fitted),
                mean -> mean + (proper ? line.drawnSd : line.sd) * stream.normal());
    }

    public double[] predicted() {
        return wanted.times(line().fitted);
    }

    /** Predictive mean matching: the value of one of the observed rows whose predictions are nearest. Rows that tie have equal chances. */
    public double[] matched(int donors) {
        Line line = line();
        double[] means = known.times(line.fitted);
        int[] order = Vectors.order(y.length, i -> means[i]);
        double[] sorted = Vectors.select(means, order);
        return Vectors.map(wanted.times(line.drawn), target -> {
            int above = Vectors.countBelow(sorted, target);
            int below = above - 1;
            int donor = 0;
            for (long left = stream.index(Math.min(donors, sorted.length)); left >= 0; left--) {
                boolean up = below < 0 || (above < sorted.length && sorted[above] - target < target - sorted[below]);
                donor = up ? above++ : below--;
            }
            int first = Vectors.countBelow(sorted, sorted[donor]);
            return y[order[first + (int) stream.index(Vectors.countBelow(sorted, Math.nextUp(sorted[donor])) - first)]];
        });
    }

    /** The value of a random observed row in the same leaf of a tree (Burgette and Reiter 2010). */
    public double[] fromTree(boolean categories) {
        double[] levels = Arrays.stream(y).distinct().toArray();
        Matrix response = categories
                ? Matrix.of(y.length, levels.length, (i, k) -> y[i] == levels[k] ? 1 : 0)
                : Matrix.ofColumn(y);
        DonorTree tree = DonorTree.grown(known, response);
        return Vectors.of(wanted.rows(), i -> {
            int[] donors = tree.donors(wanted.row(i));
            return y[donors[(int) stream.index(donors.length)]];
        });
    }

    /**
     * One of the observed categories, by logistic, multinomial or proportional-odds regression. A few light rows of every category are added
     * about the mean, so that a predictor that separates the categories leaves the estimates finite (White, Daniel and Royston 2010).
     */
    public double[] category(boolean ordered) {
        double[] levels = RadixOrder.distinct(y);
        int k = levels.length;
        if (k == 1) return Vectors.filled(wanted.rows(), levels[0]);
        int n = y.length;
        int p = known.cols();
        int added = 2 * (p - 1) * k;
        Matrix x = Matrix.of(
                n + added,
                p,
                (i, j) -> i < n
                        ? known.get(i, j)
                        : j == 0 ? 1 : (i - n) / (2 * k) + 1 != j ? 0 : (i - n) / k % 2 * 2 - 1);
        int[] classes = Vectors.ints(n + added, i -> i < n ? Arrays.binarySearch(levels, y[i]) : (i - n) % k);
        double[] weights = Vectors.of(n + added, i -> i < n ? 1 : (double) p / added);
        Matrix chances = ordered && k > 2 && p > 1 ? ordinal(x, classes, k, weights) : nominal(x, classes, k, weights);
        return Vectors.of(wanted.rows(), i -> {
            double left = stream.uniform();
            for (int c = 0; c < k - 1; c++) {
                left -= chances.get(i, c);
                if (left < 0) return levels[c];
            }
            return levels[k - 1];
        });
    }

    private Matrix nominal(Matrix x, int[] classes, int k, double[] weights) {
        Design design = Design.of(x);
        Multinomial model = new Multinomial(design, Matrix.of(x.rows(), k, (i, c) -> classes[i] == c ? 1 : 0), weights);
        java.util.function.Function<double[], Derivatives> surface = beta -> {
            Matrix chances = Multinomial.probabilities(design, k, beta);
            Matrix residuals = Matrix.of(
                    x.rows(), k - 1, (i, c) -> weights[i] * ((classes[i] == c + 1 ? 1 : 0) - chances.get(i, c + 1)));
            return new Derivatives(
                    Vectors.sum(x.rows(), i -> weights[i] * Math.log(chances.get(i, classes[i]))),
                    x.cross(residuals).data(),
                    model.information(beta));
        };
        double[] start = new double[x.cols() * (k - 1)];
        Newton.Summit top = new Newton(surface, 1e-7, Derivatives.SINGULAR).maximise(start, surface.apply(start), 50);
        return Multinomial.probabilities(
                Design.of(wanted), k, about(top.x(), top.at().information(), 1));
    }

    private Matrix ordinal(Matrix x, int[] classes, int k, double[] weights) {
        int[] slopes = Vectors.range(1, x.cols());
        ProportionalOdds.Latent latent = ProportionalOdds.Latent.LOGISTIC;
        ProportionalOdds.Fit fit = new ProportionalOdds(
                        Design.of(x.selectColumns(slopes)), classes, k - 1, weights, new double[x.rows()], latent)
                .fit();
        double[] drawn = about(Vectors.concat(fit.coefficients(), fit.cuts()), fit.information(), 1);
        double[] cuts = Arrays.stream(drawn).skip(slopes.length).sorted().toArray();
        double[] eta = wanted.selectColumns(slopes).times(Arrays.copyOf(drawn, slopes.length));
        return Matrix.of(eta.length, k, (i, c) -> latent.probability(cuts, c, eta[i]));
    }
}
