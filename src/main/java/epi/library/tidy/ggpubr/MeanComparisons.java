package epi.library.tidy.ggpubr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.stats.tests.Samples;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.tidy.ggplot2.TestNotes;
import epi.library.tidy.tibble.Tibbles;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tests of groups, as a table or written on a plot. */
final class MeanComparisons {
    private MeanComparisons() {}

    private static Value layer(
            Context context, String geom, String stat, @Nullable Value mapping, @Nullable Value data, Named options) {
        return context.invoke(
                "ggplot2::geom_" + geom,
                Dots.NONE
                        .and("mapping", mapping)
                        .and("data", data)
                        .and("stat", stat)
                        .and(options.orElse("show.legend", Lgl.FALSE).dots()));
    }

    @Builtin(
            name = "stat_compare_means",
            args = "mapping = NULL, data = NULL, ..., label = NULL",
            help =
                    "Writes the P-value of a test of the groups on a plot. It takes method, paired, comparisons, ref.group, hide.ns, label.x and label.y; label is \"p.format\" or \"p.signif\".")
    static Value compare(
            Context context, @Nullable Lst mapping, @Nullable Value data, Named options, @Nullable String label) {
        String wording = mapping != null && mapping.has("label") ? Deparser.line(mapping.get("label")) : label;
        if (wording != null) {
            if (!wording.matches(".*\\bp(\\.signif|\\.format|\\b).*"))
                throw new EpiError("'label' must be \"p.format\" or \"p.signif\"");
            options = options.with(
                    "wording",
                    wording.contains("p.signif") ? "p.signif" : options.has("comparisons") ? "bare" : "p.format");
        }
        Value kept = mapping == null ? null : mapping.with("label", Null.VALUE);
        Value text = layer(
                context,
                "text",
                "compare_means",
                kept,
                data,
                options.without("bracket.size").orElse("vjust", 0));
        if (!options.has("comparisons")) return text;
        return Lst.of(
                text,
                layer(
                        context,
                        "segment",
                        "compare_means",
                        kept,
                        data,
                        options.only("method", "comparisons", "label.y", "tip.length", "step.increase", "na.rm")
                                .with("brackets", true)
                                .with("linewidth", options.number("bracket.size", 0.3))));
    }

    @Builtin(
            name = "stat_cor",
            args = "mapping = NULL, data = NULL, ...",
            help =
                    "Writes each group's correlation and its P-value on a plot. It takes method, label.x, label.y and digits.")
    static Value correlate(Context context, @Nullable Lst mapping, @Nullable Value data, Dots options) {
        if (mapping != null && mapping.has("label")) throw new EpiError("stat_cor() in epi words its own label");
        return layer(context, "text", "cor", mapping, data, new Named(options));
    }

    @Builtin(
            name = "compare_means",
            args =
                    "formula, data, method = 'wilcox.test', paired = FALSE, group.by = NULL, ref.group = NULL, !symnum.args, p.adjust.method = 'holm', ...",
            help = "A tibble of tests between each two groups, or of all together by \"anova\" or \"kruskal.test\".")
    static Value table(
            Context context,
            Value formula,
            Lst data,
            String method,
            boolean paired,
            String @Nullable [] by,
            @Nullable String reference,
            String adjustment,
            Dots more) {
        Lst frame = Models.frame(context, formula, data, null, Str.of("na.pass"))
                .build()
                .value();
        if (frame.length() != 2 || frame.get(0).isMatrix())
            throw new EpiError("compare_means() in epi takes one response and one factor");
        TestNotes.Comparison test = TestNotes.Comparison.named(method);
        Lst keys =
                by == null ? Lst.EMPTY : context.invoke("[", data, Str.of(by)).asList();
        Vector stratum = by == null
                ? Int.tabulate(frame.nrow(), i -> 1)
                : context.invoke("paste", keys.data()).asVector();
        Value labels = frame.get(1).isFactor()
                ? frame.get(1)
                : context.invoke("factor", frame.get(1), context.invoke("unique", frame.get(1)));
        record Row(
                int place, @Nullable String first, @Nullable String second, double p) {}
        List<Row> rows = new ArrayList<>();
        for (Value members : context.invoke(
                        "split",
                        Int.range(0, frame.nrow() - 1),
                        context.invoke("factor", stratum, context.invoke("unique", stratum)))
                .asList()
                .data()) {
            int[] at = members.ints();
            Vector y = frame.vector(frame.name(0)).select(at);
            Lst groups = context.invoke("split", y, Frames.rowsOf(labels.asVector(), at), Lgl.TRUE)
                    .asList();
            if (!test.takesTwo())
                rows.add(new Row(
                        at[0], null, null, test.p(context, Items.map(groups.data(), Value::doubles), Dots.NONE)));
            if (reference != null && !reference.equals(".all.") && !groups.has(reference))
                throw new EpiError("no group is called \"" + reference + "\"");
            Lst firsts = reference == null
                    ? groups
                    : Lst.single(reference, groups.has(reference) ? groups.get(reference) : y);
            for (int a = 0; test.takesTwo() && a < firsts.length(); a++) {
                for (int b = reference == null ? a + 1 : 0; b < groups.length(); b++) {
                    if (groups.name(b).equals(reference)) continue;
                    // Observed: 'alternative' and 'mu' speak of the second group less the first.
                    rows.add(new Row(
                            at[0],
                            firsts.name(a),
                            groups.name(b),
                            test.p(
                                    context,
                                    List.of(
                                            groups.get(b).doubles(),
                                            firsts.get(a).doubles()),
                                    more.and("paired", paired))));
                }
            }
        }
        double[] p = Items.doubles(rows, Row::p);
        Lst.Builder table = Lst.builder()
                .addAll(keys.map(key -> Frames.rowsOf(key.asVector(), Items.ints(rows, Row::place))))
                .add(".y.", Str.of(frame.name(0)).recycled(p.length));
        if (test.takesTwo())
            table.add("group1", Items.strings(rows, Row::first)).add("group2", Items.strings(rows, Row::second));
        return Tibbles.of(table.add("p", p)
                .add(
                        "p.adj",
                        new Prose(context)
                                .signif(
                                        2,
                                        context.invoke("p.adjust", Dbl.of(p), Str.of(adjustment))
                                                .doubles()))
                .add("p.format", context.invoke("format.pval", Dbl.of(p), Int.of(2)))
                .add("p.signif", Items.strings(p, TestNotes::stars))
                .add("method", Str.of(test.title()).recycled(p.length))
                .build());
    }

    /** A centre, and how far the bar reaches on either side. */
    @Builtin(
            name = {"mean_sd", "mean_ci", "mean_range", "median_iqr", "median_q1q3", "median_range"},
            args = "x, !...",
            help = "A mean or median with the ends of its error bar, for stat_summary().")
    static Value summary(Context context, double[] given) {
        double[] x = Vectors.sorted(Vectors.present(given));
        if (x.length == 0) throw new EpiError("there are no values to summarise");
        double centre = context.name().startsWith("mean") ? Vectors.mean(x) : Samples.median(x);
        double[] quartiles = {Quantiles.ofSorted(x, 0.25, 7), Quantiles.ofSorted(x, 0.75, 7)};
        double reach =
                switch (context.name().replaceFirst(".*_", "")) {
                    case "sd" -> Math.sqrt(Vectors.variance(x));
                    case "ci" ->
                        x.length < 2
                                ? Double.NaN
                                : Wald.critical(0.95, x.length - 1) * Math.sqrt(Vectors.variance(x) / x.length);
                    case "range" -> x[x.length - 1] - x[0];
                    default -> quartiles[1] - quartiles[0];
                };
        boolean between = context.name().endsWith("q1q3");
        return Lst.builder()
                .add("y", centre)
                .add("ymin", between ? quartiles[0] : centre - reach)
                .add("ymax", between ? quartiles[1] : centre + reach)
                .frame();
    }
}
