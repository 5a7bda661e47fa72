package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.math.CompensatedSum;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Functions whose value in one row depends on the other rows: ranks, neighbours and running results. */
final class Windows {
    private Windows() {}

    private static int[] order(Vector key) {
        return Grouping.order(List.of(key), new boolean[1], true);
    }

    private static Vector column(Value x) {
        if (Rows.isColumn(x) || x.isNull()) return x.asVector();
        throw new EpiError("`x` must be a vector, not " + x.describe() + ".");
    }

    private static boolean isIncomplete(List<Vector> keys, int row) {
        for (Vector key : keys) {
            if (Rows.isMissing(key, row)) return true;
        }
        return false;
    }

    /** Ranks from 1, with NA for what is missing. Ties are "first", "min", "max" or "dense". */
    private static int[] ranks(Vector x, String ties) {
        List<Vector> keys = Rows.keys(List.of(x));
        int[] order = Vectors.filter(order(x), i -> !isIncomplete(keys, i));
        int[] same = ties.equals("first")
                ? Positions.range(0, x.nrow())
                : Groups.ofRows(keys, x.nrow()).codes();
        int[] ranks = Type.INTEGER.missing(x.nrow()).ints().clone();
        for (int from = 0, to = 0, distinct = 1; from < order.length; from = to, distinct++) {
            while (to < order.length && same[order[to]] == same[order[from]]) to++;
            for (int k = from; k < to; k++)
                ranks[order[k]] = ties.equals("dense") ? distinct : ties.equals("max") ? to : from + 1;
        }
        return ranks;
    }

    @Builtin(
            name = "row_number",
            args = "x",
            help = "The number of each row in its group, or ranks with ties in order.")
    static Value rowNumber(Context context, @Nullable Value x) {
        return x == null ? Int.range(1, CurrentGroup.size(context)) : Int.of(ranks(column(x), "first"));
    }

    @Builtin(
            name = {"min_rank", "dense_rank", "percent_rank", "cume_dist"},
            args = "x",
            help = "Ranks with gaps after ties, without gaps, from 0 to 1, or as the share at or below.")
    static Value rank(Context context, Value x) {
        String name = context.name();
        int[] ranks = ranks(column(x), name.equals("dense_rank") ? "dense" : name.equals("cume_dist") ? "max" : "min");
        if (name.equals("min_rank") || name.equals("dense_rank")) return Int.of(ranks);
        long count = Vectors.count(ranks, rank -> rank != Na.INT);
        int less = name.equals("percent_rank") ? 1 : 0;
        return Dbl.tabulate(ranks.length, i -> (Na.toDouble(ranks[i]) - less) / (count - less));
    }

    @Builtin(
            name = "ntile",
            args = "x, n",
            help = "Which of n groups of nearly equal size each value falls in; the first ones are the larger.")
    static Value tile(Context context, @Nullable Value x, int n) {
        if (n < 1) throw new EpiError("`n` must be positive.");
        int[] ranks = rowNumber(context, x).ints();
        int count = Vectors.count(ranks, rank -> rank != Na.INT);
        int small = count / n;
        int inLarger = (count % n) * (small + 1);
        return Int.tabulate(
                ranks.length,
                i -> ranks[i] == Na.INT
                        ? Na.INT
                        : ranks[i] <= inLarger
                                ? (ranks[i] - 1) / (small + 1) + 1
                                : count % n + (ranks[i] - inLarger - 1) / small + 1);
    }

    @Builtin(
            name = {"lag", "lead"},
            args = "x, n = 1L, default = NULL, order_by = NULL, !...",
            help = "The value n rows before, or after.")
    static Value shifted(Context context, Value given, double n, Vector fallback, @Nullable Vector orderBy) {
        if (given.inherits("ts")) throw new EpiError("`x` must be a vector, not a <ts>, do you want `stats::lag()`?");
        if (!(n >= 0) || n != Math.rint(n)) throw new EpiError("`n` must be a whole number that is not negative.");
        Vector x = column(given);
        int size = x.nrow();
        int step = ((int) Math.min(n, size)) * (context.name().equals("lag") ? -1 : 1);
        int[] order = orderBy == null ? Positions.range(0, size) : order(sameSize(orderBy, size));
        int[] source = new int[size];
        for (int k = 0; k < size; k++) source[order[k]] = k + step >= 0 && k + step < size ? order[k + step] : -1;
        return orDefault(x, source, fallback);
    }

    private static Vector sameSize(Vector orderBy, int size) {
        if (orderBy.nrow() != size)
            throw new EpiError("`order_by` must have size " + size + ", not size " + orderBy.nrow() + ".");
        return orderBy;
    }

    private static Vector orDefault(Vector x, int[] source, Vector fallback) {
        Vector result = Rows.slice(x, source);
        if (fallback.isNull()) return result;
        Vector value = Rows.recycled(CommonType.cast(fallback, x, "`default`"), 1, "`default`");
        return Rows.replaced(result, Positions.where(source.length, i -> source[i] < 0), value);
    }

    @Builtin(
            name = "nth",
            args = "x, n, order_by = NULL, default = NULL, na_rm = FALSE",
            help = "The value at a position; a negative one counts from the end.")
    static Value nth(Value given, int n, @Nullable Vector orderBy, Value fallback, boolean dropMissing) {
        Vector x = column(given);
        int[] order = orderBy == null ? Positions.range(0, x.nrow()) : order(sameSize(orderBy, x.nrow()));
        int[] rows = dropMissing ? Vectors.filter(order, i -> !Rows.isMissing(x, i)) : order;
        int at = n < 0 ? rows.length + n : n - 1;
        int row = at >= 0 && at < rows.length ? rows[at] : -1;
        if (x instanceof Lst list && !x.isFrame() && !x.inherits("Period") && !x.inherits("Interval"))
            return row < 0 ? fallback : list.get(row);
        Vector result = orDefault(x, new int[] {row}, fallback.asVector());
        return result.isFrame() ? result : result.withAttr("names", null);
    }

    @Builtin(
            name = {"first", "last"},
            args = "x, order_by = NULL, default = NULL, na_rm = FALSE",
            help = "The first or last value.")
    static Value end(Context context, Value x, @Nullable Vector orderBy, Value fallback, boolean dropMissing) {
        return nth(x, context.name().equals("first") ? 1 : -1, orderBy, fallback, dropMissing);
    }

    @Builtin(
            name = {"cumall", "cumany"},
            args = "x",
            help = "Whether all, or any, of the values so far are TRUE.")
    static Value running(Context context, Vector x) {
        int decisive = context.name().equals("cumany") ? 1 : 0;
        int[] flags = x.logicals().clone();
        for (int i = 1; i < flags.length; i++) {
            if (flags[i] != decisive && flags[i - 1] != 1 - decisive) flags[i] = flags[i - 1];
        }
        return Lgl.ofCodes(flags);
    }

    @Builtin(name = "cummean", args = "x", help = "The mean of the values so far.")
    static Value runningMean(double[] x) {
        CompensatedSum sum = new CompensatedSum();
        return Dbl.tabulate(x.length, i -> {
            sum.add(x[i]);
            return sum.over(i + 1);
        });
    }

    private static List<Vector> recycled(Context context, Dots dots) {
        List<Vector> columns = Stream.of(DynamicDots.values(context, dots).data())
                .map(Windows::column)
                .filter(x -> !x.isNull())
                .toList();
        int size = Rows.commonSize(columns);
        return Items.map(columns, x -> Rows.recycled(x, size, "Each argument"));
    }

    @Builtin(name = "consecutive_id", args = "...", help = "A number that rises whenever a value changes.")
    static Value runs(Context context, Dots dots) {
        List<Vector> columns = recycled(context, dots);
        int[] same = Groups.ofRows(Rows.keys(columns), Rows.commonSize(columns)).codes();
        int[] ids = new int[same.length];
        for (int i = 0; i < ids.length; i++) ids[i] = i == 0 ? 1 : ids[i - 1] + (same[i] == same[i - 1] ? 0 : 1);
        return Int.of(ids);
    }

    @Builtin(
            name = "n_distinct",
            args = "..., na.rm = FALSE",
            help = "The number of distinct values or combinations. NA counts as one.")
    static int distinct(Context context, Dots dots, boolean dropMissing) {
        if (dots.size() == 0) throw new EpiError("`...` is absent, but must be supplied.");
        List<Vector> columns = recycled(context, dots);
        List<Vector> keys = Rows.keys(columns);
        int[] firsts = Groups.ofRows(keys, Rows.commonSize(columns)).firsts();
        return dropMissing ? Vectors.count(firsts, i -> !isIncomplete(keys, i)) : firsts.length;
    }

    @Builtin(
            name = "with_order",
            args = "order_by, fun, x, ...",
            help = "Calls a running function with the values in another order.")
    static Value withOrder(Context context, Vector orderBy, Function fun, Vector x, Dots dots) {
        int[] order = order(sameSize(orderBy, x.nrow()));
        return Rows.slice(
                column(context.invoke(fun, Dots.of(Rows.slice(x, order)).and(dots))), order(Int.of(order)));
    }

    @Builtin(name = "order_by", args = "order_by, call", help = "As with_order, for a call such as cumsum(x).")
    static Value orderBy(Context context, Vector orderBy, Lazy written) {
        if (!(written.expr() instanceof Call call) || call.size() == 0)
            throw new EpiError("`call` must be a function call, such as cumsum(x).");
        Dots arguments = context.argumentsOf(call, written.env());
        return withOrder(
                context,
                orderBy,
                context.function(context.eval(call.function(), written.env())),
                column(arguments.get(0)),
                arguments.select(Positions.range(1, arguments.size())));
    }
}
