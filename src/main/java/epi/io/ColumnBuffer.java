package epi.io;

import epi.value.Dbl;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects one column of a stretch of a text file: as numbers while every cell is one, or else as text. */
final class ColumnBuffer {
    private static final double[] POWERS = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };
    private static final int CACHE = 1 << 10;

    private final List<String> missing;
    private final char decimal;
    /** Numbers that stand for missing values, such as -99, which the quick path must not take. */
    private final double[] codes;

    private final double[] numbers;
    private final String[] texts;
    private final byte[][] cachedBytes;
    private final String[] cachedTexts;
    private final boolean isText;
    private boolean whole = true;
    private boolean anyValue;
    private boolean failed;

    ColumnBuffer(int capacity, boolean isText, List<String> missing, char decimal) {
        this.missing = missing;
        this.decimal = decimal;
        this.isText = isText;
        this.codes = missing.stream()
                .mapToDouble(code -> CellTypes.number(code, decimal))
                .filter(Double::isFinite)
                .toArray();
        this.numbers = new double[isText ? 0 : capacity];
        this.texts = new String[isText ? capacity : 0];
        this.cachedBytes = new byte[isText ? CACHE : 0][];
        this.cachedTexts = new String[cachedBytes.length];
    }

    /** Whether a cell was no number, so that the column must be read again as text. */
    boolean failed() {
        return failed;
    }

    void set(int row, byte[] source, int start, int end) {
        if (isText) texts[row] = text(source, start, end);
        else if (!failed) numbers[row] = number(source, start, end);
    }

    /** Repeated values share one string. */
    private @Nullable String text(byte[] source, int start, int end) {
        int hash = 0;
        for (int i = start; i < end; i++) hash = 31 * hash + source[i];
        int slot = (hash ^ (hash >>> 10)) & (CACHE - 1);
        byte[] known = cachedBytes[slot];
        if (known == null || !isSame(known, source, start, end)) {
            String text = new String(source, start, end - start, StandardCharsets.UTF_8);
            cachedBytes[slot] = Arrays.copyOfRange(source, start, end);
            cachedTexts[slot] = missing.contains(text) ? null : text;
        }
        return cachedTexts[slot];
    }

    /** Quicker than Arrays.equals on a few bytes. */
    private static boolean isSame(byte[] known, byte[] source, int start, int end) {
        if (known.length != end - start) return false;
        int at = 0;
        while (at < known.length && known[at] == source[start + at]) at++;
        return at == known.length;
    }

    /** Up to 15 digits and a power of ten are exact doubles, so their quotient is correctly rounded. */
    private double number(byte[] source, int start, int end) {
        if (start == end) return Na.DOUBLE;
        int first = source[start] == '-' ? start + 1 : start;
        int point = -1;
        long digits = 0;
        for (int i = first; i < end; i++) {
            int digit = source[i] - '0';
            if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
            else if (source[i] == decimal && point < 0) point = i;
            else return unusualNumber(source, start, end);
        }
        int count = end - first - (point < 0 ? 0 : 1);
        if (count == 0 || count >= POWERS.length) return unusualNumber(source, start, end);
        double size = point < 0 ? digits : digits / POWERS[end - point - 1];
        double value = first > start ? -size : size;
        for (double code : codes) {
            if (value == code) return unusualNumber(source, start, end);
        }
        anyValue = true;
        whole &= point < 0 && digits <= Integer.MAX_VALUE;
        return value;
    }

    private double unusualNumber(byte[] source, int start, int end) {
        String cell = new String(source, start, end - start, StandardCharsets.UTF_8);
        if (cell.isBlank() || missing.contains(cell)) return Na.DOUBLE;
        double value = CellTypes.number(cell, decimal);
        failed = Na.is(value);
        anyValue = true;
        whole = whole && CellTypes.fits(cell, Type.INTEGER, decimal);
        return value;
    }

    /** The first {@code sizes[k]} rows of each buffer, end to end. */
    static Vector join(List<ColumnBuffer> parts, int[] sizes) {
        int rows = Arrays.stream(sizes).sum();
        boolean text = parts.get(0).isText;
        boolean whole = !text && parts.stream().allMatch(part -> part.whole);
        String[] texts = new String[text ? rows : 0];
        int[] integers = new int[whole ? rows : 0];
        double[] reals = new double[text || whole ? 0 : rows];
        int at = 0;
        for (int k = 0; k < sizes.length; k++) {
            ColumnBuffer part = parts.get(k);
            if (text) System.arraycopy(part.texts, 0, texts, at, sizes[k]);
            else if (!whole) System.arraycopy(part.numbers, 0, reals, at, sizes[k]);
            else {
                for (int i = 0; i < sizes[k]; i++) integers[at + i] = Na.toInt(part.numbers[i]);
            }
            at += sizes[k];
        }
        if (text) return Str.of(texts);
        if (!whole) return Dbl.of(reals);
        return parts.stream().anyMatch(part -> part.anyValue) ? Int.of(integers) : Lgl.ofCodes(integers);
    }
}
