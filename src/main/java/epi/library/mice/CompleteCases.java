package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;

/** Choosing and preparing rows before and after imputation. */
final class CompleteCases {
    private CompleteCases() {}

    @Builtin(
            name = {"mice::cc", "ic", "cci", "ici", "ncc", "nic"},
            args = "x",
            help = "The complete or incomplete rows, whether each row is one, or their number.")
    static Value cases(Context context, Value given) {
        Vector data = (given.inherits("mids") ? given.asList().get("data") : given).asVector();
        Lgl complete = (Lgl) context.invoke("complete.cases", data);
        String name = context.name();
        Lgl wanted = Lgl.tabulate(complete.length(), i -> complete.isTrue(i) == name.contains("cc"));
        if (name.endsWith("i")) return wanted;
        int[] rows = Vectors.which(wanted.length(), wanted::isTrue);
        return name.startsWith("n")
                ? Int.of(rows.length)
                : data.isFrame() ? Frames.rows(data.asList(), rows) : Frames.rowsOf(data, rows);
    }

    @Builtin(
            name = "nelsonaalen",
            args = "data, timevar, statusvar",
            help = "The cumulative hazard at each row's time, to predict from in place of the time.")
    static Value cumulativeHazard(Context context, Lst data, Lazy time, Lazy status) {
        Value times = column(data, time);
        Value outcome = context.invoke("Surv", times, column(data, status));
        Env scope = Env.of(Lst.of(outcome).withNames("y"), context.base());
        Lst curve = context.invoke(
                        "survfit",
                        Dots.of(Formulas.of(Symbol.of("y"), Dbl.of(1), scope))
                                .and("ctype", 2)
                                .and("timefix", false))
                .asList();
        return curve.vector("cumhaz").select(Groups.match(Dbl.of(times.doubles()), Dbl.of(curve.numbers("time"))));
    }

    private static Value column(Lst data, Lazy given) {
        String name = given.expr() instanceof Str text ? text.text(0) : Deparser.line(given.expr());
        if (!data.has(name)) throw new EpiError("the data have no column '" + name + "'");
        return data.get(name);
    }

    @Builtin(
            name = "filter.mids",
            args = ".data, ..., ~.preserve",
            help = "The imputations of the rows whose observed values meet conditions.")
    static Value filter(Context context, Lst imputations, Dots conditions) {
        Lst data = imputations.list("data");
        Value numbered = data.with(".row", Int.range(1, data.nrow()));
        int[] rows = Vectors.map(
                context.invoke("dplyr::filter", Dots.of(numbered).and(conditions))
                        .asList()
                        .get(".row")
                        .ints(),
                row -> row - 1);
        Lst kept = Frames.rows(data, rows);
        Lst drawn = imputations.list("imp").map(table -> {
            int[] at = Groups.match(Frames.rowLabels(kept), Frames.rowLabels(table.asList()));
            return Frames.rows(table.asList(), Vectors.filter(at, i -> i >= 0));
        });
        return imputations
                .with("data", kept)
                .with("imp", drawn)
                .with("where", Frames.rowsOf(imputations.vector("where"), rows))
                .with("nmis", MultipleImputation.missingCounts(kept));
    }
}
