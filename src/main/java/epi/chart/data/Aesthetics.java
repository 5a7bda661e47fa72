package epi.chart.data;

import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** The names of aesthetics, and what is asked of the columns that are mapped to them. */
public final class Aesthetics {
    public static final List<String> X = List.of(
            "x", "xmin", "xmax", "xend", "xintercept", "xmin_final", "xmax_final", "xlower", "xmiddle", "xupper");
    public static final List<String> Y =
            List.of("y", "ymin", "ymax", "yend", "yintercept", "ymin_final", "ymax_final", "lower", "middle", "upper");

    /** Those that have a scale and a legend. */
    public static final List<String> LOOKS =
            List.of("colour", "fill", "size", "linewidth", "shape", "linetype", "alpha");

    private Aesthetics() {}

    public static String flipped(String name) {
        int x = X.indexOf(name);
        int y = Y.indexOf(name);
        return x >= 0 ? Y.get(x) : y >= 0 ? X.get(y) : name;
    }

    /** The name under which the scale of an aesthetic goes. */
    public static String family(String name) {
        return X.contains(name) ? "x" : Y.contains(name) ? "y" : name;
    }

    /** The usual name for an American one, or one from base graphics. */
    public static String standard(String name) {
        return switch (name) {
            case "col", "fg" -> "colour";
            case "pch" -> "shape";
            case "cex" -> "size";
            case "lty" -> "linetype";
            case "lwd" -> "linewidth";
            case "srt" -> "angle";
            case "adj" -> "hjust";
            case "bg" -> "fill";
            case "min" -> "ymin";
            case "max" -> "ymax";
            default -> name.replace("color", "colour");
        };
    }

    public static boolean isDiscrete(Vector column) {
        return column.isFactor() || column instanceof Str || column instanceof Lgl;
    }

    /** The least gap between distinct values; 1 if there are not two. */
    public static double resolution(double[] values) {
        double[] sorted = Vectors.filter(values, Double::isFinite);
        Arrays.sort(sorted);
        double least = Double.POSITIVE_INFINITY;
        for (int i = 1; i < sorted.length; i++) {
            double gap = sorted[i] - sorted[i - 1];
            if (gap > 1.5e-8) least = Math.min(least, gap);
        }
        return Double.isFinite(least) ? least : 1;
    }

    /** As for its numbers, but 1 for the places of categories, which alone are integers. */
    public static double resolution(Vector column) {
        return column instanceof Int ? 1 : resolution(column.doubles());
    }

    /** So many evenly spaced numbers. */
    public static double[] grid(double from, double to, int count) {
        if (count < 1 || count > 10_000_000)
            throw new EpiError("`n` must be between 1 and 10,000,000, not " + count + ".");
        return Vectors.of(count, i -> i == 0 ? from : i == count - 1 ? to : from + i * ((to - from) / (count - 1)));
    }

    public static String rows(int count) {
        return count + (count == 1 ? " row" : " rows");
    }
}
