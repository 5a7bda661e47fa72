package epi.io;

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

/** Writes Stata's format 114, which Stata 10 and later read, or 118, which holds Unicode and longer text. */
public final class StataWriter {
    private static final int MISSING_LONG = 2147483621;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final DataOutputStream out = new DataOutputStream(bytes);
    private final StataFile file;
    private final boolean tagged;
    private final List<Integer> sections = new ArrayList<>(List.of(0));

    private StataWriter(StataFile file) {
        this.file = file;
        this.tagged = file.release() >= 117;
    }

    /** The variables' type codes are not used: each is stored as its values need. */
    public static byte[] write(StataFile file) throws IOException {
        return new StataWriter(file).content();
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
        out.write(Arrays.copyOf(Arrays.copyOf(content, Math.min(content.length, width - 1)), width));
    }

    private int textWidth(StataFile.Variable variable) throws IOException {
        if (!(variable.values() instanceof Str text)) return 0;
        int width = Math.max(
                1,
                Arrays.stream(text.data())
                        .mapToInt(cell -> encoded(cell).length)
                        .max()
                        .orElse(0));
        int most = tagged ? 2045 : 244;
        if (width > most) {
            throw new IOException("the variable '" + variable.name() + "' has text of more than " + most + " bytes");
        }
        return width;
    }

    private byte[] content() throws IOException {
        List<StataFile.Variable> variables = file.variables();
        int rows = variables.isEmpty() ? 0 : variables.get(0).values().length();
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
            for (int j = 0; j < widths.length; j++) cell(variables.get(j).values(), i, widths[j]);
        }
        section("data", "strls");
        section("strls", "value_labels");
        for (Map.Entry<String, Vector> set : file.labelSets().entrySet()) labelSet(set.getKey(), set.getValue());
        section("value_labels", "/stata_dta");
        sections.add(out.size());
        ByteBuffer content = ByteBuffer.wrap(bytes.toByteArray());
        for (int k = 0; tagged && k < sections.size(); k++) content.putLong(map + 8 * k, sections.get(k));
        return content.array();
    }

    private void header(int rows) throws IOException {
        tag("<stata_dta><header><release>118</release><byteorder>MSF</byteorder><K>");
        if (!tagged) out.write(new byte[] {114, 1, 1, 0});
        out.writeShort(file.variables().size());
        tag("</K><N>\0\0\0\0");
        out.writeInt(rows);
        tag("</N><label>");
        if (tagged) {
            out.writeShort(encoded(file.label()).length);
            out.write(encoded(file.label()));
        } else {
            padded(file.label(), 81);
            padded("", 18);
        }
        tag("</label><timestamp>\0</timestamp>");
    }

    private void describeVariables() throws IOException {
        section("variable_types", "varnames");
        for (StataFile.Variable variable : file.variables()) padded(variable.name(), tagged ? 129 : 33);
        section("varnames", "sortlist");
        out.write(new byte[2 * (file.variables().size() + 1)]);
        section("sortlist", "formats");
        for (StataFile.Variable variable : file.variables()) padded(variable.format(), tagged ? 57 : 49);
        section("formats", "value_label_names");
        for (StataFile.Variable variable : file.variables()) padded(variable.labelSet(), tagged ? 129 : 33);
        section("value_label_names", "variable_labels");
        for (StataFile.Variable variable : file.variables()) padded(variable.label(), tagged ? 321 : 81);
        section("variable_labels", "characteristics");
    }

    private void cell(Vector column, int row, int width) throws IOException {
        if (column instanceof Str text) {
            out.write(Arrays.copyOf(encoded(text.get(row)), width));
        } else if (column instanceof Whole whole) {
            out.writeInt(whole.isNa(row) ? MISSING_LONG : whole.get(row));
        } else {
            out.writeDouble(Double.isFinite(column.doubles()[row]) ? column.doubles()[row] : 0x1p1023);
        }
    }

    private void labelSet(String name, Vector labels) throws IOException {
        ByteArrayOutputStream pool = new ByteArrayOutputStream();
        int[] offsets = new int[labels.length()];
        for (int i = 0; i < offsets.length; i++) {
            offsets[i] = pool.size();
            pool.write(encoded(labels.name(i) + "\0"));
        }
        tag("<lbl>");
        out.writeInt(8 + 8 * offsets.length + pool.size());
        padded(name, (tagged ? 129 : 33) + 3);
        out.writeInt(offsets.length);
        out.writeInt(pool.size());
        for (int number : Positions.concat(offsets, labels.ints())) out.writeInt(number);
        pool.writeTo(out);
        tag("</lbl>");
    }
}
