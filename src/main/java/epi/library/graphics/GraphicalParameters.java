package epi.library.graphics;

import epi.draw.Box;
import epi.draw.Colours;
import epi.draw.canvas.Canvas;
import epi.draw.canvas.FigureLayout;
import epi.draw.canvas.Par;
import epi.draw.canvas.Param;
import epi.draw.canvas.Regions;
import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** {@code par} and {@code layout}. */
final class GraphicalParameters {
    private static final List<String> READ_ONLY = List.of("cin", "cra", "csi", "cxy", "din", "page");
    private static final List<String> GEOMETRY = List.of(
            "fig", "fin", "mai", "mar", "mfcol", "mfg", "mfrow", "new", "oma", "omd", "omi", "pin", "plt", "usr",
            "xaxp", "xlog", "yaxp", "ylog");
    /** In a saved list of all parameters these follow from the rest, or belong to a plot that has gone. */
    private static final List<String> IMPLIED =
            List.of("fig", "fin", "mai", "mfcol", "mfg", "new", "omd", "omi", "pin", "plt");
    /** As arguments of a drawing function these hold a value for each element, and {@link Plot} reads them. */
    private static final Set<Param> PER_ELEMENT =
            EnumSet.of(Param.COL, Param.BG, Param.CEX, Param.LTY, Param.LWD, Param.PCH, Param.FONT);

    private GraphicalParameters() {}

    static Par inline(Context context, Par device, Named style) {
        Par par = device;
        for (int i = 0; i < style.dots().size(); i++) {
            Param param = Param.named(style.dots().name(i));
            if (param != null
                    && !PER_ELEMENT.contains(param)
                    && style.get(param.rName()) instanceof Vector value
                    && value.length() > 0) {
                Vector wanted = param == Param.MGP || param == Param.LAB ? value : value.slice(0, 1);
                if (!wanted.anyNa() || param == Param.XPD || param.kind() == Param.Kind.COLOUR) {
                    par = stored(context, par, param, wanted);
                }
            }
        }
        return par;
    }

    private static Par stored(Context context, Par par, Param param, Vector value) {
        boolean textual = param.kind() == Param.Kind.TEXT || param.kind() == Param.Kind.COLOUR;
        if (value.length() != (textual ? 1 : par.numbers(param).length)) throw wrongLength(param.rName());
        if (param.kind() == Param.Kind.COLOUR) return par.with(param, Colours.name(Styles.colours(context, value)[0]));
        if (param == Param.LTY) return par.with(param, Styles.lineTypes(value)[0].name());
        if (param == Param.PCH) return par.with(param, Styles.symbols(value)[0]);
        if (param == Param.LEND) {
            String[] ends = {"round", "butt", "square"};
            return par.with(
                    param,
                    value instanceof Str
                            ? Context.choose("lend", value, ends)
                            : ends[Math.floorMod(value.ints()[0], ends.length)]);
        }
        String text = String.valueOf(value.strings()[0]);
        boolean valid =
                switch (param) {
                    case XAXS, YAXS -> text.matches("[ri].*");
                    case XAXT, YAXT -> text.matches("[sltn].*");
                    case BTY -> text.matches("(?i)[ol7cu\\[\\]n].*");
                    case PTY -> text.matches("[ms].*");
                    case LAS -> text.matches("[0-3]");
                    case CEX, MEX, PS, CEX_AXIS, CEX_LAB, CEX_MAIN, CEX_SUB -> value.doubles()[0] > 0;
                    default -> textual || !(value instanceof Str);
                };
        if (!valid) throw new EpiError("invalid value specified for graphical parameter \"" + param.rName() + "\"");
        if (textual) {
            return par.with(param, param == Param.FAMILY || param == Param.LJOIN ? text : text.substring(0, 1));
        }
        return (param == Param.TCL && !value.anyNa() ? par.with(Param.TCK, Double.NaN) : par)
                .with(param, value.doubles());
    }

    private static EpiError wrongLength(String name) {
        return new EpiError("graphical parameter \"" + name + "\" has the wrong length");
    }

    @Builtin(name = "par", args = "..., no.readonly = FALSE", help = "Shows or sets graphical parameters.")
    static Value par(Context context, Dots dots, boolean writableOnly) {
        Canvas canvas = Styles.devices(context).canvas();
        Lst asked = dots.size() == 1
                        && dots.name(0).isEmpty()
                        && (dots.get(0) instanceof Lst || dots.get(0).isNull())
                ? dots.get(0).asList()
                : dots.toList();
        if (dots.size() == 0) {
            asked = Lst.of(Str.of(Stream.of(
                            Arrays.stream(Param.values()).map(Param::rName),
                            GEOMETRY.stream(),
                            writableOnly ? Stream.<String>empty() : READ_ONLY.stream())
                    .flatMap(names -> names)
                    .sorted(Comparator.comparing((String name) -> !name.endsWith("log"))
                            .thenComparing(Comparator.naturalOrder()))
                    .toList()));
        }
        if (asked.has("mfrow") && asked.has("plt")) return context.invisible(restore(context, canvas, asked));
        Lst.Builder old = Lst.builder();
        for (int i = 0; i < asked.length(); i++) {
            boolean query = asked.name(i).isEmpty();
            for (String name : query ? asked.get(i).strings() : new String[] {asked.name(i)}) {
                old.add(name, current(canvas, String.valueOf(name)));
            }
            if (!query) set(context, canvas, asked.name(i), asked.get(i).asVector());
        }
        if (asked.names() == null) return old.size() == 1 ? old.build().get(0) : old.build();
        return context.invisible(old.build());
    }

    /** Sets a saved list of all parameters, the layout first because it resets others. */
    private static Value restore(Context context, Canvas canvas, Lst saved) {
        Value old = Lst.along(saved, i -> current(canvas, saved.name(i)));
        set(context, canvas, "mfrow", saved.vector("mfrow"));
        for (int i = 0; i < saved.length(); i++) {
            if (!IMPLIED.contains(saved.name(i)) && !saved.name(i).equals("mfrow")) {
                set(context, canvas, saved.name(i), saved.get(i).asVector());
            }
        }
        return old;
    }

    private static Value current(Canvas canvas, String name) {
        Param param = Param.named(name);
        if (param == null) return geometry(canvas, name);
        Par par = canvas.par();
        if (param == Param.PCH && par.integer(param) > 31) return Str.of(Character.toString(par.integer(param)));
        return switch (param.kind()) {
            case TEXT, COLOUR -> Str.of(par.text(param));
            case NUMBER -> Dbl.of(Vectors.missingAs(par.numbers(param), Na.DOUBLE));
            case INTEGER -> Dbl.of(par.numbers(param)).as(Type.INTEGER);
            case FLAG -> Dbl.of(par.numbers(param)).as(Type.LOGICAL);
        };
    }

    private static Value geometry(Canvas canvas, String name) {
        Regions regions = canvas.regions();
        Regions.Boxes boxes = canvas.boxes();
        Scale x = canvas.xScale();
        Scale y = canvas.yScale();
        Scale scale = name.startsWith("x") ? x : y;
        FigureLayout layout = regions.layout();
        double size = canvas.pointSize();
        return switch (name) {
            case "usr" -> Dbl.of(x.from(), x.to(), y.from(), y.to());
            case "xlog", "ylog" -> Lgl.of(scale.log());
            case "xaxp", "yaxp" ->
                Dbl.of(
                        scale.marks().first(),
                        scale.marks().last(),
                        scale.marks().count());
            case "mfrow", "mfcol" -> Int.of(layout.rows(), layout.columns());
            case "mfg" ->
                Int.of(
                        layout.position(regions.figure())[0] + 1,
                        layout.position(regions.figure())[1] + 1,
                        layout.rows(),
                        layout.columns());
            case "mar", "oma" -> {
                Regions.Margins margins = name.equals("mar") ? regions.margins() : regions.outer();
                yield margins.inLines() ? Dbl.of(margins.sizes()) : in(boxes.lineHeight(), margins.points(0));
            }
            case "mai" -> in(Canvas.INCH, regions.margins().points(boxes.lineHeight()));
            case "omi" -> in(Canvas.INCH, regions.outer().points(boxes.lineHeight()));
            case "omd" -> Dbl.of(boxes.inner().sharesOf(boxes.page()));
            case "fig" -> Dbl.of(boxes.figure().sharesOf(boxes.inner()));
            case "plt" -> Dbl.of(boxes.plot().sharesOf(boxes.figure()));
            case "din" -> in(Canvas.INCH, boxes.page().width(), boxes.page().height());
            case "fin" -> in(Canvas.INCH, boxes.figure().width(), boxes.figure().height());
            case "pin" -> in(Canvas.INCH, boxes.plot().width(), boxes.plot().height());
            case "cin" -> in(Canvas.INCH, 0.9 * size, 1.2 * size);
            case "cra" -> Dbl.of(0.9 * size, 1.2 * size);
            case "csi" -> in(Canvas.INCH, canvas.characterHeight());
            case "cxy" ->
                Dbl.of(
                        0.9 * size * Math.abs(x.to() - x.from()) / canvas.plot().width(),
                        1.2 * size * Math.abs(y.to() - y.from()) / canvas.plot().height());
            case "new" -> Lgl.of(canvas.overlay());
            case "page" -> Lgl.of(canvas.pageIsFull());
            default -> Null.VALUE;
        };
    }

    private static Dbl in(double unit, double... points) {
        return Dbl.tabulate(points.length, i -> points[i] / unit);
    }

    private static void set(Context context, Canvas canvas, String name, Vector value) {
        Param param = Param.named(name);
        if (param != null) {
            canvas.setPar(stored(context, canvas.par(), param, value));
            if (param == Param.FG) canvas.setPar(stored(context, canvas.par(), Param.COL, value));
            if (param == Param.PTY || param == Param.MEX) {
                canvas.setRegions(canvas.regions().withPlotShares(null));
            }
        } else if (GEOMETRY.contains(name)) {
            if (value.length() != geometry(canvas, name).length() && !(name.equals("mfg") && value.length() == 2)) {
                throw wrongLength(name);
            }
            if (value instanceof Str || !Vectors.allFinite(value.doubles())) {
                throw new EpiError("invalid value specified for graphical parameter \"" + name + "\"");
            }
            if (name.equals("new") && value.doubles()[0] != 0 && !canvas.started()) {
                context.warn("calling par(new=TRUE) with no plot");
            } else {
                setGeometry(canvas, name, value.doubles());
            }
        } else {
            context.warn(
                    READ_ONLY.contains(name)
                            ? "graphical parameter \"" + name + "\" cannot be set"
                            : "\"" + name + "\" is not a graphical parameter");
        }
    }

    private static void setGeometry(Canvas canvas, String name, double[] v) {
        Regions regions = canvas.regions();
        Regions.Boxes boxes = canvas.boxes();
        Scale x = canvas.xScale();
        Scale y = canvas.yScale();
        switch (name) {
            case "mar", "mai" -> canvas.setRegions(regions.withMargins(new Regions.Margins(v, name.equals("mar"))));
            case "oma", "omi" -> canvas.setRegions(regions.withOuter(new Regions.Margins(v, name.equals("oma"))));
            case "omd" -> {
                Box inner = boxes.page().part(v);
                setGeometry(
                        canvas,
                        "omi",
                        in(
                                        Canvas.INCH,
                                        inner.bottom(),
                                        inner.left(),
                                        boxes.page().top() - inner.top(),
                                        boxes.page().right() - inner.right())
                                .data());
            }
            case "mfrow", "mfcol" -> canvas.setLayout(FigureLayout.grid((int) v[0], (int) v[1], name.equals("mfrow")));
            case "mfg" -> {
                FigureLayout layout = regions.layout();
                if (v[0] < 1 || v[1] < 1 || v[0] > layout.rows() || v[1] > layout.columns()) {
                    throw new EpiError("\"mfg\" is outside the layout");
                }
                canvas.setRegions(regions.withFigure(Math.max(
                        1, layout.cells()[(int) v[0] - 1 + ((int) v[1] - 1) * layout.rows()])));
                canvas.setOverlay(true);
            }
            case "fig" -> canvas.setRegions(regions.withFigureShares(v));
            case "fin" ->
                setGeometry(
                        canvas,
                        "fig",
                        boxes.inner()
                                .centred(v[0] * Canvas.INCH, v[1] * Canvas.INCH)
                                .sharesOf(boxes.inner()));
            case "plt" -> canvas.setRegions(regions.withPlotShares(v));
            case "pin" ->
                setGeometry(
                        canvas,
                        "plt",
                        boxes.figure()
                                .centred(v[0] * Canvas.INCH, v[1] * Canvas.INCH)
                                .sharesOf(boxes.figure()));
            case "new" -> canvas.setOverlay(v[0] != 0);
            case "usr" -> {
                if (v[0] == v[1] || v[2] == v[3]) {
                    throw new EpiError("invalid value specified for graphical parameter \"usr\"");
                }
                canvas.setScales(Scale.between(v[0], v[1], x.log(), 5), Scale.between(v[2], v[3], y.log(), 5));
            }
            case "xaxp" -> canvas.setScales(x.withMarks(Axes.marks(v)), y);
            case "yaxp" -> canvas.setScales(x, y.withMarks(Axes.marks(v)));
            case "xlog" -> canvas.setScales(new Scale(x.from(), x.to(), v[0] != 0, x.marks()), y);
            default -> canvas.setScales(x, new Scale(y.from(), y.to(), v[0] != 0, y.marks()));
        }
    }

    @Builtin(
            name = "layout",
            args = "mat, widths = 1, heights = 1, respect = FALSE",
            help = "Divides the page into figures of unequal sizes.")
    static Value layout(Context context, Vector cells, Vector widths, Vector heights, boolean respect) {
        FigureLayout layout =
                new FigureLayout(cells.ints(), sizes(widths, cells.ncol()), sizes(heights, cells.nrow()), respect);
        if (cells.length() == 0
                || cells.anyNa()
                || Arrays.stream(cells.ints())
                                .filter(figure -> figure > 0)
                                .distinct()
                                .count()
                        != Math.max(1, layout.figures())) {
            throw new EpiError("layout matrix must contain at least one reference to each of the values {1 ... "
                    + layout.figures() + "}");
        }
        Styles.devices(context).canvas().setLayout(layout);
        return context.invisible(Int.of(layout.figures()));
    }

    private static double[] sizes(Vector given, int count) {
        String[] texts = given.strings();
        return Vectors.of(count, i -> {
            if (i >= texts.length) return 1;
            if (String.valueOf(texts[i]).endsWith("cm")) {
                return -Coercion.parseNumber(texts[i].replace("cm", "")) * Canvas.INCH / 2.54;
            }
            return given.doubles()[i];
        });
    }

    @Builtin(name = "lcm", args = "x", help = "A size in centimetres, for layout().")
    static Value centimetres(String[] sizes) {
        return Str.tabulate(sizes.length, i -> sizes[i] + " cm");
    }

    @Builtin(name = "layout.show", args = "n = 1", help = "Outlines and numbers the next figures.")
    static void show(Context context, int count) {
        Plot plot = Plot.of(context, Named.NONE);
        plot.keepingParameters(() -> {
            setGeometry(plot.canvas(), "mar", new double[4]);
            for (int figure = 1;
                    figure <= Math.min(count, plot.canvas().regions().layout().figures());
                    figure++) {
                plot.canvas().newPlot();
                plot.box();
                plot.text(0.5, 0.5, Integer.toString(figure));
            }
        });
    }

    @Builtin(name = "grDevices::n2mfrow", args = "nr.plots, !asp = 1", help = "Rows and columns for so many plots.")
    static Value arrangement(int plots) {
        if (plots <= 3) return Int.of(plots, 1);
        if (plots <= 12) return plots <= 6 ? Int.of((plots + 1) / 2, 2) : Int.of((plots + 2) / 3, 3);
        int rows = (int) Math.ceil(Math.sqrt(plots));
        return Int.of(rows, (plots + rows - 1) / rows);
    }
}
