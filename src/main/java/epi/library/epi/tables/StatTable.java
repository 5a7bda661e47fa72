package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.ArgumentMatcher;
import epi.eval.arguments.Lazy;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Epi's tables of summary statistics. */
final class StatTable {
    private static final Map<String, String> FORMALS = Map.ofEntries(
            Map.entry("count", "id"),
            Map.entry("mean", "x trim na.rm"),
            Map.entry("weighted.mean", "x w na.rm"),
            Map.entry("sum", "... na.rm"),
            Map.entry("quantile", "x probs na.rm names type"),
            Map.entry("median", "x na.rm"),
            Map.entry("IQR", "x na.rm"),
            Map.entry("max", "... na.rm"),
            Map.entry("min", "... na.rm"),
            Map.entry("ratio", "d y scale na.rm"),
            Map.entry("percent", "..."),
            Map.entry("sd", "x na.rm"));

    private final Context context;
    private final Env scope;
    private final Value[] expressions;
    private final Int[] factors;
    private final int[] dim;
    private final int[] strides;

    /** The records of each cell, margins included. */
    private final int[][] cells;

    private StatTable(Context context, Env scope, Value[] expressions, boolean[] margins) {
        this.context = context;
        this.scope = scope;
        this.expressions = expressions;
        int count = expressions.length;
        factors = Stream.of(expressions)
                .map(expr -> context.factor(context.eval(expr, scope)))
                .toArray(Int[]::new);
        dim = new int[count];
        strides = new int[count + 1];
        strides[0] = 1;
        int totalled = 0;
        for (int d = 0; d < count; d++) {
            if (factors[d].length() != factors[0].length()) {
                throw new EpiError("the variables of 'index' must have the same length");
            }
            if (margins[d % margins.length]) totalled |= 1 << d;
            dim[d] = levels(d) + (totalled >> d & 1);
            strides[d + 1] = strides[d] * dim[d];
        }
        cells = new int[strides[count]][0];
        for (int collapsed = 0; collapsed <= totalled; collapsed++) {
            if ((collapsed & ~totalled) != 0) continue;
            int[][] members = Groups.members(cellsOfRecords(collapsed), cells.length);
            for (int cell = 0; cell < cells.length; cell++) if (members[cell].length > 0) cells[cell] = members[cell];
        }
    }

    private int levels(int d) {
        return Factors.levels(factors[d]).length;
    }

    private int[] cellsOfRecords(int collapsed) {
        int[] cell = new int[factors[0].length()];
        for (int d = 0; d < dim.length; d++) {
            int[] codes = factors[d].data();
            boolean total = (collapsed >> d & 1) != 0;
            for (int i = 0; i < cell.length; i++) {
                cell[i] = cell[i] < 0 || (!total && codes[i] == Na.INT)
                        ? -1
                        : cell[i] + strides[d] * (total ? dim[d] - 1 : codes[i] - 1);
            }
        }
        return cell;
    }

    /** The arguments of a call of list, or else the one expression; each is named by its label. */
    private static Lst items(Value expr) {
        Call list = expr instanceof Call call && call.functionName().equals("list") ? call : Call.of("list", expr);
        return Lst.of(
                list.args(),
                Str.array(list.size(), i -> list.name(i).isEmpty() ? Deparser.label(list.arg(i)) : list.name(i)));
    }

    @Builtin(
            name = "stat.table",
            args = "index, contents = count(), data, margins = FALSE",
            help = "A table of counts, percentages, sums, means, quantiles or ratios by one or two factors.")
    static Value statTable(Context context, Lazy index, Lazy contents, @Nullable Value data, boolean[] margins) {
        Env scope = data instanceof Lst list ? Env.of(list, index.env()) : index.env();
        Lst by = items(index.expr());
        if (by.length() == 1 && context.eval(by.get(0), scope) instanceof Lst list) {
            by = Lst.of(list.data(), list.labels());
        }
        if (margins.length != 1 && margins.length != by.length()) {
            throw new EpiError("'margins' must have one value, or one for each variable of 'index'");
        }
        StatTable table = new StatTable(context, scope, by.data(), margins);
        Lst wanted = items(contents.expr());
        String[] functions = Items.strings(
                wanted.data(), expr -> expr instanceof Call call ? call.functionName() : Deparser.line(expr));
        List<double[]> columns = new ArrayList<>();
        for (int k = 0; k < functions.length; k++) {
            if (!FORMALS.containsKey(functions[k]) || !(wanted.get(k) instanceof Call call)) {
                throw new EpiError("Function " + functions[k] + " not permitted in stat.table\nIt knows "
                        + String.join(", ", new TreeSet<>(FORMALS.keySet())));
            }
            columns.add(functions[k].equals("percent") ? table.percent(call) : table.summarise(call));
        }
        String[] given =
                contents.expr() instanceof Call all && all.functionName().equals("list") ? all.names() : null;
        Lst.Builder labels = Lst.builder()
                .add(
                        "contents",
                        wanted.names() == null
                                ? Null.VALUE
                                : Str.of(wanted.names()).withNames(given));
        for (int d = 0; d < by.length(); d++) {
            labels.add(
                    by.name(d),
                    Combining.concat(Str.of(Factors.levels(table.factors[d])), Str.of("Total"))
                            .slice(0, table.dim[d]));
        }
        return Dbl.of(Matrix.ofRows(table.cells.length, columns).data())
                .withDim(Positions.concat(new int[] {functions.length}, table.dim))
                .withAttr("dimnames", labels.build())
                .withAttr("table.fun", Str.of(functions))
                .withClass("stat.table", by.length() == 1 ? "matrix" : "array");
    }

    private double[] percent(Call call) {
        List<Integer> over = new ArrayList<>();
        for (Value argument : call.args()) {
            int[] found = Vectors.which(
                    dim.length,
                    d -> Equality.identical(expressions[d], argument)
                            || Equality.identical(factors[d], context.factor(context.eval(argument, scope))));
            if (found.length == 0) {
                throw new EpiError(
                        "percent(" + Deparser.line(argument) + "): the variable must be one of those in 'index'");
            }
            over.add(found[0]);
        }
        if (over.isEmpty()) throw new EpiError("No variables to calculate percent");
        // Cells share a denominator if they differ only in ordinary levels of the chosen variables.
        int[] family = Positions.of(
                cells.length,
                cell -> cell
                        - Items.total(over, d -> {
                            int level = cell / strides[d] % dim[d];
                            return level < levels(d) ? level * strides[d] : 0;
                        }));
        double[] totals = new double[cells.length];
        for (int cell = 0; cell < cells.length; cell++) totals[family[cell]] += cells[cell].length;
        return Vectors.of(cells.length, cell -> 100 * cells[cell].length / totals[family[cell]]);
    }

    private double[] summarise(Call call) {
        String name = call.functionName();
        Symbol[] formals = Stream.of(Objects.requireNonNull(FORMALS.get(name)).split(" ", -1))
                .map(Symbol::of)
                .toArray(Symbol[]::new);
        Dots given = new Dots(Items.values(call.args(), expr -> context.eval(expr, scope)), call.names());
        Lst arguments = ArgumentMatcher.standardised(call.function(), formals, given, true)
                .toList();
        if (given.size() == 0 && name.equals("count")) return Vectors.of(cells.length, cell -> cells[cell].length);
        int records = factors[0].length();
        if (given.size() == 0 || arguments.get(1).length() != records) {
            throw new EpiError(
                    Deparser.line(call) + " needs a variable with a value for each of the " + records + " records");
        }
        return Vectors.of(cells.length, cell -> {
            if (cells[cell].length == 0) return Na.DOUBLE;
            Dots own = arguments.has("na.rm") ? Dots.NONE : Dots.NONE.and("na.rm", true);
            for (int k = 1; k < arguments.length(); k++) {
                boolean perRecord = k == 1 || List.of("", "w", "y").contains(arguments.name(k));
                own = own.and(
                        arguments.name(k),
                        perRecord && arguments.get(k).length() == records
                                ? arguments.get(k).asVector().select(cells[cell])
                                : arguments.get(k));
            }
            return statistic(name, own);
        });
    }

    private double statistic(String name, Dots arguments) {
        Lst named = arguments.toList();
        if (name.equals("count")) return Groups.of(named.vector("id")).count();
        if (name.equals("ratio")) {
            double[] d = named.numbers("d");
            double[] y = named.vector("y").recycled(d.length).doubles();
            boolean remove = named.vector("na.rm").logicals()[0] == 1;
            int[] kept = Vectors.which(d.length, i -> !remove || !Double.isNaN(d[i] + y[i]));
            return (named.has("scale") ? named.number("scale") : 1)
                    * Vectors.sum(Vectors.select(d, kept))
                    / Vectors.sum(Vectors.select(y, kept));
        }
        Vector result = context.invoke(name, arguments).asVector();
        if (result.length() != 1) {
            throw new EpiError("The " + name + " function only accepts a scalar prob argument within stat.table");
        }
        return result.doubles()[0];
    }
}
