package epi.io;

/**
 * Splits and stores the ordinary rows of a delimited file in one pass. A row that needs any judgement is left to
 * {@link Fields}: one of the wrong length, or with a comment, an empty first cell, blanks to strip or a quote inside a cell.
 */
final class PlainRows {
    private final byte[] text;
    private final byte[] kinds;
    private final ColumnBuffer[] buffers;
    private final char separator;
    private final boolean strip;

    /** Rows start before this, and so end with a line feed, which stops every scan. */
    private final int limit;

    PlainRows(byte[] text, int to, Dialect dialect, byte[] kinds, ColumnBuffer[] buffers) {
        this.text = text;
        this.kinds = kinds;
        this.buffers = buffers;
        this.separator = dialect.separator();
        this.strip = dialect.strip();
        boolean unambiguous = separator != Dialect.BLANKS && separator != '\n' && buffers.length > 0;
        for (char part : ("0123456789-" + dialect.decimal()).toCharArray()) unambiguous &= kinds[part] == Fields.PLAIN;
        int end = unambiguous ? to : 0;
        while (end > 0 && text[end - 1] != '\n') end--;
        limit = end;
    }

    /** Stores the row that starts here and gives the position after it, or -1 if the row is not an ordinary one. */
    int read(int from, int row) {
        if (from >= limit || isEmptyStart(from)) return -1;
        int at = from;
        int last = buffers.length - 1;
        for (int j = 0; j <= last; j++) {
            ColumnBuffer buffer = buffers[j];
            int end = buffer.takesNumbers() ? buffer.scanNumber(text, at, limit) : -1;
            int delimiter = j < last ? separator : '\n';
            if (end >= 0 && text[end] == delimiter) {
                buffer.keepScanned(row);
            } else {
                end = cell(buffer, at, row, delimiter);
                if (end < 0) return -1;
            }
            at = end + 1;
        }
        return at;
    }

    private boolean isEmptyStart(int at) {
        int first = kinds[text[at] & 0xFF] == Fields.QUOTE ? at + 1 : at;
        return kinds[text[first] & 0xFF] != Fields.PLAIN || text[first] == ' ';
    }

    /** Stores a cell and gives the position of its delimiter, or -1. */
    private int cell(ColumnBuffer buffer, int start, int row, int delimiter) {
        byte[] bytes = text;
        byte first = bytes[start];
        if (kinds[first & 0xFF] == Fields.QUOTE) {
            int close = start + 1;
            while (bytes[close] != first && bytes[close] != '\n') close++;
            if (bytes[close] != first || bytes[close + 1] != delimiter) return -1;
            buffer.set(row, bytes, start + 1, close);
            return close + 1;
        }
        int end = start;
        while (kinds[bytes[end] & 0xFF] == Fields.PLAIN) end++;
        if (bytes[end] != delimiter || (strip && end > start && (isBlank(first) || isBlank(bytes[end - 1])))) return -1;
        buffer.set(row, bytes, start, end);
        return end;
    }

    private static boolean isBlank(byte value) {
        return value == ' ' || value == '\t';
    }
}
