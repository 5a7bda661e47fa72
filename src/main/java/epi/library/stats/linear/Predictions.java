package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Solution;
import epi.model.glm.Link;
import epi.model.glm.StandardLink;
import epi.model.inference.Wald;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Predictions of linear and generalised linear models, with their standard errors. */
public record Predictions(
        LinearFit fit, ModelMatrix matrix, double @Nullable [] offset, Str rowLabels, Value naAction, boolean isNew) {
    public static Predictions of(LinearFit fit, @Nullable Value newdata, @Nullable Value naAction) {
        if (newdata == null) {
            return new Predictions(
                    fit,
                    fit.matrix(),
                    fit.offset(),
                    Str.lazy(
                            fit.rows(), () -> LabelledMatrices.names(fit.value().vector("fitted.values"))),
                    fit.value().get("na.action"),
                    false);
        }
        ModelFrame frame = fit.newFrame(newdata, naAction);
        return new Predictions(fit, fit.matrix(frame), frame.offset(), frame.rowLabels(), Null.VALUE, true);
    }

    public double[] linear() {
        double[] eta =
                matrix.design().select(fit.kept()).times(Vectors.select(fit.numbers("coefficients"), fit.kept()));
        for (int i = 0; i < eta.length; i++) {
            if (offset != null) eta[i] += offset[i];
            if (Double.isNaN(eta[i])) eta[i] = Na.DOUBLE;
        }
        return eta;
    }

    public double[] errors(double dispersion) {
        double[] variances = fit.solution().unscaledVariances(matrix.design());
        return Vectors.of(
                variances.length, i -> Double.isNaN(variances[i]) ? Na.DOUBLE : Math.sqrt(variances[i] * dispersion));
    }

    Vector byRow(double[] values) {
        return values.length == 0
                ? Dbl.of()
                : Models.padded(naAction, Dbl.of(values).withAttr("names", rowLabels));
    }

    /** Warns of doubtful predictions or makes them NA, as the policy says, and returns the rows to mark. */
    private int[] treatDoubtful(double[] values, String policy) {
        if (policy.equals("warnif")) return warnOfDoubtful();
        int[] rows = doubtful();
        if (policy.equals("non-estim")) return rows;
        if (policy.equals("simple")) {
            if (isNew && fit.rank() < fit.names().length)
                fit.context().warn("prediction from rank-deficient fit; consider predict(., rankdeficient=\"NA\")");
        } else {
            for (int row : rows) values[row] = Na.DOUBLE;
            if (rows.length > 0 && policy.equals("NAwarn"))
                fit.context().warn("prediction from rank-deficient fit: NAs produced for non-estimable cases");
        }
        return new int[0];
    }

    private Vector marked(Vector predictions, int[] rows) {
        return rows.length == 0
                ? predictions
                : predictions.withAttr("non-estim", Int.fromPositions(rows).withAttr("names", rowLabels.select(rows)));
    }

    private int[] doubtful() {
        return isNew ? fit.notEstimable(matrix.design()) : new int[0];
    }

    private int[] warnOfDoubtful() {
        int[] rows = doubtful();
        if (rows.length > 0) {
            fit.context().warn("prediction from rank-deficient fit; attr(*, \"non-estim\") has doubtful cases");
        }
        return rows;
    }

    /** What each term adds to the prediction, about its mean in the data, and its standard error. */
    private Lst byTerm(@Nullable Value chosen, double dispersion) {
        Terms terms = fit.terms();
        int n = rowLabels.length();
        int[] which = chosen == null
                ? Positions.range(0, terms.size())
                : Subscripts.resolve(chosen, terms.size(), Str.of(terms.labels()));
        if (Vectors.any(which, t -> t < 0 || t >= terms.size())) {
            throw new EpiError("subscript out of bounds\nThe terms are " + Names.listed(terms.labels()));
        }
        double[] means =
                fit.matrix().design().cross(Vectors.filled(fit.rows(), terms.hasIntercept() ? 1.0 / fit.rows() : 0));
        Solution solution = fit.solution();
        Matrix covariance = solution.unscaledCovariance().scale(dispersion);
        Matrix values = Matrix.zeros(n, which.length);
        Matrix errors = Matrix.zeros(n, which.length);
        for (int t = 0; t < which.length; t++) {
            int term = which[t] + 1;
            int[] among = Vectors.which(solution.rank(), k -> matrix.assign()[solution.kept()[k]] == term);
            int[] columns = Positions.pick(solution.kept(), among);
            Matrix x = matrix.design().select(columns).toMatrix();
            Matrix centred = Matrix.of(n, columns.length, (i, j) -> x.get(i, j) - means[columns[j]]);
            Matrix own = covariance.select(among, among);
            values.setColumn(
                    t, Vectors.missingAs(centred.times(Vectors.select(solution.coefficients(), columns)), Na.DOUBLE));
            errors.setColumn(t, Vectors.missingAs(own.errorsOf(centred), Na.DOUBLE));
        }
        String[] labels = Positions.pick(terms.labels(), which);
        return Lst.builder()
                .add(
                        "fit",
                        Models.padded(naAction, LabelledMatrices.value(values, rowLabels.data(), labels))
                                .withAttr("constant", Dbl.of(Vectors.dot(means, solution.coefficients()))))
                .add("se.fit", Models.padded(naAction, LabelledMatrices.value(errors, rowLabels.data(), labels)))
                .build();
    }

    @Builtin(
            name = "predict.glm",
            args =
                    "object, newdata = NULL, type = c('link', 'response', 'terms'), se.fit = FALSE, dispersion = NULL, terms = NULL, na.action, ...",
            help = "Predictions of a generalised linear model, on the scale of the link or of the response.")
    static Value ofGlm(
            Context context,
            Lst object,
            @Nullable Value newdata,
            String type,
            boolean withErrors,
            @Nullable Double dispersionGiven,
            @Nullable Value terms,
            @Nullable Value naAction,
            Dots dots) {
        noteIgnored(context, dots);
        LinearFit fit = LinearFit.of(context, object);
        if (newdata == null && !withErrors && !type.equals("terms")) {
            return fit.padded(object.vector(type.equals("link") ? "linear.predictors" : "fitted.values"));
        }
        Predictions at = of(fit, newdata, naAction);
        double dispersion = dispersionGiven != null ? dispersionGiven : withErrors ? fit.dispersion() : 1;
        if (type.equals("terms")) {
            at.warnOfDoubtful();
            Lst parts = at.byTerm(terms, dispersion);
            return withErrors ? parts.with("residual.scale", Math.sqrt(dispersion)) : parts.get("fit");
        }
        double[] eta = at.linear();
        Link link = type.equals("link") ? StandardLink.IDENTITY : fit.family().link();
        double[] mu = link.inverse(eta);
        Vector predictions = at.marked(
                at.byRow(Vectors.of(eta.length, i -> Double.isNaN(eta[i]) ? Na.DOUBLE : mu[i])), at.warnOfDoubtful());
        if (!withErrors) return predictions;
        double[] errors = at.errors(dispersion);
        double[] slope = link.slope(eta);
        Vector scaled = at.byRow(
                Vectors.of(eta.length, i -> Double.isNaN(errors[i]) ? Na.DOUBLE : errors[i] * Math.abs(slope[i])));
        return Lst.builder()
                .add("fit", predictions)
                .add(
                        "se.fit",
                        (eta.length == 1 || fit.kept().length == 1) && link == StandardLink.IDENTITY
                                ? scaled.bare()
                                : scaled)
                .add("residual.scale", Math.sqrt(dispersion))
                .build();
    }

    /** R passes over these in silence, and the result is then not what was meant. */
    private static void noteIgnored(Context context, Dots dots) {
        for (int k = 0; k < dots.size(); k++) {
            String advice;
            if (dots.name(k).equals("interval")) {
                advice = "; for intervals use ci.pred() or se.fit = TRUE";
            } else if (dots.name(k).equals("data")) {
                advice = "; did you mean 'newdata'?";
            } else {
                advice = Names.suggestion(dots.name(k), List.of("newdata", "type", "se.fit"));
            }
            context.note("predict() does not use the argument '" + dots.name(k) + "' for this model" + advice);
        }
    }

    private record LmArguments(
            boolean seFit,
            @Nullable Double scale,
            double df,
            String interval,
            double level,
            String type,
            @Nullable Value terms,
            @Nullable Value naAction,
            double @Nullable [] predVar,
            @Nullable Value weights,
            String rankdeficient) {}

    @Builtin(
            name = "predict.lm",
            args = """
            object, newdata, se.fit = FALSE, scale = NULL, df = Inf, interval = c('none', 'confidence', 'prediction'), level = 0.95,
            type = c('response', 'terms'), terms = NULL, na.action, pred.var, weights, rankdeficient = c('warnif', 'simple', 'non-estim', 'NA', 'NAwarn'), !tol = 1e-6, ...""",
            help = "Predictions of a linear model, with confidence or prediction intervals.")
    static Value ofLm(Context context, Lst object, @Nullable Value newdata, LmArguments args, Dots dots) {
        noteIgnored(context, dots);
        LinearFit fit = LinearFit.of(context, object);
        Predictions at = of(fit, newdata, args.naAction());
        boolean plain = args.interval().equals("none");
        double variance =
                args.scale() != null ? args.scale() * args.scale() : fit.pearsonChiSquared() / fit.residualDf();
        double df = args.scale() != null ? args.df() : fit.residualDf();
        double[] future = args.interval().equals("prediction")
                ? at.futureVariance(variance, args.predVar(), args.weights(), newdata)
                : new double[plain && !args.seFit() ? 0 : at.rowLabels.length()];
        double quantile = plain ? 0 : Wald.critical(args.level(), df);
        Lst result;
        if (args.type().equals("terms")) {
            at.warnOfDoubtful();
            result = at.byTerm(args.terms(), variance);
            if (!plain) result = withLimits(result, quantile, future);
        } else {
            double[] values = at.linear();
            int[] doubtful = at.treatDoubtful(values, args.rankdeficient());
            if (plain && !args.seFit()) return at.marked(at.byRow(values), doubtful);
            double[] errors = at.errors(variance);
            Matrix limits = Matrix.of(
                    values.length,
                    3,
                    (i, j) -> values[i]
                            + (j == 0 ? 0 : (2 * j - 3) * quantile * Math.sqrt(errors[i] * errors[i] + future[i])));
            Vector predictions = plain
                    ? at.byRow(values)
                    : Models.padded(
                            at.naAction,
                            LabelledMatrices.value(limits, at.rowLabels.data(), new String[] {"fit", "lwr", "upr"}));
            boolean unnamed =
                    values.length == 1 || fit.kept().length == 1 || (newdata == null && !object.has("weights"));
            result = Lst.builder()
                    .add("fit", plain ? at.marked(predictions, doubtful) : predictions)
                    .add("se.fit", unnamed ? at.byRow(errors).bare() : at.byRow(errors))
                    .build();
        }
        return args.seFit() || result.has("lwr")
                ? result.with("df", args.scale() != null ? Dbl.of(df) : Int.of((int) df))
                        .with("residual.scale", Math.sqrt(variance))
                : result.get("fit");
    }

    private static Lst withLimits(Lst terms, double quantile, double[] future) {
        Vector fit = terms.vector("fit");
        double[] errors = terms.numbers("se.fit");
        IntFunction<Value> limit = side -> Dbl.tabulate(
                        errors.length,
                        k -> fit.doubles()[k]
                                + side
                                        * quantile
                                        * Math.sqrt(errors[k] * errors[k] + future[k % fit.nrow() % future.length]))
                .withAttributes(fit.attributes());
        return terms.with("lwr", limit.apply(-1)).with("upr", limit.apply(1));
    }

    private double[] futureVariance(
            double variance, double @Nullable [] given, @Nullable Value weights, @Nullable Value newdata) {
        Context context = fit.context();
        int n = rowLabels.length();
        if (!isNew) context.warn("predictions on current data refer to _future_ responses");
        if (given != null) return Dbl.of(given).recycled(n).doubles();
        if (weights == null && fit.value().has("weights")) {
            context.warn(
                    isNew
                            ? "Assuming constant prediction variance even though model fit is weighted"
                            : "assuming prediction variance inversely proportional to weights used for fitting");
        }
        Value precision = weights == null ? Dbl.of(isNew ? new double[] {1} : fit.weights()) : weights;
        if (precision instanceof Call formula) {
            precision = context.eval(
                    Formulas.right(formula),
                    Env.of(newdata == null ? fit.frame().value() : newdata.asList(), context.env()));
        }
        return Vectors.map(precision.asVector().recycled(n).doubles(), w -> variance / w);
    }

    @Builtin(
            name = "predict.mlm",
            args = "object, newdata, !se.fit = FALSE, !...",
            help = "Predictions of each response of a linear model.")
    static Value ofSeveral(Context context, Lst object, @Nullable Value newdata) {
        List<Predictions> each = Items.map(
                LmFunctions.byResponse(object).data(), one -> of(LinearFit.of(context, one.asList()), newdata, null));
        String[] rows = each.get(0).rowLabels.data();
        return LabelledMatrices.value(
                Matrix.ofColumns(rows.length, Items.map(each, Predictions::linear)),
                rows,
                object.vector("coefficients").dimnames(1));
    }
}
