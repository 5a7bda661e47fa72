package epi.model.survival.curves;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.CoxBaseline;
import java.util.List;

/** What a Cox model with a stratum for each transition predicts for one person: by time, the chance of each state and each cumulative hazard. */
public record StateCourse(Matrix probability, Matrix hazard) {
    private static final int SERIES_TERMS = 20;

    /**
     * Carries the initial probabilities through the steps of the hazards.
     *
     * @param strata the baseline of each transition, or -1 if nobody is at risk of it
     * @param eta the person's linear predictor for each transition
     * @param exponential whether a step is the exponential of its matrix of hazards, rather than the identity plus that matrix
     */
    public static StateCourse of(
            CoxBaseline baseline,
            List<AalenJohansen.Transition> moves,
            int[] strata,
            double[] eta,
            double[] initial,
            double[] times,
            boolean exponential) {
        int size = initial.length;
        Matrix hazard = Matrix.zeros(times.length, moves.size());
        double[][] probability = new double[times.length][];
        for (int t = 0; t < times.length; t++) {
            Matrix flow = Matrix.zeros(size, size);
            for (int k = 0; k < moves.size(); k++) {
                CoxBaseline.Course step = baseline.course();
                if (strata[k] >= 0)
                    step.advance(
                            strata[k],
                            t == 0 ? Double.NEGATIVE_INFINITY : times[t - 1],
                            times[t],
                            new double[0],
                            eta[k]);
                hazard.set(t, k, step.hazard() + (t == 0 ? 0 : hazard.get(t - 1, k)));
                flow.add(moves.get(k).to(), moves.get(k).from(), step.hazard());
                flow.add(moves.get(k).from(), moves.get(k).from(), -step.hazard());
            }
            probability[t] = (exponential ? exponential(flow) : flow.plus(Matrix.identity(size)))
                    .times(t == 0 ? initial : probability[t - 1]);
        }
        return new StateCourse(Matrix.ofRows(probability), hazard);
    }

    /** By Taylor's series for a small multiple of the matrix, and then squaring. */
    private static Matrix exponential(Matrix flow) {
        int halvings = Math.max(0, Math.getExponent(Vectors.maxAbs(flow.data())) + 2);
        Matrix sum = Matrix.identity(flow.rows());
        for (int k = SERIES_TERMS; k > 0; k--)
            sum = Matrix.identity(flow.rows()).plus(flow.times(sum).scale(Math.scalb(1.0 / k, -halvings)));
        for (int k = 0; k < halvings; k++) sum = sum.times(sum);
        return sum;
    }
}
