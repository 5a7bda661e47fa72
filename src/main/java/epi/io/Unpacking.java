package epi.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;

/** The blocks of a compressed stream. In a large one, the next block is unpacked on another core while this one is used. */
final class Unpacking {
    private static final int LARGEST = 1 << 19;

    private final InputStream stream;
    private int size = LARGEST >> 3;
    private boolean ended;
    private @Nullable ForkJoinTask<byte[]> ahead;

    Unpacking(InputStream stream) {
        this.stream = stream;
    }

    static IOException damaged(Exception cause) {
        return new IOException("it is cut short or damaged", cause);
    }

    /** Null at the end, by when the stream's checksum has been tested. */
    byte @Nullable [] next() throws IOException {
        if (ended) return null;
        try {
            byte[] block = ahead == null ? read() : ahead.join();
            ended = block.length < size;
            if (ended) stream.close();
            else if (size < LARGEST) size *= 2;
            else ahead = ForkJoinPool.commonPool().submit(this::read);
            return block;
        } catch (RuntimeException e) {
            // The zstd decoder reports bad input with several unchecked exceptions.
            throw damaged(e);
        }
    }

    private byte[] read() {
        try {
            byte[] block = new byte[size];
            int count = stream.readNBytes(block, 0, size);
            return count == size ? block : Arrays.copyOf(block, count);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
