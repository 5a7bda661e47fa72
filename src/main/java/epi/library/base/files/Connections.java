package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.Compression;
import epi.library.support.Named;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.function.Consumer;

/** The connections of one session, which R code knows by their numbers. */
final class Connections implements AutoCloseable {
    private static final int FIRST = 3;

    private final TreeMap<Integer, Connection> table = new TreeMap<>();
    private final Map<Connection, StringBuilder> written = new WeakHashMap<>();

    private static Connections of(Context context) {
        return context.state(Connections.class, Connections::new);
    }

    @Override
    public void close() {
        table.values().forEach(Connection::close);
        table.clear();
    }

    /** The connection that a value is, or a new one to the file that it names; the empty name is the console. */
    static Connection resolve(Context context, Value file) {
        if (file instanceof Str name && name.length() == 1 && !name.isNa(0)) {
            return name.text(0).isEmpty()
                    ? standard(context, 1)
                    : Connection.toFile(name.text(0), Compression.NONE, "");
        }
        if (!file.inherits("connection")) {
            throw new EpiError("'file' must be a character string or connection, not " + file.describe());
        }
        int number = file.ints()[0];
        Connection connection =
                number < FIRST ? standard(context, number) : of(context).table.get(number);
        if (connection == null) throw new EpiError("invalid connection\nIt has been closed");
        return connection;
    }

    /** What to read: the argument {@code text} if there is one, or else {@code file}. */
    static Connection source(Context context, Named options) {
        Value text = options.get("text");
        if (text != null) return Connection.ofLines(context.strings(text));
        if (options.required("file") instanceof Str name
                && name.length() == 1
                && name.text(0).isEmpty()) {
            throw new EpiError("epi does not read data typed after the command\nPass the data as text = \"...\"");
        }
        return resolve(context, options.required("file"))
                .encodedAs(options.text("encoding", ""))
                .encodedAs(options.text("fileEncoding", ""))
                .skippingNul(options.flag("skipNul", false));
    }

    private static Connection standard(Context context, int number) {
        if (number == 0) return Connection.toFile("stdin", Compression.NONE, "");
        return number == 1
                ? Connection.toConsumer("stdout", context::out, () -> {})
                : Connection.toConsumer("stderr", context.interpreter().output()::error, () -> {});
    }

    private static Value register(Context context, Connection connection, String kind) {
        TreeMap<Integer, Connection> table = of(context).table;
        int number = FIRST;
        while (table.containsKey(number)) number++;
        table.put(number, connection);
        return Int.of(number).withClass(kind, "connection");
    }

    @Builtin(
            name = {"stdin", "stdout", "stderr"},
            args = "",
            help = "A standard stream, as a connection.")
    static Value stream(Context context) {
        return Int.of(List.of("stdin", "stdout", "stderr").indexOf(context.name()))
                .withClass("terminal", "connection");
    }

    @Builtin(
            name = {"file", "url", "gzfile", "bzfile", "xzfile"},
            args = "description, open = '', ~blocking, encoding = '', ~raw, ~method, ~compression",
            help = "A connection to a file or a web address.")
    static Value file(Context context, String description, String open, String encoding) {
        Compression compression =
                switch (context.name()) {
                    case "gzfile" -> Compression.GZIP;
                    case "bzfile" -> Compression.BZIP2;
                    case "xzfile" -> Compression.XZ;
                    default -> Compression.NONE;
                };
        Connection connection = Connection.toFile(description, compression, encoding);
        if (!open.isEmpty()) connection.open(context, open);
        return register(context, connection, context.name());
    }

    @Builtin(
            name = "gzcon",
            args = "con, ~level, ~allowNonCompressed, ~text",
            help = "The connection itself: compressed input is always recognised.")
    static Value gzcon(Value connection) {
        return connection;
    }

    @Builtin(
            name = "textConnection",
            args = "object, open = 'r', local = FALSE, ~name, ~encoding",
            help = "A connection that reads from text, or writes lines to a variable.")
    static Value textConnection(Context context, String[] object, String open, boolean local) {
        if (!open.startsWith("w")) return register(context, Connection.ofLines(object), "textConnection");
        if (object.length > 1) throw new EpiError("'object' must be the name of the variable to write to");
        Env target = local ? context.env() : context.global();
        Consumer<String> publish = text -> {
            if (object.length == 1) target.set(object[0], Str.of(text.lines().toList()));
        };
        StringBuilder written = new StringBuilder();
        publish.accept("");
        Connection connection = Connection.toConsumer(
                "text",
                text -> publish.accept(written.append(text).substring(0, written.lastIndexOf("\n") + 1)),
                () -> publish.accept(written.toString()));
        of(context).written.put(connection, written);
        return register(context, connection, "textConnection");
    }

    @Builtin(name = "open", args = "con, open = 'r', ~...", generic = true, help = "Opens a connection.")
    static void open(Context context, Value connection, String mode) {
        if (resolve(context, connection).isOpen()) {
            context.warn("connection is already open");
        } else {
            resolve(context, connection).open(context, mode);
        }
    }

    @Builtin(name = "close", args = "con, ~...", generic = true, help = "Closes a connection.")
    static void closeOne(Context context, Value connection) {
        if (!connection.inherits("connection")) throw new EpiError("'con' is not a connection");
        resolve(context, connection).close();
        of(context).table.remove(connection.ints()[0]);
    }

    @Builtin(name = "closeAllConnections", args = "", help = "Ends every sink and closes every connection.")
    static void closeAll(Context context) {
        context.state(Sinks.class, Sinks::new).close();
        of(context).close();
    }

    @Builtin(name = "isOpen", args = "con, rw = ''", help = "Whether a connection is open.")
    static boolean isOpen(Context context, Value connection, String rw) {
        Connection found = resolve(context, connection);
        return found.isOpen()
                && (rw.isEmpty()
                        || found.isWriting()
                                == Context.choose("rw", rw, "read", "write").equals("write"));
    }

    @Builtin(name = "flush", args = "~con", help = "Sends pending output on its way.")
    static void flush(Context context) {
        context.interpreter().output().flush();
    }

    @Builtin(
            name = "pushBack",
            args = "data, connection, newLine = TRUE",
            help = "Returns lines to an open connection, to be read next.")
    static void pushBack(Context context, String[] lines, Value connection, boolean newLine) {
        resolve(context, connection).pushBack(Items.joined(lines, line -> line + (newLine ? "\n" : ""), ""));
    }

    @Builtin(name = "textConnectionValue", args = "con", help = "The lines written to a text connection so far.")
    static Value written(Context context, Value connection) {
        StringBuilder text = of(context).written.get(resolve(context, connection));
        if (text == null) throw new EpiError("'con' is not a textConnection open for writing");
        return Str.of(text.toString().lines().toList());
    }
}
