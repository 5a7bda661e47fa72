package epi.formula;

import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The variables of a model on the rows that it uses: a data frame with a terms attribute.
 *
 * @param unfiltered the same before rows with missing values were dropped, for explaining what became of them
 */
public record ModelFrame(Lst value, Lst unfiltered) {
    public ModelFrame(Lst value) {
        this(value, value);
    }

    public Terms terms() {
        if (value.attr("terms") instanceof Call terms) return new Terms(terms);
        throw new EpiError("this is not a model frame: it has no terms");
    }

    public int rows() {
        return value.nrow();
    }

    public Str rowLabels() {
        return Frames.rowLabels(value);
    }

    /** A variable of the terms, by position. */
    public Vector variable(int position) {
        return value.get(position).asVector();
    }

    public Vector response() {
        if (!terms().hasResponse()) throw new EpiError("the formula needs a response on the left of ~");
        return variable(0);
    }

    /** An argument that was carried along with the variables, such as "weights" or "id". */
    public @Nullable Vector extra(String name) {
        return value.get("(" + name + ")") instanceof Vector column && !column.isNull() ? column : null;
    }

    public double @Nullable [] weights() {
        Vector weights = extra("weights");
        if (weights == null) return null;
        if (!weights.isNumeric()) throw new EpiError("'weights' must be a numeric vector, not " + weights.describe());
        return weights.doubles();
    }

    /** The sum of the offset terms and the offset argument. */
    public double @Nullable [] offset() {
        List<Vector> parts = new ArrayList<>();
        Vector argument = extra("offset");
        if (argument != null) parts.add(argument);
        for (int position : terms().offsets()) parts.add(variable(position));
        double[] sum = null;
        for (Vector part : parts) {
            if (!part.isNumeric() || part.length() != rows()) {
                throw new EpiError("an offset must be one number for each row, not " + part.describe());
            }
            double[] before = sum;
            double[] next = part.doubles();
            sum = before == null ? next : Vectors.of(next.length, i -> before[i] + next[i]);
        }
        return sum;
    }

    public double[] weightsOrOnes() {
        return Objects.requireNonNullElseGet(weights(), () -> Vectors.filled(rows(), 1));
    }

    public double[] offsetOrZeros() {
        return Objects.requireNonNullElseGet(offset(), () -> new double[rows()]);
    }

    /** The rows dropped for missing values, as R records them, or NULL. */
    public Value naAction() {
        return value.attrOrNull("na.action");
    }

    /** The levels of each factor or text predictor, as in a fit's {@code xlevels}. */
    public Lst levels() {
        Terms terms = terms();
        Lst.Builder levels = Lst.builder();
        for (int v = terms.hasResponse() ? 1 : 0; v < terms.variables().length; v++) {
            Vector variable = variable(v);
            if (variable.isFactor() || variable instanceof Str) {
                levels.add(value.name(v), Factors.levels(Factors.from(variable)));
            }
        }
        return levels.size() == 0 ? Lst.EMPTY.withNames(new String[0]) : levels.build();
    }

    /** The variables that had missing values, each with their number, for a message. */
    public String missingValues() {
        StringJoiner found = new StringJoiner(", ");
        for (int j = 0; j < unfiltered.length(); j++) {
            Vector column = unfiltered.get(j).asVector();
            int count = Vectors.count(column.length(), column::isNa);
            if (count > 0) found.add("'" + unfiltered.name(j) + "' (" + count + " NA)");
        }
        return found.toString();
    }

    /** The names of some rows, for a message. */
    public String describeRows(int[] rows) {
        String shown = String.join(
                ", ",
                rowLabels()
                        .select(Arrays.copyOf(rows, Math.min(rows.length, 8)))
                        .data());
        return (rows.length == 1 ? "row " : "rows ")
                + shown
                + (rows.length > 8 ? " and " + (rows.length - 8) + " more" : "");
    }
}
