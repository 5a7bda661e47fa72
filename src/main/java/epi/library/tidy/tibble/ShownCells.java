package epi.library.tidy.tibble;

import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a column: in full, and, if they have one, in the brief form that takes the place of cutting them short.
 * Numbers, which stand on the right, all change form together.
 */
record ShownCells(List<String> full, @Nullable List<String> brief, int narrowest, boolean right) {
    static final int UNLIMITED = 1 << 30;
    private static final int SHORTEST_LABEL = 6;
    private static final Pattern NEEDS_QUOTES = Pattern.compile("^$|^\\s|\\s$|[\\\\\"\\p{Cntrl}]");

    /** An option of pillar, also under the names that tibble and dplyr had for it. */
    static int option(Context context, String name, int usual) {
        for (String prefix : List.of("pillar.", "tibble.", "dplyr.")) {
            if (context.option(prefix + name) instanceof Vector given && given.isNumeric() && given.length() == 1) {
                return (int) Math.min(given.doubles()[0], UNLIMITED);
            }
        }
        return usual;
    }

    static int widest(List<String> texts) {
        return Items.most(texts, Text::width, 0);
    }

    /** The text, ending in an ellipsis if it has to be cut. */
    static String cut(String text, int width) {
        if (Text.width(text) <= width) return text;
        int end = 0;
        while (Text.width(text.substring(0, text.offsetByCodePoints(end, 1))) < width)
            end = text.offsetByCodePoints(end, 1);
        return text.substring(0, end) + "…";
    }

    List<String> within(int width) {
        if (width >= widest(full)) return full;
        List<String> other = brief;
        if (other == null) return Items.map(full, text -> cut(text, width));
        return right
                ? other
                : Positions.each(full.size(), i -> (Text.width(full.get(i)) > width ? other : full).get(i));
    }

    static ShownCells of(Context context, Vector column) {
        Vector x = column.inherits("AsIs") ? TypeLabel.withoutAsIs(column).asVector() : column;
        if (x.inherits("haven_labelled")) return labelled(context, x);
        if (x.isFactor() || (x instanceof Str && (!x.isObject() || x.inherits("character"))))
            return text(context, x.strings());
        if (x.inherits("vctrs_list_of")) {
            return whole(
                    Items.map(x.elements(), e -> e.isNull() ? "" : "[" + TypeLabel.size(e.asVector(), " × ") + "]"),
                    true);
        }
        if (!x.isObject() || x.inherits("ts") || x.inherits("pillar_num") || x.inherits("list")) {
            if (x instanceof Lst list) return list(context, list);
            return x instanceof Lgl ? whole(orNa(x.strings()), false) : numbers(context, x);
        }
        if (x.inherits("hms")) return clock(context, x);
        Dots arguments = x.inherits("POSIXt") ? Dots.of(x, Str.of("%Y-%m-%d %H:%M:%S")) : Dots.of(x);
        List<String> texts = orNa(context.invoke("format", arguments).strings());
        return Stream.of("Date", "POSIXt", "Surv", "Period", "Duration", "Interval")
                        .anyMatch(x::inherits)
                ? whole(texts, x.inherits("Surv"))
                : cuttable(context, texts);
    }

    private static List<String> orNa(String[] texts) {
        return Items.map(texts, text -> Objects.requireNonNullElse(text, "NA"));
    }

    private static ShownCells whole(List<String> texts, boolean right) {
        return new ShownCells(texts, null, widest(texts), right);
    }

    private static ShownCells cuttable(Context context, List<String> texts) {
        return new ShownCells(texts, null, Math.min(widest(texts), option(context, "min_chars", 3)), false);
    }

    private static ShownCells text(Context context, String[] values) {
        boolean quoted = Items.any(
                values, text -> text != null && NEEDS_QUOTES.matcher(text).find());
        String missing = quoted
                        && Items.any(
                                values, text -> text != null && Text.width(Text.escape(text, "\"")) > "<NA>".length())
                ? " <NA>"
                : "<NA>";
        return cuttable(
                context, Items.map(values, text -> text == null ? missing : quoted ? Text.escape(text, "\"") : text));
    }

    private static ShownCells list(Context context, Lst x) {
        List<String> brief = Items.map(x.data(), e -> "<" + TypeLabel.of(context, e) + ">");
        return new ShownCells(
                Items.map(x.data(), e -> "<" + TypeLabel.ofElement(context, e) + ">"), brief, widest(brief), false);
    }

    private static ShownCells numbers(Context context, Vector x) {
        Lst shown = x.attr("pillar") instanceof Lst given ? given : Lst.EMPTY;
        int significant = shown.get("sigfig").isNull()
                ? option(context, "sigfig", 3)
                : shown.vector("sigfig").ints()[0];
        if (significant < 1)
            throw new EpiError("Must show at least one significant digit.\nSet the option pillar.sigfig to 1 or more");
        Decimal decimal = new Decimal(
                significant,
                shown.get("digits").isNull() ? null : shown.vector("digits").ints()[0]);
        List<String> fixed = List.of(decimal.fixed(x.doubles()));
        List<String> scientific = List.of(decimal.scientific(x.doubles()));
        if (widest(fixed) > option(context, "max_dec_width", 13)) return whole(scientific, true);
        return new ShownCells(fixed, scientific, Math.min(widest(fixed), widest(scientific)), true);
    }

    /** Times of day, without the seconds if none has any. */
    private static ShownCells clock(Context context, Vector x) {
        double[] seconds = x.doubles();
        boolean minutes = Vectors.all(seconds, s -> Double.isNaN(s) || s % 60 == 0);
        List<String> texts = Items.map(
                orNa(context.invoke("format", x).strings()),
                text -> minutes && text.contains(":")
                        ? text.substring(0, text.lastIndexOf(':')).strip()
                        : text.strip());
        int width = Math.max("hh:mm".length(), widest(texts));
        return whole(Items.map(texts, text -> Text.padLeft(text, width)), false);
    }

    private static ShownCells labelled(Context context, Vector x) {
        Vector labels = x.attrOrNull("labels").asVector();
        List<String> values = of(context, x.bare()).full;
        int[] found = labels.isNull() ? null : Groups.match(x.bare(), labels.bare());
        int[] missing = context.invoke("is.na", x).asVector().logicals();
        List<String> texts = Positions.each(values.size(), i -> {
            String notes = x.isNa(i)
                    ? ""
                    : (missing[i] == 1 ? " (NA)" : "")
                            + (found == null || found[i] < 0 ? "" : " [" + labels.name(found[i]) + "]");
            return notes.isEmpty() ? values.get(i) : values.get(i).stripTrailing() + notes;
        });
        return new ShownCells(texts, null, Math.min(widest(texts), widest(values) + SHORTEST_LABEL), false);
    }
}
