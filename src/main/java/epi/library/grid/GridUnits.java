package epi.library.grid;

import epi.draw.Length;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lengths, arrows and text as the grid package describes them. A unit is a vector of numbers with the names of their units. */
public final class GridUnits {
    private GridUnits() {}

    private static String standard(@Nullable String unit) {
        return switch (String.valueOf(unit)) {
            case "pt", "point" -> "points";
            case "in", "inch" -> "inches";
            case "line" -> "lines";
            case "centimetre", "centimetres", "centimeter", "centimeters" -> "cm";
            default -> String.valueOf(unit);
        };
    }

    public static Vector of(double[] amounts, String... units) {
        if (amounts.length == 0 || units.length == 0) throw new EpiError("'x' and 'units' must have length > 0");
        String[] names = Str.array(
                units.length == 1 ? 1 : Math.max(amounts.length, units.length), i -> standard(units[i % units.length]));
        for (String name : names) Length.of(0, name);
        return Dbl.of(amounts)
                .recycled(Math.max(amounts.length, names.length))
                .withAttr("unit", Str.of(names))
                .withClass("simpleUnit", "unit", "unit_v2");
    }

    @Builtin(
            name = "unit",
            args = "x, units, !data = NULL",
            help = "Lengths on the page, in units such as \"cm\", \"mm\", \"pt\", \"lines\" or \"npc\".")
    static Value unit(double[] x, String[] units) {
        return of(x, units);
    }

    @Builtin(
            name = {"format.unit", "as.character.unit"},
            args = "x, ~...",
            help = "Lengths as text.")
    static Value format(Context context, Vector x) {
        String[] amounts = context.strings(x.bare());
        String[] units = x.attrOrNull("unit").strings();
        return Str.tabulate(amounts.length, i -> amounts[i] + (units.length == 0 ? "" : units[i % units.length]));
    }

    @Builtin(name = "Ops.unit", args = "e1, e2", help = "Sums and multiples of lengths in one unit.")
    static Value operate(Context context, Value a, @Nullable Value b) {
        if (b != null
                && a.inherits("unit")
                && b.inherits("unit")
                && !Equality.identical(a.attrOrNull("unit"), b.attrOrNull("unit")))
            throw new EpiError("epi cannot combine lengths in different units\nGive both in one unit");
        return context.nextMethod();
    }

    @Builtin(name = "print.unit", args = "x, ~...", help = "Prints lengths.")
    static void print(Context context, Vector x) {
        context.print(format(context, x), Dots.NONE.and("quote", false));
    }

    @Builtin(
            name = "arrow",
            args =
                    "angle = 30, length = unit(0.25, 'inches'), ends = c('last', 'first', 'both'), type = c('open', 'closed')",
            help = "The heads of a line.")
    static Value arrow(double angle, Value length, String ends, String type) {
        if (!length.inherits("unit"))
            throw new EpiError("'length' must be a 'unit' object\nWrite, for example, unit(2, \"mm\")");
        return Lst.builder()
                .add("angle", angle)
                .add("length", length)
                .add("ends", List.of("first", "last", "both").indexOf(ends) + 1)
                .add("type", type.equals("open") ? 1 : 2)
                .build("arrow");
    }

    @Builtin(
            name = "gpar",
            args =
                    "fontsize = NULL, fontface = NULL, font = NULL, fontfamily = NULL, col = NULL, cex = NULL, lineheight = NULL, !...",
            help = "The look of the text of a textGrob.")
    static Value parameters(Dots given) {
        return given.toList().withClass("gpar");
    }

    @Builtin(
            name = "textGrob",
            args = "label, x = 0.5, y = 0.5, just = 'centre', hjust = NULL, vjust = NULL, rot = 0, ~name, gp = NULL",
            help = "Text to arrange among plots, or as their title.")
    static Value text(Dots given) {
        return given.toList().withClass("text", "grob");
    }

    @Builtin(name = "nullGrob", args = "", help = "An empty place among plots.")
    static Value nothing() {
        return Lst.builder().build("null", "grob");
    }
}
