package epi.model.survival;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
        LIN_YING,
        /** As Self and Prentice, with the subcohort drawn within strata (Borgan and others, 2000). */
        BORGAN_I,
        /** As Lin and Ying, within strata. */
        BORGAN_II
    }

    /** The strata of the records are those of the sampling, and the cohort has a size in each. */
    public static CaseCohort of(FollowUp data, Matrix x, boolean[] sampled, double[] cohort, Method method) {
        int[] cases = Vectors.which(data.size(), i -> data.status()[i] > 0);
        boolean everyCase = method == Method.LIN_YING || method == Method.BORGAN_II;
        boolean stratified = method == Method.BORGAN_I || method == Method.BORGAN_II;
        int[] standing = Vectors.which(data.size(), i -> everyCase ? data.status()[i] == 0 : sampled[i]);
        int[] rows =
                IntStream.concat(IntStream.of(cases), IntStream.of(standing)).toArray();
        FollowUp copied = data.select(rows);
        int[][] drawn = IntStream.range(0, cohort.length)
                .mapToObj(s -> Vectors.which(rows.length, k -> k >= cases.length && copied.stratum(k) == s))
                .toArray(int[][]::new);
        double[] fractions = Vectors.of(
                cohort.length,
                s -> drawn[s].length
                        / (cohort[s] - (everyCase ? Vectors.count(cases.length, k -> copied.stratum(k) == s) : 0)));
        if (Stream.of(drawn).anyMatch(members -> members.length < 2))
            throw new IllegalArgumentException("each stratum needs at least two members of the subcohort");
        double ofCases = everyCase ? 0 : ABSENT;
        Cox cox = new Cox(
                new RiskSets(new FollowUp(
                        copied.start(),
                        copied.stop(),
                        Vectors.ints(rows.length, k -> k < cases.length ? 1 : 0),
                        null,
                        null)),
                Design.of(x.selectRows(rows)),
                Vectors.of(rows.length, k -> k < cases.length ? ofCases : -Math.log(fractions[copied.stratum(k)])),
                Ties.EFRON);
        Cox.Fit fit = settled(cox.fit());
        Matrix changes = cox.at(fit.coefficients()).scoreResiduals().times(fit.variance());
        Matrix sampling = Matrix.zeros(x.cols(), x.cols());
        for (int s = 0; s < cohort.length; s++) {
            Matrix influence = changes.selectRows(drawn[s]);
            int m = influence.rows();
            double[] centre =
                    Vectors.of(x.cols(), j -> everyCase || stratified ? Vectors.sum(influence.column(j)) / m : 0);
            Matrix spread = Matrix.of(m, x.cols(), (i, j) -> influence.get(i, j) - centre[j]);
            sampling = sampling.plus(spread.cross(spread).scale((1 - fractions[s]) * (stratified ? m / (m - 1.0) : 1)));
        }
        return new CaseCohort(
                method == Method.PRENTICE ? prentice(data, x, sampled) : fit.coefficients(), fit.variance(), sampling);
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
