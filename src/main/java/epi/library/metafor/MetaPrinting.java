package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.print.Layout;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Vector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The printed forms of meta-analyses, whose numbers all have a fixed count of decimals. */
final class MetaPrinting {
    private MetaPrinting() {}

    static String fixed(double x, int digits) {
        return Double.isFinite(x) ? Digits.fixed(x, digits) : Double.isNaN(x) ? "NA" : x > 0 ? "Inf" : "-Inf";
    }

    static Str fixed(double[] x, int digits) {
        return Str.tabulate(x.length, i -> fixed(x[i], digits));
    }

    static Str pValues(double[] p, int digits) {
        double least = Math.pow(10, -digits);
        return Str.tabulate(
                p.length, i -> p[i] < least ? "<" + fixed(least, digits).substring(1) : fixed(p[i], digits));
    }

    static String equated(double p, int digits) {
        String text = pValues(new double[] {p}, digits).text(0);
        return text.startsWith("<") ? "< " + text.substring(1) : "= " + text;
    }

    /** Columns of text; without row labels, the first starts at the margin. */
    static String table(Context context, Lst columns, String @Nullable [] rows, int gap) {
        int n = columns.length() == 0 ? 0 : columns.get(0).length();
        Vector cells = Str.tabulate(
                        n * columns.length(), k -> columns.get(k / n).strings()[k % n])
                .asMatrix(n, columns.length(), rows != null ? rows : Str.array(n, i -> ""), columns.names());
        return Layout.of(cells, context.style().withQuote(false).withRight(true).withGap(gap))
                .lines()
                .map(line -> line.substring(rows == null ? Math.min(gap, line.length()) : 0) + " \n")
                .collect(Collectors.joining());
    }

    static int digits(Lst x, @Nullable Integer given) {
        return given != null ? given : (int) x.number("digits");
    }

    static Lst fitStatistics(Context context, Lst x) {
        LogLikelihood fit = Fitted.of(context, x).likelihood();
        double n = Math.max(fit.observations(), fit.df() + 2);
        return Lst.builder()
                .add("logLik", fit.value())
                .add(
                        "deviance",
                        fit.criterion(0)
                                + (x.text("method").equals("REML")
                                        ? 0
                                        : 2 * MetaFitting.model(x).saturated()))
                .add("AIC", fit.criterion(2))
                .add("BIC", fit.criterion(Math.log(fit.observations())))
                .add("AICc", fit.criterion(2 * n / (n - fit.df() - 1)))
                .build();
    }

    private static String heterogeneity(Lst x, int digits, int gap) {
        boolean alone = x.number("int.only") == 1;
        Map<String, String> lines = new LinkedHashMap<>();
        if (!MetaFitting.isCommon(x.text("method"))) {
            double tau2 = x.number("tau2");
            String source = x.number("tau2.fix") == 1 ? "specified" : "estimated";
            lines.put(
                    "tau^2 (" + source + " amount of " + (alone ? "total" : "residual") + " heterogeneity):",
                    fixed(tau2, tau2 == 0 ? 0 : digits)
                            + (Double.isNaN(x.number("se.tau2"))
                                    ? ""
                                    : " (SE = " + fixed(x.number("se.tau2"), digits) + ")"));
            lines.put(
                    "tau (square root of " + source + " tau^2 value):", fixed(Math.sqrt(tau2), tau2 == 0 ? 0 : digits));
        }
        lines.put(
                alone
                        ? "I^2 (total heterogeneity / total variability):"
                        : "I^2 (residual heterogeneity / unaccounted variability):",
                fixed(x.number("I2"), 2) + "%");
        lines.put(
                "H^2 (" + (alone ? "total" : "unaccounted") + " variability / sampling variability):",
                fixed(x.number("H2"), 2));
        if (x.has("R2")) lines.put("R^2 (amount of heterogeneity accounted for):", fixed(x.number("R2"), 2) + "%");
        return Items.joined(
                lines.entrySet(),
                line -> Text.padRight(line.getKey(), alone ? 47 + gap : 56) + line.getValue() + "\n",
                "");
    }

    private static String moderators(Lst x, int digits) {
        int[] tested = x.vector("btt").ints();
        StringBuilder runs = new StringBuilder();
        for (int k = 0; k < tested.length; k++) {
            boolean follows = k > 0 && tested[k - 1] == tested[k] - 1;
            if (!follows) runs.append(k > 0 ? ", " : "").append(tested[k]);
            else if (k == tested.length - 1 || tested[k + 1] != tested[k] + 1)
                runs.append(':').append(tested[k]);
        }
        String[] df = x.texts("QMdf");
        return "Test of Moderators (coefficient" + (tested.length > 1 ? "s " : " ") + runs + "):\n"
                + (x.vector("QMdf").isNa(1) ? "QM(df = " + df[0] : "F(df1 = " + df[0] + ", df2 = " + df[1]) + ") = "
                + fixed(x.number("QM"), digits)
                + ", p-val " + equated(x.number("QMp"), digits) + "\n\n";
    }

    private static Lst results(Lst x, int digits) {
        Lst table = MetaMethods.table(x);
        return Lst.along(
                table,
                j -> table.name(j).equals("pval")
                        ? pValues(table.get(j).doubles(), digits)
                        : fixed(table.get(j).doubles(), table.name(j).equals("df") ? 0 : digits));
    }

    private static String cochran(Lst x, int digits) {
        return "(df = " + (x.get("yi").length() - (int) x.number("p")) + ") = " + fixed(x.number("QE"), digits)
                + ", p-val " + equated(x.number("QEp"), digits) + "\n\n";
    }

    @Builtin(
            name = "print.rma.uni",
            args = "x, digits, showfit, signif.stars, signif.legend, ~...",
            help = "Prints a meta-analysis.")
    static void print(
            Context context,
            Lst x,
            @Nullable Integer given,
            @Nullable Boolean withFit,
            @Nullable Boolean starsGiven,
            @Nullable Boolean legend) {
        int digits = digits(x, given);
        boolean alone = x.number("int.only") == 1;
        String method = x.text("method");
        String title = !MetaFitting.isCommon(method)
                ? (alone ? "Random-Effects" : "Mixed-Effects")
                : !alone
                        ? "Fixed-Effects with Moderators"
                        : method.equals("FE")
                                ? "Fixed-Effects"
                                : method.equals("EE") ? "Equal-Effects" : "Common-Effect";
        if (x.has("k0")) context.out(PublicationBias.filled(x, digits));
        context.out("\n" + title + " Model (k = " + x.text("k")
                + (MetaFitting.isCommon(method)
                        ? ""
                        : x.number("tau2.fix") == 1 ? "; user-specified tau^2 value" : "; tau^2 estimator: " + method)
                + ")\n\n");
        if (withFit != null ? withFit : x.inherits("summary.rma")) {
            Lst fit = fitStatistics(context, x);
            String text = Layout.of(
                    fixed(fit.doubles(), digits).withNames(fit.names()),
                    context.style().withQuote(false).withGap(2));
            context.out(text.replace("\n", " \n") + "\n");
        }
        context.out(heterogeneity(x, digits, 2)
                + (alone ? "\nTest for Heterogeneity:\nQ" : "\nTest for Residual Heterogeneity:\nQE")
                + cochran(x, digits));
        if (!alone) context.out(moderators(x, digits));
        Lst.Builder columns = Lst.builder().addAll(results(x, digits));
        boolean stars = new Prose(context).stars(starsGiven);
        if (stars) columns.add("", Items.strings(x.numbers("pval"), PValues::stars));
        context.out("Model Results:\n\n"
                + table(
                        context,
                        columns.build(),
                        alone ? null : x.vector("beta").dimnames(0),
                        2) + "\n");
        if (legend != null ? legend : stars) context.out(PValues.legend(context) + "\n");
    }

    @Builtin(
            name = {"print.rma.mh", "print.rma.peto"},
            args = "x, digits, !showfit = FALSE, ~...",
            help = "Prints a Mantel-Haenszel meta-analysis.")
    static void printMantelHaenszel(Context context, Lst x, @Nullable Integer given) {
        int digits = digits(x, given);
        boolean ratio = x.text("measure").endsWith("R");
        context.out("\nEqual-Effects Model (k = " + x.text("k") + ")\n\n" + heterogeneity(x, digits, 1)
                + "\nTest for Heterogeneity: \nQ" + cochran(x, digits) + "Model Results" + (ratio ? " (log scale)" : "")
                + ":\n\n" + table(context, results(x, digits), null, 2) + "\n");
        if (ratio) {
            String[] names = {"estimate", "ci.lb", "ci.ub"};
            Lst columns = Lst.tabulate(3, j -> Str.of(fixed(Math.exp(x.number(j == 0 ? "beta" : names[j])), digits)))
                    .withNames(names);
            context.out(
                    "Model Results (" + x.text("measure") + " scale):\n\n" + table(context, columns, null, 2) + "\n");
        }
        UnaryOperator<String> p =
                field -> ", p-val " + equated(x.number(field), digits).replace("< .", "< 0.") + "\n";
        if (x.has("TA")) {
            String first = fixed(x.number("MH"), digits);
            String second = fixed(x.number("TA"), digits);
            int width = Text.widest(first, second);
            context.out("Cochran-Mantel-Haenszel Test:    CMH = " + Text.padLeft(first, width) + ", df = 1,"
                    + Text.spaces(x.text("TAdf").length() - 1) + p.apply("MHp").substring(1)
                    + "Tarone's Test for Heterogeneity: X^2 = " + Text.padLeft(second, width) + ", df = "
                    + x.text("TAdf") + p.apply("TAp") + "\n");
        } else if (x.has("MH")) {
            context.out(
                    "Mantel-Haenszel Test: MH = " + fixed(x.number("MH"), digits) + ", df = 1" + p.apply("MHp") + "\n");
        }
    }

    @Builtin(
            name = "print.list.rma",
            args = "x, digits, ~...",
            help = "Prints predictions or diagnostics of a meta-analysis.")
    static void printList(Context context, Lst x, @Nullable Integer given) {
        Lst frame = MetaMethods.frame(x);
        Lst columns = Lst.tabulate(
                frame.length(),
                j -> !(frame.get(j) instanceof Dbl) || frame.name(j).startsWith("X.")
                        ? context.invoke("format", frame.get(j))
                        : fixed(frame.get(j).doubles(), digits(x, given)));
        context.out("\n" + table(context, columns.withNames(frame.names()), x.texts("slab"), 1) + "\n");
    }

    @Builtin(name = "print.confint.rma", args = "x, digits, ~...", help = "Prints the intervals of a meta-analysis.")
    static void printLimits(Context context, Lst x, @Nullable Integer given) {
        for (String part : List.of("fixed", "random")) {
            if (!(x.get(part) instanceof Dbl table)) continue;
            String sign = part.equals("random") && x.number("ci.null") == 1 ? "<" : "";
            Matrix cells = LabelledMatrices.of(table);
            Lst columns = Lst.tabulate(
                    3,
                    j -> Str.tabulate(
                            cells.rows(), i -> (j > 0 ? sign : "") + fixed(cells.get(i, j), digits(x, given))));
            context.out("\n" + table(context, columns.withNames(table.dimnames(1)), table.dimnames(0), 1));
            if (!sign.isEmpty()) context.message("Both limits of tau^2 fall below 0, so its interval is empty.");
        }
        context.out("\n");
    }

    @Builtin(name = "print.anova.rma", args = "x, digits, ~...", help = "Prints a test of moderators.")
    static void printTest(Context context, Lst x, @Nullable Integer given) {
        context.out("\n" + moderators(x, digits(x, given)));
    }

    @Builtin(name = "print.regtest", args = "x, digits, ~...", help = "Prints a test for asymmetry.")
    static void printAsymmetry(Context context, Lst x, @Nullable Integer given) {
        int digits = digits(x, given);
        boolean t = !Double.isNaN(x.number("dfs"));
        String model = x.text("model").equals("lm")
                ? "weighted regression with multiplicative dispersion"
                : (MetaFitting.isCommon(x.text("method")) ? "fixed" : "mixed") + "-effects meta-regression model";
        String statistic = fixed(x.number("zval"), digits);
        String limit = x.has("est") ? fixed(x.number("est"), digits) : "";
        int width = Text.widest(statistic, limit);
        context.out("\nRegression Test for Funnel Plot Asymmetry\n\nModel:     " + model + "\nPredictor: "
                + (x.text("predictor").equals("sei") ? "standard error" : "sampling variance")
                + "\n\nTest for Funnel Plot Asymmetry: " + (t ? "t = " : "z = ") + Text.padLeft(statistic, width)
                + (t ? ", df = " + x.text("dfs") : "")
                + ", p " + equated(x.number("pval"), digits) + "\n");
        if (x.has("est")) {
            context.out(Text.padRight("Limit Estimate (as " + x.text("predictor") + " -> 0):", 32) + "b = "
                    + Text.padLeft(limit, width) + " (CI: " + fixed(x.number("ci.lb"), digits) + ", "
                    + fixed(x.number("ci.ub"), digits) + ")\n");
        }
        context.out("\n");
    }
}
