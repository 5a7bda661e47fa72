package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.print.Printf;
import epi.value.Combining;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The result of one of epi's own analyses: a heading and named tables, which print compactly. */
final class Findings {
    private static final String[] TEST_COLUMNS = {"Chisq", "df", "P"};

    private final Lst.Builder tables = Lst.builder();
    private final List<String> heading;

    Findings(String... heading) {
        this.heading = new ArrayList<>(List.of(heading));
    }

    /** The rows of a table, in order. */
    static final class Rows {
        private final List<String> labels = new ArrayList<>();
        private final List<double[]> rows = new ArrayList<>();

        Rows add(String label, double[]... parts) {
            labels.add(label);
            rows.add(Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray());
            return this;
        }

        Rows add(String label, Interval interval) {
            return add(label, interval.toArray());
        }

        Rows add(String label, ChiSquare test) {
            return add(label, test.toArray());
        }

        Vector table(String[]... columns) {
            String[] names = Arrays.stream(columns).flatMap(Arrays::stream).toArray(String[]::new);
            return LabelledMatrices.value(
                    Matrix.of(rows.size(), names.length, (i, j) -> rows.get(i)[j]),
                    labels.toArray(String[]::new),
                    names);
        }
    }

    static double[] numbers(double... values) {
        return values;
    }

    static String[] names(String... names) {
        return names;
    }

    static double level(double alpha) {
        if (!(alpha > 0 && alpha < 1)) throw new EpiError("'alpha' must lie between 0 and 1");
        return 1 - alpha;
    }

    /** The headings of an estimate and its limits, as Epi writes them. */
    static String[] limits(String estimate, double level) {
        return names(estimate, Digits.text(50 * (1 - level), 7, 0) + "%", Digits.text(50 * (1 + level), 7, 0) + "%");
    }

    Findings add(String name, Vector table) {
        tables.add(name, table);
        return this;
    }

    Findings tests(Rows rows) {
        return add("tests", rows.table(TEST_COLUMNS));
    }

    Findings say(String line) {
        heading.add(line);
        return this;
    }

    Vector build(String className) {
        return tables.build().withAttr("heading", Str.of(heading)).withClass(className, "findings");
    }

    @Builtin(
            name = "print.findings",
            args = "x, digits = 3, ~...",
            help = "Prints the tables of one of epi's own analyses.")
    static void print(Context context, Lst x, int digits) {
        context.out(String.join("\n", x.attrOrNull("heading").strings()) + "\n");
        for (Value part : x.data()) {
            Vector table = part.asVector();
            String[] headings = Objects.requireNonNullElse(table.dimnames(1), new String[table.ncol()]);
            List<Vector> columns = Positions.each(
                    table.ncol(), j -> texts(Frames.column(table, j).doubles(), String.valueOf(headings[j]), digits));
            context.out("\n"
                    + epi.print.Layout.of(
                            Combining.concat(columns).withAttributes(table.attributes()),
                            context.style().withQuote(false).withRight(true)));
        }
    }

    /** Counts are whole, and small estimates get more decimals. */
    private static Str texts(double[] values, String heading, int digits) {
        if (heading.equals("P")) {
            return Str.tabulate(
                    values.length,
                    i -> Na.is(values[i]) ? "" : values[i] < 1e-4 ? "<0.0001" : Printf.fixed(values[i], 0, 4));
        }
        double largest = Vectors.maxAbs(Vectors.filter(values, Double::isFinite));
        boolean whole = !heading.endsWith("%")
                && !heading.matches("[A-Z]{2,3}|Estimate|Chisq")
                && Vectors.all(values, value -> !Double.isFinite(value) || value == Math.rint(value));
        int decimals;
        if (whole) {
            decimals = 0;
        } else if (largest >= 1000) {
            decimals = 1;
        } else if (largest > 1e-10 && largest < 0.01) {
            decimals = digits - 1 - Digits.of(largest, digits).exponent();
        } else {
            decimals = digits;
        }
        return Str.tabulate(values.length, i -> Na.is(values[i]) ? "" : Printf.fixed(values[i], 0, decimals));
    }
}
