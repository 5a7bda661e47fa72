package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.math.linear.Vectors;
import epi.value.Attributes;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Setting up follow-up on several time scales. */
final class LexisMaking {
    private final Context context;
    private final Env scope;
    private final boolean notes;

    private LexisMaking(Context context, Env scope, boolean notes) {
        this.context = context;
        this.scope = scope;
        this.notes = notes;
    }

    private @Nullable Vector evaluate(@Nullable Lazy argument) {
        return argument == null ? null : context.eval(argument.expr(), scope).asVector();
    }

    private void say(String text) {
        if (notes) context.out("NOTE: " + text + "\n");
    }

    /** What counts as no follow-up, and whether such records are kept aside. */
    record Dropping(double tol, boolean keepDropped) {}

    @Builtin(
            name = "Lexis",
            args =
                    "entry, exit, duration, entry.status = 0, exit.status = 0, id, data, merge = TRUE, states, notes = TRUE, tol = .Machine$double.eps^0.5, keep.dropped = FALSE",
            help = "Follow-up on one or more time scales, with the state at entry and at exit.")
    static Value lexis(
            Context context,
            @Nullable Lazy entry,
            @Nullable Lazy exit,
            @Nullable Lazy duration,
            Lazy entryStatus,
            Lazy exitStatus,
            @Nullable Lazy id,
            @Nullable Value data,
            boolean merge,
            String @Nullable [] states,
            boolean notes,
            Dropping dropping) {
        Value table = Models.data(context, data);
        LexisMaking making = new LexisMaking(
                context,
                table instanceof Lst list
                        ? Env.of(list, context.env())
                        : table instanceof Env env ? env : context.env(),
                notes);
        Lst status = making.statuses(
                context.has("entry.status") ? making.evaluate(entryStatus) : null,
                Null.or(making.evaluate(exitStatus)).asVector(),
                states);
        Lst times = making.times(
                making.scaleList(entry, "entry"),
                making.scaleList(exit, "exit"),
                making.evaluate(duration),
                dropping.tol);
        Lst extra = merge && table instanceof Lst list ? list : Lst.EMPTY;
        Lst own = Lst.builder()
                .addAll(times)
                .addAll(status)
                .addIfPresent("lex.id", making.evaluate(id))
                .build();
        int n = Math.max(extra.isFrame() ? extra.nrow() : 0, Items.most(own.data(), Value::length, 0));
        for (int j = 0; j < own.length(); j++) {
            if (own.get(j).length() != n && own.get(j).length() != 1) {
                throw new EpiError("'" + own.name(j) + "' has " + own.get(j).length() + " values, and there are " + n
                        + " records");
            }
            if (extra.indexOf(own.name(j)) >= 0) {
                throw new EpiError("Cannot merge data with duplicate names: " + own.name(j)
                        + "\nGive the time scale another name than the column");
            }
        }
        Lst columns = Lst.builder()
                .addAll(own.map(column -> column.length() == n ? column : Frames.rowsOf(column.asVector(), new int[n])))
                .addIfPresent("lex.id", own.has("lex.id") ? null : Int.range(1, n))
                .addAll(extra)
                .build();
        Lst all = Frames.of(columns, extra.isFrame() && extra.nrow() == n ? Frames.rowNames(extra) : Int.range(1, n));
        String[] scales = Arrays.copyOf(Objects.requireNonNull(times.names()), times.length() - 1);
        return making.withFollowUp(all, extra, dropping.tol, dropping.keepDropped)
                .withAttr("time.scales", Str.of(scales))
                .withAttr("time.since", Str.of("").recycled(scales.length))
                .withAttr("breaks", Lst.named(scales, k -> Null.VALUE))
                .withClass("Lexis", "data.frame");
    }

    private Lst scaleList(@Nullable Lazy argument, String name) {
        Vector given = evaluate(argument);
        if (given == null) return Lst.EMPTY;
        if (!(given instanceof Lst list)
                || Vectors.any(list.length(), k -> list.name(k).isEmpty())) {
            throw new EpiError("'" + name + "' must be a list that names each time scale, such as list(age = agein)");
        }
        for (int k = 0; k < list.length(); k++) {
            if (!(list.get(k).isNumeric() || LexisTable.isDated(list.get(k)))
                    || list.get(k).inherits("POSIXct")) {
                throw new EpiError("the time scale '" + list.name(k) + "' must be numbers or dates, not "
                        + list.get(k).describe() + "\nConvert it with as.Date() or cal.yr()");
            }
        }
        return list;
    }

    private Lst statuses(@Nullable Vector given, Vector exit, String @Nullable [] states) {
        Vector to = exit instanceof Str ? context.factor(exit) : exit;
        Vector from = given instanceof Str ? context.factor(given) : given;
        if (from == null) {
            from = to.isFactor()
                    ? Int.of(1).withAttributes(to.attributes().withoutShape())
                    : to instanceof Lgl ? Lgl.FALSE : Dbl.of(0);
            if (context.has("exit.status")) {
                say("entry.status has been set to "
                        + (to.isFactor() ? "\"" + from.strings()[0] + "\"" : from.strings()[0]) + " for all.");
            }
        }
        if (from.isFactor() != to.isFactor() || (from instanceof Lgl) != (to instanceof Lgl)) {
            throw new EpiError("Incompatible mode for entry and exit status");
        }
        if (from.isFactor() && !Arrays.equals(Factors.levels(from), Factors.levels(to))) {
            String[] all = Stream.concat(Stream.of(Factors.levels(from)), Stream.of(Factors.levels(to)))
                    .distinct()
                    .toArray(String[]::new);
            context.out(
                    "Incompatible factor levels in entry.status and exit.status:\n both lex.Cst and lex.Xst now have levels:\n "
                            + String.join(" ", all) + " \n");
            from = Factors.withLevels(from, all);
            to = Factors.withLevels(to, all);
        }
        Lst both = Lst.builder().add("lex.Cst", from).add("lex.Xst", to).build();
        if (states == null) return both;
        Str seen = Str.of(new LexisTable(both).states());
        if (seen.length() != states.length) {
            throw new EpiError("'states' has " + states.length + " labels for the " + seen.length() + " states "
                    + Names.listed(seen.data()));
        }
        return both.map(status -> Factors.of(
                Int.fromPositions(Groups.match(context.factor(status), seen)).data(), states));
    }

    private static Vector minus(Value a, Value b) {
        double[] x = a.doubles();
        double[] y = b.doubles();
        if (x.length != y.length && Math.min(x.length, y.length) != 1) {
            throw new EpiError("the entry and exit times differ in length: " + x.length + " and " + y.length);
        }
        return Dbl.tabulate(Math.max(x.length, y.length), i -> x[x.length == 1 ? 0 : i] - y[y.length == 1 ? 0 : i]);
    }

    /** The attributes of a difference between two such times. */
    private static Attributes differences(Value times) {
        return times.inherits("Date")
                ? Attributes.NONE.with("class", Str.of("difftime")).with("units", Str.of("days"))
                : times.attributes().only("class", "units");
    }

    /** All time scales advance together, so those that name their unit must name the same. */
    private static void requireOneUnit(Lst... times) {
        String[] units = Stream.of(times)
                .flatMap(list -> Stream.of(list.data()))
                .filter(LexisTable::isDated)
                .flatMap(time ->
                        Stream.of(Null.or(differences(time).get("units")).strings()))
                .distinct()
                .toArray(String[]::new);
        if (units.length > 1)
            throw new EpiError("the times are in different units: " + Names.listed(units) + "\nDates count in days");
    }

    /** The entry on each time scale, and lex.dur. */
    private Lst times(Lst given, Lst exit, @Nullable Vector stated, double tolerance) {
        if (stated instanceof Lst named) {
            if (named.length() != 1 || named.name(0).isEmpty() || given.length() + exit.length() > 0)
                throw new EpiError("'duration' must be a vector, unless it names the only time scale");
            return times(given, named, null, tolerance);
        }
        Lst entry = given;
        if (entry.length() == 0 && stated == null) {
            if (exit.length() != 1) {
                throw new EpiError("give 'entry' or 'duration', unless 'exit' has just one time scale");
            }
            say("entry is assumed to be 0 on the " + exit.name(0) + " timescale.");
            entry = entry.with(
                    exit.name(0),
                    Dbl.of(0)
                            .withAttributes(
                                    exit.get(0).inherits("difftime") ? differences(exit.get(0)) : Attributes.NONE));
        }
        requireOneUnit(given, exit, Lst.of(Null.or(stated)));
        Vector duration = stated == null ? null : stated.inherits("difftime") ? stated : stated.bare();
        for (int k = 0; k < exit.length(); k++) {
            if (!entry.has(exit.name(k))) continue;
            Vector length = minus(exit.get(k), entry.get(exit.name(k)));
            if (duration == null) {
                duration = length.withAttributes(differences(exit.get(k)));
            } else if (Vectors.any(
                    minus(length, duration).doubles(), gap -> Math.abs(gap) > Math.max(tolerance, 1e-6))) {
                throw new EpiError("Duration is not the same on all time scales\nIt differs on '" + exit.name(k)
                        + "'; give the exit on one time scale only");
            }
        }
        if (duration == null) {
            throw new EpiError(
                    "Cannot calculate duration from entry and exit times\nOne time scale must be in both 'entry' and 'exit', or give 'duration'");
        }
        for (int k = 0; k < exit.length(); k++) {
            if (!entry.has(exit.name(k))) {
                entry = entry.with(
                        exit.name(k),
                        minus(exit.get(k), duration).withAttributes(exit.get(k).attributes()));
            }
        }
        return entry.with("lex.dur", duration);
    }

    private Lst withFollowUp(Lst all, Lst data, double tolerance, boolean keepDropped) {
        double[] duration = all.numbers("lex.dur");
        int unknown = Vectors.count(duration.length, i -> Double.isNaN(duration[i]));
        if (unknown > 0) {
            throw new EpiError("the length of follow-up is missing for " + unknown
                    + " records\nLeave out those with a missing entry or exit time");
        }
        int[] dropped = Vectors.which(duration.length, i -> duration[i] <= tolerance);
        if (dropped.length == 0) return all;
        say("Dropping  " + dropped.length + "  rows with duration of follow up < tol");
        if (keepDropped && notes) {
            context.out(
                    "   The dropped rows are in the attribute 'dropped'\n   To see them type attr(Obj,'dropped'),\n"
                            + "   to get rid of them type: attr(Obj,'dropped') <- NULL\n   - where 'Obj' is the name of your Lexis object");
        }
        double[] from = all.numbers("lex.Cst");
        double[] to = all.numbers("lex.Xst");
        long backwards = Vectors.count(dropped, i -> duration[i] < -tolerance);
        context.note(
                "of the dropped records, " + backwards + " exit before they enter and " + (dropped.length - backwards)
                        + " have follow-up of length zero (the first is record " + (dropped[0] + 1) + "); "
                        + Vectors.count(dropped, i -> from[i] != to[i]) + " events are lost with them");
        return Frames.rows(all, Vectors.which(duration.length, i -> !(duration[i] <= tolerance)))
                .withAttr("dropped", keepDropped ? Frames.rows(data.isFrame() ? data : all, dropped) : null);
    }

    @Builtin(
            name = "cal.yr",
            args = "x, format = '%Y-%m-%d', wh = NULL",
            help = "Dates as decimal years of 365.25 days; in a data frame, all its dates.")
    static Value calendarYears(Context context, Value x, String format, @Nullable Value which) {
        if (x.isFrame()) {
            Lst frame = x.asList();
            int[] columns = which != null
                    ? Subscripts.resolve(which, frame.length(), frame.namesVector())
                    : Vectors.which(
                            frame.length(),
                            j -> x.asList().get(j).inherits("Date")
                                    || x.asList().get(j).inherits("POSIXct"));
            for (int j : columns) frame = frame.with(j, calendarYears(context, frame.get(j), format, null));
            return frame;
        }
        boolean text = x instanceof Str || x.isFactor();
        if (!text && !x.inherits("Date") && !x.inherits("POSIXct")) {
            throw new EpiError(
                    "Input should be a data frame, a character vector, a factor or a date, not " + x.describe());
        }
        double[] days =
                (text ? context.invoke("as.Date", Dots.of(Str.of(x.strings())).and("format", format)) : x).doubles();
        double perDay = x.inherits("POSIXct") ? 86_400 : 1;
        return Dbl.tabulate(days.length, i -> Math.floor(days[i] / perDay) / 365.25 + 1970)
                .withClass("cal.yr", "numeric");
    }

    @Builtin(name = "as.Date.cal.yr", args = "x, ~...", help = "Decimal years as dates.")
    static Value asDate(double[] x) {
        return Dbl.tabulate(x.length, i -> Math.rint((x[i] - 1970) * 365.25)).withClass("Date");
    }
}
