package epi.library.grdevices;

import epi.draw.Box;
import epi.draw.Destination;
import epi.draw.Page;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Devices;
import epi.draw.canvas.Param;
import epi.draw.device.FileOutput;
import epi.draw.device.LimitedAlphabet;
import epi.draw.device.PagedFile;
import epi.draw.device.Paper;
import epi.draw.device.Pdf;
import epi.draw.device.PostScript;
import epi.draw.device.Raster;
import epi.draw.device.Svg;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Opening, choosing and closing graphics devices. */
final class DeviceFunctions {
    private DeviceFunctions() {}

    private static Value named(Devices devices, int number) {
        return Int.of(number).withNames(devices.name(number));
    }

    /** A name with a format such as %03d gives each page its own file. */
    private static IntFunction<Path> files(Context context, String name) {
        java.util.regex.Matcher format =
                java.util.regex.Pattern.compile("%(0?)(\\d?)d").matcher(name);
        Path folder = context.path(name).getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new EpiError("cannot open file '" + name + "'\nThere is no folder " + folder);
        }
        return page -> folder.resolve(format.replaceFirst(
                        found -> Text.padLeft(Integer.toString(page), Integer.parseInt("0" + found.group(2)))
                                .replace(" ", found.group(1).isEmpty() ? " " : "0"))
                .replace("%%", "%")
                .replaceFirst(".*/", ""));
    }

    private static void open(
            Context context, String kind, Destination output, double width, double height, Named options) {
        int paper = Styles.colours(context, options.or("bg", Str.of("transparent")))[0];
        Canvas canvas = Styles.devices(context)
                .open(kind, new Canvas(output, width, height, options.number("pointsize", 12), paper));
        if (options.has("family")) canvas.setPar(canvas.par().with(Param.FAMILY, options.text("family", "")));
    }

    @Builtin(
            name = {"png", "jpeg", "tiff", "bmp"},
            args =
                    "filename, width = 480, height = 480, units = c('px', 'in', 'cm', 'mm'), pointsize = 12, bg = 'white', res = NA, quality = 75, family, ~compression, "
                            + "~type, ~antialias",
            help = "Sends plots to an image file, until dev.off().")
    static void image(
            Context context, @Nullable String name, double width, double height, String units, Named options) {
        double resolution = options.number("res", units.equals("px") ? Canvas.INCH : Double.NaN);
        if (!(resolution > 0)) throw new EpiError("'res' must be specified unless 'units = \"px\"'");
        double pixels =
                units.equals("px") ? 1 : resolution / (units.equals("in") ? 1 : units.equals("cm") ? 2.54 : 25.4);
        Raster raster = new Raster(
                context.name(),
                (int) (width * pixels + 1e-6),
                (int) (height * pixels + 1e-6),
                resolution,
                Math.max(0, Math.min(1, options.number("quality", 75) / 100)));
        FileOutput output = new FileOutput(
                files(context, name != null ? name : "Rplot%03d." + context.name()), raster::encode, file -> {});
        open(
                context,
                context.name(),
                output,
                raster.width() * Canvas.INCH / resolution,
                raster.height() * Canvas.INCH / resolution,
                options);
    }

    @Builtin(
            name = "svg",
            args =
                    "filename = 'Rplot%03d.svg', width = 7, height = 7, pointsize = 12, !onefile = FALSE, family, bg = 'white', ~antialias",
            help = "Sends plots to an SVG file, until dev.off(); sizes are in inches.")
    static void svg(Context context, String name, double width, double height, Named rest) {
        FileOutput output =
                new FileOutput(files(context, name), page -> Svg.of(page).getBytes(StandardCharsets.UTF_8), file -> {});
        open(context, "svg", output, width * Canvas.INCH, height * Canvas.INCH, rest);
    }

    @Builtin(
            name = {"pdf", "cairo_pdf"},
            args =
                    "file = 'Rplots.pdf', width = 7, height = 7, onefile = TRUE, family, title, paper = 'special', ~encoding, bg = 'transparent', pointsize = 12, ~useDingbats, ~useKerning, ~compress, filename, ~version, pagecentre = TRUE, ~antialias, ~fallback_resolution, !colormodel = 'srgb'",
            help = "Sends plots to a PDF file, until dev.off(); sizes are in inches.")
    static void pdf(Context context, @Nullable String given, double width, double height, Named options) {
        Paper paper = Paper.named(paperName(context, options), options.flag("pagecentre", true));
        String title = options.has("title") ? options.text("title", "") : null;
        Destination output = given == null
                ? page -> {}
                : new LimitedAlphabet(
                        document(context, given, options, pages -> Pdf.of(pages, paper, title)),
                        Pdf::canShow,
                        context::warn);
        Box figure = new Box(0, 0, width * Canvas.INCH, height * Canvas.INCH);
        if (paper != null) figure = paper.place(figure.width(), figure.height());
        open(context, context.name(), output, figure.width(), figure.height(), options);
    }

    private static String paperName(Context context, Named options) {
        String name = options.text("paper", "special");
        if (!name.equalsIgnoreCase("default")) return name;
        return context.option("papersize") instanceof Str usual
                        && !usual.text(0).isEmpty()
                ? usual.text(0)
                : "a4";
    }

    @Builtin(
            name = {"dev.new", "x11", "X11", "windows", "quartz", "win.graph"},
            args = "width = 7, height = 7, pointsize = 12, ~...",
            help = "Starts a new figure on the screen; sizes are in inches.")
    static void screen(Context context, double width, double height, double pointSize) {
        Styles.devices(context).openScreen(width * Canvas.INCH, height * Canvas.INCH, pointSize);
    }

    @Builtin(name = "dev.off", args = "which = dev.cur()", help = "Closes a device, which finishes its file.")
    static Value off(Context context, int which) {
        if (which == Devices.NONE) throw new EpiError("cannot shut down device 1 (the null device)");
        Styles.devices(context).close(which);
        return current(context);
    }

    @Builtin(name = "graphics.off", args = "", help = "Closes all devices.")
    static void allOff(Context context) {
        Styles.devices(context).close();
    }

    @Builtin(
            name = {"postscript", "cairo_ps"},
            args =
                    "file = 'Rplots.ps', onefile = TRUE, family, ~title, ~fonts, ~encoding, bg = 'transparent', ~fg, width = 7, height = 7, ~horizontal, pointsize = 12, ~paper, ~pagecentre, filename, ~fallback_resolution, !colormodel = 'srgb'",
            help =
                    "Sends plots to a PostScript file, until dev.off(); sizes are in inches, and transparent colours are drawn solid.")
    static void postscript(Context context, String given, Named options) {
        Destination output = new LimitedAlphabet(
                document(context, given, options, PostScript::of), PostScript::canShow, context::warn);
        open(
                context,
                context.name(),
                output,
                options.number("width", 7) * Canvas.INCH,
                options.number("height", 7) * Canvas.INCH,
                options);
    }

    @Builtin(
            name = "setEPS",
            args = "!...",
            help = "Does nothing: a PostScript file of one page is always encapsulated.")
    static void encapsulate() {}

    @Builtin(name = "dev.interactive", args = "~orNone", help = "FALSE: plots go to files.")
    static boolean isInteractive() {
        return false;
    }

    @Builtin(name = "dev.cur", args = "", help = "The number and name of the current device.")
    static Value current(Context context) {
        return named(Styles.devices(context), Styles.devices(context).current());
    }

    @Builtin(name = "dev.list", args = "", help = "The open devices.")
    static Value list(Context context) {
        Devices devices = Styles.devices(context);
        return devices.numbers().isEmpty()
                ? Null.VALUE
                : Int.of(Items.ints(devices.numbers(), Integer::intValue))
                        .withNames(Items.strings(devices.numbers(), devices::name));
    }

    @Builtin(
            name = {"dev.next", "dev.prev"},
            args = "which = dev.cur()",
            help = "The device after or before this one.")
    static Value neighbour(Context context, int which) {
        Devices devices = Styles.devices(context);
        return named(devices, context.name().equals("dev.next") ? devices.next(which) : devices.previous(which));
    }

    @Builtin(name = "dev.set", args = "which = dev.next()", help = "Makes a device the current one.")
    static Value set(Context context, int which) {
        Styles.devices(context).select(which);
        return current(context);
    }

    @Builtin(name = "dev.size", args = "units = c('in', 'cm', 'px')", help = "The size of the current device.")
    static double[] size(Context context, String units) {
        Box page = Styles.devices(context).canvas().boxes().page();
        double unit = units.equals("px") ? 1 : units.equals("in") ? Canvas.INCH : Canvas.INCH / 2.54;
        return new double[] {page.width() / unit, page.height() / unit};
    }

    @Builtin(
            name = {"dev.copy", "dev.print", "dev.copy2pdf"},
            args = "device = pdf, ..., !which",
            help = "Copies the current figure to another device; dev.print and dev.copy2pdf also close it.")
    static Value copy(Context context, Function device, Dots rest) {
        Devices devices = Styles.devices(context);
        int original = devices.current();
        Page page = original == Devices.NONE ? null : devices.canvas().page();
        if (page == null) throw new EpiError("cannot copy from the null device\nThere is no figure yet");
        context.invoke(device, rest);
        devices.canvas().copy(page);
        if (context.name().equals("dev.copy")) return current(context);
        devices.close(devices.current());
        return set(context, original);
    }

    @Builtin(
            name = {"dev.hold", "dev.flush", "devAskNewPage"},
            args = "~...",
            help = "Does nothing: epi shows a figure after each command and never waits.")
    static void noEffect() {}

    /** One file of all the pages, or a file for each. */
    private static epi.draw.Destination document(
            Context context, String name, Named options, java.util.function.Function<List<Page>, byte[]> format) {
        IntFunction<Path> files = files(context, options.text("filename", name));
        return options.flag("onefile", true)
                ? new PagedFile(files.apply(1), format)
                : new FileOutput(files, page -> format.apply(List.of(page)), file -> {});
    }
}
