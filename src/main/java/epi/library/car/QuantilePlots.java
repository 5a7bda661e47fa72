package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.describe.Quantiles;
import epi.model.design.Design;
import epi.model.design.MEstimator;
import epi.model.design.Projections;
import epi.model.inference.Wald;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Quantile-comparison plots with pointwise envelopes. */
final class QuantilePlots {
    private QuantilePlots() {}

    /** The intercept and the slope, by Huber's weights. */
    static double[] robustLine(double[] x, double[] y) {
        UnaryOperator<double[]> weigh =
                u -> Vectors.map(u, value -> Math.min(1, MEstimator.HUBER_BEND / Math.abs(value)));
        return new MEstimator(Design.of(Matrix.of(x.length, 2, (i, j) -> j == 0 ? 1 : x[i])), y, weigh)
                .fit(1e-4, 20)
                .last()
                .solution()
                .coefficients();
    }

    @Builtin(
            name = "qqPlot",
            args =
                    "x, distribution = NULL, !groups, data, envelope = TRUE, line = NULL, simulate = TRUE, reps = 100, ...",
            help =
                    "Plots a sample, or the studentised residuals of a linear model, against the quantiles of a distribution; returns the most extreme points.")
    static Value plot(
            Context context,
            Value given,
            @Nullable String distribution,
            @Nullable Value data,
            Value envelope,
            Value lineGiven,
            boolean simulate,
            int count,
            Dots dots) {
        LinearFit fit = given instanceof Lst model ? LinearFit.of(context, model) : null;
        if (fit != null && fit.isGlm()) throw new EpiError("QQ plot for studentized residuals not available for glm");
        Vector sample = fit == null ? variable(context, given, data) : residualsInPlace(fit);
        double[] all = LabelledMatrices.of(sample).data();
        int[] order = Vectors.filter(Ordering.order(Dbl.of(all)), i -> !Double.isNaN(all[i]));
        String law = Objects.requireNonNullElse(distribution, fit == null ? "norm" : "t");
        String[] shape = {
            "df",
            "df1",
            "df2",
            "ncp",
            "shape",
            "shape1",
            "shape2",
            "rate",
            "scale",
            "mean",
            "sd",
            "meanlog",
            "sdlog",
            "min",
            "max",
            "location"
        };
        Dots parameters = fit != null && law.equals("t")
                ? Dots.of(Dbl.of(fit.residualDf() - 1))
                : new Named(dots).only(shape).dots();
        BiFunction<String, double[], double[]> apply =
                (prefix, at) -> context.invoke(prefix + law, Dots.of(Dbl.of(at)).and(parameters))
                        .doubles();
        double[] shares = context.invoke("ppoints", Int.of(order.length)).doubles();
        Scatter plot = new Scatter(
                context,
                apply.apply("q", shares),
                Vectors.select(all, order),
                Positions.pick(LabelledMatrices.names(sample), order));
        Named options = new Named(dots).without(shape);
        plot.draw(
                law + " quantiles",
                fit == null ? context.label("x") : "Studentized Residuals(" + context.label("x") + ")",
                options);
        String kind = lineGiven.isNull() && fit != null
                ? "robust"
                : Context.choose("line", lineGiven, "quartiles", "robust", "none");
        double[] line = kind.equals("robust")
                ? robustLine(plot.x(), plot.y())
                : throughQuartiles(plot.y(), apply.apply("q", new double[] {0.25, 0.75}));
        if (!kind.equals("none")) plot.line(line[0], line[1], false);
        double level = level(envelope);
        if (level > 0 && fit != null && simulate) {
            Matrix drawn = simulated(fit, order.length, count);
            for (int side : new int[] {-1, 1})
                plot.curve(
                        plot.x(),
                        Vectors.of(
                                order.length,
                                i -> Quantiles.ofSorted(Vectors.sorted(drawn.row(i)), (1 + side * level) / 2, 7)),
                        true);
        } else if (level > 0) {
            double[] density = apply.apply("d", plot.x());
            double reach = Wald.critical(level);
            for (int side : new int[] {-1, 1})
                plot.curve(
                        plot.x(),
                        Vectors.of(
                                order.length,
                                i -> line[0]
                                        + line[1]
                                                * (plot.x()[i]
                                                        + side
                                                                * reach
                                                                * Math.sqrt(shares[i] * (1 - shares[i]) / order.length)
                                                                / density[i])),
                        true);
        }
        double centre = fit == null ? Vectors.sum(plot.y()) / order.length : 0;
        int[] extreme =
                Positions.pick(order, plot.identify(options, Vectors.of(order.length, i -> plot.y()[i] - centre)));
        if (extreme.length == 0) return context.invisible(Null.VALUE);
        if (fit != null) Arrays.sort(extreme);
        String[] names = Positions.pick(LabelledMatrices.names(sample), extreme);
        return Int.fromPositions(extreme)
                .withNames(Arrays.equals(names, Int.fromPositions(extreme).strings()) ? null : names);
    }

    private static Vector variable(Context context, Value given, @Nullable Value data) {
        if (!(given instanceof Call)) return given.asVector();
        ModelFrame frame = Models.frame(context, given, data, null, null).build();
        if (frame.value().length() != 1)
            throw new EpiError("qqPlot() in epi takes a formula of one variable, as in ~ x");
        return frame.variable(0).withNames(frame.rowLabels().data());
    }

    /** With NA for the rows that were left out, so that positions are those of the data. */
    private static Vector residualsInPlace(LinearFit fit) {
        Lst model = fit.value();
        return fit.context()
                .invoke(
                        "rstudent",
                        model.has("na.action")
                                ? model.with("na.action", model.get("na.action").withClass("exclude"))
                                : model)
                .asVector();
    }

    private static double level(Value envelope) {
        if (envelope instanceof Lst settings) return Named.of(settings).number("level", 0.95);
        return envelope.doubles()[0] * (envelope instanceof Lgl ? 0.95 : 1);
    }

    private static double[] throughQuartiles(double[] sorted, double[] expected) {
        double lower = Quantiles.ofSorted(sorted, 0.25, 7);
        double slope = (Quantiles.ofSorted(sorted, 0.75, 7) - lower) / (expected[1] - expected[0]);
        return new double[] {lower - slope * expected[0], slope};
    }

    /** A column of ordered studentised residuals for each of many normal responses (Atkinson 1985). */
    private static Matrix simulated(LinearFit fit, int shown, int count) {
        Matrix x = fit.matrix().design().toMatrix();
        double[] weights = fit.weights();
        UnaryOperator<double[]> residualsOf =
                Projections.residualsOn(x.sameShape((i, j) -> Math.sqrt(weights[i]) * x.get(i, j)));
        double[] leverage = fit.influence().leverage();
        RandomStream stream = RandomState.stream(fit.context());
        Matrix drawn = Matrix.zeros(shown, count);
        for (int r = 0; r < count; r++) {
            double[] left = residualsOf.apply(Vectors.of(x.rows(), i -> stream.normal()));
            double squares = Vectors.dot(left, left);
            double[] studentised = IntStream.range(0, left.length)
                    .filter(i -> weights[i] > 0)
                    .mapToDouble(i -> left[i]
                            / Math.sqrt((squares * (1 - leverage[i]) - left[i] * left[i]) / (fit.residualDf() - 1)))
                    .sorted()
                    .toArray();
            drawn.setColumn(r, Arrays.copyOf(studentised, shown));
        }
        return drawn;
    }
}
