package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Person-time in the triangles of a Lexis diagram, from population counts (Carstensen 2007, Statistics in Medicine 26). */
final class PopulationTime {
    private final double[] ages;
    private final double[] dates;
    private final double width;
    private final Matrix counts;

    private PopulationTime(double[] age, double[] date, double[] count) {
        if (age.length != count.length || date.length != count.length)
            throw new EpiError("A, P and N must have the same length");
        if (!Vectors.allFinite(age) || !Vectors.allFinite(date) || !Vectors.allFinite(count))
            throw new EpiError("A, P and N must have no missing values");
        ages = RadixOrder.distinct(age);
        dates = RadixOrder.distinct(date);
        if (ages.length < 2 || dates.length < 2)
            throw new EpiError("counts are needed for two ages at two dates, at least");
        width = dates[1] - dates[0];
        if (!isEvenlySpaced(ages) || !isEvenlySpaced(dates))
            throw new EpiError("the age classes and the periods must all have the same width");
        counts = Matrix.zeros(ages.length, dates.length);
        for (int i = 0; i < count.length; i++)
            counts.add(Arrays.binarySearch(ages, age[i]), Arrays.binarySearch(dates, date[i]), count[i]);
    }

    @Builtin(
            name = "N2Y",
            args = "A, P, N, data = NULL, return.dfr = TRUE",
            help = "Person-years in Lexis triangles, from the population by age at evenly spaced dates.")
    static Value personYears(
            Context context,
            @Nullable Lazy age,
            @Nullable Lazy date,
            @Nullable Lazy count,
            Value data,
            boolean asFrame) {
        Lst columns = Models.data(context, data).asList();
        PopulationTime population = new PopulationTime(
                column(context, columns, "A", age),
                column(context, columns, "P", date),
                column(context, columns, "N", count));
        if (Vectors.any(population.counts.data().length, i -> population.counts.data()[i] == 0)) {
            context.note("N2Y() found no people at some ages and dates; a row that is absent counts as 0");
        }
        return asFrame ? population.frame() : population.array();
    }

    private static double[] column(Context context, Lst columns, String name, @Nullable Lazy given) {
        Value found = given == null ? columns.get(name) : context.eval(given.expr(), Env.of(columns, context.env()));
        if (!found.isNumeric())
            throw new EpiError("'" + name + "' must be numeric, given as an argument or as a column of 'data'");
        return found.doubles();
    }

    private boolean isEvenlySpaced(double[] points) {
        return !Vectors.any(points.length - 1, i -> Math.abs(points[i + 1] - points[i] - width) > 1e-8 * width);
    }

    private double lower(int age, int period) {
        return age == 0
                ? square(age, period) - upper(age, period)
                : width * (counts.get(age - 1, period) / 6 + counts.get(age, period + 1) / 3);
    }

    private double upper(int age, int period) {
        return age == ages.length - 1
                ? square(age, period) - lower(age, period)
                : width * (counts.get(age, period) / 3 + counts.get(age + 1, period + 1) / 6);
    }

    private double square(int age, int period) {
        return width * (counts.get(age, period) + counts.get(age, period + 1)) / 2;
    }

    /** A value for each triangle: the lower ones first, with age running fastest. */
    private Dbl triangles(Cell lower, Cell upper) {
        int cells = ages.length * (dates.length - 1);
        return Dbl.tabulate(2 * cells, i -> (i < cells ? lower : upper).at(i % ages.length, i % cells / ages.length));
    }

    @FunctionalInterface
    private interface Cell {
        double at(int age, int period);
    }

    private Value frame() {
        return Lst.builder()
                .add("A", triangles((a, p) -> ages[a] + width / 3, (a, p) -> ages[a] + 2 * width / 3))
                .add("P", triangles((a, p) -> dates[p] + 2 * width / 3, (a, p) -> dates[p] + width / 3))
                .add("Y", triangles(this::lower, this::upper))
                .frame();
    }

    private Value array() {
        return triangles(this::lower, this::upper)
                .withDim(ages.length, dates.length - 1, 2)
                .withAttr(
                        "dimnames",
                        Lst.builder()
                                .add("A", Dbl.of(ages).strings())
                                .add(
                                        "P",
                                        Dbl.of(dates).slice(0, dates.length - 1).strings())
                                .add("wh", Str.of("lo", "up"))
                                .build());
    }
}
