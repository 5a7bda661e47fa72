package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Glm;
import epi.model.glm.Profile;
import epi.model.glm.Start;
import epi.model.inference.Wald;
import epi.value.EpiError;
import epi.value.Frames;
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
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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
            if (position < 0 || position >= names.length) {
                throw new EpiError(
                        "'parm' asks for a coefficient that the model does not have\nIt has " + Names.listed(names));
            }
        }
        return positions;
    }

    public static void checkLevel(double level) {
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
        Matrix limits = Matrix.of(
                rows.length,
                2,
                (i, side) -> new Wald(estimates[rows[i]], errors[rows[i]], df)
                        .interval(level)
                        .toArray()[1 + side]);
        return LabelledMatrices.value(limits, Positions.pick(names, rows), new Prose(context).limitLabels(level));
    }

    private static Value wald(Context context, Value object, double df, @Nullable Value parm, double level) {
        Estimates estimates = Fitted.of(context, object).estimates();
        return wald(context, estimates.names(), estimates.values(), estimates.standardErrors(), df, parm, level);
    }

    @Builtin(
            name = "confint",
            args = "object, parm, level = 0.95, ~...",
            generic = true,
            help = "Confidence intervals for coefficients: by profile likelihood for a glm, and otherwise Wald's.")
    static Value normal(Context context, Value object, @KeepsNull @Nullable Value parm, double level) {
        return wald(context, object, Double.POSITIVE_INFINITY, parm, level);
    }

    @Builtin(
            name = {"confint.lm", "confint.mlm"},
            args = "object, parm, level = 0.95, ~...",
            help = "Intervals for the coefficients of a linear model, from Student's t.")
    static Value student(Context context, Lst object, @KeepsNull @Nullable Value parm, double level) {
        double df = Fitted.of(context, object).declaredDf();
        if (Double.isNaN(df))
            throw new EpiError(
                    "this model has no residual degrees of freedom\nconfint.default() gives normal intervals");
        return wald(context, object, df, parm, level);
    }

    @Builtin(
            name = "confint.glm",
            args = "object, parm, level = 0.95, ~trace, test = c('LRT', 'Rao'), ~...",
            help = "Profile-likelihood or score intervals for the coefficients of a generalised linear model.")
    static Value profile(Context context, LinearFit fit, @KeepsNull @Nullable Value parm, double level, String test) {
        checkLevel(level);
        int[] rows = chosen(parm, fit.names());
        context.message("Waiting for profiling to be done...");
        return limits(context, fit, profiles(fit, rows, (1 - level) / 4, test), rows, level);
    }

    private static boolean hasUnitDispersion(LinearFit fit) {
        return List.of("binomial", "poisson").contains(Families.name(fit.familyObject()));
    }

    /** The profiles of those of the chosen coefficients that are estimable, by position. They reach the limits of level 1 - alpha. */
    private static Map<Integer, Profile> profiles(LinearFit fit, int[] chosen, double alpha, String test) {
        int[] kept = fit.kept();
        Glm model = fit.model(fit.matrix().design().select(kept));
        double[] estimates = Vectors.select(fit.numbers("coefficients"), kept);
        double[] errors = LabelledMatrices.standardErrors(fit.covariance());
        double reach = Wald.critical(
                1 - alpha, hasUnitDispersion(fit) ? Double.POSITIVE_INFINITY : fit.rows() - fit.names().length);
        Set<String> warnings = new LinkedHashSet<>();
        Map<Integer, Profile> profiles = new LinkedHashMap<>();
        for (int position : chosen) {
            int column = Arrays.binarySearch(kept, position);
            if (column >= 0) {
                profiles.put(
                        position,
                        Profile.of(
                                model,
                                estimates,
                                column,
                                errors[column],
                                fit.deviance(),
                                fit.dispersion(),
                                reach,
                                test.equals("Rao"),
                                (held, eta) -> FitAdvice.warn(
                                        warnings::add, GlmFunctions.refit(fit.value(), held, Start.atPredictor(eta)))));
            }
        }
        // Weighted counts of successes need not be whole.
        warnings.removeIf(warning -> warning.startsWith("non-integer #successes")
                && fit.frame().response().isMatrix());
        warnings.forEach(fit.context()::warn);
        return profiles;
    }

    private static Value limits(
            Context context, LinearFit fit, Map<Integer, Profile> profiles, int[] rows, double level) {
        double cutoff = Wald.critical(level);
        return profiled(
                fit.names(),
                rows,
                new Prose(context).limitLabels(level),
                (j, side) -> profiles.containsKey(j) ? profiles.get(j).valueAt(side * cutoff) : Double.NaN);
    }

    /** The table of the limits of some coefficients, from the limit of each on the side -1 or 1. */
    public static Value profiled(String[] names, int[] rows, String[] headings, Matrix.Cell limit) {
        double[] limits = Matrix.of(rows.length, 2, (i, side) -> limit.at(rows[i], 2 * side - 1))
                .data();
        return Indexing.drop(LabelledMatrices.value(
                new Matrix(rows.length, 2, Vectors.missingAs(limits, Na.DOUBLE)),
                Positions.pick(names, rows),
                headings));
    }

    /** The coefficients chosen for limits that are solved for, with R's message. */
    public static int[] startSolving(Fitted fit, @Nullable Value parm, double level) {
        checkLevel(level);
        int[] rows = chosen(parm, fit.names());
        fit.context().message("Waiting for profiling to be done...");
        fit.context().note("each limit is solved for; R interpolates the profile, so its last digits differ.");
        return rows;
    }

    @Builtin(
            name = "profile",
            args = "fitted, which, alpha = 0.01, !maxsteps = 10, !del, ~trace, test = c('LRT', 'Rao'), ~...",
            generic = true,
            help = "The signed root of the rise in a glm's deviance as each coefficient is moved from its estimate.")
    static Value profileTables(Context context, Lst fitted, @Nullable Value which, double alpha, String test) {
        if (!(Fitted.of(context, fitted) instanceof GeneralisedFit fit)) throw Models.noMethod("profile", fitted);
        Lst.Builder tables = Lst.builder();
        profiles(fit, chosen(which, fit.names()), alpha, test)
                .forEach((position, profile) -> tables.add(
                        fit.names()[position],
                        Lst.builder()
                                .add(hasUnitDispersion(fit) ? "z" : "tau", profile.roots())
                                .add("par.vals", LabelledMatrices.value(profile.coefficients(), null, fit.keptNames()))
                                .frame()));
        return tables.build("profile.glm", "profile")
                .withAttr("original.fit", fitted)
                .withAttr("summary", context.invoke("summary", fitted))
                .withAttr("test", Str.of(test));
    }

    @Builtin(
            name = "plot.profile",
            args = "x, ...",
            help = "Draws the profile of each coefficient, which is straight where Wald's interval is right.")
    static void plotProfiles(Context context, Lst x, Named options) {
        Panels.draw(context, x.length(), k -> {
            Lst table = x.get(k).asList();
            Vector values = table.vector("par.vals");
            context.invoke(
                    "plot",
                    options.orElse("type", "b")
                            .orElse("xlab", x.name(k))
                            .orElse("ylab", "tau")
                            .after(
                                    Frames.column(
                                            values, Str.of(values.labels(1)).indexOf(x.name(k))),
                                    table.get(0)));
        });
    }

    @Builtin(
            name = "confint.profile.glm",
            args = "object, parm, level = 0.95, ~trace, !test = 'LRT', ~...",
            help = "Intervals from the profiles of a generalised linear model.")
    static Value ofProfiles(Context context, Lst object, @KeepsNull @Nullable Value parm, double level) {
        checkLevel(level);
        LinearFit fit = LinearFit.of(context, object.attrOrNull("original.fit").asList());
        Map<Integer, Profile> profiles = new HashMap<>();
        int[] kept = fit.kept();
        for (int column = 0; column < kept.length; column++) {
            if (object.get(fit.names()[kept[column]]) instanceof Lst table) {
                profiles.put(
                        kept[column],
                        new Profile(
                                column,
                                LabelledMatrices.of(table.get(1)),
                                table.get(0).doubles()));
            }
        }
        return limits(context, fit, profiles, chosen(parm, fit.names()), level);
    }
}
