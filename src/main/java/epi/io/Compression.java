package epi.io;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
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
    XZ;

    private static final int XZ_MEMORY_KIB = 200_000;

    /** The bytes, decompressed if they start as a compressed file does. */
    public static byte[] expand(byte[] bytes) throws IOException {
        InputStream source = new ByteArrayInputStream(bytes);
        try {
            if (DecodedText.startsWith(bytes, 0x1F, 0x8B)) return drain(new GZIPInputStream(source, 1 << 16));
            if (DecodedText.startsWith(bytes, 0xFD, '7', 'z', 'X', 'Z')) return drain(Rare.xz(source));
            boolean bzip2 = DecodedText.startsWith(bytes, 'B', 'Z', 'h')
                    && bytes.length > 9
                    && (bytes[4] == 0x31 || bytes[4] == 0x17);
            return bzip2 ? drain(Rare.bzip2(source)) : bytes;
        } catch (IOException e) {
            throw new IOException("it is cut short or damaged", e);
        } catch (OutOfMemoryError e) {
            throw new IOException("it expands to more than memory holds", e);
        }
    }

    private static byte[] drain(InputStream stream) throws IOException {
        try (stream) {
            return stream.readAllBytes();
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
                this == NONE ? file : this == GZIP ? new GZIPOutputStream(file, 1 << 16) : Rare.writer(this, file),
                1 << 16);
    }

    /** Apart, so that their libraries are loaded only when a file needs them. */
    private static final class Rare {
        static InputStream xz(InputStream in) throws IOException {
            return new XZInputStream(in, XZ_MEMORY_KIB * 4);
        }

        static InputStream bzip2(InputStream in) throws IOException {
            return new BZip2CompressorInputStream(in, true);
        }

        static OutputStream writer(Compression kind, OutputStream out) throws IOException {
            return kind == XZ ? new XZOutputStream(out, new LZMA2Options()) : new BZip2CompressorOutputStream(out);
        }
    }
}
