package epi.library.survival.followup;

import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.model.survival.followup.Timeline;
import epi.model.survival.followup.Updates;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The table that tmerge builds, which knows its key columns and which others are events or changing covariates. */
final class MergedRecords {
    /** The names of the columns of id, start and stop. */
    record Keys(String id, String start, String stop) {}

    /** The options that affect how a variable is added. */
    record Settings(double delay, boolean dropMissing, Vector tdcStart) {}

    private Lst table;
    private final Keys keys;
    private final Set<String> events = new LinkedHashSet<>();
    private final Set<String> covariates = new LinkedHashSet<>();

    private MergedRecords(Lst table, Keys keys) {
        this.table = table.withAttributes(table.attributes().only("names"));
        this.keys = keys;
    }

    /** A record for each span of follow-up, with the baseline data of its person. */
    static MergedRecords begin(Lst baseline, Keys keys, Vector ids, Vector starts, Vector stops) {
        Vector own = baseline.vector(keys.id);
        if (Groups.of(own).count() < own.length()) {
            throw new EpiError(
                    "for the first call (that establishes the time range) data1 must have no duplicate identifiers"
                            + "\nA result of tmerge() counts as a first call once its rows or columns have been selected");
        }
        int[] rows = Groups.match(ids, own);
        requireAll(rows, ids, "data2 has id values not in data1");
        requireAll(Groups.match(own, ids), own, "data1 has id values not in data2");
        Timeline spans = new Timeline(Groups.of(ids).codes(), starts.doubles(), stops.doubles());
        for (int i = 0; i < spans.size(); i++) {
            if (starts.isNa(i) || stops.isNa(i)) {
                throw new EpiError("missing time value, when that variable defines the span" + example(ids, i));
            }
            if (spans.start()[i] >= spans.stop()[i]) throw new EpiError("tstart must be < tstop" + example(ids, i));
        }
        int overlap = spans.firstOverlap();
        if (overlap >= 0) {
            throw new EpiError(
                    "first call has created overlapping or duplicated time intervals" + example(ids, overlap));
        }
        int[] order = spans.order();
        MergedRecords records = new MergedRecords(baseline, keys);
        records.select(Vectors.select(rows, order));
        records.table = records.table
                .with(keys.start, Frames.rowsOf(starts, order))
                .with(keys.stop, Frames.rowsOf(stops, order));
        return records;
    }

    private static void requireAll(int[] matches, Vector ids, String fault) {
        int[] absent = Vectors.which(matches.length, i -> matches[i] < 0);
        if (absent.length > 0) throw new EpiError("setting the range, and " + fault + example(ids, absent[0]));
    }

    private static String example(Vector ids, int row) {
        return "\nThe first is id " + Frames.rowsOf(ids, new int[] {row}).strings()[0];
    }

    /** Goes on from an earlier result, whose key columns take the given names. */
    static MergedRecords resume(Lst frame, Lst retained, Keys keys) {
        if (retained.vector("n").ints()[0] != frame.nrow()) {
            throw new EpiError(
                    "tmerge object has been modified, size\nRows were added or removed since tmerge() made it");
        }
        String[] names = frame.labels().clone();
        String[] former = retained.list("tname").strings();
        List<String> wanted = List.of(keys.id, keys.start, keys.stop);
        for (int k = 0; k < former.length; k++) {
            if (!frame.has(former[k])) throw new EpiError("data1 has lost its column '" + former[k] + "'");
            if (!frame.has(wanted.get(k))) names[frame.indexOf(former[k])] = wanted.get(k);
        }
        MergedRecords records = new MergedRecords(frame.withNames(names), keys);
        if (retained.get("tevent") instanceof Lst known) records.events.addAll(List.of(known.texts("name")));
        if (retained.has("tdcvar")) records.covariates.addAll(List.of(retained.texts("tdcvar")));
        return records;
    }

    private void select(int[] rows) {
        table = table.map(column -> Frames.rowsOf(column.asVector(), rows));
    }

    /** Adds or updates a variable, and counts its times by placement, then the tied ones and those of unknown ids. */
    int[] add(Context context, MergedVariable variable, Vector ids, Settings settings) {
        String name = variable.name();
        boolean updating = isUpdate(context, variable);
        Vector own = table.vector(keys.id);
        Groups persons = Groups.of(own);
        int[] whose = Groups.match(ids, Frames.rowsOf(own, persons.firsts()));
        Timeline records = new Timeline(persons.codes(), table.numbers(keys.start), table.numbers(keys.stop));
        double[] times = usableTimes(context, variable, settings);
        boolean delayed = settings.delay > 0 && !variable.kind().isEvent();
        Updates updates =
                new Updates(whose, delayed ? records.delayed(whose, times, settings.delay) : times, persons.count());
        Timeline.Split split = records.splitAt(updates);
        if (split.source().length > records.size())
            divide(split, delayed ? Type.DOUBLE : variable.times().type());
        table = table.with(
                name,
                variable.column(
                        context, split.timeline(), updates, updating ? table.vector(name) : null, settings.tdcStart));
        (variable.kind().isEvent() ? events : covariates).add(name);
        return Positions.concat(
                records.placements(updates), updates.ties(), Vectors.count(whose.length, k -> whose[k] < 0));
    }

    /** Whether the variable builds on the column of its name, or takes that column's place. */
    private boolean isUpdate(Context context, MergedVariable variable) {
        String name = variable.name();
        if (List.of(keys.id, keys.start, keys.stop).contains(name)) {
            throw new EpiError("'" + name + "' is the column of ids or times, and cannot name a new variable");
        }
        if (!table.has(name)) {
            events.remove(name);
            return false;
        }
        if (variable.kind().isEvent()) return events.contains(name);
        if (events.contains(name)) throw new EpiError("attempt to turn event variable '" + name + "' into a tdc");
        if (variable.kind() == MergedVariable.Kind.CUMTDC || covariates.contains(name)) return true;
        context.warn("replacement of variable '" + name + "'\nIts values in data1 are not kept as those at baseline");
        return false;
    }

    /** The times in the unit of the follow-up, and missing where the value is and such rows are to be left out. */
    private double[] usableTimes(Context context, MergedVariable variable, Settings settings) {
        Value unit = table.vector(keys.stop).attr("units");
        Vector given = variable.times();
        double[] times = (unit != null && given.inherits("difftime")
                        ? context.invoke("units<-", given, unit).asVector()
                        : given)
                .doubles();
        Vector values = variable.values();
        if (values == null || !values.anyNa()) return times;
        if (settings.dropMissing) return Vectors.of(times.length, k -> values.isNa(k) ? Double.NaN : times[k]);
        if (variable.kind() == MergedVariable.Kind.CUMEVENT) {
            throw new EpiError(
                    "cumevent cannot count the missing values of '" + variable.name() + "'\nUse na.rm = TRUE");
        }
        return times;
    }

    /** Each piece copies its record, but only the last keeps the record's events. */
    private void divide(Timeline.Split split, Type cuts) {
        select(split.source());
        int[] censored = Positions.of(split.source().length, k -> split.isLast(k) ? -1 : 0);
        for (String name : events) {
            if (!table.has(name)) continue;
            Vector column = table.vector(name);
            table = table.with(name, MergedVariable.overlay(column, MergedVariable.noEvent(column), censored));
        }
        setTimes(keys.start, split.timeline().start(), cuts);
        setTimes(keys.stop, split.timeline().stop(), cuts);
    }

    private void setTimes(String name, double[] times, Type cuts) {
        Vector old = table.vector(name);
        table = table.with(
                name,
                Dbl.of(times)
                        .as(old.type().widest(cuts))
                        .withAttributes(old.attributes().withoutShape()));
    }

    /** The data frame, with what a later call needs to go on from it. */
    Lst frame() {
        Lst frame = Frames.of(table);
        Lst.Builder retained = Lst.builder()
                .add(
                        "tname",
                        Str.of(keys.id, keys.start, keys.stop)
                                .withNames("idname", "tstartname", "tstopname")
                                .asList())
                .add("n", frame.nrow());
        String[] present = events.stream().filter(table::has).toArray(String[]::new);
        if (present.length > 0) {
            Lst censorings = Lst.tabulate(present.length, k -> {
                Vector none = MergedVariable.noEvent(table.vector(present[k]));
                return none.isFactor() ? Str.of(none.strings()) : none;
            });
            retained.add(
                    "tevent",
                    Lst.builder()
                            .add("name", present)
                            .add("censor", censorings.withNames(present))
                            .build());
        }
        if (!covariates.isEmpty()) retained.add("tdcvar", Str.of(covariates));
        return frame.withClass("tmerge", "data.frame").withAttr("tm.retain", retained.build());
    }
}
