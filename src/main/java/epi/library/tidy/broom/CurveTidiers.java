package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Survival curves, tables of follow-up and ROC curves as tibbles. */
final class CurveTidiers {
    private CurveTidiers() {}

    @Builtin(name = "tidy.survfit", args = "x, ~...", help = "The steps of survival curves as a tibble.")
    static Value steps(Lst x) {
        int times = x.get("time").length();
        int rows = x.has("pstate") ? x.get("pstate").length() : times;
        TidyColumns table = new TidyColumns();
        for (String field : List.of("time", "n.risk", "n.event", "n.censor"))
            table.add(field, x.vector(field).bare().recycled(rows));
        if (x.has("pstate")) {
            String[] states = x.texts("states");
            table.fields(x, "estimate=pstate", "std.error=std.err", "conf.high=upper", "conf.low=lower")
                    .add("state", Str.tabulate(rows, i -> states[i / (rows / states.length)]));
        } else {
            table.spread("estimate", x.get("surv"))
                    .spread("std.error", x.get("std.err").withAttr("dimnames", null))
                    .spread("conf.high", x.get("upper"))
                    .spread("conf.low", x.get("lower"));
        }
        if (x.get("strata") instanceof Vector sizes && sizes.length() > 0) {
            List<String> strata = IntStream.range(0, sizes.length())
                    .boxed()
                    .flatMap(k -> Collections.nCopies(sizes.ints()[k], sizes.name(k)).stream())
                    .toList();
            table.add("strata", Str.of(strata).recycled(rows));
        }
        return table.build();
    }

    @Builtin(
            name = "glance.survfit",
            args = "x, ...",
            help = "The counts, restricted mean and median of one survival curve.")
    static Value median(Context context, Lst x, Dots options) {
        if (x.has("pstate") || x.has("strata") || x.vector("surv").ncol() > 1) {
            throw new EpiError("Cannot construct a glance of a multi-" + (x.has("pstate") ? "state" : "strata")
                    + " survfit object.\nsummary(fit)$table has a row for each curve");
        }
        Vector measures =
                context.invoke("summary", Dots.of(x).and(options)).asList().vector("table");
        TidyColumns table = new TidyColumns();
        for (int k = 0; k < measures.length(); k++) {
            table.add(
                    measures.name(k)
                            .replace("se(rmean)", "rmean.std.error")
                            .replaceAll(".*LCL", "conf.low")
                            .replaceAll(".*UCL", "conf.high"),
                    measures.doubles()[k]);
        }
        return table.fields(x, "nobs=n").build();
    }

    /** Summed over any strata. */
    private static double[] byGroup(Value counts) {
        Matrix cells = LabelledMatrices.of(counts);
        return cells.times(Vectors.filled(cells.cols(), 1));
    }

    @Builtin(name = "tidy.survdiff", args = "x, ~...", help = "The observed and expected events of a log-rank test.")
    static Value groups(Lst x) {
        TidyColumns table = new TidyColumns();
        Vector sizes = x.vector("n");
        String[] labels = sizes.dim() != null ? sizes.dimnames(0) : sizes.names();
        if (labels != null && labels[0].contains("=")) {
            List<String[]> parts = Items.map(labels, label -> label.split(", (?=[^,]*=)", -1));
            int count = parts.stream().mapToInt(part -> part.length).min().orElseThrow();
            for (int v : Vectors.range(count)) {
                int at = nameLength(parts.get(0)[v]);
                table.add(
                        parts.get(0)[v].substring(0, at),
                        Str.tabulate(
                                labels.length,
                                g -> parts.get(g)[v].substring(at + 1).strip()));
            }
        }
        return table.add("N", sizes.doubles())
                .add("obs", byGroup(x.get("obs")))
                .add("exp", byGroup(x.get("exp")))
                .build();
    }

    /** Up to the sign that parts a variable from its level, as in {@code I(age >= 60)=TRUE}. */
    private static int nameLength(String label) {
        int depth = 0;
        for (int i = 0; i < label.length(); i++) {
            char c = label.charAt(i);
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (c == '=' && depth == 0 && !label.startsWith("= ", i) && !label.startsWith("== ", i)) return i;
        }
        return Math.max(0, label.indexOf('='));
    }

    @Builtin(name = "glance.survdiff", args = "x, ~...", help = "A log-rank test in one row.")
    static Value logRank(Lst x) {
        double df = Math.max(1, Vectors.count(byGroup(x.get("exp")), expected -> expected > 0) - 1);
        return new TidyColumns()
                .fields(x, "statistic=chisq")
                .add("df", df)
                .add("p.value", PValues.chiSquared(x.number("chisq"), df))
                .build();
    }

    @Builtin(name = "tidy.pyears", args = "x, ~...", help = "A table of person-years as a tibble.")
    static Value personYears(Lst x) {
        TidyColumns table = new TidyColumns().addAll(x.list("data"));
        for (String field : List.of("pyears", "n", "event", "expected")) table.spread(field, x.get(field));
        return table.build();
    }

    @Builtin(name = "glance.pyears", args = "x, ~...", help = "The total of a table of person-years.")
    static Value total(Lst x) {
        return new TidyColumns()
                .add("total", Vectors.sum((x.has("data") ? x.list("data") : x).numbers("pyears")))
                .fields(x, "offtable", "nobs=observations")
                .build();
    }

    @Builtin(name = "tidy.survexp", args = "x, ~...", help = "Expected survival as a tibble.")
    static Value expected(Lst x) {
        UnaryOperator<Value> column =
                values -> values.isMatrix() ? values : values.asVector().bare();
        return new TidyColumns()
                .fields(x, "time")
                .add("estimate", column.apply(x.get("surv")))
                .add("n.risk", column.apply(x.get("n.risk")))
                .build();
    }

    @Builtin(name = "glance.survexp", args = "x, ~...", help = "The size of a curve of expected survival.")
    static Value size(Context context, Lst x) {
        return new TidyColumns()
                .add("n.max", context.invoke("max", x.get("n.risk")))
                .add("n.start", x.vector("n.risk").bare().slice(0, 1))
                .add("timepoints", Int.of(x.get("time").length()))
                .build();
    }

    @Builtin(
            name = "tidy.roc",
            args = "x, ~...",
            help = "The false and true positive rates of an ROC curve at each cutoff.")
    static Value rates(Lst x) {
        double whole = x.get("percent").isTrue() ? 100 : 1;
        return new TidyColumns()
                .fields(x, "cutoff=thresholds")
                .add("fpr", Vectors.map(x.numbers("specificities"), share -> whole - share))
                .fields(x, "tpr=sensitivities")
                .build();
    }
}
