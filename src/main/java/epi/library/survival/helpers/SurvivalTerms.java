package epi.library.survival.helpers;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.Links;
import epi.library.splines.SplineBases;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.rates.TimeEffect;
import epi.model.survival.RadixOrder;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Terms and links that the survival package adds to any model, and tools for terms objects. */
final class SurvivalTerms {
    private SurvivalTerms() {}

    @Builtin(
            name = "nsk",
            args = "x, df = NULL, knots = NULL, intercept = FALSE, b = 0.05, Boundary.knots",
            help =
                    "Natural splines whose coefficients are the heights at the knots, or their differences from the first.")
    static Value heights(
            Context context,
            Vector x,
            @Nullable Integer df,
            @Nullable Vector knots,
            boolean intercept,
            double share,
            @Nullable Vector given) {
        double[] known = Vectors.sorted(Vectors.present(x.doubles()));
        if (known.length == 0 || !(share >= 0 && share < 0.5))
            throw new EpiError("nsk() needs numbers, and 'b' between 0 and 0.5");
        boolean outermost = given instanceof Lgl flag && !flag.isTrue(0);
        double tail = given instanceof Lgl ? 0 : share;
        double[] ends = given != null && !(given instanceof Lgl)
                ? given.doubles()
                : new double[] {Quantiles.ofSorted(known, tail, 7), Quantiles.ofSorted(known, 1 - tail, 7)};
        Vector inner = knots;
        if (knots != null && knots.length() > 0) {
            // A boundary that lies within the knots gives way to them.
            double[] range = Vectors.finiteRange(knots.doubles());
            double[] all = RadixOrder.distinct(DoubleStream.concat(
                            Arrays.stream(knots.doubles()),
                            Arrays.stream(ends).filter(end -> !outermost && (end < range[0] || end > range[1])))
                    .toArray());
            if (all.length < 2) throw new EpiError("nsk() needs at least two different knots");
            inner = Dbl.of(all).slice(1, all.length - 1);
            ends = new double[] {all[0], all[all.length - 1]};
        }
        Vector basis = SplineBases.natural(context, x, df, inner, intercept, Dbl.of(ends));
        double[] sites = RadixOrder.distinct(
                Vectors.concat(ends, basis.attrOrNull("knots").doubles()));
        if (sites.length != basis.ncol() + (intercept ? 0 : 1))
            throw new EpiError("the knots must all differ: ask for fewer");
        TimeEffect splines = TimeEffect.natural(sites, true);
        Matrix cardinal = splines.at(x.doubles()).times(splines.at(sites).inverse());
        return Dbl.of(cardinal.selectColumns(Positions.range(intercept ? 0 : 1, sites.length))
                        .data())
                .withAttributes(basis.attributes())
                .withClass("nsk", "ns", "basis", "matrix");
    }

    @Builtin(
            name = {"blogit", "bprobit", "bcloglog", "blog"},
            args = "edge = 0.05",
            help = "A link that starts from means kept away from the ends of its range, for pseudo-observations.")
    static Value bounded(Context context, double edge) {
        String name = context.name().substring(1);
        Lst link = Links.named(context, name);
        Value inside = Call.of("pmax", Symbol.of("mu"), Dbl.of(edge));
        Value body = Call.of(
                link.get("linkfun"), Dots.of(name.equals("log") ? inside : Call.of("pmin", inside, Dbl.of(1 - edge))));
        return link.with("linkfun", Closure.of("mu", body, context.base())).with("name", context.name());
    }

    private static Terms terms(Value given) {
        if (given instanceof Call call && given.inherits("terms")) return new Terms(call);
        throw new EpiError("a terms object is needed here, not " + given.describe());
    }

    @Builtin(
            name = "attrassign",
            args = "object, tt, ~...",
            help = "The columns of a model matrix that belong to each term.")
    static Value columnsByTerm(Context context, Value object, @Nullable Value given) {
        String[] labels =
                terms(given != null ? given : context.invoke("terms", object)).labels();
        int[] assign = (object instanceof Lst ? context.invoke("model.matrix", object) : object)
                .attrOrNull("assign")
                .ints();
        Lst.Builder columns = Lst.builder();
        for (int term : Arrays.stream(assign).distinct().toArray()) {
            if (term < 0 || term > labels.length) throw new EpiError("the matrix does not belong to these terms");
            columns.add(
                    term == 0 ? "(Intercept)" : labels[term - 1],
                    Int.fromPositions(Vectors.which(assign.length, j -> assign[j] == term)));
        }
        return columns.build();
    }

    @Builtin(
            name = "untangle.specials",
            args = "tt, special, order = 1",
            help = "The variables and terms in which a special function appears.")
    static Value specials(Value given, String special, int[] orders) {
        Terms terms = terms(given);
        int[] variables = terms.special(special);
        int[] holding = Vectors.filter(
                terms.termsWith(variables), t -> Vectors.any(orders, order -> order == terms.variablesOf(t).length));
        return Lst.builder()
                .add("vars", Positions.pick(terms.columnNames(), variables))
                .addIfPresent(
                        "tvar",
                        variables.length == 0
                                ? null
                                : Int.of(Vectors.map(variables, v -> terms.hasResponse() ? v : v + 1)))
                .add("terms", Int.fromPositions(holding))
                .build();
    }
}
