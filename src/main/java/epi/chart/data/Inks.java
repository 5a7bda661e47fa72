package epi.chart.data;

import epi.draw.Colours;
import epi.draw.Length;
import epi.draw.LineType;
import epi.draw.Marker;
import epi.draw.Pen;
import epi.draw.canvas.Devices;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads colours, line types and shapes from columns and theme elements. */
public final class Inks {
    /** Line widths and text sizes are in millimetres, and this is R's {@code .pt}. */
    public static final double PER_MILLIMETRE = 72.27 / 25.4;

    private static final List<String> SHAPES = List.of(
            "square open",
            "circle open",
            "triangle open",
            "plus",
            "cross",
            "diamond open",
            "triangle down open",
            "square cross",
            "asterisk",
            "diamond plus",
            "circle plus",
            "star",
            "square plus",
            "circle cross",
            "square triangle",
            "square",
            "circle small",
            "triangle",
            "diamond",
            "circle",
            "bullet",
            "circle filled",
            "square filled",
            "diamond filled",
            "triangle filled",
            "triangle down filled");

    private Inks() {}

    private static String[] texts(Vector values) {
        return values.isFactor() ? Positions.pick(Factors.levels(values), Factors.positions(values)) : values.strings();
    }

    /** NA is transparent, and a number picks from R's default palette. */
    public static int[] colours(Vector values) {
        String[] names = texts(values);
        Map<String, Integer> known = new HashMap<>();
        int[] colours = new int[names.length];
        for (int i = 0; i < colours.length; i++) {
            colours[i] = names[i] == null ? Colours.TRANSPARENT : known.computeIfAbsent(names[i], Inks::colour);
        }
        return colours;
    }

    private static int colour(String name) {
        if (name.isEmpty() || !Character.isDigit(name.charAt(0))) return Colours.parse(name);
        int number = (int) Coercion.parseNumber(name);
        int[] palette = Devices.defaultPalette();
        return number == 0 ? Colours.TRANSPARENT : palette[(number - 1) % palette.length];
    }

    /** With another opacity, unless that is missing or the colour is none at all. */
    public static int faded(int colour, double alpha) {
        return Double.isNaN(alpha) || colour == Colours.TRANSPARENT ? colour : Colours.withAlpha(colour, alpha);
    }

    public static Str text(int[] colours, boolean withAlpha) {
        return Str.tabulate(colours.length, i -> Colours.hex(colours[i], withAlpha || Colours.alpha(colours[i]) < 255));
    }

    public static LineType lineType(Vector values, int i) {
        if (values.isNa(i)) return LineType.BLANK;
        if (!(values instanceof Str names)) return LineType.of(values.element(i).ints()[0]);
        String name = names.text(i);
        return name.length() == 1 && Character.isDigit(name.charAt(0))
                ? LineType.of(Integer.parseInt(name))
                : LineType.of(name);
    }

    public static int[] shapes(Vector values) {
        if (!(values instanceof Str names))
            return Vectors.map(values.ints(), code -> code < 0 || code > Character.MAX_CODE_POINT ? Marker.NONE : code);
        return Positions.of(names.length(), i -> {
            String name = names.get(i);
            if (name == null || name.isEmpty()) return Marker.NONE;
            if (name.codePointCount(0, name.length()) == 1) return name.codePointAt(0);
            int at = SHAPES.indexOf(name);
            if (at < 0)
                throw new EpiError(
                        "Shape aesthetic contains invalid value: \"" + name + "\"." + Names.suggestion(name, SHAPES));
            return at;
        });
    }

    /** R's number for a face, from that number or a name. */
    public static int face(Vector values, int i) {
        if (!(values instanceof Str names)) return values.element(i).ints()[0];
        return switch (names.text(i)) {
            case "plain", "1" -> 1;
            case "bold", "2" -> 2;
            case "italic", "oblique", "3" -> 3;
            case "bold.italic", "4" -> 4;
            default ->
                throw new EpiError(
                        "invalid fontface " + names.text(i) + "\nThe faces are plain, bold, italic and bold.italic");
        };
    }

    /** One of the lengths in a vector of grid's units; a plain number is in points. */
    public static Length length(Value units, int i) {
        String[] names = units.attr("unit") instanceof Str given ? given.data() : new String[] {"points"};
        return units.length() == 0
                ? Length.ZERO
                : Length.of(units.doubles()[i % units.length()], names[i % names.length]);
    }

    public static Pen.Cap cap(String name) {
        return switch (name) {
            case "butt" -> Pen.Cap.BUTT;
            case "round" -> Pen.Cap.ROUND;
            case "square" -> Pen.Cap.SQUARE;
            default -> throw new EpiError("`lineend` must be \"butt\", \"round\" or \"square\", not \"" + name + "\".");
        };
    }

    public static Pen.Join join(String name) {
        return switch (name) {
            case "mitre" -> Pen.Join.MITRE;
            case "round" -> Pen.Join.ROUND;
            case "bevel" -> Pen.Join.BEVEL;
            default ->
                throw new EpiError("`linejoin` must be \"mitre\", \"round\" or \"bevel\", not \"" + name + "\".");
        };
    }
}
