package epi.library.base.factors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.base.time.CalendarFields;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Making factors and changing their levels. */
public final class FactorFunctions {
    private FactorFunctions() {}

    private static Vector ordered(Vector factor, boolean ordered) {
        return ordered ? factor.withClass("ordered", "factor") : factor;
    }

    @Builtin(
            name = "factor",
            args = "x = character(), levels, labels, exclude = NA, ordered, ~nmax",
            help = "A categorical variable, with its levels in a given order and under given labels.")
    static Vector factor(
            Context context,
            Vector given,
            @KeepsNull @Nullable Value levels,
            @KeepsNull String @Nullable [] labels,
            String[] exclude,
            @Nullable Boolean ordered) {
        Vector x = CalendarFields.asElements(context, given).asVector();
        if (x.isFrame() && levels == null) {
            throw new EpiError("cannot make a factor of a data frame\nTake one column, as in d$sex");
        }
        Vector own = x.isFactor()
                ? Factors.dropUnused(x)
                : context.factor(x instanceof Lst ? Str.of(context.strings(x)).withNames(x.names()) : x);
        List<String> wanted =
                new ArrayList<>(Arrays.asList(levels != null ? context.strings(levels) : Factors.levels(own)));
        if (levels == null && own.anyNa() && !wanted.contains(null)) wanted.add(null);
        wanted.removeAll(Arrays.asList(exclude));
        String[] kept = wanted.toArray(new String[0]);
        Vector result = Factors.withLevels(wanted.contains(null) ? addNa(context, own, false) : own, kept)
                .withClass("factor");
        if (levels != null) noteLost(context, own, kept, result);
        if (labels != null && labels.length != kept.length && labels.length != 1) {
            throw new EpiError("invalid 'labels'; length " + labels.length + " should be 1 or " + kept.length
                    + "\nThe levels are " + Names.listed(kept));
        }
        if (labels == null && Groups.of(Str.of(kept)).count() < kept.length) {
            throw new EpiError("factor level [" + Sets.firstRepeat(Str.of(kept)) + "] is duplicated");
        }
        if (labels != null) {
            result = relabelled(
                    result,
                    labels.length == kept.length ? labels : Str.array(kept.length, i -> labels[0] + (i + 1)),
                    true);
        }
        return ordered(result, ordered != null ? ordered : x.inherits("ordered"));
    }

    private static void noteLost(Context context, Vector own, String[] kept, Vector result) {
        if (context.call().place() != null
                && own.length() > 0
                && Factors.levels(own).length > 0
                && Vectors.all(result.ints(), code -> code == Na.INT)) {
            context.note(
                    "no value is among the levels " + Names.listed(kept) + ", so the factor is all NA. The values are "
                            + Names.listed(Factors.levels(own)) + "; new names go in 'labels'.");
        }
    }

    /** With a new label for each level; levels that get the same label are merged. */
    private static Vector relabelled(Vector factor, String[] labels, boolean keepNa) {
        String[] distinct = Arrays.stream(labels)
                .filter(label -> keepNa || label != null)
                .distinct()
                .toArray(String[]::new);
        return Factors.withLevels(factor.withAttr("levels", Str.of(labels)), distinct)
                .withAttributes(factor.attributes().with("levels", Str.of(distinct)));
    }

    @Builtin(name = "as.factor", args = "x", help = "A vector as a factor, with its sorted distinct values as levels.")
    public static Vector asFactor(Context context, Vector x) {
        return x.isFactor() ? x : factor(context, x, null, null, new String[1], false);
    }

    @Builtin(
            name = {"ordered", "as.ordered"},
            args = "x = character(), ...",
            help = "A factor whose levels have an order, and so can be compared.")
    static Value orderedFactor(Context context, Value x, Dots dots) {
        return x.inherits("ordered") && dots.size() == 0
                ? x
                : context.invoke("factor", Dots.of(x).and(dots).and("ordered", true));
    }

    @Builtin(name = "levels", args = "x", generic = true, help = "The levels of a factor.")
    static Value levels(Value x) {
        return x.attrOrNull("levels");
    }

    @Builtin(name = "nlevels", args = "x", help = "The number of levels of a factor.")
    static int countLevels(Value x) {
        return levels(x).length();
    }

    @Builtin(
            name = "levels<-",
            args = "x, value",
            generic = true,
            help = "Renames the levels of a factor, merging those given the same name.")
    static Value setLevels(Context context, Value x, Vector value) {
        if (!x.isFactor()) return x.withAttr("levels", value);
        if (!(value instanceof Lst groups)) {
            if (value.length() < countLevels(x)) {
                throw new EpiError("number of levels differs\nThe factor has " + countLevels(x) + ": "
                        + Names.listed(Factors.levels(x)));
            }
            return relabelled(x.asVector(), context.strings(value), false);
        }
        String[] labels = new String[countLevels(x)];
        for (int g = 0; g < groups.length(); g++) {
            for (int at : Groups.match(
                    Str.of(context.strings(groups.get(g))), levels(x).asVector())) {
                if (at >= 0) labels[at] = groups.name(g);
            }
        }
        return Factors.withLevels(
                x.asVector().withAttr("levels", Str.of(labels)),
                Arrays.stream(Objects.requireNonNullElse(groups.names(), labels))
                        .distinct()
                        .toArray(String[]::new));
    }

    @Builtin(name = "addNA", args = "x, ifany = FALSE", help = "A factor with NA as a level of its own.")
    public static Vector addNa(Context context, Vector x, boolean ifAny) {
        Vector factor = asFactor(context, x);
        if (ifAny && !factor.anyNa()) return factor;
        String[] old = Factors.levels(factor);
        Str levels = Str.of(Str.of(old).anyNa() ? old : Arrays.copyOf(old, old.length + 1));
        int code = levels.indexOf(null) + 1;
        int[] codes = factor.ints();
        return Int.tabulate(codes.length, i -> codes[i] == Na.INT ? code : codes[i])
                .withAttributes(factor.attributes().with("levels", levels));
    }

    @Builtin(
            name = "droplevels",
            args = "x, except = NULL, exclude",
            generic = true,
            help = "A factor, or the factors of a data frame, without the levels that do not occur.")
    static Value dropLevels(
            Context context, Vector x, @Nullable Vector except, @KeepsNull String @Nullable [] exclude) {

        if (x.isFrame()) {
            Lst frame = (Lst) x;
            for (int j : Positions.except(
                    x.length(),
                    except == null ? new int[0] : Subscripts.resolve(except, x.length(), x.namesVector()))) {
                if (frame.get(j).isFactor())
                    frame = frame.with(j, withoutUnused(context, frame.get(j).asVector(), exclude));
            }
            return frame;
        }
        if (!x.isFactor()) throw new EpiError("no applicable method for 'droplevels' applied to " + x.describe());
        // For a factor, R's second argument is exclude.
        return withoutUnused(context, x, context.has("except") ? context.strings(Null.or(except)) : exclude);
    }

    private static Value withoutUnused(Context context, Vector x, String @Nullable [] excluded) {
        return excluded == null ? Factors.dropUnused(x) : factor(context, x, null, null, excluded, null);
    }

    @Builtin(
            name = "stats::relevel",
            args = "x, ref, ~...",
            generic = true,
            help = "A factor with another level first, which models then take as the reference.")
    static Value relevel(Value x, Vector ref) {
        if (!x.isFactor() || x.inherits("ordered")) {
            throw new EpiError("'relevel' only for unordered factors\nThis is "
                    + (x.isFactor() ? "an ordered factor" : x.describe() + ": use factor() on it first"));
        }
        Str levels = Str.of(Factors.levels(x));
        if (ref.length() != 1) throw new EpiError("'ref' must be of length one");
        int at = ref instanceof Str name ? levels.indexOf(name.get(0)) : ref.ints()[0] - 1;
        if (at < 0 || at >= levels.length()) {
            throw new EpiError((ref instanceof Str
                            ? "'" + ref.strings()[0] + "' must be an existing level"
                            : "ref = " + (at + 1) + " must be in 1L:" + levels.length())
                    + "\nThe levels are " + Names.listed(levels.data()));
        }
        return Factors.withLevels(
                x.asVector(),
                levels.select(Positions.concat(new int[] {at}, Positions.except(levels.length(), at)))
                        .data());
    }

    @Builtin(
            name = "stats::reorder",
            args = "x, X, FUN = mean, ..., order, decreasing = FALSE",
            generic = true,
            help = "A factor with its levels in the order of a summary of another variable.")
    static Value reorder(
            Context context,
            Vector x,
            Value values,
            Function fun,
            Dots dots,
            @Nullable Boolean order,
            boolean decreasing) {
        Vector factor = asFactor(context, x);
        Vector scores =
                context.invoke("tapply", Dots.of(values, factor, fun).and(dots)).asVector();
        String[] levels = Positions.pick(
                Factors.levels(factor), Ordering.order(List.of(scores), new boolean[] {decreasing}, true, false));
        return ordered(
                        Factors.withLevels(factor, levels).withClass("factor"),
                        order != null ? order : x.inherits("ordered"))
                .withAttr("scores", scores);
    }

    @Builtin(
            name = "gl",
            args = "n, k, length = n * k, labels = seq_len(n), ordered = FALSE",
            help = "A factor of n levels, each repeated k times.")
    static Value pattern(int n, int k, int length, String[] labels, boolean ordered) {
        if (labels.length < n) throw new EpiError("there are " + labels.length + " labels for " + n + " levels");
        return ordered(Factors.of(Positions.of(Positions.size(length), i -> i / k % n + 1), labels), ordered);
    }

    @Builtin(
            name = "interaction",
            args = "..., drop = FALSE, sep = \".\", lex.order = FALSE",
            help = "A factor with a level for each combination of the levels of several.")
    public static Vector interaction(Context context, Dots dots, boolean drop, String sep, boolean lexOrder) {
        Value[] given = dots.size() == 1 && dots.get(0) instanceof Lst list ? list.data() : dots.values();
        if (given.length == 0) throw new EpiError("No factors specified");
        Vector result = asFactor(context, given[0].asVector());
        for (int k = 1; k < given.length; k++) {
            result = crossed(
                    drop ? Factors.dropUnused(result) : result, asFactor(context, given[k].asVector()), sep, lexOrder);
        }
        return (drop ? Factors.dropUnused(result) : result)
                .withAttr("names", null)
                .withClass("factor");
    }

    private static Vector crossed(Vector a, Vector b, String sep, boolean firstSlowest) {
        Str left = Str.of(Factors.levels(a));
        Str right = Str.of(Factors.levels(b));
        int m = left.length();
        int n = right.length();
        int[] x = Factors.positions(a);
        int[] y = Factors.positions(b);
        Int codes = Int.tabulate(
                Math.max(x.length, y.length),
                k -> x[k % x.length] < 0 || y[k % y.length] < 0
                        ? Na.INT
                        : 1
                                + (firstSlowest
                                        ? x[k % x.length] * n + y[k % y.length]
                                        : x[k % x.length] + m * y[k % y.length]));
        return Factors.of(
                codes.data(),
                Str.array(
                        Positions.product(m, n),
                        k -> left.text(firstSlowest ? k / n : k % m) + sep + right.text(firstSlowest ? k % n : k / m)));
    }
}
