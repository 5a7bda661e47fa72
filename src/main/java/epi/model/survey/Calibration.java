package epi.model.survey;

import epi.math.linear.Cholesky;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import java.util.List;

/**
 * Weights that were adjusted to reproduce known totals (Deville and Särndal 1992). What those totals explain of a variable adds nothing
 * to the variance of its total, so variances are those of residuals, over the whole sample even for a domain.
 *
 * @param x the variables whose totals are known, for the whole sample
 * @param before the weights by design
 * @param after the adjusted weights
 * @param rows the rows of the whole sample that are in the domain
 */
public record Calibration(Matrix x, double[] before, double[] after, int[] rows) {
    /** Cells that divide the sample, numbered from 0, with the total that the weights of each should have. */
    public record Margin(int[] cells, double[] totals) {
        double[] sums(double[] weights) {
            return Vectors.sumsBy(cells, totals.length, weights);
        }

        /** Post-stratified weights. */
        public double[] scaled(double[] weights) {
            double[] sums = sums(weights);
            return Vectors.of(cells.length, i -> weights[i] == 0 ? 0 : weights[i] * totals[cells[i]] / sums[cells[i]]);
        }

        public List<double[]> indicators() {
            return Vectors.each(totals.length, k -> Vectors.of(cells.length, i -> cells[i] == k ? 1 : 0));
        }
    }

    /** Weights, and whether the search for them ended as it should. */
    public record Raked(double[] weights, boolean converged) {}

    /** Iterative proportional fitting, until a round changes no cell of the joint table by as much as the tolerance. */
    public static Raked rake(double[] weights, List<Margin> margins, int[] joint, double tolerance, int limit) {
        Margin table = new Margin(joint, new double[Vectors.max(joint, -1) + 1]);
        double[] current = weights;
        for (int round = 0; round < limit; round++) {
            double[] last = table.sums(current);
            for (Margin margin : margins) current = margin.scaled(current);
            if (Vectors.maxAbs(Vectors.along(table.sums(current), last, -1)) < tolerance)
                return new Raked(current, true);
        }
        return new Raked(current, false);
    }

    /** The weights w(1 + x'λ), or w exp(x'λ) if they are to be multiplicative, under which the columns have the given totals. */
    public static double[] weights(Matrix x, double[] weights, double[] totals, boolean multiplicative) {
        double[] lambda = new double[x.cols()];
        for (int round = 0; round < 100; round++) {
            double[] eta = x.times(lambda);
            double[] current =
                    Vectors.of(eta.length, i -> weights[i] * (multiplicative ? Math.exp(eta[i]) : 1 + eta[i]));
            double[] gap = Vectors.along(totals, x.transpose().times(current), -1);
            if (Vectors.all(gap.length, j -> Math.abs(gap[j]) < 1e-10 * (1 + Math.abs(totals[j])))) return current;
            double[] slope = multiplicative ? current : weights;
            Matrix information = x.cross(x.scaleRows(slope));
            lambda = Vectors.along(lambda, Cholesky.of(information).solve(gap), 1);
        }
        throw new ArithmeticException("Calibration failed\nNo weights give these totals");
    }

    /** Weights within limits and with the same sum. What is shared out may pass the limits again, unless this is strict. */
    public static double[] trimmed(double[] weights, double lower, double upper, boolean strict) {
        double[] current = weights.clone();
        boolean[] cut = new boolean[weights.length];
        do {
            double excess = 0;
            int[] outside = Vectors.which(cut.length, i -> current[i] < lower || current[i] > upper);
            if (outside.length == 0) break;
            for (int i : outside) {
                double limit = Math.max(lower, Math.min(upper, current[i]));
                excess += current[i] - limit;
                current[i] = limit;
                cut[i] = true;
            }
            int[] others = Vectors.which(cut.length, i -> !cut[i]);
            if (others.length == 0)
                throw new IllegalArgumentException("no weights within these limits have the same sum");
            for (int i : others) current[i] += excess / others.length;
        } while (strict);
        return current;
    }

    /** Turns the domain's weighted values into the whole sample's weighted residuals. */
    Matrix residuals(Matrix values) {
        double[] root = Vectors.map(before, Math::sqrt);
        Qr qr = Qr.of(x.scaleRows(root));
        Matrix result = Matrix.zeros(x.rows(), values.cols());
        for (int j = 0; j < values.cols(); j++) {
            double[] scaled = new double[x.rows()];
            for (int k = 0; k < rows.length; k++) {
                int i = rows[k];
                if (after[i] != 0) scaled[i] += root[i] * values.get(k, j) / after[i];
            }
            double[] left = qr.residuals(scaled);
            result.setColumn(j, Vectors.of(left.length, i -> root[i] == 0 ? 0 : after[i] * left[i] / root[i]));
        }
        return result;
    }
}
