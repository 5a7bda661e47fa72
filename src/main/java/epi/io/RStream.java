package epi.io;

import epi.value.Coercion;
import epi.value.Na;
import java.io.IOException;

/** The numbers and strings of a serialisation, which is binary or text. */
final class RStream {
    private final Bytes in;
    private final boolean text;

    private RStream(Bytes in, boolean text) {
        this.in = in;
        this.text = text;
    }

    static RStream open(Bytes in) throws IOException {
        if (in.accept("A\n") || in.accept("A\r\n")) return new RStream(in, true);
        if (in.accept("B\n")) {
            in.littleEndian(true);
        } else if (!in.accept("X\n")) {
            throw new IOException("it is not an R data file");
        }
        return new RStream(in, false);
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
