package epi.document;

import epi.syntax.Lexer;
import epi.syntax.SyntaxError;
import epi.syntax.Token;
import java.util.ArrayList;
import java.util.List;

/** A stretch of code and how it is coloured. */
public record Highlight(Kind kind, String text) {
    /** What a stretch is. */
    public enum Kind {
        PLAIN,
        KEYWORD,
        NUMBER,
        STRING,
        COMMENT,
        FUNCTION
    }

    /** The whole text in stretches, however faulty or unfinished it is. */
    public static List<Highlight> of(String code) {
        List<Highlight> stretches = new ArrayList<>();
        Lexer lexer = new Lexer(code);
        int at = 0;
        try {
            for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
                Kind kind =
                        switch (token.kind()) {
                            case KEYWORD -> Kind.KEYWORD;
                            case NUMBER -> Kind.NUMBER;
                            case STRING -> Kind.STRING;
                            case COMMENT -> Kind.COMMENT;
                            case NAME -> code.startsWith("(", token.end()) ? Kind.FUNCTION : Kind.PLAIN;
                            default -> Kind.PLAIN;
                        };
                stretches.add(new Highlight(Kind.PLAIN, code.substring(at, token.start())));
                stretches.add(new Highlight(kind, code.substring(token.start(), token.end())));
                at = token.end();
            }
            stretches.add(new Highlight(Kind.PLAIN, code.substring(at)));
        } catch (SyntaxError error) {
            stretches.add(new Highlight(error.incomplete() ? Kind.STRING : Kind.PLAIN, code.substring(at)));
        }
        return stretches;
    }
}
