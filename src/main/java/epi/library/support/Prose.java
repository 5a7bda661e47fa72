package epi.library.support;

import epi.eval.Context;
import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.print.Layout;
import epi.print.NumberFormat;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** What print methods share: numbers as R writes them in running text, tables, and the usual parts of a model's summary. */
public record Prose(Context context) {

    public static double round(double x, int decimals) {
        return Rounding.toDecimals(x, decimals);
    }

    public static double[] round(double[] x, int decimals) {
        return Vectors.map(x, value -> round(value, decimals));
    }

    public static Vector round(Vector x, int decimals) {
        return Dbl.of(round(x.doubles(), decimals)).withAttributes(x.attributes());
    }

    /** As {@code cat(round(x, decimals))} writes it. */
    public String rounded(double x, int decimals) {
        return number(round(x, decimals));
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
        if (x instanceof Dbl numbers) return format(digits, numbers.data());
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

    /** Writes a call after a heading. */
    public void call(String heading, Value call) {
        line(heading + Deparser.text(call));
    }

    /** The digits asked for, or else so many fewer than the option, but at least 3. */
    public int digits(@Nullable Integer given, int fewer) {
        return given != null ? given : Math.max(3, context.digits() - fewer);
    }

    public boolean stars(@Nullable Boolean given) {
        return given != null ? given : context.options().flag("show.signif.stars", true);
    }

    /** In a common format and width. */
    public String[] format(int digits, double... x) {
        return NumberFormat.format(x, Math.max(1, digits), context.style().scipen());
    }

    public Vector format(int digits, Vector x) {
        return Str.of(format(digits, x.doubles())).shapedAs(x);
    }

    /** As C's %g writes it. */
    public String general(double x, int digits) {
        return Text.padLeft(Printf.general(x, digits), digits + 1);
    }

    public double[] signif(int digits, double... x) {
        return changed("signif", digits, x);
    }

    public double[] zap(int digits, double... x) {
        return changed("zapsmall", digits, x);
    }

    private double[] changed(String function, int digits, double[] x) {
        return context.invoke(function, Dbl.of(x), Int.of(digits)).doubles();
    }

    /** Prints text without quotes. */
    public void plain(Value text, boolean right, int gap) {
        context.out(Layout.of(
                text.asVector(),
                context.style().withQuote(false).withRight(right).withGap(gap)));
    }

    /** Whether there were any to print. */
    public boolean coefficients(Vector coefficients, int digits) {
        if (coefficients.length() == 0) return false;
        context.out("Coefficients:\n");
        plain(format(digits, coefficients), false, 2);
        return true;
    }

    /** The quartiles and extremes. */
    public Vector fiveNumbers(double[] x) {
        return context.invoke("quantile", Dots.of(Dbl.of(x)).and("na.rm", true))
                .asVector()
                .withNames("Min", "1Q", "Median", "3Q", "Max");
    }

    public static String missingness(Value naAction) {
        int count = naAction.length();
        return count == 0
                ? ""
                : count + (count == 1 ? " observation" : " observations") + " deleted due to missingness";
    }

    public void missingnessLine(Lst fit) {
        if (fit.has("na.action")) context.out("  (" + missingness(fit.get("na.action")) + ")\n");
    }

    /** The headings of the two limits of an interval: "2.5 %" and "97.5 %". */
    public String[] limitLabels(double level) {
        Dots arguments = Dots.of(Dbl.of(50 * (1 - level), 100 - 50 * (1 - level)))
                .and("digits", 3)
                .and("trim", true)
                .and("scientific", false);
        return Items.strings(context.invoke("format", arguments).strings(), limit -> limit + " %");
    }

    /** The lower triangle of a summary's correlation matrix, if it has one, to two decimals or as symbols. */
    public void correlations(Lst summary, int digits, @Nullable Boolean symbolic) {
        if (!(summary.get("correlation") instanceof Dbl correlation) || correlation.nrow() < 2) return;
        int p = correlation.nrow();
        context.out("\nCorrelation of " + (summary.inherits("summary.nls") ? "Parameter Estimates" : "Coefficients")
                + ":\n");
        if (symbolic != null ? symbolic : summary.get("symbolic.cor").isTrue()) {
            context.print(context.invoke("symnum", Dots.of(correlation).and("abbr.colnames", Null.VALUE)));
            return;
        }
        String[] cells = context.invoke(
                        "format",
                        Dots.of(Dbl.of(round(correlation.doubles(), 2)))
                                .and("nsmall", 2)
                                .and("digits", digits))
                .strings();
        Vector lower = Str.tabulate(p * p, k -> k % p > k / p ? cells[k] : "").withAttributes(correlation.attributes());
        plain(Indexing.block(lower, Positions.range(1, p), Positions.range(0, p - 1)), false, 1);
    }
}
