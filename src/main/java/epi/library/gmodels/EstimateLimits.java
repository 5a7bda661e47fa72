package epi.library.gmodels;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Na;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An estimate with its interval and standard error. */
final class EstimateLimits {
    private static final String[] COLUMNS = {"Estimate", "CI lower", "CI upper", "Std. Error", "p-value"};

    private EstimateLimits() {}

    @Builtin(
            name = "ci",
            args = "x, confidence = 0.95, alpha, na.rm = FALSE, ~...",
            help =
                    "The mean of a vector, or the coefficients of a linear or generalised linear model, with t intervals.")
    static Value limits(Context context, Vector x, double confidence, @Nullable Double alpha, boolean dropMissing) {
        double level = alpha != null ? 1 - alpha : confidence;
        Htest.checkLevel(level);
        if (x.inherits("lm")) {
            Vector table = context.invoke("coef", context.invoke("summary", x)).asVector();
            Matrix m = LabelledMatrices.of(table);
            double critical = Wald.critical(level, x.asList().number("df.residual"));
            return LabelledMatrices.table(
                    table.dimnames(0),
                    COLUMNS,
                    m.column(0),
                    Vectors.along(m.column(0), m.column(1), -critical),
                    Vectors.along(m.column(0), m.column(1), critical),
                    m.column(1),
                    m.column(3));
        }
        double[] values = dropMissing ? Vectors.present(Samples.numbers(x, "x")) : Samples.numbers(x, "x");
        context.warn("No class or unkown class.  Using default calcuation.");
        Wald mean =
                new Wald(Vectors.mean(values), Math.sqrt(Vectors.variance(values) / values.length), values.length - 1);
        return Dbl.named(
                Vectors.missingAs(
                        new double[] {
                            mean.estimate(),
                            mean.interval(level).lower(),
                            mean.interval(level).upper(),
                            mean.error()
                        },
                        Na.DOUBLE),
                Arrays.copyOf(COLUMNS, 4));
    }

    @Builtin(
            name = "ci.binom",
            args = "x, confidence = 0.95, alpha, ~...",
            help = "The proportion of ones, with its exact interval.")
    static Value proportion(double[] x, double confidence, @Nullable Double alpha) {
        if (x.length == 0 || Vectors.any(x, v -> v != 0 && v != 1))
            throw new EpiError("Binomial values must be either 0 or 1.");
        Interval p = Interval.binomial(Vectors.sum(x), x.length, alpha != null ? 1 - alpha : confidence);
        return Dbl.of(p.estimate(), p.lower(), p.upper(), Math.sqrt(p.estimate() * (1 - p.estimate()) / x.length))
                .asMatrix(1, 4, null, Arrays.copyOf(COLUMNS, 4));
    }
}
