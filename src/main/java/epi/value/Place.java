package epi.value;

/** A stretch of source text. {@code firstLine} is the line of the file at which {@code text} begins. */
public record Place(String file, int firstLine, String text, int start, int end) {
    public String source() {
        return text.substring(start, end);
    }

    public int line() {
        int line = firstLine;
        for (int i = 0; i < start; i++) {
            if (text.charAt(i) == '\n') line++;
        }
        return line;
    }

    private int lineStart() {
        return text.lastIndexOf('\n', start - 1) + 1;
    }

    /** Counted from zero. */
    public int column() {
        return start - lineStart();
    }

    public String lineText() {
        int stop = text.indexOf('\n', start);
        return text.substring(lineStart(), stop < 0 ? text.length() : stop);
    }
}
