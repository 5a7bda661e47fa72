package epi.library.survival.followup;

import epi.eval.Context;
import epi.eval.arguments.ArgumentMatcher;
import epi.model.survival.followup.Timeline;
import epi.model.survival.followup.Updates;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One argument of tmerge, such as {@code sbp = tdc(day, sbp)}, and the column that it makes or brings up to date. */
record MergedVariable(
        String name,
        Kind kind,
        Vector times,
        @Nullable Vector values,
        @Nullable Vector initial) {
    enum Kind {
        TDC,
        CUMTDC,
        EVENT,
        CUMEVENT;

        boolean isEvent() {
            return this == EVENT || this == CUMEVENT;
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final Symbol[] FORMALS = {Symbol.of("time"), Symbol.of("value"), Symbol.of("init")};

    static MergedVariable of(Context context, String name, Value expr, Env scope, int rows) {
        if (name.isEmpty()) throw new EpiError("all additional arguments must have a name");
        Kind kind = Stream.of(Kind.values())
                .filter(each -> expr instanceof Call call && call.functionName().equals(each.label()))
                .findFirst()
                .orElseThrow(
                        () -> new EpiError("each new variable must be given by tdc, cumtdc, event or cumevent, not "
                                + Deparser.brief(expr)));
        Call call = (Call) expr;
        Call matched =
                ArgumentMatcher.standardised(call.function(), FORMALS, new Dots(call.args(), call.names()), true);
        Vector times = argument(context, matched, "time", scope);
        Vector values = argument(context, matched, "value", scope);
        Vector initial = argument(context, matched, "init", scope);
        if (times == null || times.length() != rows || (values != null && values.length() != rows)) {
            throw new EpiError("argument " + name + " is not the same length as id\n" + Deparser.brief(expr)
                    + " needs a time, and any value, for each of the " + rows + " rows of data2");
        }
        if (initial != null && initial.length() != 1) throw new EpiError("default tdc value must be of length 1");
        if (initial != null && (values == null || kind.isEvent())) {
            context.note("as in R, '" + name + "' does not use init, which is for a tdc or cumtdc that has a value");
        }
        MergedVariable variable = new MergedVariable(name, kind, checkedTimes(times, name), values, initial);
        if (values != null) variable.checkValues(values);
        return variable;
    }

    private static @Nullable Vector argument(Context context, Call call, String formal, Env scope) {
        Value expr = call.arg(formal);
        if (expr == null) return null;
        Value value = context.eval(expr, scope);
        return value.isNull() ? null : value.asVector();
    }

    static Vector checkedTimes(Vector times, String name) {
        if (!times.isAtomic() || times.isFactor() || times instanceof Str) {
            throw new EpiError("the times of '" + name + "' must be numbers or dates, not " + times.describe());
        }
        return times;
    }

    private void checkValues(Vector given) {
        boolean dated = given.inherits("Date") || given.inherits("POSIXct") || given.inherits("difftime");
        if (!given.isAtomic() || (kind == Kind.EVENT && dated)) {
            throw new EpiError("invalid value for a " + (kind.isEvent() ? "status variable" : "covariate") + "\n'"
                    + name + "' is given " + given.describe());
        }
        if ((kind == Kind.CUMTDC || kind == Kind.CUMEVENT) && (dated || given.isFactor() || given instanceof Str)) {
            throw new EpiError(
                    "invalid increment for cumtdc or cumevent\n'" + name + "' cannot add up " + given.describe());
        }
    }

    /** The column for records that have been split at the updates. Where none applies, the old one shows through. */
    Vector column(Context context, Timeline records, Updates updates, @Nullable Vector old, Vector tdcStart) {
        Vector given = values != null ? values : Int.of(1).recycled(times.length());
        Vector before = values == null ? Int.of(0) : initial != null ? initial : tdcStart;
        if (old != null) checkUpdate(old, given);
        int n = records.size();
        return switch (kind) {
            case TDC ->
                overlay(old != null ? old : repeated(like(context, given, before), n), given, records.inForce(updates));
            case EVENT -> overlay(old != null ? old : repeated(noEvent(given), n), given, records.ending(updates));
            case CUMTDC -> {
                Vector base = old != null
                        ? old
                        : Coercion.to(Type.DOUBLE, before, context).recycled(n);
                yield Dbl.of(records.accumulated(updates, given.doubles(), base.doubles()));
            }
            case CUMEVENT -> {
                if (old != null)
                    context.note("as in R, the count in '" + name
                            + "' starts again with these events; give all of them in one cumevent()");
                Dbl counts =
                        Dbl.of(records.numbered(updates, given.doubles(), old != null ? old.doubles() : new double[n]));
                yield given instanceof Int && !(old instanceof Dbl) ? counts.as(Type.INTEGER) : counts;
            }
        };
    }

    /** The value of an event variable on a record that ends without one: the first level, "", FALSE or 0. */
    static Vector noEvent(Vector events) {
        if (events.isFactor())
            return Int.of(1).withAttributes(events.attributes().withoutShape());
        return events instanceof Str ? Str.of("") : Int.of(0).as(events.type());
    }

    static Vector repeated(Vector one, int n) {
        return Frames.rowsOf(one, new int[n]);
    }

    /** A starting value, as one of the kind of the later values. A factor gains a level for it if need be. */
    private static Vector like(Context context, Vector later, Vector start) {
        if (start instanceof Lgl && start.isNa(0)) return Frames.rowsOf(later, new int[] {-1});
        if (later.isFactor()) {
            String label = start.isNa(0) ? null : context.strings(start)[0];
            Str levels = Str.of(Factors.levels(later));
            if (label != null && levels.indexOf(label) < 0) {
                levels = Str.of(Combining.concat(levels, Str.of(label)).strings());
            }
            return Int.fromPositions(new int[] {levels.indexOf(label)})
                    .withAttributes(later.attributes().withoutShape().with("levels", levels));
        }
        if (later instanceof Str) return Str.of(context.strings(start));
        if (later.isObject()) {
            return context.invoke("[<-", Frames.rowsOf(later, new int[] {-1}), Int.of(1), start)
                    .asVector();
        }
        return start instanceof Str
                ? Coercion.to(later instanceof Lgl ? Type.LOGICAL : Type.DOUBLE, start, context)
                : start.bare();
    }

    /** The base, but for the elements to which a row of the values is assigned. */
    static Vector overlay(Vector base, Vector values, int[] rows) {
        int[] positions = Positions.of(rows.length, i -> rows[i] < 0 ? i : rows.length + rows[i]);
        return Combining.concat(base.bare(), values.bare())
                .select(positions)
                .withAttributes(base.attributes().withoutShape());
    }

    private void checkUpdate(Vector old, Vector given) {
        String problem = null;
        if (old.isFactor() && given.isFactor()) {
            if (!Arrays.equals(Factors.levels(old), Factors.levels(given))) problem = "Their levels differ";
        } else if (!sort(old).equals(sort(given))) {
            problem = "It holds " + sort(old) + ", and the new values are " + sort(given);
        } else if (values == null && kind == Kind.TDC && old.anyNa()) {
            problem = "It holds measurements, some of them missing, so tdc() needs a value";
        }
        if (problem != null) {
            throw new EpiError(kind.label() + " update does not match prior variable type: " + name + "\n" + problem);
        }
    }

    private static String sort(Vector x) {
        if (x.isFactor()) return "levels of a factor";
        if (x.inherits("Date")) return "dates";
        if (x.inherits("POSIXct")) return "times";
        if (x.inherits("difftime")) return x.attrOrNull("units").strings()[0];
        return x instanceof Str ? "text" : "numbers";
    }
}
