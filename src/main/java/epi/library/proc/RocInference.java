package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.prediction.Roc;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Intervals and tests for areas under ROC curves. */
final class RocInference {
    private static final String METHOD =
            "method = c('delong', 'bootstrap'), boot.n = 2000, boot.stratified = TRUE, ~progress, ~parallel";

    private RocInference() {}

    /** A curve, and the options that say which part of the area under it is meant. */
    private record Area(Curve curve, Named part) {
        static Area of(Context context, Value given, Named options) {
            Curve curve = Curve.of(context, given, options);
            Value area = given.inherits("auc") ? given : curve.value().get("auc");
            return new Area(
                    curve,
                    options.has("partial.auc") || !options.flag("reuse.auc", true)
                            ? options
                            : Named.of(area.attributes().toList()));
        }

        boolean isPartial() {
            return part.numbers("partial.auc").length > 1;
        }

        double under(Curve other) {
            return RocCurves.area(other, part).doubles()[0];
        }

        /** On the people who also have the other marker. */
        Area sharedWith(Context context, Area other) {
            double[] second = other.curve.numbers("original.predictor");
            int[] rows = Positions.where(second.length, i -> !Double.isNaN(second[i]));
            Lst fields = curve.value();
            Dots again = Named.of(fields)
                    .only("levels", "direction", "percent")
                    .after(
                            Frames.rowsOf(fields.vector("original.response"), rows),
                            Frames.rowsOf(fields.vector("original.predictor"), rows));
            return new Area(
                    new Curve(context.muffling("warning", "muffleWarning", () -> context.invoke("roc", again))
                            .asList()),
                    part);
        }
    }

    /** DeLong's method is for whole areas only; as in pROC, it is not the default for curves of different directions. */
    private static boolean resamples(Named options, Area... areas) {
        boolean partial = Items.any(areas, Area::isPartial);
        if (partial
                && options.texts("method").length == 1
                && options.choice("method", "delong", "bootstrap").equals("delong")) {
            throw new EpiError("DeLong method is not supported for partial AUC\nUse method = \"bootstrap\"");
        }
        boolean opposed = areas[0].curve.sign() != areas[areas.length - 1].curve.sign();
        return partial
                || (opposed && options.texts("method").length != 1)
                || options.choice("method", "delong", "bootstrap").equals("bootstrap");
    }

    @Builtin(
            name = "ci",
            args = "x, ..., of = c('auc', 'thresholds', 'sp', 'se')",
            help = "A confidence interval for the area under a ROC curve, or for points on it.")
    static Value anyInterval(Context context, @Nullable Value x, Dots rest, String of) {
        return context.invoke("ci." + of, x == null ? rest : Dots.of(x).and(rest));
    }

    @Builtin(
            name = "ci.auc",
            args = "x, ..., conf.level = 0.95, " + METHOD,
            help = "A confidence interval for the area under a ROC curve.")
    static Value interval(Context context, Named options) {
        Area area = Area.of(context, Curve.subject(options), options);
        Curve curve = area.curve;
        Roc model = curve.model();
        if (model.area() == 1) {
            context.warn("ci.auc() of a ROC curve with AUC == 1 is always 1-1 and can be misleading.");
        }
        boolean resampled = resamples(options, area);
        CurveResampling resampling = new CurveResampling(context, options);
        Interval normal = Interval.normal(model.area(), model.variance(), options.number("conf.level", 0.95))
                .map(value -> curve.scale() * Math.min(1, Math.max(0, value)));
        Vector limits = resampled
                ? resampling.limits(resampling
                        .run(curve, drawn -> new double[] {area.under(drawn)})
                        .data())
                : Dbl.of(normal.lower(), normal.estimate(), normal.upper());
        return resampling
                .described(limits.bare())
                .withAttr("method", Str.of(resampled ? "bootstrap" : "delong"))
                .withAttr("auc", RocCurves.area(curve, area.part))
                .withClass("ci.auc", "ci", "numeric");
    }

    @Builtin(name = "print.ci.auc", args = "x, digits = NULL, ~...", help = "Prints the interval of an area.")
    static void print(Context context, Vector x, @Nullable Integer digits) {
        Named about = Named.of(x.attributes().toList());
        String unit = x.attrOrNull("auc").attrOrNull("percent").isTrue() ? "%" : "";
        context.out(Digits.text(100 * about.number("conf.level", 0.95), 7, 0) + "% CI: "
                + RocCurves.brief(context, x.doubles()[0], digits) + unit + "-"
                + RocCurves.brief(context, x.doubles()[2], digits) + unit
                + " (" + (about.text("method", "").equals("delong") ? "DeLong" : CurveResampling.description(about))
                + ")\n");
    }

    @Builtin(
            name = {"var.roc", "var.auc"},
            args = "roc, " + METHOD + ", !...",
            help = "The variance of the area under a ROC curve.")
    static double variance(Context context, Value x, Named options) {
        Area area = Area.of(context, x, Named.NONE);
        return resamples(options, area)
                ? spread(context, new CurveResampling(context, options).run(area.curve, drawn ->
                                        new double[] {area.under(drawn)}))
                        .get(0, 0)
                : area.curve.model().variance() * Math.pow(area.curve.scale(), 2);
    }

    private static Matrix spread(Context context, Matrix draws) {
        return LabelledMatrices.of(context.invoke("cov", LabelledMatrices.value(draws)));
    }

    /** The covariance matrix of two areas. */
    private static Matrix covariance(Context context, Area first, Area second, boolean paired, Named options) {
        if (first.curve.scale() != second.curve.scale()) {
            throw new EpiError("one curve is in percent and the other is not");
        }
        if (!Arrays.equals(first.part.numbers("partial.auc"), second.part.numbers("partial.auc"))) {
            throw new EpiError("the two areas are over different ranges");
        }
        if (resamples(options, first, second)) {
            return spread(
                    context,
                    new CurveResampling(context, options)
                            .run(
                                    paired
                                            ? List.of(List.of(first.curve, second.curve))
                                            : List.of(List.of(first.curve), List.of(second.curve)),
                                    drawn -> new double[] {first.under(drawn.get(0)), second.under(drawn.get(1))}));
        }
        if (first.curve.sign() != second.curve.sign())
            context.warn("DeLong's test should not be applied to ROC curves with a different direction.");
        Roc a = first.curve.model();
        Roc b = second.curve.model();
        double shared = paired ? a.covariance(b) : 0;
        return new Matrix(2, 2, new double[] {a.variance(), shared, shared, b.variance()})
                .scale(Math.pow(first.curve.scale(), 2));
    }

    @Builtin(name = "are.paired", args = "roc1, roc2, !...", help = "Whether two ROC curves have the same responses.")
    static boolean arePaired(Context context, Value one, Value other) {
        Lst first = Curve.of(context, one, Named.NONE).value();
        Lst second = Curve.of(context, other, Named.NONE).value();
        return Stream.of("original.response", "levels")
                .allMatch(field -> Equality.identical(
                        first.vector(field).withNames((String[]) null),
                        second.vector(field).withNames((String[]) null)));
    }

    @Builtin(
            name = {"cov.roc", "cov.auc"},
            args = "roc1, roc2, " + METHOD + ", !...",
            help = "The covariance of the areas under two ROC curves.")
    static double areaCovariance(Context context, Value one, Value other, Named rest) {
        if (!arePaired(context, one, other)) return 0;
        Area first = Area.of(context, one, Named.NONE);
        Area second = Area.of(context, other, Named.NONE);
        return covariance(context, first.sharedWith(context, second), second.sharedWith(context, first), true, rest)
                .get(0, 1);
    }

    @Builtin(
            name = "roc.test",
            args =
                    "roc1, roc2, predictor2, " + METHOD
                            + ", alternative = c('two.sided', 'less', 'greater'), paired = NULL, conf.level = 0.95, response, predictor1, data, levels, direction, percent, quiet, partial.auc, partial.auc.focus, partial.auc.correct, !...",
            help = "Tests that two ROC curves have the same area; or those of a response and two predictors.")
    static Value test(
            Context context, @Nullable Value roc1, @Nullable Value roc2, @Nullable Value third, Named options) {
        Value one = roc1 != null ? roc1 : options.required("response");
        Value other = roc2 != null ? roc2 : options.get("predictor1");
        Dots building = options.only("levels", "direction", "percent", "quiet").dots();
        if (one instanceof Call formula) {
            Lst curves = context.invoke(
                            "roc",
                            Dots.of(formula)
                                    .and("data", other != null ? other : options.get("data"))
                                    .and(building))
                    .asList();
            if (curves.inherits("roc") || curves.length() != 2) {
                throw new EpiError("the formula must have exactly two predictors");
            }
            String where = other != null
                    ? " in " + context.label("roc2")
                    : options.has("data") ? " in " + context.label("data") : "";
            return compare(
                    context,
                    curves.get(0),
                    curves.get(1),
                    options,
                    curves.name(0) + " and " + curves.name(1) + where
                            + by(Deparser.label(formula.arg(0)), curves.get(0)));
        }
        if (other == null) throw new EpiError("argument \"roc2\" is missing, with no default");
        if (third == null && (other.isFrame() || other.isMatrix()))
            throw new EpiError("give the two predictors as separate arguments, or in a formula");
        if (third == null) {
            return compare(context, one, other, options, context.label("roc1") + " and " + context.label("roc2"));
        }
        Value first = context.invoke("roc", Dots.of(one, other).and(building));
        return compare(
                context,
                first,
                context.invoke("roc", Dots.of(one, third).and(building)),
                options,
                context.label(roc2 != null ? "roc2" : "predictor1") + " and " + context.label("predictor2")
                        + by(context.label(roc1 != null ? "roc1" : "response"), first));
    }

    private static String by(String response, Value curve) {
        return " by " + response + " (" + String.join(", ", curve.asList().texts("levels")) + ")";
    }

    private static Value compare(Context context, Value one, Value other, Named options, String names) {
        boolean same = arePaired(context, one, other);
        boolean paired = options.flag("paired", same);
        if (paired && !same) throw new EpiError("The paired ROC test cannot be applied to unpaired curves.");
        if (same && !paired) context.warn("The ROC curves seem to be paired. Consider performing a paired roc.test.");
        Area first = Area.of(context, one, options);
        Area second = Area.of(context, other, options);
        if (paired && !options.has("paired") && isFromFormula(first.curve) != isFromFormula(second.curve)) {
            context.note(
                    "the curves are of the same people, so the test is paired; R misses that when only one comes from a formula.");
        }
        Area a = paired ? first.sharedWith(context, second) : first;
        Area b = paired ? second.sharedWith(context, first) : second;
        boolean resampled = resamples(options, a, b);
        Matrix covariance = covariance(context, a, b, paired, options);
        double difference = a.under(a.curve) - b.under(b.curve);
        double variance = covariance.get(0, 0) + covariance.get(1, 1) - 2 * covariance.get(0, 1);
        double statistic = difference == 0 ? 0 : difference / Math.sqrt(variance);
        double df = paired || resampled
                ? Double.POSITIVE_INFINITY
                : variance
                        * variance
                        / Vectors.sum(
                                2,
                                k -> Math.pow(covariance.get(k, k), 2)
                                        / ((k == 0 ? a : b)
                                                        .curve
                                                        .value()
                                                        .get("response")
                                                        .length()
                                                - 1));
        String alternative = options.choice("alternative", "two.sided", "less", "greater");
        double p = new Wald(statistic, 1, df).p(Htest.alternative(alternative));
        double level = options.number("conf.level", 0.95);
        Interval interval = Interval.normal(difference, variance, level).times(1 / a.curve.scale());
        String kind = !a.isPartial() ? "AUC" : a.part.flag("partial.auc.correct", false) ? "Corrected pAUC" : "pAUC";
        String range = a.isPartial()
                ? " ("
                        + String.join(
                                "-",
                                context.strings(RocCurves.area(a.curve, a.part).attrOrNull("partial.auc"))) + " "
                        + a.part.choice("partial.auc.focus", "specificity", "sensitivity") + ")"
                : "";
        Value parameter;
        if (resampled) {
            parameter = Dbl.of(options.integer("boot.n", 2000), options.flag("boot.stratified", true) ? 1 : 0)
                    .withNames("boot.n", "boot.stratified");
        } else if (paired) {
            parameter = null;
        } else {
            parameter = Dbl.of(df).withNames("df");
        }
        return Lst.builder()
                .add("alternative", alternative)
                .add("data.names", names)
                .add(
                        "estimate",
                        Dbl.of(a.under(a.curve), b.under(b.curve))
                                .withNames(kind + range + " of roc1", kind + range + " of roc2"))
                .add("null.value", Dbl.of(0).withNames("difference in AUC"))
                .add("statistic", Dbl.of(statistic).withNames(paired && !resampled ? "Z" : "D"))
                .addIfPresent("parameter", parameter)
                .add(
                        "method",
                        (resampled ? "Bootstrap" : "DeLong's") + " test for two " + (paired ? "correlated " : "")
                                + "ROC curves")
                .addIfPresent(
                        "conf.int",
                        paired && !resampled
                                ? Dbl.of(interval.lower(), interval.upper()).withAttr("conf.level", Dbl.of(level))
                                : null)
                .add("p.value", p)
                .add("roc1", first.curve.value())
                .add("roc2", second.curve.value())
                .add("data.name", names)
                .build("htest");
    }

    private static boolean isFromFormula(Curve curve) {
        return curve.value().get("call") instanceof Call call
                && call.functionName().endsWith("formula");
    }
}
