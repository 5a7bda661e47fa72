package epi.io;

import epi.value.Dbl;
import epi.value.Int;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Collects one column of a text file as integers, numbers or text. Several buffers can share the column's array, each
 * filling the rows of its own stretch of the file.
 */
final class ColumnBuffer {
    private static final double[] POWERS = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };

    private final Type type;
    private final List<String> missing;
    private final char decimal;
    /** Numbers that stand for missing values, such as -99, which the quick path must not take. */
    private final double[] codes;

    private final int[] integers;
    private final double[] numbers;
    private final String[] texts;
    private final TextPool pool;
    private final String[] missingTexts;
    private boolean whole = true;
    private boolean failed;
    private boolean apostrophes;
    private double scanned;
    private boolean scannedWhole;

    ColumnBuffer(Type type, int rows, List<String> missing, char decimal) {
        this(
                type,
                missing,
                decimal,
                new int[type == Type.INTEGER ? rows : 0],
                new double[type == Type.DOUBLE ? rows : 0],
                new String[type == Type.CHARACTER ? rows : 0],
                new TextPool(type == Type.CHARACTER ? rows : 0));
    }

    private ColumnBuffer(
            Type type,
            List<String> missing,
            char decimal,
            int[] integers,
            double[] numbers,
            String[] texts,
            TextPool pool) {
        this.type = type;
        this.missing = missing;
        this.decimal = decimal;
        this.codes = missing.stream()
                .mapToDouble(code -> CellTypes.number(code, decimal))
                .filter(Double::isFinite)
                .toArray();
        this.integers = integers;
        this.numbers = numbers;
        this.texts = texts;
        this.pool = pool;
        this.missingTexts = missing.toArray(new String[0]);
    }

    int size() {
        return integers.length + numbers.length + texts.length;
    }

    /** A buffer on the same array, for another thread. */
    ColumnBuffer share() {
        return new ColumnBuffer(type, missing, decimal, integers, numbers, texts, pool);
    }

    /** The type that the cells so far call for. If it is wider than the buffer's, the column must be read again. */
    Type needed() {
        return failed ? Type.CHARACTER : whole ? type : Type.DOUBLE;
    }

    void set(int row, byte[] source, int start, int end) {
        if (type == Type.CHARACTER) {
            texts[row] = text(source, start, end);
        } else if (start < end && scanNumber(source, start, end) == end) {
            keepScanned(row);
        } else if (!failed && type == Type.DOUBLE) {
            numbers[row] = unusualNumber(source, start, end);
        } else if (!failed) {
            integers[row] = Na.toInt(unusualNumber(source, start, end));
        }
    }

    private @Nullable String text(byte[] source, int start, int end) {
        if (start < end && source[start] == '\'') apostrophes = true;
        String known = pool.ascii(source, start, end);
        String text = known != null ? known : new String(source, start, end - start, StandardCharsets.UTF_8);
        for (String code : missingTexts) {
            if (code != null && code.length() == text.length() && code.equals(text)) return null;
        }
        return text;
    }

    boolean hasApostrophes() {
        return apostrophes;
    }

    boolean takesNumbers() {
        return type != Type.CHARACTER;
    }

    /**
     * Reads digits with a sign and a decimal mark, for {@link #keepScanned}, and gives their end; or -1 if they need more care.
     * Up to 15 digits and a power of ten are exact doubles, so their quotient is correctly rounded.
     */
    int scanNumber(byte[] source, int start, int limit) {
        int first = source[start] == '-' ? start + 1 : start;
        int point = -1;
        long digits = 0;
        int at = first;
        for (; at < limit; at++) {
            int digit = source[at] - '0';
            if ((char) digit <= 9) {
                digits = 10 * digits + digit;
            } else if (source[at] == decimal && point < 0) {
                point = at;
            } else {
                break;
            }
        }
        int count = at - first - (point < 0 ? 0 : 1);
        if (count == 0 || count >= POWERS.length) return -1;
        double size = point < 0 ? digits : digits / POWERS[at - point - 1];
        scanned = first > start ? -size : size;
        scannedWhole = point < 0 && digits <= Integer.MAX_VALUE;
        return codes.length > 0 && isCode(scanned) ? -1 : at;
    }

    private boolean isCode(double value) {
        for (double code : codes) {
            if (value == code) return true;
        }
        return false;
    }

    void keepScanned(int row) {
        if (!scannedWhole) whole = false;
        if (type == Type.DOUBLE) {
            numbers[row] = scanned;
        } else {
            integers[row] = (int) scanned;
        }
    }

    private double unusualNumber(byte[] source, int start, int end) {
        if (start == end) return Na.DOUBLE;
        String cell = new String(source, start, end - start, StandardCharsets.UTF_8);
        if (cell.isBlank() || missing.contains(cell)) return Na.DOUBLE;
        double value = CellTypes.number(cell, decimal);
        failed = Na.is(value);
        whole = whole && CellTypes.fits(cell, Type.INTEGER, decimal);
        return value;
    }

    /** The column at these rows, or whole if they are null. One with nothing but NA is logical. */
    Vector column(int @Nullable [] rows) {
        Vector all = type == Type.CHARACTER ? Str.of(texts) : type == Type.DOUBLE ? Dbl.of(numbers) : Int.of(integers);
        Vector column = rows == null ? all : all.select(rows);
        return column instanceof Int values
                        && IntStream.range(0, values.length()).allMatch(values::isNa)
                ? column.as(Type.LOGICAL)
                : column;
    }
}
