package epi.library.survival.expected;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import org.jspecify.annotations.Nullable;

/** Printing, summarising and drawing curves of expected survival. */
final class ExpectedCurves {
    private ExpectedCurves() {}

    private static void printTable(Prose prose, Lst x, boolean named, int digits) {
        int curves = x.vector("surv").ncol();
        String[] groups = named ? x.vector("surv").dimnames(1) : null;
        Str headings = Str.tabulate(1 + 2 * curves, j -> {
            if (j == 0) return "time";
            if (curves == 1) return j == 1 ? "n.risk" : "survival";
            if (j <= curves) return "nrisk" + j;
            if (groups != null) return groups[j - curves - 1];
            return "survival" + (j - curves);
        });
        int rows = x.get("time").length();
        prose.print(
                Combining.concat(
                                x.vector("time"),
                                x.vector("n.risk").bare(),
                                x.vector("surv").bare())
                        .asMatrix(
                                rows,
                                headings.length(),
                                Str.of("").recycled(rows).strings(),
                                headings.data()),
                digits);
    }

    @Builtin(
            name = "print.survexp",
            args = "x, scale = 1, digits = max(options()$digits - 4, 3), ~naprint, ~...",
            help = "Prints expected survival.")
    static void print(Context context, Lst x, double scale, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        prose.line("\n" + String.join("", x.get("summ").strings())
                + (x.has("na.action") ? Prose.missingness(x.get("na.action")) + " " : ""));
        printTable(prose, x.with("time", context.invoke("/", x.get("time"), Dbl.of(scale))), true, digits);
    }

    @Builtin(
            name = "summary.survexp",
            args = "object, times, scale = 1, ~...",
            help = "Expected survival at some times, as it stood at the last time computed.")
    static Value summary(Lst x, double @Nullable [] wanted, double scale) {
        double[] known = x.numbers("time");
        double[] times =
                wanted == null ? known : Vectors.sorted(Vectors.filter(wanted, t -> t <= known[known.length - 1]));
        Matrix survival = LabelledMatrices.of(x.get("surv"));
        Matrix atRisk = LabelledMatrices.of(x.get("n.risk"));
        java.util.function.Function<Matrix.Cell, Value> field =
                cell -> Indexing.drop(LabelledMatrices.value(Matrix.of(times.length, survival.cols(), cell)))
                        .withAttr("dim", survival.cols() == 1 ? null : Int.of(times.length, survival.cols()));
        return Lst.builder()
                .add(
                        "surv",
                        field.apply(
                                (k, g) -> times[k] < known[0] ? 1 : survival.get(Linear.interval(known, times[k]), g)))
                .add("time", Vectors.of(times.length, k -> times[k] / scale))
                .add(
                        "n.risk",
                        field.apply((k, g) -> atRisk.get(Linear.interval(known, Math.nextDown(times[k])) + 1, g)))
                .add("call", x.get("call"))
                .build("summary.survexp");
    }

    @Builtin(
            name = "print.summary.survexp",
            args = "x, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints expected survival at some times.")
    static void printSummary(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call: ", x.get("call"));
        prose.line("");
        printTable(prose, x, false, digits);
    }

    @Builtin(name = "lines.survexp", args = "x, xscale = 1, ...", help = "Adds curves of expected survival to a plot.")
    static void lines(Context context, Lst x, double xscale, Named options) {
        double[] time = x.numbers("time");
        Matrix survival = LabelledMatrices.of(x.get("surv"));
        context.invoke(
                "matlines",
                options.orElse("col", 1)
                        .orElse("lty", 1)
                        .after(
                                Dbl.tabulate(time.length + 1, k -> k == 0 ? 0 : time[k - 1] / xscale),
                                LabelledMatrices.value(Matrix.of(
                                        time.length + 1,
                                        survival.cols(),
                                        (k, g) -> k == 0 ? 1 : survival.get(k - 1, g)))));
    }
}
