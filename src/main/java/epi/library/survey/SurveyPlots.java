package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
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
            Value design,
            Bars bars,
            boolean probability,
            @Nullable Boolean counted,
            Dots style) {
        Survey whole = Survey.of(context, design);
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
    static Value boxes(Context context, Value formula, Value design, boolean all, Value fill, Dots style) {
        Survey survey = Survey.of(context, design);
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
                .add("stats", LabelledMatrices.value(stats, null, null))
                .add("n", Factors.counts(groups))
                .add("out", Vectors.of(outliers.size(), k -> outliers.get(k)[0]))
                .add("group", Vectors.of(outliers.size(), k -> outliers.get(k)[1]))
                .add("names", names)
                .build();
        return context.invisible(
                context.invoke("bxp", Dots.of(summary).and("boxfill", fill).and(style)));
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
