package epi.library.support;

import epi.eval.Context;
import epi.math.Rounding;
import epi.print.Deparser;
import epi.print.Layout;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Value;
import epi.value.Vector;

/** Numbers as R's print methods write them in running text, and tables as they print them. */
public record Prose(Context context) {

    public static double round(double x, int decimals) {
        return Rounding.toDecimals(x, decimals);
    }

    public static Vector round(Vector x, int decimals) {
        double[] values = x.doubles();
        return Dbl.tabulate(values.length, i -> round(values[i], decimals)).withAttributes(x.attributes());
    }

    /** As {@code cat} writes it. */
    public String number(double x) {
        return number(x, context.digits());
    }

    /** As {@code format(x, digits = digits)}. */
    public String number(double x, int digits) {
        return NumberFormat.format(x, Math.max(1, digits), context.style().scipen());
    }

    /** The numbers in a common format; those in a list, each in its own. */
    public String[] numbers(Value x, int digits) {
        if (x instanceof Dbl numbers) {
            return NumberFormat.format(
                    numbers.data(), Math.max(1, digits), context.style().scipen());
        }
        return context.invoke("format", Dots.of(x).and("digits", Math.max(1, digits)))
                .strings();
    }

    public String pValue(double p, int digits) {
        return pValues(Dbl.of(p), digits)[0];
    }

    public String[] pValues(Value p, int digits) {
        return context.invoke("format.pval", Dots.of(p).and("digits", Math.max(1, digits)))
                .strings();
    }

    public void line(String text) {
        context.out(text + "\n");
    }

    public void print(Value x, int digits) {
        context.invoke("print", Dots.of(x).and("digits", Math.max(1, digits)));
    }

    /** Prints a matrix of text without quotes. */
    public void printText(Vector x, boolean right) {
        context.out(Layout.of(x, context.style().withQuote(false).withRight(right)));
    }

    /** Writes a call after a heading. */
    public void call(String heading, Value call) {
        line(heading + String.join("\n", Deparser.lines(call, Deparser.USUAL_WIDTH)));
    }
}
