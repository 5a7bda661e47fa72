package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.resample.Replicates;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Tests, power calculations and resampling as tibbles. */
final class TestTidiers {
    private TestTidiers() {}

    @Builtin(
            name = {"tidy.htest", "glance.htest"},
            args = "x, ~...",
            help = "A test in one row of a tibble.")
    static Value test(Context context, Lst x) {
        TidyColumns table = new TidyColumns();
        Vector estimates = x.get("estimate").asVector();
        String method = x.has("method") ? String.join(" ", x.texts("method")).strip() : "";
        if (estimates.length() == 1) {
            table.add("estimate", estimates);
        } else {
            if (estimates.length() == 2 && method.endsWith("Two Sample t-test"))
                table.add("estimate", estimates.doubles()[0] - estimates.doubles()[1]);
            for (int k = 0; k < estimates.length(); k++)
                table.add("estimate" + (k + 1), estimates.bare().slice(k, k + 1));
        }
        Vector parameters = x.get("parameter").asVector();
        if (parameters.length() > 1) {
            String[] names = Str.array(
                    parameters.length(), k -> Names.valid(parameters.name(k).replace("denom", "den")));
            context.message("Multiple parameters; naming those columns " + String.join(", ", names));
            for (int k = 0; k < names.length; k++)
                table.add(names[k], parameters.bare().slice(k, k + 1));
        }
        table.add("statistic", x.get("statistic")).add("p.value", x.get("p.value"));
        if (parameters.length() == 1) table.add("parameter", parameters);
        if (x.has("conf.int")) table.add("conf.low", x.number("conf.int")).add("conf.high", x.numbers("conf.int")[1]);
        return table.add("method", x.has("method") ? Str.of(method) : Null.VALUE)
                .fields(x, "alternative")
                .build();
    }

    @Builtin(
            name = "augment.htest",
            args = "x, ~...",
            help = "The cells of a chi-squared test, with their expected counts and residuals.")
    static Value cells(Context context, Lst x) {
        if (!x.has("observed") || !x.has("expected"))
            throw new EpiError("Augment is only defined for chi squared hypothesis tests.");
        Value observed = context.invoke("as.table", x.get("observed"));
        Lst cells = context.invoke("as.data.frame", observed).asList();
        TidyColumns table =
                new TidyColumns().addAll(cells.with("Freq", Null.VALUE)).fields(cells, ".observed=Freq");
        table.add(".prop", context.invoke("proportions", observed).asVector().bare());
        for (int margin = 1; observed.isMatrix() && margin <= 2; margin++) {
            table.add(
                    margin == 1 ? ".row.prop" : ".col.prop",
                    context.invoke("proportions", observed, Int.of(margin))
                            .asVector()
                            .bare());
        }
        return table.fields(x, ".expected=expected", ".resid=residuals", ".std.resid=stdres")
                .build();
    }

    @Builtin(name = "tidy.pairwise.htest", args = "x, ~...", help = "Pairwise P-values as a tibble.")
    static Value pairs(Lst x) {
        Vector p = x.vector("p.value");
        String[] first = p.labels(0);
        String[] second = p.labels(1);
        int[] cells = IntStream.range(0, p.length())
                .map(k -> k / second.length + k % second.length * first.length)
                .filter(cell -> !p.isNa(cell))
                .toArray();
        return new TidyColumns()
                .add("group1", Str.tabulate(cells.length, k -> first[cells[k] % first.length]))
                .add("group2", Str.tabulate(cells.length, k -> second[cells[k] / first.length]))
                .add("p.value", p.bare().select(cells))
                .build();
    }

    @Builtin(name = "tidy.power.htest", args = "x, ~...", help = "A power calculation as a tibble.")
    static Value power(Lst x) {
        return new TidyColumns()
                .fields(x, "n", "delta", "sd", "sig.level", "power", "p1", "p2")
                .build();
    }

    @Builtin(
            name = {"tidy.durbinWatsonTest", "glance.durbinWatsonTest"},
            args = "x, ~...",
            help = "The Durbin-Watson test as a tibble.")
    static Value serial(Lst x) {
        return new TidyColumns()
                .fields(x, "statistic=dw", "p.value=p", "autocorrelation=r")
                .add("method", Str.of("Durbin-Watson Test"))
                .fields(x, "alternative")
                .build();
    }

    @Builtin(
            name = "tidy.epi.2by2",
            args = "x, parameters = c('moa', 'stat'), ~...",
            help = "The measures of association, or the tests, of a two by two table.")
    static Value fourfold(Lst x, String parameters) {
        Lst details = x.list("massoc.detail");
        List<TidyColumns> parts = new ArrayList<>();
        for (int k = 0; k < details.length(); k++) {
            if (!(details.get(k) instanceof Lst part)) continue;
            TidyColumns table = new TidyColumns().add("term", Str.of(details.name(k)));
            if (parameters.equals("moa") && part.has("est")) {
                parts.add(table.fields(part, "estimate=est", "conf.low=lower", "conf.high=upper"));
            } else if (parameters.equals("stat") && part.has("test.statistic")) {
                parts.add(table.fields(part, "statistic=test.statistic", "df", "p.value", "p.value=p.value.2s"));
            }
        }
        return TidyColumns.stacked(parts);
    }

    @Builtin(
            name = "tidy.boot",
            args =
                    "x, conf.int = FALSE, conf.level = 0.95, conf.method = c('perc', 'bca', 'basic', 'norm'), exponentiate = FALSE, ~...",
            help = "Bootstrapped statistics with their bias, standard errors and intervals.")
    static Value bootstrap(
            Context context, Lst x, boolean withLimits, double level, String method, boolean exponentiate) {
        Vector original = x.vector("t0");
        int count = original.length();
        Matrix draws = LabelledMatrices.of(x.get("t"));
        List<Replicates> each = Positions.each(count, j -> Replicates.of(draws.column(j)));
        TidyColumns table = new TidyColumns()
                .add("term", Str.labels(original.names()))
                .add("statistic", original.doubles())
                .add("bias", Vectors.of(count, j -> each.get(j).mean() - original.doubles()[j]))
                .add("std.error", Vectors.of(count, j -> Math.sqrt(each.get(j).variance())));
        if (withLimits) {
            double[] limits = context.invoke(
                            "confint.boot", Dots.of(x).and("level", level).and("type", method))
                    .doubles();
            table.add("conf.low", Arrays.copyOf(limits, count))
                    .add("conf.high", Arrays.copyOfRange(limits, count, 2 * count));
        }
        return table.exponentiate(exponentiate, "statistic", "conf.low", "conf.high")
                .build();
    }
}
