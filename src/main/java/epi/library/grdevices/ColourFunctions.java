package epi.library.grdevices;

import epi.draw.Colours;
import epi.draw.canvas.Devices;
import epi.draw.palette.Palettes;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Making and converting colours. */
public final class ColourFunctions {
    private ColourFunctions() {}

    private static int longest(double[]... vectors) {
        IntSummaryStatistics lengths =
                Arrays.stream(vectors).mapToInt(vector -> vector.length).summaryStatistics();
        return lengths.getMin() == 0 ? 0 : lengths.getMax();
    }

    private static double intensity(double value, double most) {
        if (!(value >= 0 && value <= most)) {
            throw new EpiError("color intensity " + Digits.text(value, 7, 0) + ", not in [0," + Digits.text(most, 7, 0)
                    + "]" + (most == 1 ? "\nFor levels up to 255, give maxColorValue = 255" : ""));
        }
        return most == 255 ? Math.floor(value) / most : value / most;
    }

    /** As text, with an alpha channel if one was given. */
    private static Str written(int[] colours, double @Nullable [] alpha) {
        if (alpha == null || alpha.length == 0) {
            return Str.tabulate(colours.length, i -> Colours.hex(colours[i], false));
        }
        return Str.tabulate(
                colours.length == 0 ? 0 : Math.max(colours.length, alpha.length),
                i -> Colours.hex(
                        Colours.withAlpha(Styles.cycled(colours, i), intensity(Styles.cycled(alpha, i), 1)), true));
    }

    @Builtin(
            name = "rgb",
            args = "red, green, blue, alpha, names = NULL, maxColorValue = 1",
            help = "Colours from their red, green and blue intensities.")
    static Value rgb(
            Context context,
            Vector red,
            double @Nullable [] green,
            double @Nullable [] blue,
            double @Nullable [] alpha,
            String @Nullable [] names,
            double most) {
        if (green == null || blue == null) {
            if (red.ncol() < 3) throw new EpiError("at least 3 columns needed");
            Vector matrix = context.invoke("as.matrix", red).asVector();
            return rgb(
                    context,
                    Frames.column(matrix, 0),
                    Frames.column(matrix, 1).doubles(),
                    Frames.column(matrix, 2).doubles(),
                    alpha,
                    names,
                    most);
        }
        double[] reds = red.doubles();
        int[] colours = Positions.of(
                longest(reds, green, blue),
                i -> Colours.rgb(
                        intensity(Styles.cycled(reds, i), most),
                        intensity(Styles.cycled(green, i), most),
                        intensity(Styles.cycled(blue, i), most)));
        return written(colours, alpha == null ? null : Vectors.map(alpha, level -> intensity(level, most)))
                .withNames(names);
    }

    @Builtin(name = "hsv", args = "h = 1, s = 1, v = 1, alpha", help = "Colours from hue, saturation and value.")
    static Value hsv(double[] h, double[] s, double[] v, double @Nullable [] alpha) {
        return written(
                Positions.of(
                        longest(h, s, v),
                        i -> Colours.hsv(
                                intensity(Styles.cycled(h, i), 1),
                                intensity(Styles.cycled(s, i), 1),
                                intensity(Styles.cycled(v, i), 1))),
                alpha);
    }

    @Builtin(
            name = "hcl",
            args = "h = 0, c = 35, l = 85, alpha, !fixup = TRUE",
            help = "Colours from hue, chroma and luminance.")
    static Value hcl(double[] h, double[] c, double[] l, double @Nullable [] alpha) {
        return written(
                Positions.of(
                        longest(h, c, l),
                        i -> Colours.hcl(Styles.cycled(h, i), Styles.cycled(c, i), Styles.cycled(l, i))),
                alpha);
    }

    @Builtin(
            name = {"gray", "grey"},
            args = "level, alpha",
            help = "Greys from levels between 0 (black) and 1 (white).")
    static Value grey(double[] levels, double @Nullable [] alpha) {
        return written(
                Arrays.stream(levels)
                        .map(level -> intensity(level, 1))
                        .mapToInt(level -> Colours.rgb(level, level, level))
                        .toArray(),
                alpha);
    }

    private static double step(double from, double to, int i, int count) {
        return i == 0 ? from : i == count - 1 ? to : from + i * ((to - from) / (count - 1));
    }

    public static int[] greys(int count, double start, double end, double gamma) {
        return IntStream.range(0, Palettes.size(count))
                .mapToDouble(i -> Math.pow(step(Math.pow(start, gamma), Math.pow(end, gamma), i, count), 1 / gamma))
                .mapToInt(level -> Colours.rgb(level, level, level))
                .toArray();
    }

    @Builtin(
            name = {"gray.colors", "grey.colors"},
            args = "n, start = 0.3, end = 0.9, gamma = 2.2, alpha, rev = FALSE",
            help = "Evenly spaced greys.")
    static Value greyColours(
            int count, double start, double end, double gamma, double @Nullable [] alpha, boolean reverse) {
        return series(greys(count, start, end, gamma), alpha, reverse);
    }

    private static Value series(int[] colours, double @Nullable [] alpha, boolean reverse) {
        return written(reverse ? Vectors.reversed(colours) : colours, alpha);
    }

    /** Colours along a straight line between two triples of hue, saturation and value. */
    private static int[] between(int count, double[] from, double[] to) {
        return Positions.of(
                Palettes.size(count),
                i -> Colours.hsv(
                        step(from[0], to[0], i, count) % 1,
                        step(from[1], to[1], i, count),
                        step(from[2], to[2], i, count)));
    }

    private static double[] triple(double... parts) {
        return parts;
    }

    @Builtin(
            name = "rainbow",
            args = "n, s = 1, v = 1, start = 0, end = max(1, n - 1)/n, alpha, rev = FALSE",
            help = "Colours around the colour circle.")
    static Value rainbow(
            int count,
            double s,
            double v,
            double start,
            @Nullable Double end,
            double @Nullable [] alpha,
            boolean reverse) {
        double last = end != null ? end : Math.max(1.0, count - 1) / count;
        return series(
                between(count, triple(start, s, v), triple(start > last ? last + 1 : last, s, v)), alpha, reverse);
    }

    @Builtin(
            name = {"heat.colors", "terrain.colors", "topo.colors", "cm.colors"},
            args = "n, alpha, rev = FALSE",
            help = "A traditional palette for heights or heat.")
    static Value traditional(Context context, int n, double @Nullable [] alpha, boolean reverse) {
        int half = n / 2;
        int third = n / 3;
        int quarter = n / 4;
        int[] colours =
                switch (Palettes.size(n) < 1 ? "" : context.name()) {
                    case "heat.colors" ->
                        Positions.concat(
                                between(n - quarter, triple(0, 1, 1), triple(1.0 / 6, 1, 1)),
                                between(
                                        quarter,
                                        triple(1.0 / 6, 1 - 0.5 / quarter, 1),
                                        triple(1.0 / 6, 0.5 / quarter, 1)));
                    case "terrain.colors" ->
                        Positions.concat(
                                between(half, triple(1.0 / 3, 1, 0.65), triple(1.0 / 6, 1, 0.9)),
                                Arrays.copyOfRange(
                                        between(n - half + 1, triple(1.0 / 6, 1, 0.9), triple(0, 0, 0.95)),
                                        1,
                                        n - half + 1));
                    case "topo.colors" ->
                        Positions.concat(
                                Positions.concat(
                                        between(n - 2 * third, triple(43.0 / 60, 1, 1), triple(31.0 / 60, 1, 1)),
                                        between(third, triple(23.0 / 60, 1, 1), triple(11.0 / 60, 1, 1))),
                                between(third, triple(10.0 / 60, 1, 1), triple(6.0 / 60, 0.3, 1)));
                    case "cm.colors" ->
                        IntStream.range(0, n)
                                .mapToDouble(i -> n % 2 == 1
                                        ? (i - half) / Math.max(1.0, half)
                                        : (i < half ? i - half : i + 1.0 - half) / half)
                                .mapToInt(side -> Colours.hsv(side < 0 ? 0.5 : 10.0 / 12, Math.abs(side) / 2, 1))
                                .toArray();
                    default -> new int[0];
                };
        return series(colours, alpha, reverse);
    }

    @Builtin(
            name = "hcl.colors",
            args = "n, palette = 'viridis', alpha = NULL, rev = FALSE, !fixup = TRUE",
            help = "Colours of a named HCL palette, such as viridis, Blues or Dark 3.")
    static Value hclColours(int count, String palette, double @Nullable [] alpha, boolean reverse) {
        return series(Palettes.hcl(palette, count), alpha, reverse);
    }

    @Builtin(
            name = "palette.colors",
            args = "n = NULL, palette = 'Okabe-Ito', alpha, recycle = FALSE, !names = FALSE",
            help = "Colours of a fixed palette, by default one that suits colour-blind readers.")
    static Value paletteColours(
            Context context, @Nullable Integer count, String palette, double @Nullable [] alpha, boolean recycle) {
        int[] all = Palettes.fixed(palette);
        if (count != null && count > all.length && !recycle) {
            context.warn("'n' set to " + all.length + ", the maximum available for " + palette + " palette");
        }
        return written(
                Positions.of(
                        count == null ? all.length : recycle ? Palettes.size(count) : Math.min(count, all.length),
                        i -> Styles.cycled(all, i)),
                alpha);
    }

    @Builtin(name = "palette", args = "value", help = "Shows or sets the colours that numbers stand for.")
    static Value palette(Context context, @Nullable Str value) {
        Devices devices = Styles.devices(context);
        Str old = Str.of(Items.map(devices.palette(), Colours::name));
        if (value == null || value.length() == 0) return old;
        devices.setPalette(
                value.length() > 1
                        ? Styles.colours(context, value)
                        : value.text(0).equals("default") ? Devices.defaultPalette() : Palettes.fixed(value.text(0)));
        return context.invisible(old);
    }

    @Builtin(
            name = {"colors", "colours"},
            args = "!distinct = FALSE",
            help = "The names of the colours.")
    static Value names() {
        return Str.of(Colours.names());
    }

    @Builtin(name = "col2rgb", args = "col, alpha = FALSE", help = "The red, green and blue levels of colours.")
    static Value toLevels(Context context, Vector given, boolean alpha) {
        int[] colours = Styles.colours(context, given.isFactor() ? Str.of(given.strings()) : given);
        int rows = alpha ? 4 : 3;
        return Int.tabulate(
                        rows * colours.length,
                        i -> (Integer.rotateLeft(colours[i / rows], 8) >>> (24 - 8 * (i % rows))) & 0xFF)
                .asMatrix(
                        rows,
                        colours.length,
                        Arrays.copyOf(new String[] {"red", "green", "blue", "alpha"}, rows),
                        given.names());
    }

    @Builtin(
            name = "adjustcolor",
            args = "col, alpha.f = 1, red.f = 1, green.f = 1, blue.f = 1, !offset = c(0, 0, 0, 0), !transform",
            help = "Colours made more transparent, or with their channels scaled.")
    static String[] adjust(Context context, Vector given, double alpha, double red, double green, double blue) {
        return Arrays.stream(Styles.colours(context, given))
                .map(colour -> Colours.withAlpha(
                        Colours.rgb(
                                red * (Colours.red(colour) / 255.0),
                                green * (Colours.green(colour) / 255.0),
                                blue * (Colours.blue(colour) / 255.0)),
                        alpha * (Colours.alpha(colour) / 255.0)))
                .mapToObj(colour -> Colours.hex(colour, true))
                .toArray(String[]::new);
    }

    @Builtin(
            name = "colorRampPalette",
            args = "colors, alpha = FALSE, !space = 'rgb', !bias = 1, !interpolate = 'linear', !...",
            help = "A function that gives n colours running through these.")
    static Value rampPalette(Context context, Vector stops, boolean alpha) {
        if (stops.length() == 0) throw new EpiError("a ramp needs at least one colour");
        return Closure.of(
                "n",
                Call.of(".colorRamp", Styles.text(Styles.colours(context, stops)), Symbol.of("n"), Lgl.of(alpha)),
                context.base());
    }

    @Builtin(
            name = ".colorRamp",
            args = "colors, n, alpha",
            help = "The colours that a function from colorRampPalette() gives.")
    static String[] ramp(Context context, Vector stops, int count, boolean alpha) {
        return Items.strings(
                Palettes.ramp(Styles.colours(context, stops), count, 0), colour -> Colours.hex(colour, alpha));
    }

    @Builtin(
            name = "colorRamp",
            args = "colors, !bias = 1, !space = 'rgb', !interpolate = 'linear', !alpha = FALSE",
            help =
                    "A function from numbers between 0 and 1 to the red, green and blue of colours running through these.")
    static Value rampFunction(Context context, Vector stops) {
        if (stops.length() < 2) throw new EpiError("a ramp needs at least two colours");
        return Closure.of(
                "x",
                Call.of(".colorLevels", Styles.text(Styles.colours(context, stops)), Symbol.of("x")),
                context.base());
    }

    @Builtin(name = ".colorLevels", args = "colors, x", help = "The levels that a function from colorRamp() gives.")
    static Value rampLevels(Context context, Vector stops, Vector at) {
        Matrix channels = LabelledMatrices.of(context.invoke("col2rgb", stops));
        Dbl positions = Dbl.tabulate(stops.length(), i -> i / (stops.length() - 1.0));
        return LabelledMatrices.value(Matrix.ofColumns(
                at.length(),
                Positions.each(
                        3,
                        k -> context.invoke("approx", positions, Dbl.of(channels.row(k)), at)
                                .asList()
                                .numbers("y"))));
    }
}
