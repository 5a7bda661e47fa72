package epi.io.labelled;

import epi.value.EpiError;
import epi.value.Items;
import epi.value.Str;
import epi.value.Vector;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes uncompressed SPSS system files in UTF-8, as the PSPP developers' guide describes the format. */
public final class SpssWriter {
    private static final int WIDEST = 255;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteBuffer number = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);

    private SpssWriter() {}

    /** Dates and times are given in seconds since 1970, or since midnight. */
    public static byte[] write(LabelledFile file) {
        SpssWriter writer = new SpssWriter();
        writer.whole(file.label(), file.columns());
        return writer.out.toByteArray();
    }

    private void whole(String label, List<LabelledFile.Column> columns) {
        int[] widths = Items.ints(columns, SpssWriter::width);
        int rows = columns.get(0).values().length();
        text("$FL2@(#) SPSS DATA FILE epi", 64);
        integers(2, Arrays.stream(widths).map(SpssWriter::slots).sum(), 0, 0, rows);
        number(100);
        text("01 Jan 7000:00:00", 17);
        text(label, 64);
        out.writeBytes(new byte[3]);
        for (int j = 0; j < widths.length; j++) variable(columns.get(j), "V" + (j + 1), widths[j]);
        for (int j = 0, slot = 1; j < widths.length; slot += slots(widths[j++])) valueLabels(columns.get(j), slot);
        integers(7, 3, 4, 8, 1, 0, 0, -1, 1, 1, 2, 65001);
        extension(
                13,
                Items.joined(
                        widths.length, j -> "V" + (j + 1) + "=" + columns.get(j).name(), "\t"));
        extension(20, "UTF-8");
        integers(999, 0);
        double[][] numbers = columns.stream()
                .map(column -> column.values() instanceof Str
                        ? new double[0]
                        : column.values().doubles())
                .toArray(double[][]::new);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < widths.length; j++) {
                LabelledFile.Column column = columns.get(j);
                if (column.values() instanceof Str cells)
                    text(Objects.requireNonNullElse(cells.data()[i], ""), 8 * slots(widths[j]));
                else if (Double.isNaN(numbers[j][i])) number(-Double.MAX_VALUE);
                else number(numbers[j][i] - (isDated(column) ? SpssReader.ORIGIN : 0));
            }
        }
    }

    private static boolean isDated(LabelledFile.Column column) {
        return column.meaning() == LabelledFile.Meaning.DATE || column.meaning() == LabelledFile.Meaning.MOMENT;
    }

    /** In bytes, and 0 for numbers. */
    private static int width(LabelledFile.Column column) {
        if (!(column.values() instanceof Str cells)) return 0;
        LabelledFile.Codes codes = column.codes();
        int width = Stream.<Vector>of(cells, codes.labels(), codes.missing())
                .flatMap(part -> Stream.of(part.strings()))
                .filter(Objects::nonNull)
                .mapToInt(cell -> bytes(cell).length)
                .reduce(1, Math::max);
        int limit = codes.labels().isNull() && codes.missing().isNull() ? WIDEST : 8;
        if (width > limit)
            throw new EpiError("the column " + column.name() + " has text of " + width
                    + " bytes, and epi writes at most " + limit + (limit == WIDEST ? "" : " where values are labelled")
                    + "\nwrite_dta() has no such limit");
        return width;
    }

    private static int slots(int width) {
        return Math.max(1, (width + 7) / 8);
    }

    private static int format(LabelledFile.Column column, int width) {
        if (width > 0) return 1 << 16 | width << 8;
        Matcher given = Pattern.compile("([A-Z]+)(\\d{1,2})(?:\\.(\\d{1,2}))?").matcher(column.format());
        int kind = !given.matches()
                ? 0
                : SpssReader.FORMATS.entrySet().stream()
                        .filter(entry -> entry.getValue().equals(given.group(1)) && entry.getKey() != 1)
                        .mapToInt(Map.Entry::getKey)
                        .findFirst()
                        .orElse(0);
        if (kind == 0)
            throw new EpiError("the column " + column.name() + " has the unknown format " + column.format()
                    + "\nzap_formats() removes it");
        return kind << 16
                | Integer.parseInt(given.group(2)) << 8
                | Integer.parseInt(Objects.requireNonNullElse(given.group(3), "0"));
    }

    private void variable(LabelledFile.Column column, String shortName, int width) {
        Vector missing = column.codes().missing();
        Vector range = column.codes().missingRange();
        if (missing.length() + range.length() > 3)
            throw new EpiError("the column " + column.name()
                    + " declares too many missing values\nSPSS allows three, or a range and one");
        int format = format(column, width);
        byte[] label = bytes(column.label());
        integers(
                2,
                width,
                label.length > 0 ? 1 : 0,
                range.isNull() ? missing.length() : -2 - missing.length(),
                format,
                format);
        text(shortName, 8);
        if (label.length > 0) {
            integers(label.length);
            text(column.label(), (label.length + 3) & ~3);
        }
        for (double end : range.doubles()) number(Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, end)));
        for (int k = 0; k < missing.length(); k++) cell(missing, k);
        for (int k = 1; k < slots(width); k++) {
            integers(2, -1, 0, 0, 0, 0);
            text("", 8);
        }
    }

    private void valueLabels(LabelledFile.Column column, int slot) {
        Vector labels = column.codes().labels();
        if (labels.length() == 0) return;
        integers(3, labels.length());
        for (int k = 0; k < labels.length(); k++) {
            int length = bytes(labels.name(k)).length;
            if (length > 120)
                throw new EpiError(
                        "a label of the column " + column.name() + " is longer than the 120 bytes that SPSS allows");
            cell(labels, k);
            out.write(length);
            text(labels.name(k), ((length + 8) & ~7) - 1);
        }
        integers(4, 1, slot);
    }

    private void cell(Vector values, int k) {
        if (values instanceof Str cells) text(cells.text(k), 8);
        else number(values.doubles()[k]);
    }

    private void extension(int subtype, String content) {
        integers(7, subtype, 1, bytes(content).length);
        out.writeBytes(bytes(content));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** Padded with blanks, or cut after a whole character. */
    private void text(String text, int size) {
        byte[] padded = new byte[size];
        Arrays.fill(padded, (byte) ' ');
        byte[] all = bytes(text);
        int end = Math.min(size, all.length);
        while (end < all.length && (all[end] & 0xC0) == 0x80) end--;
        System.arraycopy(all, 0, padded, 0, end);
        out.writeBytes(padded);
    }

    private void integers(int... values) {
        for (int value : values) out.write(number.putInt(0, value).array(), 0, 4);
    }

    private void number(double value) {
        out.writeBytes(number.putDouble(0, value).array());
    }
}
