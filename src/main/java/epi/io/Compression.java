package epi.io;

import io.airlift.compress.zstd.ZstdInputStream;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/** The compressions that R reads without being told. */
public enum Compression {
    NONE,
    GZIP,
    BZIP2,
    XZ,
    ZSTD;

    private static final int XZ_MEMORY_KIB = 200_000;

    /** The bytes, decompressed if they start as a compressed file does. */
    public static byte[] expand(byte[] bytes) throws IOException {
        Compression kind = detect(bytes);
        if (kind == NONE) return bytes;
        try (InputStream stream = kind.open(bytes)) {
            return stream.readAllBytes();
        } catch (IOException | RuntimeException e) {
            throw Unpacking.damaged(e);
        }
    }

    /** The same in blocks, which together may be longer than an array can be. {@link Bytes#finish} tests them. */
    public static Bytes cursor(byte[] bytes) throws IOException {
        Compression kind = detect(bytes);
        return kind == NONE ? new Bytes(bytes) : new Bytes(new Unpacking(kind.open(bytes)));
    }

    private static Compression detect(byte[] bytes) {
        if (DecodedText.startsWith(bytes, 0x1F, 0x8B)) return GZIP;
        if (DecodedText.startsWith(bytes, 0xFD, '7', 'z', 'X', 'Z')) return XZ;
        if (DecodedText.startsWith(bytes, 0x28, 0xB5, 0x2F, 0xFD)) return ZSTD;
        boolean bzip2 = DecodedText.startsWith(bytes, 'B', 'Z', 'h')
                && bytes.length > 9
                && (bytes[4] == 0x31 || bytes[4] == 0x17);
        return bzip2 ? BZIP2 : NONE;
    }

    private InputStream open(byte[] bytes) throws IOException {
        InputStream source = new ByteArrayInputStream(bytes);
        try {
            return this == GZIP ? new GZIPInputStream(source, 1 << 16) : Rare.reader(this, source);
        } catch (IOException | RuntimeException e) {
            throw Unpacking.damaged(e);
        }
    }

    /** The content in this compression. */
    public SafeFile.Content of(SafeFile.Content content) {
        if (this == NONE) return content;
        return file -> {
            try (OutputStream out = wrap(file)) {
                content.writeTo(out);
            }
        };
    }

    /** A buffered stream that compresses into the file. */
    public OutputStream wrap(OutputStream file) throws IOException {
        return new BufferedOutputStream(
                this == NONE ? file : this == GZIP ? new ParallelGzip(file) : Rare.writer(this, file), 1 << 16);
    }

    /** Apart, so that their libraries are loaded only when a file needs them. */
    private static final class Rare {
        static InputStream reader(Compression kind, InputStream in) throws IOException {
            if (kind == ZSTD) return new ZstdInputStream(in);
            return kind == XZ ? new XZInputStream(in, XZ_MEMORY_KIB * 4) : new BZip2CompressorInputStream(in, true);
        }

        static OutputStream writer(Compression kind, OutputStream out) throws IOException {
            if (kind == ZSTD) return new ZstdOutputStream(out);
            return kind == XZ ? new XZOutputStream(out, new LZMA2Options()) : new BZip2CompressorOutputStream(out);
        }
    }
}
