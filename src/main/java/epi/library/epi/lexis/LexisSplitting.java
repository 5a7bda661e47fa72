package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.math.interpolate.Linear;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.model.survival.followup.Pieces;
import epi.model.survival.followup.Timeline;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splitting follow-up at common times, and cutting it at each person's event. */
final class LexisSplitting {
    private LexisSplitting() {}

    @Builtin(
            name = "splitLexis",
            args = "lex, breaks, time.scale = 1, tol = .Machine$double.eps^0.5",
            help = "Splits follow-up into a record for each band of a time scale.")
    static Value split(Context context, Value lex, double[] breaks, Vector which, double tolerance) {
        LexisTable table = LexisTable.of(lex);
        String scale = table.scale(which);
        if (Vectors.anyNaN(table.numbers(scale)))
            context.out("Note: NAs in the time-scale \" " + scale + " \", you split on\n");
        return split(withoutSlivers(context, table, tolerance), breaks, scale, tolerance);
    }

    /** Leaves out the records that are shorter than the tolerance, unless they end with a transition. */
    private static LexisTable withoutSlivers(Context context, LexisTable table, double tolerance) {
        double[] duration = table.numbers("lex.dur");
        if (!Vectors.any(duration.length, i -> duration[i] < tolerance)) return table;
        int[] from = table.positions("lex.Cst");
        int[] to = table.positions("lex.Xst");
        if (Vectors.any(duration.length, i -> duration[i] < tolerance && from[i] != to[i])) {
            context.note(
                    "a record shorter than 'tol' is kept, as it ends with a transition; R drops it, and the event with it.");
        }
        return new LexisTable(Frames.rows(
                table.frame(), Vectors.which(duration.length, i -> !(duration[i] < tolerance) || from[i] != to[i])));
    }

    private static Lst split(LexisTable table, double[] breaks, String scale, double tolerance) {
        if (Vectors.any(breaks.length, k -> Double.isNaN(breaks[k]))) {
            throw new EpiError("'breaks' must not be missing");
        }
        Pieces pieces =
                Pieces.of(table.numbers(scale), table.numbers("lex.dur"), RadixOrder.distinct(breaks), tolerance);
        // Most columns of a long table are never read, so each is made on first use.
        Lst.Builder columns = Lst.builder();
        for (int j : table.standardOrder()) {
            columns.lazy(table.frame().name(j), () -> splitColumn(table, j, scale, pieces));
        }
        Dbl all = Dbl.of(
                RadixOrder.distinct(Combining.concat(table.breaks().get(scale).asVector(), Dbl.of(breaks))
                        .doubles()));
        Lst split = Frames.of(columns.build(), Int.range(1, pieces.size())).withAttr("breaks", all);
        return table.adopt(split).withAttr("breaks", table.breaks().with(scale, all));
    }

    private static Vector splitColumn(LexisTable table, int position, String scale, Pieces pieces) {
        String name = table.frame().name(position);
        if (name.equals(scale)) return table.timesLike(name, Dbl.of(pieces.start()));
        if (name.equals("lex.dur")) return table.timesLike(name, Dbl.of(pieces.length()));
        if (name.equals("lex.Xst")) return exitStates(table, pieces.source(), pieces::isLast);
        Vector column = table.frame().get(position).asVector();
        return List.of(table.scales()).contains(name)
                ? table.timesLike(name, Dbl.of(pieces.startOn(table.numbers(scale), column.doubles())))
                : Frames.rowsOf(column, pieces.source());
    }

    @Builtin(
            name = "popEpi::splitMulti",
            args = "data, breaks = NULL, ..., drop = TRUE, merge = TRUE, ~verbose",
            help =
                    "Splits follow-up on several time scales; unless drop = FALSE, what lies outside the breaks is left out.")
    static Value splitMulti(
            Context context, LexisTable table, @Nullable Lst listed, Dots named, boolean drop, boolean merge) {
        Lst breaks = listed != null ? listed : named.toList();
        if (breaks.length() == 0) throw new EpiError("give the breaks of each time scale by name, as in age = 0:100");
        Lst result = table.frame();
        if (!merge) {
            int[] own = Arrays.copyOf(table.standardOrder(), table.scales().length + LexisTable.OWN.size());
            result = table.adopt(Frames.of(result.pick(own)));
        }
        for (String name : List.of(Items.concat(table.scales(), "lex.dur"))) {
            if (result.get(name).inherits("difftime"))
                result = result.with(name, result.vector(name).bare());
        }
        // The coarsest scale goes first, so that the table in between is as short as it can be.
        for (int k :
                Ordering.order(Int.tabulate(breaks.length(), j -> breaks.get(j).length()))) {
            String scale = table.scale(Str.of(breaks.name(k)));
            double[] points = RadixOrder.distinct(breaks.get(k).doubles());
            if (Vectors.anyNaN(table.numbers(scale))) {
                context.warn("NA values in the time scale you are splitting along ('" + scale + "')\nThose records are "
                        + (drop ? "left out, as they lie in no band" : "left whole"));
            }
            result = split(new LexisTable(result), points, scale, 0x1p-26);
            if (drop) result = within(new LexisTable(result), scale, points[0], points[points.length - 1]);
        }
        return result;
    }

    private static Lst within(LexisTable table, String scale, double from, double to) {
        double[] entry = table.numbers(scale);
        double[] duration = table.numbers("lex.dur");
        IntPredicate inside = i -> entry[i] + duration[i] / 2 > from && entry[i] + duration[i] / 2 < to;
        if (Vectors.count(entry.length, inside) == entry.length) return table.frame();
        int[] kept = Vectors.which(entry.length, inside);
        return Frames.rows(table.frame(), kept).withAttr("row.names", Int.range(1, kept.length));
    }

    /** Each piece but a record's last ends in the state in which it began. */
    static Vector exitStates(LexisTable table, int[] records, IntPredicate isLast) {
        int[] positions = records.clone();
        for (int k = 0; k < positions.length; k++) if (isLast.test(k)) positions[k] += table.rows();
        Vector exit = table.column("lex.Xst");
        Vector current = exit.isFactor()
                ? Factors.withLevels(table.column("lex.Cst"), Factors.levels(exit))
                : table.column("lex.Cst");
        return Combining.concat(current.bare(), exit.bare())
                .select(positions)
                .withAttributes(exit.attributes().withoutShape());
    }

    @Builtin(
            name = "timeBand",
            args = "lex, time.scale, type = c('integer', 'factor', 'left', 'middle', 'right')",
            help = "The band of a split time scale in which each record lies.")
    static Value timeBand(Context context, LexisTable table, Vector which, String type) {
        String scale = table.scale(which);
        double[] breaks = table.breaks().get(scale).doubles();
        if (breaks.length == 0) {
            context.note("the follow-up has not been split on '" + scale + "', so all records are in one band");
        }
        double[] edges = Vectors.of(
                breaks.length + 2,
                k -> k == 0 ? Double.NEGATIVE_INFINITY : k > breaks.length ? Double.POSITIVE_INFINITY : breaks[k - 1]);
        double[] entry = table.numbers(scale);
        double[] duration = table.numbers("lex.dur");
        int[] bands = new int[entry.length];
        RowBlocks.of(bands.length).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) {
                bands[i] = Double.isNaN(entry[i]) ? -1 : Linear.interval(breaks, entry[i] + duration[i] / 2) + 1;
            }
        });
        String[] text = context.strings(
                table.column(scale).inherits("Date") ? table.timesLike(scale, Dbl.of(edges)) : Dbl.of(edges));
        return switch (type) {
            case "integer" -> Int.range(0, breaks.length).select(bands);
            case "factor" ->
                Factors.of(
                        Int.fromPositions(bands).data(),
                        Str.array(breaks.length + 1, k -> "(" + text[k] + "," + text[k + 1] + "]"));
            default ->
                table.timesLike(
                        scale,
                        Dbl.tabulate(
                                        breaks.length + 1,
                                        k -> type.equals("left")
                                                ? edges[k]
                                                : type.equals("right") ? edges[k + 1] : (edges[k] + edges[k + 1]) / 2)
                                .select(bands));
        };
    }

    @Builtin(name = "breaks", args = "lex, time.scale", help = "Where follow-up has been split on a time scale.")
    static Value breaks(LexisTable table, Vector which) {
        return table.breaks().get(table.scale(which));
    }

    @Builtin(
            name = "countLexis",
            args = "data, cut, timescale = 1",
            help = "Cuts follow-up at a recurring event, and adds one to the state after it.")
    static Value count(Value data, Vector cut, Vector which) {
        LexisTable table = LexisTable.of(data);
        if (table.column("lex.Cst").isFactor()) throw new EpiError("counting needs numeric states");
        LexisCut cutting = new LexisCut(table, table.scale(which), cut);
        double[] from = table.numbers("lex.Cst");
        double[] to = table.numbers("lex.Xst");
        return cutting.result(
                Dbl.tabulate(cutting.size(), k -> from[cutting.source(k)] + (cutting.isAfter(k) ? 1 : 0)),
                Dbl.tabulate(
                        cutting.size(),
                        k -> cutting.endsAtCut(k)
                                ? from[cutting.source(k)] + 1
                                : to[cutting.source(k)] + (cutting.isAfter(k) ? 1 : 0)));
    }

    @Builtin(
            name = "cutLexis",
            args =
                    "data, cut, timescale = 1, new.state, new.scale = FALSE, split.states = FALSE, progressive = FALSE, precursor.states, count = FALSE",
            help = "Cuts each person's follow-up at an intermediate event, which leads to a new state.")
    static Value cut(
            Context context,
            Value data,
            Vector cut,
            Vector which,
            @Nullable Vector given,
            Vector newScale,
            boolean splitStates,
            boolean progressive,
            @KeepsNull @Nullable Vector precursors,
            boolean count) {
        if (count) return count(data, cut, which);
        boolean scaled = !(newScale instanceof Lgl wanted) || wanted.isTrue(0);
        LexisTable table = LexisTable.of(data);
        LexisCut cutting =
                new LexisCut(table, table.scale(which), offJoins(context, table, table.scale(which), cut, scaled));
        boolean named = table.column("lex.Cst").isFactor();
        Vector state = cut.isFrame() ? cutting.byRecord(cut.asList().vector("new.state")) : given;
        if (state != null && !named && !state.isNumeric()) {
            throw new EpiError("If lex.Cst, lex.Xst are numeric, new.state must be numeric too");
        }
        String[] old = table.states();
        String[] targets = state == null
                ? table.column("lex.Cst").strings()
                : Str.of(labels(state, named, old)).recycled(table.rows()).strings();
        List<String> earlier = List.of(labels(table.precursors(precursors), named, old));
        String[] from = table.column("lex.Cst").strings();
        String[] to = table.column("lex.Xst").strings();
        Comparator<String> severity = named
                ? Comparator.comparingInt(Str.of(old)::indexOf)
                : Comparator.comparingDouble(Coercion::parseNumber);
        BiPredicate<String, Integer> yields = (status, row) -> state != null
                && targets[row] != null
                && (progressive ? severity.compare(status, targets[row]) < 0 : earlier.contains(status));
        Str current = Str.tabulate(cutting.size(), k -> {
            int row = cutting.source(k);
            boolean moves = progressive ? cutting.startsAtCut(k) || yields.test(from[row], row) : targets[row] != null;
            return cutting.isAfter(k) && moves ? targets[row] : from[row];
        });
        Str exit = Str.tabulate(cutting.size(), k -> {
            int row = cutting.source(k);
            if (cutting.endsAtCut(k) || (cutting.isAfter(k) && yields.test(to[row], row))) return targets[row];
            return splitStates && cutting.isAfter(k) && !to[row].equals(targets[row])
                    ? to[row] + "(" + targets[row] + ")"
                    : to[row];
        });
        String[] levels = levelsAfterCut(List.of(old), earlier, targets, exit);
        UnaryOperator<Vector> typed =
                labels -> named ? Factors.withLevels(Factors.from(labels), levels) : labels.as(Type.DOUBLE);
        Lst result = cutting.result(typed.apply(current), typed.apply(exit));
        if (!scaled) return result;
        String entered = Items.first(targets, Objects::nonNull, "");
        return cutting.withScale(
                result, newScale instanceof Lgl ? "tf" + entered : context.strings(newScale)[0], entered);
    }

    /** A cut on the join of two records lies in neither, so that no record would end with the transition. */
    private static Vector offJoins(Context context, LexisTable table, String scale, Vector cut, boolean scaled) {
        if (cut instanceof Lst events && events.isFrame()) {
            double[] times = events.numbers("cut");
            int[] whose = table.personsOf(events.vector("lex.id"));
            // R moves a cut at entry too, which shows only on a new time scale.
            double[] moved = scaled
                    ? table.timeline(scale).beforeStarts(whose, times)
                    : table.timeline(scale).beforeJoins(whose, times);
            noteMoved(context, times, moved);
            return events.with("cut", moved);
        }
        if (cut.length() != 1 && cut.length() != table.rows()) return cut;
        Timeline records = table.timeline(scale);
        double[] times = cut.recycled(table.rows()).doubles();
        double[] ends = Vectors.of(times.length, i -> times[i] == records.stop()[i] ? times[i] : Double.NaN);
        boolean[] joined = records.onJoins(records.person(), ends);
        int lost = Vectors.count(joined.length, i -> joined[i]);
        if (lost > 0) {
            context.note(lost
                    + " cuts fall on the join of two records. As in R, the state changes there, but no transition is counted."
                    + "\nCut before you split, or give 'cut' as a data frame.");
        }
        return cut;
    }

    static void noteMoved(Context context, double[] times, double[] moved) {
        int count = Vectors.count(times.length, k -> moved[k] < times[k]);
        if (count > 0) {
            context.note(count
                    + " times fall on the start of a record. As in R, they are moved back by a hundredth of the shortest record."
                    + "\nTo keep them exact, split last.");
        }
    }

    /** New states come straight after their precursors, and the states that a cut has split come last. */
    private static String[] levelsAfterCut(List<String> old, List<String> precursors, String[] targets, Str exits) {
        List<String> added = Stream.of(targets)
                .filter(name -> name != null && !old.contains(name))
                .distinct()
                .toList();
        Set<String> levels = new LinkedHashSet<>();
        if (!added.isEmpty()) precursors.stream().filter(old::contains).forEach(levels::add);
        levels.addAll(added);
        levels.addAll(old);
        levels.addAll(Arrays.asList(exits.data()));
        return levels.toArray(String[]::new);
    }

    /** States by name; a number stands for a level of a factor. */
    private static String[] labels(Vector states, boolean named, String[] levels) {
        if (!named || !states.isNumeric()) return states.strings();
        int[] numbers = states.ints();
        return Str.array(
                numbers.length,
                k -> numbers[k] >= 1 && numbers[k] <= levels.length ? levels[numbers[k] - 1] : states.strings()[k]);
    }

    @Builtin(
            name = "rcutLexis",
            args = "Lx, cut, timescale = 1, precursor.states",
            help = "Cuts follow-up at events of which a person may have several; the state is that of the latest.")
    static Value cutRepeatedly(
            Context context, Value data, Lst events, Vector scale, @KeepsNull @Nullable Vector precursors) {
        if (!events.isFrame() || !Stream.of("lex.id", "cut", "new.state").allMatch(events::has)) {
            throw new EpiError("'cut' must be a data frame with the columns lex.id, cut and new.state");
        }
        int[] persons = Groups.of(events.vector("lex.id")).codes();
        List<List<Integer>> rounds = new ArrayList<>();
        int[] seen = new int[persons.length];
        for (int row : Ordering.order(events.vector("cut"))) {
            if (seen[persons[row]] == rounds.size()) rounds.add(new ArrayList<>());
            rounds.get(seen[persons[row]]++).add(row);
        }
        Vector passing = LexisTable.of(data).precursors(precursors);
        Value result = data;
        for (List<Integer> rows : rounds) {
            Lst round = Frames.rows(events, Items.ints(rows, Integer::intValue));
            result = cut(context, result, round, scale, null, Lgl.FALSE, false, false, passing, false);
            passing = Str.of(
                    Stream.concat(Stream.of(passing.strings()), Stream.of(context.strings(round.get("new.state"))))
                            .distinct()
                            .toList());
        }
        return result;
    }
}
