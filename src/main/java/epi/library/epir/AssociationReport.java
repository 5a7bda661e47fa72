package epi.library.epir;

import epi.math.linear.Vectors;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/** The lines that {@code epi.2by2} prints and summarises, read from its details. */
record AssociationReport(StudyDesign design, Lst detail, boolean stratified) {
    /**
     * One measure.
     *
     * @param printed its label, padded to where its numbers start
     * @param values the estimate, with its limits if it has any
     */
    record Line(String printed, String summarised, double[] values) {}

    private static final int LABEL_WIDTH = 47;

    double[] first(String field) {
        return Items.doubles(detail.list(field).data(), column -> column.doubles()[0]);
    }

    private Line line(String printed, String summarised, String field) {
        return new Line(Text.padRight(printed, LABEL_WIDTH), summarised, first(field));
    }

    private Line fraction(String group, String summarised, String field, double scale) {
        String label = "Attrib fraction " + (design == StudyDesign.CASE_CONTROL ? "(est) " : "") + "in the " + group;
        return new Line(
                Text.padRight(label, LABEL_WIDTH - 1), summarised, Vectors.map(first(field), value -> value * scale));
    }

    List<Line> lines() {
        return stratified ? pooledLines() : singleLines();
    }

    private List<Line> singleLines() {
        if (design == StudyDesign.CASE_CONTROL) {
            return List.of(
                    line(design.oddsRatio, design.oddsRatio + " (W)", "OR.strata.wald"),
                    fraction("exposed (%)", "Attrib fraction (est) in exposed (%)", "AFest.strata.wald", 100),
                    fraction("population (%)", "Attrib fraction (est) in population (%)", "PAFest.strata.wald", 100));
        }
        String kind = design.hasRisks() ? "Risk" : "Rate";
        List<Line> lines = new ArrayList<>(
                List.of(line(design.frequency + " ratio", design.frequency + " ratio", design.ratio + ".strata.wald")));
        if (design.hasRisks()) lines.add(line(design.oddsRatio, design.oddsRatio, "OR.strata.wald"));
        lines.add(line(
                "Attrib " + design.quantity + " in the exposed *",
                "Attrib " + design.summaryQuantity + " *",
                "A" + kind + ".strata.wald"));
        lines.add(fraction("exposed (%)", "Attrib fraction in exposed (%)", "AF" + kind + ".strata.wald", 100));
        lines.add(line(
                "Attrib " + design.quantity + " in the population *",
                "Attrib " + design.summaryQuantity + " in population *",
                "PA" + kind + ".strata.wald"));
        lines.add(fraction("population (%)", "Attrib fraction in population (%)", "PAF" + kind + ".strata.wald", 100));
        return lines;
    }

    private List<Line> pooledLines() {
        List<Line> lines = new ArrayList<>();
        if (design != StudyDesign.CASE_CONTROL) {
            compare(lines, design.frequency + " ratio", design.frequency + " ratio", design.ratio, "");
        }
        if (design != StudyDesign.PERSON_TIME) compare(lines, design.oddsRatio, design.oddsRatio, "OR", "");
        if (design == StudyDesign.CASE_CONTROL) {
            lines.add(fraction("exposed (%)", "Attrib fraction (est) in exposed (crude %)", "AFest.crude.wald", 1));
            lines.add(fraction(
                    "population (%) *", "Attrib fraction (est) in population (crude %) *", "PAFest.crude.wald", 1));
        } else {
            compare(
                    lines,
                    "Attrib " + design.quantity,
                    (design == StudyDesign.CROSS_SECTION ? "Attributable " : "Attrib ") + design.summaryQuantity,
                    design.hasRisks() ? "ARisk" : "ARate",
                    " *");
        }
        return lines;
    }

    private void compare(List<Line> lines, String printed, String summarised, String measure, String star) {
        String full = printed + (star.isEmpty() ? "" : " in the exposed");
        lines.add(line(full + " (crude)" + star, summarised + " (crude)" + star, measure + ".crude.wald"));
        lines.add(line(full + " (M-H)" + star, summarised + " (M-H)" + star, measure + ".mh.wald"));
        lines.add(new Line(
                Text.padRight(printed + " (crude:M-H)", LABEL_WIDTH),
                summarised + " (crude:M-H)",
                new double[] {first(measure + ".crude.wald")[0] / first(measure + ".mh.wald")[0]}));
    }

    Value summary() {
        List<Line> lines = new ArrayList<>(lines());
        if (design == StudyDesign.PERSON_TIME && !stratified) Collections.swap(lines, 2, 3);
        IntFunction<Value> column = k ->
                Dbl.tabulate(lines.size(), i -> k < lines.get(i).values.length ? lines.get(i).values[k] : Na.DOUBLE);
        return Lst.builder()
                .add("var", Str.of(Items.map(lines, Line::summarised)))
                .add("est", column.apply(0))
                .add("lower", column.apply(1))
                .add("upper", column.apply(2))
                .frame();
    }

    /** The tests and the footnotes. */
    String tests() {
        StringBuilder out = new StringBuilder();
        if (design != StudyDesign.PERSON_TIME && !stratified) {
            boolean corrected = detail.get("chi2.correction").isTrue();
            out.append(test(
                    (corrected ? "Yates corrected" : "Uncorrected") + " chi2 test that OR = 1:",
                    corrected ? "chi2.strata.yates" : "chi2.strata.uncor"));
            out.append("Fisher exact test that OR = 1: Pr>chi2 = ")
                    .append(pValue(first("chi2.strata.fisher")[3]))
                    .append('\n');
        } else if (design != StudyDesign.PERSON_TIME) {
            boolean cohort = design == StudyDesign.COHORT;
            String lead = (cohort ? " M-H" : " Woolf") + " test of homogeneity of ";
            if (design.hasRisks()) {
                out.append(test(lead + (cohort ? "IRRs:" : "PRs:"), cohort ? "wRR.homog" : "PR.homog.woolf"));
            }
            out.append(test(lead + "ORs:", cohort ? "wOR.homog" : "OR.homog.woolf"))
                    .append(test(" Test that M-H adjusted OR = 1: ", "chi2.mh"));
        }
        return out + " Wald confidence limits\n " + (stratified ? "M-H: Mantel-Haenszel; " : "")
                + "CI: confidence interval\n";
    }

    private String test(String label, String field) {
        double[] test = first(field);
        return label + " chi2(" + (int) test[1] + ") = " + Printf.fixed(test[0], 0, 3) + " Pr>chi2 = "
                + pValue(test[test.length == 3 ? 2 : 3]) + "\n";
    }

    private static String pValue(double p) {
        return Double.isNaN(p) ? "NA" : p < 0.001 ? "<0.001" : Printf.fixed(p, 0, 3);
    }
}
