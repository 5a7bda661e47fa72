package epi.library.survival.followup;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.Prose;
import epi.library.survival.StatePaths;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checking and preparing records of follow-up. */
final class FollowUpChecks {
    private static final List<String> FAULTS = List.of("overlap", "gap", "jump", "teleport");

    private FollowUpChecks() {}

    @Builtin(
            name = "survcheck",
            args = "formula, data, subset, na.action, id, istate, istate0 = '(s0)', timefix = TRUE, ~...",
            help = "Counts the transitions in multi-state data, and finds overlaps and gaps in follow-up.")
    static Value check(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            Lazy id,
            @Nullable Lazy istate,
            String firstState,
            boolean timefix) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, subset, naAction)
                        .extra("id", id.expr())
                        .extra("istate", Models.expr(istate))
                        .build());
        Vector labels = Objects.requireNonNull(frame.frame().extra("id"));
        int[] ids = Groups.of(labels).codes();
        FollowUp records = frame.followUp(timefix).withStrata(null);
        String[] destinations = frame.outcome().isMultiState() ? frame.outcome().states() : new String[] {"1"};
        Vector given = frame.frame().extra("istate");
        Int stated = given == null ? null : Factors.dropUnused(context.factor(given));
        String[] states =
                StatePaths.allStates(stated == null ? new String[] {firstState} : Factors.levels(stated), destinations);
        int earlier = states.length - destinations.length;
        int[][] persons = records.withStrata(ids).byExit();
        int[] from = stated == null ? new int[ids.length] : Groups.match(stated, Str.of(states));
        int[] claimed = stated == null ? from : from.clone();
        double[] pause = new double[ids.length];
        int[] ends = Vectors.map(records.status(), code -> code == 0 ? 0 : code + earlier);
        boolean[] continued = new boolean[ids.length];
        for (int[] rows : persons) {
            for (int k = 1; k < rows.length; k++) {
                int before = rows[k - 1];
                from[rows[k]] = ends[before] > 0 ? ends[before] - 1 : from[before];
                pause[rows[k]] = records.entry(rows[k]) - records.stop()[before];
                continued[before] = true;
            }
        }
        Vector moves = new StatePaths(
                        states, destinations, claimed, new FollowUp(records.start(), records.stop(), ends, null, null))
                .table(continued);
        if (Vectors.all(ids.length, i -> ends[i] > 0 || continued[i]))
            moves = context.invoke(
                            "[",
                            Dots.of(moves, Lgl.TRUE, Int.range(1, destinations.length))
                                    .and("drop", false))
                    .asVector();
        int[][] faulty = {
            Vectors.which(ids.length, i -> pause[i] < 0),
            Vectors.which(ids.length, i -> pause[i] > 0 && claimed[i] == from[i]),
            Vectors.which(ids.length, i -> pause[i] > 0 && claimed[i] != from[i]),
            Vectors.which(ids.length, i -> pause[i] == 0 && claimed[i] != from[i])
        };
        Lst.Builder result = Lst.builder()
                .add("states", states)
                .add("transitions", moves)
                .add("events", visits(records, persons, destinations))
                .add(
                        "flag",
                        Dbl.of(faulty[0].length, faulty[1].length, faulty[2].length, faulty[3].length, 0)
                                .withNames("overlap", "gap", "jump", "teleport", "duplicate"))
                .add("istate", Factors.of(Int.fromPositions(from).data(), states));
        for (int k = 0; k < faulty.length; k++) {
            if (faulty[k].length > 0)
                result.add(
                        FAULTS.get(k),
                        Lst.builder()
                                .add("row", Int.fromPositions(faulty[k]))
                                .add("id", Frames.rowsOf(labels, faulty[k]))
                                .build());
        }
        return result.add(
                        "n",
                        Int.of(persons.length, ids.length, records.events())
                                .withNames("id", "observations", "transitions"))
                .addIfPresent("na.action", frame.frame().naAction())
                .add("call", context.matchedCall())
                .build("survcheck");
    }

    /** How many persons entered each state, and any, how many times. */
    private static Value visits(FollowUp records, int[][] persons, String[] destinations) {
        int any = destinations.length;
        Matrix entries = Matrix.of(
                persons.length,
                any + 1,
                (p, s) -> Vectors.count(
                        persons[p], row -> s == any ? records.status()[row] > 0 : records.status()[row] == s + 1));
        double[] seen = RadixOrder.distinct(entries.data());
        return Int.tabulate(
                        (any + 1) * seen.length,
                        cell -> Vectors.count(
                                persons.length, p -> entries.get(p, cell % (any + 1)) == seen[cell / (any + 1)]))
                .withDim(any + 1, seen.length)
                .withAttr(
                        "dimnames",
                        Lst.of(
                                        Combining.concat(Str.of(destinations), Str.of("(any)")),
                                        Str.of(Dbl.of(seen).strings()))
                                .withNames("state", "count"));
    }

    @Builtin(name = "print.survcheck", args = "x, ~...", help = "Prints the counts and faults that survcheck found.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        prose.line("");
        context.print(x.vector("n").withNames("Unique identifiers", "Observations", "Transitions"));
        if (x.has("na.action")) prose.line(x.get("na.action").length() + " observations removed due to missing ");
        prose.line("\nTransitions table:");
        context.print(x.get("transitions"));
        prose.line("\nNumber of subjects with 0, 1, ... transitions to each state:");
        context.print(x.get("events"));
        prose.line("");
        for (String fault : List.of("Overlap", "Gap", "Teleport", "Jump")) {
            if (!(x.get(fault.toLowerCase(Locale.ROOT)) instanceof Lst found)) continue;
            int persons = Groups.of(found.vector("id")).count();
            prose.line(fault + " check: " + persons + (persons == 1 ? " id (" : " ids (")
                    + found.get("row").length() + " rows)");
        }
    }

    @Builtin(
            name = "neardate",
            args = "id1, id2, y1, y2, best = c('after', 'prior'), nomatch = NA_integer_",
            help =
                    "For each record, the position of the same person's nearest date in another table, after or before its own.")
    static int[] nearest(
            Vector persons, Vector others, double[] dates, double[] candidates, String side, Vector missing) {
        if (persons.length() != dates.length || others.length() != candidates.length)
            throw new EpiError("each id needs one date");
        int[] owners = Groups.match(others, others);
        Map<Integer, TreeMap<Double, Integer>> byOwner = new HashMap<>();
        boolean after = side.equals("after");
        for (int j = 0; j < owners.length; j++) {
            if (!Double.isNaN(candidates[j]))
                byOwner.computeIfAbsent(owners[j], owner -> new TreeMap<>())
                        .merge(candidates[j], j + 1, after ? Math::min : Math::max);
        }
        int[] wanted = Groups.match(persons, others);
        return Positions.of(dates.length, i -> {
            TreeMap<Double, Integer> own = byOwner.get(wanted[i]);
            if (own == null || Double.isNaN(dates[i])) return missing.ints()[0];
            Map.Entry<Double, Integer> found = after ? own.ceilingEntry(dates[i]) : own.floorEntry(dates[i]);
            return found == null ? missing.ints()[0] : found.getValue();
        });
    }
}
