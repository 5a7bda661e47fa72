package epi.syntax;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads R one top-level command at a time, by precedence climbing. {@code grammar/Epi.g4} states the same language. */
public final class Parser {
    private static final int HELP = 1;
    private static final int EQUALS = 2;
    private static final int ASSIGN = 3;
    private static final int FORMULA = 5;
    private static final int NOT = 8;
    private static final int COMPARISON = 9;
    private static final int SIGN = 14;
    private static final int POWER = 15;
    private static final int DEEPEST = 1000;

    private final String text;
    private final Lexer lexer;
    private final Deque<Token> brackets = new ArrayDeque<>();
    private @Nullable Token ahead;
    private int end;
    private int depth;
    private int placeholders;

    /** A top-level command and where it stands. */
    public record Command(Node node, Node.Span span) {}

    public Parser(String text) {
        this.text = text;
        this.lexer = new Lexer(text);
    }

    /** The next command, or null at the end of the text. */
    public @Nullable Command next() {
        while (peek().kind() == Token.Kind.NEWLINE) take();
        if (peek().kind() == Token.Kind.END) return null;
        int start = peek().start();
        Node node = expression(HELP);
        Command command = new Command(node, new Node.Span(start, end));
        if (placeholders > 0) {
            throw new SyntaxError("the placeholder _ can only be a named argument on the right of |>", start, false);
        }
        if (peek().kind() != Token.Kind.END && peek().kind() != Token.Kind.NEWLINE && !peek().is(";")) {
            throw unexpected(peek());
        }
        take();
        return command;
    }

    /** Goes on from the line after an error, as a console would. */
    public void recover(SyntaxError error) {
        int lineEnd = error.incomplete() ? -1 : text.indexOf('\n', error.offset());
        lexer.moveTo(lineEnd < 0 ? text.length() : lineEnd + 1);
        brackets.clear();
        ahead = null;
        depth = 0;
        placeholders = 0;
    }

    private Token peek() {
        boolean inParentheses = !brackets.isEmpty() && !brackets.getFirst().is("{");
        while (ahead == null
                || ahead.kind() == Token.Kind.COMMENT
                || (inParentheses && ahead.kind() == Token.Kind.NEWLINE)) {
            ahead = lexer.next();
        }
        return ahead;
    }

    private Token take() {
        Token token = peek();
        ahead = null;
        end = token.end();
        return token;
    }

    private void rewind(Token token, int previousEnd) {
        lexer.moveTo(token.end());
        ahead = token;
        end = previousEnd;
    }

    private Token takeAfterNewlines() {
        while (peek().kind() == Token.Kind.NEWLINE) take();
        return take();
    }

    private void open() {
        Token token = takeAfterNewlines();
        if (!token.is("(")) throw unexpected(token);
        brackets.push(token);
    }

    private void expect(String mark) {
        if (!peek().is(mark)) throw unexpected(peek());
        take();
    }

    private void close(String mark) {
        expect(mark);
        brackets.pop();
    }

    private SyntaxError unexpected(Token token) {
        if (token.kind() == Token.Kind.END) {
            return brackets.isEmpty()
                    ? new SyntaxError(
                            "unexpected end of input", text.stripTrailing().length(), true)
                    : new SyntaxError(
                            "unexpected end of input\nThis '"
                                    + brackets.getFirst().text() + "' is never closed",
                            brackets.getFirst().start(),
                            true);
        }
        String gap = "\nIs a comma, an operator or a closing bracket missing before it?";
        String what =
                switch (token.kind()) {
                    case NAME -> "symbol" + gap;
                    case NUMBER -> "numeric constant" + gap;
                    case STRING -> "string constant" + gap;
                    case NEWLINE -> "end of line";
                    default ->
                        "'" + token.text() + "'"
                                + (token.is("else")
                                        ? "\nPut 'else' on the line where the 'if' part ends"
                                        : token.is("=") ? "\nA comparison is written ==" : "");
                };
        return new SyntaxError("unexpected " + what, token.start(), false);
    }

    private static int precedence(Token token) {
        return token.kind() != Token.Kind.MARK
                ? 0
                : switch (token.text()) {
                    case "?" -> HELP;
                    case "=" -> EQUALS;
                    case "<-", "<<-", ":=" -> ASSIGN;
                    case "->", "->>" -> 4;
                    case "~" -> FORMULA;
                    case "|", "||" -> 6;
                    case "&", "&&" -> 7;
                    case "==", "!=", "<", ">", "<=", ">=" -> COMPARISON;
                    case "+", "-" -> 10;
                    case "*", "/" -> 11;
                    case "|>" -> 12;
                    case ":" -> 13;
                    case "^" -> POWER;
                    default -> token.text().charAt(0) == '%' ? 12 : 0;
                };
    }

    private Node expression(int least) {
        Token first = takeAfterNewlines();
        if (++depth > DEEPEST) throw new SyntaxError("expressions are nested too deeply", first.start(), false);
        Node left = postfix(operand(first), first.start());
        for (int level = precedence(peek()); level >= least; level = precedence(peek())) {
            Token operator = take();
            Node right = expression(level == EQUALS || level == ASSIGN || level == POWER ? level : level + 1);
            if (level == COMPARISON && precedence(peek()) == COMPARISON) {
                throw new SyntaxError(
                        "unexpected '" + peek().text() + "'\nComparisons do not chain: write a < x & x < b",
                        peek().start(),
                        false);
            }
            left = switch (operator.text()) {
                case "->" -> call("<-", first.start(), right, left);
                case "->>" -> call("<<-", first.start(), right, left);
                case "|>" -> pipe(left, right, operator);
                default -> call(operator.text(), first.start(), left, right);
            };
        }
        depth--;
        return left;
    }

    private Node call(String function, int start, Node... operands) {
        List<Node.Argument> arguments = new ArrayList<>();
        for (Node operand : operands) arguments.add(new Node.Argument(null, operand));
        Node.Span span = new Node.Span(start, end);
        return new Node.Apply(new Node.Name(function, span), arguments, span);
    }

    private static Node name(Token token) {
        return new Node.Name(token.text(), new Node.Span(token.start(), token.end()));
    }

    private Node operand(Token token) {
        int start = token.start();
        return switch (token.kind()) {
            case NUMBER -> number(token);
            case STRING -> new Node.Text(token.text());
            case NAME -> name(token);
            case KEYWORD, MARK ->
                switch (token.text()) {
                    case "-", "+" -> call(token.text(), start, expression(SIGN));
                    case "!" -> call("!", start, expression(NOT));
                    case "~" -> call("~", start, expression(FORMULA + 1));
                    case "?" -> call("?", start, expression(EQUALS));
                    case "(" -> {
                        brackets.push(token);
                        Node inner = expression(HELP);
                        close(")");
                        yield call("(", start, inner);
                    }
                    case "{" -> block(token);
                    case "function", "\\" -> lambda(start);
                    case "if" -> conditional(start);
                    case "for" -> forLoop(start);
                    case "while" -> call("while", start, condition(), expression(EQUALS));
                    case "repeat" -> call("repeat", start, expression(EQUALS));
                    case "break", "next" -> call(token.text(), start);
                    case "Inf" -> new Node.Numeral(Double.POSITIVE_INFINITY, false);
                    case "NaN" -> new Node.Numeral(Double.NaN, false);
                    case "TRUE", "FALSE", "NULL", "NA", "NA_integer_", "NA_real_", "NA_character_", "NA_complex_" ->
                        new Node.Keyword(token.text());
                    case "_" -> {
                        placeholders++;
                        yield name(token);
                    }
                    default -> throw unexpected(token);
                };
            default -> throw unexpected(token);
        };
    }

    private Node number(Token token) {
        String spelling = token.text();
        String digits = spelling.endsWith("L") || spelling.endsWith("i")
                ? spelling.substring(0, spelling.length() - 1)
                : spelling;
        String lower = digits.toLowerCase(Locale.ROOT);
        double value = Double.parseDouble(lower.startsWith("0x") && lower.indexOf('p') < 0 ? digits + "p0" : digits);
        Node number = new Node.Numeral(value, spelling.endsWith("L") && value == (int) value);
        return spelling.endsWith("i") ? call("complex", token.start(), number) : number;
    }

    private Node postfix(Node operand, int start) {
        Node node = operand;
        while (true) {
            Token token = peek();
            if (token.is("(")) {
                List<Node.Argument> arguments = arguments(")");
                Node.Span span = new Node.Span(start, end);
                node = new Node.Apply(
                        node instanceof Node.Text name ? new Node.Name(name.value(), span) : node, arguments, span);
            } else if (token.is("[") || token.is("[[")) {
                List<Node.Argument> arguments = arguments("]");
                if (arguments.isEmpty()) arguments.add(new Node.Argument(null, null));
                arguments.add(0, new Node.Argument(null, node));
                node = new Node.Apply(name(token), arguments, new Node.Span(start, end));
            } else if (token.is("$") || token.is("@") || token.is("::") || token.is(":::")) {
                take();
                Token member = takeAfterNewlines();
                if (member.kind() != Token.Kind.NAME && member.kind() != Token.Kind.STRING) throw unexpected(member);
                node = call(token.text(), start, node, operand(member));
            } else {
                return node;
            }
        }
    }

    private List<Node.Argument> arguments(String closing) {
        Token opening = take();
        brackets.push(opening);
        List<Node.Argument> arguments = new ArrayList<>();
        if (!peek().is(closing)) {
            arguments.add(argument(closing));
            while (peek().is(",")) {
                take();
                arguments.add(argument(closing));
            }
        }
        if (opening.is("[[")) expect("]");
        close(closing);
        return arguments;
    }

    private Node.Argument argument(String closing) {
        Token first = peek();
        String name = null;
        if (first.kind() == Token.Kind.NAME || first.kind() == Token.Kind.STRING || first.is("NULL")) {
            int previousEnd = end;
            take();
            if (peek().is("=")) {
                take();
                name = first.text();
            } else {
                rewind(first, previousEnd);
            }
        }
        return new Node.Argument(name, peek().is(",") || peek().is(closing) ? null : expression(ASSIGN));
    }

    private Node block(Token opening) {
        brackets.push(opening);
        List<Node> statements = new ArrayList<>();
        while (!peek().is("}")) {
            if (peek().kind() == Token.Kind.NEWLINE || peek().is(";")) {
                take();
                continue;
            }
            statements.add(expression(HELP));
            if (peek().kind() != Token.Kind.NEWLINE && !peek().is(";") && !peek().is("}")) throw unexpected(peek());
        }
        close("}");
        return call("{", opening.start(), statements.toArray(new Node[0]));
    }

    private Node condition() {
        open();
        Node condition = expression(ASSIGN);
        close(")");
        return condition;
    }

    private Node conditional(int start) {
        Node condition = condition();
        Node then = expression(EQUALS);
        Token after = peek();
        int thenEnd = end;
        while (!brackets.isEmpty() && peek().kind() == Token.Kind.NEWLINE) take();
        if (peek().is("else")) {
            take();
            return call("if", start, condition, then, expression(EQUALS));
        }
        rewind(after, thenEnd);
        return call("if", start, condition, then);
    }

    private Node forLoop(int start) {
        open();
        Token variable = take();
        if (variable.kind() != Token.Kind.NAME) throw unexpected(variable);
        expect("in");
        Node sequence = expression(ASSIGN);
        close(")");
        return call("for", start, name(variable), sequence, expression(EQUALS));
    }

    private Node lambda(int start) {
        open();
        List<Node.Argument> parameters = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        while (!peek().is(")")) {
            if (!parameters.isEmpty()) expect(",");
            Token name = take();
            if (name.kind() != Token.Kind.NAME) throw unexpected(name);
            if (!seen.add(name.text())) {
                throw new SyntaxError("repeated formal argument '" + name.text() + "'", name.start(), false);
            }
            Node fallback = null;
            if (peek().is("=")) {
                take();
                fallback = expression(ASSIGN);
            }
            parameters.add(new Node.Argument(name.text(), fallback));
        }
        close(")");
        Node body = expression(EQUALS);
        return new Node.Lambda(parameters, body, new Node.Span(start, end));
    }

    /** The pipe is syntax: it puts its left side into the call on its right. */
    private Node pipe(Node left, Node right, Token operator) {
        if (!(right instanceof Node.Apply call)) {
            throw new SyntaxError(
                    "the pipe operator requires a function call on its right, such as f()", operator.start(), false);
        }
        Node filled = fillPlaceholder(call, left);
        if (filled != null) {
            placeholders--;
            return filled;
        }
        List<Node.Argument> arguments = new ArrayList<>(call.arguments());
        arguments.add(0, new Node.Argument(null, left));
        return new Node.Apply(call.function(), arguments, call.span());
    }

    private static @Nullable Node fillPlaceholder(Node.Apply call, Node value) {
        boolean extracts = call.function() instanceof Node.Name function
                && List.of("$", "[", "[[", "@").contains(function.name());
        List<Node.Argument> arguments = new ArrayList<>(call.arguments());
        for (int i = 0; i < arguments.size(); i++) {
            Node.Argument argument = arguments.get(i);
            boolean head = extracts && i == 0;
            Node filled;
            if (argument.value() instanceof Node.Name name
                    && name.name().equals("_")
                    && (head || argument.name() != null)) {
                filled = value;
            } else if (head && argument.value() instanceof Node.Apply inner) {
                filled = fillPlaceholder(inner, value);
            } else {
                filled = null;
            }
            if (filled != null) {
                arguments.set(i, new Node.Argument(argument.name(), filled));
                return new Node.Apply(call.function(), arguments, call.span());
            }
        }
        return null;
    }
}
