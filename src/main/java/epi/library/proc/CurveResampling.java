package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.model.prediction.Roc;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The bootstrap of ROC curves, with intervals for sensitivities and specificities. Draws are in pROC's order. */
final class CurveResampling {
    private static final String COMMON =
            "conf.level = 0.95, boot.n = 2000, boot.stratified = TRUE, ~progress, ~parallel, !...";
    private final Context context;
    private final RandomStream random;
    private final int replicates;
    private final boolean stratified;
    private final double level;

    CurveResampling(Context context, Named options) {
        this.context = context;
        random = RandomState.stream(context);
        replicates = options.integer("boot.n", 2000);
        stratified = options.flag("boot.stratified", true);
        level = options.number("conf.level", 0.95);
        if (replicates < 2) throw new EpiError("'boot.n' must be at least 2");
        Htest.checkLevel(level);
    }

    private int[] draw(int size) {
        return Positions.of(size, i -> (int) random.index(size));
    }

    /** One resample of curves on the same people; empty if it has no case or no control. */
    private List<Curve> once(List<Curve> curves) {
        Curve first = curves.get(0);
        String[] response = context.strings(first.value().get("response"));
        String[] levels = first.value().texts("levels");
        int[] drawn = stratified ? new int[0] : draw(response.length);
        IntFunction<int[]> group = k -> {
            if (!stratified) {
                return Vectors.filter(drawn, i -> levels[k].equals(response[i]));
            }
            int[] members = Positions.where(response.length, i -> levels[k].equals(response[i]));
            return Positions.pick(members, draw(members.length));
        };
        int[] controls = group.apply(0);
        int[] cases = group.apply(1);
        if (controls.length == 0 || cases.length == 0) return List.of();
        return Items.map(
                curves,
                curve -> curve.of(
                        Vectors.select(curve.numbers("predictor"), controls),
                        Vectors.select(curve.numbers("predictor"), cases)));
    }

    /** A row of statistics for each replicate. The curves of one group are resampled together. */
    Matrix run(List<List<Curve>> groups, java.util.function.Function<List<Curve>, double[]> statistics) {
        List<double[]> rows = new ArrayList<>();
        for (int k = 0; k < replicates; k++) {
            Interruption.check();
            List<List<Curve>> drawn = Items.map(groups, this::once);
            if (!Items.any(drawn, List::isEmpty)) {
                rows.add(statistics.apply(drawn.stream().flatMap(List::stream).toList()));
            }
        }
        if (rows.size() < 2) {
            throw new EpiError("too few resamples have both cases and controls\nUse boot.stratified = TRUE");
        }
        if (rows.size() < replicates) context.warn("resamples without cases or without controls were ignored");
        return Matrix.ofRows(rows.toArray(double[][]::new));
    }

    Matrix run(Curve curve, java.util.function.Function<Curve, double[]> statistics) {
        return run(List.of(List.of(curve)), drawn -> statistics.apply(drawn.get(0)));
    }

    /** The lower limit, the median and the upper limit. */
    Vector limits(double[] draws) {
        return context.invoke("quantile", Dbl.of(Vectors.present(draws)), Dbl.of((1 - level) / 2, 0.5, (1 + level) / 2))
                .asVector();
    }

    private Vector table(Matrix draws, int first, String[] rowNames) {
        List<Vector> rows = Positions.each(rowNames.length, j -> limits(draws.column(first + j)));
        return LabelledMatrices.value(
                Matrix.of(rows.size(), 3, (i, j) -> rows.get(i).doubles()[j]),
                rowNames,
                limits(new double[1]).names());
    }

    Value described(Value interval) {
        return interval.withAttr("conf.level", Dbl.of(level))
                .withAttr("boot.n", Dbl.of(replicates))
                .withAttr("boot.stratified", Lgl.of(stratified));
    }

    static String description(Named about) {
        return about.integer("boot.n", 0) + (about.flag("boot.stratified", true) ? " " : " non-")
                + "stratified bootstrap replicates";
    }

    @Builtin(
            name = "ci.se",
            args = "roc, specificities, " + COMMON,
            help = "Bootstrap intervals for the sensitivity at some specificities.")
    static Value sensitivities(Context context, Value roc, Named rest) {
        return along(context, roc, rest, true);
    }

    @Builtin(
            name = "ci.sp",
            args = "roc, sensitivities, " + COMMON,
            help = "Bootstrap intervals for the specificity at some sensitivities.")
    static Value specificities(Context context, Value roc, Named rest) {
        return along(context, roc, rest, false);
    }

    private static Value along(Context context, Value roc, Named options, boolean bySpecificity) {
        Curve curve = new Curve(roc.asList());
        String given = bySpecificity ? "specificities" : "sensitivities";
        Dbl at = Dbl.of(options.numbers(given, Vectors.of(11, i -> i * 0.1 * curve.scale())));
        Named input = Named.NONE.with("input", bySpecificity ? "specificity" : "sensitivity");
        CurveResampling resampling = new CurveResampling(context, options);
        Matrix draws = resampling.run(
                curve,
                drawn -> Items.doubles(
                        new Coordinates(drawn, input).at(at),
                        point -> curve.scale() * (bySpecificity ? point.sensitivity() : point.specificity())));
        String[] labels = Str.array(at.length(), i -> at.strings()[i] + curve.percentSign());
        return resampling
                .described(resampling
                        .table(draws, 0, labels)
                        .withClass(bySpecificity ? "ci.se" : "ci.sp", "ci", "matrix", "array"))
                .withAttr(given, at)
                .withAttr("roc", roc);
    }

    @Builtin(
            name = "ci.thresholds",
            args =
                    "roc, conf.level = 0.95, boot.n = 2000, boot.stratified = TRUE, thresholds = 'local maximas', ~progress, ~parallel, best.method, best.weights, !...",
            help = "Bootstrap intervals for the specificity and sensitivity at some thresholds.")
    static Value thresholds(Context context, Lst roc, Named options) {
        Curve curve = new Curve(roc);
        Dbl at = Dbl.of(Items.doubles(
                new Coordinates(curve, options)
                        .at(options.required("thresholds").asVector()),
                Coordinates.Point::threshold));
        int count = at.length();
        CurveResampling resampling = new CurveResampling(context, options);
        Matrix draws = resampling.run(curve, drawn -> {
            Roc model = drawn.model();
            return Vectors.of(
                    2 * count,
                    j -> curve.scale()
                            * (j < count
                                    ? model.specificity(curve.sign() * at.get(j))
                                    : model.sensitivity(curve.sign() * at.get(j - count))));
        });
        return resampling
                .described(Lst.builder()
                        .add("specificity", resampling.table(draws, 0, at.strings()))
                        .add("sensitivity", resampling.table(draws, count, at.strings()))
                        .build("ci.thresholds", "ci", "list"))
                .withAttr("thresholds", at)
                .withAttr("roc", roc);
    }

    /** Which of specificity and sensitivity have limits, each with its table. */
    static Lst tables(Vector x) {
        return x instanceof Lst both ? both : Lst.single(x.inherits("ci.se") ? "sensitivity" : "specificity", x);
    }

    static String held(Vector x) {
        return x.inherits("ci.se") ? "specificities" : x.inherits("ci.sp") ? "sensitivities" : "thresholds";
    }

    @Builtin(
            name = {"print.ci.se", "print.ci.sp", "print.ci.thresholds"},
            args = "x, digits = NULL, ~...",
            help = "Prints bootstrap intervals along a ROC curve.")
    static void print(Context context, Vector x, @Nullable Integer given) {
        Named about = Named.of(x.attributes().toList());
        Prose prose = new Prose(context);
        int digits = prose.digits(given, 3);
        context.out(Digits.text(100 * about.number("conf.level", 0.95), 7, 0) + "% CI (" + description(about) + "):\n");
        Lst.Builder columns = Lst.builder()
                .add(
                        x instanceof Lst ? held(x) : held(x).substring(0, 2),
                        x instanceof Lst ? about.numbers(held(x)) : prose.signif(digits, about.numbers(held(x))));
        Lst tables = tables(x);
        for (int k = 0; k < tables.length(); k++) {
            for (int j = 0; j < 3; j++) {
                columns.add(
                        tables.name(k).substring(0, 2) + "."
                                + List.of("low", "median", "high").get(j),
                        prose.signif(digits, LabelledMatrices.of(tables.get(k)).column(j)));
            }
        }
        context.print(columns.frame(), Dots.NONE.and("row.names", false));
    }

    @Builtin(
            name = "ci.coords",
            args =
                    "roc, x, input = c('threshold', 'specificity', 'sensitivity'), ret = c('threshold', 'specificity', 'sensitivity'), best.method = c('youden', 'closest.topleft'), best.weights = c(1, 0.5), best.policy = c('stop', 'omit', 'random'), "
                            + COMMON,
            help = "Bootstrap intervals for what coords() gives at some points of a ROC curve.")
    static Value coordinates(Context context, Lst roc, Vector at, Named options) {
        if (at instanceof Str word && !(word.length() == 1 && word.text(0).equals("best")))
            throw new EpiError("'x' must be numbers, or \"best\"");
        String policy = options.choice("best.policy", "stop", "omit", "random");
        Dots asked = options.only("input", "ret", "best.method", "best.weights").dots();
        String[] measures = Str.labels(context.invoke("coords", Dots.of(roc, at).and(asked))
                        .asList()
                        .names())
                .strings();
        CurveResampling resampling = new CurveResampling(context, options);
        Matrix draws = resampling.run(new Curve(roc), drawn -> {
            Lst found = context.invoke("coords", Dots.of(drawn.value(), at).and(asked))
                    .asList();
            if (found.nrow() == at.length())
                return Combining.flatten(found, true, false).doubles();
            if (policy.equals("stop"))
                throw new EpiError(
                        "More than one \"best\" threshold was found, aborting.\nChange 'best.policy' to alter this behavior.");
            int row = policy.equals("omit") ? -1 : (int) resampling.random.index(found.nrow());
            return Items.doubles(found.data(), column -> row < 0 ? Na.DOUBLE : column.doubles()[row]);
        });
        return resampling
                .described(Lst.named(measures, k -> resampling.table(draws, k * at.length(), at.strings()))
                        .withClass("ci.coords", "ci", "list"))
                .withAttr("x", at)
                .withAttr("input", Str.of(options.choice("input", "threshold", "specificity", "sensitivity")));
    }

    @Builtin(
            name = "print.ci.coords",
            args = "x, digits = NULL, ~...",
            help = "Prints bootstrap intervals at points of a ROC curve.")
    static void printCoordinates(Context context, Lst x, @Nullable Integer digits) {
        Named about = Named.of(x.attributes().toList());
        Prose prose = new Prose(context);
        context.out(Digits.text(100 * about.number("conf.level", 0.95), 7, 0) + "% CI (" + description(about) + "):\n");
        Lst.Builder columns = Lst.builder().add(about.text("input", ""), about.get("x"));
        for (int k = 0; k < 3 * x.length(); k++)
            columns.add(
                    x.name(k / 3) + "." + List.of("low", "median", "high").get(k % 3),
                    prose.signif(
                            prose.digits(digits, 3),
                            LabelledMatrices.of(x.get(k / 3)).column(k % 3)));
        context.print(Frames.of(columns.build(), Str.of(about.required("x").strings())));
    }
}
