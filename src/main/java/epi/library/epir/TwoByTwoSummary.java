package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.CrossClassification;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.model.strata.Strata;
import epi.print.NumberFormat;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** epiR's {@code epi.2by2}. */
final class TwoByTwoSummary {
    private static final String RULE = "-".repeat(67) + "\n";

    private TwoByTwoSummary() {}

    @Builtin(
            name = "epi.2by2",
            args =
                    "dat, method = 'cohort.count', digits = 2, conf.level = 0.95, units = 100, interpret = FALSE, outcome = c('as.columns', 'as.rows')",
            help =
                    "Measures of association and impact from one or several 2 by 2 tables, with the exposed and the cases first.")
    static Value analyse(
            Context context,
            Vector data,
            String method,
            int digits,
            double level,
            double units,
            boolean interpret,
            String outcome) {
        if (interpret) context.note("epi.2by2() gives the estimates, but not epiR's sentences about them");
        if (digits < 2 || digits > 4) {
            throw new EpiError("Argument 'digits' for this function must take the value of 2, 3 or 4.");
        }
        StudyDesign design = StudyDesign.named(method);
        boolean inRows = outcome.equals("as.rows");
        List<Fourfold> tables = tables(data, inRows);
        Associations associations = new Associations(design, tables, level, units);
        AssociationReport report = new AssociationReport(design, associations.build(), tables.size() > 1);
        Fourfold all = new Strata(tables, Measure.ODDS_RATIO).crude();
        String per = "per " + (units == 1 ? "" : Digits.text(units, 15, 0) + " ")
                + (design == StudyDesign.PERSON_TIME ? "units of population time at risk" : "population units")
                        .replace("units", units == 1 ? "unit" : "units");
        return Lst.builder()
                .add("method", method)
                .add("n.strata", tables.size())
                .add("digits", (double) digits)
                .add("conf.level", level)
                .add("interp", false)
                .add("units", new String[] {"Outcomes " + per, per})
                .add("tab", inRows ? transposed(all) : table(design, associations, all, digits, report.stratified()))
                .add("massoc.summary", report.summary())
                .add("massoc.detail", report.detail())
                .build("epi.2by2");
    }

    static List<Fourfold> tables(Vector data, boolean inRows) {
        if (data instanceof Lst frame && frame.inherits("grouped_df") && frame.length() >= 3 && frame.length() <= 4)
            return tables(ofCounts(frame), inRows);
        if (data.isFrame()) {
            throw new EpiError(
                    "a data frame is not a table of counts\nUse table() for records, xtabs() for a column of counts, or as.matrix()");
        }
        int[] dim = Objects.requireNonNullElse(data.dim(), new int[] {2, data.length() / 2});
        if (!data.isNumeric()
                || dim.length < 2
                || dim.length > 3
                || dim[0] != 2
                || dim[1] != 2
                || data.length() % 4 != 0) {
            throw new EpiError("'dat' must be four counts, a 2 by 2 table, or 2 by 2 tables in strata");
        }
        double[] n = data.doubles();
        // Four counts are given row by row, and a table is stored column by column.
        int next = (data.dim() == null) != inRows ? 1 : 2;
        return Positions.each(
                n.length / 4, k -> new Fourfold(n[4 * k], n[4 * k + next], n[4 * k + 3 - next], n[4 * k + 3]));
    }

    /** From dplyr's counts by any stratum, the exposure and the outcome. A pair that never occurs counts zero. */
    private static Vector ofCounts(Lst frame) {
        int last = frame.length() - 1;
        int[] order = last == 2 ? new int[] {0, 1} : new int[] {1, 2, 0};
        if (Vectors.any(order, j -> !frame.get(j).isFactor())
                || !frame.get(last).isNumeric())
            throw new EpiError(
                    "grouped counts must have factors for any stratum, the exposure and the outcome, and then the count");
        CrossClassification cells = CrossClassification.of(Lst.of(Items.map(order, frame::get)));
        return Dbl.of(Items.doubles(
                        cells.members(),
                        rows -> Vectors.sum(Vectors.select(frame.get(last).doubles(), rows))))
                .withDim(cells.dim());
    }

    private static Value counts(double... values) {
        return Str.of(NumberFormat.format(values, 7, 0));
    }

    static Lst.Builder countColumns(Fourfold t, boolean time) {
        return Lst.builder()
                .add("   Outcome +", counts(t.a(), t.c(), t.cases()))
                .add(time ? "   Time at risk" : "   Outcome -", counts(t.b(), t.d(), t.others()))
                .addIfPresent("     Total", time ? null : counts(t.exposed(), t.unexposed(), t.total()));
    }

    private static Value table(
            StudyDesign design, Associations associations, Fourfold t, int digits, boolean stratified) {
        Lst.Builder columns = countColumns(t, design == StudyDesign.PERSON_TIME);
        List<String> frequencies = Stream.of(
                        associations.frequency(t.a(), t.b()),
                        associations.frequency(t.c(), t.d()),
                        associations.frequency(t.cases(), t.others()))
                .map(interval -> withLimits(interval.toArray(), digits, digits, " to "))
                .toList();
        int width =
                design == StudyDesign.CROSS_SECTION ? 25 : design == StudyDesign.CASE_CONTROL && stratified ? 24 : 26;
        columns.add(
                Text.padLeft(design.frequency + (design == StudyDesign.CASE_CONTROL ? "" : " *"), width),
                Str.of(frequencies));
        return Frames.of(columns.build(), Str.of("Exposed +", "Exposed -", "Total"));
    }

    private static Value transposed(Fourfold t) {
        return Frames.of(
                Lst.builder()
                        .add("   Exposed +", counts(t.a(), t.b(), t.exposed()))
                        .add("   Exposed -", counts(t.c(), t.d(), t.unexposed()))
                        .add("     Total", counts(t.cases(), t.others(), t.total()))
                        .build(),
                Str.of("Outcome +", "Outcome -", "Total"));
    }

    static String withLimits(double[] values, int digits, int limitDigits, String between) {
        return Printf.fixed(values[0], 0, digits)
                + (values.length == 1
                        ? ""
                        : " (" + Printf.fixed(values[1], 0, limitDigits) + between
                                + Printf.fixed(values[2], 0, limitDigits) + ")");
    }

    @Builtin(name = "print.epi.2by2", args = "x, ~...", help = "Prints the table, the estimates and the tests.")
    static void print(Context context, Lst x) {
        Named fields = Named.of(x);
        StudyDesign design = StudyDesign.named(fields.text("method", ""));
        AssociationReport report =
                new AssociationReport(design, x.list("massoc.detail"), fields.integer("n.strata", 1) > 1);
        int digits = fields.integer("digits", 2);
        context.print(x.get("tab"));
        StringBuilder out = new StringBuilder(design == StudyDesign.COHORT && report.stratified() ? "\n\n" : "\n");
        out.append("Point estimates and ")
                .append(Digits.text(100 * fields.number("conf.level", 0.95), 15, 0))
                .append("% CIs:\n")
                .append(RULE);
        for (AssociationReport.Line line : report.lines()) {
            boolean finer = report.stratified() && digits == 2 && line.printed().startsWith("Attrib rate");
            out.append(line.printed())
                    .append(withLimits(line.values(), digits, finer ? 3 : digits, ", "))
                    .append('\n');
        }
        context.out(out
                + RULE
                + report.tests()
                + (design == StudyDesign.CASE_CONTROL ? "" : " * " + fields.text("units", "") + " \n"));
        caution(context, report, digits);
    }

    /** Where the figures that epiR prints would mislead. */
    private static void caution(Context context, AssociationReport report, int digits) {
        if (report.stratified() && report.design().hasRisks()) {
            context.note(
                    "the interval of the M-H risk difference is epiR's, whose variance crosses the cells; with Sato's variance it is "
                            + withLimits(report.first("ARisk.mh.sato"), digits, digits, ", "));
        } else if (report.stratified() && report.design() == StudyDesign.CASE_CONTROL) {
            context.note(
                    "as in epiR, the two attributable fractions are crude, and are proportions although they are labelled (%)");
        } else if (!report.stratified() && report.design() == StudyDesign.PERSON_TIME) {
            context.note(
                    "as in epiR, the limits of the fraction in the population come from those of two rates, and are not a confidence interval");
        }
    }

    @Builtin(name = "summary.epi.2by2", args = "object, ~...", help = "All the measures, in detail and in brief.")
    static Value summary(Context context, Lst x) {
        context.note(
                "the score intervals and some other details are as their names say; R computes a few from the wrong cells. See docs/differences.md.");
        return Lst.builder().copy(x, "massoc.detail", "massoc.summary").build();
    }
}
