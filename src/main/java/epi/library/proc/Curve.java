package epi.library.proc;

import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.prediction.Roc;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Value;
import java.util.stream.Stream;

/** A {@code roc} object, read back from its fields. */
record Curve(Lst value) {
    Curve {
        if (!value.inherits("roc")) throw new EpiError("a ROC curve from roc() is needed, not " + value.describe());
    }

    /** The curve itself, that behind an area, or the one that a response and a predictor give. */
    static Curve of(Context context, Value first, Named rest) {
        if (first.inherits("roc")) return new Curve(first.asList());
        if (first.inherits("smooth.roc"))
            throw new EpiError(
                    "for a smoothed curve, epi gives only the plot and the whole area\nUse the curve as it was before smoothing");
        if (first.attr("roc") instanceof Lst curve) return new Curve(curve);
        return new Curve(context.invoke(
                        "roc",
                        Dots.of(first)
                                .and(rest.unnamed())
                                .and(rest.only(
                                                "predictor",
                                                "data",
                                                "levels",
                                                "direction",
                                                "percent",
                                                "na.rm",
                                                "quiet",
                                                "subset",
                                                "smooth")
                                        .dots()))
                .asList());
    }

    double[] numbers(String field) {
        return value.numbers(field);
    }

    /** 100 if the curve is in percent, and otherwise 1. */
    double scale() {
        return numbers("percent")[0] != 0 ? 100 : 1;
    }

    /** 1 if cases have the higher values, and otherwise -1. */
    double sign() {
        return value.text("direction").equals("<") ? 1 : -1;
    }

    Roc model() {
        return new Roc(
                Vectors.map(numbers("controls"), x -> sign() * x), Vectors.map(numbers("cases"), x -> sign() * x));
    }

    String percentSign() {
        return scale() == 1 ? "" : "%";
    }

    /** The same kind of curve through other values. */
    Curve of(double[] controls, double[] cases) {
        return new Curve(RocCurves.points(Lst.builder()
                .copy(value, "percent", "direction")
                .add("cases", cases)
                .add("controls", controls)
                .build("roc")));
    }

    /** A function's first argument, under any of the names that pROC's methods give it. */
    static Value subject(Named options) {
        return options.required(Stream.of("response", "roc", "formula", "auc")
                .filter(options::has)
                .findFirst()
                .orElse("x"));
    }
}
