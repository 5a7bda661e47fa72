package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Collects the columns of an analysis of variance or deviance. */
public final class AnovaTable {
    private final String[] rows;
    private final Lst.Builder columns = Lst.builder();

    public AnovaTable(String... rows) {
        this.rows = rows;
    }

    /** With a row for each of several models. */
    public static AnovaTable numbered(int count) {
        return new AnovaTable(Int.range(1, count).strings());
    }

    public AnovaTable add(String name, double[] values) {
        columns.add(name, values);
        return this;
    }

    public AnovaTable add(String name, IntToDoubleFunction value) {
        return add(name, Vectors.of(rows.length, value));
    }

    /** Stores a column as integers, as R does in some of its tables. */
    public AnovaTable addCounts(String name, double[] values) {
        columns.add(name, Dbl.of(values).as(Type.INTEGER));
        return this;
    }

    /** A column that compares each row with another, and so is blank in the first. */
    public AnovaTable addFromSecond(String name, IntToDoubleFunction value) {
        return add(name, i -> i == 0 ? Na.DOUBLE : value.applyAsDouble(i));
    }

    public Lst build(String... heading) {
        return Frames.of(columns.build(), Str.of(rows))
                .withAttr("heading", heading.length == 0 ? null : Str.of(heading))
                .withClass("anova", "data.frame");
    }

    /** "Model 1: y ~ x" and so on, a line for each. */
    public static String listModels(Context context, List<? extends Value> fits) {
        StringJoiner lines = new StringJoiner("\n");
        int width = Integer.toString(fits.size()).length();
        for (int k = 0; k < fits.size(); k++) {
            String number = Integer.toString(k + 1);
            lines.add("Model " + " ".repeat(width - number.length()) + number + ": "
                    + Deparser.text(context.invoke("formula", fits.get(k))));
        }
        return lines.toString();
    }

    @Builtin(
            name = "print.anova",
            args = "x, digits, signif.stars, ...",
            help = "Prints an analysis of variance or deviance.")
    public static void print(Context context, Vector x, @Nullable Integer digits, @Nullable Boolean stars, Dots dots) {
        if (x.attr("heading") instanceof Str heading) context.out(String.join("\n", heading.data()) + "\n");
        new CoefficientTable(context, x, new Prose(context).digits(digits, 2))
                .asAnova()
                .stars(stars)
                .options(dots)
                .print();
    }
}
