package epi.cli;

import epi.eval.Interpreter;
import epi.eval.session.Jump;
import epi.eval.session.Source;
import epi.io.DecodedText;
import epi.library.utils.Help;
import epi.value.EpiError;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** Reads the arguments of {@code epi} and does what they ask. */
record CommandLine(Streams streams) {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;

    int execute(List<String> args) {
        try {
            return reporting(args);
        } catch (Jump closedOutput) {
            return FAILED;
        }
    }

    private int reporting(List<String> args) {
        try {
            return dispatch(args);
        } catch (UsageError e) {
            Streams.write(streams.err(), "Error: " + e.getMessage() + "\nSee epi --help.\n");
            return WRONG_USAGE;
        } catch (EpiError | IOException | IllegalArgumentException e) {
            Streams.write(streams.err(), "Error: " + e.getMessage() + "\n");
            return FAILED;
        }
    }

    private int show(String text) {
        streams.print(text);
        return 0;
    }

    private int dispatch(List<String> args) throws IOException {
        if (args.isEmpty() && streams.terminal()) return Console.open(streams.folder());
        System.setProperty("java.awt.headless", "true");
        String first = args.isEmpty() ? "" : args.get(0);
        if (args.size() == 2
                && List.of("--help", "-h").contains(args.get(1))
                && first.matches("run|replay|report|check|kernel|reference")) return show(Usage.of(first));
        return switch (first) {
            case "--help", "-h", "help" -> show(Usage.of(args.get(args.size() - 1)));
            case "kernel" -> new KernelCommand(args.subList(1, args.size()), streams).execute();
            case "--version" -> show("epi " + Interpreter.version() + "\n");
            case "reference" -> show(Help.reference());
            case "replay", "report", "check" ->
                Interpreter.onLargeStack(new DocumentCommand(first, args.subList(1, args.size()), streams));
            case "run" -> run(args.subList(1, args.size()), true);
            default -> run(args, false);
        };
    }

    private int run(List<String> args, boolean needsScript) throws IOException {
        Set<String> flags = new HashSet<>();
        List<String> expressions = new ArrayList<>();
        List<String> words = new ArrayList<>();
        for (Iterator<String> rest = args.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (word.equals("--echo") || word.equals("--keep-going")) {
                flags.add(word);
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
        if (words.isEmpty() && expressions.isEmpty() && needsScript) throw new UsageError("run needs a file");
        String script = expressions.isEmpty() && !words.isEmpty() ? words.remove(0) : "-";
        Source source;
        if (!expressions.isEmpty()) {
            source = new Source("<command line>", String.join("\n", expressions));
        } else if (script.equals("-")) {
            source = new Source(
                    "<stdin>", DecodedText.detect(streams.in().readAllBytes()).text());
        } else {
            source = new Source(script, streams.read(script));
        }
        Thread preloading = Preloading.startFor(source.text());
        Interpreter.Invocation invocation = new Interpreter.Invocation(
                script.equals("-") ? null : streams.folder().resolve(script).toAbsolutePath(), words, null);
        try {
            return Interpreter.onLargeStack(new ScriptRun(
                    source,
                    invocation,
                    new Interpreter.Mode(flags.contains("--echo"), flags.contains("--keep-going")),
                    streams));
        } finally {
            preloading.interrupt();
        }
    }
}
