package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Interpreter;
import epi.value.Str;
import epi.value.Value;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The session and its surroundings. */
public final class Sessions {
    private Sessions() {}

    @Builtin(
            name = {"quit", "q"},
            args = "save = 'default', status = 0, ~runLast",
            help = "Ends the session. The workspace is not saved.")
    static void quit(Context context, String save, int status) {
        if (save.equals("yes")) context.invoke("save.image");
        context.interpreter().quit(status);
    }

    @Builtin(name = "interactive", args = "", help = "Whether a person is typing at the console.")
    public static boolean interactive(Context context) {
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

    @Builtin(name = "utils::sessionInfo", args = "~package", help = "Shows the versions of epi and Java.")
    static void sessionInfo(Context context) {
        context.out("epi " + Interpreter.version() + ", which follows R 4.5\nJava " + System.getProperty("java.version")
                + " on " + System.getProperty("os.name") + "\n");
    }

    @Builtin(name = "utils::citation", args = "~...", help = "Shows how to cite epi.")
    static void citation(Context context) {
        context.out(
                "Cite epi by name and version: epi " + Interpreter.version() + ".\nFor a method, cite its authors.\n");
    }

    @Builtin(name = "nullfile", args = "", help = "The name of the file that discards what is written to it.")
    static String nullFile() {
        return java.io.File.separatorChar == '/' ? "/dev/null" : "nul:";
    }

    @Builtin(name = "OlsonNames", args = "!tzdir = NULL", help = "The names of the time zones.")
    static Value zoneNames() {
        return Str.of(ZoneId.getAvailableZoneIds().stream().sorted().toList());
    }

    @Builtin(
            name = {
                "utils::vignette",
                "utils::browseVignettes",
                "utils::demo",
                "utils::help.start",
                "utils::browseURL",
                "utils::file.edit"
            },
            args = "~...",
            help = "Says that epi opens no other program, and goes on.")
    static void openElsewhere(Context context) {
        context.note(context.name() + "() opens nothing in epi. For help on a function, type ?name.");
    }
}
