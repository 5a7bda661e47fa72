package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.lexis.LexisMethods;
import epi.library.epi.lexis.LexisTable;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A diagram of states as boxes, joined by arrows for the transitions, on a page of 100 by 100. */
final class StateBoxes {
    /** An arrow that leans less than this is level or upright but for rounding. */
    private static final double UPRIGHT = 1e-9;

    private final Context context;
    private final Lst options;
    private final String[] states;

    /** Transitions, with the risk time on the diagonal; NA where there is none. */
    private final Matrix counts;

    private final @Nullable LexisTable table;

    private StateBoxes(Context context, Value x, Lst options) {
        this.context = context;
        this.options = options;
        table = x.inherits("Lexis") ? LexisTable.of(x) : null;
        Vector matrix = (table == null ? x : LexisMethods.transitionCounts(table, true)).asVector();
        if (!matrix.isMatrix() || matrix.nrow() != matrix.ncol()) {
            throw new EpiError("boxes needs a Lexis object or a square matrix of transitions");
        }
        counts = LabelledMatrices.of(matrix);
        states = Objects.requireNonNullElse(
                matrix.dimnames(0), Int.range(1, counts.rows()).strings());
    }

    private double number(String name, double fallback) {
        return options.has(name)
                        && !(options.get(name) instanceof Lgl flag && name.startsWith("scale") && !flag.isTrue(0))
                ? options.number(name)
                : fallback;
    }

    private boolean shows(String name) {
        return number(name, number("show", table == null ? 0 : 1)) != 0;
    }

    private Vector style(String name, int count, Vector fallback) {
        return (options.has(name) ? options.vector(name) : fallback).recycled(count);
    }

    private String figure(double x, double decimals) {
        return context.invoke(
                        "formatC",
                        Dots.of(Dbl.of(x))
                                .and("format", "f")
                                .and("digits", decimals)
                                .and("big.mark", ","))
                .strings()[0];
    }

    private String boxText(int s) {
        String text = states[s]
                + (shows("show.Y") && counts.get(s, s) > 0
                        ? "\n" + figure(counts.get(s, s) / number("scale.Y", 1), number("digits.Y", 1))
                        : "");
        if (table == null || !options.has("show.BE") || options.text("show.BE").equals("FALSE")) {
            return text;
        }
        Stream<String> ends = Stream.of("entry", "exit")
                .map(at -> Items.count(
                        LexisMethods.status(context, table.frame(), at, true).strings(), states[s]::equals))
                .map(count -> count == 0 && options.get("show.BE") instanceof Str ? " " : figure(count, 0));
        String[] around = style("BE.sep", 4, Str.of("", "", " ".repeat(10), "")).strings();
        int given = options.has("BE.sep") ? options.get("BE.sep").length() : 4;
        return text + "\n"
                + ends.collect(Collectors.joining(around[1] + around[2], around[0], given > 3 ? around[3] : ""));
    }

    private String arrowText(int from, int to) {
        String events =
                shows("show.D") ? figure(counts.get(from, to) / number("scale.D", 1), number("digits.D", 0)) : "";
        if (!shows("show.R") || !(counts.get(from, from) > 0)) return events;
        String rate =
                figure(counts.get(from, to) / counts.get(from, from) * number("scale.R", 1), number("digits.R", 1));
        String[] around = options.has("DR.sep")
                ? options.vector("DR.sep").recycled(2).strings()
                : events.isEmpty() ? new String[] {"", ""} : new String[] {"\n(", ")"};
        return events + around[0] + rate + around[1];
    }

    private static double[] extents(Context context, String function, Value texts, double cex) {
        return context.invoke(function, Dots.of(texts).and("cex", cex)).doubles();
    }

    /** The widths or heights of the boxes. */
    private Vector sizes(String name, double[] texts, double margin) {
        boolean equal = number("eq." + name, 1) != 0;
        return style(
                name,
                texts.length,
                Dbl.tabulate(texts.length, s -> margin * (equal ? Vectors.maxAbs(texts) : texts[s])));
    }

    /** Row by row, the cells of the matrix that stand for an arrow. */
    private static int[] moves(Matrix counts) {
        int n = counts.rows();
        return Vectors.which(n * n, cell -> cell / n != cell % n && !Double.isNaN(counts.get(cell / n, cell % n)));
    }

    /** Everything that is drawn, as a list that users edit and draw again. */
    private Lst describe(Value positions, double cex) {
        int n = states.length;
        Lst given = positions instanceof Lst list ? list : Lst.EMPTY;
        double[] x = given.length() > 1
                ? given.get(0).doubles()
                : Vectors.of(n, s -> 50 - 35 * Math.cos(Math.PI * (2 * s + 1) / n));
        double[] y = given.length() > 1
                ? given.get(1).doubles()
                : Vectors.of(n, s -> 50 + 35 * Math.sin(Math.PI * (2 * s + 1) / n));
        if (x.length != n || y.length != n)
            throw new EpiError("'boxpos' must give x and y for each of the " + n + " states");
        Str texts = Str.tabulate(n, this::boxText);
        Vector ink = style("col.txt", n, Str.of("black"));
        Vector font = style("font", n, Dbl.of(1));
        Vector lwd = style("lwd", n, Dbl.of(2));
        Lst boxes = Lst.builder()
                .add("xx", x)
                .add("yy", y)
                .add("wd", sizes("wd", extents(context, "strwidth", texts, cex), number("wmult", 1.2)))
                .add(
                        "ht",
                        sizes(
                                "ht",
                                extents(context, "strheight", texts, cex),
                                number("hmult", shows("show.Y") ? 1.2 : 2.05)))
                .add("font", font)
                .add("lwd", lwd)
                .add("col.txt", ink)
                .add("col.border", style("col.border", n, ink))
                .add("col.bg", style("col.bg", n, Str.of("transparent")))
                .build();
        int[] moves = moves(counts);
        int m = moves.length;
        Vector arrowInk = style("col.arr", m, Str.of("black"));
        Lst arrows = Lst.builder()
                .add("lwd.arr", style("lwd.arr", m, lwd))
                .add("col.arr", arrowInk)
                .add("pos.arr", style("pos.arr", m, Dbl.of(0.45)))
                .add("col.txt.arr", style("col.txt.arr", m, arrowInk))
                .add("font.arr", style("font.arr", m, font))
                .add("offset.arr", style("offset.arr", m, Dbl.of(2)))
                .build();
        Vector labels = options.has("txt.arr")
                ? options.vector("txt.arr")
                : Str.tabulate(shows("show.D") || shows("show.R") ? m : 0, k -> arrowText(moves[k] / n, moves[k] % n));
        Vector transitions = LabelledMatrices.value(Matrix.of(n, n, (s, t) -> s == t ? Na.DOUBLE : counts.get(s, t)))
                .withAttr("dimnames", Lst.of(Str.of(states), Str.of(states)).withNames("", ""));
        return Lst.builder()
                .add("Boxes", Frames.of(boxes))
                .add("State.names", texts)
                .add("Tmat", transitions)
                .add("Arrows", Frames.of(arrows))
                .add("Arrowtext", labels)
                .build("MS");
    }

    /** The diagram fills the figure. It keeps its scale once the margins are back, so that text and arrows can be added. */
    private static void startPage(Context context) {
        Plot plot = Plot.of(context, Named.NONE);
        plot.keepingParameters(() -> {
            context.invoke("par", Dots.NONE.and("mar", Dbl.of(0, 0, 0, 0)));
            plot.start(new double[] {0, 100}, new double[] {0, 100});
        });
    }

    private static Plot styleOf(Context context, Value table, int row, double cex) {
        return Plot.of(
                        context,
                        Named.of(table.asList().map(column -> column.asVector().select(new int[] {row}))))
                .with("cex", cex);
    }

    private static void draw(
            Context context, Lst diagram, IntPredicate showsState, IntPredicate showsMove, double cex) {
        Matrix counts = LabelledMatrices.of(diagram.get("Tmat"));
        int n = counts.rows();
        Matrix places = Matrix.ofColumns(
                n,
                Stream.of("xx", "yy", "wd", "ht")
                        .map(name -> diagram.list("Boxes").numbers(name))
                        .toList());
        for (int s : Vectors.which(n, showsState))
            BoxesAndArrows.box(
                    styleOf(context, diagram.get("Boxes"), s, cex),
                    places.row(s),
                    diagram.vector("State.names").select(new int[] {s}));
        int[] moves = moves(counts);
        Vector labels = diagram.vector("Arrowtext");
        for (int k : Vectors.which(moves.length, showsMove)) {
            int from = moves[k] / n;
            int to = moves[k] % n;
            if (!showsState.test(from) || !showsState.test(to)) continue;
            Plot plot = styleOf(context, diagram.get("Arrows"), k, cex);
            double aside = Double.isNaN(counts.get(to, from)) ? 0 : plot.style().number("offset.arr", 0);
            Lst place = BoxesAndArrows.arrow(
                    plot.using("col", "col.arr").using("lwd", "lwd.arr"),
                    places.row(from),
                    places.row(to),
                    aside,
                    plot.style().number("pos.arr", 0));
            if (labels.length() == 0) continue;
            Vector label = labels.select(new int[] {k % labels.length()});
            double[] direction = place.numbers("d");
            // The label's nearest corner lies one unit to the left of the arrow.
            Dbl corner = Dbl.of(direction[1] > UPRIGHT ? 1 : 0, direction[0] < -UPRIGHT ? 1 : 0);
            plot.using("col", "col.txt.arr")
                    .using("font", "font.arr")
                    .with("adj", corner)
                    .text(
                            new double[] {place.number("x") - direction[1]},
                            new double[] {place.number("y") + direction[0]},
                            label);
        }
    }

    /** Whether a position is among those given by number or name; all are, if none is given. */
    private static IntPredicate among(Value chosen, String[] names) {
        List<String> wanted = List.of(chosen.strings());
        return k -> wanted.isEmpty()
                || wanted.contains(chosen instanceof Str && k < names.length ? names[k] : Integer.toString(k + 1));
    }

    @Builtin(
            name = {"boxes", "boxes.Lexis", "boxes.matrix", "boxes.MS"},
            args = "obj, boxpos = FALSE, ...",
            help =
                    "Draws the states with their person-time, and the transitions with their numbers and rates; or draws its own result again.")
    static Value boxes(Context context, Value x, Value positions, Dots arguments) {
        Lst options = arguments.toList();
        double cex = new Named(arguments).number("cex", x.inherits("MS") ? 1.5 : 1.4);
        if (x.inherits("MS")) {
            startPage(context);
            String[] names = x.asList().vector("Tmat").labels(0);
            draw(
                    context,
                    x.asList(),
                    among(context.has("boxpos") ? positions : options.get("sub.st"), names),
                    among(options.get("sub.tr"), names),
                    cex);
            return context.invisible(x);
        }
        StateBoxes boxes = new StateBoxes(context, x, options);
        startPage(context);
        Lst diagram = boxes.describe(positions, cex);
        boolean excludes =
                options.get("subset").isNull() && !options.get("exclude").isNull();
        draw(
                context,
                diagram,
                excludes
                        ? among(options.get("exclude"), boxes.states).negate()
                        : among(options.get("subset"), boxes.states),
                k -> true,
                cex);
        return context.invisible(diagram);
    }
}
