package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Series drawn against time. */
final class SeriesPlots {
    private SeriesPlots() {}

    private static Dbl times(Vector x) {
        return Dbl.tabulate(x.nrow(), SeriesClock.of(x)::time);
    }

    @Builtin(
            name = {"plot.ts", "lines.ts"},
            args = "x, ..., plot.type = c('multiple', 'single')",
            help = "Draws a series against time; several in a panel each, or in one.")
    static void draw(Context context, Vector x, Named style, String layout) {
        if (style.unnamed().size() > 0)
            throw new EpiError("to plot one series against another, take as.numeric() of both");
        if (context.name().equals("lines.ts")) {
            context.invoke(
                    "lines",
                    Dots.of(times(x), x.bare()).and(style.orElse("type", "l").dots()));
        } else if (x.ncol() > 1 && layout.equals("multiple")) {
            stacked(context, x, style.orElse("main", context.label("x")));
        } else {
            overlaid(context, x, style.orElse("ylab", context.label("x")));
        }
    }

    static void overlaid(Context context, Vector x, Named options) {
        Named style = options.orElse("type", "l").orElse("xlab", "Time");
        if (x.ncol() == 1) context.invoke("plot", Dots.of(times(x), x.bare()).and(style.dots()));
        else
            context.invoke(
                    "matplot",
                    Dots.of(times(x), SeriesClock.values(x))
                            .and(style.orElse("col", 1).orElse("lty", 1).dots()));
    }

    /** A panel for each column, over one axis of time. */
    static void stacked(Context context, Vector x, Named style) {
        int count = x.ncol();
        if (count > 10) throw new EpiError("cannot plot more than 10 series as \"multiple\"");
        int across = count > 4 ? 2 : 1;
        int down = (count + across - 1) / across;
        String[] names =
                Objects.requireNonNullElse(x.dimnames(1), Int.range(1, count).strings());
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke(
                    "par",
                    Dots.NONE
                            .and("mfcol", Int.of(down, across))
                            .and("mar", Dbl.of(0, 5, 0, 2))
                            .and("oma", Dbl.of(5, 0, 4, 0)));
            for (int j = 0; j < count; j++) {
                Named panel = style.without("main")
                        .with("ylab", names[j])
                        .with("xlab", "")
                        .with("xaxt", "n");
                overlaid(
                        context,
                        SeriesClock.of(x)
                                .series(Frames.column(SeriesClock.values(x), j).bare()),
                        panel);
                if (j % down < down - 1 && j < count - 1) continue;
                context.invoke("axis", Dots.of(Int.of(1)).and("xpd", Lgl.NA));
                context.invoke(
                        "mtext",
                        Dots.of(style.or("xlab", Str.of("Time"))).and("side", 1).and("line", 3));
            }
            context.invoke("title", Dots.NONE.and("main", style.get("main")).and("outer", true));
        });
    }

    @Builtin(
            name = "monthplot",
            args = "x, labels = NULL, choice = 'seasonal', ...",
            help = "Draws each season's values over the years, with their mean.")
    static void seasons(Context context, Vector given, String @Nullable [] labels, String choice, Named style) {
        Vector x = given instanceof Lst fit && fit.inherits("stl")
                ? SeriesClock.of(fit.get("time.series"))
                        .series(context.invoke("[", fit.get("time.series"), Lgl.TRUE, Str.of(choice))
                                .asVector())
                : given;
        double[] y = TimeSeries.single(x).doubles();
        int period = (int) SeriesClock.of(x).frequency();
        int[] season = TimeSeries.seasons(x).ints();
        context.invoke(
                "plot",
                Dots.of(Dbl.of(0.55, period + 0.45), Dbl.of(Vectors.finiteRange(y)))
                        .and(style.with("type", "n")
                                .with("xaxt", "n")
                                .orElse("xlab", "")
                                .orElse("ylab", context.label("x"))
                                .dots()));
        Value ticks = labels != null
                ? Str.of(labels)
                : Str.tabulate(
                        period,
                        k -> period == 12 ? "JFMAMJJASOND".substring(k, k + 1) : (period == 4 ? "Q" : "") + (k + 1));
        context.invoke("axis", Dots.of(Int.of(1), Int.range(1, period), ticks));
        Dots pen = style.only("col", "lty", "lwd").dots();
        for (int k = 1; k <= period; k++) {
            int own = k;
            int[] rows = Positions.where(y.length, i -> season[i] == own);
            double mean = Vectors.mean(Vectors.present(Vectors.select(y, rows)));
            context.invoke(
                    "lines",
                    Dots.of(
                                    Dbl.tabulate(rows.length, i -> own - 0.45 + 0.9 * rows[i] / y.length),
                                    Dbl.of(Vectors.select(y, rows)))
                            .and(pen));
            context.invoke("lines", Dbl.of(k - 0.45, k + 0.45), Dbl.of(mean, mean));
        }
    }
}
