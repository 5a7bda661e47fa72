package epi.library.tidy.ggplot2;

import epi.chart.data.LayerData;
import epi.chart.stat.StatScope;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The statistics behind ggpubr's stat_compare_means() and stat_cor(). */
public record TestNotes(Context context, Named options) {
    static final String COMPARING =
            "method paired method.args ref.group comparisons hide.ns label.sep wording label.x label.y tip.length step.increase brackets";
    static final String CORRELATING =
            "method alternative cor.coef.name label.sep label.x label.y digits r.digits p.digits";

    /** A test that compares groups, by its function and the name that it is shown under. */
    public record Comparison(String function, String title) {
        public static Comparison named(String method) {
            return switch (Context.choose(
                    "method", Str.of(method), "wilcox.test", "t.test", "anova", "aov", "kruskal.test")) {
                case "wilcox.test" -> new Comparison("wilcox.test", "Wilcoxon");
                case "t.test" -> new Comparison("t.test", "T-test");
                case "kruskal.test" -> new Comparison("kruskal.test", "Kruskal-Wallis");
                default -> new Comparison("oneway.test", "Anova");
            };
        }

        public boolean takesTwo() {
            return function.matches("wilcox.test|t.test");
        }

        /** The warnings of ties are not passed on, as in ggpubr. */
        public double p(Context context, List<double[]> groups, Dots more) {
            if (takesTwo()) {
                if (groups.size() != 2)
                    throw new EpiError(function
                            + " compares two groups\nGive 'comparisons', or method = \"anova\" or \"kruskal.test\"");
                return context.muffling(
                                "warning",
                                "muffleWarning",
                                () -> context.invoke(
                                        function,
                                        Dots.of(Dbl.of(groups.get(0)), Dbl.of(groups.get(1)))
                                                .and(more)))
                        .asList()
                        .number("p.value");
            }
            Lst stacked = Lst.builder()
                    .add("y", groups.stream().flatMapToDouble(Arrays::stream).toArray())
                    .add("g", Factors.from(Int.of(Positions.repeated(groups.size(), k -> groups.get(k).length))))
                    .frame();
            Dots data = Dots.of(context.eval(Context.parse("y ~ g"), context.base()), stacked);
            return context.invoke(function, title.equals("Anova") ? data.and("var.equal", true) : data)
                    .asList()
                    .number("p.value");
        }
    }

    public static String stars(double p) {
        return p <= 1e-4 ? "****" : p <= 1e-3 ? "***" : p <= 0.01 ? "**" : p <= 0.05 ? "*" : "ns";
    }

    private String equation(double p, int digits) {
        return p < 2.2e-16
                ? "p < 2.2e-16"
                : "p = " + Dbl.of(new Prose(context).signif(digits, p)).strings()[0];
    }

    private record Tested(double p, String title) {}

    private Tested tested(List<double[]> groups) {
        Comparison test = Comparison.named(options.text("method", groups.size() > 2 ? "kruskal.test" : "wilcox.test"));
        return new Tested(
                test.p(
                        context,
                        groups,
                        Dots.fromList(PlotParts.listOf(options.or("method.args", Null.VALUE)))
                                .and("paired", options.flag("paired", false))),
                test.title);
    }

    private String worded(Tested test, String usual) {
        String stars = options.flag("hide.ns", false) && test.p > 0.05 ? "" : stars(test.p);
        return switch (options.text("wording", usual)) {
            case "p.signif" -> stars;
            case "p.format" -> equation(test.p, 2);
            case "bare" -> equation(test.p, 2).replace("p = ", "");
            default -> test.title + options.text("label.sep", ", ") + equation(test.p, 2);
        };
    }

    private static List<double[]> values(List<LayerData> parts) {
        return Items.map(parts, part -> part.numbers("y"));
    }

    private static double[] named(LayerData rows, StatScope scope, Value level) {
        double place = (level instanceof Str ? scope.x().positions(level.asVector()) : level).doubles()[0];
        double[] x = rows.numbers("x");
        double[] found = rows.where(i -> x[i] == place).numbers("y");
        if (found.length == 0) throw new EpiError("no group is called " + Deparser.line(level));
        return found;
    }

    private double height(double usual, int k) {
        return Styles.cycled(options.numbers("label.y", usual), k);
    }

    private static LayerData note(double x, double y, String text, double hjust) {
        return LayerData.of(1)
                .with("x", x)
                .with("y", y)
                .with("label", Str.of(text))
                .with("hjust", hjust);
    }

    LayerData compare(LayerData rows, StatScope scope) {
        double[] span = Vectors.finiteRange(rows.numbers("y"));
        if (options.has("comparisons")) return brackets(rows, scope, span);
        List<LayerData> places = rows.sortedBy("x").split("x");
        List<LayerData> notes = new ArrayList<>();
        for (LayerData place : places) {
            Tested test = null;
            if (options.has("ref.group")) {
                double[] reference = options.text("ref.group", "").equals(".all.")
                        ? rows.numbers("y")
                        : named(rows, scope, options.required("ref.group"));
                if (!Arrays.equals(reference, place.numbers("y")))
                    test = tested(List.of(reference, place.numbers("y")));
            } else if (place.split(LayerData.GROUP).size() > 1) {
                test = tested(values(place.split(LayerData.GROUP)));
            }
            if (test != null) notes.add(note(place.number("x"), height(span[1], notes.size()), worded(test, ""), 0.5));
        }
        if (!notes.isEmpty()) return LayerData.stacked(notes);
        if (places.size() < 2) throw new EpiError("stat_compare_means() needs at least two groups");
        return note(
                options.number("label.x", places.get(0).number("x")),
                height(span[1], 0),
                worded(tested(values(places)), ""),
                0.2);
    }

    /** For each pair, either its label or the three strokes under it. */
    private LayerData brackets(LayerData rows, StatScope scope, double[] span) {
        Lst pairs = options.required("comparisons").asList();
        double range = span[1] - span[0];
        return LayerData.stacked(Positions.each(pairs.length(), k -> {
            Vector pair = pairs.get(k).asVector();
            if (pair.length() != 2) throw new EpiError("each of 'comparisons' must name two groups");
            Tested test = tested(List.of(named(rows, scope, pair.element(0)), named(rows, scope, pair.element(1))));
            double[] x = (pair instanceof Str ? scope.x().positions(pair) : pair).doubles();
            double y = height(span[1] + range * (0.05 + k * Math.max(options.number("step.increase", 0), 0.12)), k);
            double tip = y - range * options.number("tip.length", 0.03);
            return options.flag("brackets", false)
                    ? LayerData.of(3)
                            .with("x", x[0], x[0], x[1])
                            .with("xend", x[0], x[1], x[1])
                            .with("y", tip, y, y)
                            .with("yend", y, y, tip)
                    : note(Vectors.mean(x), y + 0.01 * range, worded(test, "bare"), 0.5);
        }));
    }

    LayerData correlate(LayerData rows, StatScope scope) {
        double[] across = Vectors.finiteRange(rows.numbers("x"));
        double[] up = Vectors.finiteRange(rows.numbers("y"));
        List<LayerData> groups = Items.where(rows.split(LayerData.GROUP), group -> group.rows() > 2);
        int digits = options.integer("digits", 2);
        return LayerData.stacked(Positions.each(groups.size(), k -> {
            LayerData group = groups.get(k);
            Lst test = context.invoke(
                            "cor.test",
                            options.only("method", "alternative")
                                    .after(group.column("x"), group.column("y"))
                                    .and("exact", false))
                    .asList();
            String text = options.text("cor.coef.name", "R") + " = "
                    + Dbl.of(new Prose(context).signif(options.integer("r.digits", digits), test.number("estimate")))
                            .strings()[0]
                    + options.text("label.sep", ", ")
                    + equation(test.number("p.value"), options.integer("p.digits", digits));
            LayerData note = note(
                    Styles.cycled(options.numbers("label.x", across[0]), k),
                    height(up[1] - 0.08 * k * (up[1] - up[0]), k),
                    text,
                    0);
            return group.has("colour") && group.isConstant("colour")
                    ? note.with("colour", group.select(0).column("colour"))
                    : note;
        }));
    }
}
