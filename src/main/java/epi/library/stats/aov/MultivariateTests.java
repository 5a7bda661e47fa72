package epi.library.stats.aov;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.library.fit.AnovaTable;
import epi.library.fit.Fitted;
import epi.library.stats.linear.LinearFit;
import epi.library.stats.linear.LmFunctions;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Manova;
import epi.model.design.Sphericity;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Inference on several responses of a linear model at once. */
public final class MultivariateTests {
    private static final String TESTS = "test = c('Pillai', 'Wilks', 'Hotelling-Lawley', 'Roy')";

    private MultivariateTests() {}

    @Builtin(
            name = "manova",
            args = "...",
            help = "Fits a linear model to several responses, for tests of them all together.")
    static Value fit(Context context, Dots arguments) {
        Value fit = context.invoke("aov", arguments);
        if (!fit.inherits("mlm")) throw new EpiError("need multiple responses");
        return fit.asList().with("call", context.call()).withClass("manova", "maov", "aov", "mlm", "lm");
    }

    public static List<LinearFit> separately(Context context, Lst fit) {
        return Items.map(LmFunctions.byResponse(fit).data(), one -> LinearFit.of(context, one.asList()));
    }

    public static Matrix residuals(List<LinearFit> each) {
        return Matrix.ofColumns(each.get(0).rows(), Items.map(each, one -> one.residuals("pearson")));
    }

    /** The coefficients are taken response by response. */
    @ModelClass(name = "mlm", methods = "vcov")
    static final class SeveralResponses extends Fitted {
        @Override
        public Tests tests() {
            return Tests.F;
        }

        /** The tests that compare models by their rows take one response. */
        @Override
        public int rows() {
            throw unsupported();
        }

        @Override
        protected Value nobs() {
            return Int.of((int) (number("rank") + number("df.residual")));
        }

        @Override
        public Vector coefficients() {
            Vector all = value().vector("coefficients");
            String[] terms = all.labels(0);
            String[] responses = all.dimnames(1);
            return all.bare()
                    .withAttr(
                            "names",
                            Str.tabulate(
                                    all.length(),
                                    j -> (responses == null ? "" : responses[j / terms.length]) + ":"
                                            + terms[j % terms.length]));
        }

        @Override
        protected Matrix variance() {
            List<LinearFit> each = separately(context(), value());
            LinearFit first = each.get(0);
            Matrix errors = residuals(each).cross(residuals(each)).scale(1.0 / first.residualDf());
            Matrix unscaled = LabelledMatrices.of(LabelledMatrices.spread(
                    first.solution().unscaledCovariance(), first.kept(), first.names(), Na.DOUBLE));
            int p = unscaled.rows();
            return Matrix.of(
                    p * each.size(), p * each.size(), (i, j) -> errors.get(i / p, j / p) * unscaled.get(i % p, j % p));
        }
    }

    @Builtin(
            name = {"deviance.mlm", "sigma.mlm"},
            args = "object, ~...",
            help = "The residual sum of squares, or standard deviation, of each response of a linear model.")
    static Value spreads(Context context, Lst object) {
        if (context.name().startsWith("sigma") && object.has("weights")) {
            context.note("sigma() uses the weights, as for one response; R leaves them out.");
        }
        ToDoubleFunction<LinearFit> measure =
                one -> context.name().startsWith("sigma") ? Math.sqrt(one.dispersion()) : one.deviance();
        return Dbl.named(
                Items.doubles(separately(context, object), measure),
                object.vector("coefficients").dimnames(1));
    }

    @Builtin(
            name = "coef.listof",
            args = "object, ~...",
            help = "The coefficients of each of a list of models or summaries.")
    static Value coefficients(Context context, Lst object) {
        return object.map(one -> context.invoke("coef", one)).withClass("listof");
    }

    private static Lst table(Context context, Lst fit, String test, boolean intercept) {
        List<LinearFit> each = separately(context, fit);
        LinearFit first = each.get(0);
        Matrix effects = Matrix.ofColumns(
                first.rank(), Items.map(each, one -> one.solution().effects()));
        Matrix residuals = residuals(each);
        int[] assign = Positions.pick(fit.vector("assign").ints(), first.kept());
        int[] terms = Arrays.stream(assign)
                .distinct()
                .filter(term -> intercept || term > 0)
                .toArray();
        List<Matrix> parts =
                Items.map(terms, term -> effects.selectRows(Vectors.which(assign.length, k -> assign[k] == term)));
        List<Manova.Test> tests = Items.map(
                parts,
                part -> Manova.valueOf(test.toUpperCase(Locale.ROOT).replace('-', '_'))
                        .test(part.cross(part), residuals.cross(residuals), part.rows(), first.residualDf()));
        java.util.function.Function<ToDoubleFunction<Manova.Test>, IntToDoubleFunction> column =
                field -> t -> t == terms.length ? Na.DOUBLE : field.applyAsDouble(tests.get(t));
        Str labels = Str.of(Stream.concat(
                        Arrays.stream(terms)
                                .mapToObj(term -> term == 0
                                        ? "(Intercept)"
                                        : first.terms().labels()[term - 1]),
                        Stream.of("Residuals"))
                .toList());
        return new AnovaTable(labels.data())
                .add(
                        "Df",
                        t -> t == terms.length
                                ? first.residualDf()
                                : parts.get(t).rows())
                .add(test, column.apply(Manova.Test::statistic))
                .add("approx F", column.apply(Manova.Test::f))
                .add("num Df", column.apply(Manova.Test::numeratorDf))
                .add("den Df", column.apply(Manova.Test::denominatorDf))
                .add("Pr(>F)", column.apply(one -> PValues.f(one.f(), one.numeratorDf(), one.denominatorDf())))
                .build();
    }

    @Builtin(
            name = "anova.mlm",
            args = "object, !..., " + TESTS,
            help = "Tests each term in turn on all the responses of a linear model.")
    static Value anova(Context context, Lst object, String test) {
        return table(context, object, test, true).withAttr("heading", Str.of("Analysis of Variance Table\n"));
    }

    @Builtin(
            name = "summary.manova",
            args = "object, " + TESTS + ", intercept = FALSE, tol = 1e-7, ~...",
            help = "The tests of a multivariate analysis of variance.")
    static Value summary(Context context, Lst object, String test, boolean intercept, double tolerance) {
        Matrix residuals = residuals(separately(context, object));
        int rank = Qr.of(LabelledMatrices.correlation(residuals.cross(residuals)), tolerance)
                .rank();
        if (rank < residuals.cols()) throw new EpiError("residuals have rank " + rank + " < " + residuals.cols());
        Lst table = table(context, object, test, intercept);
        return Lst.builder()
                .add("row.names", Frames.rowLabels(table))
                .add("stats", context.invoke("as.matrix", table))
                .build("summary.manova");
    }

    @Builtin(
            name = "print.summary.manova",
            args = "x, digits = getOption('digits'), ~...",
            help = "Prints the tests of a multivariate analysis of variance.")
    static void print(Context context, Lst x, int digits) {
        AnovaTable.print(context, x.vector("stats"), Math.max(3, digits - 2), null, Dots.NONE);
    }

    @Builtin(
            name = "mauchly.test",
            args = "object, !Sigma, !T, M, X, idata, ~...",
            help =
                    "Tests the sphericity of several responses, in the contrasts that M has and X lacks. X = ~1 compares repeated measures.")
    static Value sphericity(
            Context context, Lst fit, @Nullable Value whole, @Nullable Value removed, @Nullable Lst data) {
        if (!fit.inherits("mlm")) throw new EpiError("mauchly.test() needs a linear model with several responses");
        List<LinearFit> each = separately(context, fit);
        int p = each.size();
        Value rows = data != null
                ? data
                : Lst.builder().add("index", Int.range(1, p)).frame();
        java.util.function.Function<Value, Matrix> design = given ->
                LabelledMatrices.of(given instanceof Call ? context.invoke("model.matrix", given, rows) : given);
        Matrix all = whole == null ? Matrix.identity(p) : design.apply(whole);
        Matrix left = removed == null ? Matrix.zeros(p, 0) : design.apply(removed);
        if (all.rows() != p || left.rows() != p)
            throw new EpiError("'M', 'X' and 'idata' must have a row for each response");
        Matrix residuals = residuals(each);
        Sphericity test = Sphericity.of(
                residuals.cross(residuals),
                Sphericity.beyond(all, left),
                each.get(0).residualDf());
        List<String> method = new ArrayList<>(List.of("Mauchly's test of sphericity"));
        if (removed != null) method.addAll(List.of("Contrasts orthogonal to", Deparser.line(removed), ""));
        if (whole != null) method.addAll(List.of("Contrasts spanned by", Deparser.line(whole), ""));
        return Lst.builder()
                .add("statistic", Dbl.of(test.statistic()).withNames("W"))
                .add("p.value", test.p())
                .add("method", Str.of(method))
                .add(
                        "data.name",
                        "SSD matrix from " + String.join(" SSD matrix from ", Deparser.lines(fit.get("call"), 60)))
                .build("htest");
    }
}
