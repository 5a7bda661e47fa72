package epi.library.survminer;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.survival.curves.Curves;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sets of survival curves that are made from others: fitted again, picked or pooled. */
final class CurveSets {
    private CurveSets() {}

    /** The data that were given, or else those that the fit's call names. */
    static Lst data(Context context, Curves fit, @Nullable Value given) {
        Value data = given != null ? given : context.eval(Null.or(call(fit).arg("data")), context.env());
        if (!data.isFrame())
            throw new EpiError("The `data` argument should be provided either to ggsurvplot or survfit.");
        return data.asList();
    }

    private static Call call(Curves fit) {
        if (!(fit.value().get("call") instanceof Call call) || fit.value().inherits("survfitcox"))
            throw new EpiError("this needs curves that survfit made from a formula");
        return call;
    }

    /** The fit's own call, with other terms on the right of its formula. */
    static Curves refitted(Context context, Curves fit, Lst data, UnaryOperator<Value> terms) {
        Call call = call(fit);
        if (!(context.eval(Null.or(call.arg("formula")), context.env()) instanceof Call formula) || formula.size() != 2)
            throw new EpiError("this needs curves that survfit made from a formula");
        Value changed = context.eval(
                Call.of("~", formula.arg(0), terms.apply(formula.arg(1))),
                Formulas.environment(formula, context.env()));
        Curves result = Curves.of(context.eval(
                call.withFunction(context.function(Str.of("survfit")))
                        .withArg("formula", changed)
                        .withArg("data", data),
                context.env()));
        List<String> kept =
                Items.where(Positions.each(call.size(), call::name), name -> !name.matches("|formula|data"));
        if (!kept.isEmpty())
            context.note("the curves are fitted again with the fit's own " + String.join(", ", kept)
                    + ", which R may leave out");
        double before = Vectors.sum(fit.value().numbers("n"));
        double after = Vectors.sum(result.value().numbers("n"));
        if (after != before)
            context.note("the curves are fitted again to " + (long) after + " records; the fit that was given has "
                    + (long) before);
        return result;
    }

    static Curves some(Curves all, int[] strata) {
        Lst fit = all.withRows(
                IntStream.of(strata).flatMap(g -> IntStream.of(all.rows(g))).toArray());
        return new Curves(fit.with("strata", Indexing.named(fit.vector("strata"), strata))
                .with("n", fit.vector("n").select(strata)));
    }

    /** The curves of several fits under new names. They may share records, so the result has no type and cannot be tested. */
    static Curves pooled(List<Curves> fits, BiFunction<Integer, String, String> naming) {
        if (fits.isEmpty() || Items.any(fits, fit -> fit.isMultiState() || fit.columns() > 1))
            throw new EpiError("only plain survival curves can be combined");
        Lst.Builder fields = Lst.builder();
        for (String field :
                List.of("n", "time", "n.risk", "n.event", "n.censor", "surv", "std.err", "cumhaz", "lower", "upper")) {
            if (Items.all(fits, fit -> fit.value().has(field)))
                fields.add(field, Curves.joined(fits, fit -> fit.value().numbers(field)));
        }
        List<String> names = new ArrayList<>();
        for (int k = 0; k < fits.size(); k++) {
            for (String name : Objects.requireNonNullElse(fits.get(k).strataNames(), new String[] {"All"}))
                names.add(naming.apply(k, name));
        }
        if (Set.copyOf(names).size() < names.size())
            throw new EpiError("The fits to combine need different names, as in list(OS = fit1, PFS = fit2)");
        if (fits.stream().mapToDouble(Curves::origin).distinct().count() > 1)
            throw new EpiError("The fits to combine must start at the same time");
        Vector sizes = Curves.joined(fits, fit -> Vectors.of(fit.strata(), g -> fit.rows(g).length))
                .as(Type.INTEGER);
        return new Curves(fields.add("strata", sizes.withNames(names.toArray(String[]::new)))
                .add("t0", fits.get(0).origin())
                .build("survfit"));
    }
}
