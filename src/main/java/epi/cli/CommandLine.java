package epi.cli;

import epi.eval.Interpreter;
import epi.eval.Jump;
import epi.eval.Source;
import epi.io.DecodedText;
import epi.value.EpiError;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Reads the arguments of {@code epi} and does what they ask. */
final class CommandLine {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;
    private static final String USAGE = """
            Usage: epi                             the console; or runs standard input if that is no terminal
                   epi [run] [OPTIONS] FILE [ARGS] runs a script
                   epi [OPTIONS] -e EXPR           runs an expression
                   epi --version | --help

            Options: --echo        show each command before its output
                     --keep-going  go on after an error

            Exit status: 0, 1 if a command failed, 2 for wrong usage.
            """;

    private final Path folder;
    private final InputStream in;
    private final Writer out;
    private final Writer err;

    CommandLine(Path folder, InputStream in, Writer out, Writer err) {
        this.folder = folder;
        this.in = in;
        this.out = out;
        this.err = err;
    }

    int execute(List<String> args) {
        try {
            return dispatch(args);
        } catch (UsageError e) {
            return say(err, "Error: " + e.getMessage() + "\nSee epi --help.\n", WRONG_USAGE);
        } catch (EpiError | IOException | IllegalArgumentException e) {
            return say(err, "Error: " + e.getMessage() + "\n", FAILED);
        } catch (Jump closedOutput) {
            return FAILED;
        }
    }

    private static int say(Writer writer, String text, int status) {
        try {
            writer.write(text);
            writer.flush();
            return status;
        } catch (IOException closed) {
            return FAILED;
        }
    }

    private int dispatch(List<String> args) throws IOException {
        String first = args.isEmpty() ? "" : args.get(0);
        return switch (first) {
            case "--help", "-h", "help" -> say(out, USAGE, 0);
            case "--version" -> say(out, "epi " + Interpreter.version() + "\n", 0);
            case "run" -> run(args.subList(1, args.size()), true);
            default -> run(args, false);
        };
    }

    private int run(List<String> args, boolean needsScript) throws IOException {
        boolean echo = false;
        boolean keepGoing = false;
        List<String> expressions = new ArrayList<>();
        List<String> words = new ArrayList<>();
        for (Iterator<String> rest = args.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (word.equals("--echo")) {
                echo = true;
            } else if (word.equals("--keep-going")) {
                keepGoing = true;
            } else if (word.equals("--")) {
                rest.forEachRemaining(words::add);
            } else if (!words.isEmpty() || !word.startsWith("-") || word.equals("-")) {
                words.add(word);
            } else if (word.equals("-e") && rest.hasNext()) {
                expressions.add(rest.next());
            } else {
                throw new UsageError(word.equals("-e") ? "-e needs an expression" : "unknown option " + word);
            }
        }
        Interpreter.Mode mode = new Interpreter.Mode(echo, keepGoing);
        if (!expressions.isEmpty()) {
            return run(
                    new Source("<command line>", String.join("\n", expressions)),
                    new Interpreter.Invocation(null, words, false),
                    mode);
        }
        if (words.isEmpty() && needsScript) {
            throw new UsageError("run needs a file");
        }
        List<String> arguments = words.isEmpty() ? words : words.subList(1, words.size());
        if (words.isEmpty() || words.get(0).equals("-")) {
            return run(
                    new Source("<stdin>", DecodedText.detect(in.readAllBytes()).text()),
                    new Interpreter.Invocation(null, arguments, false),
                    mode);
        }
        return run(
                read(words.get(0)),
                new Interpreter.Invocation(folder.resolve(words.get(0)).toAbsolutePath(), arguments, false),
                mode);
    }

    private Source read(String name) {
        Path file = folder.resolve(name);
        try {
            return new Source(name, DecodedText.detect(Files.readAllBytes(file)).text());
        } catch (IOException e) {
            throw new UsageError("cannot read " + name + ": "
                    + (Files.isDirectory(file)
                            ? "it is a folder"
                            : Files.exists(file) ? "permission denied" : "there is no such file"));
        }
    }

    private int run(Source source, Interpreter.Invocation invocation, Interpreter.Mode mode) {
        return Interpreter.onLargeStack(new ScriptRun(source, invocation, mode, folder, out, err));
    }
}
