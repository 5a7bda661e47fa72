package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reading, printing and reshaping Lexis objects. */
public final class LexisMethods {
    private LexisMethods() {}

    /** The first or last record of each person, in the order of the records. */
    private static int[] extremes(Context context, LexisTable table, boolean first) {
        Int ids = Factors.dropUnused(context.factor(table.column("lex.id")));
        Comparator<Integer> byTime = Comparator.comparingDouble(Dbl.of(table.numbers(table.scales()[0]))::get);
        return Stream.of(Factors.members(ids))
                .mapToInt(rows -> IntStream.of(rows)
                        .boxed()
                        .min(first ? byTime : byTime.reversed())
                        .orElseThrow())
                .sorted()
                .toArray();
    }

    @Builtin(
            name = {"entry", "exit"},
            args = "x, time.scale = NULL, by.id = FALSE",
            help = "The times at which follow-up starts or ends.")
    static Value times(Context context, Value x, @Nullable Vector which, boolean byId) {
        LexisTable table = LexisTable.of(x);
        boolean entry = context.name().equals("entry");
        String[] scales = which == null ? table.scales() : table.scales(which);
        int[] rows = byId ? extremes(context, table, entry) : Vectors.range(table.rows());
        String[] ids = byId ? table.column("lex.id").select(rows).strings() : null;
        double[][] columns = Stream.of(scales)
                .map(scale -> Vectors.select(entry ? table.numbers(scale) : table.exits(scale), rows))
                .toArray(double[][]::new);
        if (scales.length > 1 && Stream.of(scales).map(table::column).anyMatch(LexisTable::isDated)) {
            Lst times = Lst.named(scales, k -> table.timesLike(scales[k], Dbl.of(columns[k])));
            return context.invoke("as.matrix", Frames.of(times, ids != null ? Str.of(ids) : Frames.rowLabels(x)));
        }
        return scales.length == 1
                ? table.timesLike(scales[0], Dbl.of(columns[0])).withNames(ids)
                : LabelledMatrices.table(byId ? ids : Frames.rowLabels(x).data(), scales, columns);
    }

    @Builtin(
            name = "status",
            args = "x, at = c('exit', 'entry'), by.id = FALSE",
            help = "The state at the end or the start of follow-up.")
    public static Value status(Context context, Value x, String at, boolean byId) {
        LexisTable table = LexisTable.of(x);
        Vector states = table.column(at.equals("exit") ? "lex.Xst" : "lex.Cst");
        if (!byId) return states;
        int[] rows = extremes(context, table, at.equals("entry"));
        return Frames.rowsOf(states, rows)
                .withNames(Frames.rowsOf(table.column("lex.id"), rows).strings());
    }

    @Builtin(name = "dur", args = "x, by.id = FALSE", help = "The length of follow-up.")
    static Value duration(Context context, LexisTable table, boolean byId) {
        return byId
                ? context.invoke("tapply", table.column("lex.dur"), table.column("lex.id"), Str.of("sum"))
                : table.column("lex.dur");
    }

    @Builtin(name = "timeScales", args = "x", help = "The names of the time scales.")
    static Value timeScales(Value x) {
        return x.attrOrNull("time.scales");
    }

    @Builtin(name = "timeSince", args = "x", help = "For each time scale, the state since whose entry it runs.")
    static Value timeSince(Value x) {
        return LexisTable.of(x).since().withNames(LexisTable.of(x).scales());
    }

    @Builtin(
            name = "tsNA20",
            args = "x, all.scales = FALSE",
            help = "Sets the time since entry to a state to zero before that entry.")
    static Value zeroBefore(LexisTable table, boolean all) {
        Lst result = table.frame();
        for (int k = 0; k < table.scales().length; k++) {
            if (!all && table.since().strings()[k].isEmpty()) continue;
            result = result.with(
                    table.scales()[k],
                    table.timesLike(table.scales()[k], Dbl.of(Vectors.missingAs(table.numbers(table.scales()[k]), 0))));
        }
        return result;
    }

    @Builtin(
            name = {"transient", "absorbing"},
            args = "x",
            help = "The states in which time is spent, or those that are only entered.")
    static String[] states(Context context, LexisTable x) {
        return x.states(context.name().equals("transient"));
    }

    @Builtin(
            name = {"preceding", "before", "succeeding", "after"},
            args = "x, states",
            help = "The states that lead directly to, or follow directly from, the given ones.")
    static String[] neighbours(Context context, LexisTable x, String[] states) {
        return x.neighbours(states, List.of("preceding", "before").contains(context.name()));
    }

    @Builtin(name = "levels.Lexis", args = "x", help = "The states of a Lexis object.")
    static Value levels(LexisTable x) {
        return x.column("lex.Cst").attrOrNull("levels");
    }

    @Builtin(
            name = {"nid", "nid.Lexis"},
            args = "Lx, by = NULL, ~...",
            help = "The number of persons, in all or by a column.")
    static Value persons(Context context, LexisTable table, @Nullable String by) {
        if (by == null) return Int.of(table.persons().length);
        Int groups = context.factor(table.column(by));
        int[][] members = Factors.members(groups);
        return Int.tabulate(
                        members.length,
                        g -> Groups.of(table.column("lex.id").select(members[g]))
                                .count())
                .withNames(Factors.levels(groups));
    }

    @Builtin(name = "unLexis", args = "Lx", help = "The follow-up as a plain data frame.")
    static Value plain(LexisTable x) {
        return x.plain();
    }

    @Builtin(
            name = {"orderLexis", "order.Lexis"},
            args = "x",
            help = "The order that sorts the records by person and time.")
    static Value order(LexisTable x) {
        return Int.fromPositions(x.order());
    }

    @Builtin(
            name = "paths.Lexis",
            args = "Lx, dfr = FALSE, ~...",
            help = "The states through which each person passes.")
    static Value paths(Context context, LexisTable table, boolean asFrame) {
        String[] from = table.column("lex.Cst").strings();
        String[] to = table.column("lex.Xst").strings();
        int[][] persons = table.persons();
        Int paths = context.factor(Str.tabulate(
                persons.length,
                p -> from[persons[p][0]]
                        + IntStream.of(persons[p])
                                .filter(i -> !from[i].equals(to[i]))
                                .mapToObj(i -> "->" + to[i])
                                .collect(Collectors.joining())));
        Vector ids = Frames.rowsOf(table.column("lex.id"), Items.ints(persons, rows -> rows[0]));
        return asFrame ? Lst.builder().add("lex.id", ids).add("path", paths).frame() : paths.withNames(ids.strings());
    }

    @Builtin(name = "sortLexis", args = "x", help = "The records in order of person and time.")
    static Value sort(LexisTable table) {
        return Frames.rows(table.frame(), table.order());
    }

    @Builtin(
            name = "print.Lexis",
            args = "x, ..., td = 2, nd = td, rnam = FALSE, org = FALSE",
            help = "Prints follow-up with its times rounded, and its own columns first.")
    static Value print(
            Context context, Lst x, Dots options, int timeDigits, int digits, boolean rowNames, boolean original) {
        LexisTable table = new LexisTable(x);
        Lst.Builder columns = Lst.builder();
        for (int j : original ? Vectors.range(x.length()) : table.standardOrder()) {
            boolean time = x.name(j).equals("lex.dur") || Str.of(table.scales()).indexOf(x.name(j)) >= 0;
            columns.add(
                    x.name(j),
                    x.get(j) instanceof Dbl numbers && !numbers.inherits("Date")
                            ? context.invoke("round", numbers, Int.of(time ? timeDigits : digits))
                            : x.get(j));
        }
        Lst shown = Frames.of(columns.build(), Frames.rowNames(x));
        context.invoke("print", Dots.of(shown).and("row.names", rowNames).and(options));
        return context.invisible(Null.or(shown.namesVector()));
    }

    @Builtin(
            name = {"[.Lexis", "subset.Lexis", "transform.Lexis", "subset.stacked.Lexis", "transform.stacked.Lexis"},
            args = "...",
            help = "As for a data frame, keeping the time scales.")
    static Value keepingScales(Context context, Dots arguments) {
        Value result = context.nextMethod();
        return result.isFrame() ? new LexisTable(arguments.get(0).asList()).adopt(result) : result;
    }

    @Builtin(name = "cbind.Lexis", args = "...", help = "Adds columns to follow-up, keeping the time scales.")
    static Value bind(Context context, Dots parts) {
        int position = Vectors.which(parts.size(), k -> parts.get(k).inherits("Lexis"))[0];
        LexisTable table = new LexisTable(parts.get(position).asList());
        return table.adopt(context.invoke("cbind.data.frame", parts.with(position, table.plain())));
    }

    @Builtin(
            name = "merge.Lexis",
            args = "x, y, id, by, ...",
            help = "Adds the columns of a data frame to follow-up, keeping the time scales.")
    static Value merge(Context context, LexisTable table, Lst y, @Nullable Value id, @Nullable Value by, Dots options) {
        Lst other = id == null
                ? y
                : y.with("lex.id", id instanceof Str name && name.length() == 1 ? y.vector(name.text(0)) : id);
        Value keys = by == null && id != null ? Str.of("lex.id") : by;
        return table.adopt(context.invoke(
                "merge", Dots.of(table.plain(), other).and("by", keys).and(options)));
    }

    @Builtin(
            name = {"factorize", "factorize.Lexis"},
            args = "x, ..., verbose = FALSE",
            help = "Makes the states a factor of those that occur, or merges them as Relevel does.")
    static Value factorize(Context context, Value x, Dots options, boolean verbose) {
        Value result = relevel(context, x, options);
        if (verbose)
            context.out("NOTE: lex.Cst and lex.Xst now have levels:\n "
                    + String.join(" ", Factors.levels(result.asList().vector("lex.Cst"))) + " \n");
        return result;
    }

    @Builtin(name = "Relevel.Lexis", args = "x, ...", help = "Reorders or merges the states of a Lexis object.")
    static Value relevel(Context context, Value x, Dots options) {
        LexisTable table = LexisTable.of(x);
        Matrix counts = table.records();
        String[] used = Positions.pick(
                table.states(),
                Vectors.which(
                        counts.rows(),
                        s -> options.size() > 0 || Vectors.sum(counts.row(s)) + Vectors.sum(counts.column(s)) > 0));
        Lst result = table.frame();
        for (String column : List.of("lex.Cst", "lex.Xst")) {
            Value states = Factors.withLevels(context.factor(table.column(column)), used);
            result = result.with(
                    column,
                    options.size() == 0
                            ? states
                            : context.invoke("Relevel", Dots.of(states).and(options)));
        }
        return result;
    }

    @Builtin(
            name = {"tmat", "tmat.Lexis"},
            args = "x, Y = FALSE, mode = c('numeric', 'logical')",
            help = "The matrix of transitions, with risk time on the diagonal if Y.")
    static Value transitions(Context context, LexisTable table, boolean riskTime, String mode) {
        if (!table.column("lex.Cst").isFactor() && table.states(false).length > 0) {
            context.note(
                    "every numeric state has a row and a column; R leaves out those never occupied, and may lose transitions.");
        }
        Vector counts = transitionCounts(table, riskTime && mode.equals("numeric"));
        return mode.equals("numeric")
                ? counts
                : Lgl.tabulate(counts.length(), cell -> !counts.isNa(cell)).withAttributes(counts.attributes());
    }

    public static Vector transitionCounts(LexisTable table, boolean riskTime) {
        Matrix counts = table.records();
        double[] time = table.riskTime();
        Matrix cells =
                Matrix.of(time.length, time.length, (s, t) -> s != t ? counts.get(s, t) : riskTime ? time[s] : 0);
        return Dbl.of(Vectors.map(cells.data(), cell -> cell == 0 ? Na.DOUBLE : cell))
                .withDim(time.length, time.length)
                .withAttr(
                        "dimnames",
                        Lst.of(Str.of(table.states()), Str.of(table.states())).withNames("", ""));
    }

    @Builtin(
            name = "summary.Lexis",
            args = "object, simplify = TRUE, scale = 1, by = NULL, Rates = FALSE, timeScales = FALSE, ~...",
            help = "Records, events, risk time and persons by state, with rates if asked.")
    static Value summary(
            Context context,
            Value object,
            boolean simplify,
            double scale,
            @Nullable Vector by,
            boolean rates,
            boolean scales) {
        LexisTable table = LexisTable.of(object);
        if (by != null) {
            Value groups = by instanceof Str names && by.length() != table.rows()
                    ? context.invoke("interaction", Lst.tabulate(names.length(), k -> table.column(names.text(k))))
                    : by;
            return context.invoke("split", Int.range(1, table.rows()), groups)
                    .asList()
                    .map(rows -> summary(
                            context,
                            Frames.rows(table.frame(), Vectors.map(rows.ints(), i -> i - 1)),
                            simplify,
                            scale,
                            null,
                            rates,
                            scales));
        }
        Matrix counts = table.records();
        double[] time = table.riskTime();
        int size = time.length;
        int[][] members = Groups.members(table.positions("lex.Cst"), size);
        Matrix byState = Matrix.of(size, size + 4, (s, j) -> {
            if (j < size) return counts.get(s, j);
            if (j == size) return Vectors.sum(counts.row(s));
            if (j == size + 1) return Vectors.sum(counts.row(s)) - counts.get(s, s);
            if (j == size + 2) return time[s] / scale;
            return Groups.of(table.column("lex.id").select(members[s])).count();
        });
        Matrix all = Matrix.of(
                size + 1,
                size + 4,
                (s, j) -> s < size
                        ? (j > size + 1 && members[s].length == 0 ? Na.DOUBLE : byState.get(s, j))
                        : j == size + 3 ? Groups.of(table.column("lex.id")).count() : Vectors.sum(byState.column(j)));
        // States that are numbers have no levels, so only those that occur on a side are shown there.
        boolean levelled = table.column("lex.Cst").isFactor();
        int[] occupied = Vectors.which(size, s -> (levelled && !simplify) || members[s].length > 0);
        IntPredicate shown = j -> levelled || j >= size || Vectors.sum(counts.column(j)) > 0;
        int[] columns = Vectors.which(size + 4, shown);
        int[] rateColumns = Vectors.which(size + 1, shown);
        int[] rows = occupied.length > 1 ? Positions.concat(occupied, size) : occupied;
        Str states = Str.of(table.states());
        Lst.Builder result = Lst.builder()
                .add(
                        "Transitions",
                        labelled(
                                all.select(rows, columns),
                                Combining.concat(states, Str.of("Sum")).select(rows),
                                "\nTransitions:",
                                Combining.concat(states, Str.of(" Records:", " Events:", "Risk time:", " Persons:"))
                                        .select(columns)));
        if (rates) {
            Matrix perTime = Matrix.of(
                    size,
                    size + 1,
                    (s, j) -> (j == s ? 0 : byState.get(s, j < size ? j : size + 1)) / byState.get(s, size + 2));
            result.add(
                    "Rates",
                    labelled(
                                    perTime.select(occupied, rateColumns),
                                    states.select(occupied),
                                    scale == 1 ? "\nRates:" : "\nRates (per " + new Prose(context).number(scale) + "):",
                                    Combining.concat(states, Str.of("Total")).select(rateColumns))
                            .withClass("table"));
        }
        return result.addIfPresent("timeScales", scales ? timeSince(object) : null)
                .build("summary.Lexis");
    }

    private static Vector labelled(Matrix cells, Vector rows, String title, Vector columns) {
        return LabelledMatrices.value(cells)
                .withAttr("dimnames", Lst.of(rows, columns).withNames("From", title + "\n     To"));
    }

    @Builtin(name = "print.summary.Lexis", args = "x, ~..., digits = 2", help = "Prints the summary of follow-up.")
    static void printSummary(Context context, Lst x, int digits) {
        for (String part : List.of("Transitions", "Rates")) {
            if (x.has(part)) context.print(context.invoke("round", x.vector(part), Int.of(digits)));
        }
        if (x.has("timeScales")) {
            context.out("\nTimescales:\n");
            context.print(x.get("timeScales"));
        }
    }
}
