package epi.library.support;

import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Vector;
import epi.value.Warner;

/** Applies a function of up to four numbers along recycled vectors, with R's rules for NA, NaN and attributes. */
public final class Elementwise {
    private static final int BATCH = 1024;

    private Elementwise() {}

    /** A function of the current element of each argument; those that are not given are zero. */
    @FunctionalInterface
    public interface Kernel {
        double apply(double x, double a, double b, double c);
    }

    public static double[][] numbers(int count, Vector... arguments) {
        double[][] columns = new double[count][];
        for (int j = 0; j < count; j++) {
            if (j < arguments.length && !arguments[j].isNumeric() && !(arguments[j] instanceof Lgl)) {
                throw new EpiError("non-numeric argument to mathematical function: " + arguments[j].describe());
            }
            columns[j] = j < arguments.length ? arguments[j].doubles() : new double[1];
        }
        return columns;
    }

    public static double recycled(double[] x, int i) {
        return x[x.length == 1 ? 0 : i < x.length ? i : i % x.length];
    }

    public static Vector map(Warner warner, Kernel kernel, Vector... arguments) {
        double[][] columns = numbers(4, arguments);
        Vector longest = arguments[0];
        for (Vector argument : arguments) {
            if (argument.length() == 0) return Dbl.of();
            if (argument.length() > longest.length()) longest = argument;
        }
        double[] result = new double[longest.length()];
        boolean invalid = false;
        // In batches, so that the loop is compiled as a method of its own, and early.
        for (int from = 0; from < result.length; from += Math.min(BATCH, result.length - from)) {
            invalid |= fill(kernel, columns, result, from, from + Math.min(BATCH, result.length - from));
        }
        if (invalid) warner.warn("NaNs produced");
        return Dbl.of(result).withAttributes(longest.attributes());
    }

    /** Says whether the kernel gave NaN. */
    private static boolean fill(Kernel kernel, double[][] columns, double[] result, int from, int to) {
        boolean invalid = false;
        for (int i = from; i < to; i++) {
            double x = recycled(columns[0], i);
            double a = recycled(columns[1], i);
            double b = recycled(columns[2], i);
            double c = recycled(columns[3], i);
            if (Double.isNaN(x) || Double.isNaN(a) || Double.isNaN(b) || Double.isNaN(c)) {
                result[i] = Na.is(x) || Na.is(a) || Na.is(b) || Na.is(c) ? Na.DOUBLE : Double.NaN;
            } else {
                result[i] = kernel.apply(x, a, b, c);
                invalid |= Double.isNaN(result[i]);
            }
        }
        return invalid;
    }
}
