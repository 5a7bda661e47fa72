package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.tidy.broom.TidyColumns;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.meta.MetaRegression;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What follows a meta-analysis: predictions, intervals for heterogeneity, and checks. */
final class MetaMethods {
    private MetaMethods() {}

    static Lst fit(Value x) {
        if (x instanceof Lst fit && x.inherits("rma.uni")) return fit;
        throw new EpiError("this needs a fit of rma(), and not " + x.describe());
    }

    /** Estimates and pairs of limits on another scale, with each pair in order. */
    static Matrix transformed(Context context, @Nullable Value transform, double[]... columns) {
        Matrix all = Matrix.ofColumns(columns[0].length, List.of(columns));
        if (transform == null || transform instanceof Lgl) return all;
        Function function = context.function(transform);
        Matrix moved = all.sameShape(
                (i, j) -> context.invoke(function, Dbl.of(all.get(i, j))).doubles()[0]);
        return all.sameShape((i, j) -> j == 0
                ? moved.get(i, 0)
                : j % 2 == 1
                        ? Math.min(moved.get(i, j), moved.get(i, j + 1))
                        : Math.max(moved.get(i, j - 1), moved.get(i, j)));
    }

    @Builtin(
            name = "coef.rma",
            args = "object, ~...",
            help = "The pooled estimate, or the coefficients of a meta-regression.")
    static Value coef(Fitted object) {
        return object.coefficients();
    }

    @Builtin(name = "summary.rma", args = "object, digits, ~...", help = "A meta-analysis with its measures of fit.")
    static Value summary(Lst object, @Nullable Value digits) {
        return (digits == null ? object : object.with("digits", digits))
                .withClass("summary.rma", object.inherits("rma.uni") ? "rma.uni" : "rma.mh", "rma");
    }

    @Builtin(name = "coef.summary.rma", args = "object, ~...", help = "The table of coefficients of a meta-analysis.")
    static Lst table(Lst object) {
        boolean t = !Double.isNaN(object.number("ddf"));
        Lst.Builder columns = Lst.builder()
                .add("estimate", object.numbers("beta"))
                .add("se", object.get("se"))
                .add(t ? "tval" : "zval", object.get("zval"));
        if (t) columns.add("df", object.vector("ddf").recycled(object.get("se").length()));
        columns.copy(object, "pval", "ci.lb", "ci.ub");
        return Frames.of(
                columns.build(), Str.labels(object.vector("beta").dimnames(0)).asVector());
    }

    @Builtin(
            name = "weights.rma",
            args = "object, !type = 'diagonal', ~...",
            help = "Each study's weight, in per cent.")
    static Vector weights(Lst object) {
        double[] weights = object.has("weights")
                ? object.numbers("weights")
                : Vectors.map(object.numbers("vi"), v -> 1 / (v + object.number("tau2")));
        double total = Vectors.sum(weights);
        return Dbl.named(Vectors.map(weights, w -> 100 * w / total), object.texts("slab"));
    }

    @Builtin(
            name = {"fitted.rma", "residuals.rma"},
            args = "object, !type = 'response', ~...",
            help = "Each study's fitted value, or its distance from that.")
    static Vector fitted(Context context, Lst object) {
        double[] y = object.numbers("yi");
        double[] fitted = object.has("X")
                ? LabelledMatrices.of(object.get("X")).times(object.numbers("beta"))
                : Vectors.filled(y.length, object.number("beta"));
        return Dbl.named(
                context.name().equals("fitted.rma") ? fitted : Vectors.along(y, fitted, -1), object.texts("slab"));
    }

    @Builtin(
            name = "predict.rma",
            args =
                    "object, newmods, intercept = TRUE, !tau2.levels, !gamma2.levels, addx = FALSE, level, !adjust = FALSE, digits, transf, targs, !vcov = FALSE, ~...",
            help = "The mean effect with its confidence and prediction intervals.")
    static Lst predictions(
            Context context,
            Lst object,
            @Nullable Vector moderators,
            boolean intercept,
            boolean withRows,
            @Nullable Double level,
            @Nullable Value digits,
            @Nullable Value transform,
            @Nullable Value arguments) {
        return predict(
                context, object, moderators, intercept, withRows, level, digits, bound(context, transform, arguments));
    }

    /** A transformation with its further argument fixed. */
    static @Nullable Value bound(Context context, @Nullable Value transform, @Nullable Value arguments) {
        if (transform == null || arguments == null) return transform;
        Lst parts = Lst.of(context.function(transform), arguments).withNames("transf", "targs");
        return context.eval(Context.parse("function(x) transf(x, targs)"), Env.of(parts, context.base()));
    }

    static Lst predict(
            Context context,
            Lst object,
            @Nullable Vector moderators,
            boolean intercept,
            boolean withRows,
            @Nullable Double level,
            @Nullable Value digits,
            @Nullable Value transform) {
        Fitted fit = Fitted.of(context, object);
        boolean alone = object.number("int.only") == 1;
        if (alone && moderators != null)
            throw new EpiError("Cannot specify new moderator values for models without moderators.");
        Matrix x = alone
                ? Matrix.ofColumn(1)
                : moderators == null ? LabelledMatrices.of(object.get("X")) : rows(fit.names(), moderators, intercept);
        Matrix covariance = LabelledMatrices.of(object.get("vb"));
        double[] mean = x.times(object.numbers("beta"));
        double[] se = covariance.errorsOf(x);
        double[] spread = Vectors.map(se, s -> Math.sqrt(s * s + object.number("tau2")));
        double critical =
                Wald.critical(level == null ? 1 - object.number("level") : Studies.level(level), fit.referenceDf());
        Matrix shown = transformed(
                context,
                transform,
                mean,
                Vectors.along(mean, se, -critical),
                Vectors.along(mean, se, critical),
                Vectors.along(mean, spread, -critical),
                Vectors.along(mean, spread, critical));
        Lst.Builder columns = Lst.builder().add("pred", shown.column(0));
        if (transform == null) columns.add("se", se);
        columns.add("ci.lb", shown.column(1)).add("ci.ub", shown.column(2));
        if (!MetaFitting.isCommon(object.text("method")))
            columns.add("pi.lb", shown.column(3)).add("pi.ub", shown.column(4));
        for (int j = 0; withRows && !alone && j < x.cols(); j++) columns.add("X." + fit.names()[j], x.column(j));
        Value labels = mean.length == 1
                ? Str.of("")
                : moderators == null
                        ? object.get("slab")
                        : moderators.isMatrix() && moderators.dimnames(0) != null
                                ? Str.labels(moderators.dimnames(0))
                                : Int.range(1, mean.length);
        return columns.add("slab", labels)
                .add("digits", digits != null ? digits : object.get("digits"))
                .build("predict.rma", "list.rma");
    }

    private static Matrix rows(String[] names, Vector given, boolean intercept) {
        int first = names[0].equals(MetaFitting.INTERCEPT) ? 1 : 0;
        Matrix plain = LabelledMatrices.of(given);
        Matrix x = given.isMatrix() || given.isFrame() || names.length - first == 1 ? plain : plain.transpose();
        int added = names.length - x.cols();
        if (added != first && added != 0)
            throw new EpiError(
                    "Dimensions of 'newmods' do not match the dimensions of the model\nIt has " + Names.listed(names));
        String[] labels = given.isMatrix() ? given.dimnames(1) : x.cols() > 1 ? given.names() : null;
        String[] wanted = Arrays.copyOfRange(names, added, names.length);
        int[] at = labels == null ? Vectors.range(x.cols()) : Groups.match(wanted, labels);
        if (Vectors.any(at, j -> j < 0)) throw new EpiError("the names of 'newmods' must be " + Names.listed(wanted));
        return Matrix.of(x.rows(), names.length, (i, j) -> j < added ? (intercept ? 1 : 0) : x.get(i, at[j - added]));
    }

    @Builtin(name = "as.data.frame.list.rma", args = "x, ~...", help = "Predictions or diagnostics as a data frame.")
    static Lst frame(Lst x) {
        Lst columns = x.pick(Vectors.range(x.indexOf("slab")));
        return Frames.of(columns, x.vector("slab"));
    }

    @Builtin(
            name = "confint.rma",
            args =
                    "object, !parm, level, fixed = FALSE, random = TRUE, !type, digits, transf, !targs, ~verbose, ~control, ~...",
            help = "Intervals for the amount of heterogeneity, by Viechtbauer's (2007) Q-profile method.")
    static Value confint(
            Context context,
            Lst object,
            @Nullable Double given,
            boolean fixed,
            boolean random,
            @Nullable Value digits,
            @Nullable Value transform) {
        double level = given == null ? 1 - object.number("level") : Studies.level(given);
        boolean common = MetaFitting.isCommon(object.text("method"));
        String[] headings = {"estimate", "ci.lb", "ci.ub"};
        Lst.Builder result = Lst.builder();
        if (fixed || common) {
            Fitted fit = Fitted.of(context, object);
            double critical = Wald.critical(level, fit.referenceDf());
            double[] beta = object.numbers("beta");
            Matrix shown = transformed(
                    context,
                    transform,
                    beta,
                    Vectors.along(beta, object.numbers("se"), -critical),
                    Vectors.along(beta, object.numbers("se"), critical));
            result.add("fixed", LabelledMatrices.value(shown, fit.names(), headings));
        }
        if (random && !common) {
            MetaRegression model = MetaFitting.model(object);
            if (model.df() == 0 || object.number("tau2.fix") == 1)
                throw new EpiError("there is no interval for tau^2 where it was not estimated");
            if (model.isSmall(true)) context.note(MetaFitting.FINER);
            ChiSquared law = new ChiSquared(model.df());
            double[] ends = {
                object.number("tau2"),
                model.whereQIs(law.quantile((1 + level) / 2)),
                model.whereQIs(law.quantile((1 - level) / 2))
            };
            double[] tau2 = Vectors.map(ends, t -> Math.max(0, t));
            double[] h2 = Vectors.map(tau2, t -> 1 + t / model.typicalVariance());
            Matrix table = Matrix.ofRows(tau2, Vectors.map(tau2, Math::sqrt), Vectors.map(h2, h -> 100 - 100 / h), h2);
            result.add(
                            "random",
                            LabelledMatrices.value(table, new String[] {"tau^2", "tau", "I^2(%)", "H^2"}, headings))
                    .add("ci.null", ends[2] < 0);
        }
        return result.add("digits", digits != null ? digits : object.get("digits"))
                .build("confint.rma");
    }

    @Builtin(
            name = "anova.rma",
            args = "object, object2, btt, !X, !att, !Z, !rhs, !adjust, digits, ~...",
            help = "The Wald test of some moderators, or the likelihood ratio test between two models.")
    static Value anova(
            Context context, Lst object, @Nullable Value other, @Nullable Value tested, @Nullable Value digits) {
        if (other != null) return MetaComparisons.ratioTest(context, fit(object), fit(other));
        return MetaFitting.moderatorTest(
                        Fitted.of(context, object).estimates(),
                        tested != null ? tested : object.get("btt"),
                        object.number("ddf"))
                .with("digits", digits != null ? digits : object.get("digits"))
                .withClass("anova.rma");
    }

    @Builtin(
            name = "regtest",
            args =
                    "x, !vi, !sei, !ni, !subset, !data, model = c('rma', 'lm'), predictor = c('sei', 'vi'), !ret.fit = FALSE, digits, ~...",
            help = "Egger's regression test for asymmetry of the funnel plot.")
    static Value asymmetry(Value x, String kind, String predictor, @Nullable Value digits) {
        Lst fit = fit(x);
        MetaRegression model = MetaFitting.model(fit);
        int p = model.x().cols();
        Matrix wider = Matrix.of(
                model.y().length,
                p + 1,
                (i, j) ->
                        j < p ? model.x().get(i, j) : predictor.equals("vi") ? model.v()[i] : Math.sqrt(model.v()[i]));
        if (model.df() < 2 || Vectors.variance(model.v()) == 0)
            throw new EpiError("the test needs more studies, whose variances differ");
        String[] names = fit.vector("X").labels(1);
        Lst changed =
                fit.with("X", LabelledMatrices.value(wider, null, Str.array(p + 1, j -> j < p ? names[j] : predictor)));
        Lst other = MetaFitting.estimate(
                kind.equals("lm") ? changed.with("method", "FE").with("test", "knha") : changed, null);
        Lst.Builder result = Lst.builder()
                .add("model", kind)
                .add("predictor", predictor)
                .add("zval", other.numbers("zval")[p])
                .add("pval", other.numbers("pval")[p])
                .add("dfs", other.get("ddf"))
                .add("method", fit.get("method"))
                .add("digits", digits != null ? digits : fit.get("digits"))
                .add("fit", other);
        if (fit.number("int.only") == 1)
            result.add("est", other.number("beta"))
                    .add("ci.lb", other.number("ci.lb"))
                    .add("ci.ub", other.number("ci.ub"));
        return result.build("regtest");
    }

    @Builtin(
            name = "leave1out",
            args = "x, !cluster, digits, transf, !targs, ~progbar, ~...",
            help = "The meta-analysis without each study in turn.")
    static Value withoutEach(Context context, Value x, @Nullable Value digits, @Nullable Value transform) {
        Lst fit = fit(x);
        int k = (int) fit.number("k");
        if (fit.number("int.only") == 0 || k < 2)
            throw new EpiError("Method only applicable to models without moderators, of several studies.");
        return series(
                        context,
                        fit,
                        Positions.each(k, i -> refitted(fit, Positions.except(k, i))),
                        Lst.builder(),
                        transform)
                .add("slab", Str.tabulate(k, i -> "-" + fit.texts("slab")[i]))
                .add("digits", digits != null ? digits : fit.get("digits"))
                .build("list.rma");
    }

    /** The same model for some of the studies. */
    static Lst refitted(Lst fit, int[] rows) {
        Lst smaller = fit;
        for (String name : List.of("yi", "vi", "X", "slab"))
            smaller = smaller.with(name, Frames.rowsOf(fit.vector(name), rows));
        return MetaFitting.estimate(smaller, null);
    }

    /** Adds a row for each of several fits without moderators. */
    static Lst.Builder series(
            Context context, Lst fit, List<Lst> fits, Lst.Builder columns, @Nullable Value transform) {
        java.util.function.Function<String, double[]> field = name -> Items.doubles(fits, one -> one.number(name));
        Matrix shown = transformed(context, transform, field.apply("beta"), field.apply("ci.lb"), field.apply("ci.ub"));
        columns.add("estimate", shown.column(0));
        if (transform == null) columns.add("se", field.apply("se"));
        columns.add(Double.isNaN(fit.number("ddf")) ? "zval" : "tval", field.apply("zval"))
                .add("pval", field.apply("pval"))
                .add("ci.lb", shown.column(1))
                .add("ci.ub", shown.column(2))
                .add("Q", field.apply("QE"))
                .add("Qp", field.apply("QEp"));
        if (!MetaFitting.isCommon(fit.text("method"))) columns.add("tau2", field.apply("tau2"));
        return columns.add("I2", field.apply("I2")).add("H2", field.apply("H2"));
    }

    @Builtin(
            name = "tidy.rma",
            args = "x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, !include_studies = FALSE, ~...",
            help = "A meta-analysis as a tibble.")
    static Value tidy(Context context, Lst x, boolean limits, double level, boolean exponentiate) {
        Fitted fit = Fitted.of(context, x);
        double[] beta = x.numbers("beta");
        double critical = Wald.critical(level, fit.referenceDf());
        TidyColumns table = new TidyColumns()
                .add(
                        "term",
                        Str.array(
                                beta.length,
                                j -> beta.length == 1
                                        ? "overall"
                                        : fit.names()[j].replace(MetaFitting.INTERCEPT, "intercept")))
                .add("type", Str.of("summary"))
                .fields(x, "estimate=beta", "std.error=se", "statistic=zval", "p.value=pval");
        if (limits)
            table.add("conf.low", Vectors.along(beta, x.numbers("se"), -critical))
                    .add("conf.high", Vectors.along(beta, x.numbers("se"), critical));
        return table.exponentiate(exponentiate, "estimate", "conf.low", "conf.high")
                .build();
    }

    @Builtin(
            name = "glance.rma",
            args = "x, ~...",
            help = "The heterogeneity of a meta-analysis in one row of a tibble.")
    static Value glance(Context context, Lst x) {
        TidyColumns table = new TidyColumns()
                .fields(
                        x,
                        "i.squared=I2",
                        "h.squared=H2",
                        "tau.squared=tau2",
                        "tau.squared.se=se.tau2",
                        "cochran.qe=QE",
                        "p.value.cochran.qe=QEp",
                        "cochran.qm=QM",
                        "p.value.cochran.qm=QMp")
                .add("df.residual", Int.of((int) (x.number("k") - x.number("p"))));
        if (x.has("parms")) table.addAll(MetaPrinting.fitStatistics(context, x));
        return table.fields(x, "nobs=k").build();
    }
}
