package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFit;
import epi.library.survival.cox.CoxModel;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.inference.CovarianceAlgebra;
import epi.model.inference.Wald;
import epi.model.rank.SeveralSamples;
import epi.print.Deparser;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks of a regression's assumptions. */
final class RegressionChecks {
    private RegressionChecks() {}

    @Builtin(
            name = "vif",
            args = "mod, type = c('terms', 'predictor'), ~...",
            help = "Variance inflation factors, generalised for terms with several coefficients.")
    static Value inflation(Context context, Lst mod, String type) {
        Fitted fit = Fitted.of(context, mod);
        if (fit.ask("coef").isMatrix()) throw new EpiError("vif() in epi does not support " + mod.describe());
        Estimates all = fit.estimates();
        if (all.estimable().length < all.size()) {
            throw new EpiError(
                    "there are aliased coefficients in the model\nalias() shows what each is a combination of");
        }
        int[] assigned = fit.assignment();
        int[] slopes = Positions.where(assigned.length, j -> assigned[j] > 0);
        if (slopes.length == assigned.length && fit.ancillary().length() == 0) {
            context.warn("No intercept: vifs may not be sensible.");
        }
        int[] assign = Positions.pick(assigned, slopes);
        int[] terms = Arrays.stream(assign).distinct().toArray();
        if (terms.length < 2) throw new EpiError("model contains fewer than 2 terms");
        Terms model = fit.terms();
        if (fit instanceof SurvivalFit && (!(fit instanceof CoxModel) || model.special("strata").length > 0)) {
            context.note("vif() covers the covariates alone; R also counts strata() or the scale.");
        }
        Matrix correlation = LabelledMatrices.correlation(all.covariance().select(slopes, slopes));
        if (type.equals("predictor")) {
            if (fit.tests() == Fitted.Tests.F && !mod.has("weights"))
                return inflationByPredictor(context, model, assign, correlation.inverse());
            context.warn(
                    "type = 'predictor' is available only for unweighted linear models;\n  type = 'terms' will be used");
        }
        if (Vectors.any(terms, t -> model.variablesOf(t - 1).length > 1))
            context.message("there are higher-order terms (interactions) in this model");
        double[] df = Vectors.of(terms.length, t -> Vectors.count(assign.length, j -> assign[j] == terms[t]));
        double[] factors =
                Vectors.of(terms.length, t -> CovarianceAlgebra.inflation(correlation, j -> assign[j] == terms[t]));
        String[] labels = Str.array(terms.length, t -> model.labels()[terms[t] - 1]);
        if (terms.length == assign.length) return Dbl.named(factors, labels);
        return LabelledMatrices.table(
                labels,
                new String[] {"GVIF", "Df", "GVIF^(1/(2*Df))"},
                factors,
                df,
                Vectors.of(terms.length, t -> Math.pow(factors[t], 1 / (2 * df[t]))));
    }

    /** Each predictor goes with those that it interacts with, and with every term made of them alone. */
    private static Value inflationByPredictor(Context context, Terms model, int[] assign, Matrix covariance) {
        List<Set<String>> members = Positions.each(model.size(), t -> Formulas.variableNames(model.expression(t)));
        List<String> predictors =
                members.stream().flatMap(Set::stream).distinct().toList();
        int count = predictors.size();
        double[] factors = new double[count];
        double[] df = new double[count];
        String[] partners = new String[count];
        String[] others = new String[count];
        for (int k = 0; k < count; k++) {
            String name = predictors.get(k);
            List<String> group = members.stream()
                    .filter(term -> term.contains(name))
                    .flatMap(Set::stream)
                    .distinct()
                    .toList();
            IntPredicate among = j -> group.containsAll(members.get(assign[j] - 1));
            factors[k] = CovarianceAlgebra.inflation(covariance, among);
            df[k] = Vectors.count(assign.length, among);
            partners[k] = listed(group.stream().filter(other -> !other.equals(name)));
            others[k] = listed(predictors.stream().filter(other -> !group.contains(other)));
        }
        context.message("GVIFs computed for predictors");
        return Frames.of(
                Lst.builder()
                        .add("GVIF", factors)
                        .add("Df", df)
                        .add("GVIF^(1/(2*Df))", Vectors.of(count, k -> Math.pow(factors[k], 1 / (2 * df[k]))))
                        .add("Interacts With", partners)
                        .add("Other Predictors", others)
                        .build(),
                Str.of(predictors));
    }

    private static String listed(Stream<String> names) {
        String text = names.collect(Collectors.joining(", "));
        return text.isEmpty() ? "--  " : text;
    }

    @Builtin(
            name = "Confint",
            args =
                    "object, estimate = TRUE, parm, level = 0.95, vcov. = NULL, exponentiate = FALSE, !dispersion, !type = 'LR', ~..., thresholds = FALSE",
            help = "Estimates beside their confidence limits.")
    static Value intervals(
            Context context,
            Value object,
            boolean withEstimate,
            @Nullable Value parm,
            double level,
            @Nullable Value covariance,
            boolean exponentiate,
            boolean thresholds) {
        Estimates all = Fitted.of(context, object).estimates();
        Estimates chosen = all.select(ConfidenceIntervals.chosen(parm, all.names()));
        Dots arguments = Dots.of(object).and("parm", parm).and("level", level);
        double[] limits = (covariance == null
                        ? context.invoke("confint", arguments)
                        : context.invoke("coefci", arguments.and("vcov.", covariance)))
                .doubles();
        int shift = withEstimate ? 1 : 0;
        Matrix table = Matrix.of(
                chosen.size(),
                2 + shift,
                (i, j) -> j < shift ? chosen.values()[i] : limits[i + (j - shift) * chosen.size()]);
        if (covariance != null) context.out("Standard errors computed by " + context.label("vcov.") + " \n");
        if (exponentiate) context.out("\nExponentiated Coefficients and Confidence Bounds\n");
        String[] labels = new Prose(context).limitLabels(level);
        Vector result = LabelledMatrices.value(
                table, chosen.names(), withEstimate ? new String[] {"Estimate", labels[0], labels[1]} : labels);
        if (thresholds && object.inherits("polr"))
            result = context.invoke("rbind", result, cuts(context, object.asList(), level, withEstimate))
                    .asVector();
        return exponentiate ? context.invoke("exp", result) : result;
    }

    /** Wald limits for the cuts of an ordinal model. */
    private static Value cuts(Context context, Lst fit, double level, boolean withEstimate) {
        double[] cuts = fit.numbers("zeta");
        double[] errors = LabelledMatrices.standardErrors(context.invoke("vcov", fit));
        double z = Wald.critical(level);
        int[] sides = withEstimate ? new int[] {0, -1, 1} : new int[] {-1, 1};
        return LabelledMatrices.value(
                Matrix.of(
                        cuts.length,
                        sides.length,
                        (i, j) -> cuts[i] + sides[j] * z * errors[errors.length - cuts.length + i]),
                fit.vector("zeta").names(),
                null);
    }

    @Builtin(
            name = "leveneTest",
            args = "y, group, center = median, data, ...",
            help = "Levene's test that groups have equal variances.")
    static Value levene(
            Context context, Value y, @Nullable Value group, Function centre, @Nullable Value data, Dots dots) {
        Lst frame;
        if (y instanceof Call) {
            frame = Models.frame(context, y, data != null ? data : group, null, null)
                    .build()
                    .value();
        } else if (y instanceof Lst fit) {
            frame = Models.frameOf(context, fit).value();
        } else {
            frame = Lst.of(y, Null.or(group));
        }
        List<Vector> factors =
                Arrays.stream(frame.data()).skip(1).map(Value::asVector).toList();
        if (Items.any(factors, Value::isNumeric) && !y.isNumeric()) {
            throw new EpiError("Levene's test is not appropriate with quantitative explanatory variables.");
        }
        if (factors.size() == 1 && !factors.get(0).isFactor()) context.warn("group coerced to factor.");
        double[] values = LabelledMatrices.of(frame.get(0)).data();
        int[] complete = Positions.where(
                values.length, i -> !Double.isNaN(values[i]) && !Items.any(factors, factor -> factor.isNa(i)));
        Groups groups = Groups.ofRows(Items.map(factors, factor -> factor.select(complete)), complete.length);
        SeveralSamples samples = new SeveralSamples(
                Items.map(groups.members(), members -> Vectors.select(values, Positions.pick(complete, members))));
        double f = samples.distancesFrom(own ->
                        context.invoke(centre, Dots.of(Dbl.of(own)).and(dots)).doubles()[0])
                .means(true)
                .f();
        double[] df = {groups.count() - 1, samples.withinDf()};
        return new AnovaTable("group", " ")
                .addCounts("Df", df)
                .add("F value", new double[] {f, Na.DOUBLE})
                .add("Pr(>F)", new double[] {PValues.f(f, df[0], df[1]), Na.DOUBLE})
                .build("Levene's Test for Homogeneity of Variance (center = "
                        + (context.has("center") ? context.label("center") : "median")
                        + (dots.size() > 0 ? ": " + Deparser.label(dots.expr(0)) : "") + ")");
    }

    @Builtin(
            name = "ncvTest",
            args = "model, var.formula, ~...",
            help =
                    "The score test that a linear model's variance changes with its fitted values, or with other variables.")
    static Value varianceTrend(Context context, Lst model, @Nullable Call variables) {
        LinearFit fit = LinearFit.of(context, model);
        if (fit.isGlm()) throw new EpiError("requires lm object");
        int n = fit.rows();
        double[] residuals = fit.residuals("pearson");
        double[] fitted = fit.numbers("fitted.values");
        Design against = variables == null
                ? Design.of(Matrix.of(n, 2, (i, j) -> j == 0 ? 1 : fitted[i]))
                : Models.matrix(
                                context,
                                Models.frameAgain(context, model, Terms.of(variables, null))
                                        .subset(fit.rowLabels())
                                        .build(),
                                null)
                        .design();
        if (against.rows() != n) {
            throw new EpiError("the variables of 'var.formula' are missing in some rows of the model");
        }
        double variance = fit.deviance() / n;
        double[] effects = LeastSquares.once(
                        against,
                        Vectors.filled(n, 1),
                        Vectors.of(n, i -> residuals[i] * residuals[i] / variance - 1),
                        Qr.DEFAULT_TOLERANCE)
                .effects();
        double statistic = Vectors.dot(effects, effects) / 2;
        return Lst.builder()
                .add("formula", variables != null ? variables : Call.of("~", Symbol.of("fitted.values")))
                .add("formula.name", "Variance")
                .add("ChiSquare", statistic)
                .add("Df", effects.length - 1)
                .add("p", PValues.chiSquared(statistic, effects.length - 1))
                .add("test", "Non-constant Variance Score Test")
                .build("chisqTest");
    }

    @Builtin(name = "print.chisqTest", args = "x, digits, ~...", help = "Prints a score test.")
    static void printScoreTest(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        context.out(x.text("test") + " \nVariance formula: ~ "
                + Deparser.label(Formulas.right((Call) x.get("formula"))) + " \nChisquare = "
                + prose.number(x.number("ChiSquare")) + ", Df = "
                + x.text("Df") + ", p = "
                + PValues.format(context, x.number("p"), prose.digits(digits, 2)) + "\n");
    }

    @Builtin(
            name = "outlierTest",
            args = "model, cutoff = 0.05, n.max = 10, order = TRUE, !labels, ~...",
            help = "Bonferroni tests of the largest studentised residuals.")
    static Value outliers(Context context, Lst model, double cutoff, double most, boolean ordered) {
        LinearFit fit = LinearFit.of(context, model);
        Vector all = context.invoke("rstudent", model).asVector();
        Vector residuals = Indexing.named(all, Positions.where(all.length(), i -> !all.isNa(i)));
        int n = residuals.length();
        double df = outlierDf(fit);
        double[] p = Vectors.of(n, i -> PValues.twoSided(residuals.doubles()[i], df));
        int significant = Vectors.count(n, i -> n * p[i] <= cutoff);
        int[] candidates =
                ordered || significant == 0 ? Ordering.order(Dbl.of(p)) : Positions.where(n, i -> n * p[i] <= cutoff);
        int[] shown = Arrays.copyOf(candidates, (int) Math.max(1, Math.min(significant, most)));
        Attributes labels = Indexing.named(residuals, shown).attributes();
        return Lst.builder()
                .add("rstudent", Indexing.named(residuals, shown))
                .add("p", Dbl.of(p).select(shown).withAttributes(labels))
                .add(
                        "bonf.p",
                        Dbl.tabulate(n, i -> n * p[i] > 1 ? Na.DOUBLE : n * p[i])
                                .select(shown)
                                .withAttributes(labels))
                .add("signif", significant > 0)
                .add("cutoff", cutoff)
                .build("outlierTest");
    }

    /** As in car, the residuals of glm() are taken as normal, and those of lm() and glm.nb() as Student's. */
    static double outlierDf(LinearFit fit) {
        return fit.value().classes()[0].equals("glm") ? Double.POSITIVE_INFINITY : fit.residualDf() - 1;
    }

    @Builtin(name = "print.outlierTest", args = "x, digits = 5, ~...", help = "Prints tests for outliers.")
    static void printOutliers(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        if (x.vector("signif").logicals()[0] == 0) {
            context.out("No Studentized residuals with Bonferroni p < " + x.text("cutoff") + "\nLargest |rstudent|:\n");
        }
        context.print(Frames.of(
                Lst.builder()
                        .add("rstudent", x.vector("rstudent").bare())
                        .add("unadjusted p-value", prose.signif(digits, x.numbers("p")))
                        .add("Bonferroni p", prose.signif(digits, x.numbers("bonf.p")))
                        .build(),
                Str.of(LabelledMatrices.names(x.vector("rstudent")))));
    }
}
