package epi.library.car;

import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.design.Projections;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;

/** One panel of a diagnostic plot: points with labels, to which lines are added. */
record Scatter(Context context, double[] x, double[] y, String[] labels) {
    private static final Value LINE_COLOUR = Str.of("blue");

    /** The arguments of car's plots that say what to add, and are not for the points. */
    private static final String[] OWN = {
        "id", "grid", "col.lines", "smooth", "line", "envelope", "layout", "ask", "lwd", "regLine", "boxplots", "legend"
    };

    void draw(String xlab, String ylab, Named options) {
        context.invoke(
                "plot",
                options.without(OWN).orElse("xlab", xlab).orElse("ylab", ylab).after(Dbl.of(x), Dbl.of(y)));
        if (options.flag("grid", true)) context.invoke("grid", Dots.NONE.and("lty", 1));
    }

    void line(double intercept, double slope, boolean dashed) {
        context.invoke(
                "abline",
                Dots.of(Dbl.of(intercept), Dbl.of(slope))
                        .and("col", LINE_COLOUR)
                        .and("lwd", 2)
                        .and("lty", dashed ? 2 : 1));
    }

    void curve(double[] across, double[] heights, boolean dashed) {
        int[] order = Ordering.order(Dbl.of(across));
        context.invoke(
                "lines",
                Dots.of(Dbl.of(across).select(order), Dbl.of(heights).select(order))
                        .and("col", LINE_COLOUR)
                        .and("lwd", dashed ? 1 : 2)
                        .and("lty", dashed ? 2 : 1));
    }

    /** The least-squares polynomial's value at each point. */
    double[] polynomial(int degree) {
        return Projections.polynomial(x, y, degree);
    }

    void smooth(Named options) {
        if (isOff(options, "smooth")) return;
        context.invoke(
                "lines",
                Dots.of(context.invoke("lowess", Dots.of(Dbl.of(x), Dbl.of(y)).and("iter", 0)))
                        .and("col", "magenta")
                        .and("lwd", 2));
    }

    static boolean isOff(Named options, String name) {
        return options.or(name, Lgl.TRUE).isFalse();
    }

    /** The points that are most extreme by any of the measures, in their own order; the argument {@code id} says how many by each. */
    int[] identify(Named options, double[]... measures) {
        Named settings = options.get("id") instanceof Lst list ? Named.of(list) : Named.NONE;
        if (settings.without("n", "cex", "col", "location").dots().size() > 0)
            throw new EpiError(context.name() + "() in epi takes only n, cex, col and location in 'id'");
        int count = isOff(options, "id") ? 0 : settings.integer("n", 2);
        int[] chosen = Arrays.stream(measures)
                .flatMapToInt(measure -> Arrays.stream(
                                Ordering.order(Dbl.tabulate(measure.length, i -> -Math.abs(measure[i]))))
                        .limit(count))
                .distinct()
                .toArray();
        double middle = (Vectors.min(x, 0) + Vectors.max(x, 0)) / 2;
        if (chosen.length > 0)
            context.invoke(
                    "text",
                    Dots.of(
                                    Dbl.of(x).select(chosen),
                                    Dbl.of(y).select(chosen),
                                    Str.of(labels).select(chosen))
                            .and("pos", Int.tabulate(chosen.length, k -> x[chosen[k]] > middle ? 2 : 4))
                            .and(settings.only("cex", "col").dots()));
        return chosen;
    }
}
