package epi.syntax;

import java.util.Locale;
import java.util.Set;

/** Cuts source text into tokens. */
public final class Lexer {
    private static final Set<String> KEYWORDS = Set.of(
            "if",
            "else",
            "for",
            "in",
            "while",
            "repeat",
            "function",
            "break",
            "next",
            "TRUE",
            "FALSE",
            "NULL",
            "NA",
            "NA_integer_",
            "NA_real_",
            "NA_character_",
            "NA_complex_",
            "Inf",
            "NaN");
    private static final String[] LONG_MARKS = {
        "<<-", "->>", ":::", "<-", "->", "<=", ">=", "==", "!=", "&&", "||", "|>", "::", ":=", "[[", "**"
    };
    private static final String SHORT_MARKS = "+-*/^<>=!&|~?:$@(){}[],;\\_";

    private final String text;
    private int at;

    public Lexer(String text) {
        this.text = text;
    }

    void moveTo(int offset) {
        at = offset;
    }

    private char peek(int ahead) {
        return at + ahead < text.length() ? text.charAt(at + ahead) : '\0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t' || c == '\r' || c == '\f' || (c > 127 && Character.isWhitespace(c));
    }

    public Token next() {
        while (isBlank(peek(0))) at++;
        int start = at;
        char c = peek(0);
        if (at >= text.length()) return new Token(Token.Kind.END, "", start, start);
        if (c == '\n') {
            at++;
            return cut(Token.Kind.NEWLINE, start);
        }
        if (c == '#') {
            while (at < text.length() && peek(0) != '\n') at++;
            return cut(Token.Kind.COMMENT, start);
        }
        if (isDigit(c) || (c == '.' && isDigit(peek(1)))) return number();
        if ((c == 'r' || c == 'R') && (peek(1) == '"' || peek(1) == '\'')) return rawString();
        if (c == '"' || c == '\'' || c == '`') return quoted(c);
        if (Character.isLetter(c) || c == '.') {
            while (Character.isLetterOrDigit(peek(0))
                    || peek(0) == '.'
                    || peek(0) == '_'
                    || Character.getType(peek(0)) == Character.NON_SPACING_MARK) {
                at++;
            }
            return cut(KEYWORDS.contains(text.substring(start, at)) ? Token.Kind.KEYWORD : Token.Kind.NAME, start);
        }
        return mark(c);
    }

    private Token cut(Token.Kind kind, int start) {
        return new Token(kind, text.substring(start, at), start, at);
    }

    private Token mark(char c) {
        int start = at;
        if (c == '%') {
            do {
                at++;
            } while (at < text.length() && peek(0) != '%' && peek(0) != '\n');
            if (peek(0) != '%') {
                throw new SyntaxError(
                        "unexpected '%'\nThe remainder is %%, and a percentage is written as a fraction", start, false);
            }
            at++;
            return cut(Token.Kind.MARK, start);
        }
        for (String mark : LONG_MARKS) {
            if (text.startsWith(mark, at)) {
                at += mark.length();
                return new Token(Token.Kind.MARK, mark.equals("**") ? "^" : mark, start, at);
            }
        }
        if (SHORT_MARKS.indexOf(c) < 0) {
            String code = Integer.toHexString(text.codePointAt(at)).toUpperCase(Locale.ROOT);
            String shown = Character.isISOControl(c) ? "" : " '" + Character.toString(text.codePointAt(at)) + "'";
            throw new SyntaxError(
                    "unexpected character" + shown + " (U+" + "0".repeat(Math.max(0, 4 - code.length())) + code + ")"
                            + (c > 127
                                    ? "\nSlides and word processors change quotes, dashes and spaces: type it again"
                                    : ""),
                    start,
                    false);
        }
        at++;
        return cut(Token.Kind.MARK, start);
    }

    private Token number() {
        int start = at;
        boolean hex = peek(0) == '0' && (peek(1) == 'x' || peek(1) == 'X');
        at += hex ? 2 : 0;
        int radix = hex ? 16 : 10;
        skipDigits(radix);
        if (peek(0) == '.') {
            at++;
            skipDigits(radix);
        }
        if (hex && Character.digit(at > start + 2 ? text.charAt(start + 2) : ' ', radix) < 0) {
            throw new SyntaxError("a hexadecimal number needs digits", start, false);
        }
        if (Character.toLowerCase(peek(0)) == (hex ? 'p' : 'e')) {
            at += peek(1) == '+' || peek(1) == '-' ? 2 : 1;
            if (!isDigit(peek(0))) throw new SyntaxError("an exponent needs digits", start, false);
            skipDigits(10);
        }
        if (peek(0) == 'L' || peek(0) == 'i') at++;
        return cut(Token.Kind.NUMBER, start);
    }

    private void skipDigits(int radix) {
        while (peek(0) < 128 && Character.digit(peek(0), radix) >= 0) at++;
    }

    private Token rawString() {
        int start = at;
        char quote = peek(1);
        at += 2;
        int dashes = 0;
        while (peek(dashes) == '-') dashes++;
        int bracket = "([{".indexOf(peek(dashes));
        if (bracket < 0) throw new SyntaxError("malformed raw string: it is written r\"(text)\"", start, false);
        String closing = ")]}".charAt(bracket) + "-".repeat(dashes) + quote;
        int from = at + dashes + 1;
        int to = text.indexOf(closing, from);
        if (to < 0) throw new SyntaxError("this raw string is never closed", start, true);
        at = to + closing.length();
        return new Token(Token.Kind.STRING, text.substring(from, to), start, at);
    }

    private Token quoted(char quote) {
        int start = at++;
        StringBuilder value = new StringBuilder();
        while (peek(0) != quote) {
            if (at >= text.length() || (peek(0) == '\\' && at + 1 >= text.length())) {
                throw new SyntaxError("this quote is never closed", start, true);
            }
            char c = text.charAt(at++);
            value.appendCodePoint(c == '\\' ? escape() : c);
        }
        at++;
        if (quote == '`' && value.length() == 0) {
            throw new SyntaxError("attempt to use zero-length variable name", start, false);
        }
        return new Token(quote == '`' ? Token.Kind.NAME : Token.Kind.STRING, value.toString(), start, at);
    }

    private int escape() {
        int start = at - 1;
        char c = peek(0);
        if (c >= '0' && c <= '7') return code(8, 3, start);
        at++;
        int simple = "ntrabfv\\\"'` \n".indexOf(c);
        if (simple >= 0) return "\n\t\r\007\b\f\013\\\"'` \n".charAt(simple);
        if (c == 'x') return code(16, 2, start);
        if (c != 'u' && c != 'U') throw badEscape(start);
        boolean braced = peek(0) == '{';
        at += braced ? 1 : 0;
        int code = code(16, c == 'u' ? 4 : 8, start);
        if (braced && peek(0) != '}') throw badEscape(start);
        at += braced ? 1 : 0;
        return code;
    }

    private int code(int radix, int most, int start) {
        long code = 0;
        int count = 0;
        for (; count < most && Character.digit(peek(0), radix) >= 0; count++) {
            code = code * radix + Character.digit(text.charAt(at++), radix);
        }
        if (code == 0 || code > Character.MAX_CODE_POINT) throw badEscape(start);
        return (int) code;
    }

    private SyntaxError badEscape(int start) {
        return new SyntaxError(
                "'" + text.substring(start, start + 2)
                        + "' is an unrecognized escape in character string\nIn a path write / and in a pattern write \\\\ for each backslash",
                start,
                false);
    }
}
