package epi.model.survey;

import epi.math.linear.Matrix;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** How an estimate from a sample would vary over others drawn alike. */
public sealed interface Variation permits SampleDesign, ReplicateWeights {
    /**
     * The covariance of an estimate. A design needs only its influence, and replicates only the estimator.
     *
     * @param influence what each row adds to each element, with its weight
     * @param estimator the estimate under other weights
     */
    Matrix covariance(double[] estimate, Supplier<Matrix> influence, UnaryOperator<double[]> estimator);
}
