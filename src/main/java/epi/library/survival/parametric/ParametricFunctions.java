package epi.library.survival.parametric;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.cox.CoxFunctions;
import epi.library.survival.cox.CoxPredictions;
import epi.library.survival.cox.FrailtyTerm;
import epi.library.survival.cox.PenaltyTerms;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.PenalisedCox;
import epi.model.survival.RadixOrder;
import epi.model.survival.parametric.AcceleratedFailure;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fitting accelerated failure time models, and their predictions and residuals. */
final class ParametricFunctions {
    private ParametricFunctions() {}

    @Builtin(
            name = "survreg.control",
            args = "maxiter = 30, rel.tolerance = 1e-09, toler.chol = 1e-10, iter.max = maxiter, ~debug, ~outer.max",
            help = "Settings for fitting a parametric survival model.")
    static Value control(Context context, int most, double tolerance, double singular, int iterations) {
        return Lst.builder()
                .add("iter.max", context.has("iter.max") ? iterations : most)
                .add("rel.tolerance", tolerance)
                .add("toler.chol", singular)
                .build();
    }

    private record Arguments(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            Value dist,
            double @Nullable [] init,
            double scale,
            @Nullable Lst control,
            Value parms,
            boolean model,
            boolean x,
            boolean y,
            @Nullable Boolean robust,
            @Nullable Lazy cluster) {}

    @Builtin(
            name = "survreg",
            args =
                    "formula, data, weights, subset, na.action, dist = 'weibull', init = NULL, scale = 0, control, parms = NULL, model = FALSE, x = FALSE, y = TRUE, "
                            + "robust, cluster, !score = FALSE, ...",
            help = "Weibull, exponential, log-normal and other accelerated failure time models.")
    static Value survreg(Context context, Value formula, Arguments args, Dots options) {
        Call given = Models.formula(context, formula);
        Call moved = CoxFunctions.withClusterArgument(context.matchedCall(), given, Models.data(context, args.data()));
        ModelFrame rows = SurvivalFrame.builder(
                        context,
                        moved == null ? given : Null.or(moved.arg("formula")),
                        Models.dataAgain(context, args.data()),
                        args.subset(),
                        args.naAction())
                .extra("weights", Models.expr(args.weights()))
                .extra("cluster", moved == null ? Models.expr(args.cluster()) : moved.arg("cluster"))
                .build();
        SurvivalFrame frame = new SurvivalFrame(context, rows);
        if (FrailtyTerm.in(frame) != null) throw new EpiError("epi fits frailty() only in coxph");
        ParametricLaw law = ParametricLaw.of(context, args.dist(), args.parms());
        AcceleratedFailure model = law.model(frame, args.scale());
        Models.requireFinite(rows);
        ModelMatrix matrix = frame.matrix(Null.VALUE, true);
        Lst settings = context.invoke(
                        "survreg.control", args.control() != null ? Dots.fromList(args.control()) : options)
                .asList();
        int[] clusters = frame.codes("cluster");
        if (args.robust() != null)
            clusters = !args.robust() ? null : clusters != null ? clusters : Vectors.range(rows.rows());
        if (clusters != null) noteIntervals(context, model);
        Lst.Builder fit = estimate(frame, law, model, matrix, args.init(), settings, clusters);
        Lst levels = rows.levels();
        double[] sums = matrix.design().cross(Vectors.filled(rows.rows(), 1.0 / rows.rows()));
        return fit.add("terms", rows.terms().value())
                .addIfPresent("contrasts", matrix.contrasts())
                .addIfPresent("xlevels", levels.length() > 0 ? levels : null)
                .add("means", Dbl.named(sums, matrix.names()))
                .addIfPresent("weights", rows.extra("weights"))
                .add("call", moved == null ? context.matchedCall() : moved)
                .add("dist", ParametricLaw.resolved(args.dist()))
                .addIfPresent(
                        "parms",
                        law.title().equals("Student-t")
                                ? Dbl.of(
                                                args.parms().isNull()
                                                        ? 4
                                                        : args.parms().doubles()[0])
                                        .withNames("df")
                                : args.parms())
                .addIfPresent("model", args.model() ? rows.value() : null)
                .addIfPresent("x", args.x() ? matrix.toValue(rows.rowLabels()) : null)
                .addIfPresent("y", args.y() ? rows.response() : null)
                .addIfPresent("na.action", rows.naAction())
                .build(
                        PenaltyTerms.occurIn(frame)
                                ? new String[] {"survreg.penal", "survreg"}
                                : new String[] {"survreg"})
                .withAttr("frame", rows.value());
    }

    private static Lst.Builder estimate(
            SurvivalFrame frame,
            ParametricLaw law,
            AcceleratedFailure model,
            ModelMatrix matrix,
            double @Nullable [] init,
            Lst settings,
            int @Nullable [] clusters) {
        Design x = matrix.design();
        int n = x.rows();
        int p = x.cols();
        int size = p + model.scales();
        int limit = settings.vector("iter.max").ints()[0];
        double tolerance = settings.number("rel.tolerance");
        Design constant = Design.ofTerms(n, List.of(List.of()));
        AcceleratedFailure.Fit empty =
                model.fit(constant, model.start(constant, model.initialLogScales()), 20, tolerance);
        boolean meanOnly = p == 1 && matrix.assign()[0] == 0;
        double[] start = model.start(
                x, meanOnly ? model.initialLogScales() : Arrays.copyOfRange(empty.parameters(), 1, 1 + model.scales()));
        if (init != null && init.length != p && init.length != size) {
            throw new EpiError("Wrong length for initial parameters");
        }
        if (init != null) System.arraycopy(init, 0, start, 0, init.length);
        PenaltyTerms penalties = PenaltyTerms.occurIn(frame) ? new PenaltyTerms(frame, matrix) : null;
        if (penalties != null && clusters != null)
            throw new EpiError("epi gives no robust variance with a penalised term");
        if (penalties != null && init == null) {
            // Without its penalty, the model may not be identified, so it starts from the one without covariates.
            Arrays.fill(start, 0, p, 0);
            if (matrix.assign()[0] == 0) start[0] = empty.parameters()[0];
        }
        PenalisedCox shrunk = penalties == null ? null : model.fit(x, start, penalties.penalties(), limit, tolerance);
        AcceleratedFailure.Fit full = shrunk == null
                ? model.fit(x, start, limit, tolerance)
                : new AcceleratedFailure.Fit(
                        shrunk.fit().coefficients(),
                        shrunk.fit().variance(),
                        shrunk.fit().logLikelihood(),
                        shrunk.fit().iterations(),
                        shrunk.fit().converged());
        String[] columns = penalties == null ? matrix.names() : penalties.names();
        double singular = settings.number("toler.chol");
        Design strong =
                singular > 1e-10 && shrunk == null ? model.withoutWeakColumns(x, full.parameters(), singular) : x;
        AcceleratedFailure.Fit fit = strong == x
                ? full
                : model.fit(strong, model.start(strong, Arrays.copyOfRange(start, p, size)), limit, tolerance);
        if (!fit.converged() && limit > 1) frame.context().warn("Ran out of iterations and did not converge");
        double[] estimates = fit.parameters();
        String[] names = Str.array(size, j -> j < p ? columns[j] : "Log(scale)");
        Int strata = frame.strata();
        double[] eta = x.times(estimates);
        Lst.Builder fields = Lst.builder()
                .add(
                        "coefficients",
                        Dbl.tabulate(p, j -> fit.variance().get(j, j) == 0 ? Na.DOUBLE : estimates[j])
                                .withNames(columns))
                .add(
                        "icoef",
                        Dbl.named(
                                empty.parameters(),
                                Str.array(1 + model.scales(), j -> j == 0 ? "Intercept" : "Log(scale)")));
        Matrix variance = fit.variance();
        if (clusters != null) {
            Matrix scores = Design.of(scores(model, x, estimates))
                    .crossByGroup(model.weights(), clusters, RadixOrder.groupCount(clusters));
            variance = variance.sandwich(scores.cross(scores));
        }
        fields.add("var", LabelledMatrices.value(variance, names, names))
                .addIfPresent(
                        "naive.var", clusters == null ? null : LabelledMatrices.value(fit.variance(), names, names))
                .add("loglik", new double[] {
                    empty.logLikelihood() + law.jacobian(model), fit.logLikelihood() + law.jacobian(model)
                })
                .add("iter", fit.iterations())
                .add("linear.predictors", Vectors.of(n, i -> eta[i] + model.offset()[i]))
                .add("df", size)
                .add(
                        "scale",
                        size == p
                                ? Dbl.of(model.fixedScale())
                                : Dbl.tabulate(size - p, s -> Math.exp(estimates[p + s]))
                                        .withNames(strata == null ? null : Factors.levels(strata)))
                .add("idf", 1.0 + model.scales())
                .add("df.residual", n - size);
        return penalties == null || shrunk == null
                ? fields
                : PenalisedParametric.fields(fields.build(), penalties, shrunk, frame, matrix);
    }

    private static Matrix scores(AcceleratedFailure model, Design x, double[] parameters) {
        AcceleratedFailure.Share[] shares = model.shares(x, parameters);
        Matrix dense = x.toMatrix();
        return Matrix.of(
                x.rows(),
                parameters.length,
                (i, j) -> j < x.cols()
                        ? shares[i].m() * dense.get(i, j)
                        : j - x.cols() == model.strata()[i] ? shares[i].s() : 0);
    }

    /** Unweighted. */
    static Matrix scores(Fitted fit) {
        AcceleratedFailure model = model(fit);
        noteIntervals(fit.context(), model);
        return scores(
                model, fit.matrix().design(), Vectors.missingAs(fit.parameters().doubles(), 0));
    }

    static AcceleratedFailure model(Fitted fit) {
        return ParametricLaw.of(fit.context(), fit.value())
                .model(
                        new SurvivalFrame(fit.context(), fit.frame()),
                        hasFixedScale(fit.value()) ? fit.number("scale") : 0);
    }

    private static double[] coefficients(Lst fit) {
        return Vectors.missingAs(fit.numbers("coefficients"), 0);
    }

    static boolean hasFixedScale(Lst fit) {
        return fit.vector("var").nrow() == fit.get("coefficients").length();
    }

    @Builtin(
            name = "model.matrix.survreg",
            args = "object, data = NULL, ~...",
            help = "The design matrix of a parametric survival model.")
    static Value modelMatrix(Fitted fit, @Nullable Value data) {
        ModelFrame rows = data == null ? fit.frame() : fit.newFrame(data, null);
        return fit.matrix(rows).toValue(rows.rowLabels());
    }

    @Builtin(name = "labels.survreg", args = "object, ~...", help = "The terms of a parametric survival model.")
    static String[] labels(Context context, Lst fit) {
        return Models.terms(context, fit).labels();
    }

    @Builtin(name = "fitted.survreg", args = "object, ~...", help = "The fitted times of a parametric survival model.")
    static Value fitted(Context context, Lst fit) {
        return Dbl.of(Vectors.map(fit.numbers("linear.predictors"), ParametricLaw.of(context, fit)::toTime));
    }

    @Builtin(
            name = "predict.survreg",
            args =
                    "object, newdata, type = c('response', 'link', 'lp', 'linear', 'quantile', 'uquantile', 'terms'), se.fit = FALSE, terms = NULL, p = c(0.1, 0.9), na.action, ~...",
            help = "Predicted times, their quantiles or linear predictors from a parametric survival model.")
    static Value predict(
            Context context,
            Lst fit,
            @Nullable Value newdata,
            String type,
            boolean errors,
            @Nullable Value terms,
            double[] p,
            @Nullable Value naAction) {
        ParametricLaw law = ParametricLaw.of(context, fit);
        Fitted fitted = Fitted.of(context, fit);
        ModelFrame rows = newdata == null ? fitted.frame() : fitted.newFrame(newdata, naAction);
        SurvivalFrame frame = new SurvivalFrame(context, rows);
        Matrix x = fitted.matrix(rows).design().toMatrix();
        if (type.equals("terms")) {
            if (errors) throw new EpiError("epi gives no standard errors for the terms of a survreg fit");
            double[] means = fit.numbers("means");
            Lst assign = SurvivalFrame.columnsByTerm(fitted.terms(), fitted.matrix(rows));
            Matrix centred = x.sameShape((i, j) -> x.get(i, j) - (rows.terms().hasIntercept() ? means[j] : 0));
            return Models.padded(
                    newdata == null ? fit.get("na.action") : Null.VALUE,
                    CoxPredictions.byTerm(
                            terms == null
                                    ? assign
                                    : Indexing.subset(assign, new Value[] {terms}, true)
                                            .asList(),
                            rows.rowLabels(),
                            columns ->
                                    centred.selectColumns(columns).times(Vectors.select(coefficients(fit), columns))));
        }
        if (newdata != null && rows.offset() != null) {
            context.note("these predictions include the offset; R leaves it out for new data.");
        }
        double[] offset = rows.offsetOrZeros();
        double[] eta = newdata != null && CoxPredictions.isAliased(context, fit)
                ? Vectors.filled(x.rows(), Na.DOUBLE)
                : x.times(coefficients(fit));
        Vector scales = fit.vector("scale");
        Int named = frame.strata();
        int[] strata = named == null
                ? new int[eta.length]
                : Groups.match(named, Null.or(scales.namesVector()).asVector());
        boolean quantiles = type.endsWith("quantile");
        boolean asTime = type.equals("response") || type.equals("quantile");
        double[] z = quantiles ? Vectors.of(p.length, k -> law.law().quantile(p[k])) : new double[1];
        Matrix shifts = Matrix.of(
                eta.length, z.length, (i, k) -> strata[i] < 0 ? Na.DOUBLE : z[k] * scales.doubles()[strata[i]]);
        Matrix values = Matrix.of(
                eta.length,
                z.length,
                (i, k) -> asTime
                        ? law.toTime(eta[i] + offset[i] + shifts.get(i, k))
                        : eta[i] + offset[i] + shifts.get(i, k));
        String[] labels = newdata != null || errors ? rows.rowLabels().data() : null;
        java.util.function.Function<Matrix, Value> shaped = m -> Models.padded(
                newdata == null ? fit.get("na.action") : Null.VALUE,
                Dbl.named(Vectors.missingAs(m.data(), Na.DOUBLE), m.cols() == 1 ? labels : null)
                        .withAttr("dim", m.cols() == 1 || m.rows() == 1 ? null : Int.of(m.rows(), m.cols())));
        if (!errors) return shaped.apply(values);
        Matrix variance = LabelledMatrices.of(fit.get("var"));
        Matrix se = Matrix.of(
                eta.length,
                z.length,
                (i, k) -> (asTime ? 1 / law.slope(values.get(i, k)) : 1)
                        * Math.sqrt(variance.quadraticForm(Vectors.of(
                                variance.rows(),
                                j -> j < x.cols() ? x.get(i, j) : j - x.cols() == strata[i] ? shifts.get(i, k) : 0))));
        return Lst.builder()
                .add("fit", shaped.apply(values))
                .add("se.fit", shaped.apply(se))
                .build();
    }

    @Builtin(
            name = "residuals.survreg",
            args =
                    "object, type = c('response', 'deviance', 'working', 'dfbeta', 'dfbetas', 'ldcase', 'ldresp', 'ldshape', 'matrix'), !rsigma = TRUE, collapse = FALSE, weighted = FALSE, ~...",
            help = "Residuals of a parametric survival model.")
    static Value residuals(Context context, Lst fit, String type, Vector groups, boolean weighted) {
        Value each = residuals(context, fit, type);
        if (weighted && fit.has("weights"))
            each = context.invoke("*", each, Models.padded(fit.get("na.action"), fit.vector("weights")));
        if (groups.length() == 1 && groups.logicals()[0] == 0) return each;
        if (groups.length() != each.asVector().nrow()) throw new EpiError("Wrong length for 'collapse'");
        return context.invoke("drop", context.invoke("rowsum", each.withAttr("dimnames", null), groups));
    }

    private static Value residuals(Context context, Lst fit, String type) {
        ParametricLaw law = ParametricLaw.of(context, fit);
        Fitted fitted = Fitted.of(context, fit);

        double[] scales = fit.numbers("scale");
        AcceleratedFailure model = model(fitted);
        if (!type.equals("working")) noteIntervals(context, model);
        String[] labels = fitted.frame().rowLabels().data();
        if (type.startsWith("dfbeta") || type.equals("ldcase")) {

            Matrix variance = LabelledMatrices.of(fit.get(fit.has("naive.var") ? "naive.var" : "var"));
            Matrix scores = scores(fitted);
            if (type.equals("ldcase"))
                return fitted.padded(Dbl.of(variance.quadraticForms(scores)).withNames(labels));
            Matrix changes = scores.times(variance);
            Matrix shown = changes.sameShape(
                    (i, j) -> changes.get(i, j) / (type.equals("dfbetas") ? Math.sqrt(variance.get(j, j)) : 1));
            return fitted.padded(LabelledMatrices.value(
                    shown, labels, type.equals("dfbeta") ? fit.vector("var").dimnames(1) : null));
        }
        double[] eta = fit.numbers("linear.predictors");
        if (type.startsWith("ld")) {
            // Escobar and Meeker's (1992) displacements, for a change in a response or in its scale.
            Matrix variance = LabelledMatrices.of(fit.get(fit.has("naive.var") ? "naive.var" : "var"));
            Matrix x = fitted.matrix().design().toMatrix();
            return fitted.padded(Dbl.tabulate(eta.length, i -> {
                        double scale = scales[model.strata()[i]];
                        AcceleratedFailure.Share share = model.share(i, eta[i], scale);
                        double byLocation = type.equals("ldresp") ? share.mm() * scale : share.ms();
                        double byScale = type.equals("ldresp") ? share.ms() * scale : share.ss();
                        return variance.quadraticForm(Vectors.of(
                                variance.rows(),
                                j -> j < x.cols()
                                        ? x.get(i, j) * byLocation
                                        : j - x.cols() == model.strata()[i] ? byScale : 0));
                    })
                    .withNames(labels));
        }
        if (type.equals("matrix")) {
            Matrix parts = Matrix.ofRows(IntStream.range(0, eta.length)
                    .mapToObj(i -> model.share(i, eta[i], scales[model.strata()[i]]))
                    .map(share ->
                            new double[] {share.value(), share.m(), share.mm(), share.s(), share.ss(), share.ms()})
                    .toArray(double[][]::new));
            return fitted.padded(
                    LabelledMatrices.value(parts, labels, new String[] {"g", "dg", "ddg", "ds", "dds", "dsg"}));
        }
        return fitted.padded(Dbl.tabulate(eta.length, i -> {
                    double scale = scales[model.strata()[i]];
                    AcceleratedFailure.Share share = model.share(i, eta[i], scale);
                    if (type.equals("working")) return -share.m() / share.mm();
                    double best = model.bestLocation(i, scale);
                    if (type.equals("response")) return law.toTime(best) - law.toTime(eta[i]);
                    double saturated = Double.isInfinite(model.upper()[i] - model.lower()[i])
                            ? 0
                            : model.share(i, best, scale).value();
                    return Math.signum(share.m()) * Math.sqrt(2 * Math.max(0, saturated - share.value()));
                })
                .withNames(labels));
    }

    private static void noteIntervals(Context context, AcceleratedFailure model) {
        double[] widths = Vectors.of(model.lower().length, i -> model.upper()[i] - model.lower()[i]);
        if (Vectors.any(widths, width -> width > 0 && Double.isFinite(width))) {
            context.note(
                    "for interval-censored times, residuals and robust errors follow the derivatives of the likelihood; R's differ from them.");
        }
    }
}
