package epi.library.tidy.stringr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.Lifecycle;
import epi.print.Text;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Strings as they really are, with their matches and unusual white space marked. */
final class Viewing {
    private static final Pattern UNUSUAL_SPACE = Pattern.compile("[\\p{IsWhite_Space}&&[^ \\n]]");

    private Viewing() {}

    @Builtin(
            name = {"str_view", "str_view_all"},
            args = "string, pattern = NULL, match, !html = FALSE, use_escapes = FALSE",
            help = "Shows the strings that match, with each match in angle brackets.")
    static Value view(Context context, Value string, @Nullable Value given, @Nullable Vector match, boolean escapes) {
        boolean old = context.name().equals("str_view_all");
        if (old) Lifecycle.deprecated(context, "`str_view_all()`", "stringr 1.5.0", "Please use `str_view()` instead.");
        int wanted = match != null && match.length() > 0 ? match.logicals()[0] : old ? Na.INT : 1;
        TextPattern pattern = given == null ? null : TextPattern.of(given);
        Recycled texts = Recycled.of(context, string, pattern == null ? 1 : pattern.length());
        Str marked = texts.map((i, text) -> {
            String shown = pattern == null || pattern.isNa(i)
                    ? text
                    : pattern.matcher(i, text).replaceAll("<$0>");
            return escapes
                    ? escaped(shown)
                    : UNUSUAL_SPACE
                            .matcher(shown)
                            .replaceAll(space -> Matcher.quoteReplacement("{" + escaped(space.group()) + "}"));
        });
        Lgl found = given == null || wanted == Na.INT ? null : Finding.detect(context, string, given, wanted == 0);
        int[] kept = Positions.where(texts.size(), i -> found == null || found.isTrue(i));
        return marked.select(kept).withAttr("id", Int.fromPositions(kept)).withClass("stringr_view");
    }

    private static String escaped(String text) {
        return Text.escape(text, "")
                .codePoints()
                .mapToObj(c -> c < 128
                        ? Character.toString(c)
                        : String.format(Locale.ROOT, c > 0xFFFF ? "\\U%08x" : "\\u%04x", c))
                .collect(Collectors.joining());
    }

    @Builtin(
            name = "print.stringr_view",
            args = "x, ~..., n = getOption(\"stringr.view_n\", 20)",
            help = "Prints each string after its position.")
    static void print(Context context, Vector x, double n) {
        int shown = (int) Math.max(0, Math.min(x.length(), n));
        int[] ids = x.attr("id") instanceof Int given && given.length() == x.length()
                ? given.data()
                : Int.range(1, x.length()).data();
        String[] texts = x.strings();
        int width = shown == 0 ? 0 : ("[" + ids[shown - 1] + "]").length();
        for (int i = 0; i < shown; i++) {
            context.out(Text.padLeft("[" + ids[i] + "]", width) + " │ "
                    + Objects.requireNonNullElse(texts[i], "NA").replace("\n", "\n" + Text.spaces(width) + " │ ")
                    + "\n");
        }
        if (shown < x.length()) context.out("... and " + (x.length() - shown) + " more\n");
    }
}
