package epi.library.tidy.glue;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Text with code in braces, whose values are put in its place. */
public final class Templates {
    private static final String OPTIONS =
            ".sep = \"\", .envir = NULL, .open = \"{\", .close = \"}\", .na = \"NA\", .null, ~.comment, .literal = FALSE, .transformer = NULL, .trim = TRUE";

    private Templates() {}

    private static Vector marked(Vector text) {
        return text.withClass("glue", "character");
    }

    @Builtin(
            name = {"glue", "stringr::str_glue"},
            args = "..., " + OPTIONS,
            help = "Text with the value of each {code} put in.")
    static Value glue(Context context, Dots dots, Dots options) {
        return glueData(context, null, dots, options);
    }

    @Builtin(
            name = {"glue_data", "stringr::str_glue_data"},
            args = ".x, ..., " + OPTIONS,
            help = "As glue, with the columns of a data frame or the elements of a list.")
    static Value glueData(Context context, @Nullable Value data, Dots dots, Dots given) {
        Named options = new Named(given);
        Env outer =
                data instanceof Env own ? own : options.get(".envir") instanceof Env chosen ? chosen : context.env();
        Lst variables = data instanceof Vector columns
                ? columns.asList()
                : options.get(".envir") instanceof Lst list ? list : Lst.EMPTY;
        Env env = Env.of(variables, outer);
        StringJoiner joined = new StringJoiner(options.text(".sep", ""));
        for (int i = 0; i < dots.size(); i++) {
            if (!dots.name(i).isEmpty())
                env.set(
                        dots.name(i),
                        dots.raw(i) instanceof Promise promise && !promise.isForced() && promise.env() == outer
                                ? context.eval(promise.expr(), env)
                                : dots.get(i));
        }
        for (int i = 0; i < dots.size(); i++) {
            if (!dots.name(i).isEmpty()
                    || dots.isEmptyArgument(i)
                    || dots.get(i).isNull()) continue;
            String[] part = context.strings(dots.get(i));
            if (part.length == 0) return marked(Str.of());
            if (part.length > 1) throw new EpiError("All unnamed arguments must be length 1");
            joined.add(Objects.requireNonNullElse(part[0], "NA"));
        }
        return marked(interpolated(
                context, options.flag(".trim", true) ? trimmed(joined.toString()) : joined.toString(), env, options));
    }

    private static Str interpolated(Context context, String text, Env env, Named options) {
        String open = options.text(".open", "{");
        String close = options.text(".close", "}");
        if (open.isEmpty() || close.isEmpty()) throw new EpiError("`.open` and `.close` must not be empty.");
        List<String[]> parts = new ArrayList<>();
        StringBuilder literal = new StringBuilder();
        for (int i = 0; i < text.length(); ) {
            String doubled = text.startsWith(open + open, i) ? open : text.startsWith(close + close, i) ? close : null;
            if (doubled != null) {
                literal.append(doubled);
                i += 2 * doubled.length();
            } else if (text.startsWith(open, i)) {
                int end = closing(text, i + open.length(), open, close, !options.flag(".literal", false));
                parts.add(new String[] {literal.toString()});
                literal.setLength(0);
                parts.add(valueOf(context, text.substring(i + open.length(), end), env, options));
                i = end + close.length();
            } else {
                literal.append(text.charAt(i++));
            }
        }
        parts.add(new String[] {literal.toString()});
        return pasted(parts, options);
    }

    private static String[] valueOf(Context context, String code, Env env, Named options) {
        Value transformer = options.get(".transformer");
        Value value = transformer != null
                ? context.invoke(context.function(transformer), Str.of(code), env)
                : evaluated(context, code, env);
        if (value instanceof Function)
            throw new EpiError("glue cannot interpolate functions into strings.\n{" + code + "} is a function");
        Value instead = options.given(".null");
        if (value.isNull() && instead != null) return instead.isNull() ? new String[] {""} : context.strings(instead);
        return context.strings(value);
    }

    @Builtin(name = "identity_transformer", args = "text, envir = NULL", help = "The value of code given as text.")
    static Value evaluated(Context context, String code, @Nullable Env env) {
        return code.isBlank()
                ? Null.VALUE
                : context.eval(Context.parse("{" + code + "\n}"), env == null ? context.env() : env);
    }

    private static Str pasted(List<String[]> parts, Named options) {
        if (Items.any(parts, part -> part.length == 0)) return Str.of();
        int size = Items.most(parts, part -> part.length, 0);
        if (Items.any(parts, part -> part.length != 1 && part.length != size))
            throw new EpiError("Variables must be length 1 or " + size);
        Value given = options.given(".na");
        String missing = given == null ? "NA" : given.length() == 0 ? null : given.strings()[0];
        return Str.tabulate(size, i -> {
            StringBuilder text = new StringBuilder();
            for (String[] part : parts) {
                String piece = part[i % part.length] == null ? missing : part[i % part.length];
                if (piece == null) return null;
                text.append(piece);
            }
            return text.toString();
        });
    }

    private static int closing(String text, int from, String open, String close, boolean quotes) {
        int depth = 1;
        char quote = 0;
        for (int i = from; i < text.length(); i++) {
            char c = text.charAt(i);
            if (quote != 0) {
                if (c == '\\') i++;
                else if (c == quote) quote = 0;
            } else if (text.startsWith(close, i)) {
                if (--depth == 0) return i;
            } else if (text.startsWith(open, i)) {
                depth++;
            } else if (quotes
                    && c == '#'
                    && text.indexOf('\n', i) > 0
                    && text.indexOf(close, i) > text.indexOf('\n', i)) {
                i = text.indexOf('\n', i);
            } else if (quotes && "'\"`".indexOf(c) >= 0) {
                quote = c;
            }
        }
        throw new EpiError("Expecting '" + close + "'\nThe template has an unclosed " + open + ". Write " + open + open
                + " for the character itself");
    }

    /** Without a blank first or last line, nor the indentation that the lines after the first share. */
    private static String trimmed(String text) {
        if (!text.contains("\n")) return text;
        List<String> lines = new ArrayList<>(List.of(text.split("\n", -1)));
        int indent = lines.stream()
                .skip(1)
                .filter(line -> !line.isBlank())
                .mapToInt(line -> line.length() - line.stripLeading().length())
                .min()
                .orElse(0);
        for (int i = 1; i < lines.size(); i++)
            lines.set(i, lines.get(i).substring(lines.get(i).length() < indent ? 0 : indent));
        lines.set(0, lines.get(0).stripLeading());
        if (lines.get(lines.size() - 1).isBlank()) lines.remove(lines.size() - 1);
        if (lines.get(0).isEmpty()) lines.remove(0);
        return String.join("\n", lines).replace("\\\n", "");
    }

    @Builtin(name = "trim", args = "x", help = "Text without its common indentation, or blank first and last lines.")
    static Value trim(String[] x) {
        return Str.tabulate(x.length, i -> x[i] == null ? null : trimmed(x[i]));
    }

    @Builtin(
            name = "stringr::str_interp",
            args = "string, env = NULL",
            help = "Text with the value of each ${code} or $[format]{code} put in.")
    static String interpolate(Context context, Value string, @Nullable Value given) {
        String text = String.join(
                "", context.strings(string instanceof Call formula && formula.size() == 1 ? formula.arg(0) : string));
        Env env = given instanceof Env own
                ? own
                : given instanceof Lst list ? Env.of(list, context.env()) : context.env();
        Matcher start = Pattern.compile("\\$(?:\\[([^]]*)])?\\{").matcher(text);
        StringBuilder result = new StringBuilder();
        int from = 0;
        while (start.find(from)) {
            int end = closing(text, start.end(), "{", "}", true);
            Value value = evaluated(context, text.substring(start.end(), end), env);
            Value shown =
                    start.group(1) == null ? value : context.invoke("sprintf", Str.of("%" + start.group(1)), value);
            result.append(text, from, start.start())
                    .append(shown.length() == 1 ? context.strings(shown)[0] : Deparser.line(shown));
            from = end + 1;
        }
        return result.append(text, from, text.length()).toString();
    }

    @Builtin(
            name = "glue_collapse",
            args = "x, sep = \"\", width = Inf, last = \"\"",
            help = "Joins all the strings into one.")
    static Value collapse(Context context, Value x, String sep, double width, String last) {
        List<String> texts = Arrays.asList(context.strings(x));
        int n = texts.size();
        if (texts.contains(null)) return marked(Str.NA);
        String text = last.isEmpty() || n < 2
                ? String.join(sep, texts)
                : String.join(sep, texts.subList(0, n - 1)) + last + texts.get(n - 1);
        return marked(Str.of(text.length() > width ? text.substring(0, Math.max(0, (int) width - 3)) + "..." : text));
    }

    @Builtin(name = "as_glue", args = "x, ~...", help = "Text that prints as glue's does.")
    static Value asGlue(Context context, Value x) {
        return marked(Str.of(context.strings(x)));
    }

    @Builtin(
            name = {"single_quote", "double_quote", "backtick"},
            args = "x",
            help = "Each string in quotes.")
    static Value quote(Context context, Value x) {
        String[] texts = context.strings(x);
        String quote = context.name().equals("backtick") ? "`" : context.name().startsWith("single") ? "'" : "\"";
        return Str.tabulate(texts.length, i -> texts[i] == null ? null : Text.escape(texts[i], quote));
    }

    @Builtin(name = "print.glue", args = "x, ~..., sep = \"\\n\"", help = "Prints the text without quotes.")
    static void print(Context context, Vector x, String sep) {
        if (x.length() > 0) context.out(Items.joined(x.strings(), text -> text == null ? "NA" : text, sep) + "\n");
    }

    @Builtin(
            name = {"[.glue", "[[.glue"},
            args = "x, ~...",
            help = "Some of the strings.")
    static Value subset(Context context, Vector x) {
        return context.nextMethod().withClass(x.classes());
    }

    @Builtin(name = "+.glue", args = "e1, e2", help = "One text after the other.")
    static Value plus(Context context, Value a, Value b) {
        return marked(pasted(List.of(context.strings(a), context.strings(b)), Named.NONE));
    }
}
