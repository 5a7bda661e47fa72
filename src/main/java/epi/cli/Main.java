package epi.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The {@code epi} command. */
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        Preloading.startTables();
        Writer out = new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8));
        Writer err = new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), StandardCharsets.UTF_8);
        System.exit(
                new CommandLine(new Streams(Path.of(""), System.in, out, err, isTerminal())).execute(List.of(args)));
    }

    /** Some versions of Java give a console even for a pipe, and have a method to tell which it is. */
    static boolean isTerminal() {
        Optional<java.io.Console> console = Optional.ofNullable(System.console());
        try {
            return console.isPresent()
                    && Boolean.TRUE.equals(
                            java.io.Console.class.getMethod("isTerminal").invoke(console.get()));
        } catch (ReflectiveOperationException olderJava) {
            return true;
        }
    }
}
