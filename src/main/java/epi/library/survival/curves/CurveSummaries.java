package epi.library.survival.curves;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Survival curves listed at their event times, or at chosen times. */
public final class CurveSummaries {
    private static final List<String> COUNTED = List.of("n.event", "n.censor", "n.transition");

    private CurveSummaries() {}

    public static Int strataFactor(Curves curves, int[] sizes) {
        int[] codes = Int.fromPositions(Positions.repeated(sizes.length, s -> sizes[s]))
                .data();
        return Factors.of(codes, Objects.requireNonNull(curves.strataNames()));
    }

    private static double[] timesShown(
            Curves curves, int stratum, double @Nullable [] wanted, boolean censored, boolean extend) {
        double[] time = curves.times(stratum);
        if (wanted != null) {
            return Vectors.filter(wanted, t -> extend || (time.length > 0 && t <= time[time.length - 1]));
        }
        Matrix events = LabelledMatrices.of(curves.value().get("n.event")).selectRows(curves.rows(stratum));
        return Vectors.select(time, Vectors.which(time.length, k -> censored || Vectors.sum(events.row(k)) > 0));
    }

    private static double[] valuesAt(
            Curves curves, String field, int stratum, int column, double[] at, boolean accumulate) {
        if (field.equals("time")) return at;
        double[] time = curves.times(stratum);
        double[] values = curves.part(field, stratum, column);
        return Vectors.of(at.length, i -> {
            if (field.equals("n.risk")) {
                int next = Linear.interval(time, Math.nextDown(at[i])) + 1;
                return next < values.length ? values[next] : 0;
            }
            int k = Linear.interval(time, at[i]);
            if (accumulate && COUNTED.contains(field)) {
                return Vectors.sum(values, i == 0 ? 0 : Linear.interval(time, at[i - 1]) + 1, k + 1);
            }
            return k < 0 ? curves.initial(field, stratum, column) : values[k];
        });
    }

    @Builtin(
            name = "summary.survfit",
            args = "object, times, censored = FALSE, scale = 1, extend = FALSE, rmean, data.frame = FALSE, dosum, ~...",
            help = "Survival curves at each event time, or at the given times.")
    static Value summary(
            Context context,
            Lst object,
            @KeepsNull double @Nullable [] times,
            boolean censored,
            double scale,
            boolean extend,
            @Nullable Vector rmean,
            boolean asFrame,
            @Nullable Boolean sums) {
        Curves curves = new Curves(object);
        if (times != null && (times.length == 0 || !Vectors.allFinite(times))) {
            throw new EpiError("times contains missing or infinite values");
        }
        boolean accumulate =
                sums != null ? sums : times == null || !Vectors.any(times.length - 1, i -> times[i + 1] <= times[i]);
        List<double[]> shown = Positions.each(curves.strata(), s -> timesShown(curves, s, times, censored, extend));
        int[] sizes = Items.ints(shown, at -> at.length);
        int total = IntStream.of(sizes).sum();
        Lst result = object;
        for (String field : Curves.BY_TIME) {
            if (!object.has(field)) continue;
            Vector all = object.vector(field);
            DoubleStream.Builder values = DoubleStream.builder();
            for (int column = 0; column < all.ncol(); column++) {
                for (int s = 0; s < sizes.length; s++) {
                    Arrays.stream(valuesAt(curves, field, s, column, shown.get(s), accumulate))
                            .forEach(values);
                }
            }
            Dbl flat = Dbl.of(values.build()
                    .map(value -> field.equals("time") ? value / scale : value)
                    .toArray());
            result =
                    result.with(field, all.isMatrix() ? flat.asMatrix(total, all.ncol(), null, all.dimnames(1)) : flat);
        }
        if (object.get("logse") instanceof Lgl logged && logged.isTrue(0)) {
            result = result.with("std.err", context.invoke("*", result.get("std.err"), result.get("surv")));
        }
        if (object.has("strata")) result = result.with("strata", strataFactor(curves, sizes));
        if (asFrame) return frame(result, curves);
        double[] horizons = CurveTables.horizons(curves, rmean, "common");
        Vector table = CurveTables.table(context, curves, scale, horizons);
        return result.with("table", table.nrow() == 1 ? Indexing.drop(table) : table)
                .with("rmean.endtime", horizons == null ? Null.VALUE : Dbl.of(horizons))
                .withClass(curves.isMultiState() ? "summary.survfitms" : "summary.survfit");
    }

    private static Value frame(Lst summary, Curves curves) {
        int rows = summary.get("time").length();
        int[] repeated = Positions.of(rows * curves.columns(), k -> k % rows);
        Lst.Builder columns = Lst.builder();
        for (String field : List.of(
                "time",
                "n.risk",
                "n.event",
                "n.censor",
                "surv",
                "pstate",
                "cumhaz",
                "std.err",
                "std.chaz",
                "lower",
                "upper",
                "strata")) {
            if (!summary.has(field) || (curves.isMultiState() && field.endsWith("haz"))) continue;
            columns.add(
                    field,
                    summary.get(field).isMatrix()
                            ? summary.vector(field).bare()
                            : Frames.rowsOf(summary.vector(field), repeated));
        }
        int[] subjects = Positions.of(repeated.length, k -> k / rows);
        if (curves.isMultiState()) {
            columns.add("state", Str.of(curves.states()).select(subjects));
        } else if (curves.columns() > 1) {
            columns.add("data", Int.fromPositions(subjects));
        }
        return columns.frame();
    }

    @Builtin(
            name = {"print.summary.survfit", "print.summary.survfitms"},
            args = "x, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints the life table of survival curves.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call: ", x.get("call"));
        prose.line(x.has("na.action") ? "\n" + Prose.missingness(x.get("na.action")) + " " : "");
        Lst columns = columns(prose, x);
        Matrix table = Matrix.ofColumns(x.get("time").length(), Items.map(columns.data(), column -> column.doubles()));
        boolean predicted = x.has("pstate") && x.has("newdata");
        if (!x.has("strata") && !predicted) {
            prose.print(
                    LabelledMatrices.value(
                            table, Str.of("").recycled(table.rows()).strings(), columns.names()),
                    digits);
            return;
        }
        Vector strata =
                x.has("strata") ? x.vector("strata") : Factors.from(Int.of(1).recycled(table.rows()));
        String[] levels = Factors.levels(strata);
        int[][] members = Groups.members(Factors.positions(strata), levels.length);
        for (int s = 0; s < levels.length; s++) {
            prose.line("                " + (predicted ? "data " : "") + levels[s] + " ");
            Matrix part = table.selectRows(members[s]);
            prose.print(
                    part.rows() == 1
                            ? Dbl.named(part.data(), columns.names())
                            : LabelledMatrices.value(
                                    part, Str.of("").recycled(part.rows()).strings(), columns.names()),
                    digits);
            prose.line("");
        }
    }

    private static Lst columns(Prose prose, Lst x) {
        Lst.Builder columns = Lst.builder().add("time", x.get("time"));
        for (String field : List.of("n.risk", "n.event")) {
            Matrix counts = LabelledMatrices.of(x.get(field));
            columns.add(field, counts.rowSums());
        }
        Curves curves = new Curves(x);
        Vector estimate = x.vector(curves.estimate());
        if (estimate.length() == 0 && !curves.isMultiState()) {
            return columns.add("survival", estimate).build();
        }
        for (int j = 0; j < estimate.ncol(); j++) {
            columns.add(heading(curves, j), LabelledMatrices.of(estimate).column(j));
        }
        if (estimate.ncol() > 1 || !x.has("std.err")) return columns.build();
        columns.add("std.err", x.get("std.err"));
        if (x.has("lower")) {
            String percent = " " + prose.number(100 * x.number("conf.int")) + "% CI";
            columns.add("lower" + percent, x.get("lower")).add("upper" + percent, x.get("upper"));
        }
        return columns.build();
    }

    private static String heading(Curves curves, int column) {
        if (curves.columns() == 1) return curves.isMultiState() ? "P" : "survival";
        return curves.isMultiState() ? "Pr(" + curves.states()[column] + ")" : "survival" + (column + 1);
    }
}
