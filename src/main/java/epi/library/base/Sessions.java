package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Interpreter;
import epi.eval.Lazy;
import epi.eval.Options;
import epi.eval.Output;
import epi.value.Arithmetic;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Options, and the session's surroundings. */
final class Sessions {
    private Sessions() {}

    @Builtin(name = "options", args = "...", help = "Sets or shows options, such as digits, scipen and width.")
    static Value options(Context context, Dots dots) {
        Options options = context.interpreter().options();
        Lst given;
        if (dots.size() == 0) {
            given = Str.of(new TreeSet<>(options.names())).asList();
        } else if (dots.size() == 1 && dots.names() == null && !(dots.get(0) instanceof Str)) {
            given = dots.get(0).asList();
        } else {
            given = dots.toList();
        }
        Lst.Builder previous = Lst.builder();
        for (int i = 0; i < given.length(); i++) {
            String name = given.name(i).isEmpty() ? context.strings(given.get(i))[0] : given.name(i);
            previous.add(name, options.get(name));
            if (!given.name(i).isEmpty()) options.set(name, checked(name, given.get(i)));
        }
        return given.names() == null && given.length() > 0 ? previous.build() : context.invisible(previous.build());
    }

    private static Value checked(String name, Value value) {
        return switch (name) {
            case "digits" -> within(name, value, 0, 22);
            case "width" -> within(name, value, 10, 10000);
            case "max.print" -> within(name, value, 1, Integer.MAX_VALUE);
            case "OutDec" -> {
                if (!Equality.identical(value, Str.of("."))) {
                    throw new EpiError("epi does not support the option 'OutDec'\nformat() takes decimal.mark");
                }
                yield value;
            }
            default -> value;
        };
    }

    private static Value within(String name, Value value, int least, int most) {
        int number = value.isAtomic() && value.length() == 1 ? value.asVector().ints()[0] : Na.INT;
        if (number < least || number > most) {
            throw new EpiError("invalid '" + name + "' parameter, allowed " + least + "..." + most);
        }
        return Int.of(number);
    }

    @Builtin(name = "getOption", args = "x, default = NULL", help = "The value of one option.")
    static Value getOption(Context context, String x, Value otherwise) {
        return context.option(x).isNull() ? otherwise : context.option(x);
    }

    @Builtin(
            name = {"quit", "q"},
            args = "~save, status = 0, ~runLast",
            help = "Ends the session. The workspace is not saved.")
    static void quit(Context context, int status) {
        context.interpreter().quit(status);
    }

    @Builtin(name = "interactive", args = "", help = "Whether a person is typing at the console.")
    static boolean interactive(Context context) {
        return context.interpreter().invocation().user() != null;
    }

    @Builtin(
            name = "commandArgs",
            args = "trailingOnly = FALSE",
            help = "The arguments that the script was started with.")
    static Value commandArgs(Context context, boolean trailingOnly) {
        Interpreter.Invocation invocation = context.interpreter().invocation();
        List<String> words = new ArrayList<>();
        if (!trailingOnly) {
            words.add("epi");
            if (invocation.script() != null) words.add("--file=" + invocation.script());
            if (!invocation.arguments().isEmpty()) words.add("--args");
        }
        words.addAll(invocation.arguments());
        return Str.of(words);
    }

    @Builtin(
            name = "readline",
            args = "prompt = \"\"",
            help = "Asks for a line in the console. In a script the answer is empty.")
    static String readline(Context context, String prompt) {
        UnaryOperator<String> user = context.interpreter().invocation().user();
        if (user != null) return user.apply(prompt).strip();
        context.out(prompt + "\n");
        return "";
    }

    private static final class Variables {
        final Map<String, String> set = new HashMap<>(System.getenv());
    }

    @Builtin(name = "Sys.getenv", args = "x, unset = \"\", ~names", help = "The values of environment variables.")
    static Value getenv(Context context, String[] x, Vector unset) {
        Map<String, String> set = context.state(Variables.class, Variables::new).set;
        return Str.tabulate(x.length, i -> set.getOrDefault(x[i], unset.strings()[0]))
                .withNames(x.length > 1 ? x : null);
    }

    @Builtin(name = "Sys.setenv", args = "...", help = "Sets environment variables, for Sys.getenv to read.")
    static Value setenv(Context context, Dots dots) {
        for (int i = 0; i < dots.size(); i++) {
            context.state(Variables.class, Variables::new).set.put(dots.name(i), context.strings(dots.get(i))[0]);
        }
        return context.invisible(Lgl.tabulate(dots.size(), i -> true));
    }

    @Builtin(name = "Sys.unsetenv", args = "x", help = "Removes environment variables, as Sys.getenv sees them.")
    static Value unsetenv(Context context, String[] x) {
        for (String name : x) context.state(Variables.class, Variables::new).set.remove(name);
        return Lgl.tabulate(x.length, i -> true);
    }

    @Builtin(
            name = "Sys.getlocale",
            args = "~category",
            help = "The locale whose sorting and names of months epi uses on every computer.")
    static String locale() {
        return "en_US.UTF-8";
    }

    @Builtin(
            name = "Sys.setlocale",
            args = "category = \"LC_ALL\", locale = \"\"",
            help = "Warns unless the locale is English, which epi always uses.")
    static String setLocale(Context context, String category, String locale) {
        if (category.equals("LC_TIME") && locale.equals("C")) return locale;
        if (locale.isEmpty() || locale.toLowerCase(Locale.ROOT).startsWith("en")) return locale();
        context.warn("OS reports request to set locale to \"" + locale
                + "\" cannot be honored\nepi sorts text and names months as in en_US");
        return "";
    }

    @Builtin(name = "Sys.info", args = "", help = "The operating system and the user's name.")
    static Value system() {
        return Str.of(
                        System.getProperty("os.name"),
                        System.getProperty("os.version"),
                        System.getProperty("os.arch"),
                        System.getProperty("user.name"))
                .withNames("sysname", "release", "machine", "user");
    }

    @Builtin(
            name = "traceback",
            args = "~...",
            help = "Says where to look: each error already lists the calls that led to it.")
    static void traceback(Context context) {
        context.note("an error in epi lists the calls that led to it, under its message.");
    }

    @Builtin(name = "Sys.sleep", args = "time", help = "Waits for some seconds.")
    static void sleep(Context context, double time) {
        context.interpreter().output().flush();
        try {
            Thread.sleep((long) (time * 1000));
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
    }

    private static final class Clock {
        final long start = System.nanoTime();
    }

    @Builtin(name = "proc.time", args = "", help = "The seconds of processor and clock time so far.")
    static Vector processTime(Context context) {
        long start = context.state(Clock.class, Clock::new).start;
        double used = ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toMillis()
                / 1e3;
        return Dbl.of(used, 0, Math.rint((System.nanoTime() - start) / 1e6) / 1e3, 0, 0)
                .withNames("user.self", "sys.self", "elapsed", "user.child", "sys.child")
                .withClass("proc_time");
    }

    @Builtin(name = "system.time", args = "expr, gcFirst = TRUE", help = "The seconds that an expression takes.")
    static Value time(Context context, Lazy expr, boolean collectFirst) {
        if (collectFirst) System.gc();
        Vector before = processTime(context);
        expr.value();
        return Arithmetic.apply(Operator.SUBTRACT, processTime(context), before, context);
    }

    @Builtin(name = "print.proc_time", args = "x, ~...", help = "Shows processor and clock time.")
    static Value printTime(Context context, Vector x) {
        context.print(
                context.invoke("round", x.slice(0, 3), Int.of(3)).asVector().withNames("user", "system", "elapsed"));
        return context.invisible(x);
    }

    @Builtin(name = "gc", args = "~...", help = "Frees memory that is no longer used, which also happens by itself.")
    static void collect() {
        System.gc();
    }

    @Builtin(name = "flush.console", args = "", help = "Shows any output that is waiting.")
    static void flush(Context context) {
        context.interpreter().output().flush();
    }

    @Builtin(name = "sessionInfo", args = "~package", help = "Shows the versions of epi and Java.")
    static void sessionInfo(Context context) {
        context.out("epi " + Interpreter.version() + ", which follows R 4.5\nJava " + System.getProperty("java.version")
                + " on " + System.getProperty("os.name") + "\n");
    }

    @Builtin(name = "citation", args = "~...", help = "Shows how to cite epi.")
    static void citation(Context context) {
        context.out(
                "Cite epi by name and version: epi " + Interpreter.version() + ".\nFor a method, cite its authors.\n");
    }

    @Builtin(
            name = "capture.output",
            args = "..., file = NULL, append = FALSE, type = c(\"output\", \"message\"), !split = FALSE",
            help = "What expressions print, as lines of text or into a file.")
    static Value capture(Context context, Dots dots, @Nullable Value file, boolean append, String type) {
        StringBuilder text = new StringBuilder();
        Output output = context.interpreter().output();
        boolean messages = type.equals("message");
        Consumer<String> previous = messages ? output.divertErrors(text::append) : null;
        if (!messages) output.divert(text::append);
        try {
            for (int i = 0; i < dots.size(); i++) {
                Value value = context.eval(dots.raw(i), context.env());
                if (context.lastWasVisible()) context.print(value);
            }
        } finally {
            if (messages) {
                output.divertErrors(previous);
            } else {
                output.restore();
            }
        }
        if (file == null) return Str.of(text.toString().lines().toList());
        Printing.write(context, text.toString(), file, append);
        return context.invisible(Null.VALUE);
    }

    @Builtin(name = "View", args = "x, ~title", help = "In the console shows the first rows; in a script does nothing.")
    static void view(Context context, Value x) {
        if (interactive(context)) {
            context.print(context.invoke("head", x, Int.of(20)));
        } else {
            context.note("View() shows nothing in a script. head() prints the first rows.");
        }
    }
}
