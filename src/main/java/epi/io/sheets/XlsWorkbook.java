package epi.io.sheets;

import epi.io.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the workbooks of Excel 97 to 2003 (MS-XLS). Formulas are not run: their stored results are read. */
final class XlsWorkbook implements Workbook {
    private static final int FORMULA = 0x06;
    private static final int END = 0x0A;
    private static final int DATE_MODE = 0x22;
    private static final int PASSWORD = 0x2F;
    private static final int CONTINUE = 0x3C;
    private static final int SHEET = 0x85;
    private static final int SHORT_NUMBERS = 0xBD;
    private static final int STYLE = 0xE0;
    private static final int STRING_TABLE = 0xFC;
    private static final int SHARED_TEXT = 0xFD;
    private static final int NUMBER = 0x203;
    private static final int TEXT = 0x204;
    private static final int LOGICAL = 0x205;
    private static final int FORMULA_TEXT = 0x207;
    private static final int SHORT_NUMBER = 0x27E;
    private static final int FORMAT = 0x41E;
    private static final int BEGIN = 0x809;

    private final byte[] stream;
    private final List<String> names = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();
    private final List<String> sharedStrings = new ArrayList<>();
    private final List<Boolean> dateStyles = new ArrayList<>();
    private boolean from1904;

    /** A record, with the places at which its continuations begin. */
    private record Chunk(int type, Bytes data, Set<Integer> breaks) {
        /** Each continuation says anew whether characters take one byte or two. */
        String text(int length) throws IOException {
            int flags = data.uint8();
            long trailer = ((flags & 8) != 0 ? 4L * data.uint16() : 0) + ((flags & 4) != 0 ? data.int32() : 0);
            StringBuilder text = new StringBuilder();
            while (text.length() < length) {
                if (breaks.contains(data.position())) flags = data.uint8();
                text.append((char) ((flags & 1) != 0 ? data.uint16() : data.uint8()));
            }
            data.skip(trailer);
            return text.toString();
        }
    }

    XlsWorkbook(byte[] file) throws IOException {
        byte[] found = CompoundFile.stream(file, "Workbook");
        if (found == null) {
            throw new IOException(
                    "it is protected by a password, older than Excel 97, or no workbook; save it as .xlsx");
        }
        stream = found;
        Map<Integer, String> codes = new HashMap<>();
        for (Chunk chunk : chunks(0)) {
            Bytes data = chunk.data;
            switch (chunk.type) {
                case PASSWORD -> throw new IOException("it is protected by a password");
                case DATE_MODE -> from1904 = data.uint16() == 1;
                case FORMAT -> codes.put(data.uint16(), chunk.text(data.uint16()));
                case STYLE -> {
                    int format = data.int32() >>> 16;
                    dateStyles.add(Workbook.isDateFormat(format, codes.get(format)));
                }
                case SHEET -> {
                    starts.add(data.int32());
                    data.skip(2);
                    names.add(chunk.text(data.uint8()));
                }
                case STRING_TABLE -> {
                    data.skip(8);
                    while (data.remaining() > 0) sharedStrings.add(chunk.text(data.uint16()));
                }
                default -> {}
            }
        }
    }

    /** The records of one part, without those of the charts inside it. */
    private List<Chunk> chunks(int start) throws IOException {
        Bytes in = CompoundFile.at(stream, start);
        List<Chunk> chunks = new ArrayList<>();
        int depth = 0;
        do {
            int type = in.uint16();
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            Set<Integer> breaks = new HashSet<>();
            content.write(in.bytes(in.uint16()));
            while (in.accept((char) CONTINUE + "\0")) {
                breaks.add(content.size());
                content.write(in.bytes(in.uint16()));
            }
            depth += type == BEGIN ? 1 : type == END ? -1 : 0;
            if (depth == 1) chunks.add(new Chunk(type, CompoundFile.at(content.toByteArray(), 0), breaks));
        } while (depth > 0);
        return chunks;
    }

    @Override
    public List<String> sheetNames() {
        return names;
    }

    @Override
    public boolean countsFrom1904() {
        return from1904;
    }

    @Override
    public List<Cell> cells(int sheet) throws IOException {
        List<Cell> cells = new ArrayList<>();
        int row = 0;
        int column = 0;
        for (Chunk chunk : chunks(starts.get(sheet))) {
            switch (chunk.type) {
                case FORMULA, SHORT_NUMBERS, SHARED_TEXT, NUMBER, TEXT, LOGICAL, SHORT_NUMBER -> {
                    row = chunk.data.uint16();
                    column = chunk.data.uint16() & 0xFF;
                    readCells(chunk, row, column, cells);
                }
                case FORMULA_TEXT -> cells.add(Cell.ofText(row, column, chunk.text(chunk.data.uint16())));
                default -> {}
            }
        }
        return cells;
    }

    private void readCells(Chunk chunk, int row, int column, List<Cell> cells) throws IOException {
        Bytes data = chunk.data;
        Kind numeric = numericKind(data.uint16());
        switch (chunk.type) {
            case TEXT -> cells.add(Cell.ofText(row, column, chunk.text(data.uint16())));
            case SHARED_TEXT -> {
                int index = data.int32();
                if (index < 0 || index >= sharedStrings.size()) throw Bytes.damaged("a cell's text is missing");
                cells.add(Cell.ofText(row, column, sharedStrings.get(index)));
            }
            case LOGICAL -> {
                int value = data.uint16();
                cells.add(value <= 1 ? Cell.ofNumber(row, column, Kind.LOGICAL, value) : Cell.ofError(row, column));
            }
            case NUMBER, FORMULA -> {
                long bits = data.int64();
                if (bits >>> 48 != 0xFFFF) {
                    cells.add(Cell.ofNumber(row, column, numeric, Double.longBitsToDouble(bits)));
                } else if ((bits & 0xFF) == 1) {
                    cells.add(Cell.ofNumber(row, column, Kind.LOGICAL, (double) ((bits >> 16) & 1)));
                } else if ((bits & 0xFF) == 2) {
                    cells.add(Cell.ofError(row, column));
                }
            }
            default -> {
                cells.add(Cell.ofNumber(row, column, numeric, shortNumber(data.int32())));
                for (int next = column + 1; data.remaining() >= 6; next++) {
                    cells.add(Cell.ofNumber(row, next, numericKind(data.uint16()), shortNumber(data.int32())));
                }
            }
        }
    }

    private Kind numericKind(int style) {
        return style < dateStyles.size() && dateStyles.get(style) ? Kind.DATE : Kind.NUMBER;
    }

    /** Thirty bits of an integer or of a double, perhaps in hundredths. */
    private static double shortNumber(int packed) {
        double value = (packed & 2) != 0 ? packed >> 2 : Double.longBitsToDouble((long) (packed & ~3) << 32);
        return (packed & 1) != 0 ? value / 100 : value;
    }
}
