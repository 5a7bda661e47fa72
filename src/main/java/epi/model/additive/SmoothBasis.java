package epi.model.additive;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/** Functions of one or more covariates, of which a smooth term is a combination. */
public sealed interface SmoothBasis
        permits CardinalSpline,
                EvenSpline,
                ThinPlate,
                SmoothBasis.Indicators,
                SmoothBasis.Tensor,
                SmoothBasis.Combined {
    /** The number of covariates. */
    int dimension();

    /** The functions at each row of finite covariates. */
    Matrix at(Matrix points);

    /**
     * A column for each cell of some factors, times any numeric covariates: a random effect.
     *
     * @param levels for each covariate, its number of levels, or 0 if it is numeric
     */
    record Indicators(int[] levels) implements SmoothBasis {
        @Override
        public int dimension() {
            return levels.length;
        }

        int size() {
            return Arrays.stream(levels).reduce(1, (cells, count) -> Math.multiplyExact(cells, Math.max(1, count)));
        }

        @Override
        public Matrix at(Matrix points) {
            Matrix result = Matrix.zeros(points.rows(), size());
            for (int i = 0; i < points.rows(); i++) {
                int cell = 0;
                double value = 1;
                for (int v = levels.length - 1; v >= 0; v--) {
                    if (levels[v] == 0) value *= points.get(i, v);
                    else cell = cell * levels[v] + (int) points.get(i, v) - 1;
                }
                result.set(i, cell, value);
            }
            return result;
        }
    }

    /** All products of one function from each margin, the last varying fastest. */
    record Tensor(List<SmoothBasis> margins) implements SmoothBasis {
        @Override
        public int dimension() {
            return margins.stream().mapToInt(SmoothBasis::dimension).sum();
        }

        @Override
        public Matrix at(Matrix points) {
            Matrix product = Matrix.filled(points.rows(), 1, 1);
            int used = 0;
            for (SmoothBasis margin : margins) {
                Matrix slow = product;
                Matrix fast = margin.at(points.selectColumns(Vectors.range(used, used + margin.dimension())));
                product = Matrix.of(
                        points.rows(),
                        slow.cols() * fast.cols(),
                        (i, j) -> slow.get(i, j / fast.cols()) * fast.get(i, j % fast.cols()));
                used += margin.dimension();
            }
            return product;
        }
    }

    /** The combinations of another basis that are the columns of a matrix. */
    record Combined(SmoothBasis inner, Matrix map) implements SmoothBasis {
        @Override
        public int dimension() {
            return inner.dimension();
        }

        @Override
        public Matrix at(Matrix points) {
            return inner.at(points).times(map);
        }
    }
}
