package epi.library.survival;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Lazy;
import epi.library.Named;
import epi.library.stats.Prose;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds (start, stop] records with time-dependent covariates and events, one variable at a time. */
final class TimeMerge {
    private static final String[] FATES = {
        "early", "late", "gap", "within", "boundary", "leading", "trailing", "tied", "missid"
    };
    private static final List<String> OPERATIONS = List.of("tdc", "cumtdc", "event", "cumevent");

    /** The names of the columns of id, start and stop. */
    private final String[] keys;

    /** For each event variable, the value that means no event. */
    private Lst censorings;

    private Lst table;
    private final List<int[]> fates = new ArrayList<>();

    private TimeMerge(Lst table, String[] keys, Lst censorings) {
        this.table = table;
        this.keys = keys;
        this.censorings = censorings;
    }

    /** One operation's arguments, with a time and a value for each row of the second data set. */
    private record Change(
            String kind,
            double[] times,
            @Nullable Vector values,
            @Nullable Vector initial) {
        static Change of(Context context, Value expr, Env scope, int rows) {
            if (!(expr instanceof Call call) || !OPERATIONS.contains(call.functionName()) || call.size() == 0) {
                throw new EpiError("each new variable must be given by tdc, cumtdc, event or cumevent, not "
                        + Deparser.brief(expr));
            }
            Vector[] parts = Stream.of(call.args())
                    .map(argument -> context.eval(argument, scope).asVector())
                    .toArray(Vector[]::new);
            if (parts[0].length() != rows || (parts.length > 1 && parts[1].length() != rows)) {
                throw new EpiError("the arguments of " + Deparser.brief(expr) + " are not the same length as id");
            }
            return new Change(
                    call.functionName(),
                    parts[0].doubles(),
                    parts.length > 1 ? parts[1] : null,
                    parts.length > 2 ? parts[2] : null);
        }

        boolean isEvent() {
            return kind.endsWith("event");
        }
    }

    @Builtin(
            name = "tmerge",
            args = "data1, data2, id, ..., tstart, tstop, options",
            help =
                    "Adds events, as event(time, value), and time-dependent covariates, as tdc(time, value), splitting records where they change.")
    static Value tmerge(
            Context context,
            Lst first,
            Lst second,
            Lazy id,
            Dots operations,
            @Nullable Lazy tstart,
            @Nullable Lazy tstop,
            @Nullable Lst settings) {
        Named options = new Named(Dots.fromList(settings != null ? settings : Lst.EMPTY));
        if (options.without("idname", "tstartname", "tstopname", "delay").dots().size() > 0)
            throw new EpiError("tmerge() in epi takes only the options idname, tstartname, tstopname and delay");
        Env scope = Env.of(second, context.env());
        Vector ids = context.eval(id.expr(), scope).asVector();
        if (ids.anyNa()) throw new EpiError("id variable cannot have missing values");
        List<Change> changes = IntStream.range(0, operations.size())
                .mapToObj(k -> Change.of(context, operations.expr(k), scope, ids.length()))
                .toList();
        TimeMerge merge;
        if (first.attr("tm.retain") instanceof Lst kept) {
            if (tstart != null || tstop != null) {
                throw new EpiError("tstart and tstop arguments only apply to the first call");
            }
            merge = new TimeMerge(
                    first,
                    kept.get("tname").asList().strings(),
                    kept.get("tevent").asList().get("censor").asList());
        } else {
            if (tstop == null && (changes.isEmpty() || !changes.get(0).isEvent())) {
                throw new EpiError("neither a tstop argument nor an initial event argument was found");
            }
            double[] ends =
                    tstop != null ? context.eval(tstop.expr(), scope).asVector().doubles() : changes.get(0).times;
            Vector starts = tstart != null ? context.eval(tstart.expr(), scope).asVector() : Dbl.of(0);
            merge = begin(
                    first,
                    new String[] {
                        options.text("idname", id.expr() instanceof Symbol name ? name.name() : "id"),
                        options.text("tstartname", "tstart"),
                        options.text("tstopname", "tstop")
                    },
                    ids,
                    starts.recycled(ids.length()).doubles(),
                    ends);
        }
        for (int k = 0; k < changes.size(); k++) {
            if (operations.name(k).isEmpty()) throw new EpiError("all additional arguments must have a name");
            merge.apply(operations.name(k), merge.delayed(changes.get(k), ids, options.number("delay", 0)), ids);
        }
        return merge.result(context, first.attr("tcount"), operations.names());
    }

    private static TimeMerge begin(Lst first, String[] keys, Vector ids, double[] starts, double[] ends) {
        String idName = keys[0];
        if (!first.has(idName)) throw new EpiError("id variable not found in data1");
        Vector own = first.vector(idName);
        if (Groups.of(own).count() < own.length()) {
            throw new EpiError("data1 must have one row for each id in the first call");
        }
        int[][] rows = Groups.members(Groups.match(ids, own), own.length());
        double[] from = Vectors.of(
                rows.length,
                i -> IntStream.of(rows[i]).mapToDouble(k -> starts[k]).min().orElse(Double.NaN));
        double[] to = Vectors.of(
                rows.length,
                i -> IntStream.of(rows[i]).mapToDouble(k -> ends[k]).max().orElse(Double.NaN));
        for (int i = 0; i < to.length; i++) {
            if (!(from[i] < to[i])) {
                throw new EpiError("tstart must be < tstop\nFor id " + own.strings()[i]
                        + " the follow-up is missing or of no length");
            }
        }
        return new TimeMerge(first.with(keys[1], Dbl.of(from)).with(keys[2], Dbl.of(to)), keys, Lst.EMPTY);
    }

    private double[] times(int key) {
        return table.vector(keys[key]).doubles();
    }

    /** A covariate that changes after a person's entry takes effect so much later. */
    private Change delayed(Change change, Vector ids, double delay) {
        if (delay < 0) throw new EpiError("delay option must be a number >= 0");
        if (delay == 0 || change.isEvent()) return change;
        int[] firsts = Groups.match(ids, table.vector(keys[0]));
        double[] starts = times(1);
        return new Change(
                change.kind,
                Vectors.of(
                        firsts.length,
                        k -> change.times[k] + (firsts[k] >= 0 && change.times[k] > starts[firsts[k]] ? delay : 0)),
                change.values,
                change.initial);
    }

    private void apply(String name, Change change, Vector ids) {
        Vector own = table.vector(keys[0]);
        int[] persons = Groups.match(ids, own);
        int[] usable = Vectors.which(
                persons.length,
                k -> !Double.isNaN(change.times[k]) && (change.values == null || !change.values.isNa(k)));
        int[] inOrder = FollowUp.pick(usable, RadixOrder.of(Vectors.select(change.times, usable)));
        int[][] updates = Stream.of(Groups.members(FollowUp.pick(persons, inOrder), own.length()))
                .map(ks -> FollowUp.pick(inOrder, ks))
                .toArray(int[][]::new);
        int[] owner = Groups.match(own, own);
        int[] counts = classify(Groups.members(owner, own.length()), updates, change.times);
        counts[FATES.length - 1] = Vectors.count(usable.length, k -> persons[usable[k]] < 0);
        fates.add(counts);
        int[] source = split(owner, updates, change.times);
        double[] edges = times(change.isEvent() ? 2 : 1);
        // For each record, the updates up to its start or, for an event, up to a stop on which one falls.
        int[][] seen = new int[source.length][];
        for (int i = 0; i < seen.length; i++) {
            double edge = edges[i];
            int[] upTo = IntStream.of(updates[owner[source[i]]])
                    .filter(k -> change.times[k] <= edge)
                    .toArray();
            seen[i] = change.isEvent() && upTo.length > 0 && change.times[upTo[upTo.length - 1]] < edge
                    ? new int[0]
                    : upTo;
        }
        table = table.with(name, values(name, change, seen));
    }

    private Vector values(String name, Change change, int[][] seen) {
        boolean cumulative = change.kind.startsWith("cum");
        Vector given = change.values != null ? change.values : Int.of(1).recycled(change.times.length);
        Vector none;
        if (change.initial != null) {
            none = change.initial;
        } else if (change.values != null && !change.isEvent()) {
            none = given.type().missing(1);
        } else if (given.isFactor()) {
            none = Int.of(1);
        } else if (given instanceof Str) {
            none = Str.of("");
        } else {
            none = Int.of(0).as(given.type());
        }
        if (change.isEvent()) censorings = censorings.with(name, none);
        double[] amounts = cumulative ? given.doubles() : new double[0];
        double start = change.initial != null ? change.initial.doubles()[0] : 0;
        Vector found = cumulative
                ? Dbl.tabulate(seen.length, i -> start + Vectors.sum(Vectors.select(amounts, seen[i])))
                        .as(change.isEvent() ? given.type().widest(Type.INTEGER) : Type.DOUBLE)
                : given.select(Stream.of(seen)
                        .mapToInt(ks -> ks.length == 0 ? -1 : ks[ks.length - 1])
                        .toArray());
        Vector otherwise =
                change.isEvent() && table.has(name) ? table.vector(name).bare() : none.recycled(seen.length);
        return Combining.concat(List.of(found, otherwise))
                .select(Int.tabulate(seen.length, i -> seen[i].length > 0 ? i : seen.length + i)
                        .data())
                .withAttributes(given.attributes().withoutShape());
    }

    private int[] classify(int[][] records, int[][] updates, double[] at) {
        double[] start = times(1);
        double[] stop = times(2);
        int[] counts = new int[FATES.length];
        for (int person = 0; person < records.length; person++) {
            int[] own = records[person];
            for (int k = 0; k < updates[person].length; k++) {
                double time = at[updates[person][k]];
                Predicate<IntPredicate> any = test -> IntStream.of(own).anyMatch(test);
                boolean leading = any.test(i -> start[i] == time);
                boolean trailing = any.test(i -> stop[i] == time);
                counts[
                        leading
                                ? (trailing ? 4 : 5)
                                : trailing
                                        ? 6
                                        : any.test(i -> start[i] < time && time < stop[i])
                                                ? 3
                                                : !any.test(i -> start[i] < time)
                                                        ? 0
                                                        : !any.test(i -> stop[i] > time) ? 1 : 2]++;
                if (k > 0 && at[updates[person][k - 1]] == time) counts[7]++;
            }
        }
        return counts;
    }

    /** Splits the records at the times of their person's updates, and gives the record that each new one came from. */
    private int[] split(int[] owner, int[][] updates, double[] at) {
        double[] start = times(1);
        double[] stop = times(2);
        List<double[]> starts = IntStream.range(0, owner.length)
                .mapToObj(i -> DoubleStream.concat(
                                DoubleStream.of(start[i]),
                                IntStream.of(updates[owner[i]])
                                        .mapToDouble(k -> at[k])
                                        .filter(time -> time > start[i] && time < stop[i])
                                        .distinct())
                        .toArray())
                .toList();
        int[] source = IntStream.range(0, owner.length)
                .flatMap(i -> Arrays.stream(starts.get(i)).mapToInt(time -> i))
                .toArray();
        Dbl from = Curves.joined(starts, times -> times);
        IntPredicate last = k -> k + 1 == source.length || source[k + 1] != source[k];
        Lst columns = table.withAttributes(table.attributes().only("names"));
        Lst pieces = columns.map(column -> Frames.rowsOf(column.asVector(), source));
        for (int e = 0; e < censorings.length(); e++) {
            if (!(columns.get(censorings.name(e)) instanceof Vector events) || events.isNull()) continue;
            int[] positions = Int.tabulate(source.length, k -> last.test(k) ? source[k] : owner.length)
                    .data();
            pieces = pieces.with(
                    censorings.name(e),
                    Combining.concat(List.of(events.bare(), censorings.get(e).asVector()))
                            .select(positions)
                            .withAttributes(events.attributes().withoutShape()));
        }
        table = pieces.with(keys[1], from)
                .with(keys[2], Dbl.tabulate(source.length, k -> last.test(k) ? stop[source[k]] : from.get(k + 1)));
        return source;
    }

    private Value result(Context context, @Nullable Value earlier, String @Nullable [] names) {
        Value counts = Int.tabulate(fates.size() * FATES.length, k -> fates.get(k % fates.size())[k / fates.size()])
                .asMatrix(fates.size(), FATES.length, names, FATES);
        Lst frame = Frames.of(table);
        Lst kept = Lst.builder()
                .add(
                        "tname",
                        Str.of(keys)
                                .withNames("idname", "tstartname", "tstopname")
                                .asList())
                .add("n", frame.nrow())
                .add(
                        "tevent",
                        Lst.builder()
                                .add("name", censorings.namesVector())
                                .add("censor", censorings)
                                .build())
                .build();
        return frame.withClass("tmerge", "data.frame")
                .withAttr("tm.retain", kept)
                .withAttr("tcount", earlier == null ? counts : context.invoke("rbind", earlier, counts))
                .withAttr("call", context.matchedCall());
    }

    @Builtin(
            name = "summary.tmerge",
            args = "object, ~...",
            help = "Prints where the merged times fell in the follow-up.")
    static void summary(Context context, Lst x) {
        new Prose(context).call("Call:\n", x.attrOrNull("call"));
        context.out("\n");
        context.print(x.attrOrNull("tcount"));
    }
}
