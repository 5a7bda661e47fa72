package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.model.prediction.Roc;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Points on a ROC curve, with the measures of a test that they imply. */
final class Coordinates {
    private static final String[] ALL = {
        "threshold",
        "specificity",
        "sensitivity",
        "accuracy",
        "tn",
        "tp",
        "fn",
        "fp",
        "npv",
        "ppv",
        "fdr",
        "fpr",
        "tpr",
        "tnr",
        "fnr",
        "1-specificity",
        "1-sensitivity",
        "1-accuracy",
        "1-npv",
        "1-ppv",
        "precision",
        "recall",
        "youden",
        "closest.topleft"
    };

    private final Curve curve;
    private final Named options;
    private final List<Point> points;

    /** With the two shares between 0 and 1. */
    record Point(double threshold, double specificity, double sensitivity) {}

    Coordinates(Curve curve, Named options) {
        this.curve = curve;
        this.options = options;
        double[] thresholds = curve.numbers("thresholds");
        points = Positions.each(
                thresholds.length,
                i -> new Point(
                        thresholds[i],
                        curve.numbers("specificities")[i] / curve.scale(),
                        curve.numbers("sensitivities")[i] / curve.scale()));
    }

    @Builtin(
            name = "coords",
            args =
                    "roc, x = 'all', input = c('threshold', 'specificity', 'sensitivity'), ret = c('threshold', 'specificity', 'sensitivity'), !as.list = FALSE, drop = TRUE, "
                            + "best.method = c('youden', 'closest.topleft'), best.weights = c(1, 0.5), transpose = FALSE, as.matrix = FALSE, !...",
            help = "Thresholds of a ROC curve with their sensitivity, specificity and related measures.")
    static Value coords(Context context, Value roc, Vector where, Named options) {
        Coordinates coordinates = new Coordinates(Curve.of(context, roc, Named.NONE), options);
        List<Point> chosen = coordinates.at(where);
        String[] asked = options.texts("ret");
        String[] names = Arrays.equals(asked, new String[] {"all"})
                ? ALL
                : Items.strings(asked, name -> name.equals("t") ? ALL[0] : Context.choose("ret", name, ALL));
        Matrix table = Matrix.of(chosen.size(), names.length, (i, j) -> coordinates.measure(names[j], chosen.get(i)));
        if (options.flag("transpose", false)) {
            Vector turned = LabelledMatrices.value(table.transpose(), names, null);
            return options.flag("drop", true) ? Indexing.drop(turned) : turned;
        }
        if (options.flag("as.matrix", false)) return LabelledMatrices.value(table, null, names);
        Lst columns = Lst.named(names, j -> Dbl.of(table.column(j)));
        boolean derived =
                Items.any(names, name -> !name.matches("threshold|specificity|sensitivity|youden|closest.topleft"));
        return derived && chosen.size() == 1 ? Frames.of(columns, Str.of("threshold")) : Frames.of(columns);
    }

    List<Point> at(Vector where) {
        if (!(where instanceof Str)) {
            String input = options.choice("input", "threshold", "specificity", "sensitivity");
            Roc model = curve.model();
            return Arrays.stream(where.doubles())
                    .mapToObj(x -> input.equals("threshold")
                            ? new Point(x, model.specificity(curve.sign() * x), model.sensitivity(curve.sign() * x))
                            : between(x / curve.scale(), input.equals("specificity")))
                    .toList();
        }
        return switch (Context.choose("x", where, "all", "best", "local maximas")) {
            case "all" -> points;
            case "best" -> {
                boolean youden = options.choice("best.method", "youden", "closest.topleft")
                        .equals("youden");
                ToDoubleFunction<Point> merit =
                        point -> youden ? measure("youden", point) : -measure("closest.topleft", point);
                double best = Items.greatest(points, merit, 0);
                yield Items.where(points, point -> merit.applyAsDouble(point) == best);
            }
            default ->
                Items.map(
                        Positions.where(
                                points.size(),
                                i -> (i == 0 || points.get(i - 1).specificity < points.get(i).specificity)
                                        && (i + 1 == points.size()
                                                || points.get(i + 1).sensitivity < points.get(i).sensitivity)),
                        points::get);
        };
    }

    /** The best point with this specificity or sensitivity, interpolated if the curve has none. */
    private Point between(double wanted, boolean bySpecificity) {
        if (!(wanted >= 0 && wanted <= 1)) {
            throw new EpiError("Input " + (bySpecificity ? "specificity" : "sensitivity") + " not in range");
        }
        ToDoubleFunction<Point> given = bySpecificity ? Point::specificity : Point::sensitivity;
        IntFunction<Point> rising = i -> points.get(bySpecificity ? i : points.size() - 1 - i);
        int at = IntStream.range(0, points.size())
                .filter(i -> given.applyAsDouble(rising.apply(i)) >= wanted)
                .findFirst()
                .orElseThrow();
        Point high = rising.apply(at);
        if (given.applyAsDouble(high) == wanted) return high;
        Point low = rising.apply(at - 1);
        double share = (wanted - given.applyAsDouble(low)) / (given.applyAsDouble(high) - given.applyAsDouble(low));
        return new Point(
                Na.DOUBLE,
                low.specificity + share * (high.specificity - low.specificity),
                low.sensitivity + share * (high.sensitivity - low.sensitivity));
    }

    private double measure(String name, Point point) {
        double cases = curve.value().get("cases").length();
        double controls = curve.value().get("controls").length();
        double tp = point.sensitivity * cases;
        double tn = point.specificity * controls;
        double[] costAndPrevalence = options.numbers("best.weights", 1, 0.5);
        double weight = (1 - costAndPrevalence[1]) / (costAndPrevalence[0] * costAndPrevalence[1]);
        double scale = curve.scale();
        return switch (name) {
            case "threshold" -> point.threshold;
            case "tp" -> tp;
            case "tn" -> tn;
            case "fn" -> cases - tp;
            case "fp" -> controls - tn;
            case "specificity", "tnr" -> scale * point.specificity;
            case "sensitivity", "tpr", "recall" -> scale * point.sensitivity;
            case "accuracy" -> scale * (tp + tn) / (cases + controls);
            case "npv" -> scale * tn / (tn + cases - tp);
            case "ppv", "precision" -> scale * tp / (tp + controls - tn);
            case "youden" -> scale * (point.sensitivity + weight * point.specificity);
            case "closest.topleft" ->
                scale * (Math.pow(1 - point.sensitivity, 2) + weight * Math.pow(1 - point.specificity, 2));
            case "fdr" -> measure("1-ppv", point);
            case "fpr" -> measure("1-specificity", point);
            case "fnr" -> measure("1-sensitivity", point);
            default -> scale - measure(name.substring("1-".length()), point);
        };
    }
}
