package epi.library.stats.tests;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.DataArguments;
import epi.library.fit.Models;
import epi.math.linear.Vectors;
import epi.model.rank.SeveralSamples;
import epi.model.survival.RadixOrder;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A numeric response divided among named groups, without missing values. */
public record Samples(List<double[]> groups, String[] levels, String label) {
    public static double[] numbers(Vector x, String name) {
        if (!x.isNumeric() && !(x instanceof Lgl)) {
            throw new EpiError("'" + name + "' must be numeric, not " + x.describe());
        }
        return x.doubles();
    }

    /** The column of a data frame that has only one; any other value as it is. */
    static Vector unframed(Vector x) {
        return x.isFrame() && x.length() == 1 ? x.asList().get(0).asVector() : x;
    }

    /** The pairs in which neither is missing, as two arrays. */
    public static double[][] pairs(double[] x, double[] y) {
        if (x.length != y.length) {
            throw new EpiError("'x' and 'y' must have the same length, not " + x.length + " and " + y.length);
        }
        int[] kept = Vectors.which(x.length, i -> !Double.isNaN(x[i]) && !Double.isNaN(y[i]));
        return new double[][] {Vectors.select(x, kept), Vectors.select(y, kept)};
    }

    static double[] differences(double[] x, double[] y) {
        double[][] both = pairs(x, y);
        return Vectors.of(both[0].length, i -> both[0][i] - both[1][i]);
    }

    public static double median(double[] x) {
        double[] sorted = Vectors.select(x, RadixOrder.of(x));
        return (sorted[(x.length - 1) / 2] + sorted[x.length / 2]) / 2;
    }

    static Samples split(Context context, Vector response, Value by, String label) {
        double[] x = numbers(response, "x");
        if (x.length != by.length()) {
            throw new EpiError("'x' and 'g' must have the same length, not " + x.length + " and " + by.length());
        }
        int[] kept = Vectors.which(x.length, i -> !Double.isNaN(x[i]));
        Int factor = Factors.dropUnused(Frames.rowsOf(context.factor(by), kept));
        String[] levels = Factors.levels(factor);
        double[] values = Vectors.select(x, kept);
        List<double[]> groups = Items.map(Factors.members(factor), rows -> Vectors.select(values, rows));
        return new Samples(groups, levels, label);
    }

    /** From the arguments x and g of a default method, where x may be a list of samples. */
    static Samples of(Context context, Vector x, @Nullable Value g) {
        if (x instanceof Lst list) {
            if (g != null) context.warn("'x' is a list, so ignoring argument 'g'");
            return new Samples(
                    Items.map(list.data(), sample -> Vectors.present(numbers(sample.asVector(), "x"))),
                    new String[0],
                    context.label("x"));
        }
        if (g == null) throw new EpiError("argument \"g\" is missing: give the groups, or a formula such as y ~ group");
        return split(context, x, g, context.label("x") + " and " + context.label("g"));
    }

    /** The model frame of a formula method with the arguments data, subset and na.action. */
    static Lst frame(Context context, Call formula, DataArguments source) {
        Lazy subset = source.subset();
        return context.invoke(
                        "model.frame",
                        Dots.of(formula)
                                .and("data", Models.dataAgain(context, source.data()))
                                .and("subset", subset == null ? null : subset.promise())
                                .and("na.action", source.naAction()))
                .asList();
    }

    static Samples of(Context context, Lst frame, String joint) {
        if (frame.length() != 2) {
            throw new EpiError("'formula' missing or incorrect: it must be of the form response ~ group");
        }
        return split(context, frame.get(0).asVector(), frame.get(1), frame.name(0) + joint + frame.name(1));
    }

    Samples requireTwo() {
        if (groups.size() != 2) {
            throw new EpiError("grouping factor must have exactly 2 levels, but has " + groups.size() + ": "
                    + Names.listed(levels));
        }
        return this;
    }

    Samples requireSeveral(int smallest) {
        if (groups.size() < 2) throw new EpiError("all observations are in the same group");
        for (double[] group : groups) {
            if (group.length < smallest) {
                throw new EpiError("there must be at least " + smallest + " observations in each group");
            }
        }
        return this;
    }

    /** Calls the default method of a two-sample test on these samples, and names the data as the formula does. */
    Lst test(Context context, String test, Dots options) {
        return context.invoke(
                        test,
                        Dots.of(Dbl.of(requireTwo().groups.get(0)), Dbl.of(groups.get(1)))
                                .and(options))
                .asList()
                .with("data.name", label);
    }

    /** The formula method of a test that also takes y ~ 1 and Pair(x, y) ~ 1. */
    static Lst testFrame(Context context, String test, Lst frame, Dots options) {
        if (frame.length() > 1) {
            if (options.get("paired") instanceof Lgl paired && paired.isTrue(0)) {
                throw new EpiError("cannot use 'paired' in formula method: give the two measurements as x and y");
            }
            return of(context, frame, " by ").test(context, test, options);
        }
        Vector y = frame.get(0).asVector();
        Dots samples = y.inherits("Pair")
                ? Dots.of(Frames.column(y, 0), Frames.column(y, 1)).and("paired", true)
                : Dots.of(y);
        return context.invoke(test, samples.and(options)).asList().with("data.name", frame.name(0));
    }

    int count() {
        return groups.size();
    }

    SeveralSamples model() {
        return new SeveralSamples(groups);
    }
}
