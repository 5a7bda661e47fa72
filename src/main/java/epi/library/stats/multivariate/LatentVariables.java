package epi.library.stats.multivariate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.multivariate.CommonFactors;
import epi.model.multivariate.PrincipalAxes;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Components, factors and coordinates that stand for many variables. */
final class LatentVariables {
    private static final double ROTATION_TOLERANCE = 1e-5;

    private LatentVariables() {}

    private static Vector table(
            Context context, Value x, @Nullable Value data, @Nullable Lazy subset, @Nullable Value naAction) {
        if (x instanceof Call)
            return PrincipalComponents.variables(context, x, data, subset, naAction)
                    .asVector();
        Vector all = Distances.numbers(context, x);
        return subset == null ? all : context.rows(all, subset.value()).asVector();
    }

    private static Vector loadings(Matrix values, String @Nullable [] variables, String prefix) {
        return LabelledMatrices.value(values, variables, Str.array(values.cols(), k -> prefix + (k + 1)))
                .withClass("loadings");
    }

    @Builtin(
            name = "princomp",
            args = "x, cor = FALSE, scores = TRUE, !covmat = NULL, subset, ~fix_sign, data, na.action, ~...",
            help = "Principal components from the eigenvectors of the covariances, with the divisor n.")
    static Value components(
            Context context,
            Value given,
            Value second,
            boolean withScores,
            @Nullable Lazy subset,
            @Nullable Value data,
            @KeepsNull @Nullable Value naAction) {
        Vector x = table(context, given, second instanceof Lst ? second : data, subset, naAction);
        if (x.nrow() < x.ncol()) throw new EpiError("'princomp' can only be used with more units than variables");
        Lst moments = context.invoke("cov.wt", Dots.of(x).and("method", "ML")).asList();
        Matrix covariances = LabelledMatrices.of(moments.get("cov"));
        boolean standardised = second instanceof Lgl flag && flag.length() > 0 && flag.isTrue(0);
        Vector scale = Dbl.tabulate(x.ncol(), j -> standardised ? Math.sqrt(covariances.get(j, j)) : 1)
                .withNames(x.dimnames(1));
        if (Vectors.any(scale.doubles(), s -> s == 0))
            throw new EpiError("cannot use 'cor = TRUE' with a constant variable");
        Eigen axes =
                PrincipalAxes.ofCovariances(standardised ? LabelledMatrices.correlation(covariances) : covariances);
        Vector loadings = loadings(axes.vectors(), x.dimnames(1), "Comp.");
        Lst fit = Lst.builder()
                .add(
                        "sdev",
                        Dbl.named(Vectors.map(axes.values(), v -> Math.sqrt(Math.max(0, v))), loadings.dimnames(1)))
                .add("loadings", loadings)
                .add("center", moments.get("center"))
                .add("scale", scale)
                .add("n.obs", x.nrow())
                .build();
        return Lst.builder()
                .addAll(fit)
                .add("scores", withScores ? PrincipalComponents.padded(given, x, scores(context, fit, x)) : null)
                .add("call", context.matchedCall())
                .build("princomp");
    }

    @Builtin(
            name = "predict.princomp",
            args = "object, newdata, ~...",
            help = "The scores of rows on principal components.")
    static Value scores(Context context, Lst fit, @Nullable Vector newdata) {
        if (newdata == null) return fit.get("scores");
        return context.invoke(
                "predict.prcomp", fit.with("rotation", fit.get("loadings").withAttr("class", Null.VALUE)), newdata);
    }

    @Builtin(name = "print.princomp", args = "x, ...", help = "Prints the standard deviations of principal components.")
    static void print(Context context, Lst x, Dots options) {
        context.out("Call:\n" + String.join("\n", Deparser.lines(x.get("call"), 70)) + "\n\nStandard deviations:\n");
        context.print(x.get("sdev"), options);
        context.out("\n " + x.get("scale").length() + "  variables and  " + x.text("n.obs") + " observations.\n");
    }

    @Builtin(
            name = "summary.princomp",
            args = "object, loadings = FALSE, cutoff = 0.1, ~...",
            help = "The share of the variance that each principal component has.")
    static Value summary(Lst fit, boolean withLoadings, double cutoff) {
        return fit.with("cutoff", cutoff)
                .with("print.loadings", Lgl.of(withLoadings))
                .withClass("summary.princomp");
    }

    @Builtin(
            name = "print.summary.princomp",
            args = "x, digits = 3L, ~...",
            help = "Prints the shares of principal components.")
    static void printSummary(Context context, Lst x, int digits) {
        double[] deviations = x.numbers("sdev");
        double[] shares = Vectors.map(deviations, s -> s * s / Vectors.dot(deviations, deviations));
        context.out("Importance of components:\n");
        context.print(LabelledMatrices.value(
                Matrix.ofRows(deviations, shares, Vectors.of(shares.length, k -> Vectors.sum(shares, 0, k + 1))),
                new String[] {"Standard deviation", "Proportion of Variance", "Cumulative Proportion"},
                x.vector("sdev").names()));
        if (x.number("print.loadings") == 1) printLarge(context, x.vector("loadings"), digits, x.number("cutoff"));
    }

    @Builtin(name = "loadings", args = "x, ~...", help = "The loadings of components or factors.")
    static Value loadingsOf(Lst fit) {
        return fit.get("loadings");
    }

    private static void printLarge(Context context, Vector loadings, int digits, double cutoff) {
        Prose prose = new Prose(context);
        double[] values = loadings.doubles();
        String[] texts = prose.numbers(Prose.round(loadings.bare(), digits), context.digits());
        prose.line("\nLoadings:");
        prose.plain(
                Str.tabulate(
                                values.length,
                                k -> Math.abs(values[k]) < cutoff ? Text.spaces(texts[k].length()) : texts[k])
                        .shapedAs(loadings),
                false,
                1);
    }

    @Builtin(
            name = "print.loadings",
            args = "x, digits = 3L, cutoff = 0.1, sort = FALSE, ~...",
            help = "Prints loadings, leaving the small ones blank.")
    static void printLoadings(Context context, Vector x, int digits, double cutoff, boolean sorted) {
        Matrix l = LabelledMatrices.of(x);
        // A variable goes with the factor on which it loads most, if that is at least a half.
        Int home = Int.tabulate(
                l.rows(),
                i -> !sorted || Vectors.maxAbs(l.row(i)) < 0.5
                        ? l.cols()
                        : Vectors.which(l.cols(), j -> !(Math.abs(l.get(i, j)) < Vectors.maxAbs(l.row(i))))[0]);
        printLarge(context, Indexing.block(x, Ordering.order(home), Vectors.range(l.cols())), digits, cutoff);
        double[] squares = l.cross(l).diagonal();
        int count = l.cols() > 1 ? 3 : 2;
        Matrix shares = Matrix.of(
                count,
                l.cols(),
                (i, j) -> i == 0 ? squares[j] : Vectors.sum(squares, i == 1 ? j : 0, j + 1) / l.rows());
        context.out("\n");
        context.print(Prose.round(
                LabelledMatrices.value(
                        shares,
                        Arrays.copyOf(new String[] {"SS loadings", "Proportion Var", "Cumulative Var"}, count),
                        x.dimnames(1)),
                digits));
    }

    @Builtin(
            name = "varimax",
            args = "x, normalize = TRUE, eps = 1e-5",
            help = "Rotates loadings so that each factor has a few large ones.")
    static Value varimax(Vector x, boolean normalise, double tolerance) {
        return x.ncol() < 2 ? x : rotated(x, CommonFactors.varimax(LabelledMatrices.of(x), normalise, tolerance));
    }

    @Builtin(
            name = "promax",
            args = "x, m = 4",
            help = "Rotates loadings further than varimax, letting the factors correlate.")
    static Value promax(Vector x, double power) {
        return x.ncol() < 2 ? x : rotated(x, CommonFactors.promax(LabelledMatrices.of(x), power, ROTATION_TOLERANCE));
    }

    private static Value rotated(Vector x, CommonFactors.Rotated result) {
        return Lst.builder()
                .add(
                        "loadings",
                        LabelledMatrices.value(result.loadings(), x.dimnames(0), x.dimnames(1))
                                .withClass("loadings"))
                .add("rotmat", LabelledMatrices.value(result.rotation()))
                .build();
    }

    @Builtin(
            name = "factanal",
            args =
                    "x, factors, data = NULL, covmat = NULL, n.obs = NA, subset, na.action, !start = NULL, scores = c('none', 'regression', 'Bartlett'), rotation = c('varimax', 'promax', 'none'), !control = NULL, lower = 0.005",
            help = "Factor analysis by maximum likelihood, with a test that the factors are enough.")
    static Value factors(
            Context context,
            @Nullable Value given,
            int count,
            @Nullable Value data,
            @Nullable Vector covariances,
            Vector size,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            String scores,
            String rotation,
            double least) {
        Vector x = given == null || covariances != null ? null : table(context, given, data, subset, naAction);
        Value moments = x != null ? context.invoke("cov.wt", x) : covariances;
        if (moments == null) throw new EpiError("neither 'x' nor 'covmat' supplied");
        Vector correlations = context.invoke("cov2cor", moments instanceof Lst list ? list.get("cov") : moments)
                .asVector();
        Vector n = moments instanceof Lst list ? list.vector("n.obs") : size;
        int p = correlations.nrow();
        double df = (Math.pow(p - count, 2) - p - count) / 2;
        if (p < 3) throw new EpiError("factor analysis requires at least three variables");
        if (df < 0 || count < 1 || count > p)
            throw new EpiError(count + " factors are too many for " + p + " variables");
        Matrix r = LabelledMatrices.of(correlations);
        CommonFactors fit = CommonFactors.fit(r, count, least);
        if (!fit.converged()) throw new EpiError("unable to optimize from this starting value");
        Matrix plain = fit.loadings().times(CommonFactors.arrangement(fit.loadings()));
        boolean turned = count > 1 && !rotation.equals("none");
        Matrix turn = !turned
                ? Matrix.identity(count)
                : (rotation.equals("varimax")
                                ? CommonFactors.varimax(plain, true, ROTATION_TOLERANCE)
                                : CommonFactors.promax(plain, 4, ROTATION_TOLERANCE))
                        .rotation();
        turn = turn.times(CommonFactors.arrangement(plain.times(turn)));
        Vector loadings = loadings(plain.times(turn), correlations.dimnames(0), "Factor");
        Lst.Builder result = Lst.builder()
                .add("converged", true)
                .add("loadings", loadings)
                .add("uniquenesses", Dbl.named(fit.uniquenesses(), correlations.dimnames(0)))
                .add("correlation", correlations)
                .add("criteria", Dbl.of(fit.discrepancy()).withNames("objective"))
                .add("factors", (double) count)
                .add("dof", df)
                .add("method", "mle")
                .addIfPresent("rotmat", turned ? LabelledMatrices.value(turn) : null);
        if (!scores.equals("none")) {
            if (x == null) throw new EpiError("requested scores without an 'x' matrix");
            if (turned && rotation.equals("promax") && scores.equals("regression"))
                context.note(
                        "as in R, these scores leave out the correlations of the factors. Bartlett's scores need none.");
            Matrix l = plain.times(turn);
            Matrix weighted = Matrix.of(p, count, (i, j) -> l.get(i, j) / fit.uniquenesses()[i]);
            Matrix weights = scores.equals("regression")
                    ? r.inverse().times(l)
                    : weighted.times(l.cross(weighted).inverse());
            result.add(
                    "scores",
                    PrincipalComponents.padded(
                            given,
                            x,
                            LabelledMatrices.value(
                                    LabelledMatrices.of(context.invoke("scale", x))
                                            .times(weights),
                                    x.dimnames(0),
                                    loadings.dimnames(1))));
        }
        if (n.length() == 1 && !n.anyNa() && df > 0) {
            // Bartlett's (1951) multiplier.
            double statistic = (n.doubles()[0] - 1 - (2 * p + 5) / 6.0 - 2 * count / 3.0) * fit.discrepancy();
            result.add("STATISTIC", Dbl.of(statistic).withNames("objective"))
                    .add("PVAL", Dbl.of(PValues.chiSquared(statistic, df)).withNames("objective"));
        }
        return result.add("n.obs", n).add("call", context.matchedCall()).build("factanal");
    }

    @Builtin(name = "print.factanal", args = "x, digits = 3, ...", help = "Prints a factor analysis.")
    static void printFactors(Context context, Lst x, int digits, Dots options) {
        Prose prose = new Prose(context);
        prose.line("\nCall:\n" + Deparser.text(x.get("call")).replace("\n", "") + "\n\nUniquenesses:");
        context.print(Prose.round(x.vector("uniquenesses"), digits));
        context.invoke("print", Dots.of(x.get("loadings")).and("digits", digits).and(options));
        if (x.has("rotmat")) {
            Matrix turn = LabelledMatrices.of(x.get("rotmat"));
            Matrix among = turn.cross(turn).inverse();
            if (Vectors.maxAbs(among.minus(Matrix.identity(among.rows())).data()) > 1e-8) {
                prose.line("\nFactor Correlations:");
                String[] names = x.vector("loadings").dimnames(1);
                prose.print(LabelledMatrices.value(among, names, names), digits);
            }
        }
        String df = prose.number(x.number("dof"));
        if (x.has("STATISTIC")) {
            prose.line("\nTest of the hypothesis that " + x.text("factors")
                    + (x.number("factors") == 1 ? " factor is" : " factors are")
                    + " sufficient.\nThe chi square statistic is " + prose.rounded(x.number("STATISTIC"), 2)
                    + " on " + df + (df.equals("1") ? " degree" : " degrees") + " of freedom.\nThe p-value is "
                    + prose.number(x.number("PVAL"), 3) + " ");
        } else {
            prose.line("\nThe degrees of freedom for the model is " + df + " and the fit was "
                    + prose.rounded(x.number("criteria"), 4) + " ");
        }
    }

    @Builtin(
            name = "cmdscale",
            args = "d, k = 2, eig = FALSE, !add = FALSE, !x.ret = FALSE, list. = FALSE",
            help = "Points in k dimensions whose distances are close to those given. The axes' signs are arbitrary.")
    static Value scaling(Context context, Vector given, int wanted, boolean withValues, boolean asList) {
        Vector square = Distances.numbers(context, given);
        int n = square.nrow();
        if (square.ncol() != n || square.anyNa())
            throw new EpiError("distances must be result of 'dist' or a square matrix, with no NA");
        if (wanted < 1 || wanted >= n) throw new EpiError("'k' must be in {1, 2, ..  n - 1}");
        Eigen axes = PrincipalAxes.ofDistances(LabelledMatrices.of(square));
        double[] values = axes.values();
        int k = Vectors.count(wanted, j -> values[j] > 0);
        if (k < wanted) context.warn("only " + k + " of the first " + wanted + " eigenvalues are > 0");
        Vector points = LabelledMatrices.value(
                Matrix.of(n, k, (i, j) -> axes.vectors().get(i, j) * Math.sqrt(values[j])),
                given.inherits("dist") && given.attr("Labels") == null ? null : square.dimnames(0),
                null);
        if (!withValues && !asList) return points;
        double kept = Vectors.sum(values, 0, k);
        return Lst.builder()
                .add("points", points)
                .add("eig", withValues ? Dbl.of(values) : null)
                .add("x", Null.VALUE)
                .add("ac", 0.0)
                .add(
                        "GOF",
                        Dbl.of(
                                kept / Vectors.sum(n, j -> Math.abs(values[j])),
                                kept / Vectors.sum(n, j -> Math.max(0, values[j]))))
                .build();
    }
}
