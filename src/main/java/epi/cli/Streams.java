package epi.cli;

import epi.eval.session.Jump;
import epi.io.DecodedText;
import epi.value.Null;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** What a command works with: its folder, its standard streams, and whether they are a terminal. */
record Streams(Path folder, InputStream in, Writer out, Writer err, boolean terminal) {
    /** The text of a file that the command line names, in whatever encoding it has. */
    String read(String name) {
        Path file = folder.resolve(name);
        try {
            return DecodedText.detect(Files.readAllBytes(file)).text();
        } catch (IOException e) {
            throw new UsageError("cannot read " + name + ": "
                    + (Files.isDirectory(file)
                            ? "it is a folder"
                            : Files.exists(file) ? "permission denied" : "there is no such file"));
        }
    }

    void print(String text) {
        write(out, text);
    }

    static void write(Writer writer, String text) {
        try {
            writer.write(text);
            writer.flush();
        } catch (IOException closed) {
            throw new Jump(Jump.Kind.QUIT, Null.VALUE, Null.VALUE);
        }
    }
}
