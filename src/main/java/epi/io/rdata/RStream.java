package epi.io.rdata;

import epi.io.Bytes;
import epi.io.DecodedText;
import epi.value.Coercion;
import epi.value.Na;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Set;

/** The numbers and strings of a serialisation, which is binary or text. */
final class RStream {
    private static final Set<String> SAYS_NOTHING = Set.of("", "UTF-8", "unknown", "ASCII", "ANSI_X3.4-1968");

    private final Bytes in;
    private final boolean text;
    private String nativeEncoding = "";

    private RStream(Bytes in, boolean text) {
        this.in = in;
        this.text = text;
    }

    /** Reads the header. */
    static RStream open(Bytes in) throws IOException {
        boolean text = in.accept("A\n") || in.accept("A\r\n");
        if (!text && in.accept("B\n")) {
            in.littleEndian(true);
        } else if (!text && !in.accept("X\n")) {
            throw new IOException("it is not an R data file");
        }
        RStream stream = new RStream(in, text);
        int version = stream.integer();
        if (version != 2 && version != 3) {
            throw new IOException("it is in version " + version + " of R's format, and only 2 and 3 are known");
        }
        stream.integer();
        stream.integer();
        if (version == 3) stream.nativeEncoding = DecodedText.guess(stream.string(stream.integer()));
        return stream;
    }

    /** Text that is not marked is in the encoding of the machine that wrote it, which version 3 names. */
    String nativeText(byte[] bytes) throws IOException {
        if (SAYS_NOTHING.contains(nativeEncoding)) return DecodedText.guess(bytes);
        try {
            // Java takes the East Asian and Thai code pages for IBM's, unless they are named as Microsoft's.
            return DecodedText.charset(nativeEncoding.replaceFirst("^CP(?=874|9\\d\\d)", "MS"))
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            return DecodedText.guess(bytes);
        } catch (IllegalArgumentException e) {
            throw new IOException("it has text in the unknown encoding \"" + nativeEncoding + "\"", e);
        }
    }

    int integer() throws IOException {
        return text ? Na.toInt(Coercion.parseNumber(word())) : in.int32();
    }

    double real() throws IOException {
        return text ? Coercion.parseNumber(word()) : in.float64();
    }

    int raw() throws IOException {
        return text ? Na.toInt(Coercion.parseNumber("0x" + word())) : in.uint8();
    }

    /** The length of a vector whose elements take at least this many bytes. */
    int length(int size) throws IOException {
        return in.room(integer(), text ? 1 : size);
    }

    byte[] string(int length) throws IOException {
        if (!text) return in.bytes(length);
        byte[] bytes = new byte[in.room(length, 1)];
        for (int i = 0; i < length; i++) {
            int next = in.uint8();
            bytes[i] = (byte) (next == '\\' ? escaped(in.uint8()) : next);
        }
        return bytes;
    }

    private int escaped(int first) throws IOException {
        int named = "ntvbrfa".indexOf(first);
        if (named >= 0) return "\n\t\013\b\r\f\007".charAt(named);
        return first >= '0' && first <= '7' ? (first - '0') * 64 + (in.uint8() - '0') * 8 + in.uint8() - '0' : first;
    }

    private String word() throws IOException {
        StringBuilder word = new StringBuilder();
        for (int next = in.uint8(); next != '\n' || word.isEmpty(); next = in.uint8()) {
            if (next > ' ') word.append((char) next);
        }
        return word.toString();
    }
}
