package epi.model.additive;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.Arrays;

/**
 * The covariates of a term, with each combination held once, so that a basis is evaluated no more often than it must be.
 *
 * @param points the distinct rows, in order of appearance
 * @param codes for each row of the data, its row among the points, from 1
 */
public record DistinctRows(Matrix points, int[] codes) {
    public static DistinctRows of(Matrix x) {
        int n = x.rows();
        int[] codes = new int[n];
        int[] firsts = new int[n];
        int[] table = new int[Integer.highestOneBit(Math.max(1, n)) * 4];
        int shift = Long.numberOfLeadingZeros(table.length - 1);
        int count = 0;
        for (int i = 0; i < n; i++) {
            int slot = (int) (hash(x, i) >>> shift);
            while (table[slot] != 0 && !same(x, i, firsts[table[slot] - 1])) slot = (slot + 1) & (table.length - 1);
            if (table[slot] == 0) {
                firsts[count++] = i;
                table[slot] = count;
            }
            codes[i] = table[slot];
        }
        return new DistinctRows(x.selectRows(Arrays.copyOf(firsts, count)), codes);
    }

    private static long hash(Matrix x, int row) {
        long hash = 0;
        for (int j = 0; j < x.cols(); j++) {
            hash += Double.doubleToLongBits(x.get(row, j) + 0.0);
            // Knuth's multiplier, 2^64 over the golden ratio.
            hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
        }
        return hash;
    }

    private static boolean same(Matrix x, int row, int other) {
        for (int j = 0; j < x.cols(); j++) if (x.get(row, j) != x.get(other, j)) return false;
        return true;
    }

    /** Of some of the covariates. */
    DistinctRows margin(int from, int count) {
        DistinctRows fewer = of(points.selectColumns(Vectors.range(from, from + count)));
        return new DistinctRows(fewer.points, Vectors.map(codes, code -> fewer.codes[code - 1]));
    }

    /** The points, by their first covariate and then the others. */
    Matrix sorted() {
        if (points.cols() == 1) {
            double[] values = points.data().clone();
            Arrays.sort(values);
            return Matrix.ofColumn(values);
        }
        double[][] rows = new double[points.rows()][];
        Arrays.setAll(rows, points::row);
        Arrays.sort(rows, Arrays::compare);
        return Matrix.ofRows(rows);
    }

    /** The mean over the data of each column of a matrix with a row for each point. */
    double[] means(Matrix byPoint) {
        double[] counts = new double[points.rows()];
        for (int code : codes) counts[code - 1]++;
        return byPoint.cross(Matrix.ofColumn(counts)).scale(1.0 / codes.length).data();
    }

    /** A matrix with a row for each point as columns of a design: like a factor, if tables of sums by point are the quicker. */
    public Design.Part spread(Matrix byPoint) {
        long count = points.rows();
        boolean sparse = Vectors.count(byPoint.data().length, k -> byPoint.data()[k] != 0) <= count;
        return count <= 2000 && (sparse || count * count <= 16L * codes.length)
                ? new Design.Part.Factor(codes, byPoint)
                : new Design.Part.Numbers(byPoint.selectRows(Vectors.map(codes, code -> code - 1)));
    }
}
