package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.text.PrintOptions;
import epi.library.base.text.Strings;
import epi.print.Cells;
import epi.print.Layout;
import epi.print.Style;
import epi.value.Arithmetic;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Time differences, which are numbers with a unit. */
public final class Durations {
    private static final String[] UNITS = {"secs", "mins", "hours", "days", "weeks"};
    private static final double[] SECONDS = {1, 60, 3600, Dates.DAY, 7 * Dates.DAY};

    private Durations() {}

    static double seconds(String unit) {
        return SECONDS[Arrays.asList(UNITS).indexOf(Context.choose("units", unit, UNITS))];
    }

    public static Vector of(Vector numbers, String unit) {
        return numbers.shapedAs(numbers)
                .withClass("difftime")
                .withAttr("units", Str.of(Context.choose("units", unit, UNITS)));
    }

    @Builtin(name = "units", args = "x", help = "The unit of a time difference.")
    static String unit(Value x) {
        if (!(x.attr("units") instanceof Str unit)) {
            throw new EpiError("no applicable method for 'units' applied to " + x.describe());
        }
        return unit.text(0);
    }

    /** The plain numbers in a unit. */
    public static Vector in(Vector x, String unit) {
        double from = seconds(unit(x));
        double to = seconds(unit);
        double[] numbers = x.doubles();
        return Dbl.tabulate(numbers.length, i -> from == to ? numbers[i] : numbers[i] * (from / to))
                .shapedAs(x);
    }

    @Builtin(name = "units<-", args = "x, value", help = "A time difference in another unit.")
    static Vector converted(Vector x, String value) {
        return of(in(x, value), value);
    }

    @Builtin(
            name = {"as.numeric.difftime", "as.double.difftime"},
            args = "x, units = \"auto\", ~...",
            help = "A time difference as a number, in its own unit or another.")
    static Value asNumber(Vector x, String units) {
        return in(x, units.equals("auto") ? unit(x) : units).bare();
    }

    @Builtin(
            name = "as.difftime",
            args = "tim, format = \"%X\", units = \"auto\", ~tz",
            help = "Numbers in a unit, or times of day, as time differences.")
    static Value from(Context context, Vector x, String[] format, String units) {
        if (x.inherits("difftime")) return x;
        if (x instanceof Str) {
            Vector midnight = Times.asSeconds(context, Str.of("0"), "UTC", new String[] {"%H"}, null);
            return between(context, Times.asSeconds(context, x, "UTC", format, null), midnight, null, units);
        }
        if (!x.isNumeric()) throw new EpiError("'tim' is not character or numeric");
        if (units.equals("auto")) throw new EpiError("need explicit units for numeric conversion");
        return of(x.as(Type.DOUBLE).withAttributes(x.attributes()), units);
    }

    @Builtin(
            name = "difftime",
            args = "time1, time2, tz, units = c(\"auto\", \"secs\", \"mins\", \"hours\", \"days\", \"weeks\")",
            help = "The time from the second date or moment to the first.")
    static Value between(Context context, Vector later, Vector earlier, @Nullable String tz, String units) {
        Vector seconds = of(
                Arithmetic.apply(
                        Operator.SUBTRACT,
                        Times.asSeconds(context, later, tz, null, null),
                        Times.asSeconds(context, earlier, tz, null, null),
                        context),
                "secs");
        double least = Arrays.stream(seconds.doubles())
                .filter(Double::isFinite)
                .map(Math::abs)
                .min()
                .orElse(0);
        String unit = !units.equals("auto") ? units : UNITS[Positions.where(3, k -> least >= SECONDS[k + 1]).length];
        return of(Arithmetic.apply(Operator.DIVIDE, seconds, Dbl.of(seconds(unit)), context), unit);
    }

    @Builtin(name = "format.difftime", args = "x, ...", help = "Time differences as text, with their unit.")
    static Value format(Context context, Vector x, Dots dots) {
        return Strings.mapped(
                context, context.invoke("format", Dots.of(in(x, unit(x))).and(dots)), text -> text + " " + unit(x));
    }

    @Builtin(
            name = "print.difftime",
            args = "x, digits = NULL, ~..., na.print = NULL, " + PrintOptions.FORMALS,
            help = "Shows time differences.")
    static void print(
            Context context, Vector x, @Nullable Integer digits, @Nullable String naPrint, PrintOptions options) {
        Style style = options.on(context.style()).withNaText(naPrint).withDigits(digits);
        context.out(
                x.length() == 1 && x.dim() == null
                        ? "Time difference of " + Cells.of(x, style)[0] + " " + unit(x) + "\n"
                        : "Time differences in " + unit(x) + "\n" + Layout.of(in(x, unit(x)), style));
    }
}
