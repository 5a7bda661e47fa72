package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Models;
import epi.library.mass.OrdinalModels;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.glm.classes.Brant;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** The test that the odds of an ordinal model are proportional. */
final class OrdinalChecks {
    private OrdinalChecks() {}

    @Builtin(
            name = "poTest",
            args = "model, ~...",
            help = "Brant's test that each coefficient of polr() is the same at every cut.")
    static Value proportionalOdds(Context context, Lst model) {
        if (!model.inherits("polr") || !model.text("method").equals("logistic"))
            throw new EpiError("test for proportional odds is only for the logistic model of polr()");
        ModelFrame frame = Models.frameOf(context, model);
        ModelMatrix matrix = Models.matrix(context, frame, model.get("contrasts"));
        Vector common = model.vector("coefficients");
        if (common.length() != matrix.names().length - 1)
            throw new EpiError("there are aliased coefficients in the model");
        int cuts = model.get("zeta").length();
        Brant test = Brant.of(
                matrix.design(),
                Factors.positions(frame.response()),
                cuts,
                OrdinalModels.weightsOf(frame),
                frame.offset());
        int p = common.length();
        if (p > 1) context.note("the overall statistic is Brant's; car's can differ in its fourth digit.");
        Lst.Builder columns =
                Lst.builder().add("b[polr]", Vectors.of(p + 1, j -> j == 0 ? Na.DOUBLE : common.doubles()[j - 1]));
        for (int k = 0; k < cuts; k++) {
            int cut = k;
            columns.add(
                    "b[>" + model.texts("lev")[k] + "]",
                    Vectors.of(p + 1, j -> j == 0 ? Na.DOUBLE : test.slopes()[cut * p + j - 1]));
        }
        double[] statistics = Vectors.of(p + 1, j -> test.statistic(j == 0 ? Vectors.range(p) : new int[] {j - 1}));
        double[] df = Vectors.of(p + 1, j -> (cuts - 1) * (j == 0 ? p : 1));
        columns.add("Chisquare", statistics)
                .add("df", df)
                .add("Pr(>Chisq)", Vectors.of(p + 1, j -> PValues.chiSquared(statistics[j], df[j])));
        return Lst.builder()
                .add("call", model.get("call"))
                .add(
                        "table",
                        context.invoke(
                                "as.matrix",
                                Frames.of(
                                        columns.build(),
                                        Str.tabulate(p + 1, j -> j == 0 ? "Overall" : common.name(j - 1)))))
                .build("poTest");
    }

    @Builtin(name = "print.poTest", args = "x, digits = 3, ~...", help = "Prints tests of proportional odds.")
    static void printOdds(Context context, Lst x, int digits) {
        new Prose(context).call("\nTests for Proportional Odds\n", x.get("call"));
        context.out("\n");
        int estimates = x.vector("table").ncol() - 3;
        new CoefficientTable(context, x.vector("table"), digits)
                .columns(Vectors.range(estimates), new int[] {estimates})
                .options(Dots.NONE.and("na.print", ""))
                .print();
    }
}
