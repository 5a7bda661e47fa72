package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.model.table.Alternative;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Builds the result of a classical test; its fields keep the order in which they are given. */
public final class Htest {
    static final String ALTERNATIVE = "alternative = c(\"two.sided\", \"less\", \"greater\")";

    private final Lst.Builder fields = Lst.builder();
    private boolean counted;

    public static Alternative alternative(String name) {
        return Alternative.valueOf(name.replace('.', '_').toUpperCase(Locale.ROOT));
    }

    public static void checkLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new EpiError("'conf.level' must be a single number between 0 and 1, such as 0.95");
        }
    }

    /** A statistic with its degrees of freedom and upper-tail P-value. */
    public static Htest chiSquared(String name, double statistic, double df) {
        return new Htest()
                .statistic(name, statistic)
                .named("parameter", "df", df)
                .p(new ChiSquared(df).upper(statistic));
    }

    public Htest add(String field, @Nullable Value value) {
        fields.add(field, value);
        return this;
    }

    public Htest named(String field, String name, double value) {
        return add(field, Dbl.of(value).withNames(name));
    }

    public Htest statistic(String name, double value) {
        return named("statistic", name, value);
    }

    public Htest p(double value) {
        return add("p.value", Dbl.of(value));
    }

    public Htest interval(double[] limits, double level) {
        return add("conf.int", Dbl.of(limits).withAttr("conf.level", Dbl.of(level)));
    }

    /** The estimate and the null value of one named quantity. */
    public Htest estimate(String name, double estimate, double nullValue) {
        return named("estimate", name, estimate).named("null.value", name, nullValue);
    }

    public Htest about(String method, String data) {
        return add("method", Str.of(method)).add("data.name", Str.of(data));
    }

    public Htest about(String alternative, String method, String data) {
        return add("alternative", Str.of(alternative)).about(method, data);
    }

    /** Whether the degrees of freedom are stored as integers, as R does in some tests. A tibble shows the difference. */
    Htest counted(boolean asIntegers) {
        counted = asIntegers;
        return this;
    }

    public Lst build() {
        Lst test = fields.build("htest");
        return counted
                ? test.with(
                        "parameter",
                        Int.of(test.vector("parameter").ints())
                                .withNames(test.vector("parameter").names()))
                : test;
    }

    @Builtin(
            name = "print.htest",
            args = "x, digits = getOption(\"digits\"), prefix = \"\\t\", ~...",
            help = "Prints the result of a test.")
    static void print(Context context, Lst x, int digits, String prefix) {
        Prose prose = new Prose(context);
        int width = (int) Math.ceil(0.9 * context.style().width());
        prose.line("");
        for (String text : x.texts("method")) {
            for (String line : Text.wrap(text, width, 0, 0)) prose.line(prefix + line);
        }
        prose.line("\ndata:  " + String.join("", x.texts("data.name")));
        List<String> parts = new ArrayList<>();
        for (String field : List.of("statistic", "parameter")) {
            if (!x.has(field)) continue;
            String[] values = prose.numbers(x.get(field), digits - 2);
            for (int i = 0; i < values.length; i++) parts.add(x.vector(field).name(i) + " = " + values[i]);
        }
        if (x.has("p.value")) {
            for (String p : prose.pValues(x.get("p.value"), digits - 3)) {
                parts.add("p-value " + (p.startsWith("<") ? p : "= " + p));
            }
        }
        Text.wrap(String.join(", ", parts), width, 0, 0).forEach(prose::line);
        if (x.has("alternative")) {
            printHypothesis(prose, x.text("alternative"), x.get("null.value").asVector(), digits);
        }
        if (x.has("conf.int")) {
            double[] level = x.get("conf.int").attrOrNull("conf.level").doubles();
            prose.line((level.length > 0 ? prose.number(100 * level[0]) : "") + " percent confidence interval:\n "
                    + String.join(" ", prose.numbers(x.vector("conf.int").slice(0, 2), digits)));
        }
        if (x.has("estimate")) {
            prose.line("sample estimates:");
            prose.print(x.get("estimate"), digits);
        }
        prose.line("");
    }

    private static void printHypothesis(Prose prose, String alternative, Vector nullValue, int digits) {
        if (nullValue.length() == 1) {
            String relation = alternative.equals("two.sided") ? "not equal to" : alternative + " than";
            prose.line("alternative hypothesis: true " + nullValue.name(0) + " is " + relation + " "
                    + prose.number(nullValue.doubles()[0]));
            return;
        }
        prose.line("alternative hypothesis: " + alternative);
        if (nullValue.length() > 1) {
            prose.line("null values:");
            prose.print(nullValue, digits);
        }
    }
}
