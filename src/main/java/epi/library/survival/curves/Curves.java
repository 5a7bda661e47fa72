package epi.library.survival.curves;

import epi.eval.Context;
import epi.eval.arguments.View;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.survival.RiskTable;
import epi.model.survival.curves.CurveBand;
import epi.model.survival.curves.StepCurve;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A survfit object, read back from its fields: the curves of its strata end to end, with a column for each subject or state. */
public record Curves(Lst value) implements View {
    /** The fields that have a row for each time. */
    static final List<String> BY_TIME = List.of(
            "time",
            "n.risk",
            "n.event",
            "n.censor",
            "surv",
            "pstate",
            "n.transition",
            "std.err",
            "cumhaz",
            "std.chaz",
            "std.auc",
            "lower",
            "upper");

    public static final String BANDS = "conf.type = c('log', 'log-log', 'plain', 'none', 'logit', 'arcsin')";

    public static Curves of(Value fit) {
        if (!fit.inherits("survfit")) throw new EpiError("this needs the result of survfit, not " + fit.describe());
        return new Curves(fit.asList());
    }

    public boolean isMultiState() {
        return value.has("pstate");
    }

    /** The name of the field that holds the curves. */
    public String estimate() {
        return isMultiState() ? "pstate" : "surv";
    }

    public int columns() {
        return value.vector(estimate()).ncol();
    }

    public int strata() {
        return Math.max(1, value.get("strata").length());
    }

    public String @Nullable [] strataNames() {
        return value.get("strata").asVector().names();
    }

    public String[] states() {
        return value.get("states").strings();
    }

    public int[] rows(int stratum) {
        if (!value.has("strata")) return Vectors.range(value.get("time").length());
        int[] sizes = value.vector("strata").ints();
        int from = IntStream.of(sizes).limit(stratum).sum();
        return Positions.range(from, from + sizes[stratum]);
    }

    /** One curve's part of a field; a field without columns serves them all. */
    public double[] part(String field, int stratum, int column) {
        Vector all = value.vector(field);
        double[] values = all.doubles();
        int[] rows = rows(stratum);
        int offset = all.ncol() > 1 ? column * all.nrow() : 0;
        return Vectors.of(rows.length, k -> values[offset + rows[k]]);
    }

    public double[] times(int stratum) {
        return part("time", stratum, 0);
    }

    /** The value of a field before the first time. */
    public double initial(String field, int stratum, int column) {
        if (!List.of("surv", "pstate", "lower", "upper").contains(field)) return 0;
        return isMultiState() ? value.numbers("p0")[column * strata() + stratum] : 1;
    }

    /** When the curves start. */
    public double origin() {
        if (value.has("t0")) return value.number("t0");
        return value.has("start.time")
                ? value.number("start.time")
                : Arrays.stream(value.numbers("time")).reduce(0, Math::min);
    }

    public double lastTime() {
        return Vectors.max(value.numbers("time"), 0);
    }

    StepCurve steps(String field, int stratum, int column) {
        return new StepCurve(times(stratum), part(field, stratum, column));
    }

    public double median(String field, int stratum, int column) {
        double time = steps(field, stratum, column).crossing(0.5, 0x1p-26, false);
        return Double.isNaN(time) ? Na.DOUBLE : time;
    }

    /** The number at risk at any time. */
    public double atRisk(int stratum, int column, double time) {
        double[] counts = part("n.risk", stratum, column);
        int next = Linear.interval(times(stratum), Math.nextDown(time)) + 1;
        return next < counts.length ? counts[next] : 0;
    }

    /** With these rows of every field that has a row for each time. */
    public Lst withRows(int[] rows) {
        Lst result = value;
        for (String field : BY_TIME) {
            if (value.has(field)) result = result.with(field, Frames.rowsOf(value.vector(field), rows));
        }
        return result;
    }

    /** The fields lower and upper, for curves with the given standard errors of their logs. */
    public static Lst bands(Vector curves, double[] logErrors, String type, double level) {
        if (!(level > 0 && level < 1)) {
            throw new EpiError("'conf.int' must be a confidence level between 0 and 1, such as 0.95");
        }
        if (type.equals("none")) return Lst.EMPTY;
        CurveBand band = CurveBand.valueOf(type.replace('-', '_').toUpperCase(Locale.ROOT));
        double z = Wald.critical(level);
        double[] p = curves.doubles();
        Lst.Builder limits = Lst.builder();
        for (String side : List.of("lower", "upper")) {
            limits.add(
                    side,
                    Dbl.tabulate(p.length, k -> {
                                double limit = band.limit(p[k], logErrors[k], side.equals("lower") ? -z : z);
                                return Double.isNaN(limit) && band != CurveBand.PLAIN ? Na.DOUBLE : limit;
                            })
                            .withAttributes(curves.attributes()));
        }
        return limits.build();
    }

    /** The call as survfit records it: the options that R passes on through its dots come last, as they were written. */
    public static Call call(Context context, String... passedOn) {
        Call call = context.matchedCall().withFunction(Symbol.of("survfit"));
        Dots written = context.arguments();
        for (int k = 0; k < written.size(); k++) {
            int option = written.name(k).isEmpty() ? -1 : Names.partialMatch(written.name(k), passedOn);
            if (option >= 0) call = call.withArg(passedOn[option], null).withArg(written.name(k), written.expr(k));
        }
        return call;
    }

    /** One field of several pieces, end to end. */
    public static <T> Dbl joined(List<T> pieces, java.util.function.Function<T, double[]> field) {
        return Dbl.of(pieces.stream().map(field).flatMapToDouble(Arrays::stream).toArray());
    }

    /** The fields from time to n.censor. */
    public static Lst counts(List<RiskTable> tables) {
        return Lst.builder()
                .add("time", joined(tables, RiskTable::time))
                .add("n.risk", joined(tables, RiskTable::atRisk))
                .add("n.event", joined(tables, RiskTable::events))
                .add("n.censor", joined(tables, RiskTable::censored))
                .build();
    }
}
