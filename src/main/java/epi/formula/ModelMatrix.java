package epi.formula;

import epi.math.linear.Matrix;
import epi.model.design.Design;
import epi.model.design.Design.Part;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * The design matrix of some terms on a model frame.
 *
 * @param assign the term of each column, counted from 1, with 0 for the intercept
 * @param contrasts how each factor was coded, or NULL if there are none
 */
public record ModelMatrix(Design design, String[] names, int[] assign, Value contrasts) {
    private static final int MOST_COLUMNS = 10_000;

    /** The terms may be any over the frame's variables. The chosen contrasts are a list by variable, or NULL. */
    public static ModelMatrix of(Host host, Terms terms, ModelFrame frame, Value chosen) {
        Coder coder = new Coder(host, terms, frame, chosen);
        List<List<Part>> products = new ArrayList<>();
        List<String> names = new ArrayList<>();
        List<Integer> assign = new ArrayList<>();
        if (terms.hasIntercept()) {
            products.add(List.of());
            names.add("(Intercept)");
            assign.add(0);
        }
        boolean spansConstant = terms.hasIntercept();
        for (int term = 0; term < terms.size(); term++) {
            int[] variables = terms.variablesOf(term);
            if (terms.hasResponse() && variables.length == 1 && variables[0] == 0) {
                host.warn("the response appeared on the right-hand side and was dropped");
                continue;
            }
            List<Part> parts = new ArrayList<>();
            List<String> labels = List.of("");
            for (int v : variables) {
                // With no intercept, the first factor takes its place.
                Coded coded = coder.code(v, terms.coding(v, term) == 2 || !spansConstant);
                spansConstant |= coded.part() instanceof Part.Factor;
                if (names.size() + (long) labels.size() * coded.labels().length > MOST_COLUMNS) {
                    throw new EpiError("with the term " + terms.labels()[term] + " the model has more than "
                            + MOST_COLUMNS + " coefficients, which is the limit");
                }
                labels = crossed(labels, parts.isEmpty() ? "" : ":", coded.labels());
                parts.add(coded.part());
            }
            products.add(parts);
            names.addAll(labels);
            assign.addAll(Collections.nCopies(labels.size(), term + 1));
        }
        int[] termOfColumn = new int[assign.size()];
        for (int j = 0; j < termOfColumn.length; j++) termOfColumn[j] = assign.get(j);
        return new ModelMatrix(
                Design.ofTerms(frame.rows(), products), names.toArray(new String[0]), termOfColumn, coder.contrasts());
    }

    private static List<String> crossed(List<String> fast, String separator, String[] slow) {
        List<String> labels = new ArrayList<>();
        for (String second : slow) for (String first : fast) labels.add(first + separator + second);
        return labels;
    }

    public ModelMatrix select(int[] columns) {
        return new ModelMatrix(
                design.select(columns), Positions.pick(names, columns), Positions.pick(assign, columns), contrasts);
    }

    /** Factors keep the coding that they have beside an intercept, as a Cox model needs. */
    public ModelMatrix withoutIntercept() {
        return select(Positions.where(assign.length, j -> assign[j] != 0));
    }

    /** The columns of a term, which is counted from zero. */
    public int[] columnsOf(int term) {
        return Positions.where(assign.length, j -> assign[j] == term + 1);
    }

    /** The whole matrix, as {@code model.matrix} returns it. */
    public Vector toValue(Str rowLabels) {
        double[] cells = design.toMatrix().data();
        // A missing factor is NaN in the design.
        for (int k = 0; k < cells.length; k++) {
            if (Double.isNaN(cells[k])) cells[k] = Na.DOUBLE;
        }
        return Dbl.of(cells)
                .withDim(design.rows(), design.cols())
                .withAttr("dimnames", Lst.of(rowLabels, names.length == 0 ? Null.VALUE : Str.of(names)))
                .withAttr("assign", Int.of(assign))
                .withAttr("contrasts", contrasts);
    }

    private record Coded(Part part, String[] labels) {}

    /** Turns each variable into numbers, or into a factor with its coding. */
    private static final class Coder {
        private final Host host;
        private final Terms terms;
        private final String[] names;
        private final Vector[] variables;

        Coder(Host host, Terms terms, ModelFrame frame, Value chosen) {
            this.host = host;
            this.terms = terms;
            names = terms.columnNames();
            variables = new Vector[names.length];
            if (!chosen.isNull() && !(chosen instanceof Lst)) host.warn("non-list contrasts argument ignored");
            Lst choices = chosen instanceof Lst list ? list : Lst.EMPTY;
            for (int v = 0; v < names.length; v++) {
                if (!frame.value().has(names[v])) {
                    throw new EpiError(
                            "model frame and formula mismatch: the frame has no variable '" + names[v] + "'");
                }
                Vector variable = frame.value().vector(names[v]);
                boolean categorical = variable.isFactor() || variable instanceof Str || variable instanceof Lgl;
                variables[v] = categorical && (v > 0 || !terms.hasResponse())
                        ? factor(frame, names[v], variable, choices.get(names[v]))
                        : variable;
                if (!categorical && choices.has(names[v])) {
                    throw new EpiError("contrasts apply only to factors, and '" + names[v] + "' is not one");
                }
            }
        }

        private Vector factor(ModelFrame frame, String name, Vector variable, Value choice) {
            if (variable.length() != frame.rows()) {
                throw new EpiError(
                        "'" + name + "' is " + variable.describe() + ": a matrix in a model must be numeric");
            }
            Vector factor = Contrasts.asFactor(variable);
            String[] levels = Factors.levels(factor);
            if (levels.length < 2) {
                throw new EpiError("contrasts can be applied only to factors with 2 or more levels\n"
                        + whyOneLevel(frame, name, levels));
            }
            int columns = choice.isMatrix() ? choice.asVector().ncol() : levels.length - 1;
            return factor.withAttr(
                    "contrasts",
                    choice.isNull() ? Contrasts.choice(host, factor) : Contrasts.stored(host, choice, levels, columns));
        }

        private static String whyOneLevel(ModelFrame frame, String name, String[] levels) {
            String has = "'" + name + "' has "
                    + (levels.length == 0 ? "no values" : "only the level " + Names.listed(levels));
            int before = Factors.levels(Factors.dropUnused(
                            Contrasts.asFactor(frame.unfiltered().vector(name))))
                    .length;
            return before > levels.length
                    ? has + " once the rows with missing values in " + frame.missingValues()
                            + " are dropped. Leave one of these variables out"
                    : has + " in the rows used. Leave it out of the formula";
        }

        Coded code(int v, boolean allLevels) {
            Vector variable = variables[v];
            String label = Formulas.label(terms.variables()[v]);
            if (!variable.isFactor()) {
                Part part = new Part.Numbers(new Matrix(variable.nrow(), variable.ncol(), variable.doubles()));
                return new Coded(part, variable.ncol() == 1 ? new String[] {label} : labels(label, variable));
            }
            String[] levels = Factors.levels(variable);
            if (levels.length > MOST_COLUMNS) {
                throw new EpiError("'" + names[v] + "' has " + levels.length + " levels, and a model may have at most "
                        + MOST_COLUMNS + " coefficients\nIs it an identifier, or a number that was read as text?");
            }
            Vector coding = allLevels
                    ? Contrasts.indicators(levels)
                    : Contrasts.matrix(host, Contrasts.choice(host, variable), levels);
            if (coding.nrow() != levels.length) {
                throw new EpiError("the contrasts of '" + names[v] + "' have " + coding.nrow() + " rows for "
                        + levels.length + " levels");
            }
            return new Coded(
                    new Part.Factor(variable.ints(), new Matrix(levels.length, coding.ncol(), coding.doubles())),
                    labels(label, coding));
        }

        private static String[] labels(String prefix, Vector matrix) {
            String[] suffixes = matrix.dimnames(1);
            String[] labels = new String[matrix.ncol()];
            for (int j = 0; j < labels.length; j++) {
                labels[j] = prefix
                        + (suffixes == null ? Integer.toString(j + 1) : Objects.requireNonNullElse(suffixes[j], "NA"));
            }
            return labels;
        }

        Value contrasts() {
            Lst.Builder used = Lst.builder();
            for (int v = terms.hasResponse() ? 1 : 0; v < names.length; v++) {
                if (variables[v].isFactor()) used.add(names[v], variables[v].attr("contrasts"));
            }
            return used.size() == 0 ? Null.VALUE : used.build();
        }
    }
}
