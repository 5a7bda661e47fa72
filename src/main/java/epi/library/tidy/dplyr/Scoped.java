package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.ArgumentMatcher;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.frame.Rows;
import epi.frame.UniqueNames;
import epi.library.support.Named;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The superseded verbs that end in _all, _at and _if, which older courses keep. */
final class Scoped {
    private Scoped() {}

    /** A call of one of them: the verb, its data, the columns that its ending chose, and the arguments that follow. */
    private record Request(String verb, Grouped data, Selection columns, Value functions, Dots rest) {}

    private static Request read(Context context, Value table, Dots given) {
        int cut = context.name().lastIndexOf('_');
        String verb = context.name().substring(0, cut).replace("summarize", "summarise");
        String scope = context.name().substring(cut + 1);
        Symbol functions = Symbol.of(verb.equals("filter") ? ".vars_predicate" : ".funs");
        Symbol[] formals = scope.equals("all")
                ? new Symbol[] {functions, Symbol.DOTS}
                : new Symbol[] {Symbol.of(scope.equals("at") ? ".vars" : ".predicate"), functions, Symbol.DOTS};
        Value[] matched = ArgumentMatcher.match(formals, given);
        Grouped data = Grouped.of(context, table);
        boolean computes = Set.of("mutate", "transmute", "summarise").contains(verb);
        Lst columns = computes ? data.others() : data.frame;
        if (!scope.equals("all") && matched[0] == Symbol.MISSING)
            throw new EpiError("argument \"" + formals[0] + "\" is missing, with no default");
        Value which = scope.equals("all") ? Int.range(1, columns.length()) : Promise.force(matched[0]);
        if (scope.equals("at") && which.isNumeric())
            which = Indexing.subset(Str.of(Grouped.namesOf(data.frame)), new Value[] {which}, true);
        if (scope.equals("if")) {
            which = which instanceof Lgl flags
                    ? Int.fromPositions(Positions.where(flags.length(), flags::isTrue))
                    : Lambdas.of(context, which instanceof Lst one ? one.get(0) : which, ".predicate");
        }
        Selection chosen = Selection.of(
                context,
                columns,
                new Quosure(which instanceof Function ? Call.of("where", which) : which, context.base()));
        int[] positions = Vectors.map(chosen.positions(), j -> data.frame.indexOf(columns.name(j)));
        Value funs = matched[matched.length - 2];
        return new Request(
                verb,
                data,
                new Selection(positions, chosen.names()),
                funs == Symbol.MISSING ? Lst.EMPTY : Promise.force(funs),
                matched[matched.length - 1] instanceof Dots rest ? rest : Dots.NONE);
    }

    @Builtin(
            name = {
                "mutate_all",
                "mutate_at",
                "mutate_if",
                "transmute_all",
                "transmute_at",
                "transmute_if",
                "summarise_all",
                "summarise_at",
                "summarise_if",
                "summarize_all",
                "summarize_at",
                "summarize_if",
                "select_all",
                "select_at",
                "select_if",
                "rename_all",
                "rename_at",
                "rename_if",
                "filter_all",
                "filter_at",
                "filter_if",
                "arrange_all",
                "arrange_at",
                "arrange_if",
                "group_by_all",
                "group_by_at",
                "group_by_if",
                "distinct_all",
                "distinct_at",
                "distinct_if"
            },
            args = ".tbl, ...",
            help =
                    "A verb on all the columns, on those of .vars, or on those that pass .predicate; then come .funs and their arguments. Superseded by across.")
    static Value scoped(Context context, Value table, Dots dots) {
        Request request = read(context, table, dots);
        Grouped data = request.data;
        Named options = new Named(request.rest);
        return switch (request.verb) {
            case "mutate" -> data.with(computed(context, request, data).columns());
            case "transmute" -> Mutating.onlyMade(data, computed(context, request, data));
            case "summarise" ->
                Reducing.summarised(
                        context, data, evaluation -> Stream.of(steps(context, request, evaluation)), null, false);
            case "select" -> Selecting.selected(context, data, renamed(context, request));
            case "rename" -> Selecting.renamed(data, renamed(context, request));
            case "filter" ->
                data.rows(
                        Filtering.rowsWhere(context, data, List.of(condition(context, request))),
                        options.flag(".preserve", false));
            case "group_by" ->
                GroupFunctions.grouped(
                        context,
                        data,
                        computed(context, request, data.whole()),
                        options.flag(".add", false),
                        options.flag(".drop", data.drop));
            case "distinct" ->
                Filtering.firstRows(
                        context, data, computed(context, request, data.whole()), options.flag(".keep_all", false));
            default -> {
                Mutating.Result keys = computed(context, request, data.whole());
                yield Arranging.sorted(
                        data,
                        Rows.columnsOf(Grouped.columns(keys.columns(), keys.made())),
                        new BitSet(),
                        options.flag(".by_group", false),
                        options.text(".locale", "C"));
            }
        };
    }

    private static Mutating.Result computed(Context context, Request request, Grouped data) {
        return Mutating.run(context, data, evaluation -> Stream.of(steps(context, request, evaluation)));
    }

    private static Lst functionsOf(Request request) {
        return request.functions instanceof Lst || request.functions instanceof Str
                ? request.functions.asList()
                : Lst.of(request.functions);
    }

    /** Results are named by their columns if there is one unnamed function, by their functions if there is one column, else by both. */
    private static List<Evaluation.Step> steps(Context context, Request request, Evaluation evaluation) {
        Lst functions =
                functionsOf(request).length() == 0 ? Lst.of(Null.or(Registry.find("identity"))) : functionsOf(request);
        Selection columns = request.columns;
        Lst.Builder more = Lst.builder();
        for (DynamicDots.Argument argument : DynamicDots.quosures(
                context, request.rest.without(".add", ".drop", ".keep_all", ".by_group", ".locale"))) {
            more.add(
                    argument.name(),
                    argument.quosure().expr() instanceof Vector constant
                            ? constant
                            : argument.quosure().toValue());
        }
        boolean byColumn = functions.length() == 1 && functions.name(0).isEmpty();
        String[] labels = labels(functions);
        List<Evaluation.Step> steps = new ArrayList<>();
        for (int f = 0; f < functions.length(); f++) {
            Value given = functions.get(f);
            // A formula sees the other columns, wherever it was written.
            Function function = Lambdas.of(
                    context,
                    given.attr(".Environment") instanceof Env env
                            ? given.withAttr(
                                    ".Environment", evaluation.followingMask().over(env))
                            : given,
                    ".funs");
            for (int k = 0; k < columns.size(); k++) {
                String column = request.data.frame.name(columns.positions()[k]);
                boolean byFunction = columns.size() == 1 && columns.names()[0].equals(column);
                String name =
                        byColumn ? columns.names()[k] : byFunction ? labels[f] : columns.names()[k] + "_" + labels[f];
                steps.add(new Evaluation.Step(
                        name, Across.applied(context.global(), function, column, Dots.fromList(more.build())), column));
            }
        }
        return steps;
    }

    private static String[] labels(Lst functions) {
        List<String> labels = new ArrayList<>();
        int anonymous = 0;
        for (int f = 0; f < functions.length(); f++) {
            Value body = functions.get(f) instanceof Call formula ? formula.arg(0) : functions.get(f);
            labels.add(
                    !functions.name(f).isEmpty()
                            ? functions.name(f)
                            : body instanceof Call call
                                    ? Quosure.nameOf(call)
                                    : body instanceof Str name ? name.text(0) : "fn" + ++anonymous);
        }
        return UniqueNames.numbered(labels.toArray(new String[0]));
    }

    private static Selection renamed(Context context, Request request) {
        Lst functions = functionsOf(request);
        if (functions.length() > 1)
            throw new EpiError("`.funs` must contain one renaming function, not " + functions.length() + ".");
        return functions.length() == 0
                ? request.columns
                : Selecting.withNewNames(
                        context, request.columns, Lambdas.of(context, functions.get(0), ".funs"), request.rest);
    }

    private static Evaluation.Step condition(Context context, Request request) {
        Value test = request.functions;
        if (request.columns.size() == 0) throw new EpiError("`.predicate` must match at least one column.");
        Value all = null;
        for (int position : request.columns.positions()) {
            Symbol column = Symbol.of(request.data.frame.name(position));
            Value one = test instanceof Call formula && test.attr(".Environment") instanceof Env env
                    ? new Quosure(withDot(formula.arg(0), column), env).toValue()
                    : Across.applied(
                                    context.global(),
                                    Lambdas.of(context, test, ".vars_predicate"),
                                    column.name(),
                                    Dots.NONE)
                            .toValue();
            all = all == null ? one : Call.of(test.inherits("any_vars") ? "|" : "&", all, one);
        }
        return new Evaluation.Step("", Quosure.of(Objects.requireNonNull(all), context.base()), null);
    }

    private static Value withDot(Value expr, Symbol column) {
        if (expr == Symbol.of(".") || expr == Symbol.of(".x")) return column;
        return expr instanceof Call call ? call.mapArgs(part -> withDot(part, column)) : expr;
    }

    @Builtin(
            name = {"all_vars", "any_vars"},
            args = "expr",
            help =
                    "A condition on a dot, for filter_all and its relatives, that must hold in all or any of the columns.")
    static Value predicate(Context context, Lazy expr) {
        return Quosure.of(context, expr).toValue().withClass(context.name(), "quosure", "formula");
    }

    @Builtin(
            name = "funs",
            args = "..., !.args = list()",
            help = "Functions, or calls on a dot, for the scoped verbs. Deprecated.")
    static Value funs(Context context, Dots dots) {
        Lifecycle.deprecated(
                context, "`funs()`", "dplyr 0.8.0", "Write list(mean = mean) or list(~ mean(., na.rm = TRUE))");
        Lst.Builder functions = Lst.builder();
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            Value expr = argument.quosure().expr();
            Value call = expr instanceof Call written && !written.functionName().startsWith("::")
                    ? written
                    : Call.of(expr instanceof Str name ? Symbol.of(name.text(0)) : expr, Dots.of(Symbol.of(".")));
            functions.add(
                    argument.name(), Formulas.of(null, call, argument.quosure().env()));
        }
        return functions.build();
    }

    @Builtin(
            name = {"summarise_each", "mutate_each"},
            args = "tbl, funs, ...",
            help = "As summarise_at and mutate_at, with the columns last. Deprecated.")
    static Value each(Context context, Value table, Value funs, Dots dots) {
        Lifecycle.deprecated(context, "`" + context.name() + "()`", "dplyr 0.7.0", "Use across()");
        return dots.size() == 0
                ? context.invoke(context.name().replace("each", "all"), table, funs)
                : context.invoke(
                        context.name().replace("each", "at"), table, context.invoke("dplyr::vars", dots), funs);
    }

    @Builtin(name = "tbl_df", args = "data", help = "The former name of as_tibble().")
    static Value formerTibble(Context context, Value data) {
        Lifecycle.deprecated(context, "`tbl_df()`", "dplyr 1.0.0", "Use as_tibble()");
        return context.invoke("as_tibble", data);
    }
}
