package epi.library.tidy.scales;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Labels for an axis of dates that say only what has changed since the label before. */
final class DateLabels {
    private static final List<String> FIELDS = List.of("%Y", "%m", "%d", "%H:%M");
    private static final List<String> FIRSTS = List.of("", "01", "01", "00:00");

    private DateLabels() {}

    @Builtin(
            name = "label_date_short",
            args = "format = NULL, sep = '\\n'",
            help = "A function that labels dates, naming the year and month only where they change.")
    static Value labeller(Context context, String @Nullable [] formats, String separator) {
        if (formats != null && formats.length != FIELDS.size())
            throw new EpiError("`format` needs four parts: year, month, day and time");
        Str parts = formats == null ? Str.of("%Y", "%b", "%d", "%H:%M") : Str.of(formats);
        return MadeFunctions.calling(context, "x", "scales::.date_short", Dots.of(parts, Str.of(separator)));
    }

    @Builtin(name = ".date_short", args = "x, format, sep", help = "The labels that label_date_short gives.")
    static Value labels(Context context, Vector x, String[] formats, String separator) {
        IntFunction<String[]> field =
                k -> context.invoke("format", x, Str.of(FIELDS.get(k))).strings();
        int finest = FIELDS.size() - 1;
        while (finest > 0
                && Stream.of(field.apply(finest)).filter(Objects::nonNull).allMatch(FIRSTS.get(finest)::equals))
            finest--;
        String[] labels = new String[x.length()];
        boolean[] changed = new boolean[labels.length];
        for (int k = 0; k <= finest; k++) {
            String[] values = field.apply(k);
            String[] texts = context.invoke("format", x, Str.of(formats[k])).strings();
            for (int i = 0; i < labels.length; i++) {
                changed[i] |= i == 0 || k == finest || !Objects.equals(values[i], values[i - 1]);
                if (changed[i] && values[i] != null)
                    labels[i] = labels[i] == null ? texts[i] : texts[i] + separator + labels[i];
            }
        }
        return Str.of(labels);
    }
}
