package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Weighted figures. */
final class SurveyPlots {
    private SurveyPlots() {}

    /** How a histogram is divided and labelled. */
    record Bars(
            Value breaks,
            boolean includeLowest,
            boolean right,
            @Nullable Value xlab,
            @Nullable Value main) {}

    @Builtin(
            name = "svyhist",
            args =
                    "formula, design, breaks = 'Sturges', include.lowest = TRUE, right = TRUE, xlab = NULL, main = NULL, probability = TRUE, freq, ...",
            help = "A histogram of the population.")
    static Value histogram(
            Context context,
            Value formula,
            Survey whole,
            Bars bars,
            boolean probability,
            @Nullable Boolean counted,
            Dots style) {
        Survey.Measured data = whole.measure(whole.columns(formula), true);
        if (data.x().cols() != 1) throw new EpiError("svyhist() needs one numeric variable");
        Dbl x = Dbl.of(data.x().column(0));
        Dots closure = Dots.NONE.and("include.lowest", bars.includeLowest).and("right", bars.right);
        Lst plain = context.invoke(
                        "hist",
                        Dots.of(x).and("breaks", bars.breaks).and(closure).and("plot", false))
                .asList();
        double[] edges = plain.numbers("breaks");
        int[] bins = context.invoke(
                        "cut",
                        Dots.of(x, plain.get("breaks")).and("labels", false).and(closure))
                .ints();
        double[] weights = data.survey().weights();
        double[] counts = new double[edges.length - 1];
        for (int i = 0; i < bins.length; i++) {
            if (bins[i] != Na.INT) counts[bins[i] - 1] += weights[i];
        }
        double total = Vectors.sum(counts);
        Lst result = plain.with("counts", counts)
                .with("density", Dbl.tabulate(counts.length, k -> counts[k] / total / (edges[k + 1] - edges[k])));
        context.invoke(
                "plot",
                Dots.of(result)
                        .and("freq", counted != null ? counted : !probability)
                        .and("xlab", bars.xlab != null ? bars.xlab : Str.of(data.names()[0]))
                        .and("main", bars.main != null ? bars.main : Str.of("Histogram of " + data.names()[0]))
                        .and(style));
        return context.invisible(result);
    }

    @Builtin(
            name = "svyboxplot",
            args = "formula, design, all.outliers = FALSE, col = 'lightgray', ...",
            help = "Boxes at the population's quartiles, by group or as y ~ 1.")
    static Value boxes(Context context, Value formula, Survey survey, boolean all, Value fill, Dots style) {
        Lst variables = survey.variables(
                Formulas.isFormula(formula)
                                && formula instanceof Call call
                                && Formulas.right(call).isNumeric()
                        ? Formulas.of(
                                null,
                                Objects.requireNonNullElse(Formulas.left(call), Dbl.of(1)),
                                call.attr(".Environment"))
                        : formula);
        if (variables.length() > 2) throw new EpiError("svyboxplot() takes one grouping variable");
        double[] y = variables.get(0).doubles();
        Int groups = context.factor(
                variables.length() == 2 ? variables.get(1) : Str.of("").recycled(y.length));
        int[] positions = Factors.positions(groups);
        String[] names = Factors.levels(groups);
        Matrix stats = Matrix.zeros(5, names.length);
        List<double[]> outliers = new ArrayList<>();
        for (int g : Vectors.range(names.length)) {
            int[] rows = Vectors.which(y.length, i -> positions[i] == g && !Double.isNaN(y[i]));
            double[] values = Vectors.select(y, rows);
            double[] q = Vectors.map(
                    new double[] {0, 0.25, 0.5, 0.75, 1},
                    survey.select(rows).sample().quantiles(values, false));
            double low = Math.max(q[0], q[1] - 1.5 * (q[3] - q[1]));
            double high = Math.min(q[4], q[3] + 1.5 * (q[3] - q[1]));
            stats.setColumn(g, new double[] {low, q[1], q[2], q[3], high});
            for (double value : all ? values : new double[] {q[0], q[4]}) {
                if (value < low || value > high) outliers.add(new double[] {value, g + 1});
            }
        }
        Lst summary = Lst.builder()
                .add("stats", LabelledMatrices.value(stats))
                .add("n", Factors.counts(groups))
                .add("out", Items.doubles(outliers, outlier -> outlier[0]))
                .add("group", Items.doubles(outliers, outlier -> outlier[1]))
                .add("names", names)
                .build();
        return context.invisible(
                context.invoke("bxp", Dots.of(summary).and("boxfill", fill).and(style)));
    }

    @Builtin(
            name = "svyplot",
            args = """
            formula, design, style = c('bubble', 'transparent', 'subsample'), sample.size = 500, subset = NULL, ~legend, inches = 0.05,
            !amount = NULL, basecol = 'black', alpha = c(0, 0.8), ~xbins, ...""",
            help = "A scatter plot in which the size, the opacity or the chance of showing a point follows its weight.")
    static void scatter(
            Context context,
            Value formula,
            Survey design,
            String kind,
            int size,
            @Nullable Lazy subset,
            double inches,
            Value colour,
            double[] alpha,
            Dots style) {
        Survey survey = design.where(subset);
        Lst both = survey.variables(formula);
        if (both.length() != 2 || alpha.length != 2)
            throw new EpiError("the formula must be as y ~ x, and 'alpha' two numbers");
        double[] weights = survey.weights();
        double most = Vectors.maxAbs(weights);
        Value fill = colour instanceof Function rule ? context.invoke(rule, survey.variables()) : colour;
        Named looks = new Named(style).orElse("xlab", both.name(1)).orElse("ylab", both.name(0));
        Value x = both.get(1);
        Value y = both.get(0);
        if (kind.equals("subsample")) {
            Value rows =
                    context.invoke("sample", Dots.of(Int.of(weights.length), Int.of(size), Lgl.TRUE, Dbl.of(weights)));
            x = context.invoke("jitter", context.invoke("[", x, rows));
            y = context.invoke("jitter", context.invoke("[", y, rows));
        } else if (kind.equals("bubble")) {
            // A circle of ordinary size has a radius of 0.0375 inches.
            looks = looks.orElse("col", fill)
                    .orElse("cex", Vectors.map(weights, w -> Math.sqrt(w / most) * inches / 0.0375));
        } else {
            double least = Arrays.stream(weights).min().orElse(0);
            double[] opacity = Vectors.map(
                    weights,
                    w -> most == least ? alpha[1] : alpha[0] + (alpha[1] - alpha[0]) * (w - least) / (most - least));
            looks = looks.orElse("pch", 19).orElse("col", context.invoke("scales::alpha", fill, Dbl.of(opacity)));
        }
        context.invoke("plot", looks.after(x, y));
    }

    @Builtin(
            name = {"dotchart.svyby", "dotchart.svystat"},
            args = "x, ...",
            help = "A dot chart of survey estimates.")
    static void dots(Context context, Value x, Dots style) {
        context.invoke("dotchart", Dots.of(context.invoke("coef", x)).and(style));
    }

    @Builtin(
            name = "svycdf",
            args = "formula, design, na.rm = TRUE, ~...",
            help = "The population's distribution function of each variable.")
    static Value distributions(Context context, Value formula, Survey whole, boolean complete) {
        Lst variables = whole.variables(formula);
        return Lst.named(LabelledMatrices.names(variables), v -> {
                    double[] x = variables.get(v).doubles();
                    if (!complete && Vectors.anyNaN(x)) throw new EpiError(variables.name(v) + " has missing values");
                    double[] weights = whole.weights();
                    double[] steps = RadixOrder.distinct(Vectors.present(x));
                    double[] below = new double[steps.length + 1];
                    for (int i = 0; i < x.length; i++)
                        if (!Double.isNaN(x[i])) below[Arrays.binarySearch(steps, x[i]) + 1] += weights[i];
                    for (int k = 1; k < below.length; k++) below[k] += below[k - 1];
                    return context.invoke(
                            "stepfun", Dbl.of(steps), Dbl.of(Vectors.map(below, sum -> sum / below[steps.length])));
                })
                .withAttr("call", context.call())
                .withClass("svycdf");
    }

    @Builtin(name = "print.svycdf", args = "x, ~...", help = "Prints the call of weighted distribution functions.")
    static void printDistributions(Context context, Lst x) {
        context.out("Weighted ECDFs: ");
        context.print(x.attrOrNull("call"));
    }

    @Builtin(name = "plot.svycdf", args = "x, ...", help = "Plots each weighted distribution function.")
    static void plotDistributions(Context context, Lst x, Named style) {
        for (int v = 0; v < x.length(); v++)
            context.invoke(
                    "plot", style.orElse("xlab", x.name(v)).orElse("main", "").after(x.get(v)));
    }

    @Builtin(name = "barplot.svyby", args = "height, beside = TRUE, ...", help = "Bars of the estimates in each group.")
    static Value bars(Context context, Lst table, boolean beside, Dots style) {
        Value estimates = SurveyDomains.coef(table);
        int groups = table.nrow();
        Value heights = estimates.length() == groups
                ? estimates
                : LabelledMatrices.value(
                        new Matrix(groups, estimates.length() / groups, estimates.doubles()).transpose(),
                        SurveyDomains.block(table, 0).names(),
                        Frames.rowLabels(table).data());
        return context.invisible(
                context.invoke("barplot", Dots.of(heights).and("beside", beside).and(style)));
    }
}
