package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.design.Projections;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The coefficients of several models side by side, and the Durbin-Watson test by simulation. */
final class Comparisons {
    private Comparisons() {}

    @Builtin(
            name = "compareCoefs",
            args = "..., se = TRUE, zvals = FALSE, pvals = FALSE, vcov., print = TRUE, digits = 3",
            help = "Prints the coefficients and standard errors of several models side by side.")
    static Value compare(
            Context context,
            Dots models,
            boolean withErrors,
            boolean withZ,
            boolean withP,
            @Nullable Value covariances,
            boolean print,
            int digits) {
        int count = models.size();
        List<Estimates> fits = Positions.each(
                count,
                m -> Fitted.of(context, models.get(m))
                        .estimates(covariances instanceof Lst each ? each.get(m) : covariances, Dots.NONE));
        Str names = Str.of(fits.stream()
                .flatMap(fit -> Arrays.stream(fit.names()))
                .distinct()
                .toList());
        List<String> kinds = new ArrayList<>(List.of("Est"));
        if (withErrors) kinds.add("SE");
        if (withZ) kinds.add("z");
        if (withP) kinds.add("Pr(>|z|)");
        int each = kinds.size();
        Matrix table = Matrix.of(
                names.length(),
                each * count,
                (j, at) -> statistic(fits.get(at / each), names.text(j), kinds.get(at % each)));
        String[] headings = Str.array(count, m -> "Model " + (m + 1));
        if (print) {
            context.out("Calls:\n");
            for (int m = 0; m < count; m++) {
                String call = (count > 1 ? (m + 1) + ": " : "") + Deparser.line(Models.call(models.get(m)));
                context.out(String.join("\n", Text.wrap(call, context.options().integer("width", 80) - 3, 0, 2))
                        + "\n");
            }
            context.out("\n");
            printTable(new Prose(context), table, names, kinds, count > 1 ? headings : null, digits);
        }
        return context.invisible(LabelledMatrices.value(
                table,
                names.data(),
                Str.array(each * count, at -> at % each == 0 ? headings[at / each] : kinds.get(at % each))));
    }

    private static double statistic(Estimates fit, String name, String kind) {
        int j = Str.of(fit.names()).indexOf(name);
        if (j < 0) return Na.DOUBLE;
        double error = fit.standardErrors()[j];
        return switch (kind) {
            case "Est" -> fit.values()[j];
            case "SE" -> error;
            case "z" -> fit.values()[j] / error;
            default -> PValues.twoSided(fit.values()[j] / error, Double.POSITIVE_INFINITY);
        };
    }

    /** The estimates of one coefficient share a format with their standard errors. */
    private static void printTable(
            Prose prose, Matrix table, Str names, List<String> kinds, String @Nullable [] headings, int digits) {
        int each = kinds.size();
        int count = table.cols() / each;
        List<String> labels = new ArrayList<>();
        List<String> cells = new ArrayList<>();
        for (int j = 0; j < names.length(); j++) {
            double[] row = table.row(j);
            String[] shared = prose.format(
                    digits,
                    Vectors.of(
                            row.length,
                            at -> List.of("Est", "SE").contains(kinds.get(at % each)) ? row[at] : Na.DOUBLE));
            for (int k = 0; k < each; k++) {
                int kind = k;
                double[] own = Vectors.of(count, m -> row[m * each + kind]);
                String[] texts =
                        switch (kinds.get(k)) {
                            case "Est", "SE" -> Str.array(count, m -> shared[m * each + kind]);
                            case "z" -> prose.format(digits + 2, Prose.round(own, 2));
                            default ->
                                PValues.format(
                                        prose.context(),
                                        Vectors.of(
                                                table.rows() * count,
                                                at -> table.get(at / count, at % count * each + kind)),
                                        digits - 1,
                                        0x1p-52,
                                        Dots.NONE);
                        };
                int skipped = texts.length > count ? j * count : 0;
                labels.add(k == 0 ? names.text(j) : kinds.get(k));
                for (int m = 0; m < count; m++) cells.add(Double.isNaN(own[m]) ? "" : texts[skipped + m].strip());
            }
            if (each > 1) {
                labels.add("");
                cells.addAll(Collections.nCopies(count, ""));
            }
        }
        int rows = labels.size();
        int[] widths = Positions.of(count, m -> Text.widest(Str.array(rows, i -> cells.get(i * count + m))));
        prose.plain(
                Str.tabulate(
                                cells.size(),
                                at -> Text.padLeft(cells.get(at % rows * count + at / rows), widths[at / rows]))
                        .asMatrix(rows, count, labels.toArray(new String[0]), headings),
                headings != null,
                1);
    }

    private static double durbinWatson(double[] residuals, int lag) {
        return Vectors.sum(residuals.length - lag, i -> Math.pow(residuals[i + lag] - residuals[i], 2))
                / Vectors.dot(residuals, residuals);
    }

    @Builtin(
            name = {"durbinWatsonTest", "dwt"},
            args =
                    "model, max.lag = 1, simulate = TRUE, reps = 1000, method = c('resample', 'normal'), alternative = c('two.sided', 'positive', 'negative'), ~...",
            help = "The autocorrelations and Durbin-Watson statistics of residuals, with bootstrap p-values.")
    static Value serialCorrelation(
            Context context,
            Vector model,
            int lags,
            boolean simulate,
            int count,
            String method,
            String alternativeGiven) {
        String alternative = lags > 1 ? "two.sided" : alternativeGiven;
        Vector given = model instanceof Lst ? context.invoke("residuals", model).asVector() : model;
        if (given.anyNa()) throw new EpiError("residuals include missing values");
        double[] residuals = given.doubles();
        int n = residuals.length;
        if (lags < 1 || lags >= n) throw new EpiError("'max.lag' must be positive and below the number of residuals");
        double[] statistics = Vectors.of(lags, k -> durbinWatson(residuals, k + 1));
        if (!(model instanceof Lst fitted)) return Dbl.of(statistics);
        Lst.Builder result = Lst.builder()
                .add(
                        "r",
                        Vectors.of(
                                lags,
                                k -> Vectors.dot(residuals, 0, residuals, k + 1, n - k - 1)
                                        / Vectors.dot(residuals, residuals)))
                .add("dw", statistics);
        if (simulate) {
            UnaryOperator<double[]> residualsOf = Projections.residualsOn(
                    LinearFit.of(context, fitted).matrix().design().toMatrix());
            RandomStream stream = RandomState.stream(context);
            double[] above = new double[lags];
            for (int r = 0; r < count; r++) {
                double[] left = residualsOf.apply(Vectors.of(
                        n, i -> method.equals("normal") ? stream.normal() : residuals[(int) stream.index(n)]));
                for (int k = 0; k < lags; k++) above[k] += durbinWatson(left, k + 1) > statistics[k] ? 1 : 0;
            }
            result.add(
                    "p",
                    Vectors.of(
                            lags,
                            k -> switch (alternative) {
                                        case "positive" -> count - above[k];
                                        case "negative" -> above[k];
                                        default -> 2 * Math.min(above[k], count - above[k]);
                                    }
                                    / count));
        }
        return result.add("alternative", alternative).build("durbinWatsonTest");
    }

    @Builtin(name = "print.durbinWatsonTest", args = "x, ~...", help = "Prints Durbin-Watson statistics.")
    static void print(Context context, Lst x) {
        int lags = x.get("dw").length();
        context.print(context.invoke(
                        "cbind",
                        Dots.NONE
                                .and("lag", Int.range(1, lags))
                                .and("Autocorrelation", x.get("r"))
                                .and("D-W Statistic", x.get("dw"))
                                .and("p-value", x.get("p")))
                .asVector()
                .withAttr(
                        "dimnames",
                        Lst.of(
                                Str.of("").recycled(lags),
                                Str.of("lag", "Autocorrelation", "D-W Statistic", "p-value")
                                        .slice(0, x.has("p") ? 4 : 3))));
        context.out(" Alternative hypothesis: rho" + (lags > 1 ? "[lag]" : "")
                + Map.of("two.sided", " != ", "positive", " > ", "negative", " < ")
                        .get(x.text("alternative"))
                + "0\n");
    }
}
