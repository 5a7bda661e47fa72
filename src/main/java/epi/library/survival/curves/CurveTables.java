package epi.library.survival.curves;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.curves.StepCurve;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Medians, restricted means and quantiles of survival curves, and choosing among the curves. */
final class CurveTables {
    private CurveTables() {}

    /** The limit of the restricted mean in each stratum, or null for none. */
    static double @Nullable [] horizons(Curves curves, @Nullable Vector rmean, String fallback) {
        if (rmean != null && rmean.isNumeric()) {
            if (rmean.doubles()[0] < Vectors.min(curves.value().numbers("time"), 0)) {
                throw new EpiError("Truncation point for the mean is < smallest survival");
            }
            return Vectors.filled(curves.strata(), rmean.doubles()[0]);
        }
        String rule = Context.choose("rmean", rmean == null ? Str.of(fallback) : rmean, "none", "common", "individual");
        if (rule.equals("none")) return null;
        return Vectors.of(
                curves.strata(), s -> rule.equals("common") ? curves.lastTime() : Vectors.max(curves.times(s), 0));
    }

    private static String @Nullable [] curveNames(Curves curves) {
        String[] strata = curves.strata() > 1 ? curves.strataNames() : null;
        String[] columns = curves.isMultiState()
                ? curves.states()
                : curves.value().vector("surv").dimnames(1);
        if (columns == null || strata == null) return strata != null ? strata : columns;
        return Str.array(
                strata.length * columns.length, k -> strata[k % strata.length] + ", " + columns[k / strata.length]);
    }

    /** A row for each curve. */
    static Vector table(Context context, Curves curves, double scale, double @Nullable [] horizons) {
        List<Lst> rows = new ArrayList<>();
        for (int column = 0; column < curves.columns(); column++) {
            for (int s = 0; s < curves.strata(); s++) {
                rows.add(row(new Prose(context), curves, s, column, scale, horizons == null ? null : horizons[s]));
            }
        }
        return LabelledMatrices.value(
                Matrix.ofRows(rows.stream().map(Lst::doubles).toArray(double[][]::new)),
                curveNames(curves),
                rows.get(0).names());
    }

    private static Lst row(Prose prose, Curves curves, int s, int column, double scale, @Nullable Double horizon) {
        Lst fit = curves.value();
        double[] atRisk = curves.part("n.risk", s, column);
        double[] events = curves.part("n.event", s, column);
        boolean multi = curves.isMultiState();
        Lst.Builder row = Lst.builder().add(multi ? "n" : "records", fit.numbers("n")[s]);
        if (!multi) {
            row.add(
                            fit.has("n.id") ? "n.id" : "n.max",
                            fit.has("n.id") ? fit.numbers("n.id")[s] : Vectors.maxAbs(atRisk))
                    .add("n.start", atRisk[0]);
        }
        row.add(multi ? "nevent" : "events", Vectors.sum(events));
        if (horizon != null) {
            StepCurve steps = curves.steps(curves.estimate(), s, column);
            row.add(
                    "rmean",
                    (steps.area(curves.initial(curves.estimate(), s, column), curves.origin(), horizon)
                                    + (multi ? 0 : curves.origin()))
                            / scale);
            if (!multi) {
                row.add("se(rmean)", steps.areaError(atRisk, events, horizon) / scale);
            } else if (fit.has("std.auc")) {
                row.add(
                        "se(rmean)",
                        Linear.at(
                                        steps.time(),
                                        curves.part("std.auc", s, column),
                                        Math.min(horizon, steps.time()[events.length - 1]))
                                / scale);
            }
        }
        if (multi) return row.build();
        row.add("median", curves.median("surv", s, column) / scale);
        if (fit.has("lower")) {
            String level = prose.number(fit.number("conf.int"), 15);
            row.add(level + "LCL", curves.median("lower", s, column) / scale)
                    .add(level + "UCL", curves.median("upper", s, column) / scale);
        }
        return row.build();
    }

    @Builtin(
            name = "print.survfit",
            args = "x, scale = 1, digits, print.rmean = FALSE, rmean, ~...",
            help = "Prints the events and median of each survival curve.")
    static void print(
            Context context, Lst x, double scale, @Nullable Integer given, boolean printMean, @Nullable Vector rmean) {
        Prose prose = new Prose(context);
        Curves curves = new Curves(x);
        boolean multi = curves.isMultiState();
        int digits = given != null ? given : multi ? context.digits() : Math.max(3, context.digits() - 4);
        prose.call("Call: ", x.get("call"));
        prose.line(x.has("na.action") ? "\n   " + Prose.missingness(x.get("na.action")) + " " : "");
        double[] horizons = horizons(curves, rmean, printMean || multi ? "common" : "none");
        Vector table = table(context, curves, scale, horizons);
        Matrix values = LabelledMatrices.of(table);
        String[] headings = table.labels(1).clone();
        boolean oneCount = !multi && (x.has("n.id") || Arrays.equals(values.column(1), values.column(2)));
        boolean allRecords = !multi && Arrays.equals(values.column(0), values.column(1));
        if (oneCount) headings[1] = "n";
        if (horizons != null) headings[multi ? headings.length - 1 : 4] += "*";
        int[] shown = Vectors.which(headings.length, j -> !(j == 2 && oneCount) && !(j == 0 && allRecords));
        prose.print(
                LabelledMatrices.value(values.selectColumns(shown), table.dimnames(0), Positions.pick(headings, shown)),
                digits);
        if (horizons != null) {
            String limit = prose.number(horizons[0] / scale, digits);
            boolean varies = rmean instanceof Str rule && rule.text(0).startsWith("i");
            prose.line(
                    multi
                            ? "   *restricted mean time in state"
                                    + (varies ? " (variable upper limit)" : " (max time = " + limit + " )")
                            : varies
                                    ? "   * restricted mean with variable upper limit"
                                    : "    * restricted mean with upper limit =  " + limit + " ");
        }
    }

    @Builtin(
            name = "quantile.survfit",
            args =
                    "x, probs = c(0.25, 0.5, 0.75), conf.int = TRUE, scale = 1, tolerance = sqrt(.Machine$double.eps), ~...",
            help = "The times by which given shares have had the event, with confidence limits.")
    static Value quantile(Context context, Lst x, double[] probs, boolean limits, double scale, double tolerance) {
        Curves curves = new Curves(x);
        if (curves.isMultiState()) {
            throw new EpiError("quantiles are not a well defined quantity for multi-state models");
        }
        if (Vectors.any(probs.length, k -> !(probs[k] >= 0 && probs[k] <= 1))) {
            throw new EpiError("Invalid probability");
        }
        Str labels =
                Str.of(new Prose(context).numbers(Dbl.tabulate(probs.length, k -> 100 * probs[k]), context.digits()));
        int strata = curves.strata();
        int count = strata * curves.columns();
        Lst.Builder result = Lst.builder();
        for (String field : limits && x.has("lower") ? List.of("surv", "lower", "upper") : List.of("surv")) {
            Matrix times = Matrix.of(count, probs.length, (c, k) -> {
                double time = probs[k] == 0
                        ? curves.origin()
                        : curves.steps(field, c % strata, c / strata).crossing(1 - probs[k], tolerance, true);
                return Double.isNaN(time) ? Na.DOUBLE : time / scale;
            });
            Lst dimnames = Lst.of(
                    Str.labels(curves.strataNames()),
                    Str.labels(x.vector("surv").dimnames(1)),
                    labels);
            result.add(
                    field.equals("surv") ? "quantile" : field,
                    count == 1
                            ? Dbl.named(times.data(), labels.data())
                            : count > strata && strata > 1
                                    ? Dbl.of(times.data())
                                            .withDim(strata, count / strata, probs.length)
                                            .withAttr("dimnames", dimnames)
                                    : LabelledMatrices.value(times, curveNames(curves), labels.data()));
        }
        if (limits
                && x.has("upper")
                && Vectors.any(
                        count,
                        c -> Vectors.any(
                                probs,
                                p -> curves.steps("upper", c % strata, c / strata)
                                        .reboundsTowards(1 - p)))) {
            context.note(
                    "an upper limit is the first time that its curve crosses the level; as that curve rises again, R gives a later one.");
        }
        return result.size() == 1 ? result.build().get(0) : result.build();
    }

    @Builtin(name = "median.survfit", args = "x, ~...", help = "The median of each survival curve.")
    static Value median(Context context, Lst x) {
        return quantile(context, x, new double[] {0.5}, false, 1, 0x1p-26);
    }

    @Builtin(
            name = "dim.survfit",
            args = "x",
            help = "The numbers of strata and of subjects or states in a set of curves.")
    static Value dim(Lst x) {
        Curves curves = new Curves(x);
        Lst.Builder sizes = Lst.builder();
        if (x.has("strata")) sizes.add("strata", curves.strata());
        if (curves.isMultiState() || curves.columns() > 1) {
            sizes.add(curves.isMultiState() ? "states" : "data", curves.columns());
        }
        return Combining.flatten(sizes.build(), false, true);
    }

    private static int[] chosen(Dots indices, int position, int count, String @Nullable [] names) {
        if (position < 0 || position >= indices.size() || indices.isEmptyArgument(position)) {
            return Vectors.range(count);
        }
        int[] chosen = Subscripts.resolve(indices.get(position), count, names == null ? null : Str.of(names));
        for (int k : chosen) {
            if (k < 0 || k >= count) {
                throw new EpiError(
                        "subscript out of bounds" + (names == null ? "" : "\nThe curves are " + Names.listed(names)));
            }
        }
        return chosen;
    }

    @Builtin(
            name = "[.survfit",
            args = "x, ..., drop = TRUE",
            help = "Some of the curves: by stratum, and then by subject or state.")
    static Value subset(Lst x, Dots indices, boolean drop) {
        Curves curves = new Curves(x);
        boolean onlyColumns = !x.has("strata") && indices.size() == 1;
        if (x.has("strata") && curves.columns() > 1 && indices.size() == 1) {
            throw new EpiError("these curves need two subscripts: [stratum, column]");
        }
        int[] strata = chosen(indices, onlyColumns ? -1 : 0, curves.strata(), curves.strataNames());
        int[] columns = chosen(
                indices,
                onlyColumns ? 0 : 1,
                curves.columns(),
                x.vector(curves.estimate()).dimnames(1));
        Lst result = curves.withRows(IntStream.of(strata)
                        .flatMap(s -> IntStream.of(curves.rows(s)))
                        .toArray())
                .with("na.action", Null.VALUE);
        for (String field : List.of("n", "n.id", "strata")) {
            if (x.has(field)) result = result.with(field, Indexing.named(x.vector(field), strata));
        }
        if (strata.length == 1 && drop) result = result.with("strata", Null.VALUE);
        boolean multi = curves.isMultiState();
        for (String field : Curves.BY_TIME) {
            if (!result.get(field).isMatrix() || columns.length == curves.columns()) continue;
            Vector all = result.vector(field);
            boolean byTransition =
                    multi && List.of("cumhaz", "std.chaz", "n.transition").contains(field);
            result = result.with(
                    field,
                    byTransition
                            ? Null.VALUE
                            : columns.length == 1 && !multi
                                    ? Frames.column(all, columns[0])
                                    : Indexing.block(all, Vectors.range(all.nrow()), columns));
        }
        if (!multi) return result;
        Matrix initial =
                Matrix.of(strata.length, columns.length, (s, c) -> curves.initial("pstate", strata[s], columns[c]));
        return result.with("states", x.vector("states").select(columns)).with("p0", LabelledMatrices.value(initial));
    }
}
