package epi.library.survival.parametric;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.cox.PenalisedSummaries;
import epi.library.survival.cox.PenaltyTerms;
import epi.math.linear.Vectors;
import epi.model.survival.PenalisedCox;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import java.util.stream.Stream;

/** What pspline() and ridge() add to a fit of {@code survreg}. */
final class PenalisedParametric {
    private PenalisedParametric() {}

    /** The degrees of freedom are those of the intercept, of each term, and of the scales. */
    static Lst.Builder fields(
            Lst plain, PenaltyTerms penalties, PenalisedCox found, SurvivalFrame frame, ModelMatrix matrix) {
        int p = matrix.names().length;
        Lst assign = Lst.builder()
                .addIfPresent("(Intercept)", matrix.assign()[0] == 0 ? Int.of(1) : null)
                .addAll(SurvivalFrame.columnsByTerm(frame.frame().terms(), matrix))
                .build();
        double[] df = Stream.concat(
                        Stream.of(assign.data()).map(term -> Vectors.map(term.ints(), j -> j - 1)),
                        Stream.of(Positions.range(p, found.sandwich().rows())))
                .filter(columns -> columns.length > 0)
                .mapToDouble(found::degreesOfFreedom)
                .toArray();
        Lst own = penalties.fields(found);
        return Lst.builder()
                .addAll(plain.with("iter", Int.of(found.rounds(), found.fit().iterations()))
                        .with("df", df)
                        .with("df.residual", frame.frame().rows() - Vectors.sum(df)))
                .copy(own, "var2", "history")
                .add("assign2", assign);
    }

    @Builtin(
            name = "print.survreg.penal",
            args = "x, !terms = FALSE, maxlabel = 25, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints a parametric survival model with penalised terms.")
    static void print(Context context, Lst x, int longest, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        prose.line("");
        PenalisedSummaries.printTable(
                context, PenalisedSummaries.table(x.with("assign", x.get("assign2")), longest), digits);
        ParametricSummaries.printScale(prose, x, digits);
        PenalisedSummaries.smoothing(prose, x, digits);
        double df = Vectors.sum(x.numbers("df")) - x.number("idf");
        double statistic = 2 * (x.numbers("loglik")[1] - x.number("loglik"));
        int n = x.get("linear.predictors").length();
        prose.line("Likelihood ratio test=" + prose.number(Prose.round(statistic, 2), digits) + "  on "
                + prose.number(Prose.round(df, 1), digits)
                + " df, p=" + prose.pValue(PValues.chiSquared(statistic, df), digits - 4)
                + (x.has("na.action")
                        ? "\n  n=" + n + " (" + Prose.missingness(x.get("na.action")) + ")"
                        : "  n= " + n + " "));
    }
}
