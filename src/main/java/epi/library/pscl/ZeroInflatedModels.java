package epi.library.pscl;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import epi.model.glm.counts.Hurdle;
import epi.model.glm.counts.ZeroInflated;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Regression for counts with more zeros than their distribution explains. */
final class ZeroInflatedModels {
    static final List<String> PARTS = List.of("count", "zero");

    private ZeroInflatedModels() {}

    @Builtin(
            name = {"zeroinfl.control", "hurdle.control"},
            args =
                    "!method = 'BFGS', maxit = 10000, ~trace, !EM = FALSE, !separate = TRUE, !start = NULL, reltol = 2^-32.5",
            help = "When the search of zeroinfl stops.")
    static Value control(int maxit, double reltol) {
        return Lst.builder().add("maxit", maxit).add("reltol", reltol).build();
    }

    @Builtin(
            name = {"zeroinfl", "hurdle"},
            args = """
            formula, data, subset, na.action, weights, offset, dist = c('poisson', 'negbin', 'geometric'), link = c('logit', 'probit', 'cloglog', 'cauchit', 'log'),
            control, ~model, ~y, !x = FALSE, !zero.dist = 'binomial', ...""",
            help = "Fits a zero-inflated or hurdle count model: y ~ terms of the count | terms of the zeros.")
    static Value fit(
            Context context,
            Value formulaGiven,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy weights,
            @Nullable Lazy offset,
            String dist,
            String link,
            @Nullable Lst control,
            Dots dots) {
        boolean hurdle = context.name().equals("hurdle");
        Call formula = Models.formula(context, formulaGiven);
        Value right = Formulas.right(formula) instanceof Call enclosed
                        && enclosed.functionName().equals("(")
                ? enclosed.arg(0)
                : Formulas.right(formula);
        List<Value> sides = right instanceof Call bar && bar.functionName().equals("|")
                ? List.of(bar.args())
                : List.of(right, right);
        Value environment = formula.attr(".Environment");
        ModelFrame frame = Models.frame(
                        context,
                        Formulas.of(Formulas.left(formula), Call.of("+", sides.get(0), sides.get(1)), environment),
                        data,
                        subset,
                        naAction)
                .extra("weights", Models.expr(weights))
                .extra("offset", Models.expr(offset))
                .build();
        double[] y = counts(frame);
        int n = y.length;
        double[] prior = weights(frame);
        List<Terms> terms = Items.map(
                sides,
                side -> Terms.of(Formulas.of(Formulas.left(formula), side, environment), Models.data(context, data)));
        List<ModelMatrix> matrices =
                Items.map(terms, own -> ModelMatrix.of(Models.host(context), own, frame, Null.VALUE));
        Glm count = countPart(frame, terms.get(0), matrices.get(0).design());
        Glm zero = zeroPart(frame, terms.get(1), matrices.get(1).design(), link, hurdle);
        if (count.fit().solution().rank() < count.x().cols()
                || zero.fit().solution().rank() < zero.x().cols()) {
            throw new EpiError("some coefficients are aliased: leave the redundant terms out");
        }
        if (!hurdle && dist.equals("negbin") && Vectors.any(prior, weight -> weight != 1)) {
            context.note(
                    "this is the fit to the rows repeated by their weights; R misses that maximum, and misstates the error of theta.");
        }
        double theta = shapeOf(dist);
        Lst settings = context.invoke("zeroinfl.control", control != null ? Dots.fromList(control) : dots)
                .asList();
        double tolerance = settings.number("reltol");
        int limit = settings.vector("maxit").ints()[0];
        ZeroInflated.Fit fit = hurdle
                ? new Hurdle(count, zero, theta).fit(tolerance, limit)
                : new ZeroInflated(count, zero, theta).fit(tolerance, limit);
        if (!fit.search().converged()) context.warn("optimization failed to converge");
        if (!Vectors.all(fit.covariance().diagonal(), variance -> variance > 0)) {
            context.warn(
                    "the Hessian is singular or not definite, so some standard errors are undefined\nThe data do not support so many parameters");
        }
        Lst described = Lst.builder()
                .addAll(estimates(fit, matrices, hurdle ? new String[] {"count"} : null))
                .add("weights", weights == null ? null : Dbl.of(prior))
                .add("n", count.response().observations())
                .add("df.null", count.response().observations() - 2)
                .add("df.residual", count.response().observations() - fit.parameters().length)
                .add(
                        "terms",
                        Lst.builder()
                                .add("count", terms.get(0).value())
                                .add("zero", terms.get(1).value())
                                .add("full", frame.terms().value())
                                .build())
                .add(
                        "dist",
                        hurdle
                                ? Lst.builder()
                                        .add("count", dist)
                                        .add("zero", "binomial")
                                        .build()
                                : Str.of(dist))
                .add("link", link)
                .add("call", context.matchedCall())
                .add("formula", formula)
                .add("levels", frame.levels())
                .add(
                        "contrasts",
                        Lst.builder()
                                .add("count", matrices.get(0).contrasts())
                                .add("zero", matrices.get(1).contrasts())
                                .build())
                .add("model", frame.value())
                .add("y", Dbl.of(y).withAttr("names", frame.rowLabels()))
                .build();
        double[] mean = Mixture.of(context, described, frame).mean();
        return Lst.builder()
                .add("coefficients", described.get("coefficients"))
                .add(
                        "residuals",
                        Dbl.tabulate(n, i -> Math.sqrt(prior[i]) * (y[i] - mean[i]))
                                .withAttr("names", frame.rowLabels()))
                .add("fitted.values", Dbl.of(mean).withAttr("names", frame.rowLabels()))
                .addAll(described.with("coefficients", Null.VALUE))
                .build(context.name());
    }

    private static Glm countPart(ModelFrame frame, Terms terms, Design x) {
        Response response = new Response(counts(frame), weights(frame), null);
        return new Glm(
                x,
                response,
                offset(frame, terms, true),
                new Family(StandardErrors.POISSON, StandardLink.LOG),
                Control.DEFAULT);
    }

    private static Glm zeroPart(ModelFrame frame, Terms terms, Design x, String link, boolean hurdle) {
        double[] y = counts(frame);
        Response response = new Response(Vectors.of(y.length, i -> (y[i] > 0) == hurdle ? 1 : 0), weights(frame), null);
        Family family = new Family(StandardErrors.BINOMIAL, Objects.requireNonNull(StandardLink.named(link)));
        return new Glm(x, response, offset(frame, terms, false), family, Control.DEFAULT);
    }

    private static double[] weights(ModelFrame frame) {
        return frame.weightsOrOnes();
    }

    /** The negative binomial's theta that a distribution fixes; NaN if it is to be estimated. */
    static double shapeOf(String distribution) {
        return switch (distribution) {
            case "poisson" -> Double.POSITIVE_INFINITY;
            case "geometric" -> 1;
            default -> Double.NaN;
        };
    }

    static boolean isHurdle(Lst fit) {
        return fit.get("dist") instanceof Lst;
    }

    static String distribution(Lst fit) {
        return fit.text("dist");
    }

    private static double[] counts(ModelFrame frame) {
        double[] y = LabelledMatrices.of(frame.response()).data();
        if (y.length == 0) throw new EpiError("empty model");
        if (Vectors.maxAbs(y) == 0) throw new EpiError("invalid dependent variable, all counts are zero");
        if (Vectors.all(y, count -> count > 0)) {
            throw new EpiError("invalid dependent variable, minimum count is not zero");
        }
        if (Vectors.any(y, count -> Math.abs(count - Math.rint(count)) > 1e-8)) {
            throw new EpiError("invalid dependent variable, non-integer values");
        }
        if (Vectors.any(y, count -> count < 0)) {
            throw new EpiError("invalid dependent variable, negative counts");
        }
        return y;
    }

    /** The offsets among one part's terms; the offset argument belongs to the count. */
    static double[] offset(ModelFrame frame, Terms terms, boolean withArgument) {
        List<Vector> parts = new ArrayList<>();
        for (int variable : terms.offsets()) parts.add(frame.value().vector(terms.columnNames()[variable]));
        Vector argument = frame.extra("offset");
        if (withArgument && argument != null) parts.add(argument);
        List<double[]> columns = Items.map(parts, Vector::doubles);
        return Vectors.of(
                frame.rows(),
                i -> columns.stream().mapToDouble(column -> column[i]).sum());
    }

    private static Lst estimates(ZeroInflated.Fit fit, List<ModelMatrix> matrices, String @Nullable [] shapeName) {
        int p = matrices.get(0).names().length;
        int k = p + matrices.get(1).names().length;
        Vector all = Dbl.of(fit.parameters());
        Lst coefficients = Lst.builder()
                .add("count", all.slice(0, p).withNames(matrices.get(0).names()))
                .add("zero", all.slice(p, k).withNames(matrices.get(1).names()))
                .build();
        String[] names = combined(coefficients).names();
        boolean shaped = all.length() > k;
        Value counts =
                Int.of(fit.search().evaluations(), fit.search().gradients()).withNames("function", "gradient");
        return Lst.builder()
                .add("coefficients", coefficients)
                .add(
                        "optim",
                        Lst.builder()
                                .add("par", all)
                                .add("value", fit.logLikelihood())
                                .add("counts", counts)
                                .build())
                .add("method", "BFGS")
                .add("theta", shaped ? Dbl.of(Math.exp(fit.parameters()[k])).withNames(shapeName) : null)
                .add(
                        "SE.logtheta",
                        shaped ? Dbl.of(Math.sqrt(fit.covariance().get(k, k))).withNames(shapeName) : null)
                .add("loglik", fit.logLikelihood())
                .add("vcov", LabelledMatrices.value(Matrix.of(k, k, fit.covariance()::get), names, names))
                .add("converged", fit.search().converged())
                .build();
    }

    private static Vector combined(Lst parts) {
        String[] names = PARTS.stream()
                .flatMap(part -> Arrays.stream(LabelledMatrices.names(parts.vector(part)))
                        .map(name -> part + "_" + name))
                .toArray(String[]::new);
        return Combining.concat(Items.map(PARTS, parts::vector)).withNames(names);
    }

    @Builtin(
            name = {"predict.zeroinfl", "predict.hurdle"},
            args = "object, newdata, type = c('response', 'prob', 'count', 'zero'), na.action, at = NULL, ~...",
            help = "The mean, the probability of each count, or the two parts of a zero-inflated or hurdle model.")
    static Value predict(
            Context context,
            Lst object,
            @Nullable Value newdata,
            String type,
            @Nullable Value naAction,
            double @Nullable [] at) {
        Fitted fit = Fitted.of(context, object);
        ModelFrame frame = newdata == null ? fit.frame() : fit.newFrame(newdata, naAction);
        Mixture mixture = Mixture.of(context, object, frame);
        if (!type.equals("prob")) {
            double[] values =
                    switch (type) {
                        case "count" -> mixture.count();
                        case "zero" ->
                            Vectors.of(frame.rows(), i -> isHurdle(object) ? 1 - mixture.zero()[i] : mixture.zero()[i]);
                        default -> mixture.mean();
                    };
            return Dbl.of(values).withAttr("names", frame.rowLabels());
        }
        double[] counts = at != null
                ? at
                : Int.range(0, (int) Vectors.maxAbs(object.numbers("y"))).doubles();
        return LabelledMatrices.value(
                Matrix.of(frame.rows(), counts.length, (i, j) -> mixture.probability(i, counts[j])),
                frame.rowLabels().data(),
                Dbl.of(counts).strings());
    }

    @Builtin(
            name = {"residuals.zeroinfl", "residuals.hurdle"},
            args = "object, type = c('pearson', 'response'), ~...",
            help = "The residuals of a zero-inflated or hurdle model.")
    static Vector residuals(Context context, Lst object, String type) {
        Vector plain = object.vector("residuals");
        if (type.equals("response")) return plain;
        Mixture mixture = Mixture.of(context, object, new ModelFrame(object.list("model")));
        return Dbl.tabulate(plain.length(), i -> plain.doubles()[i] / Math.sqrt(mixture.variance(i)))
                .withAttributes(plain.attributes());
    }

    @Builtin(
            name = {"coef.zeroinfl", "coef.hurdle"},
            args = "object, model = c('full', 'count', 'zero'), ~...",
            help = "The coefficients of a zero-inflated or hurdle model, or of one part.")
    static Vector coefficients(Lst object, String part) {
        Lst parts = object.list("coefficients");
        return part.equals("full") ? combined(parts) : parts.vector(part);
    }

    @Builtin(
            name = {"vcov.zeroinfl", "vcov.hurdle"},
            args = "object, model = c('full', 'count', 'zero'), ~...",
            help = "The covariance of the coefficients of a zero-inflated or hurdle model, or of one part.")
    static Value covariance(Lst object, String part) {
        Vector own = coefficients(object, part);
        int first = part.equals("zero") ? coefficients(object, "count").length() : 0;
        int[] chosen = Positions.range(first, first + own.length());
        return LabelledMatrices.value(
                LabelledMatrices.of(object.get("vcov")).select(chosen, chosen), own.names(), own.names());
    }

    @ModelClass(
            name = {"zeroinfl", "hurdle"},
            methods = {"logLik", "nobs", "extractAIC", "estfun", "bread"})
    static final class TwoPartFit extends Fitted {
        @Override
        public double referenceDf() {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        protected Value nobs() {
            return value().get("n");
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(number("loglik"), rows() - declaredDf(), rows());
        }

        @Override
        public ModelFrame newFrame(Value newdata, @Nullable Value naAction) {
            return Models.newFrame(
                    context(),
                    Mixture.terms(value(), "full"),
                    value().get("levels"),
                    Models.call(value()).arg("offset"),
                    newdata,
                    naAction);
        }

        @Override
        public Matrix scores() {
            Lst fit = value();
            Glm count =
                    countPart(frame(), Mixture.terms(fit, "count"), Mixture.design(context(), fit, frame(), "count"));
            Glm zero = zeroPart(
                    frame(),
                    Mixture.terms(fit, "zero"),
                    Mixture.design(context(), fit, frame(), "zero"),
                    fit.text("link"),
                    isHurdle(fit));
            double[] parameters = fit.list("optim").numbers("par");
            double theta = shapeOf(distribution(fit));
            return isHurdle(fit)
                    ? new Hurdle(count, zero, theta).scores(parameters)
                    : new ZeroInflated(count, zero, theta).scores(parameters);
        }
    }

    @Builtin(
            name = {"terms.zeroinfl", "terms.hurdle"},
            args = "x, model = c('count', 'zero'), ~...",
            help = "The terms of one part of a zero-inflated or hurdle model.")
    static Value terms(Lst x, String part) {
        return x.list("terms").get(part);
    }

    /** The probability that a fit gives to each observed count. */
    static double[] observedProbabilities(Context context, Lst fit) {
        double[] y = fit.numbers("y");
        if (Fitted.of(context, fit) instanceof TwoPartFit) {
            Mixture mixture = Mixture.of(context, fit, new ModelFrame(fit.list("model")));
            return Vectors.of(y.length, i -> mixture.probability(i, y[i]));
        }
        LinearFit plain = LinearFit.of(context, fit);
        double theta = shape(plain);
        double[] mu = plain.numbers("fitted.values");
        return Vectors.of(y.length, i -> Math.exp(ZeroInflated.logDensity(y[i], mu[i], theta)));
    }

    @Builtin(
            name = "predprob",
            args = "obj, newdata = NULL, at = NULL, !...",
            help =
                    "The probability of each count in each row, by a Poisson, negative binomial or zero-inflated or hurdle model.")
    static Value probabilities(Context context, Lst fit, @Nullable Value newdata, double @Nullable [] at) {
        if (Fitted.of(context, fit) instanceof TwoPartFit) return predict(context, fit, newdata, "prob", null, at);
        double theta = shape(LinearFit.of(context, fit));
        Vector mu = context.invoke(
                        "predict", Dots.of(fit).and("newdata", newdata).and("type", "response"))
                .asVector();
        double[] counts = at != null
                ? at
                : Int.range(0, (int) Vectors.maxAbs(fit.numbers("y"))).doubles();
        return LabelledMatrices.value(
                Matrix.of(
                        mu.length(),
                        counts.length,
                        (i, j) -> Math.exp(ZeroInflated.logDensity(counts[j], mu.doubles()[i], theta))),
                null,
                Dbl.of(counts).strings());
    }

    /** The negative binomial's theta, which is infinite for a Poisson model. */
    private static double shape(LinearFit fit) {
        if (fit.value().inherits("negbin")) return fit.number("theta");
        if (!Families.name(fit.familyObject()).equals("poisson") || Families.isPoisreg(fit.familyObject())) {
            throw new EpiError("a Poisson, negative binomial or zero-inflated model is needed");
        }
        return Double.POSITIVE_INFINITY;
    }

    @Builtin(
            name = {"model.matrix.zeroinfl", "model.matrix.hurdle"},
            args = "object, model = c('count', 'zero'), ~...",
            help = "The design matrix of one part of a zero-inflated or hurdle model.")
    static Value designMatrix(Context context, Lst fit, String part) {
        return context.invoke(
                "model.matrix",
                Dots.of(terms(fit, part), fit.get("model"))
                        .and("contrasts.arg", fit.list("contrasts").get(part)));
    }
}
