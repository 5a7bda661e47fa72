package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.Lazy;
import epi.library.base.vectors.Applying;
import epi.library.base.vectors.Joining;
import epi.library.support.CrossClassification;
import epi.library.support.FormulaVariables;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A summary of each column in each group, as a data frame. */
final class Aggregating {
    private Aggregating() {}

    @Builtin(
            name = "aggregate",
            args = "x, ...",
            generic = true,
            help =
                    "A data frame of a function's value in each group, from a formula or from data and a list of groups.")
    static Value aggregate(Context context, @Nullable Value x, Dots dots) {
        if (x == null && dots.indexOf("formula") >= 0) {
            throw new EpiError("argument 'x' is missing -- it has been renamed from 'formula'");
        }
        if (x != null
                && x.isFrame()
                && dots.size() > 0
                && dots.get(Math.max(0, Math.max(dots.indexOf("by"), dots.indexOf("")))) instanceof Call formula) {
            return context.invoke(
                    "aggregate.formula",
                    Dots.of(formula, x)
                            .and(dots.select(
                                    Positions.except(dots.size(), Math.max(dots.indexOf("by"), dots.indexOf(""))))));
        }
        return context.invoke(".aggregate", Dots.of(Null.or(x)).and(dots));
    }

    @Builtin(
            name = ".aggregate",
            args = "x, by, FUN, ..., simplify = TRUE, drop = TRUE",
            help = "The body of aggregate on data and a list of groups.")
    static Value byList(Context context, Vector x, Value by, Function fun, Dots dots, boolean simplify, boolean drop) {
        if (!(by instanceof Lst groups)) {
            throw new EpiError("'by' must be a list\nWrite by = list(" + Deparser.brief(context.expr("by")) + ")");
        }
        Lst data = context.invoke("as.data.frame", context.labelled(Symbol.of("x"), x))
                .asList();
        for (Value group : groups.data()) {
            if (group.length() != data.nrow()) {
                throw new EpiError("arguments must have same length\nThe data have " + data.nrow()
                        + " rows, and the groups " + group.length());
            }
        }
        return summarise(
                context,
                data,
                groups.withNames(Str.array(
                        groups.length(), k -> groups.name(k).isEmpty() ? "Group." + (k + 1) : groups.name(k))),
                fun,
                dots,
                simplify,
                drop);
    }

    @Builtin(
            name = "aggregate.formula",
            args = "x, data = NULL, FUN, ..., subset, na.action = na.omit, simplify = TRUE, drop = TRUE",
            help =
                    "As aggregate, with the variables on the left and the groups on the right; incomplete rows are dropped.")
    static Value byFormula(
            Context context,
            Call formula,
            Value given,
            Function fun,
            Dots dots,
            @Nullable Lazy subset,
            @Nullable Function naAction,
            boolean simplify,
            boolean drop) {
        if (formula.size() != 2) throw new EpiError("'formula' must have both left and right hand sides");
        Value data = given.dim() != null ? context.invoke("as.data.frame", given) : given;
        Lst right = FormulaVariables.right(context, formula, data);
        Lst left = FormulaVariables.left(context, formula, data);
        Function action = context.has("na.action") ? naAction : Registry.find("na.omit");
        Lst all = FormulaVariables.rows(
                context,
                right.plus(left),
                subset == null ? null : context.eval(subset.expr(), FormulaVariables.scope(context, formula, data)),
                action);
        Lst responses = all.pick(Positions.range(right.length(), all.length()));
        if (formula.arg(0) == Symbol.of(".")) responses = Lst.of(context.invoke("cbind", Dots.fromList(responses)));
        Lst columns = responses.get(0).isMatrix()
                ? context.invoke("as.data.frame", responses.get(0)).asList()
                : Frames.of(responses);
        return summarise(context, columns, all.pick(Positions.range(0, right.length())), fun, dots, simplify, drop);
    }

    private static Value summarise(
            Context context, Lst data, Lst groups, Function fun, Dots dots, boolean simplify, boolean drop) {
        if (data.nrow() == 0) throw new EpiError("no rows to aggregate");
        List<Vector> factors = Items.map(
                groups.data(),
                group -> drop
                        ? context.factor(group)
                        : context.invoke("as.factor", group).asVector());
        Groups cells = Groups.ofRows(factors, data.nrow());
        int[][] members = cells.members();
        List<Vector> keys = new ArrayList<>(Items.map(factors, factor -> factor.select(cells.firsts())));
        Collections.reverse(keys);
        int[] order = Vectors.filter(
                keys.isEmpty() ? new int[] {0} : Ordering.order(keys.toArray(new Vector[0])),
                g -> !Items.any(keys, key -> key.isNa(g)));
        int[] firsts = Positions.pick(cells.firsts(), order);
        Lst labels = Lst.of(groups.data(), groups.names())
                .map(group -> Frames.rowsOf(group.asVector().withAttr("names", null), firsts));
        Lst values = Lst.of(data.data(), data.names()).map(column -> {
            Lst results = Applying.lapply(
                    context,
                    Lst.tabulate(order.length, k -> Frames.rowsOf(column.asVector(), members[order[k]])),
                    fun,
                    dots);
            return simplify ? simplified(context, results) : results;
        });
        if (!drop) return filledOut(context, groups, factors, firsts, values);
        return Frames.of(labels.plus(values), Int.range(1, order.length));
    }

    private static Value simplified(Context context, Lst results) {
        if (results.length() == 0
                || Items.any(
                        results.data(),
                        result -> result.length() != results.get(0).length() || result.length() == 0)) {
            return results;
        }
        Vector first = results.get(0).asVector();
        if (first.length() > 1) return context.invoke("t", Applying.simplify(results, false));
        Value joined = Joining.unlist(results, false, false);
        return first.isObject() && first.isAtomic() && !first.isFactor() && first.dim() == null
                ? joined.withAttributes(first.attributes().withoutShape())
                : joined;
    }

    /** A row for every combination of levels, with NA where there were no data. */
    private static Value filledOut(Context context, Lst groups, List<Vector> factors, int[] firsts, Lst values) {
        CrossClassification cross = CrossClassification.of(Lst.of(factors));
        int[] source = Groups.match(Int.range(0, cross.size() - 1), Int.of(Positions.pick(cross.cells(), firsts)));
        Lst levels = Lst.along(groups, k -> {
            Int codes = Int.range(1, cross.dim()[k]);
            return groups.get(k).isFactor()
                    ? codes.withAttributes(groups.get(k).attributes().withoutShape())
                    : Frames.rowsOf(
                            groups.get(k).asVector(),
                            Groups.match(codes, factors.get(k).bare()));
        });
        Lst grid = context.invoke("expand.grid", Dots.of(levels).and("stringsAsFactors", false))
                .asList();
        return Lst.builder()
                .addAll(grid)
                .addAll(values.map(column -> Frames.rowsOf(column.asVector(), source)))
                .frame();
    }
}
