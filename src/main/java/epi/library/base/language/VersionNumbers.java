package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Versions, which scripts compare before they go on. */
final class VersionNumbers {
    private VersionNumbers() {}

    private static int[] parts(@Nullable String text) {
        if (text == null || !text.matches("\\d{1,9}([.-]\\d{1,9})*"))
            throw new EpiError("invalid version specification ‘" + Objects.requireNonNullElse(text, "NA") + "’");
        return Items.ints(text.split("[.-]"), Integer::parseInt);
    }

    @Builtin(
            name = {"numeric_version", "package_version"},
            args = "x, !strict = TRUE",
            help = "Versions such as \"4.1.0\", which compare part by part.")
    static Lst versions(Context context, Value x) {
        String[] texts = context.strings(x);
        Lst all = Lst.tabulate(texts.length, k -> Int.of(parts(texts[k])));
        return context.name().equals("package_version")
                ? all.withClass("package_version", "numeric_version")
                : all.withClass("numeric_version");
    }

    @Builtin(name = "getRversion", args = "", help = "The version of R that epi follows.")
    static Value ofR(Context context) {
        Lst version = context.invoke("R.Version").asList();
        return versions(context, Str.of(version.text("major") + "." + version.text("minor")))
                .withClass("R_system_version", "package_version", "numeric_version");
    }

    @Builtin(
            name = {"as.character.numeric_version", "format.numeric_version"},
            args = "x, ~...",
            help = "Versions as text.")
    static String[] texts(Lst x) {
        return Str.array(x.length(), k -> String.join(".", x.get(k).strings()));
    }

    @Builtin(name = "print.numeric_version", args = "x, ~...", help = "Prints versions.")
    static void print(Context context, Lst x) {
        String[] texts = texts(x);
        context.print(Str.tabulate(texts.length, k -> "‘" + texts[k] + "’").withClass("noquote"));
    }

    @Builtin(name = "Ops.numeric_version", args = "e1, e2", help = "Compares versions.")
    static Value compare(Context context, Value first, Value second) {
        if (!context.generic().matches("[<>]=?|[=!]="))
            throw new EpiError(context.generic() + " not defined for \"numeric_version\" objects");
        String[] a = context.strings(first);
        String[] b = context.strings(second);
        return context.invoke(
                context.generic(),
                Int.tabulate(a.length == 0 || b.length == 0 ? 0 : Math.max(a.length, b.length), k -> {
                    int[] x = parts(a[k % a.length]);
                    int[] y = parts(b[k % b.length]);
                    return Arrays.compare(Arrays.copyOf(x, x.length + y.length), Arrays.copyOf(y, x.length + y.length));
                }),
                Int.of(0));
    }

    @Builtin(
            name = "utils::compareVersion",
            args = "a, b",
            help = "-1, 0 or 1, as the first version is earlier, the same or later.")
    static double order(String a, String b) {
        return Integer.signum(Arrays.compare(parts(a), parts(b)));
    }
}
