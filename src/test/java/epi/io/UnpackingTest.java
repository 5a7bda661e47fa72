package epi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class UnpackingTest {
    private static byte[] packed(byte[] plain) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (OutputStream out = Compression.GZIP.wrap(file)) {
            out.write(plain);
        }
        return file.toByteArray();
    }

    @Test
    void blocksJoinUpWhereverTheFileEnds() throws IOException {
        for (int length : new int[] {8, 1 << 16, (1 << 16) + 1, (1 << 20) - (1 << 16), 3_000_001}) {
            byte[] plain = new byte[length];
            new Random(length).nextBytes(plain);
            Bytes bytes = Compression.cursor(packed(plain));
            bytes.skip(3);
            assertThat(Arrays.equals(bytes.bytes(length - 3), Arrays.copyOfRange(plain, 3, length)))
                    .isTrue();
            assertThatThrownBy(bytes::int8).hasMessageContaining("cut short");
        }
    }

    @Test
    void aWrongChecksumIsFoundThoughLittleWasRead() throws IOException {
        byte[] file = packed(new byte[3_000_000]);
        file[file.length - 6] ^= 1;
        Bytes bytes = Compression.cursor(file);
        assertThat(bytes.int32()).isZero();
        assertThatThrownBy(bytes::finish).hasMessageContaining("damaged");
    }
}
