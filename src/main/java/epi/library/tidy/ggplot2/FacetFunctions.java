package epi.library.tidy.ggplot2;

import epi.chart.facet.Faceting;
import epi.chart.theme.Edge;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.Quosure;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.List;
import java.util.Objects;

/** Facets, and the functions that label their strips. */
final class FacetFunctions {
    private static final String AXES = "axes = 'margins', axis.labels = 'all'";

    private FacetFunctions() {}

    @Builtin(
            name = "facet_wrap",
            args =
                    "facets, nrow = NULL, ncol = NULL, scales = 'fixed', shrink = TRUE, labeller = 'label_value', as.table = TRUE, !switch, drop = TRUE, dir = 'h', strip.position = 'top', "
                            + AXES,
            help = "A panel for each combination of some variables, wrapped into rows.")
    static Value wrap(Context context, Value facets, Dots rest) {
        PlotParts.refusePiped(context, facets);
        Lst variables = facets instanceof Call formula && !Quosure.isOne(formula) && formula.size() == 2
                ? PlotParts.putAll(side(context, formula, 0), side(context, formula, 1))
                : variables(context, facets);
        return Lst.builder()
                .add("rows", Lst.EMPTY)
                .add("cols", variables)
                .addAll(rest.toList())
                .build("FacetWrap", "Facet", "gg");
    }

    @Builtin(
            name = "facet_grid",
            args =
                    "rows = NULL, cols = NULL, scales = 'fixed', space = 'fixed', shrink = TRUE, labeller = 'label_value', as.table = TRUE, switch = NULL, drop = TRUE, margins = FALSE, "
                            + AXES + ", facets = NULL",
            help = "A table of panels, with some variables down and others across.")
    static Value grid(Context context, Value given, Value columns, Dots rest) {
        PlotParts.refusePiped(context, given);
        Value rows = new Named(rest).or("facets", given);
        if (rows instanceof Str text && text.length() == 1 && text.text(0).contains("~"))
            rows = context.eval(Context.parse(text.text(0)), context.env());
        Lst down = variables(context, rows instanceof Call ? Null.VALUE : rows);
        Lst across = variables(context, columns);
        if (rows instanceof Call formula) {
            down = formula.size() == 2 ? side(context, formula, 0) : Lst.EMPTY;
            across = side(context, formula, formula.size() - 1);
        }
        for (int j = 0; j < down.length(); j++) {
            if (across.has(down.name(j)))
                throw new EpiError(
                        "Faceting variables can only appear in `rows` or `cols`, not both.\nBoth have " + down.name(j));
        }
        return Lst.builder()
                .add("rows", down)
                .add("cols", across)
                .addAll(rest.toList())
                .build("FacetGrid", "Facet", "gg");
    }

    @Builtin(name = "facet_null", args = "!shrink = TRUE", help = "A single panel.")
    static Value single() {
        return Lst.builder().build("FacetNull", "Facet", "gg");
    }

    private static Lst side(Context context, Call formula, int which) {
        if (!formula.functionName().equals("~"))
            throw new EpiError("Facets must be a formula, vars() or names of columns.");
        Lst.Builder terms = Lst.builder();
        addTerms(context, formula.arg(which), Formulas.environment(formula, context.env()), terms);
        return terms.build();
    }

    private static void addTerms(Context context, Value expr, Env env, Lst.Builder terms) {
        if (expr instanceof Call call && List.of("+", "*", "~").contains(call.functionName()) && !Quosure.isOne(call)) {
            for (Value part : call.args()) addTerms(context, part, env, terms);
        } else if (expr != Symbol.of(".")) {
            Quosure term = Quosure.of(expr, env);
            terms.add(term.label(context), term.toValue());
        }
    }

    /** Quosures with names, from a formula, from {@code vars} or from strings. */
    private static Lst variables(Context context, Value given) {
        if (given instanceof Call formula) return side(context, formula, 0);
        Lst.Builder terms = Lst.builder();
        Lst parts = PlotParts.listOf(given);
        for (int j = 0; j < parts.length(); j++) {
            if (!parts.name(j).isEmpty() && Quosure.isOne(parts.get(j))) {
                terms.add(parts.name(j), parts.get(j));
            } else if (parts.get(j) instanceof Str text) {
                addTerms(
                        context,
                        text.text(0).matches(".*[~+(`].*") ? Context.parse(text.text(0)) : Symbol.of(text.text(0)),
                        context.env(),
                        terms);
            } else if (parts.get(j) instanceof Call || parts.get(j) instanceof Symbol) {
                addTerms(context, parts.get(j), context.env(), terms);
            } else {
                throw new EpiError(
                        "Facets must be a formula, vars() or names of columns, not " + given.describe() + ".");
            }
        }
        return terms.build();
    }

    static Faceting read(Context context, Lst facet) {
        if (facet.inherits("FacetNull")) return Faceting.none();
        Named given = Named.of(facet);
        Lst rows = facet.list("rows");
        Lst columns = facet.list("cols");
        Lst all = PlotParts.putAll(rows, columns);
        boolean wrap = facet.inherits("FacetWrap");
        List<String> margins = given.get("margins") instanceof Str named
                ? List.of(named.data())
                : given.flag("margins", false) ? List.of(all.labels()) : List.of();
        String moved = given.has("switch") ? given.choice("switch", "both", "x", "y") : "";
        Edge top = wrap
                ? Objects.requireNonNull(Edge.named(given.choice("strip.position", "top", "bottom", "left", "right")))
                : moved.matches("x|both") ? Edge.BOTTOM : Edge.TOP;
        return new Faceting(
                List.of(rows.labels()),
                List.of(columns.labels()),
                data -> evaluated(context, all, data),
                levels -> StripLabels.lines(
                        context,
                        given.or("labeller", Str.of("label_value")),
                        levels,
                        wrap ? "" : rows.has(levels.name(0)) ? ".rows" : ".cols",
                        all.length()),
                new Faceting.Order(
                        wrap,
                        given.integer("nrow", 0),
                        given.integer("ncol", 0),
                        given.choice("dir", "h", "v").equals("h"),
                        given.flag("as.table", true),
                        given.flag("drop", true),
                        margins,
                        given.flag("shrink", true)),
                sharing(given, "x", top),
                sharing(given, "y", moved.matches("y|both") ? Edge.LEFT : Edge.RIGHT));
    }

    private static Faceting.Sharing sharing(Named given, String axis, Edge strip) {
        List<String> free = List.of("free", "free_" + axis);
        List<String> all = List.of("all", "all_" + axis);
        return new Faceting.Sharing(
                free.contains(given.choice("scales", "fixed", "free", "free_x", "free_y")),
                free.contains(given.choice("space", "fixed", "free", "free_x", "free_y")),
                all.contains(given.choice("axes", "margins", "all", "all_x", "all_y")),
                all.contains(given.choice("axis.labels", "all", "margins", "all_x", "all_y")),
                strip);
    }

    /** The variables that can be computed from some data, as factors. */
    private static Lst evaluated(Context context, Lst variables, Lst data) {
        Lst.Builder values = Lst.builder();
        for (int j = 0; j < variables.length(); j++) {
            Quosure code = Quosure.of(variables.get(j), context.global());
            Value value = code.expr() instanceof Symbol name && data.has(name.name())
                    ? data.get(name.name())
                    : context.attempt(() -> DataMask.of(data).eval(context, code));
            if (value != null
                    && value.isAtomic()
                    && !value.isNull()
                    && (value.length() == data.nrow() || (value.length() == 1 && !(code.expr() instanceof Symbol)))) {
                values.add(variables.name(j), Rows.recycled(context.factor(value), data.nrow(), variables.name(j)));
            }
        }
        return values.build();
    }
}
