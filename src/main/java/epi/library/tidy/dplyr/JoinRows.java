package epi.library.tidy.dplyr;

import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Join;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which rows of two tables stand side by side in a join; -1 is a row that is lacking. */
record JoinRows(int[] x, int[] y) {
    /** What the caller expects of the keys. */
    record Expected(
            String naMatches,
            String multiple,
            String[] unmatched,
            @Nullable String relationship) {}

    /** The keys of each pair, in a type that both fit. */
    static List<Join.Condition> conditions(JoinBy by, Lst x, Lst y) {
        List<Join.Condition> conditions = new ArrayList<>();
        for (JoinBy.Pair pair : by.pairs()) {
            List<Vector> keys = List.of(x.vector(pair.x()), y.vector(pair.y()));
            Vector type = CommonType.of(keys, side -> side == 0 ? "`x$" + pair.x() + "`" : "`y$" + pair.y() + "`");
            conditions.add(
                    new Join.Condition(as(keys.get(0), type), pair.relation(), as(keys.get(1), type), pair.closest()));
        }
        return conditions;
    }

    private static Vector as(Vector key, Vector type) {
        boolean same = key.type() == type.type() && (key == type || (!key.isObject() && !type.isObject()));
        return same ? key : CommonType.stacked(List.of(key), type);
    }

    static Join matches(Context context, List<Join.Condition> conditions, JoinBy by, Lst x, Lst y, String naMatches) {
        Join join = Join.of(conditions, x.nrow(), y.nrow(), naMatches.equals("na"));
        for (int k = 0; k < conditions.size() && !context.has("na_matches"); k++) {
            Vector key = conditions.get(k).x();
            long count =
                    key.isAtomic() && key.anyNa() ? Vectors.count(x.nrow(), i -> key.isNa(i) && join.count(i) > 0) : 0;
            if (count > 0) {
                context.note(context.name() + "() matched NA with NA in `"
                        + by.pairs().get(k).x() + "`, for " + count + (count == 1 ? " row" : " rows")
                        + ". If missing keys should match nothing, give na_matches = \"never\".");
            }
        }
        return join;
    }

    static JoinRows of(Context context, Join join, JoinBy by, Lst x, Lst y, Expected expected) {
        boolean keepsX = context.name().matches("(left|full)_join");
        boolean keepsY = context.name().matches("(right|full)_join");
        String multiple = Context.choose("multiple", expected.multiple, "all", "any", "first", "last");
        int most = multiple.equals("all") ? Integer.MAX_VALUE : 1;
        double total = 0;
        int rows = x.nrow();
        boolean last = multiple.equals("last");
        for (int i = 0; i < rows; i++) total += Math.max(keepsX ? 1 : 0, Math.min(most, join.count(i)));
        int size = Rows.feasible(total, x.length() + y.length(), "The join");
        int[] left = new int[size];
        int[] right = new int[size];
        int[] uses = new int[y.nrow()];
        int repeated = -1;
        for (int i = 0, at = 0; i < rows; i++) {
            int count = Math.min(most, join.count(i));
            if (count == 0 && !keepsX) requireMatch(expected.unmatched[0], "x", i);
            if (count > 1 && repeated < 0) repeated = i;
            for (int k = 0; k < Math.max(keepsX ? 1 : 0, count); k++, at++) {
                left[at] = i;
                right[at] = count == 0 ? -1 : join.match(i, last ? join.count(i) - 1 : k);
                if (count > 0) uses[right[at]]++;
            }
        }
        int[] unused = Positions.where(uses.length, j -> uses[j] == 0);
        if (unused.length > 0 && !keepsY)
            requireMatch(expected.unmatched[expected.unmatched.length - 1], "y", unused[0]);
        int shared = Positions.first(uses.length, j -> uses[j] > 1, -1);
        checkRelationship(context, by, expected.relationship, repeated, shared);
        if (repeated >= 0
                && shared < 0
                && expected.relationship == null
                && !context.has("multiple")
                && by.isEquality()
                && !by.pairs().isEmpty()) {
            context.note(context.name() + "() repeated rows of x, which had " + x.nrow() + " and now gives " + size
                    + ": its row " + (repeated + 1) + " matches " + join.count(repeated)
                    + " rows of y. If that is meant, give relationship = \"one-to-many\".");
        }
        return keepsY
                ? new JoinRows(
                        Positions.concat(left, Positions.of(unused.length, j -> -1)), Positions.concat(right, unused))
                : new JoinRows(left, right);
    }

    static void requireMatch(String unmatched, String side, int row) {
        if (Context.choose("unmatched", unmatched, "drop", "error").equals("error")) {
            throw new EpiError("Each row of `" + side + "` must have a match in `" + (side.equals("x") ? "y" : "x")
                    + "`.\nRow " + (row + 1) + " has none");
        }
    }

    private static void checkRelationship(
            Context context, JoinBy by, @Nullable String relationship, int repeated, int shared) {
        String ofX = "Row " + (repeated + 1) + " of `x` matches multiple rows in `y`.";
        String ofY = "Row " + (shared + 1) + " of `y` matches multiple rows in `x`.";
        if (relationship == null) {
            if (repeated >= 0 && shared >= 0 && by.isEquality() && !by.pairs().isEmpty()) {
                context.warn("Detected an unexpected many-to-many relationship between `x` and `y`.\n" + ofX + " " + ofY
                        + "\nIf that is meant, give relationship = \"many-to-many\"");
            }
            return;
        }
        String kind = Context.choose(
                "relationship", relationship, "one-to-one", "one-to-many", "many-to-one", "many-to-many");
        if (repeated >= 0 && kind.endsWith("one"))
            throw new EpiError("Each row in `x` must match at most 1 row in `y`.\n" + ofX);
        if (shared >= 0 && kind.startsWith("one"))
            throw new EpiError("Each row in `y` must match at most 1 row in `x`.\n" + ofY);
    }
}
