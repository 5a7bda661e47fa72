package epi.library.amelia;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.value.Assigning;
import epi.value.Dbl;
import epi.value.Groups;
import epi.value.Positions;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** One column of a data set as the imputation model sees it: on a transformed scale, or as indicators of its categories. */
record Variable(Vector values, Kind kind) {
    /** How a column enters the model. */
    enum Kind {
        LEFT_OUT,
        PLAIN,
        LOG,
        SQUARE_ROOT,
        LOGISTIC,
        ORDINAL,
        NOMINAL
    }

    /** A row that has each category. */
    private int[] categories() {
        return Vectors.filter(Groups.of(values).firsts(), i -> !values.isNa(i));
    }

    /** Added before taking logarithms, so that all values are positive. */
    private double shift() {
        double least = Vectors.finiteRange(values.doubles())[0];
        return least > 0 ? 0 : 1 - least;
    }

    DoubleUnaryOperator transformation() {
        double shift = kind == Kind.LOG ? shift() : 0;
        return x -> switch (kind) {
            case LOG -> Math.log(Math.max(0, x + shift));
            case SQUARE_ROOT -> Math.sqrt(x);
            case LOGISTIC -> Math.log(x / (1 - x));
            default -> x;
        };
    }

    List<double[]> columns() {
        if (kind == Kind.LEFT_OUT) return List.of();
        if (kind != Kind.NOMINAL) {
            return List.of(Vectors.map(values.doubles(), transformation()));
        }
        int[] codes = Groups.of(values).codes();
        return Arrays.stream(categories())
                .skip(1)
                .mapToObj(row ->
                        Vectors.of(codes.length, i -> values.isNa(i) ? Double.NaN : codes[i] == codes[row] ? 1 : 0))
                .toList();
    }

    /** The column with its gaps filled from the model's draws, which start at a column of the matrix. */
    Vector filled(Matrix draws, int first, RandomStream random) {
        if (kind == Kind.LEFT_OUT) return values;
        int[] gaps = Positions.where(values.length(), i -> values.isNa(i) && !Double.isNaN(draws.get(i, first)));
        if (gaps.length == 0) return values;
        if (kind == Kind.NOMINAL) {
            int[] categories = categories();
            return Assigning.at(
                    values,
                    gaps,
                    values.select(Vectors.map(
                            gaps, i -> categories[category(draws.row(i), first, categories.length, random)])));
        }
        double shift = shift();
        double[] range = Vectors.finiteRange(values.doubles());
        Dbl drawn = Dbl.of(Arrays.stream(gaps)
                .mapToDouble(i -> draws.get(i, first))
                .map(z -> switch (kind) {
                    case LOG -> Math.exp(z) - shift;
                    case SQUARE_ROOT -> z * z;
                    case LOGISTIC -> 1 / (1 + Math.exp(-z));
                    case ORDINAL ->
                        range[0]
                                + Vectors.count(
                                        (int) (range[1] - range[0]),
                                        trial -> random.uniform() < (z - range[0]) / (range[1] - range[0]));
                    default -> z;
                })
                .toArray());
        return Assigning.at(values, gaps, kind == Kind.ORDINAL ? drawn.as(values.type()) : drawn);
    }

    /** The imputed indicators, cut to between 0 and 1, serve as the chances of the categories. */
    private static int category(double[] row, int first, int count, RandomStream random) {
        double[] chances = Vectors.of(count, k -> k == 0 ? 0 : Math.max(0, Math.min(1, row[first + k - 1])));
        chances[0] = Math.max(0, 1 - Vectors.sum(chances));
        return Sampling.weighted(random, chances, 1, true)[0];
    }
}
