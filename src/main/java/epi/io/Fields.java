package epi.io;

import epi.value.Positions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Splits UTF-8 text into records and fields. A field is a range of {@link #source}, valid until the next record. */
public final class Fields {
    static final byte PLAIN = 0;
    static final byte END = 1;
    static final byte QUOTE = 2;

    private final byte[] text;
    private final Dialect dialect;
    private final byte[] kinds = new byte[256];
    private int at;
    private int recordStart;
    private int count;
    private int[] starts = new int[16];
    private int[] ends = new int[16];
    private boolean[] quoted = new boolean[16];
    /** The content of fields that differs from their text in the file. */
    private byte[][] rewritten = new byte[16][];

    private int strayQuote = -1;

    public Fields(byte[] text, int from, Dialect dialect) {
        this.text = text;
        this.at = from;
        this.dialect = dialect;
        for (int i = 0; i < dialect.quotes().length(); i++) {
            kinds[dialect.quotes().charAt(i)] = QUOTE;
        }
        kinds['\n'] = END;
        if (dialect.comment() != Dialect.NO_COMMENT) kinds[dialect.comment()] = END;
        if (dialect.separator() != Dialect.BLANKS) {
            kinds[dialect.separator()] = END;
        } else {
            kinds[' '] = kinds['\t'] = END;
        }
    }

    /** The position after so many lines. */
    public static int afterLines(byte[] text, int from, int lines) {
        int at = from;
        for (int left = lines; left > 0 && at < text.length; at++) {
            if (text[at] == '\n') left--;
        }
        return at;
    }

    /** The line, counted from 1, of a position. */
    public static int lineAt(byte[] text, int position) {
        return 1 + ByteSearch.count(text, 0, position, '\n');
    }

    public int position() {
        return at;
    }

    void moveTo(int position) {
        at = position;
    }

    /** By byte, whether it is {@link #PLAIN}, ends a field or is a quote. */
    byte[] kinds() {
        return kinds;
    }

    public int recordStart() {
        return recordStart;
    }

    public int line() {
        return lineAt(text, recordStart);
    }

    public int count() {
        return count;
    }

    /** The position of the first quote that was kept as text because nothing closed it, or -1. */
    int strayQuote() {
        return strayQuote;
    }

    byte[] source(int field) {
        return rewritten[field] == null ? text : rewritten[field];
    }

    int start(int field) {
        return starts[field];
    }

    int end(int field) {
        return ends[field];
    }

    public String get(int field) {
        return new String(source(field), starts[field], ends[field] - starts[field], StandardCharsets.UTF_8);
    }

    public List<String> all() {
        return Positions.each(count, this::get);
    }

    /** The number of fields up to the last that has anything in it. */
    public int filled() {
        int last = count;
        while (last > 0 && isEmpty(last - 1)) last--;
        return last;
    }

    boolean isEmpty(int field) {
        byte[] source = source(field);
        int position = starts[field];
        while (position < ends[field] && source[position] == ' ') position++;
        return position == ends[field];
    }

    public boolean next() throws IOException {
        return next(text.length);
    }

    /** Moves to the next record that starts before the limit. */
    public boolean next(int limit) throws IOException {
        while (at < limit) {
            recordStart = at;
            count = 0;
            if (dialect.separator() == Dialect.BLANKS) {
                splitOnBlanks();
            } else {
                splitOnSeparator();
            }
            while (at < text.length && text[at] != '\n') at++;
            if (at < text.length) at++;
            boolean blank = count == 0 || (count == 1 && starts[0] == ends[0] && !quoted[0]);
            if (!blank || !dialect.skipBlankLines()) return true;
        }
        return false;
    }

    private boolean isBlank(int position) {
        return position < text.length
                && (text[position] == ' ' || text[position] == '\t')
                && text[position] != dialect.separator();
    }

    private int kind(int position) {
        return position < text.length ? kinds[text[position] & 0xFF] : END;
    }

    private void splitOnBlanks() throws IOException {
        while (true) {
            while (isBlank(at)) at++;
            if (kind(at) == END) return;
            int start = at;
            if (kind(at) == QUOTE) {
                ByteArrayOutputStream content = new ByteArrayOutputStream();
                readQuoted(content);
                addRewritten(content.toByteArray());
            } else {
                while (kind(at) != END) at++;
                add(start, at, false);
            }
        }
    }

    private void splitOnSeparator() throws IOException {
        byte[] bytes = text;
        while (true) {
            if (dialect.strip()) {
                while (isBlank(at)) at++;
            }
            int start = at;
            int end = start;
            while (end < bytes.length && kinds[bytes[end] & 0xFF] == PLAIN) end++;
            at = end;
            if (kind(end) == QUOTE) {
                quotedField(start);
            } else {
                while (dialect.strip() && end > start && isBlank(end - 1)) end--;
                add(start, end, false);
            }
            if (at == bytes.length || bytes[at] != dialect.separator() || bytes[at] == '\n') return;
            at++;
        }
    }

    private void quotedField(int start) throws IOException {
        if (at == start) {
            int close = at + 1;
            while (close < text.length && text[close] != text[start] && text[close] != '\n') close++;
            if (close < text.length && text[close] == text[start] && kind(close + 1) == END) {
                add(start + 1, close, true);
                at = close + 1;
                return;
            }
        }
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        int kept = 0;
        boolean opening = true;
        for (at = start; kind(at) != END; ) {
            if (kind(at) == QUOTE && (opening || closesWithinField(at))) {
                readQuoted(content);
                kept = content.size();
                opening = false;
                continue;
            }
            if (kind(at) == QUOTE && strayQuote < 0) strayQuote = at;
            if (!isBlank(at) || !dialect.strip()) kept = content.size() + 1;
            opening &= isBlank(at);
            content.write(text[at++]);
        }
        addRewritten(Arrays.copyOf(content.toByteArray(), kept));
    }

    /** A quote in the middle of a field, as in O'Neil or 5", must not run on into the following fields. */
    private boolean closesWithinField(int open) {
        int position = open + 1;
        while (kind(position) != END && text[position] != text[open]) position++;
        return kind(position) == QUOTE;
    }

    private void readQuoted(ByteArrayOutputStream content) throws IOException {
        int open = at++;
        byte quote = text[open];
        boolean blanks = dialect.separator() == Dialect.BLANKS;
        boolean severalLines = false;
        while (true) {
            if (at == text.length) throw unclosed(open);
            byte next = text[at++];
            boolean quoteFollows = at < text.length && text[at] == quote;
            if (quoteFollows && next == (blanks ? (byte) '\\' : quote)) {
                if (!dialect.undouble()) content.write(next);
                next = text[at++];
            } else if (next == quote) {
                break;
            }
            severalLines |= next == '\n';
            content.write(next);
        }
        int after = at;
        while (!blanks && isBlank(after)) after++;
        // What looked like its end is then the opening quote of a later row.
        if (severalLines && kind(after) != END) throw unclosed(open);
    }

    private IOException unclosed(int open) {
        return new IOException("the quote " + (char) text[open] + " on line " + lineAt(text, open)
                + " is not closed; close it, or pass quote = \"\" to read quotes as text");
    }

    private void addRewritten(byte[] content) {
        add(0, content.length, true);
        rewritten[count - 1] = content;
    }

    private void add(int start, int end, boolean inQuotes) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
            quoted = Arrays.copyOf(quoted, 2 * count);
            rewritten = Arrays.copyOf(rewritten, 2 * count);
        }
        starts[count] = start;
        ends[count] = end;
        quoted[count] = inQuotes;
        // Most fields skip this store, and with it the collector's bookkeeping.
        if (rewritten[count] != null) rewritten[count] = null;
        count++;
    }
}
