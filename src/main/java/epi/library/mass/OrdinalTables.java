package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The printed forms, summary and comparison of ordinal models. */
public final class OrdinalTables {
    private OrdinalTables() {}

    private static void show(Context context, Lst fit, boolean hasCoefficients, Runnable coefficients, Runnable cuts) {
        context.out("Call:\n");
        context.print(fit.get("call"));
        context.out(hasCoefficients ? "\nCoefficients:\n" : "\nNo coefficients\n");
        if (hasCoefficients) coefficients.run();
        context.out("\nIntercepts:\n");
        cuts.run();
        if (fit.has("deviance")) printDeviance(context, fit);
        if (fit.has("na.action")) context.out("(" + Prose.missingness(fit.get("na.action")) + ")\n");
    }

    public static void printDeviance(Context context, Lst fit) {
        double deviance = OrdinalModels.number(fit, "deviance");
        context.out("\nResidual Deviance: " + twoDecimals(context, deviance) + " \nAIC: "
                + twoDecimals(context, deviance + 2 * OrdinalModels.number(fit, "edf")) + " \n");
    }

    private static String twoDecimals(Context context, double x) {
        return context.invoke("format", Dots.of(Dbl.of(x)).and("nsmall", 2)).strings()[0];
    }

    @Builtin(
            name = "print.polr",
            args = "x, digits = NULL, ~...",
            help = "Prints the coefficients and cuts of an ordinal model.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        int shown = Objects.requireNonNullElse(digits, context.digits());
        show(
                context,
                x,
                x.get("coefficients").length() > 0,
                () -> prose.print(x.get("coefficients"), shown),
                () -> prose.print(x.get("zeta"), shown));
    }

    @Builtin(
            name = "summary.polr",
            args = "object, digits = NULL, !correlation = FALSE, ~...",
            help = "The coefficients and cuts of an ordinal model, with standard errors.")
    static Value summary(Context context, Lst object, @Nullable Integer digits) {
        return object.with(
                        "coefficients",
                        Estimates.of(Fitted.of(context, object).parameters(), Fitted.vcov(context, object, true))
                                .ratioTable())
                .with("pc", Int.of(object.get("coefficients").length()))
                .with("digits", Int.of(new Prose(context).digits(digits, 3)))
                .withClass("summary.polr");
    }

    @Builtin(
            name = "print.summary.polr",
            args = "x, digits = NULL, ~...",
            help = "Prints the summary of an ordinal model.")
    static void printSummary(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        int shown = Objects.requireNonNullElse(digits, x.vector("digits").ints()[0]);
        int count = x.vector("pc").ints()[0];
        Vector table = x.vector("coefficients");
        Vector rounded = prose.format(
                context.digits(), Dbl.of(Prose.round(table.doubles(), shown)).withAttributes(table.attributes()));
        show(
                context,
                x,
                count > 0,
                () -> prose.print(rows(context, table, 1, count), shown),
                () -> prose.plain(rows(context, rounded, count + 1, table.nrow()), false, 1));
    }

    private static Value rows(Context context, Vector table, int first, int last) {
        return context.rows(table, Int.range(first, last));
    }

    @Builtin(
            name = {"anova.polr", "anova.multinom"},
            args = "object, ..., test = c('Chisq', 'none')",
            help = "Likelihood ratio tests between ordinal, or between multinomial, models.")
    static Value compare(Context context, Lst object, Dots others, String test) {
        String kind = object.inherits("polr") ? "polr" : "multinom";
        List<Lst> fits = new ArrayList<>(List.of(object));
        for (Value other : others.values()) {
            if (!other.inherits(kind)) throw new EpiError("not all objects are of class \"" + kind + "\"");
            Lst fit = other.asList();
            if (Math.abs(size(fit) - size(object)) > 1e-8 * size(object))
                throw Refitting.differentRows(
                        context,
                        object,
                        object.vector("fitted.values").nrow(),
                        fit,
                        fit.vector("fitted.values").nrow());
            fits.add(fit);
        }
        if (fits.size() == 1)
            throw new EpiError("anova is not implemented for a single \"" + kind + "\" object\nUse Anova(fit)");
        fits.sort(Comparator.comparingDouble(fit -> OrdinalModels.number(fit, "edf")));
        int n = fits.size();
        double[] df = Vectors.of(n, m -> size(fits.get(m)) - OrdinalModels.number(fits.get(m), "edf"));
        double[] deviance = Vectors.of(n, m -> OrdinalModels.number(fits.get(m), "deviance"));
        Lst.Builder table = Lst.builder()
                .add(
                        "Model",
                        Items.strings(
                                fits,
                                fit -> Deparser.text(Formulas.right(
                                        Models.terms(context, fit).formula()))))
                .add("Resid. df", df)
                .add("Resid. Dev", deviance);
        if (test.equals("Chisq")) addRatioTests(table, "   Df", false, df, deviance);
        return comparison(
                table,
                kind.equals("polr") ? "ordinal regression models" : "Multinomial Models",
                Fitted.of(context, object));
    }

    /** Tests each model against the one before; a pair with equal degrees of freedom only if asked. */
    static void addRatioTests(
            Lst.Builder table, String dfHeading, boolean testsEquals, double[] residualDf, double[] deviance) {
        int n = deviance.length;
        double[] df = Vectors.of(n, m -> m == 0 ? Na.DOUBLE : residualDf[m - 1] - residualDf[m]);
        double[] ratio = Vectors.of(n, m -> m == 0 ? Na.DOUBLE : deviance[m - 1] - deviance[m]);
        table.add("Test", Str.tabulate(n, m -> m == 0 ? "" : m + " vs " + (m + 1)))
                .add(dfHeading, df)
                .add("LR stat.", ratio)
                .add(
                        "Pr(Chi)",
                        Vectors.of(
                                n,
                                m -> m == 0 || (df[m] == 0 && !testsEquals)
                                        ? Na.DOUBLE
                                        : 1 - new ChiSquared(df[m]).cdf(ratio[m])));
    }

    static Value comparison(Lst.Builder table, String kind, Fitted first) {
        return table.frame()
                .withAttr(
                        "heading",
                        Str.of("Likelihood ratio tests of " + kind + "\n", "Response: " + first.responseLabel()))
                .withClass("Anova", "data.frame");
    }

    /** The degrees of freedom of the data. */
    private static double size(Lst fit) {
        return fit.inherits("polr")
                ? OrdinalModels.number(fit, "n")
                : fit.vector("residuals").nrow()
                        * Math.max(1, fit.vector("residuals").ncol() - 1);
    }
}
