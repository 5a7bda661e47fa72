package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.Rounding;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looking over the workspace, and showing progress. */
final class Inspecting {
    private static final int OBJECT_BYTES = 48;
    private static final int ATTRIBUTE_BYTES = 112;

    private Inspecting() {}

    @Builtin(
            name = "ls.str",
            args = "pos, name, envir, all.names = FALSE, pattern, mode = \"any\"",
            help = "Shows the structure of each variable.")
    static void structures(
            Context context,
            @Nullable Value pos,
            @Nullable Value named,
            @Nullable Value given,
            Value allNames,
            @Nullable Value pattern,
            Value mode) {
        Value place = Stream.of(given, named, pos, context.env())
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
        Env envir = (Env) context.invoke("as.environment", place);
        for (String name : context.invoke(
                        "ls",
                        Dots.NONE.and("envir", envir).and("all.names", allNames).and("pattern", pattern))
                .strings()) {
            if (context.invoke(
                            "exists",
                            Dots.of(Str.of(name), envir).and("mode", mode).and("inherits", false))
                    == Lgl.FALSE) continue;
            context.out(name + " : ");
            context.invoke(
                    "str", Dots.of(Null.or(envir.get(name))).and("max.level", 1).and("give.attr", false));
        }
    }

    @Builtin(name = "object.size", args = "x", help = "About how many bytes a value takes.")
    static Value size(Context context, Value x) {
        context.note("object.size() is an estimate in epi, and R's figure may differ.");
        return Dbl.of(bytes(x)).withClass("object_size");
    }

    /** As R counts them, for vectors and lists. Functions, calls and environments are counted roughly. */
    private static double bytes(Value x) {
        if (x.isNull()) return 0;
        double own = vectorBytes((x instanceof Whole ? 4.0 : 8.0) * x.length());
        if (x instanceof Lst list) {
            own += Arrays.stream(list.data()).mapToDouble(Inspecting::bytes).sum();
        } else if (x instanceof Str text) {
            own += Arrays.stream(text.data())
                    .filter(Objects::nonNull)
                    .distinct()
                    .mapToDouble(word -> vectorBytes(word.getBytes(StandardCharsets.UTF_8).length + 1))
                    .sum();
        }
        Lst attributes = x.attributes().toList();
        for (int k = 0; k < attributes.length(); k++) {
            Value attribute = attributes.get(k);
            boolean compact = attributes.name(k).equals("row.names") && attribute instanceof Int;
            own += ATTRIBUTE_BYTES + (compact ? vectorBytes(8) : bytes(attribute));
        }
        return own;
    }

    /** Short vectors come in a few sizes. */
    private static double vectorBytes(double content) {
        for (int size : new int[] {0, 8, 16, 32, 48, 64, 128}) if (content <= size) return OBJECT_BYTES + size;
        return OBJECT_BYTES + 8 * Math.ceil(content / 8);
    }

    @Builtin(
            name = "format.object_size",
            args = "x, units = \"b\", !standard = \"auto\", digits = 1L, ~...",
            help = "A size in bytes, \"Kb\", \"Mb\", \"Gb\" or \"auto\" as text.")
    static String formatSize(Vector x, String units, int digits) {
        List<String> names = List.of("bytes", "Kb", "Mb", "Gb");
        double bytes = x.doubles()[0];
        int power = units.equals("auto")
                ? Math.min(3, (int) (Math.log(Math.max(1, bytes)) / Math.log(1024)))
                : "bkmg".indexOf((units + " ").toLowerCase(Locale.ROOT).charAt(0));
        if (power < 0) throw new EpiError("'units' must be \"b\", \"Kb\", \"Mb\", \"Gb\" or \"auto\"");
        return Digits.text(Rounding.toDecimals(bytes / Math.pow(1024, power), digits), 15, 0) + " " + names.get(power);
    }

    @Builtin(
            name = "print.object_size",
            args = "x, quote = FALSE, units = \"b\", !standard = \"auto\", digits = 1L, ~...",
            help = "Shows a size.")
    static void printSize(Context context, Vector x, boolean quote, String units, int digits) {
        String size = formatSize(x, units, digits);
        if (quote) context.print(Str.of(size));
        else context.out(size + "\n");
    }

    @Builtin(
            name = "txtProgressBar",
            args = "min = 0, max = 1, initial = 0, char = \"=\", width = NA, ~title, ~label, style = 1, !file = \"\"",
            help = "A bar that shows how far a loop has come.")
    static Value progressBar(
            Context context, double min, double max, double initial, String mark, double width, int style) {
        if (!(max > min) || mark.isEmpty()) {
            throw new EpiError("must have 'max' > 'min', and a character to draw with");
        }
        double marks = Double.isNaN(width)
                ? Math.floor((context.style().width() - (style == 3 ? 10.0 : 0)) / mark.length())
                : width;
        Lst settings = Lst.builder()
                .add("min", min)
                .add("max", max)
                .add("mark", mark)
                .add("width", marks)
                .add("style", style)
                .add("drawn", 0.0)
                .add("percent", -1.0)
                .build();
        Env bar = (Env) Env.of(settings, null).withClass("txtProgressBar");
        advance(context, bar, initial);
        return bar;
    }

    private static double setting(Env bar, String name) {
        return Null.or(bar.get(name)).doubles()[0];
    }

    @Builtin(name = "setTxtProgressBar", args = "pb, value, ~title, ~label", help = "Moves a progress bar on.")
    static void advance(Context context, Env bar, double value) {
        double share = (value - setting(bar, "min")) / (setting(bar, "max") - setting(bar, "min"));
        int width = (int) setting(bar, "width");
        int drawn = (int) Math.rint(width * share);
        int before = (int) setting(bar, "drawn");
        double percent = Math.rint(100 * share);
        if (!(share >= 0 && share <= 1) || (drawn == before && percent == setting(bar, "percent"))) return;
        String mark = Null.or(bar.get("mark")).strings()[0];
        context.out(
                setting(bar, "style") == 3
                        ? "\r  |" + Text.spaces(mark.length() * width + 6) + "\r  |"
                                + Text.padRight(mark.repeat(drawn), mark.length() * width) + "| "
                                + Printf.fixed(percent, 3, 0) + "%"
                        : mark.repeat(Math.max(0, drawn - before)));
        bar.set("drawn", Dbl.of(drawn));
        bar.set("percent", Dbl.of(percent));
    }

    @Builtin(name = "close.txtProgressBar", args = "~con, ~...", help = "Ends the line of a progress bar.")
    static void close(Context context) {
        context.out("\n");
    }
}
