package epi.cli;

import epi.draw.Colours;
import epi.draw.Font;
import epi.eval.Registry;
import epi.io.rdata.DataCatalogue;
import epi.syntax.CommandReader;
import epi.syntax.SyntaxError;
import epi.value.Function;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Prepares for a script on a second core, while its first commands run. It evaluates nothing of the script. */
final class Preloading extends Thread {
    private static final int MOST_READ = 20_000;

    private final String script;

    private Preloading(String script) {
        super("epi-preload");
        this.script = script;
    }

    /** The parser's tables and the index of builtins each take as long to prepare as the interpreter does. */
    static void startTables() {
        if (Runtime.getRuntime().availableProcessors() == 1) return;
        // No lambdas, whose machinery would first be loaded on the main thread.
        startDaemon(new Thread("epi-preload") {
            @Override
            public void run() {
                new CommandReader("x <- f(a = 1.5, \"b\") # c").next();
            }
        });
        startDaemon(new Thread("epi-preload") {
            @Override
            public void run() {
                Registry.find("print");
                DataCatalogue.entries();
            }
        });
    }

    private static void startDaemon(Thread thread) {
        thread.setDaemon(true);
        thread.start();
    }

    /** The thread, which is to be interrupted when the script ends. */
    static Thread startFor(String script) {
        Thread thread = new Preloading(script.substring(0, Math.min(script.length(), MOST_READ)));
        if (script.indexOf('(') >= 0 && Runtime.getRuntime().availableProcessors() > 1) startDaemon(thread);
        return thread;
    }

    /** The lexer remembers the paths that it has taken, so the script's own reading is quicker for this one. */
    private void readAhead() {
        CommandReader reader = new CommandReader(script);
        try {
            while (!isInterrupted() && reader.next() != null) {}
        } catch (SyntaxError reportedWhenReached) {
            return;
        }
    }

    @Override
    public void run() {
        readAhead();
        // A pattern and a stream, since most scripts go on to need the classes of both.
        List<String> called = Pattern.compile("([a-zA-Z][\\w.]*)\\s*\\(")
                .matcher(script)
                .results()
                .map(match -> match.group(1))
                .distinct()
                .collect(Collectors.toList());
        for (String name : called) {
            Function builtin = Registry.find(name);
            if (builtin != null) builtin.formals();
        }
        if (called.stream().anyMatch(name -> name.contains("plot") || name.equals("hist"))) {
            Colours.names();
            new Font(Font.Family.SANS, false, false, 1).width("a");
        }
    }
}
