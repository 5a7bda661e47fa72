package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.io.File;

/** The variables that R has from the start. */
public final class Constants {
    public static final String MONTHS =
            "January February March April May June July August September October November December";
    private static final String VERSION = "R version 4.5.0 (as read by epi)";

    private Constants() {}

    @Builtin(
            name = {"T", "F"},
            constant = true,
            args = "",
            help = "TRUE and FALSE.")
    static boolean truth(Context context) {
        return context.name().equals("T");
    }

    @Builtin(name = "pi", constant = true, args = "", help = "3.14159…")
    static double pi() {
        return Math.PI;
    }

    @Builtin(
            name = {"letters", "LETTERS"},
            constant = true,
            args = "",
            help = "The alphabet.")
    static Value letters(Context context) {
        char first = context.name().equals("letters") ? 'a' : 'A';
        return Str.tabulate(26, i -> Character.toString(first + i));
    }

    @Builtin(
            name = {"month.name", "month.abb"},
            constant = true,
            args = "",
            help = "The months in English.")
    static Value months(Context context) {
        String[] names = MONTHS.split(" ", -1);
        return context.name().equals("month.name") ? Str.of(names) : Str.tabulate(12, i -> names[i].substring(0, 3));
    }

    @Builtin(name = "R.version.string", constant = true, args = "", help = "The version of R that epi follows.")
    static String versionText() {
        return VERSION;
    }

    @Builtin(
            name = {"R.version", "version"},
            constant = true,
            args = "",
            help = "The version of R that epi follows, in parts.")
    static Value version() {
        return Lst.builder()
                .add("language", "R")
                .add("major", "4")
                .add("minor", "5.0")
                .add("version.string", VERSION)
                .build();
    }

    @Builtin(name = ".Platform", constant = true, args = "", help = "The kind of system, and its separators.")
    static Value platform() {
        return Lst.builder()
                .add("OS.type", File.separatorChar == '/' ? "unix" : "windows")
                .add("file.sep", "/")
                .add("path.sep", File.pathSeparator)
                .build();
    }

    @Builtin(name = ".Machine", constant = true, args = "", help = "The limits of numbers.")
    static Value machine() {
        return Lst.builder()
                .add("double.eps", Math.ulp(1.0))
                .add("double.neg.eps", Math.ulp(1.0) / 2)
                .add("double.xmin", Double.MIN_NORMAL)
                .add("double.xmax", Double.MAX_VALUE)
                .add("double.base", 2)
                .add("double.digits", 53)
                .add("double.min.exp", -1022)
                .add("double.max.exp", 1024)
                .add("integer.max", Integer.MAX_VALUE)
                .build();
    }

    @Builtin(name = "R.Version", args = "", help = "The version of R that epi follows, in parts.")
    static Value versionParts() {
        return version();
    }
}
