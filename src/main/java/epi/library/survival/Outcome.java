package epi.library.survival;

import epi.library.support.LabelledMatrices;
import epi.model.survival.FollowUp;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** A Surv object: a matrix of times with the status last. */
public record Outcome(Vector value) {
    public static Outcome of(Value response) {
        if (!response.inherits("Surv")) {
            throw new EpiError(
                    "Response must be a survival object\nWrite the left side of the formula as Surv(time, status)");
        }
        return new Outcome(response.asVector());
    }

    /** From the columns of times and status, by their number: one, two or three. */
    public static Outcome of(String type, double[]... columns) {
        String[] names;
        if (columns.length == 2) {
            names = new String[] {"time", "status"};
        } else if (type.equals("interval")) {
            names = new String[] {"time1", "time2", "status"};
        } else {
            names = new String[] {"start", "stop", "status"};
        }
        return new Outcome(LabelledMatrices.table(null, names, columns)
                .withAttr("type", Str.of(type))
                .withClass("Surv"));
    }

    public String type() {
        return value.attrOrNull("type").strings()[0];
    }

    public boolean hasEntry() {
        return type().endsWith("counting");
    }

    public boolean isMultiState() {
        return type().startsWith("m");
    }

    public String[] states() {
        return value.attrOrNull("states").strings();
    }

    public double[] column(int j) {
        return LabelledMatrices.of(value).column(j);
    }

    public double[] time() {
        return column(hasEntry() ? 1 : 0);
    }

    public double[] status() {
        return column(value.ncol() - 1);
    }

    public FollowUp followUp() {
        if (!type().endsWith("right") && !hasEntry()) {
            throw new EpiError("survival data of type \"" + type()
                    + "\" are not supported here\nOnly survreg and survfit handle left and interval censoring");
        }
        return new FollowUp(
                hasEntry() ? column(0) : null, time(), Dbl.of(status()).ints(), null, null);
    }

    /** The matrix without its class and type. */
    Vector plain() {
        return value.shapedAs(value);
    }
}
