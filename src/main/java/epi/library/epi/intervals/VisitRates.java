package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.ModelMatrix;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.rates.IntervalRates;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code Icens}: rates from the times at which people were seen well and ill. */
final class VisitRates {
    private VisitRates() {}

    @Builtin(
            name = "Icens",
            args = """
            first.well, last.well, first.ill, formula, model.type = c('MRR', 'AER'), breaks, !boot = FALSE, ~alpha, !keep.sample = FALSE, data""",
            help = "Piecewise constant rates from interval-censored times, with rate ratios or excess rates.")
    static Value fit(
            Context context,
            Lazy entry,
            Lazy well,
            Lazy ill,
            @Nullable Value formula,
            String type,
            double[] given,
            @Nullable Value data) {
        Value table = Models.data(context, data);
        Env scope = Variables.scope(context, table, context.env());
        List<double[]> times = Stream.of(entry, well, ill)
                .map(column -> context.eval(column.expr(), scope).doubles())
                .toList();
        int n = times.get(0).length;
        double[] breaks = RadixOrder.distinct(given);
        if (breaks.length < 2 || Items.any(times, column -> column.length != n)) {
            throw new EpiError("the three times must be equally many, and 'breaks' at least two");
        }
        ModelMatrix covariates = formula == null
                ? null
                : Models.matrix(
                                context,
                                Models.frame(context, formula, data, null, Str.of("na.fail"))
                                        .build(),
                                null)
                        .withoutIntercept();
        Matrix z = covariates == null ? Matrix.zeros(n, 0) : covariates.design().toMatrix();
        if (z.rows() != n) throw new EpiError("the covariates and the times must be equally many");
        String[] names = covariates == null ? new String[0] : covariates.names();
        IntervalRates spells = IntervalRates.of(times.get(0), times.get(1), times.get(2), breaks);
        if (!Vectors.any(spells.persons().length, i -> spells.stayedWell()[i] == 0))
            throw new EpiError("nobody falls ill within 'breaks'");
        if (Vectors.any(n, i -> times.get(2)[i] > breaks[breaks.length - 1])) {
            context.note(
                    "those first seen ill after the last break count as well until their last visit, which makes the rates too low.");
        }
        IntervalRates.Fits fits =
                type.equals("MRR") && names.length > 0 ? spells.multiplicative(z) : spells.additive(z);
        String[] ends = Dbl.of(breaks).strings();
        int pieces = breaks.length - 1;
        Lst.Builder result = Lst.builder()
                .add(
                        "rates",
                        GlmRecords.of(
                                context,
                                fits.rates(),
                                Str.array(
                                        fits.rates().model().x().cols(),
                                        j -> j < pieces
                                                ? "`(" + ends[j] + "," + ends[j + 1] + ")`"
                                                : names[j - pieces])));
        if (fits.ratios() != null) {
            result.add("cov", GlmRecords.of(context, fits.ratios(), names));
            context.note(
                    "as in R, the standard errors of the rates and of their ratios each hold the others fixed, and are too small. Centring the covariates helps.");
        }
        return result.add("niter", fits.rounds()).build("Icens");
    }

    @Builtin(
            name = "summary.Icens",
            args = "object, scale = 1, ~...",
            help = "The rates and effects of Icens, with their limits.")
    static Vector summary(Context context, Lst x, double scale) {
        Vector rates = context.invoke("ci.lin", x.get("rates")).asVector();
        Matrix cells = LabelledMatrices.of(rates);
        Matrix scaled = Matrix.of(cells.rows(), 6, (i, j) -> cells.get(i, j) * (j == 2 || j == 3 ? 1 : scale));
        if (!x.has("cov")) return LabelledMatrices.value(scaled, rates.dimnames(0), rates.dimnames(1));
        Matrix padded = Matrix.of(cells.rows(), 7, (i, j) -> j == 4 ? Na.DOUBLE : scaled.get(i, j < 4 ? j : j - 1));
        return context.invoke(
                        "rbind",
                        LabelledMatrices.value(padded, rates.dimnames(0), new String[] {
                            "Estimate", "StdErr", "z", "P", "RR", "2.5%", "97.5%"
                        }),
                        context.invoke("ci.lin", Dots.of(x.get("cov")).and("Exp", true)))
                .asVector();
    }

    @Builtin(
            name = "print.Icens",
            args = "x, scale = 1, digits = 4, ~...",
            help = "Prints the rates and effects of Icens.")
    static void print(Context context, Lst x, double scale, int digits) {
        context.print(Prose.round(summary(context, x, scale), digits));
    }
}
