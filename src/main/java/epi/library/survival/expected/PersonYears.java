package epi.library.survival.expected;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.followup.RateTable;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tables of person-time and events. */
final class PersonYears {
    private PersonYears() {}

    @Builtin(
            name = "tcut",
            args = "x, breaks, labels, scale = 1",
            help = "A time scale at entry, such as age, whose bands pyears follows people through.")
    static Value tcut(Context context, Vector x, double[] breaks, String @Nullable [] labels, double scale) {
        if (breaks.length < 2 || Vectors.any(breaks.length - 1, k -> !(breaks[k] < breaks[k + 1]))) {
            throw new EpiError("breaks must be given in ascending order and contain no NA's");
        }
        if (labels != null && labels.length != breaks.length - 1) {
            throw new EpiError("Number of labels must be 1 less than number of break points");
        }
        Prose prose = new Prose(context);
        String[] from = prose.numbers(Dbl.of(breaks).slice(0, breaks.length - 1), context.digits());
        String[] to = prose.numbers(Dbl.of(breaks).slice(1, breaks.length), context.digits());
        double[] values = x.doubles();
        return Dbl.tabulate(values.length, i -> values[i] * scale)
                .withAttr("cutpoints", Dbl.tabulate(breaks.length, k -> breaks[k] * scale))
                .withAttr(
                        "labels",
                        labels != null ? Str.of(labels) : Str.tabulate(from.length, k -> from[k] + "+ thru " + to[k]))
                .withClass("tcut");
    }

    @Builtin(name = "levels.tcut", args = "x", help = "The labels of the bands of a time scale.")
    static Value levels(Value x) {
        return x.attrOrNull("labels");
    }

    /** What a population's rates lead one to expect of a record between two times of follow-up. */
    private interface Expectation {
        double of(int record, double from, double to);
    }

    private static Expectation expectation(
            @Nullable ExpectedSurvival population, FollowUp records, boolean events, double scale) {
        if (population == null) return (record, from, to) -> 0;
        return (record, from, to) -> {
            double[] start = population.starts.get(record);
            RateTable.Passage passage = population.table.passage(start, from, to);
            return events
                    ? passage.hazard()
                    : passage.lived()
                            / scale
                            * Math.exp(-population.table.hazard(start, Math.max(0, records.entry(record)), from));
        };
    }

    /** One dimension of the table: a factor's codes from 0, or a time scale at entry with its breaks. */
    private record Dimension(double[] values, double[] breaks, String[] labels) {
        static Dimension of(Context context, Value variable) {
            if (variable.inherits("tcut")) {
                return new Dimension(
                        variable.doubles(),
                        variable.attrOrNull("cutpoints").doubles(),
                        variable.attrOrNull("labels").strings());
            }
            Int factor = context.factor(variable);
            return new Dimension(Int.of(Factors.positions(factor)).doubles(), new double[0], Factors.levels(factor));
        }

        /** The level of a record at a time of follow-up; outside the labels if it is off the table. */
        int level(int record, double time) {
            return breaks.length == 0 ? (int) values[record] : Linear.interval(breaks, values[record] + time);
        }
    }

    @Builtin(
            name = "pyears",
            args =
                    "formula, data, weights, subset, na.action, rmap, ratetable, scale = 365.25, expect = c('event', 'pyears'), !model = FALSE, !x = FALSE, !y = FALSE, data.frame = FALSE",
            help =
                    "Person-time, subjects, and observed and expected events in each cell of a table; times are divided by scale.")
    static Value pyears(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy map,
            @Nullable Vector rates,
            double scale,
            String expect,
            boolean asFrame) {
        if (map != null && rates == null) throw new EpiError("No rate table specified");
        FrameBuilder builder =
                SurvivalFrame.builder(context, formula, data, subset, naAction).extra("weights", Models.expr(weights));
        ModelFrame rows = rates == null ? builder.build() : ExpectedSurvival.frame(builder, Models.expr(map), rates);
        ExpectedSurvival population = rates == null ? null : new ExpectedSurvival(context, rates, rows);
        SurvivalFrame frame = new SurvivalFrame(context, rows);
        boolean events = rows.response().inherits("Surv");
        FollowUp records = (events
                        ? frame.outcome().followUp()
                        : FollowUp.of(rows.response().doubles(), new int[rows.rows()]))
                .withWeights(rows.weights());
        Lst variables = frame.predictors();
        List<Dimension> dimensions = Items.map(variables.data(), variable -> Dimension.of(context, variable));
        int[] dim = Items.ints(dimensions, dimension -> dimension.labels.length);
        int cells = IntStream.of(dim).reduce(1, Math::multiplyExact);
        Matrix sums =
                tabulate(records, dimensions, cells, expectation(population, records, expect.equals("event"), scale));
        Lst labels =
                Lst.tabulate(dim.length, d -> Str.of(dimensions.get(d).labels)).withNames(variables.names());
        Lst.Builder totals = Lst.builder()
                .add("pyears", Vectors.of(cells, cell -> sums.get(cell, 0) / scale))
                .add("n", Arrays.copyOf(sums.column(1), cells));
        if (population != null) totals.add("expected", Arrays.copyOf(sums.column(3), cells));
        if (events) totals.add("event", Arrays.copyOf(sums.column(2), cells));
        Lst.Builder result = Lst.builder().add("call", context.matchedCall());
        Lst tables = totals.build()
                .map(values -> dim.length == 0
                        ? values
                        : values.asVector().withDim(dim).withAttr("dimnames", labels));
        if (asFrame) {
            result.add("data", frameOf(context, variables, labels, totals.build()));
        } else {
            result.copy(tables, "pyears", "n");
        }
        return result.add("offtable", sums.get(cells, 0) / scale)
                .add("tcut", Items.any(dimensions, dimension -> dimension.breaks.length > 0))
                .addIfPresent("expected", asFrame ? null : tables.get("expected"))
                .addIfPresent(
                        "summary",
                        population == null || population.description.isEmpty() ? null : Str.of(population.description))
                .addIfPresent("event", asFrame ? null : tables.get("event"))
                .add("observations", rows.rows())
                .add("terms", rows.terms().value())
                .addIfPresent("na.action", rows.naAction())
                .build("pyears");
    }

    /** Time, visits, events and expected events in each cell; a last row holds what lies off the table. */
    private static Matrix tabulate(FollowUp records, List<Dimension> dimensions, int cells, Expectation expected) {
        Matrix sums = Matrix.zeros(cells + 1, 4);
        for (int i = 0; i < records.size(); i++) {

            double entry = records.start() == null ? 0 : records.entry(i);
            double exit = records.stop()[i];
            if (exit < entry) throw new EpiError("Negative survival time, in record " + (i + 1));
            double slack = 1e-10 * Math.abs(exit);
            double[] ends = crossings(dimensions, i, entry + slack, exit - slack);
            ends[ends.length - 1] = exit;
            for (int k = 0; k < ends.length; k++) {
                double from = k == 0 ? entry : ends[k - 1];
                if (k > 0 && ends[k] - from <= slack) continue;
                int cell = cellAt(dimensions, i, (from + ends[k]) / 2, cells);
                sums.add(cell, 0, records.weight(i) * (ends[k] - from));
                sums.add(cell, 1, 1);
                sums.add(cell, 3, records.weight(i) * expected.of(i, from, ends[k]));
                if (k == ends.length - 1 && records.status()[i] > 0) sums.add(cell, 2, records.weight(i));
            }
        }
        return sums;
    }

    /** The times between two others at which a record passes a break, in order, and then the later of the two. */
    private static double[] crossings(List<Dimension> dimensions, int record, double from, double to) {
        DoubleStream.Builder times = DoubleStream.builder().add(to);
        for (Dimension d : dimensions) {
            for (int k = Linear.interval(d.breaks, d.values[record] + from) + 1;
                    k < d.breaks.length && d.breaks[k] - d.values[record] < to;
                    k++) {
                times.add(d.breaks[k] - d.values[record]);
            }
        }
        double[] ends = times.build().toArray();
        Arrays.sort(ends);
        return ends;
    }

    private static int cellAt(List<Dimension> dimensions, int record, double time, int outside) {
        int cell = 0;
        for (int d = dimensions.size() - 1; d >= 0; d--) {
            int level = dimensions.get(d).level(record, time);
            if (level < 0 || level >= dimensions.get(d).labels.length) return outside;
            cell = cell * dimensions.get(d).labels.length + level;
        }
        return cell;
    }

    private static Value frameOf(Context context, Lst variables, Lst labels, Lst totals) {
        double[] time = totals.numbers("pyears");
        int[] kept = Vectors.which(time.length, cell -> time[cell] > 0);
        Lst.Builder columns = Lst.builder();
        int stride = 1;
        for (int d = 0; d < labels.length(); d++) {
            int step = stride;
            String[] levels = labels.get(d).strings();
            Int factor = Factors.of(Vectors.map(kept, cell -> cell / step % levels.length + 1), levels);
            Vector original = variables.get(d).asVector();
            columns.add(
                    labels.name(d),
                    original.isObject() ? factor : original.select(Groups.match(factor, context.factor(original))));
            stride *= levels.length;
        }
        return columns.addAll(totals.map(values -> values.asVector().select(kept)))
                .frame();
    }

    @Builtin(name = "print.pyears", args = "x, ~...", help = "Prints the totals of a table of person-years.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        Lst totals = x.has("data") ? x.list("data") : x;
        prose.call("Call:\n", x.get("call"));
        prose.line(
                totals.has("event")
                        ? "\nTotal number of events: " + prose.number(Vectors.sum(totals.numbers("event"))) + " "
                        : "");
        prose.line(
                "Total number of person-years tabulated: " + prose.number(Vectors.sum(totals.numbers("pyears"))) + " ");
        prose.line("Total number of person-years off table: " + prose.number(x.number("offtable")) + " ");
        if (x.has("summary")) context.out("Matches to the chosen rate table:\n   " + x.text("summary"));
        prose.line("Observations in the data set: " + x.text("observations") + " ");
        prose.line(x.has("na.action") ? "  (" + Prose.missingness(x.get("na.action")) + ")\n" : "");
    }
}
