package epi.library.epi.lexis;

import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pieces of follow-up before and after each record's cut, in order of person and time. */
final class LexisCut {
    private final LexisTable table;
    private final double[] entry;
    private final double[] duration;
    private final double[] cut;
    private final int[] owners;

    /** A record's number for the piece before its cut, and that plus the number of records for the piece after. */
    private final int[] pieces;

    private final int[] order;

    LexisCut(LexisTable table, String scale, Vector times) {
        this.table = table;
        int n = table.rows();
        if (!times.isFrame() && times.length() != 1 && times.length() != n) {
            throw new EpiError("'cut' must have length 1 or nrow(data) (=" + n + "), but has length " + times.length());
        }
        if (times.isFrame() && Groups.of(times.asList().vector("lex.id")).count() < times.nrow()) {
            throw new EpiError("Values of 'lex.id' must be unique in the 'cut' dataframe");
        }
        owners = times.isFrame()
                ? Groups.match(table.column("lex.id"), times.asList().vector("lex.id"))
                : new int[0];
        cut = (times.isFrame() ? byRecord(times.asList().vector("cut")) : times.recycled(n)).doubles();
        entry = table.numbers(scale);
        duration = table.numbers("lex.dur");
        pieces = Vectors.which(2 * n, k -> k < n ? !(cut[k] <= entry[k]) : cut[k - n] < entry[k - n] + duration[k - n]);
        int[] records = Vectors.map(pieces, k -> k % n);
        order = Ordering.order(
                table.column("lex.id").select(records), Dbl.of(entry).select(records));
    }

    /** A column of the data frame of cuts, with a value for each record. */
    Vector byRecord(Vector column) {
        return Frames.rowsOf(column, owners);
    }

    int size() {
        return pieces.length;
    }

    int source(int k) {
        return pieces[order[k]] % entry.length;
    }

    boolean isAfter(int k) {
        return pieces[order[k]] >= entry.length;
    }

    /** How far into its record the cut lies. */
    private double offset(int k) {
        return cut[source(k)] - entry[source(k)];
    }

    boolean startsAtCut(int k) {
        return isAfter(k) && offset(k) > 0;
    }

    boolean endsAtCut(int k) {
        return !isAfter(k) && cut[source(k)] < entry[source(k)] + duration[source(k)];
    }

    Lst result(Vector current, Vector exit) {
        int[] rows = Positions.of(size(), this::source);
        Lst columns = table.frame()
                .withAttributes(table.frame().attributes().only("names"))
                .map(column -> Frames.rowsOf(column.asVector(), rows));
        for (String scale : table.scales()) {
            double[] start = table.numbers(scale);
            columns = columns.with(
                    scale,
                    Dbl.tabulate(size(), k -> start[rows[k]] + (startsAtCut(k) ? offset(k) : 0))
                            .withAttributes(table.column(scale).attributes().withoutShape()));
        }
        Dbl lengths = Dbl.tabulate(
                size(), k -> endsAtCut(k) ? offset(k) : duration[rows[k]] - (startsAtCut(k) ? offset(k) : 0));
        return table.adopt(Frames.of(
                columns.with("lex.dur", table.timesLike("lex.dur", lengths))
                        .with("lex.Cst", current)
                        .with("lex.Xst", exit),
                Int.tabulate(size(), k -> pieces[order[k]] + 1)));
    }

    /** With a further time scale, after the others, that runs from the cut. */
    Lst withScale(Lst result, String name, String state) {
        if (result.has(name)) throw new EpiError("'new.scale' is \"" + name + "\", which is already a column");
        Lst columns = result.with(name, Dbl.tabulate(size(), k -> isAfter(k) ? Math.max(0, -offset(k)) : Na.DOUBLE));
        String[] scales = Combining.concat(Str.of(table.scales()), Str.of(name)).strings();
        int[] arranged = IntStream.concat(
                        Stream.of(scales).mapToInt(columns::indexOf), IntStream.range(0, columns.length()))
                .distinct()
                .toArray();
        return new LexisTable(table.adopt(Frames.of(columns.pick(arranged), Frames.rowNames(result))))
                .withScale(name, state);
    }
}
