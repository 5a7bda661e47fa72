package epi.io.labelled;

import epi.io.Bytes;
import epi.io.DecodedText;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Vector;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/** Reads SPSS system files (.sav, .zsav), as the PSPP developers' guide describes the format. */
public final class SpssReader {
    /** From 14 October 1582, where SPSS counts from, to 1970. */
    static final double ORIGIN = -12_219_379_200.0;

    private static final int SEGMENT = 255;
    static final Map<Integer, String> FORMATS = Map.ofEntries(
            Map.entry(1, "A"),
            Map.entry(3, "COMMA"),
            Map.entry(4, "DOLLAR"),
            Map.entry(5, "F"),
            Map.entry(16, "N"),
            Map.entry(17, "E"),
            Map.entry(20, "DATE"),
            Map.entry(21, "TIME"),
            Map.entry(22, "DATETIME"),
            Map.entry(23, "ADATE"),
            Map.entry(24, "JDATE"),
            Map.entry(25, "DTIME"),
            Map.entry(31, "PCT"),
            Map.entry(32, "DOT"),
            Map.entry(38, "EDATE"),
            Map.entry(39, "SDATE"),
            Map.entry(41, "YMDHMS"));

    /** A variable as the dictionary has it. Text stays in bytes, since the encoding is given last. */
    private static final class Entry {
        int slot;
        int width;
        int format;
        boolean hasRange;
        byte[] name = {};
        byte[] label = {};
        final List<byte[]> missing = new ArrayList<>();
        final List<byte[]> values = new ArrayList<>();
        final List<byte[]> labels = new ArrayList<>();
    }

    private final byte[] file;
    private final Bytes in;
    private final ByteOrder order;
    private final List<Entry> entries = new ArrayList<>();
    private final Map<Integer, byte[]> extensions = new HashMap<>();
    private Charset charset = StandardCharsets.UTF_8;
    private int slots;

    private SpssReader(byte[] file) {
        this.file = file;
        this.in = new Bytes(file);
        this.order = file.length > 64 && file[64] != 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        in.littleEndian(order == ByteOrder.LITTLE_ENDIAN);
    }

    public static LabelledFile read(byte[] bytes, @Nullable Charset encoding) throws IOException {
        return new SpssReader(bytes).read(encoding);
    }

    private LabelledFile read(@Nullable Charset encoding) throws IOException {
        if (!in.accept("$FL2") && !in.accept("$FL3")) throw new IOException("it is not an SPSS system file (.sav)");
        in.skip(68);
        int compression = in.int32();
        in.skip(4);
        int declared = in.int32();
        double bias = in.float64();
        in.skip(17);
        byte[] label = in.bytes(64);
        in.skip(3);
        for (int type = in.int32(); type != 999; type = in.int32()) record(type);
        in.skip(4);
        if (slots == 0) throw Bytes.damaged("it has no variables");
        charset = encoding != null ? encoding : declaredCharset();
        byte[] rest = compression == 2 ? inflated() : in.bytes(in.remaining());
        byte[] cells = compression == 0 ? rest : expanded(rest, bias);
        int rows = cells.length / 8 / slots;
        if (declared > rows || (declared < 0 && cells.length % (8 * slots) != 0))
            throw Bytes.damaged("it ends after " + rows + " rows");
        return new LabelledFile(
                text(label), columns(ByteBuffer.wrap(cells).order(order), declared < 0 ? rows : declared));
    }

    private void record(int type) throws IOException {
        switch (type) {
            case 2 -> variable();
            case 3 -> valueLabels();
            case 6 -> in.skip(80L * in.int32());
            case 7 -> extensions.put(in.int32(), in.bytes((long) in.int32() * in.int32()));
            default -> throw Bytes.damaged("a record of the unknown type " + type);
        }
    }

    private void variable() throws IOException {
        Entry entry = new Entry();
        entry.slot = slots++;
        entry.width = in.int32();
        boolean labelled = in.int32() == 1;
        int missing = in.int32();
        entry.format = in.int32();
        in.skip(4);
        entry.name = in.bytes(8);
        if (labelled) {
            entry.label = in.bytes(in.int32());
            in.skip(-entry.label.length & 3);
        }
        if (entry.width > SEGMENT || missing < -3 || missing > 3 || missing == -1)
            throw Bytes.damaged("a variable's description is impossible");
        entry.hasRange = missing < 0;
        for (int k = 0; k < Math.abs(missing); k++) entry.missing.add(in.bytes(8));
        if (entry.width >= 0) entries.add(entry);
    }

    private void valueLabels() throws IOException {
        Entry set = new Entry();
        for (int left = in.room(in.int32(), 16); left > 0; left--) {
            set.values.add(in.bytes(8));
            int length = in.uint8();
            set.labels.add(in.bytes(length));
            in.skip(-(length + 1) & 7);
        }
        if (in.int32() != 4) throw Bytes.damaged("value labels belong to no variables");
        for (int left = in.room(in.int32(), 4); left > 0; left--) {
            int slot = in.int32() - 1;
            Entry entry = entries.stream()
                    .filter(one -> one.slot == slot)
                    .findFirst()
                    .orElseThrow(() -> Bytes.damaged("value labels belong to an unknown variable"));
            entry.values.addAll(set.values);
            entry.labels.addAll(set.labels);
        }
    }

    private Charset declaredCharset() throws IOException {
        byte[] numbers = extensions.getOrDefault(3, new byte[0]);
        int page = numbers.length >= 32 ? ByteBuffer.wrap(numbers).order(order).getInt(28) : 0;
        byte[] name = extensions.get(20);
        try {
            return DecodedText.charset(
                    name != null
                            ? new String(name, StandardCharsets.US_ASCII).strip()
                            : page == 65001
                                    ? "UTF-8"
                                    : page >= 1250 && page <= 1258 ? "windows-" + page : "windows-1252");
        } catch (EpiError | IllegalArgumentException unknown) {
            throw new IOException("it names an encoding that is not known; give one as 'encoding'", unknown);
        }
    }

    /** The blocks of a .zsav, end to end. */
    private byte[] inflated() throws IOException {
        in.skip(8);
        long end = in.int64();
        in.skip(8);
        if (end < in.position() || end > file.length) throw Bytes.damaged("its compressed data lie outside it");
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Inflater inflater = new Inflater();
        try {
            byte[] block = new byte[1 << 16];
            for (int left = (int) end - in.position(); left > 0; left = inflater.getRemaining()) {
                inflater.reset();
                inflater.setInput(file, (int) end - left, left);
                while (!inflater.finished()) {
                    int count = inflater.inflate(block);
                    if (count == 0 && !inflater.finished()) throw Bytes.damaged("its compressed data end early");
                    all.write(block, 0, count);
                }
            }
        } catch (DataFormatException e) {
            throw Bytes.damaged("its compressed data cannot be expanded");
        } finally {
            inflater.end();
        }
        return all.toByteArray();
    }

    /** Each byte of a group of eight stands for a small number, or says what the cell holds. */
    private byte[] expanded(byte[] codes, double bias) throws IOException {
        ByteArrayOutputStream cells = new ByteArrayOutputStream();
        ByteBuffer number = ByteBuffer.allocate(8).order(order);
        for (int group = 0, next = 8; group + 8 <= codes.length; group = next, next += 8) {
            for (int k = group; k < group + 8; k++) {
                int code = codes[k] & 0xFF;
                if (code == 252) return cells.toByteArray();
                if (code == 253) {
                    if (next + 8 > codes.length) throw Bytes.damaged("it ends inside a row");
                    cells.write(codes, next, 8);
                    next += 8;
                } else if (code == 254) {
                    cells.writeBytes(" ".repeat(8).getBytes(StandardCharsets.US_ASCII));
                } else if (code > 0) {
                    cells.writeBytes(number.putDouble(0, code == 255 ? -Double.MAX_VALUE : code - bias)
                            .array());
                }
            }
        }
        return cells.toByteArray();
    }

    private String text(byte[] bytes) {
        return new String(bytes, charset).replace('\0', ' ').stripTrailing();
    }

    /** An extension of the form {@code SHORT=value}, with tabs between. */
    private Map<String, String> pairs(int subtype) {
        Map<String, String> pairs = new HashMap<>();
        for (String pair : text(extensions.getOrDefault(subtype, new byte[0])).split("\t", -1)) {
            if (pair.contains("="))
                pairs.put(
                        pair.substring(0, pair.indexOf('=')).strip(),
                        pair.substring(pair.indexOf('=') + 1).strip());
        }
        return pairs;
    }

    private List<LabelledFile.Column> columns(ByteBuffer cells, int rows) throws IOException {
        Map<String, String> longNames = pairs(13);
        Map<String, String> longWidths = pairs(14);
        List<LabelledFile.Column> columns = new ArrayList<>();
        for (int k = 0; k < entries.size(); ) {
            Entry entry = entries.get(k);
            String name = longNames.getOrDefault(text(entry.name), text(entry.name));
            String given = longWidths.getOrDefault(text(entry.name), "");
            int width = given.matches("\\d{1,5}") ? Integer.parseInt(given) : entry.width;
            // A longer string lies in several variables, one for each 252 bytes, though each holds 255.
            int count = width <= SEGMENT ? 1 : (width + 251) / 252;
            if (k + count > entries.size()) throw Bytes.damaged("the long text " + name + " lacks a part");
            List<Entry> parts = entries.subList(k, k + count);
            for (Entry part : parts) {
                if (part.slot + (part.width + 7) / 8 > slots)
                    throw Bytes.damaged("the text " + name + " runs past the end of a row");
            }
            if (width > 8) addCodesOfLongText(entry, name);
            Vector values = width == 0
                    ? Dbl.tabulate(rows, i -> present(cells.getDouble(8 * (i * slots + entry.slot))))
                    : Str.tabulate(rows, i -> text(joined(cells, i, parts)));
            String kind = FORMATS.getOrDefault(entry.format >> 16 & 0xFF, "F");
            String format = width > 0
                    ? "A" + width
                    : kind
                            + (entry.format >> 8 & 0xFF)
                            + (kind.matches(".*(DATE|TIME).*") && (entry.format & 0xFF) == 0
                                    ? ""
                                    : "." + (entry.format & 0xFF));
            LabelledFile.Meaning meaning = width > 0 ? LabelledFile.Meaning.PLAIN : meaningOf(kind);
            columns.add(
                    new LabelledFile.Column(name, text(entry.label), format, meaning, 1, ORIGIN, values, codes(entry)));
            k += count;
        }
        return columns;
    }

    private static LabelledFile.Meaning meaningOf(String format) {
        if (format.equals("DATETIME") || format.equals("YMDHMS")) return LabelledFile.Meaning.MOMENT;
        return format.endsWith("DATE")
                ? LabelledFile.Meaning.DATE
                : format.endsWith("TIME") ? LabelledFile.Meaning.TIME_OF_DAY : LabelledFile.Meaning.PLAIN;
    }

    private static double present(double stored) {
        return stored == -Double.MAX_VALUE ? Na.DOUBLE : stored;
    }

    private byte[] joined(ByteBuffer cells, int row, List<Entry> parts) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (Entry part : parts)
            text.write(cells.array(), cells.arrayOffset() + 8 * (row * slots + part.slot), part.width);
        return text.toByteArray();
    }

    /** Text of more than eight bytes has its labels and missing values in extensions of their own. */
    private void addCodesOfLongText(Entry entry, String name) throws IOException {
        for (int subtype : new int[] {21, 22}) {
            Bytes list = new Bytes(extensions.getOrDefault(subtype, new byte[0]));
            list.littleEndian(order == ByteOrder.LITTLE_ENDIAN);
            while (list.remaining() > 0) {
                Entry owner = text(list.bytes(list.int32())).equalsIgnoreCase(name) ? entry : new Entry();
                int count = subtype == 22 ? list.uint8() : 0;
                int width = list.int32();
                for (int k = 0; k < count; k++) owner.missing.add(list.bytes(width));
                for (int left = subtype == 21 ? list.room(list.int32(), 8) : 0; left > 0; left--) {
                    owner.values.add(list.bytes(list.int32()));
                    owner.labels.add(list.bytes(list.int32()));
                }
            }
        }
    }

    private LabelledFile.Codes codes(Entry entry) {
        int ends = entry.hasRange ? 2 : 0;
        double[] range = decoded(entry, entry.missing.subList(0, ends)).doubles();
        return new LabelledFile.Codes(
                entry.values.isEmpty()
                        ? Null.VALUE
                        : decoded(entry, entry.values).withNames(Items.strings(entry.labels, this::text)),
                decoded(entry, entry.missing.subList(ends, entry.missing.size())),
                // The extremes of a double stand for LOWEST and HIGHEST.
                ends == 0 ? Null.VALUE : Dbl.tabulate(2, k -> Math.abs(range[k]) > 1e308 ? range[k] * 10 : range[k]));
    }

    private Vector decoded(Entry entry, List<byte[]> stored) {
        if (stored.isEmpty()) return Null.VALUE;
        return entry.width > 0
                ? Str.of(Items.map(stored, this::text))
                : Dbl.tabulate(
                        stored.size(),
                        k -> ByteBuffer.wrap(stored.get(k)).order(order).getDouble());
    }
}
