package epi.library.stats;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Manova;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Analysis of variance of several responses at once. */
final class MultivariateTests {
    private static final String TESTS = "test = c('Pillai', 'Wilks', 'Hotelling-Lawley', 'Roy')";

    private MultivariateTests() {}

    @Builtin(
            name = "manova",
            args = "...",
            help = "Fits a linear model to several responses, for tests of them all together.")
    static Value fit(Context context, Dots arguments) {
        Value fit = context.invoke("aov", arguments);
        if (!fit.inherits("mlm")) throw new EpiError("need multiple responses");
        return fit.asList().with("call", context.call()).withClass("manova", "maov", "aov", "mlm", "lm");
    }

    private static Lst table(Context context, Lst fit, String test, boolean intercept) {
        List<LinearFit> each = Arrays.stream(LmFunctions.byResponse(fit).data())
                .map(one -> new LinearFit(context, one.asList()))
                .toList();
        LinearFit first = each.get(0);
        Matrix effects = Matrix.ofColumns(
                first.rank(), each.stream().map(one -> one.solution().effects()).toList());
        Matrix residuals = Matrix.ofColumns(
                first.rows(), each.stream().map(one -> one.residuals("pearson")).toList());
        int[] assign = Positions.pick(fit.vector("assign").ints(), first.kept());
        int[] terms = Arrays.stream(assign)
                .distinct()
                .filter(term -> intercept || term > 0)
                .toArray();
        List<Matrix> parts = Arrays.stream(terms)
                .mapToObj(term -> effects.selectRows(Vectors.which(assign.length, k -> assign[k] == term)))
                .toList();
        List<Manova.Test> tests = parts.stream()
                .map(part -> Manova.valueOf(test.toUpperCase(Locale.ROOT).replace('-', '_'))
                        .test(part.cross(part), residuals.cross(residuals), part.rows(), first.residualDf()))
                .toList();
        java.util.function.Function<ToDoubleFunction<Manova.Test>, IntToDoubleFunction> column =
                field -> t -> t == terms.length ? Na.DOUBLE : field.applyAsDouble(tests.get(t));
        Str labels = Str.of(Stream.concat(
                        Arrays.stream(terms)
                                .mapToObj(term -> term == 0
                                        ? "(Intercept)"
                                        : first.terms().labels()[term - 1]),
                        Stream.of("Residuals"))
                .toList());
        return new AnovaTable(labels.data())
                .add(
                        "Df",
                        t -> t == terms.length
                                ? first.residualDf()
                                : parts.get(t).rows())
                .add(test, column.apply(Manova.Test::statistic))
                .add("approx F", column.apply(Manova.Test::f))
                .add("num Df", column.apply(Manova.Test::numeratorDf))
                .add("den Df", column.apply(Manova.Test::denominatorDf))
                .add("Pr(>F)", column.apply(one -> PValues.f(one.f(), one.numeratorDf(), one.denominatorDf())))
                .build();
    }

    @Builtin(
            name = "anova.mlm",
            args = "object, !..., " + TESTS,
            help = "Tests each term in turn on all the responses of a linear model.")
    static Value anova(Context context, Lst object, String test) {
        return table(context, object, test, true).withAttr("heading", Str.of("Analysis of Variance Table\n"));
    }

    @Builtin(
            name = "summary.manova",
            args = "object, " + TESTS + ", intercept = FALSE, ~tol, ~...",
            help = "The tests of a multivariate analysis of variance.")
    static Value summary(Context context, Lst object, String test, boolean intercept) {
        Lst table = table(context, object, test, intercept);
        return Lst.builder()
                .add("row.names", Frames.rowLabels(table))
                .add("stats", context.invoke("as.matrix", table))
                .build("summary.manova");
    }

    @Builtin(
            name = "print.summary.manova",
            args = "x, digits = getOption('digits'), ~...",
            help = "Prints the tests of a multivariate analysis of variance.")
    static Value print(Context context, Lst x, int digits) {
        AnovaTable.print(context, x.vector("stats"), Math.max(3, digits - 2), null, Dots.NONE);
        return context.invisible(x);
    }
}
