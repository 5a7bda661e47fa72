package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sequences, repetitions and combinations. */
public final class Sequences {
    /** How far short of the end a last step may fall, in steps, and still count. */
    private static final double FUZZ = 1e-10;

    private Sequences() {}

    @Builtin(
            name = ":",
            args = "from, to",
            help = "The numbers from one to another in steps of one; of two factors, their interaction.")
    static Value colon(Context context, Vector from, Vector to) {
        if (from.isFactor() && to.isFactor()) {
            return context.invoke(
                    "interaction", Dots.of(from, to).and("sep", ":").and("lex.order", true));
        }
        return between(end(context, from), end(context, to));
    }

    private static double end(Context context, Vector x) {
        if (x.length() == 0) throw new EpiError("argument of length 0");
        if (x.length() > 1) context.warn("numerical expression has " + x.length() + " elements: only the first used");
        double end = Coercion.to(Type.DOUBLE, x.slice(0, 1), context).doubles()[0];
        if (Double.isNaN(end)) throw new EpiError("NA/NaN argument");
        return end;
    }

    private static Vector between(double from, double to) {
        int n = Positions.size(Math.floor(Math.abs(to - from) + 1 + FUZZ));
        int step = to >= from ? 1 : -1;
        if (from != Na.toInt(from) || Na.toInt(to) == Na.INT) return Dbl.tabulate(n, i -> from + step * (double) i);
        return step > 0 ? Int.range((int) from, (int) from + n - 1) : Int.tabulate(n, i -> (int) from - i);
    }

    @Builtin(name = "seq_len", args = "length.out", help = "1, 2, ... up to a number; empty for zero.")
    static Value ofLength(double length) {
        if (!(length >= 0)) throw new EpiError("argument must be coercible to non-negative integer");
        return Int.range(1, Positions.size(length));
    }

    @Builtin(name = "seq_along", args = "along.with", help = "The positions of a vector's elements.")
    static Value along(Context context, Value x) {
        return Int.range(1, x.isObject() ? context.invoke("length", x).ints()[0] : x.length());
    }

    @Builtin(
            name = {"seq", "seq.int"},
            args = "from, to, by, length.out, along.with, !...",
            generic = true,
            help = "A regular sequence, from any of its ends, step and length.")
    static Value seq(
            Context context,
            @Nullable Vector from,
            @Nullable Vector to,
            @Nullable Vector by,
            @Nullable Double lengthOut,
            @Nullable Value alongWith) {
        if (context.has("from") && context.arguments().size() == 1) {
            return from != null && from.length() == 1 && from.isNumeric()
                    ? between(1, number("from", from))
                    : along(context, Null.or(from));
        }
        int n = context.has("along.with")
                ? Null.or(alongWith).length()
                : lengthOut == null ? -1 : Positions.size(Math.ceil(lengthOut));
        double start = from == null ? 1 : number("from", from);
        double end = to == null ? 1 : number("to", to);
        if (n < 0) {
            return by == null
                    ? between(start, end)
                    : stepped(start, end, number("by", by), (from == null || from instanceof Int) && by instanceof Int);
        }
        if (from != null && to != null && by != null) {
            throw new EpiError("too many arguments\nGive three of from, to, by and length.out at most");
        }
        boolean spanned = from != null && to != null;
        double step = by != null ? number("by", by) : spanned && n > 1 ? (end - start) / (n - 1) : 1;
        boolean backwards = from == null && to != null;
        Dbl result = Dbl.tabulate(
                n, i -> backwards ? end - (n - 1 - i) * step : spanned && i == n - 1 && n > 1 ? end : start + i * step);
        return (backwards ? to : from == null ? Int.of() : from) instanceof Int
                        && (by instanceof Int || (by == null && from == null && to == null))
                ? result.as(Type.INTEGER)
                : result;
    }

    private static double number(String name, Vector x) {
        if (x.length() != 1) throw new EpiError("'" + name + "' must be of length 1");
        if (!Double.isFinite(x.doubles()[0])) throw new EpiError("'" + name + "' must be a finite number");
        return x.doubles()[0];
    }

    private static Vector stepped(double from, double to, double by, boolean integers) {
        double steps = from == to ? 0 : (to - from) / by;
        if (!Double.isFinite(steps)) throw new EpiError("invalid '(to - from)/by' in seq(.)");
        if (steps < 0) throw new EpiError("wrong sign in 'by' argument");
        Dbl result = Dbl.tabulate(
                Positions.size(Math.floor(steps + FUZZ) + 1),
                i -> by > 0 ? Math.min(from + i * by, to) : Math.max(from + i * by, to));
        return integers ? result.as(Type.INTEGER) : result;
    }

    @Builtin(name = "sequence", args = "nvec, from = 1L, by = 1L", help = "Sequences of several lengths, joined.")
    static Value sequence(int[] lengths, int[] from, int[] by) {
        List<Int> parts = new ArrayList<>(List.of(Int.of()));
        for (int k = 0; k < lengths.length; k++) {
            int start = from[k % from.length];
            int step = by[k % by.length];
            parts.add(Int.tabulate(Positions.size(lengths[k]), i -> start + i * step));
        }
        return Combining.concat(parts);
    }

    @Builtin(
            name = "rep",
            args = "x, times = 1, length.out = NA, each = 1, ~...",
            generic = true,
            help = "Repeats a vector, or each of its elements.")
    public static Value rep(Vector x, Vector times, double lengthOut, double each) {
        int run = Double.isNaN(each) ? 1 : Positions.size(each);
        int once = Positions.size((double) x.length() * run);
        int[] counts = times.ints();
        int[] positions;
        if (Double.isNaN(lengthOut)
                && (Vectors.any(counts, count -> count < 0) || (counts.length != 1 && counts.length != once))) {
            throw new EpiError(
                    "invalid 'times' argument\nIt is one count, or one for each of the " + once + " elements");
        }
        if (!Double.isNaN(lengthOut) || counts.length == 1) {
            positions = new int[Positions.size(Double.isNaN(lengthOut) ? (double) once * counts[0] : lengthOut)];
            for (int i = 0, at = 0; once > 0 && i < positions.length; i++) {
                positions[i] = run == 1 ? at : at / run;
                at = at + 1 == once ? 0 : at + 1;
            }
        } else {
            positions = new int
                    [Positions.size(Arrays.stream(counts).asDoubleStream().sum())];
            for (int i = 0, at = 0; i < once; at += counts[i++]) Arrays.fill(positions, at, at + counts[i], i / run);
        }
        Vector result = Indexing.named(x, positions);
        return x.isObject() && !x.isFrame() && !x.inherits("table")
                ? result.withAttributes(result.attributes().plus(x.attributes().withoutShape()))
                : result;
    }

    @Builtin(name = "rep_len", args = "x, length.out", help = "Repeats a vector to a length, without names.")
    static Value repeatToLength(Vector x, double length) {
        return rep(x, Int.of(1), length, 1).withAttr("names", null);
    }

    @Builtin(name = "rep.int", args = "x, times", help = "Repeats a vector, or each of its elements, without names.")
    static Value repeatTimes(Vector x, Vector times) {
        return rep(x, times, Double.NaN, 1).withAttr("names", null);
    }

    @Builtin(name = "rle", args = "x", help = "The lengths and values of the runs of equal elements.")
    static Value runs(Vector x) {
        if (!x.isAtomic() || x.isObject()) throw new EpiError("'x' must be a vector of an atomic type");
        int[] codes = Groups.of(x).codes();
        int[] ends = Positions.where(codes.length, i -> i + 1 == codes.length || codes[i] != codes[i + 1] || x.isNa(i));
        return Lst.builder()
                .add("lengths", Int.tabulate(ends.length, k -> ends[k] - (k == 0 ? -1 : ends[k - 1])))
                .add("values", Indexing.named(x, ends))
                .build("rle");
    }

    @Builtin(name = "inverse.rle", args = "x, ~...", help = "The vector that has these runs.")
    static Value fromRuns(Lst x) {
        return repeatTimes(x.vector("values"), x.vector("lengths"));
    }

    @Builtin(
            name = "print.rle",
            args = "x, !digits, !prefix = \"\", ~...",
            help = "Shows the lengths and values of runs.")
    static void printRuns(Context context, Lst x) {
        context.out("Run Length Encoding\n  lengths:");
        context.invoke("str", x.get("lengths"));
        context.out("  values :");
        context.invoke("str", x.get("values"));
    }

    @Builtin(
            name = "utils::combn",
            args = "x, m, FUN = NULL, simplify = TRUE, ...",
            help = "All the ways of choosing m elements, one in each column.")
    static Value combinations(Context context, Vector x, int m, @Nullable Function fun, boolean simplify, Dots dots) {
        Vector items = x.length() == 1 && x.isNumeric() && x.doubles()[0] > 0 ? Int.range(1, x.ints()[0]) : x;
        int n = items.length();
        if (m < 0 || m > n) throw new EpiError(m < 0 ? "m < 0" : "n < m");
        List<Value> results = new ArrayList<>();
        int[] chosen = Positions.range(0, m);
        for (int k = 0; k >= 0; ) {
            Value one = Joining.take(context, items.isFactor() ? Str.of(items.strings()) : items, chosen.clone());
            results.add(fun == null ? one : context.invoke(fun, Dots.of(one).and(dots)));
            k = m - 1;
            while (k >= 0 && chosen[k] == n - m + k) k--;
            for (int j = Math.max(k, 0); k >= 0 && j < m; j++) chosen[j] = j == k ? chosen[j] + 1 : chosen[j - 1] + 1;
        }
        if (!simplify) return Lst.of(results);
        Vector all = Combining.flatten(Lst.of(results), false, false);
        return fun != null && all.length() == results.size()
                ? all
                : all.withDim(all.length() / results.size(), results.size());
    }
}
