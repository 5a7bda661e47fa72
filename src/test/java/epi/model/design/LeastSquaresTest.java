package epi.model.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design.Part;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LeastSquaresTest {
    private final Random random = new Random(10);

    private Part factor(int n, int levels, boolean contrasts) {
        int[] codes = random.ints(n, 1, levels + 1).toArray();
        return new Part.Factor(
                codes,
                contrasts
                        ? Matrix.of(levels, levels - 1, (i, j) -> i == j ? 1 : i == levels - 1 ? -1 : 0)
                        : Matrix.identity(levels));
    }

    private Part numbers(int n, int columns) {
        return new Part.Numbers(Matrix.of(n, columns, (i, j) -> random.nextGaussian()));
    }

    private void assertAgreesWithQr(Design x, double tolerance) {
        int n = x.rows();
        double[] weights = Vectors.of(n, i -> i % 50 == 0 ? 0 : random.nextDouble());
        double[] y = Vectors.of(n, i -> random.nextGaussian());
        LeastSquares solver = new LeastSquares(x.compacted(), 1e-11);
        Solution found = solver.solve(weights, y);
        Qr qr = new LeastSquares(Design.of(x.toMatrix()), 1e-11).decompose(weights);
        assertThat(found.kept()).isEqualTo(qr.kept());
        double[] expected = qr.coefficients(LeastSquares.scaled(weights, y));
        double[] variances = qr.triangle().inverseOfCross().diagonal();
        for (int k = 0; k < qr.rank(); k++) {
            int j = qr.kept()[k];
            assertThat(found.coefficients()[j]).isCloseTo(expected[j], within(tolerance * Math.sqrt(variances[k])));
            assertThat(found.unscaledCovariance().get(k, k) / variances[k]).isCloseTo(1, within(tolerance));
        }
    }

    @Test
    void blocksOfEveryKindGiveTheQrSolution() {
        int n = 40_000;
        Part a = factor(n, 4, true);
        Part b = factor(n, 3, true);
        Part v = numbers(n, 2);
        assertAgreesWithQr(
                Design.ofTerms(
                        n,
                        List.of(
                                List.of(),
                                List.of(a),
                                List.of(v),
                                List.of(b),
                                List.of(a, b),
                                List.of(v, a),
                                List.of(numbers(n, 1), b, v))),
                1e-9);
    }

    @Test
    void aliasedColumnsAreDroppedInOrder() {
        int n = 3000;
        Part v = numbers(n, 1);
        assertAgreesWithQr(
                Design.ofTerms(
                        n,
                        List.of(
                                List.of(),
                                List.of(factor(n, 5, false)),
                                List.of(v),
                                List.of(v),
                                List.of(numbers(n, 1)))),
                1e-9);
    }

    @Test
    void calendarYearAndItsSquareKeepTheirDigits() {
        for (int n : new int[] {2000, 700_000}) {
            double[] year = Vectors.of(n, i -> 1995 + 10 * random.nextDouble());
            assertAgreesWithQr(Design.of(Matrix.of(n, 3, (i, j) -> Math.pow(year[i], j))), 1e-6);
        }
    }

    @Test
    void nearlyCollinearColumnsAreNotTakenForAliased() {
        int n = 2000;
        double[] v = Vectors.of(n, i -> random.nextGaussian());
        for (double gap : new double[] {1e-2, 1e-4, 1e-6, 1e-8}) {
            assertAgreesWithQr(
                    Design.of(Matrix.of(n, 3, (i, j) -> j == 0 ? 1 : v[i] + (j - 1) * gap * random.nextGaussian())),
                    1e-7);
        }
    }

    @Test
    void calendarYearBesideALargeFactorKeepsItsDigits() {
        int n = 60_000;
        double[] year = Vectors.of(n, i -> 1995 + 25 * random.nextDouble());
        Part large = factor(n, 40, true);
        Part powers = new Part.Numbers(Matrix.of(n, 3, (i, j) -> Math.pow(year[i], j + 1.0)));
        assertAgreesWithQr(Design.ofTerms(n, List.of(List.of(), List.of(powers), List.of(large))), 1e-4);
        assertAgreesWithQr(
                Design.ofTerms(n, List.of(List.of(), List.of(large), List.of(powers), List.of(large))), 1e-4);
        assertAgreesWithQr(
                Design.ofTerms(n, List.of(List.of(), List.of(large), List.of(powers), List.of(powers))), 1e-4);
    }

    @Test
    void manyRowsOfFewAndOfManyColumnsGiveTheQrSolution() {
        for (int columns : new int[] {1, 7, 40}) {
            int n = 33_001;
            assertAgreesWithQr(Design.ofTerms(n, List.of(List.of(), List.of(numbers(n, columns)))), 1e-9);
        }
    }
}
