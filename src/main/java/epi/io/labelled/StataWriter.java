package epi.io.labelled;

import epi.value.Dbl;
import epi.value.Int;
import epi.value.Items;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import epi.value.Whole;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes Stata's formats 113 (Stata 8), 114 (10), 117 (13, with long strings) and 118 (14, with Unicode). What a format
 * cannot hold is refused, never cut or rounded. */
public final class StataWriter {
    private static final int LONG_STRING = 32768;
    private static final int TEXT_ENDING_IN_ZERO = 130;
    private static final int MOST_VARIABLES = 32767;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final DataOutputStream out = new DataOutputStream(bytes);
    private final StataFile file;
    private final boolean tagged;
    private final boolean unicode;
    private final int nameWidth;
    private final int longestPlainText;
    private final List<Integer> sections = new ArrayList<>(List.of(0));

    private StataWriter(StataFile file, int longAbove) {
        this.file = file;
        this.tagged = file.release() >= 117;
        this.unicode = file.release() >= 118;
        this.nameWidth = unicode ? 129 : 33;
        this.longestPlainText = tagged ? Math.min(longAbove, 2045) : 244;
    }

    /** The variables' type codes are not used: each is stored as its values need, and text of more than {@code longAbove} bytes as long strings. */
    public static byte[] write(StataFile file, int longAbove) throws IOException {
        return new StataWriter(file, longAbove).content();
    }

    private void tag(String text) throws IOException {
        if (tagged) out.writeBytes(text);
    }

    /** Ends one section and starts the next, whose place goes in the file's map. */
    private void section(String ending, String starting) throws IOException {
        tag("</" + ending + ">");
        sections.add(out.size());
        tag("<" + starting + ">");
    }

    private static byte[] encoded(@Nullable String text) {
        return Objects.requireNonNullElse(text, "").getBytes(StandardCharsets.UTF_8);
    }

    private void padded(String text, int width) throws IOException {
        byte[] content = encoded(text);
        if (content.length >= width) {
            throw new IOException("the name or label '" + text + "' is longer than " + (width - 1) + " bytes");
        }
        out.write(Arrays.copyOf(content, width));
    }

    private int textWidth(StataFile.Variable variable) throws IOException {
        if (!(variable.values() instanceof Str text)) return 0;
        int width = Math.max(1, Items.most(text.data(), cell -> encoded(cell).length, 0));
        if (width <= longestPlainText) return width;
        if (tagged) return LONG_STRING;
        throw new IOException("the variable '" + variable.name() + "' has text of more than " + longestPlainText
                + " bytes, which needs write_dta() and version 13 or later");
    }

    private byte[] content() throws IOException {
        List<StataFile.Variable> variables = file.variables();
        int rows = variables.isEmpty() ? 0 : variables.get(0).values().length();
        if (variables.size() > MOST_VARIABLES)
            throw new IOException("it has more than " + MOST_VARIABLES + " variables");
        header(rows);
        section("header", "map");
        int map = out.size();
        out.write(new byte[tagged ? 14 * 8 : 0]);
        section("map", "variable_types");
        int[] widths = new int[variables.size()];
        for (int j = 0; j < widths.length; j++) {
            widths[j] = textWidth(variables.get(j));
            boolean whole = variables.get(j).values() instanceof Whole;
            if (tagged) {
                out.writeShort(widths[j] > 0 ? widths[j] : whole ? 65528 : 65526);
            } else {
                out.writeByte(widths[j] > 0 ? widths[j] : whole ? 253 : 255);
            }
        }
        describeVariables();
        out.write(new byte[tagged ? 0 : 5]);
        section("characteristics", "data");
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < widths.length; j++) cell(i, j, widths[j]);
        }
        section("data", "strls");
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < widths.length; j++) if (widths[j] == LONG_STRING) longText(i, j);
        }
        section("strls", "value_labels");
        for (Map.Entry<String, Vector> set : file.labelSets().entrySet()) labelSet(set.getKey(), set.getValue());
        section("value_labels", "/stata_dta");
        sections.add(out.size());
        ByteBuffer content = ByteBuffer.wrap(bytes.toByteArray());
        for (int k = 0; tagged && k < sections.size(); k++) content.putLong(map + 8 * k, sections.get(k));
        return content.array();
    }

    private void header(int rows) throws IOException {
        tag("<stata_dta><header><release>" + file.release() + "</release><byteorder>MSF</byteorder><K>");
        if (!tagged) out.write(new byte[] {(byte) file.release(), 1, 1, 0});
        out.writeShort(file.variables().size());
        tag("</K><N>");
        if (unicode) out.writeInt(0);
        out.writeInt(rows);
        tag("</N><label>");
        if (file.label().codePoints().count() > 80 || (!unicode && encoded(file.label()).length > 80)) {
            throw new IOException("its label is longer than 80 characters");
        }
        if (tagged) {
            if (unicode) out.writeByte(encoded(file.label()).length >> 8);
            out.writeByte(encoded(file.label()).length);
            out.write(encoded(file.label()));
        } else {
            padded(file.label(), 81);
            padded("", 18);
        }
        tag("</label><timestamp>\0</timestamp>");
    }

    private void describeVariables() throws IOException {
        section("variable_types", "varnames");
        for (StataFile.Variable variable : file.variables()) padded(variable.name(), nameWidth);
        section("varnames", "sortlist");
        out.write(new byte[2 * (file.variables().size() + 1)]);
        section("sortlist", "formats");
        for (StataFile.Variable variable : file.variables())
            padded(variable.format(), unicode ? 57 : file.release() >= 114 ? 49 : 12);
        section("formats", "value_label_names");
        for (StataFile.Variable variable : file.variables()) padded(variable.labelSet(), nameWidth);
        section("value_label_names", "variable_labels");
        for (StataFile.Variable variable : file.variables()) padded(variable.label(), unicode ? 321 : 81);
        section("variable_labels", "characteristics");
    }

    private void cell(int row, int column, int width) throws IOException {
        StataFile.Variable variable = file.variables().get(column);
        Vector values = variable.values();
        if (values instanceof Str text && width == LONG_STRING) {
            long reference = ((column + 1L) << (unicode ? 48 : 32)) | (row + 1L);
            out.writeLong(Objects.requireNonNullElse(text.get(row), "").isEmpty() ? 0 : reference);
        } else if (values instanceof Str text) {
            out.write(Arrays.copyOf(encoded(text.get(row)), width));
        } else if (values instanceof Whole whole) {
            out.writeInt(asLong(variable.name(), Na.toDouble(whole.get(row))));
        } else {
            double value = values.doubles()[row];
            if (Math.abs(value) >= 0x1p1023) throw beyond(variable.name(), value, "Stata cannot hold; make it NA");
            out.writeDouble(Double.isNaN(value) ? 0x1p1023 + 0x1p1011 * missingNumber(variable.name(), value) : value);
        }
    }

    /** In Stata's type long, which is also that of every labelled value. */
    private static int asLong(String variable, double value) throws IOException {
        if (Double.isNaN(value)) return StataFile.MISSING_LONG + missingNumber(variable, value);
        if (value != Math.rint(value))
            throw beyond(variable, value, "Stata cannot label: it labels only whole numbers");
        if (value >= StataFile.MISSING_LONG || value < -Integer.MAX_VALUE) {
            throw beyond(variable, value, "is beyond Stata's whole numbers");
        }
        return (int) value;
    }

    private static int missingNumber(String variable, double value) throws IOException {
        char tag = Na.tag(value);
        if (tag == 0) return 0;
        if (tag >= 'a' && tag <= 'z') return tag - 'a' + 1;
        throw new IOException("the variable '" + variable + "' has NA(" + tag + "), and Stata has only .a to .z");
    }

    private static IOException beyond(String variable, double value, String reason) {
        return new IOException(
                "the variable '" + variable + "' has the value " + Dbl.of(value).strings()[0] + ", which " + reason);
    }

    private void longText(int row, int column) throws IOException {
        byte[] content = encoded(file.variables().get(column).values().strings()[row]);
        if (content.length == 0) return;
        out.writeBytes("GSO");
        out.writeInt(column + 1);
        if (unicode) out.writeInt(0);
        out.writeInt(row + 1);
        out.writeByte(TEXT_ENDING_IN_ZERO);
        out.writeInt(content.length + 1);
        out.write(content);
        out.writeByte(0);
    }

    private void labelSet(String name, Vector labels) throws IOException {
        int[] codes = new int[labels.length()];
        for (int i = 0; i < codes.length; i++) codes[i] = asLong(name, labels.doubles()[i]);
        // Stata looks labels up in order of their values.
        int[] order = Ordering.order(Int.of(codes));
        ByteArrayOutputStream pool = new ByteArrayOutputStream();
        int[] offsets = new int[labels.length()];
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = pool.size();
            pool.write(encoded(labels.name(order[i]) + "\0"));
        }
        tag("<lbl>");
        out.writeInt(8 + 8 * offsets.length + pool.size());
        padded(name, nameWidth);
        out.write(new byte[3]);
        out.writeInt(offsets.length);
        out.writeInt(pool.size());
        for (int number : Positions.concat(offsets, Int.of(codes).select(order).ints())) out.writeInt(number);
        pool.writeTo(out);
        tag("</lbl>");
    }
}
