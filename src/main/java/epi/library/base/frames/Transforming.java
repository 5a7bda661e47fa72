package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Selecting and computing inside a data frame, where columns go by their bare names. */
final class Transforming {
    private Transforming() {}

    private static Value holding(Value condition) {
        if (!(condition instanceof Lgl flags)) throw new EpiError("'subset' must be logical");
        return Lgl.tabulate(flags.length(), flags::isTrue);
    }

    /** Columns named as variables, so that {@code a:c} and {@code -b} work. */
    static Value selection(Context context, String @Nullable [] names, Lazy select) {
        return context.eval(
                select.expr(),
                Env.of(
                        Int.range(1, names == null ? 0 : names.length)
                                .withNames(names)
                                .asList(),
                        select.env()));
    }

    @Builtin(
            name = "subset",
            args = "x, subset, select, drop = FALSE, ...",
            generic = true,
            help = "The rows for which a condition is TRUE, and optionally some columns.")
    static Value subset(
            Context context,
            Value x,
            @KeepsNull @Nullable Lazy condition,
            @KeepsNull @Nullable Lazy select,
            boolean drop,
            Dots dots) {
        if (dots.size() > 0) {
            context.warn("extra argument " + (dots.name(0).isEmpty() ? "" : "‘" + dots.name(0) + "’ ")
                    + "will be disregarded\nA comparison is written ==, and conditions are joined by &");
        }
        Value rows = condition == null
                ? Lgl.TRUE
                : holding(
                        x.isFrame()
                                ? context.eval(condition.expr(), Env.of((Lst) x, condition.env()))
                                : condition.value());
        if (!x.isFrame() && !x.isMatrix()) return context.invoke("[", x, rows);
        Value columns = select == null
                ? Lgl.TRUE
                : selection(
                        context,
                        x.isFrame() ? x.asVector().names() : x.asVector().dimnames(1),
                        select);
        return context.invoke(
                "[",
                Dots.of(x, condition == null ? Symbol.MISSING : rows, columns).and("drop", drop));
    }

    @Builtin(
            name = "transform",
            args = "`_data`, ...",
            generic = true,
            help = "A data frame with columns changed or added, each computed from the old ones.")
    static Value transform(Context context, Value data, Dots dots) {
        Lst frame = data.isFrame()
                ? (Lst) data
                : context.invoke("data.frame", context.labelled(Symbol.of("_data"), data))
                        .asList();
        Env scope = Env.of(frame, context.env());
        Dots added = Dots.NONE;
        Lst result = frame;
        for (int k = 0; k < dots.size(); k++) {
            Value value = context.eval(dots.expr(k), scope);
            if (frame.indexOf(dots.name(k)) >= 0) {
                result = result.with(dots.name(k), FrameAssigning.fitted(context, value, frame.nrow()));
            } else if (!dots.name(k).isEmpty()) {
                added = added.and(dots.name(k), value);
            }
        }
        return added.size() == 0
                ? result
                : context.invoke("data.frame", Dots.of(result).and(added));
    }

    @Builtin(
            name = "within",
            args = "data, expr, ~...",
            generic = true,
            help = "A data frame with the variables that some commands have changed or made.")
    static Value within(Context context, Lst data, Lazy expr) {
        Env scope = Env.of(data, expr.env());
        context.evalInFrame(expr.expr(), scope);
        List<String> names = scope.names();
        Collections.reverse(names);
        names.addAll(Items.where(FrameIndexing.columnNames(data), name -> scope.get(name) == null));
        Lst result = data;
        for (String name : names) {
            result = result.with(
                    name,
                    data.isFrame()
                            ? FrameAssigning.fitted(context, Null.or(scope.get(name)), data.nrow())
                            : Null.or(scope.get(name)));
        }
        return result;
    }
}
