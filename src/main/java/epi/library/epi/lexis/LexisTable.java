package epi.library.epi.lexis;

import epi.eval.arguments.View;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.followup.Timeline;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A Lexis object: a data frame of follow-up, whose attributes name its time scales and where they have been split. */
public record LexisTable(Lst frame) implements View {
    static final List<String> OWN = List.of("lex.dur", "lex.Cst", "lex.Xst", "lex.id");

    public static LexisTable of(Value x) {
        if (!(x.inherits("Lexis") || x.inherits("stacked.Lexis")) || x.attr("time.scales") == null) {
            throw new EpiError("Not a Lexis object\nThis is " + x.describe() + "; make one with Lexis()");
        }
        return new LexisTable(x.asList());
    }

    public String[] scales() {
        return frame.attrOrNull("time.scales").strings();
    }

    /** For each time scale, the state since whose entry it runs, or nothing. */
    Vector since() {
        return frame.attrOrNull("time.since").asVector();
    }

    public Lst breaks() {
        return frame.attrOrNull("breaks").asList();
    }

    /** The time scales given by name or number. */
    public String[] scales(Vector which) {
        Str all = Str.of(scales());
        Str chosen =
                all.select(which instanceof Str ? Groups.match(which, all) : Vectors.map(which.ints(), k -> k - 1));
        for (int k = 0; k < chosen.length(); k++) {
            if (chosen.isNa(k)) {
                throw new EpiError(which.strings()[k] + " is not a valid time scale name\nThe time scales are "
                        + Names.listed(scales()));
            }
        }
        return chosen.data();
    }

    public String scale(Vector which) {
        if (which.length() != 1) throw new EpiError("give one time scale, of " + Names.listed(scales()));
        return scales(which)[0];
    }

    public Vector column(String name) {
        if (!frame.has(name)) throw new EpiError("the Lexis object has lost its column '" + name + "'");
        return frame.vector(name);
    }

    public double[] numbers(String name) {
        return column(name).doubles();
    }

    /** Whether a column holds dates or differences of time, and not plain numbers. */
    static boolean isDated(Value column) {
        return column.inherits("Date") || column.inherits("difftime");
    }

    /** New times for a column, as dates or differences of time if its own are. */
    Vector timesLike(String name, Dbl times) {
        return isDated(column(name))
                ? times.withAttributes(column(name).attributes().withoutShape())
                : times;
    }

    public double[] exits(String scale) {
        double[] entry = numbers(scale);
        double[] duration = numbers("lex.dur");
        return Vectors.of(entry.length, i -> entry[i] + duration[i]);
    }

    /** The records on one time scale, with the persons numbered as {@link #personsOf} numbers them. */
    Timeline timeline(String scale) {
        return new Timeline(Groups.of(column("lex.id")).codes(), numbers(scale), exits(scale));
    }

    int[] personsOf(Vector ids) {
        return Groups.match(
                ids, Frames.rowsOf(column("lex.id"), Groups.of(column("lex.id")).firsts()));
    }

    int rows() {
        return frame.nrow();
    }

    /** The positions of the records in order of person and time. */
    int[] order() {
        return Ordering.order(column("lex.id"), column(scales()[0]));
    }

    /** The records of each person in order of time, with the persons in order of id. */
    public int[][] persons() {
        int[] order = order();
        Groups ids = Groups.of(column("lex.id").select(order));
        return Stream.of(ids.members())
                .map(places -> Vectors.select(order, places))
                .toArray(int[][]::new);
    }

    /** With one more time scale, whose column it already has. */
    Lst withScale(String name, String since) {
        return frame.withAttr("time.scales", Combining.concat(Str.of(scales()), Str.of(name)))
                .withAttr("time.since", Combining.concat(since(), Str.of(since)))
                .withAttr(
                        "breaks",
                        Lst.builder().addAll(breaks()).add(name, Null.VALUE).build());
    }

    /** The levels of the states, or their sorted values. */
    public String[] states() {
        Vector current = column("lex.Cst");
        return Factors.levels(
                current.isFactor() ? current : Factors.from(Combining.concat(current, column("lex.Xst"))));
    }

    /** The position among the states of each value of lex.Cst or lex.Xst. */
    public int[] positions(String column) {
        return Groups.match(Factors.from(column(column)), Str.of(states()));
    }

    /** The records by state at entry and at exit. */
    Matrix records() {
        int[] from = positions("lex.Cst");
        int[] to = positions("lex.Xst");
        Matrix counts = Matrix.zeros(states().length, states().length);
        for (int i = 0; i < from.length; i++) if (from[i] >= 0 && to[i] >= 0) counts.add(from[i], to[i], 1);
        return counts;
    }

    public double[] riskTime() {
        double[] duration = numbers("lex.dur");
        return Items.doubles(
                Groups.members(positions("lex.Cst"), states().length),
                rows -> Vectors.sum(Vectors.select(duration, rows)));
    }

    /** The states in which time is spent, or else those that are only entered. */
    public String[] states(boolean transientOnes) {
        Matrix counts = records();
        return Positions.pick(
                states(),
                Vectors.which(
                        counts.rows(),
                        s -> Vectors.sum(counts.row(s)) > 0
                                ? transientOnes
                                : !transientOnes && Vectors.sum(counts.column(s)) > 0));
    }

    /** The states from which, or to which, there are moves to or from the given ones. */
    String[] neighbours(String[] given, boolean before) {
        Matrix counts = before ? records() : records().transpose();
        int[] positions = Groups.match(given, states());
        return Positions.pick(
                states(),
                Vectors.which(
                        counts.rows(), s -> Vectors.any(positions, t -> t >= 0 && t != s && counts.get(s, t) > 0)));
    }

    /** Another data frame, as a Lexis object with the time scales of this one. */
    Lst adopt(Value other) {
        return other.asList()
                .withAttributes(other.attributes()
                        .plus(frame.attributes().only("time.scales", "time.since", "breaks", "class")));
    }

    /** With dates and differences of time as plain numbers, on the time scales and in lex.dur, as models need them. */
    public Lst undated() {
        Lst result = frame;
        for (String name : List.of(Items.concat(scales(), "lex.dur"))) {
            if (isDated(frame.get(name)))
                result = result.with(name, column(name).bare());
        }
        return result;
    }

    public Lst plain() {
        return frame.withAttributes(frame.attributes().only("names", "row.names"))
                .withClass("data.frame");
    }

    /** The positions of the columns in the order of printing: id, time scales, duration and states first. */
    int[] standardOrder() {
        Stream<String> first = Stream.of(Stream.of("lex.id"), Stream.of(scales()), OWN.stream())
                .flatMap(names -> names);
        return IntStream.concat(first.mapToInt(frame::indexOf).filter(j -> j >= 0), IntStream.range(0, frame.length()))
                .distinct()
                .toArray();
    }

    /** The states that a cut may replace: the transient ones, unless the call gives precursor.states, if only as NULL. */
    Vector precursors(@Nullable Vector given) {
        return given != null ? given : Str.of(states(true));
    }
}
