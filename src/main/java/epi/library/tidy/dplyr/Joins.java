package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Join;
import epi.frame.Rows;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Joining two data frames by their keys. */
final class Joins {
    private Joins() {}

    private static Lst second(Value y) {
        if (y.isFrame()) return (Lst) y;
        throw new EpiError("`x` and `y` must share the same src.\n`y` must be a data frame, not " + y.describe());
    }

    @Builtin(
            name = {"left_join", "inner_join", "right_join", "full_join"},
            args =
                    "x, y, by = NULL, ~copy, suffix = c(\".x\", \".y\"), !..., keep = NULL, na_matches = c(\"na\", \"never\"), multiple = \"all\", unmatched = \"drop\", relationship = NULL",
            help =
                    "Adds the columns of y to the rows of x that they match. Rows without a match are kept from x, neither, y or both.")
    static Value join(
            Context context,
            Grouped data,
            Value other,
            @Nullable Value given,
            String[] suffix,
            @Nullable Boolean keep,
            JoinRows.Expected expected) {
        Lst x = data.frame;
        Lst y = second(other);
        JoinBy by = JoinBy.of(context, given, x, y);
        if (Boolean.FALSE.equals(keep) && !by.isEquality())
            throw new EpiError("Can't set `keep = FALSE` when using an inequality, rolling, or overlap join.");
        List<Join.Condition> conditions = JoinRows.conditions(by, x, y);
        JoinRows rows = JoinRows.of(
                context, JoinRows.matches(context, conditions, by, x, y, expected.naMatches()), by, x, y, expected);
        boolean inPlace = Arrays.equals(rows.x(), Positions.range(0, x.nrow()));
        Lst left = inPlace ? x : x.map(column -> Rows.slice(column.asVector(), rows.x()));
        List<String> merged = new ArrayList<>();
        List<String> fromY = new ArrayList<>(Grouped.namesOf(y));
        for (int k = 0; k < conditions.size(); k++) {
            JoinBy.Pair pair = by.pairs().get(k);
            if (Boolean.TRUE.equals(keep) || pair.relation() != Join.Relation.EQUAL) continue;
            left = left.with(x.indexOf(pair.x()), mergedKey(conditions.get(k), rows, inPlace));
            merged.add(pair.x());
            fromY.remove(pair.y());
        }
        Lst right = Grouped.columns(y, fromY).map(column -> Rows.slice(column.asVector(), rows.y()));
        return data.with(beside(left, right, merged, suffix), rows.x().length);
    }

    /** One key for both tables: x's, or y's in a row that only y has. */
    private static Vector mergedKey(Join.Condition key, JoinRows rows, boolean inPlace) {
        int[] x = rows.x();
        if (inPlace) return key.x();
        if (x.length == 0 || x[x.length - 1] >= 0) return Rows.slice(key.x(), x);
        int size = key.x().nrow();
        return Rows.slice(
                CommonType.stacked(List.of(key.x(), key.y()), key.x()),
                Positions.of(x.length, i -> x[i] >= 0 ? x[i] : size + rows.y()[i]));
    }

    private static Lst beside(Lst left, Lst right, List<String> keys, String[] suffix) {
        if (suffix.length != 2 || suffix[0] == null || suffix[1] == null)
            throw new EpiError("`suffix` must be a character vector of length 2.");
        Lst.Builder columns = Lst.builder();
        addSuffixed(columns, left, Grouped.namesOf(right), keys, suffix[0]);
        addSuffixed(columns, right, Grouped.namesOf(left), List.of(), suffix[1]);
        return columns.build();
    }

    private static void addSuffixed(
            Lst.Builder columns, Lst own, List<String> others, List<String> exempt, String suffix) {
        Set<String> taken = new HashSet<>(others);
        for (int j = 0; j < own.length(); j++) {
            String name = own.name(j);
            while (!suffix.isEmpty() && !exempt.contains(own.name(j)) && taken.contains(name)) name += suffix;
            taken.add(name);
            columns.add(name, own.get(j));
        }
    }

    @Builtin(
            name = {"semi_join", "anti_join"},
            args = "x, y, by = NULL, ~copy, !..., na_matches = c(\"na\", \"never\")",
            help = "The rows of x that have a match in y, or that have none.")
    static Value filtering(Context context, Grouped data, Value other, @Nullable Value given, String naMatches) {
        Lst y = second(other);
        JoinBy by = JoinBy.of(context, given, data.frame, y);
        Join join = JoinRows.matches(context, JoinRows.conditions(by, data.frame, y), by, data.frame, y, naMatches);
        boolean matched = context.name().equals("semi_join");
        return data.rows(Positions.where(data.frame.nrow(), i -> (join.count(i) > 0) == matched));
    }

    @Builtin(
            name = "cross_join",
            args = "x, y, !..., ~copy, suffix = c(\".x\", \".y\")",
            help = "Every row of x beside every row of y.")
    static Value cross(Grouped data, Value other, String[] suffix) {
        Lst y = second(other);
        int size = Rows.feasible(
                (double) data.frame.nrow() * y.nrow(), data.frame.length() + y.length(), "The cross join");
        Lst left = Rows.ofFrame(data.frame.withAttr("row.names", null), Positions.of(size, i -> i / y.nrow()));
        Lst right = Rows.ofFrame(y.withAttr("row.names", null), Positions.of(size, i -> i % y.nrow()));
        return data.with(beside(left, right, List.of(), suffix), size);
    }

    @Builtin(
            name = "nest_join",
            args =
                    "x, y, by = NULL, ~copy, keep = NULL, name = NULL, !..., na_matches = c(\"na\", \"never\"), unmatched = \"drop\"",
            help = "Adds a list column with the rows of y that each row matches.")
    static Value nest(
            Context context,
            Grouped data,
            Value other,
            @Nullable Value given,
            @Nullable Boolean keep,
            @Nullable String name,
            String naMatches,
            String unmatched) {
        Lst y = second(other);
        JoinBy by = JoinBy.of(context, given, data.frame, y);
        List<Join.Condition> conditions = JoinRows.conditions(by, data.frame, y);
        Join join = JoinRows.matches(context, conditions, by, data.frame, y, naMatches);
        List<String> names = new ArrayList<>(Grouped.namesOf(y));
        by.pairs().stream()
                .filter(pair -> !Boolean.TRUE.equals(keep) && pair.relation() == Join.Relation.EQUAL)
                .forEach(pair -> names.remove(pair.y()));
        Lst source = Grouped.of(context, y).plain(Grouped.columns(y, names), y.nrow());
        BitSet used = new BitSet();
        Lst nested = Lst.tabulate(
                data.frame.nrow(),
                i -> Rows.ofFrame(
                        source,
                        IntStream.range(0, join.count(i))
                                .map(k -> join.match(i, k))
                                .peek(used::set)
                                .toArray()));
        if (used.nextClearBit(0) < y.nrow()) JoinRows.requireMatch(unmatched, "y", used.nextClearBit(0));
        Lst x = data.frame;
        for (int k = 0; k < conditions.size(); k++) {
            if (!names.contains(by.pairs().get(k).y()))
                x = x.with(x.indexOf(by.pairs().get(k).x()), conditions.get(k).x());
        }
        return data.with(Lst.builder()
                .addAll(x)
                .add(name != null ? name : context.label("y"), nested)
                .build());
    }
}
