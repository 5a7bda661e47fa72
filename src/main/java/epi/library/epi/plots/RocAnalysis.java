package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.prediction.CutTable;
import epi.print.Deparser;
import epi.print.Printf;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Epi's sensitivity and specificity at each cut of a test, with the ROC curve. */
record RocAnalysis(Context context, CutTable table) {

    private record Look(
            @Nullable Boolean ps,
            boolean pv,
            boolean mx,
            boolean mi,
            boolean auc,
            Vector grid,
            Value colGrid,
            double @Nullable [] cuts,
            Value lwd) {}

    @Builtin(
            name = "ROC",
            args =
                    "test = NULL, stat = NULL, form = NULL, plot = c('sp', 'ROC'), PS, PV = TRUE, MX = TRUE, MI = TRUE, AUC = TRUE, grid = seq(0, 100, 10), col.grid = 'gray90', "
                            + "cuts = NULL, lwd = 2, data = NULL, ...",
            help = "Sensitivity, specificity and the area under the ROC curve, for a test or a logistic model.")
    static Value roc(
            Context context,
            @Nullable Value test,
            @Nullable Value stat,
            @Nullable Value form,
            Vector plots,
            Look look,
            @Nullable Value data,
            Dots options) {
        if (form == null && (test == null || stat == null)) {
            throw new EpiError("Either 'test' AND 'stat' OR 'formula' must be supplied!");
        }
        Env scope = Env.of(
                Lst.builder()
                        .add("test", test)
                        .add("stat", stat)
                        .add("form", form)
                        .add("data", data)
                        .build(),
                context.base());
        Lst model = context.eval(
                        Context.parse(
                                form == null
                                        ? "glm(stat ~ test, family = binomial)"
                                        : "glm(form, family = binomial, data = data)"),
                        scope)
                .asList();
        double[] status = model.numbers("y");
        if (Vectors.any(status.length, i -> status[i] != 0 && status[i] != 1)) {
            throw new EpiError("the true status must be 0 or 1 for each person");
        }
        boolean byRisk = look.ps() != null ? look.ps() : form != null;
        Vector grid = look.grid();
        RocAnalysis roc = new RocAnalysis(
                context,
                CutTable.of(
                        (byRisk
                                        ? model.vector("fitted.values")
                                        : form == null
                                                ? model.list("model").vector("test")
                                                : model.vector("linear.predictors"))
                                .doubles(),
                        status));
        String name = form == null ? context.label("test") : "lr.eta";
        context.note("Epi's columns pvp and pvn are 1 - NPV and 1 - PPV, not the predictive values themselves");
        List<String> wanted = Items.map(plots.strings(), plot -> plot.toUpperCase(Locale.ROOT));
        if (wanted.contains("SP")) roc.plotByCut(name, look.lwd());
        if (wanted.contains("ROC")) {
            roc.plotCurve(
                    grid instanceof Lgl
                            ? (grid.logicals()[0] == 1 ? Vectors.of(11, k -> 10 * k) : new double[0])
                            : grid.doubles(),
                    look.colGrid(),
                    look.lwd(),
                    options);
            roc.annotate(name, look.pv(), look.mx(), look.auc(), look.cuts() == null ? new double[0] : look.cuts());
            if (look.mi())
                roc.describe(model, form != null ? Deparser.line(form) : context.label("stat") + " ~ " + name);
        }
        Lst columns = Lst.builder()
                .add("sens", roc.table.sensitivity())
                .add("spec", roc.table.specificity())
                .add("pvp", roc.table.missedShare())
                .add("pvn", roc.table.falseShare())
                .add(name, roc.table.cuts())
                .build();
        Str rows = Str.tabulate(
                roc.table.cuts().length,
                k -> k == 0 ? "" : Digits.text(roc.table.cuts()[k], 15, 0));
        return context.invisible(Lst.builder()
                .add("res", Frames.of(columns, Str.of(Names.unique(rows.data(), "."))))
                .add("AUC", roc.table.area())
                .add("lr", model)
                .build());
    }

    /** Writes the logistic model above the area. */
    private void describe(Lst model, String formula) {
        Estimates estimates = Fitted.of(context, model).estimates();
        StringBuilder text = new StringBuilder("Variable   est. (s.e.)");
        for (int j = 0; j < estimates.size(); j++) {
            text.append('\n')
                    .append(estimates.names()[j])
                    .append("   ")
                    .append(Printf.fixed(estimates.values()[j], 0, 3))
                    .append(" (")
                    .append(Printf.fixed(estimates.standardErrors()[j], 0, 3))
                    .append(')');
        }
        label(1, 0.06, text + "\n\nModel: " + formula, 1, 0);
    }

    private static Dbl complement(double[] x) {
        return Dbl.tabulate(x.length, k -> 1 - x[k]);
    }

    private void plotByCut(String name, Value lwd) {
        context.invoke(
                "plot",
                Dots.of(Dbl.of(table.cuts()[1], table.cuts()[table.cuts().length - 1]), Dbl.of(0, 1))
                        .and("type", "n")
                        .and("xlab", "Cutpoint for " + name)
                        .and("ylab", ""));
        List<Dbl> lines = List.of(
                Dbl.of(table.sensitivity()),
                Dbl.of(table.specificity()),
                complement(table.falseShare()),
                complement(table.missedShare()));
        for (int k = 0; k < 4; k++) {
            context.invoke(
                    "lines",
                    Dots.of(Dbl.of(table.cuts()), lines.get(k))
                            .and("type", "s")
                            .and("col", k + 1)
                            .and("lwd", lwd));
        }
        context.invoke(
                "legend",
                Dots.of(Str.of("bottom"))
                        .and("legend", Str.of("Sensitivity", "Specificity", "PV+", "PV-"))
                        .and("col", Int.range(1, 4))
                        .and("lwd", lwd)
                        .and("bty", "n"));
    }

    private void plotCurve(double[] grid, Value gridColour, Value lwd, Dots options) {
        context.invoke(
                "plot",
                Dots.of(Dbl.of(0, 1), Dbl.of(0, 1))
                        .and("type", "n")
                        .and("xlab", options.indexOf("xlab") < 0 ? Str.of("1-Specificity") : null)
                        .and("ylab", options.indexOf("ylab") < 0 ? Str.of("Sensitivity") : null)
                        .and(options));
        Dbl rules = Dbl.tabulate(grid.length, k -> grid[k] / 100);
        if (grid.length > 0) {
            context.invoke("abline", Dots.NONE.and("h", rules).and("v", rules).and("col", gridColour));
        }
        context.invoke("abline", Dots.of(Dbl.of(0), Dbl.of(1)).and("col", "gray40"));
        context.invoke(
                "lines",
                Dots.of(complement(table.specificity()), Dbl.of(table.sensitivity()))
                        .and("lwd", lwd));
        context.invoke("box");
    }

    private void label(double x, double y, String text, double across, double up) {
        context.invoke(
                "text",
                Dots.of(Dbl.of(x), Dbl.of(y), Str.of(text))
                        .and("adj", Dbl.of(across, up))
                        .and("cex", 0.8));
    }

    private void annotate(String name, boolean values, boolean best, boolean area, double[] marked) {
        if (area) label(1, 0, "Area under the curve: " + Digits.fixed(table.area(), 3), 1, 0);
        int top = IntStream.range(0, table.cuts().length)
                .boxed()
                .max(Comparator.comparingDouble(k -> table.sensitivity()[k] + table.specificity()[k]))
                .orElseThrow();
        DoubleFunction<String> percent = share -> Printf.fixed(100 * share, 0, 1) + "%";
        if (best) {
            context.invoke(
                    "points",
                    Dots.of(Dbl.of(1 - table.specificity()[top]), Dbl.of(table.sensitivity()[top]))
                            .and("pch", 16));
            label(
                    1.02 - table.specificity()[top],
                    table.sensitivity()[top] - 0.02,
                    name + " > " + Printf.general(table.cuts()[top], 3)
                            + (!values
                                    ? ""
                                    : "\nSens: " + percent.apply(table.sensitivity()[top]) + "\nSpec: "
                                            + percent.apply(table.specificity()[top]) + "\nPV+: "
                                            + percent.apply(1 - table.falseShare()[top]) + "\nPV-: "
                                            + percent.apply(1 - table.missedShare()[top])),
                    0,
                    1);
        }
        for (double cut : marked) {
            label(
                    1 - table.specificity()[Linear.interval(table.cuts(), cut)],
                    table.sensitivity()[Linear.interval(table.cuts(), cut)],
                    Printf.general(cut, 3),
                    1,
                    0);
        }
    }
}
