package epi.library.analysis;

import epi.eval.Context;
import epi.library.graphics.FormulaData;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.strata.Fourfold;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Cases by stratum and level of exposure, from a formula or a table. The first level is the reference.
 *
 * @param others for each stratum and level, the non-cases or the person-time
 * @param outcome what counts as a case, in words
 */
record Counts(
        Matrix cases, Matrix others, String[] strata, String[] levels, String exposure, String outcome, int omitted) {
    /** The arguments that every analysis of counts shares. */
    static final String ARGUMENTS = "weights, subset, alpha = 0.05";

    /** In a table the exposed and the cases come first, as for twoby2; in a formula they are the second level, as for glm. */
    static Counts of(Context context, Value x, Named options, boolean exposedFirst) {
        Counts counts = x instanceof Call formula
                ? fromFormula(context, formula, options)
                : fromTable(context, x.asVector(), exposedFirst);
        if (counts.levels.length < 2 && exposedFirst) {
            throw new EpiError("the exposure '" + counts.exposure + "' has only one level");
        }
        if (!DoubleStream.concat(Arrays.stream(counts.cases.data()), Arrays.stream(counts.others.data()))
                .allMatch(count -> count >= 0 && Double.isFinite(count))) {
            throw new EpiError("counts and person-time must be present and not negative");
        }
        return counts;
    }

    private static Counts fromTable(Context context, Vector table, boolean exposedFirst) {
        int[] dim = table.dim();
        if (dim == null || dim.length < 2 || dim[1] != 2 || !table.isNumeric()) {
            throw new EpiError(
                    "give a formula such as case ~ exposure | stratum, or a table of exposure by two outcomes by any strata");
        }
        int size = dim[0];
        int count = table.length() / (2 * size);
        IntFunction<String[]> labels = d -> Objects.requireNonNullElse(
                table.dimnames(d),
                IntStream.rangeClosed(1, dim[d])
                        .mapToObj(i -> (d == 0 ? "row " : d == 1 ? "column " : "") + i)
                        .toArray(String[]::new));
        if (String.valueOf(labels.apply(1)[0]).matches("(?i)0|false|no|none|control|alive")) {
            context.note("the first column of the table, '" + labels.apply(1)[0]
                    + "', is taken for the cases; reorder the table, or use a formula, if that is wrong");
        }
        IntUnaryOperator row = k -> exposedFirst ? size - 1 - k : k;
        double[] cells = table.doubles();
        String[] strata = {"All"};
        for (int d = 2; d < dim.length; d++) strata = crossed(d == 2 ? new String[] {""} : strata, labels.apply(d));
        String[] variables = Objects.requireNonNullElse(table.dimensionNames(), Findings.names("", ""));
        return new Counts(
                Matrix.of(count, size, (s, k) -> cells[2 * size * s + row.applyAsInt(k)]),
                Matrix.of(count, size, (s, k) -> cells[2 * size * s + size + row.applyAsInt(k)]),
                strata,
                Str.array(size, k -> labels.apply(0)[row.applyAsInt(k)]),
                variables[0],
                described(variables[1], labels.apply(1)[0]),
                0);
    }

    private static String described(String variable, String level) {
        return variable.isEmpty() ? level : variable + " = " + level;
    }

    private static String[] crossed(String[] first, String[] second) {
        return Arrays.stream(second)
                .flatMap(outer -> Arrays.stream(first).map(inner -> inner.isEmpty() ? outer : inner + ", " + outer))
                .toArray(String[]::new);
    }

    /** The variables of {@code response ~ exposure | strata}, with the exposure as the first term. */
    static FormulaData variables(Context context, Call formula, Named options) {
        if (formula.size() != 2) throw new EpiError("the formula must be like case ~ exposure | stratum");
        Value[] sides =
                formula.arg(1) instanceof Call split && split.functionName().equals("|")
                        ? split.args()
                        : new Value[] {formula.arg(1)};
        if (sides[0] instanceof Call several && Set.of("+", "*", ":").contains(several.functionName())) {
            throw new EpiError(
                    "there must be one exposure\nPut the variables to stratify by after a bar, as in case ~ exposure | age + sex");
        }
        if (sides[0].isNumeric()) {
            sides = new Value[] {Call.of("rep", Str.of("All"), Call.of("NROW", formula.arg(0))), sides[sides.length - 1]
            };
        }
        return FormulaData.of(context, formula.withArgs(formula.arg(0), Call.of("+", sides)), options);
    }

    private static Counts fromFormula(Context context, Call formula, Named options) {
        FormulaData data = variables(context, formula, options);
        Matrix response = response(context, data.requiredResponse());
        int rows = response.rows();
        Value given = data.argument(options.dots(), "weights");
        double[] weights = given.isNull() ? Vectors.filled(rows, 1) : given.doubles();
        if (weights.length != rows) throw new EpiError("'weights' must have a count for each row");
        int[] used = Positions.where(
                rows,
                i -> !Double.isNaN(response.get(i, 0) + response.get(i, 1) + weights[i])
                        && !Items.any(data.terms(), term -> term.values().isNa(i)));
        if (used.length == 0) throw new EpiError("no rows are complete");
        List<Int> factors =
                Items.map(data.terms(), term -> Factors.dropUnused(context.factor(Frames.rowsOf(term.values(), used))));
        List<Int> by = factors.subList(1, factors.size());
        Groups groups = by.isEmpty() ? new Groups(new int[used.length], new int[1]) : Groups.ofRows(by, used.length);
        int[] order = by.isEmpty()
                ? new int[1]
                : Ordering.order(by.stream()
                        .map(factor -> factor.select(groups.firsts()))
                        .toArray(Vector[]::new));
        String[] levels = Factors.levels(factors.get(0));
        Matrix cases = Matrix.zeros(order.length, levels.length);
        Matrix others = Matrix.zeros(order.length, levels.length);
        for (int i = 0; i < used.length; i++) {
            if (weights[used[i]] < 0 || response.get(used[i], 0) < 0 || response.get(used[i], 1) < 0) {
                throw new EpiError("row " + (used[i] + 1) + " has a negative count or time");
            }
            cases.add(groups.codes()[i], factors.get(0).get(i) - 1, weights[used[i]] * response.get(used[i], 0));
            others.add(groups.codes()[i], factors.get(0).get(i) - 1, weights[used[i]] * response.get(used[i], 1));
        }
        String[] strata = Items.strings(
                order,
                s -> by.isEmpty()
                        ? "All"
                        : Items.joined(by, factor -> Factors.levels(factor)[factor.get(groups.firsts()[s]) - 1], ", "));
        FormulaData.Variable y = data.requiredResponse();
        return new Counts(
                cases.selectRows(order),
                others.selectRows(order),
                strata,
                levels,
                data.terms().get(0).label(),
                y.values().isMatrix()
                        ? y.label()
                        : described(
                                y.label(),
                                y.values() instanceof Lgl
                                        ? "TRUE"
                                        : y.values().isNumeric() ? "1" : Factors.levels(context.factor(y.values()))[1]),
                rows - used.length);
    }

    /** Cases in the first column, and non-cases or time in the second. */
    private static Matrix response(Context context, FormulaData.Variable response) {
        Vector y = response.values();
        if (y.inherits("Surv")) throw new EpiError("give the events and the time as cbind(events, time)");
        if (y.isMatrix() && y.ncol() == 2 && y.isNumeric()) return LabelledMatrices.of(y);
        boolean coded = y instanceof Str || y.isFactor();
        double[] values = coded ? Vectors.map(context.factor(y).doubles(), code -> code - 1) : y.doubles();
        if (y.ncol() > 1
                || (coded && Factors.levels(context.factor(y)).length != 2)
                || Vectors.any(values, value -> value != 0 && value != 1 && !Double.isNaN(value))) {
            throw new EpiError("the outcome '" + response.label()
                    + "' must be 0 or 1, logical, a factor of two levels, or cbind(cases, non-cases or time)");
        }
        return Matrix.of(values.length, 2, (i, j) -> j == 0 ? values[i] : 1 - values[i]);
    }

    /** For each stratum, one level against the reference. */
    List<Fourfold> against(int level) {
        return Positions.each(
                strata.length,
                s -> new Fourfold(cases.get(s, level), others.get(s, level), cases.get(s, 0), others.get(s, 0)));
    }

    /** The tables of an exposure that must have two levels. */
    List<Fourfold> tables() {
        if (levels.length != 2) {
            throw new EpiError("the exposure '" + exposure + "' has " + levels.length
                    + " levels and must have two\nChoose two with 'subset', or use mh.trend()");
        }
        return against(1);
    }

    /** The people at a level in each stratum, or with {@code time} their person-time. */
    double[] sizes(int level, boolean time) {
        return Vectors.of(strata.length, s -> others.get(s, level) + (time ? 0 : cases.get(s, level)));
    }

    /** A start for the result, which says what was compared. */
    Findings findings(String title) {
        Findings findings = new Findings(
                title,
                "Cases: " + outcome
                        + (levels.length == 2
                                ? ".  Exposed: " + described(exposure, levels[1]) + ", against " + levels[0]
                                : ""));
        return omitted == 0 ? findings : findings.say(omitted + " rows with missing values were left out");
    }
}
