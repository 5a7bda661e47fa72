package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Choosing each value by conditions, from values of one type. */
final class Conditionals {
    private Conditionals() {}

    /** For each row, its value in the candidate that was chosen for it, or NA for -1. */
    private static Vector chosen(
            int[] choices, List<Vector> candidates, IntFunction<String> names, @Nullable Vector type) {
        int[] starts = new int[candidates.size() + 1];
        List<Vector> pieces = new ArrayList<>();
        for (int k = 0; k < candidates.size(); k++) {
            Vector candidate = candidates.get(k);
            if (!candidate.isNull() && candidate.nrow() != 1) Rows.recycled(candidate, choices.length, names.apply(k));
            starts[k + 1] = starts[k] + candidate.nrow();
            pieces.add(type == null ? candidate : CommonType.cast(candidate, type, names.apply(k)));
        }
        Vector all = CommonType.combined(pieces, names);
        return Rows.slice(all, Positions.of(choices.length, i -> {
            int k = choices[i];
            return k < 0 || starts[k + 1] == starts[k] ? -1 : starts[k] + (starts[k + 1] - starts[k] == 1 ? 0 : i);
        }));
    }

    private static Vector condition(Value x, String name) {
        if (x instanceof Lgl flags && flags.ncol() == 1) return flags;
        throw new EpiError(name + " must be a logical vector, not " + x.describe() + ".");
    }

    private static Vector values(Context context, Value x, String name) {
        if (x.inherits("POSIXlt")) return context.invoke("as.POSIXct", x).asVector();
        if (Rows.isColumn(x)) return x.asVector();
        throw new EpiError(name + " must be a vector, not " + x.describe() + ".");
    }

    @Builtin(
            name = "if_else",
            args = "condition, true, false, missing = NULL, !..., ptype = NULL, size = NULL",
            help = "As ifelse, but it keeps factors and dates, and refuses to mix types.")
    static Value ifElse(
            Context context,
            Value test,
            Value yes,
            Value no,
            Vector missing,
            @Nullable Vector type,
            @Nullable Integer size) {
        int[] flags = condition(test, "`condition`").ints();
        if (size != null && size != flags.length)
            throw new EpiError("`condition` must have size " + size + ", not size " + flags.length + ".");
        List<String> names = List.of("`true`", "`false`", "`missing`");
        int[] choices = Positions.of(flags.length, i -> flags[i] == Na.INT ? 2 : 1 - flags[i]);
        Vector result = chosen(
                choices,
                List.of(values(context, yes, names.get(0)), values(context, no, names.get(1)), missing),
                names::get,
                type);
        return result.isFrame() || test.asVector().names() == null
                ? result
                : result.withNames(test.asVector().names());
    }

    /** The two sides of each formula, evaluated. */
    private record Cases(List<Value> left, List<Vector> right) {
        static Cases of(Context context, Dots dots) {
            Cases cases = new Cases(new ArrayList<>(), new ArrayList<>());
            Lst formulas = DynamicDots.values(context, dots);
            for (int i = 0; i < formulas.length(); i++) {
                Quosure given = Quosure.of(formulas.get(i), context.env());
                if (given.expr().isNull()) continue;
                if (!(given.expr() instanceof Call formula)
                        || !formula.functionName().equals("~")
                        || formula.size() != 2) {
                    throw new EpiError("Case " + (i + 1) + " must be a two-sided formula, not "
                            + given.expr().describe() + ".\nA case is written condition ~ value"
                            + (formulas.name(i).isEmpty() ? "" : ", and the value for the rest .default = value"));
                }
                Env env = Formulas.environment(formula, given.env());
                cases.left.add(DataMask.evalIn(context, formula.arg(0), env));
                cases.right.add(
                        values(context, DataMask.evalIn(context, formula.arg(1), env), "The value of case " + (i + 1)));
            }
            if (cases.left.isEmpty()) throw new EpiError("At least one condition must be supplied.");
            return cases;
        }

        /** A choice of -1 takes the default. */
        Vector result(int[] choices, Vector fallback, @Nullable Vector type) {
            List<Vector> candidates = Items.concat(right, List.of(fallback));
            return chosen(
                    Vectors.map(choices, k -> k < 0 ? right.size() : k),
                    candidates,
                    k -> k == right.size() ? "`.default`" : "`.." + (k + 1) + " (right)`",
                    type);
        }
    }

    @Builtin(
            name = "case_when",
            args = "..., .default = NULL, .ptype = NULL, .size = NULL",
            help = "The value of the first case, condition ~ value, whose condition holds.")
    static Value caseWhen(Context context, Dots dots, Vector fallback, @Nullable Vector type, @Nullable Integer given) {
        Cases cases = Cases.of(context, dots);
        List<Vector> tests =
                Positions.each(cases.left.size(), k -> condition(cases.left.get(k), "`.." + (k + 1) + " (left)`"));
        int size = given != null ? given : Rows.commonSize(Items.concat(tests, cases.right));
        int[] choices = Positions.of(size, i -> -1);
        BitSet unknown = new BitSet();
        for (int k = tests.size() - 1; k >= 0; k--) {
            int[] flags = Rows.recycled(tests.get(k), size, "`.." + (k + 1) + " (left)`")
                    .ints();
            for (int i = 0; i < size; i++) {
                if (flags[i] == 1) choices[i] = k;
                if (flags[i] == Na.INT) unknown.set(i);
            }
        }
        // Where a condition is NA the data were missing already, and NA is what is expected.
        if (fallback.isNull() && Vectors.any(size, i -> choices[i] < 0 && !unknown.get(i))) {
            context.note(
                    "case_when() gave NA to values that meet none of its conditions. If that is meant, give .default = NA.");
        }
        return cases.result(choices, fallback, type);
    }

    @Builtin(
            name = "case_match",
            args = ".x, ..., .default = NULL, .ptype = NULL",
            help = "The value of the first case, old values ~ new value, that has each value.")
    static Value caseMatch(Context context, Vector x, Dots dots, Vector fallback, @Nullable Vector type) {
        Cases cases = Cases.of(context, dots);
        int[] choices = Positions.of(x.nrow(), i -> -1);
        for (int k = cases.left.size() - 1; k >= 0; k--) {
            Vector old = CommonType.cast(cases.left.get(k).asVector(), x, "`.." + (k + 1) + " (left)`");
            int[] same = Groups.ofRows(
                            Rows.keys(List.of(CommonType.stacked(List.of(old, x), x))), old.nrow() + x.nrow())
                    .codes();
            int last = Arrays.stream(same, 0, old.nrow()).max().orElse(-1);
            for (int i = 0; i < choices.length; i++) choices[i] = same[old.nrow() + i] <= last ? k : choices[i];
        }
        return cases.result(choices, fallback, type);
    }

    @Builtin(
            name = "coalesce",
            args = "..., .ptype = NULL, .size = NULL",
            help = "The first value in each position that is not missing.")
    static Value coalesce(Context context, Dots dots, @Nullable Vector type, @Nullable Integer given) {
        List<Vector> candidates = Stream.of(DynamicDots.values(context, dots).data())
                .filter(x -> !x.isNull())
                .map(x -> values(context, x, "Each argument"))
                .toList();
        if (candidates.isEmpty()) throw new EpiError("`...` can't be empty.");
        int size = given != null ? given : Rows.commonSize(candidates);
        int[] choices = new int[size];
        for (int k = candidates.size() - 1; k >= 0; k--) {
            Vector candidate = Rows.recycled(candidates.get(k), size, "`.." + (k + 1) + "`");
            for (int i = 0; i < size; i++) choices[i] = Rows.isMissing(candidate, i) ? choices[i] : k;
        }
        return chosen(choices, candidates, k -> "`.." + (k + 1) + "`", type);
    }

    @Builtin(name = "na_if", args = "x, y", help = "NA where x equals y.")
    static Value missingIf(Vector x, Vector y) {
        int size = x.nrow();
        Vector unwanted = CommonType.cast(y, x, "`y`");
        Rows.recycled(unwanted, unwanted.nrow() == 1 ? 1 : size, "`y`");
        int[] same = Groups.ofRows(
                        Rows.keys(List.of(CommonType.stacked(List.of(x, unwanted), x))), size + unwanted.nrow())
                .codes();
        Vector result =
                Rows.slice(x, Positions.of(size, i -> same[i] == same[size + (unwanted.nrow() == 1 ? 0 : i)] ? -1 : i));
        return result.withAttributes(x.attributes());
    }

    @Builtin(name = "between", args = "x, left, right", help = "Whether left <= x and x <= right.")
    static Value between(Context context, Vector x, Vector left, Vector right) {
        List<String> names = List.of("`x`", "`left`", "`right`");
        Vector type = CommonType.of(List.of(x, left, right), names::get);
        Rows.recycled(left, left.nrow() == 1 ? 1 : x.nrow(), "`left`");
        Rows.recycled(right, right.nrow() == 1 ? 1 : x.nrow(), "`right`");
        Vector all = CommonType.stacked(List.of(x, left, right), type).bare();
        // Text compares by character code, as it does in arrange() and in joins.
        Vector keys = all instanceof Str text ? Ordering.ranks(text, true) : all;
        Vector values = keys.slice(0, x.length());
        int limits = x.length() + left.length();
        return context.invoke(
                "&",
                context.invoke(">=", values, keys.slice(x.length(), limits)),
                context.invoke("<=", values, keys.slice(limits, keys.length())));
    }

    @Builtin(
            name = "near",
            args = "x, y, tol = 1.4901161193847656e-08",
            help = "Whether numbers are equal but for rounding.")
    static Value near(Context context, Value x, Value y, Value tolerance) {
        return context.invoke("<", context.invoke("abs", context.invoke("-", x, y)), tolerance);
    }
}
