package epi.library.grid;

import epi.chart.data.Inks;
import epi.chart.theme.Theme;
import epi.draw.Box;
import epi.draw.Length;
import epi.draw.Viewport;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The viewports that scripts push to place several plots on a page. */
public final class GridViewports {
    private final List<Lst> pushed = new ArrayList<>();

    private GridViewports() {}

    private static List<Lst> stack(Context context) {
        return context.state(GridViewports.class, GridViewports::new).pushed;
    }

    @Builtin(name = "grid.newpage", args = "~recording, ~clearGroups", help = "Starts an empty page.")
    static void newPage(Context context) {
        place(context, true, null);
    }

    @Builtin(
            name = "grid.layout",
            args = "nrow = 1, ncol = 1, widths = NULL, heights = NULL, !...",
            help = "Divides a viewport into rows and columns.")
    static Value layout(Dots given) {
        return given.toList().withClass("layout");
    }

    @Builtin(
            name = "viewport",
            args =
                    "x = 0.5, y = 0.5, width = 1, height = 1, just = 'centre', layout = NULL, layout.pos.row = NULL, layout.pos.col = NULL, ~name, !...",
            help = "A part of the page, for print(plot, vp = ).")
    static Value viewport(Dots given) {
        return given.toList().withClass("viewport");
    }

    @Builtin(name = "pushViewport", args = "vp, !...", help = "Makes a viewport the one that plots are drawn in.")
    static void push(Context context, Lst viewport) {
        stack(context).add(viewport);
    }

    @Builtin(
            name = {"popViewport", "upViewport"},
            args = "n = 1, ~recording",
            help = "Leaves n viewports, or all for 0.")
    static void pop(Context context, int count) {
        List<Lst> stack = stack(context);
        if (count < 0 || count > stack.size()) throw new EpiError("cannot pop the top-level viewport");
        stack.subList(count == 0 ? 0 : stack.size() - count, stack.size()).clear();
    }

    /** Where a figure goes: in the viewports that have been pushed, and then in its own. */
    public static Viewport place(Context context, boolean newPage, @Nullable Value own) {
        if (newPage) stack(context).clear();
        Viewport page = Styles.devices(context).canvas().wholePage(newPage);
        List<Lst> all = new ArrayList<>(stack(context));
        if (own != null) all.add(own.asList());
        Box box = page.box();
        Named layout = Named.NONE;
        for (Lst viewport : all) {
            Named given = Named.of(viewport);
            box = given.has("layout.pos.row") || given.has("layout.pos.col")
                    ? cell(box, layout, given)
                    : part(box, given);
            layout = given.get("layout") instanceof Lst divided ? Named.of(divided) : Named.NONE;
        }
        return page.at(box);
    }

    /** A length in which a plain number is a share. */
    public static Length share(Value given, int i) {
        if (!given.isNumeric() || given.length() == 0)
            throw new EpiError("A size or a place must be a number or a unit, not " + given.describe() + ".");
        return given.inherits("unit") ? Inks.length(given, i) : new Length(0, given.doubles()[i % given.length()]);
    }

    /** Shares of the width and height, from the argument just. */
    public static double[] justification(Named given) {
        return new Theme(Lst.single("just", given.or("just", Str.of("centre")))).justification("just");
    }

    private static Box part(Box whole, Named given) {
        double[] just = justification(given);
        double width = share(given.or("width", Dbl.of(1)), 0).within(whole.width());
        double height = share(given.or("height", Dbl.of(1)), 0).within(whole.height());
        double left = whole.left() + share(given.or("x", Dbl.of(0.5)), 0).within(whole.width()) - just[0] * width;
        double bottom = whole.bottom() + share(given.or("y", Dbl.of(0.5)), 0).within(whole.height()) - just[1] * height;
        return new Box(left, bottom, left + width, bottom + height);
    }

    private static Box cell(Box whole, Named layout, Named given) {
        double[] across = span(
                layout.integer("ncol", 1),
                layout.or("widths", Dbl.of(1)),
                given.numbers("layout.pos.col"),
                whole.width());
        double[] down = span(
                layout.integer("nrow", 1),
                layout.or("heights", Dbl.of(1)),
                given.numbers("layout.pos.row"),
                whole.height());
        return new Box(
                whole.left() + across[0], whole.top() - down[1], whole.left() + across[1], whole.top() - down[0]);
    }

    private static double[] span(int count, Value sizes, double[] chosen, double whole) {
        double[] range = chosen.length == 0 ? new double[] {1, count} : Vectors.finiteRange(chosen);
        if (!(range[0] >= 1 && range[1] <= count))
            throw new EpiError(
                    "invalid 'layout.pos.row' or 'layout.pos.col'\nPush a viewport with a layout that has this cell");
        double each = (whole - Vectors.sum(count, k -> share(sizes, k).points()))
                / Vectors.sum(count, k -> share(sizes, k).share());
        return new double[] {
            Vectors.sum((int) range[0] - 1, k -> share(sizes, k).within(each)),
            Vectors.sum((int) range[1], k -> share(sizes, k).within(each))
        };
    }
}
