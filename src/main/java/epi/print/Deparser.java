package epi.print;

import epi.value.Attributes;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Writes values as R code, breaking lines where R does. */
public final class Deparser {
    /** The width at which code is broken unless another is asked for. */
    public static final int USUAL_WIDTH = 60;

    private static final int UNBROKEN = Integer.MAX_VALUE;
    private static final int BRIEF = 60;
    private static final int TIGHTEST = 20;

    private final List<String> lines = new ArrayList<>();
    private final StringBuilder line = new StringBuilder();
    private final int cutoff;
    private final boolean exact;
    private int indent;
    private int inBraces;
    private int inList;

    private Deparser(int cutoff, boolean exact) {
        this.cutoff = cutoff;
        this.exact = exact;
    }

    public static List<String> lines(Value value, int cutoff) {
        return new Deparser(cutoff, true).finish(value);
    }

    /** All on one line, as {@code deparse1} gives it, with backticks around a name that needs them. */
    public static String line(Value value) {
        return String.join(" ", lines(value, UNBROKEN));
    }

    /** Broken into lines as R shows code. */
    public static String text(Value value) {
        return String.join("\n", lines(value, USUAL_WIDTH));
    }

    /** As {@link #line}, but a lone name has no backticks: the label of an argument. */
    public static String label(Value value) {
        return value instanceof Symbol name ? name.name() : line(value);
    }

    /** Without attributes or the marks of integers and typed NAs, as {@code as.character} of a list has it. */
    public static String plain(Value value) {
        return value instanceof Symbol name
                ? name.name()
                : String.join("\n", new Deparser(UNBROKEN, false).finish(value));
    }

    /** Short enough for a message. */
    public static String brief(Value value) {
        String text = line(shortened(value));
        return text.length() <= BRIEF ? text : text.substring(0, BRIEF - 4) + " ...";
    }

    private static Value shortened(Value value) {
        if (value instanceof Call call) return call.mapArgs(Deparser::shortened);
        if (value instanceof Lst list) {
            return list.pick(Positions.range(0, Math.min(list.length(), 8))).map(Deparser::shortened);
        }
        return value instanceof Vector vector && vector.length() > BRIEF ? vector.slice(0, BRIEF) : value;
    }

    private List<String> finish(Value value) {
        write(value);
        lines.add(line.toString());
        return lines;
    }

    private void put(String text) {
        for (int level = 1, deepest = line.length() == 0 ? indent : 0; level <= deepest; level++) {
            line.append(level <= 4 ? "    " : "  ");
        }
        line.append(text);
    }

    private void newline() {
        lines.add(line.toString());
        line.setLength(0);
    }

    /** Breaks a full line. The first break among a set of arguments indents the rest: says whether one has. */
    private boolean breakIfFull(boolean broken) {
        if (line.length() <= cutoff) return broken;
        indent += broken ? 0 : 1;
        newline();
        return true;
    }

    private void write(Value value) {
        if (value instanceof Symbol name) {
            put(Text.backticked(name.name()));
        } else if (value instanceof Call call) {
            writeCall(call);
        } else if (value instanceof Vector vector) {
            writeVector(vector);
        } else if (value instanceof Function function) {
            put("function (");
            writeArguments(function.formals(), true);
            put(") ");
            newline();
            write(function instanceof Closure closure ? closure.body() : Call.of(".Builtin"));
        } else if (value instanceof Promise promise) {
            write(promise.expr());
        } else {
            put("<" + value.typeName() + ">");
        }
    }

    private void writeVector(Vector x) {
        String[] names = x.names();
        boolean namesInline = names != null
                && !Arrays.asList(names).contains(null)
                && Items.any(names, name -> !name.isEmpty())
                && !isRun(x);
        Attributes extra =
                !exact ? Attributes.NONE : namesInline ? x.attributes().without("names") : x.attributes();
        Vector elements = x.withAttributes(Attributes.NONE.with("names", namesInline ? x.namesVector() : null));
        put(extra.size() > 0 ? "structure(" : "");
        if (elements instanceof Lst list) {
            put(list.typeName() + "(");
            inList++;
            writeArguments(list, false);
            inList--;
            put(")");
        } else {
            writeAtomic(elements);
        }
        for (int i = 0; i < extra.size(); i++) {
            put(", " + (Names.isSyntactic(extra.name(i)) ? extra.name(i) : Text.escape(extra.name(i), "\"")) + " = ");
            boolean compact = extra.name(i).equals("row.names")
                    && extra.value(i) instanceof Int rows
                    && rows.length() > 0
                    && rows.get(0) == 1
                    && (rows.length() > 2 ? isRun(rows) : rows.isRange());
            write(
                    compact
                            ? Int.of(
                                    Na.INT,
                                    (Frames.hasAutomaticRowNames(x) ? -1 : 1)
                                            * extra.value(i).length())
                            : extra.value(i));
        }
        put(extra.size() > 0 ? ")" : "");
    }

    /** Whether these are integers that step by one, up or down, and so can be written with a colon. */
    private static boolean isRun(Vector x) {
        if (!(x instanceof Int numbers) || x.length() < 2 || x.anyNa()) return false;
        long step = (long) numbers.get(1) - numbers.get(0);
        for (int i = 1; i < x.length(); i++) {
            if ((long) numbers.get(i) - numbers.get(i - 1) != step) return false;
        }
        return Math.abs(step) == 1;
    }

    private void writeAtomic(Vector x) {
        if (x.length() == 0) {
            put(x.isNull() ? "NULL" : x.classes()[0] + "(0)");
            return;
        }
        if (isRun(x)) {
            put(x.ints()[0] + ":" + x.ints()[x.length() - 1]);
            return;
        }
        String[] texts = x.strings();
        boolean typed = exact && !(x instanceof Lgl) && Items.all(texts, Objects::isNull);
        String missing = !typed ? "NA" : x instanceof Dbl ? "NA_real_" : "NA_" + x.typeName() + "_";
        boolean combined = x.length() > 1 || x.names() != null;
        put(combined ? "c(" : "");
        for (int i = 0; i < texts.length; i++) {
            put(x.name(i).isEmpty() ? "" : Text.backticked(x.name(i)) + " = ");
            put(texts[i] == null ? missing : literal(x, texts[i]));
            put(i < texts.length - 1 ? ", " : "");
            if (texts.length > 1 && line.length() > cutoff) newline();
        }
        put(combined ? ")" : "");
    }

    private String literal(Vector x, String text) {
        if (x instanceof Str) return Text.escape(text, "\"");
        return x instanceof Int && exact ? text + "L" : text;
    }

    private void writeArguments(Lst arguments, boolean formals) {
        boolean broken = false;
        for (int i = 0; i < arguments.length(); i++) {
            put(i > 0 ? ", " : "");
            broken = (i > 0 || inList > 0) ? breakIfFull(broken) : broken;
            if (!arguments.name(i).isEmpty()) {
                put(Text.backticked(arguments.name(i)) + (formals && arguments.get(i) == Symbol.MISSING ? "" : " = "));
            }
            write(arguments.get(i));
        }
        indent -= broken ? 1 : 0;
    }

    private static int binaryPrecedence(String operator) {
        return switch (operator) {
            case "=" -> 2;
            case "<-", "<<-" -> 3;
            case "~" -> 5;
            case "|", "||" -> 6;
            case "&", "&&" -> 7;
            case "==", "!=", "<", ">", "<=", ">=" -> 9;
            case "+", "-" -> 10;
            case "*", "/" -> 11;
            case ":" -> 13;
            case "^" -> 15;
            case "$", "@", "::", ":::" -> 16;
            default -> operator.length() > 1 && operator.startsWith("%") && operator.endsWith("%") ? 12 : 0;
        };
    }

    private static int unaryPrecedence(String operator) {
        return switch (operator) {
            case "~" -> 5;
            case "!" -> 8;
            case "+", "-" -> 14;
            default -> 0;
        };
    }

    /** How tightly an expression holds together. One that starts with its operator cannot be split from the left. */
    private static int precedence(Value value, boolean onLeft) {
        if (!(value instanceof Call call)) {
            return value instanceof Vector vector && vector.isBare() && isRun(vector)
                    ? binaryPrecedence(":")
                    : TIGHTEST;
        }
        if (call.size() == 2 && binaryPrecedence(call.functionName()) > 0) {
            return binaryPrecedence(call.functionName());
        }
        if (onLeft && List.of("if", "for", "while", "repeat", "function").contains(call.functionName())) return 1;
        return onLeft && call.size() == 1 && unaryPrecedence(call.functionName()) > 0
                ? unaryPrecedence(call.functionName())
                : TIGHTEST;
    }

    private void writeOperand(Value operand, int least, boolean onLeft) {
        boolean bracketed = precedence(operand, onLeft) < least;
        put(bracketed ? "(" : "");
        write(operand);
        put(bracketed ? ")" : "");
    }

    private void writeCall(Call call) {
        String name = call.functionName();
        if (call.size() == 2 && binaryPrecedence(name) > 0) {
            writeBinary(call, name);
        } else if (call.size() == 1 && unaryPrecedence(name) > 0) {
            put(name);
            writeOperand(call.arg(0), unaryPrecedence(name), false);
        } else if (call.size() > 0 && (name.equals("[") || name.equals("[["))) {
            writeOperand(call.arg(0), binaryPrecedence("$"), true);
            put(name);
            writeArguments(tail(call, 2), false);
            put("]".repeat(name.length()));
        } else if (!writeSyntax(call, name)) {
            writeOperand(
                    call.function(), call.function() instanceof Function ? TIGHTEST + 1 : binaryPrecedence("$"), true);
            put("(");
            int lists = inList;
            inList = 0;
            writeArguments(tail(call, 1), false);
            inList = lists;
            put(")");
        }
    }

    private static Lst tail(Call call, int from) {
        return call.toList().pick(Positions.range(from, call.length()));
    }

    private void writeBinary(Call call, String operator) {
        int level = binaryPrecedence(operator);
        boolean fromRight = level <= 3 || operator.equals("^");
        boolean tight = level >= 13 || List.of("/", "%%", "%/%").contains(operator);
        writeOperand(call.arg(0), fromRight ? level + 1 : level, true);
        put(tight ? operator : " " + operator + " ");
        boolean broken = !tight && level > 3 && breakIfFull(false);
        writeOperand(call.arg(1), fromRight ? level : level + 1, false);
        indent -= broken ? 1 : 0;
    }

    private boolean writeSyntax(Call call, String name) {
        switch (name + "/" + (name.equals("{") ? "" : call.size())) {
            case "{/" -> writeBlock(call);
            case "(/1" -> {
                put("(");
                write(call.arg(0));
                put(")");
            }
            case "if/2", "if/3" -> writeIf(call);
            case "for/3" -> {
                put("for (");
                write(call.arg(0));
                put(" in ");
                write(call.arg(1));
                put(") ");
                write(call.arg(2));
            }
            case "while/2" -> {
                put("while (");
                write(call.arg(0));
                put(") ");
                write(call.arg(1));
            }
            case "repeat/1" -> {
                put("repeat ");
                write(call.arg(0));
            }
            case "break/0", "next/0" -> put(name);
            case "function/2" -> {
                put("function(");
                writeArguments(call.arg(0).asList(), true);
                put(") ");
                write(call.arg(1));
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void writeBlock(Call block) {
        put("{");
        inBraces++;
        indent++;
        for (Value statement : block.args()) {
            newline();
            write(statement);
        }
        indent--;
        inBraces--;
        newline();
        put("}");
    }

    private void writeIf(Call call) {
        put("if (");
        write(call.arg(0));
        put(") ");
        boolean spread = inBraces > 0 && inList == 0;
        boolean indented = spread
                && !(call.arg(1) instanceof Call then && then.functionName().equals("{"));
        if (indented) {
            newline();
            indent++;
        }
        write(call.arg(1));
        indent -= indented ? 1 : 0;
        if (call.size() > 2) {
            if (spread) newline();
            put(spread ? "else " : " else ");
            write(call.arg(2));
        }
    }
}
