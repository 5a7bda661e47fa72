package epi.io.labelled;

import epi.io.Bytes;
import epi.io.Compression;
import epi.io.DecodedText;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Int;
import epi.value.Items;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads Stata's .dta formats 102 to 119, from StataCorp's published descriptions. */
public final class StataReader {
    private static final int LONG_STRING = 32768;

    private final Bytes in;
    private final @Nullable Charset charset;
    private int release;
    private boolean little;

    private enum Storage {
        BYTE,
        SHORT,
        LONG,
        FLOAT,
        DOUBLE,
        TEXT,
        LONG_TEXT
    }

    private record Slot(Storage storage, int width) {}

    /** A long string is referred to by the variable and row where it first appears. */
    private record Origin(long variable, long row) {}

    private StataReader(byte[] bytes, @Nullable Charset charset) {
        this.in = new Bytes(bytes);
        this.charset = charset;
    }

    /** Without a character set, text is UTF-8 if it can be, and otherwise Windows-1252. */
    public static StataFile read(byte[] bytes, @Nullable Charset charset) throws IOException {
        return new StataReader(Compression.expand(bytes), charset).file();
    }

    private boolean tagged() {
        return release >= 117;
    }

    private void tag(String text) throws IOException {
        if (tagged()) in.expect(text);
    }

    private void start() throws IOException {
        if (in.accept("<stata_dta><header><release>")) {
            release = Na.toInt(Coercion.parseNumber(text(3)));
            if (release < 117 || release > 119) {
                throw new IOException(
                        "it is in a Stata format that epi does not know; save it in Stata with 'saveold'");
            }
            in.expect("</release><byteorder>");
            little = text(3).equals("LSF");
        } else {
            release = in.uint8();
            int order = in.uint8();
            if (release < 102 || release > 115 || order > 2 || in.uint8() != 1) {
                throw new IOException("it is not a Stata file");
            }
            little = order != 1;
            in.skip(1);
        }
        in.littleEndian(little);
    }

    private StataFile file() throws IOException {
        start();
        tag("</byteorder><K>");
        int count = in.room(release == 119 ? in.int32() : in.uint16(), 20);
        tag("</K><N>");
        long rows = release >= 118 ? in.int64() : release == 102 ? in.uint16() : in.int32();
        tag("</N><label>");
        String label = text(labelLength());
        tag("</label><timestamp>");
        String stamp = text(tagged() ? in.uint8() : release >= 105 ? 18 : 0);
        tag("</timestamp></header><map>");
        in.skip(tagged() ? 14 * 8 : 0);
        tag("</map><variable_types>");
        int[] codes = new int[count];
        for (int j = 0; j < count; j++) codes[j] = tagged() ? in.uint16() : in.uint8();
        tag("</variable_types><varnames>");
        String[] names = texts(count, nameWidth());
        tag("</varnames><sortlist>");
        in.skip((count + 1L) * (release == 119 ? 4 : 2));
        tag("</sortlist><formats>");
        String[] formats = texts(count, formatLength());
        tag("</formats><value_label_names>");
        String[] sets = texts(count, nameWidth());
        tag("</value_label_names><variable_labels>");
        String[] labels = texts(count, release >= 118 ? 321 : release >= 108 ? 81 : 32);
        tag("</variable_labels><characteristics>");
        skipCharacteristics();
        tag("</characteristics><data>");
        Slot[] slots = new Slot[count];
        for (int j = 0; j < count; j++) slots[j] = slot(codes[j]);
        List<Vector> columns = data(slots, rows);
        List<StataFile.Variable> variables = Positions.each(
                count,
                j -> new StataFile.Variable(
                        names[j],
                        codes[j],
                        slots[j].storage.compareTo(Storage.LONG) <= 0,
                        formats[j],
                        sets[j],
                        labels[j],
                        columns.get(j)));
        return new StataFile(release, label, stamp, variables, labelSets());
    }

    private int nameWidth() {
        return release >= 118 ? 129 : release >= 110 ? 33 : 9;
    }

    private String text(long width) throws IOException {
        return textAt(in.bytes(width), 0);
    }

    private String textAt(byte[] bytes, int start) {
        int end = start;
        while (end < bytes.length && bytes[end] != 0) end++;
        byte[] content = Arrays.copyOfRange(bytes, start, end);
        return charset == null ? DecodedText.guess(content) : new String(content, charset);
    }

    private String[] texts(int count, int width) throws IOException {
        String[] texts = new String[in.room(count, width)];
        for (int i = 0; i < count; i++) texts[i] = text(width);
        return texts;
    }

    private void skipCharacteristics() throws IOException {
        while (tagged() && in.accept("<ch>")) {
            in.skip(in.int32());
            in.expect("</ch>");
        }
        for (boolean more = !tagged() && release >= 105; more; ) {
            more = in.uint8() != 0;
            in.skip(release >= 110 ? in.int32() : in.uint16());
        }
    }

    private Slot slot(int code) throws IOException {
        int numeric = tagged() ? 65530 - code : release >= 111 ? code - 251 : "bilfd".indexOf(code);
        if (numeric >= 0 && numeric < 5) return new Slot(Storage.values()[numeric], new int[] {1, 2, 4, 4, 8}[numeric]);
        if (code == LONG_STRING) return new Slot(Storage.LONG_TEXT, 8);
        int width = release >= 111 ? code : code - 127;
        if (width < 1 || width > 2045) throw Bytes.damaged("a variable has the unknown type " + code);
        return new Slot(Storage.TEXT, width);
    }

    private List<Vector> data(Slot[] slots, long claimedRows) throws IOException {
        int rows =
                in.room(claimedRows, Arrays.stream(slots).mapToLong(Slot::width).sum());
        double[][] numbers = new double[slots.length][];
        String[][] texts = new String[slots.length][];
        long[][] references = new long[slots.length][];
        for (int j = 0; j < slots.length; j++) {
            switch (slots[j].storage) {
                case TEXT -> texts[j] = new String[rows];
                case LONG_TEXT -> references[j] = new long[rows];
                default -> numbers[j] = new double[rows];
            }
        }
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < slots.length; j++) {
                switch (slots[j].storage) {
                    case TEXT -> texts[j][i] = text(slots[j].width);
                    case LONG_TEXT -> references[j][i] = in.int64();
                    default -> numbers[j][i] = number(slots[j].storage);
                }
            }
        }
        tag("</data><strls>");
        Map<Origin, String> longTexts = longTexts();
        int bits = variableBits(references, longTexts.keySet());
        tag("</strls><value_labels>");
        return Positions.each(slots.length, j -> switch (slots[j].storage) {
            case TEXT -> Str.of(texts[j]);
            case LONG_TEXT -> Str.tabulate(rows, i -> longTexts.get(origin(references[j][i], bits)));
            default -> Dbl.of(numbers[j]);
        });
    }

    /** The top of each type's range stands for missing values: one before Stata 8, and 27 since. */
    private double number(Storage storage) throws IOException {
        int reserved = release >= 113 ? 27 : 1;
        return switch (storage) {
            case BYTE -> below(in.int8(), Byte.MAX_VALUE + 1.0 - reserved, 1);
            case SHORT -> below(in.int16(), Short.MAX_VALUE + 1.0 - reserved, 1);
            case LONG -> below(in.int32(), Integer.MAX_VALUE + 1.0 - reserved, 1);
            case FLOAT -> below(in.float32(), 0x1p127, 0x1p115);
            default -> below(in.float64(), release <= 105 ? 0x1p333 : 0x1p1023, 0x1p1011);
        };
    }

    private double below(double value, double firstMissing, double spacing) {
        if (value < firstMissing) return value;
        return release >= 113 ? StataFile.missing((long) ((value - firstMissing) / spacing)) : Na.DOUBLE;
    }

    /** How many bits of a reference name the variable. Format 119 prescribes 24, but haven writes 16 there too. */
    private int variableBits(long[][] references, Set<Origin> known) throws IOException {
        for (int bits : release == 119 ? new int[] {24, 16} : new int[] {release == 117 ? 32 : 16}) {
            if (Arrays.stream(references)
                    .filter(Objects::nonNull)
                    .flatMapToLong(Arrays::stream)
                    .allMatch(reference -> known.contains(origin(reference, bits)))) {
                return bits;
            }
        }
        throw Bytes.damaged("a long string is missing");
    }

    private Origin origin(long packed, int bits) {
        return little
                ? new Origin(packed & ((1L << bits) - 1), packed >>> bits)
                : new Origin(packed >>> (64 - bits), packed & (-1L >>> bits));
    }

    private Map<Origin, String> longTexts() throws IOException {
        Map<Origin, String> texts = new HashMap<>(Map.of(new Origin(0, 0), ""));
        while (tagged() && in.accept("GSO")) {
            Origin origin = new Origin(in.int32(), release == 117 ? in.int32() : in.int64());
            in.skip(1);
            texts.put(origin, text(in.int32()));
        }
        return texts;
    }

    private Map<String, Vector> labelSets() throws IOException {
        Map<String, Vector> sets = new LinkedHashMap<>();
        while (tagged() ? in.accept("<lbl>") : in.remaining() > 0) {
            int size = release >= 108 ? in.int32() : in.uint16();
            String name = text(nameWidth());
            in.skip(release >= 108 ? 3 : 1);
            sets.put(name, release >= 108 ? labelSet() : earlyLabelSet(size));
            tag("</lbl>");
        }
        tag("</value_labels>");
        return sets;
    }

    private Vector labelSet() throws IOException {
        int[] offsets = new int[in.room(in.int32(), 8)];
        int[] values = new int[offsets.length];
        int length = in.int32();
        for (int i = 0; i < offsets.length; i++) offsets[i] = in.int32();
        for (int i = 0; i < values.length; i++) values[i] = in.int32();
        byte[] pool = in.bytes(length);
        if (Arrays.stream(offsets).anyMatch(offset -> offset < 0 || offset > length)) {
            throw Bytes.damaged("a value label lies outside its table");
        }
        return Int.of(values).withNames(Items.strings(offsets, offset -> textAt(pool, offset)));
    }

    private Vector earlyLabelSet(int count) throws IOException {
        int[] values = new int[count];
        for (int i = 0; i < count; i++) values[i] = in.int16();
        return Int.of(values).withNames(texts(count, 8));
    }

    private int labelLength() throws IOException {
        if (tagged()) return release >= 118 ? in.uint16() : in.uint8();
        return release >= 108 ? 81 : 32;
    }

    private int formatLength() {
        if (release >= 114) return release >= 118 ? 57 : 49;
        return release >= 105 ? 12 : 7;
    }
}
