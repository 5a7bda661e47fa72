package epi.library.pscl;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.Normal;
import epi.math.distribution.Poisson;
import epi.math.linear.Vectors;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The printed forms of a zero-inflated model, and the other summaries of the pscl package. */
final class CountModelPrinting {
    private CountModelPrinting() {}

    private static String heading(Lst fit, String part) {
        boolean hurdle = ZeroInflatedModels.isHurdle(fit);
        if (part.equals("count"))
            return "Count model coefficients (" + (hurdle ? "truncated " : "") + ZeroInflatedModels.distribution(fit)
                    + " with log link):\n";
        return (hurdle ? "Zero hurdle" : "Zero-inflation") + " model coefficients (binomial with " + fit.text("link")
                + " link):\n";
    }

    private static String theta(Prose prose, Lst fit, int digits) {
        return fit.has("theta")
                ? (fit.inherits("summary.hurdle") ? "Theta: count = " : "Theta = ")
                        + prose.number(
                                Prose.round(fit.numbers("theta")[0], digits),
                                prose.context().digits())
                        + " \n"
                : "";
    }

    private static void printCall(Context context, Lst fit) {
        int width = (int) (context.options().integer("width", 80) * 0.85);
        context.out("\nCall:\n" + String.join("\n", Deparser.lines(fit.get("call"), width)) + "\n\n");
    }

    @Builtin(
            name = {"print.zeroinfl", "print.hurdle"},
            args = "x, digits, ~...",
            help = "Prints a zero-inflated or hurdle model.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        printCall(context, x);
        for (String part : ZeroInflatedModels.PARTS) {
            context.out(heading(x, part));
            prose.plain(prose.format(digits, ZeroInflatedModels.coefficients(x, part)), false, 2);
            context.out((part.equals("count") ? theta(prose, x, digits) : "") + "\n");
        }
    }

    @Builtin(
            name = {"summary.zeroinfl", "summary.hurdle"},
            args = "object, ~...",
            help = "The coefficient tables of a zero-inflated or hurdle model.")
    static Value summary(Context context, Lst object) {
        Lst.Builder tables = Lst.builder();
        for (String part : ZeroInflatedModels.PARTS) {
            Vector own = ZeroInflatedModels.coefficients(object, part);
            double[] errors = LabelledMatrices.standardErrors(ZeroInflatedModels.covariance(object, part));
            int p = own.length();
            int rows = p + (part.equals("count") && object.has("theta") ? 1 : 0);
            tables.add(
                    part,
                    PValues.waldTable(
                            Str.array(rows, j -> j < p ? own.name(j) : "Log(theta)"),
                            Vectors.of(rows, j -> j < p ? own.doubles()[j] : Math.log(object.number("theta"))),
                            Vectors.of(rows, j -> j < p ? errors[j] : object.number("SE.logtheta")),
                            Double.POSITIVE_INFINITY));
        }
        return object.with("coefficients", tables.build())
                .with("residuals", ZeroInflatedModels.residuals(context, object, "pearson"))
                .withClass("summary." + object.classes()[0]);
    }

    @Builtin(
            name = {"print.summary.zeroinfl", "print.summary.hurdle"},
            args = "x, digits, ~...",
            help = "Prints the summary of a zero-inflated or hurdle model.")
    static void printSummary(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        printCall(context, x);
        context.out("Pearson residuals:\n");
        prose.print(prose.fiveNumbers(x.numbers("residuals")), digits);
        boolean starred = false;
        for (String part : ZeroInflatedModels.PARTS) {
            Vector table = x.list("coefficients").vector(part);
            context.out((part.equals("zero") && ZeroInflatedModels.isHurdle(x) ? "" : "\n") + heading(x, part));
            new CoefficientTable(context, table, digits).legend(false).print();
            starred |= Vectors.any(LabelledMatrices.of(table).column(3), p -> p < 0.1);
        }
        if (starred && prose.stars(null)) {
            context.out("---\nSignif. codes:  0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1 \n");
        }
        context.out("\n" + theta(prose, x, digits) + "Number of iterations in BFGS optimization: "
                + x.list("optim").vector("counts").ints()[1] + " \nLog-likelihood: "
                + prose.general(x.number("loglik"), digits) + " on "
                + (x.vector("n").ints()[0] - x.vector("df.residual").ints()[0]) + " Df\n");
    }

    @Builtin(
            name = "pR2",
            args = "object, ~...",
            help =
                    "McFadden's, Cox and Snell's, and Nagelkerke's pseudo R-squared of a generalised linear, ordinal, multinomial or count model.")
    static Value pseudoRSquared(Context context, Lst object) {
        context.out("fitting null model for pseudo-r2\n");
        Fitted fit = Fitted.of(context, object);
        ModelFrame frame = fit.frame();
        Call formula = Models.formula(context, fit.ask("formula"));
        Call constant = Models.call(object)
                .withArg("formula", Formulas.of(Formulas.left(formula), Dbl.of(1), formula.attr(".Environment")))
                .withArg("subset", frame.rowLabels());
        double n = object.inherits("polr") || object.inherits("multinom")
                ? fit.likelihood().observations()
                : frame.rows();
        double own = fit.likelihood().value();
        double none = Fitted.of(context, context.eval(constant, context.env()))
                .likelihood()
                .value();
        double coxSnell = 1 - Math.exp(-2 * (own - none) / n);
        return Dbl.of(own, none, 2 * (own - none), 1 - own / none, coxSnell, coxSnell / (1 - Math.exp(2 * none / n)))
                .withNames("llh", "llhNull", "G2", "McFadden", "r2ML", "r2CU");
    }

    @Builtin(
            name = "vuong",
            args = "m1, m2, digits",
            help = "Vuong's test of which of two count models is nearer the truth.")
    static void vuong(Context context, Lst m1, Lst m2, @Nullable Integer digits) {
        if (!Arrays.equals(m1.numbers("y"), m2.numbers("y"))) {
            throw new EpiError("Models appear to have different values on dependent variables.");
        }
        double[] first = ZeroInflatedModels.observedProbabilities(context, m1);
        double[] second = ZeroInflatedModels.observedProbabilities(context, m2);
        int n = first.length;
        double[] ratios = Vectors.of(n, i -> Math.log(first[i] / second[i]));
        double total = Vectors.sum(ratios);
        double error = Math.sqrt(Vectors.sum(n, i -> Math.pow(ratios[i] - total / n, 2)) * n / (n - 1));
        int extra =
                context.invoke("coef", m1).length() - context.invoke("coef", m2).length();
        double[] z = {total / error, (total - extra) / error, (total - extra * Math.log(n) / 2) / error};
        context.out("""
                Vuong Non-Nested Hypothesis Test-Statistic:\s
                (test-statistic is asymptotically distributed N(0,1) under the
                 null that the models are indistinguishible)
                """ + "-".repeat(61) + "\n");
        Lst table = Lst.builder()
                .add("Vuong z-statistic", z)
                .add("H_A", Str.tabulate(3, k -> z[k] > 0 ? "model1 > model2" : "model2 > model1"))
                .add(
                        "p-value",
                        context.invoke("format.pval", Dbl.tabulate(3, k -> Normal.STANDARD.upper(Math.abs(z[k])))))
                .build();
        new Prose(context)
                .print(
                        Frames.of(table, Str.of("Raw", "AIC-corrected", "BIC-corrected")),
                        digits != null ? digits : context.digits());
    }

    @Builtin(
            name = "odTest",
            args = "glmobj, alpha = 0.05, digits",
            help = "The likelihood ratio test of a Poisson model against a fit of glm.nb().")
    static void overdispersion(Context context, Lst model, double alpha, @Nullable Integer digitsGiven) {
        if (!model.inherits("negbin")) throw new EpiError("this function only works for objects of class negbin");
        if (!(alpha > 0 && alpha < 0.5)) throw new EpiError("invalid value for alpha");
        LinearFit fit = LinearFit.of(context, model);
        double[] y = fit.y();
        if (Models.call(model).arg("subset") != null || Vectors.any(fit.priorWeights(), weight -> weight != 1)) {
            context.note("the Poisson model has the same rows and weights; R fits it to all rows, unweighted.");
        }
        double[] weights = fit.priorWeights();
        Glm poisson = new Glm(
                fit.matrix().design().select(fit.kept()),
                new Response(y, weights, null),
                fit.offset(),
                new Family(StandardErrors.POISSON, fit.family().link()),
                Control.DEFAULT);
        double[] mu = fit.family()
                .link()
                .inverse(poisson.predictor(poisson.fit().solution().coefficients()));
        double statistic = fit.number("twologlik")
                - 2 * Vectors.sum(y.length, i -> weights[i] * new Poisson(mu[i]).density(y[i], true));
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        DoubleFunction<String> rounded = value -> Digits.text(Prose.round(value, digits), 15, 0);
        // Theta is on the boundary under the null hypothesis, which halves the tail.
        context.out(
                """
        Likelihood ratio test of H0: Poisson, as restricted NB model:
        n.b., the distribution of the test-statistic under H0 is non-standard
        e.g., see help(odTest) for details/references

        Critical value of test statistic at the alpha=\s""" + Digits.text(alpha, 7, 0) + " level: " + rounded.apply(new ChiSquared(1).quantile(1 - 2 * alpha))
                        + " \nChi-Square Test Statistic =  " + rounded.apply(statistic) + " p-value = "
                        + PValues.format(context, PValues.chiSquared(statistic, 1) / 2, digits) + " \n");
    }

    @Builtin(
            name = "hitmiss",
            args = "obj, digits, k = 0.5, ~...",
            help = "How often a model of a binary outcome classifies its own data correctly.")
    static Value classification(Context context, LinearFit fit, @Nullable Integer digitsGiven, double threshold) {
        double[] y = fit.y();
        if (!fit.isGlm() || Vectors.any(y, outcome -> outcome != 0 && outcome != 1))
            throw new EpiError("hitmiss only defined for a glm of a binary outcome");
        double[] fitted = fit.numbers("fitted.values");
        int[] cells = new int[4];
        for (int i = 0; i < y.length; i++) cells[2 * (int) y[i] + (fitted[i] >= threshold ? 1 : 0)]++;
        double events = cells[2] + cells[3];
        double[] shares = {
            100.0 * (cells[0] + cells[3]) / y.length, 100 * cells[0] / (y.length - events), 100 * cells[3] / events
        };
        Prose prose = new Prose(context);
        DoubleFunction<String> percent = share -> prose.number(share, prose.digits(digitsGiven, 3)) + "%";
        context.out("Classification Threshold = " + prose.number(threshold) + " \n");
        context.print(Int.of(cells).asMatrix(2, 2, new String[] {"yhat=0", "yhat=1"}, new String[] {"y=0", "y=1"}));
        String heading = "\nPercent Correctly Predicted = ";
        context.out(heading.strip() + " " + percent.apply(shares[0]) + heading + percent.apply(shares[1])
                + ", for y = 0" + heading + percent.apply(shares[2]) + "  for y = 1\nNull Model Correctly Predicts "
                + percent.apply(100 * Math.max(events, y.length - events) / y.length) + "\n");
        return Dbl.of(shares);
    }
}
