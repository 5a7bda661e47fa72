package epi.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.stream.IntStream;

/**
 * Looks through a large file eight bytes at a time. The loops run over small arrays and call nothing, which makes them quick even
 * before they are fully compiled.
 */
final class ByteSearch {
    /** So few that a count for each of a word's bytes fits in a byte. */
    private static final int WORDS = 255;

    private static final int BLOCK = WORDS * Long.BYTES;
    private static final int SHARE = 1 << 22;
    private static final long EACH = 0x0101010101010101L;
    private static final long HIGH_BITS = EACH << 7;
    private static final long LOW_BITS = ~HIGH_BITS;

    private ByteSearch() {}

    static int count(byte[] bytes, int from, int to, char wanted) {
        LongBuffer source = words(bytes, from, to);
        long[] words = new long[WORDS];
        int count = 0;
        int at = from;
        for (; at <= to - BLOCK; at += BLOCK) {
            source.get(words);
            count += count(words, wanted);
        }
        for (; at < to; at++) count += bytes[at] == wanted ? 1 : 0;
        return count;
    }

    private static int count(long[] words, char wanted) {
        long pattern = wanted * EACH;
        long counts = 0;
        for (long word : words) {
            long difference = word ^ pattern;
            counts += (~(((difference & LOW_BITS) + LOW_BITS) | difference) & HIGH_BITS) >>> 7;
        }
        int count = 0;
        for (; counts != 0; counts >>>= Byte.SIZE) count += (int) (counts & 0xFF);
        return count;
    }

    /** Whether the text is ASCII without carriage returns, and so needs no decoding. */
    static boolean isPlain(byte[] bytes) {
        if (bytes.length <= SHARE) return isPlain(bytes, 0, bytes.length);
        return IntStream.rangeClosed(0, bytes.length / SHARE)
                .parallel()
                .allMatch(k -> isPlain(bytes, k * SHARE, k * SHARE + Math.min(SHARE, bytes.length - k * SHARE)));
    }

    private static boolean isPlain(byte[] bytes, int from, int to) {
        LongBuffer source = words(bytes, from, to);
        long[] words = new long[WORDS];
        int at = from;
        for (; at <= to - BLOCK; at += BLOCK) {
            source.get(words);
            if (!isPlain(words)) return false;
        }
        while (at < to && bytes[at] >= 0 && bytes[at] != '\r') at++;
        return at == to;
    }

    private static boolean isPlain(long[] words) {
        long seen = 0;
        // A byte that was a carriage return is now zero, and borrowing sets its high bit.
        for (long word : words) seen |= word | ((word ^ ('\r' * EACH)) - EACH);
        return (seen & HIGH_BITS) == 0;
    }

    private static LongBuffer words(byte[] bytes, int from, int to) {
        return ByteBuffer.wrap(bytes, from, to - from)
                .order(ByteOrder.nativeOrder())
                .asLongBuffer();
    }
}
