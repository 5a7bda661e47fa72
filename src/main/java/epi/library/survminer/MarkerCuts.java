package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.model.survival.curves.BestCut;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.stream.Stream;

/** Cutting continuous markers where they best separate survival. */
final class MarkerCuts {
    private MarkerCuts() {}

    @Builtin(
            name = "surv_cutpoint",
            args = "data, time = 'time', event = 'event', variables, minprop = 0.1, ~progressbar",
            help = "For each marker, the cut with the greatest log-rank statistic.")
    static Value cutpoints(Context context, Lst data, String time, String event, String[] variables, double least) {
        Str used = Str.of(
                Stream.concat(Stream.of(time, event), Stream.of(variables)).toList());
        for (String name : used.data()) {
            if (!data.get(name).isNumeric() && !(data.get(name) instanceof Lgl))
                throw new EpiError("'" + name + "' is not a numeric column of the data");
        }
        double[] surv = context.invoke("survival::Surv", data.get(time), data.get(event))
                .doubles();
        int n = data.nrow();
        List<BestCut> cuts = Items.map(variables, name -> {
            double[] marker = data.numbers(name);
            int[] rows = Positions.where(n, i -> !Double.isNaN(surv[i] + surv[n + i] + marker[i]));
            return BestCut.of(
                    Vectors.select(surv, rows),
                    Vectors.of(rows.length, k -> surv[n + rows[k]]),
                    Vectors.select(marker, rows),
                    least);
        });
        Lst.Builder result = Lst.builder();
        for (int k = 0; k < variables.length; k++) {
            result.add(
                    variables[k],
                    Lst.builder()
                            .add("statistic", Dbl.of(cuts.get(k).statistic()).withNames("M"))
                            .add("estimate", Dbl.of(cuts.get(k).cut()).withNames("estimated cutpoint"))
                            .build());
        }
        Lst table = Lst.builder()
                .add("cutpoint", Dbl.tabulate(cuts.size(), k -> cuts.get(k).cut()))
                .add("statistic", Dbl.tabulate(cuts.size(), k -> cuts.get(k).statistic()))
                .frame();
        return result.add("data", context.invoke("[", context.invoke("as.data.frame", data), used))
                .add("minprop", least)
                .add("cutpoint", table.withAttr("row.names", Str.of(variables)))
                .build("list", "surv_cutpoint");
    }

    @Builtin(
            name = {"summary.surv_cutpoint", "print.surv_cutpoint"},
            args = "object, ~...",
            help = "The cuts and their statistics.")
    static Value table(Context context, Lst cuts) {
        if (context.name().startsWith("summary")) return cuts.get("cutpoint");
        context.print(cuts.get("cutpoint"));
        return context.invisible(cuts);
    }

    @Builtin(
            name = "surv_categorize",
            args = "x, variables = NULL, labels = c('low', 'high')",
            help = "The data of surv_cutpoint, with each marker as low or high.")
    static Value categories(Lst cuts, String[] chosen, String[] labels) {
        if (!cuts.inherits("surv_cutpoint") || labels.length != 2)
            throw new EpiError("surv_categorize needs the result of surv_cutpoint, and two labels");
        Lst data = cuts.list("data");
        Lst table = cuts.list("cutpoint");
        Str names = Str.of(Frames.rowNames(table).strings());
        Lst.Builder columns = Lst.builder().add(data.name(0), data.get(0)).add(data.name(1), data.get(1));
        for (String name : chosen.length > 0 ? chosen : names.data()) {
            if (names.indexOf(name) < 0) throw new EpiError("'" + name + "' has no cut");
            double cut = table.numbers("cutpoint")[names.indexOf(name)];
            double[] marker = data.numbers(name);
            columns.add(
                    name,
                    Str.tabulate(marker.length, i -> Double.isNaN(marker[i]) ? null : labels[marker[i] > cut ? 1 : 0]));
        }
        return columns.frame().withAttr("row.names", data.attr("row.names")).withClass("data.frame", "surv_categorize");
    }
}
