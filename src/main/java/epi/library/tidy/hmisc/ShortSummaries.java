package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.stats.tests.Samples;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.rank.Ranks;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Summaries of one variable, and of it in groups. */
final class ShortSummaries {
    private ShortSummaries() {}

    private static Value around(double[] x, double reach) {
        return Dbl.of(Vectors.missingAs(
                        new double[] {Vectors.mean(x), Vectors.mean(x) - reach, Vectors.mean(x) + reach}, Na.DOUBLE))
                .withNames("Mean", "Lower", "Upper");
    }

    @Builtin(name = "smean.sd", args = "x, !na.rm = TRUE", help = "The mean and standard deviation.")
    static Value moments(Context context, double[] x) {
        return Dbl.of(Vectors.mean(Vectors.present(x)), deviation(context, x)).withNames("Mean", "SD");
    }

    private static double deviation(Context context, double[] x) {
        return context.invoke("sd", Dbl.of(x), Lgl.TRUE).doubles()[0];
    }

    @Builtin(
            name = "smean.sdl",
            args = "x, mult = 2, !na.rm = TRUE",
            help = "The mean, and mult standard deviations on each side.")
    static Value spread(Context context, double[] x, double times) {
        return around(Vectors.present(x), times * deviation(context, x));
    }

    @Builtin(
            name = "smean.cl.normal",
            args = "x, mult, conf.int = 0.95, !na.rm = TRUE",
            help = "The mean with its t interval.")
    static Value interval(Context context, double[] given, @Nullable Double times, double level) {
        double[] x = Vectors.present(given);
        return around(
                x,
                x.length < 2
                        ? Double.NaN
                        : (times != null ? times : Wald.critical(level, x.length - 1))
                                * deviation(context, x)
                                / Math.sqrt(x.length));
    }

    @Builtin(
            name = "smedian.hilow",
            args = "x, conf.int = 0.95, !na.rm = TRUE",
            help = "The median, and the quantiles that enclose a share of the values.")
    static Value quantiles(Context context, double[] x, double share) {
        return context.invoke("quantile", Dbl.of(Vectors.present(x)), Dbl.of(0.5, (1 - share) / 2, (1 + share) / 2))
                .asVector()
                .withNames("Median", "Lower", "Upper");
    }

    @Builtin(
            name = "somers2",
            args = "x, y, !weights = NULL, !normwt = FALSE, !na.rm = TRUE",
            help = "The c statistic and Somers' D of a score for an outcome of 0 or 1.")
    static Value concordance(double[] score, double[] outcome) {
        if (score.length != outcome.length) throw new EpiError("y must have same length as x");
        double[][] pairs = Samples.pairs(score, outcome);
        if (Vectors.any(pairs[1], y -> y != 0 && y != 1)) throw new EpiError("y must be binary");
        double n = pairs[1].length;
        double cases = Vectors.sum(pairs[1]);
        double c = cases == 0 || cases == n
                ? Na.DOUBLE
                : (Vectors.dot(Ranks.of(pairs[0]).values(), pairs[1]) / cases - (cases + 1) / 2) / (n - cases);
        return Dbl.of(c, 2 * c - 1, n, score.length - n).withNames("C", "Dxy", "n", "Missing");
    }

    @Builtin(name = "llist", args = "..., ~labels", help = "A list whose elements are named after their variables.")
    static Value labelled(Dots parts) {
        return parts.toList()
                .withNames(Str.array(
                        parts.size(), k -> parts.name(k).isEmpty() ? Deparser.label(parts.expr(k)) : parts.name(k)));
    }

    @Builtin(
            name = "summarize",
            args = "X, by, FUN, ..., stat.name, !type, !subset, !keepcolnames",
            help = "A frame with a summary of X for each combination of the factors in by.")
    static Value inGroups(
            Context context, Lazy given, Lazy grouping, @Nullable Value summary, Dots more, @Nullable String name) {
        if (summary == null || given.value().isFrame())
            throw new EpiError(
                    "this is Hmisc's summarize(), which takes a vector, its groups and a function\nFor dplyr's, write summarise() or dplyr::summarize()");
        Lst by = grouping.value() instanceof Lst list
                ? list
                : Lst.single(Deparser.label(grouping.expr()), grouping.value());
        Lst cells = context.invoke(
                        "split",
                        Dots.of(Int.range(0, given.value().length() - 1), by)
                                .and("drop", true)
                                .and("lex.order", true))
                .asList();
        Lst results = cells.map(rows -> context.invoke(
                context.function(summary),
                Dots.of(Frames.rowsOf(given.value().asVector(), rows.ints())).and(more)));
        Vector table = context.invoke("rbind", results.data()).asVector();
        Lst.Builder frame = Lst.builder();
        for (int j = 0; j < by.length(); j++)
            frame.add(
                    by.name(j), Frames.rowsOf(by.get(j).asVector(), Items.ints(cells.data(), rows -> rows.ints()[0])));
        String[] columns = table.dimnames(1);
        for (int j = 0; j < table.ncol(); j++)
            frame.add(
                    j > 0 && columns != null
                            ? columns[j]
                            : (name != null ? name : Deparser.label(given.expr())) + (j > 0 ? j + 1 : ""),
                    Frames.column(table, j).bare());
        // The rows keep the numbers that they have when the groups are in the order of their texts.
        String[] keys = Str.labels(cells.names()).strings();
        int[] byText = Ordering.order(Str.of(keys));
        return Frames.of(frame.build(), Int.fromPositions(Ordering.order(Int.of(byText))));
    }
}
