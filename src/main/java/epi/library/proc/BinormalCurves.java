package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.distribution.Normal;
import epi.math.linear.Vectors;
import epi.model.prediction.AreaPower;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the binormal model of a ROC curve gives: a smooth curve, and the size of a study. */
final class BinormalCurves {
    private BinormalCurves() {}

    @Builtin(
            name = {"smooth", "smooth.roc"},
            args = "roc, !method = 'binormal', n = 512, !...",
            help = "A ROC curve smoothed by a straight line between the probits of sensitivity and specificity.")
    static Value smooth(Context context, Value given, int count) {
        return smoothed(
                context, new Curve(given.asList()), count, context.matchedCall().withFunction(Symbol.of("smooth.roc")));
    }

    static Lst smoothed(Context context, Curve curve, int count, Call call) {
        if (curve.value().get("auc").attr("partial.auc") instanceof Dbl)
            throw new EpiError("epi gives only the whole area under a smoothed curve");
        double scale = curve.scale();
        double[] x = Vectors.map(curve.numbers("sensitivities"), share -> Normal.STANDARD.quantile(share / scale));
        double[] y = Vectors.map(curve.numbers("specificities"), share -> Normal.STANDARD.quantile(share / scale));
        int[] inner = Vectors.which(x.length, i -> Double.isFinite(x[i] + y[i]));
        if (inner.length < 2 || count < 2) throw new EpiError("ROC curve not smoothable (not enough points).");
        Lst model = context.invoke(
                        "lm",
                        Context.parse("sp ~ se"),
                        Lst.builder()
                                .add("sp", Vectors.select(y, inner))
                                .add("se", Vectors.select(x, inner))
                                .build())
                .asList();
        double[] line = model.numbers("coefficients");
        if (!(line[1] < 0)) throw new EpiError("ROC curve not smoothable (not enough points).");
        double[] sensitivity = Vectors.of(count + 2, k -> Math.max(0, Math.min(1, (count - k) / (count - 1.0))));
        double[] specificity = Vectors.of(
                count + 2, k -> Normal.STANDARD.cdf(line[0] + line[1] * Normal.STANDARD.quantile(sensitivity[k])));
        Value area = Dbl.of(scale * Normal.STANDARD.cdf(line[0] / Math.hypot(1, line[1])))
                .withAttr("partial.auc", Lgl.FALSE)
                .withAttr("percent", curve.value().get("percent"))
                .withClass("auc", "numeric");
        return Lst.builder()
                .add("sensitivities", Vectors.of(count + 2, k -> scale * sensitivity[k]))
                .add("specificities", Vectors.of(count + 2, k -> scale * specificity[k]))
                .add("model", model)
                .add("percent", curve.value().get("percent"))
                .add("direction", curve.value().get("direction"))
                .add("call", call)
                .add(
                        "smoothing.args",
                        Lst.builder().add("method", "binormal").add("n", count).build())
                .add("auc", area)
                .build("smooth.roc")
                .withAttr("roc", curve.value());
    }

    @Builtin(
            name = "print.smooth.roc",
            args = "x, digits = NULL, call = TRUE, ~...",
            help = "Prints a smoothed ROC curve's data and area.")
    static void print(Context context, Lst x, @Nullable Integer digits, boolean withCall) {
        if (withCall) RocCurves.printCall(context, x);
        RocCurves.printData(context, x.attrOrNull("roc").asList());
        context.out("Smoothing: binormal \n");
        RocCurves.printArea(context, x.vector("auc"), digits);
    }

    @Builtin(
            name = {"plot.smooth.roc", "lines.smooth.roc"},
            args = "x, ..., !print.thres = FALSE",
            help = "Draws a smoothed ROC curve.")
    static Value draw(Context context, Lst x, Dots options) {
        Lst curve = x.attrOrNull("roc").asList().with("ci", Null.VALUE);
        for (String field : List.of("sensitivities", "specificities", "auc")) curve = curve.with(field, x.get(field));
        context.invoke(
                context.name().startsWith("plot") ? "plot" : "lines",
                Dots.of(curve).and(options));
        return context.invisible(x);
    }

    @Builtin(
            name = "power.roc.test",
            args =
                    "roc1, !roc2, auc = NULL, ncontrols = NULL, ncases = NULL, sig.level = 0.05, power = NULL, kappa = 1, alternative = c('two.sided', 'one.sided'), !...",
            help =
                    "The power, or the number of cases, for a test of one area against a half (Obuchowski, Lieber and Wians, 2004).")
    static Value power(Named given) {
        if (given.has("roc1")) {
            Curve curve = new Curve(given.required("roc1").asList());
            given = given.with("auc", curve.model().area());
            double cases = curve.numbers("cases").length;
            double controls = curve.numbers("controls").length;
            given = given.has("power")
                    ? given.with("kappa", controls / cases)
                    : given.with("ncases", cases).with("ncontrols", controls);
        }
        if (!given.has("auc")
                || !given.has("sig.level")
                || given.has("power") == given.has("ncases")
                || given.has("ncases") != given.has("ncontrols")) {
            throw new EpiError("give 'auc' with either 'power', or 'ncases' and 'ncontrols'");
        }
        double area = given.number("auc", Double.NaN);
        double level = given.number("sig.level", Double.NaN);
        double ratio = given.has("ncases")
                ? given.number("ncontrols", Double.NaN) / given.number("ncases", Double.NaN)
                : given.number("kappa", 1);
        int sides = given.choice("alternative", "two.sided", "one.sided").equals("two.sided") ? 2 : 1;
        AreaPower test = new AreaPower(area, ratio, level / sides);
        double cases = given.number("ncases", test.cases(given.number("power", 0.5)));
        return Lst.builder()
                .add("ncases", cases)
                .add("ncontrols", cases * ratio)
                .add("auc", area)
                .add("sig.level", level)
                .add("power", given.number("power", test.power(cases)))
                .add("method", "One ROC curve power calculation")
                .build("power.htest");
    }
}
