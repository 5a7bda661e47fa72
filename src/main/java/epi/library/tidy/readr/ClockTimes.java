package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Text;
import epi.value.Str;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** Times of day, as seconds of the class hms. */
public final class ClockTimes {
    private ClockTimes() {}

    public static Vector of(Vector seconds) {
        return seconds.withAttr("units", Str.of("secs")).withClass("hms", "difftime");
    }

    @Builtin(
            name = {"format.hms", "as.character.hms"},
            args = "x, ~...",
            help = "As hours, minutes and seconds.")
    static Str format(Context context, Vector x) {
        double[] seconds = x.doubles();
        long[] micros = Arrays.stream(seconds)
                .mapToLong(s -> Double.isFinite(s) ? Math.round(Math.abs(s) * 1e6) : 0)
                .toArray();
        int decimals = Arrays.stream(micros)
                .mapToInt(m -> fraction(m).replaceFirst("0+$", "").length())
                .max()
                .orElse(0);
        Str texts = Str.tabulate(seconds.length, i -> {
            if (!Double.isFinite(seconds[i])) return null;
            long whole = micros[i] / 1_000_000;
            return (seconds[i] < 0 ? "-" : "")
                    + String.format(Locale.ROOT, "%02d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60)
                    + (decimals == 0 ? "" : "." + fraction(micros[i]).substring(0, decimals));
        });
        int width = Stream.of(texts.data())
                .filter(Objects::nonNull)
                .mapToInt(String::length)
                .max()
                .orElse(0);
        return context.name().startsWith("format")
                ? Str.tabulate(seconds.length, i -> Text.padLeft(texts.text(i), width))
                : texts;
    }

    private static String fraction(long micros) {
        return Long.toString(1_000_000 + micros % 1_000_000).substring(1);
    }

    @Builtin(name = "print.hms", args = "x, ~...", help = "Prints each time on a line.")
    static void print(Context context, Vector x) {
        for (String line : context.invoke("format", x).strings()) context.out(line + "\n");
    }
}
