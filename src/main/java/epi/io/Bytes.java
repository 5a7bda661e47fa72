package epi.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A cursor in a binary file that refuses to pass its end, so that a false length cannot exhaust memory. */
final class Bytes {
    private final ByteBuffer buffer;

    Bytes(byte[] bytes) {
        buffer = ByteBuffer.wrap(bytes);
    }

    static IOException damaged(String what) {
        return new IOException("it is damaged (" + what + ")");
    }

    void littleEndian(boolean little) {
        buffer.order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    }

    int remaining() {
        return buffer.remaining();
    }

    int position() {
        return buffer.position();
    }

    /** The count, if the file has room for so many items of this size. */
    int room(long count, long size) throws IOException {
        if (count < 0 || count > buffer.remaining() / Math.max(1, size)) {
            throw new IOException("it is cut short, or claims more data than it holds");
        }
        return (int) count;
    }

    private ByteBuffer next(int size) throws IOException {
        room(size, 1);
        return buffer;
    }

    void skip(long count) throws IOException {
        buffer.position(buffer.position() + room(count, 1));
    }

    int int8() throws IOException {
        return next(1).get();
    }

    int uint8() throws IOException {
        return int8() & 0xFF;
    }

    int int16() throws IOException {
        return next(2).getShort();
    }

    int uint16() throws IOException {
        return int16() & 0xFFFF;
    }

    int int32() throws IOException {
        return next(4).getInt();
    }

    long int64() throws IOException {
        return next(8).getLong();
    }

    float float32() throws IOException {
        return next(4).getFloat();
    }

    double float64() throws IOException {
        return next(8).getDouble();
    }

    byte[] bytes(long count) throws IOException {
        byte[] bytes = new byte[room(count, 1)];
        buffer.get(bytes);
        return bytes;
    }

    /** Passes over this text if it comes next. */
    boolean accept(String ascii) {
        if (ascii.length() > buffer.remaining()) return false;
        for (int i = 0; i < ascii.length(); i++) {
            if (buffer.get(buffer.position() + i) != ascii.charAt(i)) return false;
        }
        buffer.position(buffer.position() + ascii.length());
        return true;
    }

    void expect(String ascii) throws IOException {
        if (!accept(ascii)) throw damaged(ascii + " is missing");
    }
}
