package epi.library.lmertest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.AnovaTable;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Refitting;
import epi.library.fit.Scopes;
import epi.library.lme4.MixedView;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;

/** Backward elimination in a linear mixed model: of random terms by likelihood ratios, and then of fixed ones by F tests. */
final class MixedSteps {
    private static final String[] RANDOM = {"Eliminated", "npar", "logLik", "AIC", "LRT", "Df", "Pr(>Chisq)"};
    private static final String[] FIXED = {"Eliminated", "Sum Sq", "Mean Sq", "NumDF", "DenDF", "F value", "Pr(>F)"};

    private MixedSteps() {}

    /** A test, whose P-value is its last number. */
    private record Row(String label, double[] numbers) {
        double p() {
            return numbers[numbers.length - 1];
        }

        Row at(int step) {
            return new Row(label, Vectors.concat(new double[] {step}, numbers));
        }
    }

    @Builtin(
            name = "lmerTest::step.lmerModLmerTest",
            args =
                    "object, " + MixedTests.DDF
                            + ", alpha.random = 0.1, alpha.fixed = 0.05, reduce.fixed = TRUE, reduce.random = TRUE, !keep = NULL, !...",
            help = "Drops the random and then the fixed terms that are not significant, one at a time.")
    static Value step(
            Context context,
            Lst object,
            String method,
            double alphaRandom,
            double alphaFixed,
            boolean fixed,
            boolean random) {
        MixedView fit = MixedTests.linear(context, object);
        LogLikelihood first = fit.likelihood();
        List<Row> randomRows = new ArrayList<>(List.of(new Row("<none>", new double[] {
            Na.DOUBLE, first.df(), first.value(), first.criterion(2), Na.DOUBLE, Na.DOUBLE, Na.DOUBLE
        })));
        for (int step = 1; ; step++) {
            LogLikelihood now = fit.likelihood();
            List<MixedTests.Reduction> options = MixedTests.reductions(fit, true);
            int worst = record(
                    Items.map(options, option -> ratioTest(now, option)), random ? alphaRandom : 1, step, randomRows);
            if (worst < 0) break;
            if (options.get(worst).rest().isEmpty())
                throw new EpiError(
                        "step() would drop every random term\nFit the model with lm(), or give reduce.random = FALSE");
            fit = MixedView.of(
                    context,
                    Refitting.refit(
                            context,
                            fit.value(),
                            MixedTests.withRandomTerms(fit, options.get(worst).rest())));
        }
        List<Row> fixedRows = new ArrayList<>();
        for (int step = 1; fit.terms().size() > 0; step++) {
            Lst table = MixedTests.drop(context, fit.value(), null, method, Dots.NONE)
                    .asList();
            Matrix cells = LabelledMatrices.of(table);
            List<Row> tests = Positions.each(
                    cells.rows(), i -> new Row(Frames.rowLabels(table).text(i), cells.row(i)));
            int worst = record(tests, fixed ? alphaFixed : 1, step, fixedRows);
            if (worst < 0) break;
            fit = MixedView.of(
                    context, Refitting.refit(context, fit.value(), Scopes.change("-", tests.get(worst).label)));
        }
        return Lst.builder()
                .add("random", table(randomRows, RANDOM).build("Backward reduced random-effect table:\n"))
                .add(
                        "fixed",
                        table(fixedRows, FIXED)
                                .build(
                                        "Backward reduced fixed-effect table:",
                                        "Degrees of freedom method: Satterthwaite \n"))
                .build("step_list")
                .withAttr("model", fit.value());
    }

    private static Row ratioTest(LogLikelihood whole, MixedTests.Reduction option) {
        LogLikelihood reduced = option.likelihood();
        double ratio = 2 * (whole.value() - reduced.value());
        double df = whole.df() - reduced.df();
        return new Row(option.label(), new double[] {
            reduced.df(), reduced.value(), reduced.criterion(2), ratio, df, PValues.chiSquared(ratio, df)
        });
    }

    /** Keeps the test with the largest P-value above alpha, and gives its position; or if there is none keeps them all, and gives -1. */
    private static int record(List<Row> tests, double alpha, int step, List<Row> kept) {
        int worst = -1;
        for (int k = 0; k < tests.size(); k++)
            if (tests.get(k).p() > (worst < 0 ? alpha : tests.get(worst).p())) worst = k;
        kept.addAll(
                worst < 0
                        ? Items.map(tests, test -> test.at(0))
                        : List.of(tests.get(worst).at(step)));
        return worst;
    }

    private static AnovaTable table(List<Row> rows, String[] headings) {
        AnovaTable table = new AnovaTable(Items.strings(rows, Row::label));
        for (int j : Vectors.range(headings.length)) table.add(headings[j], i -> rows.get(i).numbers[j]);
        return table;
    }

    @Builtin(name = "get_model", args = "x, ~...", help = "The model that step() of a mixed model ended with.")
    static Value model(Value x) {
        if (!x.inherits("step_list"))
            throw new EpiError("get_model() needs the result of step() on a fit of lmerTest's lmer()");
        return x.attrOrNull("model");
    }

    @Builtin(name = "print.step_list", args = "x, ...", help = "Prints the terms that were dropped and kept.")
    static void print(Context context, Lst x, Dots options) {
        for (Value table : x.data()) {
            context.print(table, options);
            context.out("\n");
        }
        context.out("Model found:\n" + Deparser.line(context.invoke("formula", model(x))) + "\n");
    }
}
