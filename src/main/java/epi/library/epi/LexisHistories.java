package epi.library.epi;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cutting follow-up at several kinds of event, which may come in any order. */
final class LexisHistories {
    private LexisHistories() {}

    @Builtin(
            name = "mcutLexis",
            args =
                    "L0, timescale = 1, wh, new.states = NULL, precursor.states, seq.states = TRUE, new.scales = NULL, !ties.resolve = FALSE",
            help =
                    "Cuts follow-up at the dates in several columns, into states that record which events have happened.")
    static Value cut(
            Context context,
            Value lexis,
            Vector which,
            Vector columns,
            String @Nullable [] given,
            @Nullable Vector precursors,
            Vector sequence,
            @Nullable Vector newScales) {
        LexisTable table = LexisTable.of(lexis);
        if (!table.column("lex.Cst").isFactor()) {
            throw new EpiError("the states must be a factor\nUse factorize() first");
        }
        String[] dates = columns instanceof Str
                ? columns.strings()
                : Indexing.subset(Null.or(table.frame().namesVector()), new Value[] {columns}, true)
                        .asVector()
                        .strings();
        String[] events = given != null ? given : dates;
        if (events.length != dates.length) throw new EpiError("'wh' and 'new.states' must have the same length");
        if (given == null) context.out("NOTE: Name of new states set to\n " + String.join(" ", dates));
        List<String> earlier = new ArrayList<>(List.of(precursors != null ? precursors.strings() : table.states(true)));
        if (precursors == null) context.out("NOTE: Precursor states set to " + String.join(" ", earlier) + " \n");
        String[] scales = newScales instanceof Lgl wanted
                ? Stream.of(events)
                        .filter(event -> wanted.isTrue(0))
                        .map(event -> "tf" + event)
                        .toArray(String[]::new)
                : Null.or(newScales).asVector().strings();
        if (newScales instanceof Lgl && scales.length > 0) {
            context.out("NOTE: new.scales set to:  " + String.join(" ", scales) + " \n");
        }
        char rule = sequence instanceof Lgl kept
                ? (kept.isTrue(0) ? 's' : 'u')
                : Character.toLowerCase(sequence.strings()[0].charAt(0));
        Set<String> levels = new LinkedHashSet<>(List.of(table.states()));
        for (int step = 0; step < dates.length; step++) {
            Matrix times = Matrix.ofColumns(
                    table.rows(), Stream.of(dates).map(table::numbers).toList());
            int[][] histories = IntStream.range(0, times.rows())
                    .mapToObj(row -> history(times.row(row)))
                    .toArray(int[][]::new);
            int position = step;
            Str states = Str.tabulate(
                    histories.length,
                    row -> histories[row].length <= position
                            ? null
                            : name(events, Arrays.copyOf(histories[row], position + 1), rule));
            Dbl cuts = Dbl.tabulate(
                    histories.length, row -> states.isNa(row) ? Na.DOUBLE : times.get(row, histories[row][position]));
            table = new LexisTable(LexisSplitting.cut(
                            context,
                            table.frame(),
                            cuts,
                            which,
                            states,
                            Lgl.FALSE,
                            false,
                            false,
                            Str.of(earlier),
                            false)
                    .asList());
            List<String> reached = IntStream.range(0, histories.length)
                    .filter(row -> !states.isNa(row))
                    .boxed()
                    .sorted((a, b) -> Arrays.compare(histories[a], histories[b]))
                    .map(states::text)
                    .distinct()
                    .toList();
            earlier.addAll(reached);
            levels.addAll(reached);
        }
        Lst result = table.frame();
        for (String column : List.of("lex.Cst", "lex.Xst")) {
            result = result.with(column, Factors.withLevels(table.column(column), levels.toArray(String[]::new)));
        }
        return withScales(new LexisTable(result), table.scale(which), dates, events, scales);
    }

    /** The events that have a date, in order of time. */
    private static int[] history(double[] times) {
        int[] known = Vectors.which(times.length, k -> !Double.isNaN(times[k]));
        if (RadixOrder.distinct(Vectors.select(times, known)).length < known.length) {
            throw new EpiError(
                    "Tied event times not allowed\nA person has two events on one date, so their order is unknown; move one of them slightly");
        }
        return FollowUp.pick(known, RadixOrder.of(Vectors.select(times, known)));
    }

    private static String name(String[] events, int[] history, char rule) {
        Stream<String> names = IntStream.of(history).mapToObj(k -> events[k]);
        return rule == 's'
                ? names.collect(Collectors.joining("-"))
                : rule == 'u' ? names.sorted().collect(Collectors.joining("+")) : events[history[history.length - 1]];
    }

    private static Value withScales(LexisTable table, String scale, String[] dates, String[] events, String[] scales) {
        if (scales.length == 0) return table.frame();
        if (scales.length != dates.length) throw new EpiError("'new.scales' must name a time scale for each event");
        double[] entry = table.numbers(scale);
        Lst.Builder columns = Lst.builder();
        Lst.Builder breaks = Lst.builder().addAll(table.breaks());
        for (int k = 0; k < scales.length; k++) {
            double[] date = table.numbers(dates[k]);
            columns.add(
                    scales[k],
                    Vectors.of(
                            entry.length,
                            i -> entry[i] - date[i] > -1e-9 ? Math.max(0, entry[i] - date[i]) : Na.DOUBLE));
            breaks.add(scales[k], Null.VALUE);
        }
        return table.adopt(Frames.of(columns.addAll(table.frame()).build(), Frames.rowNames(table.frame())))
                .withAttr("time.scales", Combining.concat(List.of(Str.of(table.scales()), Str.of(scales))))
                .withAttr("time.since", Combining.concat(List.of(table.since(), Str.of(events))))
                .withAttr("breaks", breaks.build());
    }
}
