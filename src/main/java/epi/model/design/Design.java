package epi.model.design;

import epi.math.linear.Matrix;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.model.design.Block.Entries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;

/** A design matrix held as blocks of columns, which share the data's arrays: numbers, or a factor's codes with its coding. */
public final class Design {
    /** A joint factor pays for itself when each of its cells stands for this many rows. */
    private static final int ROWS_PER_CELL = 128;

    private static final int MOST_CELLS = 32_768;
    private static final int MOST_CELLS_WHEN_CROSSED = 400;

    private final int rows;
    private final int cols;
    private final List<Block> blocks;

    private Design(int rows, int cols, List<Block> blocks) {
        this.rows = rows;
        this.cols = cols;
        this.blocks = blocks;
    }

    /** One variable of a term. */
    public sealed interface Part {
        int width();

        /** One or more numeric columns. */
        record Numbers(Matrix columns) implements Part {
            @Override
            public int width() {
                return columns.cols();
            }
        }

        /** Codes from 1 (anything less is missing), and a coding matrix with a row for each level. */
        record Factor(int[] codes, Matrix coding) implements Part {
            @Override
            public int width() {
                return coding.cols();
            }
        }
    }

    public static Design of(Matrix x) {
        return ofTerms(x.rows(), List.of(List.of(new Part.Numbers(x))));
    }

    /** Each term is the product of its parts, the first varying fastest; a term with no parts is the intercept. */
    public static Design ofTerms(int rows, List<List<Part>> terms) {
        List<Block> blocks = new ArrayList<>();
        int cols = 0;
        for (List<Part> term : terms) {
            List<Block> product = List.of(Block.numeric(null, 0, 0));
            int width = 1;
            for (Part part : term) {
                product = times(product, width, part, rows);
                width *= part.width();
            }
            int[] position = new int[width];
            for (int j = 0; j < width; j++) position[j] = cols + j;
            for (Block block : product) blocks.add(block.renumbered(position));
            cols += width;
        }
        return new Design(rows, cols, blocks);
    }

    private static List<Block> times(List<Block> blocks, int width, Part part, int rows) {
        List<Block> result = new ArrayList<>();
        if (part instanceof Part.Factor factor) {
            if (blocks.isEmpty()) return result;
            int[] codes = jointCodes(blocks.get(0), factor.codes(), rows);
            for (Block block : blocks) {
                result.add(new Block(codes, block.values(), block.offset(), crossed(block, width, factor.coding())));
            }
        } else if (part instanceof Part.Numbers numbers) {
            double[] data = numbers.columns().data();
            for (int j = 0; j < part.width(); j++) {
                int start = j * rows;
                int[] position = new int[width];
                for (int k = 0; k < width; k++) position[k] = k + j * width;
                for (Block block : blocks) {
                    Entries[] levels = block.renumbered(position).levels();
                    result.add(
                            block.values() == null
                                    ? new Block(block.codes(), data, start, levels)
                                    : new Block(
                                            block.codes(),
                                            Vectors.of(rows, i -> block.value(i) * data[start + i]),
                                            0,
                                            levels));
                }
            }
        }
        return result;
    }

    private static int[] jointCodes(Block block, int[] codes, int rows) {
        if (block.codes() == null && !anyMissing(codes)) return codes;
        int cells = block.levels().length - 1;
        int[] joint = new int[rows];
        for (int i = 0; i < rows; i++) {
            int code = block.code(i);
            joint[i] = code < 1 || codes[i] < 1 ? 0 : code + cells * (codes[i] - 1);
        }
        return joint;
    }

    private static boolean anyMissing(int[] codes) {
        for (int code : codes) if (code < 1) return true;
        return false;
    }

    private static Entries[] crossed(Block block, int width, Matrix coding) {
        int cells = block.levels().length - 1;
        Entries[] levels = new Entries[1 + cells * coding.rows()];
        TreeSet<Integer> used = new TreeSet<>();
        for (Entries entries : block.levels()) for (int column : entries.columns()) used.add(column);
        int[] usedColumns = new int[used.size()];
        for (int k = 0; k < usedColumns.length; k++) usedColumns[k] = Objects.requireNonNull(used.pollFirst());
        levels[0] = product(
                new Entries(usedColumns, Vectors.filled(usedColumns.length, 1)),
                Entries.of(Vectors.filled(coding.cols(), Double.NaN), 0),
                width);
        for (int level = 0; level < coding.rows(); level++) {
            Entries row = Entries.of(coding.row(level), 0);
            for (int cell = 1; cell <= cells; cell++) {
                levels[cell + cells * level] = product(block.levels()[cell], row, width);
            }
        }
        return levels;
    }

    private static Entries product(Entries fast, Entries slow, int width) {
        int count = fast.columns().length;
        int[] columns = new int[count * slow.columns().length];
        double[] weights = new double[columns.length];
        for (int k = 0; k < columns.length; k++) {
            columns[k] = fast.columns()[k % count] + width * slow.columns()[k / count];
            weights[k] = fast.weights()[k % count] * slow.weights()[k / count];
        }
        return new Entries(columns, weights);
    }

    public int rows() {
        return rows;
    }

    public int cols() {
        return cols;
    }

    List<Block> blocks() {
        return blocks;
    }

    /** These columns and then the other's. No data is copied. */
    public Design followedBy(Design other) {
        int[] position = Vectors.map(Vectors.range(other.cols), j -> cols + j);
        List<Block> all = new ArrayList<>(blocks);
        for (Block block : other.blocks) all.add(block.renumbered(position));
        return new Design(rows, cols + other.cols, all);
    }

    /** The design of these columns, which must be distinct. No data is copied. */
    public Design select(int[] columns) {
        int[] position = new int[cols];
        Arrays.fill(position, -1);
        for (int j = 0; j < columns.length; j++) position[columns[j]] = j;
        List<Block> kept = new ArrayList<>();
        for (Block block : blocks) {
            Block moved = block.renumbered(position);
            if (!moved.isEmpty()) kept.add(moved);
        }
        return new Design(rows, columns.length, kept);
    }

    /** The columns that are plain numbers, in order. */
    int[] numericColumns() {
        return blocks.stream()
                .filter(Block::isNumeric)
                .mapToInt(Block::onlyColumn)
                .sorted()
                .toArray();
    }

    /** With other values in one of the {@link #numericColumns}. */
    Design withNumbers(int column, double[] values) {
        return new Design(
                rows,
                cols,
                blocks.stream()
                        .map(block -> block.isNumeric() && block.onlyColumn() == column
                                ? Block.numeric(values, 0, column)
                                : block)
                        .toList());
    }

    /** The same matrix with its factors joined into as few as possible, so that a pass over the rows does less work. */
    public Design compacted() {
        List<Block> factors = new ArrayList<>();
        List<Block> result = new ArrayList<>();
        double allCells = 1;
        for (Block block : blocks) {
            (block.values() == null ? factors : result).add(block);
            if (block.values() == null) allCells *= block.levels().length - 1;
        }
        int limit = Math.min(MOST_CELLS, rows / ROWS_PER_CELL);
        if (allCells > limit) limit = Math.min(limit, MOST_CELLS_WHEN_CROSSED);
        if (factors.size() < 2 || limit < 2) return this;
        List<Block> group = new ArrayList<>();
        long cells = 1;
        for (Block factor : factors) {
            int size = factor.levels().length - 1;
            if (cells > 1 && cells * size > limit) {
                result.add(joined(group));
                group = new ArrayList<>();
                cells = 1;
            }
            group.add(factor);
            cells *= size;
        }
        result.add(joined(group));
        return new Design(rows, cols, result);
    }

    private Block joined(List<Block> factors) {
        if (factors.size() == 1) return factors.get(0);
        Entries[] levels = {Entries.NONE, Entries.NONE};
        int[] strides = new int[factors.size()];
        for (int f = 0; f < strides.length; f++) {
            Entries[] next = factors.get(f).levels();
            int cells = levels.length - 1;
            strides[f] = cells;
            Entries[] both = new Entries[1 + cells * (next.length - 1)];
            both[0] = levels[0].and(next[0]);
            for (int k = 0; k < both.length - 1; k++) both[k + 1] = levels[1 + k % cells].and(next[1 + k / cells]);
            levels = both;
        }
        int[] joint = new int[rows];
        RowBlocks.of(rows).forEach((block, from, to) -> {
            Arrays.fill(joint, from, to, 1);
            for (int f = 0; f < strides.length; f++) {
                int[] codes = factors.get(f).codes();
                if (codes != null) addCodes(joint, codes, strides[f], from, to);
            }
        });
        return new Block(joint, null, 0, levels);
    }

    private static void addCodes(int[] joint, int[] codes, int stride, int from, int to) {
        for (int i = from; i < to; i++) {
            joint[i] = joint[i] == 0 || codes[i] == 0 ? 0 : joint[i] + stride * (codes[i] - 1);
        }
    }

    /** X times fixed coefficients, for any range of rows. */
    public final class Product {
        private final double[][] effects = new double[blocks.size()][];

        private Product(double[] coefficients) {
            for (int b = 0; b < effects.length; b++) effects[b] = blocks.get(b).effects(coefficients);
        }

        /** Writes the rows from..to into the same rows of the result. */
        public void into(double[] result, int from, int to) {
            Arrays.fill(result, from, to, 0);
            for (int b = 0; b < effects.length; b++) blocks.get(b).addEffects(effects[b], result, from, to);
        }
    }

    public Product product(double[] coefficients) {
        return new Product(coefficients);
    }

    public double[] times(double[] coefficients) {
        Product product = product(coefficients);
        double[] result = new double[rows];
        RowBlocks.of(rows).forEachRun((block, from, to) -> product.into(result, from, to));
        return result;
    }

    /** X'v. */
    public double[] cross(double[] v) {
        double[] result = new double[cols];
        for (Block block : blocks) {
            double[] totals = new double[block.levels().length];
            for (int i = 0; i < rows; i++) totals[block.code(i)] += v[i] * block.value(i);
            for (int level = 0; level < totals.length; level++) {
                Entries entries = block.levels()[level];
                for (int k = 0; totals[level] != 0 && k < entries.columns().length; k++) {
                    result[entries.columns()[k]] += totals[level] * entries.weights()[k];
                }
            }
        }
        return result;
    }

    /** X'v within each group of rows, numbered from 0: a row for each group. */
    public Matrix crossByGroup(double[] v, int[] groups, int count) {
        Matrix result = Matrix.zeros(count, cols);
        RowBlocks parts = RowBlocks.atMost(rows, result.data().length > rows ? 1 : 2);
        Matrix second = parts.count() > 1 ? result.copy() : result;
        parts.forEach((part, from, to) -> {
            // A few sums stay in the cache whatever the column; then it pays to keep a run of rows there too.
            int run = result.data().length < 200_000 ? 2048 : to - from;
            for (int start = from; start < to; start += run) {
                for (Block block : blocks) {
                    block.addByGroup(v, groups, part == 0 ? result : second, start, Math.min(to, start + run));
                }
            }
        });
        return parts.count() > 1 ? result.plus(second) : result;
    }

    /** The design with each plain numeric column that lies far from zero moved to it, for models that ignore shifts. */
    public Design shiftedToZero() {
        List<Block> shifted = new ArrayList<>();
        for (Block block : blocks) shifted.add(block.shiftedToZero(rows));
        return new Design(rows, cols, shifted);
    }

    /** X'WX. */
    public Matrix gram(double[] weights) {
        return Matrix.of(cols, cols, Gram.of(this, weights, weights)::get);
    }

    public double[] column(int column) {
        return select(new int[] {column}).toMatrix().data();
    }

    public Matrix toMatrix() {
        Matrix result = Matrix.zeros(rows, cols);
        expand(Vectors.range(rows), result, 0);
        return result;
    }

    /** Writes these rows into a matrix of zeros, from its row {@code first} on. */
    void expand(int[] which, Matrix target, int first) {
        for (Block block : blocks) {
            for (int r = 0; r < which.length; r++) {
                double value = block.value(which[r]);
                // An unknown or infinite number spoils every column of its block, as it would times zero.
                Entries entries =
                        block.levels()[block.codes() == null || Double.isFinite(value) ? block.code(which[r]) : 0];
                for (int k = 0; k < entries.columns().length; k++) {
                    target.set(first + r, entries.columns()[k], value * entries.weights()[k]);
                }
            }
        }
    }

    /** For each row x, the squared length of x'A: its variance, when AA' is the covariance of the coefficients. */
    public double[] squaredLengths(Matrix a) {
        double[][] rowsOfA = new double[cols][];
        Arrays.setAll(rowsOfA, a::row);
        double[] result = new double[rows];
        RowBlocks.of(rows).forEach((part, from, to) -> {
            double[] sum = new double[a.cols()];
            for (int i = from; i < to; i++) result[i] = squaredLength(i, rowsOfA, sum);
        });
        return result;
    }

    private double squaredLength(int row, double[][] rowsOfA, double[] sum) {
        Arrays.fill(sum, 0);
        for (Block block : blocks) {
            Entries entries = block.levels()[block.code(row)];
            for (int k = 0; k < entries.columns().length; k++) {
                double x = block.value(row) * entries.weights()[k];
                double[] term = rowsOfA[entries.columns()[k]];
                for (int j = 0; j < sum.length; j++) sum[j] += x * term[j];
            }
        }
        return Vectors.dot(sum, sum);
    }
}
