package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.model.inference.Interval;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.print.Text;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** epiR's {@code epi.tests}. */
final class DiagnosticTests {
    /** The statistics that are printed, with their labels. */
    private static final List<String> PRINTED = List.of(
            "ap:Apparent prevalence *",
            "tp:True prevalence *",
            "se:Sensitivity *",
            "sp:Specificity *",
            "pv.pos:Positive predictive value *",
            "pv.neg:Negative predictive value *",
            "lr.pos:Positive likelihood ratio",
            "lr.neg:Negative likelihood ratio",
            "p.tpdn:False T+ proportion for true D- *",
            "p.tndp:False T- proportion for true D+ *",
            "p.dntp:False T+ proportion for T+ *",
            "p.dptn:False T- proportion for T- *",
            "diag.ac:Correctly classified proportion *");

    private DiagnosticTests() {}

    @Builtin(
            name = "epi.tests",
            args =
                    "dat, method = c('exact', 'wilson', 'agresti', 'clopper-pearson', 'jeffreys'), digits = 2, conf.level = 0.95",
            help =
                    "Sensitivity, specificity, predictive values and likelihood ratios from a table of test by disease, positives first.")
    static Value tests(Context context, Vector data, String method, int digits, double level) {
        if (method.equals("agresti")) {
            context.note(
                    "the likelihood ratios have their usual intervals; R also moves the counts in their variance.");
        }
        List<Fourfold> tables = TwoByTwoSummary.tables(data, false);
        if (tables.size() != 1) throw new EpiError("'dat' must be four counts or a 2 by 2 table");
        Fourfold t = tables.get(0);
        BiFunction<Double, Double, Interval> share = (x, n) -> SingleEstimates.proportion(method, x, n, level);
        Interval sensitivity = share.apply(t.a(), t.cases());
        Interval specificity = share.apply(t.d(), t.others());
        Interval youden = new Interval(
                sensitivity.estimate() + specificity.estimate() - 1,
                sensitivity.lower() + specificity.lower() - 1,
                sensitivity.upper() + specificity.upper() - 1);
        String[] names = {
            "ap", "tp", "se", "sp", "diag.ac", "diag.or", "nndx", "youden", "pv.pos", "pv.neg", "lr.pos", "lr.neg",
            "p.rout", "p.rin", "p.tpdn", "p.tndp", "p.dntp", "p.dptn"
        };
        List<Interval> rows = List.of(
                share.apply(t.exposed(), t.total()),
                share.apply(t.cases(), t.total()),
                sensitivity,
                specificity,
                share.apply(t.a() + t.d(), t.total()),
                Measure.ODDS_RATIO.wald(t, level),
                youden.map(index -> 1 / index),
                youden,
                share.apply(t.a(), t.exposed()),
                share.apply(t.d(), t.unexposed()),
                Measure.RISK_RATIO.wald(new Fourfold(t.a(), t.c(), t.b(), t.d()), level),
                Measure.RISK_RATIO.wald(new Fourfold(t.c(), t.a(), t.d(), t.b()), level),
                share.apply(t.unexposed(), t.total()),
                share.apply(t.exposed(), t.total()),
                share.apply(t.b(), t.others()),
                share.apply(t.c(), t.cases()),
                share.apply(t.b(), t.exposed()),
                share.apply(t.c(), t.unexposed()));
        return Lst.builder()
                .add(
                        "detail",
                        Lst.builder()
                                .add("statistic", names)
                                .addAll(Associations.frame(rows))
                                .frame())
                .add(
                        "tab",
                        Frames.of(TwoByTwoSummary.countColumns(t, false).build(), Str.of("Test +", "Test -", "Total")))
                .add("method", method)
                .add("digits", (double) digits)
                .add("conf.level", level)
                .build("epi.tests");
    }

    @Builtin(
            name = "print.epi.tests",
            args = "x, ~...",
            help = "Prints the table and the measures of a diagnostic test.")
    static void print(Context context, Lst x) {
        Named fields = Named.of(x);
        Lst detail = x.list("detail");
        String rule = "-".repeat(62) + "\n";
        int digits = fields.integer("digits", 2);
        context.print(x.get("tab"));
        context.out("\nPoint estimates and " + Digits.text(100 * fields.number("conf.level", 0.95), 15, 0) + "% CIs:\n"
                + rule);
        for (String line : PRINTED) {
            int row = Str.of(detail.texts("statistic")).indexOf(line.substring(0, line.indexOf(':')));
            double[] values = Stream.of("est", "lower", "upper")
                    .mapToDouble(column -> detail.numbers(column)[row])
                    .toArray();
            context.out(Text.padRight(line.substring(line.indexOf(':') + 1), 39)
                    + TwoByTwoSummary.withLimits(values, digits, digits, ", ") + "\n");
        }
        String method = fields.text("method", "exact").replace("-p", "-P");
        context.out(rule + "* " + Character.toUpperCase(method.charAt(0)) + method.substring(1) + " CIs\n");
    }

    @Builtin(name = "summary.epi.tests", args = "object, ~...", help = "All the measures of a diagnostic test.")
    static Value summary(Lst x) {
        return x.get("detail");
    }
}
