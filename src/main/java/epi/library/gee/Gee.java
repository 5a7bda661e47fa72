package epi.library.gee;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.stats.linear.FitAdvice;
import epi.library.stats.linear.GlmCall;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.gee.Clusters;
import epi.model.gee.MomentGee;
import epi.model.gee.MomentGee.Structure;
import epi.model.glm.Control;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.GlmFit;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.inference.CovarianceAlgebra;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Generalised estimating equations as the gee package presents them. */
public final class Gee {
    private static final String TITLE = "GEE:  GENERALIZED LINEAR MODELS FOR DEPENDENT DATA";
    private static final String VERSION = "gee S-function, version 4.13 modified 98/01/27 (1998)";
    private static final Map<String, Structure> STRUCTURES = Map.of(
            "independence",
            Structure.INDEPENDENCE,
            "fixed",
            Structure.FIXED,
            "stat_M_dep",
            Structure.STATIONARY,
            "non_stat_M_dep",
            Structure.NON_STATIONARY,
            "exchangeable",
            Structure.EXCHANGEABLE,
            "AR-M",
            Structure.AUTOREGRESSIVE,
            "unstructured",
            Structure.UNSTRUCTURED);
    private static final Map<String, String> LINKS = Map.of(
            "identity",
            "Identity",
            "log",
            "Logarithm",
            "logit",
            "Logit",
            "inverse",
            "Reciprocal",
            "probit",
            "Probit",
            "cloglog",
            "Cloglog");

    private Gee() {}

    /** Clusters are runs of equal identifiers, as in R; one that is split up is most likely a mistake. */
    public static Clusters clusters(Context context, ModelFrame frame, int @Nullable [] waves) {
        Vector id = frame.extra("id");
        if (id == null) throw new EpiError("Id variable not found\nSay which rows belong together with id =");
        Groups groups = Groups.of(id);
        Clusters clusters = Clusters.ofRuns(groups.codes(), waves);
        if (clusters.count() > groups.count()) {
            context.note("the rows of one id are not together, so its " + groups.count() + " values make "
                    + clusters.count() + " clusters. Sort the data by id.");
        }
        return clusters;
    }

    /** The fit under independence, from which the iterations start. */
    public static GlmFit start(GlmCall call, double @Nullable [] start) {
        GlmFit fit =
                FitAdvice.warn(call.context(), call.attempt(() -> call.model().fit(call.start(start))));
        FitAdvice.explain(call.context(), fit, call.matrix().names());
        if (fit.solution().rank() < call.matrix().names().length) throw new EpiError("rank-deficient model matrix");
        return fit;
    }

    private record Arguments(
            @Nullable Lazy id,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Vector r,
            double @Nullable [] b,
            double tol,
            int maxiter,
            Value family,
            String corstr,
            int mv,
            Value contrasts,
            boolean scaleFix,
            double scaleValue) {}

    @Builtin(name = "gee", args = """
            formula, id, data, subset, na.action, R = NULL, b = NULL, tol = 0.001, maxiter = 25, family = gaussian, corstr = 'independence', Mv = 1,
            !silent = TRUE, contrasts = NULL, scale.fix = FALSE, scale.value = 1, !v4.4compat = FALSE""", help = "Fits a marginal model to clustered data by estimating equations.")
    static Value gee(Context context, Value formula, Arguments args) {
        context.message("Beginning Cgee S-function, @(#) geeformula.q 4.13 98/01/27");
        Lst family = Families.resolve(context, args.family());
        ModelFrame frame = Models.frame(context, formula, args.data(), args.subset(), args.naAction())
                .extra("id", args.id() != null ? args.id().expr() : Symbol.of("id"))
                .build();
        GlmCall call = GlmCall.of(context, frame, args.contrasts(), family, Control.DEFAULT);
        String[] names = call.matrix().names();
        double[] start =
                args.b() != null ? args.b() : start(call, null).solution().coefficients();
        if (start.length != names.length) throw new EpiError("Dim beta != ncol(x)");
        context.message(
                args.b() != null
                        ? "user's initial regression estimate"
                        : "running glm to get initial regression estimate");
        context.print(args.b() != null ? Dbl.of(args.b()).withDim(args.b().length, 1) : Dbl.named(start, names));
        String[] known = new TreeSet<>(STRUCTURES.keySet()).toArray(new String[0]);
        int chosen = Names.partialMatch(args.corstr(), known);
        if (chosen < 0) throw new EpiError("unknown corstr.\nThe structures are " + Names.listed(known));
        Structure structure = Objects.requireNonNull(STRUCTURES.get(known[chosen]));
        Clusters clusters = clusters(context, frame, null);
        Matrix given = args.r() == null ? Matrix.identity(0) : LabelledMatrices.of(args.r());
        if (structure == Structure.FIXED && Math.min(given.rows(), given.cols()) < clusters.occasions()) {
            throw new EpiError("R is not big enough to accommodate some clusters.");
        }
        Lst description = describe(call, structure, args.mv());
        MomentGee fit = MomentGee.fit(
                call.model(),
                clusters,
                start,
                new MomentGee.Settings(
                        structure,
                        args.mv(),
                        given,
                        args.scaleFix() ? args.scaleValue() : null,
                        args.tol(),
                        args.maxiter()));
        if (!fit.converged()) {
            context.warn("Maximum number of iterations consumed\nConvergence not achieved; results suspect");
        }
        if (structure != Structure.INDEPENDENCE && !CovarianceAlgebra.isPositiveDefinite(fit.correlation())) {
            context.warn("Working correlation estimate not positive definite");
        }
        Response response = call.model().response();
        double[] y = frame.response().ncol() == 2
                ? LabelledMatrices.of(frame.response()).column(0)
                : response.y();
        if (!Arrays.equals(y, response.y()))
            context.note(
                    "as in the gee package, the residuals are the counts of events less the fitted probabilities. The estimates do not depend on them.");
        double[] mu = fit.means().mu();
        return Lst.builder()
                .add("title", TITLE)
                .add("version", VERSION)
                .add("model", description)
                .add("call", context.matchedCall())
                .add("terms", frame.terms().value())
                .addIfPresent("contrasts", call.matrix().contrasts())
                .add("nobs", y.length)
                .add("iterations", fit.iterations())
                .add("coefficients", Dbl.named(fit.coefficients(), names))
                .add("nas", Lgl.tabulate(names.length, j -> false).withNames(names))
                .add("linear.predictors", fit.means().eta())
                .add("fitted.values", mu)
                .add("residuals", Vectors.of(y.length, i -> y[i] - mu[i]))
                .add("family", family)
                .add("y", y)
                .add("id", frame.extra("id"))
                .add("max.id", clusters.occasions())
                .add("working.correlation", LabelledMatrices.value(fit.correlation()))
                .add("scale", fit.scale())
                .add("robust.variance", LabelledMatrices.value(fit.equations().robustCovariance(), names, names))
                .add(
                        "naive.variance",
                        LabelledMatrices.value(fit.equations().naiveCovariance(fit.scale()), names, names))
                .add("xnames", names)
                .add("error", fit.converged() ? 0 : 104)
                .build("gee", "glm");
    }

    private static Lst describe(GlmCall call, Structure structure, int lags) {
        Family family = call.model().family();
        String link = LINKS.get(family.link().label());
        if (link == null) throw new EpiError("unknown link.");
        if (!(family.errors() instanceof StandardErrors errors) || errors == StandardErrors.INVERSE_GAUSSIAN) {
            throw new EpiError("unknown varfun.");
        }
        String variance = errors.name().charAt(0) + errors.name().substring(1).toLowerCase(Locale.ROOT);
        String pattern =
                switch (structure) {
                    case INDEPENDENCE -> "Independent";
                    case FIXED -> "Fixed";
                    case STATIONARY -> "Stationary M-dependent";
                    case NON_STATIONARY -> "Non-Stationary M-dependent";
                    case EXCHANGEABLE -> "Exchangeable";
                    case AUTOREGRESSIVE -> "AR-M";
                    case UNSTRUCTURED -> "Unstructured";
                };
        boolean lagged = pattern.endsWith("M") || pattern.endsWith("M-dependent");
        return Lst.builder()
                .add("link", link)
                .add("varfun", variance)
                .add("corstr", pattern)
                .addIfPresent("M", lagged ? Dbl.of(lags) : null)
                .build();
    }

    private static void printHead(Context context, Lst x) {
        Lst model = x.list("model");
        context.out("\n " + TITLE + "\n " + VERSION + " \n\nModel:\n Link:                      "
                + model.text("link")
                + " \n Variance to Mean Relation: " + model.text("varfun")
                + " \n Correlation Structure:     " + model.text("corstr")
                + (model.has("M") ? " , M = " + model.text("M") : "") + " \n\nCall:\n"
                + Deparser.text(x.get("call")) + "\n");
    }

    private static void printScale(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        context.out("\nEstimated Scale Parameter:  "
                + prose.number(Prose.round(x.numbers("scale")[0], digits), digits)
                + "\nNumber of Iterations:  " + x.text("iterations") + "\n");
    }

    @Builtin(name = "print.gee", args = "x, digits = NULL, ~...", help = "Prints a fit by estimating equations.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = digitsGiven != null ? digitsGiven : context.digits();
        printHead(context, x);
        context.out("\nNumber of observations :  " + x.text("nobs") + " \n\nMaximum cluster size   :  "
                + x.text("max.id") + " \n\n\nCoefficients:\n");
        prose.print(x.get("coefficients"), digits);
        printScale(context, x, digits);
        context.out("\nWorking Correlation[1:4,1:4]\n");
        int[] corner =
                Positions.range(0, Math.min(4, x.vector("working.correlation").nrow()));
        prose.print(Indexing.drop(Indexing.block(x.vector("working.correlation"), corner, corner)), digits);
        context.out("\n\nReturned Error Value:\n");
        context.print(x.get("error"));
    }

    @Builtin(
            name = "summary.gee",
            args = "object, ~correlation, ~...",
            help = "The coefficients of a fit by estimating equations, with naive and robust standard errors.")
    static Value summary(Context context, Lst object) {
        double[] beta = object.numbers("coefficients");
        double[] naive = LabelledMatrices.standardErrors(object.get("naive.variance"));
        double[] robust = LabelledMatrices.standardErrors(object.get("robust.variance"));
        Lst.Builder summary = Lst.builder();
        summary.copy(object, "call", "version", "nobs");
        summary.add("residual.summary", new Prose(context).fiveNumbers(object.numbers("residuals")))
                .add("model", object.get("model"))
                .add("title", TITLE)
                .add(
                        "coefficients",
                        LabelledMatrices.table(
                                object.vector("coefficients").names(),
                                new String[] {"Estimate", "Naive S.E.", "Naive z", "Robust S.E.", "Robust z"},
                                beta,
                                naive,
                                Vectors.of(beta.length, j -> beta[j] / naive[j]),
                                robust,
                                Vectors.of(beta.length, j -> beta[j] / robust[j])));
        summary.copy(object, "working.correlation", "scale", "error", "iterations");
        return summary.build("summary.gee");
    }

    @Builtin(
            name = "print.summary.gee",
            args = "x, digits = NULL, ~...",
            help = "Prints the summary of a fit by estimating equations.")
    static void printSummary(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = digitsGiven != null ? digitsGiven : context.digits();
        printHead(context, x);
        context.out("\nSummary of Residuals:\n");
        prose.print(x.get("residual.summary"), digits);
        context.out("\n\nCoefficients:\n");
        prose.print(x.get("coefficients"), digits);
        printScale(context, x, digits);
        context.out("\nWorking Correlation\n");
        prose.print(x.get("working.correlation"), digits);
    }

    @ModelClass(name = "gee", methods = "vcov")
    static final class MomentFit extends Fitted {
        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("robust.variance"));
        }

        @Override
        protected LogLikelihood logLik() {
            throw noLikelihood();
        }
    }

    public static EpiError noLikelihood() {
        return new EpiError(
                "estimating equations have no likelihood, and so no AIC\nCompare fits of geeglm with QIC() or anova()");
    }

    @Builtin(
            name = "residuals.gee",
            args = "object, type = c('response', 'pearson'), ~...",
            help = "The residuals of a fit by estimating equations.")
    static Value residuals(Context context, Lst object, String type) {
        Errors errors = Families.of(context, object.list("family")).errors();
        double[] plain = object.numbers("residuals");
        double[] mu = object.numbers("fitted.values");
        return Dbl.tabulate(
                plain.length, i -> type.equals("pearson") ? plain[i] / Math.sqrt(errors.variance(mu[i])) : plain[i]);
    }
}
