package epi.library.tidy.stringr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.Lambdas;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Replacing matches, and stretches by position. */
final class Substituting {
    private Substituting() {}

    @Builtin(
            name = {"str_remove", "str_remove_all"},
            args = "string, pattern",
            help = "Without the first match, or any.")
    static Value remove(Context context, Value string, Value pattern) {
        return replaced(context, string, TextPattern.nonEmpty(pattern), Str.of(""));
    }

    @Builtin(
            name = {"str_replace", "str_replace_all"},
            args = "string, pattern, replacement",
            help = "With the first match replaced, or all. The replacement may use \\1, or be a function.")
    static Value replace(Context context, Value string, Value pattern, @Nullable Value replacement) {
        boolean pairs = pattern instanceof Str
                && pattern.attr("names") != null
                && context.name().endsWith("all")
                && (replacement == null || !Lambdas.isOne(replacement));
        if (!pairs) {
            if (replacement == null) throw new EpiError("argument \"replacement\" is missing, with no default");
            return replaced(context, string, TextPattern.nonEmpty(pattern), replacement);
        }
        TextPattern patterns = TextPattern.nonEmpty(
                pattern.attrOrNull("names").withAttributes(pattern.attributes().without("names")));
        Value result = Str.of(context.strings(string));
        for (int k = 0; k < patterns.length(); k++)
            result = replaced(
                    context, result, patterns.only(k), pattern.asVector().element(k));
        return result;
    }

    private static Str replaced(Context context, Value string, TextPattern pattern, Value replacement) {
        Function function = Lambdas.isOne(replacement) ? Lambdas.of(context, replacement, "replacement") : null;
        if (function == null && !(replacement instanceof Str))
            throw new EpiError("`replacement` must be a character vector, not " + replacement.describe() + ".");
        String[] templates = function == null ? replacement.strings() : new String[1];
        boolean all = context.name().endsWith("all");
        return Recycled.of(context, string, pattern.length(), templates.length).map((i, text) -> {
            if (pattern.isNa(i)) return null;
            StringBuilder result = new StringBuilder();
            int from = 0;
            Matcher match = pattern.matcher(i, text);
            for (boolean more = true; more && match.find(); more = all) {
                String piece = function == null
                        ? templates[i % templates.length]
                        : one(context, context.invoke(function, Str.of(match.group())));
                if (piece == null) return null;
                result.append(text, from, match.start())
                        .append(function == null && pattern.isRegex() ? expanded(piece, match) : piece);
                from = match.end();
            }
            return result.append(text, from, text.length()).toString();
        });
    }

    private static @Nullable String one(Context context, Value result) {
        if (result.length() != 1)
            throw new EpiError(
                    "The function `replacement` must give one string for a match, not " + result.describe() + ".");
        return context.strings(result)[0];
    }

    private static String expanded(String template, MatchResult match) {
        StringBuilder text = new StringBuilder();
        for (int k = 0; k < template.length(); k++) {
            char c = template.charAt(k);
            if (c != '\\') {
                text.append(c);
            } else if (++k < template.length()) {
                int group = Character.digit(template.charAt(k), 10);
                if (group > match.groupCount())
                    throw new EpiError("The replacement uses \\" + group + ", and the pattern has no such group.");
                text.append(
                        group < 0 ? template.substring(k, k + 1) : Objects.requireNonNullElse(match.group(group), ""));
            }
        }
        return text.toString();
    }

    @Builtin(name = "str_replace_na", args = "string, replacement = \"NA\"", help = "With a text in place of NA.")
    static Value replaceNa(Context context, Value string, String replacement) {
        String[] texts = context.strings(string);
        return Str.tabulate(texts.length, i -> Objects.requireNonNullElse(texts[i], replacement));
    }

    /** Positions of characters, where negative ones count from the end. */
    private record Stretches(int[] starts, int[] ends) {
        static Stretches of(Vector start, Vector end) {
            return start.isMatrix() && start.ncol() == 2
                    ? new Stretches(whole(Frames.column(start, 0)), whole(Frames.column(start, 1)))
                    : new Stretches(whole(start), whole(end));
        }

        private static int[] whole(Vector x) {
            return DoubleStream.of(x.doubles())
                    .mapToInt(
                            position -> Double.isNaN(position) ? Na.INT : (int) Math.max(position, -Integer.MAX_VALUE))
                    .toArray();
        }

        int @Nullable [] offsets(int i, String text) {
            int start = starts[i % starts.length];
            int end = ends[i % ends.length];
            if (start == Na.INT || end == Na.INT) return null;
            int n = text.codePointCount(0, text.length());
            int from = Math.max(0, Math.min(n, start < 0 ? n + start : start - 1));
            int to = Math.max(from, Math.min(n, end < 0 ? n + end + 1 : end));
            return new int[] {text.offsetByCodePoints(0, from), text.offsetByCodePoints(0, to)};
        }
    }

    @Builtin(
            name = "str_sub",
            args = "string, start = 1L, end = -1L",
            help = "The characters from one position to another; negative ones count from the end.")
    static Str sub(Context context, Value string, Vector start, Vector end) {
        Stretches stretches = Stretches.of(start, end);
        return Recycled.of(context, string, stretches.starts.length, stretches.ends.length)
                .map((i, text) -> {
                    int[] offsets = stretches.offsets(i, text);
                    return offsets == null ? null : text.substring(offsets[0], offsets[1]);
                });
    }

    @Builtin(name = "str_sub_all", args = "string, start = 1L, end = -1L", help = "Several stretches of each string.")
    static Value subAll(Context context, Value string, Vector start, Vector end) {
        Lst starts = start instanceof Lst list ? list : Lst.of(start);
        Lst ends = end instanceof Lst list ? list : Lst.of(end);
        Recycled texts = Recycled.of(context, string, starts.length(), ends.length());
        return Lst.tabulate(
                texts.size(),
                i -> sub(
                        context,
                        Str.orNa(texts.get(i)),
                        starts.get(i % starts.length()).asVector(),
                        ends.get(i % ends.length()).asVector()));
    }

    @Builtin(
            name = "str_sub<-",
            args = "string, start = 1L, end = -1L, omit_na = FALSE, value",
            help = "Replaces the characters from one position to another.")
    static Value assign(Context context, Value string, Vector start, Vector end, boolean omitNa, Value value) {
        Stretches stretches = Stretches.of(start, end);
        String[] values = context.strings(value);
        return Recycled.of(context, string, stretches.starts.length, stretches.ends.length, values.length)
                .map((i, text) -> {
                    int[] offsets = stretches.offsets(i, text);
                    if (offsets == null || values[i % values.length] == null) return omitNa ? text : null;
                    return text.substring(0, offsets[0]) + values[i % values.length] + text.substring(offsets[1]);
                });
    }
}
