package epi.library.gtsummary;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.value.Call;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** A model's coefficients under the variables that they belong to, with a row for each reference level. */
record RegressionRows(Context context, Value fit, Lst frame, List<String> coefficients) {
    static final int HEADING = -1;
    static final int REFERENCE = -2;

    /** {@code coefficient} is a position among the model's, or one of the two constants. */
    record Row(String variable, String kind, String label, int coefficient) {}

    /** A coefficient's name, as R joins it from a term's variables, and its name for a reader. */
    private record Part(String name, String label) {}

    /** The terms' labels, then any coefficient that is in none of them, so that nothing is lost. */
    Map<String, List<Row>> byVariable(Map<String, Value> labels) {
        Map<String, List<Row>> rows = new LinkedHashMap<>();
        Set<Integer> taken = new HashSet<>();
        Value terms = context.attempt(() -> context.invoke("terms", fit));
        for (String term :
                terms == null ? new String[0] : terms.attrOrNull("term.labels").strings()) {
            List<String> variables = variablesOf(Context.parse(term));
            String label = labels.containsKey(term)
                    ? Objects.requireNonNull(labels.get(term)).strings()[0]
                    : Items.joined(variables, name -> labelOf(name, labels), " * ");
            List<Row> own = ofTerm(term.replace("`", ""), variables, label);
            own.forEach(row -> taken.add(row.coefficient));
            if (!own.isEmpty()) rows.put(term.replace("`", ""), own);
        }
        for (int k = 0; k < coefficients.size(); k++) {
            String name = coefficients.get(k);
            if (!taken.contains(k))
                rows.computeIfAbsent(name, key -> new ArrayList<>()).add(new Row(name, "label", name, k));
        }
        return rows;
    }

    private static List<String> variablesOf(Value term) {
        if (!(term instanceof Call call) || !call.functionName().equals(":")) return List.of(Formulas.label(term));
        return Stream.of(call.args())
                .flatMap(part -> variablesOf(part).stream())
                .toList();
    }

    private Value column(String variable) {
        return frame.get(frame.indexOf(variable) >= 0 ? variable : variable.replace("`", ""));
    }

    private String labelOf(String variable, Map<String, Value> labels) {
        String name = variable.replace("`", "");
        return labels.getOrDefault(name, column(variable).attr("label") instanceof Str label ? label : Str.of(name))
                .strings()[0];
    }

    private List<Row> ofTerm(String term, List<String> variables, String label) {
        List<Part> parts = List.of(new Part("", ""));
        for (String variable : variables) {
            List<Part> own = partsOf(variable);
            parts = parts.stream()
                    .flatMap(left -> own.stream()
                            .map(right -> left.name.isEmpty()
                                    ? right
                                    : new Part(left.name + ":" + right.name, left.label + " * " + right.label)))
                    .toList();
        }
        List<Part> found = Items.where(
                parts,
                part -> coefficients.contains(part.name)
                        && (variables.contains(part.name) || !isNumericVariable(part.name)));
        if (found.isEmpty()) return List.of();
        if (parts.size() == 1 && !isCategorical(variables.get(0)))
            return List.of(new Row(term, "label", label, coefficients.indexOf(found.get(0).name)));
        boolean referenced = variables.size() == 1 && found.size() == parts.size() - 1;
        List<Row> rows = new ArrayList<>(List.of(new Row(term, "label", label, HEADING)));
        for (Part part : referenced ? parts : found) {
            rows.add(new Row(
                    term, "level", part.label, found.contains(part) ? coefficients.indexOf(part.name) : REFERENCE));
        }
        return rows;
    }

    /** The coefficient of a variable "dose1" is not that of the reference level 1 of "dose". */
    private boolean isNumericVariable(String name) {
        return frame.indexOf(name) > 0 && !isCategorical(name);
    }

    private boolean isCategorical(String variable) {
        return column(variable).isFactor() || column(variable) instanceof Str || column(variable) instanceof Lgl;
    }

    /** Coefficients stand for levels only under treatment contrasts: with others, "g1" is not level 1 against a reference. */
    private List<Part> partsOf(String variable) {
        Value column = column(variable);
        if (isCategorical(variable) && hasReference(variable)) {
            return Items.map(
                    Factors.levels(Factors.dropUnused(context.factor(column))),
                    level -> new Part(variable + level, String.valueOf(level)));
        }
        if (!isCategorical(variable) && column.dim() == null) return List.of(new Part(variable, variable));
        return coefficients.stream()
                .flatMap(name -> Arrays.stream(name.split(":", -1)))
                .distinct()
                .filter(name -> name.startsWith(variable)
                        && name.substring(variable.length()).matches("[.^]?[\\dLQC]*")
                        && frame.indexOf(name) < 0)
                .map(name -> new Part(name, name))
                .toList();
    }

    private boolean hasReference(String variable) {
        Value used = fit instanceof Lst fields && fields.get("contrasts") instanceof Lst contrasts
                ? contrasts.get(variable.replace("`", ""))
                : Null.VALUE;
        if (used.isNull()) used = column(variable).attrOrNull("contrasts");
        if (used.isNull())
            used = Str.of(context.option("contrasts").strings()[column(variable).inherits("ordered") ? 1 : 0]);
        return used instanceof Str name && name.text(0).matches("contr.(treatment|SAS)");
    }
}
