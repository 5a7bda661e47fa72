package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.RowBlocks;
import epi.math.linear.Vectors;
import epi.math.optimise.Derivatives;
import epi.math.optimise.Newton;
import epi.model.design.Design;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fits the proportional hazards model by Newton's method. */
public final class Cox {
    private final RiskSets sets;
    private final Design x;
    private final double @Nullable [] offset;
    private final Ties ties;
    private final double[] means;
    private final double[] observed;

    /**
     * A fitted model. Aliased columns keep their initial coefficient and have variance zero.
     *
     * @param runaway the columns whose coefficients were still moving when the likelihood had settled
     */
    public record Fit(
            double[] coefficients,
            Matrix variance,
            double initialLogLikelihood,
            double logLikelihood,
            double scoreTest,
            int iterations,
            boolean converged,
            int[] runaway) {
        public int rank() {
            return Vectors.count(coefficients.length, j -> variance.get(j, j) > 0);
        }
    }

    /** When to stop, how large a remaining step marks a coefficient as infinite, and how little information as aliased. */
    public record Control(double tolerance, int iterations, double infinite, double singular) {
        public static final Control DEFAULT = new Control(1e-9, 20, Math.sqrt(1e-9));

        public Control(double tolerance, int iterations, double infinite) {
            this(tolerance, iterations, infinite, Derivatives.SINGULAR);
        }
    }

    public Cox(RiskSets sets, Design design, double @Nullable [] offset, Ties ties) {
        if (RadixOrder.groupCount(sets.data.status()) > 2) {
            throw new IllegalArgumentException("a Cox model has one kind of event: the status must be 0 or 1");
        }
        this.sets = sets;
        this.x = design.shiftedToZero();
        this.offset = offset;
        this.ties = ties;
        double[] weights = Objects.requireNonNullElseGet(sets.data.weights(), () -> Vectors.filled(design.rows(), 1));
        observed = x.crossByGroup(weights, sets.data.status(), 2).row(1);
        double total = Vectors.sum(sets.deathWeights);
        means = Vectors.of(x.cols(), j -> total > 0 ? observed[j] / total : 0);
    }

    public RiskSets riskSets() {
        return sets;
    }

    /** The linear predictor, less a constant that keeps its exponential in range. */
    private double[] predictor(double[] beta) {
        Design.Product product = x.product(beta);
        boolean flat = Vectors.maxAbs(beta) == 0;
        double centre = Vectors.dot(means, beta) + (offset == null ? 0 : Vectors.sum(offset) / offset.length);
        double[] eta = new double[x.rows()];
        RowBlocks.of(eta.length).forEachRun((block, from, to) -> {
            if (!flat) product.into(eta, from, to);
            for (int i = from; i < to; i++) eta[i] += (offset == null ? 0 : offset[i]) - centre;
        });
        return eta;
    }

    /** The likelihood from which residuals come: Breslow's if the ties are exact. */
    public PartialLikelihood at(double[] beta) {
        return new PartialLikelihood(sets, x, predictor(beta), ties == Ties.EFRON);
    }

    public Fit fit() {
        return fit(new double[x.cols()], Control.DEFAULT);
    }

    public Fit fit(double[] initial, Control control) {
        return fit(initial, control, null);
    }

    /** Maximises the likelihood less half the quadratic form of the coefficients in a penalty. */
    Fit fit(double[] initial, Control control, @Nullable Matrix penalty) {
        ConditionalLikelihood exact = ties == Ties.EXACT && sets.hasTies() ? new ConditionalLikelihood(sets, x) : null;
        Derivatives start = derivatives(exact, initial).less(penalty, initial);
        if (!Double.isFinite(start.logLikelihood())) {
            throw new ArithmeticException(
                    "the partial likelihood is not finite at the initial values; check for infinite covariates");
        }
        Newton.Summit top = new Newton(
                trial -> derivatives(exact, trial).less(penalty, trial), control.tolerance, control.singular) {
            @Override
            protected double[] shortened(Trial lost) {
                return Vectors.map(lost.step(), part -> part / (lost.cuts() + 2));
            }
        }.maximise(initial, start, control.iterations);
        double[] beta = top.x();
        Derivatives best = top.at();
        double scoreTest = Vectors.dot(start.step(control.singular), start.score());
        double[] remaining = best.step(control.singular());
        Matrix variance = best.factor(control.singular()).inverse();
        // Far enough out, a coefficient loses all its information and would pass for aliased.
        int[] estimable = start.factor(control.singular()).kept();
        int[] runaway = Vectors.which(
                beta.length,
                j -> Math.abs(remaining[j]) > Math.max(control.tolerance, control.infinite * Math.abs(beta[j]))
                        || (variance.get(j, j) == 0 && Arrays.binarySearch(estimable, j) >= 0));
        return new Fit(
                beta,
                variance,
                start.logLikelihood(),
                best.logLikelihood(),
                scoreTest,
                top.iterations(),
                top.converged(),
                runaway);
    }

    Derivatives derivatives(double[] beta) {
        return derivatives(null, beta);
    }

    private Derivatives derivatives(@Nullable ConditionalLikelihood exact, double[] beta) {
        if (exact != null) return exact.at(predictor(beta), observed);
        PartialLikelihood likelihood = at(beta);
        return new Derivatives(likelihood.logLikelihood(), likelihood.score(observed), likelihood.information());
    }

    /** b' V^-1 b, over the columns that are not aliased. */
    public static double quadratic(double[] b, Matrix variance) {
        return Vectors.dot(b, new Derivatives(0, b, variance).step());
    }
}
