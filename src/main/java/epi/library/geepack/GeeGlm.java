package epi.library.geepack;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.gee.Gee;
import epi.library.stats.linear.Anovas;
import epi.library.stats.linear.GeneralisedFit;
import epi.library.stats.linear.GlmCall;
import epi.library.stats.linear.GlmFunctions;
import epi.library.stats.linear.LinearFit;
import epi.library.stats.linear.Predictions;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Projections;
import epi.model.design.Solution;
import epi.model.gee.Clusters;
import epi.model.gee.JointGee;
import epi.model.gee.JointGee.Structure;
import epi.model.glm.Control;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.StandardLink;
import epi.model.inference.CovarianceAlgebra;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Generalised estimating equations as the geepack package fits them. */
final class GeeGlm {
    private GeeGlm() {}

    @Builtin(
            name = "geese.control",
            args = "epsilon = 1e-4, maxit = 25, ~trace, !scale.fix = FALSE, !jack = FALSE, !j1s = FALSE, !fij = FALSE",
            help = "When the iterations of geeglm stop.")
    static Value control(double epsilon, int maxit) {
        return Lst.builder().add("epsilon", epsilon).add("maxit", maxit).build();
    }

    private record Arguments(
            Value family,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double @Nullable [] start,
            @Nullable Lazy offset,
            @Nullable Lst control,
            Value contrasts,
            Lazy id,
            @Nullable Lazy waves,
            Value corstr,
            boolean scaleFix) {}

    @Builtin(
            name = "geeglm",
            args = """
            formula, family = gaussian, data, weights, subset, na.action, start = NULL, !etastart, !mustart, offset, control, !method = 'glm.fit', contrasts = NULL,
            id, waves = NULL, !zcor = NULL, corstr = 'independence', scale.fix = FALSE, !scale.value = 1, !std.err = 'san.se', ...""",
            help = "Fits a marginal model to clustered data by estimating equations, with robust standard errors.")
    static Value geeglm(Context context, Value formula, Arguments args, Dots dots) {
        Lst family = Families.resolve(context, args.family());
        String pattern = Context.choose("corstr", args.corstr(), "independence", "exchangeable", "ar1", "unstructured");
        if (!List.of("gaussian", "binomial", "poisson", "Gamma").contains(Families.name(family))
                || Families.isPoisreg(family)) {
            throw new EpiError(
                    "variance invalid.\nThe families are gaussian, binomial, poisson and Gamma; the scale is estimated in any case");
        }
        ModelFrame frame = Models.frame(context, formula, args.data(), args.subset(), args.naAction())
                .extra("weights", Models.expr(args.weights()))
                .extra("offset", Models.expr(args.offset()))
                .extra("id", args.id().expr())
                .extra("waves", Models.expr(args.waves()))
                .build();
        Vector visits = frame.extra("waves");
        Clusters clusters = Gee.clusters(
                context, frame, visits == null ? null : Factors.positions(Factors.dropUnused(context.factor(visits))));
        Lst settings = context.invoke("geese.control", args.control() != null ? Dots.fromList(args.control()) : dots)
                .asList();
        GlmCall call = GlmCall.of(context, frame, args.contrasts(), family, Control.DEFAULT);
        GlmFit independent = Gee.start(call, args.start());
        Control limits = GlmFunctions.control(settings);
        Structure structure = Structure.valueOf(pattern.toUpperCase(Locale.ROOT));
        JointGee.Fit fit = new JointGee(call.model(), clusters, structure)
                .fit(independent.solution().coefficients(), args.scaleFix(), limits.epsilon(), limits.maxIterations());
        if (!fit.converged()) {
            context.note("the estimating equations have not converged, so these estimates are unreliable.");
        }
        noteDepartures(context, frame, clusters, structure, args.scaleFix());
        String[] names = call.matrix().names();
        double[] mu = fit.means().mu();
        double[] y = call.model().response().y();
        double[] slope = call.model().family().link().slope(fit.means().eta());
        Lst.Builder fields = Lst.builder()
                .add("coefficients", Dbl.named(fit.coefficients(), names))
                .add(
                        "residuals",
                        Dbl.tabulate(y.length, i -> (y[i] - mu[i]) / slope[i]).withAttr("names", frame.rowLabels()))
                .add("fitted.values", column(mu, frame));
        Lst plain = call.fields(independent).build();
        for (String field : List.of("effects", "rank", "qr", "family")) fields.lazy(field, () -> plain.get(field));
        double[] offsets = call.model().offset();
        return fields.add("linear.predictors", column(fit.means().eta(), frame))
                .add("weights", plain.get("prior.weights"))
                .copy(plain, "prior.weights", "df.residual", "y")
                .add("model", frame.value())
                .addIfPresent("na.action", frame.naAction())
                .add("call", context.matchedCall())
                .add("formula", formula)
                .add("terms", frame.terms().value())
                .add("data", args.data())
                .add("offset", offsets == null ? null : Dbl.of(offsets))
                .add("control", settings)
                .add("method", "glm.fit")
                .add("contrasts", call.matrix().contrasts())
                .add("xlevels", frame.levels())
                .add("geese", details(fit, names, clusters, structure, args.scaleFix()))
                .add(
                        "modelInfo",
                        Lst.builder()
                                .add("mean.link", Families.linkName(family))
                                .add("variance", Families.name(family))
                                .add("sca.link", "identity")
                                .add("cor.link", "identity")
                                .add("corstr", pattern)
                                .add("scale.fix", args.scaleFix())
                                .build())
                .add("id", frame.extra("id"))
                .add("corstr", pattern)
                .add("cor.link", "identity")
                .add("std.err", "san.se")
                .build("geeglm", "gee", "glm", "lm");
    }

    private static void noteDepartures(
            Context context, ModelFrame frame, Clusters clusters, Structure structure, boolean fixScale) {
        if (frame.extra("id") instanceof Str ids && ids.as(Type.DOUBLE).anyNa()) {
            context.note(
                    "the text of 'id' defines the clusters; R takes all rows as one cluster unless it is a factor.");
        }
        if (fixScale && frame.offset() != null && structure != Structure.INDEPENDENCE) {
            context.note("the scale is fixed from fitted values that include the offset; R leaves it out.");
        }
        if (structure != Structure.INDEPENDENCE
                && IntStream.of(clusters.sizes()).skip(1).anyMatch(size -> size == 1)) {
            context.note(
                    "the standard error of alpha counts each cluster once; R counts twice those before a cluster of one record.");
        }
    }

    private static Value column(double[] values, ModelFrame frame) {
        return Dbl.of(values).withDim(values.length, 1).withAttr("dimnames", Lst.of(frame.rowLabels(), Null.VALUE));
    }

    private static Lst details(
            JointGee.Fit fit, String[] names, Clusters clusters, Structure structure, boolean fixScale) {
        List<String> pairs = new ArrayList<>();
        for (int j = 1; structure == Structure.UNSTRUCTURED && j <= clusters.occasions(); j++) {
            for (int k = j + 1; k <= clusters.occasions(); k++) pairs.add("alpha." + j + ":" + k);
        }
        if (pairs.size() < fit.alpha().length) pairs.add("alpha");
        return Lst.builder()
                .add("beta", Dbl.named(fit.coefficients(), names))
                .add("alpha", Dbl.named(fit.alpha(), pairs.isEmpty() ? null : pairs.toArray(new String[0])))
                .add("gamma", Dbl.of(fit.scale()).withNames("(Intercept)"))
                .add("vbeta", LabelledMatrices.value(fit.equations().robustCovariance()))
                .add("valpha", LabelledMatrices.value(fit.alphaCovariance()))
                .add("vgamma", Dbl.of(fit.scaleVariance()).withDim(1, 1))
                .add("vbeta.naiv", LabelledMatrices.value(fit.equations().naiveCovariance(fit.scale())))
                .add("error", fit.converged() ? 0 : 1)
                .add("xnames", names)
                .add("clusz", clusters.sizes())
                .add("model", Lst.builder().add("scale.fix", fixScale).build())
                .build();
    }

    static Lst geese(Lst fit) {
        return fit.list("geese");
    }

    @ModelClass(
            name = "geeglm",
            methods = {"vcov", "confint"})
    static final class MarginalFit extends GeneralisedFit {
        @Override
        public Tests tests() {
            return Tests.WALD;
        }

        @Override
        public double referenceDf() {
            return Double.POSITIVE_INFINITY;
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(geese(value()).get("vbeta"));
        }

        @Override
        public Matrix scores() {
            context().note("these scores use the residuals of the fit; R's use those of the fit under independence.");
            return super.scores();
        }

        @Override
        protected LogLikelihood logLik() {
            throw Gee.noLikelihood();
        }

        @Override
        public Solution solution() {
            throw new EpiError(context().name() + "() does not apply to a geeglm fit, whose rows are not independent");
        }
    }

    @Builtin(
            name = "plot.geeglm",
            args = "x, ...",
            help = "Plots the Pearson residuals of a geeglm fit against its fitted values.")
    static void plot(Context context, Lst x, Named options) {
        Dots points = Dots.of(
                x.vector("fitted.values").bare(),
                residuals(context, x, "pearson").asVector().bare());
        context.invoke(
                "plot",
                points.and(options.orElse("xlab", "Fitted values")
                        .orElse("ylab", "Pearson residuals")
                        .dots()));
        context.invoke("abline", Dots.NONE.and("h", Dbl.of(0)));
        context.invoke("lines", context.invoke("lowess", points));
    }

    @Builtin(
            name = "sigma.geeglm",
            args = "object, ~...",
            help = "The square roots of the scale of a geeglm fit and of its standard error.")
    static Value deviation(Context context, Lst object) {
        return context.invoke("sqrt", GeeGlmPrinting.summary(object).asList().get("dispersion"));
    }

    @Builtin(
            name = "residuals.geeglm",
            args = "object, type = c('pearson', 'working', 'response'), ~...",
            help = "The residuals of a geeglm fit.")
    static Value residuals(Context context, Lst object, String type) {
        if (type.equals("working") && !object.text("corstr").equals("independence")) {
            context.note("these are the working residuals of the fit; R gives those of the fit under independence.");
        }
        return type.equals("working")
                ? object.get("residuals")
                : Dbl.of(LinearFit.of(context, object).residuals(type))
                        .withAttributes(object.get("fitted.values").attributes());
    }

    @Builtin(
            name = "predict.geeglm",
            args = "object, newdata = NULL, type = c('link', 'response'), se.fit = FALSE, ~...",
            help = "Predictions of a geeglm fit, with robust standard errors.")
    static Value predict(Context context, Lst object, @Nullable Value newdata, String type, boolean withErrors) {
        Value values = context.invoke(
                "predict.glm", Dots.of(object).and("newdata", newdata).and("type", type));
        if (!withErrors) return values;
        context.note("these standard errors are robust; R's, if it gives any, ignore the clusters.");
        LinearFit fit = LinearFit.of(context, object);
        Predictions at = Predictions.of(fit, newdata, null);
        double[] variances = at.matrix()
                .design()
                .squaredLengths(CovarianceAlgebra.root(fit.estimates().covariance()));
        double[] slope =
                (type.equals("link") ? StandardLink.IDENTITY : fit.family().link()).slope(at.linear());
        return Lst.builder()
                .add("fit", values)
                .add(
                        "se.fit",
                        Dbl.tabulate(slope.length, i -> Math.sqrt(variances[i]) * Math.abs(slope[i]))
                                .withAttr("names", at.rowLabels()))
                .build();
    }

    @Builtin(
            name = "anova.geeglm",
            args = "object, ..., ~dispersion, ~test",
            help = "Wald tests of the terms of a geeglm fit in turn, or of two nested fits.")
    static Value anova(Context context, Lst object, Dots dots) {
        if (dots.size() > 1) throw new EpiError("anova() compares two geeglm fits at a time");
        if (dots.size() == 1) return compare(context, object, dots.get(0).asList());
        LinearFit fit = LinearFit.of(context, object);
        Terms terms = fit.terms();
        if (terms.size() > 1
                && Models.call(object).arg("waves") != null
                && List.of("ar1", "unstructured").contains(object.text("corstr"))) {
            context.note("the smaller models keep the waves; R fits them without, or fails.");
        }
        double[] df = new double[terms.size()];
        double[] statistics = new double[terms.size()];
        for (int t = 0; t < df.length; t++) {
            Lst upTo = t == df.length - 1
                    ? object
                    : Refitting.refit(context, object, terms.formulaOf(Positions.range(0, t + 1), true));
            Estimates last = Fitted.of(context, upTo)
                    .estimates()
                    .select(LinearFit.of(context, upTo).matrix().columnsOf(t));
            df[t] = last.size();
            statistics[t] = last.wald();
        }
        return waldTable(new AnovaTable(terms.labels()), df, statistics)
                .build("Analysis of 'Wald statistic' Table\nModel: " + Families.name(fit.familyObject()) + ", link: "
                        + Families.linkName(fit.familyObject()) + "\nResponse: " + fit.responseLabel()
                        + "\nTerms added sequentially (first to last)\n");
    }

    private static AnovaTable waldTable(AnovaTable table, double[] df, double[] statistics) {
        return table.add("Df", df)
                .add("X2", statistics)
                .add("P(>|Chi|)", t -> 1 - new ChiSquared(df[t]).cdf(statistics[t]));
    }

    /** Tests the combinations of the larger model's coefficients that the smaller one's design cannot give. */
    private static Value compare(Context context, Lst first, Lst second) {
        List<LinearFit> fits = Anovas.comparable(context, first, Dots.of(second)).stream()
                .sorted(Comparator.comparingInt(LinearFit::residualDf))
                .toList();
        LinearFit larger = fits.get(0);
        LinearFit smaller = fits.get(fits.size() - 1);
        Matrix restrictions = Projections.restrictions(
                larger.matrix().design().toMatrix(), smaller.matrix().design().toMatrix());
        int df = restrictions.rows();
        double statistic =
                larger.estimates().combined(restrictions, new String[0]).wald();
        return waldTable(AnovaTable.numbered(1), new double[] {df}, new double[] {statistic})
                .build(
                        "Analysis of 'Wald statistic' Table\n",
                        "Model 1 " + Deparser.line(larger.terms().formula()) + " \nModel 2 "
                                + Deparser.line(smaller.terms().formula()));
    }

    @Builtin(
            name = "QIC",
            args = "object, ..., tol = 2^-52, ~env",
            help = "Pan's quasi-likelihood information criterion of geeglm fits, and its relatives.")
    static Value criteria(Context context, Lst object, Dots dots, double tolerance) {
        String[] names = {"QIC", "QICu", "Quasi Lik", "CIC", "params", "QICC"};
        if (dots.size() == 0) return Dbl.named(criteriaOf(context, object, tolerance), names);
        List<double[]> rows =
                Items.map(Dots.of(object).and(dots).values(), fit -> criteriaOf(context, fit.asList(), tolerance));
        Lst columns = Lst.named(names, j -> Dbl.tabulate(rows.size(), m -> rows.get(m)[j]));
        return Frames.of(
                columns,
                Str.tabulate(rows.size(), m -> m == 0 ? context.label("object") : Deparser.label(dots.expr(m - 1))));
    }

    private static double[] criteriaOf(Context context, Lst object, double tolerance) {
        if (!(Fitted.of(context, object) instanceof MarginalFit fit))
            throw new EpiError("QIC requires a geeglm object as input");
        double[] y = fit.y();
        double[] mu = fit.numbers("fitted.values");
        double quasi = Vectors.sum(y.length, i -> switch (Families.name(fit.familyObject())) {
            case "poisson" -> y[i] * Math.log(mu[i]) - mu[i];
            case "binomial" -> y[i] * Math.log(mu[i] / (1 - mu[i])) + Math.log(1 - mu[i]);
            case "Gamma" -> -y[i] / (mu[i] - Math.log(mu[i]));
            default -> -(y[i] - mu[i]) * (y[i] - mu[i]) / 2;
        });
        Glm model = fit.model(fit.matrix().design());
        JointGee.Fit independent = new JointGee(
                        model, Clusters.ofRuns(Groups.of(object.vector("id")).codes(), null), Structure.INDEPENDENCE)
                .fit(model.fit().solution().coefficients(), false, 1e-4, 25);
        Matrix information = independent.equations().information();
        // A tolerance leaves out the directions in which the estimates vary least.
        if (tolerance > Math.ulp(1.0)) information = CovarianceAlgebra.truncated(information, tolerance);
        double trace =
                Vectors.sum(information.times(fit.estimates().covariance()).diagonal()) / independent.scale();
        double k = fit.rank() + geese(object).get("alpha").length();
        double qic = 2 * (trace - quasi);
        return new double[] {
            qic,
            2 * (fit.rank() - quasi),
            quasi,
            trace,
            fit.rank(),
            qic + 2 * k * (k + 1) / (geese(object).get("clusz").length() - k - 1)
        };
    }
}
