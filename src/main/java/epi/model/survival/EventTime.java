package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;

/** The share of one event time in a Cox model. The risk is the weighted sum of the relative hazards of those at risk. */
public record EventTime(
        int events,
        double risk,
        double hazard,
        double hazardVariance,
        double[] means,
        double[] score,
        Matrix information) {
    /** From the records that are at risk at the time, with their covariates and linear predictors. */
    public static EventTime of(FollowUp atRisk, double time, Matrix x, double[] eta, boolean efron) {
        int n = atRisk.size();
        int[] status = Vectors.ints(n, i -> atRisk.stop()[i] == time ? atRisk.status()[i] : 0);
        RiskSets sets = new RiskSets(FollowUp.of(new double[n], status).withWeights(atRisk.weights()));
        Design design = Design.of(x);
        PartialLikelihood likelihood = new PartialLikelihood(sets, design, eta, efron);
        double[] observed = design.cross(Vectors.of(n, i -> status[i] * atRisk.weight(i)));
        double[] score = likelihood.score(observed);
        return new EventTime(
                sets.deaths[0],
                Vectors.sum(likelihood.risk),
                likelihood.hazard[0],
                likelihood.squares[0][0] * sets.deathWeights[0] / sets.deaths[0],
                Vectors.of(x.cols(), j -> (observed[j] - score[j]) / sets.deathWeights[0]),
                score,
                likelihood.information());
    }
}
