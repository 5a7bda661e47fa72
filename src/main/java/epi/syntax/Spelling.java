package epi.syntax;

import epi.syntax.grammar.EpiLexer;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.antlr.v4.runtime.Token;

/** What a token stands for, with quotes and escapes resolved; or what is wrong with how it is written. */
final class Spelling {
    private final String text;
    private int at;

    private Spelling(String text, int at) {
        this.text = text;
        this.at = at;
    }

    /** The token's value as text. Throws {@link SyntaxError} if it is misspelt. */
    static String of(Token token, String text) {
        int start = token.getStartIndex();
        String written = token.getText();
        return switch (token.getType()) {
            case EpiLexer.STRING -> new Spelling(text, start).quoted();
            case EpiLexer.NAME -> written.charAt(0) == '`' ? new Spelling(text, start).quoted() : name(written, start);
            case EpiLexer.RAW_STRING -> {
                int delimiter = bracketOfRawString(written, 0) + 1;
                yield written.substring(delimiter, written.length() - delimiter + 1);
            }
            case EpiLexer.BAD_NUMBER ->
                throw new SyntaxError(
                        written.equalsIgnoreCase("0x")
                                ? "a hexadecimal number needs digits"
                                : "an exponent needs digits",
                        start,
                        false);
            case EpiLexer.BAD_RAW -> {
                int bracket = bracketOfRawString(text, start);
                throw bracket < text.length() && "([{".indexOf(text.charAt(bracket)) >= 0
                        ? new SyntaxError("this raw string is never closed", start, true)
                        : new SyntaxError("malformed raw string: it is written r\"(text)\"", start, false);
            }
            case EpiLexer.STRAY ->
                switch (written) {
                    case "\"", "'", "`" -> new Spelling(text, start).quoted();
                    case "%" ->
                        throw new SyntaxError(
                                "unexpected '%'\nThe remainder is %%, and a percentage is written as a fraction",
                                start, false);
                    default -> throw strayCharacter(written.charAt(0), start);
                };
            default -> written.equals("**") ? "^" : written;
        };
    }

    private static int bracketOfRawString(String text, int start) {
        int at = start + 2;
        while (text.startsWith("-", at)) at++;
        return at;
    }

    private static String name(String written, int start) {
        for (int i = 0; i < written.length(); i = written.offsetByCodePoints(i, 1)) {
            int c = written.codePointAt(i);
            boolean follows = i > 0 && (Character.isDigit(c) || Character.getType(c) == Character.NON_SPACING_MARK);
            if (c > 127 && !Character.isLetter(c) && !follows) throw strayCharacter(c, start + i);
        }
        return written;
    }

    private static SyntaxError strayCharacter(int c, int offset) {
        String code = Integer.toHexString(c).toUpperCase(Locale.ROOT);
        String shown = Character.isISOControl(c) ? "" : " '" + Character.toString(c) + "'";
        return new SyntaxError(
                "unexpected character" + shown + " (U+" + "0".repeat(Math.max(0, 4 - code.length())) + code + ")"
                        + (c > 127
                                ? "\nSlides and word processors change quotes, dashes and spaces: type it again"
                                : ""),
                offset,
                false);
    }

    private char peek() {
        return at < text.length() ? text.charAt(at) : '\0';
    }

    private String quoted() {
        int start = at++;
        char quote = text.charAt(start);
        StringBuilder value = new StringBuilder();
        while (peek() != quote) {
            if (at >= text.length() || (peek() == '\\' && at + 1 >= text.length())) {
                throw new SyntaxError("this quote is never closed", start, true);
            }
            char c = text.charAt(at++);
            if (c == '\\' && escapesByte()) value.append(bytes());
            else value.appendCodePoint(c == '\\' ? escape() : c);
        }
        if (quote == '`' && value.length() == 0) {
            throw new SyntaxError("attempt to use zero-length variable name", start, false);
        }
        return value.toString();
    }

    private boolean escapesByte() {
        return peek() == 'x' || (peek() >= '0' && peek() <= '7');
    }

    /** A run of escaped bytes is UTF-8 if it can be, and otherwise Latin-1. */
    private String bytes() {
        StringBuilder run = new StringBuilder();
        while (true) {
            run.append((char) escape());
            if (peek() != '\\') break;
            at++;
            if (!escapesByte()) {
                at--;
                break;
            }
        }
        String decoded = new String(run.toString().getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
        return decoded.indexOf('\uFFFD') < 0 ? decoded : run.toString();
    }

    private int escape() {
        int start = at - 1;
        char c = peek();
        if (c >= '0' && c <= '7') return code(8, 3, start);
        at++;
        int simple = "ntrabfv\\\"'` \n".indexOf(c);
        if (simple >= 0) return "\n\t\r\007\b\f\013\\\"'` \n".charAt(simple);
        if (c == 'x') return code(16, 2, start);
        if (c != 'u' && c != 'U') throw badEscape(start);
        boolean braced = peek() == '{';
        at += braced ? 1 : 0;
        int code = code(16, c == 'u' ? 4 : 8, start);
        if (braced && peek() != '}') throw badEscape(start);
        at += braced ? 1 : 0;
        return code;
    }

    private int code(int radix, int most, int start) {
        long code = 0;
        for (int count = 0; count < most && Character.digit(peek(), radix) >= 0; count++) {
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
