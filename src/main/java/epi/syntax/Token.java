package epi.syntax;

/** A word of source text. The text of a string or quoted name has its escapes resolved. */
public record Token(Kind kind, String text, int start, int end) {
    /** What a token is. */
    public enum Kind {
        NUMBER,
        STRING,
        NAME,
        KEYWORD,
        MARK,
        COMMENT,
        NEWLINE,
        END
    }

    /** Whether this is the given operator, bracket or keyword. */
    public boolean is(String mark) {
        return (kind == Kind.MARK || kind == Kind.KEYWORD) && text.equals(mark);
    }
}
