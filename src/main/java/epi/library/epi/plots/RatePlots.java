package epi.library.epi.plots;

import epi.draw.canvas.Scale;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;

/** The classical plots of a table of rates by age and period. */
final class RatePlots {
    private final Plot plot;
    private final Named style;
    private final double[] rates;
    private final double[] ages;
    private final double[] periods;

    private RatePlots(Context context, Vector table, Named style) {
        if (!table.isMatrix()) throw new EpiError("'rates' must be a table of age by period");
        this.style = style;
        this.plot = Plot.of(context, style.without("ann", "labels"));
        rates = Vectors.map(table.doubles(), rate -> rate > 0 ? rate : Double.NaN);
        ages = style.numbers("age", Str.labels(table.dimnames(0)).doubles());
        periods = style.numbers("per", Str.labels(table.dimnames(1)).doubles());
        if (ages.length != table.nrow()
                || periods.length != table.ncol()
                || !Vectors.allFinite(ages)
                || !Vectors.allFinite(periods)) {
            throw new EpiError("the rows and columns of 'rates' must be named by numbers, or 'age' and 'per' be given");
        }
    }

    @Builtin(
            name = "rateplot",
            args =
                    "rates, which = c('ap', 'ac', 'pa', 'ca'), age, per, grid = FALSE, a.grid = grid, p.grid = grid, c.grid = grid, ygrid = grid, col.grid = '#E6E6E6', a.lim, p.lim, c.lim = NULL, ylim, "
                            + "at = NULL, labels = paste(at), a.lab = 'Age at diagnosis', p.lab = 'Date of diagnosis', c.lab = 'Date of birth', ylab = 'Rates', type = 'l', lwd = 2, lty = 1, log.ax = 'y', las = 1, ann = FALSE, "
                            + "a.ann = ann, p.ann = ann, c.ann = ann, xannx = 1/20, cex.ann = 0.8, a.thin, p.thin, c.thin, col = par('fg'), a.col = col, p.col = col, c.col = col, ...",
            help = "Plots rates against age, period or birth cohort, joined by one of the others.")
    static void rateplot(Context context, Vector rates, String[] which, Named rest) {
        RatePlots plots = new RatePlots(context, rates, rest);
        for (String kind : which) {
            String letters = String.valueOf(kind).toLowerCase(Locale.ROOT);
            if (!letters.matches("ap|ac|apc|acp|pa|ca")) {
                throw new EpiError("'which' must be among \"ap\", \"ac\", \"apc\", \"pa\" and \"ca\"");
            }
            plots.draw(letters.charAt(0), letters.substring(1));
        }
    }

    @Builtin(
            name = {"Aplot", "Pplot", "Cplot"},
            args = "rates, age, per, grid = FALSE, ...",
            help = "One of the figures of rateplot: rates against age, period or birth cohort.")
    static void single(Context context, Vector rates, Named rest) {
        char axis = Character.toLowerCase(context.name().charAt(0));
        String[] titles = Objects.requireNonNullElse(rates.dimensionNames(), new String[] {"", ""});
        Named style = rest.orElse(axis + ".lab", titles[axis == 'a' ? 0 : titles.length - 1])
                .orElse("ylab", context.label("rates"))
                .orElse("log.ax", "y")
                .orElse("lwd", 2)
                .orElse("las", 1)
                .orElse("cex.ann", 0.8)
                .orElse("col.grid", "#E6E6E6");
        boolean periods = style.flag("p.lines", true);
        String byAge = (periods ? "p" : "") + (style.flag("c.lines", !periods) ? "c" : "");
        new RatePlots(context, rates, style).draw(axis, axis == 'a' ? byAge : "a");
    }

    /** The age, period or cohort of every cell. */
    private double[] scale(char letter) {
        return Vectors.of(
                rates.length,
                cell -> (letter == 'a' ? 0 : periods[cell / ages.length])
                        + (letter == 'p' ? 0 : letter == 'a' ? 1 : -1) * ages[cell % ages.length]);
    }

    private boolean annotates(char letter) {
        return style.flag(letter + ".ann", style.flag("ann", false));
    }

    private void draw(char axis, String joined) {
        double[] x = scale(axis);
        double[] range = Vectors.finiteRange(x);
        double width = range[1] - range[0];
        double[] xlim = style.numbers(
                        axis + ".lim",
                        range[0],
                        range[1]
                                + (axis == 'c'
                                        ? 0
                                        : (Vectors.finiteRange(ages)[1] - Vectors.finiteRange(ages)[0]) / 30))
                .clone();
        for (int i = 0; i < joined.length(); i++) {
            char letter = joined.charAt(i);
            if (annotates(letter)) {
                xlim[letter == 'c' ? 0 : 1] +=
                        (letter == 'c' ? -1 : 1) * width * Math.max(style.number("xannx", 0), 0.08);
            }
        }
        String logs = style.text("log.ax", "");
        Plot frame = plot.with("log", (logs.indexOf(axis) >= 0 ? "x" : "") + (logs.matches(".*[yr].*") ? "y" : ""))
                .using("xlab", axis + ".lab");
        frame.with("yaxt", "n").frame(xlim, Vectors.finiteRange(rates));
        double[] ticks = style.numbers("at", plot.canvas().yScale().ticks(5));
        plot.plain().axis(2, ticks, style.or("labels", Str.tabulate(ticks.length, i -> Digits.text(ticks[i], 7, 0))));
        Plot grid = plot.plain().using("col", "col.grid");
        grid.vertical(gridLines(axis + ".grid", plot.canvas().xScale()));
        grid.horizontal(gridLines("ygrid", plot.canvas().yScale()));
        joined.chars().forEach(letter -> curves(x, (char) letter));
    }

    private double[] gridLines(String name, Scale scale) {
        Value wanted = style.or(name, style.or("grid", Lgl.FALSE));
        return wanted instanceof Lgl flag ? flag.isTrue(0) ? scale.ticks(5) : new double[0] : wanted.doubles();
    }

    private void curves(double[] x, char letter) {
        double[] groups = scale(letter);
        double[] values = Arrays.stream(groups).distinct().sorted().toArray();
        Plot coloured = plot.using("col", style.has(letter + ".col") ? letter + ".col" : "col");
        for (int k = 0; k < values.length; k++) {
            double value = values[k];
            int number = k + 1;
            int[] cells = Positions.where(rates.length, cell -> groups[cell] == value);
            coloured.nth(k).xy(Vectors.select(x, cells), Vectors.select(rates, cells), style.text("type", "l"));
            int[] drawn = Vectors.filter(cells, cell -> rates[cell] > 0);
            boolean chosen = style.has(letter + ".thin")
                    ? Vectors.any(style.numbers(letter + ".thin"), wanted -> wanted == number)
                    : number % 2 == (letter == 'c' ? 0 : 1);
            if (!annotates(letter) || !chosen || drawn.length == 0) continue;
            int end = drawn[letter == 'c' ? 0 : drawn.length - 1];
            coloured.nth(k)
                    .using("cex", "cex.ann")
                    .with("pos", letter == 'c' ? 2 : 4)
                    .with("offset", 0.15)
                    .text(x[end], rates[end], Digits.text(value, 7, 0));
        }
    }
}
