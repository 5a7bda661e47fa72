package epi.library.tidy.scales;

import epi.chart.data.Inks;
import epi.chart.theme.Lettering;
import epi.draw.Box;
import epi.draw.Brush;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Label;
import epi.draw.LineType;
import epi.draw.Pen;
import epi.draw.Viewport;
import epi.draw.palette.ColourSchemes;
import epi.draw.palette.Gradient;
import epi.draw.palette.Palettes;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;

/** Palettes of the packages scales, RColorBrewer and viridis. Each takes its options by the names that R gives them. */
public final class ScalePalettes {
    private ScalePalettes() {}

    private static int[] directed(int[] colours, Named options) {
        return options.number("direction", 1) < 0 ? Vectors.reversed(colours) : colours;
    }

    public static Vector hues(int count, Named options) {
        double[] range = options.numbers("h", 15, 375);
        double start = options.number("h.start", 0);
        return Inks.text(
                directed(
                        ColourSchemes.hues(
                                count,
                                start + range[0],
                                start + range[range.length - 1],
                                options.number("c", 100),
                                options.number("l", 65)),
                        options),
                false);
    }

    public static Vector greys(int count, Named options) {
        return Inks.text(ColourSchemes.greys(count, options.number("start", 0.2), options.number("end", 0.8)), false);
    }

    public static Vector viridis(Context context, int count, Named options) {
        String map = ColourSchemes.viridisMap(options.text("option", "D"));
        if (map == null)
            context.warn("Option '" + options.text("option", "") + "' does not exist. Defaulting to 'viridis'.");
        int[] colours = directed(
                ColourSchemes.viridis(
                        map == null ? "viridis" : map, count, options.number("begin", 0), options.number("end", 1)),
                options);
        return Inks.text(Vectors.map(colours, colour -> Colours.withAlpha(colour, options.number("alpha", 1))), true);
    }

    /** So many colours, with NA for those that the palette lacks. */
    public static Vector brewer(Context context, int count, Named options) {
        ColourSchemes.Brewer palette;
        if (options.get("palette") instanceof Str name) {
            palette = ColourSchemes.brewer(name.text(0));
            if (palette == null) context.warn("Unknown palette: \"" + name.text(0) + "\"");
            if (palette == null) palette = Objects.requireNonNull(ColourSchemes.brewer("Greens"));
        } else {
            String type = options.choice("type", "seq", "div", "qual", "sequential", "diverging", "qualitative");
            List<ColourSchemes.Brewer> kind =
                    Items.where(ColourSchemes.brewer(), each -> type.startsWith(each.category()));
            int number = options.integer("palette", 1);
            if (number < 1 || number > kind.size())
                throw new EpiError("`palette` must be a name, or a number from 1 to " + kind.size() + ".");
            palette = kind.get(number - 1);
        }
        warnIfTooMany(context, palette, count);
        return padded(Inks.text(directed(palette.colours(count), options), false), count);
    }

    private static void warnIfTooMany(Context context, ColourSchemes.Brewer palette, int count) {
        if (count > palette.most())
            context.warn("n too large, allowed maximum for palette " + palette.name() + " is " + palette.most());
    }

    private static Vector padded(Vector values, int count) {
        return values.select(Positions.of(count, i -> i < values.length() ? i : -1));
    }

    public static Vector shapes(Context context, int count, boolean solid) {
        if (count > 6)
            context.warn("The shape palette can deal with a maximum of 6 discrete values.\nThere are " + count
                    + ": choose shapes with scale_shape_manual()");
        return padded(solid ? Dbl.of(16, 17, 15, 3, 7, 8) : Dbl.of(1, 2, 0, 3, 7, 8), count);
    }

    public static Vector lineTypes(int count) {
        return padded(
                Str.of(
                        "solid",
                        "22",
                        "42",
                        "44",
                        "13",
                        "1343",
                        "73",
                        "2262",
                        "12223242",
                        "F282",
                        "F4448444",
                        "224282F2",
                        "F1"),
                count);
    }

    private static Value maker(Context context, String scheme, Dots options) {
        return MadeFunctions.calling(
                context, "n", "scales::pal_by", Dots.NONE.and("scheme", scheme).and(options));
    }

    @Builtin(
            name = {"pal_hue", "hue_pal"},
            args = "h = c(15, 375), c = 100, l = 65, h.start = 0, direction = 1",
            help = "Makes a function that gives n of ggplot2's usual colours.")
    static Value hueMaker(Context context, Dots options) {
        return maker(context, "hue", options);
    }

    @Builtin(
            name = {"pal_grey", "grey_pal"},
            args = "start = 0.2, end = 0.8",
            help = "Makes a function that gives n greys.")
    static Value greyMaker(Context context, Dots options) {
        return maker(context, "grey", options);
    }

    @Builtin(
            name = {"pal_brewer", "brewer_pal"},
            args = "type = 'seq', palette = 1, direction = 1",
            help = "Makes a function that gives n colours of a ColorBrewer palette.")
    static Value brewerMaker(Context context, Dots options) {
        return maker(context, "brewer", options);
    }

    @Builtin(
            name = {"pal_viridis", "viridis_pal"},
            args = "alpha = 1, begin = 0, end = 1, direction = 1, option = 'D'",
            help = "Makes a function that gives n colours of a viridis map.")
    static Value viridisMaker(Context context, Dots options) {
        return maker(context, "viridis", options);
    }

    private static int counted(int count) {
        if (count < 0) throw new EpiError("`n` must not be negative.");
        return Palettes.size(count);
    }

    @Builtin(
            name = "pal_by",
            args = "n, scheme, ...",
            help = "What the functions made by pal_hue() and its relatives call.")
    static Value colours(Context context, int n, String scheme, Named options) {
        return switch (scheme) {
            case "grey" -> greys(counted(n), options);
            case "brewer" -> brewer(context, counted(n), options);
            case "viridis" -> viridis(context, counted(n), options);
            default -> hues(counted(n), options);
        };
    }

    @Builtin(
            name = {
                "viridis::viridis",
                "viridis::magma",
                "viridis::inferno",
                "viridis::plasma",
                "viridis::cividis",
                "viridis::rocket",
                "viridis::mako",
                "viridis::turbo"
            },
            args = "n, alpha = 1, begin = 0, end = 1, direction = 1, option = NULL",
            help = "n colours of a map that is even to the eye and safe for the colour-blind.")
    static Value viridisColours(Context context, int n, Named rest) {
        return viridis(context, counted(n), rest.orElse("option", context.name()));
    }

    @Builtin(
            name = "RColorBrewer::brewer.pal",
            args = "n, name",
            help = "n colours of a ColorBrewer palette, such as \"Set1\" or \"YlOrRd\".")
    static Value brewerColours(Context context, int count, String name) {
        ColourSchemes.Brewer palette = ColourSchemes.brewer(name);
        if (palette == null) {
            throw new EpiError(name + " is not a valid palette name for brewer.pal"
                    + Names.suggestion(name, Items.map(ColourSchemes.brewer(), ColourSchemes.Brewer::name)));
        }
        if (count < 3) context.warn("minimal value for n is 3, returning requested palette with 3 different levels");
        warnIfTooMany(context, palette, count);
        return Inks.text(palette.colours(Math.max(3, count)), false);
    }

    @Builtin(
            name = "RColorBrewer::brewer.pal.info",
            args = "",
            constant = true,
            help = "The ColorBrewer palettes, with their sizes and kinds.")
    static Value brewerTable() {
        List<ColourSchemes.Brewer> all = ColourSchemes.brewer();
        int n = all.size();
        return Frames.of(
                Lst.builder()
                        .add("maxcolors", Dbl.tabulate(n, i -> all.get(i).most()))
                        .add("category", Str.tabulate(n, i -> all.get(i).category()))
                        .add("colorblind", Lgl.tabulate(n, i -> all.get(i).colourBlind()))
                        .build(),
                Str.tabulate(n, i -> all.get(i).name()));
    }

    @Builtin(name = "RColorBrewer::display.brewer.pal", args = "n, name", help = "Draws a ColorBrewer palette.")
    static void display(Context context, int count, String name) {
        show(context, brewerColours(context, count, name), false, Null.VALUE);
    }

    @Builtin(
            name = "RColorBrewer::display.brewer.all",
            args =
                    "!n = NULL, type = c('all', 'div', 'qual', 'seq'), !select = NULL, !exact.n = TRUE, colorblindFriendly = FALSE",
            help = "Draws the ColorBrewer palettes.")
    static void displayAll(Context context, String type, boolean friendly) {
        List<ColourSchemes.Brewer> all = Items.where(
                ColourSchemes.brewer(),
                each -> (type.equals("all") || each.category().equals(type)) && (!friendly || each.colourBlind()));
        Viewport page = Styles.devices(context).canvas().wholePage(true);
        for (int row = 0; row < all.size(); row++) {
            Box line = page.box().inset(20, 80, 20, 20).part(0, 1, (row + 0.1) / all.size(), (row + 0.9) / all.size());
            int[] colours = all.get(row).colours(12);
            for (int k = 0; k < colours.length; k++)
                page.brush().rectangle(line.part(k / 12.0, (k + 1) / 12.0, 0, 1), Pen.NONE, colours[k]);
            Lettering.plain(9, false)
                    .justified(1, 0.5, 0)
                    .drawAt(page.brush(), Label.of(all.get(row).name()), line.left() - 5, line.y(0.5));
        }
    }

    @Builtin(
            name = "show_col",
            args = "colours, labels = TRUE, ~borders, ~cex_label, ncol = NULL",
            help = "Draws colours with their codes.")
    static void show(Context context, Value given, boolean labelled, Value ncol) {
        int[] colours = Styles.colours(context, given);
        int columns = Math.max(
                1,
                Named.NONE
                        .with("ncol", ncol)
                        .integer("ncol", labelled ? (int) Math.ceil(Math.sqrt(colours.length)) : colours.length));
        double rows = Math.ceil((double) colours.length / columns);
        Viewport page = Styles.devices(context).canvas().wholePage(true);
        for (int k = 0; k < colours.length; k++) {
            int row = k / columns;
            Box cell = page.box()
                    .grown(-10)
                    .part(
                            (double) (k % columns) / columns,
                            (k % columns + 1.0) / columns,
                            1 - (row + 1) / rows,
                            1 - row / rows);
            page.brush().rectangle(cell, new Pen(Colours.BLACK, 1, LineType.SOLID, Pen.Cap.BUTT), colours[k]);
            int ink = Colours.green(colours[k]) > 110 ? Colours.BLACK : Colours.WHITE;
            if (labelled)
                page.brush()
                        .label(
                                cell.x(0.5),
                                cell.y(0.5),
                                Label.of(String.valueOf(given.strings()[k])),
                                new Font(Font.Family.SANS, false, false, 12),
                                ink,
                                Brush.Placing.CENTRED);
        }
    }

    @Builtin(name = "alpha", args = "colour, alpha = NA", help = "Colours with another opacity.")
    static Value alpha(Context context, Vector given, double[] opacities) {
        int[] colours = Styles.colours(context, given);
        int count = colours.length == 0 || opacities.length == 0 ? 0 : Math.max(colours.length, opacities.length);
        Str result = Str.tabulate(
                count,
                i -> given.isNa(i % colours.length)
                        ? null
                        : Colours.hex(
                                Double.isNaN(opacities[i % opacities.length])
                                        ? colours[i % colours.length]
                                        : Colours.withAlpha(
                                                colours[i % colours.length],
                                                Math.rint(255 * opacities[i % opacities.length]) / 255),
                                true));
        return count == colours.length ? result.withNames(given.names()) : result;
    }

    @Builtin(name = "muted", args = "colour, l = 30, c = 70", help = "Colours of the same hue, but darker and duller.")
    static Value muted(Context context, Value given, double luminance, double chroma) {
        return Inks.text(
                Vectors.map(
                        Styles.colours(context, given), colour -> Colours.hcl(Gradient.hue(colour), chroma, luminance)),
                false);
    }
}
