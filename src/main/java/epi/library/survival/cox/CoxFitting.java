package epi.library.survival.cox;

import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.Concordance;
import epi.model.survival.Cox;
import epi.model.survival.FollowUp;
import epi.model.survival.Frailty;
import epi.model.survival.PenalisedCox;
import epi.model.survival.RiskSets;
import epi.model.survival.Ties;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One Cox model on its way from a model frame to the fields of its fit. */
final class CoxFitting {
    private final Context context;
    private final SurvivalFrame given;
    private final SurvivalFrame frame;
    private final String method;
    private final Lst settings;
    private final FollowUp data;
    private final ModelMatrix matrix;
    private final Cox cox;
    private final @Nullable FrailtyTerm random;
    private final @Nullable Frailty frailty;

    /** With the random effects, once they are estimated. */
    private final double @Nullable [] offset;

    CoxFitting(SurvivalFrame given, @Nullable Value transforms, String method, Lst settings) {
        this.context = given.context();
        this.given = given;
        this.method = method;
        this.settings = settings;
        FollowUp records = given.followUp(settings.vector("timefix").logicals()[0] == 1);
        double[] weights = records.weights();
        for (int i = 0; weights != null && i < weights.length; i++) {
            if (!(weights[i] > 0 && Double.isFinite(weights[i]))) {
                throw new EpiError("Invalid weights, must be >0\nLeave out records of weight zero with 'subset'");
            }
            if (weights[i] != 1 && method.equals("exact")) {
                throw new EpiError("Case weights are not supported for the exact method");
            }
        }
        if (given.frame().terms().special("tt").length > 0) {
            TimeTransform expansion = new TimeTransform(given, records);
            frame = expansion.frame(transforms);
            data = expansion.followUp();
        } else {
            frame = given;
            data = records;
        }
        random = FrailtyTerm.in(frame);
        matrix = random == null ? frame.matrix(Null.VALUE, false) : random.fixedPart(frame.matrix(Null.VALUE, false));
        RiskSets sets = new RiskSets(data);
        double[] known = frame.frame().offset();
        frailty = random == null ? null : random.fit(sets, matrix, known, ties(method), control());
        double[] effects =
                random == null || frailty == null ? null : Vectors.select(frailty.effects(), random.groups());
        offset = effects == null ? known : Vectors.of(effects.length, i -> effects[i] + (known == null ? 0 : known[i]));
        cox = new Cox(sets, matrix.design(), offset, ties(method));
    }

    static Ties ties(String method) {
        return Ties.valueOf(method.toUpperCase(Locale.ROOT));
    }

    boolean isPenalised() {
        return random != null || PenaltyTerms.occurIn(frame);
    }

    ModelMatrix matrix() {
        return matrix;
    }

    Value response() {
        double[] status = Int.of(data.status()).doubles();
        double[] start = data.start();
        Vector y = (start == null
                        ? Outcome.of("right", data.stop(), status)
                        : Outcome.of("counting", start, data.stop(), status))
                .value();
        return y.withAttr("dimnames", Lst.of(frame.frame().rowLabels(), Str.labels(y.dimnames(1))));
    }

    private Cox.Control control() {
        return new Cox.Control(
                settings.number("eps"),
                settings.vector("iter.max").ints()[0],
                settings.number("toler.inf"),
                settings.number("toler.chol"));
    }

    private Cox.Fit estimate(double[] initial) {
        try {
            return cox.fit(initial, control());
        } catch (ArithmeticException e) {
            Models.requireFinite(frame.frame());
            throw e;
        }
    }

    private void warnIfUnsettled(Cox.Fit fit) {
        Cox.Control control = control();
        if (control.iterations() > 1 && (!fit.converged() || fit.runaway().length > 0)) {
            String names = Names.listed(Positions.pick(matrix.names(), fit.runaway()));
            context.warn(
                    (fit.converged()
                                    ? "Loglik converged before variable "
                                            + String.join(
                                                    ",",
                                                    Int.fromPositions(fit.runaway())
                                                            .strings()) + "; coefficient may be infinite"
                                    : "Ran out of iterations and did not converge")
                            + (fit.runaway().length == 0
                                    ? ""
                                    : "\nThe estimate for " + names
                                            + " runs off to infinity, as when a group has no events."
                                            + " Its standard error and Wald test mean nothing; the likelihood ratio test still holds"));
        }
    }

    Lst.Builder fields(double @Nullable [] init, @Nullable Boolean robust, boolean singularOk, double[] uncentred) {
        PenaltyTerms splines = PenaltyTerms.occurIn(frame) ? new PenaltyTerms(frame, matrix) : null;
        if ((splines != null || random != null)
                && (init != null
                        || method.equals("exact")
                        || (frame != given && random != null)
                        || frame.robustClusters(data, robust) != null
                        || (splines != null && random != null))) {
            throw new EpiError(
                    "epi does not fit a penalised term with 'init', exact ties or a robust variance, nor frailty() with tt() or another penalty");
        }
        String[] names = splines == null ? matrix.names() : splines.names();
        int p = names.length;
        if (init != null && init.length != p) {
            throw new EpiError("wrong length for init argument\nThe model has " + p + " coefficients");
        }
        double[] initial = init != null ? init : new double[p];
        PenalisedCox smooth = penalised(splines);
        Cox.Fit fit = smooth == null ? estimate(initial) : smooth.fit();
        warnIfUnsettled(fit);
        double[] beta = fit.coefficients();
        int[] aliased = Vectors.which(p, j -> fit.variance().get(j, j) == 0);
        explainAliased(aliased, singularOk);
        int[] clusters = p == 0 ? null : frame.robustClusters(data, robust);
        if (clusters != null && method.equals("exact")) {
            throw new EpiError("a robust variance is not available for the exact method\nUse method = \"efron\"");
        }
        Matrix variance = clusters == null ? fit.variance() : fit.variance().sandwich(scatter(beta, clusters));
        Lst.Builder fields = Lst.builder();
        if (p == 0) {
            fields.add("loglik", fit.logLikelihood());
        } else {
            fields.add(
                            "coefficients",
                            Dbl.tabulate(p, j -> fit.variance().get(j, j) == 0 ? Na.DOUBLE : beta[j])
                                    .withNames(names))
                    .add("var", LabelledMatrices.value(variance))
                    .add("loglik", new double[] {fit.initialLogLikelihood(), fit.logLikelihood()})
                    .add("score", fit.scoreTest())
                    .add("iter", smooth == null ? Int.of(fit.iterations()) : Int.of(smooth.rounds(), fit.iterations()));
        }
        if (splines != null && smooth != null) fields.addAll(splines.fields(smooth));
        if (random != null && frailty != null)
            fields.addAll(random.fields(frailty, frame.frame().terms(), matrix));
        fields.lazy("linear.predictors", () -> Dbl.of(predictor(beta, Vectors.dot(means(uncentred), beta))))
                .lazy(
                        "residuals",
                        () -> Dbl.of(cox.at(beta).martingaleResiduals())
                                .withAttr("names", frame.frame().rowLabels()));
        if (p > 0) fields.lazy("means", () -> Dbl.named(means(uncentred), names));
        Terms terms = given.frame().terms();
        fields.add("method", method)
                .add("n", given.frame().rows())
                .add("nevent", (double) data.events())
                .add("terms", terms.value())
                .add("assign", SurvivalFrame.columnsByTerm(terms, matrix));
        if (clusters != null) {
            int[] kept = Positions.except(p, aliased);
            double[] score = Vectors.select(
                    cox.at(initial).clusterScores(new int[data.size()]).data(), kept);
            fields.add("naive.var", LabelledMatrices.value(fit.variance()))
                    .add(
                            "rscore",
                            Dbl.of(Cox.quadratic(
                                            score, scatter(initial, clusters).select(kept, kept)))
                                    .withAttr("dim", p == 1 ? Int.of(1, 1) : null));
        }
        if (p > 0) {
            fields.add(
                    "wald.test",
                    Dbl.of(Cox.quadratic(Vectors.of(p, j -> beta[j] - initial[j]), variance))
                            .withNames(p == 1 ? names : null));
        }
        return fields.lazy("concordance", () -> concordance(beta, clusters));
    }

    private @Nullable PenalisedCox penalised(@Nullable PenaltyTerms splines) {
        if (frailty != null) return frailty.fixed();
        return splines == null ? null : splines.fit(cox, control());
    }

    private void explainAliased(int[] aliased, boolean singularOk) {
        if (aliased.length == 0) return;
        String names = Names.listed(Positions.pick(matrix.names(), aliased));
        if (!singularOk) throw new EpiError("X matrix deemed to be singular; variable " + names);
        context.note(
                data.events() == 0
                        ? "there are no events, so nothing can be estimated; check how the status is coded"
                        : names
                                + " cannot be estimated: among those at risk at each event, it is constant or a combination of other terms");
    }

    private Matrix scatter(double[] beta, int[] clusters) {
        Matrix scores = cox.at(beta).clusterScores(clusters);
        return scores.cross(scores);
    }

    /** The mean of each column, but zero for one with only the given values. As in R, it is weighted unless entry is delayed. */
    private double[] means(double[] uncentred) {
        double[] weights = Vectors.of(data.size(), i -> data.start() == null ? data.weight(i) : 1);
        double total = Vectors.sum(weights);
        double[] means = matrix.design().cross(weights);
        for (int j = 0; j < means.length; j++) {
            boolean indicator = Math.abs(means[j]) <= total * Vectors.maxAbs(uncentred)
                    && Vectors.all(
                            matrix.design().column(j),
                            value -> Vectors.any(uncentred.length, k -> uncentred[k] == value));
            means[j] = indicator ? 0 : means[j] / total;
        }
        return means;
    }

    private double[] predictor(double[] beta, double centre) {
        double[] eta = matrix.design().times(beta);
        for (int i = 0; i < eta.length; i++) eta[i] += (offset == null ? 0 : offset[i]) - centre;
        return eta;
    }

    private Value concordance(double[] beta, int @Nullable [] clusters) {
        Concordance found = Concordance.of(cox.riskSets(), predictor(beta, 0));
        return Dbl.tabulate(
                        7,
                        k -> k < 5
                                ? Vectors.sum(found.counts().column(k))
                                : k == 5 ? found.estimate() : Math.sqrt(found.variance(clusters)))
                .withNames("concordant", "discordant", "tied.x", "tied.y", "tied.xy", "concordance", "std");
    }
}
