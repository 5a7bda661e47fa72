package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.factors.FactorFunctions;
import epi.library.base.vectors.Applying;
import epi.library.base.vectors.Joining;
import epi.library.base.vectors.Totals;
import epi.library.support.CrossClassification;
import epi.library.support.FormulaVariables;
import epi.value.Assigning;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splitting data into groups, and applying a function to each. */
public final class Splitting {
    private Splitting() {}

    private static Vector grouping(Context context, Value f, boolean drop, String sep, boolean lexOrder) {
        if (f instanceof Lst) return FactorFunctions.interaction(context, Dots.of(f), drop, sep, lexOrder);
        return drop ? Factors.dropUnused(context.factor(f)) : context.factor(f);
    }

    /** The positions in each group, with a short factor recycled. */
    private static int[][] members(Context context, Vector factor, int n) {
        if (factor.length() == 0 && n > 0) throw new EpiError("group length is 0 but data length > 0");
        if (n > 0 && n % factor.length() != 0) context.warn("data length is not a multiple of split variable");
        return Groups.members(Factors.positions(factor.recycled(n)), Factors.levels(factor).length);
    }

    /** Some rows of a data frame, or some elements of anything else. */
    static Vector part(Context context, Vector x, int[] positions) {
        return x.isFrame()
                ? context.rows(x, Int.fromPositions(positions)).asVector()
                : Joining.take(context, x, positions);
    }

    private static int size(Vector x) {
        return x.isFrame() ? x.nrow() : x.length();
    }

    @Builtin(
            name = "split",
            args = "x, f, drop = FALSE, sep = \".\", lex.order = FALSE, ~...",
            generic = true,
            help = "A list of the elements or rows in each group.")
    static Lst split(Context context, Vector x, Value f, boolean drop, String sep, boolean lexOrder) {
        Vector factor = grouping(
                context,
                f instanceof Call formula ? FormulaVariables.right(context, formula, x) : f,
                drop,
                sep,
                lexOrder);
        int[][] members = members(context, factor, size(x));
        return Lst.tabulate(members.length, g -> part(context, x, members[g])).withNames(Factors.levels(factor));
    }

    @Builtin(
            name = "split<-",
            args = "x, f, drop = FALSE, value",
            help = "Replaces the elements or rows of each group.")
    static Value setSplit(Context context, Vector x, Value f, boolean drop, Lst value) {
        return replaced(context, x, members(context, grouping(context, f, drop, ".", false), size(x)), value);
    }

    private static Value replaced(Context context, Vector x, int[][] members, Lst value) {
        int[] positions = new int[size(x)];
        int count = 0;
        List<Vector> parts = new ArrayList<>();
        for (int g = 0; g < members.length; g++) {
            if (members[g].length > 0) {
                parts.add(FrameMaking.recycled(value.get(g % value.length()).asVector(), members[g].length));
                System.arraycopy(members[g], 0, positions, count, members[g].length);
                count += members[g].length;
            }
        }
        if (parts.isEmpty()) return x;
        Dots rows = Dots.of(x, Int.fromPositions(Arrays.copyOf(positions, count)));
        return context.invoke(
                "[<-",
                (x.isFrame() ? rows.and(Symbol.MISSING) : rows)
                        .and("value", FrameBinding.stacked(context, parts.get(0), parts)));
    }

    @Builtin(
            name = "unsplit",
            args = "value, f, drop = FALSE",
            help = "Puts groups back together in the order that split took them from.")
    static Value unsplit(Context context, Lst value, Value f, boolean drop) {
        int n = (f instanceof Lst list ? list.get(0) : f).length();
        Vector first = value.get(0).asVector();
        if (!first.isFrame()) {
            Vector blank =
                    context.invoke("[", first, Int.tabulate(n, i -> Na.INT)).asVector();
            return setSplit(context, blank.withAttr("names", null), f, drop, value);
        }
        int[] nowhere = Positions.of(n, i -> -1);
        Value rowNames = unsplit(context, value.map(Frames::rowNames), f, drop);
        return setSplit(context, Frames.rows((Lst) first, nowhere).withAttr("row.names", rowNames), f, drop, value);
    }

    @Builtin(
            name = "stats::ave",
            args = "x, ..., FUN = mean",
            help = "For each element, the mean or another function of its group.")
    static Value ave(Context context, Vector x, Dots dots, Function fun) {
        Vector groups = dots.size() == 0
                ? context.factor(Int.of(1))
                : FactorFunctions.interaction(context, dots, true, ".", false);
        int[][] members = members(context, groups, size(x));
        Lst parts = Lst.tabulate(members.length, g -> part(context, x, members[g]));
        return replaced(context, x, members, Applying.lapply(context, parts, fun, Dots.NONE));
    }

    private static CrossClassification classify(Context context, Value index, Vector x) {
        Value given = index instanceof Call formula ? FormulaVariables.right(context, formula, x) : index;
        Lst factors =
                (given instanceof Lst list ? Lst.of(list.data(), list.names()) : Lst.of(given)).map(context::factor);
        for (Value factor : factors.data()) {
            if (factor.length() != size(x)) {
                throw new EpiError("arguments must have same length\nThe data have " + size(x)
                        + " values, and the groups " + factor.length());
            }
        }
        return CrossClassification.of(factors);
    }

    @Builtin(
            name = "tapply",
            args = "X, INDEX, FUN = NULL, ..., default = NA, simplify = TRUE",
            help = "A table of a function's value in each group.")
    static Vector tapply(
            Context context,
            Vector x,
            Value index,
            @Nullable Function fun,
            Dots dots,
            Vector otherwise,
            boolean simplify) {
        CrossClassification cross = classify(context, index, x);
        if (fun == null) return Int.fromPositions(cross.cells());
        // R calls the function on the empty parts of a data frame too.
        return byCell(context, x, cross, x.isFrame(), fun, dots, otherwise, simplify);
    }

    private static Vector byCell(
            Context context,
            Vector x,
            CrossClassification cross,
            boolean emptyToo,
            Function fun,
            Dots dots,
            Vector otherwise,
            boolean simplify) {
        int[][] members = cross.members();
        int[] filled = Positions.where(members.length, cell -> emptyToo || members[cell].length > 0);
        Lst results = Applying.lapply(
                context, Lst.tabulate(filled.length, k -> part(context, x, members[filled[k]])), fun, dots);
        boolean scalars = simplify && Items.all(results.data(), result -> result.length() == 1);
        Vector values = scalars ? Combining.flatten(results, false, false) : results;
        return cross.array(Assigning.at(
                values instanceof Lst ? Type.LIST.missing(members.length) : otherwise.recycled(members.length),
                filled,
                values));
    }

    @Builtin(
            name = "by",
            args = "data, INDICES, FUN, ..., simplify = TRUE",
            generic = true,
            help = "A function's value on the rows of each group, printed group by group.")
    static Value by(Context context, Vector data, Value indices, Function fun, Dots dots, boolean simplify) {
        Value index = indices instanceof Lst || indices instanceof Call
                ? indices
                : Lst.single(context.label("INDICES"), indices);
        Vector rows = data.isMatrix() ? context.invoke("as.data.frame", data).asVector() : data;
        // A test prints the expression for its data, which in R is this one.
        Function applied = rows instanceof Lst
                ? fun
                : context.function(context.eval(
                        Context.parse(
                                "function(part, ...) { dd <- list2DF(list(part)); x <- TRUE; FUN(dd[x, ], ...) }"),
                        Env.of(Lst.single("FUN", fun), context.base())));
        return byCell(context, rows, classify(context, index, rows), false, applied, dots, Lgl.NA, simplify)
                .withAttr("call", context.matchedCall())
                .withClass("by");
    }

    @Builtin(name = "print.by", args = "x, ..., vsep", help = "Shows the result for each group under its levels.")
    static void printBy(Context context, Vector x, Dots dots, @Nullable String separator) {
        Lst levels = x.attrOrNull("dimnames").asList();
        for (int cell = 0; cell < x.length(); cell++) {
            if (cell > 0) {
                context.out((separator != null
                                ? separator
                                : "-".repeat(context.style().width() * 3 / 4)) + " \n");
            }
            for (int d = 0, rest = cell;
                    d < levels.length();
                    rest /= levels.get(d++).length()) {
                context.out(levels.name(d) + ": "
                        + levels.get(d).strings()[rest % levels.get(d).length()] + "\n");
            }
            context.print(x.element(cell), dots);
        }
    }

    @Builtin(
            name = "rowsum",
            args = "x, group, reorder = TRUE, na.rm = FALSE, ~...",
            help = "The sum of each column within each group.")
    static Value rowsum(Context context, Vector x, Vector group, boolean reorder, boolean naRm) {
        if (group.length() != x.nrow()) throw new EpiError("incorrect length for 'group'");
        if (group.anyNa()) context.warn("missing values for 'group'");
        Groups groups = Groups.of(group);
        Vector distinct = Frames.rowsOf(group, groups.firsts());
        int[] order = reorder ? Ordering.order(distinct) : Positions.range(0, groups.count());
        int[][] members = groups.members();
        Lst sums = Lst.tabulate(x.ncol(), j -> {
            Vector column = x.isFrame() ? x.element(j).asVector() : Frames.column(x, j);
            if (!column.isNumeric()) throw new EpiError("'x' must be numeric");
            return Combining.flatten(
                    Lst.tabulate(
                            order.length, g -> Totals.sum(context, Dots.of(column.select(members[order[g]])), naRm)),
                    false,
                    false);
        });
        Str labels = Str.of(context.strings(distinct)).select(order);
        return x.isFrame()
                ? Frames.of(sums.withNames(x.names()), labels)
                : Combining.flatten(sums, false, false)
                        .asMatrix(order.length, x.ncol(), labels.data(), x.isMatrix() ? x.dimnames(1) : null);
    }
}
