package epi.library.base.files;

import epi.eval.Context;
import epi.io.Compression;
import epi.io.DecodedText;
import epi.io.SafeFile;
import epi.value.EpiError;
import epi.value.Items;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A source or target of text: a file, a web address, text in memory or a standard stream. An open one keeps its place. */
final class Connection {
    private final String description;
    private final Compression compression;
    private String encoding;
    private boolean open;
    private byte @Nullable [] text;
    private int position;
    private boolean skipsNul;
    private @Nullable Consumer<String> console;
    private @Nullable OutputStream stream;
    private Runnable onClose = () -> {};

    private Connection(String description, Compression compression, String encoding) {
        this.description = description;
        this.compression = compression;
        this.encoding = encoding;
    }

    /** An empty encoding is detected when reading, and UTF-8 when writing. */
    static Connection toFile(String name, Compression compression, String encoding) {
        return new Connection(name, compression, encoding);
    }

    static Connection ofLines(String[] lines) {
        Connection connection = new Connection("", Compression.NONE, "");
        StringBuilder joined = new StringBuilder();
        for (String line : lines) joined.append(line == null ? "NA" : line).append('\n');
        connection.text = DecodedText.detect(joined.toString().getBytes(StandardCharsets.UTF_8))
                .utf8();
        connection.open = true;
        return connection;
    }

    static Connection toConsumer(String description, Consumer<String> target, Runnable onClose) {
        Connection connection = new Connection(description, Compression.NONE, "");
        connection.console = target;
        connection.onClose = onClose;
        connection.open = true;
        return connection;
    }

    String description() {
        return description;
    }

    boolean isOpen() {
        return open;
    }

    boolean isWriting() {
        return console != null || stream != null;
    }

    boolean isFile() {
        return !description.isEmpty() && console == null;
    }

    Connection encodedAs(String name) {
        if (!name.isEmpty() && !name.equals("unknown") && !open) encoding = name;
        return this;
    }

    /** From now on, zero bytes are passed over or not. */
    Connection skippingNul(boolean skip) {
        skipsNul = skip;
        if (skip && text != null) {
            text = withoutNul(Arrays.copyOfRange(text, position, text.length));
            position = 0;
        }
        return this;
    }

    private byte[] withoutNul(byte[] utf8) {
        return skipsNul
                ? new String(utf8, StandardCharsets.UTF_8).replace("\0", "").getBytes(StandardCharsets.UTF_8)
                : utf8;
    }

    void open(Context context, String mode) {
        if (mode.contains("+")) throw new EpiError("epi cannot open a connection for both reading and writing");
        if (mode.startsWith("w") || mode.startsWith("a")) {
            try {
                stream = compression.wrap(Files.newOutputStream(
                        Storage.path(context, description),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE,
                        mode.startsWith("a") ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING));
            } catch (IOException e) {
                throw Storage.cannotOpen(context, description, e, "");
            }
        } else if (!mode.contains("b")) {
            text = text(context);
        }
        open = true;
    }

    void close() {
        open = false;
        onClose.run();
        try {
            if (stream != null) stream.close();
        } catch (IOException e) {
            throw new EpiError("cannot finish writing '" + description + "': " + SafeFile.reason(e));
        }
    }

    byte[] bytes(Context context) {
        if (stream != null || console != null) {
            throw new EpiError("cannot read from a connection that is open for writing");
        }
        return text != null ? text : Storage.bytes(context, description);
    }

    /** All the content as UTF-8 with line feeds; reading starts at {@link #position}. */
    byte[] text(Context context) {
        if (text != null) return text;
        try {
            byte[] bytes = Compression.expand(bytes(context));
            if (!encoding.isEmpty()) {
                return withoutNul(DecodedText.declared(bytes, encoding).utf8());
            }
            DecodedText decoded = DecodedText.detect(bytes);
            if (!skipsNul) decoded.requireText();
            if (decoded.encoding() != null) {
                context.note("'" + description + "' is not UTF-8 and was read as " + decoded.encoding()
                        + (DecodedText.MIXED.equals(decoded.encoding())
                                ? ""
                                : "; R would need fileEncoding = \"" + decoded.encoding() + "\""));
            }
            return withoutNul(decoded.utf8());
        } catch (IOException e) {
            throw Storage.unreadable(description, e);
        }
    }

    int position() {
        return position;
    }

    void readUpTo(int end) {
        position = open ? end : 0;
    }

    void write(Context context, String content, boolean append) {
        write(context, List.of(content), append);
    }

    void write(Context context, List<String> pieces, boolean append) {
        if (console != null) {
            pieces.forEach(console);
            return;
        }
        Charset charset = DecodedText.charset(encoding);
        if (!encoding.isEmpty() && !Items.all(pieces, charset.newEncoder()::canEncode)) {
            throw new EpiError("the text has characters that the encoding \"" + encoding
                    + "\" lacks, so nothing was written\nUse UTF-8");
        }
        // An encoding with a byte order mark would repeat it for each piece.
        List<String> parts = encoding.isEmpty() ? pieces : List.of(String.join("", pieces));
        write(
                context,
                out -> {
                    for (String part : parts) out.write(part.getBytes(charset));
                },
                append);
    }

    void write(Context context, SafeFile.Content content, boolean append) {
        try {
            if (stream != null) {
                content.writeTo(stream);
                if (compression == Compression.NONE) stream.flush();
            } else if (open || Storage.isAddress(description)) {
                throw new EpiError("cannot write to this connection");
            } else if (append) {
                try (OutputStream out = Files.newOutputStream(
                        Storage.path(context, description), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                    compression.of(content).writeTo(out);
                }
            } else {
                SafeFile.write(Storage.path(context, description), compression.of(content));
            }
        } catch (IOException e) {
            throw Storage.cannotOpen(context, description, e, "");
        }
    }

    /** Puts lines in front of what is still to be read. */
    void pushBack(String lines) {
        if (!open || text == null) throw new EpiError("can only push back on open readable connections");
        text = (lines + new String(text, position, text.length - position, StandardCharsets.UTF_8))
                .getBytes(StandardCharsets.UTF_8);
        position = 0;
    }
}
