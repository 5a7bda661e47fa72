package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.survival.curves.Curves;
import epi.library.survival.curves.Staircase;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Value;
import epi.value.Vector;

/** Epi's plots of cumulative incidence under competing risks. */
final class IncidencePlots {
    private IncidencePlots() {}

    /** The incidence of one kind of event, counted from 1, in one group. */
    private static Staircase incidence(Curves curves, int group, int event) {
        int kinds = Math.max(1, curves.columns() - 1);
        if (event < 1 || event > kinds) throw new EpiError("'event' must be between 1 and " + kinds);
        if (group < 0 || group >= curves.strata()) {
            throw new EpiError("'group' must be between 1 and " + curves.strata());
        }
        boolean multi = curves.isMultiState();
        return Staircase.of(
                curves,
                curves.estimate(),
                group,
                multi ? event : 0,
                heights -> Vectors.map(heights, p -> multi ? p : 1 - p));
    }

    private static void frame(Context context, Curves curves, Value xlab, Value ylab, Value ylim, Dots others) {
        context.invoke(
                "plot",
                Dots.of(Dbl.of(curves.origin(), curves.lastTime()), ylim)
                        .and("type", "n")
                        .and("xlab", xlab)
                        .and("ylab", ylab)
                        .and(others));
    }

    @Builtin(
            name = "plotCIF",
            args =
                    "x, event = 1, xlab = 'Time', ylab = 'Cumulative incidence', ylim = c(0, 1), lty = 1, col = 'black', ...",
            help = "Plots the cumulative incidence of one kind of event in each group.")
    static void plot(
            Context context,
            Curves curves,
            int event,
            Value xlab,
            Value ylab,
            Value ylim,
            Vector lty,
            Vector col,
            Dots others) {
        frame(context, curves, xlab, ylab, ylim, others);
        for (int group = 0; group < curves.strata(); group++) {
            Staircase outline = incidence(curves, group, event).outline();
            context.invoke(
                    "lines",
                    Dots.of(Dbl.of(outline.x()), Dbl.of(outline.y()))
                            .and("lty", lty.element(group % lty.length()))
                            .and("col", col.element(group % col.length()))
                            .and("lwd", others.get("lwd")));
        }
    }

    @Builtin(
            name = "stackedCIF",
            args =
                    "x, group = 1, col = 'black', fill = 'white', ylim = c(0, 1), xlab = 'Time', ylab = 'Cumulative incidence', ...",
            help = "Plots the cumulative incidences of all kinds of event in one group, one on top of another.")
    static void stacked(
            Context context,
            Curves curves,
            int group,
            Vector col,
            Vector fill,
            Value ylim,
            Value xlab,
            Value ylab,
            Dots others) {
        frame(context, curves, xlab, ylab, ylim, others);
        double[] time = incidence(curves, group - 1, 1).outline().x();
        int n = time.length;
        double[] floor = new double[n];
        for (int event = 1; event <= Math.max(1, curves.columns() - 1); event++) {
            double[] own = incidence(curves, group - 1, event).outline().y();
            double[] below = floor;
            double[] top = Vectors.of(n, k -> below[k] + own[k]);
            context.invoke(
                    "polygon",
                    Dots.of(
                                    Dbl.tabulate(2 * n, k -> time[Math.min(k, 2 * n - 1 - k)]),
                                    Dbl.tabulate(2 * n, k -> k < n ? top[k] : below[2 * n - 1 - k]))
                            .and("col", fill.element((event - 1) % fill.length()))
                            .and("border", Lgl.NA));
            if (event > 1) {
                context.invoke(
                        "lines",
                        Dots.of(Dbl.of(time), Dbl.of(below))
                                .and("col", col.element((event - 2) % col.length()))
                                .and("lwd", others.get("lwd")));
            }
            context.invoke(
                    "lines",
                    Dots.of(Dbl.of(time), Dbl.of(top))
                            .and("col", col.element((event - 1) % col.length()))
                            .and("lwd", others.get("lwd")));
            floor = top;
        }
    }
}
