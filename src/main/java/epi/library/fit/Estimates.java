package epi.library.fit;

import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Wald;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;

/** The coefficients of a model, with their covariance; NA where aliased. */
public record Estimates(String[] names, double[] values, Matrix covariance) {

    /** The rows of the covariance are matched by name if it has another size than the coefficients. */
    public static Estimates of(Vector coefficients, Value covariance) {
        String[] names = LabelledMatrices.names(coefficients);
        Matrix given = LabelledMatrices.of(covariance);
        if (given.rows() != given.cols()) throw new EpiError("a covariance matrix must be square");
        if (given.rows() == names.length) return new Estimates(names, coefficients.doubles(), given);
        String[] labels = covariance.asVector().dimnames(0);
        int[] at = labels == null ? new int[0] : Groups.match(names, labels);
        if (labels == null || Vectors.any(at.length, j -> at[j] < 0 && !coefficients.isNa(j))) {
            throw new EpiError("the covariance matrix has " + given.rows() + " rows, and the model has " + names.length
                    + " coefficients");
        }
        return new Estimates(
                names,
                coefficients.doubles(),
                Matrix.of(
                        at.length, at.length, (i, j) -> at[i] < 0 || at[j] < 0 ? Na.DOUBLE : given.get(at[i], at[j])));
    }

    public int size() {
        return values.length;
    }

    public double[] standardErrors() {
        return LabelledMatrices.standardErrors(covariance);
    }

    /** The estimates, their standard errors and the ratios, as MASS shows them. */
    public Vector ratioTable() {
        double[] errors = standardErrors();
        return LabelledMatrices.table(
                names,
                new String[] {"Value", "Std. Error", "t value"},
                values,
                errors,
                Vectors.of(size(), j -> values[j] / errors[j]));
    }

    public Vector waldTable(double df) {
        return PValues.waldTable(names, values, standardErrors(), df);
    }

    public Estimates select(int[] positions) {
        return new Estimates(
                Positions.pick(names, positions),
                Vectors.select(values, positions),
                covariance.select(positions, positions));
    }

    public int[] estimable() {
        return Vectors.which(size(), j -> !Double.isNaN(values[j]));
    }

    /** With each aliased coefficient as a known zero. */
    public Estimates aliasedAsZero() {
        return new Estimates(
                names,
                Vectors.of(size(), j -> Double.isNaN(values[j]) ? 0 : values[j]),
                Matrix.of(
                        size(),
                        size(),
                        (i, j) -> Double.isNaN(values[i]) || Double.isNaN(values[j]) ? 0 : covariance.get(i, j)));
    }

    /** The linear combinations in the rows of a matrix. */
    public Estimates combined(Matrix contrasts, String[] labels) {
        return new Estimates(labels, contrasts.times(values), contrasts.sandwich(covariance));
    }

    /** Wald's statistic for the hypothesis that the coefficients have these values. */
    public double wald(double[] hypothesis) {
        double[] difference = Vectors.of(size(), j -> values[j] - hypothesis[j]);
        if (!Vectors.allFinite(difference)) {
            throw new EpiError("the hypothesis involves a coefficient that cannot be estimated (NA)");
        }
        ChiSquare test = Wald.jointly(difference, covariance);
        if (test.df() < size()) {
            throw new EpiError("system is computationally singular\nSome of the hypotheses follow from the others");
        }
        return test.statistic();
    }

    public double wald() {
        return wald(new double[size()]);
    }
}
