package epi.library.foreign;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.labelled.StataFile;
import epi.io.labelled.StataReader;
import epi.io.labelled.StataWriter;
import epi.library.base.files.Storage;
import epi.library.base.time.Times;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stata files as plain data frames, in the manner of the package foreign. */
public final class StataFrames {
    private static final double MILLISECONDS_A_DAY = 86_400_000;

    private StataFrames() {}

    @Builtin(
            name = {"read.dta", "read.dta13"},
            args =
                    "file, convert.dates = TRUE, convert.factors = TRUE, !missing.type = FALSE, convert.underscore = FALSE, warn.missing.labels = TRUE",
            help = "Reads a Stata file of any version, with labelled variables as factors.")
    static Value read(
            Context context, Value file, boolean dates, Vector factors, boolean underscores, boolean warnOfLabels) {
        StataFile stata = Storage.read(context, file, bytes -> StataReader.read(bytes, null));
        Lst.Builder columns = Lst.builder();
        for (StataFile.Variable variable : stata.variables()) {
            Vector values = untagged(variable);
            Vector labels = stata.labelSets().get(variable.labelSet());
            boolean wanted = !variable.labelSet().isEmpty()
                    && !Arrays.equals(factors.logicals(), new int[] {0})
                    && !(values instanceof Str);
            if (wanted && labels == null && warnOfLabels) {
                context.warn("value labels (‘" + variable.labelSet() + "’) for ‘" + variable.name() + "’ are missing");
            }
            if (wanted && labels != null) {
                values = factor(values, labels, factors.anyNa());
            } else if (dates) {
                values = dated(variable, values);
            }
            columns.add(underscores ? variable.name().replace('_', '.') : variable.name(), values);
        }
        Lst frame = columns.build();
        java.util.function.Function<java.util.function.Function<StataFile.Variable, String>, Value> each =
                field -> Str.of(Items.map(stata.variables(), field));
        Lst.Builder sets = Lst.builder();
        stata.labelSets().forEach(sets::add);
        return frame.withAttr("datalabel", Str.of(stata.label()))
                .withAttr("time.stamp", Str.of(stata.timeStamp()))
                .withAttr("formats", each.apply(StataFile.Variable::format))
                .withAttr("types", Int.of(Items.ints(stata.variables(), StataFile.Variable::typeCode)))
                .withAttr("val.labels", each.apply(StataFile.Variable::labelSet))
                .withAttr("var.labels", each.apply(StataFile.Variable::label))
                .withAttr(
                        "row.names",
                        Str.of(Int.range(
                                        1,
                                        frame.length() == 0 ? 0 : frame.get(0).length())
                                .strings()))
                .withAttr("version", Int.of(version(stata.release())))
                .withAttr("label.table", sets.size() == 0 ? null : sets.build())
                .withClass("data.frame");
    }

    /** This package has one kind of missing value, and keeps whole numbers as integers. */
    private static Vector untagged(StataFile.Variable variable) {
        if (!(variable.values() instanceof Dbl numbers)) return variable.values();
        return variable.whole()
                ? numbers.as(Type.INTEGER)
                : Dbl.tabulate(numbers.length(), i -> numbers.isNa(i) ? Na.DOUBLE : numbers.get(i));
    }

    /** The version of Stata that writes a format. */
    private static int version(int release) {
        if (release <= 105) return 5;
        if (release <= 108) return 6;
        if (release <= 111) return 7;
        if (release <= 113) return 8;
        if (release == 114) return 10;
        if (release == 115) return 12;
        return release - 104;
    }

    /** A variable with values that have no label stays numeric, unless a factor is forced. */
    private static Vector factor(Vector values, Vector labels, boolean forced) {
        int[] found = Groups.match(values, labels.bare());
        if (!forced && Vectors.any(found.length, i -> found[i] < 0 && !values.isNa(i))) return values;
        Str names = Str.of(labels.labels());
        Groups distinct = Groups.of(names);
        return Factors.of(
                Vectors.map(found, at -> at < 0 ? Na.INT : distinct.codes()[at] + 1),
                names.select(distinct.firsts()).strings());
    }

    /** Dates and times in R's classes; any other variable as it is. */
    public static Vector dated(StataFile.Variable variable, Vector stored) {
        if (stored instanceof Str || !(variable.isDate() || variable.isDateTime())) return stored;
        double[] values = stored.doubles();
        Dbl moved = Dbl.tabulate(values.length, i -> {
            if (Double.isNaN(values[i])) return values[i];
            if (variable.isDate()) return values[i] - StataFile.EPOCH_DAYS;
            return (values[i] - StataFile.EPOCH_DAYS * MILLISECONDS_A_DAY) / 1000;
        });
        return variable.isDate()
                ? moved.withClass("Date")
                : moved.withClass("POSIXct", "POSIXt").withAttr("tzone", Str.of("UTC"));
    }

    @Builtin(
            name = "write.dta",
            args =
                    "dataframe, file, version = 10L, !convert.dates = TRUE, tz, convert.factors = c('labels', 'string', 'numeric', 'codes')",
            help = "Writes a file for Stata 8 or 10, which later versions read.")
    static void write(Context context, Lst frame, Value file, int version, @Nullable String zone, String factors) {
        if (version < 8) context.note("the file is in the format of Stata 8, the oldest that epi writes.");
        if (Items.any(frame.data(), column -> column.inherits("Date") || column.inherits("POSIXct"))) {
            context.note("dates and times are written as Stata's own; R writes plain numbers of days.");
        }
        Lst converted = frame.map(column -> {
            if (column.inherits("POSIXct")) return onTheClock(context, column, zone);
            if (!column.isFactor() || factors.equals("labels")) return column;
            if (factors.equals("codes")) return Int.of(column.ints());
            return Str.of(column.strings()).as(factors.equals("string") ? Type.CHARACTER : Type.DOUBLE);
        });
        store(context, converted, file, version < 10 ? 113 : 114, "", Integer.MAX_VALUE);
    }

    /** Stata has no time zones, so a time is stored as the clock shows it: in the given zone, or else in its own. */
    public static Vector onTheClock(Context context, Value times, @Nullable String zone) {
        ZonedDateTime[] moments = Times.moments(context, times, zone);
        double[] seconds = times.doubles();
        return Dbl.tabulate(
                        seconds.length,
                        i -> moments[i] == null
                                ? seconds[i]
                                : seconds[i] + moments[i].getOffset().getTotalSeconds())
                .withAttributes(times.attributes());
    }

    public static void store(Context context, Lst frame, Value file, int release, String label, int longAbove) {
        if (!frame.isFrame()) throw new EpiError("only a data frame can be written as a Stata file");
        List<StataFile.Variable> variables = new ArrayList<>();
        Map<String, Vector> sets = new LinkedHashMap<>();
        Set<String> taken = new HashSet<>();
        for (int j = 0; j < frame.length(); j++) {
            Vector column = frame.get(j).asVector();
            String name = frame.name(j).replaceAll(release < 118 ? "\\W" : "(?U)\\W", "_");
            if (!name.matches("\\D.{0,31}") || !taken.add(name) || column instanceof Lst || column.ncol() > 1) {
                throw new EpiError(
                        "the column '" + frame.name(j)
                                + "' cannot go in a Stata file\nIt must be a vector, with a name of its own of at most 32 characters");
            }
            if (column.isFactor()) {
                sets.put(name, Int.range(1, Factors.levels(column).length).withNames(Factors.levels(column)));
            } else if (column.attr("labels") instanceof Vector labels
                    && labels.length() > 0
                    && labels.names() != null) {
                if (column instanceof Str || labels instanceof Str) {
                    throw new EpiError(
                            "the column '" + frame.name(j)
                                    + "' cannot go in a Stata file\nStata labels only whole numbers: use as_factor() or zap_labels()");
                }
                sets.put(name, labels);
            }
            boolean date = column.inherits("Date");
            boolean time = column.inherits("POSIXct");
            Vector values = date || time
                    ? Dbl.of(Vectors.map(
                            column.doubles(),
                            x -> date
                                    ? x + StataFile.EPOCH_DAYS
                                    : 1000 * x + StataFile.EPOCH_DAYS * MILLISECONDS_A_DAY))
                    : column.bare();
            variables.add(new StataFile.Variable(
                    name,
                    0,
                    values instanceof Whole,
                    displayFormat(column, release),
                    sets.containsKey(name) ? name : "",
                    column.attr("label") instanceof Str text ? text.text(0) : "",
                    values));
        }
        try {
            byte[] bytes = StataWriter.write(new StataFile(release, label, "", variables, sets), longAbove);
            Storage.write(context, file, out -> out.write(bytes));
        } catch (IOException e) {
            throw new EpiError("cannot write a Stata file: " + e.getMessage());
        }
    }

    private static String displayFormat(Vector values, int release) {
        if (values.inherits("Date")) return "%td";
        if (values.inherits("POSIXct")) return "%tc";
        if (values instanceof Str) return "%-9s";
        // Without its format, a count of months or quarters would lose its meaning.
        if (values.attr("format.stata") instanceof Str own && own.text(0).matches("%-?([\\d.,]+[efg]c?|t[wmqhy].*)")) {
            return own.text(0);
        }
        if (release < 118) return "%9.0g";
        return values instanceof Dbl ? "%10.0g" : "%12.0g";
    }
}
