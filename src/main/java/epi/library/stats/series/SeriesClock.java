package epi.library.stats.series;

import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;

/** When a series starts, and how many observations it has in a unit of time. A plain vector starts at 1. */
record SeriesClock(double start, double frequency) {
    static final double SLACK = 1e-5;

    static SeriesClock of(Value x) {
        return x.attr("tsp") instanceof Dbl span && span.length() == 3
                ? new SeriesClock(span.get(0), span.get(2))
                : new SeriesClock(1, 1);
    }

    /** The observations without their times: a vector, or a matrix with a column for each series. */
    static Vector values(Vector x) {
        return x.withAttributes(x.attributes().only("names", "dim", "dimnames"));
    }

    /** Some observations of a series, as a series that starts at the first of them. */
    static Vector part(Vector x, int from, int to) {
        return of(x).from(from).series(Frames.rowsOf(values(x), Positions.range(from, to)));
    }

    double time(int i) {
        return start + i / frequency;
    }

    SeriesClock from(int i) {
        return new SeriesClock(time(i), frequency);
    }

    /** A time given as a number, or as a unit and a season within it. */
    double read(double[] time) {
        if (time.length == 0 || time.length > 2 || !Vectors.allFinite(time)) {
            throw new EpiError("a time must be a number, or c(year, season)");
        }
        return time[0] + (time.length == 2 ? (time[1] - 1) / frequency : 0);
    }

    double[] written(int i) {
        double unit = Math.floor(time(i) + SLACK);
        double season = (time(i) - unit) * frequency;
        return frequency == Math.rint(frequency) && Math.abs(season - Math.rint(season)) < SLACK
                ? new double[] {unit, Math.rint(season) + 1}
                : new double[] {time(i)};
    }

    Vector series(double[] values) {
        return series(Dbl.of(Vectors.missingAs(values, Na.DOUBLE)));
    }

    Vector series(Vector values) {
        if (values.length() == 0) throw new EpiError("'ts' object must have one or more observations");
        Vector timed = values.withAttr("tsp", Dbl.of(start, time(values.nrow() - 1), frequency));
        return values.ncol() > 1 ? timed.withClass("mts", "ts", "matrix", "array") : timed.withClass("ts");
    }
}
