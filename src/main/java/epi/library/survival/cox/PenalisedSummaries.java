package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.Cox;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;

/** Printing Cox models that have a frailty, or smoothing splines, each as a linear part and a remainder. */
public final class PenalisedSummaries {
    private static final int LONGEST_LABEL = 25;
    private static final String[] COLUMNS = {"coef", "se(coef)", "se2", "Chisq", "DF", "p"};

    private PenalisedSummaries() {}

    private static double[] row(double estimate, double variance, double sandwich) {
        double statistic = estimate * estimate / variance;
        return new double[] {
            estimate, Math.sqrt(variance), Math.sqrt(sandwich), statistic, 1, new ChiSquared(1).upper(statistic)
        };
    }

    private static double[] wholeTerm(double statistic, double df) {
        return new double[] {
            Na.DOUBLE, Na.DOUBLE, Na.DOUBLE, statistic, df, new ChiSquared(Math.max(0.5, df)).upper(statistic)
        };
    }

    public static Vector table(Lst fit, int longest) {
        Lst assign = fit.list("assign");
        Vector coefficients = fit.vector("coefficients");
        List<String> labels = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        for (int term = 0; term < assign.length(); term++) {
            int[] columns = Vectors.map(assign.get(term).ints(), j -> j - 1);
            double[] beta = Vectors.select(coefficients.doubles(), columns);
            Matrix variance = LabelledMatrices.of(fit.get("var")).select(columns, columns);
            Matrix sandwich = LabelledMatrices.of(fit.get("var2")).select(columns, columns);
            if (!(fit.list("history").get(assign.name(term)) instanceof Lst spline && spline.has("spacing"))) {
                for (int j = 0; j < columns.length; j++) {
                    labels.add(coefficients.name(columns[j]));
                    rows.add(Vectors.missingAs(row(beta[j], variance.get(j, j), sandwich.get(j, j)), Na.DOUBLE));
                }
                continue;
            }
            // The slope is that of a weighted regression of the coefficients on their evenly spaced knots.
            double spacing = spline.number("spacing");
            Matrix line = Matrix.of(columns.length, 2, (j, k) -> k == 0 ? 1 : spacing * j);
            Matrix weighted = variance.inverse().times(line);
            double[] slope = weighted.times(weighted.cross(line).inverse()).column(1);
            double[] linear =
                    row(Vectors.dot(slope, beta), variance.quadraticForm(slope), sandwich.quadraticForm(slope));
            double rest = Cox.quadratic(beta, variance) - linear[3];
            double df = fit.numbers("df")[term] - 1;
            rows.addAll(List.of(linear, wholeTerm(rest, df)));
            labels.addAll(List.of(assign.name(term) + ", linear", assign.name(term) + ", nonlin"));
        }
        if (fit.has("frail")) {
            Lst history = fit.list("history");
            double statistic = history.get(0).asList().number("chisq");
            double df = fit.numbers("df")[assign.length()];
            labels.add(history.name(0));
            rows.add(wholeTerm(statistic, df));
        }
        return LabelledMatrices.value(
                Matrix.ofRows(rows.toArray(double[][]::new)),
                Items.strings(labels, label -> label.substring(0, Math.min(longest, label.length()))),
                COLUMNS);
    }

    public static void smoothing(Prose prose, Lst fit, int digits) {
        String[] iterations = fit.texts("iter");
        prose.line("\nIterations: " + iterations[0] + " outer, " + iterations[1] + " Newton-Raphson");
        for (Value entry : fit.list("history").data()) {
            Lst term = entry.asList();
            if (!term.has("chisq") && !term.has("spacing")) continue;
            prose.line((term.has("chisq") ? "     Variance of random effect= " : "     Theta= ")
                    + prose.number(term.number("theta"), digits)
                    + (term.has("c.loglik")
                            ? "   I-likelihood = " + prose.number(Prose.round(term.number("c.loglik"), 1), 10)
                            : "")
                    + " ");
        }
        prose.line("Degrees of freedom for terms= "
                + String.join(" ", prose.numbers(Prose.round(fit.vector("df"), 1), digits)) + " ");
    }

    @Builtin(
            name = "print.coxph.penal",
            args = "x, !terms = FALSE, maxlabel = 25, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints a Cox model with smoothing splines.")
    static void print(Context context, Lst x, int longest, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        prose.line("");
        context.invoke(
                "printCoefmat",
                Dots.of(table(x, longest))
                        .and("digits", digits)
                        .and("signif.stars", false)
                        .and("P.values", true)
                        .and("has.Pvalue", true)
                        .and("na.print", ""));
        smoothing(prose, x, digits);
        double df = CoxSummaries.parameters(x);
        double statistic = CoxSummaries.ratioTest(x);
        prose.line("Likelihood ratio test=" + prose.number(Prose.round(statistic, 2), digits) + "  on "
                + prose.number(Prose.round(df, 2), digits) + " df, p="
                + prose.pValue(new ChiSquared(df).upper(statistic), digits - 4));
        prose.line("n= " + x.text("n") + ", number of events= "
                + prose.number(x.number("nevent")) + " "
                + (x.has("na.action") ? "\n   (" + Prose.missingness(x.get("na.action")) + ")" : ""));
    }

    @Builtin(
            name = "summary.coxph.penal",
            args = "object, conf.int = 0.95, scale = 1, !terms = FALSE, !maxlabel = 25, ~...",
            help = "The summary of a Cox model with smoothing splines.")
    static Value summary(Context context, Lst fit, double level, double scale) {
        Lst plain = CoxSummaries.summary(context, fit, level, scale).asList();
        double df = CoxSummaries.parameters(fit);
        double statistic = CoxSummaries.ratioTest(fit);
        return plain.pick(Vectors.which(
                        plain.length(), k -> !List.of("sctest", "waldtest").contains(plain.name(k))))
                .with("coefficients", table(fit, LONGEST_LABEL))
                .with(
                        "logtest",
                        Dbl.of(statistic, df, new ChiSquared(df).upper(statistic))
                                .withNames("test", "df", "pvalue"))
                .with("iter", fit.get("iter"))
                .with("df", fit.get("df"))
                .with("history", fit.get("history"))
                .withClass("summary.coxph.penal");
    }

    @Builtin(
            name = "print.summary.coxph.penal",
            args = "x, digits = max(options()$digits - 3, 3), ~...",
            help = "Prints the summary of a Cox model with smoothing splines.")
    static void printSummary(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        CoxSummaries.heading(prose, x, digits);
        printTable(context, x.vector("coefficients"), digits);
        if (x.has("conf.int")) {
            prose.line("");
            prose.print(x.get("conf.int"), digits);
        }
        smoothing(prose, x, context.digits());
        double[] concordance = Prose.round(x.vector("concordance"), 3).doubles();
        double[] test = x.numbers("logtest");
        prose.line("Concordance= " + prose.number(concordance[0]) + "  (se = " + prose.number(concordance[1]) + " )");
        prose.line("Likelihood ratio test= " + prose.number(Prose.round(test[0], 2), digits) + "  on "
                + prose.number(Prose.round(test[1], 2), digits) + " df,   p=" + prose.pValue(test[2], digits - 4)
                + "\n");
    }

    public static void printTable(Context context, Vector rows, int digits) {
        Prose prose = new Prose(context);
        Matrix table = LabelledMatrices.of(rows);
        List<Str> columns = Positions.each(COLUMNS.length, j -> {
            Vector values = Dbl.of(table.column(j));
            String[] texts = prose.numbers(
                    j < 3 ? values : j < 5 ? Prose.round(values, 2) : context.invoke("signif", values, Int.of(2)),
                    digits);
            return Str.tabulate(texts.length, i -> values.isNa(i) ? "" : texts[i]);
        });
        prose.plain(
                Combining.concat(List.copyOf(columns))
                        .asMatrix(table.rows(), COLUMNS.length, rows.dimnames(0), COLUMNS),
                false,
                1);
    }
}
