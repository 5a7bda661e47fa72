package epi.library.tidy.lubridate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.math.Rounding;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What lets periods, durations and intervals print, and behave as vectors and columns. */
final class SpanMethods {
    private static final List<String> ROUGH_UNITS = List.of("year", "week", "day", "hour", "minute");

    private SpanMethods() {}

    @Builtin(
            name = {
                "format.Period",
                "format.Duration",
                "format.Interval",
                "as.character.Period",
                "as.character.Duration",
                "as.character.Interval"
            },
            args = "x, ~...",
            help = "Spans of time as text.")
    static Str format(Context context, Vector x) {
        if (x.inherits("Period")) return Str.tabulate(x.length(), i -> Objects.toString(Spans.periodAt(x, i), null));
        if (x.inherits("Duration")) return Str.of(Items.strings(x.doubles(), SpanMethods::duration));
        String[] starts = end(context, "int_start", x);
        String[] ends = end(context, "int_end", x);
        return Str.tabulate(
                x.length(),
                i -> Objects.requireNonNullElse(starts[i], "NA") + "--" + Objects.requireNonNullElse(ends[i], "NA"));
    }

    private static String[] end(Context context, String which, Vector x) {
        return context.invoke("format", Dots.of(context.invoke(which, x)).and("usetz", Lgl.TRUE))
                .strings();
    }

    private static @Nullable String duration(double seconds) {
        if (Double.isNaN(seconds)) return null;
        String exact = Digits.text(seconds, 15, 0) + "s";
        for (String unit : ROUGH_UNITS) {
            double count = seconds / new TimeUnitName(1, unit).seconds();
            if (Math.abs(count) >= 1)
                return exact + " (~" + Digits.text(Rounding.toDecimals(count, 2), 15, 0) + " " + unit + "s)";
        }
        return exact;
    }

    @Builtin(
            name = {"print.Period", "print.Duration", "print.Interval"},
            args = "x, ~...",
            help = "Prints spans of time.")
    static void print(Context context, Vector x) {
        if (x.length() == 0) context.out("<" + x.classes()[0] + "[0]>\n");
        else context.invoke("print", Dots.of(format(context, x)).and("quote", !x.inherits("Interval")));
    }

    private static Value like(Vector model, Value plain) {
        return plain.withAttributes(model.attributes().withoutShape());
    }

    @Builtin(
            name = {
                "[.Period",
                "[.Duration",
                "[.Interval",
                "rep.Period",
                "rep.Duration",
                "rep.Interval",
                "unique.Period",
                "unique.Interval"
            },
            args = "x, ...",
            help = "Some of the spans, as the same kind.")
    static Value subset(Context context, Vector x, Dots rest) {
        return like(x, context.invoke(context.generic(), Dots.of(x.bare()).and(rest)));
    }

    @Builtin(
            name = {"[[.Period", "[[.Duration", "[[.Interval"},
            args = "x, i",
            help = "One of the spans.")
    static Value element(Context context, Vector x, Value i) {
        return like(x, context.invoke("[", x.bare(), i));
    }

    @Builtin(
            name = {"as.list.Period", "as.list.Interval"},
            args = "x, ~...",
            help = "A list of single spans.")
    static Value asList(Vector x) {
        return Lst.tabulate(x.length(), i -> like(x, x.slice(i, i + 1)));
    }

    private static Vector sameKind(Vector model, Value other) {
        if (other.inherits(model.classes()[0])) return other.asVector().bare();
        if (model.inherits("Duration")) return Dbl.of(Spans.seconds(other));
        if (CommonType.isUnspecified(other.asVector())) return Lst.tabulate(other.length(), i -> Null.VALUE);
        throw new EpiError("Can't combine <" + model.classes()[0] + "> and " + other.describe() + ".");
    }

    @Builtin(
            name = {"[<-.Period", "[<-.Interval", "[[<-.Period", "[[<-.Interval"},
            args = "x, i, value",
            help = "Replaces some of the spans.")
    static Value assign(Context context, Vector x, Value i, Value value) {
        return like(x, context.invoke("[<-", x.bare(), i, sameKind(x, value)));
    }

    @Builtin(
            name = {"c.Period", "c.Duration", "c.Interval"},
            args = "...",
            help = "Spans end to end.")
    static Value combine(Dots dots) {
        if (dots.size() == 0) return Null.VALUE;
        Vector first = dots.get(0).asVector();
        return like(first, Combining.concat(Items.map(dots.values(), part -> sameKind(first, part))));
    }

    @Builtin(
            name = {"is.na.Period", "is.na.Interval"},
            args = "x",
            help = "Whether each span is missing.")
    static Value isNa(Value x) {
        double[] seconds = Spans.seconds(x);
        return Lgl.tabulate(seconds.length, i -> Double.isNaN(seconds[i]));
    }

    @Builtin(
            name = {"xtfrm.Period", "xtfrm.Interval"},
            args = "x",
            help = "The seconds by which spans sort.")
    static double[] sortKey(Value x) {
        return Spans.seconds(x);
    }

    @Builtin(name = "round.Period", args = "x, digits = 0, ~...", help = "Periods with their seconds rounded.")
    static Value round(Value x, double digits) {
        return Spans.withField(
                x,
                "second",
                Vectors.map(Spans.field(x, "second").doubles(), seconds -> Rounding.toDecimals(seconds, digits)));
    }

    @Builtin(
            name = {"Summary.Period", "mean.Period", "median.Period", "Math.Period"},
            args = "x, ...",
            help = "Works on periods of seconds alone; others have no exact length.")
    static Value ofSeconds(Context context, Value x, Dots rest) {
        if (Arrays.equals(Spans.seconds(x), Spans.field(x, "second").doubles())) return summarise(context, x, rest);
        throw new EpiError(
                context.generic()
                        + "() is not defined for periods, whose months and years vary in length\nUse time_length(x, \"days\") or period_to_seconds(x) first");
    }

    @Builtin(
            name = {"Summary.Interval", "mean.Interval", "median.Interval"},
            args = "x, ...",
            help = "A summary of the seconds in intervals.")
    static Value summarise(Context context, Value x, Dots rest) {
        return context.invoke(
                context.generic(), Dots.of(Dbl.of(Spans.seconds(x))).and(rest));
    }
}
