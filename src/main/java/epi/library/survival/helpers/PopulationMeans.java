package epi.library.survival.helpers;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Link;
import epi.model.glm.StandardLink;
import epi.model.inference.ChiSquare;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** {@code yates}: the mean prediction in one population, as if everyone had each value of a term in turn. */
final class PopulationMeans {
    private PopulationMeans() {}

    /** The variable of the frame that is the term, or is made from it. */
    private static int position(Fitted fit, Value term) {
        Value expr = term instanceof Call formula ? Formulas.right(formula) : Context.parse(term.strings()[0]);
        Value[] variables = fit.terms().variables();
        int[] found = Vectors.which(
                variables.length,
                v -> v > 0
                        && (Equality.identical(variables[v], expr)
                                || Formulas.variableNames(variables[v]).contains(Deparser.label(expr))));
        if (found.length != 1) throw new EpiError("'term' must be one variable, which enters the model in one form");
        return found[0];
    }

    private static boolean isCategorical(Vector column) {
        return column.isFactor() || column instanceof Str || column instanceof Lgl;
    }

    private static Vector values(Vector column) {
        Vector distinct = Frames.rowsOf(column, Groups.of(column).firsts());
        return Frames.rowsOf(distinct, Ordering.order(distinct));
    }

    /** Every combination of the other factors, for each row of the data if there are also numbers. */
    private static Lst factorial(ModelFrame frame, int term, boolean keepNumbers) {
        int[] others = Vectors.which(frame.terms().variables().length, v -> v > 0 && v != term);
        int[] factors = Vectors.filter(others, v -> isCategorical(frame.variable(v)));
        if (!keepNumbers && factors.length < others.length) {
            throw new EpiError("population=factorial only applies if all the adjusting terms are categorical");
        }
        int base = factors.length < others.length ? frame.rows() : 1;
        int size = Positions.product(Positions.concat(
                Vectors.map(factors, v -> values(frame.variable(v)).length()), base));
        Lst rows = Frames.rows(frame.value(), Positions.of(size, i -> i % base));
        int stride = base;
        for (int v : factors) {
            Vector levels = values(frame.variable(v));
            int step = stride;
            rows = rows.with(v, Frames.rowsOf(levels, Positions.of(size, i -> i / step % levels.length())));
            stride *= levels.length();
        }
        return rows;
    }

    private static Lst population(Fitted fit, int term, Value given) {
        if (given.isFrame()) {
            Lst data = given.asList();
            Lst own = fit.frame().value();
            String name = own.name(term);
            for (String variable : Formulas.variableNames(fit.terms().variables()[term])) {
                data = data.with(variable, Frames.rowsOf(own.vector(name), new int[data.nrow()]));
            }
            return fit.newFrame(data, Str.of("na.fail")).value();
        }
        String kind = Context.choose(
                "population",
                given.strings()[0].toLowerCase(Locale.ROOT),
                "data",
                "factorial",
                "sas",
                "empirical",
                "yates");
        return kind.equals("data") || kind.equals("empirical")
                ? fit.frame().value()
                : factorial(fit.frame(), term, kind.equals("sas"));
    }

    /** As R's are seen to, only linear means over the data count each row by its weight. */
    private static double[] shares(Lst rows, double @Nullable [] given) {
        double[] weights = given != null ? given : Vectors.filled(rows.nrow(), 1);
        double total = Vectors.sum(weights);
        return Vectors.map(weights, weight -> weight / total);
    }

    @Builtin(
            name = "yates",
            args =
                    "fit, term, population = 'data', levels, test = c('global', 'pairwise'), predict = 'linear', !options, ~nsim, !method = 'direct'",
            help = "Mean predictions over a population for each level of a term, and tests that they are equal.")
    static Value means(
            Context context, Lst object, Value term, Value given, @Nullable Vector chosen, String test, String scale) {
        Fitted fit = Fitted.of(context, object);
        boolean cox = fit.modelsHazard();
        if (!object.inherits("lm") && !cox)
            throw new EpiError("yates() takes a fit of lm, glm or coxph, not " + object.describe());
        boolean linear = List.of("linear", "link")
                .contains(Context.choose("predict", scale, "linear", "link", cox ? "risk" : "response"));
        int variable = position(fit, term);
        String name = fit.frame().value().name(variable);
        Vector column = fit.frame().variable(variable);
        Vector levels = levels(context, column, chosen, fit.terms().variables()[variable] instanceof Symbol);
        Lst rows = population(fit, variable, given);
        double[] shares = shares(
                rows,
                linear && given instanceof Str kind && kind.text(0).matches("(?i)[de].*")
                        ? fit.frame().weights()
                        : null);
        Estimates all = fit.estimates().aliasedAsZero();
        double centre = cox ? Vectors.dot(object.numbers("means"), all.values()) : 0;
        Link link = cox
                ? StandardLink.LOG
                : linear
                        ? StandardLink.IDENTITY
                        : Families.of(context, fit.familyObject()).link();
        int k = levels.length();
        double[] means = new double[k];
        Matrix slopes = Matrix.zeros(all.size(), k);
        for (int level = 0; level < k; level++) {
            int own = level;
            ModelFrame frame =
                    new ModelFrame(rows.with(name, Frames.rowsOf(levels, Positions.of(rows.nrow(), i -> own)))
                            .withAttr("terms", rows.attr("terms")));
            Design x = fit.matrix(frame).design();
            double[] eta = Vectors.map(x.times(all.values()), value -> value - centre);
            slopes.setColumn(level, x.cross(linear ? shares : Vectors.product(link.slope(eta), shares)));
            means[level] = !isEstimable(fit, x) ? Na.DOUBLE : Vectors.dot(shares, linear ? eta : link.inverse(eta));
            if (cox && Math.abs(means[level]) < 1e-13) means[level] = 0;
            for (int j = 0; cox && !linear && j < all.size(); j++)
                slopes.add(j, level, -object.numbers("means")[j] * means[level]);
        }
        if (!linear) context.note("the standard errors are by the delta method; R simulates them.");
        if (Vectors.anyNaN(means))
            context.note("a mean is NA if it may depend on a coefficient that cannot be estimated.");
        Matrix covariance = slopes.transpose().sandwich(all.covariance());
        return Lst.builder()
                .add(
                        "estimate",
                        Lst.builder()
                                .add(name, isCategorical(levels) ? Str.of(context.strings(levels)) : levels)
                                .add("pmm", means)
                                .add(
                                        "std",
                                        Vectors.of(
                                                k,
                                                level -> Double.isNaN(means[level])
                                                        ? Na.DOUBLE
                                                        : Math.sqrt(covariance.get(level, level))))
                                .frame())
                .add(
                        "test",
                        tests(
                                means,
                                covariance,
                                test,
                                linear ? "global" : name,
                                fit.isOrdinaryLinear() ? fit.dispersion() : Double.NaN))
                .add("mvar", LabelledMatrices.value(covariance))
                .addIfPresent("cmat", linear ? LabelledMatrices.value(slopes.transpose(), null, all.names()) : null)
                .add("call", context.matchedCall())
                .build("yates");
    }

    /** A coefficient that is missing for an empty cell matters only to rows in that cell. */
    private static boolean isEstimable(Fitted fit, Design x) {
        if (fit.notEstimable(x).length == 0) return true;
        Design own = fit.matrix().design();
        return IntStream.range(0, x.cols())
                .filter(fit.coefficients()::isNa)
                .allMatch(j -> Vectors.maxAbs(own.column(j)) == 0 && Vectors.maxAbs(x.column(j)) == 0);
    }

    private static Vector levels(Context context, Vector column, @Nullable Vector chosen, boolean plain) {
        if (!isCategorical(column)) {
            if (chosen == null || !plain)
                throw new EpiError("a numeric term needs 'levels', and must enter the model as it is");
            return chosen;
        }
        Vector all = values(column instanceof Str ? context.factor(column) : column);
        int[] at = chosen == null
                ? Vectors.range(all.length())
                : Groups.match(context.strings(chosen), context.strings(all));
        if (Vectors.any(at, k -> k < 0))
            throw new EpiError("'levels' must be among " + Names.listed(context.strings(all)));
        return Frames.rowsOf(all, at);
    }

    /** With sums of squares if there is a residual variance. */
    private static Value tests(double[] means, Matrix covariance, String test, String label, double variance) {
        int k = means.length;
        if (k < 2) throw new EpiError("the term needs at least two levels");
        Map<String, Matrix> contrasts = new LinkedHashMap<>();
        if (test.equals("global"))
            contrasts.put(label, Matrix.of(k - 1, k, (i, j) -> j == i + 1 ? 1 : j == 0 ? -1 : 0));
        for (int pair : Vectors.which(k * k, cell -> test.equals("pairwise") && cell / k < cell % k)) {
            contrasts.put(
                    (pair / k + 1) + " vs " + (pair % k + 1),
                    Matrix.of(1, k, (i, j) -> j == pair / k ? 1 : j == pair % k ? -1 : 0));
        }
        int width = Double.isNaN(variance) ? 2 : 3;
        List<double[]> rows = new ArrayList<>();
        for (Matrix contrast : contrasts.values()) {
            ChiSquare found =
                    Vectors.anyNaN(means) ? null : Wald.jointly(contrast.times(means), contrast.sandwich(covariance));
            rows.add(
                    found == null
                            ? Vectors.filled(width, Na.DOUBLE)
                            : Arrays.copyOf(
                                    new double[] {found.statistic(), found.df(), found.statistic() * variance}, width));
        }
        return LabelledMatrices.value(
                Matrix.ofRows(width, rows),
                contrasts.keySet().toArray(String[]::new),
                Arrays.copyOf(new String[] {"chisq", "df", "ss"}, width));
    }

    @Builtin(
            name = "print.yates",
            args = "x, digits = 5, dig = 4, eps = 1e-08, ~...",
            help = "Prints population means beside their tests.")
    static void print(Context context, Lst x, int digits, int testDigits, double least) {
        Prose prose = new Prose(context);
        Lst estimates = x.list("estimate");
        Matrix tests = LabelledMatrices.of(x.get("test"));
        int rows = Math.max(estimates.nrow(), tests.rows());
        UnaryOperator<String[]> padded = texts -> Str.array(rows, i -> i < texts.length ? texts[i] : "");
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < estimates.length(); j++) {
            Value column = estimates.get(j);
            columns.add(
                    estimates.name(j),
                    padded.apply(column instanceof Str ? column.strings() : prose.numbers(column, digits)));
        }
        String[] labels = x.vector("test").labels(0);
        columns.add("test", padded.apply(Str.array(labels.length, i -> "     " + labels[i])))
                .add("chisq", padded.apply(prose.format(testDigits, tests.column(0))))
                .add("df", padded.apply(prose.format(digits, tests.column(1))));
        if (tests.cols() > 2) columns.add("ss", padded.apply(prose.format(digits, tests.column(2))));
        Dbl p = Dbl.tabulate(tests.rows(), i -> PValues.chiSquared(tests.get(i, 0), tests.get(i, 1)));
        columns.add(
                "Pr",
                padded.apply(context.invoke("format.pval", p, Int.of(testDigits), Dbl.of(least))
                        .strings()));
        context.print(columns.frame(), Dots.NONE.and("row.names", false));
    }
}
