package epi.library.mice;

import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.missing.PairwiseCorrelation;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which variables are imputed, by what method and from which others.
 *
 * @param predictors a row for each variable, with a 1 for each of its predictors
 * @param events what was left out, and why
 */
record ImputationPlan(Lst data, String[] methods, Matrix predictors, Set<Event> events) {
    static final List<String> METHODS =
            List.of("pmm", "norm", "norm.nob", "norm.predict", "mean", "sample", "logreg", "polyreg", "polr", "cart");
    static final String[] USUAL = {"pmm", "logreg", "polyreg", "polr"};

    record Event(int iteration, int imputation, String variable, String method, String left) {}

    static Lst data(Context context, Value given) {
        if (!given.isFrame() && !given.isMatrix()) throw new EpiError("Data should be a matrix or data frame");
        Lst data = context.invoke("as.data.frame", given).asList();
        if (data.length() < 2) throw new EpiError("Data should contain at least two columns");
        for (int j = 0; j < data.length(); j++) {
            if (!data.get(j).isAtomic() || data.get(j).isMatrix())
                throw new EpiError("the column " + data.name(j) + " is not a plain vector");
            if (data.indexOf(data.name(j)) != j) throw new EpiError("Duplicate names found: " + data.name(j));
        }
        return data;
    }

    static String[] defaults(Lst data, String[] usual) {
        if (usual.length != 4)
            throw new EpiError(
                    "'defaultMethod' names four methods: for numbers, two levels, more levels and ordered levels");
        return Str.array(data.length(), j -> {
            Vector x = data.get(j).asVector();
            if (!x.anyNa()) return "";
            if (!x.isFactor()) return usual[x instanceof Lgl ? 1 : 0];
            return usual[Factors.levels(x).length <= 2 ? 1 : x.inherits("ordered") ? 3 : 2];
        });
    }

    static Matrix allOthers(int p) {
        return Matrix.of(p, p, (i, j) -> i == j ? 0 : 1);
    }

    static ImputationPlan of(
            Context context, Lst data, @Nullable Vector method, @Nullable Vector matrix, String[] usual) {
        int p = data.length();
        String[] methods = defaults(data, usual);
        if (method != null && method.length() != 1 && method.length() != p)
            throw new EpiError(
                    "Length of method differs from number of blocks\nGive one method, or one for each of the " + p
                            + " columns");
        String[] names = LabelledMatrices.names(data);
        int[] at = positions(names, method == null || method.length() == 1 ? null : method.names(), "method");
        for (int j = 0; j < p && method != null; j++) {
            if (!methods[j].isEmpty()) methods[j] = Str.of(method.strings()).text(at[j] % method.length());
        }
        if (matrix != null && (!matrix.isMatrix() || matrix.nrow() != p || matrix.ncol() != p))
            throw new EpiError("'predictorMatrix' needs a row and a column for each of the " + p + " variables");
        Matrix predictors = matrix == null
                ? allOthers(p)
                : LabelledMatrices.of(matrix)
                        .select(
                                positions(names, matrix.dimnames(0), "predictorMatrix"),
                                positions(names, matrix.dimnames(1), "predictorMatrix"));
        if (Vectors.any(predictors.data(), code -> code != 0 && code != 1))
            throw new EpiError(
                    "mice() in epi takes only 0 and 1 in 'predictorMatrix'\nIt has no multilevel imputation");
        ImputationPlan plan = new ImputationPlan(data, methods, predictors, new LinkedHashSet<>());
        for (int j = 0; j < p; j++) {
            predictors.set(j, j, 0);
            plan.check(context, j);
        }
        return plan;
    }

    static int[] positions(String[] names, String @Nullable [] given, String argument) {
        int[] at = given == null ? Vectors.range(names.length) : Groups.match(names, given);
        if (Vectors.any(at, j -> j < 0))
            throw new EpiError("the names of '" + argument + "' are not those of the data");
        return at;
    }

    boolean isPassive(int j) {
        return methods[j].startsWith("~");
    }

    private void check(Context context, int j) {
        String method = methods[j];
        if (method.isEmpty() || isPassive(j)) return;
        if (!METHODS.contains(method))
            throw new EpiError("mice() in epi does not support the method \"" + method + "\"\nIt has "
                    + String.join(", ", METHODS));
        Vector x = data.get(j).asVector();
        boolean categorical = method.equals("logreg") || method.startsWith("pol");
        int values = Groups.of(x).count() - 1;
        if ((x.isFactor() && (method.startsWith("norm") || method.equals("mean")))
                || (method.equals("logreg") && values > 2)
                || (categorical && values > 50))
            throw new EpiError("the method \"" + method + "\" does not suit " + data.name(j) + ", which is "
                    + x.describe() + " with " + values + " values");
        if (categorical && x.isNumeric())
            context.warn("Type mismatch for variable(s): " + data.name(j) + "\nImputation method " + method
                    + " is for categorical data.");
    }

    /** Constants, text, and variables that repeat another with fewer missing values are neither imputed nor used. */
    void prune(boolean constants, boolean collinear) {
        int p = data.length();
        for (int j = 0; j < p; j++) {
            Vector x = data.get(j).asVector();
            boolean constant = x instanceof Str || Groups.of(x).count() - (x.anyNa() ? 1 : 0) < (constants ? 2 : 1);
            if (constant && !isPassive(j)) remove(j, "constant");
        }
        int[] order = Vectors.filter(
                Ordering.order(Dbl.tabulate(
                        p, j -> Vectors.count(data.nrow(), data.get(j).asVector()::isNa))),
                j -> collinear && Vectors.sum(predictors.column(j)) > 0 && !(data.get(j) instanceof Str));
        // R is seen to keep a pair whose correlation is 0.9989, and to drop one of 0.9991.
        for (int b = 1; b < order.length; b++) {
            double[] later = data.get(order[b]).doubles();
            if (!isPassive(order[b])
                    && Arrays.stream(order, 0, b)
                            .anyMatch(a ->
                                    Math.abs(PairwiseCorrelation.of(data.get(a).doubles(), later)) >= 0.999))
                remove(order[b], "collinear");
        }
    }

    private void remove(int j, String reason) {
        if (Vectors.sum(predictors.column(j)) == 0 && methods[j].isEmpty()) return;
        predictors.setColumn(j, new double[data.length()]);
        if (!methods[j].isEmpty()) {
            for (int k = 0; k < data.length(); k++) predictors.set(j, k, 0);
        }
        methods[j] = "";
        events.add(new Event(0, 0, "", reason, data.name(j)));
    }

    Value loggedEvents() {
        List<Event> all = List.copyOf(events);
        int n = all.size();
        return n == 0
                ? Null.VALUE
                : Lst.builder()
                        .add("it", Dbl.tabulate(n, i -> all.get(i).iteration))
                        .add("im", Dbl.tabulate(n, i -> all.get(i).imputation))
                        .add("dep", Str.tabulate(n, i -> all.get(i).variable))
                        .add("meth", Str.tabulate(n, i -> all.get(i).method))
                        .add("out", Str.tabulate(n, i -> all.get(i).left))
                        .frame();
    }
}
