package epi.library.tidy.haven;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Missing values that say why they are missing, as Stata's .a to .z do. To all other functions they are NA. */
final class TaggedMissing {
    private TaggedMissing() {}

    private static char tag(Value x, int i) {
        return x instanceof Dbl numbers ? Na.tag(numbers.get(i)) : 0;
    }

    static int[] positions(Vector x) {
        return Positions.where(x.length(), i -> tag(x, i) != 0);
    }

    /** Where each value is in the table, or -1. A missing value matches only one with the same tag. */
    static int[] match(Vector x, Vector table) {
        int[] found = Groups.match(x.bare(), table.bare());
        int[] tagged = positions(table);
        for (int i : Positions.where(found.length, x::isNa)) {
            found[i] = Arrays.stream(tagged)
                    .filter(at -> tag(table, at) == tag(x, i))
                    .findFirst()
                    .orElse(-1);
        }
        return found;
    }

    /** The values for printing: as text if any has a tag. */
    static Vector shown(Context context, Vector x) {
        return positions(x).length == 0 ? x.bare() : format(context, x, null);
    }

    @Builtin(name = "tagged_na", args = "...", help = "Missing values that each carry a letter.")
    static double[] tagged(Context context, Dots tags) {
        return Arrays.stream(tags.values())
                .flatMap(part -> Arrays.stream(context.strings(part)))
                .mapToDouble(tag -> {
                    if (tag == null || !tag.matches("\\p{Print}"))
                        throw new EpiError("each tag must be a single ASCII character");
                    return Na.tagged(tag.charAt(0));
                })
                .toArray();
    }

    @Builtin(name = "na_tag", args = "x", help = "The letter of each tagged missing value, and NA for any other value.")
    static Vector tags(Vector x) {
        if (!(x instanceof Dbl)) throw new EpiError("`x` must be a double vector");
        return Str.tabulate(x.length(), i -> tag(x, i) == 0 ? null : Character.toString(tag(x, i)));
    }

    @Builtin(
            name = "is_tagged_na",
            args = "x, tag = NULL",
            help = "Which values are missing with this tag, or with any.")
    static Vector isTagged(Vector x, @Nullable String wanted) {
        return Lgl.tabulate(
                x.length(), i -> tag(x, i) != 0 && (wanted == null || wanted.equals(Character.toString(tag(x, i)))));
    }

    @Builtin(
            name = "format_tagged_na",
            args = "x, digits = NULL",
            help = "Numbers as text, with tagged missing values as NA(a).")
    static Vector format(Context context, Vector x, @Nullable Integer digits) {
        String[] plain = context.strings(
                context.invoke("format", Dots.of(x.bare()).and("digits", digits == null ? null : Int.of(digits))));
        Str cells = Str.tabulate(plain.length, i -> tag(x, i) == 0 ? plain[i] : "NA(" + tag(x, i) + ")");
        return context.invoke("format", Dots.of(cells).and("justify", "right")).asVector();
    }

    @Builtin(
            name = "print_tagged_na",
            args = "x, digits = NULL",
            help = "Prints numbers, with tagged missing values as NA(a).")
    static void print(Context context, Vector x, @Nullable Integer digits) {
        context.print(format(context, x, digits), Dots.NONE.and("quote", false));
    }
}
