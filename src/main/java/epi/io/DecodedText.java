package epi.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The text of a file whose encoding was not declared, with every line ending as a line feed.
 *
 * @param encoding what R would have to be told as {@code fileEncoding}, or null for UTF-8
 */
public record DecodedText(byte[] utf8, @Nullable String encoding) {
    /** The encoding of a file that no one encoding describes. */
    public static final String MIXED = "UTF-8 with stray Windows-1252 bytes";

    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private static final int CTRL_Z = 0x1A;

    /** Programs from the days of DOS end a file with Ctrl-Z, which is no part of its text. */
    public DecodedText {
        int end = utf8.length;
        while (end > 0 && utf8[end - 1] == CTRL_Z) end--;
        if (end < utf8.length) utf8 = Arrays.copyOf(utf8, end);
    }

    /** Recognises a byte-order mark, UTF-16 and UTF-8; anything else is taken for Windows-1252. */
    public static DecodedText detect(byte[] bytes) {
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) return recode(bytes, Charset.forName("UTF-32LE"), "UTF-32");
        if (startsWith(bytes, 0xFF, 0xFE) || startsWith(bytes, 0xFE, 0xFF)) {
            return recode(bytes, StandardCharsets.UTF_16, "UTF-16");
        }
        if (mostlyZero(bytes, 1)) return recode(bytes, StandardCharsets.UTF_16LE, "UTF-16LE");
        if (mostlyZero(bytes, 0)) return recode(bytes, StandardCharsets.UTF_16BE, "UTF-16BE");
        if (ByteSearch.isPlain(bytes)) return new DecodedText(bytes, null);
        if (isUtf8(bytes)) return new DecodedText(tidy(bytes), null);
        return mended(withoutMark(bytes));
    }

    /** Decodes as the user asked, refusing bytes that the encoding does not have. */
    public static DecodedText declared(byte[] bytes, String encoding) throws IOException {
        try {
            String text = charset(encoding)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            return new DecodedText(tidy(text.getBytes(StandardCharsets.UTF_8)), null);
        } catch (CharacterCodingException e) {
            throw new IOException(
                    "it is not in the encoding \"" + encoding + "\"; leave the encoding out to have it detected", e);
        }
    }

    /** The character set that R knows by this name. */
    public static Charset charset(String name) {
        return switch (name.toUpperCase(Locale.ROOT)) {
            case "", "UTF-8-BOM", "UTF8", "NATIVE.ENC", "UNKNOWN" -> StandardCharsets.UTF_8;
            case "LATIN-1" -> StandardCharsets.ISO_8859_1;
            case "UCS-2LE" -> StandardCharsets.UTF_16LE;
            case "MACROMAN", "MACINTOSH", "MAC" -> Charset.forName("x-MacRoman");
            default -> {
                try {
                    yield Charset.forName(name);
                } catch (IllegalArgumentException e) {
                    throw new IllegalArgumentException("unknown encoding \"" + name + "\"", e);
                }
            }
        };
    }

    /** A string from a binary file that does not say its encoding. */
    public static String guess(byte[] bytes) {
        return new String(bytes, isUtf8(bytes) ? StandardCharsets.UTF_8 : WINDOWS);
    }

    /** Refuses a binary file, and says which function reads it if that is plain. */
    public void requireText() throws IOException {
        String start = new String(utf8, 0, Math.min(utf8.length, 1000), StandardCharsets.UTF_8);
        if (start.indexOf('\0') < 0) return;
        String advice;
        if (start.startsWith("PK") || start.startsWith("ÐÏ")) {
            advice = "; if it is an Excel workbook, use read_excel()";
        } else if (start.startsWith("RDX")) {
            advice = "; use load()";
        } else if (start.startsWith("X\n")) {
            advice = "; use readRDS()";
        } else if (start.startsWith("<stata_dta>")) {
            advice = "; use read_dta()";
        } else {
            advice = "";
        }
        throw new IOException("it is not a text file" + advice);
    }

    public String text() {
        return new String(utf8, StandardCharsets.UTF_8);
    }

    public static boolean startsWith(byte[] bytes, int... prefix) {
        if (bytes.length < prefix.length) return false;
        for (int i = 0; i < prefix.length; i++) {
            if ((bytes[i] & 0xFF) != prefix[i]) return false;
        }
        return true;
    }

    private static DecodedText recode(byte[] bytes, Charset charset, String name) {
        return new DecodedText(tidy(new String(bytes, charset).getBytes(StandardCharsets.UTF_8)), name);
    }

    private static boolean mostlyZero(byte[] bytes, int parity) {
        int pairs = Math.min(bytes.length / 2, 200);
        int zeros = 0;
        for (int i = 0; i < pairs; i++) {
            if (bytes[2 * i + parity] == 0 && bytes[2 * i + 1 - parity] != 0) zeros++;
        }
        return pairs > 1 && zeros * 10 >= pairs * 7;
    }

    private static boolean isUtf8(byte[] bytes) {
        int i = 0;
        while (i < bytes.length) {
            int length = bytes[i] >= 0 ? 1 : sequenceLength(bytes, i);
            if (length == 0) return false;
            i += length;
        }
        return true;
    }

    /** The length of the UTF-8 character that starts here, or 0 if there is none. */
    private static int sequenceLength(byte[] bytes, int at) {
        int lead = bytes[at] & 0xFF;
        if (lead < 0x80) return 1;
        if (lead < 0xC2 || lead > 0xF4) return 0;
        // The first byte starts with as many ones as the character has bytes.
        int length = Integer.numberOfLeadingZeros(~(lead << 24));
        for (int i = 1; i < length; i++) {
            if (at + i == bytes.length || (bytes[at + i] & 0xC0) != 0x80) return 0;
        }
        return length;
    }

    /** Windows-1252, unless most of the accented letters are UTF-8 and only some were pasted in from elsewhere. */
    private static DecodedText mended(byte[] bytes) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length);
        int balance = 0;
        for (int i = 0; i < bytes.length; ) {
            int length = sequenceLength(bytes, i);
            if (length == 0) {
                out.writeBytes(new String(bytes, i, 1, WINDOWS).getBytes(StandardCharsets.UTF_8));
            } else {
                out.write(bytes, i, length);
            }
            balance += Integer.signum(length - 1);
            i += Math.max(1, length);
        }
        return balance > 0 ? new DecodedText(tidy(out.toByteArray()), MIXED) : recode(bytes, WINDOWS, "windows-1252");
    }

    private static byte[] withoutMark(byte[] bytes) {
        return startsWith(bytes, 0xEF, 0xBB, 0xBF) ? Arrays.copyOfRange(bytes, 3, bytes.length) : bytes;
    }

    private static byte[] tidy(byte[] marked) {
        byte[] bytes = withoutMark(marked);
        int first = 0;
        while (first < bytes.length && bytes[first] != '\r') first++;
        if (first == bytes.length) return bytes;
        byte[] out = bytes.clone();
        int size = first;
        for (int i = first; i < bytes.length; i++) {
            if (bytes[i] != '\r') {
                out[size++] = bytes[i];
            } else if (i + 1 == bytes.length || bytes[i + 1] != '\n') {
                out[size++] = '\n';
            }
        }
        return Arrays.copyOf(out, size);
    }
}
