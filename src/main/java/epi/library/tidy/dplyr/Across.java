package epi.library.tidy.dplyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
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
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The same functions on several columns, inside a verb. */
final class Across {
    private static final Symbol FUNCTION = Symbol.of(".fn");

    private Across() {}

    static Quosure everything(Context context) {
        return new Quosure(Call.of("everything"), context.base());
    }

    /** The call of a function on a column. */
    static Quosure applied(Env env, Function function, String column, Dots more) {
        Env scope = new Env(env, 1);
        scope.set(FUNCTION, function);
        return new Quosure(Call.of(FUNCTION, Dots.of(Symbol.of(column)).and(more)), scope);
    }

    private static List<Evaluation.Step> steps(
            Context context,
            Evaluation evaluation,
            @Nullable Lazy cols,
            @Nullable Value fns,
            Dots dots,
            @Nullable String names) {
        if (cols == null) {
            Lifecycle.deprecated(
                    context,
                    "Using `" + context.name() + "()` without supplying `.cols`",
                    "dplyr 1.1.0",
                    "Give .cols, as everything()");
        }
        if (dots.size() > 0) {
            Lifecycle.deprecated(
                    context,
                    "The `...` argument of `across()`",
                    "dplyr 1.1.0",
                    "Write across(a:b, \\(x) mean(x, na.rm = TRUE))");
        }
        Lst columns = evaluation.choosable();
        Selection chosen =
                Selection.of(context, columns, cols == null ? everything(context) : Quosure.of(context, cols));
        boolean several = fns instanceof Lst;
        Lst functions = fns instanceof Lst list ? list : Lst.of(fns != null ? fns : Null.or(Registry.find("identity")));
        List<Evaluation.Step> steps = new ArrayList<>();
        List<String> columnNames = new ArrayList<>();
        List<String> functionNames = new ArrayList<>();
        for (int k = 0; k < chosen.size(); k++) {
            String column = columns.name(chosen.positions()[k]);
            for (int f = 0; f < functions.length(); f++) {
                if (!Lambdas.isOne(functions.get(f))) {
                    throw new EpiError("`.fns` must be a function, a formula, or a list of functions/formulas.\nIt is "
                            + functions.get(f).describe() + ". Several columns go in c(), as in across(c(a, b), mean)");
                }
                columnNames.add(chosen.names()[k]);
                functionNames.add(functions.name(f).isEmpty() ? Integer.toString(f + 1) : functions.name(f));
                steps.add(new Evaluation.Step(
                        "",
                        applied(
                                context.global(),
                                Lambdas.of(context, functions.get(f), ".fns"),
                                column,
                                Dots.fromList(dots.toList())),
                        column));
            }
        }
        Lst fields = Lst.builder()
                .add(".col", Str.of(columnNames))
                .add(".fn", Str.of(functionNames))
                .add("col", Str.of(columnNames))
                .add("fn", Str.of(functionNames))
                .build();
        String[] labels = NameRepair.requireUnique(
                filled(context, names != null ? names : several ? "{.col}_{.fn}" : "{.col}", fields, steps.size()));
        return Positions.each(
                steps.size(),
                i -> new Evaluation.Step(
                        labels[i], steps.get(i).quosure(), steps.get(i).column()));
    }

    private static String[] filled(Context context, String template, Lst fields, int count) {
        return Str.array(
                count,
                i -> DynamicDots.glued(
                        context,
                        template,
                        Env.of(fields.map(field -> field.asVector().element(i)), context.env())));
    }

    /** The results in the present group, recycled to one size. */
    private static Lst evaluated(Context context, Evaluation evaluation, List<Evaluation.Step> steps) {
        String outer = evaluation.acrossColumn;
        List<Vector> results = new ArrayList<>();
        for (Evaluation.Step step : steps) {
            evaluation.acrossColumn = step.column();
            Value result = evaluation.mask().eval(context, step.quosure());
            if (!Rows.isColumn(result))
                throw new EpiError("`" + step.name() + "` must be a vector, not " + result.describe() + ".");
            results.add(result.asVector());
        }
        evaluation.acrossColumn = outer;
        int size = steps.isEmpty() ? 1 : Rows.commonSize(results);
        Lst columns = Lst.tabulate(
                steps.size(),
                j -> Rows.recycled(results.get(j), size, "`" + steps.get(j).name() + "`"));
        return Tibbles.of(columns.withNames(Items.strings(steps, Evaluation.Step::name)), size);
    }

    @Builtin(
            name = "across",
            args = ".cols, .fns, ..., .names = NULL, .unpack = FALSE",
            help = "Applies functions to several columns, in mutate or summarise.")
    static Value across(
            Context context,
            @Nullable @KeepsNull Lazy cols,
            @Nullable Lazy fns,
            Dots dots,
            @Nullable Lazy names,
            Value unpack) {
        Evaluation evaluation = Evaluation.current(context);
        List<Evaluation.Step> wanted = evaluation.expansion;
        evaluation.expansion = null;
        List<Evaluation.Step> steps = steps(context, evaluation, cols, given(fns), dots, text(context, names));
        if (wanted != null) {
            wanted.addAll(steps);
            return Null.VALUE;
        }
        Lst result = evaluated(context, evaluation, steps);
        return unpack instanceof Lgl flag && !flag.isTrue(0)
                ? result
                : unpacked(context, result, unpack instanceof Str glue ? glue.text(0) : "{outer}_{inner}");
    }

    /** These arguments are lazy so that nothing of the user's is evaluated before the request for steps is taken. */
    private static @Nullable Value given(@Nullable Lazy argument) {
        return argument == null || argument.value().isNull() ? null : argument.value();
    }

    private static @Nullable String text(Context context, @Nullable Lazy argument) {
        Value value = given(argument);
        return value == null ? null : context.strings(value)[0];
    }

    private static Lst unpacked(Context context, Lst results, String template) {
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < results.length(); j++) {
            if (!results.get(j).isFrame()) {
                columns.add(results.name(j), results.get(j));
                continue;
            }
            Lst inner = (Lst) results.get(j);
            Lst fields = Lst.builder()
                    .add("outer", Str.of(results.name(j)).recycled(inner.length()))
                    .add("inner", inner.namesVector())
                    .build();
            columns.addAll(inner.withNames(filled(context, template, fields, inner.length())));
        }
        return Tibbles.of(columns.build(), results.nrow());
    }

    @Builtin(
            name = {"if_any", "if_all"},
            args = ".cols, .fns, ..., .names = NULL",
            help = "Whether a condition holds in any, or all, of several columns.")
    static Value anyOrAll(
            Context context, @Nullable @KeepsNull Lazy cols, @Nullable Value fns, Dots dots, @Nullable String names) {
        Evaluation evaluation = Evaluation.current(context);
        Lst results = evaluated(context, evaluation, steps(context, evaluation, cols, fns, dots, names));
        int[] all = results.length() == 0
                ? new int[] {1}
                : results.get(0).asVector().logicals();
        for (Value flags : results.data())
            all = connected(all, flags.asVector().logicals(), context.name().equals("if_any") ? 1 : 0);
        return Lgl.ofCodes(all);
    }

    /** Or if 1 is decisive, and if 0 is. */
    static int[] connected(int[] a, int[] b, int decisive) {
        return Positions.of(
                a.length, i -> a[i] == decisive || b[i] == decisive ? decisive : a[i] == Na.INT ? a[i] : b[i]);
    }

    static Lst picked(Evaluation evaluation, Lst columns, Selection chosen) {
        Lst parts = Lst.tabulate(chosen.size(), k -> {
            String name = columns.name(chosen.positions()[k]);
            evaluation.used.add(name);
            return evaluation.part(Objects.requireNonNull(evaluation.columns.get(name)), evaluation.group);
        });
        return Tibbles.of(
                parts.withNames(chosen.names()),
                chosen.size() == 0 ? 1 : parts.get(0).asVector().nrow());
    }

    @Builtin(name = "pick", args = "...", help = "Chosen columns of the present group, as a tibble.")
    static Value pick(Context context, Dots dots) {
        if (dots.size() == 0) throw new EpiError("Must supply at least one input to `pick()`.");
        Evaluation evaluation = Evaluation.current(context);
        Lst columns = evaluation.choosable();
        return picked(evaluation, columns, Selection.of(context, columns, dots));
    }

    @Builtin(name = "c_across", args = "cols", help = "The values of chosen columns as one vector, after rowwise().")
    static Value combined(Context context, @Nullable Lazy cols) {
        Evaluation evaluation = Evaluation.current(context);
        if (cols == null)
            Lifecycle.deprecated(
                    context, "Using `c_across()` without supplying `cols`", "dplyr 1.1.0", "Give everything()");
        Lst columns = evaluation.choosable();
        Lst chosen = picked(
                evaluation,
                columns,
                Selection.of(context, columns, cols == null ? everything(context) : Quosure.of(context, cols)));
        return CommonType.combined(Rows.columnsOf(chosen), j -> "`" + chosen.name(j) + "`");
    }
}
