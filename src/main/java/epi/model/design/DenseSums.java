package epi.model.design;

import java.util.Arrays;

/** The weighted cross-products of numeric columns, added up a chunk of rows at a time. */
sealed interface DenseSums {
    int MOST_COLUMNS_IN_LANES = 32;
    int FEWEST_ROWS_IN_LANES = 16_384;

    static DenseSums of(int columns, int rows) {
        return columns <= MOST_COLUMNS_IN_LANES && rows >= FEWEST_ROWS_IN_LANES
                ? new Lanes(columns)
                : new Tiles(columns, rows);
    }

    /** How many rows to take at a time. */
    int chunk();

    /** Where to put the columns of the next chunk. */
    double[][] buffers();

    /** Adds the first rows of the buffers, with these weights. */
    void add(double[] weights, int length);

    /** The sum for a column and one that does not follow it. */
    double get(int column, int earlier);

    /** Sums in registers, three columns by three, which suits any number of columns. */
    final class Tiles implements DenseSums {
        private static final int CHUNK = 512;

        private final int columns;
        /** Padded with columns of zeros to whole tiles. */
        private final int padded;

        private final int chunk;
        private final double[][] plain;
        private final double[][] weighted;
        private final double[] sums;

        Tiles(int columns, int rows) {
            this.columns = columns;
            padded = (columns + 2) / 3 * 3;
            // Few rows do not repay the clearing of large buffers.
            chunk = rows < 8 * CHUNK ? CHUNK / 4 : CHUNK;
            plain = new double[padded][chunk];
            weighted = new double[padded][chunk];
            sums = new double[padded * padded];
        }

        @Override
        public int chunk() {
            return chunk;
        }

        @Override
        public double[][] buffers() {
            return plain;
        }

        @Override
        public void add(double[] weights, int length) {
            for (int j = 0; j < columns; j++) Kernels.multiply(weights, plain[j], weighted[j], length);
            for (int i = 0; i < padded; i += 3) {
                for (int j = 0; j <= i; j += 3) Kernels.addTile(weighted, i, plain, j, length, sums);
            }
        }

        @Override
        public double get(int column, int earlier) {
            return sums[column * padded + earlier];
        }
    }

    /**
     * A sum for each row of a chunk, which the compiler adds with vector instructions, as it will not add to a single sum. Three
     * chunks are taken together to save stores. The sums of many columns would not stay in the cache.
     */
    final class Lanes implements DenseSums {
        /** With its header, such an array fills whole cache lines, so arrays that are made together are aligned alike. */
        private static final int CHUNK = 254;

        private static final int TURNS = 3;

        private final double[][][] plain = new double[TURNS][][];
        private final double[][][] weighted = new double[TURNS][][];
        private final double[][] sums;
        private int turn;

        Lanes(int columns) {
            double[][] all = new double[2 * TURNS * columns + columns * (columns + 1) / 2][CHUNK];
            for (int t = 0; t < TURNS; t++) {
                plain[t] = Arrays.copyOfRange(all, 2 * t * columns, (2 * t + 1) * columns);
                weighted[t] = Arrays.copyOfRange(all, (2 * t + 1) * columns, (2 * t + 2) * columns);
            }
            sums = Arrays.copyOfRange(all, 2 * TURNS * columns, all.length);
        }

        @Override
        public int chunk() {
            return CHUNK;
        }

        @Override
        public double[][] buffers() {
            return plain[turn];
        }

        @Override
        public void add(double[] weights, int length) {
            for (int j = 0; j < plain[turn].length; j++) {
                Kernels.multiply(weights, plain[turn][j], weighted[turn][j], length);
                Arrays.fill(weighted[turn][j], length, CHUNK, 0);
            }
            turn = (turn + 1) % TURNS;
            if (turn == 0) addAll();
        }

        private void addAll() {
            int pair = 0;
            for (int i = 0; i < plain[0].length; i++) {
                for (int j = 0; j <= i; j++) {
                    Kernels.addThreeProducts(
                            weighted[0][i],
                            plain[0][j],
                            weighted[1][i],
                            plain[1][j],
                            weighted[2][i],
                            plain[2][j],
                            sums[pair++]);
                }
            }
        }

        @Override
        public double get(int column, int earlier) {
            while (turn != 0) add(new double[0], 0);
            double total = 0;
            for (double lane : sums[column * (column + 1) / 2 + earlier]) total += lane;
            return total;
        }
    }
}
