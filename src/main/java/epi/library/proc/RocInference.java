package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.Named;
import epi.library.stats.PValues;
import epi.library.stats.RandomNumbers;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.prediction.Roc;
import epi.model.strata.Interval;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Intervals and tests for areas under ROC curves. */
final class RocInference {
    private RocInference() {}

    private static Roc whole(Curve curve, Value given) {
        if ((given.inherits("auc") ? given : curve.value().get("auc")).attr("partial.auc") instanceof Dbl)
            throw new EpiError("epi has no interval or test for a partial area");
        return curve.model();
    }

    @Builtin(
            name = {"ci.auc", "ci"},
            args =
                    "x, ..., conf.level = 0.95, method = c('delong', 'bootstrap'), boot.n = 2000, !boot.stratified = TRUE, !of = 'auc', !partial.auc = FALSE, ~progress",
            help = "A confidence interval for the area under a ROC curve.")
    static Value interval(Context context, Value x, Dots rest) {
        Named options = new Named(rest);
        Curve curve = Curve.of(context, x, options);
        Roc model = whole(curve, x);
        double level = options.number("conf.level", 0.95);
        String method = options.choice("method", "delong", "bootstrap");
        Interval normal = Interval.normal(model.area(), model.variance(), level);
        if (model.area() == 1)
            context.warn("ci.auc() of a ROC curve with AUC == 1 is always 1-1 and can be misleading.");
        double[] limits = method.equals("delong")
                ? new double[] {Math.max(0, normal.lower()), normal.estimate(), Math.min(1, normal.upper())}
                : bootstrap(context, curve, options.integer("boot.n", 2000), level);
        return Dbl.tabulate(3, i -> limits[i] * curve.scale())
                .withAttr("conf.level", Dbl.of(level))
                .withAttr("method", Str.of(method))
                .withAttr("boot.n", Dbl.of(options.number("boot.n", 2000)))
                .withAttr("boot.stratified", Lgl.TRUE)
                .withAttr("auc", curve.value().get("auc"))
                .withClass("ci.auc", "ci", "numeric");
    }

    private static double[] bootstrap(Context context, Curve curve, int replicates, double level) {
        RandomStream random = RandomNumbers.stream(context);
        UnaryOperator<double[]> resample =
                x -> Vectors.of(x.length, i -> curve.sign() * x[(int) random.index(x.length)]);
        Dbl areas = Dbl.tabulate(
                replicates,
                k -> new Roc(resample.apply(curve.numbers("controls")), resample.apply(curve.numbers("cases"))).area());
        return context.invoke("quantile", areas, Dbl.of((1 - level) / 2, 0.5, (1 + level) / 2))
                .asVector()
                .doubles();
    }

    @Builtin(name = "print.ci.auc", args = "x, digits = NULL, ~...", help = "Prints the interval of an area.")
    static Value print(Context context, Vector x, @Nullable Integer digits) {
        Named about = new Named(Dots.fromList(x.attributes().toList()));
        String unit = Equality.identical(x.attrOrNull("auc").attrOrNull("percent"), Lgl.TRUE) ? "%" : "";
        context.out(Digits.text(100 * about.number("conf.level", 0.95), 7, 0) + "% CI: "
                + RocCurves.brief(context, x.doubles()[0], digits) + unit + "-"
                + RocCurves.brief(context, x.doubles()[2], digits) + unit
                + (about.text("method", "").equals("delong")
                        ? " (DeLong)\n"
                        : " (" + about.integer("boot.n", 0) + " stratified bootstrap replicates)\n"));
        return context.invisible(x);
    }

    @Builtin(
            name = {"var.roc", "var.auc"},
            args = "roc, !method = c('delong', 'bootstrap'), ~...",
            help = "DeLong's variance of the area under a ROC curve.")
    static double variance(Context context, Value x) {
        Curve curve = Curve.of(context, x, Named.NONE);
        return whole(curve, x).variance() * curve.scale() * curve.scale();
    }

    @Builtin(
            name = "roc.test",
            args =
                    "roc1, roc2, predictor2, !method = c('delong', 'bootstrap'), alternative = c('two.sided', 'less', 'greater'), paired = NULL, conf.level = 0.95, !...",
            help = "DeLong's test that two ROC curves have the same area; or of a response and two predictors.")
    static Value test(
            Context context,
            Value one,
            Value other,
            @Nullable Value third,
            String alternative,
            @Nullable Boolean wantPaired,
            double level) {
        Curve first = Curve.of(context, one, new Named(Dots.of(other)));
        Curve second = third == null
                ? Curve.of(context, other, Named.NONE)
                : Curve.of(context, one, new Named(Dots.of(third)));
        boolean same = Stream.of("original.response", "levels")
                .allMatch(field -> Equality.identical(
                        first.value().get(field), second.value().get(field)));
        boolean paired = Objects.requireNonNullElse(wantPaired, same);
        if (paired && !same) throw new EpiError("The paired ROC test cannot be applied to unpaired curves.");
        if (same && !paired) context.warn("The ROC curves seem to be paired. Consider performing a paired roc.test.");
        Roc a = paired ? shared(first, second) : whole(first, one);
        Roc b = paired ? shared(second, first) : whole(second, other);
        double difference = a.area() - b.area();
        double variance = a.variance() + b.variance() - (paired ? 2 * a.covariance(b) : 0);
        double statistic = difference == 0 ? 0 : difference / Math.sqrt(variance);
        double df = paired
                ? Double.POSITIVE_INFINITY
                : variance
                        * variance
                        / (Math.pow(a.variance(), 2)
                                        / (first.value().get("response").length() - 1)
                                + Math.pow(b.variance(), 2)
                                        / (second.value().get("response").length() - 1));
        double p = alternative.equals("two.sided")
                ? PValues.twoSided(statistic, df)
                : PValues.student(df).upper(alternative.equals("less") ? -statistic : statistic);
        Interval interval = Interval.normal(difference, variance, level);
        String names = third == null
                ? context.label("roc1") + " and " + context.label("roc2")
                : context.label("roc2") + " and " + context.label("predictor2") + " by " + context.label("roc1") + " ("
                        + String.join(", ", first.value().vector("levels").strings()) + ")";
        return Lst.builder()
                .add("alternative", alternative)
                .add("data.names", names)
                .add(
                        "estimate",
                        Dbl.of(a.area() * first.scale(), b.area() * first.scale())
                                .withNames("AUC of roc1", "AUC of roc2"))
                .add("null.value", Dbl.of(0).withNames("difference in AUC"))
                .add("statistic", Dbl.of(statistic).withNames(paired ? "Z" : "D"))
                .addIfPresent("parameter", paired ? null : Dbl.of(df).withNames("df"))
                .add("method", "DeLong's test for two " + (paired ? "correlated " : "") + "ROC curves")
                .addIfPresent(
                        "conf.int",
                        paired
                                ? Dbl.of(interval.lower(), interval.upper()).withAttr("conf.level", Dbl.of(level))
                                : null)
                .add("p.value", p)
                .add("roc1", first.value())
                .add("roc2", second.value())
                .add("data.name", names)
                .build("htest");
    }

    /** One curve on the people who have both markers. */
    private static Roc shared(Curve curve, Curve other) {
        whole(curve, Null.VALUE);
        String[] response = curve.value().vector("original.response").strings();
        double[] marker = curve.numbers("original.predictor");
        double[] second = other.numbers("original.predictor");
        IntFunction<double[]> group = k -> IntStream.range(0, marker.length)
                .filter(i -> curve.value().vector("levels").strings()[k].equals(response[i])
                        && !Double.isNaN(marker[i] + second[i]))
                .mapToDouble(i -> curve.sign() * marker[i])
                .toArray();
        return new Roc(group.apply(0), group.apply(1));
    }
}
