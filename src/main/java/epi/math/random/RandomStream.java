package epi.math.random;

import epi.math.distribution.Normal;
import epi.math.linear.RowBlocks;
import java.util.stream.IntStream;

/** The Mersenne Twister of Matsumoto and Nishimura (1998), seeded and scaled as in R. */
public final class RandomStream {
    private static final int WORDS = 624;
    private static final int SHIFT = 397;
    private static final int KINDS = 10403;
    private static final int ROUNDING_KINDS = 403;
    private static final double LN2 = 0.6931471805599453;

    /** Partial sums of the series of exp(ln 2) - 1, for Ahrens and Dieter's exponential. */
    private static final double[] EXP_SERIES = exponentialSeries();

    private final int[] state = new int[WORDS];
    private final int[] tempered = new int[WORDS];
    private int position;
    private boolean rounding;

    public RandomStream(int seed) {
        seed(seed);
    }

    public void seed(int seed) {
        // Observed in .Random.seed: the words are Marsaglia's sequence 69069 x + 1, from its 52nd term after the seed.
        int word = seed;
        for (int i = 0; i <= 50; i++) word = 69069 * word + 1;
        for (int i = 0; i < WORDS; i++) {
            word = 69069 * word + 1;
            state[i] = word;
        }
        position = WORDS;
    }

    /** Chooses the slightly biased way that R drew indices before version 3.6. */
    public void setRounding(boolean rounding) {
        this.rounding = rounding;
    }

    public boolean isRounding() {
        return rounding;
    }

    /** The state as R lays it out in {@code .Random.seed}: the kinds of generator, the position and the words. */
    public int[] snapshot() {
        return IntStream.concat(IntStream.of(rounding ? ROUNDING_KINDS : KINDS, position), IntStream.of(state))
                .toArray();
    }

    public void restore(int[] snapshot) {
        if (snapshot.length != WORDS + 2
                || (snapshot[0] != KINDS && snapshot[0] != ROUNDING_KINDS)
                || snapshot[1] < 0
                || snapshot[1] > WORDS) {
            throw new IllegalArgumentException(
                    "'.Random.seed' is not a state of the Mersenne Twister\nRemove it, or call set.seed()");
        }
        rounding = snapshot[0] == ROUNDING_KINDS;
        position = snapshot[1];
        System.arraycopy(snapshot, 2, state, 0, WORDS);
        temper();
    }

    /** Uniform on the open unit interval: a word of zero becomes half a step. */
    public double uniform() {
        if (position == WORDS) twist();
        return scaled(tempered[position++]);
    }

    private static double scaled(int word) {
        return word == 0 ? 0x1p-33 : (word & 0xffffffffL) * 0x1p-32;
    }

    private void twist() {
        for (int i = 0; i < WORDS - SHIFT; i++) state[i] = state[i + SHIFT] ^ mix(state[i], state[i + 1]);
        for (int i = WORDS - SHIFT; i < WORDS - 1; i++) {
            state[i] = state[i + SHIFT - WORDS] ^ mix(state[i], state[i + 1]);
        }
        state[WORDS - 1] = state[SHIFT - 1] ^ mix(state[WORDS - 1], state[0]);
        position = 0;
        temper();
    }

    /** All the words at once, which the compiler does with vector instructions. */
    private void temper() {
        for (int i = 0; i < WORDS; i++) {
            int y = state[i];
            y ^= y >>> 11;
            y ^= (y << 7) & 0x9d2c5680;
            y ^= (y << 15) & 0xefc60000;
            tempered[i] = y ^ (y >>> 18);
        }
    }

    private static int mix(int high, int low) {
        return (((high & 0x80000000) | (low & 0x7fffffff)) >>> 1) ^ (-(low & 1) & 0x9908b0df);
    }

    /** Standard normal, by inversion of a uniform made finer with a second draw. Of 1 to 32 bits from the first, only 27 give R's values. */
    public double normal() {
        return Normal.standardQuantile(fineUniform());
    }

    private double fineUniform() {
        double coarse = (int) (0x1p27 * uniform());
        return (coarse + uniform()) * 0x1p-27;
    }

    /** The same draws as {@link #normal()} would give. Only the uniforms must come in order, so cores share the inversion. */
    public double[] normals(int count, double mean, double sd) {
        double[] draws = new double[count];
        for (int from = 0; from < count; ) {
            // The draw that spans a twist goes the usual way, and the rest straight from the words.
            draws[from++] = fineUniform();
            int pairs = Math.min(count - from, (WORDS - position) / 2);
            fillFine(draws, from, pairs);
            from += pairs;
        }
        RowBlocks.of(count).forEach((block, from, to) -> {
            for (int i = from; i < to; i++) draws[i] = mean + sd * Normal.standardQuantile(draws[i]);
        });
        return draws;
    }

    private void fillFine(double[] draws, int from, int pairs) {
        for (int k = 0, at = position; k < pairs; k++, at += 2) {
            draws[from + k] = ((tempered[at] >>> 5) + scaled(tempered[at + 1])) * 0x1p-27;
        }
        position += 2 * pairs;
    }

    /** Standard exponential, by algorithm SA of Ahrens and Dieter (1972). */
    public double exponential() {
        double whole = 0;
        double u = 2 * uniform();
        for (; u <= 1; u += u) whole += LN2;
        u -= 1;
        if (u <= LN2) return whole + u;
        double least = uniform();
        int k = 0;
        do {
            least = Math.min(least, uniform());
            k++;
        } while (u > EXP_SERIES[k]);
        return whole + least * LN2;
    }

    private static double[] exponentialSeries() {
        double[] sums = new double[16];
        double term = LN2;
        sums[0] = term;
        for (int k = 1; k < sums.length; k++) {
            term *= LN2 / (k + 1);
            sums[k] = sums[k - 1] + term;
        }
        return sums;
    }

    /** Fills an array with the draws that {@link #index} would give. Up to 2^15, each word makes one candidate. */
    void indices(int n, int[] sample) {
        if (rounding || n > 1 << 15) {
            for (int i = 0; i < sample.length; i++) sample[i] = (int) index(n);
            return;
        }
        for (int count = 0; count < sample.length; ) {
            if (position == WORDS) twist();
            count = accept(n, sample, count);
        }
    }

    private int accept(int n, int[] sample, int from) {
        int mask = (1 << (Integer.SIZE - Integer.numberOfLeadingZeros(n - 1))) - 1;
        int count = from;
        int at = position;
        for (; at < WORDS && count < sample.length; at++) {
            sample[count] = (tempered[at] >>> 16) & mask;
            count += (sample[count] - n) >>> 31;
        }
        position = at;
        return count;
    }

    /** Uniform on 0 to n - 1, by rejection from the next power of two. */
    public long index(long n) {
        if (rounding) return (long) (n * uniform());
        int bits = 64 - Long.numberOfLeadingZeros(n - 1);
        long value;
        do {
            value = 0;
            for (int have = 0; have <= bits; have += 16) value = (value << 16) + (int) (uniform() * 65536);
            value &= (1L << bits) - 1;
        } while (value >= n);
        return value;
    }
}
