package epi.library.multcomp;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Linear functions of a model's coefficients, with the values that they are tested against.
 *
 * @param side the alternative that the hypotheses were written with, or empty
 * @param type the name of the family of contrasts, or empty
 */
record LinearHypotheses(List<String> labels, List<double[]> rows, List<Double> values, String side, String type) {
    private static final String[] FAMILIES = {
        "Dunnett", "Tukey", "Sequen", "AVE", "GrandMean", "Williams", "Changepoint"
    };

    static LinearHypotheses of(Fitted fit, String[] names, @Nullable Value given) {
        if (given == null)
            return ofMatrix(LabelledMatrices.value(Matrix.identity(names.length), names, null), names.length, "");
        if (given.inherits("mcp")) return ofFactors(fit, given.asList());
        return given instanceof Str texts ? written(texts, names) : ofMatrix(given, names.length, "");
    }

    private static LinearHypotheses ofMatrix(Value given, int columns, String type) {
        Matrix matrix = LabelledMatrices.rows(given);
        if (matrix.cols() != columns)
            throw new EpiError(
                    "‘ncol(linfct)’ is not equal to ‘length(coef(model))’\nThe matrix needs " + columns + " columns");
        String[] names = given.isMatrix() ? given.asVector().dimnames(0) : null;
        return new LinearHypotheses(
                List.of(names != null ? names : Int.range(1, matrix.rows()).strings()),
                Positions.each(matrix.rows(), matrix::row),
                Collections.nCopies(matrix.rows(), 0.0),
                "",
                given.attr("type") instanceof Str own ? own.text(0) : type);
    }

    private static LinearHypotheses written(Str texts, String[] names) {
        List<String> labels = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        List<Double> values = new ArrayList<>();
        Set<String> sides = new HashSet<>();
        for (int k = 0; k < texts.length(); k++) {
            if (!(Context.parse(texts.text(k)) instanceof Call call)
                    || !List.of("=", "==", "<=", ">=").contains(call.functionName()))
                throw new EpiError(
                        "a hypothesis is written as in \"a - b = 0\", and this is \"" + texts.text(k) + "\"");
            double[] form = Vectors.along(linear(call.arg(0), names), linear(call.arg(1), names), -1);
            labels.add(texts.name(k).isEmpty() ? Deparser.label(call.arg(0)) : texts.name(k));
            rows.add(Arrays.copyOf(form, names.length));
            values.add(0 - form[names.length]);
            sides.add(
                    call.functionName().equals("<=")
                            ? "greater"
                            : call.functionName().equals(">=") ? "less" : "two.sided");
        }
        if (sides.size() != 1) throw new EpiError("the hypotheses must all have the same direction");
        return new LinearHypotheses(labels, rows, values, sides.iterator().next(), "User-defined");
    }

    /** The multiple of each coefficient, and then a constant. */
    private static double[] linear(Value expr, String[] names) {
        int p = names.length;
        int at = List.of(names).indexOf(Deparser.label(expr));
        if (at >= 0 || expr.isNumeric())
            return Vectors.of(p + 1, j -> at >= 0 ? (j == at ? 1 : 0) : j == p ? expr.doubles()[0] : 0);
        if (!(expr instanceof Call call) || !List.of("(", "+", "-", "*", "/").contains(call.functionName()))
            throw new EpiError(
                    "variable ‘" + Deparser.label(expr) + "’ not found\nThe names are " + Names.listed(names));
        double[] right = linear(call.arg(call.size() - 1), names);
        double[] left = call.size() == 1 ? new double[p + 1] : linear(call.arg(0), names);
        String operator = call.functionName();
        if (!operator.equals("*") && !operator.equals("/"))
            return Vectors.along(left, right, operator.equals("-") ? -1 : 1);
        if (Vectors.maxAbs(Arrays.copyOf(right, p)) == 0)
            return Vectors.map(left, x -> operator.equals("*") ? x * right[p] : x / right[p]);
        if (operator.equals("*") && Vectors.maxAbs(Arrays.copyOf(left, p)) == 0)
            return Vectors.map(right, x -> x * left[p]);
        throw new EpiError(Deparser.label(expr) + " is not linear in the coefficients");
    }

    /** Each level stands for its row of the factor's own columns in the design. */
    private static LinearHypotheses ofFactors(Fitted fit, Lst wanted) {
        Terms terms = fit.terms();
        ModelMatrix matrix = fit.matrix();
        Matrix x = matrix.design().toMatrix();
        List<String> labels = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        List<Double> values = new ArrayList<>();
        Set<String> types = new LinkedHashSet<>();
        Set<String> sides = new LinkedHashSet<>();
        for (int f = 0; f < wanted.length(); f++) {
            String name = wanted.name(f);
            int term = List.of(terms.labels()).indexOf(name);
            Value variable = fit.frame().value().get(name);
            if (term < 0)
                throw new EpiError(
                        "Variable(s) ‘" + name + "’ have been specified in ‘linfct’ but cannot be found in ‘model’!");
            if (!variable.isFactor() && !(variable instanceof Str))
                throw new EpiError("Variable(s) ‘" + name + "’ is/are not contained as a factor in ‘model’.");
            if (terms.termsWith(terms.variablesOf(term)).length > 1)
                fit.context()
                        .warn(
                                "covariate interactions found -- default contrast might be inappropriate\nThe contrasts of "
                                        + name + " hold where the other variables are at their reference");
            Int factor = Factors.from(variable.asVector());
            String[] levels = Factors.levels(factor);
            Value given = wanted.get(f);
            LinearHypotheses own = !(given instanceof Str texts)
                    ? ofMatrix(given.withAttr("type", null), levels.length, "User-defined")
                    : texts.length() == 1 && !texts.text(0).contains("=")
                            ? ofMatrix(
                                    contrasts(Int.of(Factors.counts(factor)).withNames(levels), texts, 1),
                                    levels.length,
                                    "")
                            : written(texts, levels);
            int[] first = Groups.match(levels, fit.context().strings(factor));
            Matrix coding = Matrix.of(
                    x.cols(), levels.length, (j, level) -> matrix.assign()[j] == term + 1 ? x.get(first[level], j) : 0);
            for (int k = 0; k < own.rows.size(); k++) {
                labels.add((wanted.length() > 1 ? name + ": " : "") + own.labels.get(k));
                rows.add(coding.times(own.rows.get(k)));
            }
            values.addAll(own.values);
            types.add(own.type);
            if (!own.side.isEmpty()) sides.add(own.side);
        }
        if (sides.size() > 1) throw new EpiError("the hypotheses must all have the same direction");
        return new LinearHypotheses(
                labels, rows, values, String.join("", sides), types.size() == 1 ? String.join("", types) : "Multiple");
    }

    @Builtin(
            name = "mcp",
            args = "..., !interaction_average = FALSE, !covariate_average = FALSE",
            help = "Comparisons between the levels of factors, as in mcp(group = \"Tukey\").")
    static Value comparisons(Dots factors) {
        if (factors.size() == 0
                || Vectors.any(factors.size(), k -> factors.name(k).isEmpty()))
            throw new EpiError("each comparison needs the name of its factor, as in mcp(group = \"Tukey\")");
        return factors.toList().withClass("mcp");
    }

    @Builtin(
            name = "contrMat",
            args = "n, type = 'Dunnett', base = 1",
            help = "The contrasts of a family of comparisons between groups of these sizes.")
    static Value contrasts(Vector sizes, Value family, int base) {
        String type = Context.choose("type", family, FAMILIES);
        String[] names = LabelledMatrices.names(sizes);
        double[] n = sizes.doubles();
        int k = n.length;
        if (k < 2 || base < 1 || base > k)
            throw new EpiError("contrasts need at least two groups, and 'base' must be one of them");
        List<String> labels = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        for (int a : Vectors.range(k)) {
            if (type.equals("Williams") || type.equals("Changepoint")) {
                if (a == k - 1) continue;
                // The weighted mean of the groups from one on, less that of the first group or of all before.
                int from = type.equals("Williams") ? k - 1 - a : a + 1;
                int before = type.equals("Williams") ? 1 : from;
                labels.add("C " + (a + 1));
                rows.add(Vectors.of(
                        k,
                        j -> j >= from
                                ? n[j] / Vectors.sum(n, from, k)
                                : j < before ? -n[j] / Vectors.sum(n, 0, before) : 0));
                continue;
            }
            if (type.equals("AVE") || type.equals("GrandMean")) {
                boolean others = type.equals("AVE");
                labels.add(others ? "C " + (a + 1) : names[a]);
                rows.add(Vectors.of(
                        k,
                        j -> (j == a ? 1 : 0)
                                - (others && j == a ? 0 : n[j] / (Vectors.sum(n) - (others ? n[a] : 0)))));
                continue;
            }
            for (int b : Vectors.which(
                    k,
                    j -> type.equals("Tukey") ? j > a : type.equals("Sequen") ? j == a + 1 : a == base - 1 && j != a)) {
                labels.add(names[b] + " - " + names[a]);
                rows.add(Vectors.of(k, j -> j == b ? 1 : j == a ? -1 : 0));
            }
        }
        return LabelledMatrices.value(Matrix.ofRows(k, rows), labels.toArray(String[]::new), names)
                .withAttr("type", Str.of(type))
                .withClass("contrMat", "matrix");
    }

    @Builtin(name = "print.contrMat", args = "x, digits, ~...", help = "Prints a matrix of contrasts.")
    static void print(Context context, Vector x, @Nullable Integer digits) {
        context.out(
                "\n\t Multiple Comparisons of Means: " + x.attrOrNull("type").strings()[0] + " Contrasts\n\n");
        Prose prose = new Prose(context);
        prose.print(x.shapedAs(x), prose.digits(digits, 3));
    }
}
