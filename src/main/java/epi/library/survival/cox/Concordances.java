package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.Concordance;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskSets;
import epi.model.survival.TimeWeights;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The concordance of predictions with outcomes. */
final class Concordances {
    private static final String OPTIONS =
            "ymin, ymax, timewt = c('n', 'S', 'S/G', 'n/G2', 'I'), influence = 0, !ranks = FALSE, ";
    private static final String[] COUNTS = {"concordant", "discordant", "tied.x", "tied.y", "tied.xy"};

    private Concordances() {}

    /** Which pairs count for how much, and what is kept of the result. Times below the floor are tied. */
    private record Options(
            @Nullable Double floor, @Nullable Double horizon, String weighting, int influence, double strata) {
        Concordance concordance(FollowUp given, double[] score) {
            FollowUp data = floor == null
                    ? given
                    : new FollowUp(
                            given.start(),
                            Vectors.of(given.size(), i -> Math.max(floor, given.stop()[i])),
                            given.status(),
                            given.weights(),
                            given.strata());
            TimeWeights weights =
                    switch (weighting) {
                        case "n" -> TimeWeights.AT_RISK;
                        case "S" -> TimeWeights.SURVIVAL;
                        case "I" -> TimeWeights.EQUAL;
                        default -> TimeWeights.UNO;
                    };
            return Concordance.of(
                    new RiskSets(data), score, weights.of(data, horizon == null ? Double.POSITIVE_INFINITY : horizon));
        }
    }

    /** A score that is high where the outcome is expected to be low. */
    private record Ranking(
            String name, FollowUp data, double[] score, String @Nullable [] strata, int @Nullable [] clusters) {
        static Ranking of(String name, SurvivalFrame frame, Vector response, double[] score, boolean reverse) {
            FollowUp data = response.inherits("Surv")
                    ? frame.followUp(true)
                    : FollowUp.of(
                                    response.doubles(),
                                    Int.of(1).recycled(response.length()).ints())
                            .withWeights(frame.frame().weights());
            Int strata = frame.strata();
            return new Ranking(
                    name,
                    strata == null ? data : data.withStrata(Factors.positions(strata)),
                    Vectors.of(score.length, i -> reverse ? score[i] : -score[i]),
                    strata == null ? null : Factors.levels(strata),
                    frame.codes("cluster"));
        }
    }

    @Builtin(
            name = "concordance",
            generic = true,
            args = "object, ~...",
            help = "The share of pairs of records whose predictions are in the order of their outcomes.")
    static Value concordance(Context context, Value object) {
        if (object instanceof Call call && Formulas.isFormula(call)) {
            return context.invoke("concordance.formula", context.arguments());
        }
        throw new EpiError("concordance needs a formula or a fitted model, not " + object.describe());
    }

    @Builtin(
            name = "concordance.formula",
            args = "object, data, weights, subset, na.action, cluster, " + OPTIONS
                    + "reverse = FALSE, !timefix = TRUE, keepstrata = 10",
            help = "The concordance of each variable with the response.")
    static Value formula(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy cluster,
            @Nullable Double floor,
            @Nullable Double horizon,
            String weighting,
            int influence,
            boolean reverse,
            double keep) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, subset, naAction)
                        .extra("weights", Models.expr(weights))
                        .extra("cluster", Models.expr(cluster))
                        .build());
        Lst scores = frame.predictors("strata", "cluster");
        List<Ranking> rankings = Positions.each(
                scores.length(),
                j -> Ranking.of(
                        scores.name(j),
                        frame,
                        frame.frame().response(),
                        scores.get(j).doubles(),
                        reverse));
        return result(
                context,
                rankings,
                new Options(floor, horizon, weighting, influence, keep),
                frame.frame().naAction());
    }

    @Builtin(
            name = {"concordance.coxph", "concordance.survreg", "concordance.lm"},
            args = "object, ..., newdata, !cluster, " + OPTIONS + "!timefix = TRUE, keepstrata = 10",
            help = "The concordance of one or more models, on their own or on new data.")
    static Value models(
            Context context,
            Lst object,
            Dots others,
            @Nullable Value newdata,
            @Nullable Double floor,
            @Nullable Double horizon,
            String weighting,
            int influence,
            double keep) {
        List<Ranking> rankings = new ArrayList<>();
        for (int k = -1; k < others.size(); k++) {
            Lst fit = k < 0 ? object : others.get(k).asList();
            ModelFrame rows = newdata == null
                    ? Fitted.of(context, fit).frame()
                    : new FrameBuilder(Models.host(context), Models.terms(context, fit), newdata, context.env())
                            .levels(fit.get("xlevels"))
                            .build();
            Value score = fit.get(fit.has("linear.predictors") ? "linear.predictors" : "fitted.values");
            if (newdata != null) {
                score = context.invoke("predict", Dots.of(fit, newdata).and("na.action", "na.omit"));
            }
            if (score.length() != rows.rows()) {
                throw new EpiError(
                        "the predictions and outcomes differ in number; remove the rows with missing values");
            }
            if (fit.inherits("survreg") && fit.has("naive.var")) {
                context.note("the standard error uses the clusters; R ignores them for survreg().");
            }
            Vector response = newdata == null && fit.inherits("glm") ? fit.vector("y") : rows.response();
            rankings.add(Ranking.of(
                    k < 0 ? context.label("object") : Deparser.label(others.expr(k)),
                    new SurvivalFrame(context, rows),
                    response,
                    score.doubles(),
                    Fitted.of(context, fit).modelsHazard()));
        }
        return result(context, rankings, new Options(floor, horizon, weighting, influence, keep), Null.VALUE);
    }

    private static Value result(Context context, List<Ranking> rankings, Options options, Value naAction) {
        if (options.influence > 1)
            throw new EpiError(
                    "epi gives influence = 1, the change in the concordance, but not the counts of each record");
        if (rankings.isEmpty()) throw new EpiError("the formula has no predictor");
        Ranking first = rankings.get(0);
        if (Items.any(rankings, ranking -> ranking.data.size() != first.data.size())) {
            throw new EpiError("all models must have the same sample size");
        }
        List<Concordance> found = Items.map(rankings, r -> options.concordance(r.data, r.score));
        int count = found.size();
        String[] names = count == 1 ? null : Items.strings(rankings, Ranking::name);
        Matrix totals =
                Matrix.of(count, 5, (k, j) -> Vectors.sum(found.get(k).counts().column(j)));
        Value counts;
        if (count > 1) {
            counts = LabelledMatrices.value(totals, names, COUNTS);
        } else if (first.strata != null && first.strata.length <= options.strata) {
            counts = LabelledMatrices.value(found.get(0).counts(), first.strata, COUNTS);
        } else {
            counts = Dbl.named(totals.data(), COUNTS);
        }
        int n = first.data.size();
        int[] clusters = first.clusters != null ? first.clusters : Vectors.range(n);
        Matrix influence = Design.of(Matrix.ofColumns(n, Items.map(found, Concordance::influence)))
                .crossByGroup(Vectors.filled(n, 1), clusters, RadixOrder.groupCount(clusters));
        Matrix variance = influence.cross(influence);
        return Lst.builder()
                .add(
                        "concordance",
                        Dbl.tabulate(count, k -> found.get(k).estimate()).withNames(names))
                .add("count", counts)
                .add("n", n)
                .add("var", count == 1 ? Dbl.of(variance.data()) : LabelledMatrices.value(variance))
                .add("cvar", Dbl.tabulate(count, k -> found.get(k).nullVariance()))
                .addIfPresent(
                        "dfbeta", options.influence == 0 ? null : Indexing.drop(LabelledMatrices.value(influence)))
                .addIfPresent("na.action", naAction)
                .add("call", context.matchedCall().withFunction(Symbol.of(context.name())))
                .build("concordance");
    }

    @Builtin(
            name = {"coef.concordance", "vcov.concordance"},
            args = "object, ~...",
            help = "The concordance, or its variance.")
    static Value part(Context context, Lst x) {
        return x.get(context.name().startsWith("coef") ? "concordance" : "var");
    }

    @Builtin(
            name = "print.concordance",
            args = "x, digits = max(1L, getOption('digits') - 3L), ~...",
            help = "Prints a concordance with its counts of pairs.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        String n = x.text("n");
        prose.line(
                x.has("na.action")
                        ? "\nn=" + n + " (" + Prose.missingness(x.get("na.action")) + ")"
                        : "\nn= " + n + " ");
        Vector estimate = x.vector("concordance");
        double[] se = LabelledMatrices.standardErrors(x.get("var"));
        if (se.length > 1) {
            context.print(Prose.round(
                    LabelledMatrices.table(
                            estimate.names(), new String[] {"concordance", "se"}, estimate.doubles(), se),
                    digits));
            prose.line("");
        } else {
            prose.line("Concordance= " + prose.number(estimate.doubles()[0], digits) + " se= "
                    + prose.number(se[0], digits));
        }
        context.print(Prose.round(x.vector("count"), 2));
    }
}
