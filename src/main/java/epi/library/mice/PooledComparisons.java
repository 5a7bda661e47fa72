package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Start;
import epi.model.missing.PooledTest;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Tests between nested models, over imputed data sets. */
final class PooledComparisons {
    private PooledComparisons() {}

    /** The fits of two models, and the coefficients of the larger that the smaller lacks. Without a smaller, all but the intercept. */
    private record Nested(List<Fitted> larger, @Nullable List<Fitted> smaller, int[] tested) {
        static Nested of(Context context, Value one, @Nullable Value other) {
            List<Fitted> larger = fits(context, one);
            List<Fitted> smaller = other == null ? null : fits(context, other);
            List<String> names = List.of(larger.get(0).names());
            List<String> shared = smaller == null
                    ? List.of("(Intercept)")
                    : List.of(smaller.get(0).names());
            int[] tested = Vectors.which(names.size(), j -> !shared.contains(names.get(j)));
            if (tested.length == 0
                    || (smaller != null && (!names.containsAll(shared) || smaller.size() != larger.size()))
                    || Items.any(larger, fit -> !List.of(fit.names()).equals(names)))
                throw new EpiError("the coefficients of 'fit0' must be some of those of 'fit1', in every imputation");
            if (larger.size() < 2) throw new EpiError("pooling needs the results of at least two imputations");
            return new Nested(larger, smaller, tested);
        }

        private static List<Fitted> fits(Context context, Value repeated) {
            return Items.map(Pooling.analyses(repeated).data(), fit -> Fitted.of(context, fit));
        }

        List<Fitted> reduced() {
            if (smaller == null) throw new EpiError("a likelihood ratio test in epi needs the smaller model, 'fit0'");
            return smaller;
        }

        double[] ratios() {
            return Vectors.of(
                    larger.size(),
                    k -> 2
                            * (larger.get(k).likelihood().value()
                                    - reduced().get(k).likelihood().value()));
        }

        Lst result(Context context, String method, PooledTest test, double df) {
            List<Fitted> shown = smaller == null ? List.of(larger.get(0)) : List.of(larger.get(0), smaller.get(0));
            return Lst.builder()
                    .add("call", context.matchedCall())
                    .add(
                            "result",
                            Dbl.of(
                                            test.f(),
                                            test.parameters(),
                                            test.df(),
                                            PValues.f(test.f(), test.parameters(), test.df()),
                                            test.increase())
                                    .asMatrix(1, 5, null, new String[] {"F.value", "df1", "df2", "P(>F)", "RIV"}))
                    .add(
                            "formulas",
                            Lst.tabulate(
                                    shown.size(),
                                    k -> context.attempt(() -> shown.get(k).ask("formula"))))
                    .add("m", larger.size())
                    .add("method", method)
                    .add("dfcom", df)
                    .build("mice.anova");
        }
    }

    @Builtin(
            name = "D1",
            args = "fit1, fit0 = NULL, dfcom = NULL, !df.com = NULL",
            help = "The pooled Wald test of the coefficients that a smaller model lacks.")
    static Lst wald(Context context, Value larger, @Nullable Value smaller, @Nullable Double given) {
        Nested models = Nested.of(context, larger, smaller);
        List<Estimates> tested = Items.map(models.larger, fit -> fit.estimates().select(models.tested));
        Matrix within = tested.stream()
                .map(Estimates::covariance)
                .reduce(Matrix::plus)
                .orElseThrow()
                .scale(1.0 / tested.size());
        double df = Pooling.completeDf(context, Pooling.analyses(larger).get(0), given);
        if (models.tested.length * (tested.size() - 1) < 4 && Double.isFinite(df)) {
            context.note(
                    "with so few imputations Reiter's degrees of freedom are undefined, so these are Barnard and Rubin's; R's can be negative.");
        }
        return models.result(
                context,
                "D1",
                PooledTest.of(
                        Matrix.of(
                                tested.size(),
                                models.tested.length,
                                (k, j) -> tested.get(k).values()[j]),
                        within,
                        df),
                df);
    }

    @Builtin(
            name = "D2",
            args = "fit1, fit0 = NULL, use = c('wald', 'likelihood')",
            help = "A test between nested models that pools only their chi-squared statistics.")
    static Lst ofStatistics(Context context, Value larger, @Nullable Value smaller, String use) {
        Nested models = Nested.of(context, larger, smaller);
        double[] statistics = use.equals("wald")
                ? Vectors.of(
                        models.larger.size(),
                        k -> models.larger
                                .get(k)
                                .estimates()
                                .select(models.tested)
                                .wald())
                : models.ratios();
        return models.result(context, "D2", PooledTest.ofStatistics(statistics, models.tested.length), Na.DOUBLE)
                .with("use", use);
    }

    @Builtin(
            name = "D3",
            args = "fit1, fit0 = NULL, dfcom = NULL, !df.com = NULL",
            help = "Meng and Rubin's pooled likelihood ratio test between nested lm or glm fits.")
    static Lst ofRatios(Context context, Value larger, @Nullable Value smaller, @Nullable Double given) {
        Nested models = Nested.of(context, larger, smaller);
        double[] pooled =
                Vectors.along(misfitAtMean(context, models.reduced()), misfitAtMean(context, models.larger), -1);
        return models.result(
                context,
                "D3",
                PooledTest.ofRatios(models.ratios(), pooled, models.tested.length),
                Pooling.completeDf(context, Pooling.analyses(larger).get(0), given));
    }

    /** Minus twice the log-likelihood of each data set at the mean of the coefficients, but for constants. R's figures show that it fits the intercept afresh. */
    private static double[] misfitAtMean(Context context, List<Fitted> fits) {
        double[] mean = Vectors.of(
                fits.get(0).names().length,
                j -> Vectors.sum(fits.size(), k -> fits.get(k).coefficients().doubles()[j]) / fits.size());
        if (Vectors.anyNaN(mean)) throw new EpiError("D3() needs models without aliased coefficients");
        return Items.doubles(fits, one -> {
            LinearFit fit = LinearFit.of(context, one.value());
            Glm model = fit.model(fit.matrix().design());
            int n = model.x().rows();
            Glm level = model.withOffset(model.predictor(mean)).withDesign(Design.of(Matrix.filled(n, 1, 1)));
            GlmFit found = level.fit(new Start(null, new double[1], null));
            return model.family().errors().aic(model.response(), found.mu(), found.deviance());
        });
    }

    @Builtin(
            name = "anova.mira",
            args = "object, ..., method = c('D1', 'D2', 'D3'), use = c('wald', 'likelihood')",
            help = "The pooled test between two nested models.")
    static Value anova(Context context, Value object, Dots others, String method, String use) {
        if (others.size() != 1) throw new EpiError("anova() of imputed fits in epi compares two models");
        ToIntFunction<Value> size =
                fits -> Fitted.of(context, Pooling.analyses(fits).get(0)).names().length;
        boolean ordered = size.applyAsInt(object) > size.applyAsInt(others.get(0));
        Value larger = ordered ? object : others.get(0);
        Value smaller = ordered ? others.get(0) : object;
        Lst test =
                switch (method) {
                    case "D1" -> wald(context, larger, smaller, null);
                    case "D2" -> ofStatistics(context, larger, smaller, use);
                    default -> ofRatios(context, larger, smaller, null);
                };
        return test.with("test", ordered ? "1 ~~ 2" : "2 ~~ 1");
    }

    @Builtin(name = "summary.mice.anova", args = "object, ~...", help = "A pooled test with its models.")
    static Value summary(Lst object) {
        return object.withClass("mice.anova.summary", "mice.anova");
    }

    @Builtin(name = "print.mice.anova", args = "x, ~...", help = "Prints a pooled test.")
    static void print(Context context, Lst x) {
        boolean whole = x.inherits("mice.anova.summary");
        if (whole) {
            Lst formulas = x.get("formulas").asList();
            context.out("\nModels:\n");
            printRows(
                    context,
                    Lst.builder()
                            .add("model", Int.range(1, formulas.length()))
                            .add("formula", Str.array(formulas.length(), k -> Deparser.line(formulas.get(k)))));
            context.out("\nComparisons:\n");
        }
        double[] result = x.numbers("result");
        printRows(
                context,
                Lst.builder()
                        .add("test", x.has("test") ? x.text("test") : "1 ~~ 2")
                        .add("statistic", result[0])
                        .add("df1", result[1])
                        .add("df2", result[2])
                        .add("dfcom", x.get("dfcom"))
                        .add("p.value", result[3])
                        .add("riv", result[4]));
        if (whole)
            context.out("\nNumber of imputations:  " + x.text("m") + "   Method " + x.text("method")
                    + (x.has("use") ? " (" + x.text("use") + ")" : "") + "\n");
    }

    private static void printRows(Context context, Lst.Builder columns) {
        context.print(Frames.of(columns.build()), Dots.NONE.and("row.names", false));
    }
}
