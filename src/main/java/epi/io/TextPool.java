package epi.io;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Lets the repeated texts of a column share one string, which saves most of its memory and makes comparing them quick.
 * Threads may share a pool: a slot holds one immutable string, and a lost entry only costs a copy.
 */
public final class TextPool {
    private static final int MOST = 1 << 17;

    private final @Nullable String[] slots;

    public TextPool(int texts) {
        slots = new String[Integer.highestOneBit(Math.max(2, Math.min(MOST, texts)))];
    }

    /** The text of these bytes, or null if they are not all ASCII. */
    @Nullable
    public String ascii(byte[] source, int start, int end) {
        int hash = 0;
        int high = 0;
        for (int i = start; i < end; i++) {
            hash = 31 * hash + source[i];
            high |= source[i];
        }
        if (high < 0) return null;
        int slot = ((hash * 0x9E3779B9) >>> 15) & (slots.length - 1);
        String first = slots[slot];
        if (first != null && isSame(first, source, start, end)) return first;
        String second = slots[slot ^ 1];
        if (second != null && isSame(second, source, start, end)) return second;
        String text = new String(source, start, end - start, StandardCharsets.ISO_8859_1);
        slots[first == null ? slot : slot ^ 1] = text;
        return text;
    }

    private static boolean isSame(String known, byte[] source, int start, int end) {
        if (known.length() != end - start) return false;
        int at = 0;
        while (start + at < end && known.charAt(at) == source[start + at]) at++;
        return start + at == end;
    }
}
