package epi.library.support;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Between R's matrices and those of the linear algebra. */
public final class LabelledMatrices {
    private LabelledMatrices() {}

    /** A vector is one column. */
    public static Matrix of(Value x) {
        if (x.isFrame()) {
            return Matrix.ofColumns(
                    x.asVector().nrow(),
                    Items.map(x.asList().data(), column -> of(column).data()));
        }
        if (!x.isNumeric() && !(x instanceof Lgl)) {
            throw new EpiError("requires numeric matrix or vector arguments\nThis is " + x.describe());
        }
        Vector numbers = x.asVector();
        return x.isMatrix()
                ? new Matrix(numbers.nrow(), numbers.ncol(), numbers.doubles())
                : Matrix.ofColumn(numbers.doubles());
    }

    /** A vector is one row, as a single contrast is written. */
    public static Matrix rows(Value x) {
        return x.isMatrix() ? of(x) : of(x).transpose();
    }

    public static Vector value(Matrix x, String @Nullable [] rowNames, String @Nullable [] columnNames) {
        return Dbl.of(x.data())
                .asMatrix(x.rows(), x.cols(), x.rows() == 0 ? null : rowNames, x.cols() == 0 ? null : columnNames);
    }

    public static Vector value(Matrix x) {
        return value(x, null, null);
    }

    /** A table of columns of equal length. */
    public static Vector table(String @Nullable [] rowNames, String[] columnNames, double[]... columns) {
        return value(Matrix.ofColumns(columns[0].length, Arrays.asList(columns)), rowNames, columnNames);
    }

    /** A square matrix over some of the names, spread over all of them with a filler for the rest. */
    public static Vector spread(Matrix x, int[] kept, String[] names, double filler) {
        return value(Matrix.filled(names.length, names.length, filler).withBlock(kept, x), names, names);
    }

    public static double[] standardErrors(Matrix covariance) {
        return Vectors.of(covariance.rows(), i -> Math.sqrt(covariance.get(i, i)));
    }

    public static double[] standardErrors(Value covariance) {
        return standardErrors(of(covariance));
    }

    public static Matrix correlation(Matrix covariance) {
        double[] sd = standardErrors(covariance);
        return Matrix.of(
                sd.length, sd.length, (i, j) -> i == j && sd[i] > 0 ? 1 : covariance.get(i, j) / (sd[i] * sd[j]));
    }

    /** The names of a vector, or the positions as text if it has none. */
    public static String[] names(Vector x) {
        String[] names = x.names();
        return names != null ? names : Int.range(1, x.length()).strings();
    }
}
