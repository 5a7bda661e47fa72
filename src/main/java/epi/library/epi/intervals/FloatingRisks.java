package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.FloatingVariances;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Epi's floating absolute risks. */
final class FloatingRisks {
    private FloatingRisks() {}

    @Builtin(
            name = "float",
            args = "object, factor, iter.max = 50",
            help = "Floating variances for every level of a factor, the reference level too.")
    static Value floated(Context context, Lst object, @Nullable String wanted, int iterations) {
        Lst known = object.list("xlevels");
        if (known.length() == 0) throw new EpiError("No factors in model");
        String factor = wanted != null ? wanted : known.name(0);
        if (!known.has(factor)) {
            throw new EpiError("Factor " + factor + " not found in model\nIts factors are "
                    + Names.listed(LabelledMatrices.names(known)));
        }
        String[] levels = known.texts(factor);
        if (levels.length < 3) throw new EpiError("Floated variances undefined for factors with less than 3 levels");
        Estimates all = Fitted.of(context, object).estimates();
        int[] at = Groups.match(Str.tabulate(levels.length, k -> factor + levels[k]), Str.of(all.names()));
        if (Vectors.count(at.length, k -> at[k] < 0) > 1) {
            throw new EpiError("float() in epi needs '" + factor + "' as a main effect with treatment contrasts");
        }
        if (!Vectors.any(at.length, k -> at[k] < 0)) {
            context.note(
                    "without an intercept, float() uses the differences from the first level; R takes other coefficients.");
        }
        Estimates own = all.select(Vectors.filter(at, j -> j >= 0));
        int[] place = Vectors.which(at.length, k -> at[k] >= 0);
        Estimates contrasts = own.combined(
                Matrix.of(levels.length - 1, own.size(), (k, j) -> place[j] == k + 1 ? 1 : place[j] == 0 ? -1 : 0),
                Arrays.copyOfRange(levels, 1, levels.length));
        FloatingVariances floating = FloatingVariances.of(contrasts.covariance(), iterations);
        return Lst.builder()
                .add(
                        "coef",
                        Dbl.tabulate(levels.length, k -> k == 0 ? 0 : contrasts.values()[k - 1])
                                .withNames(levels))
                .add("var", Dbl.named(floating.variances(), levels))
                .add("limits", floating.limits())
                .add("factor", factor)
                .build("floated");
    }

    @Builtin(
            name = "print.floated",
            args = "x, digits, level = 0.95, ~...",
            help = "Prints floating contrasts with their intervals.")
    static void printFloated(Context context, Lst x, @Nullable Integer digitsGiven, double level) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        Vector coefficients = x.vector("coef");
        int n = coefficients.length();
        double[] errors = Vectors.map(x.numbers("var"), Math::sqrt);
        Matrix limits = Intervals.limits(
                coefficients.doubles(), errors, Intervals.quantile(1 - level, Double.POSITIVE_INFINITY), v -> v);
        String[] ends =
                prose.format(digits, limits.selectColumns(new int[] {1, 2}).data());
        Vector cells = Combining.concat(
                Str.of(LabelledMatrices.names(coefficients)),
                Str.of(prose.format(digits, coefficients.doubles())),
                Str.of(prose.format(digits, errors)),
                Str.tabulate(n, k -> "(" + ends[k] + "," + ends[n + k] + ")"));
        context.out("Floating treatment contrasts for factor  " + x.text("factor") + " \n\n");
        prose.plain(
                cells.asMatrix(n, 4, Str.array(n, k -> ""), new String[] {
                    "Level", "Coefficient", "Std. Error", prose.number(100 * level, 7) + "% Floating CI"
                }),
                false,
                1);
        double[] range = x.numbers("limits");
        context.out("\nError limits over all contrasts:  " + Digits.fixed(range[0], 2) + "," + Digits.fixed(range[1], 2)
                + " \n");
    }
}
