package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.library.fit.Fitted;
import epi.library.support.Named;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Quosure;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** Tables of a model's estimates, from what {@code tidy} gives. */
final class RegressionTables {
    private static final String OPTIONS =
            "label = NULL, exponentiate = FALSE, include = everything(), show_single_row = NULL, conf.level = 0.95, estimate_fun = NULL, pvalue_fun = NULL, tidy_fun = NULL, !add_estimate_to_reference_rows = FALSE, conf.int = TRUE";
    private static final Map<String, String> RATIOS =
            Map.of("OR", "Odds Ratio", "HR", "Hazard Ratio", "IRR", "Incidence Rate Ratio", "RR", "Relative Risk");

    private RegressionTables() {}

    private record Request(
            @Nullable Value label,
            boolean exponentiate,
            @Nullable Lazy include,
            @Nullable Lazy showSingleRow,
            double confLevel,
            @Nullable Value estimateFun,
            @Nullable Value pvalueFun,
            @Nullable Value tidyFun,
            boolean confInt) {}

    @Builtin(
            name = "tbl_regression",
            args = "x, " + OPTIONS + ", intercept = FALSE, !...",
            help = "A model's estimates, intervals and P-values, by variable and level.")
    static Value regression(Context context, Value fit, Request request, boolean intercept) {
        Lst frame = frameOf(context, fit);
        Lst tidy = tidy(context, fit, request);
        RegressionRows layout = new RegressionRows(context, fit, frame, List.of(tidy.texts("term")));
        Lst names = Choices.named(layout.byVariable(Map.of()).keySet());
        Map<String, List<RegressionRows.Row>> rows =
                layout.byVariable(Choices.settings(context, names, Map.of(), request.label));
        List<String> chosen = new ArrayList<>(chosen(context, names, request.include, Grouped.namesOf(names)));
        if (chosen.remove("(Intercept)") && intercept) chosen.add(0, "(Intercept)");
        return table(
                        context,
                        fit,
                        tidy,
                        picked(rows, chosen, chosen(context, names, request.showSingleRow, List.of())),
                        request,
                        false)
                .toValue("tbl_regression", "gtsummary");
    }

    @Builtin(
            name = "tbl_uvregression",
            args = "data, y = NULL, !x = NULL, method, method.args = list(), hide_n = FALSE, formula = \"{y} ~ {x}\", "
                    + OPTIONS + ", !...",
            help = "One model for each variable, in one table.")
    static Value univariate(
            Context context,
            Value given,
            Lazy outcome,
            Value method,
            @Nullable Lazy arguments,
            boolean hideN,
            String pattern,
            Request request) {
        Lst data = Grouped.ungrouped(Grouped.requireFrame(context, given));
        Value y = Quosure.of(context, outcome).expr();
        String left = y instanceof Str text ? text.text(0) : Deparser.line(y);
        Set<String> used = Formulas.variableNames(
                Context.parse(pattern.replace("{y}", left).replace("{x}", "1")));
        Dots more = arguments == null
                ? Dots.NONE
                : arguments.expr() instanceof Call list && list.functionName().equals("list")
                        ? context.argumentsOf(list, arguments.env())
                        : Dots.fromList(arguments.value().asList());
        Map<String, Value> labels = Choices.settings(context, data, Map.of(), request.label);
        List<String> single = chosen(context, data, request.showSingleRow, List.of());
        List<SummaryTable> tables = new ArrayList<>();
        for (String name : chosen(context, data, request.include, Grouped.namesOf(data))) {
            if (used.contains(name)) continue;
            // The call names its data in an environment of its own, where an interval that refits can find them.
            Env scope = Env.of(
                    Lst.builder()
                            .add(".data.", data)
                            .add(".method.", context.function(method))
                            .build(),
                    context.env());
            Dots all = Dots.of(Context.parse(pattern.replace("{y}", left).replace("{x}", Text.backticked(name))))
                    .and("data", Symbol.of(".data."))
                    .and(more);
            Value fit = context.eval(
                    new Call(
                            Symbol.of(".method."),
                            Lst.tabulate(all.size(), all::expr).data(),
                            all.names(),
                            null),
                    scope);
            Lst tidy = tidy(context, fit, request);
            Map<String, Value> label = Map.of(
                    name,
                    labels.getOrDefault(name, data.get(name).attr("label") instanceof Str own ? own : Str.of(name)));
            Map<String, List<RegressionRows.Row>> rows = new RegressionRows(
                            context, fit, frameOf(context, fit), List.of(tidy.texts("term")))
                    .byVariable(label);
            if (!rows.containsKey(name)) throw new EpiError("the model of '" + name + "' has no coefficient for it");
            tables.add(table(context, fit, tidy, picked(rows, List.of(name), single), request, !hideN));
        }
        if (tables.isEmpty()) throw new EpiError("tbl_uvregression() found no variable but the outcome");
        return JoinedTables.stacked(tables).toValue("tbl_uvregression", "gtsummary");
    }

    private static List<String> chosen(Context context, Lst names, @Nullable Lazy given, List<String> otherwise) {
        Quosure selection = Quosure.optional(context, given);
        return selection == null ? otherwise : Choices.names(context, names, Map.of(), selection);
    }

    private static Lst frameOf(Context context, Value fit) {
        return context.attempt(() -> context.invoke("model.frame", fit)) instanceof Lst frame ? frame : Lst.EMPTY;
    }

    private static Lst tidy(Context context, Value fit, Request request) {
        Dots arguments = Dots.of(fit).and("conf.int", request.confInt).and("conf.level", request.confLevel);
        Function tidier = request.tidyFun == null
                ? Objects.requireNonNull(Registry.find("broom::tidy"))
                : context.function(request.tidyFun);
        Lst all = context.muffling(
                        "message",
                        "muffleMessage",
                        () -> context.invoke(
                                tidier,
                                arguments.and(
                                        "exponentiate", request.tidyFun == null ? null : Lgl.of(request.exponentiate))))
                .asList();
        Lst tidy = Frames.rows(all, Positions.where(all.nrow(), i -> isCoefficient(all, i)));
        if (!tidy.has("term")
                || !tidy.has("estimate")
                || new HashSet<>(List.of(tidy.texts("term"))).size() < tidy.nrow()) {
            throw new EpiError(context.name() + "() in epi needs a model with one estimate for each term, which a '"
                    + fit.classes()[0] + "' has not");
        }
        for (String name : List.of("estimate", "conf.low", "conf.high")) {
            if (request.exponentiate && request.tidyFun == null && tidy.has(name))
                tidy = tidy.with(name, context.invoke("exp", tidy.get(name)));
        }
        return tidy;
    }

    /** Variance components, cuts and scales would be read as effects, and exponentiated with them. */
    private static boolean isCoefficient(Lst tidy, int row) {
        return (!tidy.has("effect") || "fixed".equals(tidy.texts("effect")[row]))
                && (!tidy.has("coef.type") || !"scale".equals(tidy.texts("coef.type")[row]))
                && (!tidy.has("term") || !"Log(scale)".equals(tidy.texts("term")[row]));
    }

    private static List<RegressionRows.Row> picked(
            Map<String, List<RegressionRows.Row>> rows, List<String> variables, List<String> single) {
        List<RegressionRows.Row> picked = new ArrayList<>();
        for (String variable : variables) {
            List<RegressionRows.Row> own = Objects.requireNonNull(rows.get(variable));
            int[] estimated = own.stream()
                    .mapToInt(RegressionRows.Row::coefficient)
                    .filter(k -> k >= 0)
                    .toArray();
            if (single.contains(variable) && estimated.length != 1)
                throw new EpiError("'" + variable + "' has " + estimated.length
                        + " coefficients, so it cannot be shown on a single row");
            picked.addAll(
                    single.contains(variable)
                            ? List.of(new RegressionRows.Row(
                                    variable, "label", own.get(0).label(), estimated[0]))
                            : own);
        }
        return picked;
    }

    private static SummaryTable table(
            Context context, Value fit, Lst tidy, List<RegressionRows.Row> rows, Request request, boolean counted) {
        java.util.function.Function<String, double[]> column = name -> Items.doubles(
                rows,
                row -> row.coefficient() < 0 || !tidy.has(name) ? Na.DOUBLE : tidy.numbers(name)[row.coefficient()]);
        DoubleFunction<String> format = Roundings.chosen(
                context,
                request.estimateFun,
                x -> request.exponentiate ? Roundings.ratio(x, 2) : Roundings.figures(x, 2));
        String ratio = Fitted.of(context, fit).ratioName();
        String heading = ratio.isEmpty()
                ? request.exponentiate ? "exp(Beta)" : "Beta"
                : request.exponentiate ? ratio : "log(" + ratio + ")";
        SummaryTable.Field estimates =
                SummaryTable.Field.ofNumbers("estimate", "**" + heading + "**", column.apply("estimate"), format);
        SummaryTable.Field low = SummaryTable.Field.ofNumbers(
                "conf.low",
                request.confInt ? "**" + Dbl.of(100 * request.confLevel).strings()[0] + "% CI**" : "",
                column.apply("conf.low"),
                format);
        SummaryTable.Field high = SummaryTable.Field.ofNumbers("conf.high", "", column.apply("conf.high"), format);
        for (int i = 0; i < rows.size(); i++) {
            int at = rows.get(i).coefficient();
            if (at == RegressionRows.REFERENCE) estimates.texts()[i] = "—";
            low.texts()[i] = at == RegressionRows.REFERENCE
                    ? "—"
                    : at < 0
                            ? ""
                            : (low.texts()[i].isEmpty() ? "NA" : low.texts()[i]) + ", "
                                    + (high.texts()[i].isEmpty() ? "NA" : high.texts()[i]);
        }
        Value observations = context.attempt(() -> Fitted.of(context, fit).subjects());
        double n = observations == null ? Na.DOUBLE : observations.doubles()[0];
        List<SummaryTable.Field> fields = List.of(
                SummaryTable.Field.of("label", "**Characteristic**", "", Items.map(rows, RegressionRows.Row::label)),
                SummaryTable.Field.ofNumbers(
                        "N",
                        counted ? "**N**" : "",
                        Items.doubles(rows, row -> row.kind().equals("label") ? n : Na.DOUBLE),
                        x -> Roundings.number(x, 0)),
                estimates,
                low,
                high,
                SummaryTable.Field.ofNumbers(
                        "p.value",
                        tidy.has("p.value") ? "**p-value**" : "",
                        column.apply("p.value"),
                        Roundings.chosen(context, request.pvalueFun, p -> Roundings.pValue(p, 1))));
        return new SummaryTable(
                Items.map(rows, row -> new SummaryTable.Line(row.variable(), row.kind())),
                fields,
                "",
                List.of("CI = Confidence Interval" + (ratio.isEmpty() ? "" : ", " + ratio + " = " + RATIOS.get(ratio))),
                Lst.builder()
                        .add("fits", Lst.of(fit))
                        .add("pvalue_fun", Null.or(request.pvalueFun))
                        .build());
    }

    @Builtin(
            name = "add_global_p",
            args = "x, include = everything(), keep = FALSE, !anova_fun, type = \"III\", ...",
            help = "One P-value for each variable of a regression table, from car's Anova.")
    static Value global(Context context, Value x, @Nullable Lazy include, boolean keep, Value type, Dots dots) {
        SummaryTable table = SummaryTable.of(context, x);
        SummaryTable.Field old = table.field("p.value");
        if (old == null || !(table.inputs().get("fits") instanceof Lst fits))
            throw new EpiError("add_global_p() applies to a table of regressions, before it is merged");
        List<String> variables = table.lines().stream()
                .map(SummaryTable.Line::variable)
                .distinct()
                .toList();
        double[] numbers = old.numbers().clone();
        for (String variable : chosen(context, Choices.named(variables), include, variables)) {
            Lst tests = context.invoke(
                            "car::Anova",
                            Dots.of(fits.get(x.inherits("tbl_uvregression") ? variables.indexOf(variable) : 0))
                                    .and("type", type)
                                    .and(dots))
                    .asList();
            int at = Items.map(Frames.rowLabels(tests).data(), name -> name.replace("`", ""))
                    .indexOf(variable);
            for (int i = 0; i < numbers.length && at >= 0; i++) {
                SummaryTable.Line line = table.lines().get(i);
                if (line.variable().equals(variable))
                    numbers[i] = line.kind().equals("label")
                            ? tests.get(tests.length() - 1).doubles()[at]
                            : keep ? numbers[i] : Na.DOUBLE;
            }
        }
        DoubleFunction<String> format =
                Roundings.chosen(context, Named.of(table.inputs()).get("pvalue_fun"), p -> Roundings.pValue(p, 1));
        return table.with(0, SummaryTable.Field.ofNumbers("p.value", old.heading(), numbers, format))
                .toValue(x.classes());
    }
}
