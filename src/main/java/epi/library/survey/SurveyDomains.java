package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.survey.WeightedSample;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Statistics by group, and quantiles. */
final class SurveyDomains {
    private SurveyDomains() {}

    /** What {@code svyby} reports, and of which groups. */
    record Layout(
            Value deff,
            boolean keepVar,
            boolean keepNames,
            Value vartype,
            boolean dropEmptyGroups,
            boolean covmat,
            boolean naRmAll) {}

    @Builtin(
            name = "svyby",
            args =
                    "formula, by, design, FUN, ..., deff = FALSE, keep.var = TRUE, keep.names = TRUE, ~verbose, vartype = 'se', drop.empty.groups = TRUE, "
                            + "covmat = FALSE, ~na.rm.by, na.rm.all = FALSE, !stringsAsFactors = TRUE, ~multicore",
            help = "A survey statistic in each group.")
    static Value by(Context context, Value formula, Value by, Survey survey, Value function, Dots dots, Layout layout) {
        Lst groups = by instanceof Lst list ? list : survey.variables(by);
        List<Int> factors = Items.map(groups.data(), context::factor);
        double[] keys = new double[survey.rows()];
        double cells = 1;
        for (Int factor : factors) {
            if (factor.length() != keys.length) throw new EpiError("'by' must have a value for each row of the design");
            double[] codes = factor.doubles();
            for (int i = 0; i < keys.length; i++) keys[i] += cells * (codes[i] - 1);
            cells *= Factors.levels(factor).length;
        }
        double[] weights = survey.weights();
        Matrix measured = layout.naRmAll ? LabelledMatrices.of(survey.columns(formula)) : Matrix.zeros(keys.length, 0);
        double[] present = IntStream.range(0, keys.length)
                .filter(i -> weights[i] != 0 && !Double.isNaN(keys[i]) && !Vectors.anyNaN(measured.row(i)))
                .mapToDouble(i -> keys[i])
                .distinct()
                .sorted()
                .toArray();
        if (present.length == 0) throw new EpiError("no row belongs to a group");
        if (!layout.dropEmptyGroups && present.length < cells)
            throw new EpiError("svyby() in epi does not support drop.empty.groups = FALSE where a group is empty");
        List<String> kinds = Items.map(
                layout.vartype.strings(), kind -> Context.choose("vartype", kind, "se", "ci", "cv", "cvpct", "var"));
        boolean effects = !layout.deff.isFalse();
        List<Lst> rows = new ArrayList<>();
        int count = 0;
        String statistic = "";
        for (double key : present) {
            int[] members = Vectors.which(keys.length, i -> keys[i] == key);
            Value x = formula instanceof Vector values ? Frames.rowsOf(values, members) : formula;
            Dots arguments =
                    Dots.of(x).and("design", survey.select(members).value()).and(dots);
            Value result = context.invoke(
                    context.function(function), effects ? arguments.and("deff", layout.deff) : arguments);
            count = context.invoke("coef", result).length();
            statistic = result.attr("statistic") instanceof Str kind && result.inherits("svystat") ? kind.text(0) : "";
            rows.add(row(context, result, layout.keepVar ? kinds : List.of(), effects));
            if (rows.get(0).length() != rows.get(rows.size() - 1).length())
                throw new EpiError(
                        "the groups have different sets of values\nMake the variable a factor in the design, with update()");
        }
        int[] first = Groups.match(Dbl.of(present), Dbl.of(keys));
        Lst.Builder columns = Lst.builder();
        for (int g = 0; g < groups.length(); g++)
            columns.add(
                    groups.name(g).isEmpty() ? "by" : groups.name(g),
                    Frames.rowsOf(groups.get(g).asVector(), first).withAttr("names", null));
        for (int j : Vectors.range(rows.get(0).length()))
            columns.add(
                    rows.get(0).name(j),
                    Vectors.of(first.length, i -> rows.get(i).get(j).doubles()[0]));
        Str labels = Str.tabulate(
                first.length, i -> Items.joined(factors, f -> Factors.levels(f)[f.ints()[first[i]] - 1], "."));
        Lst about = Lst.builder()
                .add("margins", Int.range(1, groups.length()))
                .add("statistic", context.label("FUN"))
                .add("nstats", count)
                .add("deffs", effects)
                .add("vartype", layout.keepVar ? Str.of(kinds) : Str.of())
                .build();
        return Frames.of(columns.build(), layout.keepNames ? labels : Int.range(1, first.length))
                .withAttr("svyby", about)
                .withAttr(
                        "var",
                        layout.covmat
                                ? covariance(
                                        survey, formula, keys, present, statistic, new Named(dots).flag("na.rm", false))
                                : null)
                .withClass("svyby", "data.frame");
    }

    private static Value covariance(
            Survey survey, Value formula, double[] keys, double[] present, String statistic, boolean complete) {
        if (!statistic.equals("mean") && !statistic.equals("total"))
            throw new EpiError("svyby() in epi has covmat = TRUE only for svymean and svytotal");
        Matrix x = LabelledMatrices.of(survey.columns(formula));
        List<int[]> domains = Arrays.stream(present)
                .mapToObj(key ->
                        Vectors.which(keys.length, i -> keys[i] == key && !(complete && Vectors.anyNaN(x.row(i)))))
                .toList();
        return LabelledMatrices.value(survey.sample().acrossDomains(x, domains, statistic.equals("total")));
    }

    @Builtin(
            name = "vcov.svyby",
            args = "object, ~...",
            help = "The covariance of the groups' estimates, if covmat = TRUE asked for it.")
    static Value vcov(Context context, Lst object) {
        String[] names = coef(object).asVector().names();
        if (object.attr("var") instanceof Dbl kept && kept.nrow() == Objects.requireNonNull(names).length)
            return LabelledMatrices.value(LabelledMatrices.of(kept), names, names);
        context.warn(
                "Only diagonal elements of vcov() available\nGroups that share clusters are correlated: give svyby() covmat = TRUE");
        double[] errors = context.invoke("unlist", errors(object)).doubles();
        return LabelledMatrices.value(
                Matrix.of(errors.length, errors.length, (i, j) -> i == j ? errors[i] * errors[i] : 0), names, names);
    }

    private static Lst row(Context context, Value result, List<String> kinds, boolean effects) {
        Vector estimates = context.invoke("coef", result).asVector();
        double[] values = estimates.doubles();
        int p = values.length;
        Lst.Builder row = Lst.builder();
        for (int j = 0; j < p; j++) {
            String name = estimates.name(j);
            row.add(
                    kinds.isEmpty() ? (p == 1 ? "statistic" : "statistic." + name) : name.isEmpty() ? "V1" : name,
                    values[j]);
        }
        if (kinds.isEmpty()) return row.build();
        Vector errors = context.invoke("SE", result).asVector();
        BiConsumer<String, IntToDoubleFunction> add = (prefix, value) -> {
            boolean bare = p == 1 && (prefix.startsWith("ci") || (errors.names() == null && !prefix.equals("DEff")));
            for (int j = 0; j < p; j++)
                row.add(
                        bare
                                ? prefix
                                : prefix.equals("se") && result.inherits("svrepstat")
                                        ? prefix + (j + 1)
                                        : prefix + "." + (errors.names() == null ? estimates : errors).name(j),
                        value.applyAsDouble(j));
        };
        double[] se = errors.doubles();
        if (kinds.contains("se")) add.accept("se", j -> se[j]);
        if (kinds.contains("ci")) {
            double[] limits = context.invoke("confint", result).doubles();
            add.accept("ci_l", j -> limits[j]);
            add.accept("ci_u", j -> limits[p + j]);
        }
        if (kinds.contains("cv")) add.accept("cv", j -> se[j] / values[j]);
        if (kinds.contains("cvpct")) add.accept("cv%", j -> 100 * se[j] / values[j]);
        if (kinds.contains("var")) add.accept("var", j -> se[j] * se[j]);
        if (effects) add.accept("DEff", j -> SurveyStatistics.effect(result).doubles()[j]);
        return row.build();
    }

    /** The estimates are block 0. */
    static Lst block(Lst table, int number) {
        Lst about = table.attrOrNull("svyby").asList();
        int count = (int) about.number("nstats");
        int from = about.get("margins").length() + number * count;
        return Frames.of(table.pick(Positions.range(from, from + count)), Frames.rowNames(table));
    }

    @Builtin(name = "coef.svyby", args = "object, ~...", help = "The estimates in each group.")
    static Value coef(Lst object) {
        Lst block = block(object, 0);
        Str rows = Frames.rowLabels(object);
        int n = rows.length();
        return Dbl.named(
                LabelledMatrices.of(block).data(),
                Str.array(
                        n * block.length(),
                        k -> rows.text(k % n) + (block.length() == 1 ? "" : ":" + block.name(k / n))));
    }

    @Builtin(name = "SE.svyby", args = "object, ~...", help = "The standard errors in each group.")
    static Value errors(Lst object) {
        if (!List.of(object.attrOrNull("svyby").asList().texts("vartype")).contains("se"))
            throw new EpiError("this table has no standard errors\nAsk for them with vartype = \"se\"");
        Lst block = block(object, 1);
        return block.length() == 1 ? block.get(0) : block;
    }

    @Builtin(
            name = "svyquantile",
            args =
                    "x, design, quantiles, alpha = 0.05, interval.type = c('mean', 'beta', 'xlogit', 'asin'), na.rm = FALSE, ci = TRUE, ~se, "
                            + "qrule = c('math', 'school', 'hf1', 'hf2'), df = NULL, ~...",
            help = "Population quantiles with Woodruff's intervals.")
    static Value quantile(
            Value x,
            Survey whole,
            double[] shares,
            double alpha,
            String method,
            boolean complete,
            boolean limits,
            String rule,
            @Nullable Double given) {
        if (Items.any(whole.variables(x).data(), column -> !column.isNumeric()))
            throw new EpiError("quantiles need numeric variables");
        Survey.Measured data = whole.measure(whole.columns(x), complete);
        WeightedSample sample = data.survey().sample();
        double df = given != null ? given : data.survey().df();
        String[] labels = Dbl.of(shares).strings();
        String[] ends = Dbl.of(Prose.round(new double[] {50 * alpha, 100 - 50 * alpha}, 2))
                .strings();
        return Lst.tabulate(data.names().length, j -> {
                    double[] values = data.x().column(j);
                    DoubleUnaryOperator quantile =
                            sample.quantiles(values, rule.equals("school") || rule.equals("hf2"));
                    if (!limits)
                        return Dbl.of(Vectors.missingAs(Vectors.map(shares, quantile), Na.DOUBLE))
                                .asMatrix(1, shares.length, null, labels);
                    List<double[]> rows = new ArrayList<>();
                    for (double share : shares) {
                        double estimate = quantile.applyAsDouble(share);
                        Interval below = sample.proportion(
                                Vectors.map(values, v -> v <= estimate ? 1 : 0), method, 1 - alpha, df);
                        double lower = quantile.applyAsDouble(below.lower());
                        double upper = quantile.applyAsDouble(below.upper());
                        rows.add(
                                Double.isNaN(estimate)
                                        ? Vectors.filled(4, Na.DOUBLE)
                                        : new double[] {
                                            estimate, lower, upper, (upper - lower) / (2 * Wald.critical(1 - alpha, df))
                                        });
                    }
                    return LabelledMatrices.value(Matrix.ofRows(4, rows), labels, new String[] {
                        "quantile", "ci." + ends[0], "ci." + ends[1], "se"
                    });
                })
                .withNames(data.names())
                .withAttr("hasci", Lgl.of(limits))
                .withClass("newsvyquantile");
    }

    @Builtin(
            name = {"coef.newsvyquantile", "SE.newsvyquantile", "confint.newsvyquantile"},
            args = "object, !...",
            help = "Quantiles, their standard errors, or their limits.")
    static Value ofQuantiles(Context context, Lst object) {
        boolean limits = object.attrOrNull("hasci").isTrue();
        if (!limits && !context.name().startsWith("coef"))
            throw new EpiError("these quantiles have no intervals\nAsk for them with ci = TRUE");
        String[] shares = object.get(0).asVector().labels(limits ? 0 : 1);
        int n = shares.length;
        String[] names = Str.array(n * object.length(), k -> object.name(k / n) + (n == 1 ? "" : "." + shares[k % n]));
        IntFunction<double[]> column =
                j -> Vectors.of(names.length, k -> object.get(k / n).doubles()[j * n + k % n]);
        if (context.name().startsWith("confint"))
            return LabelledMatrices.table(names, new String[] {"l", "u"}, column.apply(1), column.apply(2));
        return Dbl.named(column.apply(context.name().startsWith("SE") ? 3 : 0), names);
    }
}
