package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.session.Source;
import epi.io.Fields;
import epi.library.support.Named;
import epi.print.Deparser;
import epi.print.NumberFormat;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reading and writing lines of text, and running the code in a file. */
final class Lines {
    private Lines() {}

    /** At most so many lines from the connection's place; all if the limit is negative. */
    static List<String> read(Context context, Connection source, int limit, boolean warn) {
        byte[] text = source.text(context);
        int end = limit < 0 ? text.length : Fields.afterLines(text, source.position(), limit);
        String part = new String(text, source.position(), end - source.position(), StandardCharsets.UTF_8);
        source.readUpTo(end);
        if (warn && !part.isEmpty() && !part.endsWith("\n")) {
            context.warn("incomplete final line found on '" + source.description() + "'");
        }
        return part.lines().toList();
    }

    @Builtin(
            name = "readLines",
            args = "con = stdin(), n = -1L, ok = TRUE, warn = TRUE, encoding = 'unknown', skipNul = FALSE",
            help = "The lines of a text file.")
    static Value readLines(
            Context context, Value connection, int n, boolean ok, boolean warn, String encoding, boolean skipNul) {
        List<String> lines = read(
                context,
                Connections.resolve(context, connection).encodedAs(encoding).skippingNul(skipNul),
                n,
                warn);
        if (!ok && lines.size() < n) throw new EpiError("too few lines read in readLines");
        return Str.of(lines);
    }

    @Builtin(
            name = "writeLines",
            args = "text, con = '', sep = '\\n', ~useBytes",
            help = "Writes each string as a line.")
    static void writeLines(Context context, Value text, Value connection, String separator) {
        if (!(text instanceof Str lines)) {
            throw new EpiError("can only write character objects\nThis is " + text.describe());
        }
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < lines.length(); i++) out.append(lines.text(i)).append(separator);
        writeText(context, out.toString(), connection, false);
    }

    @Builtin(
            name = ".writeText",
            args = "text, file, append = FALSE",
            help = "Writes one string to a file or a connection.")
    static void writeText(Context context, String text, Value file, boolean append) {
        Connections.resolve(context, file).write(context, text, append);
    }

    @Builtin(
            name = "write",
            args = "x, file = 'data', ncolumns = if (is.character(x)) 1 else 5, append = FALSE, sep = ' '",
            help = "Writes values, so many to a line.")
    static void write(
            Context context, Vector x, Value file, @Nullable Integer columns, boolean append, String separator) {
        int perLine = Math.max(1, columns != null ? columns : x instanceof Str ? 1 : 5);
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < x.length(); i++) {
            String cell = x.element(i) instanceof Dbl number
                    ? NumberFormat.format(
                            number.get(0), context.digits(), context.style().scipen())
                    : String.join(separator, x.element(i).strings());
            out.append(x.isNa(i) && !(x instanceof Dbl) ? "NA" : cell)
                    .append((i + 1) % perLine == 0 || i + 1 == x.length() ? "\n" : separator);
        }
        writeText(context, out.toString(), file, append);
    }

    @Builtin(
            name = "dump",
            args = "list, file = 'dumpdata.R', append = FALSE, !control = 'all', envir = parent.frame()",
            help = "Writes variables as code that source() runs.")
    static Value dump(Context context, String[] names, Value file, boolean append, Env envir) {
        writeText(
                context,
                Arrays.stream(names)
                        .map(String::valueOf)
                        .map(name -> Text.backticked(name) + " <-\n"
                                + Deparser.text(context.eval(Symbol.of(name), envir))
                                + "\n")
                        .collect(Collectors.joining()),
                file,
                append);
        return context.invisible(Str.of(names));
    }

    private static Source code(Context context, Connection source) {
        return new Source(
                source.description().isEmpty() ? "<text>" : source.description(),
                String.join("\n", read(context, source, -1, false)));
    }

    @Builtin(name = "dget", args = "file, ~keep.source", help = "The value that dput() wrote to a file.")
    static Value dget(Context context, Value file) {
        Value result = Null.VALUE;
        for (Value command : code(context, Connections.resolve(context, file)).parse()) {
            result = context.eval(command, new Env(context.global()));
        }
        return result;
    }

    @Builtin(
            name = "source",
            args =
                    "file, local = FALSE, echo = FALSE, print.eval = echo, !exprs, spaced = TRUE, !verbose = FALSE, prompt.echo = '> ', max.deparse.length = 150, "
                            + "width.cutoff = 60L, chdir = FALSE, encoding = '', continue.echo = '+ ', ~keep.source",
            help = "Runs the commands in a file.")
    static Value source(Context context, Value file, Value local, Dots rest) {
        Named options = new Named(rest);
        Connection source = Connections.resolve(context, file).encodedAs(options.text("encoding", ""));
        List<Value> commands = code(context, source).parse();
        Env env = local instanceof Env given
                ? given
                : Named.NONE.with("local", local).flag("local", false) ? context.env() : context.global();
        boolean echo = options.flag("echo", false);
        Path folder = context.interpreter().folder();
        boolean move = options.flag("chdir", false) && source.isFile() && !Storage.isAddress(source.description());
        if (move) {
            context.interpreter()
                    .setFolder(Objects.requireNonNullElse(
                            context.path(source.description()).getParent(), folder));
        }
        try {
            Value result = Null.VALUE;
            for (Value command : commands) {
                if (echo) context.out(echoed(command, options));
                Value value = context.eval(command, env);
                boolean visible = context.lastWasVisible();
                if (visible && options.flag("print.eval", echo)) context.print(value);
                result = Lst.builder()
                        .add("value", value)
                        .add("visible", visible)
                        .build();
            }
            return context.invisible(result);
        } finally {
            if (move) context.interpreter().setFolder(folder);
        }
    }

    private static String echoed(Value command, Named options) {
        String text = options.text("prompt.echo", "")
                + String.join(
                        "\n" + options.text("continue.echo", ""),
                        Deparser.lines(command, options.integer("width.cutoff", 60)));
        int most = options.integer("max.deparse.length", 150);
        return (options.flag("spaced", true) ? "\n" : "")
                + (text.length() > most ? text.substring(0, most) + " .... [TRUNCATED] " : text) + "\n";
    }

    @Builtin(
            name = "sys.source",
            args = "file, envir, chdir = FALSE, ~keep.source",
            help = "Runs the commands in a file in an environment.")
    static void sourceInto(Context context, Value file, Env envir, boolean move) {
        source(context, file, envir, Dots.NONE.and("chdir", move));
    }

    @Builtin(
            name = "readChar",
            args = "con, nchars, !useBytes = FALSE",
            help = "The next so many characters of a text file.")
    static Value readCharacters(Context context, Value connection, int[] counts) {
        Connection source = Connections.resolve(context, connection);
        byte[] text = source.text(context);
        List<String> parts = new ArrayList<>();
        int at = source.position();
        for (int k = 0; k < counts.length && at < text.length; k++) {
            if (counts[k] < 0) throw new EpiError("invalid 'nchars' argument");
            int[] points = new String(text, at, text.length - at, StandardCharsets.UTF_8)
                    .codePoints()
                    .limit(counts[k])
                    .toArray();
            parts.add(new String(points, 0, points.length));
            at += parts.get(k).getBytes(StandardCharsets.UTF_8).length;
        }
        source.readUpTo(at);
        return Str.of(parts);
    }
}
