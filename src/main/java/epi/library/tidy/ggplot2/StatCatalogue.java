package epi.library.tidy.ggplot2;

import epi.chart.AestheticMapping;
import epi.chart.stat.AlignStat;
import epi.chart.stat.BinStat;
import epi.chart.stat.Binning;
import epi.chart.stat.BoxStat;
import epi.chart.stat.ContourStat;
import epi.chart.stat.CountStat;
import epi.chart.stat.CumulativeStat;
import epi.chart.stat.DensityEstimate;
import epi.chart.stat.DensityStat;
import epi.chart.stat.DotStat;
import epi.chart.stat.EllipseStat;
import epi.chart.stat.FunctionStat;
import epi.chart.stat.HexStat;
import epi.chart.stat.IdentityStat;
import epi.chart.stat.NoteStat;
import epi.chart.stat.OverlapStat;
import epi.chart.stat.QuantileStat;
import epi.chart.stat.SmoothStat;
import epi.chart.stat.Stat;
import epi.chart.stat.SummaryStat;
import epi.chart.stat.SurfaceDensityStat;
import epi.chart.stat.TileStat;
import epi.chart.stat.ViolinStat;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.stats.smooth.Densities;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Quosure;
import epi.model.smooth.Kernel;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The statistics by name: what each accepts, and how it is made. A parameter marked ! is refused. */
final class StatCatalogue {
    private static final String DENSITY = "bw adjust kernel trim bounds";
    private static final String SUMMARY = "fun fun.data fun.min fun.max fun.args fun.y fun.ymin fun.ymax";

    private StatCatalogue() {}

    static String parameters(String stat) {
        return switch (stat) {
            case "identity", "unique", "sum", "align" -> "";
            case "count" -> "width";
            case "bin" -> "binwidth bins center boundary breaks closed pad !origin !right !drop";
            case "bin2d" -> "binwidth bins breaks drop !origin";
            case "binhex" -> "bins binwidth";
            case "contour", "contour_filled" -> "bins binwidth breaks";
            case "density_2d", "density_2d_filled" -> "bins binwidth breaks contour contour_var n h adjust";
            case "boxplot" -> "coef width";
            case "density" -> DENSITY + " n";
            case "ydensity" -> DENSITY + " scale width !drop";
            case "smooth" -> "method formula se n span fullrange xseq level method.args";
            case "summary" -> SUMMARY;
            case "summary_bin" -> SUMMARY + " bins binwidth breaks";
            case "qq" -> "distribution dparams !quantiles";
            case "qq_line" -> "distribution dparams line.p fullrange !quantiles";
            case "ecdf" -> "n pad";
            case "function" -> "fun xlim n args";
            case "bindot" -> "binwidth binaxis method binpositions origin right !drop";
            case "ellipse" -> "type level segments";
            case "compare_means" -> TestNotes.COMPARING;
            case "cor" -> TestNotes.CORRELATING;
            default -> throw new EpiError("Can't find stat called \"" + stat + "\".");
        };
    }

    static List<String> aesthetics(String stat) {
        return switch (stat) {
            case "identity" -> List.of();
            case "contour", "contour_filled" -> List.of("x", "y", "z");
            case "qq", "qq_line" -> List.of("sample", "x", "y");
            case "ecdf", "ellipse", "compare_means", "cor", "summary", "summary_bin" -> List.of("x", "y");
            default -> List.of("x", "y", "weight");
        };
    }

    /** What a statistic maps its results to, where the user has not. */
    static Lst defaults(Context context, String stat, Lst mapping, Value orientation) {
        String along = mapping.has("y")
                        && Mappings.moment(mapping.get("y")) == AestheticMapping.Moment.START
                        && (!mapping.has("x") || Mappings.moment(mapping.get("x")) != AestheticMapping.Moment.START)
                ? "x"
                : "y";
        String height = orientation instanceof Str given && given.text(0).equals("y") ? "x" : along;
        return switch (stat) {
            case "count", "bin" -> computed(context, height, "count");
            case "density", "ecdf" -> computed(context, height, stat);
            case "bin2d", "binhex" -> computed(context, "fill", "count");
            case "contour_filled", "density_2d_filled" -> computed(context, "fill", "level");
            case "sum" -> computed(context, "size", "n");
            case "bindot" -> computed(context, "y", "count");
            case "qq" -> PlotParts.putAll(computed(context, "y", "sample"), computed(context, "x", "theoretical"));
            default -> Lst.EMPTY;
        };
    }

    private static Lst computed(Context context, String aesthetic, String variable) {
        return Lst.single(aesthetic, new Quosure(Call.of("after_stat", Symbol.of(variable)), context.base()).toValue());
    }

    static Stat make(Context context, String stat, Named given) {
        return switch (stat) {
            case "count" -> new CountStat(given.number("width", Double.NaN));
            case "sum" -> new OverlapStat();
            case "align" -> new AlignStat(new double[0], 0);
            case "bin" ->
                new BinStat(
                        binning(context, given, 0),
                        given.flag("pad", false),
                        given.has("bins") || given.has("binwidth") || given.has("breaks"));
            case "bin2d" ->
                new TileStat(binning(context, given, 0), binning(context, given, 1), given.flag("drop", true));
            case "binhex" -> new HexStat(given.numbers("bins", 30), given.numbers("binwidth"));
            case "contour", "contour_filled" -> contours(stat, given, null);
            case "density_2d", "density_2d_filled" -> {
                SurfaceDensityStat density =
                        new SurfaceDensityStat(given.integer("n", 100), given.numbers("h"), given.numbers("adjust", 1));
                yield given.flag("contour", true) ? contours(stat, given, density) : density;
            }
            case "boxplot" -> new BoxStat(given.number("coef", 1.5), given.number("width", Double.NaN));
            case "density" -> new DensityStat(density(context, given), given.flag("trim", false));
            case "ydensity" ->
                new ViolinStat(
                        density(context, given),
                        given.flag("trim", true),
                        given.choice("scale", "area", "count", "width"));
            case "smooth" ->
                new SmoothStat(
                        new SmoothModels(context, given)::forSize,
                        given.integer("n", 80),
                        given.flag("fullrange", false),
                        given.has("xseq") ? given.numbers("xseq") : null);
            case "summary", "summary_bin" ->
                new SummaryStat(
                        SummaryFunctions.of(context, given),
                        stat.equals("summary")
                                ? null
                                : binning(context, given.with("closed", given.has("breaks") ? "right" : "left"), 0));
            case "qq", "qq_line" ->
                new QuantileStat(
                        PlotParts.numeric(
                                context,
                                given.or("distribution", Str.of("qnorm")),
                                "distribution",
                                arguments(given, "dparams")),
                        stat.equals("qq") ? null : given.numbers("line.p", 0.25, 0.75),
                        given.flag("fullrange", false));
            case "ecdf" -> new CumulativeStat(given.integer("n", 0), given.flag("pad", true));
            case "function" ->
                new FunctionStat(
                        PlotParts.numeric(context, given.required("fun"), "fun", arguments(given, "args")),
                        given.integer("n", 101),
                        given.has("xlim") ? given.numbers("xlim") : null);
            case "bindot" ->
                new DotStat(
                        given.choice("binaxis", "x", "y"),
                        given.number("binwidth", Double.NaN),
                        given.choice("method", "dotdensity", "histodot").equals("histodot"),
                        given.choice("binpositions", "bygroup", "all").equals("all"),
                        new Binning(
                                null,
                                null,
                                30,
                                Double.NaN,
                                given.number("origin", Double.NaN),
                                given.flag("right", true)));
            case "compare_means" -> new NoteStat(stat, new TestNotes(context, given)::compare);
            case "cor" -> new NoteStat(stat, new TestNotes(context, given)::correlate);
            case "ellipse" ->
                new EllipseStat(
                        given.choice("type", "t", "norm", "euclid"),
                        given.number("level", 0.95),
                        given.integer("segments", 51));
            default -> new IdentityStat(stat.equals("unique"));
        };
    }

    private static Stat contours(String stat, Named given, @Nullable SurfaceDensityStat density) {
        if (Lambdas.isOne(given.or("breaks", Null.VALUE)))
            throw new EpiError("`breaks` must be the heights of the contours, not a function.");
        return new ContourStat(
                density,
                density == null ? "z" : given.choice("contour_var", "density", "ndensity", "count"),
                stat.endsWith("filled"),
                new ContourStat.Levels(
                        given.numbers("breaks"), given.integer("bins", 0), given.number("binwidth", Double.NaN)));
    }

    static Dots arguments(Named given, String name) {
        return Dots.fromList(PlotParts.listOf(given.or(name, Null.VALUE)));
    }

    /** Arguments of two values have one for each axis. */
    private static Binning binning(Context context, Named given, int axis) {
        if (given.has("center") && given.has("boundary"))
            throw new EpiError("Only one of `boundary` and `center` may be specified.");
        Value width = given.get("binwidth");
        Value breaks = given.get("breaks") instanceof Lst both
                ? both.get(axis == 0 ? "x" : "y")
                : given.or("breaks", Null.VALUE);
        if (breaks instanceof Str || Lambdas.isOne(breaks))
            throw new EpiError("`breaks` must be the edges of the bins, not " + breaks.describe() + ".");
        ToDoubleFunction<double[]> rule = width == null
                ? null
                : Lambdas.isOne(width)
                        ? x -> PlotParts.numeric(context, width, "binwidth", Dots.NONE)
                                .apply(x)[0]
                        : x -> Styles.cycled(given.numbers("binwidth", Double.NaN), axis);
        return new Binning(
                breaks.isNull() ? null : breaks.doubles(),
                rule,
                (int) Styles.cycled(given.numbers("bins", 30), axis),
                given.number("center", Double.NaN),
                given.number("boundary", Double.NaN),
                given.choice("closed", "right", "left").equals("right"));
    }

    private static DensityEstimate density(Context context, Named given) {
        Value rule = given.or("bw", Str.of("nrd0"));
        double[] bounds = given.numbers("bounds", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        if (bounds.length != 2) throw new EpiError("`bounds` must be two numbers.");
        String kernel = given.choice(
                "kernel", "gaussian", "epanechnikov", "rectangular", "triangular", "biweight", "cosine", "optcosine");
        return new DensityEstimate(
                Kernel.valueOf(kernel.toUpperCase(Locale.ROOT)),
                x -> given.number("adjust", 1)
                        * (rule instanceof Str name
                                ? Densities.chooseBandwidth(context, x, name.text(0))
                                : given.number("bw", 0)),
                given.integer("n", 512),
                bounds);
    }
}
