package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.CovarianceAlgebra;
import epi.model.inference.Wald;
import epi.model.survival.Cox;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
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
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Printing, summarising and comparing Cox models. */
final class CoxSummaries {
    private CoxSummaries() {}

    private static double number(Lst fit, String field, int position) {
        return fit.numbers(field)[position];
    }

    private static int rank(Lst fit) {
        Vector coefficients = fit.get("coefficients").asVector();
        return Vectors.count(coefficients.length(), j -> !coefficients.isNa(j));
    }

    /** The number of parameters; under a penalty, the effective number. */
    static double parameters(Lst fit) {
        return fit.inherits("coxph.penal") ? Vectors.sum(fit.numbers("df")) : rank(fit);
    }

    private static double logLikelihood(Lst fit) {
        return number(fit, "loglik", fit.get("loglik").length() - 1);
    }

    static double ratioTest(Lst fit) {
        return 2 * (logLikelihood(fit) - number(fit, "loglik", 0));
    }

    private static double[] errors(Lst fit, String field, double scale) {
        return Vectors.map(LabelledMatrices.standardErrors(fit.get(field)), error -> error * scale);
    }

    static Vector coefficientTable(Lst fit, double scale, String pLabel) {
        double[] beta = Vectors.map(fit.numbers("coefficients"), b -> b * scale);
        double[] se = errors(fit, "var", scale);
        Lst.Builder columns = Lst.builder().add("coef", beta).add("exp(coef)", Vectors.map(beta, CoxSummaries::exp));
        if (fit.has("naive.var")) columns.add("se(coef)", errors(fit, "naive.var", 1));
        Lst all = columns.add(fit.has("naive.var") ? "robust se" : "se(coef)", se)
                .add("z", Vectors.of(se.length, j -> Na.is(beta[j]) ? beta[j] : beta[j] / se[j]))
                .add(pLabel, Vectors.of(se.length, j -> Na.is(beta[j]) ? beta[j] : new Wald(beta[j], se[j]).p()))
                .build();
        return Combining.flatten(all, false, false)
                .asMatrix(se.length, all.length(), fit.vector("coefficients").names(), all.names());
    }

    private static double exp(double x) {
        return Double.isNaN(x) ? Na.DOUBLE : Math.exp(x);
    }

    @Builtin(
            name = "print.coxph",
            args = "x, digits = max(1L, getOption('digits') - 3L), signif.stars = FALSE, ...",
            help = "Prints a Cox model.")
    static void print(Context context, Lst x, int digits, boolean stars, Dots options) {
        Prose prose = new Prose(context);
        String omitted = Prose.missingness(x.get("na.action"));
        String n = prose.number(number(x, "n", 0));
        if (!x.has("coefficients")) {
            prose.call("Call:  ", x.get("call"));
            prose.line("\nNull model\n  log likelihood= " + prose.number(logLikelihood(x)) + " \n  n="
                    + (omitted.isEmpty() ? " " + n + " " : n + " (" + omitted + ")"));
            return;
        }
        prose.call("Call:\n", x.get(x.has("userCall") ? "userCall" : "call"));
        prose.line("");
        Dots layout = Dots.NONE
                .and("digits", digits)
                .and("signif.stars", stars)
                .and("P.values", true)
                .and("has.Pvalue", true)
                .and(options);
        if (x.inherits("coxphms")) TransitionModels.printCoefficients(context, x, coefficientTable(x, 1, "p"), layout);
        else context.invoke("printCoefmat", Dots.of(coefficientTable(x, 1, "p")).and(layout));
        // A survey's fit has no likelihood.
        boolean known = !Double.isNaN(ratioTest(x));
        prose.line("\nLikelihood ratio test=" + (known ? prose.number(Prose.round(ratioTest(x), 2), digits) : "")
                + "  on " + rank(x) + " df, p="
                + (known ? prose.pValue(new ChiSquared(rank(x)).upper(ratioTest(x)), digits) : ""));
        prose.line("n= " + x.text("n")
                + (x.has("n.id") ? ", unique id= " + x.text("n.id") : "") + ", number of events= "
                + prose.number(number(x, "nevent", 0), digits) + " "
                + (omitted.isEmpty() ? "" : "\n   (" + omitted + ")"));
    }

    private static Value test(double shown, double statistic, int df) {
        return Dbl.of(shown, df, new ChiSquared(df).upper(statistic)).withNames("test", "df", "pvalue");
    }

    @Builtin(
            name = "summary.coxph",
            args = "object, conf.int = 0.95, scale = 1, ~...",
            help = "Hazard ratios with intervals, tests and concordance of a Cox model.")
    static Value summary(Context context, Lst fit, double level, double scale) {
        if (!fit.has("coefficients")) return fit;
        Vector table = coefficientTable(fit, scale, "Pr(>|z|)");
        Lst.Builder summary = Lst.builder()
                .add("call", fit.get("call"))
                .add("fail", Null.VALUE)
                .copy(fit, "na.action", "n", "loglik", "nevent")
                .add("coefficients", table);
        if (level > 0) {
            double[] beta = LabelledMatrices.of(table).column(0);
            double[] se = errors(fit, "var", scale);
            double z = Wald.critical(level);
            String percent = " ." + new Prose(context).rounded(100 * level, 2);
            summary.add(
                    "conf.int",
                    LabelledMatrices.value(
                            Matrix.of(
                                    beta.length,
                                    4,
                                    (j, k) -> exp(
                                            k == 0
                                                    ? beta[j]
                                                    : k == 1 ? -beta[j] : beta[j] + (k == 2 ? -z : z) * se[j])),
                            table.dimnames(0),
                            new String[] {"exp(coef)", "exp(-coef)", "lower" + percent, "upper" + percent}));
        }
        int df = rank(fit);
        double n = number(fit, "n", 0);
        double wald = number(fit, "wald.test", 0);
        noteDepartures(context, fit, df);
        summary.add("logtest", test(ratioTest(fit), ratioTest(fit), df))
                .add("sctest", test(number(fit, "score", 0), number(fit, "score", 0), df))
                .add(
                        "rsq",
                        Dbl.of(-Math.expm1(-ratioTest(fit) / n), -Math.expm1(2 * number(fit, "loglik", 0) / n))
                                .withNames("rsq", "maxrsq"))
                .add("waldtest", test(Prose.round(wald, 2), wald, df));
        if (fit.has("rscore")) summary.add("robscore", test(number(fit, "rscore", 0), number(fit, "rscore", 0), df));
        return summary.add("used.robust", fit.has("naive.var"))
                .add("concordance", fit.vector("concordance").slice(5, 7).withNames("C", "se(C)"))
                .build("summary.coxph");
    }

    @Builtin(
            name = "print.summary.coxph",
            args =
                    "x, digits = max(getOption('digits') - 3, 3), signif.stars = getOption('show.signif.stars'), ~expand, ...",
            help = "Prints the summary of a Cox model.")
    static void printSummary(Context context, Lst x, int digits, boolean stars, Dots options) {
        Prose prose = new Prose(context);
        heading(prose, x, digits);
        context.invoke(
                "printCoefmat",
                Dots.of(x.get("coefficients"))
                        .and("digits", digits)
                        .and("signif.stars", stars)
                        .and(options));
        if (x.has("conf.int")) {
            prose.line("");
            prose.print(x.get("conf.int"), digits);
        }
        IntFunction<String> concordance = k -> prose.number(Prose.round(number(x, "concordance", k), 3), digits);
        UnaryOperator<String> statistic = test -> prose.number(Prose.round(number(x, test, 0), 2), digits);
        UnaryOperator<String> p = test -> "p=" + prose.pValue(number(x, test, 2), digits - 4);
        UnaryOperator<String> line =
                test -> "= " + statistic.apply(test) + "  on " + (int) number(x, test, 1) + " df,   " + p.apply(test);
        prose.line("\nConcordance= " + concordance.apply(0) + "  (se = " + concordance.apply(1) + " )");
        prose.line(
                "Likelihood ratio test" + line.apply("logtest") + "\nWald test            " + line.apply("waldtest"));
        prose.line("Score (logrank) test " + line.apply("sctest")
                + (x.has("robscore") ? ",   Robust = " + statistic.apply("robscore") + "  " + p.apply("robscore") : "")
                + "\n");
        if (x.get("used.robust").isTrue()) {
            prose.line(
                    "  (Note: the likelihood ratio and score tests assume independence of\n     observations within a cluster, the Wald and robust score tests do not).");
        }
    }

    @Builtin(name = "logLik.coxph", args = "object, ~...", help = "The partial log-likelihood of a Cox model.")
    static Value logLik(Lst fit) {
        return Dbl.of(logLikelihood(fit))
                .withAttr("df", fit.inherits("coxph.penal") ? Dbl.of(parameters(fit)) : Int.of(rank(fit)))
                .withAttr("nobs", fit.get("nevent"))
                .withClass("logLik");
    }

    @Builtin(
            name = {"model.frame.coxph", "model.frame.survreg"},
            args = "formula, !...",
            help = "The variables of a survival model, on the rows that it used.")
    static Value modelFrame(Fitted fit) {
        return fit.frame().value();
    }

    @Builtin(
            name = "model.matrix.coxph",
            args = "object, data = NULL, !contrast.arg, ~...",
            help = "The design matrix of a Cox model.")
    static Value modelMatrix(Context context, Lst object, @Nullable Value data) {
        CoxFit fit = new CoxFit(context, object);
        SurvivalFrame rows = data == null ? fit.frame : fit.newFrame(data, false, null);
        return rows.matrix(object.get("contrasts"), false).toValue(rows.frame().rowLabels());
    }

    @Builtin(
            name = "anova.coxph",
            args = "object, ..., test = 'Chisq'",
            help = "Likelihood ratio tests for the terms of a Cox model, or between models.")
    static Value anova(Context context, Lst object, Dots others, @Nullable Value test) {
        List<Lst> fits = Items.map(Dots.of(object).and(others).values(), Value::asList);
        for (Lst fit : fits) {
            if (!fit.inherits("coxph")) throw new EpiError("All arguments must be Cox models");
            if (fit.has("rscore")) {
                throw new EpiError(
                        "Can't do anova tables with robust variances\nThe likelihood ratio test assumes independent records; use a Wald test");
            }
            if (number(fit, "n", 0) != number(object, "n", 0)) {
                throw new EpiError("models were not all fit to the same size of dataset\nOne has "
                        + object.text("n") + " records and another "
                        + fit.text("n") + "; values are missing in "
                        + Fitted.of(context, number(fit, "n", 0) < number(object, "n", 0) ? fit : object)
                                .frame()
                                .missingValues());
            }
            if (!Equality.identical(fit.get("method"), object.get("method"))) {
                throw new EpiError("all models must have the same ties option");
            }
            if (!response(fit).equals(response(object))) {
                throw new EpiError(
                        "the models have different responses: " + response(object) + " and " + response(fit));
            }
        }
        if (fits.size() == 1 && object.inherits("coxph.penal"))
            return penalisedInTurn(Fitted.of(context, object), test != null);
        if (fits.size() == 1) return sequential(new CoxFit(context, object), test != null);
        String models = Items.joined(
                fits.size(),
                k -> " Model " + (k + 1) + ": ~ "
                        + Deparser.line(Formulas.right((Call) fits.get(k).get("formula"))),
                "\n");
        return deviances(
                        AnovaTable.numbered(fits.size()),
                        Items.doubles(fits, CoxSummaries::logLikelihood),
                        Items.doubles(fits, CoxSummaries::parameters),
                        !Items.any(fits, fit -> fit.inherits("coxph.penal")),
                        test != null)
                .build("Analysis of Deviance Table\n Cox model: response is  " + response(object), models);
    }

    private static String response(Lst fit) {
        return Deparser.line(((Call) fit.get("formula")).arg(0));
    }

    private static Value sequential(CoxFit fit, boolean test) {
        Lst assign = fit.fit.list("assign");
        String[] rows = Str.array(assign.length() + 1, k -> k == 0 ? "NULL" : assign.name(k - 1));
        double[] logLikelihoods = Vectors.filled(rows.length, number(fit.fit, "loglik", 0));
        double[] ranks = new double[rows.length];
        if (rows.length > 2) fit.noteRefitting();
        for (int k = 1; k < rows.length; k++) {
            int last = fit.matrix.assign()[assign.get(k - 1).ints()[0] - 1];
            Cox.Fit part = fit.refit(term -> term <= last);
            logLikelihoods[k] = part.logLikelihood();
            ranks[k] = part.rank();
        }
        return deviances(new AnovaTable(rows), logLikelihoods, ranks, false, test)
                .build("Analysis of Deviance Table\n Cox model: response is " + response(fit.fit)
                        + "\nTerms added sequentially (first to last)\n");
    }

    /** Each penalty is chosen afresh in each smaller model. */
    private static Value penalisedInTurn(Fitted whole, boolean test) {
        Terms terms = whole.terms();
        int[] strata = terms.termsWith(terms.special("strata"));
        int[] tested = Positions.except(terms.size(), Vectors.filter(strata, t -> terms.variablesOf(t).length == 1));
        double[] logLikelihoods = Vectors.filled(tested.length + 1, number(whole.value(), "loglik", 0));
        double[] sizes = new double[logLikelihoods.length];
        for (int k = 1; k <= tested.length; k++) {
            Call smaller = Models.call(whole.value())
                    .withArg(
                            "formula",
                            terms.formulaOf(
                                    Positions.except(terms.size(), Arrays.copyOfRange(tested, k, tested.length)),
                                    true));
            Lst part = k == tested.length
                    ? whole.value()
                    : whole.context()
                            .eval(
                                    Refitting.onRowsOf(whole, smaller),
                                    Objects.requireNonNullElse(
                                            terms.environment(), whole.context().env()))
                            .asList();
            logLikelihoods[k] = logLikelihood(part);
            sizes[k] = parameters(part);
        }
        return deviances(
                        new AnovaTable(Str.array(sizes.length, k -> k == 0 ? "NULL" : terms.labels()[tested[k - 1]])),
                        logLikelihoods,
                        sizes,
                        false,
                        test)
                .build("Analysis of Deviance Table\n Cox model: response is " + response(whole.value())
                        + "\nTerms added sequentially (first to last)\n");
    }

    private static AnovaTable deviances(
            AnovaTable table, double[] logLikelihoods, double[] ranks, boolean counted, boolean test) {
        IntToDoubleFunction gain = k -> 2 * Math.abs(logLikelihoods[k] - logLikelihoods[k - 1]);
        IntToDoubleFunction df = k -> Math.abs(ranks[k] - ranks[k - 1]);
        double[] counts = Vectors.of(ranks.length, k -> k == 0 ? Na.DOUBLE : df.applyAsDouble(k));
        table.add("loglik", logLikelihoods).addFromSecond("Chisq", gain);
        if (counted) table.addCounts("Df", counts);
        else table.add("Df", counts);
        return test
                ? table.addFromSecond(
                        "Pr(>|Chi|)", k -> new ChiSquared(df.applyAsDouble(k)).upper(gain.applyAsDouble(k)))
                : table;
    }

    static void heading(Prose prose, Lst summary, int digits) {
        prose.call("Call:\n", summary.get("call"));
        prose.line("\n  n= " + summary.text("n") + ", number of events= "
                + prose.number(number(summary, "nevent", 0), digits) + " ");
        prose.line(summary.has("na.action") ? "   (" + Prose.missingness(summary.get("na.action")) + ")\n" : "");
    }

    private static void noteDepartures(Context context, Lst fit, int rank) {
        if (fit.has("rscore") && Models.terms(context, fit).offsets().length > 0) {
            context.note("the robust score test keeps the offset; R leaves it out.");
        }
        Matrix variance = LabelledMatrices.of(fit.get("var"));
        if (rank < 2 || !Vectors.allFinite(variance.data())) return;
        if (CovarianceAlgebra.isFlatterThan(1e-12, variance, rank)) {
            context.note(
                    "the Wald and score tests cover every coefficient; with variances so far apart, R may drop one from the statistic.");
        }
    }
}
