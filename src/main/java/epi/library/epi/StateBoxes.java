package epi.library.epi;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.Matrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A diagram of states as boxes, joined by arrows for the transitions, on a page of 100 by 100. */
final class StateBoxes {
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
        Vector matrix = (table == null ? x : LexisMethods.transitions(x, true)).asVector();
        if (!matrix.isMatrix() || matrix.nrow() != matrix.ncol()) {
            throw new EpiError("boxes needs a Lexis object or a square matrix of transitions");
        }
        counts = Matrices.of(matrix);
        states = Objects.requireNonNullElse(
                matrix.dimnames(0), Int.range(1, counts.rows()).strings());
    }

    private double number(String name, double fallback) {
        return options.has(name)
                        && !(options.get(name) instanceof Lgl flag && name.startsWith("scale") && !flag.isTrue(0))
                ? options.vector(name).doubles()[0]
                : fallback;
    }

    private boolean shows(String name) {
        return number(name, number("show", table == null ? 0 : 1)) != 0;
    }

    private Value style(String name, int k, Value fallback) {
        return options.has(name)
                ? options.vector(name).element(k % options.get(name).length())
                : fallback;
    }

    private String figure(double x, double decimals) {
        return context.invoke(
                        "formatC",
                        Dots.of(Dbl.of(x))
                                .and("format", Str.of("f"))
                                .and("digits", Dbl.of(decimals))
                                .and("big.mark", Str.of(",")))
                .asVector()
                .strings()[0];
    }

    private String boxText(int s) {
        String text = states[s]
                + (shows("show.Y") && counts.get(s, s) > 0
                        ? "\n" + figure(counts.get(s, s) / number("scale.Y", 1), number("digits.Y", 1))
                        : "");
        if (table == null
                || !options.has("show.BE")
                || options.vector("show.BE").strings()[0].equals("FALSE")) {
            return text;
        }
        Stream<String> ends = Stream.of("entry", "exit")
                .map(at -> Stream.of(LexisMethods.status(context, table.frame(), at, true)
                                .asVector()
                                .strings())
                        .filter(states[s]::equals)
                        .count())
                .map(count -> count == 0 && options.get("show.BE") instanceof Str ? " " : figure(count, 0));
        return text + "\n" + ends.collect(Collectors.joining("          "));
    }

    private String arrowText(int from, int to, int k) {
        if (options.has("txt.arr")) {
            return style("txt.arr", k, Null.VALUE).asVector().strings()[0];
        }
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

    private double extent(String function, Vector texts, Value cex) {
        return Vectors.maxAbs(context.invoke(function, Dots.of(texts).and("cex", cex))
                .asVector()
                .doubles());
    }

    private Value draw(Value positions) {
        int n = states.length;
        Lst given = positions instanceof Lst list ? list : Lst.EMPTY;
        double[] x = given.length() > 1
                ? given.get(0).asVector().doubles()
                : Vectors.of(n, s -> 50 - 35 * Math.cos(2 * Math.PI * s / n - (n > 2 ? -Math.PI / n / 2 : 0)));
        double[] y = given.length() > 1
                ? given.get(1).asVector().doubles()
                : Vectors.of(n, s -> 50 + 35 * Math.sin(2 * Math.PI * s / n - (n > 2 ? -Math.PI / n / 2 : 0)));
        if (x.length != n || y.length != n) {
            throw new EpiError("'boxpos' must give x and y for each of the " + n + " states");
        }
        Value saved = context.invoke("par", Dots.NONE.and("mar", Dbl.of(0, 0, 0, 0)));
        context.invoke(
                "plot",
                Dots.of(Dbl.of(0, 100), Dbl.of(0, 100))
                        .and("type", Str.of("n"))
                        .and("axes", Lgl.FALSE)
                        .and("xlab", Str.of(""))
                        .and("ylab", Str.of("")));
        Dbl cex = Dbl.of(number("cex", 1.4));
        Str texts = Str.tabulate(n, this::boxText);
        double halfWidth = number("wd", extent("strwidth", texts, cex) * number("wmult", 1.2)) / 2;
        double halfHeight = number(
                        "ht",
                        extent("strheight", texts, cex) * Math.max(1.4, number("hmult", shows("show.Y") ? 1.4 : 2.05)))
                / 2;
        for (int s = 0; s < n; s++) {
            Value ink = style("col.txt", s, Str.of("black"));
            context.invoke(
                    "rect",
                    Dots.of(
                                    Dbl.of(x[s] - halfWidth),
                                    Dbl.of(y[s] - halfHeight),
                                    Dbl.of(x[s] + halfWidth),
                                    Dbl.of(y[s] + halfHeight))
                            .and("col", style("col.bg", s, Str.of("transparent")))
                            .and("border", style("col.border", s, ink))
                            .and("lwd", style("lwd", s, Dbl.of(2))));
            context.invoke(
                    "text",
                    Dots.of(Dbl.of(x[s]), Dbl.of(y[s]), texts.element(s))
                            .and("cex", cex)
                            .and("col", ink)
                            .and("font", style("font", s, Dbl.of(1))));
        }
        int[] moves =
                Vectors.which(n * n, cell -> cell / n != cell % n && !Double.isNaN(counts.get(cell / n, cell % n)));
        for (int k = 0; k < moves.length; k++) {
            int from = moves[k] / n;
            int to = moves[k] % n;
            double dx = x[to] - x[from];
            double dy = y[to] - y[from];
            // Arrows that go both ways are moved apart, each to its own left.
            double aside = Double.isNaN(counts.get(to, from)) ? 0 : number("offset.arr", 2) / Math.hypot(dx, dy);
            double inside = Math.min(halfWidth / Math.abs(dx), halfHeight / Math.abs(dy)) + 0.01;
            arrow(
                    k,
                    arrowText(from, to, k),
                    cex,
                    x[from] + inside * dx - aside * dy,
                    y[from] + inside * dy + aside * dx,
                    (1 - 2 * inside) * dx,
                    (1 - 2 * inside) * dy);
        }
        context.invoke("par", saved);
        return context.invisible(Lst.builder()
                .add("Boxes", Frames.of(Lst.builder().add("xx", x).add("yy", y).build()))
                .add("State.names", texts)
                .add("Tmat", Matrices.value(counts, states, states))
                .build());
    }

    private void arrow(int k, String text, Value cex, double x, double y, double dx, double dy) {
        Value ink = style("col.arr", k, Str.of("black"));
        context.invoke(
                "arrows",
                Dots.of(Dbl.of(x), Dbl.of(y), Dbl.of(x + dx), Dbl.of(y + dy))
                        .and("length", Dbl.of(0.15))
                        .and("angle", Dbl.of(20))
                        .and("col", ink)
                        .and("lwd", style("lwd.arr", k, Dbl.of(2))));
        double along = style("pos.arr", k, Dbl.of(0.45)).asVector().doubles()[0];
        double length = Math.hypot(dx, dy);
        double clearance = 1
                + (Math.abs(dy) * extent("strwidth", Str.of(text), cex)
                                + Math.abs(dx) * extent("strheight", Str.of(text), cex))
                        / (2 * length);
        context.invoke(
                "text",
                Dots.of(
                                Dbl.of(x + along * dx - clearance * dy / length),
                                Dbl.of(y + along * dy + clearance * dx / length),
                                Str.of(text))
                        .and("cex", cex)
                        .and("col", style("col.txt.arr", k, ink)));
    }

    @Builtin(
            name = {"boxes", "boxes.Lexis", "boxes.matrix"},
            args = "obj, boxpos = FALSE, ..., !subset = NULL, !exclude = NULL",
            help = "Draws the states with their person-time, and the transitions with their numbers and rates.")
    static Value boxes(Context context, Value x, Value positions, Dots options) {
        return new StateBoxes(context, x, options.toList()).draw(positions);
    }
}
