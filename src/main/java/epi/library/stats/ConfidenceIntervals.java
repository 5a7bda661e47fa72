package epi.library.stats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Glm;
import epi.model.glm.Profile;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Wald and profile-likelihood intervals for coefficients. */
public final class ConfidenceIntervals {
    private ConfidenceIntervals() {}

    /** The positions of the coefficients chosen by name or number; all if there is no choice. */
    public static int[] chosen(@Nullable Value parm, String[] names) {
        if (parm == null) return Positions.range(0, names.length);
        int[] positions = Subscripts.resolve(parm, names.length, Str.of(names));
        for (int position : positions) {
            if (position < 0 || position >= names.length)
                throw new EpiError(
                        "'parm' asks for a coefficient that the model does not have\nIt has " + Names.listed(names));
        }
        return positions;
    }

    private static void checkLevel(double level) {
        if (!(level > 0 && level < 1)) throw new EpiError("'level' must lie between 0 and 1, as 0.95 does");
    }

    public static Vector wald(
            Context context,
            String[] names,
            double[] estimates,
            double[] errors,
            double df,
            @Nullable Value parm,
            double level) {
        checkLevel(level);
        int[] rows = chosen(parm, names);
        double quantile = PValues.student(df).quantile((1 + level) / 2);
        Matrix limits = Matrix.of(
                rows.length, 2, (i, side) -> estimates[rows[i]] + (2 * side - 1) * quantile * errors[rows[i]]);
        return Matrices.value(limits, Str.of(names).select(rows).data(), new ModelPrinter(context).limitLabels(level));
    }

    private static Value wald(Context context, Value object, double df, @Nullable Value parm, double level) {
        Estimates estimates = Estimates.of(context, object);
        return wald(context, estimates.names(), estimates.values(), estimates.standardErrors(), df, parm, level);
    }

    @Builtin(
            name = "confint",
            args = "object, parm, level = 0.95, ~...",
            generic = true,
            help = "Confidence intervals for coefficients: by profile likelihood for a glm, and otherwise Wald's.")
    static Value normal(Context context, Value object, @Nullable Value parm, double level) {
        return wald(context, object, Double.POSITIVE_INFINITY, parm, level);
    }

    @Builtin(
            name = "confint.lm",
            args = "object, parm, level = 0.95, ~...",
            help = "Intervals for the coefficients of a linear model, from Student's t.")
    static Value student(Context context, Lst object, @Nullable Value parm, double level) {
        return wald(context, object, new LinearFit(context, object).residualDf(), parm, level);
    }

    @Builtin(
            name = "confint.glm",
            args = "object, parm, level = 0.95, ~trace, !test = c('LRT', 'Rao'), ~...",
            help = "Profile-likelihood intervals for the coefficients of a generalised linear model.")
    static Value profile(Context context, Lst object, @Nullable Value parm, double level) {
        checkLevel(level);
        LinearFit fit = new LinearFit(context, object);
        int[] rows = chosen(parm, fit.names());
        context.message("Waiting for profiling to be done...");
        int[] kept = fit.kept();
        Glm model = fit.model(fit.matrix().design().select(kept));
        double[] estimates = Vectors.select(fit.numbers("coefficients"), kept);
        double[] errors = Matrices.standardErrors(fit.covariance());
        double beyond = 1 - (1 - level) / 8;
        boolean known = List.of("binomial", "poisson").contains(Families.name(fit.familyObject()));
        double reach = PValues.student(known ? Double.POSITIVE_INFINITY : fit.rows() - fit.names().length)
                .quantile(beyond);
        double cutoff = Normal.STANDARD.quantile((1 + level) / 2);
        Matrix limits = new Matrix(rows.length, 2, Vectors.filled(2 * rows.length, Na.DOUBLE));
        Set<String> warnings = new LinkedHashSet<>();
        for (int i = 0; i < rows.length; i++) {
            int column = Arrays.binarySearch(kept, rows[i]);
            if (column < 0) continue;
            Profile profile = Profile.of(
                    model,
                    estimates,
                    column,
                    errors[column],
                    fit.deviance(),
                    fit.dispersion(),
                    reach,
                    refit -> FitAdvice.warn(warnings::add, refit));
            for (int side = 0; side < 2; side++) {
                double limit = profile.valueAt((2 * side - 1) * cutoff);
                if (!Double.isNaN(limit)) limits.set(i, side, limit);
            }
        }
        warnings.forEach(context::warn);
        return Indexing.drop(Matrices.value(
                limits, Str.of(fit.names()).select(rows).data(), new ModelPrinter(context).limitLabels(level)));
    }
}
