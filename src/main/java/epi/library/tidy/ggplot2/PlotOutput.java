package epi.library.tidy.ggplot2;

import epi.chart.BuiltChart;
import epi.chart.data.Remarks;
import epi.chart.guide.TitledGuide;
import epi.chart.layout.Figure;
import epi.chart.layout.PlotFigure;
import epi.draw.Box;
import epi.draw.Colours;
import epi.draw.Page;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.Devices;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.grid.GridViewports;
import epi.library.support.Named;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Str;
import epi.value.Value;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Drawing plots and saving them. */
public final class PlotOutput {
    private static final double MOST_INCHES = 50;

    private PlotOutput() {}

    public static Figure figure(Context context, Value plot) {
        BuiltChart built = ChartReader.build(context, plot);
        Remarks remarks = PlotParts.remarks(context);
        return new PlotFigure(built, TitledGuide.of(built, remarks), remarks);
    }

    @Builtin(
            name = {"plot.ggplot", "print.ggplot"},
            args = "x, newpage = is.null(vp), vp = NULL, ~...",
            help = "Draws a plot.")
    static Value print(Context context, Value plot, boolean newPage, @Nullable Value viewport) {
        figure(context, plot).draw(GridViewports.place(context, newPage, viewport));
        return context.invisible(PlotSession.remember(context, plot));
    }

    /** The size of a saved figure. */
    record Size(double scale, Value width, Value height, String units, Value dpi, boolean limitsize) {}

    @Builtin(
            name = "ggsave",
            args =
                    "filename, plot = last_plot(), device = NULL, path = NULL, scale = 1, width = NA, height = NA, units = c('in', 'cm', 'mm', 'px'), dpi = 300, limitsize = TRUE, bg = NULL, create.dir = FALSE, ...",
            help = "Saves a plot as PNG, PDF, SVG, JPEG, TIFF, BMP or EPS, as the file's name says.")
    static Value save(
            Context context,
            Value name,
            Value plot,
            @Nullable Value device,
            @Nullable String folder,
            Size size,
            @Nullable Value background,
            boolean create,
            Dots rest) {
        if (!(name instanceof Str text) || name.length() != 1) {
            throw new EpiError("`filename` must be a single string, not " + name.describe()
                    + ".\nThe name of the file comes first: ggsave(\"figure.png\", plot)");
        }
        if (!plot.inherits("gg") && !plot.inherits("grob") && !plot.inherits("ggsurvplot"))
            throw new EpiError("`plot` must be a ggplot, not " + plot.describe() + ".");
        String file = folder == null ? text.text(0) : folder + "/" + text.text(0);
        String format = format(file, device);
        double dpi = size.dpi instanceof Str
                ? switch (Context.choose("dpi", size.dpi, "print", "retina", "screen")) {
                    case "retina" -> 320;
                    case "screen" -> 72;
                    default -> 300;
                }
                : Named.NONE.with("dpi", size.dpi).number("dpi", 300);
        double[] inches = inches(context, size, dpi);
        Page page = drawn(context, plot, inches);
        if (create)
            context.invoke(
                    "dir.create",
                    Dots.of(context.invoke("dirname", Str.of(file)))
                            .and("recursive", true)
                            .and("showWarnings", false));
        Dots arguments = Dots.of(Str.of(file))
                .and("width", inches[0])
                .and("height", inches[1])
                .and(rest);
        if (format.matches("png|jpeg|tiff|bmp"))
            arguments = arguments.and("units", "in").and("res", dpi);
        if (background != null) arguments = arguments.and("bg", background);
        Devices devices = Styles.devices(context);
        int before = devices.current();
        context.invoke("grDevices::" + format, arguments);
        try {
            devices.canvas().copy(page);
        } finally {
            try {
                devices.close(devices.current());
            } finally {
                devices.select(before);
            }
        }
        return context.invisible(Str.of(file));
    }

    private static String format(String file, @Nullable Value device) {
        String name = device instanceof Function function
                ? function.name()
                : device instanceof Str given ? given.text(0) : file.substring(file.lastIndexOf('.') + 1);
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "png", "pdf", "svg", "bmp" -> name.toLowerCase(Locale.ROOT);
            case "cairo_pdf" -> "pdf";
            case "jpg", "jpeg" -> "jpeg";
            case "tif", "tiff" -> "tiff";
            case "eps", "ps", "postscript", "cairo_ps" -> "postscript";
            default ->
                throw new EpiError(
                        "Can't save to " + file + ".\nEnd the name in .png, .pdf, .svg, .jpeg, .tiff, .bmp or .eps");
        };
    }

    private static double[] inches(Context context, Size size, double dpi) {
        double perInch =
                switch (size.units) {
                    case "cm" -> 2.54;
                    case "mm" -> 25.4;
                    case "px" -> dpi;
                    default -> 1;
                };
        Devices devices = Styles.devices(context);
        Box usual = devices.current() == Devices.NONE
                ? new Box(0, 0, 7 * Page.INCH, 7 * Page.INCH)
                : devices.canvas().boxes().page();
        Named given = Named.NONE.with("width", size.width).with("height", size.height);
        double[] inches = {
            size.scale * given.number("width", usual.width() / Page.INCH * perInch) / perInch,
            size.scale * given.number("height", usual.height() / Page.INCH * perInch) / perInch
        };
        if (Double.isNaN(given.number("width", Double.NaN) + given.number("height", Double.NaN))) {
            context.message("Saving " + Digits.text(inches[0] * perInch, 3, 0) + " x "
                    + Digits.text(inches[1] * perInch, 3, 0) + " " + size.units + " image");
        }
        if (size.limitsize && Math.max(inches[0], inches[1]) >= MOST_INCHES) {
            throw new EpiError("Dimensions exceed 50 inches (`height` and `width` are specified in " + size.units
                    + ").\nFor pixels write units = \"px\"; limitsize = FALSE allows any size");
        }
        return inches;
    }

    /** The plot is drawn before its file is opened, so that an error leaves an old file as it was. */
    private static Page drawn(Context context, Value plot, double[] inches) {
        Devices devices = Styles.devices(context);
        int before = devices.current();
        Canvas canvas = devices.open(
                "memory",
                new Canvas(page -> {}, inches[0] * Page.INCH, inches[1] * Page.INCH, 12, Colours.TRANSPARENT));
        try {
            context.invoke(plot.inherits("grob") ? "grid.draw" : "print", plot);
            canvas.wholePage(false);
            return Objects.requireNonNull(canvas.page());
        } finally {
            try {
                devices.close(devices.current());
            } finally {
                devices.select(before);
            }
        }
    }
}
