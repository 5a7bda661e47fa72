package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.Explanations;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.print.Deparser;
import epi.value.Arithmetic;
import epi.value.Assigning;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Na;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The operators, for operands without a method of their own. */
public final class Operators {
    private Operators() {}

    @Builtin(
            name = {"+", "-", "*", "/", "^", "%%", "%/%"},
            args = "e1, e2",
            group = "Ops",
            help = "Arithmetic, element by element; %% is the remainder and %/% the whole quotient.")
    static Value arithmetic(Context context, Value e1, @KeepsNull @Nullable Value e2) {
        if (e2 == null && (context.name().equals("-") || context.name().equals("+"))) {
            return Arithmetic.signed(context.name().equals("-") ? -1 : 1, e1);
        }
        return apply(context, e1, Null.or(e2));
    }

    @Builtin(
            name = {"==", "!=", "<", ">", "<=", ">="},
            args = "e1, e2",
            group = "Ops",
            help = "Comparison, element by element.")
    static Value compare(Context context, Value e1, Value e2) {
        if ((e1 instanceof Str && e2.isNumeric()) || (e2 instanceof Str && e1.isNumeric())) {
            if (context.name().contains("<") || context.name().contains(">")) {
                context.note(
                        "text is compared with a number as text, in which \"10\" comes before \"9\". Use as.numeric() to compare numbers.");
            }
        }
        return apply(
                context,
                e1 instanceof Call ? Str.of(Deparser.line(e1)) : e1,
                e2 instanceof Call ? Str.of(Deparser.line(e2)) : e2);
    }

    @Builtin(
            name = {"&", "|"},
            args = "e1, e2",
            group = "Ops",
            help = "And and or, element by element.")
    static Value apply(Context context, Value e1, Value e2) {
        return Arithmetic.apply(Objects.requireNonNull(Operator.of(context.name())), e1, e2, context);
    }

    @Builtin(name = "!", args = "x", group = "Ops", help = "Not, element by element.")
    static Value not(Value x) {
        return Arithmetic.not(x);
    }

    @Builtin(name = "xor", args = "x, y", help = "TRUE where exactly one of two conditions holds.")
    static Value xor(Context context, Value x, Value y) {
        return Arithmetic.apply(Operator.UNEQUAL, Arithmetic.not(x), Arithmetic.not(y), context);
    }

    @Builtin(name = "%||%", args = "x, y", help = "x, or y if x is NULL.")
    static Value orElse(Value x, Lazy y) {
        return x.isNull() ? y.value() : x;
    }

    @Builtin(
            name = {"bitwAnd", "bitwOr", "bitwXor", "bitwShiftL", "bitwShiftR"},
            args = "a, b",
            help = "And, or, exclusive or and shifts on the bits of integers.")
    static Value bitwise(Context context, int[] a, int[] b) {
        return Int.tabulate(a.length == 0 || b.length == 0 ? 0 : Math.max(a.length, b.length), i -> {
            int x = a[i % a.length];
            int y = b[i % b.length];
            if (x == Na.INT || y == Na.INT) return Na.INT;
            return switch (context.name()) {
                case "bitwAnd" -> x & y;
                case "bitwOr" -> x | y;
                case "bitwXor" -> x ^ y;
                case "bitwShiftL" -> y < 0 || y >= Integer.SIZE ? Na.INT : x << y;
                default -> y < 0 || y >= Integer.SIZE ? Na.INT : x >>> y;
            };
        });
    }

    @Builtin(
            name = "[",
            args = "x, ..., drop = TRUE",
            generic = true,
            help = "The elements, rows or columns at positions, names or conditions.")
    static Value subset(Context context, Value x, Dots indices, boolean drop) {
        if (x instanceof Function) throw Explanations.notSubsettable(context.expr("x"), x);
        return Indexing.subset(x, indices(indices), drop);
    }

    @Builtin(
            name = "[[",
            args = "x, ..., exact = TRUE, ~drop",
            generic = true,
            help = "One element, by position or name.")
    static Value element(Value x, Dots indices, boolean exact) {
        return Indexing.element(x, indices(indices), exact);
    }

    @Builtin(name = "getElement", args = "object, name", help = "One element, by its exact name.")
    static Value getElement(Context context, Value object, Value name) {
        return context.invoke("[[", object, name);
    }

    @Builtin(
            name = "[<-",
            args = "x, ...",
            generic = true,
            help = "Replaces the elements at positions, names or conditions.")
    static Value assign(Context context, Value x, Dots rest) {
        return Assigning.subset(x, indices(beforeValue(rest)), assigned(rest), context);
    }

    @Builtin(
            name = "[[<-",
            args = "x, ...",
            generic = true,
            help = "Replaces one element; NULL removes it from a list.")
    static Value assignElement(Value x, Dots rest) {
        Value[] indices = indices(beforeValue(rest));
        return indices.length == 1
                ? Assigning.element(x, indices[0], assigned(rest))
                : Assigning.cell(x.asVector(), indices, assigned(rest));
    }

    @Builtin(
            name = "$<-",
            args = "x, name, value",
            generic = true,
            help = "Replaces or adds a component; NULL removes it.")
    static Value assignField(Context context, Value x, String name, Value value) {
        if (x.isAtomic() && x.length() > 0) context.warn("Coercing LHS to a list");
        return Assigning.element(x.isAtomic() ? x.asList() : x, Str.of(name), value);
    }

    /** Evaluated subscripts, with the missing symbol for one that is empty or merely passes on an absent argument. */
    public static Value[] indices(Dots dots) {
        Value[] indices = new Value[dots.size()];
        for (int i = 0; i < indices.length; i++) {
            indices[i] = dots.isEmptyArgument(i)
                            || (dots.raw(i) instanceof Promise promise && Evaluator.isUnsupplied(promise))
                    ? Symbol.MISSING
                    : dots.get(i);
        }
        return indices;
    }

    /** The subscripts of a replacement function, whose last argument is the value. */
    public static Dots beforeValue(Dots rest) {
        return rest.select(Positions.range(0, rest.size() - 1));
    }

    public static Value assigned(Dots rest) {
        if (rest.size() == 0) throw new EpiError("argument \"value\" is missing, with no default");
        return rest.get(rest.size() - 1);
    }
}
