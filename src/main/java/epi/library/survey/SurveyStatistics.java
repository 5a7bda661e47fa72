package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Estimates;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.survey.WeightedSample;
import epi.print.Deparser;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Means, totals, variances, ratios and proportions of a population, and what is read off them. */
final class SurveyStatistics {
    private SurveyStatistics() {}

    static Vector statistic(double[] values, Matrix covariance, String[] names, String kind) {
        String[] labels = Vectors.all(names.length, j -> names[j].isEmpty()) ? null : names;
        return Dbl.named(Vectors.missingAs(values, Na.DOUBLE), labels)
                .withAttr(
                        "var",
                        LabelledMatrices.value(
                                new Matrix(
                                        values.length, values.length, Vectors.missingAs(covariance.data(), Na.DOUBLE)),
                                labels,
                                labels))
                .withAttr("statistic", Str.of(kind))
                .withClass("svystat");
    }

    @Builtin(
            name = {"svymean", "svytotal"},
            args = "x, design, na.rm = FALSE, deff = FALSE, !influence = FALSE, ~...",
            help = "Population means or totals, with their design-based standard errors.")
    static Value mean(Context context, Value x, Survey whole, boolean complete, Vector effect) {
        Survey.Measured data = whole.measure(whole.columns(x), complete);
        WeightedSample sample = data.survey().sample();
        boolean total = context.name().equals("svytotal");
        WeightedSample.Statistic found = total ? sample.total(data.x()) : sample.mean(data.x());
        Vector result =
                whole.marked(statistic(found.values(), found.covariance(), data.names(), total ? "total" : "mean"));
        if (!(effect instanceof Str) && !effect.isTrue()) return result;
        double size = Vectors.sum(sample.weights());
        if (!(effect instanceof Str) && size < sample.size())
            context.warn(
                    "Sample size greater than population size: are weights correctly scaled?\nUse deff = \"replace\"");
        double[] simple = sample.simpleVariances(data.x(), effect instanceof Str);
        return result.withAttr(
                "deff",
                Dbl.tabulate(simple.length, j -> found.covariance().get(j, j) / simple[j] / (total ? size * size : 1))
                        .withNames(result.names()));
    }

    @Builtin(name = "svyvar", args = "x, design, na.rm = FALSE, ~...", help = "Population variances and covariances.")
    static Value variance(Value x, Survey whole, boolean complete) {
        Survey.Measured data = whole.measure(whole.columns(x), complete);
        WeightedSample.Statistic found = data.survey().sample().spread(data.x(), true);
        int p = data.names().length;
        Vector result =
                statistic(found.values(), found.covariance(), Str.array(p * p, k -> data.names()[k % p]), "variance");
        if (p == 1) return result;
        return result.asMatrix(p, p, data.names(), data.names())
                .withAttr("var", result.attr("var"))
                .withAttr("statistic", result.attr("statistic"))
                .withClass("svyvar", "svystat");
    }

    @Builtin(name = "unwtd.count", args = "x, design, ~...", help = "The number of rows without missing values.")
    static Value count(Value x, Survey whole) {
        int n = whole.measure(whole.columns(x), true).survey().sample().size();
        return statistic(new double[] {n}, Matrix.zeros(1, 1), new String[] {"counts"}, "counts");
    }

    @Builtin(name = "coef.svystat", args = "object, ~...", help = "The estimates alone.")
    static Vector coef(Vector object) {
        return object.shapedAs(object);
    }

    @Builtin(
            name = {"vcov.svystat", "vcov.svyciprop"},
            args = "object, ~...",
            help = "The covariance of survey estimates.")
    static Value vcov(Value object) {
        return object.attrOrNull("var");
    }

    @Builtin(name = "SE", args = "object, ~...", generic = true, help = "The standard errors of estimates.")
    static Vector errors(Context context, Value object) {
        Vector covariance = context.invoke("vcov", object).asVector();
        // Predictions keep only their variances.
        if (!covariance.isMatrix()) return context.invoke("sqrt", covariance).asVector();
        Dbl errors = Dbl.of(LabelledMatrices.standardErrors(covariance));
        if (object.inherits("svrepstat")) return errors;
        return object.inherits("svystat") && errors.length() == 1
                ? errors.withAttributes(covariance.attributes())
                : errors.withNames(covariance.dimnames(0));
    }

    @Builtin(name = "cv", args = "object, ~...", generic = true, help = "Standard errors as shares of their estimates.")
    static Value variation(Context context, Value object) {
        return context.invoke("/", context.invoke("SE", object), context.invoke("coef", object));
    }

    @Builtin(
            name = "deff",
            args = "object, ~quietly, ~...",
            generic = true,
            help = "Design effects, if they were asked for.")
    static Value effect(Value object) {
        if (object.attr("deff") == null)
            throw new EpiError("object has no design effect information\nAsk for it with deff = TRUE");
        return object.attrOrNull("deff");
    }

    @Builtin(
            name = {"confint.svystat", "confint.svyratio", "confint.svyby"},
            args = "object, parm, level = 0.95, df = Inf, ~...",
            help = "Wald intervals for survey estimates; df = degf(design) gives Student's.")
    static Value confint(Context context, Value object, @Nullable Value parm, double level, double df) {
        Vector estimates = context.invoke("coef", object).asVector();
        double[] errors = context.invoke("unlist", context.invoke("SE", object)).doubles();
        return ConfidenceIntervals.wald(
                context, LabelledMatrices.names(estimates), estimates.doubles(), errors, df, parm, level);
    }

    private static Vector table(Context context, Vector x, String errorName, String effectName) {
        int[] shown =
                x.isMatrix() ? Vectors.which(x.length(), k -> k % (x.nrow() + 1) == 0) : Vectors.range(x.length());
        List<double[]> columns =
                new ArrayList<>(List.of(x.doubles(), errors(context, x).doubles()));
        if (x.attr("deff") != null) columns.add(x.attrOrNull("deff").doubles());
        return LabelledMatrices.value(
                Matrix.ofColumns(x.length(), columns).selectRows(shown),
                x.isMatrix() ? x.dimnames(0) : x.names(),
                Arrays.copyOf(
                        new String[] {x.attrOrNull("statistic").strings()[0], errorName, effectName}, columns.size()));
    }

    @Builtin(name = "print.svystat", args = "x, ~...", help = "Prints survey estimates with their standard errors.")
    static void print(Context context, Vector x) {
        context.invoke("printCoefmat", table(context, x, "SE", "DEff"));
    }

    @Builtin(
            name = "as_tibble.svystat",
            args = "x, ...",
            help = "Survey estimates and their standard errors as a tibble.")
    static Value asTibble(Context context, Value x, Dots options) {
        return context.invoke(
                "as_tibble", Dots.of(context.invoke("as.data.frame", x)).and(options));
    }

    @Builtin(
            name = "as.data.frame.svystat",
            args = "x, ~...",
            help = "Survey estimates and their standard errors as a data frame.")
    static Value frame(Context context, Vector x) {
        return context.invoke(
                "as.data.frame",
                table(
                        context,
                        x,
                        x.length() == 1 && x.names() != null && !x.inherits("svrepstat") ? x.name(0) : "SE",
                        "deff"));
    }

    @Builtin(
            name = "svycontrast",
            args = "stat, contrasts, !add = FALSE, ~...",
            help = "Linear combinations of estimates, or quoted functions of them by the delta method.")
    static Value contrast(Context context, Value stat, Value contrasts) {
        Estimates all = Estimates.of(context.invoke("coef", stat).asVector(), context.invoke("vcov", stat));
        Lst wanted = contrasts instanceof Lst list ? list : Lst.of(contrasts).withNames("contrast");
        Matrix slopes = Matrix.zeros(wanted.length(), all.size());
        double[] values = new double[wanted.length()];
        Env scope =
                Env.of(Lst.tabulate(all.size(), j -> Dbl.of(all.values()[j])).withNames(all.names()), context.env());
        for (int k = 0; k < values.length; k++) {
            if (wanted.get(k) instanceof Vector given) {
                int[] at = given.names() == null
                        ? Vectors.range(given.length())
                        : Groups.match(LabelledMatrices.names(given), all.names());
                if (given.names() == null ? at.length != all.size() : Vectors.any(at, j -> j < 0))
                    throw new EpiError("a contrast needs a number for each estimate, or their names\nThey are "
                            + Names.listed(all.names()));
                for (int j = 0; j < at.length; j++) slopes.set(k, at[j], given.doubles()[j]);
                values[k] = Vectors.dot(slopes.row(k), all.values());
            } else {
                values[k] = context.eval(wanted.get(k), scope).doubles()[0];
                for (int j = 0; j < all.size(); j++)
                    slopes.set(
                            k,
                            j,
                            context.eval(context.invoke("D", wanted.get(k), Str.of(all.names()[j])), scope)
                                    .doubles()[0]);
            }
        }
        boolean linear = Items.all(wanted.data(), Vector.class::isInstance);
        return statistic(
                values,
                slopes.sandwich(all.covariance()),
                LabelledMatrices.names(wanted),
                linear ? "contrast" : "nlcon");
    }

    @Builtin(
            name = "svyratio",
            args = "numerator, denominator, design, !separate = FALSE, na.rm = FALSE, ~covmat, !deff = FALSE, ~...",
            help = "Ratios of population totals.")
    static Value ratio(Context context, Value numerator, Value denominator, Survey whole, boolean complete) {
        UnaryOperator<Value> numbers = given ->
                context.invoke("data.matrix", Frames.of(whole.variables(given).withAttr("terms", null)));
        Vector above = numbers.apply(numerator).asVector();
        Survey.Measured data = whole.measure(
                context.invoke("cbind", above, numbers.apply(denominator)).asVector(), complete);
        int p = above.ncol();
        int q = data.x().cols() - p;
        WeightedSample.Statistic found = data.survey()
                .sample()
                .ratios(data.x().selectColumns(Vectors.range(p)), data.x().selectColumns(Positions.range(p, p + q)));
        String[] top = Arrays.copyOf(data.names(), p);
        String[] bottom = Arrays.copyOfRange(data.names(), p, p + q);
        String[] names = Str.array(p * q, k -> top[k % p] + "/" + bottom[k / p]);
        return Lst.builder()
                .add("ratio", LabelledMatrices.value(new Matrix(p, q, found.values()), top, bottom))
                .add(
                        "var",
                        LabelledMatrices.value(
                                new Matrix(p, q, found.covariance().diagonal()),
                                whole.isReplicated() ? null : top,
                                whole.isReplicated() ? null : bottom))
                .add("vcov", LabelledMatrices.value(found.covariance(), names, names))
                .add(
                        "call",
                        context.call()
                                .withFunction(
                                        Symbol.of("svyratio." + whole.value().classes()[0])))
                .build("svyratio");
    }

    @Builtin(
            name = {"coef.svyratio", "vcov.svyratio"},
            args = "object, ~...",
            help = "Ratios, or their covariance.")
    static Value ofRatio(Context context, Lst object) {
        Vector covariance = object.vector("vcov");
        return context.name().startsWith("vcov")
                ? covariance
                : Dbl.named(object.numbers("ratio"), covariance.dimnames(0));
    }

    @Builtin(
            name = "predict.svyratio",
            args = "object, total, se = TRUE, ~...",
            help = "The numerator's total, from the known total of the denominator.")
    static Value ratioTotal(Context context, Lst object, Value total, boolean errors) {
        Value estimate = context.invoke("*", object.get("ratio"), total);
        if (!errors) return estimate;
        return Lst.builder()
                .add("total", estimate)
                .add("se", context.invoke("*", context.invoke("sqrt", object.get("var")), total))
                .build();
    }

    @Builtin(name = "print.svyratio", args = "x, ~...", help = "Prints ratios with their standard errors.")
    static void printRatio(Context context, Lst x) {
        context.out("Ratio estimator: " + Deparser.text(x.get("call")) + "\nRatios=\n");
        context.print(x.get("ratio"));
        context.out("SEs=\n");
        context.print(context.invoke("sqrt", x.get("var")));
    }

    @Builtin(
            name = "svyciprop",
            args =
                    "formula, design, method = c('logit', 'likelihood', 'asin', 'beta', 'mean', 'xlogit'), level = 0.95, df, na.rm, !deff = FALSE, ~...",
            help = "A population proportion with an interval that stays between 0 and 1.")
    static Value proportion(
            Context context,
            Value formula,
            Survey whole,
            String method,
            double level,
            @Nullable Double df,
            @Nullable Boolean complete) {
        Lst variables = whole.variables(formula);
        Vector x = variables.get(0).asVector();
        double[] y = x.isFactor()
                ? Vectors.map(x.doubles(), code -> Math.min(1, code - 1))
                : x instanceof Str ? new double[] {2} : x.doubles();
        if (variables.length() != 1 || Vectors.any(y, v -> v < 0 || v > 1))
            throw new EpiError(
                    "svyciprop() needs one variable that is 0/1, logical or a factor\nWrite it as in ~I(smoker == \"yes\")");
        String name = variables.name(0);
        Survey.Measured data = whole.measure(
                Dbl.of(y).asMatrix(y.length, 1, null, new String[] {"as.numeric(" + name + ")"}),
                method.equals("logit") || method.equals("likelihood") || Boolean.TRUE.equals(complete));
        WeightedSample sample = data.survey().sample();
        Interval found = sample.proportion(data.x().data(), method, level, df != null ? df : whole.df());
        if (found.estimate() == 0 || found.estimate() == 1)
            context.note("a proportion of exactly 0 or 1 has no design-based interval.");
        if (method.equals("likelihood")) context.note("each limit is solved for; R's last digits differ.");
        String[] limits = Items.strings(new Prose(context).limitLabels(level), label -> label.replace(" ", ""));
        return Dbl.of(found.estimate())
                .withNames(name)
                .withAttr("var", LabelledMatrices.value(sample.mean(data.x()).covariance(), data.names(), data.names()))
                .withAttr("ci", Dbl.of(found.lower(), found.upper()).withNames(limits))
                .withClass("svyciprop");
    }

    @Builtin(name = "coef.svyciprop", args = "object, ~...", help = "The proportion.")
    static Value ofProportion(Value object) {
        return object;
    }

    @Builtin(
            name = "confint.svyciprop",
            args = "object, ~parm, !level = NULL, ~...",
            help = "The interval of a proportion.")
    static Value proportionLimits(Vector object) {
        Vector limits = object.attrOrNull("ci").asVector();
        return limits.bare().asMatrix(1, 2, object.names(), limits.names());
    }

    @Builtin(name = "print.svyciprop", args = "x, digits, ~...", help = "Prints a proportion with its interval.")
    static void printProportion(Context context, Vector x, @Nullable Integer digits) {
        Vector limits = x.attrOrNull("ci").asVector();
        Vector row = Combining.concat(x.bare(), limits.bare())
                .asMatrix(1, 3, x.names(), new String[] {"", limits.name(0), limits.name(1)});
        new CoefficientTable(context, row, new Prose(context).digits(digits, 4))
                .columns(Vectors.range(3), new int[0])
                .print();
    }
}
