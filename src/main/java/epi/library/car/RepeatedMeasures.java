package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Models;
import epi.library.stats.aov.MultivariateTests;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Manova;
import epi.model.design.Sphericity;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Anova() of several responses: multivariate tests, and those of a design within subjects. */
final class RepeatedMeasures {
    private RepeatedMeasures() {}

    /** The sums of products that leaving out some coefficients would add to those of the errors. */
    private static Matrix products(Matrix coefficients, Matrix unscaled, int[] left) {
        Matrix part = coefficients.selectRows(left);
        return left.length == 0
                ? Matrix.zeros(part.cols(), part.cols())
                : part.cross(unscaled.select(left, left).inverse().times(part));
    }

    /** For each term within subjects, its contrasts among the responses. */
    private static Map<String, Matrix> within(
            Context context, Lst data, Value design, String[] codings, int responses) {
        if (data.nrow() != responses || codings.length != 2)
            throw new EpiError("'idata' must have a row for each response, and 'icontrasts' two names");
        ModelFrame frame = Models.frame(context, design, data, null, null).build();
        Lst factors = frame.value().where(j -> frame.variable(j).isFactor());
        ModelMatrix matrix = Models.matrix(
                context,
                frame,
                factors.length() == 0 ? null : factors.map(f -> Str.of(codings[f.inherits("ordered") ? 1 : 0])));
        Matrix all = LabelledMatrices.of(matrix.toValue(frame.rowLabels()));
        Matrix angles = all.cross(all);
        int[] assign = matrix.assign();
        if (Vectors.any(
                angles.data().length,
                k -> assign[k % all.cols()] != assign[k / all.cols()] && Math.abs(angles.data()[k]) > 1e-8))
            throw new EpiError("Terms in the intra-subject model matrix are not orthogonal.");
        Map<String, Matrix> contrasts = new LinkedHashMap<>();
        for (int term : Arrays.stream(assign).distinct().toArray())
            contrasts.put(
                    term == 0 ? "" : frame.terms().labels()[term - 1],
                    all.selectColumns(Vectors.which(assign.length, j -> assign[j] == term)));
        return contrasts;
    }

    @Builtin(
            name = {"Anova.mlm", "Manova"},
            args =
                    "mod, type = 'II', !SSPE, !error.df, idata, idesign, icontrasts = c('contr.sum', 'contr.poly'), !imatrix, test.statistic = c('Pillai', 'Wilks', 'Hotelling-Lawley', 'Roy'), ~...",
            help = "Type II or III tests on several responses. With idata and idesign they are repeated measures.")
    static Value anova(
            Context context,
            Lst fit,
            String type,
            @Nullable Lst data,
            @Nullable Value design,
            String[] codings,
            String test) {
        boolean third = TermTests.isThird(type);
        if ((data == null) != (design == null)) throw new EpiError("give both 'idata' and 'idesign', or neither");
        List<LinearFit> each = MultivariateTests.separately(context, fit);
        LinearFit first = each.get(0);
        if (first.rank() < first.names().length) throw new EpiError("model is singular");
        Matrix coefficients = LabelledMatrices.of(fit.get("coefficients"));
        Matrix unscaled = first.solution().unscaledCovariance();
        Matrix residuals = MultivariateTests.residuals(each);
        int[] assign = fit.get("assign").ints();
        Terms terms = first.terms();
        Map<String, Matrix> contrasts = data == null || design == null
                ? Map.of("", Matrix.identity(each.size()))
                : within(context, data, design, codings, each.size());
        Lst.Builder hypotheses = Lst.builder();
        List<Value> bases = new ArrayList<>();
        IntStream.Builder sizes = IntStream.builder();
        contrasts.forEach((inner, basis) -> {
            for (int term : Arrays.stream(assign)
                    .distinct()
                    .filter(t -> t > 0 || third || data != null || terms.size() == 0)
                    .toArray()) {
                IntPredicate relative = j -> !third
                        && assign[j] > 0
                        && assign[j] != term
                        && (term == 0 || terms.isMarginal(term - 1, assign[j] - 1));
                Matrix added = products(
                                coefficients,
                                unscaled,
                                Vectors.which(assign.length, relative.or(j -> assign[j] == term)))
                        .minus(products(coefficients, unscaled, Vectors.which(assign.length, relative)));
                String name = term == 0
                        ? (inner.isEmpty() ? "(Intercept)" : inner)
                        : terms.labels()[term - 1] + (inner.isEmpty() ? "" : ":" + inner);
                hypotheses.add(name, LabelledMatrices.value(Sphericity.along(added, basis)));
                bases.add(LabelledMatrices.value(Sphericity.along(residuals.cross(residuals), basis)));
                sizes.add(Vectors.count(assign.length, j -> assign[j] == term));
            }
        });
        Lst tested = hypotheses.build();
        return Lst.builder()
                .add("hypotheses", tested)
                .add("errors", Lst.of(bases))
                .add("df", sizes.build().toArray())
                .add("error.df", first.residualDf())
                .add("terms", Str.labels(tested.names()))
                .add("responses", each.size())
                .add("repeated", data != null)
                .add("type", third ? "III" : "II")
                .add("test", test)
                .build("Anova.mlm");
    }

    private static Matrix part(Lst x, String field, int term) {
        return LabelledMatrices.of(x.get(field).asList().get(term));
    }

    @Builtin(name = "print.Anova.mlm", args = "x, ~...", help = "Prints multivariate tests of terms.")
    static void print(Context context, Lst x) {
        double[] df = x.numbers("df");
        Manova kind = Manova.valueOf(x.text("test").toUpperCase(Locale.ROOT).replace('-', '_'));
        List<Manova.Test> tests = Positions.each(
                df.length, t -> kind.test(part(x, "hypotheses", t), part(x, "errors", t), df[t], x.number("error.df")));
        context.print(new AnovaTable(x.texts("terms"))
                .add("Df", df)
                .add("test stat", Items.doubles(tests, Manova.Test::statistic))
                .add("approx F", Items.doubles(tests, Manova.Test::f))
                .add("num Df", Items.doubles(tests, Manova.Test::numeratorDf))
                .add("den Df", Items.doubles(tests, Manova.Test::denominatorDf))
                .add("Pr(>F)", Items.doubles(tests, t -> PValues.f(t.f(), t.numeratorDf(), t.denominatorDf())))
                .build("\nType " + x.text("type") + (x.number("repeated") == 1 ? " Repeated Measures" : "")
                        + " MANOVA Tests: " + x.text("test") + " test statistic"));
    }

    @Builtin(
            name = "summary.Anova.mlm",
            args = "object, !test.statistic, !univariate = TRUE, multivariate = TRUE, !p.adjust.method, ~...",
            help =
                    "Repeated-measures analysis of variance, with Mauchly's tests and the corrections for lack of sphericity.")
    static Value summary(Context context, Lst x, boolean multivariate) {
        if (x.number("repeated") != 1)
            throw new EpiError("summary() in epi is for repeated measures\nPrint the result of Anova() for its tests");
        if (multivariate)
            context.note("the multivariate tests are left out here: print the result of Anova() for them.");
        String[] names = x.texts("terms");
        int count = names.length;
        List<Sphericity> errors = Positions.each(
                count, t -> new Sphericity(part(x, "errors", t), x.number("error.df"), (int) x.number("responses")));
        double[] squares =
                Vectors.of(count, t -> Vectors.sum(part(x, "hypotheses", t).diagonal()));
        double[] left = Items.doubles(errors, e -> Vectors.sum(e.errors().diagonal()));
        double[] above = Vectors.of(
                count, t -> x.numbers("df")[t] * errors.get(t).errors().rows());
        double[] below = Items.doubles(errors, e -> e.df() * e.errors().rows());
        double[] f = Vectors.of(count, t -> squares[t] / above[t] / (left[t] / below[t]));
        int[] several = Vectors.which(count, t -> errors.get(t).errors().rows() > 1);
        List<Sphericity> checked = Items.map(several, errors::get);
        double[] gg = Items.doubles(checked, Sphericity::greenhouseGeisser);
        double[] hf = Items.doubles(checked, Sphericity::huynhFeldt);
        if (Vectors.any(hf, e -> e > 1)) context.warn("HF eps > 1 treated as 1");
        UnaryOperator<double[]> corrected = by -> Vectors.of(
                by.length,
                k -> PValues.f(
                        f[several[k]], Math.min(1, by[k]) * above[several[k]], Math.min(1, by[k]) * below[several[k]]));
        String[] rows = Positions.pick(names, several);
        return Lst.builder()
                .add("type", x.get("type"))
                .add(
                        "univariate.tests",
                        LabelledMatrices.table(
                                        names,
                                        new String[] {"Sum Sq", "num Df", "Error SS", "den Df", "F value", "Pr(>F)"},
                                        squares,
                                        above,
                                        left,
                                        below,
                                        f,
                                        Vectors.of(count, t -> PValues.f(f[t], above[t], below[t])))
                                .withClass("anova"))
                .add(
                        "pval.adjustments",
                        LabelledMatrices.table(
                                rows,
                                new String[] {"GG eps", "Pr(>F[GG])", "HF eps", "Pr(>F[HF])"},
                                gg,
                                corrected.apply(gg),
                                hf,
                                corrected.apply(hf)))
                .add(
                        "sphericity.tests",
                        LabelledMatrices.table(
                                        rows,
                                        new String[] {"Test statistic", "p-value"},
                                        Items.doubles(checked, Sphericity::statistic),
                                        Items.doubles(checked, Sphericity::p))
                                .withClass("anova"))
                .build("summary.Anova.mlm");
    }

    @Builtin(
            name = "print.summary.Anova.mlm",
            args = "x, ~...",
            help = "Prints a repeated-measures analysis of variance.")
    static void printSummary(Context context, Lst x) {
        context.out("\nUnivariate Type " + x.text("type") + " Repeated-Measures ANOVA Assuming Sphericity\n\n");
        context.print(x.get("univariate.tests"));
        Vector corrections = x.vector("pval.adjustments");
        if (corrections.nrow() == 0) return;
        context.out("\n\nMauchly Tests for Sphericity\n\n");
        context.print(x.get("sphericity.tests"));
        context.out("\n\nGreenhouse-Geisser and Huynh-Feldt Corrections\n for Departure from Sphericity\n\n");
        int[] rows = Vectors.range(corrections.nrow());
        context.print(Indexing.block(corrections, rows, new int[] {0, 1}).withClass("anova"));
        context.out("\n");
        context.print(Indexing.block(corrections, rows, new int[] {2, 3}));
    }
}
