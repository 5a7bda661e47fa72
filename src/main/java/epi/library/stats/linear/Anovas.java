package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Families;
import epi.library.fit.Refitting;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.design.LinearModel;
import epi.model.glm.Control;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.StandardErrors;
import epi.print.Deparser;
import epi.value.Dots;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Analysis of variance and deviance: of the terms of one model in turn, or of several models. */
public final class Anovas {
    private Anovas() {}

    /** A series of models, each compared with the one before. */
    private record Series(double[] df, double[] deviances, double scale, double scaleDf, int rows) {
        double dfChange(int i) {
            return df[i - 1] - df[i];
        }

        double change(int i) {
            return deviances[i - 1] - deviances[i];
        }

        /** NA where the change has the wrong sign or no degrees of freedom. */
        private double scaled(double change, int i) {
            double statistic = change / scale * Math.signum(dfChange(i));
            return dfChange(i) == 0 || statistic < 0 ? Na.DOUBLE : statistic;
        }

        void addTest(AnovaTable table, String test, IntToDoubleFunction change) {
            switch (test) {
                case "" -> {}
                case "Cp" -> table.add("Cp", i -> deviances[i] + 2 * scale * (rows - df[i]));
                case "F" -> {
                    IntToDoubleFunction f = i -> scaled(change.applyAsDouble(i), i) / Math.abs(dfChange(i));
                    table.addFromSecond("F", f)
                            .addFromSecond(
                                    "Pr(>F)", i -> PValues.f(f.applyAsDouble(i), Math.abs(dfChange(i)), scaleDf));
                }
                default ->
                    table.addFromSecond(
                            "Pr(>Chi)",
                            i -> PValues.chiSquared(scaled(change.applyAsDouble(i), i), Math.abs(dfChange(i))));
            }
        }
    }

    private static String test(Value given) {
        return given instanceof Lgl ? "" : Context.choose("test", given, "Rao", "LRT", "Chisq", "F", "Cp");
    }

    /** The models to compare: those with the first's response, which must have the same rows. */
    public static List<LinearFit> comparable(Context context, Lst first, Dots others) {
        List<LinearFit> fits = new ArrayList<>(List.of(LinearFit.of(context, first)));
        for (int k = 0; k < others.size(); k++) {
            if (!others.name(k).isEmpty() && !others.get(k).inherits("lm")) {
                context.warn("the argument '" + others.name(k) + "' is invalid and dropped"
                        + Names.suggestion(others.name(k), List.of("test", "dispersion")));
            } else if (!others.get(k).inherits(first.inherits("glm") ? "glm" : "lm")) {
                context.note("'" + Deparser.brief(others.expr(k))
                        + "' is not a model of the same kind as the first, and is left out.");
            } else {
                LinearFit fit = LinearFit.of(context, others.get(k).asList());
                if (fit.responseLabel().equals(fits.get(0).responseLabel())) {
                    fits.add(fit);
                } else {
                    context.warn("models with response ‘" + fit.responseLabel()
                            + "’ removed because response differs from model 1");
                }
            }
        }
        for (LinearFit fit : fits) {
            if (fit.rows() != fits.get(0).rows()) {
                throw Refitting.differentRows(context, first, fits.get(0).rows(), fit.value(), fit.rows());
            }
        }
        return fits;
    }

    /** Notes where a difference in deviance between neighbours is no test. */
    public static void noteIfNotNested(Context context, List<LinearFit> fits) {
        for (int m = 1; m < fits.size(); m++) {
            LinearFit before = fits.get(m - 1);
            LinearFit after = fits.get(m);
            String pair = "models " + m + " and " + (m + 1);
            String remedy = ", so the test between them does not apply. Compare them by AIC.";
            if (!Families.linkName(before.familyObject()).equals(Families.linkName(after.familyObject()))) {
                context.note(pair + " have different links" + remedy);
            } else if (!before.family()
                            .errors()
                            .getClass()
                            .equals(after.family().errors().getClass())
                    || (before.family().errors() instanceof StandardErrors errors
                            && errors != after.family().errors())) {
                context.note(pair + " have different families" + remedy);
            } else if (!Arrays.equals(before.y(), after.y())
                    && Vectors.any(before.rows(), sameOutcomes(before, after).negate())) {
                context.note(pair + " were fitted to different rows, so the test between them does not apply.");
            } else if (!before.value().has("smooth")
                    && !after.value().has("smooth")
                    && !(before.rank() <= after.rank() ? isWithin(before, after) : isWithin(after, before))) {
                context.note(pair + " are not nested" + remedy);
            }
        }
    }

    private static IntPredicate sameOutcomes(LinearFit first, LinearFit second) {
        double[] a = first.y();
        double[] b = second.y();
        return i -> Math.abs(a[i] - b[i]) <= 1e-8 * (1 + Math.abs(a[i]));
    }

    /** Whether the larger model can give a linear predictor of the smaller one, with arbitrary coefficients. */
    private static boolean isWithin(LinearFit smaller, LinearFit larger) {
        boolean sameOffset = Arrays.equals(smaller.offset(), larger.offset());
        if (sameOffset && Arrays.asList(larger.names()).containsAll(Arrays.asList(smaller.names()))) return true;
        if (!larger.value().has("model") || !smaller.value().has("model")) return true;
        Matrix triangle = smaller.solution().triangle();
        double[] arbitrary = Vectors.of(
                smaller.rank(), k -> Math.sqrt((k + 2.0) * smaller.rows()) / Vectors.maxAbs(triangle.column(k)));
        double[] eta =
                smaller.model(smaller.matrix().design().select(smaller.kept())).predictor(arbitrary);
        double[] offset = larger.offset();
        double[] target = offset == null ? eta : Vectors.of(eta.length, i -> eta[i] - offset[i]);
        double[] left = LinearModel.of(
                        larger.matrix().design(), Vectors.filled(eta.length, 1), target, Qr.DEFAULT_TOLERANCE)
                .residuals();
        return Vectors.maxAbs(left) <= 1e-6 * (1 + Vectors.maxAbs(target));
    }

    @Builtin(
            name = "anova.glm",
            args = "object, ..., dispersion = NULL, test = NULL",
            help = "Analysis of deviance: of the terms of a model in turn, or of several models.")
    public static Value ofGlm(
            Context context, Lst object, Dots dots, @Nullable Double dispersion, @Nullable Value testGiven) {
        List<LinearFit> fits = comparable(context, object, dots);
        LinearFit largest = Collections.min(fits, Comparator.comparingDouble(LinearFit::comparisonDf));
        boolean known = dispersion != null || largest.hasFixedDispersion();
        String test;
        if (testGiven != null) {
            test = test(testGiven);
        } else if (!largest.familyObject().has("dispersion") && dispersion == null) {
            test = "";
        } else if (known) {
            test = "Chisq";
        } else {
            test = "F";
        }
        if (test.equals("F") && known) {
            context.warn("using F test with a "
                    + (largest.hasFixedDispersion()
                            ? "'" + Families.name(largest.familyObject()) + "' family"
                            : "fixed dispersion")
                    + " is inappropriate");
        }
        double scale = dispersion != null ? dispersion : largest.dispersion();
        double scaleDf = known ? Double.POSITIVE_INFINITY : largest.comparisonDf();
        if (fits.size() == 1) return sequential(largest, test, scale, scaleDf);
        noteIfNotNested(context, fits);
        Series series = new Series(
                Items.doubles(fits, LinearFit::comparisonDf),
                Items.doubles(fits, LinearFit::deviance),
                scale,
                scaleDf,
                largest.rows());
        AnovaTable table = AnovaTable.numbered(fits.size())
                .add("Resid. Df", series.df)
                .add("Resid. Dev", series.deviances)
                .addFromSecond("Df", series::dfChange)
                .addFromSecond("Deviance", series::change);
        IntToDoubleFunction statistic = series::change;
        if (test.equals("Rao")) {
            statistic = i -> {
                int sign = series.dfChange(i) > 0 ? 1 : -1;
                LinearFit smaller = fits.get(sign > 0 ? i - 1 : i);
                return sign
                        * score(
                                fits.get(sign > 0 ? i : i - 1).matrix().design(),
                                smaller.weights(),
                                smaller.numbers("residuals"),
                                smaller.terms().hasIntercept());
            };
            table.addFromSecond("Rao", statistic);
        }
        series.addTest(table, test, statistic);
        return table.build(
                "Analysis of Deviance Table\n", AnovaTable.listModels(context, Items.map(fits, LinearFit::value)));
    }

    /** Rao's statistic: what a larger design explains of the working residuals of a smaller fit. */
    static double score(Design larger, double[] weights, double[] residuals, boolean intercept) {
        double[] effects = LeastSquares.once(larger, weights, residuals, Control.DEFAULT.aliasTolerance())
                .effects();
        return Vectors.dot(effects, effects)
                - (intercept ? Math.pow(Vectors.dot(weights, residuals), 2) / Vectors.sum(weights) : 0);
    }

    private static Value sequential(LinearFit fit, String test, double scale, double scaleDf) {
        Terms terms = fit.terms();
        ModelMatrix matrix = fit.matrix();
        Glm model = fit.model(matrix.design());
        int last = terms.size();
        double[] df = Vectors.filled(last + 1, fit.residualDf());
        double[] deviances = Vectors.filled(last + 1, fit.deviance());
        double[] scores = Vectors.filled(last + 1, Na.DOUBLE);
        IntFunction<Design> upTo = term ->
                matrix.design().select(Positions.where(matrix.assign().length, j -> matrix.assign()[j] <= term));
        for (int t = test.equals("Rao") ? 0 : 1; t < last; t++) {
            GlmFit smaller = fit.refit(model.withDesign(upTo.apply(t)));
            df[t] = smaller.residualDf();
            deviances[t] = smaller.deviance();
            if (test.equals("Rao")) {
                scores[t + 1] =
                        score(upTo.apply(t + 1), smaller.weights(), smaller.workingResiduals(), terms.hasIntercept());
            }
        }
        df[0] = fit.number("df.null");
        deviances[0] = fit.number("null.deviance");
        Series series = new Series(df, deviances, scale, scaleDf, fit.rows());
        IntToDoubleFunction drop = i -> Math.max(0, series.change(i));
        AnovaTable table = new AnovaTable(Str.array(last + 1, t -> t == 0 ? "NULL" : terms.labels()[t - 1]))
                .addCounts("Df", Vectors.of(last + 1, t -> t == 0 ? Na.DOUBLE : series.dfChange(t)))
                .addFromSecond("Deviance", drop)
                .addCounts("Resid. Df", df)
                .add("Resid. Dev", deviances);
        if (test.equals("Rao")) table.add("Rao", scores);
        series.addTest(table, test, test.equals("Rao") ? i -> scores[i] : drop);
        Lst family = fit.familyObject();
        return table.build(
                "Analysis of Deviance Table\n\nModel: " + Families.name(family) + ", link: " + Families.linkName(family)
                        + "\n\nResponse: " + fit.responseLabel() + "\n\nTerms added sequentially (first to last)\n\n");
    }

    @Builtin(
            name = "anova.lm",
            args = "object, ..., scale = 0, test = 'F'",
            help = "Analysis of variance: of the terms of a linear model in turn, or of several models.")
    static Value ofLm(Context context, Lst object, Dots dots, double scale, Value test) {
        List<LinearFit> fits = comparable(context, object, dots);
        LinearFit largest = Collections.min(fits, Comparator.comparingInt(LinearFit::residualDf));
        if (fits.size() == 1) {
            double[] fitted = largest.numbers("fitted.values");
            if (largest.deviance() < 1e-10 * Vectors.dot(fitted, fitted)) {
                context.warn("ANOVA F-tests on an essentially perfect fit are unreliable");
            }
            Lst table = sumsOfSquares(largest, false);
            return table.with("Df", table.vector("Df").as(Type.INTEGER))
                    .withAttr(
                            "heading", Str.of("Analysis of Variance Table\n", "Response: " + largest.responseLabel()));
        }
        noteIfNotNested(context, fits);
        Series series = new Series(
                Items.doubles(fits, LinearFit::residualDf),
                Items.doubles(fits, LinearFit::deviance),
                scale > 0 ? scale : largest.deviance() / largest.residualDf(),
                largest.residualDf(),
                largest.rows());
        AnovaTable table = AnovaTable.numbered(fits.size())
                .add("Res.Df", series.df)
                .add("RSS", series.deviances)
                .addFromSecond("Df", series::dfChange)
                .addFromSecond("Sum of Sq", series::change);
        series.addTest(table, test.isNull() ? "" : test(test), series::change);
        return table.build(
                "Analysis of Variance Table\n", AnovaTable.listModels(context, Items.map(fits, LinearFit::value)));
    }

    /** The sequential sums of squares of the terms that have any degrees of freedom, and the residuals. */
    public static Lst sumsOfSquares(LinearFit fit, boolean withIntercept) {
        int[] assign = Positions.pick(
                fit.value().has("assign")
                        ? fit.value().vector("assign").ints()
                        : fit.matrix().assign(),
                fit.kept());
        double[] effects = fit.solution().effects();
        int[] terms = Arrays.stream(assign)
                .distinct()
                .filter(term -> withIntercept || term > 0)
                .toArray();
        int last = terms.length;
        double[] df = Vectors.of(
                last + 1, t -> t == last ? fit.residualDf() : Vectors.count(assign.length, k -> assign[k] == terms[t]));
        // Rounding error must not decide how a sum such as 205.35 is printed.
        double[] squares = new Prose(fit.context())
                .signif(
                        14,
                        Vectors.of(
                                last + 1,
                                t -> t == last
                                        ? fit.pearsonChiSquared()
                                        : Vectors.sum(
                                                assign.length,
                                                k -> assign[k] == terms[t] ? effects[k] * effects[k] : 0)));
        double[] f = Vectors.of(last + 1, t -> t == last ? Na.DOUBLE : squares[t] / df[t] / (squares[last] / df[last]));
        String[] labels = fit.terms().labels();
        return new AnovaTable(Str.array(
                        last + 1, t -> t == last ? "Residuals" : terms[t] == 0 ? "(Intercept)" : labels[terms[t] - 1]))
                .add("Df", df)
                .add("Sum Sq", squares)
                .add("Mean Sq", t -> squares[t] / df[t])
                .add("F value", f)
                .add("Pr(>F)", t -> PValues.f(f[t], df[t], df[last]))
                .build();
    }
}
