package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.stream.IntStream;

/** Cox regression on the cases and a random subcohort, computed as Therneau and Li (1999) describe. */
public record CaseCohort(double[] coefficients, Matrix naiveVariance, Matrix samplingVariance) {
    /** An offset that keeps a record out of every risk set, though its event still counts. */
    private static final double ABSENT = -100;

    /** Who stands for those at risk. */
    public enum Method {
        /** The subcohort, and each other case at its own event. */
        PRENTICE,
        /** The subcohort alone. */
        SELF_PRENTICE,
        /** Every case, and the others weighted up. */
        LIN_YING
    }

    public static CaseCohort of(FollowUp data, Matrix x, boolean[] sampled, int cohort, Method method) {
        int[] cases = Vectors.which(data.size(), i -> data.status()[i] > 0);
        boolean everyCase = method == Method.LIN_YING;
        int[] standing = Vectors.which(data.size(), i -> everyCase ? data.status()[i] == 0 : sampled[i]);
        int[] rows =
                IntStream.concat(IntStream.of(cases), IntStream.of(standing)).toArray();
        int[] drawn = IntStream.range(cases.length, rows.length).toArray();
        double fraction = (double) drawn.length / (cohort - (everyCase ? cases.length : 0));
        FollowUp copied = data.select(rows);
        Cox cox = new Cox(
                new RiskSets(new FollowUp(
                        copied.start(),
                        copied.stop(),
                        IntStream.range(0, rows.length)
                                .map(k -> k < cases.length ? 1 : 0)
                                .toArray(),
                        null,
                        null)),
                Design.of(x.selectRows(rows)),
                Vectors.of(rows.length, k -> k >= cases.length ? 0 : everyCase ? Math.log(fraction) : ABSENT),
                Ties.EFRON);
        Cox.Fit fit = settled(cox.fit());
        Matrix influence =
                cox.at(fit.coefficients()).scoreResiduals().selectRows(drawn).times(fit.variance());
        double[] centre = Vectors.of(x.cols(), j -> everyCase ? Vectors.sum(influence.column(j)) / drawn.length : 0);
        Matrix spread = Matrix.of(drawn.length, x.cols(), (i, j) -> influence.get(i, j) - centre[j]);
        return new CaseCohort(
                method == Method.PRENTICE ? prentice(data, x, sampled) : fit.coefficients(),
                fit.variance(),
                spread.cross(spread).scale(1 - fraction));
    }

    private static double[] prentice(FollowUp data, Matrix x, boolean[] sampled) {
        double[] entry = Vectors.of(data.size(), i -> sampled[i] ? data.entry(i) : Math.nextDown(data.stop()[i]));
        return settled(new Cox(
                                new RiskSets(new FollowUp(entry, data.stop(), data.status(), null, null)),
                                Design.of(x),
                                null,
                                Ties.EFRON)
                        .fit())
                .coefficients();
    }

    private static Cox.Fit settled(Cox.Fit fit) {
        if (!fit.converged() || fit.runaway().length > 0 || fit.rank() < fit.coefficients().length) {
            throw new ArithmeticException(
                    "a coefficient is infinite or cannot be estimated\nLook for a group without cases, or without members of the subcohort");
        }
        return fit;
    }

    public Matrix variance() {
        return naiveVariance.plus(samplingVariance);
    }
}
