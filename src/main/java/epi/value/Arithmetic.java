package epi.value;

import java.util.Arrays;

/** The operators on vectors, with recycling and R's rules for attributes, without S3 dispatch. */
public final class Arithmetic {
    private Arithmetic() {}

    public static Vector apply(Operator operator, Value left, Value right, Warner warner) {
        Vector a = operand(operator, left);
        Vector b = operand(operator, right);
        int n = a.length() == 0 || b.length() == 0 ? 0 : Math.max(a.length(), b.length());
        Attributes attributes =
                a.isBare() && b.isBare() ? Attributes.NONE : attributes(a, b, n, operator.isArithmetic());
        if (n > 0 && (n % a.length() != 0 || n % b.length() != 0)) {
            warner.warn("longer object length is not a multiple of shorter object length\nThe lengths are " + a.length()
                    + " and " + b.length());
        }
        Vector result;
        if (operator.isLogical()) {
            result = logic(operator == Operator.AND ? 0 : 1, a.logicals(), b.logicals(), n);
        } else if (operator.isComparison()) {
            result = a instanceof Str || b instanceof Str
                    ? compareText(operator, a.bare().strings(), b.bare().strings(), n)
                    : compare(operator, a.doubles(), b.doubles(), n);
        } else if (a instanceof Dbl || b instanceof Dbl || operator == Operator.DIVIDE || operator == Operator.POWER) {
            result = Dbl.of(numbers(operator, a.doubles(), b.doubles(), n));
        } else {
            result = integers(operator, a.ints(), b.ints(), n, warner);
        }
        return result.withAttributes(attributes);
    }

    private static Vector operand(Operator operator, Value x) {
        if (operator.isComparison() && x instanceof Symbol symbol) return Str.of(symbol.name());
        if (operator.isComparison() && x instanceof Lst list) {
            Vector flat = Combining.flatten(list, false, false);
            if (flat.length() == list.length() && !(flat instanceof Lst)) {
                return flat.shapedAs(list);
            }
        } else if (x instanceof Vector vector
                && !(x instanceof Lst)
                && (operator.isComparison() || !(x instanceof Str))) {
            return vector;
        }
        throw new EpiError(
                operator.isArithmetic()
                        ? "non-numeric argument to binary operator\n'" + operator.symbol() + "' was given "
                                + x.describe()
                        : "'" + operator.symbol() + "' is not possible for " + x.describe());
    }

    private static Attributes attributes(Vector a, Vector b, int n, boolean all) {
        int[] left = a.length() == 1 && n != 1 ? null : a.dim();
        int[] right = b.length() == 1 && n != 1 ? null : b.dim();
        if (a.dim() != null && b.dim() != null && !Arrays.equals(a.dim(), b.dim())) {
            throw new EpiError("non-conformable arrays\nThey are " + extents(a) + " and " + extents(b));
        }
        Attributes result = Attributes.NONE;
        if (all) {
            result = (b.length() == n ? b.attributes().withoutShape() : result)
                    .plus(a.length() == n ? a.attributes().withoutShape() : result);
        }
        Vector array = left != null ? a : right != null ? b : null;
        if (array == null) {
            Value names = a.length() == n && a.namesVector() != null
                    ? a.namesVector()
                    : b.length() == n ? b.namesVector() : null;
            return Attributes.NONE.with("names", names).plus(result);
        }
        if (array.length() != n) {
            if (n == 0) return result;
            throw new EpiError("dims [product " + array.length() + "] do not match the length of object [" + n + "]");
        }
        return result.with("dim", array.attr("dim"))
                .with("dimnames", array.attr("dimnames") != null ? array.attr("dimnames") : b.attr("dimnames"));
    }

    private static String extents(Value array) {
        return String.join(" x ", array.attrOrNull("dim").asVector().strings());
    }

    private static double[] numbers(Operator operator, double[] a, double[] b, int n) {
        double[] result = new double[n];
        if (n > 16
                && operator.compareTo(Operator.DIVIDE) <= 0
                && (a.length == n || a.length == 1)
                && (b.length == n || b.length == 1)) {
            // A scalar is spread over the result first, so that one loop without a branch serves each operator.
            if (a.length != b.length) Arrays.fill(result, a.length == 1 ? a[0] : b[0]);
            inStep(operator, a.length == n ? a : result, b.length == n ? b : result, result);
            return result;
        }
        for (int k = 0, i = 0, j = 0; k < n; k++) {
            result[k] = operator.apply(a[i], b[j]);
            if (++i == a.length) i = 0;
            if (++j == b.length) j = 0;
        }
        return result;
    }

    private static void inStep(Operator operator, double[] a, double[] b, double[] result) {
        switch (operator) {
            case ADD -> {
                for (int i = 0; i < result.length; i++) result[i] = a[i] + b[i];
            }
            case SUBTRACT -> {
                for (int i = 0; i < result.length; i++) result[i] = a[i] - b[i];
            }
            case MULTIPLY -> {
                for (int i = 0; i < result.length; i++) result[i] = a[i] * b[i];
            }
            default -> {
                for (int i = 0; i < result.length; i++) result[i] = a[i] / b[i];
            }
        }
    }

    private static Int integers(Operator operator, int[] a, int[] b, int n, Warner warner) {
        int[] result = new int[n];
        boolean overflow = false;
        for (int k = 0, i = 0, j = 0; k < n; k++) {
            double exact = a[i] == Na.INT || b[j] == Na.INT ? Double.NaN : operator.apply(a[i], b[j]);
            result[k] = Na.toInt(exact);
            overflow |= result[k] == Na.INT && Double.isFinite(exact);
            if (++i == a.length) i = 0;
            if (++j == b.length) j = 0;
        }
        if (overflow) warner.warn("NAs produced by integer overflow\nUse as.numeric() first");
        return Int.of(result);
    }

    private static Lgl compare(Operator operator, double[] a, double[] b, int n) {
        int[] result = new int[n];
        for (int k = 0, i = 0, j = 0; k < n; k++) {
            result[k] = operator.compare(a[i], b[j]);
            if (++i == a.length) i = 0;
            if (++j == b.length) j = 0;
        }
        return Lgl.ofCodes(result);
    }

    private static Lgl compareText(Operator operator, String[] a, String[] b, int n) {
        boolean ordered = operator != Operator.EQUAL && operator != Operator.UNEQUAL;
        int[] result = new int[n];
        for (int k = 0; k < n; k++) {
            String x = a[k % a.length];
            String y = b[k % b.length];
            result[k] = x == null || y == null
                    ? Na.INT
                    : operator.compare(x.equals(y) ? 0 : ordered ? Collation.compare(x, y) : 1, 0);
        }
        return Lgl.ofCodes(result);
    }

    /** {@code decisive} is the value that settles the result even beside NA: FALSE for and, TRUE for or. */
    private static Lgl logic(int decisive, int[] a, int[] b, int n) {
        int[] result = new int[n];
        for (int k = 0, i = 0, j = 0; k < n; k++) {
            result[k] = a[i] == decisive || b[j] == decisive
                    ? decisive
                    : a[i] == Na.INT || b[j] == Na.INT ? Na.INT : 1 - decisive;
            if (++i == a.length) i = 0;
            if (++j == b.length) j = 0;
        }
        return Lgl.ofCodes(result);
    }

    /** Unary minus, or with a sign of 1 unary plus. */
    public static Vector signed(int sign, Value x) {
        if (x instanceof Dbl numbers) {
            return Dbl.tabulate(x.length(), i -> sign * numbers.get(i)).withAttributes(x.attributes());
        }
        if (x instanceof Whole whole) {
            return Int.tabulate(x.length(), i -> whole.isNa(i) ? Na.INT : sign * whole.get(i))
                    .withAttributes(x.attributes());
        }
        throw new EpiError("invalid argument to unary operator\nIt was given " + x.describe());
    }

    public static Vector not(Value x) {
        if (!(x instanceof Whole || x instanceof Dbl || (x instanceof Vector && x.length() == 0 && !x.isNull()))) {
            throw new EpiError("invalid argument type\n'!' was given " + x.describe());
        }
        int[] flags = x.asVector().logicals();
        int[] result = new int[flags.length];
        for (int i = 0; i < result.length; i++) result[i] = flags[i] == Na.INT ? Na.INT : 1 - flags[i];
        return Lgl.ofCodes(result)
                .withAttributes(
                        x instanceof Lgl ? x.attributes() : x.attributes().shape());
    }
}
