package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Follow-up with fewer records or transitions, or in the form that another function takes. */
final class LexisReshaping {
    private LexisReshaping() {}

    @Builtin(
            name = "coarse.Lexis",
            args = "Lx, lim, keep = FALSE",
            help = "Joins short records to those that follow them in the same state.")
    static Value coarsen(LexisTable table, double[] limits, Vector keep) {
        if (limits.length == 0 || (keep.length() != 1 && keep.length() != table.rows())) {
            throw new EpiError("'lim' needs one or two lengths, and 'keep' one value or one for each record");
        }
        double longest = limits.length > 1 ? limits[1] : 3 * limits[0];
        int[] kept = keep.recycled(table.rows()).logicals();
        double[] duration = table.numbers("lex.dur").clone();
        double[] entry = table.numbers(table.scales()[0]);
        int[] from = table.positions("lex.Cst");
        int[] to = table.positions("lex.Xst");
        int[] last = Vectors.range(table.rows());
        IntStream.Builder firsts = IntStream.builder();
        for (int[] rows : table.persons()) {
            int open = -1;
            for (int row : rows) {
                if (open >= 0
                        && kept[row] != 1
                        && to[last[open]] == from[open]
                        && from[row] == from[open]
                        && Math.abs(entry[open] + duration[open] - entry[row]) < 1e-6
                        && duration[open] < limits[0]
                        && duration[open] + duration[row] < longest) {
                    duration[open] += duration[row];
                    last[open] = row;
                } else {
                    open = row;
                    firsts.add(row);
                }
            }
        }
        Lst joined = table.frame()
                .with("lex.dur", table.timesLike("lex.dur", Dbl.of(duration)))
                .with("lex.Xst", Frames.rowsOf(table.column("lex.Xst"), last));
        return table.adopt(Frames.rows(joined, firsts.build().toArray()));
    }

    @Builtin(
            name = "rm.tr",
            args = "obj, from, to",
            help = "Removes a transition: the time after it stays in the state before.")
    static Value removeTransition(LexisTable table, String origin, String target) {
        Str states = Str.of(table.states());
        int left = states.indexOf(origin);
        int entered = states.indexOf(target);
        if (left < 0 || entered < 0 || !table.column("lex.Cst").isFactor()) {
            throw new EpiError("'from' and 'to' must be levels of the states: " + Names.listed(states.data()));
        }
        int[] from = table.positions("lex.Cst");
        int[] to = table.positions("lex.Xst");
        for (int[] rows : table.persons()) {
            boolean undone = false;
            for (int row : rows) {
                if (undone && from[row] == entered) from[row] = left;
                undone = from[row] == left && to[row] == entered;
                if (undone) to[row] = left;
            }
        }
        return table.frame()
                .with("lex.Cst", Factors.of(Vectors.map(from, state -> state + 1), states.data()))
                .with("lex.Xst", Factors.of(Vectors.map(to, state -> state + 1), states.data()));
    }

    @Builtin(
            name = "Lexis2msm",
            args = "Lx, state = 'state', ~verbose",
            help = "A row for each time at which a person's state is known.")
    static Value observations(LexisTable table, String name) {
        int n = table.rows();
        double[] entry = table.numbers(table.scales()[0]);
        double[] exit = table.exits(table.scales()[0]);
        // An exit is its record's number plus the number of records.
        IntStream.Builder found = IntStream.builder();
        for (int[] rows : table.persons()) {
            for (int k = 0; k < rows.length; k++) {
                found.add(rows[k]);
                if (k + 1 == rows.length || entry[rows[k + 1]] - exit[rows[k]] > 1e-8) found.add(n + rows[k]);
            }
        }
        int[] points = found.build().toArray();
        int[] rows = Vectors.map(points, point -> point % n);
        Lst.Builder columns = Lst.builder().add("lex.id", Frames.rowsOf(table.column("lex.id"), rows));
        for (String scale : table.scales()) {
            columns.add(
                    scale,
                    Combining.concat(Dbl.of(table.numbers(scale)), Dbl.of(table.exits(scale)))
                            .select(points));
        }
        int[] states = Positions.concat(table.positions("lex.Cst"), table.positions("lex.Xst"));
        columns.add(name, Factors.of(Vectors.map(points, point -> states[point] + 1), table.states()));
        for (String other : LabelledMatrices.names(table.frame())) {
            if (!LexisTable.OWN.contains(other) && !List.of(table.scales()).contains(other))
                columns.add(other, Frames.rowsOf(table.column(other), rows));
        }
        int[] counts = {Vectors.count(points.length, k -> points[k] >= n), 0};
        return Frames.of(columns.build(), Int.tabulate(points.length, k -> ++counts[points[k] / n]))
                .withAttr("time.scales", Str.of(table.scales()))
                .withClass("msmLexis", "data.frame");
    }

    @Builtin(
            name = "crr.Lexis",
            args = "obj, mod, quiet = FALSE, ...",
            help = "Fine and Gray's regression for the state named on the left of a formula.")
    static Value incidenceModel(Context context, LexisTable table, Call formula, boolean quiet, Dots options) {
        String[] origins = table.states(true);
        if (origins.length != 1 || table.persons().length != table.rows()) {
            throw new EpiError("crr.Lexis() needs one record for each person, all starting in one state");
        }
        List<String> exits = List.of(table.states(false));
        if (!(Formulas.left(formula) instanceof Str event) || !exits.contains(event.text(0))) {
            throw new EpiError("the left of the formula must be one of the states " + Names.listed(table.states(false))
                    + ", in quotes");
        }
        List<String> others = Items.where(exits, state -> !state.equals(event.text(0)));
        if (!quiet) {
            context.out("crr analysis of event \"" + event.text(0) + "\" \n               versus \""
                    + String.join("\" \"", others) + "\" \n                 with \"" + origins[0]
                    + "\" as censoring.\n");
        }
        ModelFrame frame = Models.frame(
                        context,
                        Formulas.of(null, Formulas.right(formula), formula.attr(".Environment")),
                        table.plain(),
                        null,
                        Str.of("na.pass"))
                .build();
        Lst fit = context.invoke(
                        "cmprsk::crr",
                        Dots.of(
                                        table.column("lex.dur"),
                                        table.column("lex.Xst"),
                                        Models.matrix(context, frame, null)
                                                .withoutIntercept()
                                                .toValue(frame.rowLabels()))
                                .and("failcode", event)
                                .and("cencode", origins[0])
                                .and(options))
                .asList();
        List<String> order = Stream.of(List.of(event.text(0)), others, List.of(origins))
                .flatMap(List::stream)
                .toList();
        Str states = Str.of(table.states());
        Matrix counts = table.records();
        return fit.with("call", context.matchedCall())
                .with("model.Lexis", formula)
                .with(
                        "transitions",
                        Dbl.tabulate(
                                        order.size(),
                                        k -> counts.get(states.indexOf(origins[0]), states.indexOf(order.get(k))))
                                .asMatrix(
                                        order.size(),
                                        1,
                                        Str.array(
                                                order.size(),
                                                k -> (k == 0 ? "Event: " : k <= others.size() ? " comp: " : " cens: ")
                                                        + order.get(k)),
                                        new String[] {"N"}));
    }
}
