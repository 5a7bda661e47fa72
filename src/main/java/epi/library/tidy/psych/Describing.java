package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.tidy.dplyr.Grouped;
import epi.math.linear.Vectors;
import epi.model.describe.SampleShape;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** psych's table of summaries, with a row for each column. */
final class Describing {
    private static final String OPTIONS =
            "na.rm = TRUE, !interp = FALSE, skew = TRUE, ranges = TRUE, trim = 0.1, type = 3, !check = TRUE, fast = NULL, quant = NULL, IQR = FALSE, omit = FALSE, data = NULL, ~size";

    private Describing() {}

    @Builtin(
            name = "describe",
            args = "x, " + OPTIONS,
            help = "Size, mean, spread and shape of each column. A * marks one whose categories were numbered.")
    static Value describe(Context context, Value x, Named options) {
        if (x.inherits("formula"))
            return byGroup(
                    context,
                    x,
                    null,
                    false,
                    options.integer("type", 3),
                    15,
                    options.get("data"),
                    options.without("type", "data").dots());
        Lst all = x.isFrame()
                ? (Lst) x
                : x.isMatrix() ? context.invoke("as.data.frame", x).asList() : Lst.single("X1", x);
        Lst columns = options.flag("na.rm", true)
                ? all
                : context.invoke("na.omit", Frames.of(all)).asList();
        List<Lst> rows = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        for (int j = 0; j < columns.length(); j++) {
            Vector column = columns.get(j).asVector();
            boolean numbered = column.isFactor() || column instanceof Str;
            if (numbered && options.flag("omit", false)) continue;
            labels.add(columns.name(j) + (numbered ? "*" : ""));
            rows.add(Frames.of(row(context, j + 1, numbered ? Factors.from(column) : column, options)));
        }
        if (rows.isEmpty()) throw new EpiError("there are no numeric columns to describe");
        return CommonType.combined(rows, labels::get)
                .withAttr("row.names", Str.of(labels))
                .withClass("psych", "Pdescribe", "data.frame");
    }

    private static Lst row(Context context, int number, Vector column, Named options) {
        double[] present = Vectors.sorted(Vectors.present(column.doubles()));
        // As in psych, logical values and dates are counted, but not averaged.
        boolean averaged =
                (column.isNumeric() || column.isFactor()) && !column.inherits("Date") && !column.inherits("POSIXct");
        Dbl x = Dbl.of(averaged ? present : new double[0]);
        boolean fast = options.flag("fast", false);
        boolean ranges = options.flag("ranges", true);
        boolean shaped = options.flag("skew", true);
        double sd = context.invoke("sd", x).doubles()[0];
        Lst.Builder row = Lst.builder()
                .add("vars", number)
                .add("n", (double) present.length)
                .add("mean", context.invoke("mean", x))
                .add("sd", sd);
        if (ranges) {
            double min = context.invoke("min", x).doubles()[0];
            double max = context.invoke("max", x).doubles()[0];
            row.add("median", context.invoke("median", x));
            if (shaped && !fast)
                row.add("trimmed", context.invoke("mean", x, Dbl.of(options.number("trim", 0.1))))
                        .add("mad", context.invoke("mad", x));
            row.add("min", min).add("max", max).add("range", max - min);
        }
        if (shaped) {
            SampleShape shape = x.length() < 2
                    ? new SampleShape(Na.DOUBLE, Na.DOUBLE)
                    : SampleShape.of(x.data(), options.integer("type", 3));
            row.add("skew", shape.skewness()).add("kurtosis", shape.kurtosis());
        }
        row.add("se", sd / Math.sqrt(present.length));
        if (options.flag("IQR", false)) row.add("IQR", context.invoke("IQR", x));
        for (double p : options.numbers("quant"))
            row.add(
                    "Q" + Dbl.of(p).strings()[0],
                    context.invoke("quantile", x, Dbl.of(p)).asVector().bare());
        return row.build();
    }

    private static Lst rounded(Context context, Lst table, int digits) {
        return table.map(column -> column instanceof Dbl ? context.invoke("round", column, Int.of(digits)) : column)
                .withClass("data.frame");
    }

    @Builtin(name = "print.Pdescribe", args = "x, digits = 2, ~...", help = "Prints the table, rounded.")
    static void print(Context context, Lst x, int digits) {
        context.print(rounded(context, x, digits));
    }

    @Builtin(
            name = "describeBy",
            args = "x, group = NULL, mat = FALSE, type = 3, digits = 15, data = NULL, ...",
            help = "As describe, within each group.")
    static Value byGroup(
            Context context,
            Value given,
            @Nullable Value group,
            boolean asTable,
            int type,
            int digits,
            @Nullable Value data,
            Dots dots) {
        Value x = given;
        Value by = group;
        if (given instanceof Call formula && given.inherits("formula")) {
            Lst frame = Grouped.requireFrame(context, Null.or(data));
            java.util.function.Function<Value, Lst> named = side -> Frames.of(Grouped.columns(
                    frame, List.of(context.invoke("all.vars", side).strings())));
            by = named.apply(formula.arg(formula.size() - 1));
            x = formula.size() == 1 ? frame : named.apply(formula.arg(0));
        } else if (group instanceof Str names && given instanceof Lst frame && names.length() < frame.nrow()) {
            by = Frames.of(Grouped.columns(frame, List.of(names.data())));
        }
        if (by == null) {
            context.warn("no grouping variable requested");
            return context.invoke(
                    "psych::describe", Dots.of(x).and("type", type).and(dots));
        }
        Lst tables = context.invoke(
                        "by",
                        Dots.of(
                                        x,
                                        by instanceof Lst ? by : Lst.single("group", by),
                                        Null.or(Registry.find("psych::describe")))
                                .and("type", type)
                                .and(dots))
                .asList();
        return asTable ? rounded(context, stacked(tables), digits) : tables.withClass("describeBy", "psych");
    }

    /** A row for each column in each group, the groups varying fastest. */
    private static Lst stacked(Lst tables) {
        Lst model = Stream.of(tables.data())
                .filter(Value::isFrame)
                .map(Value::asList)
                .findFirst()
                .orElseThrow(() -> new EpiError("there are no groups to describe"));
        int[] dim = Objects.requireNonNull(tables.dim());
        List<Lst> rows = new ArrayList<>();
        List<String> labels = new ArrayList<>();
        for (int v = 0; v < model.nrow(); v++) {
            for (int g = 0; g < tables.length(); g++) {
                Lst.Builder row = Lst.builder().add("item", Integer.toString(rows.size() + 1));
                for (int d = 0, rest = g; d < dim.length; rest /= dim[d++])
                    row.add("group" + (d + 1), tables.labels(d)[rest % dim[d]]);
                rows.add(row.addAll(
                                tables.get(g) instanceof Lst table
                                        ? Rows.ofFrame(table, new int[] {v})
                                        : Rows.ofFrame(model, new int[] {-1}))
                        .frame());
                labels.add(Frames.rowLabels(model).text(v) + (g + 1));
            }
        }
        return (Lst) CommonType.combined(rows, labels::get).withAttr("row.names", Str.of(labels));
    }

    @Builtin(name = "print.describeBy", args = "x, digits = 2, ~...", help = "Prints each group's table.")
    static void printGroups(Context context, Lst x, int digits) {
        context.out("\n Descriptive statistics by group \n");
        context.print(x.map(table -> table instanceof Lst frame ? rounded(context, frame, digits) : table)
                .withClass("by"));
    }
}
