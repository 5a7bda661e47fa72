package epi.model.survival.followup;

import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Records (start, stop] of persons numbered from 0, who may have gaps in their follow-up. A covariate holds from the
 * record that starts at its time, and an event belongs to the record that stops there: see Therneau, Crowson and
 * Atkinson, "Using time dependent covariates and time dependent coefficients in the Cox model".
 */
public record Timeline(int[] person, double[] start, double[] stop) {
    /** Where a time lies in a person's follow-up. A boundary joins two records; the other edges have one side only. */
    public enum Placement {
        EARLY,
        LATE,
        GAP,
        WITHIN,
        BOUNDARY,
        LEADING,
        TRAILING
    }

    /** Shorter records, and the record that each comes from. */
    public record Split(Timeline timeline, int[] source) {
        /** Whether a piece ends where its record did, and so keeps that record's events. */
        public boolean isLast(int piece) {
            return piece + 1 == source.length || source[piece + 1] != source[piece];
        }
    }

    public int size() {
        return person.length;
    }

    /** The positions of the records in order of person and time. */
    public int[] order() {
        return Arrays.stream(byPerson()).flatMapToInt(IntStream::of).toArray();
    }

    private int[][] byPerson() {
        return RadixOrder.split(RadixOrder.of(start), person, RadixOrder.groupCount(person));
    }

    /** A record that starts before the same person's previous one has stopped, or -1. */
    public int firstOverlap() {
        for (int[] own : byPerson()) {
            for (int k = 1; k < own.length; k++) if (start[own[k]] < stop[own[k - 1]]) return own[k];
        }
        return -1;
    }

    /** The times put off by a delay, except those up to a person's entry, which are baseline values. */
    public double[] delayed(int[] whose, double[] times, double delay) {
        int[][] records = byPerson();
        return Vectors.of(
                times.length,
                k -> whose[k] >= 0 && times[k] > start[records[whose[k]][0]] ? times[k] + delay : times[k]);
    }

    /** Whether a time is the start of one of a person's records other than the first. */
    public boolean[] onJoins(int[] whose, double[] times) {
        return onStarts(whose, times, 1);
    }

    private boolean[] onStarts(int[] whose, double[] times, int firstRecord) {
        int[][] records = byPerson();
        boolean[] joined = new boolean[times.length];
        for (int k = 0; k < times.length; k++) {
            if (whose[k] < 0) continue;
            int[] own = records[whose[k]];
            for (int j = firstRecord; j < own.length; j++) joined[k] |= start[own[j]] == times[k];
        }
        return joined;
    }

    /** The times, with those on a join moved into the record before, by a hundredth of the shortest record, as Epi's output shows. */
    public double[] beforeJoins(int[] whose, double[] times) {
        return movedBack(times, onJoins(whose, times));
    }

    /** As {@link #beforeJoins}, and also for times at a person's entry. */
    public double[] beforeStarts(int[] whose, double[] times) {
        return movedBack(times, onStarts(whose, times, 0));
    }

    private double[] movedBack(double[] times, boolean[] joined) {
        double step = IntStream.range(0, size())
                        .mapToDouble(i -> stop[i] - start[i])
                        .filter(length -> !Double.isNaN(length))
                        .min()
                        .orElse(0)
                / 100;
        return Vectors.of(times.length, k -> joined[k] ? times[k] - step : times[k]);
    }

    /** As {@link #beforeJoins}, when the records are cut at everyone's first time, then at their second, and so on. */
    public double[] beforeJoinsInTurn(int[] whose, double[] times) {
        if (Arrays.equals(beforeJoins(whose, times), times)) return times;
        int persons = RadixOrder.groupCount(person);
        Updates all = new Updates(whose, times, persons);
        double[] moved = times.clone();
        Timeline records = this;
        for (int round = 0; ; round++) {
            int turn = round;
            int[] due = Vectors.which(persons, who -> all.first(who) + turn < all.first(who + 1));
            if (due.length == 0) return moved;
            double[] cuts = records.beforeJoins(due, Vectors.of(due.length, k -> all.time(all.first(due[k]) + turn)));
            for (int k = 0; k < due.length; k++) moved[all.row(all.first(due[k]) + turn)] = cuts[k];
            records = records.splitAt(new Updates(due, cuts, persons)).timeline();
        }
    }

    /** How many updates have each placement, in the order of {@link Placement}. */
    public int[] placements(Updates updates) {
        Map<Placement, Integer> counts = new EnumMap<>(Placement.class);
        int[][] records = byPerson();
        for (int who = 0; who < records.length; who++) {
            int[] own = records[who];
            int next = 0;
            for (int k = updates.first(who); k < updates.first(who + 1); k++) {
                while (next < own.length && stop[own[next]] < updates.time(k)) next++;
                counts.merge(place(updates.time(k), own, next), 1, Integer::sum);
            }
        }
        return Arrays.stream(Placement.values())
                .mapToInt(placement -> counts.getOrDefault(placement, 0))
                .toArray();
    }

    private Placement place(double time, int[] own, int firstNotOver) {
        if (firstNotOver == own.length) return Placement.LATE;
        int record = own[firstNotOver];
        if (time < start[record]) return firstNotOver == 0 ? Placement.EARLY : Placement.GAP;
        if (time == start[record]) return Placement.LEADING;
        if (time < stop[record]) return Placement.WITHIN;
        boolean joined = firstNotOver + 1 < own.length && start[own[firstNotOver + 1]] == time;
        return joined ? Placement.BOUNDARY : Placement.TRAILING;
    }

    /** Cuts each record at the updates that lie strictly inside it. */
    public Split splitAt(Updates updates) {
        IntStream.Builder sources = IntStream.builder();
        DoubleStream.Builder starts = DoubleStream.builder();
        DoubleStream.Builder stops = DoubleStream.builder();
        for (int i = 0; i < size(); i++) {
            for (double from = start[i]; ; ) {
                int next = updates.after(person[i], from);
                boolean cut = next < updates.first(person[i] + 1) && updates.time(next) < stop[i];
                sources.add(i);
                starts.add(from);
                from = cut ? updates.time(next) : stop[i];
                stops.add(from);
                if (!cut) break;
            }
        }
        int[] source = sources.build().toArray();
        return new Split(
                new Timeline(
                        Vectors.select(person, source),
                        starts.build().toArray(),
                        stops.build().toArray()),
                source);
    }

    /** The place of the last update of a record's person up to a time, or -1. */
    private int lastUpTo(Updates updates, int record, double time) {
        int next = updates.after(person[record], time);
        return next > updates.first(person[record]) ? next - 1 : -1;
    }

    /** For each record, the row of the update that holds at its start, or -1. */
    public int[] inForce(Updates updates) {
        return IntStream.range(0, size())
                .map(i -> lastUpTo(updates, i, start[i]))
                .map(place -> place < 0 ? -1 : updates.row(place))
                .toArray();
    }

    /** For each record, the row of the last update that falls on its stop, or -1. */
    public int[] ending(Updates updates) {
        return Vectors.ints(size(), i -> {
            int place = lastUpTo(updates, i, stop[i]);
            return place >= 0 && updates.time(place) == stop[i] ? updates.row(place) : -1;
        });
    }

    /** Each record's base plus the amounts up to its start. A missing base counts as 0 once there is an amount. */
    public double[] accumulated(Updates updates, double[] amounts, double[] base) {
        double[] totals = updates.runningTotals(amounts);
        return Vectors.of(size(), i -> {
            int place = lastUpTo(updates, i, start[i]);
            return place < 0 ? base[i] : totals[place] + (Double.isNaN(base[i]) ? 0 : base[i]);
        });
    }

    /** The sum of the amounts so far, for a record on whose stop one other than 0 falls; else that record's base. */
    public double[] numbered(Updates updates, double[] amounts, double[] base) {
        double[] totals = updates.runningTotals(amounts);
        return Vectors.of(size(), i -> {
            int last = lastUpTo(updates, i, stop[i]);
            for (int k = last; k >= updates.first(person[i]) && updates.time(k) == stop[i]; k--) {
                if (amounts[updates.row(k)] != 0) return totals[last];
            }
            return base[i];
        });
    }
}
