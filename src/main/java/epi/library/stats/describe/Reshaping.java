package epi.library.stats.describe;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Assigning;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Repeated measurements, between a column for each time and a row for each time. */
final class Reshaping {
    /** The wide columns of each measured variable, by time; and how the long form names them. */
    private record Plan(
            @Nullable Lst varying,
            String @Nullable [] variables,
            String timeName,
            String[] idNames,
            @Nullable Vector times) {}

    private Reshaping() {}

    /** The columns that identify a row of the long form, and their values. */
    record LongKeys(
            Vector timevar,
            Vector idvar,
            @Nullable Vector ids,
            @Nullable Vector times) {}

    @Builtin(
            name = "reshape",
            args =
                    "data, varying = NULL, v.names = NULL, timevar = \"time\", idvar = \"id\", ids, times, drop = NULL, direction, new.row.names = NULL, sep = \".\", split",
            help = "Turns repeated measurements from wide form to long, or from long to wide.")
    static Value reshape(
            Context context,
            Lst given,
            @Nullable Vector varying,
            String @Nullable [] variables,
            LongKeys longKeys,
            @Nullable Vector drop,
            @Nullable Value direction,
            @Nullable Value rowNames,
            String sep,
            @Nullable Lst split) {
        boolean undo = !context.has("varying")
                && !context.has("timevar")
                && !context.has("idvar")
                && (given.attr("reshapeLong") != null || given.attr("reshapeWide") != null);
        if (direction == null && !undo) throw new EpiError("argument \"direction\" is missing, with no default");
        boolean wide = direction == null
                ? given.attr("reshapeLong") != null
                : Context.choose("direction", direction, "wide", "long").equals("wide");
        Lst data = drop == null
                ? given
                : Assigning.subset(given, new Value[] {drop}, Null.VALUE, context)
                        .asList();
        Plan plan = new Plan(
                null, variables, names(given, longKeys.timevar)[0], names(given, longKeys.idvar), longKeys.times);
        if (undo && given.attr(wide ? "reshapeLong" : "reshapeWide") instanceof Lst record) {
            plan = new Plan(
                    sets(given, record.vector("varying"), 0),
                    record.has("v.names") ? record.texts("v.names") : null,
                    record.text("timevar"),
                    record.texts("idvar"),
                    record.has("times") ? record.vector("times") : null);
        } else if (varying != null && varying.isAtomic() && !varying.isMatrix() && variables == null) {
            plan = guessed(context, names(given, varying), plan, sep, split);
        } else if (varying != null) {
            if (!wide && variables != null && varying.isAtomic() && !varying.isMatrix())
                notePairing(context, variables);
            plan = new Plan(
                    sets(given, varying, variables == null ? 1 : variables.length),
                    variables,
                    plan.timeName,
                    plan.idNames,
                    longKeys.times);
        }
        Value result = wide ? toWide(context, data, plan, sep) : toLong(context, data, plan, longKeys.ids);
        return rowNames == null ? result : context.invoke("row.names<-", result, rowNames);
    }

    /** R hands out the sets of columns in the alphabetical order of v.names, against its help page. */
    private static void notePairing(Context context, String[] variables) {
        Str sorted = Str.of(variables).select(Ordering.order(Str.of(variables)));
        if (Arrays.equals(sorted.data(), variables)) return;
        context.note(
                "reshape() takes the columns of 'varying' in turn for " + Names.listed(variables)
                        + ", as R's help page says.\nR itself swaps them when v.names is not in alphabetical order. A list as 'varying' means the same in both.");
    }

    private static String[] names(Lst data, Vector columns) {
        return columns instanceof Str text
                ? text.data()
                : Null.or(data.namesVector())
                        .asVector()
                        .select(Subscripts.resolve(columns, data.length(), null))
                        .strings();
    }

    /** A list, a matrix with a row for each variable, or a vector in which the variables take turns. */
    private static Lst sets(Lst data, Vector varying, int variables) {
        if (varying instanceof Lst list) return list.map(set -> Str.of(names(data, set.asVector())));
        Str all = Str.of(names(data, varying));
        int count = varying.isMatrix() ? varying.nrow() : variables;
        if (all.length() % count != 0) {
            throw new EpiError("length of 'v.names' does not evenly divide length of 'varying'");
        }
        return Lst.tabulate(count, v -> all.select(Positions.where(all.length(), k -> k % count == v)));
    }

    private static Plan guessed(Context context, String[] columns, Plan plan, String sep, @Nullable Lst split) {
        boolean inside = split == null
                ? sep.isEmpty()
                : split.has("include") && split.vector("include").logicals()[0] == 1;
        String source = split != null ? split.text("regexp") : inside ? "[A-Za-z][0-9]" : sep;
        Pattern pattern = Pattern.compile(
                source,
                (split == null
                                ? !inside
                                : split.has("fixed") && split.vector("fixed").logicals()[0] == 1)
                        ? Pattern.LITERAL
                        : 0);
        Map<String, List<String>> sets = new LinkedHashMap<>();
        Set<String> times = new LinkedHashSet<>();
        Map<String, List<String>> timesOfSets = new LinkedHashMap<>();
        for (String column : columns) {
            Matcher match = pattern.matcher(column);
            String[] parts;
            if (!inside) {
                parts = pattern.split(column, -1);
            } else if (match.find()) {
                parts = new String[] {column.substring(0, match.start() + 1), column.substring(match.start() + 1)};
            } else {
                parts = new String[0];
            }
            if (parts.length != 2) {
                throw new EpiError("failed to guess time-varying variables from their names\n'" + column
                        + "' is not a name and a time parted by sep. Give v.names and times");
            }
            sets.computeIfAbsent(parts[0], key -> new ArrayList<>()).add(column);
            times.add(parts[1]);
            timesOfSets.computeIfAbsent(parts[0], key -> new ArrayList<>()).add(parts[1]);
        }
        if (timesOfSets.values().stream().distinct().count() > 1) {
            context.note(
                    "as in R, reshape() pairs the columns by their order, but their names give the times in different orders. Sort 'varying'.");
        }
        Vector numbers = Str.of(times).as(Type.DOUBLE);
        Vector found = context.has("times") ? plan.times : numbers.anyNa() ? Str.of(times) : numbers;
        String[] variables = sets.keySet().toArray(new String[0]);
        return new Plan(
                Lst.of(Items.map(sets.values(), Str::of))
                        .withNames(variables)
                        .withAttr("v.names", Str.of(variables))
                        .withAttr("times", found),
                variables,
                plan.timeName,
                plan.idNames,
                found);
    }

    private static Vector identifiers(Context context, Lst data, String[] idNames) {
        return idNames.length == 1
                ? data.vector(idNames[0])
                : context.invoke(
                                "interaction",
                                Dots.of(Lst.tabulate(idNames.length, k -> data.vector(idNames[k])))
                                        .and("drop", true))
                        .asVector();
    }

    private static Value toLong(Context context, Lst data, Plan plan, @Nullable Vector givenIds) {
        Lst varying = plan.varying;
        if (varying == null || varying.length() == 0) {
            throw new EpiError("no 'reshapeWide' attribute, must specify 'varying'");
        }
        Vector times =
                plan.times != null ? plan.times : Int.range(1, varying.get(0).length());
        if (Items.any(varying.data(), set -> set.length() != times.length())) {
            throw new EpiError("'lengths(varying)' must all match 'length(times)'");
        }
        boolean hasId = data.indexOf(plan.idNames[0]) >= 0;
        Vector ids = hasId
                ? identifiers(context, data, plan.idNames)
                : givenIds != null ? givenIds : Int.range(1, data.nrow());
        String[] variables = plan.variables != null
                ? plan.variables
                : Str.array(varying.length(), v -> varying.get(v).strings()[0]);
        Lst fixed = Assigning.subset(data, new Value[] {Combining.flatten(varying, true, false)}, Null.VALUE, context)
                .asList();
        Lst pieces = Lst.tabulate(times.length(), t -> {
            Value time = Frames.rowsOf(times, new int[] {t});
            Lst piece = fixed.with(plan.timeName, Frames.rowsOf(time.asVector(), new int[data.nrow()]));
            for (int v = 0; v < variables.length; v++) {
                piece = piece.with(variables[v], data.vector(varying.get(v).strings()[t]));
            }
            return context.invoke(
                    "row.names<-",
                    hasId ? piece : piece.with(plan.idNames[0], ids),
                    context.invoke("paste", Dots.of(ids, time).and("sep", ".")));
        });
        Value record = Lst.builder()
                .add("varying", varying)
                .add("v.names", Str.labels(plan.variables))
                .add("idvar", plan.idNames)
                .add("timevar", plan.timeName)
                .build();
        return context.invoke("rbind", pieces.data())
                .withAttr("reshapeWide", null)
                .withAttr("reshapeLong", record);
    }

    private static Value toWide(Context context, Lst data, Plan plan, String sep) {
        Vector time = data.vector(plan.timeName);
        Groups subjects = Groups.of(identifiers(context, data, plan.idNames));
        Groups times = Groups.of(time);
        Str labels = Str.of(context.strings(Frames.rowsOf(time, times.firsts())));
        if (time.anyNa()) context.warn("there are records with missing times, which will be dropped.");
        List<String> others = Items.where(data.labels(), name -> !name.equals(plan.timeName));
        List<String> variables = plan.variables != null
                ? List.of(plan.variables)
                : Items.where(others, name -> !Arrays.asList(plan.idNames).contains(name));
        Lst.Builder columns = Lst.builder();
        for (String name : others) {
            if (!variables.contains(name)) {
                columns.add(name, Frames.rowsOf(data.vector(name), subjects.firsts()));
                if (Groups.ofRows(List.of(Int.of(subjects.codes()), data.vector(name)), data.nrow())
                                .count()
                        > subjects.count()) {
                    context.warn("some constant variables (" + name + ") are really varying");
                }
            }
        }
        List<String> wideNames = new ArrayList<>();
        int[][] members = times.members();
        int[] known = Positions.where(labels.length(), t -> !labels.isNa(t));
        for (int t : known) {
            Int present = Int.of(Positions.pick(subjects.codes(), members[t]));
            if (Groups.of(present).count() < present.length()) {
                context.warn("multiple rows match for " + plan.timeName + "=" + labels.text(t) + ": first taken");
            }
            int[] rows = Vectors.map(
                    Groups.match(Int.range(0, subjects.count() - 1), present), k -> k < 0 ? -1 : members[t][k]);
            for (int v = 0; v < variables.size(); v++) {
                wideNames.add(
                        plan.varying == null
                                ? variables.get(v) + sep + labels.text(t)
                                : plan.varying.get(v).strings()[t]);
                columns.add(wideNames.get(wideNames.size() - 1), Frames.rowsOf(data.vector(variables.get(v)), rows));
            }
        }
        Value record = Lst.builder()
                .add("v.names", Str.labels(plan.variables))
                .add("timevar", plan.timeName)
                .add("idvar", plan.idNames)
                .add("times", Frames.rowsOf(time, Positions.pick(times.firsts(), known)))
                .add("varying", Str.of(wideNames).withDim(variables.size(), known.length))
                .build();
        return Frames.of(columns.build(), Frames.rowNames(data).select(subjects.firsts()))
                .withAttr("reshapeWide", record);
    }
}
