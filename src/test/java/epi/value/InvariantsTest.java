package epi.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InvariantsTest {
    private final Random random = new Random(4);

    private double anyNumber() {
        return random.nextBoolean()
                ? random.nextInt(4001) / 8.0 - 250
                : random.nextGaussian() * Math.pow(10, random.nextInt(41) - 20);
    }

    @Test
    void digitsAreThoseOfTheExactBinaryValue() {
        for (int trial = 0; trial < 50_000; trial++) {
            double x = Math.abs(anyNumber());
            int digits = 1 + random.nextInt(17);
            assertThat(new BigDecimal(Digits.scientific(x, digits - 1)))
                    .isEqualByComparingTo(new BigDecimal(x).round(new MathContext(digits, RoundingMode.HALF_EVEN)));
            assertThat(Digits.fixed(x, digits))
                    .isEqualTo(new BigDecimal(x)
                            .setScale(digits, RoundingMode.HALF_EVEN)
                            .toPlainString());
        }
    }

    @Test
    void orderIsThatOfAStableSort() {
        for (int n : new int[] {0, 1, 30, 49, 5000}) {
            Dbl x = Dbl.tabulate(n, i -> random.nextInt(10) == 0 ? Na.DOUBLE : anyNumber());
            Int group = Int.tabulate(n, i -> random.nextInt(7) - 3);
            int[] expected = IntStream.range(0, n)
                    .boxed()
                    .sorted(Comparator.<Integer>comparingInt(group::get).thenComparingDouble(x::get))
                    .mapToInt(i -> i)
                    .toArray();
            assertThat(Ordering.order(group, x)).isEqualTo(expected);
        }
    }

    @Test
    void matchFindsTheFirstEqualElement() {
        for (int spread : new int[] {5, 1_000_000}) {
            Dbl table = Dbl.tabulate(700, i -> random.nextInt(300) * (double) spread);
            Int x = Int.tabulate(400, i -> random.nextInt(300) * spread);
            List<Double> known = Arrays.stream(table.data()).boxed().toList();
            assertThat(Groups.match(x, table))
                    .isEqualTo(
                            Arrays.stream(x.doubles()).mapToInt(known::indexOf).toArray());
        }
    }
}
