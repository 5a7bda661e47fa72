package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.survival.curves.Curves;
import epi.library.survival.curves.LogRankFunctions;
import epi.math.linear.Vectors;
import epi.model.survival.LogRank;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** The functions of the survminer package that give tables. */
final class SurvminerFunctions {
    private SurvminerFunctions() {}

    @Builtin(name = "surv_fit", args = "formula, data, ...", help = "As survfit.")
    static Value survFit(Context context, Value formula, Value data, Dots options) {
        return context.invoke(
                "survfit",
                Dots.of(formula)
                        .and("data", context.labelled(context.expr("data"), data))
                        .and(options));
    }

    @Builtin(
            name = "surv_pvalue",
            args = "fit, ~data = NULL, !method = 'survdiff', !test.for.trend = FALSE, combine = FALSE",
            help = "The log-rank P-value of some curves, as a data frame.")
    static Value pValue(Context context, Value fit, boolean combine) {
        if (fit instanceof Lst fits && !fit.isObject())
            return forEach(context, fits, combine, one -> pValue(context, one, false));
        Curves curves = Curves.of(fit);
        LogRank test = LogRankFunctions.between(curves);
        if (test == null)
            throw new EpiError("surv_pvalue needs several curves from unweighted, right-censored records");
        String variables = Objects.requireNonNull(curves.strataNames())[0]
                .replaceAll("=[^=]*(, |$)", "+")
                .replaceFirst("\\+$", "");
        return Lst.builder()
                .add("variable", variables)
                .add("pval", test.pValue())
                .add("method", "Log-rank")
                .add("pval.txt", pText(test.pValue()))
                .frame();
    }

    /** The parts of a curve's name, such as "sex=1" and "arm=B". */
    static List<String> settings(String name) {
        return Items.map(name.split(", (?=[^,]*=)", -1), String::strip);
    }

    /** A table for each of a list of fits, or one table with their names in front. */
    private static Value forEach(Context context, Lst fits, boolean combine, UnaryOperator<Value> table) {
        Lst tables = fits.map(table::apply);
        return combine ? context.invoke("dplyr::bind_rows", Dots.of(tables).and(".id", "id")) : tables;
    }

    static String pText(double p) {
        return p < 1e-4 ? "p < 0.0001" : "p = " + Digits.text(p, 2, 5);
    }

    @Builtin(
            name = "surv_median",
            args = "fit, combine = FALSE",
            help = "The median of each curve with its limits, as a data frame.")
    static Value medians(Context context, Value fit, boolean combine) {
        if (fit instanceof Lst fits && !fit.isObject())
            return forEach(context, fits, combine, one -> medians(context, one, false));
        Curves curves = Curves.of(fit);
        if (curves.isMultiState() || curves.columns() > 1 || !curves.value().has("lower"))
            throw new EpiError("surv_median needs plain survival curves with confidence limits");
        Lst.Builder columns =
                Lst.builder().add("strata", Objects.requireNonNullElse(curves.strataNames(), new String[] {"All"}));
        for (String field : List.of("surv", "lower", "upper"))
            columns.add(
                    field.equals("surv") ? "median" : field,
                    Vectors.of(curves.strata(), g -> curves.median(field, g, 0)));
        return columns.frame();
    }

    @Builtin(
            name = "surv_summary",
            args = "x, ~data",
            help = "Survival curves as a data frame, with a column for each variable of their groups.")
    static Value table(Curves curves) {
        if (curves.isMultiState() || curves.columns() > 1)
            throw new EpiError("surv_summary in epi needs plain survival curves");
        Lst.Builder columns = Lst.builder();
        columns.copyPresent(
                curves.value(), "time", "n.risk", "n.event", "n.censor", "surv", "std.err", "upper", "lower");
        String[] groups = curves.strataNames();
        if (groups == null) return columns.frame();
        int[] owners = Positions.repeated(groups.length, g -> curves.rows(g).length);
        columns.add("strata", Factors.of(Int.fromPositions(owners).data(), groups));
        Map<String, List<String>> variables = new LinkedHashMap<>();
        for (String group : groups) {
            for (String part : settings(group))
                variables
                        .computeIfAbsent(part.replaceFirst("=.*", ""), name -> new ArrayList<>())
                        .add(part.replaceFirst(".*?=", "").strip());
        }
        variables.forEach((name, values) -> columns.add(
                name,
                Factors.withLevels(
                        Factors.from(Str.of(values).select(owners)),
                        values.stream().distinct().toArray(String[]::new))));
        return columns.frame();
    }
}
