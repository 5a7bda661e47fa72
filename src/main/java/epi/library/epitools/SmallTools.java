package epi.library.epitools;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.model.table.Contingency;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** The expected counts and the product-limit table of epitools. */
final class SmallTools {
    private SmallTools() {}

    @Builtin(name = "expected", args = "x", help = "The counts that a two-way table would have under independence.")
    static Value expected(Vector x) {
        if (!x.isMatrix()) throw new EpiError("'x' must be a matrix of counts");
        return LabelledMatrices.value(Contingency.of(LabelledMatrices.of(x)).expected())
                .withAttr("dimnames", x.attr("dimnames"));
    }

    @Builtin(name = "kapmeier", args = "time, status", help = "The Kaplan-Meier estimate at each time of an event.")
    static Value productLimit(Context context, Vector time, Vector status) {
        Value formula = Formulas.of(context.invoke("Surv", time, status), Dbl.of(1), context.env());
        Lst steps =
                context.invoke("summary", context.invoke("survfit", formula)).asList();
        double[] atRisk = steps.numbers("n.risk");
        double[] events = steps.numbers("n.event");
        double[] survival = steps.numbers("surv");
        return LabelledMatrices.table(
                null,
                new String[] {"time", "n.risk", "n.events", "condsurv", "survival", "risk"},
                steps.numbers("time"),
                atRisk,
                events,
                Vectors.of(events.length, i -> 1 - events[i] / atRisk[i]),
                survival,
                Vectors.of(events.length, i -> 1 - survival[i]));
    }

    @Builtin(
            name = "epitools::ratetable",
            args = "..., byrow = FALSE, rev = c('neither', 'rows', 'columns', 'both')",
            help = "A table of cases and person-time, from numbers, two vectors or a matrix.")
    static Value rates(Context context, Dots parts, boolean byRow, String reversed) {
        Vector table;
        if (parts.size() == 1 && parts.get(0).isMatrix()) {
            table = parts.get(0).asVector();
        } else if (parts.size() == 2) {
            table = context.invoke("cbind", parts.values()).asVector();
        } else {
            Value numbers = context.invoke("c", parts.values());
            if (numbers.length() < 4 || numbers.length() % 2 != 0)
                throw new EpiError("give the cases and the person-time of at least two groups");
            Lst labels = Lst.builder()
                    .add("Predictor", Str.array(numbers.length() / 2, k -> "Exposed" + (k + 1)))
                    .add("Outcome", Str.of("Cases", "Person-time"))
                    .build();
            table = context.invoke(
                            "matrix",
                            Dots.of(numbers).and("ncol", 2).and("byrow", byRow).and("dimnames", labels))
                    .asVector();
        }
        return context.invoke("epitable", Dots.of(table).and("rev", reversed));
    }
}
