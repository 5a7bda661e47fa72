package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.epi.lexis.LexisTable;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How many are in each state as time goes on. */
final class StateOccupation {
    private StateOccupation() {}

    @Builtin(
            name = {"AaJ.Lexis", "AaJ"},
            args = "Lx, formula, timeScale = 1, ~...",
            help = "The Aalen-Johansen estimate of the probability of each state along a time scale.")
    static Value aalenJohansen(Context context, LexisTable table, @Nullable Call formula, Vector which) {
        String scale = table.scale(which);
        String[] states = table.states();
        int[] from = table.positions("lex.Cst");
        int[] to = table.positions("lex.Xst");
        int[] reached = IntStream.range(0, to.length)
                .filter(i -> from[i] != to[i])
                .map(i -> to[i])
                .distinct()
                .sorted()
                .toArray();
        String[] outcomes = Stream.concat(
                        Stream.of("censored"), IntStream.of(reached).mapToObj(state -> states[state]))
                .toArray(String[]::new);
        Env scope = new Env(formula != null && formula.attr(".Environment") instanceof Env home ? home : context.env());
        scope.set(
                "Lx",
                new LexisTable(table.undated())
                        .plain()
                        .with("lex.Cst", Factors.of(Int.fromPositions(from).data(), states))
                        .with(
                                "lex.Xst",
                                Factors.of(
                                        Positions.of(
                                                to.length,
                                                i -> from[i] == to[i] ? 1 : Arrays.binarySearch(reached, to[i]) + 2),
                                        outcomes)));
        if (Items.any(
                table.persons(),
                rows -> IntStream.of(rows).limit(rows.length - 1).anyMatch(i -> from[i] == to[i]))) {
            context.note("only changes of state count as events; R also counts each split of the follow-up.");
        }
        Value response = Call.of(
                "Surv", Symbol.of(scale), Call.of("+", Symbol.of(scale), Symbol.of("lex.dur")), Symbol.of("lex.Xst"));
        scope.set("form", Formulas.of(response, formula == null ? Dbl.of(1) : Formulas.right(formula), scope));
        context.out("NOTE: Timescale is " + scale + "\n");
        return context.eval(Context.parse("survfit(form, data = Lx, id = lex.id, istate = lex.Cst)"), scope);
    }

    @Builtin(
            name = "nState",
            args = "obj, at, from, time.scale = 1",
            help = "The number of persons in each state at some times after an origin.")
    static Value count(Context context, LexisTable table, Vector at, double origin, Vector which) {
        double[] entry = table.numbers(table.scale(which));
        double[] exit = table.exits(table.scale(which));
        int[] from = table.positions("lex.Cst");
        int[] to = table.positions("lex.Xst");
        double[] riskTime = table.riskTime();
        double[] times = at.doubles();
        int[] counts = new int[times.length * riskTime.length];
        for (int t = 0; t < times.length; t++) {
            double time = origin + times[t];
            for (int i = 0; i < entry.length; i++) {
                if (entry[i] <= time && time < exit[i]) counts[t + from[i] * times.length]++;
                else if (exit[i] <= time && riskTime[to[i]] == 0) counts[t + to[i] * times.length]++;
            }
        }
        Str labels = Str.of(context.strings(Dbl.tabulate(times.length, t -> origin + times[t])));
        return Int.of(counts)
                .withDim(times.length, riskTime.length)
                .withAttr("dimnames", Lst.of(labels, Str.of(table.states())).withNames("when", "State"))
                .withClass("table");
    }

    @Builtin(
            name = "pState",
            args = "nSt, perm",
            help = "The shares of the states in a table from nState, summed from left to right.")
    static Value shares(Context context, Vector counts, @Nullable Vector order) {
        Vector arranged = context.invoke(
                        "[",
                        Dots.of(counts.withAttr("class", Null.VALUE), Lgl.TRUE, order == null ? Lgl.TRUE : order)
                                .and("drop", false))
                .asVector();
        Matrix cells = LabelledMatrices.of(arranged);
        return Dbl.of(Matrix.of(
                                cells.rows(),
                                arranged.ncol(),
                                (t, s) -> Vectors.sum(cells.row(t), 0, s + 1) / Vectors.sum(cells.row(t)))
                        .data())
                .withAttributes(arranged.attributes())
                .withClass("pState", "matrix");
    }

    @Builtin(
            name = {"plot.pState", "lines.pState"},
            args = "x, col, border = 'transparent', xlab = 'Time', ylim, ylab = 'Probability', ...",
            help = "Draws the shares of the states as stacked areas.")
    static void plot(Context context, Vector x, Named options) {
        double[] times = Str.labels(x.dimnames(0)).doubles();
        Matrix shares = LabelledMatrices.of(x);
        Plot plot = Plot.of(context, options.orElse("col", context.invoke("rainbow", Int.of(x.ncol()))));
        if (context.name().startsWith("plot"))
            plot.orElse("xaxs", "i").orElse("yaxs", "i").frame(Vectors.finiteRange(times), new double[] {0, 1});
        int n = times.length;
        for (int s = 0; s < x.ncol(); s++) {
            double[] top = shares.column(s);
            double[] bottom = s == 0 ? new double[n] : shares.column(s - 1);
            plot.nth(s).polygon(Vectors.outline(times, times), Vectors.outline(top, bottom));
        }
    }
}
