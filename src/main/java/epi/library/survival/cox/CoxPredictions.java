package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.Cox;
import epi.model.survival.CoxBaseline;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.Ties;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Predictions and residuals of Cox models. */
public final class CoxPredictions {
    private CoxPredictions() {}

    private static Value withErrors(Value fit, @Nullable Value errors) {
        return errors == null
                ? fit
                : Lst.builder().add("fit", fit).add("se.fit", errors).build();
    }

    @Builtin(name = "fitted.coxph", args = "object, ~...", help = "The linear predictors of a Cox model.")
    static Value fitted(Lst fit) {
        return fit.get("linear.predictors");
    }

    @Builtin(
            name = "predict.coxph",
            args =
                    "object, newdata, type = c('lp', 'risk', 'expected', 'terms', 'survival'), se.fit = FALSE, na.action, terms, collapse, reference = c('strata', 'sample', 'zero'), ~...",
            help = "Linear predictors, relative risks, expected events or survival from a Cox model.")
    static Value predict(
            Context context,
            Lst object,
            @Nullable Value newdata,
            String type,
            boolean errors,
            @Nullable Value naAction,
            @KeepsNull @Nullable Value terms,
            @Nullable Vector collapse,
            String reference) {
        if (collapse != null) {
            if (errors || !(type.equals("expected") || type.equals("lp")))
                throw new EpiError("epi collapses only linear predictors and expected events, without errors");
            return context.invoke(
                    "drop",
                    context.invoke(
                            "rowsum",
                            predict(context, object, newdata, type, false, naAction, terms, null, reference),
                            collapse));
        }
        CoxFit fit = new CoxFit(context, object);
        if (fit.frailties != null && newdata == null && (errors || type.equals("terms"))) {
            throw new EpiError(
                    "with frailty(), epi gives standard errors and terms only for 'newdata', which have no random effect");
        }
        if (type.equals("expected") || type.equals("survival")) {
            return expected(fit, newdata, type.equals("survival"), errors, naAction);
        }
        boolean byStratum = reference.equals("strata")
                && fit.data.strata() != null
                && (!type.equals("terms") || context.has("reference"));
        SurvivalFrame rows = newdata == null ? fit.frame : fit.newFrame(newdata, byStratum, naAction);
        Matrix x = centred(fit, rows, byStratum, reference.equals("zero"));
        Str labels = rows.frame().rowLabels();
        UnaryOperator<Vector> pad = newdata == null ? fit::padded : UnaryOperator.identity();
        if (type.equals("terms")) {
            Lst assign = (terms == null
                            ? object.get("assign")
                            : Indexing.subset(object.get("assign"), new Value[] {terms}, true))
                    .asList();
            Value parts = pad.apply(byTerm(
                    assign,
                    labels,
                    columns -> Vectors.missingAs(
                            x.selectColumns(columns).times(Vectors.select(fit.beta, columns)), Na.DOUBLE)));
            return withErrors(
                    reference.equals("zero")
                                    || (newdata == null
                                            && object.get("na.action").inherits("exclude"))
                            ? parts
                            : parts.withAttr("constant", Dbl.of(Vectors.dot(fit.numbers("means"), fit.beta))),
                    errors
                            ? pad.apply(byTerm(
                                    assign,
                                    labels,
                                    columns -> spread(
                                            x.selectColumns(columns),
                                            fit.variance().select(columns, columns))))
                            : null);
        }
        double[] offset = fit.offset(rows.frame());
        double[] products = x.times(fit.beta);
        boolean risk = type.equals("risk");
        // R centres the offset too, except in the plain case, where it gives the fit's own linear predictors.
        boolean plain = !errors && !byStratum && !reference.equals("zero");
        double[] fitted = fit.frame.frame().offset();
        double centre = plain || fitted == null ? 0 : Vectors.mean(fitted);
        double[] eta = Vectors.of(products.length, i -> products[i] + (offset == null ? 0 : offset[i]) - centre);
        Value names = newdata == null && plain ? null : labels;
        double[] se = errors ? spread(x, fit.variance()) : null;
        return withErrors(
                pad.apply(Dbl.tabulate(
                                eta.length, i -> Double.isNaN(eta[i]) ? Na.DOUBLE : risk ? Math.exp(eta[i]) : eta[i])
                        .withAttr("names", names)),
                se == null
                        ? null
                        : pad.apply(Dbl.tabulate(se.length, i -> se[i] * (risk ? Math.exp(eta[i] / 2) : 1))
                                .withAttr("names", names)));
    }

    public static Vector byTerm(Lst assign, Str labels, java.util.function.Function<int[], double[]> column) {
        List<double[]> columns = Items.map(assign.data(), term -> column.apply(Vectors.map(term.ints(), j -> j - 1)));
        return LabelledMatrices.value(Matrix.ofColumns(labels.length(), columns), labels.data(), assign.names());
    }

    /** The standard error of each row of x times coefficients with this covariance. */
    static double[] spread(Matrix x, Matrix covariance) {
        return Vectors.missingAs(covariance.errorsOf(x), Na.DOUBLE);
    }

    private static Matrix centred(CoxFit fit, SurvivalFrame rows, boolean byStratum, boolean zero) {
        Matrix x = fit.matrixOf(rows).design().toMatrix();
        if (zero) return x;
        double[] means = fit.numbers("means");
        if (!byStratum) return x.sameShape((i, j) -> x.get(i, j) - means[j]);
        int[] own = fit.strataOf(fit.frame);
        double[] weights = Vectors.of(own.length, fit.data::weight);
        double[] totals = Vectors.sumsBy(own, RadixOrder.groupCount(own), weights);
        Matrix sums = fit.matrix.design().crossByGroup(weights, own, totals.length);
        int[] strata = fit.strataOf(rows);
        return x.sameShape(
                (i, j) -> strata[i] < 0 ? Na.DOUBLE : x.get(i, j) - sums.get(strata[i], j) / totals[strata[i]]);
    }

    private static Value expected(
            CoxFit fit, @Nullable Value newdata, boolean survival, boolean errors, @Nullable Value naAction) {
        SurvivalFrame rows = newdata == null ? fit.frame : fit.newFrame(newdata, true, naAction);
        FollowUp times = newdata == null
                ? fit.data
                : Outcome.of(fit.context.eval(
                                fit.frame.frame().terms().variables()[0], Env.of(newdata.asList(), fit.context.env())))
                        .followUp();
        int n = rows.frame().rows();
        if (times.size() != n) throw new EpiError("'newdata' must give the time and status of each of its rows");
        if (newdata != null && rows.frame().offset() != null) {
            fit.context.note(
                    "these predictions agree with the fitted values; with an offset, R's for new data do not.");
        }
        double firstEvent = IntStream.range(0, fit.data.size())
                .filter(i -> fit.data.status()[i] > 0)
                .mapToDouble(i -> fit.data.stop()[i])
                .min()
                .orElse(Double.NaN);
        if (errors && Vectors.any(n, i -> times.entry(i) > firstEvent)) {
            fit.context.note(
                    "for late entry the standard error is that of the difference, as in survfit(); R subtracts two variances.");
        }
        double[] hazard = new double[n];
        double[] se = new double[n];
        if (newdata != null || errors) {
            Design design = fit.matrixOf(rows).design();
            Matrix x = design.toMatrix();
            double[] eta = fit.relative(rows.frame(), design);
            int[] strata = fit.strataOf(rows);
            CoxBaseline baseline = fit.baseline(fit.ties() == Ties.EFRON);
            for (int i = 0; i < n; i++) {
                boolean known = strata[i] >= 0 && !Double.isNaN(eta[i] + times.stop()[i]);
                CoxBaseline.Course course = baseline.course();
                if (known) {
                    course.advance(
                            strata[i], times.entry(i), times.stop()[i], errors ? x.row(i) : new double[0], eta[i]);
                }
                hazard[i] = known ? course.hazard() : Na.DOUBLE;
                se[i] = known ? course.standardError() : Na.DOUBLE;
            }
        }
        if (newdata != null && isAliased(fit.context, fit.fit)) {
            Arrays.fill(hazard, Na.DOUBLE);
            Arrays.fill(se, Na.DOUBLE);
        }
        double[] residuals = fit.numbers("residuals");
        if (newdata == null) Arrays.setAll(hazard, i -> times.status()[i] - residuals[i]);
        Vector values = Dbl.tabulate(n, i -> survival && !Na.is(hazard[i]) ? Math.exp(-hazard[i]) : hazard[i]);
        Vector spread = Dbl.tabulate(n, i -> se[i] * (survival ? Math.exp(-hazard[i]) : 1));
        if (newdata != null) return withErrors(values, errors ? spread : null);
        return withErrors(
                fit.padded(values.withAttr("names", rows.frame().rowLabels())), errors ? fit.padded(spread) : null);
    }

    @Builtin(
            name = "residuals.coxph",
            args =
                    "object, type = c('martingale', 'deviance', 'score', 'schoenfeld', 'dfbeta', 'dfbetas', 'scaledsch', 'partial'), collapse = FALSE, weighted, ~...",
            help = "Martingale, deviance, score, Schoenfeld or influence residuals of a Cox model.")
    static Value residuals(Context context, Lst object, String type, Vector collapse, @Nullable Boolean weighted) {
        boolean collapsing = collapse.length() > 1 || (collapse.length() == 1 && collapse.logicals()[0] == 1);
        if (type.equals("martingale") && !collapsing && weighted == null) {
            return Models.padded(object.get("na.action"), object.vector("residuals"));
        }
        CoxFit fit = new CoxFit(context, object);
        boolean plain = type.equals("martingale") || type.equals("deviance") || type.equals("partial");
        if (!plain && fit.ties() == Ties.EXACT) {
            throw new EpiError(type + " residuals are not available for the exact method");
        }
        boolean weigh = weighted != null ? weighted : type.startsWith("dfbeta");
        if (type.equals("schoenfeld") || type.equals("scaledsch")) {
            return schoenfeld(fit, type.equals("scaledsch"), weigh);
        }
        Matrix raw = plain
                ? Matrix.ofColumn(fit.numbers("residuals"))
                : fit.estimator(fit.matrix.design()).at(fit.beta).scoreResiduals();
        Matrix variance = fit.naiveVariance();
        Matrix shares = type.startsWith("dfbeta") ? raw.times(variance) : raw;
        Matrix values = shares.sameShape((i, j) -> shares.get(i, j)
                * (weigh ? fit.data.weight(i) : 1)
                / (type.equals("dfbetas") ? Math.sqrt(variance.get(j, j)) : 1));
        double[] events = Int.of(fit.data.status()).doubles();
        String[] labels = fit.frame.frame().rowLabels().data();
        if (collapsing) {
            Int groups = collapseGroups(fit, collapse);
            labels = Factors.levels(groups);
            values = Design.of(values)
                    .crossByGroup(Vectors.filled(events.length, 1), Factors.positions(groups), labels.length);
            events = Design.of(Matrix.ofColumn(events))
                    .crossByGroup(Vectors.filled(events.length, 1), Factors.positions(groups), labels.length)
                    .data();
        }
        if (type.equals("deviance")) values = deviance(values.data(), events);
        Vector result = values.cols() == 1
                ? Dbl.named(values.data(), labels)
                : LabelledMatrices.value(values, labels, type.equals("score") ? fit.matrix.names() : null);
        if (collapsing) return result;
        return type.equals("partial")
                ? context.invoke(
                        "+",
                        fit.padded(result),
                        predict(context, object, null, "terms", false, null, null, null, "sample"))
                : fit.padded(result);
    }

    private static Int collapseGroups(CoxFit fit, Vector collapse) {
        ModelFrame frame = fit.frame.frame();
        Vector by = collapse.length() > 1
                ? collapse
                : frame.extra("cluster") != null ? frame.extra("cluster") : frame.extra("id");
        if (by == null || by.length() != frame.rows() || by.anyNa()) {
            throw new EpiError(
                    "Wrong length for 'collapse'\nIt needs a value for each of the " + frame.rows() + " records used");
        }
        return Factors.dropUnused(fit.context.factor(by));
    }

    private static Matrix deviance(double[] martingale, double[] events) {
        return Matrix.of(
                events.length,
                1,
                (i, j) -> Math.signum(martingale[i])
                        * Math.sqrt(-2
                                * (martingale[i]
                                        + (events[i] == 0 ? 0 : events[i] * Math.log(events[i] - martingale[i])))));
    }

    private static Value schoenfeld(CoxFit fit, boolean scaled, boolean weigh) {
        Cox cox = fit.estimator(fit.matrix.design());
        int[] rows = cox.riskSets().eventRows();
        Matrix raw = cox.at(fit.beta).schoenfeldResiduals();
        Matrix plain = raw.sameShape((e, j) -> raw.get(e, j) * (weigh ? fit.data.weight(rows[e]) : 1));
        Matrix steps = plain.times(fit.naiveVariance());
        Matrix values = scaled ? raw.sameShape((e, j) -> rows.length * steps.get(e, j) + fit.beta[j]) : plain;
        String[] times = Dbl.of(fit.data.stop()).select(rows).strings();
        return values.cols() == 1
                ? Dbl.named(values.data(), times)
                : LabelledMatrices.value(values, times, fit.matrix.names());
    }

    /** A new row may depend on a coefficient that could not be estimated, so none is predicted. */
    public static boolean isAliased(Context context, Lst fit) {
        boolean aliased = fit.get("coefficients").asVector().anyNa();
        if (aliased) {
            context.note(
                    "the predictions are NA because a coefficient is; refit without that term, or without unused levels (droplevels)");
        }
        return aliased;
    }
}
