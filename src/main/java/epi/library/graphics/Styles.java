package epi.library.graphics;

import epi.draw.Colours;
import epi.draw.LineType;
import epi.draw.Marker;
import epi.draw.canvas.Devices;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads colours, line types and symbols as R code gives them. */
public final class Styles {
    private Styles() {}

    public static Devices devices(Context context) {
        return context.state(Devices.class, Devices::new);
    }

    /** Names, hexadecimal strings, or numbers and factors that pick from the palette. NA and 0 are transparent. */
    public static int[] colours(Context context, Value value) {
        int[] palette = devices(context).palette();
        Vector given = value instanceof Lst list ? Combining.flatten(list, true, false) : value.asVector();
        if (!(given instanceof Str text)) {
            return Vectors.map(given.ints(), number -> fromPalette(number, palette));
        }
        Map<String, Integer> known = new HashMap<>();
        return Positions.of(
                text.length(),
                i -> known.computeIfAbsent(
                        text.text(i),
                        name -> name.matches("\\d{1,9}")
                                ? fromPalette(Integer.parseInt(name), palette)
                                : Colours.parse(name)));
    }

    private static int fromPalette(int number, int[] palette) {
        if (number == Na.INT || number == 0) return Colours.TRANSPARENT;
        if (number < 0) throw new EpiError("numerical color values must be >= 0, found " + number);
        return palette[(number - 1) % palette.length];
    }

    /** The colours as text that {@link #colours} reads back. */
    public static Str text(int... colours) {
        return Str.tabulate(colours.length, i -> Colours.hex(colours[i], Colours.alpha(colours[i]) < 255));
    }

    static LineType[] lineTypes(Value value) {
        Vector given = value.asVector();
        return IntStream.range(0, given.length())
                .mapToObj(i -> {
                    if (given.isNa(i)) return LineType.BLANK;
                    if (given.element(i) instanceof Str name) {
                        return name.text(0).matches("\\d")
                                ? LineType.of(Integer.parseInt(name.text(0)))
                                : LineType.of(name.text(0));
                    }
                    return LineType.of(given.element(i).ints()[0]);
                })
                .toArray(LineType[]::new);
    }

    static int[] symbols(Value value) {
        if (value instanceof Str text) {
            return Items.ints(
                    text.data(), symbol -> symbol == null || symbol.isEmpty() ? Marker.NONE : symbol.codePointAt(0));
        }
        return Vectors.map(
                value.ints(),
                code -> code == Na.INT || Math.abs(code) > Character.MAX_CODE_POINT ? Marker.NONE : Math.abs(code));
    }

    /** A range widened at each end by a share of its width. */
    public static double[] widened(double[] range, double share) {
        double spare = share * (range[1] - range[0]);
        return new double[] {range[0] - spare, range[1] + spare};
    }

    /** The element at a position of an array that repeats without end. */
    public static double cycled(double[] values, int position) {
        return values[position % values.length];
    }

    public static int cycled(int[] values, int position) {
        return values[position % values.length];
    }
}
