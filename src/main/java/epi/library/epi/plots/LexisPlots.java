package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.lexis.LexisTable;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Printf;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lexis diagrams: each record's follow-up as a line against one or two time scales. */
final class LexisPlots {
    private static final String REMEMBERED = "Lexis.time.scale";

    private LexisPlots() {}

    /** Where each line starts and ends; with one time scale, the height is the person. */
    private record Lines(String[] scales, Dbl x0, Dbl y0, Dbl x1, Dbl y1) {
        static Lines of(Context context, LexisTable table, Value which) {
            String[] scales = which.isNull()
                    ? Arrays.copyOf(table.scales(), Math.min(2, table.scales().length))
                    : table.scales(which.asVector());
            if (scales.length > 2) throw new EpiError("a Lexis diagram has one or two time scales");
            Vector id = table.column("lex.id");
            double[] persons = (id.isNumeric() ? id : context.factor(id)).doubles();
            return new Lines(
                    scales,
                    Dbl.of(table.numbers(scales[0])),
                    Dbl.of(scales.length > 1 ? table.numbers(scales[1]) : persons),
                    Dbl.of(table.exits(scales[0])),
                    Dbl.of(scales.length > 1 ? table.exits(scales[1]) : persons));
        }
    }

    private static Dots only(Dots options, String... names) {
        return options.select(Vectors.which(options.size(), k -> List.of(names).contains(options.name(k))));
    }

    private static void rule(Context context, String direction, Value at, Value colour, Value type) {
        if (at.length() > 0) {
            context.invoke(
                    "abline", Dots.NONE.and(direction, at).and("col", colour).and("lty", type));
        }
    }

    private static double[] range(Context context, Value a, Value b) {
        return context.invoke("range", Dots.of(a, b).and("na.rm", true)).doubles();
    }

    @Builtin(
            name = "plot.Lexis",
            args =
                    "x, time.scale = NULL, type = c('l', 'p', 'b', 'n'), breaks = 'lightgray', ..., grid = FALSE, col.grid = 'lightgray', lty.grid = 2, coh.grid = FALSE, xlab, ylab",
            help = "Draws a Lexis diagram.")
    static void plot(
            Context context,
            Value x,
            Value which,
            String type,
            Value breakColour,
            Dots options,
            Vector grid,
            Value gridColour,
            Value gridType,
            boolean cohorts,
            @Nullable Value xlab,
            @Nullable Value ylab) {
        LexisTable table = LexisTable.of(x);
        Lines lines = Lines.of(context, table, which);
        boolean two = lines.scales.length > 1;
        context.options().set(REMEMBERED, Str.of(lines.scales));
        double[] across = range(context, lines.x0, lines.x1);
        double[] up = range(context, lines.y0, lines.y1);
        // Equal spans on a square make the life lines run at 45 degrees. Limits from the user are left as they are.
        boolean square = two && options.indexOf("xlim") < 0 && options.indexOf("ylim") < 0;
        if (square) {
            double span = Math.max(across[1] - across[0], up[1] - up[0]);
            across = new double[] {across[0], across[0] + span};
            up = new double[] {up[0], up[0] + span};
        }
        Dots frame = Dots.of(Dbl.of(across), Dbl.of(up))
                .and("type", "n")
                .and("xlab", xlab != null ? xlab : Str.of(lines.scales[0]))
                .and("ylab", ylab != null ? ylab : Str.of(two ? lines.scales[1] : "id number"))
                .and(options.without("col", "lty", "lwd", "pch", "cex"));
        Plot.of(context, Named.NONE).keepingParameters(() -> {
            if (square) context.invoke("par", Dots.NONE.and("pty", "s"));
            context.invoke("plot", frame);
        });
        Value[] marks = {Null.VALUE, Null.VALUE};
        for (int axis = 0; axis < lines.scales.length; axis++) {
            marks[axis] = grid instanceof Lgl wanted
                    ? (wanted.isTrue(0) ? context.invoke("axTicks", Int.of(axis + 1)) : Null.VALUE)
                    : grid instanceof Lst list
                            ? list.get(axis * (list.length() - 1))
                            : spaced(context, grid.doubles(), axis);
            rule(context, axis == 0 ? "v" : "h", marks[axis], gridColour, gridType);
        }
        if (cohorts && two && marks[0].length() > 0) {
            diagonals(context, marks[0].doubles(), marks[1].doubles(), gridColour, gridType);
        }
        if (type.equals("l") || type.equals("b")) lines(context, x, Null.VALUE, only(options, "col", "lty", "lwd"));
        if (type.equals("p") || type.equals("b")) points(context, x, Null.VALUE, only(options, "col", "pch", "cex"));
        for (int axis = 0; axis < lines.scales.length && !breakColour.isNull(); axis++) {
            rule(context, axis == 0 ? "v" : "h", table.breaks().get(lines.scales[axis]), breakColour, Int.of(1));
        }
        context.invoke("box");
    }

    /** Marks across the whole of an axis, as far apart as the given ones. */
    private static Value spaced(Context context, double[] given, int axis) {
        double[] limits = context.invoke("par", Str.of("usr")).doubles();
        double step = given.length > 1 ? Math.abs(given[1] - given[0]) : given[0];
        double first = Math.floor(limits[2 * axis] / step);
        return Dbl.tabulate((int) (limits[2 * axis + 1] / step - first) + 1, k -> (first + k) * step);
    }

    private static void diagonals(Context context, double[] across, double[] up, Value colour, Value type) {
        for (double intercept : Arrays.stream(across)
                .flatMap(x -> Arrays.stream(up).map(y -> y - x))
                .distinct()
                .toArray()) {
            context.invoke(
                    "abline",
                    Dots.of(Dbl.of(intercept), Dbl.of(1)).and("col", colour).and("lty", type));
        }
    }

    private static Lines remembered(Context context, Value x, Value which) {
        return Lines.of(context, LexisTable.of(x), which.isNull() ? context.option(REMEMBERED) : which);
    }

    @Builtin(name = "lines.Lexis", args = "x, time.scale = NULL, ...", help = "Adds life lines to a Lexis diagram.")
    static void lines(Context context, Value x, Value which, Dots options) {
        Lines lines = remembered(context, x, which);
        context.invoke(
                "segments",
                Dots.of(lines.x0, lines.y0, lines.x1, lines.y1)
                        .and("col", options.indexOf("col") < 0 ? Str.of("darkgray") : null)
                        .and(options));
    }

    @Builtin(
            name = "points.Lexis",
            args = "x, time.scale = NULL, ...",
            help = "Marks the ends of the life lines in a Lexis diagram.")
    static void points(Context context, Value x, Value which, Dots options) {
        Lines lines = remembered(context, x, which);
        context.invoke("points", Dots.of(lines.x1, lines.y1).and(options));
    }

    @Builtin(
            name = {"PY.ann", "PY.ann.Lexis"},
            args = "x, time.scale = NULL, digits = 1, ...",
            help = "Writes the length of each life line at its middle.")
    static void annotate(Context context, Value x, Value which, int digits, Dots options) {
        Lines lines = remembered(context, x, which);
        int n = lines.x0.length();
        context.invoke(
                "text",
                Dots.of(
                                Dbl.tabulate(n, i -> (lines.x0.get(i) + lines.x1.get(i)) / 2),
                                Dbl.tabulate(n, i -> (lines.y0.get(i) + lines.y1.get(i)) / 2),
                                Str.tabulate(n, i -> Printf.fixed(lines.x1.get(i) - lines.x0.get(i), 0, digits)))
                        .and(options));
    }

    /** Which lines cross a Lexis diagram. */
    record GridLines(boolean ageGrid, boolean dateGrid, boolean cohGrid) {}

    @Builtin(
            name = "Lexis.diagram",
            args =
                    "age = c(0, 60), alab = 'Age', date = c(1940, 2000), dlab = 'Calendar time', int = 5, lab.int = 2 * int, age.grid = TRUE, date.grid = TRUE, coh.grid = FALSE, "
                            + "col.grid = 'gray70', las = 1, ...",
            help = "Draws a Lexis diagram, with life lines if their dates and ages are given.")
    static Value diagram(
            Context context,
            Value age,
            Value ageLabel,
            Value date,
            Value dateLabel,
            double[] step,
            double[] labelStep,
            GridLines gridLines,
            Value colour,
            Value las,
            Dots options) {
        Dots lives = only(options, LifeLines.ARGUMENTS);
        context.invoke(
                "plot",
                Dots.of(date, age)
                        .and("type", "n")
                        .and("xlab", dateLabel)
                        .and("ylab", ageLabel)
                        .and("xaxs", "i")
                        .and("yaxs", "i")
                        .and("axes", false)
                        .and(options.without(LifeLines.ARGUMENTS).without("lwd.grid")));
        Vector[] marks = new Vector[2];
        for (int axis = 0; axis < 2; axis++) {
            context.invoke(
                    "axis",
                    Dots.of(Int.of(axis + 1))
                            .and("at", spaced(context, new double[] {labelStep[axis % labelStep.length]}, axis))
                            .and("las", las));
            marks[axis] = spaced(context, new double[] {step[axis % step.length]}, axis)
                    .asVector();
            if (axis == 0 ? gridLines.dateGrid : gridLines.ageGrid)
                rule(context, axis == 0 ? "v" : "h", marks[axis], colour, Int.of(1));
        }
        if (gridLines.cohGrid) diagonals(context, marks[0].doubles(), marks[1].doubles(), colour, Int.of(1));
        context.invoke("box");
        return context.invisible(lives.size() == 0 ? Null.VALUE : context.invoke("Lexis.lines", lives));
    }
}
