package epi.library.base.time;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.base.vectors.Operators;
import epi.value.Arithmetic;
import epi.value.Assigning;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Operator;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What dates, moments and time differences share: they are numbers that keep their class. */
final class TimeMethods {
    private TimeMethods() {}

    private static Attributes kind(Value x) {
        return x.attributes().only("class", "units", "tzone");
    }

    private static boolean isPoint(Value x) {
        return x.inherits("Date") || x.inherits("POSIXt");
    }

    /** The plain numbers of a value on the scale of a model, to which text and other units are converted. */
    private static Vector onScale(Context context, Value model, Vector x) {
        Vector converted = x;
        if (x.inherits("difftime")) {
            converted = Durations.in(
                    x, model.inherits("Date") ? "days" : model.inherits("POSIXt") ? "secs" : Durations.unit(model));
        } else if (isPoint(model) && (x instanceof Str || x.isFactor() || isPoint(x))) {
            converted = model.inherits("Date") ? Dates.from(context, x) : Times.asSeconds(context, x, null, null, null);
        }
        return converted.shapedAs(converted);
    }

    private static Vector like(Context context, Vector model, Vector numbers) {
        return numbers.withAttributes(
                numbers.attributes().shape().plus(kind(CalendarFields.asElements(context, model))));
    }

    @Builtin(
            name = {"[.Date", "[[.Date", "[.POSIXct", "[[.POSIXct", "[.difftime", "[[.difftime"},
            args = "x, ~...",
            help = "Selects dates or times.")
    static Value subset(Context context, Vector x) {
        return like(context, x, context.nextMethod().asVector());
    }

    @Builtin(
            name = {"[<-.Date", "[[<-.Date", "[<-.POSIXct", "[[<-.POSIXct", "[<-.difftime"},
            args = "x, ...",
            help = "Replaces dates or times; text is read as a date.")
    static Value assign(Context context, Vector x, Dots rest) {
        return Assigning.subset(
                x,
                Operators.indices(Operators.beforeValue(rest)),
                onScale(context, x, Operators.assigned(rest).asVector()),
                context);
    }

    /** The first value, but in seconds if the units differ, and without a zone if the zones do. */
    private static Vector commonKind(Dots values) {
        Vector first = values.get(0).asVector();
        if (first.inherits("difftime") && differ(values, "units", "difftime"))
            return Durations.converted(first, "secs");
        return first.inherits("POSIXct") && differ(values, "tzone", null) ? first.withAttr("tzone", null) : first;
    }

    private static boolean differ(Dots values, String attribute, @Nullable String amongClass) {
        return Items.any(
                values.values(),
                value -> (amongClass == null ? !(value instanceof Lst) && !value.isNull() : value.inherits(amongClass))
                        && !Equality.identical(
                                value.attrOrNull(attribute), values.get(0).attrOrNull(attribute)));
    }

    @Builtin(
            name = {"c.Date", "c.POSIXt", "c.difftime"},
            args = "..., ~recursive",
            help = "Joins dates or times.")
    static Vector combine(Context context, Dots dots) {
        Vector model = commonKind(dots);
        return like(
                context,
                model,
                Combining.flatten(dots.toList().map(x -> onScale(context, model, x.asVector())), false, true));
    }

    @Builtin(
            name = {"Summary.Date", "Summary.POSIXt", "Summary.difftime"},
            args = "..., na.rm = FALSE",
            help = "The extremes of dates or times, and the sum of time differences.")
    static Value summarise(Context context, Dots dots, boolean naRm) {
        Vector all = combine(context, dots.without("finite"));
        if (!List.of("min", "max", "range").contains(context.generic())
                && (isPoint(all) || !context.generic().equals("sum"))) {
            throw undefined(context.generic(), all);
        }
        boolean extreme = isPoint(all) && !context.generic().equals("range");
        Dots zoned = Dots.fromList(dots.toList()
                .where(k -> dots.get(k).attr("tzone") instanceof Str zone
                        && !zone.text(0).isEmpty()));
        if (extreme && differ(zoned, "tzone", "POSIXct")) context.warn("'tzone' attributes are inconsistent");
        return like(
                context,
                extreme ? dots.get(0).asVector() : all,
                context.invoke(
                                context.generic(),
                                Dots.of(all.bare()).and("na.rm", naRm).and("finite", dots.get("finite")))
                        .asVector());
    }

    @Builtin(
            name = {"mean.Date", "mean.POSIXt", "mean.difftime", "Math.difftime", "Math.Date", "Math.POSIXt"},
            args = "x, ...",
            help = "The mean of dates or times, and the rounding of time differences.")
    static Value keepingClass(Context context, Vector x, Dots dots) {
        if (!context.generic().equals("mean")
                && (isPoint(x)
                        || !List.of(
                                        "abs", "sign", "floor", "ceiling", "trunc", "round", "signif", "cumsum",
                                        "cummax", "cummin")
                                .contains(context.generic()))) {
            throw undefined(context.generic(), x);
        }
        return like(
                context,
                x,
                context.invoke(
                                context.generic(),
                                Dots.of(onScale(context, x, x)).and(dots))
                        .asVector());
    }

    private static EpiError undefined(String operation, Value x) {
        return new EpiError(
                operation + " not defined for \"" + x.classes()[0] + "\" objects\nas.numeric() gives plain numbers");
    }

    /** R would set days against seconds, with a warning. lubridate compares them as is done here. */
    private static Value mixed(Context context, Operator operator, Vector a, Vector b) {
        if (!operator.isComparison() || !context.interpreter().searchPath().isAttached("lubridate")) {
            context.warn(
                    "Incompatible methods for \"" + context.generic() + "\": one side is a date and the other a time"
                            + "\nThe date was taken at midnight in the time's zone, where R would take its days for seconds."
                            + " as.Date() or as.POSIXct() makes the two alike");
        }
        Vector moments = a.inherits("Date") ? b : a;
        Vector midnights = context.invoke(
                        "as.POSIXct",
                        Dots.of(context.invoke("format", a.inherits("Date") ? a : b))
                                .and("tz", moments.attr("tzone") instanceof Str zone ? zone.slice(0, 1) : null))
                .asVector();
        return a.inherits("Date") ? operate(context, midnights, b) : operate(context, a, midnights);
    }

    @Builtin(
            name = {"Ops.Date", "Ops.POSIXt", "Ops.difftime"},
            args = "e1, e2",
            help = "Arithmetic and comparison on dates and times: the difference of two dates is in days.")
    static Value operate(Context context, Vector a, @KeepsNull @Nullable Vector b) {
        Operator operator = Operator.of(context.generic());
        Vector model = b == null || isPoint(a) || (!isPoint(b) && a.inherits("difftime")) ? a : b;
        if (operator == null || operator.isLogical() || (b == null && isPoint(a))) {
            throw undefined(context.generic(), model);
        }
        if (b == null) return Arithmetic.signed(operator == Operator.SUBTRACT ? -1 : 1, a);
        if (isPoint(a) && isPoint(b) && a.inherits("Date") != b.inherits("Date")) return mixed(context, operator, a, b);
        if (operator == Operator.SUBTRACT && a.inherits("POSIXt") && b.inherits("POSIXt")) {
            return Durations.between(context, a, b, null, "auto");
        }
        boolean both = isPoint(model) ? isPoint(a) && isPoint(b) : a.inherits("difftime") && b.inherits("difftime");
        if (both
                && !isPoint(model)
                && operator != Operator.DIVIDE
                && !Durations.unit(a).equals(Durations.unit(b))) {
            model = Durations.converted(a, "secs");
        }
        Vector left = operator.isComparison() || a.isObject() ? onScale(context, model, a) : a;
        Vector right = operator.isComparison() || b.isObject() ? onScale(context, model, b) : b;
        if (model.inherits("Date") && !both && operator.isArithmetic()) {
            left = a.inherits("difftime") ? context.invoke("round", left).asVector() : left;
            right = b.inherits("difftime") ? context.invoke("round", right).asVector() : right;
        }
        Vector result = Arithmetic.apply(operator, left, right, context);
        boolean allowed =
                switch (operator) {
                    case ADD -> !(both && isPoint(model));
                    case SUBTRACT -> !isPoint(model) || isPoint(a);
                    case MULTIPLY -> !isPoint(model) && !both;
                    case DIVIDE -> !isPoint(model) && a.inherits("difftime");
                    default -> operator.isComparison();
                };
        if (!allowed) throw undefined(context.generic(), model);
        return operator.isComparison() || (both && operator == Operator.DIVIDE)
                ? result
                : both && isPoint(model) ? Durations.of(result, "days") : like(context, model, result);
    }
}
