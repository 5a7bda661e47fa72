package epi.io;

import java.nio.ByteBuffer;

/** Looks through a large file eight bytes at a time. */
final class ByteSearch {
    private static final int BLOCK = 1 << 12;
    private static final long EACH = 0x0101010101010101L;
    private static final long HIGH_BITS = EACH << 7;

    private ByteSearch() {}

    /** The high bit of each byte of the word that equals the wanted one. */
    private static long matches(long word, char wanted) {
        long difference = word ^ (wanted * EACH);
        return ~(((difference & ~HIGH_BITS) + ~HIGH_BITS) | difference) & HIGH_BITS;
    }

    static int count(byte[] bytes, int from, int to, char wanted) {
        if (to - from > BLOCK) {
            return count(bytes, from, (from + to) >>> 1, wanted) + count(bytes, (from + to) >>> 1, to, wanted);
        }
        ByteBuffer words = ByteBuffer.wrap(bytes);
        int count = 0;
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) count += Long.bitCount(matches(words.getLong(at), wanted));
        for (; at < to; at++) count += bytes[at] == wanted ? 1 : 0;
        return count;
    }

    /** Whether the text is ASCII without carriage returns, and so needs no decoding. */
    static boolean isPlain(byte[] bytes) {
        // Many short calls are compiled sooner than one long loop.
        for (int from = 0; from < bytes.length; from += Math.min(BLOCK, bytes.length - from)) {
            if (!isPlain(bytes, from, from + Math.min(BLOCK, bytes.length - from))) return false;
        }
        return true;
    }

    private static boolean isPlain(byte[] bytes, int from, int to) {
        ByteBuffer words = ByteBuffer.wrap(bytes);
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = words.getLong(at);
            if (((word & HIGH_BITS) | matches(word, '\r')) != 0) return false;
        }
        while (at < to && bytes[at] >= 0 && bytes[at] != '\r') at++;
        return at == to;
    }
}
