package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Families;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The summary of a generalised linear model. */
public final class GlmSummary {
    private GlmSummary() {}

    @Builtin(
            name = "summary.glm",
            args = "object, dispersion = NULL, correlation = FALSE, symbolic.cor = FALSE, ~...",
            help = "The coefficient table and deviances of a generalised linear model.")
    public static Lst summary(
            Context context, Lst object, @Nullable Double dispersion, boolean correlation, boolean symbolic) {
        LinearFit fit = LinearFit.of(context, object);
        boolean estimated = dispersion == null && !fit.hasFixedDispersion();

        double scale = dispersion != null ? dispersion : fit.dispersion();
        Matrix unscaled = fit.solution().unscaledCovariance();
        String[] names = fit.keptNames();
        Lst.Builder summary = Lst.builder();
        for (String field : List.of(
                "call",
                "terms",
                "family",
                "deviance",
                "aic",
                "contrasts",
                "df.residual",
                "null.deviance",
                "df.null",
                "iter",
                "na.action")) {
            if (object.indexOf(field) >= 0) summary.lazy(field, () -> object.get(field));
        }
        return summary.lazy("deviance.resid", () -> fit.padded(fit.byRow(fit.residuals("deviance"))))
                .add(
                        "coefficients",
                        PValues.waldTable(
                                names,
                                Vectors.select(fit.numbers("coefficients"), fit.kept()),
                                LabelledMatrices.standardErrors(unscaled.scale(scale)),
                                estimated ? fit.residualDf() : Double.POSITIVE_INFINITY))
                .add("aliased", aliased(fit))
                .add("dispersion", scale)
                .add("df", new int[] {fit.rank(), fit.residualDf(), fit.names().length})
                .add("cov.unscaled", LabelledMatrices.value(unscaled, names, names))
                .add("cov.scaled", LabelledMatrices.value(unscaled.scale(scale), names, names))
                .addIfPresent(
                        "correlation",
                        correlation
                                ? LabelledMatrices.value(LabelledMatrices.correlation(unscaled), names, names)
                                : null)
                .addIfPresent("symbolic.cor", correlation ? Lgl.of(symbolic) : null)
                .build("summary.glm");
    }

    static Value aliased(LinearFit fit) {
        Vector coefficients = fit.value().vector("coefficients");
        return Lgl.tabulate(coefficients.length(), coefficients::isNa).withNames(coefficients.names());
    }

    /** The coefficient table of a summary, with a row of NA for each aliased column. */
    public static void printCoefficients(Context context, Lst summary, int digits, @Nullable Boolean stars, Dots dots) {
        Vector aliased = summary.vector("aliased");
        if (aliased.length() == 0) {
            context.out("\nNo Coefficients\n");
            return;
        }
        Vector table = summary.vector("coefficients");
        int missing = Vectors.count(aliased.length(), j -> aliased.logicals()[j] == 1);
        context.out("\nCoefficients:" + (missing > 0 ? " (" + missing + " not defined because of singularities)" : "")
                + "\n");
        if (missing > 0) {
            int[] rows = new int[aliased.length()];
            for (int j = 0, next = 0; j < rows.length; j++) rows[j] = aliased.logicals()[j] == 1 ? -1 : next++;
            table = Frames.rowsOf(table, rows).asMatrix(rows.length, table.ncol(), aliased.names(), table.dimnames(1));
        }
        new CoefficientTable(context, table, digits).stars(stars).options(dots).print();
    }

    @Builtin(
            name = "print.summary.glm",
            args = "x, digits, symbolic.cor, signif.stars, show.residuals = FALSE, ...",
            help = "Prints the summary of a generalised linear model.")
    public static void print(
            Context context,
            Lst x,
            @Nullable Integer digitsGiven,
            @Nullable Boolean symbolic,
            @Nullable Boolean stars,
            boolean showResiduals,
            Dots dots) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        context.out("\nCall:\n" + Deparser.text(x.get("call")) + "\n");
        if (showResiduals) {
            Vector residuals = x.vector("deviance.resid");
            Vector shown = x.vector("df.residual").ints()[0] > 5 ? prose.fiveNumbers(residuals.doubles()) : residuals;
            context.out("\nDeviance Residuals: \n");
            context.invoke(
                    "print.default",
                    Dots.of(Dbl.named(prose.zap(digits + 1, shown.doubles()), shown.names()))
                            .and("digits", digits)
                            .and("print.gap", 2)
                            .and("na.print", ""));
        }
        printCoefficients(context, x, digits, stars, dots);
        printDeviances(context, x, digits);
        context.out("AIC: " + prose.number(x.number("aic"), Math.max(4, digits + 1))
                + "\n\nNumber of Fisher Scoring iterations: " + x.text("iter") + "\n");
        prose.correlations(x, digits, symbolic);
        context.out("\n");
    }

    public static void printDeviances(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        String[] deviances = prose.format(Math.max(5, digits + 1), x.number("null.deviance"), x.number("deviance"));
        String[] df = prose.format(
                        7,
                        Int.of(
                                x.vector("df.null").ints()[0],
                                x.vector("df.residual").ints()[0]))
                .strings();
        context.out("\n(Dispersion parameter for " + Families.name(x.list("family")) + " family taken to be "
                + prose.number(x.number("dispersion")) + ")\n\n"
                + "    Null deviance: " + deviances[0] + "  on " + df[0] + "  degrees of freedom\n"
                + "Residual deviance: " + deviances[1] + "  on " + df[1] + "  degrees of freedom\n");
        prose.missingnessLine(x);
    }
}
