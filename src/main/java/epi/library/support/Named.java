package epi.library.support;

import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.arguments.View;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads arguments by name, for functions with dozens of options. NULL counts as not given, except to {@link #given}. */
public record Named(Dots dots) implements View.OfDots {
    public static final Named NONE = new Named(Dots.NONE);

    /** Of arguments, or of the elements of a list. */
    public static Named of(Value source) {
        return new Named(source instanceof Dots given ? given : Dots.fromList(source.asList()));
    }

    public @Nullable Value get(String name) {
        Value value = given(name);
        return value == null || value.isNull() ? null : value;
    }

    /** For an argument whose NULL means something: null only if it was left out. */
    public @Nullable Value given(String name) {
        int at = dots.indexOf(name);
        if (at < 0
                || dots.isEmptyArgument(at)
                || (dots.raw(at) instanceof Promise promise && Evaluator.isUnsupplied(promise))) {
            return null;
        }
        return dots.get(at);
    }

    public boolean has(String name) {
        return get(name) != null;
    }

    public Value or(String name, Value fallback) {
        return Objects.requireNonNullElse(get(name), fallback);
    }

    public Value required(String name) {
        Value value = get(name);
        if (value == null) throw new EpiError("argument \"" + name + "\" is missing, with no default");
        return value;
    }

    public double[] numbers(String name, double... fallback) {
        Value value = get(name);
        if (value == null || value.length() == 0) return fallback;
        if (!value.isAtomic() || value instanceof Str) {
            throw new EpiError("'" + name + "' must be numeric, not " + value.describe());
        }
        return value.doubles();
    }

    /** The first number; NA also gives the fallback. */
    public double number(String name, double fallback) {
        double number = numbers(name, fallback)[0];
        return Double.isNaN(number) ? fallback : number;
    }

    public int integer(String name, int fallback) {
        return (int) number(name, fallback);
    }

    public boolean flag(String name, boolean fallback) {
        Value value = get(name);
        if (value == null) return fallback;
        int[] codes = value.isAtomic() ? value.asVector().logicals() : new int[0];
        if (codes.length == 0 || codes[0] == Na.INT) {
            throw new EpiError("'" + name + "' must be TRUE or FALSE, not " + Deparser.brief(value));
        }
        return codes[0] != 0;
    }

    public String[] texts(String name, String... fallback) {
        Value value = get(name);
        return value == null ? fallback : value.strings();
    }

    public String text(String name, String fallback) {
        String[] texts = texts(name);
        return texts.length == 0 || texts[0] == null ? fallback : texts[0];
    }

    /** As {@code match.arg}. */
    public String choice(String name, String... choices) {
        return Context.choose(name, or(name, Null.VALUE), choices);
    }

    /** With an argument set, or removed by null. */
    public Named with(String name, @Nullable Value value) {
        return new Named(dots.without(name).and(name, value));
    }

    public Named with(String name, double... values) {
        return with(name, Dbl.of(values));
    }

    public Named with(String name, String value) {
        return with(name, Str.of(value));
    }

    public Named with(String name, boolean value) {
        return with(name, Lgl.of(value));
    }

    /** With an argument set unless it was given. */
    public Named orElse(String name, @Nullable Value value) {
        return has(name) ? this : with(name, value);
    }

    public Named orElse(String name, double... values) {
        return orElse(name, Dbl.of(values));
    }

    public Named orElse(String name, String value) {
        return orElse(name, Str.of(value));
    }

    public Named without(String... names) {
        return new Named(dots.without(names));
    }

    public Named only(String... names) {
        List<String> wanted = List.of(names);
        return new Named(dots.select(Positions.where(dots.size(), i -> wanted.contains(dots.name(i)))));
    }

    /** With one argument's value under another name, in place of any that has it. */
    public Named using(String name, String source) {
        return with(name, get(source));
    }

    /** These arguments behind some without names, to pass on. */
    public Dots after(Value... first) {
        return Dots.of(first).and(dots);
    }

    /** The arguments that have no name. */
    public Dots unnamed() {
        return dots.select(Positions.where(dots.size(), i -> dots.name(i).isEmpty()));
    }
}
