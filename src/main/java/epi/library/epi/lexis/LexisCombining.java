package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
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
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follow-up put together from several Lexis objects, or from repeated records of one. */
final class LexisCombining {
    private LexisCombining() {}

    @Builtin(
            name = "rbind.Lexis",
            args = "...",
            help = "Joins the records of Lexis objects; a column or time scale that one of them lacks is NA there.")
    static Value bind(Context context, Dots arguments) {
        List<LexisTable> tables = Stream.of(arguments.without("deparse.level").values())
                .filter(part -> !part.isNull())
                .map(LexisTable::of)
                .toList();
        Map<String, Vector> kinds = new LinkedHashMap<>();
        Map<String, String> since = new LinkedHashMap<>();
        for (LexisTable table : tables) {
            for (int j = 0; j < table.frame().length(); j++)
                kinds.putIfAbsent(table.frame().name(j), table.frame().get(j).asVector());
            for (int k = 0; k < table.scales().length; k++)
                since.putIfAbsent(table.scales()[k], table.since().strings()[k]);
        }
        Dots frames = Dots.NONE;
        for (LexisTable table : tables) {
            int[] absent = Positions.of(table.rows(), i -> -1);
            Lst.Builder columns = Lst.builder();
            kinds.forEach((name, kind) ->
                    columns.add(name, table.frame().has(name) ? table.column(name) : Frames.rowsOf(kind, absent)));
            frames = frames.and(Frames.of(columns.build(), Frames.rowNames(table.frame())));
        }
        Lst breaks = Lst.forNames(since.keySet(), scale -> commonBreaks(tables, scale));
        return context.invoke("rbind.data.frame", frames)
                .asList()
                .withAttr("breaks", breaks)
                .withAttr("time.scales", Str.of(since.keySet()))
                .withAttr("time.since", Str.of(since.values()))
                .withClass("Lexis", "data.frame");
    }

    /** The breaks of the parts that have any, if they agree. */
    private static Value commonBreaks(List<LexisTable> tables, String scale) {
        List<Vector> given = tables.stream()
                .map(table -> table.breaks().get(scale).asVector())
                .filter(breaks -> breaks.length() > 0)
                .toList();
        return !given.isEmpty()
                        && Items.all(
                                given,
                                breaks -> Arrays.equals(
                                        breaks.doubles(), given.get(0).doubles()))
                ? given.get(0)
                : Null.VALUE;
    }

    @Builtin(
            name = "stack.Lexis",
            args = "x, ~...",
            help = "A copy of each record for every transition out of its state, to model all transitions at once.")
    static Value stack(Context context, LexisTable table) {
        String[] states = table.states();
        Matrix counts = table.records();
        int[] moves = Vectors.which(
                states.length * states.length,
                move -> move / states.length != move % states.length
                        && counts.get(move / states.length, move % states.length) > 0);
        int[][] atRisk = Groups.members(table.positions("lex.Cst"), states.length);
        int[] rows = IntStream.of(moves)
                .flatMap(move -> IntStream.of(atRisk[move / states.length]))
                .toArray();
        int[] kinds = Positions.repeated(moves.length, k -> atRisk[moves[k] / states.length].length);
        int[] exits = table.positions("lex.Xst");
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < table.frame().length(); j++) {
            columns.add(
                    table.frame().name(j), Frames.rowsOf(table.frame().get(j).asVector(), rows));
            if (!table.frame().name(j).equals("lex.Xst")) continue;
            String[] names = Str.array(
                    moves.length, k -> states[moves[k] / states.length] + "->" + states[moves[k] % states.length]);
            columns.add("lex.Tr", context.factor(Str.of(names).select(kinds)))
                    .add("lex.Fail", Lgl.tabulate(rows.length, i -> exits[rows[i]] == moves[kinds[i]] % states.length));
        }
        Vector labels = Frames.rowNames(Frames.rows(table.frame(), rows));
        return Frames.of(
                        columns.build(),
                        Groups.of(Int.of(rows)).count() == rows.length ? labels : stackedLabels(table, rows))
                .withAttr("breaks", table.breaks())
                .withAttr("time.scales", Str.of(table.scales()))
                .withClass("stacked.Lexis", "data.frame");
    }

    /** As rbind names repeated rows: with the lowest number appended that makes the name new. */
    private static Str stackedLabels(LexisTable table, int[] rows) {
        String[] labels = Frames.rowLabels(table.frame()).data();
        Set<String> taken = new HashSet<>(List.of(labels));
        int[] copies = new int[labels.length];
        String[] names = new String[rows.length];
        for (int i = 0; i < rows.length; i++) {
            int row = rows[i];
            boolean repeated = copies[row] > 0;
            do {
                names[i] = labels[row] + (repeated ? copies[row] : "");
                copies[row]++;
            } while (repeated && !taken.add(names[i]));
        }
        return Str.of(names);
    }

    @Builtin(
            name = "bootLexis",
            args = "Lx, size = NULL, by = NULL, replace = TRUE",
            help = "A bootstrap sample of persons, with all their records.")
    static Value bootstrap(Context context, LexisTable table, int[] sizes, @Nullable String by, boolean replace) {
        if (by == null) return resample(context, table, sizes.length == 0 ? null : sizes[0], replace, 0);
        Int groups = context.factor(table.column(by));
        Dots parts = Dots.NONE;
        int drawn = 0;
        for (int[] rows : Factors.members(groups)) {
            LexisTable own = new LexisTable(table.adopt(Frames.rows(table.frame(), rows)));
            Lst part = resample(
                    context, own, sizes.length == 0 ? null : sizes[parts.size() % sizes.length], replace, drawn);
            drawn += Groups.of(part.vector("lex.id")).count();
            parts = parts.and(part);
        }
        return bind(context, parts);
    }

    /** The new persons are numbered after so many others. */
    private static Lst resample(
            Context context, LexisTable table, @Nullable Integer size, boolean replace, int before) {
        Vector ids = table.column("lex.id");
        Groups persons = Groups.of(ids);
        int[] copies = new int[persons.count()];
        for (int person : context.invoke(
                        "sample.int",
                        Int.of(copies.length),
                        Int.of(size != null ? size : copies.length),
                        Lgl.of(replace))
                .ints()) copies[person - 1]++;

        // In Epi's order: everyone who was drawn, numbered by id, then those drawn a second time, and so on.
        int[] byId = Ordering.order(ids.select(persons.firsts()));
        IntStream.Builder rows = IntStream.builder();
        IntStream.Builder numbers = IntStream.builder();
        int count = before;
        for (int round : Vectors.range(Vectors.max(copies, 0))) {
            int[] labels = new int[copies.length];
            for (int person : byId) if (copies[person] > round) labels[person] = ++count;
            for (int row : Vectors.which(table.rows(), i -> labels[persons.codes()[i]] > 0)) {
                rows.add(row);
                numbers.add(labels[persons.codes()[row]]);
            }
        }
        Lst sample = Frames.rows(table.frame(), rows.build().toArray());
        return table.adopt(Frames.of(
                sample.with("old.id", sample.get("lex.id"))
                        .with("lex.id", Int.of(numbers.build().toArray())),
                Int.range(1, sample.nrow())));
    }

    @Builtin(
            name = {"addCov.Lexis", "addCov"},
            args = "Lx, clin, timescale = 1, exnam = 'exnam', tfc = 'tfc', ~...",
            help = "Cuts follow-up at the times of measurements, and carries each forward to the next.")
    static Value addMeasurements(
            Context context, LexisTable table, Lst visits, Vector which, String visitName, String sinceName) {
        String scale = table.scale(which);
        if (!visits.isFrame() || !visits.has("lex.id") || !visits.has(scale))
            throw new EpiError("'clin' must be a data frame with the columns lex.id and " + scale);
        double[] times = visits.numbers(scale);
        int[] owner = Groups.match(visits.vector("lex.id"), table.column("lex.id"));
        double[] cuts = table.timeline(scale).beforeJoinsInTurn(table.personsOf(visits.vector("lex.id")), times);
        LexisSplitting.noteMoved(context, times, cuts);
        Set<Map.Entry<Integer, Double>> seen = new HashSet<>();
        List<TreeMap<Double, Integer>> byOwner = Stream.generate(() -> new TreeMap<Double, Integer>())
                .limit(table.rows())
                .toList();
        for (int v = 0; v < times.length; v++) {
            if (owner[v] < 0 || Double.isNaN(times[v])) continue;
            if (seen.add(Map.entry(owner[v], times[v]))) byOwner.get(owner[v]).put(cuts[v], v);
            else context.warn("a person has two measurements at one time, of which the first is used");
        }
        int[] person = Groups.match(table.column("lex.id"), table.column("lex.id"));
        double[] entry = table.numbers(scale);
        double[] exit = table.exits(scale);
        List<Spell> spells = new ArrayList<>();
        for (int row : table.order()) {
            TreeMap<Double, Integer> own = byOwner.get(person[row]);
            for (double start = entry[row]; start < exit[row]; ) {
                Map.Entry<Double, Integer> latest = own.floorEntry(start);
                double end = Math.min(exit[row], Objects.requireNonNullElse(own.higherKey(start), exit[row]));
                spells.add(new Spell(
                        row,
                        start,
                        end,
                        latest == null ? -1 : latest.getValue(),
                        own.headMap(start, true).size()));
                start = end;
            }
        }
        int[] latest = Items.ints(spells, Spell::visit);
        Lst.Builder columns = followUp(table, spells, entry)
                .add(
                        visitName,
                        visits.has(visitName)
                                ? Frames.rowsOf(visits.vector(visitName), latest)
                                : Str.tabulate(latest.length, k -> latest[k] < 0 ? null : "ex" + spells.get(k).visits))
                .add(
                        sinceName,
                        Dbl.tabulate(
                                latest.length,
                                k -> latest[k] < 0 ? Na.DOUBLE : spells.get(k).start - times[latest[k]]));
        for (int j = 0; j < visits.length(); j++) {
            String name = visits.name(j);
            if (List.of("lex.id", scale, visitName).contains(name)) continue;
            if (table.frame().has(name))
                throw new EpiError("'" + name + "' is a column of both the Lexis object and 'clin'");
            columns.add(name, Frames.rowsOf(visits.vector(name), latest));
        }
        Lst joined = columns.build();
        if (joined.get("lex.id").isNumeric() && visits.get("lex.id") instanceof Dbl) {
            joined = joined.with("lex.id", joined.numbers("lex.id"));
        }
        return new LexisTable(table.adopt(Frames.of(joined))).withScale(sinceName, "X");
    }

    /** A part of a record, with the latest measurement (or -1) and the number of measurements so far. */
    record Spell(int row, double start, double end, int visit, int visits) {}

    static Lst.Builder followUp(LexisTable table, List<Spell> spells, double[] entry) {
        int[] rows = Items.ints(spells, Spell::row);
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < table.frame().length(); j++) {
            String name = table.frame().name(j);
            Vector column = Frames.rowsOf(table.column(name), rows);
            if (name.equals("lex.dur")) {
                columns.add(
                        name,
                        table.timesLike(name, Dbl.tabulate(rows.length, k -> spells.get(k).end - spells.get(k).start)));
            } else if (List.of(table.scales()).contains(name)) {
                double[] origin = column.doubles();
                columns.add(
                        name,
                        table.timesLike(
                                name,
                                Dbl.tabulate(rows.length, k -> origin[k] + (spells.get(k).start - entry[rows[k]]))));
            } else if (!name.equals("lex.Cst") && !name.equals("lex.Xst")) {
                columns.add(name, column);
            }
        }
        // A part that the person's next one follows at once ends in the state in which that one starts.
        int[] persons = Groups.of(table.column("lex.id")).codes();
        IntPredicate continued = k -> k + 1 < rows.length
                && persons[rows[k + 1]] == persons[rows[k]]
                && Math.abs(spells.get(k + 1).start - spells.get(k).end) < 0x1p-26;
        int[] sources = Positions.of(rows.length, k -> rows[continued.test(k) ? k + 1 : k]);
        return columns.add("lex.Cst", Frames.rowsOf(table.column("lex.Cst"), rows))
                .add("lex.Xst", LexisSplitting.exitStates(table, sources, continued.negate()));
    }
}
