package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Families;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.glm.Influence;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Leverage, standardised residuals and the influence of each row on a fit. */
public record Diagnostics(LinearFit fit, Influence influence) {
    public static Diagnostics of(Context context, Lst model) {
        LinearFit fit = LinearFit.of(context, model);
        return new Diagnostics(fit, fit.influence());
    }

    /** The argument {@code infl} only saves R some work, provided that it is the fit's own. */
    private static Diagnostics of(Context context, Lst model, @Nullable Lst given) {
        Diagnostics all = of(context, model);
        if (given != null && !Arrays.equals(given.numbers("hat"), all.hat().doubles()))
            throw new EpiError("'infl' is not the influence of this model");
        return all;
    }

    /** Without the rows that have no weight, and with those that na.exclude left out. */
    private Vector shown(Vector byRow) {
        if (fit.isGlm() && fit.residualDf() == 0 && !byRow.isMatrix()) return byRow.bare();
        if (fit.observations() == fit.rows()) return fit.padded(byRow);
        double[] weights = fit.padded(Dbl.of(fit.priorWeights())).doubles();
        return Frames.rowsOf(fit.padded(byRow), Positions.where(weights.length, i -> weights[i] != 0));
    }

    private Vector shown(IntToDoubleFunction value) {
        return shown(fit.byRow(Vectors.of(
                fit.rows(), i -> Double.isInfinite(value.applyAsDouble(i)) ? Double.NaN : value.applyAsDouble(i))));
    }

    private Vector shown(Matrix byRow, String[] columns) {
        return shown(LabelledMatrices.value(
                byRow, fit.rowLabels().isNull() ? null : fit.rowLabels().strings(), columns));
    }

    private static Vector filled(Vector x, double filler) {
        double[] values = x.doubles();
        return Dbl.tabulate(values.length, i -> Na.is(values[i]) ? filler : values[i])
                .withAttributes(x.attributes());
    }

    private double rest(int row) {
        return 1 - influence.leverage()[row];
    }

    private Vector hat() {
        return filled(shown(i -> influence.leverage()[i]), 0);
    }

    private Vector dfbeta() {
        return filled(shown(influence.coefficients(), fit.keptNames()), 0);
    }

    private Matrix dfbetas() {
        Matrix change = influence.coefficients();
        double[] sigma = influence.sigma();
        double[] unscaled = LabelledMatrices.standardErrors(influence.triangle().inverseOfCross());
        return change.sameShape((i, j) -> change.get(i, j) / (sigma[i] * unscaled[j]));
    }

    private double[] deleted() {
        double[] sigma = influence.sigma();
        return Vectors.of(sigma.length, i -> influence.residuals()[i] / (sigma[i] * Math.sqrt(rest(i))));
    }

    public double[] studentised() {
        if (!fit.isGlm()) return deleted();
        double[] deviance = influence.residuals();
        double[] pearson = fit.residuals("pearson");
        double[] sigma = List.of("binomial", "poisson").contains(Families.name(fit.familyObject()))
                ? Vectors.filled(fit.rows(), 1)
                : influence.sigma();
        return Vectors.of(
                sigma.length,
                i -> Math.signum(deviance[i])
                        * Math.sqrt(
                                deviance[i] * deviance[i] + influence.leverage()[i] * pearson[i] * pearson[i] / rest(i))
                        / sigma[i]);
    }

    private double[] cook() {
        double[] pearson = fit.residuals("pearson");
        double scale = fit.dispersion() * fit.rank();
        return Vectors.of(
                pearson.length,
                i -> Math.pow(pearson[i] / rest(i), 2) * influence.leverage()[i] / scale);
    }

    private double[] dffits() {
        double[] deleted = deleted();
        return Vectors.of(deleted.length, i -> deleted[i] * Math.sqrt(influence.leverage()[i] / rest(i)));
    }

    private double[] covratio() {
        double[] deleted = deleted();
        double df = fit.residualDf();
        return Vectors.of(
                deleted.length, i -> 1 / (rest(i) * Math.pow((df - 1 + deleted[i] * deleted[i]) / df, fit.rank())));
    }

    @Builtin(
            name = {"hatvalues", "rstudent", "cooks.distance", "dfbeta", "dfbetas", "dffits", "covratio"},
            args = "model, infl, !...",
            generic = true,
            help =
                    "For each row of a fit: its leverage, its residual as if it were left out, or what it does to the fit, the coefficients or their covariance.")
    static Value measure(Context context, Lst model, @Nullable Lst given) {
        Diagnostics all = of(context, model, given);
        return switch (context.name()) {
            case "hatvalues" -> all.hat();
            case "dfbeta" -> all.dfbeta();
            case "dfbetas" -> filled(all.shown(all.dfbetas(), all.fit.keptNames()), 0);
            default -> {
                double[] values =
                        switch (context.name()) {
                            case "rstudent" -> all.studentised();
                            case "dffits" -> all.dffits();
                            case "covratio" -> all.covratio();
                            default -> all.cook();
                        };
                yield all.shown(i -> values[i]);
            }
        };
    }

    @Builtin(
            name = "rstandard",
            args = "model, infl, !sd, type = NULL, !...",
            generic = true,
            help = "Residuals divided by their standard errors.")
    static Value standardised(Context context, Lst model, @Nullable Lst given, Value typeGiven) {
        Diagnostics all = of(context, model, given);
        String type = all.fit.isGlm()
                ? Context.choose("type", typeGiven, "deviance", "pearson")
                : Context.choose("type", typeGiven, "sd.1", "predictive");
        double[] residuals = type.equals("pearson") ? all.fit.residuals(type) : all.influence.residuals();
        double dispersion = all.fit.dispersion();
        return all.shown(
                i -> residuals[i] / (type.equals("predictive") ? all.rest(i) : Math.sqrt(dispersion * all.rest(i))));
    }

    @Builtin(
            name = {"influence", "lm.influence"},
            generic = true,
            args = "model, do.coef = TRUE, ~...",
            help = "The leverages of a fit, and its coefficients and residual scale without each row.")
    static Value basics(Context context, Lst model, boolean withCoefficients) {
        if (model.inherits("gam")) return context.invoke("hatvalues", model);
        Diagnostics all = of(context, model);
        double[] sigma = all.influence.sigma();
        boolean generalised = all.fit.isGlm() && context.name().equals("influence");
        return Lst.builder()
                .add("hat", all.hat())
                .addIfPresent("coefficients", withCoefficients ? all.dfbeta() : null)
                .add("sigma", filled(all.shown(i -> sigma[i]), Math.sqrt(all.fit.deviance() / all.fit.residualDf())))
                .add(
                        generalised ? "dev.res" : "wt.res",
                        all.shown(i -> all.influence.residuals()[i]))
                .addIfPresent("pear.res", generalised ? all.shown(all.fit.byRow(all.fit.residuals("pearson"))) : null)
                .build();
    }

    @Builtin(name = "hat", args = "x, intercept = TRUE", help = "The leverages of the rows of a design matrix.")
    static double[] leverages(Vector x, boolean intercept) {
        boolean decomposed = x.inherits("qr");
        Matrix given = LabelledMatrices.of(decomposed ? x.asList().get("qr") : x);
        int shift = intercept ? 1 : 0;
        Qr qr = decomposed
                ? new Qr(
                        given,
                        x.asList().numbers("qraux"),
                        Vectors.range(given.cols()),
                        x.asList().vector("rank").ints()[0])
                : Qr.of(Matrix.of(
                        given.rows(), given.cols() + shift, (i, j) -> j < shift ? 1 : given.get(i, j - shift)));
        Matrix q = qr.q(qr.rank());
        return Vectors.of(q.rows(), i -> Vectors.dot(q.row(i), q.row(i)));
    }

    @Builtin(
            name = "influence.measures",
            args = "model, infl",
            help = "A table of the influence measures of a fit, with the rows that stand out marked.")
    static Value measures(Context context, Lst model, @Nullable Lst given) {
        Diagnostics all = of(context, model, given);
        int p = all.fit.rank();
        double df = all.fit.residualDf();
        Matrix dfbetas = all.dfbetas();
        List<double[]> others = List.of(all.dffits(), all.covratio(), all.cook(), all.influence.leverage());
        String[] brief = context.invoke(
                        "abbreviate", Str.tabulate(p, j -> all.fit.keptNames()[j].replace("(Intercept)", "1_")))
                .strings();
        String[] names = Stream.concat(
                        Arrays.stream(brief).map(name -> "dfb." + name), Stream.of("dffit", "cov.r", "cook.d", "hat"))
                .toArray(String[]::new);
        Vector table = all.shown(
                Matrix.of(dfbetas.rows(), p + 4, (i, j) -> j < p ? dfbetas.get(i, j) : others.get(j - p)[i]), names);
        double[] cells = table.doubles();
        Vector marked = Lgl.tabulate(cells.length, at -> switch (at / table.nrow() - p) {
                    case 0 -> Math.abs(cells[at]) > 3 * Math.sqrt(p / df);
                    case 1 -> Math.abs(1 - cells[at]) > 3 * p / df;
                    case 2 -> new FisherF(p, df).cdf(cells[at]) > 0.5;
                    case 3 -> cells[at] > 3 * p / (df + p);
                    default -> Math.abs(cells[at]) > 1;
                })
                .withAttributes(table.attributes());
        return Lst.builder()
                .add("infmat", table)
                .add("is.inf", marked)
                .add("call", model.get("call"))
                .build("infl");
    }

    private static int[] markedRows(Lst measures) {
        Matrix marks = LabelledMatrices.of(measures.get("is.inf"));
        return Vectors.which(marks.rows(), i -> Vectors.maxAbs(marks.row(i)) > 0);
    }

    private static String callLine(Lst measures) {
        return String.join(" ", Deparser.lines(measures.get("call"), Deparser.USUAL_WIDTH));
    }

    @Builtin(name = "print.infl", args = "x, digits, ~...", help = "Prints influence measures.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        context.out("Influence measures of\n\t " + callLine(x) + " :\n\n");
        Vector table = x.vector("infmat");
        int[] marked = markedRows(x);
        Value marks = Str.tabulate(table.nrow(), i -> Arrays.binarySearch(marked, i) >= 0 ? "*" : " ");
        Prose prose = new Prose(context);
        prose.print(context.invoke("data.frame", Dots.of(table).and("inf", marks)), prose.digits(digits, 4));
    }

    @Builtin(
            name = "summary.infl",
            args = "object, digits, ~...",
            help = "Prints the influence measures of the rows that stand out.")
    static Value summary(Context context, Lst object, @Nullable Integer digitsGiven) {
        context.out("Potentially influential observations of\n\t " + callLine(object) + " :\n");
        int[] rows = markedRows(object);
        if (rows.length == 0) {
            context.out("NONE\n");
            return Dbl.of();
        }
        Prose prose = new Prose(context);
        Vector table = Frames.rowsOf(object.vector("infmat"), rows);
        int[] marks = Frames.rowsOf(object.vector("is.inf"), rows).logicals();
        String[] cells = prose.format(
                context.digits(),
                Prose.round(table.doubles(), digitsGiven != null ? digitsGiven : Math.max(2, context.digits() - 5)));
        context.out("\n");
        prose.plain(
                Str.tabulate(cells.length, at -> cells[at] + (marks[at] == 1 ? "_*" : ""))
                        .withAttributes(table.attributes()),
                false,
                1);
        return context.invisible(table);
    }
}
