package epi.library.survival.parametric;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFit;
import epi.library.survival.SurvivalFrame;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.inference.Wald;
import epi.model.survival.RadixOrder;
import epi.model.survival.parametric.AcceleratedFailure;
import epi.print.Deparser;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Printing, summarising and comparing parametric survival models. */
final class ParametricSummaries {
    private ParametricSummaries() {}

    private static double number(Lst fit, String field) {
        double[] values = fit.numbers(field);
        return values[values.length - 1];
    }

    static void printScale(Prose prose, Lst x, int digits) {
        if (x.get("scale").length() > 1) {
            prose.line("\nScale:");
            prose.print(x.get("scale"), digits);
        } else {
            prose.line((ParametricFunctions.hasFixedScale(x) ? "\nScale fixed at " : "\nScale= ")
                    + prose.number(number(x, "scale"), digits) + " ");
        }
    }

    private static void printLikelihood(Prose prose, Lst x, DoubleFunction<String> pValue) {
        double[] loglik = x.numbers("loglik");
        prose.line("Loglik(model)= " + prose.rounded(loglik[1], 1) + "   Loglik(intercept only)= "
                + prose.rounded(loglik[0], 1));
        double df = Vectors.sum(x.numbers("df")) - number(x, "idf");
        double chi = 2 * (loglik[1] - loglik[0]);
        if (df > 0) {
            prose.line("\tChisq= " + prose.rounded(chi, 2) + " on " + prose.rounded(df, 1) + " degrees of freedom, p= "
                    + pValue.apply(new ChiSquared(df).upper(chi)) + " ");
        }
    }

    private static void printSize(Prose prose, Lst x, int n) {
        prose.line(
                x.has("na.action") ? "n=" + n + " (" + Prose.missingness(x.get("na.action")) + ")" : "n= " + n + " ");
    }

    @Builtin(
            name = "print.survreg",
            args = "x, digits = getOption('digits'), ~...",
            help = "Prints a parametric survival model.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        int aliased = Vectors.count(x.get("coefficients").length(), x.vector("coefficients")::isNa);
        prose.line("\nCoefficients:" + (aliased > 0 ? " (" + aliased + " not defined because of singularities)" : ""));
        prose.print(x.get("coefficients"), digits);
        printScale(prose, x, context.digits());
        prose.line("");
        printLikelihood(prose, x, p -> prose.pValue(p, context.digits() - 4));
        printSize(prose, x, x.get("linear.predictors").length());
    }

    @Builtin(
            name = "summary.survreg",
            args = "object, correlation = FALSE, ~...",
            help = "The coefficients and tests of a parametric survival model.")
    static Value summary(Context context, Lst fit, boolean correlation) {
        double[] se = LabelledMatrices.standardErrors(fit.get("var"));
        double[] values = Fitted.of(context, fit).parameters().doubles();
        Lst.Builder columns =
                Lst.builder().add("Value", values).add(fit.has("naive.var") ? "Std. Err" : "Std. Error", se);
        if (fit.has("naive.var")) columns.add("(Naive SE)", LabelledMatrices.standardErrors(fit.get("naive.var")));
        Lst table = columns.add("z", Vectors.of(se.length, j -> values[j] / se[j]))
                .add("p", Vectors.of(se.length, j -> new Wald(values[j], se[j]).p()))
                .build();
        Lst.Builder summary = Lst.builder();
        summary.copyPresent(fit, "call", "df", "loglik", "iter", "na.action", "idf", "scale", "coefficients", "var");
        return summary.add(
                        "table",
                        Combining.flatten(table, false, false)
                                .asMatrix(se.length, table.length(), parameterNames(fit), table.names()))
                .add(
                        "correlation",
                        correlation
                                ? LabelledMatrices.value(
                                        LabelledMatrices.correlation(LabelledMatrices.of(fit.get("var"))),
                                        parameterNames(fit),
                                        parameterNames(fit))
                                : Null.VALUE)
                .add(
                        "parms",
                        ParametricLaw.of(context, fit).title() + " distribution"
                                + (fit.has("parms") ? ": parmameters= " + String.join(" ", fit.texts("parms")) : ""))
                .add("n", fit.get("linear.predictors").length())
                .add("chi", 2 * (number(fit, "loglik") - fit.number("loglik")))
                .add("robust", fit.has("naive.var"))
                .build("summary.survreg");
    }

    /** The scale of each stratum has the name of the stratum. */
    private static String[] parameterNames(Lst fit) {
        String[] names = fit.vector("var").labels(0).clone();
        String[] strata = fit.vector("scale").names();
        for (int s = 0; strata != null && s < strata.length; s++) {
            names[names.length - strata.length + s] = strata[s];
        }
        return names;
    }

    @Builtin(
            name = "print.summary.survreg",
            args = "x, digits = max(options()$digits - 4, 3), signif.stars = FALSE, ~...",
            help = "Prints the summary of a parametric survival model.")
    static void printSummary(Context context, Lst x, int digits, boolean stars) {
        Prose prose = new Prose(context);
        prose.call("\nCall:\n", x.get("call"));
        context.invoke(
                "printCoefmat",
                Dots.of(x.get("table"))
                        .and("digits", digits)
                        .and("signif.stars", stars)
                        .and("P.values", true)
                        .and("has.Pvalue", true));
        printScale(prose, x, digits);
        prose.line("\n" + x.text("parms"));
        printLikelihood(prose, x, p -> prose.number(p, 2));
        if (x.vector("robust").logicals()[0] == 1) prose.line("(Loglikelihood assumes independent observations)");
        prose.line("Number of Newton-Raphson Iterations: " + (x.get("iter").length() > 1 ? " " : "")
                + String.join(" ", x.texts("iter")) + " ");
        printSize(prose, x, (int) number(x, "n"));
        if (x.get("correlation") instanceof Dbl all && all.nrow() > 1) {
            int p = all.nrow();
            int[] below = Vectors.which(p * p, cell -> cell % p > cell / p);
            String[] texts = prose.numbers(Prose.round(all.select(below), digits), digits);
            Vector triangle = Str.tabulate(
                            p * p, cell -> cell % p > cell / p ? texts[Arrays.binarySearch(below, cell)] : "")
                    .withAttributes(all.attributes());
            prose.line("\nCorrelation of Coefficients:");
            prose.plain(Indexing.block(triangle, Positions.range(1, p), Positions.range(0, p - 1)), false, 1);
        }
        prose.line("");
    }

    @ModelClass(
            name = "survreg",
            methods = {"vcov", "nobs", "extractAIC"})
    static final class ParametricFit extends SurvivalFit {
        @Override
        protected boolean hasIntercept() {
            return true;
        }

        @Override
        public String link() {
            return ParametricLaw.of(context(), value()).logged() ? "log" : "identity";
        }

        @Override
        protected Value nobs() {
            return Int.of(ParametricSummaries.nobs(value()));
        }

        @Override
        public Matrix scores() {
            if (ancillary().length() > 1)
                context().note("each stratum's scale has its own score; R takes the strata for covariates.");
            Matrix each = ParametricFunctions.scores(this);
            double[] weights = frame().weightsOrOnes();
            return each.scaleRows(weights);
        }

        @Override
        public Vector ancillary() {
            Vector scales = value().vector("scale");
            int count = ParametricFunctions.hasFixedScale(value()) ? 0 : scales.length();
            return Dbl.tabulate(count, s -> Math.log(scales.doubles()[s]))
                    .withAttr(
                            "names",
                            Str.tabulate(
                                    count,
                                    s -> scales.names() == null ? "Log(scale)" : "Log(scale[" + scales.name(s) + "])"));
        }
    }

    @Builtin(
            name = "logLik.survreg",
            args = "object, ~...",
            help = "The log-likelihood of a parametric survival model.")
    static Value logLik(Lst fit) {
        return Dbl.of(number(fit, "loglik"))
                .withAttr(
                        "df",
                        fit.inherits("survreg.penal")
                                ? Dbl.of(Vectors.sum(fit.numbers("df")))
                                : Int.of((int) number(fit, "df")))
                .withAttr("nobs", Int.of(nobs(fit)))
                .withClass("logLik");
    }

    private static int nobs(Lst fit) {
        return fit.get("linear.predictors").length();
    }

    @Builtin(
            name = "anova.survreg",
            args = "object, ..., test = c('Chisq', 'none')",
            help = "Likelihood ratio tests for the terms of a parametric survival model, or between models.")
    static Value anova(Context context, Lst object, Dots others, String test) {
        Lst table = others.size() == 0 ? sequential(context, object) : compared(context, object, others);
        return test.equals("none") ? table.with("Pr(>Chi)", Null.VALUE) : table;
    }

    private static Lst compared(Context context, Lst object, Dots others) {
        List<Lst> fits = Items.map(Dots.of(object).and(others).values(), Value::asList);
        if (Items.any(fits, fit -> nobs(fit) != nobs(object))) {
            throw new EpiError("models were not all fit to the same size of dataset");
        }
        int count = fits.size();
        List<List<String>> terms =
                Items.map(fits, fit -> List.of(Models.terms(context, fit).labels()));
        double[] df = Vectors.of(count, k -> number(fits.get(k), "df.residual"));
        double[] deviance = Vectors.of(count, k -> -2 * number(fits.get(k), "loglik"));
        return Lst.builder()
                .add(
                        "Terms",
                        Str.tabulate(
                                count,
                                k -> Deparser.line(Formulas.right(
                                        Models.terms(context, fits.get(k)).formula()))))
                .add("Resid. Df", df)
                .add("-2*LL", deviance)
                .add("Test", Str.tabulate(count, k -> k == 0 ? "" : change(terms.get(k - 1), terms.get(k), k)))
                .add("Df", drops(df))
                .add("Deviance", drops(deviance))
                .add("Pr(>Chi)", significance(df, deviance))
                .frame();
    }

    private static String change(List<String> before, List<String> after, int position) {
        if (before.isEmpty() || after.isEmpty()) return "";
        String added = after.stream()
                .filter(term -> !before.contains(term))
                .map(term -> "+" + term)
                .collect(Collectors.joining());
        String removed = before.stream()
                .filter(term -> !after.contains(term))
                .map(term -> "-" + term)
                .collect(Collectors.joining());
        return added.isEmpty() && removed.isEmpty()
                ? "="
                : added.isEmpty() || removed.isEmpty() ? added + removed : position + " vs. " + (position + 1);
    }

    private static double[] drops(double[] x) {
        return Vectors.of(x.length, k -> k == 0 ? Na.DOUBLE : x[k - 1] - x[k]);
    }

    private static double[] significance(double[] df, double[] deviance) {
        return Vectors.of(
                df.length,
                k -> k == 0 || df[k] == df[k - 1]
                        ? Na.DOUBLE
                        : new ChiSquared(Math.abs(df[k] - df[k - 1])).upper(Math.abs(deviance[k] - deviance[k - 1])));
    }

    /** The stratum of each row, from 0, by the strata among the first terms of a model. */
    private static int[] strataAmong(ModelFrame frame, int count) {
        int[] strata = new int[frame.rows()];
        for (int variable : frame.terms().special("strata")) {
            if (!Vectors.any(frame.terms().termsWith(variable), term -> term < count)) continue;
            int[] before = strata;
            int[] codes = frame.variable(variable).ints();
            strata = RadixOrder.denseRanks(Vectors.of(codes.length, i -> (double) codes[i] * codes.length + before[i]));
        }
        return strata;
    }

    private static Lst sequential(Context context, Lst fit) {
        if (fit.inherits("survreg.penal"))
            throw new EpiError(
                    "epi does not test the terms of a penalised survreg fit in turn\nCompare two fits with anova(a, b)");
        SurvivalFrame frame = new SurvivalFrame(context, Fitted.of(context, fit).frame());
        ParametricLaw law = ParametricLaw.of(context, fit);
        boolean fixed = ParametricFunctions.hasFixedScale(fit);
        AcceleratedFailure model = law.model(frame, fixed ? number(fit, "scale") : 0);
        ModelMatrix matrix = Fitted.of(context, fit).matrix();
        Terms all = frame.frame().terms();
        if (fit.has("na.action")
                && context.attempt(() -> Int.of(Models.frameAgain(context, fit, all.without(Vectors.range(all.size())))
                                .build()
                                .rows()))
                        instanceof Int rows
                && rows.get(0) > frame.frame().rows()) {
            context.note(
                    "the smaller models are fitted to the same rows; R adds those that lack only a later covariate.");
        }
        int[] terms = IntStream.rangeClosed(0, all.size()).toArray();
        double[] df = new double[terms.length];
        double[] deviance = new double[terms.length];
        for (int k = 0; k < terms.length; k++) {
            int last = terms[k];
            Design x = matrix.design().select(Vectors.which(matrix.assign().length, j -> matrix.assign()[j] <= last));
            AcceleratedFailure smaller = model.withStrata(strataAmong(frame.frame(), last));
            df[k] = x.rows() - x.cols() - smaller.scales();
            deviance[k] = -2
                    * (smaller.fit(x, smaller.start(x, smaller.initialLogScales()), 50, 1e-9)
                                    .logLikelihood()
                            + law.jacobian(model));
        }
        return new AnovaTable(Str.array(terms.length, k -> k == 0 ? "NULL" : all.labels()[terms[k] - 1]))
                .add("Df", drops(df))
                .add("Deviance", drops(deviance))
                .add("Resid. Df", df)
                .add("-2*LL", deviance)
                .add("Pr(>Chi)", significance(df, deviance))
                .build(
                        "Analysis of Deviance Table\n",
                        " distribution with  link\n",
                        "Response: " + all.columnNames()[0] + "\n",
                        fixed
                                ? "Scale fixed at " + new Prose(context).number(number(fit, "scale")) + " \n"
                                : "Scale estimated\n",
                        "Terms added sequentially (first to last)");
    }
}
