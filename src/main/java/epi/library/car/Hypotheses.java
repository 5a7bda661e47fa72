package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.sandwich.RobustCovariances;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tests of linear hypotheses about coefficients, and standard errors for functions of them. */
final class Hypotheses {
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    private Hypotheses() {}

    static @Nullable Value whiteCovariance(Context context, Lst fit, Vector white) {
        if (white instanceof Lgl flag && !flag.isTrue(0)) return null;
        return corrected(
                context,
                fit,
                white instanceof Lgl ? "hc3" : Context.choose("white.adjust", white, "hc3", "hc0", "hc1", "hc2", "hc4"),
                true);
    }

    @Builtin(
            name = "hccm",
            args = "model, type = c('hc3', 'hc0', 'hc1', 'hc2', 'hc4'), singular.ok = TRUE, ~...",
            help = "A covariance of a linear model's coefficients that allows unequal variances.")
    static Value corrected(Context context, Lst model, String type, boolean singularOk) {
        if (!singularOk && model.vector("coefficients").anyNa())
            throw new EpiError("there are aliased coefficients in the model");
        if (LinearFit.of(context, model).isGlm()) throw new EpiError("requires an lm object\nFor a glm use vcovHC()");
        return RobustCovariances.heteroscedastic(context, model, type.toUpperCase(Locale.ROOT), true);
    }

    @Builtin(
            name = "matchCoefs",
            args = "model, pattern, !coef., ~...",
            help = "The names of the coefficients that match a pattern.")
    static Value matching(Context context, Value model, Value pattern) {
        return context.invoke(
                "grep",
                Dots.of(
                                pattern,
                                Str.of(LabelledMatrices.names(
                                        context.invoke("coef", model).asVector())))
                        .and("value", true));
    }

    /** An equation such as "2*a - b = 1" as a multiple of each coefficient, and then the constant on the right. */
    private static double[] parse(Context context, String equation, String[] names) {
        String text = equation.replaceAll("\\s", "");
        List<String> bare = Items.map(names, name -> name.replaceAll("\\s", ""));
        double[] row = new double[names.length + 1];
        double side = 1;
        for (int at = 0; at < text.length(); ) {
            if (text.charAt(at) == '=' && side > 0) {
                side = -1;
                at++;
            }
            double multiple = text.startsWith("-", at) ? -side : side;
            if (text.startsWith("-", at) || text.startsWith("+", at)) at++;
            int start = at;
            Matcher number = NUMBER.matcher(text).region(at, text.length());
            if (nameAt(text, at, bare) < 0 && number.lookingAt()) {
                multiple *= Double.parseDouble(number.group());
                at = number.end() + (text.startsWith("*", number.end()) ? 1 : 0);
            }
            int name = nameAt(text, at, bare);
            if (name >= 0) at += bare.get(name).length();
            if (at == start || (at < text.length() && "+-=".indexOf(text.charAt(at)) < 0)) {
                context.warn("NAs introduced by coercion");
                throw new EpiError("The hypothesis \"" + equation
                        + "\" is not well formed: contains bad coefficient/variable names.\nThe coefficients are "
                        + Names.listed(names));
            }
            row[name >= 0 ? name : names.length] += name >= 0 ? multiple : -multiple;
        }
        return row;
    }

    /** The longest name that starts here, or -1. */
    private static int nameAt(String text, int at, List<String> names) {
        return IntStream.range(0, names.size())
                .filter(j -> text.startsWith(names.get(j), at))
                .boxed()
                .max(Comparator.comparingInt(j -> names.get(j).length()))
                .orElse(-1);
    }

    private static String written(double[] row, double constant, String[] names) {
        StringBuilder text = new StringBuilder();
        for (int j = 0; j < names.length; j++) {
            if (row[j] == 0) continue;
            text.append(row[j] < 0 ? text.isEmpty() ? "- " : " - " : text.isEmpty() ? "" : "  + ");
            text.append(Math.abs(row[j]) == 1 ? "" : Dbl.of(Math.abs(row[j])).strings()[0] + " ")
                    .append(names[j]);
        }
        return text + " = " + (constant < 0 ? "- " : "")
                + Dbl.of(Math.abs(constant)).strings()[0];
    }

    /** What is used in place of the model's own estimates. */
    record StandIns(
            @Nullable Value vcov,
            Vector whiteAdjust,
            @Nullable Vector coef,
            @Nullable Double errorDf) {}

    @Builtin(
            name = {"linearHypothesis", "lht"},
            args = """
            model, hypothesis.matrix, rhs = NULL, test = NULL, vcov. = NULL, white.adjust = FALSE, singular.ok = FALSE, verbose = FALSE, coef., error.df, suppress.vcov.msg = FALSE, ...""",
            help = "Wald's test of linear equations among the coefficients, given as text or as a matrix.")
    static Value linear(
            Context context,
            Lst model,
            Vector hypothesis,
            double @Nullable [] rhs,
            Value testGiven,
            StandIns standIns,
            boolean singularOk,
            boolean verbose,
            boolean quiet,
            Dots dots) {
        Value covariance =
                standIns.vcov != null ? standIns.vcov : whiteCovariance(context, model, standIns.whiteAdjust);
        if (model.inherits("mlm"))
            throw new EpiError("linearHypothesis() in epi does not support a model with several responses");
        Fitted fit = Fitted.of(context, model);
        Estimates given = fit.estimates(covariance, dots);
        if (standIns.coef != null)
            given = Estimates.of(
                    standIns.coef, LabelledMatrices.value(given.covariance(), given.names(), given.names()));
        if (given.estimable().length < given.size() && !singularOk) {
            throw new EpiError("there are aliased coefficients in the model");
        }
        Estimates all = given.select(given.estimable());
        Matrix equations = equations(context, hypothesis, all.names());
        int q = equations.rows();
        double[] constants = rhs != null ? Dbl.of(rhs).recycled(q).doubles() : equations.column(all.size());
        Estimates tested = all.combined(equations.selectColumns(Vectors.range(all.size())), new String[0]);
        double chiSquared = tested.wald(constants);
        boolean linear = fit.tests() == Fitted.Tests.F;
        boolean f = testGiven.isNull()
                ? linear
                : Context.choose("test", testGiven, "Chisq", "F").equals("F");
        double df =
                standIns.errorDf != null ? standIns.errorDf : !f && fit.hasRandomEffects() ? Double.NaN : fit.errorDf();
        AnovaTable table = AnovaTable.numbered(2);
        if (!Double.isNaN(df)) table.add("Res.Df", m -> m == 0 ? df + q : df);
        double squares = linear && covariance == null && fit instanceof LinearFit lm ? lm.deviance() : Double.NaN;
        if (!Double.isNaN(squares)) table.add("RSS", m -> m == 0 ? squares * (1 + chiSquared / df) : squares);
        table.addFromSecond("Df", m -> q);
        if (!Double.isNaN(squares)) table.addFromSecond("Sum of Sq", m -> squares * chiSquared / df);
        table.addFromSecond(f ? "F" : "Chisq", m -> chiSquared / (f ? q : 1))
                .addFromSecond(
                        f ? "Pr(>F)" : "Pr(>Chisq)",
                        m -> f ? PValues.f(chiSquared / q, q, df) : PValues.chiSquared(chiSquared, q));
        List<String> heading = new ArrayList<>(List.of("\nLinear hypothesis test:"));
        for (int r = 0; r < q; r++) heading.add(written(equations.row(r), constants[r], all.names()));
        heading.addAll(List.of(
                "",
                "Model 1: restricted model\nModel 2: " + Deparser.text(context.invoke("formula", model)),
                covariance == null || quiet ? "" : "\nNote: Coefficient covariance matrix supplied.\n"));
        String[] labels = hypothesis instanceof Str text ? text.data() : hypothesis.dimnames(0);
        if (verbose) {
            context.out("\nHypothesis matrix:\n");
            context.print(
                    LabelledMatrices.value(equations.selectColumns(Vectors.range(all.size())), labels, all.names()));
            context.out("\nRight-hand-side vector:\n");
            context.print(Dbl.named(constants, q == 1 && hypothesis instanceof Str ? new String[] {"*rhs*"} : null));
            context.out("\nEstimated linear function (hypothesis.matrix %*% coef - rhs)\n");
            context.print(
                    Dbl.tabulate(q, r -> tested.values()[r] - constants[r]).withNames(labels));
            context.out("\n\nEstimated variance" + (q > 1 ? "/covariance matrix for" : " of") + " linear function\n");
            context.print(
                    q > 1
                            ? LabelledMatrices.value(tested.covariance(), labels, labels)
                            : Dbl.of(tested.covariance().data()));
            context.out("\n");
        }
        return table.build(heading.toArray(new String[0]))
                .withAttr(
                        "value",
                        Dbl.tabulate(q, r -> tested.values()[r] - constants[r]).asMatrix(q, 1, labels, null))
                .withAttr("vcov", LabelledMatrices.value(tested.covariance(), labels, labels));
    }

    private static Matrix equations(Context context, Vector hypothesis, String[] names) {
        if (hypothesis instanceof Str text) {
            return Matrix.ofRows(names.length + 1, Items.map(text.data(), equation -> parse(context, equation, names)));
        }
        Matrix rows = LabelledMatrices.rows(hypothesis);
        if (rows.cols() != names.length) {
            throw new EpiError("non-conformable arguments\nThe hypothesis has " + rows.cols()
                    + " columns, and the model " + names.length + " coefficients");
        }
        return Matrix.of(rows.rows(), names.length + 1, (r, j) -> j < names.length ? rows.get(r, j) : 0);
    }

    @Builtin(
            name = "deltaMethod",
            args =
                    "object, g., vcov. = NULL, parameterNames = NULL, func, constants = NULL, level = 0.95, rhs = NULL, ...",
            help = "The standard error and interval of a function of the coefficients, written as text.")
    static Value delta(
            Context context,
            Vector object,
            String text,
            @Nullable Value covariance,
            String @Nullable [] namesGiven,
            @Nullable String label,
            Lst constants,
            double level,
            @Nullable Double rhs,
            Dots dots) {
        if (object.isNumeric() && covariance == null) {
            throw new EpiError("argument \"vcov.\" is missing, with no default");
        }
        Estimates all = object.isNumeric()
                ? Estimates.of(object, Null.or(covariance))
                : Fitted.of(context, object).estimates(covariance, dots);
        String[] names = namesGiven != null
                ? namesGiven
                : Items.strings(all.names(), name -> name.replace("(Intercept)", "Intercept"));
        if (names.length != all.size()) {
            throw new EpiError("'parameterNames' needs a name for each of the " + all.size() + " coefficients");
        }
        Value expr = Context.parse(text.replaceAll("(?<![\\w.])`?\\(Intercept\\)`?", "Intercept"));
        Set<String> variables = Formulas.variableNames(expr);
        int[] involved = Positions.where(names.length, j -> variables.contains(names[j]));
        Estimates used = all.select(involved);
        Env scope = Env.of(constants, context.env());
        ToDoubleFunction<double[]> function = point -> {
            for (int k = 0; k < point.length; k++) scope.set(names[involved[k]], Dbl.of(point[k]));
            return context.eval(expr, scope).doubles()[0];
        };
        double estimate = function.applyAsDouble(used.values());
        double error =
                Math.sqrt(used.covariance().quadraticForm(Vectors.of(used.size(), k -> slope(function, used, k))));
        double z = Wald.critical(level);
        String[] limits = new Prose(context).limitLabels(level);
        Lst.Builder columns = Lst.builder()
                .add("Estimate", estimate)
                .add("SE", error)
                .add(limits[0], estimate - z * error)
                .add(limits[1], estimate + z * error);
        if (rhs != null) {
            columns.add("Hypothesis", rhs)
                    .add("z value", (estimate - rhs) / error)
                    .add("Pr(>|z|)", PValues.twoSided((estimate - rhs) / error, Double.POSITIVE_INFINITY));
        }
        return Frames.of(columns.build(), Str.of(label != null ? label : Deparser.label(expr)))
                .withClass("deltaMethod", "data.frame");
    }

    /** A five-point difference, in steps small against both the estimate and its standard error: good to about ten digits. */
    private static double slope(ToDoubleFunction<double[]> function, Estimates at, int k) {
        double error = at.standardErrors()[k];
        if (error == 0) return 0;
        double step = 1e-3 * Math.max(1e-3 * error, Math.min(error, Math.abs(at.values()[k])));
        IntToDoubleFunction moved = steps ->
                function.applyAsDouble(Vectors.of(at.size(), j -> at.values()[j] + (j == k ? steps * step : 0)));
        return (8 * (moved.applyAsDouble(1) - moved.applyAsDouble(-1))
                        - (moved.applyAsDouble(2) - moved.applyAsDouble(-2)))
                / (12 * step);
    }

    @Builtin(name = "print.deltaMethod", args = "x, ...", help = "Prints an estimate by the delta method.")
    static void printDelta(Context context, Vector x, Dots dots) {
        context.invoke("printCoefmat", Dots.of(x).and(dots));
    }
}
