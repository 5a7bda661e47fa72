package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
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
                    "L0, timescale = 1, wh, new.states = NULL, precursor.states, seq.states = TRUE, new.scales = NULL, ties.resolve = FALSE",
            help =
                    "Cuts follow-up at the dates in several columns, into states that record which events have happened.")
    static Value cut(
            Context context,
            LexisTable table,
            Vector which,
            Vector columns,
            String @Nullable [] given,
            @KeepsNull @Nullable Vector precursors,
            Vector sequence,
            @Nullable Vector newScales,
            Vector ties) {
        if (!table.column("lex.Cst").isFactor()) {
            throw new EpiError("the states must be a factor\nUse factorize() first");
        }
        String[] dates = columns instanceof Str
                ? columns.strings()
                : Indexing.subset(Null.or(table.frame().namesVector()), new Value[] {columns}, true)
                        .strings();
        String[] events = given != null ? given : dates;
        if (events.length != dates.length) throw new EpiError("'wh' and 'new.states' must have the same length");
        if (given == null) context.out("NOTE: Name of new states set to\n " + String.join(" ", dates));
        List<String> earlier =
                new ArrayList<>(List.of(table.precursors(precursors).strings()));
        if (precursors == null) context.out("NOTE: Precursor states set to " + String.join(" ", earlier) + " \n");
        String[] scales = newScales instanceof Lgl wanted
                ? Stream.of(events)
                        .filter(event -> wanted.isTrue(0))
                        .map(event -> "tf" + event)
                        .toArray(String[]::new)
                : Null.or(newScales).strings();
        if (newScales instanceof Lgl && scales.length > 0) {
            context.out("NOTE: new.scales set to:  " + String.join(" ", scales) + " \n");
        }
        char rule = sequence instanceof Lgl kept
                ? (kept.isTrue(0) ? 's' : 'u')
                : Character.toLowerCase(sequence.strings()[0].charAt(0));
        double noise = ties instanceof Lgl wanted ? (wanted.isTrue(0) ? 0.01 : 0) : ties.doubles()[0];
        if (noise > 0) table = jittered(context, table, dates, noise);
        else refuseTies(times(table, dates));
        List<List<Integer>> courses = Stream.of(histories(times(table, dates)))
                .map(LexisHistories::boxed)
                .distinct()
                .toList();
        String[] levels = levels(List.of(table.states()), earlier, courses, events, rule);
        for (int step = 0; step < dates.length; step++) {
            Matrix times = times(table, dates);
            int[][] histories = histories(times);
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
            Stream.of(states.data()).filter(Objects::nonNull).distinct().forEach(earlier::add);
        }
        int[][] histories = histories(times(table, dates));
        Lst result = Frames.rows(
                        table.frame(),
                        Ordering.order(Int.tabulate(table.rows(), i -> courses.indexOf(boxed(histories[i])))))
                .withAttr("row.names", Int.range(1, table.rows()));
        for (String column : List.of("lex.Cst", "lex.Xst")) {
            result = result.with(column, Factors.withLevels(result.vector(column), levels));
        }
        return withScales(new LexisTable(result), table.scale(which), dates, events, scales);
    }

    private static Matrix times(LexisTable table, String[] dates) {
        return Matrix.ofColumns(table.rows(), Items.map(dates, table::numbers));
    }

    private static int[][] histories(Matrix times) {
        return IntStream.range(0, times.rows())
                .mapToObj(row -> history(times.row(row)))
                .toArray(int[][]::new);
    }

    private static List<Integer> boxed(int[] history) {
        return IntStream.of(history).boxed().toList();
    }

    /** The states of the first history follow their precursors; those of later ones come last, as they are met. */
    private static String[] levels(
            List<String> old, List<String> precursors, List<List<Integer>> courses, String[] events, char rule) {
        Set<String> levels = new LinkedHashSet<>();
        if (!courses.isEmpty() && !courses.get(0).isEmpty())
            precursors.stream().filter(old::contains).forEach(levels::add);
        for (List<Integer> course : courses) {
            int[] history = Items.ints(course, Integer::intValue);
            for (int k = 1; k <= history.length; k++) levels.add(name(events, Arrays.copyOf(history, k), rule));
            levels.addAll(old);
        }
        return levels.toArray(String[]::new);
    }

    private static boolean isTied(double[] times) {
        double[] known = Vectors.present(times);
        return RadixOrder.distinct(known).length < known.length;
    }

    /** With uniform noise on all dates of the records that have a tie. */
    private static LexisTable jittered(Context context, LexisTable table, String[] dates, double noise) {
        Matrix times = times(table, dates);
        int[] tied = Vectors.which(times.rows(), row -> isTied(times.row(row)));
        if (tied.length == 0) return table;
        Lst frame = table.frame();
        // R is seen to take one draw for each event, and to use them in turn down the dates of the tied records.
        double[] draws = context.invoke("runif", Int.of(dates.length), Dbl.of(-1), Dbl.of(1))
                .doubles();
        for (int k = 0; k < dates.length; k++) {
            for (int i = 0; i < tied.length; i++)
                times.add(tied[i], k, noise * draws[(k * tied.length + i) % draws.length]);
            frame = frame.with(dates[k], times.column(k));
        }
        context.out("NOTE: " + tied.length + " records with tied events times resolved (adding "
                + new Prose(context).number(noise)
                + " random uniform),\n      so results are only reproducible if the random number seed was set.\n");
        if (Vectors.any(tied, row -> isTied(times.row(row)))) {
            context.note(
                    "as in R, some tied dates got the same noise. They follow the order of 'wh', and only the first counts as a transition. To count both, move one date yourself.");
        }
        return new LexisTable(frame);
    }

    private static void refuseTies(Matrix times) {
        if (Vectors.any(times.rows(), row -> isTied(times.row(row)))) {
            throw new EpiError(
                    "Tied event times not allowed\nA person has two events on one date, so their order is unknown; use ties.resolve = TRUE");
        }
    }

    /** The events that have a date, in order of time. */
    private static int[] history(double[] times) {
        int[] known = Vectors.which(times.length, k -> !Double.isNaN(times[k]));
        return Vectors.select(known, RadixOrder.of(Vectors.select(times, known)));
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

        for (int k = 0; k < scales.length; k++) {
            double[] date = table.numbers(dates[k]);
            columns.add(
                    scales[k],
                    Vectors.of(
                            entry.length,
                            i -> entry[i] - date[i] > -1e-9 ? Math.max(0, entry[i] - date[i]) : Na.DOUBLE));
        }
        Lst result = table.adopt(Frames.of(columns.addAll(table.frame()).build(), Frames.rowNames(table.frame())));
        for (int k = 0; k < scales.length; k++) result = new LexisTable(result).withScale(scales[k], events[k]);
        return result;
    }
}
