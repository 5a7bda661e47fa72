package epi.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** A cursor in a binary file that refuses to pass its end, so that a false length cannot exhaust memory. */
public final class Bytes {
    private final Deque<byte[]> laterBlocks = new ArrayDeque<>();
    private long laterLength;
    private @Nullable Unpacking source;
    private ByteBuffer buffer;

    public Bytes(byte[] bytes) {
        buffer = ByteBuffer.wrap(bytes);
    }

    /** Reads blocks as they are needed, and lets go of each once it is read. */
    Bytes(Unpacking source) {
        this(new byte[0]);
        this.source = source;
    }

    public static IOException damaged(String what) {
        return new IOException("it is damaged (" + what + ")");
    }

    public void littleEndian(boolean little) {
        buffer.order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    }

    /** Of a compressed file, only what has been unpacked. */
    public long remaining() {
        return buffer.remaining() + laterLength;
    }

    private boolean holds(long count) throws IOException {
        while (remaining() < count) {
            byte[] block = source == null ? null : source.next();
            if (block == null) return false;
            laterBlocks.add(block);
            laterLength += block.length;
        }
        return true;
    }

    /** Reads to the end of a compressed file, where its checksum shows whether what was read is sound. */
    public void finish() throws IOException {
        while (source != null && source.next() != null) {}
    }

    /** The place in a file of one block. */
    public int position() {
        return buffer.position();
    }

    /** The count, if the file has room for so many items of this size. */
    public int room(long count, long size) throws IOException {
        if (count < 0 || count > Integer.MAX_VALUE || !holds(count * Math.min(Math.max(1, size), Integer.MAX_VALUE))) {
            throw new IOException("it is cut short, or claims more data than it holds");
        }
        return (int) count;
    }

    private ByteBuffer next(int size) throws IOException {
        if (buffer.remaining() < size) gather(room(size, 1));
        return buffer;
    }

    /** Joins blocks until so many bytes lie together. */
    private void gather(int size) {
        if (buffer.remaining() >= size) return;
        int length = buffer.remaining();
        for (Iterator<byte[]> blocks = laterBlocks.iterator(); length < size; )
            length = Math.addExact(length, blocks.next().length);
        ByteBuffer joined = ByteBuffer.allocate(length).order(buffer.order()).put(buffer);
        while (joined.hasRemaining()) {
            laterLength -= laterBlocks.element().length;
            joined.put(laterBlocks.remove());
        }
        buffer = joined.flip();
    }

    public void skip(long count) throws IOException {
        gather(room(count, 1));
        buffer.position(buffer.position() + (int) count);
    }

    public int int8() throws IOException {
        return next(1).get();
    }

    public int uint8() throws IOException {
        return int8() & 0xFF;
    }

    public int int16() throws IOException {
        return next(2).getShort();
    }

    public int uint16() throws IOException {
        return int16() & 0xFFFF;
    }

    public int int32() throws IOException {
        return next(4).getInt();
    }

    public long int64() throws IOException {
        return next(8).getLong();
    }

    public float float32() throws IOException {
        return next(4).getFloat();
    }

    public double float64() throws IOException {
        return next(8).getDouble();
    }

    public byte[] bytes(long count) throws IOException {
        byte[] bytes = new byte[room(count, 1)];
        next(bytes.length).get(bytes);
        return bytes;
    }

    /** Passes over this text if it comes next. */
    public boolean accept(String ascii) throws IOException {
        if (!holds(ascii.length())) return false;
        gather(ascii.length());
        for (int i = 0; i < ascii.length(); i++) {
            if (buffer.get(buffer.position() + i) != ascii.charAt(i)) return false;
        }
        buffer.position(buffer.position() + ascii.length());
        return true;
    }

    public void expect(String ascii) throws IOException {
        if (!accept(ascii)) throw damaged(ascii + " is missing");
    }
}
